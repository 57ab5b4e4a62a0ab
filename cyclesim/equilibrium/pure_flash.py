"""The state of a pure fluid from any of the six input pairs."""

import math

from cyclesim.arrays import Array
from cyclesim.eos.compiled import entry_point, kernel
from cyclesim.eos.ideal_gas import ideal_gas
from cyclesim.eos.model import Record
from cyclesim.eos.properties import Point, point_at
from cyclesim.equilibrium.saturation import PIECES, Saturation, saturation_at_p, saturation_at_T
from cyclesim.equilibrium.single_phase import (
    above_dome,
    at_density,
    caloric,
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

# A state this close to the dome, in quality, is taken to be on it, so that round trips close.
_EDGE = 1e-10


@kernel
def _lever(at: Saturation, liquid: Point, vapour: Point, q: float) -> Flash:
    if math.isnan(at.rho_liquid):
        return no_state(Status.NO_CONVERGENCE)
    rho = 1.0 / ((1.0 - q) / at.rho_liquid + q / at.rho_vapour)
    h = (1.0 - q) * liquid.h.value + q * vapour.h.value
    s = (1.0 - q) * liquid.s.value + q * vapour.s.value
    return Flash(Status.OK, at.T, at.p, rho, h, s, q, at.rho_liquid, at.rho_vapour)


@kernel
def _two_phase(model: Record, x: Array, at: Saturation, q: float) -> Flash:
    ideal = ideal_gas(model, x, at.T)
    first = point_at(model, x, at.T, at.rho_liquid if q < 1.0 else at.rho_vapour, ideal)
    second = point_at(model, x, at.T, at.rho_vapour, ideal) if 0.0 < q < 1.0 else first
    return _lever(at, first, second, q)


@kernel
def _at_temperature(
    model: Record, member: Record, curve: Record, T: float, given: Given, value: float
) -> Flash:
    x = member.x
    if member.T_critical <= T:
        if given == Given.Q:
            return no_state(Status.SUPERCRITICAL)
        if given == Given.RHO:
            return at_density(model, x, T, value)
        return above_dome(model, x, T, value)

    at = saturation_at_T(model, member, curve, T)
    if given == Given.P:
        if abs(value / at.p - 1.0) < 1e-11:
            return no_state(Status.ON_SATURATION_LINE)
        liquid = value > at.p
        edge = at.rho_liquid if liquid else at.rho_vapour
        return on_isotherm(model, x, T, value, at.p, edge, liquid)
    if given == Given.RHO:
        if value > at.rho_liquid * (1.0 + _EDGE) or value < at.rho_vapour * (1.0 - _EDGE):
            return at_density(model, x, T, value)
        q = (at.rho_liquid / value - 1.0) / (at.rho_liquid / at.rho_vapour - 1.0)
        value = min(max(q, 0.0), 1.0)
    return _two_phase(model, x, at, value)


@kernel
def _at_pressure(
    model: Record, member: Record, curve: Record, p: float, given: Given, value: float
) -> Flash:
    x, above = member.x, p >= member.p_critical
    if above or math.log(p) < curve.ln_p_edges[PIECES] - 1e-9:
        if given == Given.Q:
            return no_state(Status.SUPERCRITICAL if above else Status.TOO_COLD)
        T = member.T_critical if above else member.T_min
        rho = member.rho_critical if above else p / (model.gas_constant * T)
        return on_unbroken_isobar(model, member, p, given, value, T, rho)

    at = saturation_at_p(model, member, curve, p)
    if given == Given.Q:
        return _two_phase(model, x, at, value)
    ideal = ideal_gas(model, x, at.T)
    vapour = point_at(model, x, at.T, at.rho_vapour, ideal)
    top, rho, edge = caloric(vapour, given), at.rho_vapour, vapour
    if value <= top.value + _EDGE * abs(top.t):
        liquid = point_at(model, x, at.T, at.rho_liquid, ideal)
        bottom, rho, edge = caloric(liquid, given), at.rho_liquid, liquid
        if value >= bottom.value - _EDGE * abs(bottom.t):
            q = (value - bottom.value) / (top.value - bottom.value)
            return _lever(at, liquid, vapour, min(q, 1.0) if q > 0.0 else 0.0)
    return on_isobar(model, member, p, given, value, at.T, rho, edge)


@entry_point
def flash_pure(
    models: Array,
    members: Array,
    curves: Array,
    member_of: Array,
    first: int,
    a: Array,
    second: int,
    b: Array,
    out: Array,
    statuses: Array,
) -> None:
    """Solve each state. `a` holds T or p, as `first` says, and `b` the other input."""
    fixed, moving = GIVEN[first], GIVEN[second]
    for k in range(len(a)):
        member, curve = members[member_of[k]], curves[member_of[k]]
        model, value = models[member.model], to_molar(member, moving, b[k])
        status = inputs_status(member, fixed, a[k], moving, b[k])
        if status != Status.OK:
            flash = no_state(status)
        elif fixed == Given.T:
            flash = _at_temperature(model, member, curve, a[k], moving, value)
        else:
            flash = _at_pressure(model, member, curve, a[k], moving, value)
        store(member, flash, out, statuses, k)
