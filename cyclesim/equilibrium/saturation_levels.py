"""A blend's condensing and evaporating pressures, from the part of its envelope that spans them.

The nodes are those of the whole envelope, less the cold end and the critical region. That is a
quarter of the work, but it leaves the critical point unknown. So a blend gets its pressures only
if both lie well within what was traced, and otherwise NaN.
"""

import math

import numpy as np

from cyclesim.arrays import Array
from cyclesim.eos.compiled import entry_point, kernel
from cyclesim.eos.model import Record
from cyclesim.equilibrium.crossings import find_crossings, new_crossings
from cyclesim.equilibrium.envelope import (
    TANGENT,
    VALUES,
    Limit,
    reverse_nodes,
    trace_line,
    wilson_ln_p,
)
from cyclesim.equilibrium.single_phase import LAST_STEP, evaluate, on_isotherm
from cyclesim.equilibrium.states import NAN, Given, Status
from cyclesim.equilibrium.two_phase import (
    LN_K,
    LN_P,
    LN_RHO_1,
    LN_T,
    Held,
    copy_unknowns,
    density_ratio,
    new_unknowns,
    put_liquid_first,
    solve_two_phase,
)

# A saturation temperature in K is the dew point, the point where the change of phase starts, or
# between them: T = dew_weight T_dew + (1 - dew_weight) T_start.
LEVELS = np.dtype(
    [
        ("T_cond", "f8"),
        ("cond_dew_weight", "f8"),
        ("subcooling", "f8"),
        ("T_evap", "f8"),
        ("evap_dew_weight", "f8"),
    ]
)

_LEAST_RATIO = 1.0  # ln(rho_liquid/rho_vapour); less is too near the critical point
_ROOM_BELOW = 10.0  # K under the evaporator's bubble point, as `Medium.p_saturation_range` leaves
_LEAST_PRESSURE = 5e3  # Pa: above the floor of `Medium.p_saturation_range` for any blend
_LEAST_GAP = 0.005  # in ln T: the geometric mean of a new node's gaps to its neighbours
_ROUGH_STEP = 0.03  # of Newton, while the pressure is still moving


@kernel
def _point_at(
    member: Record, nodes: Array, column: int, value: float, bubble: bool, u: Array
) -> bool:
    """Interpolate the bubble or dew point at a ln T or ln p. False unless there is just one."""
    found, count = new_crossings(), 0
    find_crossings(member, nodes, column, value, found)
    for k in range(found.count):
        if (density_ratio(found.at[k].u) > 0.0) == bubble:
            copy_unknowns(found.at[k].u, u, nodes.shape[2] - LN_K)
            count += 1
    return count == 1


@kernel
def _trace(model: Record, member: Record, nodes: Array, levels: Record) -> bool:
    """Trace both lines across every pressure that the two temperatures could stand for."""
    T_min, u, per_pascal = member.T_min, new_unknowns(), 0.0
    member.T_critical = member.p_critical = member.rho_critical = NAN
    for i in range(model.count):
        per_pascal += member.x[i] * math.exp(
            -wilson_ln_p(model.components[i], levels.T_evap - 15.0)
        )
    low, high = Limit(LN_P, -math.log(per_pascal)), Limit(LN_T, math.log(levels.T_cond + 1.0))
    member.node_count = middle = trace_line(model, member, True, nodes, 0, low, high)
    if not _point_at(member, nodes, LN_T, math.log(levels.T_cond), True, u):
        return False
    # Both lines go as cold, since one that ends early, at two liquids, raises the blend's T_min.
    T_cold, member.T_min = member.T_min, T_min
    low = Limit(LN_T, math.log(min(T_cold + 1e-6, levels.T_evap - 1.0)))
    high = Limit(LN_P, u[LN_P] + 0.02)
    member.node_count = trace_line(model, member, False, nodes, middle, low, high)
    reverse_nodes(nodes, middle, member.node_count)
    member.T_min = max(member.T_min, T_cold)
    member.T_two_phase_max = math.exp(nodes[middle - 1, VALUES, LN_T])
    return member.node_count > middle


@kernel
def _both_points(
    member: Record, nodes: Array, column: int, value: float, bubble: Array, dew: Array
) -> bool:
    has_bubble = _point_at(member, nodes, column, value, True, bubble)
    return has_bubble and _point_at(member, nodes, column, value, False, dew)


@kernel
def _insert_node(member: Record, nodes: Array, u: Array, tangent: Array) -> None:
    """Make a solved point a node, so that the cycle's flashes there end after one step."""
    ratio, count = density_ratio(u), member.node_count
    for k in range(1, count if count < len(nodes) else 0):
        before, after = nodes[k - 1, VALUES], nodes[k, VALUES]
        if (
            density_ratio(before) * density_ratio(after) > 0.0
            and (density_ratio(before) - ratio) * (ratio - density_ratio(after)) > 0.0
            and (before[LN_T] - u[LN_T]) * (u[LN_T] - after[LN_T]) > _LEAST_GAP**2
        ):
            for j in range(nodes.shape[2]):
                for place in range(count, k, -1):
                    for part in (VALUES, TANGENT):
                        nodes[place, part, j] = nodes[place - 1, part, j]
                nodes[k, VALUES, j], nodes[k, TANGENT, j] = u[j], tangent[j]
            member.node_count += 1
            return


@kernel
def _level(
    model: Record, member: Record, nodes: Array, T: float, weight: float, h: float, start: Array
) -> float:
    """ln p at a saturation temperature, or NaN.

    The change of phase starts at the molar enthalpy h or, if that is NaN, at the bubble point.
    Its unknowns are left in `start`.
    """
    n, dew, by_start, by_dew = model.count, new_unknowns(), new_unknowns(), new_unknowns()
    if not _both_points(member, nodes, LN_T, math.log(T), start, dew):
        return NAN
    ln_p = start[LN_P] + weight * (dew[LN_P] - start[LN_P])
    if not _both_points(member, nodes, LN_P, ln_p, start, dew):
        return NAN
    on_line = at_start = Held(Given.MOLAR_QUALITY, 0.0)
    if not math.isnan(h):
        h_bubble = evaluate(model, member.x, math.exp(start[LN_T]), math.exp(start[LN_RHO_1])).h
        h_dew = evaluate(model, member.x, math.exp(dew[LN_T]), math.exp(dew[LN_RHO_1])).h
        share, at_start = (h - h_bubble.value) / (h_dew.value - h_bubble.value), Held(Given.H, h)
        if not 0.0 < share < 1.0:
            return NAN
        vapour = new_unknowns()
        copy_unknowns(dew, vapour, n)
        put_liquid_first(vapour, n)
        for k in range(LN_K + n):
            start[k] += share * (vapour[k] - start[k])

    last_step = _ROUGH_STEP
    for _ in range(12):
        at_p = Held(Given.P, ln_p)
        if (
            solve_two_phase(model, member, at_start, at_p, start, by_start, last_step) != Status.OK
            or solve_two_phase(model, member, on_line, at_p, dew, by_dew, last_step) != Status.OK
        ):
            return NAN
        of_start, of_dew = (1.0 - weight) * math.exp(start[LN_T]), weight * math.exp(dew[LN_T])
        step = (T - of_start - of_dew) / (of_start * by_start[LN_T] + of_dew * by_dew[LN_T])
        ln_p += step
        for k in range(LN_K + n):
            start[k] += step * by_start[k]
            dew[k] += step * by_dew[k]
        if last_step == LAST_STEP and abs(step) < LAST_STEP:
            if not min(density_ratio(start), -density_ratio(dew)) > _LEAST_RATIO:
                return NAN
            _insert_node(member, nodes, dew, by_dew)
            if math.isnan(h):
                _insert_node(member, nodes, start, by_start)
            return ln_p
        last_step = LAST_STEP if abs(step) < 1e-3 else _ROUGH_STEP
    return NAN


@entry_point
def saturation_levels(
    models: Array, members: Array, envelopes: Array, given: Array, pressures: Array
) -> None:
    """Trace part of each envelope, and write p_cond and p_evap in Pa to a row of `pressures`.

    `given` is an array of one LEVELS record. The evaporator takes the condenser's liquid through
    an isenthalpic valve. A row that is not sure is left as it is.
    """
    levels, u, dew = given[0], new_unknowns(), new_unknowns()
    for m in range(len(members)):
        member, nodes = members[m], envelopes[m]
        model = models[member.model]
        if not _trace(model, member, nodes, levels):
            continue
        ln_high = _level(model, member, nodes, levels.T_cond, levels.cond_dew_weight, NAN, u)
        if math.isnan(ln_high):
            continue
        h, p_cond = NAN, math.exp(ln_high)
        if 0.0 < levels.evap_dew_weight < 1.0:
            T, rho = math.exp(u[LN_T]) - levels.subcooling, math.exp(u[LN_RHO_1])
            h = on_isotherm(model, member.x, T, p_cond, p_cond, rho, True).h
        ln_low = _level(model, member, nodes, levels.T_evap, levels.evap_dew_weight, h, u)
        if (
            ln_low > math.log(_LEAST_PRESSURE)
            and _both_points(member, nodes, LN_P, ln_high, u, dew)
            and _both_points(member, nodes, LN_P, ln_low, u, dew)
            and math.exp(u[LN_T]) > member.T_min + _ROOM_BELOW
        ):
            pressures[m, 0], pressures[m, 1] = p_cond, math.exp(ln_low)
