"""Operating conditions: those that a scenario lists, and those that measured rows define."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from pydantic import TypeAdapter, ValidationError

from cyclesim import units
from cyclesim.errors import InputError, did_you_mean
from cyclesim.files.schema import Text
from cyclesim.inputs import keys
from cyclesim.inputs.faults import Faults
from cyclesim.inputs.measurements import Measurements, Reading
from cyclesim.inputs.overrides import Draft
from cyclesim.inputs.rating_points import find_rating_point
from cyclesim.inputs.refrigerants import Refrigerant, find_refrigerant

DEFAULT_NAME = "design"
_TEXT = TypeAdapter(Text)


@dataclass(frozen=True)
class Condition:
    name: str
    draft: Draft
    # The refrigerants that run here, each with the inputs that a measured row gives it.
    inputs: Mapping[int, Mapping[str, str]] = field(default_factory=dict)


class Measured(NamedTuple):
    refrigerant: str
    condition: str
    quantity: str  # a result column
    value: float  # in that column's unit
    used: bool


def listed_conditions(entries: list[Any], cycle: Draft, faults: Faults) -> list[Condition]:
    conditions: dict[str, Condition] = {}
    for index, entry in enumerate(entries):
        with faults.at("conditions", index):
            condition = _condition(entry, cycle, ("conditions", index))
            if _plain(condition.name) in conditions:
                raise InputError(f"another condition is named {units.quoted(condition.name)} too.")
            conditions[_plain(condition.name)] = condition
    return list(conditions.values()) if entries else [Condition(DEFAULT_NAME, cycle)]


def _condition(entry: Any, draft: Draft, origin: tuple[str, int]) -> Condition:
    overrides = {"rating_point": entry} if isinstance(entry, str) else entry
    if not isinstance(overrides, dict):
        raise InputError("give a rating point such as A7/W35, or a name with what it changes.")
    overrides = dict(overrides)
    point, name = overrides.pop("rating_point", None), overrides.pop("name", None)
    try:
        name = _TEXT.validate_python(point if name is None else name)
    except ValidationError:
        name = ""
    if not name:
        raise InputError("give this condition a name in plain text, such as 'name: mild'.")
    if "cycle" in overrides:
        raise InputError("a condition holds the cycle's keys directly. Remove the 'cycle:' level.")
    if point is not None:
        changes = find_rating_point(str(point)).overrides(draft.overridden(overrides, origin))
        draft = draft.overridden(changes, origin, exact=False)
    return Condition(name, draft.overridden(overrides, origin))


def tie_measurements(
    measurements: Measurements,
    refrigerants: list[Refrigerant],
    conditions: list[Condition],
    cycle: Draft,
    only_measured: bool,
) -> tuple[list[Condition], list[Measured], list[str]]:
    """The conditions to run, the values to compare with, and what the user should be told.

    If the table gives inputs, each of its operating points is a condition. A refrigerant with no
    measurements runs at every condition, with the inputs of the first that was measured there.
    """
    has_inputs = any(reading.is_input for reading in measurements.readings)
    known = {_plain(condition.name): condition for condition in conditions}
    tested: dict[str, Condition] = {}
    measured, strangers = [], Counter[str]()
    for readings in _operating_points(measurements, has_inputs):
        first = readings[0]
        index = _refrigerant_of(first, measurements, refrigerants)
        condition = _condition_of(first, measurements, known, cycle, has_inputs)
        name = condition.name if condition else first.condition
        if index is None or condition is None:
            strangers[first.refrigerant if index is None else name] += len(
                {r.row for r in readings}
            )
        else:
            repeats = 1
            while has_inputs and index in getattr(tested.get(name), "inputs", ()):
                name = f"{condition.name} ({(repeats := repeats + 1)})"
            inputs = dict(tested[name].inputs) if name in tested else {}
            inputs[index] = _inputs(readings, measurements)
            tested[name] = replace(condition, name=name, inputs=inputs)
        fluid = first.refrigerant if index is None else refrigerants[index].name
        measured += [_measured(r, fluid, name) for r in readings if _is_result(r)]
    if not tested:
        stranger = next(iter(strangers))
        hint = did_you_mean(stranger, [r.name for r in refrigerants] + [c.name for c in conditions])
        cause = f"no row fits the scenario, which has nothing named {units.quoted(stranger)}.{hint}"
        raise InputError(cause, measurements.table.file, measurements.table.lines[0])

    listed = [c for c in conditions if not has_inputs or c.name != DEFAULT_NAME]
    every = {c.name: c for c in listed} | tested
    seen = {index for condition in tested.values() for index in condition.inputs}
    for name, condition in every.items():
        shared = next(iter(condition.inputs.values()), {})
        restricted = only_measured or bool(shared)
        others = {i: shared for i in range(len(refrigerants)) if not (restricted and i in seen)}
        every[name] = replace(
            condition, inputs=dict(sorted({**others, **condition.inputs}.items()))
        )
    return [c for c in every.values() if c.inputs], measured, _notes(measurements, strangers)


def _operating_points(measurements: Measurements, has_inputs: bool) -> list[list[Reading]]:
    """The readings of each row or, in a long table, of each refrigerant and condition."""
    points: dict[Any, list[Reading]] = {}
    for reading in measurements.readings:
        together = measurements.is_long and (reading.condition or not has_inputs)
        key = (
            (reading.refrigerant.casefold(), _plain(reading.condition)) if together else reading.row
        )
        points.setdefault(key, []).append(reading)
    return list(points.values())


def _refrigerant_of(
    reading: Reading, measurements: Measurements, refrigerants: list[Refrigerant]
) -> int | None:
    if reading.refrigerant:
        return find_refrigerant(reading.refrigerant, refrigerants)
    if len(refrigerants) > 1:
        raise _row_error(measurements, reading, "say which refrigerant this row is for.")
    return 0


def _condition_of(
    reading: Reading,
    measurements: Measurements,
    known: Mapping[str, Condition],
    cycle: Draft,
    has_inputs: bool,
) -> Condition | None:
    if reading.condition and _plain(reading.condition) in known:
        return known[_plain(reading.condition)]
    if has_inputs:
        return Condition(reading.condition or f"row {reading.row + 1}", cycle)
    if not reading.condition and len(known) > 1:
        raise _row_error(measurements, reading, "say which condition this row is for.")
    return None if reading.condition else next(iter(known.values()))


def _inputs(readings: list[Reading], measurements: Measurements) -> dict[str, str]:
    inputs: dict[str, str] = {}
    for reading in (reading for reading in readings if reading.is_input):
        if np.isnan(reading.value):
            cause = f"the input {reading.key} is missing. Fill it in, or remove the row."
            raise _row_error(measurements, reading, cause)
        quantity = keys.number_at(reading.key)
        text = units.format_quantity(reading.value, quantity.dimension)
        try:
            quantity.parse(text)
            if inputs.setdefault(reading.key, text) != text:
                raise InputError(f"an earlier row gives this condition {inputs[reading.key]}.")
        except InputError as error:
            raise _row_error(measurements, reading, f"{reading.key}: {error.cause}") from None
    return inputs


def _is_result(reading: Reading) -> bool:
    return not reading.is_input and not np.isnan(reading.value)


def _measured(reading: Reading, refrigerant: str, condition: str) -> Measured:
    _, dimension, unit = units.column_unit(reading.key)
    value = float(f"{units.from_si(reading.value, unit, dimension):.12g}")
    return Measured(refrigerant, condition, reading.key, value, reading.used)


def _notes(measurements: Measurements, strangers: Counter[str]) -> list[str]:
    name = measurements.table.file.name
    notes = [
        f"{name}: {rows} row(s) for {units.quoted(stranger)}, which the scenario does not have, "
        "are not compared."
        for stranger, rows in strangers.items()
    ]
    with_results = {reading.row for reading in measurements.readings if _is_result(reading)}
    if empty := [n for row, n in enumerate(measurements.table.lines) if row not in with_results]:
        inputs_only = measurements.is_long and any(r.is_input for r in measurements.readings)
        if not inputs_only:
            notes.append(f"{name}: no measured value on line {', '.join(map(str, empty[:20]))}.")
    if measurements.unread:
        notes.append(f"{name}: columns not used: {', '.join(measurements.unread[:20])}.")
    return notes


def _row_error(measurements: Measurements, reading: Reading, cause: str) -> InputError:
    return InputError(cause, measurements.table.file, measurements.table.lines[reading.row])


def _plain(name: str) -> str:
    """A name without case or spacing. Its signs and points stay: 8.3C is not -8.3C."""
    return "".join(name.casefold().replace("−", "-").replace("°", "").split())
