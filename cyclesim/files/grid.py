"""Cells read as numbers, under the decimal mark that the file itself shows."""

import math
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from cyclesim.errors import InputError
from cyclesim.files.cells import Row, Typed, read_rows
from cyclesim.units import quoted, read_number, split_number

_MISSING = {"", "-", "--", "---", "–", "—", "−", "n/a", "n.a.", "na", "#n/a", "nan", "null"}


class Grid:
    """The rows of a file that are not empty, as text, with no header assumed."""

    def __init__(
        self,
        file: Path,
        rows: list[Row],
        delimiter: str | None,
        missing: Iterable[str | float],
        decimal: str | None,
    ) -> None:
        if decimal not in (None, ".", ","):
            raise InputError(f"'decimal' must be '.' or ',', not {quoted(decimal)}.", file)
        self.file = file
        self.lines = [row.line for row in rows]
        self.rows = [row.cells for row in rows]
        self._delimiter, self._decimal = delimiter, decimal
        markers = [missing] if isinstance(missing, str | int | float) else list(missing)
        self._missing = _MISSING | {str(marker).strip().lower() for marker in markers}
        self._missing_numbers = {
            read_number(number, ".")
            for number, rest in map(split_number, map(str, markers))
            if number and not rest
        }
        self._column_marks: dict[int, set[str]] = {}

    def text(self, row: int, column: int) -> str:
        """A cell's text; empty if the cell marks a missing value or lies beyond the row's end."""
        cells = self.rows[row]
        return (
            "" if column >= len(cells) or cells[column].lower() in self._missing else cells[column]
        )

    def is_number(self, row: int, column: int) -> bool:
        """Whether a cell holds a number and nothing else."""
        return is_number(self.text(row, column))

    def number(self, row: int, column: int) -> float:
        """A cell's number, or NaN if it is missing. Anything else is an InputError."""
        try:
            value, unit = self.quantity(row, column)
            if unit:
                raise InputError(f"{quoted(self.text(row, column))} is not a plain number.")
        except InputError as error:
            cause = f"column {column + 1}: {error.cause}"
            raise InputError(cause, self.file, self.lines[row]) from None
        return value

    def quantity(self, row: int, column: int) -> tuple[float, str]:
        """A cell's number and whatever follows it. The caller adds the place to an error."""
        text = self.text(row, column)
        if not text:
            return math.nan, ""
        number, unit = split_number(text)
        readings = _readings(number)
        declared = "." if isinstance(text, Typed) else self._decimal
        if declared and readings and declared not in readings:
            raise InputError(f"{quoted(text)} does not use the stated decimal mark {declared!r}.")
        if not readings or not all(map(math.isfinite, readings.values())):
            raise InputError(
                f"{quoted(text)} is not a number. Correct it, empty the cell, "
                "or list it under 'missing' if it marks a missing value."
            )
        if len(set(readings.values())) == 1:
            value = next(iter(readings.values()))
        elif mark := declared or self._decimal_mark(column, number):
            value = readings[mark]
        else:
            low, high = sorted(readings.values())
            raise InputError(
                f"{quoted(text)} may mean {low:g} or {high:g}, and no other cell settles it. "
                "State the decimal mark with 'decimal', or save without thousands separators."
            )
        return math.nan if value in self._missing_numbers else value, unit

    def _decimal_mark(self, column: int, number: str) -> str | None:
        """For a number such as 1,234: the mark of its column, or else of the whole file."""
        if column not in self._column_marks:
            self._column_marks[column] = _marks(r[column] for r in self.rows if column < len(r))
        marks = self._column_marks[column] or self._file_marks
        if len(marks) == 1:
            return next(iter(marks))
        # Semicolons come from the countries where a point may group thousands.
        return "." if "." in number and not marks and self._delimiter != ";" else None

    @cached_property
    def _file_marks(self) -> set[str]:
        return _marks(cell for row in self.rows for cell in row)


def read_grid(
    path: str | Path,
    *,
    missing: Iterable[str | float] = (),
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Grid:
    """The cells of a CSV, TSV or xlsx file that may have no header."""
    rows, delimiter = read_rows(Path(path), sheet, encoding)
    return Grid(Path(path), rows, delimiter, missing, decimal)


def is_number(text: str) -> bool:
    """Whether a text is a number under either decimal mark."""
    number, rest = split_number(text)
    return not rest and bool(_readings(number))


def _readings(number: str) -> dict[str, float]:
    return {mark: value for mark in ".," if (value := read_number(number, mark)) is not None}


def _marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks of those cells that can be read in only one way."""
    parts = (split_number(cell) for cell in cells if not isinstance(cell, Typed))
    readings = (_readings(number) for number, rest in parts if rest in ("", "%"))
    return {mark for reading in readings if len(reading) == 1 for mark in reading}
