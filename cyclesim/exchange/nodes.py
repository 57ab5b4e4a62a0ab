"""Arithmetic on the nodes of a path, in arrays of shape (pieces, nodes, cases).

In NumPy each of these takes a dozen passes over its arrays, at every step of the solver.
"""

import math

from cyclesim.arrays import Array
from cyclesim.eos.compiled import entry_point

_FLAT = 1e-9  # K: a zone whose ends are this close is empty, or a pure fluid's at one pressure


@entry_point("the exchangers")
def fill_straight(
    edges: Array,
    zones: Array,
    shares: Array,
    stride: int,
    nodes: Array,
    wanted: Array,
    cases: Array,
) -> int:
    """Put p, h and T at each node on the straight line between the ends of its zone.

    edges: those three at the zones' ends, of shape (3, zones + 1, cases).
    Each `stride`-th node within a zone that is not flat needs a flash. Its p, h and T go into
    `wanted`, and its case into `cases`. Returns how many there are.
    """
    count = 0
    for piece, zone in enumerate(zones):
        for node in range(shares.shape[1]):
            share = shares[piece, node]
            for quantity in range(3):
                start, end, row = (
                    edges[quantity, zone],
                    edges[quantity, zone + 1],
                    nodes[quantity, piece, node],
                )
                for case in range(len(row)):
                    row[case] = start[case] + share * (end[case] - start[case])
            if node % stride == 0 and 0 < share < 1:
                for case in range(edges.shape[2]):
                    if abs(edges[2, zone, case] - edges[2, zone + 1, case]) > _FLAT:
                        for quantity in range(3):
                            wanted[quantity, count] = nodes[quantity, piece, node, case]
                        cases[count] = case
                        count += 1
    return count


@entry_point("the exchangers")
def add_bends(
    edges: Array, zones: Array, shares: Array, weights: Array, bends: Array, T: Array, spare: Array
) -> None:
    """Bend the temperatures by the flashed ones less the straight ones, in `fill_straight`'s order.

    weights: of shape (pieces, nodes, flashed nodes). `spare` is room for one number a case.
    """
    count, stride = 0, (weights.shape[1] - 1) // (weights.shape[2] - 1)
    for piece, zone in enumerate(zones):
        for known in range(weights.shape[2]):
            if not 0 < shares[piece, known * stride] < 1:
                continue
            first = count
            for case in range(len(spare)):
                spare[case] = 0.0
                if abs(edges[2, zone, case] - edges[2, zone + 1, case]) > _FLAT:
                    spare[case] = bends[count]
                    count += 1
            for node in range(weights.shape[1] if count > first else 0):
                weight, row = weights[piece, node, known], T[piece, node]
                for case in range(len(row)):
                    row[case] += weight * spare[case]


@entry_point("the exchangers")
def fill_smallest(differences: Array, least: Array) -> None:
    """The least of each case, or NaN. A parabola through three nodes finds one between them."""
    for case in range(len(least)):
        least[case] = math.inf
    for piece in range(differences.shape[0]):
        for node in range(1, differences.shape[1] - 1):
            before, here, after = (
                differences[piece, node - 1],
                differences[piece, node],
                differences[piece, node + 1],
            )
            for case in range(len(least)):
                a, b, c = before[case], here[case], after[case]
                slope, bend = (c - a) / 2, max(a - 2 * b + c, 1e-300)
                offset = min(max(-slope, -bend), bend) / bend
                vertex = b + offset * (slope + offset * bend / 2)
                lowest = min(min(vertex, b), min(a, c)) + 0.0 * (a + b + c)
                least[case] = lowest if lowest < least[case] or lowest != lowest else least[case]
