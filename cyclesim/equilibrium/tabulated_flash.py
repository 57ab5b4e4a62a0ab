"""Flashes from Chebyshev `series`, for a fluid of fixed composition that many cases share.

The series stand in for Newton's method only where they agree with it almost to rounding error.
Whatever they do not cover is left for `flash_pure` or `flash_blend`.
"""

import math

from cyclesim.arrays import Array
from cyclesim.eos.compiled import entry_point, inlined_kernel, kernel
from cyclesim.eos.model import Record, per_component
from cyclesim.equilibrium import series
from cyclesim.equilibrium.series import (
    BANDS,
    BUBBLE,
    BY_H,
    BY_S,
    BY_T,
    DEW,
    LN_K,
    LN_RHO_LIQUID,
    LN_RHO_VAPOUR,
    LN_T,
    P_TERMS,
    PATCH_WIDTH,
    PATCHES,
    SHARE,
    SUBCRITICAL_BANDS,
    H,
    S,
    at_pressure,
    dot,
    fill_basis,
)
from cyclesim.equilibrium.states import (
    GIVEN,
    NAN,
    Flash,
    Given,
    Status,
    inputs_status,
    no_state,
    store,
    to_molar,
)

NOT_COVERED = Status.NO_CONVERGENCE
# Nearer to a line than this, Newton's method decides which side a state is on.
_MARGIN = 1e-9  # in quality
_T_MARGIN = 1e-10  # relative
_USUAL_SLOPE = 9.0  # d ln p / d ln T along a line


@kernel
def _two_phase(member: Record, at: Array, p: float, q: float, x: Array, y: Array) -> Flash:
    """The state whose tabulated quantities are `at`. A blend's phases go into x and y."""
    share = at[SHARE] if 0.0 < q < 1.0 else q
    for i in range(len(x)):
        K = math.exp(at[LN_K + i])
        x[i] = member.x[i] / (1.0 - share + share * K)
        y[i] = K * x[i]
    liquid, vapour = math.exp(at[LN_RHO_LIQUID]), math.exp(at[LN_RHO_VAPOUR])
    rho = liquid * vapour / ((1.0 - share) * vapour + share * liquid)
    return Flash(Status.OK, math.exp(at[LN_T]), p, rho, at[H], at[S], q, liquid, vapour)


@inlined_kernel
def _by_lever(bubble: Array, dew: Array, q: float) -> Array:
    """A pure fluid's quantities between its lines, in place of those of the bubble line."""
    bubble[H] = (1.0 - q) * bubble[H] + q * dew[H]
    bubble[S] = (1.0 - q) * bubble[S] + q * dew[S]
    bubble[SHARE] = q
    return bubble


@kernel
def _inside(band: Record, count: int, by_p: Array, by_q: Array, at: Array) -> None:
    basis = series.new_by_both()[: len(by_q) * P_TERMS]
    for j in range(len(by_q)):
        for i in range(P_TERMS):
            basis[j * P_TERMS + i] = by_q[j] * by_p[i]
    for row in range(LN_K + count):
        at[row] = dot(band.inside[row], basis)


@kernel
def _quality(
    band: Record, row: int, value: float, low: float, high: float, by_p: Array, by_q: Array
) -> float:
    """Of a blend whose quantity in that row has a value. It leaves `by_q` there."""
    along_isobar = series.new_by_q()
    for j in range(len(by_q)):
        along_isobar[j] = dot(band.inside[row, j * P_TERMS :], by_p)
    return 0.5 * (series.invert(along_isobar, value, low, high, by_q) + 1.0)


@inlined_kernel
def _band_of_isotherm(bands: Array, line: int, T: float) -> tuple[int, float]:
    """The band in which a line has this temperature (or -1), and the position in it."""
    ln_T = math.log(T)
    for k in range(SUBCRITICAL_BANDS):
        own = bands[k].lines[line]
        low, high = own.ln_T[0], own.ln_T[1]
        if low <= ln_T < high:
            by_T = series.new_by_p()
            fill_basis(2.0 * (ln_T - low) / (high - low) - 1.0, by_T)
            return k, dot(own.position, by_T)
    return -1, NAN


@inlined_kernel
def _band_of_isobar(bands: Array, ln_p: float) -> tuple[int, float]:
    k = -1
    for n in range(BANDS):  # without a branch, which would often be mispredicted
        k += ln_p >= bands[n].ln_p[0]
    low, high = bands[max(k, 0)].ln_p[0], bands[max(k, 0)].ln_p[1]
    return k if ln_p < high else -1, 2.0 * (ln_p - low) / (high - low) - 1.0


@inlined_kernel
def _ln_p(band: Record, position: float) -> float:
    return band.ln_p[0] + 0.5 * (position + 1.0) * (band.ln_p[1] - band.ln_p[0])


@kernel
def _band_of_wet_isotherm(bands: Array, T: float, q: float) -> tuple[int, float]:
    """As `_band_of_isotherm`, for a quality between a blend's lines. By secants in ln p."""
    k, position = _band_of_isotherm(bands, DEW, T)
    if k < 0:
        return -1, NAN
    by_p, by_q = series.new_by_p(), series.new_by_q()
    fill_basis(2.0 * q - 1.0, by_q)
    ln_p, last, last_gap = _ln_p(bands[k], position), NAN, NAN
    for _ in range(12):
        if k < 0 or not bands[k].converges:
            break
        fill_basis(position, by_p)
        gap = -math.log(T)
        for j in range(bands[k].q_terms):
            gap += by_q[j] * dot(bands[k].inside[LN_T, j * P_TERMS :], by_p)
        if abs(gap) < 1e-13:
            return k, position
        slope = _USUAL_SLOPE if math.isnan(last) else (ln_p - last) / (gap - last_gap)
        last, last_gap, ln_p = ln_p, gap, ln_p - slope * gap
        k, position = _band_of_isobar(bands, ln_p)
    return -1, NAN


@inlined_kernel
def _on_patch(
    patch: Record, by_p: Array, position: float, entry: int, value: float, p: float
) -> Flash:
    columns, basis = series.new_columns(), series.new_by_p()
    at_pressure(patch.series, by_p, columns)
    fill_basis(position, basis)
    rho = first = second = 0.0
    for k in range(P_TERMS - 1, -1, -1):
        rho += basis[k] * columns[3 * k]
        first += basis[k] * columns[3 * k + 1]
        second += basis[k] * columns[3 * k + 2]
    if entry == BY_T:
        return Flash(Status.OK, value, p, rho, first, second, NAN, NAN, NAN)
    if entry == BY_H:
        return Flash(Status.OK, first, p, rho, value, second, NAN, NAN, NAN)
    return Flash(Status.OK, first, p, rho, second, value, NAN, NAN, NAN)


@inlined_kernel
def _flash(
    member: Record,
    bands: Array,
    patches: Array,
    fits: Array,
    fixed: Given,
    a: float,
    moving: Given,
    b: float,
    x: Array,
    y: Array,
) -> tuple[Flash, int]:
    """The state; and the patch that has to be fitted before there is one, or -1."""
    uncovered, is_pure = (no_state(NOT_COVERED), -1), len(x) == 0
    if moving == Given.Q and fixed == Given.T and (is_pure or b == 0.0 or b == 1.0):
        k, position = _band_of_isotherm(bands, int(b), a)
    elif moving == Given.Q and fixed == Given.T:
        k, position = _band_of_wet_isotherm(bands, a, b)
    elif fixed == Given.P or moving == Given.P:
        k, position = _band_of_isobar(bands, math.log(a if fixed == Given.P else b))
    else:
        return uncovered
    if k < 0 or not bands[k].converges or (moving == Given.Q and k >= SUBCRITICAL_BANDS):
        return uncovered
    band, p = bands[k], a if fixed == Given.P else b
    by_p, bubble, dew = series.new_by_p(), series.new_row(), series.new_row()
    fill_basis(position, by_p)
    at_pressure(band.lines[BUBBLE].series, by_p, bubble)
    at_pressure(band.lines[DEW].series, by_p, dew)

    if moving == Given.Q:
        if fixed == Given.T:
            p = math.exp(_ln_p(band, position))
        if is_pure:
            at = _by_lever(bubble, dew, b)
        elif 0.0 < b < 1.0:
            at, by_q = bubble, series.new_by_q()[: band.q_terms]
            fill_basis(2.0 * b - 1.0, by_q)
            _inside(band, len(x), by_p, by_q, at)
        else:
            at = dew if b else bubble
        return _two_phase(member, at, p, b, x, y), -1

    if moving == Given.P:
        entry, value, low, high = BY_T, a, math.exp(bubble[LN_T]), math.exp(dew[LN_T])
        margin = _T_MARGIN * value
    else:
        entry, row = (BY_H, H) if moving == Given.H else (BY_S, S)
        value, low, high = b, bubble[row], dew[row]
        margin = _MARGIN * (high - low)
        if low + margin < value < high - margin:
            if is_pure:
                q = (value - low) / (high - low)
                return _two_phase(member, _by_lever(bubble, dew, q), p, q, x, y), -1
            by_q = series.new_by_q()[: band.q_terms]
            q = _quality(band, row, value, low, high, by_p, by_q)
            if not 0.0 < q < 1.0:
                return uncovered
            _inside(band, len(x), by_p, by_q, bubble)
            return _two_phase(member, bubble, p, q, x, y), -1

    line, distance = (DEW, value - high) if value > high else (BUBBLE, low - value)
    place = math.log(1.0 + distance / band.units[entry]) * (1.0 / PATCH_WIDTH)
    if not (distance > margin and place < PATCHES):
        return uncovered
    index = ((k * 2 + line) * 3 + entry) * PATCHES + int(place)
    if fits[index] != series.CONVERGED:
        return uncovered[0], index if fits[index] == series.UNFITTED else -1
    return _on_patch(patches[index], by_p, 2.0 * (place - int(place)) - 1.0, entry, value, p), -1


@entry_point
def flash_tabulated(
    members: Array,
    bands: Array,
    patches: Array,
    fits: Array,
    member_of: Array,
    first: int,
    a: Array,
    second: int,
    b: Array,
    out: Array,
    statuses: Array,
    compositions: Array,
) -> None:
    """As `flash_blend`; `compositions` has no components for pure fluids.

    The first axis of the series is the members'. A state that they leave has the status
    NOT_COVERED; or, if its patch is not fitted yet, -1 less that patch's flat index.
    """
    fixed, moving, count = GIVEN[first], GIVEN[second], compositions.shape[2]
    for k in range(len(a)):
        m, x, y = member_of[k], per_component()[:count], per_component()[:count]
        member, wanted = members[m], -1
        flash = no_state(inputs_status(member, fixed, a[k], moving, b[k]))
        if flash.status == Status.OK:
            value = to_molar(member, moving, b[k])
            flash, wanted = _flash(
                member, bands[m], patches[m], fits[m], fixed, a[k], moving, value, x, y
            )
        store(member, flash, out, statuses, k)
        if flash.status == Status.OK and fixed == Given.T and statuses[k] == Status.OK.value:
            out[0, k] = a[k]  # to the last digit
        if wanted >= 0:
            statuses[k] = -1 - (m * fits.shape[1] + wanted)
        for i in range(count):
            compositions[0, k, i], compositions[1, k, i] = x[i], y[i]
