"""A simulated air conditioner or heat pump through the tests of AHRI 210/240."""

from collections.abc import Iterator

import numpy as np

from cyclesim.arrays import Array
from cyclesim.cycles.network import Network
from cyclesim.cycles.plan import plan_of
from cyclesim.cycles.trial import PlannedNodes
from cyclesim.cycles.unknowns import speed_limits, speed_range
from cyclesim.inputs.cycle.ahri_names import INTERMEDIATE
from cyclesim.inputs.seasons.ahri.machine import PlannedTest, lead_compressor
from cyclesim.inputs.seasons.ahri.task import Task
from cyclesim.inputs.seasons.ahri.unit import SINGLE, VARIABLE, Reading, Unit, staging_of
from cyclesim.studies.bases import at_speed_ratio
from cyclesim.studies.batches import Outcome
from cyclesim.studies.seasons.ahri.bench import DETAILS, Bench, at_stage, with_flow_times
from cyclesim.studies.seasons.machines import stream_of, with_streams

# W for each kg/s: 441 W for 1000 cfm of standard air, which weighs 0.075 lb/ft3.
_DEFAULT_FAN = 441 / (1000 * 0.075 * 0.45359237 / 60)
_STAGES = {"low": 0.0, "int": INTERMEDIATE, "nom": 1.0, "full": 1.0}  # from the lowest to full


def notes_on(task: Task) -> Iterator[str]:
    assert task.machine
    keys, first = task.settings, task.tests[0]
    staging, networks = staging_of([test.name for test in task.tests]), _networks(task)
    indoors = [stream_of(network, _indoor(network)) for network in networks]
    yield f"The machine is built at test {first.name}, and that hardware runs every test."
    if changed := [test.name for test in task.tests if test.changes.keys]:
        yield f"What the scenario's conditions change holds in {', '.join(changed)}."
    if not all(air.is_driven for air in indoors):
        yield "With no indoor fan given, the standard's 441 W for each 1000 scfm is charged."
    if not all(stream_of(network, network.sole("evaporator")).is_humid for network in networks):
        yield (
            "The evaporator stays dry, with no latent heat and no frost. Give its air a humidity, "
            "or name the exchangers indoor and outdoor."
        )
    elif task.tests[-1].mode == "heating":
        yield "Test H2 includes a rough estimate of frost and defrost."
    compressor = lead_compressor(task.machine.cycles[0])
    if compressor.min_speed is not None and staging == VARIABLE:
        yield (
            "Low speed is the min_speed. Full speed is the compressor's speed in cooling and in "
            "H1 nom, and any max_speed in the other heating tests."
        )
    elif compressor.min_speed is not None:
        yield "With a low_stage the unit is two-stage, and its min_speed is not used."
    elif compressor.max_speed is not None:
        yield "With no min_speed, the compressor's max_speed is not used."
    if staging == SINGLE:
        return
    has_fixed_power = any(air.is_driven and not air.follows_flow for air in indoors)
    if keys.low_air_flow is None and all(air.follows_flow for air in indoors):
        yield "The indoor air flow falls half as far as the compressor's does (assumed)."
    elif keys.low_air_flow is None:
        yield (
            "The indoor air flow stays at every stage, unless a condition changes it. To let it "
            "fall, give the fan a rated_flow."
        )
    elif has_fixed_power:
        yield "The indoor fan's power stays as its flow falls. Give it a rated_flow."


def units_on(task: Task, bench: Bench) -> list[Unit]:
    count = len(task.tests)
    machines = np.repeat(bench.working, count)
    tests = np.tile(np.arange(count), len(bench.working))
    has_fan = np.zeros(len(machines), bool)
    indoor_of = np.full(len(machines), "", object)

    def control(network: Network, runs: Array) -> Network:
        indoor_of[runs] = name = _indoor(network)
        has_fan[runs] = stream_of(network, name).is_driven
        built_speed = bench.built("speed_rpm")[machines[runs]] / 60
        return _staged(task, network, [task.tests[test] for test in tests[runs]], built_speed)

    found: dict[int, dict[str, tuple[int, str, Reading | None]]] = {}
    if machines.size:
        outcome = bench.run(machines, tests, control)
        for run, (machine, test) in enumerate(zip(machines.tolist(), tests, strict=True)):
            planned = task.tests[test]
            reading = _reading(outcome, run, planned, indoor_of[run], has_fan[run])
            own = found.setdefault(machine, {})
            own[planned.name] = outcome.status[run], outcome.message[run], reading
    return [bench.unit(task, m, found.get(m, {})) for m in range(len(bench.built.status))]


def _staged(task: Task, network: Network, tests: list[PlannedTest], built_speed: Array) -> Network:
    """With the compressor and the indoor fan at each test's stage, unless the test sets them."""
    keys, view = task.settings, PlannedNodes(network, plan_of(network))
    stage = np.array([_STAGES[test.stage] for test in tests])
    is_own = np.array([test.changes.sets_stage for test in tests])
    speed = view.nodes[str(view.plan.roles.compressor)].part.speed
    rated = np.ones(len(tests)) if speed is None else built_speed / speed  # ratios to that speed
    if keys.low_stage is None and speed_limits(view, "min_speed"):
        lowest, highest = speed_range(view)
        is_boosted = np.array([test.mode == "heating" and test.stage != "nom" for test in tests])
        full = np.where(is_boosted, highest, rated) if speed_limits(view, "max_speed") else rated
        ratio = np.where(is_own, 1.0, lowest + stage * (full - lowest))
        network = at_speed_ratio(network, ratio)
        turndown = lowest / rated
        # The fan is at its full flow from the rated speed up.
        stage = np.where(stage < 1, np.clip((ratio - lowest) / (rated - lowest + 1e-12), 0, 1), 1)
    else:
        network = at_speed_ratio(network, np.where(is_own, 1.0, rated))
        turndown = keys.low_stage or np.minimum(1 / rated, 1.0)
        if keys.low_stage is not None:
            network = at_stage(network, np.where((stage < 1) & ~is_own, keys.low_stage, 1.0))

    name = _indoor(network)
    air = stream_of(network, name)
    least = keys.low_air_flow or ((1 + turndown) / 2 if air.follows_flow else 1.0)
    has_own_flow = np.array([test.changes.sets_flow(name) for test in tests])
    air = with_flow_times(air, np.where(has_own_flow, 1.0, least + stage * (1 - least)))
    return with_streams(network, {name: air})


def _reading(outcome: Outcome, run: int, test: PlannedTest, indoor: str, has_fan: bool) -> Reading:
    def figure(column: str) -> float:
        return float(outcome(column)[run])

    air_flow = figure(f"{indoor}.secondary_flow_kg_s")
    fan = 0.0 if has_fan else _DEFAULT_FAN * air_flow
    fan_heat = fan if test.mode == "heating" else -fan
    fans = figure("auxiliary_power_W") + fan
    clean = figure(f"net_{test.mode}_capacity_W") + fan_heat, figure("power_W") + fans
    details = {"auxiliary_power_W": fans, "air_flow_kg_s": air_flow}
    details |= {column: figure(column) for column in DETAILS}
    heat, cop = figure("frosted_heating_capacity_W"), figure("frosted_cop_heating")
    if test.name.startswith("H2") and heat > 0:
        return Reading(heat + fan, heat / cop + fan, fans, clean, details)
    return Reading(*clean, fans, None, details)


def _networks(task: Task) -> list[Network]:
    assert task.machine
    return [cycle.network() for cycle in task.machine.cycles]


def _indoor(network: Network) -> str:
    return network.sole("evaporator" if network.mode == "cooling" else "condenser")
