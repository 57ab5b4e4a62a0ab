"""Carries uncertain inputs and fitted parameters, by seeded sampling, through to the COP.

Prediction intervals add the model's own error to that, where a calibration has measured it.
"""

import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd

from cyclesim.arrays import Array
from cyclesim.files.schema import Quantity
from cyclesim.inputs.cycle.keys import CycleKeys
from cyclesim.inputs.scenario import Scenario
from cyclesim.inputs.sections.calibration import CalibrationEntry, UncertaintyEntry, cycle_number
from cyclesim.studies.batches import Cases
from cyclesim.studies.cases import CaseTable
from cyclesim.studies.model_error import LEVEL, Scatter, point_errors
from cyclesim.studies.parallel import in_order

COLUMNS = {
    "mode": "Whether the COP is that of heating or of cooling.",
    "cop": "With every input at its own value.",
    "cop_low": (
        "The lower end of its 95 % interval from the samples. It leaves out the error of the "
        "model itself, which is often the larger part."
    ),
    "cop_high": "The upper end of that interval.",
    "relative_cop": "The COP over the baseline's.",
    "relative_cop_low": "The lower end of its 95 % interval from the samples.",
    "relative_cop_high": "The upper end of that interval.",
    "probability_better": (
        "That the refrigerant beats the baseline, counting the model's error. If none was "
        "measured, it is the share of samples, and too sure."
    ),
    "samples_ok_pct": "The samples that could be solved. The others are left out.",
    "held_out_cop_error_pct": "The mean held-out error of the calibration, if it measured one.",
    "prediction_low": (
        "The lower end of where a measured COP should fall, at 95 %: the samples and the model's "
        "error together."
    ),
    "prediction_high": "The upper end of that interval.",
    "relative_prediction_low": "The lower end of the same for the COP over the baseline's.",
    "relative_prediction_high": "The upper end of that interval.",
    "prediction_basis": (
        "The held-out errors behind these, such as `13 held-out refrigerants`; or why they are "
        "empty."
    ),
}

_CHUNK_ROWS = 5000
_MOST_DRAWS = 200  # rounds of drawing, to find enough parameter sets within their bounds


def propagate(scenario: Scenario, jobs: int = 1) -> pd.DataFrame:
    """A row for each refrigerant, condition and basis, at the cycle as written, without a sweep.

    In each sample all refrigerants share the same errors, so that they are compared on one machine.
    """
    scenario = scenario.without_sweep()
    entry = scenario.settings.uncertainty or UncertaintyEntry()
    cases, conditions = CaseTable(scenario), np.arange(len(scenario.conditions))
    every = np.arange(entry.samples + 1)  # the first is the cycle as written
    chunk_count = min(-(-len(every) * len(scenario.points) // _CHUNK_ROWS), len(every))
    cops = in_order(sample_solver(cases, entry), np.array_split(every, chunk_count), jobs)
    by_basis = np.concatenate(list(cops), axis=1)
    baseline = cases.baseline_rows(cases.block(conditions))
    pairs = zip(scenario.bases or [""], by_basis, strict=True)
    return pd.concat([_table(scenario, *pair, baseline) for pair in pairs], ignore_index=True)


def sampled_case_count(scenario: Scenario) -> int:
    """The cases that the scenario's `uncertainty` section adds to a run."""
    entry = scenario.settings.uncertainty
    return entry.samples * len(scenario.points) * max(len(scenario.bases), 1) if entry else 0


def sample_solver(cases: CaseTable, entry: UncertaintyEntry) -> Callable[[Array], Array]:
    """A function from the indices of some samples to their COPs, as (bases, samples, points)."""
    scenario = cases.scenario
    conditions = np.arange(len(scenario.conditions))
    numbers = _draw(scenario, entry)
    heats = np.array([point.cycles[0].mode == "heating" for point in scenario.points])
    near = cases.solver.solve(Cases(np.arange(len(heats)))).start

    def cops(samples: Array) -> Array:
        block = cases.block(np.tile(conditions, len(samples)))
        drawn = {key: values[samples].ravel() for key, values in numbers.items()}
        point = block.cases.point
        outcomes = cases.outcomes(block._replace(cases=Cases(point, drawn)), near[point])
        useful = [np.where(heats[point], o("cop_heating"), o("cop_cooling")) for o in outcomes]
        return np.reshape(useful, (len(useful), len(samples), -1))

    return cops


def held_out_error(scenario: Scenario) -> float:
    """The mean error of predicted COPs that a calibration recorded, as a share; or NaN."""
    fitted = scenario.settings.calibration and scenario.settings.calibration.fitted
    return np.nan if not fitted or fitted.held_out_cop_error is None else fitted.held_out_cop_error


def _draw(scenario: Scenario, entry: UncertaintyEntry) -> dict[str, Array]:
    """For each uncertain key, its values as (1 + samples, points)."""
    random, keys = np.random.default_rng(entry.seed), scenario.keys
    written = [dict(point.cycles[0].numbers()) for point in scenario.points]

    def nominal(key: str) -> Array:
        return np.array([numbers.get(key, np.nan) for numbers in written])

    shifts: dict[str, Array] = {}
    if (calibration := scenario.settings.calibration) and calibration.fitted:
        centre = np.array([np.nanmean(nominal(key)) for key in calibration.parameters])
        drawn = _parameter_sets(calibration, keys, centre, entry.samples, random) - centre
        for parameter, column in zip(calibration.bounded(keys), drawn.T, strict=True):
            shifts |= dict.fromkeys(parameter.keys, column[:, None])
    for key, spread in entry.spreads(keys).items():
        shift = random.standard_normal((entry.samples, 1)) * spread.around(nominal(key))
        shifts[key] = shifts.get(key, 0.0) + shift
    return {
        key: np.vstack([nominal(key), _allowed(nominal(key) + shift, cycle_number(key, keys))])
        for key, shift in shifts.items()
    }


def _parameter_sets(
    calibration: CalibrationEntry,
    keys: CycleKeys,
    centre: Array,
    count: int,
    random: np.random.Generator,
) -> Array:
    """Normal, but within the bounds. Clipping would break the correlations, so it comes last."""
    lower, upper = np.array([(p.lower, p.upper) for p in calibration.bounded(keys)]).T
    span = upper - lower
    variances, axes = np.linalg.eigh(calibration.covariance(keys) / np.outer(span, span))
    root = (axes * np.sqrt(np.maximum(variances, 0))) @ axes.T
    kept = np.empty((0, len(centre)))
    for _ in range(_MOST_DRAWS):
        drawn = centre + span * (random.standard_normal((max(count, 2000), len(centre))) @ root)
        kept = np.vstack([kept, drawn[((drawn >= lower) & (drawn <= upper)).all(axis=1)]])
        if len(kept) >= count:
            break
    return np.vstack([kept, np.clip(drawn, lower, upper)])[:count]


def _allowed(values: Array, quantity: Quantity) -> Array:
    """Held at a limit that is itself allowed, such as no superheat; else NaN, and not solved."""
    if quantity.ge is not None or quantity.le is not None:
        values = np.clip(values, quantity.ge, quantity.le)
    too_low = quantity.gt is not None and values <= quantity.gt
    return np.where(too_low | (quantity.lt is not None and values >= quantity.lt), np.nan, values)


def _table(scenario: Scenario, basis: str, cops: Array, baseline: Array) -> pd.DataFrame:
    points = scenario.points
    table = {
        "refrigerant": [scenario.refrigerants[point.refrigerant].name for point in points],
        "condition": [scenario.conditions[point.condition] for point in points],
        **({"basis": basis} if basis else {}),
        "mode": [point.cycles[0].mode for point in points],
    } | _interval("cop", cops)
    errors = point_errors(scenario)
    predictions = _prediction("prediction", cops, [error.cop for error in errors])
    if scenario.baseline is not None:
        ratios = cops / np.where(baseline < 0, np.nan, cops[:, baseline])
        is_baseline = baseline == np.arange(len(points))
        better = [
            np.nan if same else _chance_of_a_lead(samples, error.least_ratio)
            for samples, error, same in zip(ratios[1:].T, errors, is_baseline, strict=True)
        ]
        table |= _interval("relative_cop", ratios) | {"probability_better": np.array(better)}
        others = np.where(is_baseline, np.nan, ratios)
        predictions |= _prediction("relative_prediction", others, [error.ratio for error in errors])
    table["samples_ok_pct"] = 100 * np.isfinite(cops[1:]).mean(axis=0)
    return pd.DataFrame(
        table
        | {"held_out_cop_error_pct": 100 * held_out_error(scenario)}
        | predictions
        | {"prediction_basis": [error.basis for error in errors]}
    )


def _chance_of_a_lead(ratios: Array, error: Scatter) -> float:
    ratios = ratios[np.isfinite(ratios)]
    if not len(ratios):
        return np.nan
    return float(np.mean(error.chance_below(np.log(ratios)) if error.freedom else ratios > 1))


def _prediction(name: str, values: Array, errors: list[Scatter]) -> dict[str, Array]:
    """On each side, the samples' reach and the model's error add in quadrature, as logarithms."""
    centre, low, high = _interval(name, values).values()
    model = np.array([error.half_width for error in errors])
    below, above = (np.hypot(np.log(end / centre), model) for end in (low, high))
    return {f"{name}_low": centre * np.exp(-below), f"{name}_high": centre * np.exp(above)}


def _interval(name: str, values: Array) -> dict[str, Array]:
    with warnings.catch_warnings(action="ignore"):  # a case may have no sample at all
        low, high = np.nanquantile(values[1:], [(1 - LEVEL) / 2, (1 + LEVEL) / 2], axis=0)
    return {name: values[0], f"{name}_low": low, f"{name}_high": high}
