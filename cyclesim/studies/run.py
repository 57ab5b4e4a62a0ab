"""`cyclesim.run`: every case of a scenario, as a table."""

from dataclasses import dataclass

import pandas as pd

from cyclesim.inputs.scenario import Scenario, Source, load_scenario
from cyclesim.studies.cases import CaseTable
from cyclesim.studies.comparison import compare_with_measured

CHUNK_ROWS = 20_000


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

    def __repr__(self) -> str:
        return f"<Result of {self.name!r}: {len(self.table)} cases>"


def run(scenario: Source | Scenario) -> Result:
    """Solve every case of a scenario file, or of a dict with the same keys. No file is written."""
    scenario = load_scenario(scenario)
    cases = CaseTable(scenario)
    table = pd.concat(map(cases.solve, cases.chunks(CHUNK_ROWS)), ignore_index=True)
    return Result(table, compare_with_measured(scenario) if scenario.measured else None, scenario)
