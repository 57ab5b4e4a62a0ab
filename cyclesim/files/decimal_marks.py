"""Whether 1,840 or 1.840 is near two or near two thousand, by docs/reference/data-files.md."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import NamedTuple

from cyclesim import units
from cyclesim.errors import InputError
from cyclesim.files.cells import Row, Typed, note_on, split_tolerance, values_by_mark
from cyclesim.units import Dimension, quoted, split_number

# The sizes that are met with in refrigeration, in SI. The two readings differ a thousandfold, so
# these can be rough. They never make a number thousands: at most they raise a question.
_USUAL = {
    units.POWER: (20.0, 1e6),
    units.SPEED: (1.0, 500.0),
    units.PRESSURE: (1e4, 3e7),
    units.PRESSURE_DIFFERENCE: (0.0, 3e7),
    units.TEMPERATURE: (50.0, 700.0),
    units.TEMPERATURE_DIFFERENCE: (0.0, 500.0),
    units.MASS_FLOW: (0.0, 100.0),
    units.DIMENSIONLESS: (0.0, 999.999),
}
_OTHER = {".": ",", ",": "."}
_NAMES = {".": "point", ",": "comma"}
IsUsual = Callable[[float], bool]


class DoubtfulNumber(InputError):
    """A number that the user must settle."""


class _Column(NamedTuple):
    """What the numbers that can be read in only one way show."""

    marks: set[str]
    sizes: list[float]

    def has_near(self, value: float) -> bool:
        return any(size / 10 <= abs(value) <= size * 10 for size in self.sizes)


def usual_sizes(unit: str, dimension: Dimension) -> IsUsual:
    """A test of whether a value in this unit is of a size that is met with."""
    if dimension not in _USUAL or (unit and not units.is_unit(unit, dimension)):
        return any_size
    low, high = _USUAL[dimension]
    if not unit and dimension != units.DIMENSIONLESS:
        return any_size
    return lambda value: low <= abs(float(units.to_si(value, unit, dimension))) <= high


def any_size(value: float) -> bool:
    return True


class DecimalMarks:
    """Settles the doubtful numbers of one file, and keeps a note of each inference."""

    def __init__(
        self, file: Path, rows: list[Row], delimiter: str | None, stated: str | None
    ) -> None:
        if stated not in (None, ".", ","):
            raise InputError(f"'decimal' must be '.' or ',', not {quoted(stated)}.", file)
        # The columns whose habits count as a sign of the file's. Labels and dates must not.
        self.witnesses: Collection[int] = range(max((len(row.cells) for row in rows), default=0))
        self._file, self._rows, self._delimiter, self._stated = file, rows, delimiter, stated
        self._columns: dict[int, _Column] = {}
        self._settled: dict[tuple[int, int], float] = {}
        self._inferred: dict[tuple[int, str], tuple[str, list[int]]] = {}

    @property
    def notes(self) -> list[str]:
        return [note_on(self._file, lines, text) for text, lines in self._inferred.values()]

    def value(self, row: int, column: int, number: str, is_usual: IsUsual) -> float:
        """The value of a number that has two readings, or a DoubtfulNumber."""
        if (row, column) not in self._settled:
            values = values_by_mark(number)
            mark, reason = self._mark(column, number, values, is_usual)
            if reason:
                text = f"{quoted(number)} is read as {values[mark]:g}, since {reason}."
                _, lines = self._inferred.setdefault((column, reason), (text, []))
                lines.append(self._rows[row].line)
            self._settled[row, column] = values[mark]
        return self._settled[row, column]

    def _mark(
        self, column: int, number: str, values: dict[str, float], is_usual: IsUsual
    ) -> tuple[str, str]:
        """The decimal mark and, if it is an inference, its reason."""
        written, own = "." if "." in number else ",", self._column(column)
        if self._stated:
            if own.marks == {_OTHER[self._stated]}:
                raise InputError(
                    f"the column of {quoted(number)} does not use the stated decimal mark "
                    f"{self._stated!r}. Write all its numbers with one mark."
                )
            return self._stated, ""

        def is_odd(mark: str) -> bool:
            value, other = values[mark], values[_OTHER[mark]]
            is_other_better = own.has_near(other) or (is_usual(other) and not is_usual(value))
            return is_other_better and not own.has_near(value)

        if own.marks == {written}:
            return written, ""
        habits = own.marks or {m for c in self.witnesses for m in self._column(c).marks}
        if self._delimiter == "," and written == "." and "," not in habits:
            is_strange = is_usual(values[","]) and not is_usual(values["."])
            return ".", "commas separate the columns" if is_strange else ""
        if len(habits) == 1:
            (mark,) = habits
            where = "its column has" if own.marks else "other columns have"
            # No country groups thousands with commas and separates columns with semicolons.
            is_foreign = (self._delimiter, written, mark) == (";", ",", ".") and not own.marks
            if not is_foreign and not is_odd(mark):
                return mark, f"{where} a decimal {_NAMES[mark]}"
        elif not habits and not is_odd(written):
            if (self._delimiter, written) == (";", ","):
                return ",", "semicolons separate the columns"
            if self._delimiter not in (",", ";") and not is_usual(values[_OTHER[written]]):
                return written, "a thousand times that would be unusual"
        small, large = values[written], values[_OTHER[written]]
        raise DoubtfulNumber(
            f"{quoted(number)} may mean {small:g} or {large:g}. "
            f"Write it as '{number}0' or '{large:g}'."
        )

    def _column(self, column: int) -> _Column:
        if column not in self._columns:
            marks, sizes = set[str](), set[float]()
            for cell in (row.cell(column) for row in self._rows):
                number, rest = split_number(split_tolerance(cell)[0])
                values = values_by_mark(number) if not rest or units.is_unit(rest) else {}
                if isinstance(cell, Typed):
                    sizes.add(abs(values.get(".", 0.0)))
                elif len(set(values.values())) == 1:
                    sizes.update(map(abs, values.values()))
                    marks.update(values if len(values) == 1 else ())
            # Two digits are enough to compare sizes, and they keep the list short.
            self._columns[column] = _Column(marks, list({float(f"{s:.1e}") for s in sizes}))
        return self._columns[column]
