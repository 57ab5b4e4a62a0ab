"""`cyclesim.run`: every case of a scenario, as a table."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from cyclesim.files import notebook
from cyclesim.inputs.run_overrides import with_overrides
from cyclesim.inputs.scenario import Scenario, Source, load_scenario
from cyclesim.lazy import lazy
from cyclesim.studies.cases import CaseTable
from cyclesim.studies.comparison import compare_with_measured
from cyclesim.studies.execution.workload import MAX_CASES_IN_MEMORY, check_scenario_size, chunk_rows
from cyclesim.studies.limits import limits_table
from cyclesim.studies.parallel import in_order, job_count
from cyclesim.studies.states import solve_with_states
from cyclesim.studies.uncertainty import propagate

_SHOWN_BY_MODE = ("cop_{}", "system_cop_{}", "{}_capacity_W")  # in a notebook, as are the next
_SHOWN = ("power_W", "T_evap_C", "T_cond_C", "T_discharge_C")


@dataclass(frozen=True, eq=False)
class Result:
    """What `run` returns.

    table: a row for each case, as in results.csv.
    comparison: a row for each measurement, as in comparison.csv; None if there are none.
    """

    table: pd.DataFrame
    comparison: pd.DataFrame | None
    _scenario: Scenario

    @property
    def name(self) -> str:
        return self._scenario.name

    @property
    def notes(self) -> tuple[str, ...]:
        """What was read from the input but not used."""
        return tuple(self._scenario.notes)

    @lazy
    def uncertainty(self) -> pd.DataFrame | None:
        """Intervals on the COP, as in uncertainty.csv, if the scenario has that section."""
        asked = self._scenario.settings.uncertainty
        return propagate(self._scenario, job_count(None)) if asked else None

    @lazy
    def limits(self) -> pd.DataFrame | None:
        """What the limits on GWP allow, as in limits.csv, if the scenario has `equipment`."""
        return limits_table(self._scenario, self.table)

    @lazy
    def states(self) -> pd.DataFrame:
        """A row for each case and connection, as in states.csv. The cases are solved again."""
        cases, jobs = CaseTable(self._scenario), job_count(None)
        chunks = cases.chunks(chunk_rows(self._scenario.case_count, jobs))
        with closing(in_order(lambda c: solve_with_states(cases, c)[1], chunks, jobs)) as parts:
            return pd.concat(parts, ignore_index=True)

    def __repr__(self) -> str:
        return f"<Result of {self.name!r}: {len(self.table)} cases>"

    def _repr_html_(self) -> str:
        table, modes = self.table, {cycle.mode for cycle in self._scenario.cycles}
        figures = [
            name.format(mode) for mode in sorted(modes, reverse=True) for name in _SHOWN_BY_MODE
        ]
        for mode in modes:
            if table[f"system_cop_{mode}"].equals(table[f"cop_{mode}"]):
                figures.remove(f"system_cop_{mode}")
        names = [*notebook.labels_of(table), *figures, *_SHOWN]
        swept = {axis.key: axis.unit for axis in self._scenario.sweep.axes}
        excerpt = notebook.excerpt(table, names, "table", swept)
        return notebook.shown(self.name, excerpt, notes=[*notebook.messages(table), *self.notes])


def run(
    scenario: Source | Scenario,
    overrides: Mapping[str, Any] | None = None,
    *,
    jobs: int | None = None,
    max_cases: int | None = MAX_CASES_IN_MEMORY,
    progress: Callable[[int], object] | None = None,
    **keys: Any,
) -> Result:
    """Solve every case of a scenario file, or of a dict with the same keys. No file is written.

    overrides, keys: values in place of the scenario's, by dotted key: {"condenser.UA": "900 W/K"}.
        A value may also be a pure number, a pair such as (900, "W/K"), a pint Quantity, or None to
        remove the key. An array is swept. Several arrays broadcast, and go point by point.
    jobs: the number of threads; by default one for each core. The results do not depend on it.
    max_cases: a larger run is refused, since the table is held in memory. None sets no limit.
        The samples of an `uncertainty` section count as cases.
    progress: is told how many cases are solved, after each chunk of them.
    """
    scenario, jobs = load_scenario(with_overrides(scenario, overrides, keys)), job_count(jobs)
    check_scenario_size(scenario, max_cases)
    cases = CaseTable(scenario)
    chunks = cases.chunks(chunk_rows(scenario.case_count, jobs))
    with closing(in_order(cases.solve, chunks, jobs)) as tables:
        table = _gathered(_counted(tables, progress), scenario.case_count)
    comparison = compare_with_measured(scenario, table) if scenario.measured else None
    return Result(table, comparison, scenario)


def _counted(
    tables: Iterator[pd.DataFrame], progress: Callable[[int], object] | None
) -> Iterator[pd.DataFrame]:
    done = 0
    for table in tables:
        done += len(table)
        if progress:
            progress(done)
        yield table


def _gathered(tables: Iterator[pd.DataFrame], rows: int) -> pd.DataFrame:
    """As `pd.concat`, but in half the memory, and copying while the other chunks are solved."""
    first = next(tables)
    if len(first) == rows:
        return first
    floats = [name for name, dtype in first.dtypes.items() if dtype.kind == "f"]
    texts: dict[str, list[pd.Series]] = {name: [] for name in first if name not in floats}
    numbers, end = np.empty((len(floats), rows)), 0
    # Neighbouring columns share a block in pandas, and so can be read without a copy.
    places = first.columns.get_indexer(floats)
    runs = np.split(np.arange(len(floats)), np.flatnonzero(np.diff(places) > 1) + 1)
    for table in chain([first], tables):
        start, end = end, end + len(table)
        for low, high in ((run[0], run[-1]) for run in runs):
            block = table.iloc[:, places[low] : places[high] + 1]
            numbers[low : high + 1, start:end] = block.to_numpy().T
        for name, parts in texts.items():
            parts.append(table[name])
    whole = pd.DataFrame(numbers.T, columns=floats, copy=False)
    for name, parts in texts.items():
        whole.insert(first.columns.get_loc(name), name, pd.concat(parts, ignore_index=True))
    return whole
