"""An exchanger in which the other stream's temperature is known all along."""

import math

from cyclesim.arrays import Array
from cyclesim.eos.compiled import entry_point, inlined_kernel, summing_kernel
from cyclesim.exchange.pinch_search import (
    LEAST_PINCH,
    MOST_STEPS,
    are_alike,
    begin,
    inverse_lmtd,
    inverse_lmtd_if_alike,
    is_settled,
    new_search,
)


@inlined_kernel
def _moved(difference: float, least: float, pinch: float) -> float:
    return (difference - least) + pinch  # apart, since a summing kernel might reorder it


@summing_kernel
def _fill_shares(
    differences: Array, loads: Array, shares: Array, least: float, pinch: float
) -> tuple[float, float]:
    """Of one piece, with its least difference moved to `pinch`. Returns their sum and its slope."""
    size = steepness = unlike = 0.0
    for i in range(len(loads)):  # with no branch, so that it is vectorised
        a, b = _moved(differences[i], least, pinch), _moved(differences[i + 1], least, pinch)
        is_idle = loads[i] == 0
        shares[i] = 0.0 if is_idle else loads[i] * inverse_lmtd_if_alike(a, b)
        steepness += 0.0 if is_idle else loads[i] / (a * b)
        unlike += 0.0 if are_alike(a, b) else 1.0
    for i in range(len(loads) if unlike else 0):
        a, b = _moved(differences[i], least, pinch), _moved(differences[i + 1], least, pinch)
        if loads[i] != 0 and not are_alike(a, b):
            shares[i] = loads[i] * inverse_lmtd(a, b)
    for share in shares:
        size += share
    return size, steepness


@entry_point("the exchangers")
def fit_surface(
    differences: Array, loads: Array, pinches: Array, sustained: Array, shares: Array
) -> None:
    """Find the pinch at which sum(load / LMTD) = 1, and each segment's share of the surface.

    differences: K between the streams, of shape (cases, pieces, nodes). `pinches` are the least.
    loads: each segment's heat over the conductance of a whole exchanger like it, in K.
    """
    search = new_search()
    cases, pieces, count = loads.shape
    for case in range(cases):
        size = steepness = pinch = math.nan
        begin(search, pinches[case], LEAST_PINCH)
        for _ in range(MOST_STEPS):
            pinch, size, steepness = math.exp(search.at), 0.0, 0.0
            for piece in range(pieces):
                own = differences[case, piece], loads[case, piece], shares[case, piece]
                surface, slope = _fill_shares(*own, pinches[case], pinch)
                size, steepness = size + surface, steepness + slope
            if is_settled(search, size, -steepness * pinch / size):
                break
        sustained[case] = pinch if size > 0 else math.nan
        # Surface to spare lies where the streams touch.
        spare = (1 - size) / steepness
        for piece in range(pieces):
            for i in range(count):
                a = differences[case, piece, i] - pinches[case] + pinch
                b = differences[case, piece, i + 1] - pinches[case] + pinch
                shares[case, piece, i] += spare * loads[case, piece, i] / (a * b)
