"""Chebyshev series of one fluid's states: how they are laid out, and how they are summed.

The pressures below the critical one are cut into *bands*. Each band has series for its bubble and
dew lines, and for a blend's two-phase region. Beside each line lies a row of *patches*, which cover
the liquid or the vapour, and widen with their distance from the line.
"""

import math

import numpy as np

from cyclesim.arrays import Array
from cyclesim.eos.compiled import inlined_kernel, kernel, stack_allocator, summing_kernel
from cyclesim.eos.model import MAX_COMPONENTS

# What the two-phase series give, in molar SI units. SHARE is the vapour's, by moles.
LN_T, H, S, SHARE, LN_RHO_LIQUID, LN_RHO_VAPOUR, LN_K = range(7)
ROWS = -(-(LN_K + MAX_COMPONENTS) // 8) * 8  # whole vector registers
P_TERMS, Q_TERMS = 12, 24
BUBBLE, DEW = 0, 1
BANDS = 12

# A patch is entered by T, h or s. It gives the density, and the other two in that order.
BY_T, BY_H, BY_S = range(3)
PATCHES, PATCH_WIDTH = 12, 0.4  # in ln(1 + distance from the line / its unit)
PATCH_SHAPE = (BANDS, 2, 3, PATCHES)  # by band, line, entry and place
PATCH_COLUMNS = 3 * P_TERMS + 4
UNFITTED, CONVERGED, DIVERGED = range(3)

# A series in pressure runs in ln p across its band, mapped to -1 ... 1.
LINE = np.dtype(
    [
        ("series", "f8", (P_TERMS * ROWS,)),
        ("ln_T", "f8", (2,)),  # at the band's two ends
        ("position", "f8", (P_TERMS,)),  # in the band, as a series in ln T
    ],
    align=True,
)
BAND = np.dtype(
    [
        ("converges", "i8"),
        ("ln_p", "f8", (2,)),  # at its two ends
        ("units", "f8", (3,)),  # of the distance from a line, in T, h and s
        ("lines", LINE, (2,)),
        ("q_terms", "i8"),  # the rest are negligible, as most are in a blend with little glide
        ("inside", "f8", (ROWS, Q_TERMS * P_TERMS)),  # in the quality by mass, then in pressure
    ],
    align=True,
)
PATCH = np.dtype([("series", "f8", (P_TERMS * PATCH_COLUMNS,))], align=True)

new_by_p = stack_allocator(np.dtype(("f8", (P_TERMS,))))
new_by_q = stack_allocator(np.dtype(("f8", (Q_TERMS,))))
new_by_both = stack_allocator(np.dtype(("f8", (P_TERMS * Q_TERMS,))))
new_row = stack_allocator(np.dtype(("f8", (ROWS,))))
new_columns = stack_allocator(np.dtype(("f8", (PATCH_COLUMNS,))))


@inlined_kernel
def fill_basis(position: float, basis: Array) -> None:
    basis[0], basis[1] = 1.0, position
    for k in range(2, len(basis)):
        basis[k] = 2.0 * basis[k // 2] * basis[k - k // 2] - basis[k % 2]


@inlined_kernel
def at_pressure(series: Array, by_p: Array, out: Array) -> None:
    """Sum over the pressure's terms, for each of `len(out)` columns."""
    for column in range(len(out)):
        total = 0.0
        for k in range(P_TERMS):
            total += by_p[k] * series[k * len(out) + column]
        out[column] = total


@summing_kernel
def dot(a: Array, b: Array) -> float:
    total = 0.0
    for k in range(len(b)):
        total += a[k] * b[k]
    return total


@kernel
def invert(series: Array, value: float, low: float, high: float, basis: Array) -> float:
    """Where a series from `low` to `high` has a value, by secants. It leaves `basis` there."""
    last, last_gap, position = -1.0, low - value, 2.0 * (value - low) / (high - low) - 1.0
    if position < 0.0:
        last, last_gap = 1.0, high - value
    for _ in range(30):
        fill_basis(position, basis)
        gap = dot(series, basis) - value
        if abs(gap) <= 1e-14 * (abs(low) + abs(high)):
            return position
        last, last_gap, position = (
            position,
            gap,
            position - gap * (position - last) / (gap - last_gap),
        )
    return math.nan
