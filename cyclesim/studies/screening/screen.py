"""`cyclesim.screen`: every blend of some fluids in one cycle, filtered and ranked."""

import time
from contextlib import closing
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from cyclesim.files import notebook
from cyclesim.inputs.scenario import Scenario, Source, load_scenario
from cyclesim.inputs.sections.screening import Screen
from cyclesim.studies.execution.workload import MAX_CASES_IN_MEMORY, check_case_count, chunk_rows
from cyclesim.studies.parallel import in_order, job_count
from cyclesim.studies.screening import blend_criteria as criteria
from cyclesim.studies.screening.blend_grid import BlendGrid
from cyclesim.studies.screening.blend_refinement import refined
from cyclesim.studies.screening.blend_table import BlendSolver, BlendTable
from cyclesim.studies.screening.tally import Tally

_TIMED_RANGES, _TIMED_ROWS = 4, 400  # for each number of components
_SHOWN = (  # in a notebook
    *("rank", "refrigerant", "status", "relative_cop", "relative_capacity", "gwp"),
    *("glide_K", "p_cond_kPa", "T_discharge_C", "flammable_mass_pct"),
)


@dataclass(frozen=True, eq=False)
class ScreeningSummary:
    """All of a screening but its table of every blend."""

    pareto: pd.DataFrame
    refined: pd.DataFrame
    references: pd.DataFrame
    _plan: "Plan"
    _tally: Tally

    @property
    def name(self) -> str:
        return self._plan.scenario.name


@dataclass(frozen=True, eq=False, repr=False)
class Screening(ScreeningSummary):
    """What `screen` returns. All four tables have the columns of `table`.

    table: a row for each blend, as in results.csv.
    pareto: the blends that pass and that no other beats on every objective, by their `rank`.
    refined: the optimised compositions, best first, each with the blend it was `refined_from`.
    references: the scenario's own refrigerants.
    """

    table: pd.DataFrame
    pareto: pd.DataFrame
    refined: pd.DataFrame
    references: pd.DataFrame

    def __repr__(self) -> str:
        counts = f"{len(self.table)} blends, {len(self.pareto)} in the Pareto set"
        return f"<Screening of {self.name!r}: {counts}>"

    def _repr_html_(self) -> str:
        counts = f"{len(self.table):,} blends, {len(self.pareto):,} in the Pareto set"
        tables = {"pareto": self.pareto, "references": self.references}
        parts = (notebook.excerpt(rows, _SHOWN, name) for name, rows in tables.items() if len(rows))
        return notebook.shown(f"{self.name}: {counts}", *parts)


def screen(
    scenario: Source | Scenario,
    *,
    jobs: int | None = None,
    max_cases: int | None = MAX_CASES_IN_MEMORY,
) -> Screening:
    """Run the `screen` section of a scenario file, or of a dict. No file is written.

    jobs: the number of threads; by default one for each core. The results do not depend on it.
    max_cases: more blends than this are refused. None sets no limit.
    """
    return Plan(scenario, max_cases).run(jobs)


class Plan:
    """A screening that has been checked and counted, and is yet to be run."""

    def __init__(self, scenario: Source | Scenario, max_cases: int | None) -> None:
        self.scenario = load_scenario(scenario)
        self.solver = BlendSolver(self.scenario)
        assert self.scenario.settings.screen
        self.section: Screen = self.scenario.settings.screen
        section = self.section
        self.grid = BlendGrid(self.solver.candidates, section.max_components, section.divisions)
        check_case_count(self.grid.count, max_cases, self.scenario.document)

    def run(self, jobs: int | None) -> Screening:
        jobs, blends = job_count(jobs), BlendTable(self.solver, self.grid)
        chunks = blends.chunks(chunk_rows(self.grid.count, jobs))
        with closing(in_order(blends.solve, chunks, jobs)) as solved:
            table = criteria.judged(pd.concat(solved, ignore_index=True), self.section.filters)
        tally = Tally(self.section)
        tally.add(table)
        found = self.summary(tally)
        return Screening(found.pareto, found.refined, found.references, self, tally, table)

    def summary(self, tally: Tally) -> ScreeningSummary:
        """From the tally of every blend."""
        pareto = tally.front.rows.reset_index(drop=True)
        pareto.insert(0, "rank", np.arange(1, len(pareto) + 1))
        references = criteria.judged(self.solver.listed(), self.section.filters)
        best = self._refined(tally.best_of_sets.rows)
        return ScreeningSummary(pareto, best, references, self, tally)

    def seconds_on_one_thread(self) -> float:
        """An estimate, from a few blocks of blends of each size."""
        total = 0.0
        for rows in map(self.grid.rows_of, self.grid.sizes):
            firsts = range(0, len(rows), -(-len(rows) // _TIMED_RANGES))
            blocks = [next(self.grid.blocks(rows[at : at + _TIMED_ROWS])) for at in firsts]
            self.solver.table(blocks[0])  # loads or compiles the kernels
            began = time.perf_counter()
            count = sum(len(self.solver.table(block)) for block in blocks)
            total += (time.perf_counter() - began) / count * len(rows)
        return total

    def sources(self) -> dict[str, dict[str, str]]:
        """For each equation of state in use, the source of each candidate and each pair."""
        found: dict[str, dict[str, str]] = {}
        for size in self.grid.sizes[:2]:
            for components in combinations(self.grid.candidates, size):
                fluid = self.solver.sample(components)
                found.setdefault(fluid.eos, {}).update(fluid.sources)
        return found

    def _refined(self, starts: pd.DataFrame) -> pd.DataFrame:
        rows = [
            refined(self.solver, self.section, start).assign(refined_from=start.iloc[0, 0])
            for start in (starts.iloc[[place]] for place in range(len(starts)))
        ]
        table = pd.concat([starts.iloc[:0].assign(refined_from=""), *rows])
        ranked = criteria.best_first(table, self.section.objectives)
        return ranked.drop_duplicates("refrigerant").reset_index(drop=True)
