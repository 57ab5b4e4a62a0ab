"""A simulated machine through its seasons: what a test lab would find at each point.

The machine is built once, at its rating point. Its compressor, exchangers and flows then stay as
they came to be there, whatever the weather. A reversible one is built in heating.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from cyclesim.arrays import Array
from cyclesim.components.streams.secondary import FLOW_KEYS
from cyclesim.cycles.judge import OK, STATUSES
from cyclesim.cycles.network import Network
from cyclesim.inputs.seasons.season import Season
from cyclesim.studies.bases import Baseline
from cyclesim.studies.batches import Cases, Outcome, Solver
from cyclesim.studies.cases import CaseTable
from cyclesim.studies.seasons import en14825, en14825_cooling
from cyclesim.studies.seasons.bin_runs import BinRuns, Found, Weather, as_built
from cyclesim.studies.seasons.machines import case_table, labels_of, stream_of, with_streams

_MACHINES_AT_ONCE = 200
# The ends of their columns:
_HARDWARE = ("UA_W_K", "size_factor", "compressor_scale", "circuits", "charge_kg")


class Tested(NamedTuple):
    """One machine in one mode and application."""

    status: str  # at the rating point
    message: str  # why it does not run there
    charge: float  # kg
    weather: Weather
    load: Array  # W, in each of the weather's bins
    bins: Found  # likewise


class SimulatedMachine(NamedTuple):
    labels: dict[str, Any]  # refrigerant, basis and swept keys
    heating: dict[str, Tested]  # by application
    cooling: Tested | None


class _Built(NamedTuple):
    """Some machines on one basis, at one rating point."""

    solver: Solver
    cases: Cases
    basis: str
    point: str
    outcome: Outcome


def machines_of(season: Season) -> Iterator[SimulatedMachine]:
    """One for each sweep point, basis and refrigerant, in that order."""
    tables = {application: case_table(own) for application, own in season.heaters.items()}
    cooler = case_table(season.cooler) if season.cooler else None
    first = next(iter(tables.values()), cooler)
    assert first
    for chunk in first.chunks(_MACHINES_AT_ONCE):
        settings, machines = np.array(chunk), list[SimulatedMachine]()
        block = first.block(settings)
        heaters = {application: _built(table, settings) for application, table in tables.items()}
        coolers = _built(cooler, settings) if cooler else []
        for index, basis in enumerate(first.scenario.bases or [""]):
            built = {application: each[index] for application, each in heaters.items()}
            heating = {name: _heating(season, name, own) for name, own in built.items()}
            hardware = next(iter(built.values()), None)
            cooling = _cooling(season, coolers[index], hardware) if coolers else None
            for row, labels in enumerate(labels_of(first.scenario, block, basis)):
                own = {application: tested[row] for application, tested in heating.items()}
                machines.append(SimulatedMachine(labels, own, cooling[row] if cooling else None))
        yield from (machines[index] for index in first.row_order(block))


def _built(table: CaseTable, settings: Array) -> list[_Built]:
    block, scenario = table.block(settings), table.scenario
    pairs = zip(scenario.bases or [""], table.outcomes(block), strict=True)
    return [_Built(table.solver, block.cases, b, scenario.conditions[0], o) for b, o in pairs]


def _heating(season: Season, application: str, built: _Built) -> list[Tested]:
    """In every bin up to the warmest test point, of each climate in turn."""
    parts = []
    for climate in season.design_loads:
        coldest = en14825.CLIMATES[climate].design_temperature
        outdoor = coldest + np.arange(round(en14825.WARMEST_POINT - coldest) + 1)
        steering = outdoor if season.settings.outlet == "variable" else outdoor * 0 + coldest
        outlet = en14825.flow_temperature(climate, application, steering)
        load = season.design_load(climate, application) * en14825.part_load_ratio(climate, outdoor)
        parts.append((np.full(len(outdoor), climate), outdoor, outlet, load))
    climates, outdoor, outlet, load = map(np.concatenate, zip(*parts, strict=True))
    weather = Weather(climates, outdoor, outdoor if season.source == "air" else None, outlet)
    runs = _runs(season, built, "heating", _held(built, built), weather)
    return _tested(built, runs, np.tile(load, (len(built.cases), 1)))


def _cooling(season: Season, built: _Built, hardware: _Built | None) -> list[Tested]:
    """At the four test points. The design load is by default the capacity at the warmest."""
    if hardware:
        built = _reversed(built, hardware)
    rated = _held(built, hardware or built)
    settings, outdoor = season.settings, en14825_cooling.TEST_TEMPERATURES
    outlet = np.full(len(outdoor), en14825_cooling.FIXED_OUTLETS[settings.cooling_application])
    if settings.cooling_application == "fan-coil" and settings.outlet == "variable":
        outlet = en14825_cooling.VARIABLE_OUTLET
    inlet = en14825_cooling.CONDENSER_INLETS[season.source]
    weather = Weather(np.full(len(outdoor), "average"), outdoor, inlet, outlet)
    runs = _runs(season, built, "cooling", rated, weather)
    design_load = np.full((len(built.cases), 1), season.cooling_load or np.nan)
    if season.cooling_load is None:
        warmest = Weather(weather.climate[-1:], outdoor[-1:], inlet[-1:], outlet[-1:])
        full = runs._replace(weather=warmest).at_given_speed()
        design_load = full["capacity_W"]
        lost = runs.is_built & ~(design_load[:, 0] > 0)
        reasons = [
            text or "the fan's heat exceeds the cooling" for text in full["message"][lost, 0]
        ]
        built.outcome.rule_out(lost, np.array(reasons, object))
        runs = runs._replace(is_built=built.outcome.status == OK)
    return _tested(built, runs, design_load * en14825_cooling.part_load_ratio(outdoor))


def _held(own: _Built, hardware: _Built) -> Baseline:
    """The results to hold all season: the sizes of one rating point, and the rest of another."""
    return lambda name: (hardware if name.endswith(_HARDWARE) else own).outcome(name)


def _reversed(own: _Built, hardware: _Built) -> _Built:
    """The cooling rating point, solved again with the hardware of the heating one."""

    def adapt(written: Network, rows: Array) -> Network:
        streams = {}
        for name in map(written.sole, ("evaporator", "condenser")):
            stream = streams[name] = stream_of(written, name)
            # A fan moves the same air in both modes, but a test lab sets the water's flow anew.
            if stream.fluid == "air" and not stream.given(*FLOW_KEYS):
                flow = hardware.outcome(f"{name}.secondary_flow_kg_s")[rows]
                streams[name] = stream.holding(flow=flow)
        rated = _held(own, hardware)
        built = as_built(written, own.basis, lambda c: rated(c)[rows], own.solver.scenario)
        return with_streams(built, streams)

    outcome = own.solver.solve(own.cases, adapt)
    lost = hardware.outcome.status != OK
    outcome.rule_out(lost, f"the machine has no size, as it does not run at {hardware.point}")
    return own._replace(outcome=outcome)


def _runs(season: Season, built: _Built, mode: str, rated: Baseline, weather: Weather) -> BinRuns:
    is_built = built.outcome.status == OK
    return BinRuns(season, built.solver, built.cases, mode, built.basis, rated, is_built, weather)


def _tested(built: _Built, runs: BinRuns, loads: Array) -> list[Tested]:
    outcome, found = built.outcome, runs.under_load(loads)
    return [
        Tested(
            STATUSES[outcome.status[row]],
            f"at {built.point}, {outcome.message[row]}",
            float(outcome("charge_kg")[row]),
            runs.weather,
            load,
            {name: values[row] for name, values in found.items()},
        )
        for row, load in enumerate(loads)
    ]
