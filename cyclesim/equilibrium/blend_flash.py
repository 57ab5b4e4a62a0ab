"""The state of a blend from any of six input pairs.

One input fixes an isotherm or an isobar. Its crossings of the envelope tell which phase the other
input asks for, and give the starting point, so that no solver has to guess the phase.
"""

import math

from cyclesim.arrays import Array
from cyclesim.eos.compiled import entry_point, kernel
from cyclesim.eos.model import Record, molar_mass, per_component
from cyclesim.equilibrium.crossings import find_crossings, highest_node, new_crossings
from cyclesim.equilibrium.envelope import VALUES
from cyclesim.equilibrium.single_phase import (
    LAST_STEP,
    above_dome,
    at_density,
    caloric,
    evaluate,
    on_isobar,
    on_isotherm,
    on_unbroken_isobar,
)
from cyclesim.equilibrium.states import (
    GIVEN,
    Flash,
    Given,
    Status,
    inputs_status,
    no_state,
    store,
    to_molar,
)
from cyclesim.equilibrium.two_phase import (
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
    put_liquid_first,
    solve_two_phase,
    split,
)

# Within this of an interpolated crossing (in ln p, ln rho, h/(R T) or s/R), it is solved exactly.
_MARGIN = 0.02
# Within this of a solved crossing, a state is taken to be on it, so that round trips close.
_EDGE = 1e-10


@kernel
def _held(given: Given, value: float) -> Held:
    logarithmic = given == Given.T or given == Given.P or given == Given.RHO
    return Held(given, math.log(value) if logarithmic else value)


@kernel
def _towards_vapour(given: Given) -> float:
    return -1.0 if given == Given.P or given == Given.RHO else 1.0


@kernel
def _measure(model: Record, member: Record, given: Given, crossing: Record) -> None:
    u = crossing.u
    if given == Given.Q:
        crossing.height = 0.0 if density_ratio(u) > 0.0 else 1.0
    elif _towards_vapour(given) < 0.0:
        crossing.height = -u[LN_P] if given == Given.P else -u[LN_RHO_1]
    else:
        at = evaluate(model, member.x, math.exp(u[LN_T]), math.exp(u[LN_RHO_1]))
        crossing.height = caloric(at, given).value


@kernel
def _solve_crossing(
    model: Record, member: Record, line: Held, given: Given, crossing: Record
) -> Status:
    """Replace the interpolated crossing by the exact one, if Newton finds it close by."""
    u = new_unknowns()
    copy_unknowns(crossing.u, u, model.count)
    on_envelope = Held(Given.MOLAR_QUALITY, 0.0)
    status = solve_two_phase(model, member, line, on_envelope, u, new_unknowns(), LAST_STEP)
    if not converged(status):
        return status
    if abs(density_ratio(u) - density_ratio(crossing.u)) > 0.1:
        return Status.NO_CONVERGENCE
    copy_unknowns(u, crossing.u, model.count)
    crossing.solved = 1
    _measure(model, member, given, crossing)
    return status


@kernel
def _inside(status: Status, u: Array) -> Status:
    """The status of a two-phase solution, which counts only with both phases present."""
    return Status.NO_CONVERGENCE if converged(status) and abs(u[SHARE] - 0.5) > 0.500001 else status


@kernel
def _walk_in(
    model: Record, member: Record, line: Held, target: Held, crossing: Record, u: Array
) -> Status:
    """Follow the line from a crossing to the target, in stages as long as Newton can take."""
    reached, stride = _towards_vapour(target.given) * crossing.height, 0.25
    last, tangent = new_unknowns(), new_unknowns()
    copy_unknowns(crossing.u, last, model.count)
    put_liquid_first(last, model.count)
    for _ in range(200):
        stage = target.value if stride == 1.0 else reached + stride * (target.value - reached)
        copy_unknowns(last, u, model.count)
        moved = Held(target.given, stage)
        status = _inside(solve_two_phase(model, member, line, moved, u, tangent, LAST_STEP), u)
        if not converged(status):
            stride *= 0.25
            if stride < 1e-5:
                return status
        elif stride == 1.0:
            return status
        elif math.exp(u[LN_T]) < 0.999 * member.T_min:
            return Status.TOO_COLD
        else:
            copy_unknowns(u, last, model.count)
            reached, stride = stage, min(1.0, 2.0 * stride)
    return Status.NO_CONVERGENCE


@kernel
def _solve_inside(
    model: Record,
    member: Record,
    line: Held,
    target: Held,
    found: Record,
    below: int,
    above: int,
    u: Array,
) -> Status:
    """A two-phase state between two crossings; an index of -1 is one that the envelope lacks."""
    n, status = model.count, Status.NO_CONVERGENCE
    if below >= 0 and above >= 0:
        low, high, other = found.at[below], found.at[above], new_unknowns()
        gained = _towards_vapour(target.given) * target.value - low.height
        weight = gained / (high.height - low.height)
        if target.given == Given.RHO:
            weight = math.expm1(gained) / math.expm1(high.height - low.height)
        copy_unknowns(low.u, u, n)
        copy_unknowns(high.u, other, n)
        put_liquid_first(u, n)
        put_liquid_first(other, n)
        for k in range(len(u)):
            u[k] += weight * (other[k] - u[k])
        status = _inside(solve_two_phase(model, member, line, target, u, other, LAST_STEP), u)
    for start in (above, below):
        if start >= 0 and status != Status.OK and status != Status.TOO_COLD:
            walked = _walk_in(model, member, line, target, found.at[start], u)
            status = status if converged(status) and not converged(walked) else walked
    return status


@kernel
def _two_phase_state(
    model: Record, member: Record, status: Status, u: Array, x: Array, y: Array
) -> Flash:
    """The state that a solution stands for, with its phases' compositions written to x and y."""
    if status != Status.OK:
        return no_state(status)
    put_liquid_first(u, model.count)
    split(member.x, u, model.count, x, y)
    share = min(u[SHARE], 1.0) if u[SHARE] > 1e-20 else 0.0  # less is Newton's rounding
    T, liquid, vapour = math.exp(u[LN_T]), math.exp(u[LN_RHO_1]), math.exp(u[LN_RHO_2])
    h = s = volume = 0.0
    for weight, fractions, rho in ((1.0 - share, x, liquid), (share, y, vapour)):
        if weight > 0.0:
            at = evaluate(model, fractions, T, rho)
            h += weight * at.h.value
            s += weight * at.s.value
            volume += weight / rho
    q = 1.0 if share == 1.0 else min(share * molar_mass(model, y) / member.molar_mass, 1.0)
    return Flash(Status.OK, T, math.exp(u[LN_P]), 1.0 / volume, h, s, q, liquid, vapour)


@kernel
def _at_quality(
    model: Record, member: Record, line: Held, q: float, found: Record, u: Array
) -> Status:
    """Where the line has two bubble or two dew points, the retrograde one is passed over."""
    bubble = dew = -1
    for k in range(found.count):
        crossing = found.at[k]
        _measure(model, member, Given.Q, crossing)
        if crossing.height == 0.0 and (bubble < 0 or crossing.inside > 0.0):
            bubble = k
        elif crossing.height == 1.0 and (dew < 0 or crossing.inside < 0.0):
            dew = k
    edge = bubble if q == 0.0 else dew
    if 0.0 < q < 1.0:
        status = _solve_inside(model, member, line, Held(Given.Q, q), found, bubble, dew, u)
    elif edge >= 0:
        status = _solve_crossing(model, member, line, Given.Q, found.at[edge])
        copy_unknowns(found.at[edge].u, u, model.count)
        return status
    else:
        status = Status.NO_CONVERGENCE
    if converged(status) or (bubble >= 0 and dew >= 0):
        return status
    if line.given == Given.P and line.value < math.log(0.5 * member.p_critical):
        return Status.TOO_COLD
    return status if math.isnan(member.T_critical) else Status.SUPERCRITICAL


@kernel
def _beside_crossing(
    model: Record, member: Record, a: float, given: Given, value: float, crossing: Record
) -> Flash:
    """A single-phase state, on the side of a crossing that is outside the envelope."""
    T, rho = math.exp(crossing.u[LN_T]), math.exp(crossing.u[LN_RHO_1])
    if given == Given.RHO:
        return at_density(model, member.x, a, value)
    if given == Given.P:
        p_edge = math.exp(crossing.u[LN_P])
        return on_isotherm(model, member.x, a, value, p_edge, rho, crossing.inside > 0.0)
    return on_isobar(model, member, a, given, value, T, rho, evaluate(model, member.x, T, rho))


@kernel
def _clear_of_envelope(
    model: Record, member: Record, nodes: Array, a: float, given: Given, value: float
) -> Flash:
    """A state on an isotherm or an isobar that does not cross the envelope."""
    last = member.node_count - 1
    if given == Given.H or given == Given.S:
        if last > 0 and math.log(a) < nodes[last, VALUES, LN_P]:
            T = member.T_min
            rho = a / (model.gas_constant * T)
        elif math.isnan(member.T_critical):
            return no_state(Status.NO_CONVERGENCE)
        else:
            T = 1.01 * math.exp(nodes[highest_node(member, nodes, LN_T), VALUES, LN_T])
            rho = member.rho_critical
        return on_unbroken_isobar(model, member, a, given, value, T, rho)

    for i in range(model.count):
        component = model.components[i]
        # Without a closed envelope, only a state above every critical temperature is safe.
        if math.isnan(member.T_critical) and member.x[i] > 0.0 and a < component.T_critical:
            return no_state(Status.NO_CONVERGENCE)
    if given == Given.RHO:
        return at_density(model, member.x, a, value)
    return above_dome(model, member.x, a, value)


@kernel
def _is_all_vapour(member: Record, nodes: Array, ln_p: float) -> bool:
    """Whether an isobar passes under the cold end of the dew line.

    It may still cross the bubble line, which can run on to colder than any state.
    """
    end = nodes[max(member.node_count - 1, 0), VALUES]
    is_cold = end[LN_T] < math.log(member.T_min) + 1e-9
    return is_cold and density_ratio(end) < 0.0 and ln_p < end[LN_P]


@kernel
def _flash(
    model: Record,
    member: Record,
    nodes: Array,
    fixed: Given,
    a: float,
    given: Given,
    value: float,
    x: Array,
    y: Array,
) -> Flash:
    line, target, found, u = _held(fixed, a), _held(given, value), new_crossings(), new_unknowns()
    find_crossings(member, nodes, LN_T if fixed == Given.T else LN_P, line.value, found)
    if given == Given.Q:
        status = _at_quality(model, member, line, value, found, u)
        return _two_phase_state(model, member, status, u, x, y)
    if found.count == 0 or (fixed == Given.P and _is_all_vapour(member, nodes, line.value)):
        return _clear_of_envelope(model, member, nodes, a, given, value)

    height, below, above = _towards_vapour(given) * target.value, -1, -1
    for k in range(found.count - 1, -1, -1):
        crossing = found.at[k]
        _measure(model, member, given, crossing)
        unit = model.gas_constant if fixed == Given.P else 1.0
        unit *= math.exp(crossing.u[LN_T]) if given == Given.H else 1.0
        if abs(height - crossing.height) < _MARGIN * unit:
            status = _solve_crossing(model, member, line, given, crossing)
            if converged(status) and abs(height - crossing.height) < _EDGE * unit:
                if given == Given.P and _has_no_glide(found, k):
                    status = Status.ON_SATURATION_LINE
                return _two_phase_state(model, member, status, crossing.u, x, y)
        if crossing.height >= height:
            above = k if above < 0 or crossing.height < found.at[above].height else above
        elif below < 0 or crossing.height > found.at[below].height:
            below = k
            if k == found.count - 1 and crossing.inside < 0.0 and found.count == 2:
                break  # plain vapour, the commonest state: the bubble point is of no interest

    index = below if below >= 0 else above
    if found.count == 2 and min(below, above) < 0 and found.at[0].inside != found.at[1].inside:
        # Beyond both crossings is outside. Near an azeotrope, interpolation may swap the two.
        index = 0 if (found.at[0].inside > 0.0) != (below >= 0) else 1
    nearest = found.at[index]
    if (nearest.inside > 0.0) != (below >= 0):
        return _beside_crossing(model, member, a, given, value, nearest)
    status = _solve_inside(model, member, line, target, found, below, above, u)
    return _two_phase_state(model, member, status, u, x, y)


@kernel
def _has_no_glide(found: Record, k: int) -> bool:
    """Whether both phases have the blend's composition, so that T and p leave the quality open."""
    return found.count == 2 and abs(found.at[k].u[LN_P] - found.at[1 - k].u[LN_P]) < _EDGE


@entry_point
def flash_blend(
    models: Array,
    members: Array,
    envelopes: Array,
    member_of: Array,
    first: int,
    a: Array,
    second: int,
    b: Array,
    out: Array,
    statuses: Array,
    compositions: Array,
) -> None:
    """As `flash_pure`; compositions[0] and [1] get the liquid's and the vapour's mole fractions."""
    fixed, moving = GIVEN[first], GIVEN[second]
    for k in range(len(a)):
        member, x, y = members[member_of[k]], per_component(), per_component()
        model, value = models[member.model], to_molar(member, moving, b[k])
        status = inputs_status(member, fixed, a[k], moving, b[k])
        if status == Status.OK:
            flash = _flash(model, member, envelopes[member_of[k]], fixed, a[k], moving, value, x, y)
        else:
            flash = no_state(status)
        store(member, flash, out, statuses, k)
        for i in range(model.count):
            compositions[0, k, i], compositions[1, k, i] = x[i], y[i]
