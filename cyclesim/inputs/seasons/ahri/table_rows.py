"""The rows of a table of AHRI tests: whose they are, and their capacity and power."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from cyclesim import units
from cyclesim.arrays import Array
from cyclesim.errors import InputError, did_you_mean
from cyclesim.files.document import Document, KeyPath
from cyclesim.files.schema import quantity_of
from cyclesim.files.validation import validate
from cyclesim.inputs.cycle.keys import keys_with
from cyclesim.inputs.seasons.ahri.unit import KW_PER_TON
from cyclesim.inputs.seasons.row_labels import MISSING_VALUE, numbers_or_texts
from cyclesim.inputs.sections.seasonal import Seasonal
from cyclesim.units import BTU_PER_WATT_HOUR

_HEADINGS = {  # our name for each column, and those that are looked for, in order
    "test": (
        *("test", "point", "test point", "test name", "condition", "rating point", "name"),
        *("load", "part load", "% load", "load %", "percent load", "load fraction"),
    ),
    "capacity": (
        *("capacity_W", "capacity", "net capacity", "total capacity", "cooling capacity", "Q"),
    ),
    "power": ("power", "total power", "power input", "input power", "input", "P"),
    "cop": ("cop",),
    "eer": ("eer", "eer2"),
    "kW_per_ton": ("kW_per_ton", "kW/ton", "kW/TR"),
    "refrigerant": ("refrigerant", "fluid", "machine", "model"),
    "basis": ("basis",),
}
_EFFICIENCIES = ("cop", "eer", "kW_per_ton")
_PER_TON = re.compile(r"kw ?(/|_|per|_per_) ?(ton|tr|rt)", re.IGNORECASE)
_DOTTED_KEY = re.compile(r"\w{2,}(\.\w+)+")
# What a result's `points` has besides. These need no note.
_OF_POINTS = (
    *("column 1", "mode", "T_outdoor", "load_pct", "auxiliary_power", "speed", "air_flow"),
    *("T_evap", "T_cond", "T_discharge", "defrost_share"),
)
_COPS = (0.3, 40.0)  # outside these, a unit is wrong
_AGREEMENT = 0.03  # of a printed efficiency with capacity over power


class TableRows:
    """capacity, cop: of each row, with NaN where it has none."""

    def __init__(self, settings: Seasonal, folder: Path, key_names: Sequence[str]) -> None:
        assert settings.declared
        self._entry, self._settings = settings.declared, settings
        self.table = self._entry.read(folder, planned=True)
        self._ignored = {self.table.find(name) for name in self._entry.ignore}
        self.columns = self._find_columns()
        found = {name: self.table.find(name) for name in key_names}
        self._key_columns = {n: c for n, c in found.items() if c and c not in self._ignored}
        self._label_columns = self._find_labels()
        self.names = self.table.texts(self.columns["test"])
        self.capacity = self._numbers("capacity", units.POWER)
        self.cop = self._cops()

    def error(self, row: int, name: str, cause: str) -> InputError:
        """At the column of that name, or else at the tests' names."""
        return self.table.error(row, self.columns.get(name, self.columns["test"]), cause)

    def by_unit(self) -> Iterator[tuple[dict[str, Any], list[int]]]:
        """The labels and the rows of each unit."""
        labels = {name: self._labels(column) for name, column in self._label_columns.items()}
        groups: dict[tuple[Any, ...], list[int]] = {}
        for row in range(len(self.table)):
            groups.setdefault(tuple(values[row] for values in labels.values()), []).append(row)
        if not groups:
            raise InputError("the table has no tests. Add a row for each.", self.table.file)
        for values, rows in groups.items():
            yield {"refrigerant": ""} | dict(zip(labels, values, strict=True)), rows

    def keys_of(self, rows: list[int]) -> Seasonal:
        """The keys in one unit's rows, under those that were given outright."""
        settings, own = self._settings, {}
        for key, column in self._key_columns.items():
            stated = self._stated(key, column, rows)
            if other := next((row for row in stated if stated[row] != stated[min(stated)]), None):
                cause = "an earlier row of this unit has another value. Make them agree."
                raise self.table.error(other, column, cause)
            if stated and key not in settings.model_fields_set:
                own[key] = stated[min(stated)]
        if not own:
            return settings
        data = own | settings.model_dump(mode="json", exclude_unset=True, exclude={"declared"})
        lines: dict[KeyPath, int] = {(): self.table.lines[rows[0]]}
        return validate(Seasonal, data, Document(data, self.table.file, lines))

    def notes(self) -> list[str]:
        read = (self.columns, self._key_columns, self._label_columns)
        used = {column for columns in read for column in columns.values()} | self._ignored
        unused = [c for c in self.table.columns if c not in used and not c.startswith(_OF_POINTS)]
        note = f"{self.table.file.name}: columns not used: {', '.join(unused[:20])}."
        return self.table.notes + ([note] if unused else [])

    def _find_columns(self) -> dict[str, str]:
        table, mapping = self.table, self._entry.mapping
        for name, column in mapping.items():
            if name not in _HEADINGS:
                hint = did_you_mean(name, _HEADINGS) or f" Use {', '.join(_HEADINGS)}."
                raise InputError(f"the mapping's {units.quoted(name)} is not one of ours.{hint}")
            table.texts(column.column)  # refuses a heading that is not there
        found = {
            name: table.find(*([mapping[name].column] if name in mapping else headings))
            for name, headings in _HEADINGS.items()
        }
        per_ton = (column for column in table.columns if _PER_TON.search(column))
        found["kW_per_ton"] = found["kW_per_ton"] or next(per_ton, None)
        if found["power"] == found["kW_per_ton"]:
            found["power"] = None
        columns = {name: c for name, c in found.items() if c and c not in self._ignored}
        wanted = {"names the test or the load": ("test",), "is power, COP or EER": _EFFICIENCIES}
        for what, names in wanted.items():
            if not set(names) & set(columns) and ("test" in names or "power" not in columns):
                listing = ", ".join(map(units.quoted, table.columns[:40]))
                cause = f"none of the columns {listing} {what}. Rename one, or give a mapping."
                raise InputError(cause, table.file, table.error(None, "", "").line)
        return columns

    def _find_labels(self) -> dict[str, str]:
        """With the swept keys that a result's `points` has ahead of its tests."""
        labels = {n: self.columns[n] for n in ("refrigerant", "basis") if n in self.columns}
        ahead = self.table.columns[: self.table.columns.index(self.columns["test"])]
        taken = {*self.columns.values(), *self._ignored}
        swept = (c for c in ahead if _DOTTED_KEY.fullmatch(c) or c in keys_with().values)
        return labels | {column: column for column in swept if column not in taken}

    def _labels(self, column: str) -> list[Any]:
        texts = self.table.texts(column)
        if any(texts) and not all(texts):
            raise self.table.error(texts.index(""), column, MISSING_VALUE)
        return texts if column in self.columns.values() else numbers_or_texts(texts)

    def _stated(self, key: str, column: str, rows: list[int]) -> dict[int, str]:
        if quantity := quantity_of(Seasonal, key):
            values = self.table.numbers(column, quantity.dimension, only=rows)
            known = (row for row in rows if not np.isnan(values[row]))
            return {row: units.format_quantity(values[row], quantity.dimension) for row in known}
        texts = self.table.texts(column)
        return {row: texts[row] for row in rows if texts[row]}

    def _numbers(self, name: str, dimension: units.Dimension = units.DIMENSIONLESS) -> Array:
        if name not in self.columns:
            return np.full(len(self.table), np.nan)
        mapped = self._entry.mapping.get(name)
        # An efficiency's unit is in its name.
        unit = "" if name in _EFFICIENCIES else mapped.unit if mapped else None
        values = self.table.numbers(self.columns[name], dimension, unit)
        for row in np.flatnonzero(values <= 0).tolist():
            typed = units.quoted(self.table.texts(self.columns[name])[row])
            raise self.error(row, name, f"must be above zero, not {typed}.")
        return values

    def _cops(self) -> Array:
        """From the first column that gives one. Any other has to agree with it."""
        given = {
            "power": self.capacity / self._numbers("power", units.POWER),
            "cop": self._numbers("cop"),
            "eer": self._numbers("eer") / BTU_PER_WATT_HOUR,
            "kW_per_ton": KW_PER_TON / self._numbers("kW_per_ton"),
        }
        cop = np.full(len(self.table), np.nan)
        for name, values in given.items():
            for row in np.flatnonzero((values < _COPS[0]) | (values > _COPS[1])).tolist():
                cause = f"this makes a COP of {values[row]:.3g}, which no unit has."
                raise self.error(row, name, f"{cause} Check the values and their units.")
            for row in np.flatnonzero(abs(values / cop - 1) > _AGREEMENT).tolist():
                cause = f"this makes a COP of {values[row]:.3g}, but the rest of the row makes"
                raise self.error(row, name, f"{cause} {cop[row]:.3g}. Make them agree.")
            cop = np.where(np.isnan(cop), values, cop)
        return cop
