"""What the solver has to find: each variable, with the residual that settles it.

Every residual is scaled to be something like kelvin, and rises with its own variable.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.components.compressors.node import SIZE, CompressorNode
from cyclesim.components.findings import Code, Finding
from cyclesim.components.specification import KELVIN_PER_LOG, Fixes, Residual, Variable, reason
from cyclesim.cycles.flows import flow_variable
from cyclesim.cycles.guesses import saturation_guesses
from cyclesim.cycles.matching import Assignment
from cyclesim.cycles.pressure_steps import place_variable, pressure_variable
from cyclesim.cycles.trial import HEAT_CAPACITY, SPEED, PlannedNodes, Trial, tear_variable
from cyclesim.fluids.medium import Medium
from cyclesim.fluids.state import State

_SPEED_RANGE = 10.0  # either side of the nominal speed, for a drive with no stated limits
_FLOW_RANGE = 8.0  # in ln(flow), either side of the first guess
_USUAL_DIFFERENCE, _USUAL_EFFECT = 7.0, 2e5  # K across an exchanger, and J/kg through it


class Unknown(NamedTuple):
    variable: Variable
    residual: Callable[[Trial], Array]


def unknowns_of(blank: Trial) -> list[Unknown]:
    """`blank` has no values. A later unknown tends to be the deeper cause of a failure."""
    pressures = list(_pressures(blank))
    by_size = [pair for pair in pressures if pair[0].key == SIZE]
    return [
        *(unknown for assignment, unknown in pressures if assignment.key != SIZE),
        *_flows(blank),
        *_of_nodes(blank),
        *_outlets(blank),
        *_speed(blank),
        *(unknown for _, unknown in by_size),
    ]


def tear(connection: int) -> Unknown:
    """For an enthalpy that depends on itself. It is counted from a neighbour's, in kelvin."""

    def residual(trial: Trial) -> Array:
        torn = trial.connections[connection]
        found = torn.source.leaving(torn.edge.source.name)
        return (torn.h - (found.h if isinstance(found, State) else found)) / HEAT_CAPACITY

    beyond = reason("no state within the fluid's model closes the circuit")
    return Unknown(
        Variable(tear_variable(connection), 0.0, 1.0, -2e3, 2e3, beyond, beyond), residual
    )


def _of(node: str, residual: Residual | None) -> Callable[[Trial], Array]:
    assert residual
    return lambda trial: residual(trial.nodes[node])


def _pressures(blank: Trial) -> Iterator[tuple[Assignment, Unknown]]:
    guesses = None
    for (fixes, level), assignment in blank.plan.assignments.items():
        name, key, choice = assignment
        if fixes is not Fixes.PRESSURE or (
            choice.pressure and choice.is_outright(blank.nodes[name])
        ):
            continue
        node = blank.nodes[name]
        guesses = guesses or saturation_guesses(blank)
        at = blank.connections[choice.connection]
        owner = (
            node
            if node.inlets or node.outlets
            else at.source
            if at.source.heat_sign < 0
            else at.target
        )
        limits = _saturation_pressure(at.nominal_medium, guesses[level])
        below, above = map(reason, owner.pressure_limits())
        variable = Variable(pressure_variable(level), *limits, below, above)
        if ends := blank.plan.levels_between.get(level):
            low, high = (guesses[blank.connections[end].edge.level] for end in ends)
            has_view = any(
                next(each.saturation_guesses(), None) for each in at.level_nodes if each.keeps_level
            )
            start = np.clip((guesses[level] - low) / (high - low), 0.1, 0.9) if has_view else 0.5
            variable = Variable(
                place_variable(level), start, 2 * KELVIN_PER_LOG, 0.02, 0.98, below, above
            )
        variable = variable._replace(has_several_roots=key == SIZE)
        yield assignment, Unknown(variable, _of(name, choice.residual))


def _saturation_pressure(medium: Medium, T: Array) -> tuple[Array, Array, Array, Array]:
    """Start, slope and bounds of ln p. The slope is Clausius-Clapeyron's, with Trouton's rule."""
    lower, upper = np.log(medium.p_saturation_range)
    top = medium.T_saturation_max
    T = np.clip(T, medium.member("T_min") + 1, top - 3)
    start = np.log(medium.state(T=T, q=0.6).p)
    return np.where(np.isnan(start), upper - 1, start), T**2 / (7 * top), lower, upper


def _flows(blank: Trial) -> Iterator[Unknown]:
    """Each is in ln(kg/s), or in the logarithm of its ratio to a parallel flow."""

    def guess(branch: int) -> PerCase | None:
        nodes = (c.target for c in blank.connections if c.edge.branch == branch)
        parts = (blank.network.components.get(node.component) for node in nodes if node.heat_sign)
        sizes = (getattr(part, "UA", None) for part in parts)
        return next(
            (UA * _USUAL_DIFFERENCE / _USUAL_EFFECT for UA in sizes if UA is not None), None
        )

    for (fixes, branch), (name, _, choice) in blank.plan.assignments.items():
        if fixes is Fixes.FLOW and choice.residual:
            own, *others = map(guess, blank.plan.flow_equations[branch].branches)
            start: Any = np.log(0.05 if own is None else own)
            if others:
                start = 0.0 if own is None or others[0] is None else np.log(own / others[0])
            label = blank.nodes[name].label
            below = reason(f"the {label} would pass no flow")
            above = reason(f"the {label} would take nearly all of the flow")
            bounds = start - _FLOW_RANGE, start + _FLOW_RANGE
            variable = Variable(
                flow_variable(branch), start, _USUAL_DIFFERENCE, *bounds, below, above
            )
            yield Unknown(variable._replace(has_several_roots=True), _of(name, choice.residual))


def _of_nodes(blank: Trial) -> Iterator[Unknown]:
    for name, node in blank.nodes.items():
        for variable, residual in node.unknowns():
            yield Unknown(variable._replace(name=f"{name}.{variable.name}"), _of(name, residual))


def _outlets(blank: Trial) -> Iterator[Unknown]:
    for (fixes, connection), (name, _, choice) in blank.plan.assignments.items():
        if fixes is Fixes.OUTLET and choice.residual:
            owner = blank.connections[connection].source
            variable = owner.outlet_variable()
            variable = variable._replace(name=f"{owner.name}.{variable.name}")
            yield Unknown(variable, _of(name, choice.residual))


def speed_limits(blank: PlannedNodes, key: str) -> dict[str, PerCase]:
    """Each compressor's `min_speed` or `max_speed` over its given speed, by its label."""
    return {
        node.label: getattr(node.part, key) / node.part.speed
        for node in blank.nodes.values()
        if isinstance(node, CompressorNode)
        and node.role(SIZE)
        and len(node.part.given("speed", key)) == 2
    }


def speed_range(blank: PlannedNodes) -> tuple[Array, Array]:
    """The lowest and highest ratio of speeds that is within the limits of every compressor."""
    lowest = list(speed_limits(blank, "min_speed").values()) or [1 / _SPEED_RANGE]
    highest = list(speed_limits(blank, "max_speed").values()) or [_SPEED_RANGE]
    return np.max(lowest, axis=0), np.min(highest, axis=0)


def _speed(blank: Trial) -> Iterator[Unknown]:
    def residual(trial: Trial) -> Array:
        return KELVIN_PER_LOG * np.log(trial.useful_heat / trial.network.capacity)

    def reasons(key: str, bound: Array, text: str, code: Code) -> list[Finding]:
        limits = speed_limits(blank, key) or {"compressor": bound}
        return [Finding(limit == bound, text.format(name), code) for name, limit in limits.items()]

    if blank.network.varies_speed:
        lower, upper = speed_range(blank)
        too_little = "the capacity is less than the {} delivers at its lowest speed"
        too_much = "the capacity is more than the {} delivers at its highest speed"
        below = reasons("min_speed", lower, too_little, Code.BELOW_LOWEST_SPEED)
        above = reasons("max_speed", upper, too_much, Code.ABOVE_HIGHEST_SPEED)
        variable = Variable(SPEED, 0.0, KELVIN_PER_LOG, np.log(lower), np.log(upper), below, above)
        # More speed warms a gas cooler's outlet, and may then give less heat.
        is_gas_cooled = any(key == "pressure" for _, key in blank.plan.fixes)
        yield Unknown(variable._replace(has_several_roots=is_gas_cooled), residual)
