"""What is unknown in a cycle: each quantity with its equation, its bounds and a first guess.

Every residual is scaled to be something like kelvin, and rises with its own unknown.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from cyclesim.components.exchanger import Exchanger
from cyclesim.cycles.circuit import MOST_PRESSURE_LOST, Circuit
from cyclesim.cycles.cycle import Cycle
from cyclesim.eos.model import Array
from cyclesim.fluids.medium import Medium

_KELVIN_PER_LOG = 30.0  # a flow or a pressure changes by a factor e in about this many kelvin
_SPEED_RANGE = 10.0  # either side of the nominal speed, for a drive with no stated limits

BELOW_LOWEST_SPEED = "the capacity is less than the compressor delivers at its lowest speed"
ABOVE_HIGHEST_SPEED = "the capacity is more than the compressor delivers at its highest speed"
TOO_COLD = "the evaporator would have to run below the lowest pressure of the fluid's model"
TOO_NEAR_CRITICAL = (
    "the refrigerant would have to condense at or above its critical point; "
    "try 'layout: transcritical'"
)


class Unknown(NamedTuple):
    name: str
    residual: Callable[[Circuit], Array]
    start: Any
    slope: Any  # a guess at d(residual)/d(unknown)
    lower: Any
    upper: Any
    below: str  # why there is no cycle, if the solution lies beyond the lower bound
    above: str


def unknowns_of(cycle: Cycle, medium: Medium) -> list[Unknown]:
    finders = (_evaporator, _condenser, _pressure_drops, _superheat, _speed, _injection_level)
    return [unknown for find in finders for unknown in find(cycle, medium)]


def _evaporator(cycle: Cycle, medium: Medium) -> Iterator[Unknown]:
    evaporator = cycle.evaporator
    if _is_direct(evaporator, medium) and not cycle.separates(medium):
        return

    def residual(circuit: Circuit) -> Array:
        if evaporator.sizing == "saturation_temperature":
            return circuit.T_evap - circuit.cycle.evaporator.saturation_temperature
        return -circuit.evaporator.surplus

    T = evaporator.saturation_temperature
    if T is None:
        T_in, T_out = _secondary_ends(evaporator, -1)
        T = np.minimum(T_in - evaporator.superheat - 2, T_out - 4)
    above = "the refrigerant would have to evaporate at or above its critical point"
    yield Unknown("ln_p_evap", residual, *_saturation_pressure(medium, T), TOO_COLD, above)


def _condenser(cycle: Cycle, medium: Medium) -> Iterator[Unknown]:
    condenser = cycle.condenser
    if condenser.sizing == "outlet_temperature" or _is_direct(condenser, medium):
        return

    def residual(circuit: Circuit) -> Array:
        if condenser.sizing == "saturation_temperature":
            return circuit.T_cond - circuit.cycle.condenser.saturation_temperature
        return circuit.condenser.surplus

    T = condenser.saturation_temperature
    if T is None:
        T_in, T_out = _secondary_ends(condenser, 1)
        T = np.maximum(T_in + condenser.subcooling + 2, T_out + 4)
    below = "the condenser would have to run below the lowest temperature of the fluid's model"
    if condenser.is_gas_cooler:
        bounds = (medium.member("T_min") + 1, np.minimum(T_in + 150, medium.member("T_max") - 1))
        above = "the gas cooler cannot reject the heat at this pressure"
        yield Unknown("T_gas_cooler", residual, T_in + 5, 1.0, *bounds, below, above)
    else:
        guess = _saturation_pressure(medium, T)
        yield Unknown("ln_p_cond", residual, *guess, below, TOO_NEAR_CRITICAL)


def _pressure_drops(cycle: Cycle, medium: Medium) -> Iterator[Unknown]:
    """Each as a share of the pressure at the compressor's end of the exchanger."""
    for name, side, most in (
        ("evaporator", "evap", 4.0),
        ("condenser", "cond", MOST_PRESSURE_LOST),
    ):

        def residual(circuit: Circuit, name: str = name, side: str = side) -> Array:
            drop = getattr(circuit, name).tube_pressure_drop / getattr(circuit, f"p_{side}")
            return _KELVIN_PER_LOG * (circuit.trial[f"{side}_drop"] - drop)

        if getattr(cycle, name).geometry:
            above = f"the {name}'s tubes are too narrow or too long to pass the flow"
            yield Unknown(f"{side}_drop", residual, 0.02, _KELVIN_PER_LOG, -1e-3, most, "", above)


def _superheat(cycle: Cycle, medium: Medium) -> Iterator[Unknown]:
    """As the enthalpy beyond the dew point over the latent heat, which also covers wet vapour."""

    def residual(circuit: Circuit) -> Array:
        device: Any = circuit.cycle.expansion
        p_out = circuit.p_evap + circuit.evap_drop
        passed = device.mass_flow(circuit.low_medium, circuit.valve_inlet, p_out)
        return _KELVIN_PER_LOG * np.log(passed / circuit.mass_flow)

    if not cycle.holds_superheat:
        below = f"the {cycle.expansion.model} passes too much, and floods the compressor"
        above = f"the {cycle.expansion.model} passes too little, and starves the evaporator"
        yield Unknown("dryness", residual, 0.03, 100.0, -0.3, 1.0, below, above)


def _speed(cycle: Cycle, medium: Medium) -> Iterator[Unknown]:
    def residual(circuit: Circuit) -> Array:
        delivered = circuit.mass_flow * circuit.useful_effect
        return _KELVIN_PER_LOG * np.log(delivered / circuit.cycle.capacity)

    if cycle.varies_speed:
        drive = cycle.compressor
        lower = drive.speed / _SPEED_RANGE if drive.min_speed is None else drive.min_speed
        upper = drive.speed * _SPEED_RANGE if drive.max_speed is None else drive.max_speed
        reasons = (BELOW_LOWEST_SPEED, ABOVE_HIGHEST_SPEED)
        start, bounds = np.log(drive.speed), (np.log(lower), np.log(upper))
        yield Unknown("ln_speed", residual, start, _KELVIN_PER_LOG, *bounds, *reasons)


def _injection_level(cycle: Cycle, medium: Medium) -> Iterator[Unknown]:
    """Where the injection pressure lies, from 0 at the suction to 1 at the liquid, in ln p."""

    def residual(circuit: Circuit) -> Array:
        offered = circuit.first_stage.mass_flow * circuit.flow_ratio
        return _KELVIN_PER_LOG * np.log(circuit.second_stage.mass_flow / offered)

    if cycle.high_stage:
        reasons = (f"the high stage is too {size} for the low one" for size in ("large", "small"))
        yield Unknown("injection_level", residual, 0.5, 2 * _KELVIN_PER_LOG, 0.02, 0.98, *reasons)


def _is_direct(exchanger: Exchanger, medium: Medium) -> bool:
    """Whether the given saturation temperature is the dew point, so that nothing is unknown."""
    if exchanger.sizing != "saturation_temperature":
        return False
    no_glide = medium.component_count == 1 and exchanger.pressure_drop is None
    return no_glide or exchanger.saturation_basis == "dew"


def _secondary_ends(exchanger: Exchanger, sign: int) -> tuple[Array, Array]:
    """Guessed inlet and outlet temperatures, moved towards the refrigerant by a given pinch."""
    assert exchanger.secondary
    secondary = exchanger.secondary
    if secondary.given("mass_flow", "volume_flow"):
        secondary = secondary.replace(mass_flow=None, volume_flow=None, temperature_change=5.0)
    T_in, T_out, _ = secondary.stream(float(sign))
    margin = sum(getattr(exchanger, key) - 2 for key in exchanger.given("pinch", "approach"))
    return T_in + sign * margin, T_out + sign * margin


def _saturation_pressure(medium: Medium, T: Array) -> tuple[Array, Array, Array, Array]:
    """Start, slope and bounds of ln p. The slope is Clausius-Clapeyron's, with Trouton's rule."""
    lower, upper = np.log(medium.p_saturation_range)
    top = medium.T_saturation_max
    T = np.clip(T, medium.member("T_min") + 1, top - 3)
    start = np.log(medium.state(T=T, q=0.6).p)
    return np.where(np.isnan(start), upper - 1, start), T**2 / (7 * top), lower, upper
