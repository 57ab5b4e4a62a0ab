"""SEER2, EER2 and HSPF2 of one unit, from its tests."""

from collections.abc import Iterator

from cyclesim.inputs.cycle.ahri_names import AhriTest, kelvin
from cyclesim.inputs.seasons.ahri.unit import (
    COOLING_KEYS,
    HEATING_KEYS,
    SINGLE,
    TWO_STAGE,
    UNITARY_KEYS,
    VARIABLE,
    Unit,
    missing_tests,
    modes_of,
    staging_of,
)
from cyclesim.studies.seasons.ahri import unitary_seasons as seasons
from cyclesim.studies.seasons.ahri.points import point_columns
from cyclesim.studies.seasons.ahri.stages import filled, performances
from cyclesim.studies.seasons.result import Rating
from cyclesim.units import BTU_PER_WATT_HOUR

COLUMNS = {
    "seer2": "The cooling season's efficiency, in Btu/Wh and unrounded.",
    "eer2": "The efficiency in test A, in Btu/Wh.",
    "hspf2": "The heating season's efficiency, in Btu/Wh and unrounded.",
    "cooling_capacity_W": "Net, at 95 °F.",
    "heating_capacity_W": "Net, at 47 °F.",
    "cold_heating_capacity_W": "Net, at 17 °F.",
    "electricity_kWh": "The electricity of a year's heating.",
    "cooling_electricity_kWh": "The electricity of a year's cooling.",
    "backup_share": "The heater's share of the year's heat.",
    "charge_kg": "In the first test, if the volumes are known.",
    "staging": "Whether the unit has one speed, two stages or a variable speed.",
    "region": "The climate region that was rated.",
}
COMPARED = ("seer2", "eer2", "hspf2", "cooling_capacity_W", "heating_capacity_W")
_MOST_GAIN = 1.1  # assumed: a fixed orifice may give a little more in a harder test


def rating_of(unit: Unit) -> Rating:
    keys, modes = unit.keys, modes_of(unit.tests)
    tests, _ = filled(performances(unit.tests), keys)
    figures = {"staging": staging_of(tests), "region": keys.region, "charge_kg": unit.charge}
    bins = []
    if rated := unit.tests.get("A full"):
        figures["cooling_capacity_W"] = rated.capacity
        figures["eer2"] = BTU_PER_WATT_HOUR * rated.capacity / rated.power
    if "cooling" in modes:
        season = seasons.cooling_season(tests, keys, _is_heat_pump(unit))
        figures["seer2"] = BTU_PER_WATT_HOUR * season.efficiency
        figures["cooling_electricity_kWh"] = season.hours @ season.power / 1e3
        bins.append(season.columns("cooling"))
    if "heating" in modes:
        clean, _ = filled(performances(unit.tests, clean=True), keys)
        season = seasons.heating_season(tests, clean, keys)
        figures["hspf2"] = BTU_PER_WATT_HOUR * season.efficiency * seasons.defrost_credit(keys)
        figures["heating_capacity_W"] = tests.get("H1 nom", tests["H1 full"])[0, 0]
        figures["cold_heating_capacity_W"] = tests["H3 full"][0, 0]
        figures["electricity_kWh"] = season.hours @ season.power / 1e3
        figures["backup_share"] = season.hours @ season.backup / (season.hours @ season.load)
        bins.append({name: values[::-1] for name, values in season.columns("heating").items()})
    named = [AhriTest(*name.split()) for name in unit.tests]
    points = [
        point_columns(unit, outdoor, mode, UNITARY_KEYS)
        for mode in ("cooling", "heating")
        if (outdoor := {str(t): kelvin(t.fahrenheit) for t in named if t.mode == mode})
    ]
    remarks = [*unit.remarks, *_doubts(unit)]
    return Rating(unit.labels, unit.status, "; ".join(remarks), figures, points, bins)


def notes_on(unit: Unit) -> Iterator[str]:
    keys, modes, staging = unit.keys, modes_of(unit.tests), staging_of(unit.tests)
    whose = f"{name}: " if (name := unit.labels["refrigerant"]) else ""
    yield from (whose + note for note in filled(performances(unit.tests), keys)[1])
    for mode in modes:
        given, most = getattr(keys, f"{mode}_degradation"), seasons.most_degradation(mode, staging)
        if given is None:
            yield f"Cd in {mode} is the standard's default, {most:g}. Give {mode}_degradation."
        elif given > most:
            yield f"A {mode}_degradation of {given:g} is above the ceiling, so {most:g} is used."
        if getattr(keys, f"{mode}_load_hours") is None:
            hours = getattr(seasons.REGIONS[keys.region], f"{mode}_hours")
            mark = "" if (mode, keys.region) == ("heating", "IV") else " (assumed)"
            yield f"The year's {mode} is {hours} h at the design load{mark}."
    if "cooling" not in modes and "A full" in unit.tests:
        lacking = ", ".join(missing_tests(unit.tests, ["cooling"]))
        yield f"There is no SEER2 without the tests {lacking}."
    if "A full" not in unit.tests:
        yield "With no test A full, the heating load follows the capacity at 47 F (assumed)."
    if "heating" in modes and keys.region != "IV":
        yield f"HSPF2 is for region {keys.region}. Published ratings are for region IV."
    if staging == VARIABLE and modes == ["cooling"] and "reversible" not in keys.model_fields_set:
        yield "SEER2 is that of a cooling-only unit. For a heat pump, give 'reversible: true'."


def idle_keys(unit: Unit) -> dict[str, str]:
    """The keys of the standard that have no effect on this unit, each with the reason."""
    modes, staging, idle = modes_of(unit.tests), staging_of(unit.tests), dict[str, str]()
    if staging != TWO_STAGE:
        idle |= dict.fromkeys(("lockout_above", "lockout_below"), "it is for a two-stage unit")
    if staging != VARIABLE:
        idle["raises_min_speed"] = "it is for a variable-speed unit"
    if staging != VARIABLE or "cooling" not in modes:
        idle["reversible"] = "it bears only on a variable-speed unit's SEER2"
    if staging == SINGLE:
        idle["low_air_flow"] = "the unit has one speed"
    if unit.keys.nominal_is_full:
        idle["packaged"] = "test H1 full is not estimated from H3 full"
    if "H1 full" in unit.tests:
        idle |= dict.fromkeys(("nominal_is_full", "packaged"), "test H1 full is not left out")
    for mode, names in (("cooling", COOLING_KEYS), ("heating", HEATING_KEYS)):
        if mode not in modes:
            idle |= dict.fromkeys(names, f"the unit is not rated in {mode}")
    return idle


def _is_heat_pump(unit: Unit) -> bool:
    if "reversible" in unit.keys.model_fields_set:
        return unit.keys.reversible
    return "heating" in modes_of(unit.tests)


def _doubts(unit: Unit) -> Iterator[str]:
    """At one speed, a harder test gives less."""
    for harder, easier in (("A full", "B full"), ("B low", "F low"), ("H1 low", "H0 low")):
        hard, easy = unit.tests.get(harder), unit.tests.get(easier)
        if hard and easy and hard.capacity > _MOST_GAIN * easy.capacity:
            yield f"test {harder} has more capacity than the milder {easier}: check them"
