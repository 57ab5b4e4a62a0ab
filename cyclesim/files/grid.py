"""A file's cells as text and as numbers, with no header assumed."""

import math
from collections.abc import Iterable
from pathlib import Path

from cyclesim.errors import InputError
from cyclesim.files.cells import (
    UNCALCULATED,
    Row,
    Sheet,
    Typed,
    is_missing,
    split_tolerance,
    values_by_mark,
)
from cyclesim.files.decimal_marks import DecimalMarks, IsUsual, any_size
from cyclesim.files.delimited import read_text_table
from cyclesim.files.text import read_bytes
from cyclesim.files.workbook import is_workbook, read_workbook
from cyclesim.units import quoted, read_number, split_number


class Grid:
    """The rows of a file that are not empty, as text, with no header assumed."""

    def __init__(
        self,
        file: Path,
        rows: list[Row],
        delimiter: str | None,
        missing: Iterable[str | float],
        decimal: str | None,
        notes: Iterable[str] = (),
    ) -> None:
        self.file = file
        self.lines = [row.line for row in rows]
        self.rows = [row.cells for row in rows]
        self.marks = DecimalMarks(file, rows, delimiter, decimal)
        self._notes = list(notes)
        markers = [missing] if isinstance(missing, str | int | float) else list(missing)
        self._missing = {str(marker).strip().lower() for marker in markers}
        self._missing_numbers = {
            read_number(number, ".")
            for number, rest in map(split_number, map(str, markers))
            if number and not rest
        }

    @property
    def notes(self) -> list[str]:
        """What the user should know of the file, and of the numbers that were read so far."""
        return self._notes + self.marks.notes

    def text(self, row: int, column: int) -> str:
        """A cell's text; empty if the cell marks a missing value or lies beyond the row's end."""
        cells = self.rows[row]
        text = cells[column] if column < len(cells) else ""
        return "" if is_missing(text) or text.lower() in self._missing else text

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

    def quantity(self, row: int, column: int, is_usual: IsUsual = any_size) -> tuple[float, str]:
        """A cell's number and what follows it, less any tolerance such as `± 0.2`.

        `is_usual` says whether a value is of a likely size. The caller adds the place to an error.
        """
        text = self.text(row, column)
        if not text:
            return math.nan, ""
        number, unit = split_number(split_tolerance(text)[0])
        values = values_by_mark(number)
        if not values or not all(map(math.isfinite, values.values())):
            raise InputError(
                f"{quoted(text)} is not a number. Correct it, empty the cell, "
                "or list it under 'missing' if it marks a missing value."
            )
        if isinstance(text, Typed) or len(set(values.values())) == 1:
            value = next(iter(values.values()))
        else:
            value = self.marks.value(row, column, number, is_usual)
        return math.nan if value in self._missing_numbers else value, unit


def read_sheet(path: Path, sheet: str | None, encoding: str | None) -> Sheet:
    """The rows of a text file or a workbook, less the comments at its top."""
    content = read_bytes(path)
    if is_workbook(content):
        found = read_workbook(content, path, sheet)
    else:
        found = read_text_table(content, path, encoding)
    if not found.rows:
        raise InputError("the file holds no table.", path)
    return found


def read_grid(
    path: str | Path,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Grid:
    """The cells of a text file or a workbook that may have no header."""
    rows, delimiter, notes = read_sheet(Path(path), sheet, encoding)
    if uncalculated := next((row for row in rows if row.fault and UNCALCULATED in row.cells), None):
        raise InputError(uncalculated.fault, path, uncalculated.line)
    return Grid(Path(path), rows, delimiter, (), decimal, notes)
