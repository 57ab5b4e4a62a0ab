"""The search for the pinch at which an exchanger's surface is just used up.

The refrigerant's temperatures are all moved by the same amount, towards the other stream or away,
until the surface that they need, N, is 1. How far they had to move says how wrong a trial is, in
kelvin. Unlike N, that stays finite and nearly linear when a trial makes the streams cross.
"""

import math

import numpy as np

from cyclesim.eos.compiled import inlined_kernel, kernel, stack_allocator

LEAST_PINCH = 1e-6  # K: a larger exchanger changes nothing that can be measured
MOST_STEPS = 100
_TOLERANCE = 1e-11  # in ln N
_LEAST_START = 1e-3  # K
_LONGEST_RISE, _LONGEST_FALL = 4.0, 15.0  # in ln(pinch)

SEARCH = np.dtype(
    [
        ("at", "f8"),  # ln(pinch), as are the next four
        ("floor", "f8"),
        ("too_low", "f8"),
        ("too_high", "f8"),
        ("before", "f8"),
        ("ln_size_before", "f8"),
    ]
)
new_search = stack_allocator(SEARCH)


@kernel
def begin(search: np.record, pinch: float, floor: float) -> None:
    """From the trial's own pinch, which is the answer once the solver has converged."""
    search.at = math.log(pinch if pinch > _LEAST_START else 1.0)
    search.floor = math.log(floor)
    search.too_low, search.too_high = -math.inf, math.inf
    search.before = search.ln_size_before = math.nan


@kernel
def secant_slope(search: np.record, size: float, estimate: float) -> float:
    """d ln N / d ln(pinch), from the last two trials if they tell it."""
    slope = (math.log(size) - search.ln_size_before) / (search.at - search.before)
    return slope if -math.inf < slope < 0 else estimate


@kernel
def is_settled(search: np.record, size: float, slope: float) -> bool:
    """Whether `at` is the answer. If not, it takes Newton's step on ln N, within its bracket.

    The answer may leave surface to spare: at the floor, or where N leaps to infinity.
    """
    at, ln_size = search.at, math.log(size)
    if not abs(ln_size) > _TOLERANCE:
        return True
    search.before, search.ln_size_before = at, ln_size
    if ln_size > 0:
        search.too_low = at
    else:
        search.too_high = at
    low, high = search.too_low, search.too_high
    if high - low < 1e-13:
        search.at = high
        return at == high
    if high <= search.floor:
        return True
    step = -ln_size / slope if ln_size < math.inf else 1.0
    following = max(at + max(min(step, _LONGEST_RISE), -_LONGEST_FALL), search.floor)
    search.at = following if low < following < high else (max(low, search.floor) + high) / 2
    return False


@kernel
def inverse_lmtd(a: float, b: float) -> float:
    """ln(a/b) / (a - b), in 1/K, for positive temperature differences."""
    return inverse_lmtd_if_alike(a, b) if are_alike(a, b) else math.log(a / b) / (a - b)


@inlined_kernel
def are_alike(a: float, b: float) -> bool:
    return abs(a - b) < 0.15 * (a + b)


@inlined_kernel
def inverse_lmtd_if_alike(a: float, b: float) -> float:
    """By the series of artanh(z) / z, with z = (a - b) / (a + b). It needs no logarithm."""
    inverse = 1.0 / (a + b)
    z2 = ((a - b) * inverse) ** 2
    z4 = z2 * z2
    even = 1.0 + z4 * (1 / 5 + z4 * (1 / 9 + z4 * (1 / 13 + z4 * (1 / 17))))
    odd = 1 / 3 + z4 * (1 / 7 + z4 * (1 / 11 + z4 * (1 / 15)))
    return 2.0 * inverse * (even + z2 * odd)
