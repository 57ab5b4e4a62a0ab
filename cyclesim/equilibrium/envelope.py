"""Tracing a blend's phase envelope, which then starts and guards every flash of that blend.

Along the envelope phase 1 is the blend itself and phase 2 the first bubble or drop. The nodes run
up the bubble line, through the critical point and down the dew line, so r = ln(rho_1/rho_2) falls
through zero. Stepping in r keeps the trivial root, r = 0, out of reach; ln K, the usual choice,
also vanishes at an azeotrope. Where r hardly changes, the steps are in ln T instead.
"""

import math
from typing import NamedTuple

from cyclesim.arrays import Array
from cyclesim.eos.compiled import entry_point, kernel
from cyclesim.eos.fugacity import evaluate_phase, new_phase
from cyclesim.eos.model import Record
from cyclesim.equilibrium.single_phase import critical_density, density
from cyclesim.equilibrium.states import NAN, Given, Status
from cyclesim.equilibrium.two_phase import (
    LN_K,
    LN_P,
    LN_RHO_1,
    LN_RHO_2,
    LN_T,
    SHARE,
    Held,
    converged,
    copy_unknowns,
    density_ratio,
    new_unknowns,
    solve_two_phase,
)

MAX_NODES = 128
VALUES, TANGENT = 0, 1  # of a node: nodes[k, VALUES] holds the unknowns of `solve_two_phase`

_LAST_RATIO = 0.03  # each line stops at this |r|, some hundredths of a kelvin from critical
_LAST_STEP = 1e-3  # of Newton: the nodes are only starting points
_WIDEST_GAP = 0.5  # in r, that may be bridged between the two lines
_NEARLY_IDEAL = 0.25  # the relative error in Wilson's pressure
_T_WEIGHT = 3.0  # of a change in ln T against a change in r


class Limit(NamedTuple):
    """A line is traced to its first node beyond this value of an unknown, such as LN_T."""

    column: int
    value: float


@kernel
def wilson_ln_p(component: Record, T: float) -> float:
    """Wilson's estimate of ln(vapour pressure in Pa)."""
    slope = 5.373 * (1.0 + component.acentric)
    return math.log(component.p_critical) + slope * (1.0 - component.T_critical / T)


@kernel
def _cold_start(
    model: Record, member: Record, T: float, bubble: bool, hasty: bool, u: Array
) -> Status:
    """A bubble or dew point at low pressure: Wilson's K, successive substitution, then Newton.

    If `hasty`, a blend so nearly ideal that Wilson's K holds goes to Newton after one round.
    """
    n, z, power = model.count, member.x, 1.0 if bubble else -1.0
    liquid, vapour = new_phase(), new_phase()
    bulk, incipient = (liquid, vapour) if bubble else (vapour, liquid)
    p = 1.0
    for i in range(n):
        bulk.x[i], u[LN_K + i] = z[i], power * wilson_ln_p(model.components[i], T)

    for iteration in range(40):
        total = 0.0
        for i in range(n):
            total += z[i] * math.exp(u[LN_K + i])
        if iteration > 1 and abs(total - 1.0) < 1e-3:
            break
        if hasty and iteration == 1 and abs(total - 1.0) < _NEARLY_IDEAL:
            break
        p *= total**power
        for i in range(n):
            incipient.x[i] = z[i] * math.exp(u[LN_K + i]) / total
        liquid.rho = density(model, liquid.x, T, p, 3.0 * critical_density(model, liquid.x), True)
        vapour.rho = density(model, vapour.x, T, p, p / (model.gas_constant * T), False)
        if not liquid.rho > 1.5 * vapour.rho:
            return Status.NO_CONVERGENCE
        evaluate_phase(model, T, liquid, False)
        evaluate_phase(model, T, vapour, False)
        for i in range(n):
            u[LN_K + i] = math.log(bulk.rho / incipient.rho) + bulk.mu[i] - incipient.mu[i]

    u[LN_T], u[LN_P], u[SHARE] = math.log(T), math.log(p), 0.0
    u[LN_RHO_1], u[LN_RHO_2] = math.log(bulk.rho), math.log(incipient.rho)
    return Status.OK


@kernel
def _store_node(nodes: Array, k: int, u: Array, tangent: Array) -> None:
    for j in range(nodes.shape[2]):
        nodes[k, VALUES, j], nodes[k, TANGENT, j] = u[j], tangent[j]


@kernel
def reverse_nodes(nodes: Array, first: int, end: int) -> None:
    for k in range((end - first) // 2):
        for part in range(2):
            for j in range(nodes.shape[2]):
                kept = nodes[first + k, part, j]
                nodes[first + k, part, j] = nodes[end - 1 - k, part, j]
                nodes[end - 1 - k, part, j] = kept


@kernel
def _node_ratio(nodes: Array, k: int, part: int) -> float:
    return nodes[k, part, LN_RHO_1] - nodes[k, part, LN_RHO_2]


@kernel
def _march(
    model: Record, member: Record, nodes: Array, count: int, end: int, warming: bool, limit: Limit
) -> int:
    """Add nodes after the last one, towards the critical point or T_min; return the new count."""
    u, tangent, guess = new_unknowns(), new_unknowns(), new_unknowns()
    heading_t, heading_r, boldness, first = 1.0 if warming else -1.0, 0.0, 1.0, count
    while count < end and boldness > 0.01:
        last = count - 1
        ratio, ln_T = _node_ratio(nodes, last, VALUES), nodes[last, VALUES, LN_T]
        if abs(ratio) < 1.01 * _LAST_RATIO or (not warming and math.exp(ln_T) < member.T_min):
            break
        if (nodes[last, VALUES, limit.column] > limit.value) == warming:
            break
        by_r, by_t = _node_ratio(nodes, last, TANGENT), _T_WEIGHT * nodes[last, TANGENT, LN_T]
        length = boldness * min(0.04 + 0.22 * abs(ratio), 0.16 * abs(by_r / by_t) + 0.06)
        if by_r * ratio * (by_r * heading_r + by_t * heading_t) < 0.0:
            length = min(length, abs(ratio) - _LAST_RATIO)
        stride = math.copysign(
            length / max(abs(by_r), abs(by_t)), by_r * heading_r + by_t * heading_t
        )
        if count > first:
            extend_segment(nodes, last - 1, stride * by_r, stride * by_t / _T_WEIGHT, guess)
        else:
            for j in range(nodes.shape[2]):
                guess[j] = nodes[last, VALUES, j] + stride * nodes[last, TANGENT, j]

        copy_unknowns(guess, u, model.count)
        if abs(by_r) > abs(by_t):
            moved = Held(Given.DENSITY_RATIO, density_ratio(u))
        else:
            moved = Held(Given.T, u[LN_T])
        on_line = Held(Given.MOLAR_QUALITY, 0.0)
        last_step = _LAST_STEP * min(1.0, ratio * ratio)
        status = solve_two_phase(model, member, on_line, moved, u, tangent, last_step)
        miss = 0.0
        for j in range(nodes.shape[2]):
            miss = max(miss, abs(u[j] - guess[j]))
        # A solution far from its prediction may lie on another branch.
        if converged(status) and miss < (0.02 if count > first else 0.1):
            _store_node(nodes, count, u, tangent)
            count, heading_r, heading_t = count + 1, stride * by_r, stride * by_t
            boldness = min(1.0, 1.5 * boldness)
        else:
            boldness *= 0.5
    return count


@kernel
def trace_line(
    model: Record, member: Record, bubble: bool, nodes: Array, first: int, low: Limit, high: Limit
) -> int:
    """Add the bubble or dew line from its cold end upwards; return the new count of nodes."""
    T_pseudocritical = 0.0
    for i in range(model.count):
        T_pseudocritical += member.x[i] * model.components[i].T_critical
    u, tangent = new_unknowns(), new_unknowns()
    end, is_partial = first + MAX_NODES // 2, high.value < math.inf
    for reduced_T in (0.7, 0.8, 0.6, 0.88, 0.5):
        T = max(reduced_T * T_pseudocritical, member.T_min)
        if _cold_start(model, member, T, bubble, is_partial, u) != Status.OK:
            continue
        on_line, at_T = Held(Given.MOLAR_QUALITY, 0.0), Held(Given.T, u[LN_T])
        if solve_two_phase(model, member, on_line, at_T, u, tangent, _LAST_STEP) == Status.OK:
            _store_node(nodes, first, u, tangent)
            count = _march(model, member, nodes, first + 1, first + MAX_NODES // 6, False, low)
            reverse_nodes(nodes, first, count)
            member.T_min = max(member.T_min, math.exp(nodes[first, VALUES, LN_T]))
            return _march(model, member, nodes, count, end, True, high)
    return first


@kernel
def segment_cubic(nodes: Array, k: int, column: int) -> tuple[float, float, float, float]:
    """One unknown between nodes k and k + 1, as Hermite's cubic in a position from 0 to 1."""
    step_r = _node_ratio(nodes, k + 1, VALUES) - _node_ratio(nodes, k, VALUES)
    step_t = nodes[k + 1, VALUES, LN_T] - nodes[k, VALUES, LN_T]
    if abs(step_r) > _T_WEIGHT * abs(step_t):
        scale_0 = step_r / _node_ratio(nodes, k, TANGENT)
        scale_1 = step_r / _node_ratio(nodes, k + 1, TANGENT)
    else:
        scale_0, scale_1 = step_t / nodes[k, TANGENT, LN_T], step_t / nodes[k + 1, TANGENT, LN_T]
    start, rise = nodes[k, VALUES, column], nodes[k + 1, VALUES, column] - nodes[k, VALUES, column]
    slope_0 = scale_0 * nodes[k, TANGENT, column]
    slope_1 = scale_1 * nodes[k + 1, TANGENT, column]
    return start, slope_0, 3.0 * rise - 2.0 * slope_0 - slope_1, slope_0 + slope_1 - 2.0 * rise


@kernel
def interpolate(nodes: Array, k: int, position: float, u: Array) -> None:
    for column in range(nodes.shape[2]):
        c0, c1, c2, c3 = segment_cubic(nodes, k, column)
        u[column] = c0 + position * (c1 + position * (c2 + position * c3))


@kernel
def extend_segment(nodes: Array, k: int, step_r: float, step_t: float, u: Array) -> None:
    """Extrapolate segment k beyond its end, by a step in r or ln T, whichever it runs in."""
    last_r = _node_ratio(nodes, k + 1, VALUES) - _node_ratio(nodes, k, VALUES)
    last_t = nodes[k + 1, VALUES, LN_T] - nodes[k, VALUES, LN_T]
    beyond = step_r / last_r if abs(last_r) > _T_WEIGHT * abs(last_t) else step_t / last_t
    interpolate(nodes, k, 1.0 + beyond, u)


@kernel
def spans_critical_point(nodes: Array, k: int) -> bool:
    return _node_ratio(nodes, k, VALUES) * _node_ratio(nodes, k + 1, VALUES) < 0.0


@entry_point
def trace_envelopes(models: Array, members: Array, envelopes: Array) -> None:
    """Fill each member's nodes and critical point, and raise its T_min to where they reach."""
    u, low, high = new_unknowns(), Limit(LN_T, -math.inf), Limit(LN_T, math.inf)
    for m in range(len(members)):
        member, nodes = members[m], envelopes[m]
        model = models[member.model]
        middle = trace_line(model, member, True, nodes, 0, low, high)
        member.node_count = trace_line(model, member, False, nodes, middle, low, high)
        reverse_nodes(nodes, middle, member.node_count)
        member.T_critical = member.p_critical = member.rho_critical = NAN
        if 0 < middle < member.node_count:
            above, below = (
                _node_ratio(nodes, middle - 1, VALUES),
                _node_ratio(nodes, middle, VALUES),
            )
            jump = abs(nodes[middle, VALUES, LN_P] - nodes[middle - 1, VALUES, LN_P])
            if above - below < _WIDEST_GAP and jump < above - below:
                interpolate(nodes, middle - 1, above / (above - below), u)
                member.T_critical, member.p_critical = math.exp(u[LN_T]), math.exp(u[LN_P])
                member.rho_critical = math.exp(u[LN_RHO_1])
