"""The refrigerant's states along one side of an exchanger."""

import functools
from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from cyclesim.arrays import Array
from cyclesim.exchange.nodes import add_bends, fill_straight
from cyclesim.fluids.medium import Medium
from cyclesim.fluids.state import State

CELLS = 4  # in each piece of a path; the temperature is flashed at their ends
SEGMENTS = 4  # in each cell; the temperature is interpolated at their ends
REFINEMENT = 1  # multiplies the pieces of every path, for a check of the grid


class Path(NamedTuple):
    """The refrigerant's way, as nodes of shape (pieces, nodes, cases) in order of enthalpy.

    The liquid, two-phase and vapour zones have equally many pieces. Nodes crowd towards the
    saturation lines and the liquid's end, where properties change fastest and pinches lie.
    """

    p: Array
    h: Array
    T: Array

    @classmethod
    def through(
        cls,
        medium: Medium,
        low: State,
        high: State,
        bubble: State,
        dew: State,
        pieces: int = 1,
        is_coarse: bool = False,
    ) -> "Path":
        """Between two states, with the whole pressure drop in the two-phase zone.

        Where there is no such zone, above the critical pressure, the path is cut in thirds.
        """
        p, h, T = edges = np.empty((3, 4, len(low.h)))
        p[:2], p[2:], h[3], T[0], T[3] = low.p, high.p, high.h, low.T, high.T
        h[0] = np.minimum(low.h, high.h - 1.0)  # keeps a path while a solver tries no duty
        h[1], h[2], T[1], T[2] = bubble.h, dew.h, bubble.T, dew.T
        np.copyto(T[1:3], T[3], where=h[1:3] > h[3])
        np.copyto(T[1:3], T[0], where=h[1:3] < h[0])
        h[1:3] = np.minimum(np.maximum(h[1:3], h[0]), h[3])
        if (no_dome := ~(bubble.ok & dew.ok)).any():
            thirds = edges[:, :1] + np.array([[1 / 3], [2 / 3]]) * (edges[:, 3:] - edges[:, :1])
            thirds[2] = medium.state(p=thirds[0], h=thirds[1]).T
            edges[:, 1:3] = np.where(no_dome, thirds, edges[:, 1:3])

        return cls._between(medium, edges, *_graded_grid(pieces * REFINEMENT, is_coarse))

    @classmethod
    def cut_at(
        cls,
        medium: Medium,
        low: State,
        high: State,
        bubble: State,
        dew: State,
        cuts: Sequence[Array],
    ) -> "Path":
        """In even pieces between some shares of the heat, which must include its own `corners`."""
        h_low = np.minimum(low.h, high.h - 1.0)
        inner = np.sort(np.broadcast_arrays(*cuts), axis=0)
        shares = np.concatenate([np.zeros_like(inner[:1]), inner, np.ones_like(inner[:1])])
        h = h_low + shares * (high.h - h_low)
        start, end = corners(low, high, bubble, dew)
        dropped = np.where(end > start, np.clip((shares - start) / (end - start), 0, 1), shares)
        p = low.p + dropped * (high.p - low.p)
        T = np.where(shares <= 0, low.T, high.T)
        inside = (shares > 0) & (shares < 1)
        T[inside] = medium[np.nonzero(inside)[1]].state(p=p[inside], h=h[inside]).T
        return cls._between(medium, np.array([p, h, T]), *_even_grid(len(cuts) + 1, REFINEMENT))

    @classmethod
    def _between(
        cls, medium: Medium, edges: Array, zone: Array, shares: Array, weights: Array
    ) -> "Path":
        """`edges` holds p, h and T at the ends of the zones."""
        count, room = edges.shape[2], len(zone) * (CELLS + 1) * edges.shape[2]
        nodes, wanted, cases = (
            np.empty((3, *shares.shape, count)),
            np.empty((3, room)),
            np.empty(room, int),
        )
        flashed = fill_straight(edges, zone, shares, SEGMENTS, nodes, wanted, cases)
        p, h, T = wanted[:, :flashed]
        bends = medium[cases[:flashed]].state(p=p, h=h).T - T
        add_bends(edges, zone, shares, weights, bends, nodes[2], np.empty(count))
        return cls(*nodes)

    @property
    def progress(self) -> Array:
        """The share of the heat that lies between the low end and each node."""
        return (self.h - self.h[0, 0]) / (self.h[-1, -1] - self.h[0, 0])

    def cell_centres(self, pieces: Array) -> "Path":
        """Of some pieces, with the shape that `in_cells` gives."""
        return Path(*(midpoints(nodes[pieces, ::SEGMENTS])[:, :, None] for nodes in self))


def corners(low: State, high: State, bubble: State, dew: State) -> list[Array]:
    """The shares of the heat at which the two-phase zone starts and ends; thirds if it has none."""
    span = np.maximum(high.h - low.h, 1.0)
    return [
        np.where(edge.ok, np.clip(1 - (high.h - edge.h) / span, 0, 1), third)
        for edge, third in ((bubble, 1 / 3), (dew, 2 / 3))
    ]


def midpoints(nodes: Array) -> Array:
    """The mean of the two ends of each segment."""
    return (nodes[:, 1:] + nodes[:, :-1]) / 2


def in_cells(segments: Array) -> Array:
    """A view of shape (pieces, cells, segments of a cell, cases)."""
    return segments.reshape(len(segments), CELLS, SEGMENTS, segments.shape[-1])


@functools.cache
def _graded_grid(pieces: int, is_coarse: bool) -> tuple[Array, Array, Array]:
    """Each piece's zone, each node's share of its zone, and the weights that interpolate."""
    steps = _steps(pieces)
    to_both_ends = np.sin(np.pi / 2 * steps) ** 2
    liquid, mixed = (1 - (1 - steps) ** 2, steps) if is_coarse else (to_both_ends, to_both_ends)
    shares = np.concatenate([liquid, mixed, steps**2])
    return np.repeat(np.arange(3), pieces), shares, _lagrange_weights(shares)


@functools.cache
def _even_grid(zones: int, pieces: int) -> tuple[Array, Array, Array]:
    shares = np.tile(_steps(pieces), (zones, 1))
    return np.repeat(np.arange(zones), pieces), shares, _lagrange_weights(shares)


def _steps(pieces: int) -> Array:
    return (np.arange(pieces)[:, None] + np.linspace(0, 1, CELLS * SEGMENTS + 1)) / pieces


def _lagrange_weights(shares: Array) -> Array:
    known = shares[:, ::SEGMENTS]
    weights = np.ones((*shares.shape, CELLS + 1))
    for node, other in permutations(range(CELLS + 1), 2):
        weights[..., node] *= (shares - known[:, [other]]) / (known[:, [node]] - known[:, [other]])
    return weights
