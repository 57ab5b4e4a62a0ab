"""The one reader of users' tables: it finds the header, and gives columns as text or in SI."""

import functools
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from cyclesim import units
from cyclesim.errors import Fault, InputError, did_you_mean
from cyclesim.files.body import data_rows
from cyclesim.files.cells import Row, Unformatted, note_on, split_tolerance
from cyclesim.files.decimal_marks import DoubtfulNumber, usual_sizes
from cyclesim.files.grid import Grid, read_sheet
from cyclesim.files.header import find_header
from cyclesim.files.headings import Reading, bare_unit, fold, readings, with_datum
from cyclesim.units import DIMENSIONLESS, Dimension, quoted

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
        self._with_tolerance: set[int] = set()  # lines
        # A column with no unit may hold labels or dates, as the first usually does.
        with_units = [self._positions[c] for c in self.columns if self._stated_unit(c)]
        grid.marks.witnesses = with_units or list(self._positions.values())[1:]

    @property
    def notes(self) -> list[str]:
        """What was passed over or inferred. Ask after the columns have been read."""
        notes = self._grid.notes
        if self._with_tolerance:
            text = "the tolerances after ± are not used."
            notes.append(note_on(self.file, self._with_tolerance, text))
        return notes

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
        return self._with_datum(self._stated_unit(column), column) or None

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
        unit = self._with_datum(unit, column)
        sizes = functools.cache(lambda name: usual_sizes(name, dimension))
        values = np.full(len(self), np.nan)
        rows_by_unit: dict[str, list[int]] = {}
        for row in range(len(self)) if only is None else only:
            try:
                own_unit = self._own_unit(row, column, unit, dimension)
                is_usual = sizes(own_unit or unit)
                values[row], _ = self._grid.quantity(row, self._positions[column], is_usual)
            except DoubtfulNumber as error:
                raise self.error(row, column, f"{error.cause} {self._decimal_fix()}") from None
            except InputError as error:
                raise self.error(row, column, error.cause, error.code) from None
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
            self._refuse_hidden_percentages(column, name, rows, values)
            try:
                with np.errstate(over="ignore"):
                    values[rows] = units.to_si(values[rows], name, dimension)
            except InputError as error:
                raise self.error(
                    None if name == unit else rows[0], column, error.cause, error.code
                ) from None
        absolute = dimension in (units.TEMPERATURE, units.PRESSURE)
        if (impossible := np.isinf(values) | (absolute & (values < 0))).any():
            row = int(impossible.argmax())
            cause = f"{quoted(self.texts(column)[row])} is not a possible {dimension.name}."
            raise self.error(row, column, f"{cause} Check the unit, or list it under 'missing'.")
        return values

    def error(
        self, row_index: int | None, column: str, cause: str, code: Fault = Fault.OTHER
    ) -> InputError:
        """An error that names file, line and column. With no row, the line is the header's."""
        line = self._header_line if row_index is None else self.lines[row_index]
        return InputError(f"column {quoted(column)}: {cause}", self.file, line, code=code)

    def _heading(self, name: str) -> str:
        column = self.find(name)
        if column is None:
            cause = f"there is no column {quoted(name)}.{did_you_mean(name, self.columns)}"
            listing = ", ".join(map(quoted, self.columns[:40]))
            raise InputError(f"{cause} The columns are {listing}.", self.file, self._header_line)
        if column in self._repeated:
            raise self.error(None, column, "two columns have this heading. Rename one.")
        return column

    def _decimal_fix(self) -> str:
        return (
            f"Or state the decimal mark, ',' or '.': {{file: {self.file.name}, decimal: ','}} in a "
            "YAML file, or --decimal , for a table on the command line."
        )

    def _stated_unit(self, column: str) -> str:
        in_heading = next((reading.unit for reading in readings(column) if reading.likely), "")
        return self._row_units.get(self._positions[column]) or in_heading

    def _with_datum(self, unit: str, column: str) -> str:
        try:
            return with_datum(unit, column)
        except InputError as error:
            raise self.error(None, column, error.cause, error.code) from None

    def _own_unit(self, row: int, column: str, unit: str, dimension: Dimension) -> str:
        """The unit in a cell. One after a tolerance is the value's too if the column has none."""
        text = self._grid.text(row, self._positions[column])
        if not text.removeprefix("-").strip("0123456789.,"):  # most cells, so it pays to be quick
            return ""
        value, last = split_tolerance(text)
        number, own = units.split_number(value)
        if last is not None:
            self._with_tolerance.add(self.lines[row])
        if last and not own and not (last == "%" and (unit or dimension != DIMENSIONLESS)):
            if last == "%" or (unit and not _are_alike(unit, last, dimension)):
                cause = f"in {quoted(text)}, {quoted(last)} may be the value's unit or not."
                raise InputError(f"{cause} Put the value's own unit before the ±.")
            own = "" if unit else last
        return with_datum(own, column) if number and own else ""

    def _refuse_hidden_percentages(
        self, column: str, unit: str, rows: list[int], values: NDArray[np.float64]
    ) -> None:
        cells = (self._grid.text(row, self._positions[column]) for row in rows)
        in_percent = unit.lower() in ("%", "pct", "percent")
        if in_percent and all(isinstance(cell, Unformatted) for cell in cells):
            row = max(rows, key=lambda row: abs(values[row]))
            if 0 < abs(values[row]) <= 1.5:
                cause = f"an .xls cell that holds {values[row]:g} may show {100 * values[row]:g} %."
                raise self.error(row, column, f"{cause} Save the workbook as .xlsx or as CSV.")

    def _unit_for(self, column: str, dimension: Dimension) -> str:
        options = readings(column)
        fitting = next((r.unit for r in options if units.is_unit(r.unit, dimension)), "")
        in_row = self._with_datum(self._row_units.get(self._positions[column], ""), column)
        if fitting and units.is_unit(in_row, dimension):
            try:
                sizes = [units.to_si([0, 1], unit, dimension) for unit in (fitting, in_row)]
            except InputError as error:
                raise self.error(None, column, error.cause, error.code) from None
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
    planned: bool = False,
) -> Table:
    """Read a text table or a workbook as labs save it: see docs/reference/data-files.md.

    planned: the rows are cases to run, so one may well lie at the mean of the others.
    """
    file = Path(path)
    rows, delimiter, notes = read_sheet(file, sheet, encoding)
    header = find_header(rows, file)
    body, passed_over = data_rows(header, file, delimiter, planned)
    grid = Grid(file, body, delimiter, missing, decimal, notes + passed_over)
    return Table(grid, header.names, header.units)


def _are_alike(unit: str, other: str, dimension: Dimension) -> bool:
    """Whether a step in two units is the same, as in °C and K."""
    if not (units.is_unit(unit, dimension) and units.is_unit(other, dimension)):
        return False
    steps = [np.ptp(units.to_si([0, 1], name, dimension)) for name in (unit, other)]
    return bool(np.isclose(*steps))


def _names(heading: str) -> list[str]:
    return [reading.name for reading in readings(heading) if reading.likely]


def _is_subscript(reading: Reading, heading: str) -> bool:
    return len(reading.unit) == 1 and reading.unit.islower() and heading.endswith(reading.unit)
