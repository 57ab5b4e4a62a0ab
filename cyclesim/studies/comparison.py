"""Modelled values beside measured ones, and how far apart they are."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from cyclesim import units
from cyclesim.arrays import Array
from cyclesim.inputs.scenario import Scenario
from cyclesim.inputs.sections.refrigerants import find_refrigerant
from cyclesim.studies.batches import Cases, Solver

IN_SAMPLE, HELD_OUT, NOT_FITTED = "in-sample", "held-out", "not fitted"
COPS = ("cop_heating", "cop_cooling")


class Score(NamedTuple):
    quantity: str  # a result column, or "cop" for heating and cooling together
    compared: int
    unsolved: int  # measurements in use for which the model has no value
    mean_error: float  # absolute, in the quantity's unit
    mean_error_pct: float  # absolute
    bias_pct: float


def is_temperature(quantity: str) -> bool:
    """Its errors are then given in kelvin, not in per cent."""
    return units.column_unit(quantity)[1] in (units.TEMPERATURE, units.TEMPERATURE_DIFFERENCE)


class Targets(NamedTuple):
    """Where each of a scenario's measurements is found in the figures of its points."""

    point: Array  # -1 if the scenario does not run it
    column: Array

    @classmethod
    def of(cls, scenario: Scenario) -> "Targets":
        points = {
            (scenario.refrigerants[point.refrigerant].name, scenario.conditions[point.condition]): i
            for i, point in enumerate(scenario.points)
        }
        point = [points.get((row.refrigerant, row.condition), -1) for row in scenario.measured]
        column = [scenario.columns.index(row.quantity) for row in scenario.measured]
        return cls(np.array(point, int), np.array(column, int))


def runs_as_written(scenario: Scenario) -> bool:
    return not (scenario.sweep.axes or scenario.bases)


def compare_with_measured(scenario: Scenario, table: pd.DataFrame | None = None) -> pd.DataFrame:
    """At the cycle as it is written, without any sweep or basis. Its `table` may save solving."""
    if table is not None and runs_as_written(scenario):
        figures = table[list(scenario.columns)].to_numpy().T
    else:
        scenario = scenario.without_sweep()
        figures = Solver(scenario).solve(Cases(np.arange(len(scenario.points)))).figures
    point, column = Targets.of(scenario)
    return comparison_table(scenario, np.where(point < 0, np.nan, figures[column, point]))


def comparison_table(scenario: Scenario, modelled: Array) -> pd.DataFrame:
    """The error of a temperature is a percentage of the absolute temperature."""
    table = pd.DataFrame(
        scenario.measured, columns=["refrigerant", "condition", "quantity", "measured", "used"]
    )
    used = table.pop("used").astype(bool) & (Targets.of(scenario).point >= 0)
    reference = absolute_size(table["quantity"], table["measured"].to_numpy(float))
    error = 100 * (modelled - table["measured"]) / np.where(reference > 0, reference, np.nan)
    return table.assign(modelled=modelled, error_pct=error, used=used)


def absolute_size(quantities: pd.Series, values: Array) -> Array:
    is_celsius = [units.column_unit(name)[1] == units.TEMPERATURE for name in quantities]
    return abs(np.where(is_celsius, values + 273.15, values))


def rows_to_fit_on(scenario: Scenario) -> Array:
    """Which of the measurements the scenario's calibration may see."""
    if not (calibration := scenario.settings.calibration):
        return np.ones(len(scenario.measured), bool)
    chosen = [find_refrigerant(n, scenario.refrigerants) for n in calibration.fit_on.refrigerant]
    fluids = {r.name for index, r in enumerate(scenario.refrigerants) if index in chosen}
    conditions = set(calibration.fit_on.condition)
    of_fluid = np.array([not fluids or row.refrigerant in fluids for row in scenario.measured])
    return of_fluid & [not conditions or row.condition in conditions for row in scenario.measured]


def error_groups(scenario: Scenario, comparison: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    """A comparison's rows, by whether the cycle was fitted to them. These must not be mixed."""
    if not scenario.settings.provenance.fitted:
        return [(NOT_FITTED, comparison)]
    seen = rows_to_fit_on(scenario)
    groups = [(IN_SAMPLE, comparison[seen]), (HELD_OUT, comparison[~seen])]
    return [(label, rows) for label, rows in groups if len(rows)]


def pooled_quantities(table: pd.DataFrame) -> pd.Series:
    """Heating and cooling COPs count as one quantity where both are measured."""
    names = table["quantity"]
    return names.mask(names.isin(COPS), "cop") if set(COPS) <= set(names) else names


def scores(comparison: pd.DataFrame) -> Iterator[Score]:
    """Of the rows in use, for each quantity."""
    rows = comparison[comparison["used"]]
    for name, group in rows.groupby(pooled_quantities(rows), sort=False):
        error, percent = group["modelled"] - group["measured"], group["error_pct"]
        counts = int(error.notna().sum()), int(error.isna().sum())
        yield Score(str(name), *counts, error.abs().mean(), percent.abs().mean(), percent.mean())
