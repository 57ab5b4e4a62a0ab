"""The figures of blends at several conditions, side by side in one row for each blend."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from cyclesim.arrays import Array
from cyclesim.cycles.judge import OK, STATUSES

# How a figure is summed up over the conditions: a ratio by its mean, and the others by the worst.
_OVER_CONDITIONS: dict[str, Callable[..., Array]] = {
    "relative_cop": np.mean,
    "relative_capacity": np.mean,
    "glide_K": np.max,
    "p_evap_kPa": np.min,
    "p_cond_kPa": np.max,
    "pressure_ratio": np.max,
    "T_discharge_C": np.max,
    "evaporator_glide_K": np.max,
    "condenser_glide_K": np.max,
}


class Outcome(NamedTuple):
    """Of some blends at one condition, or at all of them."""

    status: Array  # an index into STATUSES
    message: Array
    figures: dict[str, Array]  # by column


def combined(outcomes: Mapping[str, Outcome]) -> Outcome:
    """One condition's outcome as it is. Of several, their summary and `CONDITION.COLUMN`."""
    each = list(outcomes.values())
    if len(each) == 1:
        return each[0]
    figures = {
        column: summary([outcome.figures[column] for outcome in each], axis=0)
        for column, summary in _OVER_CONDITIONS.items()
    }
    for name, outcome in outcomes.items():
        figures[f"{name}.status"] = status_names(outcome.status)
        figures |= {f"{name}.{column}": values for column, values in outcome.figures.items()}
    status = np.max([outcome.status for outcome in each], axis=0)
    return Outcome(status, _messages(outcomes, status), figures)


def status_names(status: Array) -> Array:
    return np.array(STATUSES, object)[status]


def at_each_condition(table: pd.DataFrame, column: str) -> Array:
    """A figure with a column for each condition, or with one if it is the same at all."""
    own = [name for name in table if name.endswith(f".{column}") and column in _OVER_CONDITIONS]
    return np.column_stack([table[name].to_numpy() for name in own or [column]])


def _messages(outcomes: Mapping[str, Outcome], status: Array) -> Array:
    """The first condition that gives a blend its status says why; if ok, each remark comes once."""
    rows = list(zip(*(outcome.message for outcome in outcomes.values()), strict=True))
    joined = {
        row: "; ".join(dict.fromkeys(part for text in row if text for part in text.split("; ")))
        for row in set(rows)
    }
    messages = np.array([joined[row] for row in rows], object)
    for name, outcome in reversed(list(outcomes.items())):
        decides = (outcome.status == status) & (status != OK)
        messages[decides] = f"at {name}, " + outcome.message[decides]
    return messages
