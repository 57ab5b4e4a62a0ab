"""What a screening's answer needs, gathered as its chunks go by, so that no table is held.

Nothing here depends on where one chunk ends and the next begins.
"""

from collections import Counter
from collections.abc import Callable

import numpy as np
import pandas as pd

from cyclesim.arrays import Array
from cyclesim.cycles.judge import STATUSES
from cyclesim.fluids.catalogue import LEGAL_COLUMNS
from cyclesim.inputs.sections.screening import Screen
from cyclesim.studies.screening import blend_criteria as criteria
from cyclesim.studies.screening.pareto import pareto_front

MOST_DOTS = 20_000  # of the blends that pass, and of those that are rejected

_LEADERS = 3
_LEAST_BACKLOG, _MOST_PARTS = 2000, 64  # rows and tables that may wait to be sifted
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # multiples of it spread row numbers evenly


class Selection:
    """The rows that a rule keeps of all that were added. No later row may undo a dropping."""

    def __init__(self, keep: Callable[[pd.DataFrame], pd.DataFrame]) -> None:
        self._keep, self._backlog = keep, 0
        self._parts: list[pd.DataFrame] = []

    def add(self, rows: pd.DataFrame) -> None:
        if len(rows) or not self._parts:
            self._parts.append(rows.copy())  # a view would hold on to its whole chunk
            self._backlog += len(rows)
        is_long = self._backlog > max(len(self._parts[0]), _LEAST_BACKLOG)
        if is_long or len(self._parts) > _MOST_PARTS:
            self._sift()

    @property
    def rows(self) -> pd.DataFrame:
        if self._backlog:
            self._sift()
        return self._parts[0]

    def _sift(self) -> None:
        self._parts, self._backlog = [self._keep(pd.concat(self._parts)).copy()], 0


class Tally:
    """Takes the judged rows of a screening in their order."""

    def __init__(self, section: Screen) -> None:
        self._section = section
        self.count = self.passing = 0
        self.statuses = dict.fromkeys(STATUSES, 0)
        self.unsolved = Counter[tuple[str, str]]()  # by status and message
        self.rejects, self.rejects_alone = Counter[str](), Counter[str]()  # by filter
        self.let_through = Counter[str]()  # by the law whose GWP would
        self.passing_eos: dict[str, None] = {}
        self.pure = Selection(lambda rows: rows)
        self.front = Selection(lambda rows: rows.iloc[pareto_front(self._costs(rows))])
        self.best_of_sets = Selection(self._best_of_sets)
        self.leaders_by_law = {
            law: Selection(lambda rows: rows.nlargest(_LEADERS, "relative_cop"))
            for law in LEGAL_COLUMNS
        }
        # For the plot, with a column for each objective.
        self.passing_sample, self.rejected_sample = Selection(_sample), Selection(_sample)
        self.passing_range = Selection(lambda rows: rows.agg(["min", "max"]))

    def add(self, table: pd.DataFrame) -> None:
        section, first = self._section, self.count
        self.count += len(table)
        table = table.set_axis(pd.RangeIndex(first, self.count))
        passes, is_ok = table["passes"].to_numpy(), (table["status"] == "ok").to_numpy()
        for status, count in table["status"].value_counts().items():
            self.statuses[status] += int(count)
        self.unsolved.update(zip(table["status"][~is_ok], table["message"][~is_ok], strict=True))
        for name, missed in criteria.misses(table, section.filters).items():
            self.rejects[name] += int(missed.sum())
            self.rejects_alone[name] += int((table["rejected_by"] == name).sum())
        for law, column in LEGAL_COLUMNS.items():
            rows = criteria.passing_by(table, section.filters, column)
            self.let_through[law] += len(rows)
            self.leaders_by_law[law].add(rows[["refrigerant", "relative_cop"]])
        if first < len(section.candidates):
            self.pure.add(table.iloc[: len(section.candidates) - first])

        passing = table[passes]
        self.passing += len(passing)
        self.passing_eos |= dict.fromkeys(passing["eos"].unique())
        self.front.add(passing)
        self.best_of_sets.add(passing if section.refine else passing.iloc[:0])
        figures = {name: criteria.figure(table, name) for name in section.objectives}
        dots = pd.DataFrame(figures, table.index)
        self.passing_sample.add(dots[passes])
        self.passing_range.add(dots[passes])
        self.rejected_sample.add(dots[is_ok & ~passes])

    def _costs(self, rows: pd.DataFrame) -> Array:
        return criteria.costs(rows, self._section.objectives)

    def _best_of_sets(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The best row of each of the sets of components that are to be refined, best first."""
        ranked = criteria.best_first(rows, self._section.objectives)
        present = ranked.filter(regex=r"^mass_fractions\.") > 0
        return ranked[~present.duplicated() & (present.sum(axis=1) > 1)].head(self._section.refine)


def _sample(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows from all over the grid, chosen by their numbers alone."""
    return rows.iloc[np.argsort(rows.index.to_numpy(np.uint64) * _GOLDEN)[:MOST_DOTS]]
