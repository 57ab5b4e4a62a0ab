"""A table of a heat pump's declared points: capacity and COP by outdoor temperature."""

from pathlib import Path
from typing import NamedTuple, get_args

import numpy as np

from cyclesim import units
from cyclesim.errors import InputError, did_you_mean
from cyclesim.files.tables import Table
from cyclesim.inputs.lab_table import TableFile
from cyclesim.inputs.seasonal import Climate

_HEADINGS = {  # our name for each column, then others that data sheets use
    "outdoor_temperature": ("T_outdoor", "outdoor", "Tj", "temperature"),
    "capacity": ("heating_capacity", "Pdh"),
    "cop": ("COPd", "cop_heating"),
    "degradation": ("Cd", "Cdh"),
    "climate": (),
    "refrigerant": ("fluid", "machine", "model"),
}
_REQUIRED = ("outdoor_temperature", "capacity", "cop")
_SPELLINGS = {"warm": "warmer", "cold": "colder"}


class Declared(NamedTuple):
    """One row, in SI."""

    refrigerant: str  # any label; empty if the table has no such column, as is the climate
    climate: str
    outdoor_temperature: float
    capacity: float
    cop: float
    degradation: float | None
    file: Path
    line: int


def read_declared(entry: TableFile, folder: Path) -> tuple[list[Declared], list[str]]:
    """The rows, and a note on any columns that are not used."""
    table = entry.read(folder)
    columns = _columns(entry, table)

    def numbers(name: str, dimension: units.Dimension, low: float, high: float, fix: str) -> list:
        if name not in columns:
            return [None] * len(table)
        unit = entry.mapping[name].unit if name in entry.mapping else None
        values = table.numbers(columns[name], dimension, unit)
        for row, value in enumerate(values):
            if np.isnan(value) and name in _REQUIRED:
                raise table.error(row, columns[name], "the value is missing. Fill it in.")
            if value < low or value > high:
                typed = units.quoted(table.texts(columns[name])[row])
                raise table.error(row, columns[name], f"must be {fix}, not {typed}.")
        return [None if np.isnan(value) else float(value) for value in values]

    def labels(name: str) -> list[str]:
        texts = table.texts(columns[name]) if name in columns else [""] * len(table)
        if any(texts) and not all(texts):
            raise table.error(texts.index(""), columns[name], "the value is missing. Fill it in.")
        return texts

    climates = [_SPELLINGS.get(text.casefold(), text.casefold()) for text in labels("climate")]
    for row, climate in enumerate(climates):
        if climate and climate not in get_args(Climate):
            cause = f"{units.quoted(climate)} is not a climate. Write average, warmer or colder."
            raise table.error(row, columns["climate"], cause)
    rows = zip(
        labels("refrigerant"),
        climates,
        numbers("outdoor_temperature", units.TEMPERATURE, 213.0, 288.2, "from -60 to 15 °C"),
        numbers("capacity", units.POWER, 1e-3, 1e12, "above zero"),
        numbers("cop", units.DIMENSIONLESS, 0.1, 50, "from 0.1 to 50"),
        numbers("degradation", units.DIMENSIONLESS, 0, 1, "from 0 to 1"),
        [table.file] * len(table),
        table.lines,
        strict=True,
    )
    unread = [c for c in table.columns if c not in (*columns.values(), *_ignored(entry, table))]
    notes = [f"{table.file.name}: columns not used: {', '.join(unread[:20])}."] if unread else []
    return [Declared(*row) for row in rows], notes


def _ignored(entry: TableFile, table: Table) -> set[str | None]:
    return {table.find(name) for name in entry.ignore}


def _columns(entry: TableFile, table: Table) -> dict[str, str]:
    for name, column in entry.mapping.items():
        if name not in _HEADINGS:
            hint = did_you_mean(name, _HEADINGS) or f" Use {', '.join(_HEADINGS)}."
            raise InputError(f"the mapping's {units.quoted(name)} is not one of our names.{hint}")
        table.texts(column.column)  # refuses a heading that is not there
    ignored = _ignored(entry, table)
    found = {
        name: table.find(entry.mapping[name].column)
        if name in entry.mapping
        else table.find(name, *others)
        for name, others in _HEADINGS.items()
    }
    found = {name: None if column in ignored else column for name, column in found.items()}
    for name in _REQUIRED:
        if found[name] is None:
            listing = ", ".join(map(units.quoted, table.columns[:40]))
            cause = f"none of the columns {listing} is {name}. Rename one, or give a mapping."
            raise InputError(cause, table.file, table.error(None, name, "").line)
    return {name: column for name, column in found.items() if column is not None}
