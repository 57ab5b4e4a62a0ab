"""A table of measurements, as values of result columns and of the inputs of a cycle."""

import re
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cyclesim import units
from cyclesim.arrays import Array
from cyclesim.errors import InputError, did_you_mean
from cyclesim.files.headings import fold
from cyclesim.inputs.cycle.keys import CycleKeys
from cyclesim.inputs.tables.lab_table import LabTable, TableFile, Vocabulary, listing
from cyclesim.units import quoted

# Beyond these limits a value is a marker such as -999, or a percentage without its sign.
_LIMITS = {
    re.compile(r"(isentropic|volumetric)_efficiency"): (0.0, 2.0),
    re.compile(r"exergy_efficiency|.*_quality"): (-2.0, 2.0),
    re.compile(r".*(cop_|capacity_|power_W|flow_kg_s|_ratio|_rpm|^eer).*"): (0.0, np.inf),
    re.compile(r".*(?<!_W)_K"): (-300.0, 300.0),
}

# Read only under these very names: a charge may be given or found, and Europe's EER is in W/W.
_AMBIGUOUS = ("charge_kg", "eer")


class MeasurementsEntry(TableFile):
    only_measured: bool = False
    """Run a refrigerant that has measurements only at the conditions where it has them."""


class Reading(NamedTuple):
    """One cell. The value of an empty one is None."""

    key: str
    value: float | None
    row: int


class Measurements(NamedTuple):
    """For each row of the table, what it holds."""

    source: LabTable
    results: list[list[Reading]]  # under result columns, in their units
    inputs: list[list[Reading]]  # under dotted keys, in SI


def read_measurements(
    entry: MeasurementsEntry, folder: Path, keys: CycleKeys, is_charged: bool = False
) -> Measurements:
    source = lab_table(entry, folder, keys, is_charged)
    _refuse_misspelt_inputs(source, keys)
    if not any(key in keys.columns for key in source.keys):
        raise InputError(
            f"none of the columns {listing(source.table.columns)} is a quantity that cyclesim "
            "reports. Tie them to ours, as in 'mapping: {cop_heating: COP}'.",
            source.table.file,
        )
    found = Measurements(source, [[] for _ in source.used], [[] for _ in source.used])
    for key in source.keys:
        if key in keys.columns:
            values, by_row = _results(source, key), found.results
        else:
            values, by_row = source.numbers(key, keys.number_at(key).dimension), found.inputs
        cells = np.where(np.isnan(values), None, values).tolist()  # type: ignore[call-overload]
        for row in source.rows(key).tolist():
            by_row[row].append(Reading(key, cells[row], row))
    return found


def lab_table(
    entry: MeasurementsEntry, folder: Path, keys: CycleKeys, is_charged: bool = False
) -> LabTable:
    """If the cycle `is_charged`, a column headed `charge` is an input with no need of a mapping."""

    def find(name: str) -> str | None:
        is_charge = is_charged and fold(name) in ("charge", "chargekg")
        return "charge" if is_charge else _find_key(name, keys)

    return LabTable(entry, folder, Vocabulary(find, partial(_require_key, keys=keys)))


def result_column(name: str, keys: CycleKeys) -> str:
    """The result column that a name such as `power`, `power_W` or `COP heating` means."""
    if column := _result_names(keys, _is_dotted(name, keys)).get(fold(name)):
        return column
    stems = [units.column_unit(column)[0] for column in keys.columns]
    hint = did_you_mean(name, stems) or " Name a result column, such as cop_heating or power."
    raise InputError(f"{quoted(name)} is not a quantity that cyclesim reports.{hint}")


@lru_cache(maxsize=64)
def _result_names(keys: CycleKeys, dotted: bool) -> dict[str, str]:
    """Those of the whole cycle or those of its components, which fold alike but for the dot."""
    columns = (column for column in keys.columns if ("." in column) == dotted)
    return {fold(name): c for c in columns for name in (c, units.column_unit(c)[0])}


@lru_cache(maxsize=64)
def _input_names(keys: CycleKeys) -> dict[str, str]:
    return {fold(key): key for key in keys.values if "." in key}


def _find_key(name: str, keys: CycleKeys) -> str | None:
    """`evaporator.UA` and `evaporator_UA` fold alike, but only the dotted one is an input."""
    if _is_dotted(name, keys):
        if key := _input_names(keys).get(fold(name)):
            return key if keys.values[key] else None
        # `evaporator.superheat_K` is the input with its unit, and a result only by a mapping.
        column = _result_names(keys, True).get(fold(name))
        return None if not column or units.column_unit(column)[0] in keys.values else column
    column = _result_names(keys, False).get(fold(name))
    return None if column in _AMBIGUOUS and name != column else column


def _require_key(name: str, keys: CycleKeys) -> str:
    """Only a mapping can make `capacity` an input, since in a heading it is likely a result."""
    if key := _find_key(name, keys):
        return key
    if name in keys.columns:
        return name
    if "." in name or name in ("capacity", "charge"):
        keys.number_at(name)
        return name
    return result_column(name, keys)


def _is_dotted(name: str, keys: CycleKeys) -> bool:
    section, dot, _ = name.partition(".")
    return bool(dot and section) and section.strip().casefold() in map(str.casefold, keys.sections)


def _refuse_misspelt_inputs(source: LabTable, keys: CycleKeys) -> None:
    """A heading that was meant as an input cannot be passed over: its rows would run wrongly."""
    for heading in (heading for heading in source.unread if _is_dotted(heading, keys)):
        name = re.split(r"\s*[\[(]", heading)[0]
        try:
            if not _find_key(name, keys):
                keys.number_at(name)
        except InputError as error:
            cause = f"{error.cause} Correct it, or list it under 'ignore'."
            raise source.table.error(None, heading, cause) from None


def _results(source: LabTable, key: str) -> Array:
    _, dimension, unit = units.column_unit(key)
    values = units.from_si(source.numbers(key, dimension), unit, dimension)
    if key == "eer" and source.has_unit(key):  # Btu/Wh has been read as a ratio of energies
        values = units.from_si(values, "Btu/Wh", dimension)
    low, high = next((v for k, v in _LIMITS.items() if k.fullmatch(key)), (-np.inf, np.inf))
    if (impossible := source.used & ((values < low) | (values > high))).any():
        row = int(impossible.argmax())
        fix = "List it under 'missing' if it marks a missing value, or mark the row 'suspect'."
        if not unit and 0 < values[row] <= 200:
            fix = "If it is a percentage, give '%' as its unit."
        raise source.error(row, key, f"{values[row]:g} is not a possible {key}. {fix}")
    if dimension == units.TEMPERATURE:
        values = values.round(10) + 0.0
    return np.array([float(f"{value:.12g}") for value in values])  # without the conversions' noise
