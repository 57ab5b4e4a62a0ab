"""What a screening's filters and objectives mean, in terms of its table."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from cyclesim import units
from cyclesim.arrays import Array
from cyclesim.inputs.sections.screening import Filters
from cyclesim.studies.screening.conditions import at_each_condition

AT_RISK = "flammable_or_unclassified_mass_pct"

# The column that each filter limits, and that each objective judges.
COLUMN_OF = {
    "gwp": "gwp",
    "glide": "glide_K",
    "p_evap": "p_evap_kPa",
    "p_cond": "p_cond_kPa",
    "T_discharge": "T_discharge_C",
    "relative_capacity": "relative_capacity",
    "relative_cop": "relative_cop",
    "flammable_share": AT_RISK,
    "cop": "relative_cop",
    "capacity": "relative_capacity",
    "capacity_match": "relative_capacity",
}
MAXIMISED = ("cop", "capacity")
_ROUNDING = 1e-9  # so that a blend which lies on a limit passes


class Bound(NamedTuple):
    filter: str
    side: int  # 1 for a minimum, -1 for a maximum
    value: float  # in the unit of its column

    def margins(self, table: pd.DataFrame) -> Array:
        """How far the bound is from being broken, by row and condition: zero or more if met."""
        if COLUMN_OF[self.filter] == AT_RISK:
            return self.side * (figure(table, self.filter)[:, None] - self.value)
        return self.side * (at_each_condition(table, COLUMN_OF[self.filter]) - self.value)


def figure(table: pd.DataFrame, name: str) -> Array:
    """The values that an objective looks at, which sum up all conditions."""
    if COLUMN_OF[name] == AT_RISK:
        return np.round(table["flammable_mass_pct"] + table["unclassified_mass_pct"], 8).to_numpy()
    return table[COLUMN_OF[name]].to_numpy()


def bounds(filters: Filters) -> Iterator[Bound]:
    for name, limits in filters.limits():
        _, dimension, unit = units.column_unit(COLUMN_OF[name])
        for side, value in ((1, limits.min), (-1, limits.max)):
            if value is not None:
                yield Bound(name, side, float(units.from_si(value, unit, dimension)))


def misses(table: pd.DataFrame, filters: Filters) -> dict[str, Array]:
    """For each filter, the rows that have a solution but do not meet it at every condition."""
    found: dict[str, Array] = {}
    for bound in bounds(filters):
        is_met = np.asarray((bound.margins(table) >= -_ROUNDING).all(axis=1))
        found[bound.filter] = found.get(bound.filter, False) | ~is_met
    if filters.published_pairs_only:
        found["published_pairs_only"] = (table["estimated_pairs"] != "").to_numpy()
    solved = (table["status"] == "ok").to_numpy()
    return {name: rows & solved for name, rows in found.items()}


def judged(table: pd.DataFrame, filters: Filters) -> pd.DataFrame:
    """The table with the columns `passes` and `rejected_by`."""
    missed = misses(table, filters)
    codes = np.zeros(len(table), int)
    for bit, rows in enumerate(missed.values()):
        codes |= rows.astype(int) << bit
    texts = [
        ", ".join(name for bit, name in enumerate(missed) if code >> bit & 1)
        for code in range(2 ** len(missed))
    ]
    table = table.copy(deep=False)
    table.insert(3, "passes", (table["status"] == "ok").to_numpy() & (codes == 0))
    table.insert(4, "rejected_by", pd.array(texts, dtype="str").take(codes))
    return table


def passing_by(table: pd.DataFrame, filters: Filters, gwp_column: str) -> pd.DataFrame:
    """The rows that only their GWP keeps out, and that would pass by the GWP of another column."""
    rows = table[table["rejected_by"] == "gwp"]
    missed = misses(rows.assign(gwp=rows[gwp_column]), filters)
    return rows[~missed["gwp"]] if len(rows) else rows


def costs(table: pd.DataFrame, objectives: Sequence[str]) -> Array:
    """A column for each objective, in which lower is better."""

    def cost(name: str) -> Array:
        if name == "capacity_match":  # too much at one condition makes up for no lack at another
            return np.abs(at_each_condition(table, COLUMN_OF[name]) - 1).mean(axis=1)
        values = figure(table, name)
        return -values if name in MAXIMISED else values

    return np.column_stack([cost(name) for name in objectives])


def best_first(table: pd.DataFrame, objectives: Sequence[str]) -> pd.DataFrame:
    """By the first objective, then by the next."""
    return table.iloc[np.lexsort(costs(table, objectives).T[::-1])]
