"""`cyclesim.calibrate`: fit a cycle to measurements, and say how far to trust it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cyclesim import units
from cyclesim.arrays import Array
from cyclesim.errors import InputError
from cyclesim.files import notebook
from cyclesim.inputs.faults import Faults
from cyclesim.inputs.scenario import Scenario, Source, load_scenario
from cyclesim.inputs.sections.calibration import Parameter, scatter_of
from cyclesim.lazy import lazy
from cyclesim.studies.calibration.calibrated_file import (
    Changes,
    calibrated_files,
    edited,
    value_changes,
    write_calibration,
)
from cyclesim.studies.calibration.confidence import (
    Confidence,
    confidence_of,
    correlation_of,
    doubts,
)
from cyclesim.studies.calibration.cross_validation import fit_folds, groups_of
from cyclesim.studies.calibration.fitting import Fit, Objective
from cyclesim.studies.calibration.held_out import error_record, missing_intervals, with_intervals
from cyclesim.studies.comparison import (
    HELD_OUT,
    compare_with_measured,
    comparison_table,
    error_groups,
    rows_to_fit_on,
    scores,
)
from cyclesim.studies.parallel import job_count
from cyclesim.studies.run import Result, run
from cyclesim.studies.uncertainty import propagate

GROUPINGS = ("refrigerant", "condition")


@dataclass(frozen=True, eq=False)
class Calibration:
    """What `calibrate` returns.

    parameters: a row for each, with its fitted value and 95 % interval in the unit of its bounds.
    comparison: the measurements beside the calibrated model, as in comparison.csv.
    cross_validation: the same, but each modelled by a fit that never saw its group, and with
        a 95 % prediction interval from the other groups' errors; or None.
    errors: the mean errors of each quantity, in-sample and held-out apart.
    warnings: of parameters on a bound, or that the data cannot determine or separate.
    """

    parameters: pd.DataFrame
    comparison: pd.DataFrame
    cross_validation: pd.DataFrame | None
    errors: pd.DataFrame
    warnings: tuple[str, ...]
    _scenario: Scenario  # calibrated
    _files: dict[str, bytes]
    _jobs: int
    _grouping: str | None  # of the cross-validation
    _changes: Changes  # to the scenario as it was given

    @lazy
    def result(self) -> Result:
        """The run of the calibrated scenario."""
        return run(self._scenario, jobs=self._jobs)

    @lazy
    def uncertainty(self) -> pd.DataFrame:
        """Intervals on the COP, as in uncertainty.csv. `prediction_*` add the model's error."""
        return propagate(self._scenario, self._jobs)

    def save(self, folder: str | Path) -> None:
        """Write calibrated.yaml, with the files that it reads."""
        write_calibration(Path(folder), self._files)

    def __repr__(self) -> str:
        return f"<Calibration of {self._scenario.name!r}: {len(self.parameters)} parameters>"

    def _repr_html_(self) -> str:
        tables = {"parameters": self.parameters, "errors": self.errors}
        parts = (notebook.excerpt(table, table.columns, name) for name, table in tables.items())
        return notebook.shown(f"Calibration of {self._scenario.name}", *parts, notes=self.warnings)


def calibrate(
    scenario: Source | Scenario,
    cross_validate: str | None = None,
    *,
    jobs: int | None = None,
    progress: Callable[[int], object] | None = None,
) -> Calibration:
    """Fit the parameters under a scenario's `calibration` to its measurements. No file is written.

    cross_validate: "refrigerant" or "condition", to predict each from a fit to the others.
    progress: is told how many sets of parameters have been tried. It may be called from a thread.
    """
    if cross_validate not in (None, *GROUPINGS):
        raise InputError(
            f"cross-validation is by {' or '.join(GROUPINGS)}, not {cross_validate!r}."
        )
    scenario, jobs = load_scenario(scenario), job_count(jobs)
    objective = objective_of(scenario)
    objective.progress = progress
    rows, parameters = objective.rows, objective.parameters
    groups = groups_of(objective, cross_validate) if cross_validate else None

    fit = objective.fit(rows, objective.start())
    if np.isnan(fit.residuals).all():
        cause = "no measured case has a solution at the cycle's values. Run it to see why."
        raise scenario.document.error(("calibration",), cause)
    tests = objective.targets.point[rows]
    confidence = confidence_of(fit.residuals, fit.jacobian, tests, objective.loss)
    changes = value_changes(scenario, _as_written(parameters, objective.values(fit.u)))
    calibrated = edited(scenario, changes)
    comparison = compare_with_measured(calibrated)

    tables = error_groups(calibrated, comparison)
    warnings = [*_troubles(fit), *doubts([p.keys[0] for p in parameters], fit.u, confidence)]
    held_out = None
    if cross_validate and groups is not None:
        folds = fit_folds(objective, fit, groups, jobs)
        held_out = comparison_table(scenario, folds.modelled)
        held_out = with_intervals(held_out, cross_validate, folds.without)
        warnings += [f"Without {n}: {text}" for n, f in folds.fits.items() for text in _troubles(f)]
        warnings += missing_intervals(held_out, cross_validate)
        tables = [*(table for table in tables if table[0] != HELD_OUT), (HELD_OUT, held_out)]
        model_error = error_record(scenario, held_out, cross_validate, folds.without)
    else:
        unseen = comparison["modelled"].mask(rows_to_fit_on(scenario))
        model_error = error_record(scenario, comparison.assign(modelled=unseen), None, {})
    errors = pd.DataFrame(
        {"errors": label} | score._asdict() for label, table in tables for score in scores(table)
    )

    changes["calibration", "fitted"] = _record(objective, confidence, errors) | model_error
    return Calibration(
        _parameter_table(objective, fit.u, confidence),
        *(comparison, held_out, errors, tuple(warnings)),
        *(edited(scenario, changes), calibrated_files(scenario, changes), jobs, cross_validate),
        changes,
    )


def objective_of(scenario: Scenario) -> Objective:
    """What a scenario asks to fit. Raises InputError for anything that would stop the fit."""
    entry, error = scenario.settings.calibration, scenario.document.error
    if entry is None:
        example = "'calibration: {parameters: {condenser.UA: [200 W/K, 2000 W/K]}}'"
        raise error(("calibration",), f"this is missing. Say what to fit, as in {example}.")
    if not scenario.measured:
        raise error(("measurements",), "there is nothing to fit to. Name a file of measurements.")
    faults, measured = Faults(scenario.document), {row.quantity for row in scenario.measured}
    for name in (
        name for name in entry.match if scatter_of(scenario.keys, name)[0] not in measured
    ):
        with faults.at("calibration", "match", name):
            raise InputError(
                "this is not among the measurements. If the table has it under another name, "
                f"add 'mapping: {{{name}: ITS HEADING}}' to them."
            )
    faults.raise_all()
    objective = Objective(scenario.without_sweep(), entry)
    if (count := objective.rows.sum()) < len(objective.parameters):
        cause = f"{count} measured values cannot fix {len(objective.parameters)} parameters."
        raise error(("calibration",), f"{cause} Fit fewer, or on more rows.")

    # A value written into the cycle has to reach every case, as it does during the fit.
    values = objective.values(np.full(len(objective.parameters), np.pi / 7))
    probe = _as_written(objective.parameters, values)
    for point in edited(objective.scenario, value_changes(scenario, probe)).points:
        numbers = dict(point.cycles[0].numbers())
        for parameter, value in zip(objective.parameters, values, strict=True):
            if not np.allclose([numbers.get(key, value) for key in parameter.keys], value, 1e-5, 0):
                cause = (
                    "a condition, refrigerant or measured row sets this. Set it only in the cycle."
                )
                raise error(("calibration", "parameters", parameter.keys[0]), cause)
    return objective


def _troubles(fit: Fit) -> list[str]:
    troubles = [] if fit.converged else ["The fit stopped before it had converged."]
    if unsolved := np.isnan(fit.residuals).sum():
        troubles.append(f"The fitted cycle has no solution for {unsolved} of the measured values.")
    return troubles


def _typed(value: float, dimension: units.Dimension, unit: str, digits: int) -> Any:
    number = float(f"{units.from_si(value, unit, dimension):.{digits}g}")
    return f"{number:.{digits}g} {unit}" if unit else number


def _as_written(parameters: list[Parameter], values: Array) -> dict[str, Any]:
    return {
        key: _typed(value, parameter.quantity.dimension, parameter.unit, 7)
        for parameter, value in zip(parameters, values, strict=True)
        for key in parameter.keys
    }


def _record(objective: Objective, confidence: Confidence, errors: pd.DataFrame) -> dict[str, Any]:
    """The `fitted` section, from which a later run can sample the parameters."""
    covariance = confidence.within_bounds
    deviations = np.sqrt(abs(np.diag(covariance))) * (objective.upper - objective.lower)
    record: dict[str, Any] = {
        "standard_deviations": [
            _typed(size, units.difference_of(parameter.quantity.dimension), parameter.unit, 5)
            for parameter, size in zip(objective.parameters, deviations, strict=True)
        ],
        "correlations": np.round(correlation_of(covariance), 6).tolist(),
    }
    cop = errors[(errors["errors"] == HELD_OUT) & errors["quantity"].str.startswith("cop")]
    if cop["mean_error_pct"].notna().any():
        record["held_out_cop_error"] = f"{cop['mean_error_pct'].mean():.2f} %"
    return record


def _parameter_table(objective: Objective, u: Array, confidence: Confidence) -> pd.DataFrame:
    spots = [u, u - confidence.half_width, u + confidence.half_width, 0 * u, 0 * u + 1]
    rows = []
    for parameter, values in zip(
        objective.parameters, objective.values(np.clip(spots, 0, 1)).T, strict=True
    ):
        shown = units.from_si(values, parameter.unit, parameter.quantity.dimension)
        rows.append((" = ".join(parameter.keys), *shown, parameter.unit))
    return pd.DataFrame(rows, columns=["parameter", "fitted", "low", "high", "min", "max", "unit"])
