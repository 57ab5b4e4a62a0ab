"""A lab's table, wide or long, with its own names for things tied to ours."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from pydantic import field_validator, model_validator

from cyclesim import units
from cyclesim.arrays import Array
from cyclesim.errors import InputError, did_you_mean
from cyclesim.files.cells import listing, note_on
from cyclesim.files.headings import bare_unit, fold, readings, with_datum
from cyclesim.files.schema import Section, Text
from cyclesim.files.tables import Table, read_table
from cyclesim.units import Dimension, quoted

__all__ = ["LABELS", "Column", "LabTable", "TableFile", "Vocabulary", "listing", "plain_name"]

LABELS = {  # the columns that say what a row is, with the headings that they usually have
    "refrigerant": ("refrigerant", "fluid"),
    "condition": ("condition", "test", "test point", "point"),
    "status": ("status", "used", "use"),
    "quantity": ("quantity",),
    "measured": ("measured", "value"),
    "unit": ("unit", "units"),
}
_OF_LONG_TABLES = ("quantity", "measured", "unit")
_USED = {"", "ok", "true", "yes", "y", "1", "good", "valid", "pass"}
_LEFT_OUT = {"suspect", "false", "no", "n", "0", "bad", "invalid", "fail", "excluded"}
_LEFT_OUT |= {"infeasible", "failed"}  # so that a results.csv can stand in for measurements


class Column(Section):
    """A heading alone stands for `{column: ...}`."""

    column: Text
    """A heading or, in a long table, a name in the quantity column."""
    unit: Text | None = None
    """In place of any that the heading gives."""

    @model_validator(mode="before")
    @classmethod
    def _from_heading(cls, given: Any) -> Any:
        return given if isinstance(given, dict) else {"column": given}


class TableFile(Section):
    """A file's name alone stands for `{file: ...}`."""

    file: Text
    """A text table or a workbook. The path is relative to the YAML file."""
    sheet: Text | None = None
    """The workbook's sheet, where the file leaves it in doubt."""
    missing: list[Text] = []
    """Further markers of a missing value, such as -999."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the file leaves it in doubt."""
    encoding: Text | None = None
    """The text's encoding, such as cp1252, where the file leaves it in doubt."""
    mapping: dict[str, Column] = {}
    """Our name for a column, and then the file's, as in `power: P_el`."""
    ignore: list[Text] = []
    """Columns, or quantities of a long table, that are not to be read."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given

    @field_validator("missing", "ignore", mode="before")
    @classmethod
    def _from_one(cls, given: Any) -> Any:
        return [given] if isinstance(given, str | int | float) else given

    def read(self, folder: Path, planned: bool = False) -> Table:
        options = self.model_dump(include={"sheet", "missing", "decimal", "encoding"})
        return read_table(folder / self.file, planned=planned, **options)


class Vocabulary(NamedTuple):
    """Our names for the numbers that a table may hold."""

    find: Callable[[str], str | None]  # the key that a name in a file means, if any
    require: Callable[[str], str]  # the key that a name in a mapping means, or an InputError


class _Cells(NamedTuple):
    """Some rows of one column, and the units that are stated for them outside its heading."""

    column: str
    rows: Array
    units: tuple[str, ...]


class LabTable:
    """A wide table has a column for each quantity. A long one has a row for each value."""

    def __init__(self, entry: TableFile, folder: Path, vocabulary: Vocabulary) -> None:
        self.table = entry.read(folder)
        self._vocabulary = vocabulary
        self._cells: dict[str, list[_Cells]] = {}
        self._free = list(self.table.columns)
        mapping = self._our_mapping(entry.mapping)
        self.mapped = set(mapping)

        # What is not a heading may still be a quantity of a long table.
        ignored_names = [name for name in entry.ignore if not self._take(name)]
        labels = {key: mapping.pop(key) for key in LABELS if key in mapping}
        mapped_names = {}
        for key, column in mapping.items():
            if heading := self._take(column.column):
                self._tie_column(key, heading, column.unit)
            else:
                mapped_names[key] = column
        self._labels = self._find_labels(labels)
        self.is_long = "quantity" in self._labels
        if not self.is_long:
            for name in [*ignored_names, *(column.column for column in mapped_names.values())]:
                self.table.texts(name)  # refuses it, and lists the headings
        self._tie_usual_headings()
        self.in_columns = set(self._cells)
        if self.is_long:
            default_unit = labels["measured"].unit if "measured" in labels else None
            self._tie_quantities(mapped_names, ignored_names, default_unit or "")
        self.refrigerants, self.conditions = self._texts("refrigerant"), self._texts("condition")
        self.used = np.array([self._is_used(*pair) for pair in enumerate(self._texts("status"))])

    def __len__(self) -> int:
        return len(self.table)

    @property
    def keys(self) -> list[str]:
        return list(self._cells)

    @property
    def read_as(self) -> dict[str, str]:
        """Our name for each column that is read, by its heading."""
        numbers = {self._cells[key][0].column: key for key in self.in_columns}
        return numbers | {heading: label for label, heading in self._labels.items()}

    @property
    def unread(self) -> list[str]:
        """The columns that are neither tied to anything nor ignored."""
        return self._free

    def rows(self, key: str) -> Array:
        """The rows that have a cell for a key, even an empty one."""
        return np.sort(np.concatenate([cells.rows for cells in self._cells[key]]))

    def numbers(self, key: str, dimension: Dimension) -> Array:
        """A key's value in each row, in SI; NaN where it has none."""
        values = np.full(len(self), np.nan)
        for column, rows, stated in self._cells[key]:
            try:
                unit = _agreed_unit(stated, dimension)
            except InputError as error:
                raise self.error(int(rows[0]), key, error.cause) from None
            try:
                values[rows] = self.table.numbers(column, dimension, unit, rows.tolist())[rows]
            except InputError as error:
                # The header is not the place to mend the unit of one row in a long table.
                if key in self.in_columns or error.line in self.table.lines:
                    raise
                cause = f"the {dimension.name} has no unit. Give it in a column headed 'unit'."
                raise self.error(int(rows[0]), key, cause) from None
        return values

    def has_unit(self, key: str) -> bool:
        stated = (u for c in self._cells[key] for u in (*c.units, self.table.unit(c.column)))
        return any(unit not in (None, "", "-", "1") for unit in stated)

    def error(self, row: int, key: str, cause: str) -> InputError:
        """An error that names file, line and the column of a key or a label."""
        if key in self._labels:
            return self.table.error(row, self._labels[key], cause)
        if key in self._cells:
            return self.table.error(row, self._cells[key][0].column, cause)
        return InputError(f"{cause} Add a column headed {key!r}.", self.table.file)

    def note(self, rows: Iterable[int], text: str) -> str:
        """A note on some rows, which names their lines."""
        return note_on(self.table.file, (self.table.lines[row] for row in rows), text)

    def _our_mapping(self, given: dict[str, Column]) -> dict[str, Column]:
        mapping: dict[str, Column] = {}
        for name, column in given.items():
            try:
                key = name.casefold() if name.casefold() in LABELS else None
                key = key or self._vocabulary.require(name)
            except InputError as error:
                cause = f"{error.cause} In a mapping, our name comes first and the file's second."
                raise InputError(cause) from None
            if key in mapping:
                raise InputError(f"the mapping gives {key} twice. Keep one.")
            mapping[key] = column
        return mapping

    def _take(self, name: str) -> str | None:
        heading = self.table.find(name)
        self._free = [column for column in self._free if column != heading]
        return heading

    def _find_labels(self, mapped: dict[str, Column]) -> dict[str, str]:
        found = {}
        for key, column in mapped.items():
            self.table.texts(column.column)  # refuses a heading that is not there
            found[key] = str(self._take(column.column))
        for key, aliases in LABELS.items():
            usual = (c for a in aliases for c in self._free if fold(a) in map(fold, _names(c)))
            if key not in found and (heading := next(usual, None)):
                found[key] = heading
        if not {"quantity", "measured"} <= set(found):
            if set(mapped).intersection(_OF_LONG_TABLES):
                raise InputError("a long table needs both 'quantity' and 'measured'. Map them.")
            found = {key: heading for key, heading in found.items() if key not in _OF_LONG_TABLES}
        self._free = [column for column in self._free if column not in found.values()]
        return found

    def _tie_column(self, key: str, heading: str, unit: str | None) -> None:
        self._cells[key] = [_Cells(heading, np.arange(len(self)), (unit or "",))]

    def _tie_usual_headings(self) -> None:
        for heading in list(self._free):
            try:
                key = self._key_of(heading)
                if key in self._cells and key not in self.mapped:
                    other = quoted(self._cells[key][0].column)
                    raise InputError(f"{other} gives {key} too. List one of them under 'ignore'.")
            except InputError as error:
                raise self.table.error(None, heading, error.cause) from None
            if key and key not in self.mapped:
                self._tie_column(key, heading, None)
                self._free.remove(heading)

    def _key_of(self, name: str) -> str | None:
        return next(filter(None, map(self._vocabulary.find, _names(name))), None)

    def _tie_quantities(self, mapped: dict[str, Column], ignored: list[str], unit: str) -> None:
        groups: dict[tuple[str, str], list[int]] = {}
        for row, pair in enumerate(zip(self._texts("quantity"), self._texts("unit"), strict=True)):
            groups.setdefault(pair, []).append(row)
        names = [name for name, _ in groups]
        for wanted in [*ignored, *(column.column for column in mapped.values())]:
            if not any(_is_named(name, wanted) for name in names):
                hint = did_you_mean(wanted, [*names, *self.table.columns])
                cause = f"there is no column or quantity {quoted(wanted)}.{hint}"
                raise InputError(cause, self.table.file)
        for (name, row_unit), rows in groups.items():
            if any(_is_named(name, other) for other in ignored):
                continue
            ties = {key: c.unit for key, c in mapped.items() if _is_named(name, c.column)}
            for key, own_unit in (ties or {self._quantity_key(name, rows[0]): None}).items():
                if key in self.in_columns:
                    cause = f"a column gives {key} too. List one of them under 'ignore'."
                    raise self.error(rows[0], "quantity", cause)
                in_name = next((r.unit for r in readings(name) if r.likely), "")
                stated: tuple[str, ...]
                stated = (own_unit,) if own_unit else (bare_unit(row_unit), in_name)
                try:
                    stated = tuple(with_datum(u, name) for u in (stated if any(stated) else [unit]))
                except InputError as error:
                    raise self.error(rows[0], "quantity", error.cause) from None
                cells = _Cells(self._labels["measured"], np.array(rows), stated)
                self._cells.setdefault(key, []).append(cells)

    def _quantity_key(self, name: str, row: int) -> str:
        if not name:
            raise self.error(row, "quantity", "the cell is empty. Say what was measured.")
        try:
            if key := self._key_of(name):
                return key
            if self._vocabulary.require(_names(name)[-1]):
                raise InputError(f"{quoted(name)} may mean several things.")
        except InputError as error:
            cause = f"{error.cause} Tie it to ours in 'mapping', or list it under 'ignore'."
        raise self.error(row, "quantity", cause)

    def _texts(self, label: str) -> list[str]:
        return self.table.texts(self._labels[label]) if label in self._labels else [""] * len(self)

    def _is_used(self, row: int, status: str) -> bool:
        if (word := _status_word(status)) not in _USED and word not in _LEFT_OUT:
            raise self.error(
                row,
                "status",
                f"{quoted(status)} is not a status. Write 'ok', or 'suspect' to leave the row out, "
                "or list the column under 'ignore'.",
            )
        return word in _USED


def plain_name(name: str) -> str:
    """A condition's name without case or spacing. Its signs and points stay: 8.3C is not -8.3C."""
    return "".join(name.casefold().replace("−", "-").replace("°", "").split())


def _status_word(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().removesuffix(".")


def _names(heading: str) -> list[str]:
    """A heading, then its names without a unit. In `T sink in C`, `in` may belong to the name."""

    def stems() -> Iterator[str]:
        for spelling in (heading.replace(" ", "_"), heading):
            yield from (reading.name for reading in readings(spelling) if reading.likely)

    return [heading, *stems()]


def _is_named(name: str, wanted: str) -> bool:
    return fold(wanted) in map(fold, _names(name))


def _agreed_unit(stated: tuple[str, ...], dimension: Dimension) -> str | None:
    given = [unit for unit in stated if unit]
    sizes = [units.to_si([0, 1], unit, dimension) for unit in given]
    if len(given) > 1 and not np.allclose(sizes[0], sizes[1], rtol=1e-9, atol=0):
        raise InputError(f"the row gives both {' and '.join(map(quoted, given))}. Make them agree.")
    return given[0] if given else None
