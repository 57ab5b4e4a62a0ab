"""How well a calibrated model predicts, and what its intervals hold, in words."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from cyclesim.inputs.scenario import Scenario
from cyclesim.report.content.measured import mean_error_text
from cyclesim.report.labels import counted, listed, name_and_unit
from cyclesim.studies.calibration.calibrate import Calibration
from cyclesim.studies.comparison import (
    HELD_OUT,
    IN_SAMPLE,
    Score,
    is_temperature,
    pooled_quantities,
    rows_to_fit_on,
)
from cyclesim.studies.model_error import NOT_MEASURED, NOT_RECORDED, ONLY_CONDITIONS
from cyclesim.studies.uncertainty import held_out_error

CROSS_VALIDATE = "--cross-validate refrigerant or condition"
_REMEDIES = {
    NOT_MEASURED: f" Calibrate with {CROSS_VALIDATE}, on COPs or on capacity and power.",
    NOT_RECORDED: " Calibrate again.",
    ONLY_CONDITIONS: " Hold out refrigerants to get one.",
}
_FEW_GROUPS = 5  # with fewer, Student's t is over 1.4 times the normal's 1.96


def answer(calibration: Calibration, system: str) -> Iterator[str]:
    """Of the COP if it was measured, else of the first quantity."""
    scores = _scores(calibration)
    quantity = next(iter(scores))
    name, seen, unseen = (
        name_and_unit(quantity)[0],
        *map(scores[quantity].get, (IN_SAMPLE, HELD_OUT)),
    )
    if not any(HELD_OUT in kinds for kinds in scores.values()):
        yield (
            "How well the model predicts has not been tested. In-sample, its "
            f"{name} is off by {_size(seen, system)} on average."
        )
        yield (
            "In-sample errors are of the rows that the fit saw, so they flatter the model. "
            f"For the error of a prediction, add {CROSS_VALIDATE}."
        )
        return
    if unseen is None or not unseen.compared:
        yield "The model has no solution for the held-out measurements, so it predicts nothing."
        return
    beside = f" In-sample, by {_size(seen, system)}." if seen and seen.compared else ""
    unsolved = f" It has no solution for {unseen.unsolved} more." if unseen.unsolved else ""
    yield (
        f"Held out, the model's {name} is off by {_size(unseen, system)} on average, over "
        f"{counted(unseen.compared, 'measurement')}.{unsolved}{beside}"
    )
    if coverage := _coverage(calibration, quantity, system):
        inside, count, width = coverage
        yield f"The 95 % prediction intervals, {width} on average, hold {inside} of {count}."
    yield _what_was_held_out(calibration)


def _what_was_held_out(calibration: Calibration) -> str:
    caution = "That says little about another refrigerant."
    if by := calibration._grouping:
        assert calibration.cross_validation is not None
        count = calibration.cross_validation.query("used")[by].nunique()
        text = f"Each of the {count} {by}s was predicted by a fit that never saw it."
        return f"{text} {caution}" if by == "condition" else text
    table = calibration.comparison
    seen = table["refrigerant"][rows_to_fit_on(calibration._scenario) & table["used"]]
    unseen = table["refrigerant"][table["used"] & ~table["refrigerant"].isin(seen)]
    if unseen.empty:
        return f"The fit saw these refrigerants, but at other conditions. {caution}"
    text = f"The fit never saw {listed(unseen, 4)}."
    if (count := unseen.nunique()) < _FEW_GROUPS:
        text += f" With only {count} held out, the intervals for a further refrigerant are wide."
    return text


def error_table(calibration: Calibration, system: str) -> pd.DataFrame:
    """A row for each quantity. Columns with nothing to say are left out."""
    rows = []
    for quantity, kinds in _scores(calibration).items():
        inside, count, width = _coverage(calibration, quantity, system) or (0, 0, "")
        score = kinds.get(HELD_OUT) or kinds[IN_SAMPLE]
        rows.append(
            {
                "quantity": name_and_unit(quantity)[0],
                IN_SAMPLE: _size(kinds.get(IN_SAMPLE), system),
                HELD_OUT: _size(kinds.get(HELD_OUT), system),
                "values": str(score.compared),
                "unsolved": str(score.unsolved or ""),
                "interval": width,
                "inside": str(inside) if count else "",
            }
        )
    table = pd.DataFrame(rows)
    return table.loc[:, (table != "").any()]


def _scores(calibration: Calibration) -> dict[str, dict[str, Any]]:
    """By quantity and kind of error. Those that were held out come first, and of them the COP."""
    scores: dict[str, dict[str, Any]] = {}
    for score in calibration.errors.itertuples():
        scores.setdefault(str(score.quantity), {})[str(score.errors)] = score

    def rank(quantity: str) -> tuple[bool, bool, bool]:
        kinds = scores[quantity]
        solved = (kinds.get(HELD_OUT) or kinds[IN_SAMPLE]).compared
        return HELD_OUT not in kinds, not solved, not quantity.startswith("cop")

    return {quantity: scores[quantity] for quantity in sorted(scores, key=rank)}


def _size(score: Any, system: str) -> str:
    if score is None or not score.compared:
        return ""
    if is_temperature(score.quantity) or np.isnan(score.mean_error_pct):
        return mean_error_text(score, system)
    return f"{score.mean_error_pct:.1f} %"


def _coverage(calibration: Calibration, quantity: str, system: str) -> tuple[int, int, str] | None:
    """How many measurements lie inside their intervals, of how many, and the mean half-width."""
    if (table := calibration.cross_validation) is None:
        return None
    rows = table[table["used"]]
    rows = rows[(pooled_quantities(rows) == quantity) & rows["prediction_low"].notna()]
    if rows.empty:
        return None
    low, high = rows["prediction_low"], rows["prediction_high"]
    half = (high - low) / 2
    percent = 100 * (half / rows["modelled"]).mean() if (low > 0).all() else np.nan
    width = _size(Score(quantity, len(rows), 0, half.mean(), percent, np.nan), system)
    return int(rows["measured"].between(low, high).sum()), len(rows), f"±{width}"


def interval_notes(scenario: Scenario, table: pd.DataFrame) -> Iterator[str]:
    """What each kind of interval in uncertainty.csv holds, and why any is missing."""
    has_interval = table["prediction_low"].notna()
    compares = "probability_better" in table
    if has_interval.any():
        odds = ", and so does the probability of beating the baseline" if compares else ""
        yield (
            f"A prediction interval is where a measurement should fall. It holds the error of the "
            f"model itself{odds}. That error was measured on "
            f"{_bases(table[has_interval])}; none of them is the row's own."
        )
    yield (
        "COP low and high hold only the stated uncertainty of inputs and fitted parameters. "
        "They leave out the error of the model itself"
        + (
            f": held out, its COP was off by {100 * error:.1f} % on average."
            if (error := held_out_error(scenario)) >= 0
            else "."
        )
    )
    lacking = table[~has_interval & ~table["prediction_basis"].str.match(r"\d")]
    for reason, rows in lacking.groupby("prediction_basis", sort=False):
        whom = "" if len(rows) == len(table) else f" for {listed(rows['refrigerant'])}"
        odds = " Without one, the probability of a lead may be too sure." if compares else ""
        yield f"There is no prediction interval{whom}: {reason}.{_REMEDIES.get(reason, '')}{odds}"


def _bases(table: pd.DataFrame) -> str:
    """Such as "13 to 14 held-out refrigerants"."""
    found = table["prediction_basis"].str.extract(r"(\d+) (.*?)s?$").astype({0: int})
    texts = []
    for noun, counts in found.groupby(1, sort=False)[0]:
        fewest = f"{counts.min()} to " if counts.min() < counts.max() else ""
        texts.append(fewest + counted(counts.max(), str(noun)))
    return " or ".join(texts)
