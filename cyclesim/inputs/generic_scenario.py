"""The scenario behind `cyclesim compare`: a generic machine, made from a few choices."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, NamedTuple

from cyclesim import units
from cyclesim.components.exchangers.external import ExternalExchanger
from cyclesim.cycles.layout import OneWayLayout
from cyclesim.errors import InputError
from cyclesim.files.document import dump_yaml
from cyclesim.fluids.fluid import Fluid, is_fluid_file
from cyclesim.inputs.cycle.keys import keys_with
from cyclesim.inputs.cycle.rating_points import find_rating_point
from cyclesim.inputs.scenario import Scenario, load_scenario
from cyclesim.inputs.scenario_file import VERSION

LOWEST_CRITICAL_TEMPERATURE = 318.15  # K; a fluid below it is given a gas cooler
# Evaporating at or below the first and condensing below the second, a machine is taken to cool.
_COLD_STORE, _HOT_WATER = 263.16, 328.14  # K

_TWO_TEMPERATURES = re.compile(r"\s*([+−-]?\s*[\d.][^/]*)/([^/]+)")
_BASES = {
    "equal-saturation": "each runs at {0}'s saturation temperatures, in {0}'s compressor",
    "drop-in": "each runs in {0}'s compressor and exchangers, with the same air and water flows",
    "equal-duty": "each has {0}'s exchangers, and a compressor resized for the same capacity",
}
_KEYS = {
    "capacity": "capacity",
    "efficiency": "compressor.isentropic_efficiency",
    "pinch": "evaporator.pinch",
    "superheat": "evaporator.superheat",
    "subcooling": "condenser.subcooling",
}


@dataclass(frozen=True)
class GenericMachine:
    """The machine that `cyclesim compare` simulates. Each value is as a scenario would give it."""

    capacity: str = "10 kW"
    efficiency: str = "0.7"
    pinch: str = "3 K"
    superheat: str = "5 K"
    subcooling: str = "2 K"


class Comparison(NamedTuple):
    scenario: Scenario
    machine: GenericMachine

    def assumptions(self, system: str = "si") -> dict[str, str]:
        """What the comparison rests on, in words, with "si" or "ip" units."""
        scenario, machine = self.scenario, self.machine
        baseline = scenario.refrigerants[0].name

        def shown(option: str) -> str:
            quantity = keys_with().number_at(_KEYS[option])
            return _shown(quantity.parse(getattr(machine, option)), quantity.dimension, system)

        facts = {basis: _BASES[basis].format(baseline) for basis in scenario.bases}
        facts["cycle"] = (
            f"single stage, {shown('superheat')} of superheat, {shown('subcooling')} of "
            "subcooling; no pressure drop, fan, pump or defrost"
        )
        facts["compressor"] = (
            f"isentropic efficiency {shown('efficiency')} and volumetric efficiency 1 for every "
            f"refrigerant; sized at each condition for {shown('capacity')} with {baseline}"
        )
        cycles = [cycle for p in scenario.points if isinstance(cycle := p.cycles[0], OneWayLayout)]
        if cycles[0].evaporator.secondary:
            facts["exchangers"] = (
                f"counterflow, sized at each condition for a pinch of {shown('pinch')} with "
                f"{baseline}; air is dry"
            )
        for name, cycle in zip(
            scenario.conditions, cycles[:: len(scenario.refrigerants)], strict=True
        ):
            source, sink = _side(cycle.evaporator, -1, system), _side(cycle.condenser, 1, system)
            facts[f"at {name}"] = f"{cycle.mode}; evaporator: {source}; condenser: {sink}"
        pairs = zip(scenario.refrigerants, cycles, strict=False)
        if names := [fluid.name for fluid, cycle in pairs if cycle.has_gas_cooler]:
            facts["transcritical"] = f"{', '.join(names)}, at the pressure with the best COP"
        return facts

    def scenario_text(self) -> str:
        comment = "# A generic machine. Every value is assumed: put in your own.\n"
        return comment + dump_yaml(self.scenario.document.data)


def comparison_of(
    fluids: Sequence[str | Mapping[str, float]],
    points: Sequence[str],
    machine: GenericMachine,
    bases: Sequence[str] = (),
    eos: str | None = None,
    mode: str | None = None,
) -> Comparison:
    """The first fluid is the baseline. A point is a rating point or two saturation temperatures."""
    for field in fields(machine):
        try:
            keys_with().number_at(_KEYS[field.name]).parse(getattr(machine, field.name))
        except InputError as error:
            raise InputError(f"--{field.name}: {error.cause}") from None
    try:
        conditions = [_condition(point, mode) for point in dict.fromkeys(points)]
    except InputError as error:
        raise InputError(f"--at: {error.cause}") from None
    rated = {bool(_TWO_TEMPERATURES.fullmatch(point)) for point in points} == {False}
    if not rated and not all(map(_TWO_TEMPERATURES.fullmatch, points)):
        raise InputError("--at: give either rating points or saturation temperatures, not both.")
    if not rated and set(bases) - {"equal-saturation"}:
        raise InputError("--basis: drop-in and equal-duty need a rating point, such as A7/W35.")

    made = [Fluid(fluid, eos) for fluid in fluids]
    size = {"pinch": machine.pinch} if rated else {}
    data = {
        "version": VERSION,
        "name": ", ".join(fluid.name for fluid in made),
        "eos": made[0].eos if eos else None,
        "refrigerants": [_entry(*pair, rated) for pair in zip(fluids, made, strict=True)],
        "baseline": made[0].name,
        "bases": list(bases) or ["equal-duty" if rated else "equal-saturation"],
        "cycle": {
            "capacity": machine.capacity,
            "compressor": {
                "isentropic_efficiency": units.parse_quantity(
                    machine.efficiency, units.DIMENSIONLESS
                )
            },
            "evaporator": size | {"superheat": machine.superheat},
            "condenser": size | {"subcooling": machine.subcooling},
        },
        "conditions": conditions,
    }
    if len(fluids) == 1:
        del data["baseline"], data["bases"]
    return Comparison(load_scenario({k: v for k, v in data.items() if v is not None}), machine)


def _entry(given: str | Mapping[str, float], fluid: Fluid, rated: bool) -> Any:
    entry: dict[str, Any] = {"name": fluid.name}
    if not isinstance(given, str):
        entry["mass_fractions"] = given
    elif is_fluid_file(given):
        entry["fluid"] = str(Path(given).resolve())  # the scenario may be saved in another folder
    if rated and fluid.critical_point.T < LOWEST_CRITICAL_TEMPERATURE:
        entry["cycle"] = {"layout": "transcritical", "condenser": {"pressure": "optimal"}}
    return entry if len(entry) > 1 else fluid.name


def _condition(text: str, mode: str | None) -> Any:
    changes: dict[str, Any] = {"mode": mode} if mode else {}
    if match := _TWO_TEMPERATURES.fullmatch(text):
        low, high = (units.parse_quantity(part, units.TEMPERATURE) for part in match.groups())
        if low >= high:
            raise InputError("give the evaporating temperature, then a higher condensing one.")
        if not mode and low <= _COLD_STORE and high < _HOT_WATER:
            changes["mode"] = "cooling"
        for name, part in zip(("evaporator", "condenser"), match.groups(), strict=True):
            changes[name] = {"saturation_temperature": part.strip()}
        return {"name": text} | changes
    find_rating_point(text)  # refuses an unknown one
    return {"rating_point": text} | changes if changes else text


def _side(exchanger: ExternalExchanger, sign: int, system: str) -> str:
    if (secondary := exchanger.secondary) is None:
        mean = _shown(exchanger.saturation_temperature, units.TEMPERATURE, system)
        return f"{mean}, as the mean over any glide"
    stream = secondary.stream(float(sign))
    T_in, T_out = (_shown(T, units.TEMPERATURE, system) for T in (stream.T_in, stream.T_out))
    share = "" if secondary.concentration is None else f"{100 * secondary.concentration:g} % "
    return f"{share}{secondary.fluid} from {T_in} to {T_out}"


def _shown(value: float, dimension: units.Dimension, system: str) -> str:
    unit = dimension.display_unit(system)
    number = round(float(units.from_si(value, unit, dimension)), 1 if unit else 4)
    return f"{number:z.10g} {unit}".strip()
