"""A simulated chiller at the four points of IPLV."""

from collections.abc import Iterator

import numpy as np

from cyclesim.arrays import Array
from cyclesim.components.findings import Code
from cyclesim.cycles.judge import OK
from cyclesim.cycles.network import Network
from cyclesim.cycles.plan import plan_of
from cyclesim.cycles.trial import PlannedNodes
from cyclesim.cycles.unknowns import speed_limits, speed_range
from cyclesim.inputs.cycle.ahri_names import CHILLER_LOADS
from cyclesim.inputs.seasons.ahri.machine import lead_compressor
from cyclesim.inputs.seasons.ahri.task import Task
from cyclesim.inputs.seasons.ahri.unit import Reading, Unit
from cyclesim.studies.bases import at_speed_ratio
from cyclesim.studies.batches import Outcome
from cyclesim.studies.seasons.ahri.bench import DETAILS, Bench, at_stage
from cyclesim.studies.seasons.machines import stream_of

Run = tuple[int, str, Reading]  # with its status and its message


def notes_on(task: Task) -> Iterator[str]:
    assert task.machine
    is_air_cooled = task.settings.cooled_by == "air"
    counted = "the condenser's fans, and no pumps" if is_air_cooled else "no pumps or cooling tower"
    yield (
        f"The {task.settings.cooled_by}-cooled chiller is built at full load, and keeps both "
        f"flows. Its power includes {counted}."
    )
    cycle = task.machine.points[0].cycles[0]
    network = cycle.network()
    for kind in ("evaporator", "condenser"):
        stream = stream_of(network, network.sole(kind))
        if stream.has_flow and stream.fluid != "air":
            yield f"The {kind} has the scenario's water flow, which may not be the standard's."
    has_drive = lead_compressor(cycle).min_speed is not None
    if task.settings.low_stage is not None and has_drive:
        yield "With a low_stage the chiller has two steps, and its min_speed is not used."
    elif task.settings.low_stage is None and not has_drive:
        yield "With no min_speed or low_stage, the chiller cycles at every part load."


def units_on(task: Task, bench: Bench) -> list[Unit]:
    shares, step = np.array(list(CHILLER_LOADS.values())), task.settings.low_stage
    machines = np.repeat(bench.working, len(shares))
    tests = np.tile(np.arange(len(shares)), len(bench.working))
    load = bench.built("cooling_capacity_W")[machines] * shares[tests]
    found: dict[int, Run] = {}
    condensers = np.full(len(machines), "", object)

    def solve(runs: Array, setting: str) -> Array:
        """Returns the runs that were too fast even at their lowest speed."""

        def control(network: Network, rows: Array) -> Network:
            condensers[runs[rows]] = network.sole("condenser")
            speed = bench.built("speed_rpm")[machines[runs[rows]]] / 60
            return _unloaded(network, setting, load[runs[rows]], speed, step)

        if not runs.size:
            return runs
        outcome = bench.run(machines[runs], tests[runs], control)
        for row, run in enumerate(runs):
            fans = (
                f"{condensers[run]}.auxiliary_power_W" if task.settings.cooled_by == "air" else ""
            )
            found[run] = outcome.status[row], outcome.message[row], _reading(outcome, row, fans)
        return runs[outcome.code == Code.BELOW_LOWEST_SPEED]

    solve(np.flatnonzero(tests == 0), "full")
    part_loads = np.flatnonzero(tests > 0)
    if step is None:
        solve(solve(part_loads, "load"), "lowest")
    else:
        solve(part_loads, "step")
        steps = {run: found[run][2] for run in part_loads.tolist()}
        short = {run: low for run, low in steps.items() if low.capacity < load[run]}
        solve(np.array(list(short), int), "full")
        for run, low in short.items():
            if (full := found[run])[0] == OK:
                found[run] = *full[:2], _between(low, full[2], load[run])
    by_machine: dict[int, dict[str, Run]] = {}
    for run, (machine, test) in enumerate(zip(machines.tolist(), tests, strict=True)):
        by_machine.setdefault(machine, {})[task.tests[test].name] = found[run]
    return [bench.unit(task, m, by_machine.get(m, {})) for m in range(len(bench.built.status))]


def _unloaded(
    network: Network, setting: str, load: Array, built_speed: Array, step: float | None
) -> Network:
    """At "full" load, at its "step", at its "lowest" speed, or as near its "load" as it can run."""
    view = PlannedNodes(network, plan_of(network))
    if setting == "load" and speed_limits(view, "min_speed"):
        return network.replace(capacity=load, varies_speed=True)
    if setting == "lowest":
        return at_speed_ratio(network, speed_range(view)[0])
    if (speed := view.nodes[str(view.plan.roles.compressor)].part.speed) is not None:
        network = at_speed_ratio(network, built_speed / speed)
    return at_stage(network, step) if setting == "step" else network


def _reading(outcome: Outcome, row: int, fan_column: str) -> Reading:
    fans = float(np.nan_to_num(outcome(fan_column)[row]))
    details = {"auxiliary_power_W": fans} | {column: outcome(column)[row] for column in DETAILS}
    capacity, power = outcome("cooling_capacity_W")[row], outcome("power_W")[row] + fans
    return Reading(capacity, power, fans, None, details)


def _between(low: Reading, full: Reading, load: float) -> Reading:
    """Between two steps the COP is linear in the capacity."""
    share = (load - low.capacity) / (full.capacity - low.capacity)

    def mean(at_low: float, at_full: float) -> float:
        return at_low + share * (at_full - at_low)

    cop = mean(low.capacity / low.power, full.capacity / full.power)
    details = {name: mean(value, full.details[name]) for name, value in low.details.items()}
    return Reading(load, load / cop, mean(low.fans, full.fans), None, details)
