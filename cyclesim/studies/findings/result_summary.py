"""What a report needs of a run, gathered as its rows go by, in bounded memory.

Counts, rankings and best cases take in every row. The rows that are kept for plots and tables are
all of a small run, and a spread of whole settings of a large one.
"""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from cyclesim.arrays import Array, PerCase
from cyclesim.cycles.judge import STATUSES
from cyclesim.inputs.scenario import Scenario
from cyclesim.inputs.sections.sweep import Sweep
from cyclesim.lazy import lazy
from cyclesim.studies.findings.known_error import KnownError, known_error
from cyclesim.studies.findings.pairwise import COMPARED, Tally
from cyclesim.studies.run import Result

KEPT_ROWS = 20_000
_STEP = 50_000  # rows that are worked on at once
_FEWEST_POSITIONS = 4  # of a sweep, however many rows each of them has

# The column that holds each figure for the useful side, by the cycle's mode.
_BY_MODE = {
    "cop": "cop_{}",
    "system_cop": "system_cop_{}",
    "capacity_W": "{}_capacity_W",
    "volumetric_capacity_kJ_m3": "volumetric_{}_capacity_kJ_m3",
    "relative_cop": "relative_cop_{}",
    "relative_capacity": "relative_{}_capacity",
    "relative_volumetric_capacity": "relative_volumetric_{}_capacity",
}
MEAN_RATIOS = (
    *("relative_capacity", "relative_volumetric_capacity", "relative_compressor_size"),
    *("relative_p_evap", "relative_p_cond"),
)
MEAN_DIFFERENCES = ("T_discharge_change_K", "evaporator_glide_change_K")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SummarisedResult(Result):
    """A result whose `table` may hold only some of the rows, under their numbers in the whole.

    cases: `table` with each row's `setting`, `mode`, and figures for that mode, such as `cop`.
        Its `merit` is the COP that is paid for: with fans and pumps, where there are any.
    best: those columns for the highest merit of each condition, basis and refrigerant, with
        `lowest_merit` beside it. Where a circuit has no COP, it is the case with the most heat,
        or else with the most power.
    totals: for each basis and refrigerant, the count of each status and the means against the
        baseline (geometric for ratios).
    messages: each status, remark and refrigerant, with its number of `cases`.
    tallies: by basis, which is "" in a scenario that has none.
    """

    cases: pd.DataFrame
    best: pd.DataFrame
    totals: pd.DataFrame
    messages: pd.DataFrame
    tallies: dict[str, Tally]

    @property
    def scenario(self) -> Scenario:
        return self._scenario

    @property
    def baseline(self) -> str | None:
        index = self._scenario.baseline
        return None if index is None else self._scenario.refrigerants[index].name

    @property
    def bases(self) -> list[str]:
        """In the order of their worth to a reader: the textbook one, with no real machine, last."""
        return sorted(self.tallies, key=lambda basis: basis == "equal-saturation")

    @property
    def main_basis(self) -> str:
        solved = (basis for basis in self.bases if self.tallies[basis].merit.solved.any())
        return next(solved, self.bases[0])

    @lazy
    def known_error(self) -> KnownError:
        return known_error(self._scenario, self.comparison)

    @property
    def counts(self) -> dict[str, int]:
        return {status: int(self.totals[status].sum()) for status in STATUSES}

    @property
    def has_cop(self) -> bool:
        """An open circuit has none, unless it has both a compressor and a useful exchanger."""
        return bool((self.best["cop"] > 0).any())

    @property
    def is_whole(self) -> bool:
        return len(self.table) == sum(self.counts.values())


def summarise(result: Result) -> SummarisedResult:
    """The summary of a result that is held whole in memory."""
    if isinstance(result, SummarisedResult):
        return result
    summariser = Summariser(result._scenario)
    summariser.add(result.table.sort_index())
    return summariser.result(result.comparison)


class Summariser:
    """Builds a `SummarisedResult`. Give `add` the rows in their order, in pieces of any size."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._layout = scenario, _Layout(scenario)
        self._names = [refrigerant.name for refrigerant in scenario.refrigerants]
        self._tallies = {basis: Tally(len(self._names)) for basis in scenario.bases or [""]}
        allowed = KEPT_ROWS // (len(scenario.points) * len(self._tallies))
        self._positions = spread_positions(scenario.sweep, max(allowed, _FEWEST_POSITIONS))
        self._averaged = () if scenario.baseline is None else MEAN_RATIOS + MEAN_DIFFERENCES
        self._seen = 0
        self._columns: list[str] = []
        self._unfinished: pd.DataFrame | None = None  # the first rows of a setting
        self._kept: list[pd.DataFrame] = []
        self._best: pd.DataFrame | None = None
        self._lowest = np.full(len(scenario.points) * len(self._tallies), np.nan)
        self._totals: Any = 0
        self._messages = Counter[tuple[str, str, str]]()

    def add(self, table: pd.DataFrame) -> None:
        self._columns = list(table.columns)
        for start in range(0, len(table), _STEP):
            rows = table.iloc[start : start + _STEP]
            if self._unfinished is not None:
                rows = pd.concat([self._unfinished, rows])
            whole = self._layout.start_of_setting(self._seen + len(rows)) - self._seen
            self._unfinished = rows.iloc[whole:] if whole < len(rows) else None
            if whole:
                self._take(rows.iloc[:whole].set_axis(range(self._seen, self._seen + whole)))
                self._seen += whole

    def result(self, comparison: pd.DataFrame | None = None) -> SummarisedResult:
        assert self._best is not None, "no whole setting has been added"
        cases = pd.concat(self._kept)
        best = self._best.sort_values(["setting", "entry"])
        best = best.assign(lowest_merit=self._lowest[best["entry"]])
        messages = [(*key, count) for key, count in self._messages.items()]
        return SummarisedResult(
            cases[self._columns],
            comparison,
            self._scenario,
            cases=cases,
            best=best,
            totals=self._means(),
            messages=pd.DataFrame(messages, columns=["status", "message", "refrigerant", "cases"]),
            tallies=self._tallies,
        )

    def _take(self, rows: pd.DataFrame) -> None:
        setting, point, basis = self._layout.places(rows.index.to_numpy())
        refrigerant, heats = self._layout.refrigerant[point], self._layout.heats(setting)
        added = {
            name: np.where(heats, rows[column.format("heating")], rows[column.format("cooling")])
            for name, column in _BY_MODE.items()
            if column.format("heating") in rows
        }
        added["merit"] = np.where(np.isnan(added["system_cop"]), added["cop"], added["system_cop"])
        added |= {"setting": setting, "entry": basis * len(self._scenario.points) + point}
        if "mode" not in rows:  # as it is when swept
            added["mode"] = pd.Categorical.from_codes(heats.astype(int), ["cooling", "heating"])
        if not self._scenario.bases:
            added["basis"] = pd.Categorical.from_codes(basis, [""])
        rows = pd.concat([rows, pd.DataFrame(added, index=rows.index)], axis=1)

        ranked = rows.loc[
            :, rows.columns.str.endswith(("merit", "message", "T_discharge_C", *COMPARED))
        ]
        for index, tally in enumerate(self._tallies.values()):
            own = basis == index
            tally.add(setting[own], refrigerant[own], ranked[own])
        self._count(rows, basis * len(self._names) + refrigerant)
        np.fmin.at(self._lowest, added["entry"], added["merit"])
        self._best = _highest(pd.concat([self._best, _highest(rows)]))
        kept = np.isin(setting % self._scenario.sweep.size, self._positions)
        if kept.any():
            self._kept.append(rows[kept])

    def _count(self, rows: pd.DataFrame, group: Array) -> None:
        def sums(values: PerCase) -> Array:
            return np.bincount(group, values, len(self._tallies) * len(self._names))

        totals = {status: sums(rows["status"] == status) for status in STATUSES}
        for name in self._averaged:
            values = rows[name].to_numpy(float)
            if name in MEAN_RATIOS:
                values = np.log(np.where(values > 0, values, np.nan))
            totals[name] = sums(np.nan_to_num(values))
            totals[f"{name} count"] = sums(~np.isnan(values))
        self._totals += pd.DataFrame(totals)

        remarked = rows.loc[rows["message"].fillna("") != "", ["status", "message", "refrigerant"]]
        for (status, message, name), count in remarked.value_counts(sort=False).items():
            for remark in remarks(status, message):
                self._messages[status, remark, name] += count

    def _means(self) -> pd.DataFrame:
        sums = self._totals
        totals = sums[list(STATUSES)].astype(int)
        for name in self._averaged:
            mean = sums[name] / sums[f"{name} count"]
            totals[name] = np.exp(mean) if name in MEAN_RATIOS else mean
        return totals.set_axis(pd.MultiIndex.from_product([list(self._tallies), self._names]))


def has_auxiliaries(cases: pd.DataFrame) -> bool:
    """Whether any has a fan or a pump, so that their `merit` is the system COP."""
    return bool((cases["auxiliary_power_W"] > 0).any())


def remarks(status: str, message: str) -> list[str]:
    """Split a case's message into remarks. A case that is not ok has just one, its reason."""
    return [text for text in (message.split("; ") if status == "ok" else [message]) if text]


def _highest(rows: pd.DataFrame) -> pd.DataFrame:
    solved = (rows["status"] == "ok") & ~(rows["cop"] <= 0)
    merit = rows.loc[solved, "merit"]
    for column in ("heating_capacity_W", "cooling_capacity_W", "power_W"):
        merit = merit.fillna(rows.loc[solved, column])
    return rows.loc[merit.fillna(0.0).groupby(rows.loc[solved, "entry"]).idxmax()]


def spread_positions(sweep: Sweep, most: int) -> Array:
    """At most so many of a sweep's points: a coarser grid for curves and maps, else a sample."""
    if sweep.size <= most:
        return np.arange(sweep.size)
    shape = [axis.count for axis in sweep.axes if axis.count > 1]
    if sweep.kind != "grid" or len(shape) > 2:
        return np.sort(np.random.default_rng(0).choice(sweep.size, most, replace=False))
    counts = list(shape)
    for done, axis in enumerate(np.argsort(shape)):  # a short axis leaves its share to the other
        counts[axis] = min(shape[axis], int(most ** (1 / (len(shape) - done))))
        most //= counts[axis]
    picks = [
        np.linspace(0, n - 1, k).round().astype(int) for n, k in zip(shape, counts, strict=True)
    ]
    return np.ravel_multi_index(np.ix_(*picks), shape).ravel()


class _Layout:
    """Where a row stands, from its number alone. See `cases` for the order."""

    def __init__(self, scenario: Scenario) -> None:
        self._sweep = scenario.sweep
        condition, self.refrigerant = np.array([point[:2] for point in scenario.points]).T
        self._point_count = np.bincount(condition, minlength=len(scenario.conditions))
        self._first_point = np.cumsum(self._point_count) - self._point_count
        bases = max(len(scenario.bases), 1)
        self._per_setting = self._point_count * bases
        self._first_row = self._first_point * bases * self._sweep.size
        # One COP must serve all who meet at a setting, so the first refrigerant's mode decides.
        cycles = [scenario.points[point].cycles for point in self._first_point]
        self._heats = np.array([[cycle.mode == "heating" for cycle in row] for row in cycles])

    def places(self, rows: Array) -> tuple[Array, Array, Array]:
        """Each row's setting, point and basis."""
        condition = np.searchsorted(self._first_row, rows, "right") - 1
        position, rest = np.divmod(rows - self._first_row[condition], self._per_setting[condition])
        basis, offset = np.divmod(rest, self._point_count[condition])
        return condition * self._sweep.size + position, self._first_point[condition] + offset, basis

    def start_of_setting(self, row: int) -> int:
        condition = np.searchsorted(self._first_row, row, "right") - 1
        return int(row - (row - self._first_row[condition]) % self._per_setting[condition])

    def heats(self, settings: Array) -> Array:
        condition, position = np.divmod(settings, self._sweep.size)
        if self._heats.shape[1] == 1:
            return self._heats[condition, 0]
        variant = self._sweep.variant_of(self._sweep.values(position), len(position))
        return self._heats[condition, variant]
