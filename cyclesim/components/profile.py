"""Temperatures along an exchanger, and the conductance that they call for."""

from typing import Any, NamedTuple

import numpy as np

from cyclesim.eos.model import Array
from cyclesim.fluids.medium import Medium
from cyclesim.fluids.state import State

SEGMENTS = 4  # in each of the liquid, two-phase and vapour zones
SUPERCRITICAL_SEGMENTS = 24
LEAST_PINCH = 1e-6  # K: a larger exchanger changes nothing that can be measured


class Path(NamedTuple):
    """The refrigerant's way, as nodes of shape (zones, nodes, cases) in order of enthalpy."""

    p: Array
    h: Array
    T: Array

    @classmethod
    def through(
        cls,
        medium: Medium,
        low: State,
        high: State,
        bubble: State | None = None,
        dew: State | None = None,
        refinement: int = 1,
    ) -> "Path":
        """Between two states, with the whole pressure drop in the two-phase zone if any."""
        h_low = np.minimum(low.h, high.h - 1.0)  # keeps a path while a solver tries no duty
        h, p, T = [h_low, high.h], [low.p, high.p], [low.T, high.T]
        if bubble is not None and dew is not None:
            for edge in (bubble, dew):
                h.insert(-1, np.clip(edge.h, h_low, high.h))
                T.insert(
                    -1, np.where(edge.h < h_low, low.T, np.where(edge.h > high.h, high.T, edge.T))
                )
            p = [low.p, low.p, high.p, high.p]
        count = refinement * (SUPERCRITICAL_SEGMENTS if dew is None else SEGMENTS)
        path = cls(*(_divide(np.array(edges), count) for edges in (p, h, T)))
        # A zone that no case has needs no flashes; nor does a pure fluid's at one pressure.
        curved = path.T[:, :1] != path.T[:, -1:]
        zones = curved.any(axis=(1, 2))
        flashed = medium.state(p=path.p[zones, 1:-1], h=path.h[zones, 1:-1]).T
        path.T[zones, 1:-1] = np.where(curved[zones], flashed, path.T[zones, 1:-1])
        return path

    @property
    def progress(self) -> Array:
        """The share of the heat that lies between the low end and each node."""
        return (self.h - self.h[0, 0]) / (self.h[-1, -1] - self.h[0, 0])

    def midpoints(self, medium: Medium) -> State:
        p, h = ((nodes[:, 1:] + nodes[:, :-1]) / 2 for nodes in (self.p, self.h))
        return medium.state(p=p, h=h)


def smallest(differences: Array) -> Array:
    """The pinch. A parabola through each three nodes of a zone finds one between the nodes."""
    before, here, after = differences[:, :-2], differences[:, 1:-1], differences[:, 2:]
    slope, bend = (after - before) / 2, np.maximum(before - 2 * here + after, 1e-300)
    offset = np.clip(-slope, -bend, bend) / bend
    vertices = here + offset * (slope + offset * bend / 2)
    return np.minimum(differences.min(axis=(0, 1)), vertices.min(axis=(0, 1)))


def inverse_lmtd(differences: Array) -> Array:
    """ln(a/b) / (a - b) for each segment, whose ends differ from the other stream by a and b."""
    a, b = differences[:, 1:], differences[:, :-1]
    change = a / b - 1
    change = np.where(change == 0, 1e-300, change)
    return np.log1p(change) / (change * b)


def sustained_pinch(loads: Array, differences: Array, pinch: Array) -> Array:
    """The pinch, in K, at which an exchanger would pass the heat of a profile of this shape.

    `loads` is each segment's heat over the exchanger's whole conductance, in K, so the exchanger
    fits when N = sum(load / LMTD) = 1. Unlike N, the answer stays finite and nearly linear when
    temperatures cross. It is exact where it equals `pinch`, and only there does that matter.
    """
    shape = differences - pinch

    def newton_steps(start: Array) -> tuple[Array, Array]:
        """On 1/N, which is concave and so never overestimates; and in ln(pinch), which may."""
        shifted = shape + start
        size = total(loads * inverse_lmtd(shifted))
        slope = total(loads / (shifted[:, 1:] * shifted[:, :-1]))  # -dN/d(pinch)
        on_inverse = np.maximum(start + size * (size - 1) / slope, LEAST_PINCH)
        return on_inverse, start * np.exp(np.minimum((size - 1) / (slope * start), 10.0))

    safe, bold = newton_steps(np.maximum(pinch, LEAST_PINCH))
    first = np.maximum(safe, bold)
    safer, bold = newton_steps(first)
    # These limits keep the answer on the true one's side of `pinch`, so there is no false root.
    return np.maximum(np.maximum(safe, safer), np.minimum(bold, first))


def total(segments: Array) -> Any:
    """The sum over zones and segments, in an order that does not depend on the number of cases."""
    return sum(segments.reshape(-1, segments.shape[-1]))


def _divide(edges: Array, count: int) -> Array:
    steps = np.linspace(0, 1, count + 1)[:, None]
    return edges[:-1, None] + steps * (edges[1:] - edges[:-1])[:, None]
