"""Modelled values beside measured ones, and the errors, as tables and in words."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from cyclesim import units
from cyclesim.report.labels import SUSPECT, cell_texts, counted, in_units, name_and_unit
from cyclesim.studies import comparison as comparisons
from cyclesim.studies.comparison import (
    HELD_OUT,
    IN_SAMPLE,
    NOT_FITTED,
    Score,
    is_temperature,
    scores,
)
from cyclesim.studies.findings.agreement import Agreement
from cyclesim.studies.findings.result_summary import SummarisedResult
from cyclesim.studies.uncertainty import held_out_error

_MEANINGS = {
    IN_SAMPLE: "In-sample: parameters were fitted to these same measurements, so the error says "
    "how well the model fits, not how well it predicts.",
    HELD_OUT: "Held-out: these measurements took no part in the fit.",
    NOT_FITTED: "Not fitted: the scenario marks no parameter as fitted.",
}


def error_groups(study: SummarisedResult) -> list[tuple[str, pd.DataFrame]]:
    if study.comparison is None:
        return []
    return comparisons.error_groups(study.scenario, study.comparison)


def labelled_scores(study: SummarisedResult) -> list[tuple[str, Score]]:
    return [(label, score) for label, rows in error_groups(study) for score in scores(rows)]


def error_sentences(study: SummarisedResult, system: str) -> Iterator[str]:
    found = labelled_scores(study)
    for label, score in found:
        name = name_and_unit(score.quantity)[0]
        if not score.compared:
            yield f"The model has no {name} for its {counted(score.unsolved, 'measurement')}."
            continue
        size, bias = error_size(score, system), bias_text(score)
        count = counted(score.compared, "measurement")
        missing = f" The model has no value for {score.unsolved} more." if score.unsolved else ""
        yield f"Mean {name} error: {size} over {count}, {label}{bias}.{missing}"
    yield from filter(None, map(_MEANINGS.get, dict.fromkeys(label for label, _ in found)))
    if (error := held_out_error(study.scenario)) >= 0 and HELD_OUT not in dict(found):
        yield f"In cross-validation, the mean COP error was {100 * error:.1f} %, held-out."
    if study.comparison is not None and (unused := int((~study.comparison["used"]).sum())):
        yield f"Left out as suspect or not run: {counted(unused, 'measurement')}."


def error_size(score: Score, system: str) -> str:
    if is_temperature(score.quantity):
        return mean_error_text(score, system)
    return f"{score.mean_error_pct:.1f} %"


def bias_text(score: Score) -> str:
    return "" if is_temperature(score.quantity) else f" (bias {score.bias_pct:+z.1f} %)"


def mean_error_text(score: Any, system: str) -> str:
    column = score.quantity
    if units.column_unit(column)[1] == units.TEMPERATURE:
        column = "error_K"
    column, size = units.convert_column(column, score.mean_error, system)
    number = cell_texts(pd.Series([float(size)]), 3, shared=False)[0]
    return f"{number} {name_and_unit(column)[1]}".strip()


def ranking_title(agreement: Agreement) -> str:
    return (
        f"Measured beside modelled ranking, with changes in COP from {agreement.measured.reference}"
    )


def error_table(study: SummarisedResult, system: str) -> pd.DataFrame:
    rows = [
        {
            "quantity": name_and_unit(score.quantity)[0],
            "kind": label,
            "compared": score.compared,
            "unsolved": score.unsolved,
            "mean_absolute_error": mean_error_text(score, system) if score.compared else "",
            "mean_absolute_error_pct": score.mean_error_pct,
            "bias_pct": score.bias_pct,
        }
        for label, score in labelled_scores(study)
    ]
    return pd.DataFrame(rows)


def converted(comparison: pd.DataFrame, system: str) -> pd.DataFrame:
    """The rows of a comparison with each quantity named and valued in a system of units."""
    rows = comparison.astype({"quantity": object, "measured": float})
    for quantity, group in comparison.groupby("quantity"):
        for side in ("measured", "modelled"):
            shown = in_units(group[[side]].astype(float).set_axis([quantity], axis=1), system)
            rows.loc[group.index, side] = shown.iloc[:, 0]
        rows.loc[group.index, "quantity"] = shown.columns[0]
    return rows


def side_by_side(comparison: pd.DataFrame, system: str) -> pd.DataFrame:
    """A row for each test, with two columns for each quantity, already in the system's units.

    Measured values are text, so that a suspect one can carry its mark.
    """
    rows, labels = converted(comparison, system), ["refrigerant", "condition"]
    rows["repeat"] = rows.groupby([*labels, "quantity"]).cumcount()
    rows["test"] = rows.groupby([*labels, "repeat"], sort=False).ngroup()
    table = rows.drop_duplicates("test").set_index("test")[labels]
    for quantity, group in rows.set_index("test").groupby("quantity", sort=False):
        name, unit = name_and_unit(quantity)
        both = pd.concat([group["modelled"], group["measured"]]).rename(quantity)
        modelled, measured = np.split(np.array(cell_texts(both, 3), object), 2)
        marks = np.where(group["used"], "", SUSPECT).astype(object)
        suffix = f" ({unit})" if unit else ""
        table[f"{name} model{suffix}"] = pd.Series(modelled, group.index)
        table[f"{name} measured{suffix}"] = pd.Series(marks + measured, group.index)
    return table
