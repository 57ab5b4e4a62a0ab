"""A table of measurements, wide or long, tied to our quantities and to the inputs of a cycle."""

import functools
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from pydantic import model_validator

from cyclesim import units
from cyclesim.cycles.columns import COLUMNS
from cyclesim.errors import InputError, did_you_mean
from cyclesim.files.headings import fold, readings
from cyclesim.files.schema import Section, Text
from cyclesim.files.tables import Table, read_table
from cyclesim.inputs import keys
from cyclesim.inputs.sweep import read_inputs

_LABELS = {  # the columns that say what a row is, with the headings that they usually have
    "refrigerant": ("refrigerant", "fluid"),
    "condition": ("condition", "test", "test point", "point"),
    "status": ("status", "used", "use"),
    "quantity": ("quantity",),
    "measured": ("measured", "value"),
    "unit": ("unit", "units"),
}
_USED = {"", "ok", "true", "yes", "1", "good", "valid"}
_LEFT_OUT = {"suspect", "false", "no", "0", "bad", "invalid", "excluded"}


class Column(Section):
    """A heading alone stands for `{column: ...}`."""

    column: Text
    unit: Text | None = None
    """If the file does not give it."""

    @model_validator(mode="before")
    @classmethod
    def _from_heading(cls, given: Any) -> Any:
        return given if isinstance(given, dict) else {"column": given}


class TableFile(Section):
    """A file's name alone stands for `{file: ...}`."""

    file: Text
    sheet: Text | None = None
    missing: list[Text] = []
    """Further markers of a missing value, such as -999."""
    decimal: Literal[".", ","] | None = None
    """Needed only where the file leaves it in doubt, as is `encoding`."""
    encoding: Text | None = None
    mapping: dict[str, Column] = {}
    """Our name for a column, and the file's."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        if isinstance(given, dict) and isinstance(given.get("missing"), str | int | float):
            return given | {"missing": [given["missing"]]}
        return {"file": given} if isinstance(given, str) else given

    def read(self, folder: Path) -> Table:
        options = self.model_dump(include={"sheet", "missing", "decimal", "encoding"})
        return read_table(folder / self.file, **options)


class MeasurementsEntry(TableFile):
    only_measured: bool = False
    """Run a refrigerant that has measurements only at the conditions where it has them."""


class Reading(NamedTuple):
    """One number of the table, in SI. Its key is a result column, or the dotted key of an input."""

    refrigerant: str  # as the file spells it; empty if it has no such column
    condition: str
    key: str
    value: float  # NaN if missing
    used: bool
    row: int

    @property
    def is_input(self) -> bool:
        return self.key not in COLUMNS


class Measurements(NamedTuple):
    table: Table
    readings: list[Reading]
    is_long: bool
    unread: list[str]  # the columns that nothing is tied to


def read_measurements(entry: MeasurementsEntry, folder: Path) -> Measurements:
    table = entry.read(folder)
    mapping = {name if name in _LABELS else _our_key(name): c for name, c in entry.mapping.items()}
    for column in mapping.values():
        table.texts(column.column)  # refuses a heading that is not there
    taken = {table.find(column.column) for column in mapping.values()}
    for name, headings in (_LABELS | _usual_headings()).items():
        if name not in mapping and (found := _find(table, headings, taken)):
            mapping[name] = Column(column=found)
            taken.add(found)

    def labels(name: str) -> list[str]:
        return table.texts(mapping[name].column) if name in mapping else [""] * len(table)

    is_long = "quantity" in mapping and "measured" in mapping
    cells = list(_long_cells(table, mapping, labels("unit"))) if is_long else []
    for key, column in mapping.items():
        if key not in _LABELS:
            cells += [(row, key, value) for row, value in enumerate(_numbers(table, key, column))]
    if not any(key in COLUMNS for _, key, _ in cells):
        raise InputError(
            f"none of the columns {', '.join(table.columns[:40])} is a quantity that cyclesim "
            "reports. Tie them to ours, as in 'mapping: {cop_heating: COP}'.",
            table.file,
        )
    used = [_is_used(table, row, mapping, text) for row, text in enumerate(labels("status"))]
    fluids, conditions = labels("refrigerant"), labels("condition")
    found_readings = [
        Reading(fluids[row], conditions[row], key, float(value), used[row], row)
        for row, key, value in sorted(cells, key=lambda cell: cell[0])
    ]
    return Measurements(
        table, found_readings, is_long, [c for c in table.columns if c not in taken]
    )


def result_column(name: str) -> str:
    """The result column that a name such as `power`, `power_W` or `COP heating` means."""
    if (column := _known_names().get(fold(name))) not in COLUMNS:
        stems = [units.column_unit(column)[0] for column in COLUMNS]
        hint = did_you_mean(name, stems) or " Name a result column, such as cop_heating or power."
        raise InputError(f"{units.quoted(name)} is not a quantity that cyclesim reports.{hint}")
    return str(column)


@functools.cache
def _usual_headings() -> dict[str, tuple[str, ...]]:
    results: dict[str, Any] = {column: (units.column_unit(column)[0],) for column in COLUMNS}
    return {key: (key,) for key, number in keys.values().items() if number and "." in key} | results


@functools.cache
def _known_names() -> dict[str, str]:
    names = {fold(key): key for key, number in keys.values().items() if number}
    return names | {fold(name): c for c in COLUMNS for name in (c, units.column_unit(c)[0])}


def _find(table: Table, headings: tuple[str, ...], taken: set[str | None]) -> str | None:
    """`evaporator.UA` and `evaporator_UA` fold alike, but only the dotted one is an input."""
    found = table.find(*headings)
    if found is None or found in taken or ("." in headings[0] and "." not in found):
        return None
    return found


def _our_key(name: str) -> str:
    if "." in name or name == "capacity":
        keys.number_at(name)
        return name
    return result_column(name)


def _numbers(table: Table, key: str, column: Column) -> np.ndarray:
    if key in COLUMNS:
        return table.numbers(column.column, units.column_unit(key)[1], column.unit)
    return read_inputs(table, column.column, keys.number_at(key), column.unit)


def _long_cells(
    table: Table, mapping: dict[str, Column], row_units: list[str]
) -> Iterator[tuple[int, str, float]]:
    names, values = mapping["quantity"].column, mapping["measured"].column
    for row, name in enumerate(table.texts(names)):
        options = [(name, ""), *((r.name, r.unit) for r in readings(name))]
        known = [option for option in options if fold(option[0]) in _known_names()]
        stem, unit = next((option for option in known if option[1]), (known or options)[0])
        try:
            key = _known_names()[fold(stem)] if known and "." not in stem else _our_key(stem)
        except InputError as error:
            raise table.error(row, names, error.cause) from None
        dimension = units.column_unit(key)[1] if key in COLUMNS else keys.number_at(key).dimension
        unit = row_units[row] or unit or mapping["measured"].unit or ""
        yield row, key, table.numbers(values, dimension, unit or None, only=[row])[row]


def _is_used(table: Table, row: int, mapping: dict[str, Column], status: str) -> bool:
    if status.casefold() not in _USED | _LEFT_OUT:
        cause = f"{units.quoted(status)} is not a status. Write 'ok', or 'suspect' to leave it out."
        raise table.error(row, mapping["status"].column, cause)
    return status.casefold() in _USED
