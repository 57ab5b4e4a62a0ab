"""The one reader of users' tables: it finds the header, and gives columns as text or in SI."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from cyclesim import units
from cyclesim.errors import InputError, did_you_mean
from cyclesim.files.cells import Row, read_rows
from cyclesim.files.grid import Grid, is_number, read_grid
from cyclesim.files.headings import Reading, bare_unit, fold, readings
from cyclesim.units import DIMENSIONLESS, Dimension, quoted

__all__ = ["Grid", "Table", "read_grid", "read_table"]

_HEADER_SEARCH_ROWS = 100
_SUMMARY = re.compile(r"(grand )?(totals?|sum|summe|average|avg|mean|합계|평균):?", re.IGNORECASE)
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class Table:
    """Rows under a header. A column is named by its heading, or by any name that `find` takes."""

    def __init__(self, grid: Grid, header: Row, unit_cells: list[str]) -> None:
        self.file = grid.file
        self.lines = grid.lines
        self._grid, self._header_line = grid, header.line
        self._positions: dict[str, int] = {}
        self._repeated: set[str] = set()
        for position, heading in enumerate(header.cells):
            if heading in self._positions:
                self._repeated.add(heading)
            elif heading or any(grid.text(row, position) for row in range(len(self))):
                self._positions[heading or f"column {position + 1}"] = position
        self.columns = list(self._positions)
        self._row_units = dict(enumerate(map(bare_unit, unit_cells)))

    def __len__(self) -> int:
        return len(self.lines)

    def find(self, *aliases: str) -> str | None:
        """The column that the first matching alias names, whatever its case, spacing and unit."""
        for alias in aliases:
            if alias in self.columns:
                return alias
            matches = [column for column in self.columns if fold(column) == fold(alias)]
            matches = matches or [c for c in self.columns if fold(alias) in map(fold, _names(c))]
            # T and t, or P and p, may be different quantities.
            matches = [column for column in matches if alias in _names(column)] or matches
            if len(matches) > 1:
                listing = " or ".join(map(quoted, matches))
                cause = f"{quoted(alias)} may mean the column {listing}. Give the full heading."
                raise InputError(cause, self.file, self._header_line)
            if matches:
                return matches[0]
        return None

    def unit(self, column: str) -> str | None:
        """The unit that the units row or the heading gives."""
        column = self._heading(column)
        in_heading = next((reading.unit for reading in readings(column) if reading.likely), None)
        return self._row_units.get(self._positions[column]) or in_heading or None

    def texts(self, column: str) -> list[str]:
        """A column's cells, trimmed; empty where a value is missing."""
        position = self._positions[self._heading(column)]
        texts = [str(self._grid.text(row, position)) for row in range(len(self))]
        for row, text in enumerate(texts):
            if control := _CONTROL.search(text):
                cause = f"the text holds the control character {control[0]!r}. Remove it."
                raise self.error(row, column, cause)
        return texts

    def numbers(
        self,
        column: str,
        dimension: Dimension = DIMENSIONLESS,
        unit: str | None = None,
        only: Iterable[int] | None = None,
    ) -> NDArray[np.float64]:
        """A column in SI, with NaN where a value is missing, and in all but the `only` rows given.

        A unit in the cell itself comes first, then `unit`, the units row and the heading.
        """
        column = self._heading(column)
        unit = self._unit_for(column, dimension) if unit is None else unit
        values = np.full(len(self), np.nan)
        rows_by_unit: dict[str, list[int]] = {}
        for row in range(len(self)) if only is None else only:
            try:
                values[row], own_unit = self._grid.quantity(row, self._positions[column])
            except InputError as error:
                raise self.error(row, column, error.cause) from None
            if own_unit and not units.is_unit(own_unit, dimension):
                cause = f"{quoted(self.texts(column)[row])} is not a {dimension.name}."
                raise self.error(row, column, f"{cause} Write it like {dimension.example!r}.")
            if not np.isnan(values[row]):
                rows_by_unit.setdefault(own_unit or unit, []).append(row)
        if "" in rows_by_unit and dimension != DIMENSIONLESS:
            example = quoted(f"{column} [{dimension.si_display}]")
            cause = f"the {dimension.name} has no unit. Put it in the heading, as in {example}."
            raise self.error(None, column, cause)
        for name, rows in rows_by_unit.items():
            try:
                with np.errstate(over="ignore"):
                    values[rows] = units.to_si(values[rows], name, dimension)
            except InputError as error:
                raise self.error(None if name == unit else rows[0], column, error.cause) from None
        absolute = dimension in (units.TEMPERATURE, units.PRESSURE)
        if (impossible := np.isinf(values) | (absolute & (values < 0))).any():
            row = int(impossible.argmax())
            cause = f"{quoted(self.texts(column)[row])} is not a possible {dimension.name}."
            raise self.error(row, column, f"{cause} Check the unit, or list it under 'missing'.")
        return values

    def error(self, row_index: int | None, column: str, cause: str) -> InputError:
        """An error that names file, line and column. With no row, the line is the header's."""
        line = self._header_line if row_index is None else self.lines[row_index]
        return InputError(f"column {quoted(column)}: {cause}", self.file, line)

    def _heading(self, name: str) -> str:
        column = self.find(name)
        if column is None:
            cause = f"there is no column {quoted(name)}.{did_you_mean(name, self.columns)}"
            listing = ", ".join(map(quoted, self.columns[:40]))
            raise InputError(f"{cause} The columns are {listing}.", self.file, self._header_line)
        if column in self._repeated:
            raise self.error(None, column, "two columns have this heading. Rename one.")
        return column

    def _unit_for(self, column: str, dimension: Dimension) -> str:
        options = readings(column)
        fitting = next((r.unit for r in options if units.is_unit(r.unit, dimension)), "")
        in_row = self._row_units.get(self._positions[column], "")
        if fitting and units.is_unit(in_row, dimension):
            try:
                sizes = [units.to_si([0, 1], unit, dimension) for unit in (fitting, in_row)]
            except InputError as error:
                raise self.error(None, column, error.cause) from None
            if not np.allclose(sizes[0], sizes[1], rtol=1e-9, atol=0):
                cause = f"the heading says {quoted(fitting)} and the units row {quoted(in_row)}."
                raise self.error(None, column, f"{cause} Make them agree.")
        # A unit that does not fit is passed on to be refused, but eta_m is no length.
        stated = (r.unit for r in options if r.likely and not _is_subscript(r, column))
        return in_row or fitting or next(stated, "")


def read_table(
    path: str | Path,
    *,
    missing: Iterable[str | float] = (),
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read a CSV, TSV or xlsx table as labs save it; docs/data-files.md lists the forms."""
    file = Path(path)
    rows, delimiter = read_rows(file, sheet, encoding)
    header, *body = rows[_header_index(rows[:_HEADER_SEARCH_ROWS], file) :]
    unit_row = body.pop(0) if body and _is_units_row(body[0], body[1:20]) else Row(0, [])
    # Logs that were joined end to end repeat their header.
    repeats = (header.cells, unit_row.cells)
    body = [row for row in body if row.cells not in repeats and not _is_comment(row, header)]
    if not body:
        raise InputError("there are no rows under the header.", file, header.line)
    _check_rows(body, header, file)
    return Table(Grid(file, body, delimiter, missing, decimal), header, unit_row.cells)


def _check_rows(body: list[Row], header: Row, file: Path) -> None:
    """Refuse the rows that would be misread as data."""
    for row in body:
        if len(row.cells) > len(header.cells):
            raise InputError(
                f"this row has {len(row.cells)} cells but the header on line {header.line} has "
                f"{len(header.cells)}. Give each column a heading, and put quotes round a cell "
                "that holds the delimiter, such as a number with a decimal comma.",
                file,
                row.line,
            )
        if len(row.cells) == 1 and _filled(header) > 2 and not _has_number(row):
            cause = f"{quoted(row.cells[0])} stands alone in its row. If it is a note, start it"
            raise InputError(f"{cause} with '#'; otherwise complete the row.", file, row.line)
    label = next(filter(None, body[-1].cells))
    # A label that other rows share, such as the climate `average`, is data.
    if _SUMMARY.fullmatch(label) and sum(label in row.cells for row in body) == 1:
        cause = f"the row {quoted(label)} sums up the others, and is not data. Delete or rename it."
        raise InputError(cause, file, body[-1].line)


def _names(heading: str) -> list[str]:
    return [reading.name for reading in readings(heading) if reading.likely]


def _is_subscript(reading: Reading, heading: str) -> bool:
    return len(reading.unit) == 1 and reading.unit.islower() and heading.endswith(reading.unit)


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _has_number(row: Row) -> bool:
    return any(is_number(cell.removesuffix("%")) for cell in row.cells)


def _is_comment(row: Row, header: Row) -> bool:
    is_prose = len(row.cells) < len(header.cells) and not _has_number(row)
    return is_prose and row.cells[0].startswith("#")


def _header_index(rows: list[Row], file: Path) -> int:
    """Titles and notes are narrower than the table; the header is the first row that is not."""
    width = sorted(map(_filled, rows))[len(rows) * 3 // 4]
    wide = [index for index, row in enumerate(rows) if _filled(row) > width / 2]
    best = wide[0]
    for index in wide[1:]:
        above, row = rows[best], rows[index]
        if _has_number(row):
            if not _has_number(above) and _filled(above) > max(map(_filled, rows)) / 2:
                break
        elif _filled(row) > _filled(above) or (index == best + 1 and _is_note(above, row)):
            if _is_units_row(row, rows[index + 1 : index + 20]):
                break
            best = index
    if all(is_number(cell) for cell in rows[best].cells if cell):
        cause = "the table has no header. Add a first row that names each column."
        raise InputError(cause, file, rows[best].line)
    return best


def _is_note(row: Row, following: Row) -> bool:
    """Whether a row as wide as the table is a line such as `Operator:, Kim` above it."""
    stands_apart = following.line > row.line + 1 and _filled(row) <= 2
    return row.cells[0].endswith((":", "=")) or stands_apart


def _is_units_row(row: Row, below: list[Row]) -> bool:
    """Whether a row has units, and no numbers, above the columns that hold numbers."""
    if any(is_number(bare_unit(cell)) for cell in row.cells):
        return False
    if not any(map(bare_unit, row.cells)):  # nothing but dashes
        return True
    over_numbers = [
        cell
        for position, cell in enumerate(row.cells)
        if cell and any(is_number(r.cells[position]) for r in below if position < len(r.cells))
    ]
    known = sum(cell[0] == "[" or units.is_unit(bare_unit(cell)) for cell in over_numbers)
    return known > 0 and known >= sum(bool(bare_unit(cell)) for cell in over_numbers) / 3
