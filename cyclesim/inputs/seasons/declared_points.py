"""A table of a machine's declared points: capacity and COP or EER by outdoor temperature."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from cyclesim import units
from cyclesim.errors import InputError, did_you_mean
from cyclesim.files.tables import Table
from cyclesim.inputs.seasons.declared_lists import Cell, PointCells, find_list_column, read_list
from cyclesim.inputs.seasons.point_labels import PointLabel, read_label
from cyclesim.inputs.seasons.point_modes import COOLING_NAMES, by_mode
from cyclesim.inputs.seasons.row_labels import (
    MISSING_VALUE,
    labels_of_rows,
    media_of_points,
)
from cyclesim.inputs.tables.lab_table import TableFile

_HEADINGS = {  # our name for each column, then others that data sheets use
    "outdoor_temperature": ("T_outdoor", "outdoor", "Tj", "temperature"),
    "capacity": ("heating_capacity", "Pdh", "declared capacity", "Pdh/Pdc"),
    "cop": ("COPd", "cop_heating", "declared COP", "COP/EER", "COPd/EERd"),
    "degradation": ("Cd", "Cdh", "Cdh/Cdc"),
    "cooling_capacity": ("Pdc",),
    "eer": ("EERd", "cop_cooling", "declared EER"),
    "cooling_degradation": ("Cdc",),
    "mode": (),
    "application": (),
    "point": (),  # or else any column that holds nothing but labels
    "bivalent_temperature": ("Tbiv", "T_bivalent"),
    "operating_limit": ("TOL",),
    "climate": (),
    "refrigerant": ("fluid", "machine", "model"),
}
_OUTDOORS = (units.TEMPERATURE, 213.0, 288.2, "from -60 to 15 °C")
_RANGES = {  # of each number: its dimension, its least and greatest values, and those in words
    "outdoor_temperature": _OUTDOORS,
    "capacity": (units.POWER, 1e-3, 1e12, "above zero"),
    "cop": (units.DIMENSIONLESS, 0.1, 50, "from 0.1 to 50"),
    "degradation": (units.DIMENSIONLESS, 0, 1, "from 0 to 1"),
    "bivalent_temperature": _OUTDOORS,
    "operating_limit": _OUTDOORS,
}
_COOLING_RANGES = _RANGES | {
    "outdoor_temperature": (units.TEMPERATURE, 289.2, 313.2, "from 17 to 40 °C in cooling")
}
_NUMBERS = (*_RANGES, *COOLING_NAMES)
_ALTERNATIVES = {"capacity": "cooling_capacity", "cop": "eer"}


class Declared(NamedTuple):
    """One point, in SI."""

    machine: tuple[tuple[str, str | float], ...]  # its labels, such as the refrigerant
    mode: str
    climate: str  # empty if the table does not say, as is the next
    application: str
    outdoor_temperature: float | None  # None if the label alone, Tbiv or TOL, says where it is
    capacity: float
    cop: float
    degradation: float | None
    is_bivalent: bool  # by its label, as is the next
    is_limit: bool
    bivalent_temperature: float | None  # of the machine, if the table states it, as is the next
    operating_limit: float | None
    file: Path
    line: int


class DeclaredTable(NamedTuple):
    points: list[Declared]
    media: dict[str, str]  # the source and the sink, if these are a rating's own points
    notes: list[str]  # on the rows and columns that are not used


def read_declared(entry: TableFile, folder: Path) -> DeclaredTable:
    table = entry.read(folder)
    ignored = {table.find(name) for name in entry.ignore}
    columns = _columns(entry, table, ignored)
    has_figures = all(set(pair) & set(columns) for pair in _ALTERNATIVES.items())
    if not has_figures and (names := find_list_column(table)):
        if entry.mapping:
            raise InputError("a mapping is for a table with a row for each point. Remove it.")
        points, unused = read_list(table, names, ignored)
        kind = "rows"
    else:
        points, unused = _read_rows(entry, table, columns, ignored)
        kind = "columns"
    points = [each for point in points for each in by_mode(table, point)]
    if kind == "columns":
        modes = {point.mode for point in points}
        if "heating" in modes:
            _require(table, columns, ["capacity", "cop"])
        _check_complete(table, columns, [point for point in points if point.mode == "heating"])
        if "cooling" not in modes:
            unused += [columns[name] for name in COOLING_NAMES if name in columns]
    media = media_of_points(table)
    unused = [name for name in unused if name not in media]
    notes = [f"{kind} not used: {', '.join(unused[:20])}."] if unused else []
    values = [_values(table, point) for point in points]
    # Points that are merely lettered in order do not make E the limit and F the bivalent point.
    has_standard_letters = all(
        abs(own.get("outdoor_temperature", expected) - expected) < 0.5
        for point, own in zip(points, values, strict=True)
        if point.mode == "heating" and (expected := point.label.letter_temperature())
    )
    declared = []
    for point, own in zip(points, values, strict=True):
        if "capacity" in own or "cop" in own:
            declared.append(_declared(table, point, own, has_standard_letters))
        else:
            line = table.lines[min(cell.row for cell in point.cells.values())]
            notes.append(f"the point on line {line} has no capacity or COP, and is passed over.")
    if not declared:
        raise InputError("no point has a capacity and a COP. Fill them in.", table.file)
    notes = [f"{table.file.name}: {note}" for note in notes]
    return DeclaredTable(declared, media, table.notes + notes)


def _values(table: Table, point: PointCells) -> dict[str, float]:
    """The numbers that a point has, in SI."""
    values = {}
    if point.label.temperature is not None:
        values["outdoor_temperature"] = point.label.temperature
    for name, (row, column, unit) in point.cells.items():
        dimension, low, high, allowed = (_RANGES if point.mode == "heating" else _COOLING_RANGES)[
            name
        ]
        value = table.numbers(column, dimension, unit, [row])[row]
        if value < low or value > high:
            typed = units.quoted(table.texts(column)[row])
            raise table.error(row, column, f"must be {allowed}, not {typed}.")
        if not np.isnan(value):
            values[name] = float(value)
    return values


def _declared(
    table: Table, point: PointCells, values: dict[str, float], has_standard_letters: bool
) -> Declared:
    first = min(point.cells.get(name) or Cell(len(table), "") for name in ("capacity", "cop"))
    for name in ("capacity", "cop"):
        if name in point.cells and name not in values:
            raise table.error(point.cells[name].row, point.cells[name].column, MISSING_VALUE)
        if name not in values:
            raise table.error(first.row, first.column, f"this point has no {name}. Add it.")
    label = (
        point.label
        if has_standard_letters or point.mode == "cooling"
        else point.label._replace(letter="")
    )
    is_bivalent = label.is_bivalent or label.letter == "F"
    is_limit = label.is_limit or label.letter == "E"
    temperature = values.get("outdoor_temperature", label.letter_temperature(point.mode))
    if point.mode == "cooling":
        is_bivalent = is_limit = False
    if temperature is None and not (is_bivalent or is_limit):
        if cell := point.cells.get("outdoor_temperature"):
            raise table.error(cell.row, cell.column, MISSING_VALUE)
        cause = "this point has no outdoor temperature. Give one, or a label such as A or TOL."
        raise InputError(cause, table.file, table.lines[first.row])
    return Declared(
        point.machine,
        point.mode,
        point.climate,
        point.application,
        temperature,
        values["capacity"],
        values["cop"],
        values.get("degradation"),
        is_bivalent,
        is_limit,
        values.get("bivalent_temperature"),
        values.get("operating_limit"),
        table.file,
        table.lines[first.row],
    )


def _read_rows(
    entry: TableFile, table: Table, columns: dict[str, str], ignored: set[str | None]
) -> tuple[list[PointCells], list[str]]:
    """The points of a table with a row for each, and the columns that are not used."""
    unused = [c for c in table.columns if c not in (*columns.values(), *ignored)]
    if "point" not in columns and (found := [c for c in unused if _holds_labels(table, c)]):
        columns = columns | {"point": found[0]}
        unused.remove(found[0])
    needed = [name for name, other in _ALTERNATIVES.items() if other not in columns]
    _require(table, columns, needed if "point" in columns else ["outdoor_temperature", *needed])
    row_labels, used = labels_of_rows(table, columns)
    unused = [column for column in unused if column not in used]
    unused += [columns[n] for n in ("mode", "application") if columns.get(n) not in (None, *used)]

    def texts(name: str) -> list[str]:
        return table.texts(columns[name]) if name in columns else [""] * len(table)

    mapped_units = {name: column.unit for name, column in entry.mapping.items()}
    degrees = mapped_units.get("outdoor_temperature")
    if "outdoor_temperature" in columns:
        degrees = degrees or table.unit(columns["outdoor_temperature"])
    if not units.is_unit(degrees or "", units.TEMPERATURE):
        degrees = None
    rows = zip(row_labels, texts("point"), texts("outdoor_temperature"), strict=True)
    points = []
    for row, (own, name, outdoor) in enumerate(rows):
        cells = {n: Cell(row, c, mapped_units.get(n)) for n, c in columns.items() if n in _NUMBERS}
        label = (None if _is_plain(name) else read_label(name)) or PointLabel()
        in_place = read_label(outdoor, degrees or "°C")
        # A cell with no label, such as "(7)" or "7-", is left for the table's reader to judge.
        if in_place and (in_place.is_named or outdoor[0].isalpha()):
            label = in_place.joined(label)
            del cells["outdoor_temperature"]
        points.append(PointCells(own.machine, own.climate, label, cells, own.application, own.mode))
    return points, unused


def _require(table: Table, columns: dict[str, str], names: list[str]) -> None:
    for name in names:
        if name not in columns:
            listing = ", ".join(map(units.quoted, table.columns[:40]))
            cause = f"none of the columns {listing} is {name}. Rename one, or give a mapping."
            raise InputError(cause, table.file, table.error(None, name, "").line)


def _check_complete(table: Table, columns: dict[str, str], heating: list[PointCells]) -> None:
    """Only cooling points may leave a climate or an application empty."""
    for name in ("climate", "application"):
        lacking = [point for point in heating if not getattr(point, name)]
        if 0 < len(lacking) < len(heating):
            raise table.error(lacking[0].cells["capacity"].row, columns[name], MISSING_VALUE)


def _is_plain(text: str) -> bool:
    """Whether a cell is a bare number. With a unit or a label it says more."""
    return not units.split_number(text)[1]


def _holds_labels(table: Table, column: str) -> bool:
    """Whether a column holds labels of points, and nothing else but numbers."""
    texts = [text for text in table.texts(column) if not _is_plain(text)]
    labels = [read_label(text) for text in texts]
    is_named = any(label and (label.is_bivalent or label.is_limit) for label in labels)
    # A column of temperatures such as "35 °C", or of one letter such as a class, is no label.
    starts_with_words = any(not units.split_number(text)[0] for text in texts)
    return is_named or (all(labels) and starts_with_words and len(set(labels)) > 1)


def _columns(entry: TableFile, table: Table, ignored: set[str | None]) -> dict[str, str]:
    for name, column in entry.mapping.items():
        if name not in _HEADINGS:
            hint = did_you_mean(name, _HEADINGS) or f" Use {', '.join(_HEADINGS)}."
            raise InputError(f"the mapping's {units.quoted(name)} is not one of our names.{hint}")
        table.texts(column.column)  # refuses a heading that is not there
    found = {
        name: table.find(entry.mapping[name].column)
        if name in entry.mapping
        else table.find(name, *others)
        for name, others in _HEADINGS.items()
    }
    return {name: column for name, column in found.items() if column and column not in ignored}
