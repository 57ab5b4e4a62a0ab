"""Sums over the segments of an exchanger, from the temperature differences at their ends."""

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.exchange.nodes import fill_smallest


def smallest(differences: Array) -> Array:
    """The pinch. A parabola through each three nodes of a piece finds one between the nodes."""
    least = np.empty(differences.shape[-1])
    fill_smallest(np.ascontiguousarray(differences), least)
    return least


def inverse_lmtd(differences: Array) -> Array:
    """ln(a/b) / (a - b) for each segment, whose ends differ from the other stream by a and b."""
    a, b = differences[:, 1:], differences[:, :-1]
    change = a / b - 1
    change = np.where(change == 0, 1e-300, change)
    return np.log1p(change) / (change * b)


def total(segments: Array) -> PerCase:
    """The sum over all axes but the cases', in an order that does not depend on their number."""
    return np.cumsum(segments.reshape(-1, segments.shape[-1]), axis=0)[-1]


def progress(segments: Array) -> Array:
    """At each node, the share of the total that lies between the path's low end and it."""
    passed = np.cumsum(segments.reshape(-1, segments.shape[-1]), axis=0).reshape(segments.shape)
    return np.concatenate([passed[:, :1] - segments[:, :1], passed], axis=1) / passed[-1, -1]


def cases_first(values: Array) -> Array:
    """As the kernels take them."""
    return np.ascontiguousarray(values.transpose(-1, *range(values.ndim - 1)))
