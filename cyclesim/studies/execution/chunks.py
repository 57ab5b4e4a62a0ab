"""One chunk of a run: its results, with their state points if those are asked for."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Protocol

import pandas as pd

from cyclesim.files.packed import pack, unpack
from cyclesim.studies.cases import CaseTable
from cyclesim.studies.states import solve_with_states


class ChunkedTable(Protocol):
    """A run's cases or a screening's blends. Any chunk of them can be solved on its own."""

    def chunks(self, rows: int, /) -> Iterator[range]: ...
    def solve(self, chunk: range, /) -> pd.DataFrame: ...


class Work(NamedTuple):
    """What a command has to solve."""

    command: str
    row_count: int
    table: Callable[[], ChunkedTable]  # it is pickled for the workers of a cluster


class Chunk(NamedTuple):
    table: pd.DataFrame
    states: pd.DataFrame | None = None

    @classmethod
    def solved(cls, cases: ChunkedTable, settings: range, with_states: bool) -> "Chunk":
        if not with_states:
            return cls(cases.solve(settings))
        assert isinstance(cases, CaseTable)
        return cls(*solve_with_states(cases, settings))

    @classmethod
    def unpacked(cls, contents: Sequence[bytes | None]) -> "Chunk | None":
        """None if a part is missing or damaged."""
        parts = []
        for content in contents:
            if content is None or (part := unpack(content)) is None:
                return None
            parts.append(part)
        table, *states = parts
        return cls(table, *(part.astype({"case": int}) for part in states))

    def packed(self) -> list[bytes]:
        if self.states is None:
            return [pack(self.table)]
        return [pack(self.table), pack(self.states.astype({"case": float}))]
