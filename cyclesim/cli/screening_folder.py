"""The files of `cyclesim screen`, streamed to their folder in bounded memory."""

from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from cyclesim.cli.run_folder import RunOptions
from cyclesim.files.authorship import RECORD
from cyclesim.files.output import csv_text
from cyclesim.files.staging import Staging, check_targets, staged
from cyclesim.files.streams import stream_class
from cyclesim.report.progress import progress_bar
from cyclesim.studies.execution.chunks import Chunk, Work
from cyclesim.studies.execution.record import record_text, recorded_outputs
from cyclesim.studies.execution.resumable import ParallelOptions, ResumableRun, parallel_options
from cyclesim.studies.screening.blend_criteria import judged
from cyclesim.studies.screening.blend_table import BlendTable
from cyclesim.studies.screening.screen import Plan, ScreeningSummary
from cyclesim.studies.screening.tally import Tally


class ScreeningRun:
    """One `cyclesim screen`, checked and ready. Nothing is written until `write`."""

    def __init__(self, plan: Plan, folder: Path, options: RunOptions) -> None:
        self.plan, self.folder, self.options = plan, folder, options
        scenario = plan.scenario
        self._stream, self._results = stream_class(options.format), f"results.{options.format}"
        self._read = [file for file in (scenario.document.file, *scenario.files) if file]
        work = Work("screen", plan.grid.count, partial(BlendTable, plan.solver, plan.grid))
        self.run = ResumableRun(scenario, folder, work=work)
        self.kept = self.run.kept_share() if options.resume else 0.0

    def write(self) -> tuple[ScreeningSummary, list[str]]:
        """Solve the blends and write the files, whose names are returned."""
        options = self.options
        names = [self._results, "pareto.csv", "report.html", "plots/pareto.svg", RECORD]
        if self.plan.section.refine:
            names.append("refined.csv")
        check_targets(self.folder, names, self._read)
        with (
            parallel_options(options.jobs, options.chunk_size, options.scheduler) as parallel,
            self.run.opened(parallel, options.resume),
            staged(self.folder) as staging,
        ):
            summary = self.plan.summary(self._write_results(parallel, staging))
            self._write_answer(summary, staging)
            staging.move_in(recorded_outputs(self.folder), self._read)
        self.run.clear()
        return summary, staging.names

    def _write_results(self, parallel: ParallelOptions, staging: Staging) -> Tally:
        section, tally = self.plan.section, Tally(self.plan.section)

        def encode(chunk: Chunk) -> tuple[pd.DataFrame, Any]:
            table = judged(chunk.table, section.filters)
            return table, self._stream.encode(table)

        with (
            closing(self._stream(staging.path(self._results))) as stream,
            progress_bar(self.folder.name, self.plan.grid.count, "blends") as advance,
            closing(self.run.chunks(parallel, encode)) as chunks,
        ):
            for table, encoded in chunks:
                stream.write(encoded)
                tally.add(table)
                advance(len(table))
        return tally

    def _write_answer(self, summary: ScreeningSummary, staging: Staging) -> None:
        from cyclesim.report.screening import screening_page  # a dry run needs no Matplotlib

        plan, options, sources = self.plan, self.options, self.plan.sources()
        staging.write({"pareto.csv": csv_text(summary.pareto)})
        if plan.section.refine:
            staging.write({"refined.csv": csv_text(summary.refined)})
        staging.write(screening_page(summary, sources, options.units))
        record = record_text(
            plan.scenario,
            self.run.inputs,
            self.folder,
            options={"format": options.format, "units": options.units},
            cases=summary._tally.statuses,
            outputs=staging.names,
            screen=plan.section.model_dump(mode="json", exclude_none=True) | {"sources": sources},
        )
        staging.write({RECORD: record})
