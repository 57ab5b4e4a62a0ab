"""Operating conditions: those that a scenario lists, and those that measured rows define."""

import functools
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from cyclesim import units
from cyclesim.errors import InputError, did_you_mean
from cyclesim.files.schema import Quantity, Text
from cyclesim.inputs.cycle.overrides import Draft
from cyclesim.inputs.cycle.rating_points import find_rating_point
from cyclesim.inputs.cycle.reversal import rating_points, reversal_remarks
from cyclesim.inputs.faults import Faults
from cyclesim.inputs.sections.refrigerants import Refrigerant, find_refrigerant
from cyclesim.inputs.tables.lab_table import listing, plain_name
from cyclesim.inputs.tables.measurements import Measurements

DEFAULT_NAME = "design"
_TEXT = TypeAdapter(Text)
_OF_REDUCED_TABLES = ("line", "message")  # with the uncertainties, these need no note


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
    points = rating_points(entries)
    for index, entry in enumerate(entries):
        with faults.at("conditions", index):
            condition = _condition(entry, cycle, ("conditions", index))
            if plain_name(condition.name) in conditions:
                raise InputError(f"another condition is named {units.quoted(condition.name)} too.")
            remarks = tuple(reversal_remarks(cycle, condition.draft, entry, points))
            draft = replace(condition.draft, remarks=remarks)
            conditions[plain_name(condition.name)] = Condition(condition.name, draft)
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
    tests = _Tests(measurements, refrigerants, conditions, cycle)
    for rows in tests.operating_points():
        tests.add(rows)
    if not tests.inputs:
        raise tests.first_fault()

    listed = [c for c in conditions if not (tests.has_inputs and c.draft is cycle)]
    measured_anywhere = {index for inputs in tests.inputs.values() for index in inputs}
    to_run = []
    for name, draft in ({c.name: c.draft for c in listed} | tests.drafts).items():
        own = tests.inputs.get(name, {})
        shared = next(iter(own.values()), {})
        excused = measured_anywhere if only_measured or shared else ()
        running = [i for i in range(len(refrigerants)) if i in own or i not in excused]
        if running:
            to_run.append(Condition(name, draft, {i: own.get(i, shared) for i in running}))
    measured = [value for _, value in sorted(tests.measured, key=lambda pair: pair[0])]
    return to_run, measured, list(tests.notes())


@dataclass
class _NotRun(Exception):
    """Why an operating point cannot be run, and the cell that is at fault."""

    row: int
    key: str
    cause: str
    fix: Callable[[], str] = str  # worked out only if it is shown, since hints are slow to find


class _Tests:
    """The operating points of a table, as they are matched with a scenario one by one."""

    def __init__(
        self,
        measurements: Measurements,
        refrigerants: list[Refrigerant],
        conditions: list[Condition],
        cycle: Draft,
    ) -> None:
        self.drafts: dict[str, Draft] = {}
        self.inputs: dict[str, dict[int, dict[str, str]]] = {}  # by condition and refrigerant
        self.measured: list[tuple[int, Measured]] = []  # each with its row
        self.has_inputs = any(measurements.inputs)
        self._measurements, self._source = measurements, measurements.source
        self._refrigerants, self._cycle = refrigerants, cycle
        self._input_keys = {cell.key for cells in measurements.inputs for cell in cells}
        self._listed = {plain_name(condition.name): condition for condition in conditions}
        self._lists_conditions = any(condition.draft is not cycle for condition in conditions)
        self._names_refrigerants = any(self._source.refrigerants)
        self._names_conditions = any(self._source.conditions)
        self._find_refrigerant = functools.cache(lambda name: find_refrigerant(name, refrigerants))
        self._input_text = functools.cache(_input_text)
        self._spellings: dict[str, str] = {}
        self._reserved = set(self._listed) | set(map(plain_name, self._source.conditions))
        self._repeats = Counter[tuple[str, int]]()
        self._remarks: dict[str, list[int]] = {}
        self._faults: list[_NotRun] = []

    def operating_points(self) -> list[list[int]]:
        """Each row alone or, in a long table, those of each refrigerant and condition."""
        source, (_, results, inputs) = self._source, self._measurements
        points: dict[Any, list[int]] = {}
        seen = set()
        for row, (fluid, name) in enumerate(
            zip(source.refrigerants, source.conditions, strict=True)
        ):
            cells = tuple(cell[:2] for cell in results[row] + inputs[row])
            if results[row] and all(cell.value is None for cell in results[row]):
                self._remark([row], "there is no measured value.")
            elif cells and (fluid, name, cells) in seen:
                self._remark([row], "the same as an earlier row; both count.")
            seen.add((fluid, name, cells))
            if not cells or not (fluid or name or any(value is not None for _, value in cells)):
                continue
            if source.is_long and not name and not self._input_keys <= source.in_columns:
                raise source.error(row, "condition", "say which test this row belongs to.")
            index = self._find_refrigerant(fluid) if fluid else None
            test = (fluid if index is None else index, plain_name(name))
            points.setdefault(test if source.is_long and name else row, []).append(row)
        return list(points.values())

    def add(self, rows: list[int]) -> None:
        source, first = self._source, rows[0]
        fluid, name = source.refrigerants[first], source.conditions[first]
        name = name or (f"row {first + 1}" if self.has_inputs else "")
        is_sound = False
        try:
            index = self._refrigerant_of(first)
            fluid = self._refrigerants[index].name
            condition, inputs = self._condition_of(rows, name), self._inputs_of(rows)
        except _NotRun as fault:
            self._faults.append(fault)
            self._remark(rows, f"not compared, since {fault.cause}.")
            if self.has_inputs:  # it must not be taken for a test of the same name that is run
                name = f"{name} (not run)"
        else:
            name = self._distinct(condition.name, index)
            is_sound = all(source.used[row] for row in rows if self._is_input_alone(row))
            self.drafts[name] = condition.draft
            self.inputs.setdefault(name, {})[index] = inputs
        self.measured += [
            (row, Measured(fluid, name, key, value, is_sound and bool(source.used[row])))
            for row in rows
            for key, value, _ in self._measurements.results[row]
            if value is not None
        ]

    def first_fault(self) -> InputError:
        if not self._faults:
            return InputError("the table holds no measured value.", self._source.table.file)
        fault = self._faults[0]
        cause = f"no row can be compared: {fault.cause}.{fault.fix()}"
        return self._source.error(fault.row, fault.key, cause)

    def notes(self) -> Iterator[str]:
        source = self._source
        yield from source.table.notes
        for text, rows in self._remarks.items():
            yield source.note(rows, text)
        unread = [c for c in source.unread if c not in _OF_REDUCED_TABLES and c[:2] != "u_"]
        if unread:
            yield f"{source.table.file.name}: columns not used: {listing(unread)}."

    def _remark(self, rows: list[int], text: str) -> None:
        self._remarks.setdefault(text, []).extend(rows)

    def _is_input_alone(self, row: int) -> bool:
        """The status of such a row, in a long table, bears on its whole test."""
        return not self._measurements.results[row]

    def _refrigerant_of(self, row: int) -> int:
        if not (name := self._source.refrigerants[row]):
            if self._names_refrigerants or len(self._refrigerants) > 1:
                raise self._source.error(row, "refrigerant", "say which refrigerant a row is for.")
            return 0
        if (index := self._find_refrigerant(name)) is None:
            cause = f"the scenario has no refrigerant {units.quoted(name)}"
            known = [refrigerant.name for refrigerant in self._refrigerants]
            raise _NotRun(row, "refrigerant", cause, lambda: did_you_mean(name, known))
        return index

    def _condition_of(self, rows: list[int], name: str) -> Condition:
        if plain_name(name) in self._listed:
            return self._listed[plain_name(name)]
        if self.has_inputs:
            if self._lists_conditions:
                self._remark(rows, "not among the scenario's conditions, so run on its bare cycle.")
            return Condition(self._spellings.setdefault(plain_name(name), name), self._cycle)
        if not name:
            if self._names_conditions or len(self._listed) > 1:
                raise self._source.error(rows[0], "condition", "say which condition a row is for.")
            return next(iter(self._listed.values()))
        known = [condition.name for condition in self._listed.values()]
        cause = f"the scenario has no condition {units.quoted(name)}"
        fix = " List it, map the columns that set each row's inputs, or 'ignore' this column."
        raise _NotRun(rows[0], "condition", cause, lambda: did_you_mean(name, known) or fix)

    def _inputs_of(self, rows: list[int]) -> dict[str, str]:
        source, inputs = self._source, dict[str, str]()
        cells = [cell for row in rows for cell in self._measurements.inputs[row]]
        for key, value, row in cells:
            if value is None:
                continue
            try:
                text = self._input_text(self._cycle.keys.number_at(key), value)
            except InputError as error:
                if not any(source.used[[row] if self._is_input_alone(row) else rows]):
                    raise _NotRun(row, key, f"the input {key} is out of range") from None
                cause = f"{key} {error.cause} Correct it, or mark the row 'suspect'."
                raise source.error(row, key, cause) from None
            if inputs.setdefault(key, text) != text:
                cause = f"an earlier row of this test has {key} at {inputs[key]}. Name each apart."
                raise source.error(row, key, cause)
        for key, _, row in cells:
            if key not in inputs:
                raise _NotRun(row, key, f"the input {key} is missing")
        for key in sorted(self._input_keys - set(inputs)):
            self._remark(rows, f"this test gives no {key}, so the scenario's holds.")
        return inputs

    def _distinct(self, name: str, refrigerant: int) -> str:
        """Rows with inputs are points of their own, even under one name: `A`, `A (2)`, ..."""
        while self.has_inputs:
            self._repeats[name, refrigerant] += 1
            if (count := self._repeats[name, refrigerant]) == 1:
                break
            if plain_name(numbered := f"{name} ({count})") not in self._reserved:
                return numbered
        return name


def _input_text(quantity: Quantity, value: float) -> str:
    """A value as a scenario would give it; an InputError if it is out of the key's range."""
    text = units.format_quantity(value, quantity.dimension)
    quantity.parse(text)
    return text
