"""A scenario solved chunk by chunk, each kept on disk as soon as it is finished."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from cyclesim.errors import InputError
from cyclesim.files.journal import Journal
from cyclesim.files.staging import UNFINISHED, drop_staged
from cyclesim.inputs.scenario import Scenario
from cyclesim.studies.cases import CaseTable
from cyclesim.studies.execution.chunks import Chunk, Work
from cyclesim.studies.execution.cluster import Cluster
from cyclesim.studies.execution.record import changes, inputs_of
from cyclesim.studies.execution.workload import chunk_rows
from cyclesim.studies.parallel import in_order, job_count

Value = TypeVar("Value")


@dataclass(frozen=True)
class ParallelOptions:
    """How a run is divided into chunks, and where they are solved."""

    jobs: int  # the chunks in work at once
    chunk_size: int | None = None  # in rows
    cluster: Cluster | None = None


@contextmanager
def parallel_options(
    jobs: int | None, chunk_size: int | None, scheduler: str | None
) -> Iterator[ParallelOptions]:
    """From a command's options, with the connection to a scheduler open if one is named."""
    if scheduler is None:
        yield ParallelOptions(job_count(jobs), chunk_size)
        return
    with closing(Cluster(scheduler)) as cluster:
        yield ParallelOptions(jobs or cluster.chunks_in_flight(), chunk_size, cluster)


class ResumableRun:
    """The run of one scenario into one folder. Unless `work` says otherwise, it is of its cases."""

    def __init__(
        self, scenario: Scenario, folder: Path, with_states: bool = False, work: Work | None = None
    ) -> None:
        self._work = work or Work("run", scenario.case_count, partial(CaseTable, scenario))
        self.scenario, self.folder, self.inputs = scenario, folder, inputs_of(scenario)
        self._file = folder / UNFINISHED / "chunks.sqlite"
        self._journal: Journal | None = None
        self._chunk_size, self.has_chunks = 0, False
        self.agrees_with_other_build: bool | None = None  # None unless another began the run
        self.with_states = with_states
        self.has_other_columns = self.lacks_states = False  # of what an earlier run saved

    @property
    def was_begun(self) -> bool:
        return self._file.is_file()

    def kept_share(self) -> float:
        """The share of its chunks that an earlier run left. Changed inputs are an InputError."""
        if not self.was_begun:
            return 0.0
        with closing(Journal(self._file)) as journal:
            if (header := self._checked_header(journal)) is None:
                return 0.0
            saved = journal.firsts()
            firsts = [key for key in saved if key >= 0]
            whole = sum(saved.issuperset(self._keys(first)) for first in firsts)
            self.lacks_states = whole < len(firsts)
            return whole / header["chunks"]

    def notes(self, kept: float, resume: bool) -> Iterator[str]:
        """What becomes of an earlier run's chunks, of which `kept_share` has been asked."""
        if self.agrees_with_other_build:
            yield "another build of cyclesim began this run. A sample of it agrees."
        if self.has_other_columns:
            yield (
                "the saved results are of another build, which had other columns, "
                "so it starts afresh."
            )
        elif self.agrees_with_other_build is False:
            yield "the saved results are of another build, so it starts afresh."
        elif kept:
            yield f"resuming, with {100 * kept:.0f} % done."
        elif self.lacks_states:
            yield "the saved results have no states, so they are solved again."
        elif resume:
            yield f"there is nothing to resume in {self.folder}, so it starts afresh."
        elif self.was_begun:
            yield f"without --resume, the chunks in {self.folder} are not used."

    @contextmanager
    def opened(self, parallel: ParallelOptions, resume: bool) -> Iterator[None]:
        """Hold the folder against other runs. Unless resuming, drop what an earlier one left."""
        self._cases = self._work.table()
        with closing(Journal(self._file)) as self._journal:
            drop_staged(self.folder)
            header = self._checked_header(self._journal) if resume else None
            if header is None:
                rows = parallel.chunk_size or chunk_rows(self._work.row_count, parallel.jobs)
                count = sum(1 for _ in self._cases.chunks(rows))
                header = {"inputs": self.inputs, "chunk_size": rows, "chunks": count}
                self._journal.begin(header | {"command": self._work.command})
            self._chunk_size = header["chunk_size"]
            yield

    def chunks(
        self, parallel: ParallelOptions, finish: Callable[[Chunk], Value]
    ) -> Generator[Value, None, None]:
        """Yield `finish(chunk)` for each chunk, in order. `finish` runs on the solving threads."""
        journal, cluster = self._journal, parallel.cluster
        assert journal is not None, "the run has not been opened"
        solve_remotely = cluster and cluster.solver(self._work, self.with_states)

        def work(settings: range) -> Value:
            keys = self._keys(settings.start)
            if (chunk := Chunk.unpacked([journal.get(key) for key in keys])) is None:
                if solve_remotely:
                    chunk = Chunk.unpacked(contents := solve_remotely(settings))
                    assert chunk is not None
                else:
                    chunk = Chunk.solved(self._cases, settings, self.with_states)
                    contents = chunk.packed()
                for key, content in zip(keys, contents, strict=True):
                    journal.put(key, content)
            self.has_chunks = True
            return finish(chunk)

        chunks = self._cases.chunks(self._chunk_size)
        return in_order(work, chunks, parallel.jobs, cluster.stop_waiting if cluster else _nothing)

    def clear(self) -> None:
        """Delete the chunks, once all that is made from them has been written."""
        with suppress(OSError):
            self._file.unlink()
            self._file.parent.rmdir()

    def _keys(self, first: int) -> list[int]:
        """Where the journal keeps a chunk's table and, under a negative key, its states."""
        return [first, -1 - first] if self.with_states else [first]

    def _checked_header(self, journal: Journal) -> dict[str, Any] | None:
        header = journal.header()
        if header and (command := header.get("command", "run")) != self._work.command:
            raise InputError(
                f"cannot resume the run in {self.folder}, because `cyclesim {command}` began it. "
                "Resume with that, or run without --resume to start afresh.",
                self.scenario.document.file,
            )
        if header and (changed := changes(header["inputs"], self.inputs)):
            raise InputError(
                f"cannot resume the run in {self.folder}, because this has changed since it began: "
                f"{', '.join(changed)}. Change it back, or run without --resume to start afresh.",
                self.scenario.document.file,
            )
        if not header or header["inputs"]["code_sha256"] == self.inputs["code_sha256"]:
            return header
        if self.agrees_with_other_build is None:
            self.agrees_with_other_build = self._reproduces(journal, header["chunk_size"])
        return header if self.agrees_with_other_build else None

    def _reproduces(self, journal: Journal, chunk_size: int) -> bool:
        """Whether this build gives the same results for the first, middle and last saved chunk."""
        firsts = sorted(key for key in journal.firsts() if key >= 0)
        cases = self._work.table()
        samples = {firsts[index] for index in (0, len(firsts) // 2, -1) if firsts}
        for settings in (chunk for chunk in cases.chunks(chunk_size) if chunk.start in samples):
            keys = self._keys(settings.start)
            contents = [content for key in keys if (content := journal.get(key)) is not None]
            if (saved := Chunk.unpacked(contents)) is None:
                return False
            solved = Chunk.solved(cases, settings, saved.states is not None)
            self.has_other_columns = list(saved.table) != list(solved.table)
            if not all(_agree(a, b) for a, b in zip(saved, solved, strict=True) if a is not None):
                return False
        return True


def _agree(saved: pd.DataFrame, solved: pd.DataFrame) -> bool:
    if list(saved) != list(solved) or len(saved) != len(solved):
        return False
    if "status" in saved and not saved["status"].equals(solved["status"]):
        return False
    numbers = solved.select_dtypes("number")
    return np.allclose(saved[list(numbers)], numbers, rtol=1e-7, atol=1e-6, equal_nan=True)


def _nothing() -> None:
    pass
