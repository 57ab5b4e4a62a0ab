"""`cyclesim.run`: every case of a scenario, as a table."""

from dataclasses import dataclass

import pandas as pd

from cyclesim.inputs.scenario import Scenario, Source, load_scenario
from cyclesim.lazy import lazy
from cyclesim.studies.cases import CaseTable
from cyclesim.studies.comparison import compare_with_measured
from cyclesim.studies.parallel import in_order, job_count
from cyclesim.studies.uncertainty import propagate
from cyclesim.studies.workload import MAX_CASES_IN_MEMORY, check_case_count, chunk_rows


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

    def __repr__(self) -> str:
        return f"<Result of {self.name!r}: {len(self.table)} cases>"


def run(
    scenario: Source | Scenario,
    *,
    jobs: int | None = None,
    max_cases: int | None = MAX_CASES_IN_MEMORY,
) -> Result:
    """Solve every case of a scenario file, or of a dict with the same keys. No file is written.

    jobs: the number of threads; by default one for each core. The results do not depend on it.
    max_cases: a larger run is refused, since the table is held in memory. None sets no limit.
    """
    scenario, jobs = load_scenario(scenario), job_count(jobs)
    check_case_count(scenario.case_count, max_cases, scenario.document)
    cases = CaseTable(scenario)
    chunks = cases.chunks(chunk_rows(scenario.case_count, jobs))
    table = pd.concat(in_order(cases.solve, chunks, jobs), ignore_index=True)
    return Result(table, compare_with_measured(scenario) if scenario.measured else None, scenario)
