"""Rates every unit of a task, and gathers the result."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from cyclesim.cycles.layout import ReversibleLayout
from cyclesim.inputs.scenario import Scenario
from cyclesim.inputs.seasons.ahri.task import Task
from cyclesim.inputs.seasons.ahri.unit import CHILLER_KEYS, UNITARY, UNITARY_KEYS, Unit
from cyclesim.studies.seasons.ahri import chiller_runs, iplv, unitary, unitary_runs
from cyclesim.studies.seasons.ahri.bench import tested
from cyclesim.studies.seasons.result import Rating, SeasonalResult, tables_of

_ESTIMATE = "These ratings are estimates, not certification."


def rate(task: Task) -> SeasonalResult:
    is_unitary = task.standard == UNITARY
    method, runs = (unitary, unitary_runs) if is_unitary else (iplv, chiller_runs)
    units, notes = task.units, list(task.notes)
    if task.machine:
        units = list(tested(task.machine, partial(runs.units_on, task)))
        notes += [*task.machine.notes, *runs.notes_on(task)]
    ratings = []
    for unit in units:
        if not unit.tests:
            ratings.append(Rating(unit.labels, unit.status, "; ".join(unit.remarks)))
        elif is_unitary:
            ratings.append(unitary.rating_of(unit))
        else:
            ratings.append(iplv.rating_of(unit, task.standard))
    table, points, bins = tables_of(ratings, method.COLUMNS)
    if task.machine:
        _compare(table, task.machine, method.COMPARED)
    rated = [unit for unit in units if unit.tests]
    notes += [note for unit in rated for note in method.notes_on(unit)]
    notes += [*_idle_key_notes(task, rated), _ESTIMATE]
    return SeasonalResult(
        task.name, table, points, bins, tuple(dict.fromkeys(notes)), task.standard
    )


def _compare(table: pd.DataFrame, machine: Scenario, columns: Sequence[str]) -> None:
    """Adds the ratios to the baseline on the same basis, at the same sweep point."""
    for column in columns if machine.baseline is not None else ():
        values = table[column].to_numpy(float).reshape(-1, len(machine.refrigerants))
        relative = values / np.take(values, [machine.baseline or 0], axis=1)
        table[f"relative_{column.removesuffix('_W')}"] = relative.ravel()


def _idle_key_notes(task: Task, units: list[Unit]) -> Iterator[str]:
    is_unitary = task.standard == UNITARY
    of_machines = ("low_stage", "low_air_flow") if is_unitary else ("low_stage",)
    read = {"standard", "declared", *of_machines, *(UNITARY_KEYS if is_unitary else CHILLER_KEYS)}
    idle = [unitary.idle_keys(unit) for unit in units if is_unitary]
    for key in sorted(task.settings.model_fields_set):
        if key not in read:
            yield f"{key} has no effect: it is not a key of {task.standard}."
        elif key in of_machines and not task.machine:
            yield f"{key} has no effect: it is for a simulated machine."
        elif key == "reversible" and task.machine and task.machine.keys.layout is ReversibleLayout:
            continue  # it chose the tests
        elif idle and all(key in reasons for reasons in idle):
            yield f"{key} has no effect: {idle[0][key]}."
