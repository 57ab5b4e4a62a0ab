"""A test rig: its file, and the readings of each test with their uncertainties."""

from collections.abc import Iterator, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import Field, model_validator

from cyclesim import units
from cyclesim.arrays import Array
from cyclesim.components.streams.properties import MAX_CONCENTRATION
from cyclesim.errors import Fault, InputError, did_you_mean
from cyclesim.files.document import Document, load_document
from cyclesim.files.schema import Quantity, Section, Text
from cyclesim.files.validation import validate
from cyclesim.fluids.fluid import is_fluid_file
from cyclesim.fluids.substances import EosName
from cyclesim.inputs.faults import Faults
from cyclesim.inputs.rigs import channels
from cyclesim.inputs.rigs.channels import CHANNELS, GROUPS, SIDES, Accuracy
from cyclesim.inputs.sections.refrigerants import (
    Refrigerant,
    RefrigerantEntry,
    find_refrigerant,
)
from cyclesim.inputs.tables.lab_table import LabTable, TableFile, Vocabulary, listing, plain_name
from cyclesim.units import ICE_POINT, Dimension, quoted

VERSION = 1
RigSource = str | Path | Mapping[str, Any]


class Coolant(Section):
    """A name alone stands for `{fluid: ...}`."""

    fluid: Literal["water", "air", "ethylene-glycol", "propylene-glycol"] = "water"
    """What the stream is. Air is dry and at 1 atm."""
    concentration: Annotated[Any, Quantity(units.DIMENSIONLESS, ge=0, le=MAX_CONCENTRATION)] = None
    """The glycol's share of the mass."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        return {"fluid": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _check(self) -> "Coolant":
        if self.fluid.endswith("glycol") == (self.concentration is None):
            raise InputError("a glycol, and only a glycol, takes a 'concentration: 30 %'.")
        return self


class RigFile(Section):
    version: int = VERSION
    """Of this file format."""
    name: Text = ""
    """The title of the results."""
    description: str = ""
    """What the tests are about."""
    data: TableFile
    """The table of readings. Its `mapping` ties channels to your headings."""
    refrigerants: list[RefrigerantEntry] = []
    """One, if the table names none; or those that the table's names stand for."""
    eos: EosName | None = None
    """The equation of state of every refrigerant that names none."""
    fluid_files: list[Text] = []
    """Files with your own fluids or pair parameters."""
    source: Coolant = Field(default_factory=Coolant)
    """The stream that the evaporator cools."""
    sink: Coolant = Field(default_factory=Coolant)
    """The stream that the condenser warms."""
    constants: dict[str, Text] = {}
    """Channels that have one value in every test."""
    accuracy: dict[str, Text] = {}
    """For each channel. `temperatures` and `pressures` cover those not named, except differences
    and the barometer."""
    imbalance_limit: Annotated[Any, Quantity(units.DIMENSIONLESS, gt=0, le=1)] = 0.06
    """How far the capacities of an exchanger's two sides may differ in a sound test."""


class Channel(NamedTuple):
    """A sensor's value in each test, in SI."""

    dimension: Dimension
    values: Array  # NaN where missing
    zero: Array | float = 0.0  # of the sensor's scale: 0 C, or one atmosphere for a gauge
    uncertainty: Array | float = np.nan  # NaN if no accuracy is stated


@dataclass(frozen=True, eq=False)
class Rig:
    name: str
    settings: RigFile
    files: list[Path]  # that were read
    refrigerants: list[Refrigerant]
    channels: dict[str, Channel]
    # These four have an item for each test.
    refrigerant_of: Array
    conditions: list[str]
    lines: list[int]
    used: Array
    notes: list[str]


def load_rig(
    source: RigSource,
    refrigerant: Any = None,
    eos: str | None = None,
    reading: Mapping[str, Any] | None = None,
) -> Rig:
    """Read a rig file, a dict with the same keys, or a bare table. The options override them.

    reading: keys of `data`, such as `decimal`.
    """
    document = _document(source, refrigerant, eos)
    if reading and isinstance(entry := document.data.get("data"), str | dict):
        entry = {"file": entry} if isinstance(entry, str) else entry
        document = replace(document, data=document.data | {"data": entry | dict(reading)})
    settings = validate(RigFile, document.data, document)
    faults = Faults(document)
    listed = _listed_refrigerants(settings, faults)
    constants = _constants(settings, faults)
    faults.raise_all()
    with faults.at("data") if document.file else nullcontext():
        vocabulary = Vocabulary(channels.find_channel, channels.require_channel)
        table = LabTable(settings.data, document.folder, vocabulary)
        refrigerants, refrigerant_of = _refrigerants(table, listed, settings, document)
        tests = _tests(table, refrigerant_of)
        found, notes = _channels(table, tests, constants)
    faults.raise_all()
    found = _with_accuracies(found, settings, faults)
    faults.raise_all()

    notes = [*table.table.notes, *notes, *_assumptions(found, settings)]
    files = [table.table.file, *([document.file] if document.file else [])]
    first = [rows[0] for rows in tests]
    return Rig(
        settings.name or files[-1].stem,
        settings,
        files,
        refrigerants,
        found,
        refrigerant_of[first],
        [table.conditions[row] for row in first],
        [table.table.lines[row] for row in first],
        np.array([table.used[rows].all() for rows in tests]),
        notes,
    )


def _assumptions(found: dict[str, Channel], settings: RigFile) -> Iterator[str]:
    for side, capacity in SIDES.items():
        if f"{side}_flow" in found and side not in settings.model_fields_set:
            yield f"the {side} is taken to be water."
        in_part = any(n in found for n in (f"{side}_flow", *channels.stream_temperatures(side)))
        if in_part and capacity not in found and not channels.has_stream(side, found):
            yield f"the {side}'s heat needs {side}_flow, T_{side}_in and T_{side}_out."
    yield from channels.injection_notes(found)
    pressures = (channel for channel in found.values() if channel.dimension == units.PRESSURE)
    if "p_atmosphere" in found and not any(np.any(channel.zero) for channel in pressures):
        yield "p_atmosphere is not used, since no pressure has a gauge unit such as barg."


def _document(source: RigSource, refrigerant: Any, eos: str | None) -> Document:
    if isinstance(source, str | Path) and Path(source).suffix.lower() not in (".yaml", ".yml"):
        source = {"data": str(source)}
    document = load_document(source)
    data = {key: value for key, value in document.data.items() if value is not None}
    if "cycle" in data:
        raise document.error((), "this is a scenario. Give a rig file, or a table of readings.")
    if document.file and "version" not in data:
        raise document.error(("version",), f"this is required. Add 'version: {VERSION}'.")
    if isinstance(version := data.get("version"), int) and version != VERSION:
        cause = f"this release reads version {VERSION}, not {version}. Upgrade cyclesim."
        raise document.error(("version",), cause)
    if isinstance(data.get("refrigerants"), str):
        data["refrigerants"] = [data["refrigerants"]]
    if isinstance(refrigerant, Mapping):
        data["refrigerants"] = [{"mass_fractions": dict(refrigerant)}]
    elif refrigerant is not None:
        is_file = is_fluid_file(refrigerant)
        data["refrigerants"] = [
            {"fluid": str(Path(refrigerant).resolve()) if is_file else refrigerant}
        ]
    return replace(document, data=data | ({"eos": eos.lower()} if eos else {}))


def _refrigerant(entry: RefrigerantEntry, settings: RigFile, document: Document) -> Refrigerant:
    if entry.cycle or entry.tewi:
        key = "cycle" if entry.cycle else "tewi"
        raise InputError(f"a rig's refrigerant has no '{key}'. Remove it.")
    if is_fluid_file(entry.fluid):
        entry = entry.model_copy(update={"fluid": str(document.folder / str(entry.fluid))})
    files = [document.folder / name for name in settings.fluid_files]
    return Refrigerant.of(entry, eos=settings.eos, files=files)


def _listed_refrigerants(settings: RigFile, faults: Faults) -> list[Refrigerant]:
    listed: list[Refrigerant] = []
    for index, entry in enumerate(settings.refrigerants):
        with faults.at("refrigerants", index):
            new = _refrigerant(entry, settings, faults.document)
            if any(new.name.casefold() == other.name.casefold() for other in listed):
                raise InputError(f"{new.name} is listed twice. Give each its own name.")
            listed.append(new)
    return listed


def _refrigerants(
    table: LabTable, listed: list[Refrigerant], settings: RigFile, document: Document
) -> tuple[list[Refrigerant], Array]:
    """The refrigerants, and the index of each row's."""
    if not any(table.refrigerants):
        if len(listed) != 1:
            raise InputError(
                "say which refrigerant was tested: in a column headed 'refrigerant', with "
                "--refrigerant, or as the one item of a rig file's 'refrigerants'.",
                table.table.file,
            )
        return listed, np.zeros(len(table), int)
    known, indices = list(listed), {}
    for name in dict.fromkeys(table.refrigerants):
        try:
            if not name:
                raise InputError("say which refrigerant this row is for.")
            if (index := find_refrigerant(name, known)) is None:
                if listed or is_fluid_file(name):  # a cell must not make us open a file
                    hint = did_you_mean(name, [refrigerant.name for refrigerant in listed])
                    raise InputError(f"{quoted(name)} is not among the refrigerants given.{hint}")
                index = len(known)
                known.append(_refrigerant(RefrigerantEntry(name=name), settings, document))
        except InputError as error:
            raise table.error(table.refrigerants.index(name), "refrigerant", str(error)) from None
        indices[name] = index
    return known, np.array([indices[name] for name in table.refrigerants])


def _tests(table: LabTable, refrigerant_of: Array) -> list[list[int]]:
    """The rows of each test: one in a wide table, and in a long one all that share its names."""
    if not table.is_long:
        return [[row] for row in range(len(table))]
    tests: dict[tuple[int, str], list[int]] = {}
    for row, name in enumerate(table.conditions):
        if not name and any(table.conditions):
            raise table.error(row, "condition", "say which test this row belongs to.")
        tests.setdefault((refrigerant_of[row], plain_name(name)), []).append(row)
    return list(tests.values())


def _dimensions(name: str) -> tuple[Dimension, ...]:
    is_stream = name in ("source_flow", "sink_flow")
    return (units.MASS_FLOW, units.VOLUME_FLOW) if is_stream else (CHANNELS[name],)


def _constants(settings: RigFile, faults: Faults) -> dict[str, Channel]:
    constants = {}
    for key, text in settings.constants.items():
        with faults.at("constants", key):
            name, unit = channels.require_channel(key), units.split_number(text)[1]
            options = _dimensions(name)
            dimension = next((d for d in options if units.is_unit(unit, d)), options[0])
            is_difference = dimension == units.TEMPERATURE_DIFFERENCE
            value = Quantity(dimension, gt=None if is_difference else 0).parse(text)
            zero = ICE_POINT if dimension == units.TEMPERATURE else units.to_si(0, unit, dimension)
            constants[name] = Channel(dimension, np.array(value), zero)
    return constants


def _channels(
    table: LabTable, tests: list[list[int]], constants: dict[str, Channel]
) -> tuple[dict[str, Channel], list[str]]:
    if not table.keys:
        raise InputError(
            f"none of the columns {listing(table.table.columns)} is a channel. Head them like "
            "'p_suction [bar]', or tie them to ours in a rig file's 'mapping'.",
            table.table.file,
        )
    if twice := [name for name in constants if name in table.keys]:
        raise InputError(f"{twice[0]} is both a column and a constant. Remove or 'ignore' one.")
    names, notes = [*table.keys, *constants], []
    for rivals in list(channels.rivals(names)):
        kept, spare = sorted(rivals, key=lambda n: n not in table.mapped and n not in constants)
        names.remove(spare)
        notes.append(f"{spare} is not used, since {kept} is given.")
    found = {}
    for name in names:
        if channel := constants.get(name):
            found[name] = channel._replace(values=np.full(len(tests), channel.values))
        else:
            channel = _column(table, name)
            rows = _row_in_each_test(table, name, channel.values, tests)
            zero = np.broadcast_to(channel.zero, len(table))[rows]
            found[name] = Channel(channel.dimension, channel.values[rows], zero)
    if table.unread:
        notes.append(f"{table.table.file.name}: columns not used: {listing(table.unread)}.")
    return found, notes


def _column(table: LabTable, name: str) -> Channel:
    errors = []
    for dimension in _dimensions(name):
        try:
            values = table.numbers(name, dimension)
        except InputError as error:
            errors.append(error)
            continue
        if dimension != units.PRESSURE:
            return Channel(dimension, values, ICE_POINT if dimension == units.TEMPERATURE else 0.0)
        is_gauge = values - table.numbers(name, units.PRESSURE_DIFFERENCE) > 1
        return Channel(dimension, values, is_gauge * units.ATMOSPHERE)
    # Under the right dimension, the reading gets past the unit to the faulty cell.
    raise next((error for error in errors if error.code != Fault.WRONG_UNIT), errors[0])


def _row_in_each_test(table: LabTable, name: str, values: Array, tests: list[list[int]]) -> Array:
    chosen, is_known = [], (~np.isnan(values)).tolist()
    for rows in tests:
        first, *others = [row for row in rows if is_known[row]] or rows[:1]
        for row in (row for row in others if values[row] != values[first]):
            line = table.table.lines[first]
            cause = f"line {line} gives this test another {name}. Give each test its own condition."
            raise table.error(row, name, cause)
        chosen.append(first)
    return np.array(chosen)


def _with_accuracies(
    found: dict[str, Channel], settings: RigFile, faults: Faults
) -> dict[str, Channel]:
    stated: dict[str, Accuracy] = {}
    # Groups come first, so that a channel's own accuracy overrides its group's.
    for key, text in sorted(settings.accuracy.items(), key=lambda item: item[0] not in GROUPS):
        with faults.at("accuracy", key):
            if key in GROUPS:
                dimension = GROUPS[key]
                names = [n for n in found if CHANNELS[n] == dimension and n != "p_atmosphere"]
            elif not channels.find_channel(key) and (hint := did_you_mean(key, GROUPS)):
                raise InputError(f"{quoted(key)} is not a channel.{hint}")
            else:
                names = [channels.require_channel(key)]
                if names[0] not in found:
                    continue  # one rig file may serve tables that lack some of its sensors
                dimension = found[names[0]].dimension
            stated |= dict.fromkeys(names, channels.parse_accuracy(text, dimension))
    return {
        name: channel._replace(uncertainty=stated[name].at(channel.values - channel.zero))
        if name in stated
        else channel
        for name, channel in found.items()
    }
