"""The files of `cyclesim run`, streamed to their folders in bounded memory."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from cyclesim.errors import InputError
from cyclesim.files.authorship import RECORD
from cyclesim.files.output import csv_text
from cyclesim.files.packed import pack
from cyclesim.files.staging import Staging, check_targets, drop_staged, staged
from cyclesim.files.streams import stream_class
from cyclesim.inputs.scenario import Scenario
from cyclesim.inputs.sections.seasonal import EN_14825
from cyclesim.report.html.page_names import page_names, table_names
from cyclesim.report.labels import in_units
from cyclesim.report.progress import progress_bar
from cyclesim.studies.comparison import compare_with_measured, runs_as_written
from cyclesim.studies.execution.chunks import Chunk
from cyclesim.studies.execution.record import record_text, recorded_outputs
from cyclesim.studies.execution.resumable import ParallelOptions, ResumableRun, parallel_options
from cyclesim.studies.execution.scenario_set import Combination, load_scenarios
from cyclesim.studies.execution.workload import (
    MAX_CASES_ON_DISK,
    check_case_count,
    check_scenario_size,
    estimate_sampling_seconds,
    estimate_seconds,
)
from cyclesim.studies.findings.result_summary import SummarisedResult, Summariser
from cyclesim.studies.parallel import job_count
from cyclesim.studies.seasons.rate import plan_rating
from cyclesim.studies.seasons.result import SeasonalResult
from cyclesim.studies.uncertainty import sampled_case_count

MAX_WORKBOOK_CASES = 100_000  # a workbook is built in memory, at about a millisecond a row


@dataclass(frozen=True)
class RunOptions:
    output: Path | None = None
    format: str = "csv"
    units: str = "si"  # of what people read: the summary, the report and the workbook
    table_units: str = "si"
    states: bool = False
    jobs: int | None = None
    chunk_size: int | None = None
    scheduler: str | None = None
    resume: bool = False
    max_cases: int | None = None


class ScenarioRuns:
    """The scenarios of one `cyclesim run`, checked and ready. Nothing is written until `run`."""

    def __init__(self, paths: Sequence[Path], options: RunOptions) -> None:
        named, self.notes = load_scenarios(paths)
        self.options, self._kind = options, "parquet" if options.format == "parquet" else "csv"
        self._stream = stream_class(self._kind)
        self.folder = options.output or Path("outputs")
        self._combines = len(paths) > 1 or paths[0].is_dir()
        is_given = options.output and not self._combines
        self.runs = {
            name: ResumableRun(
                scenario, self.folder if is_given else self.folder / name, options.states
            )
            for name, scenario in named
        }
        self.case_count = sum(scenario.case_count for _, scenario in named)
        self.sampled_case_count = sum(sampled_case_count(scenario) for _, scenario in named)
        self._inputs = [file for _, s in named for file in [s.document.file, *s.files] if file]
        self._check()
        self._ratings = {
            name: plan_rating(scenario.document, always_heats=True)
            for name, scenario in named
            if scenario.settings.seasonal
        }
        self.seasonal: dict[Path, SeasonalResult] = {}  # by folder, as each is rated
        self.kept = {
            name: run.kept_share() if options.resume else 0.0 for name, run in self.runs.items()
        }
        self.notes += self._notes_on_earlier_runs()

    @property
    def combined_file(self) -> Path | None:
        return self.folder / f"combined.{self._kind}" if self._combines else None

    @property
    def has_chunks(self) -> bool:
        """Whether this process has any chunk on disk."""
        return any(run.has_chunks for run in self.runs.values())

    def seconds_on_one_thread(self, name: str) -> float:
        """An estimate for the cases that are left, without the report."""
        scenario = self.runs[name].scenario
        seconds = estimate_seconds(scenario, lambda table: (pack(table), self._encode(table)))
        return seconds * (1 - self.kept[name]) + estimate_sampling_seconds(scenario)

    def run(self, on_finished: Callable[[SummarisedResult, Path, list[str]], object]) -> None:
        """Solve and write each scenario, and then pass on its result, folder and files."""
        options, samples = self.options, []
        with parallel_options(options.jobs, options.chunk_size, options.scheduler) as parallel:
            for name, run in self.runs.items():
                with run.opened(parallel, options.resume), staged(run.folder) as staging:
                    result = self._write_run(name, run, parallel, staging)
                samples.append((run.scenario, result.table.iloc[:0].copy()))
                on_finished(result, run.folder, staging.names)
        if self._combines:
            self._write_combined(Combination(samples), ParallelOptions(job_count(options.jobs)))
        # Until now, a run that is stopped must be able to resume without solving any of them again.
        for run in self.runs.values():
            run.clear()

    def _check(self) -> None:
        limit = self.options.max_cases or MAX_CASES_ON_DISK
        for run in self.runs.values():
            scenario, count = run.scenario, run.scenario.case_count
            check_scenario_size(scenario, limit)
            if self.options.format == "xlsx" and count > MAX_WORKBOOK_CASES:
                cause = f"{count:,} cases are over the limit of {MAX_WORKBOOK_CASES:,} for xlsx."
                raise InputError(f"{cause} Choose csv or parquet.", scenario.document.file)
            check_targets(run.folder, self._file_names(scenario), self._inputs)
        check_case_count(self.case_count + self.sampled_case_count, limit)
        if self.combined_file:
            check_targets(self.folder, [self.combined_file.name], self._inputs)

    def _file_names(self, scenario: Scenario) -> list[str]:
        names = [f"results.{self._kind}", *page_names(scenario), RECORD]
        if self.options.format == "xlsx":
            names.append("results.xlsx")
        if self.options.states:
            names.append(f"states.{self._kind}")
        if scenario.measured:
            names.append("comparison.csv")
        if scenario.settings.equipment:
            names.append("limits.csv")
        if scenario.settings.uncertainty:
            names.append("uncertainty.csv")
        if scenario.settings.seasonal:
            names += table_names(_rating_stem(scenario.settings.seasonal.standard))
        return names

    def _notes_on_earlier_runs(self) -> Iterator[str]:
        for name, run in self.runs.items():
            if "screen" in run.scenario.document.data:
                yield f"{name}: only its refrigerants are run. `cyclesim screen` runs its blends."
            for note in run.notes(self.kept[name], self.options.resume):
                yield f"{name}: {note}"

    def _encode(self, table: pd.DataFrame) -> Any:
        return self._stream.encode(in_units(table, self.options.table_units))

    def _write_run(
        self, name: str, run: ResumableRun, parallel: ParallelOptions, staging: Staging
    ) -> SummarisedResult:
        from cyclesim.report.html.page import report_files  # a dry run need not wait for Matplotlib

        scenario, options = run.scenario, self.options
        summariser, kept = Summariser(scenario), []
        keeps_table = options.format == "xlsx" or (scenario.measured and runs_as_written(scenario))

        def encode(chunk: Chunk) -> tuple[pd.DataFrame, list[Any]]:
            return chunk.table, [self._encode(part) for part in chunk if part is not None]

        with ExitStack() as stack:
            advance = stack.enter_context(progress_bar(name, scenario.case_count))
            streams = [
                stack.enter_context(closing(self._stream(staging.path(f"{stem}.{self._kind}"))))
                for stem in (["results", "states"] if options.states else ["results"])
            ]
            for table, encoded in stack.enter_context(closing(run.chunks(parallel, encode))):
                for stream, rows in zip(streams, encoded, strict=True):
                    stream.write(rows)
                summariser.add(table)
                kept += [table] if keeps_table else []
                advance(len(table))

        whole = pd.concat(kept, ignore_index=True) if kept else None
        comparison = compare_with_measured(scenario, whole) if scenario.measured else None
        result = summariser.result(comparison)
        if result.comparison is not None:
            staging.write({"comparison.csv": csv_text(result.comparison)})
        if result.limits is not None:
            staging.write({"limits.csv": csv_text(result.limits)})
        rated = self._write_rating(name, staging)
        if options.format == "xlsx":
            from cyclesim.report.workbook import workbook_bytes

            complete = replace(result, table=whole)
            staging.write({"results.xlsx": workbook_bytes(complete, options.units, rated)})
        sections = []
        if result.uncertainty is not None:
            from cyclesim.report.calibration import uncertainty_section

            staging.write({"uncertainty.csv": csv_text(result.uncertainty)})
            sections.append(uncertainty_section(scenario, result.uncertainty))
        staging.write(report_files(result, options.units, sections, rated))
        chosen = {key: getattr(options, key) for key in ("format", "units", "table_units")}
        facts = {"options": chosen, "cases": result.counts, "outputs": staging.names}
        staging.write({RECORD: record_text(scenario, run.inputs, run.folder, **facts)})
        staging.move_in(recorded_outputs(run.folder), self._inputs)
        return result

    def _write_rating(self, name: str, staging: Staging) -> SeasonalResult | None:
        """If the scenario has a `seasonal` section."""
        from cyclesim.report.seasonal_rating import seasonal_tables

        if name not in self._ratings:
            return None
        rated = self.seasonal[self.runs[name].folder] = self._ratings[name].run()
        staging.write(seasonal_tables(rated, _rating_stem(rated.standard)))
        return rated

    def _write_combined(self, combination: Combination, parallel: ParallelOptions) -> None:
        assert self.combined_file
        drop_staged(self.folder)
        with staged(self.folder) as staging:
            with (
                progress_bar(self.combined_file.name, self.case_count) as advance,
                closing(self._stream(staging.path(self.combined_file.name))) as stream,
            ):
                for name in self.runs:
                    for count, encoded in self._aligned_chunks(name, combination, parallel):
                        stream.write(encoded)
                        advance(count)
            staging.move_in(inputs=self._inputs)

    def _aligned_chunks(
        self, name: str, combination: Combination, parallel: ParallelOptions
    ) -> Iterator[tuple[int, Any]]:
        run = self.runs[name]

        def encode(chunk: Chunk) -> tuple[int, Any]:
            aligned = combination.aligned(name, run.scenario, chunk.table)
            return len(aligned), self._encode(aligned)

        with run.opened(parallel, resume=True):
            yield from run.chunks(parallel, encode)


def _rating_stem(standard: str) -> str:
    return "scop" if standard == EN_14825 else "rating"
