"""The columns of a table of tests, and what each is read as."""

from pathlib import Path
from typing import Any

from cyclesim import units
from cyclesim.errors import InputError
from cyclesim.files.document import Document
from cyclesim.files.validation import validate
from cyclesim.inputs.tables.lab_table import LABELS, TableFile
from cyclesim.inputs.tables.measurements import MeasurementsEntry, lab_table
from cyclesim.workbench.slots import Slots

IGNORED = "ignore"
_STREAM_ENDS = ("secondary.inlet_temperature", "secondary.outlet_temperature")
_MOST_COLUMNS, _SAMPLES = 100, 3


def columns_of(given: Any, folder: Path, slots: Slots) -> dict[str, Any] | None:
    """None if the table cannot be read at all, which the scenario's own faults then tell."""
    keys = slots.keys
    try:
        entry = validate(MeasurementsEntry, given, Document({}), tuple)
        table = entry.read(folder)
    except InputError:
        return None
    try:
        read_as = lab_table(entry, folder, keys).read_as
    except InputError:
        read_as = {}
    mapped = {
        table.find(column.column): (key, column.unit) for key, column in entry.mapping.items()
    }
    ignored = set(map(table.find, entry.ignore))
    rows = []
    for heading in table.columns[:_MOST_COLUMNS]:
        key, unit = mapped.get(
            heading, (IGNORED if heading in ignored else read_as.get(heading), "")
        )
        sample = table.texts(heading)[:_SAMPLES]
        rows.append({"heading": heading, "sample": sample, "key": key or "", "unit": unit or ""})
    results = (units.column_unit(column)[0] for column in keys.columns if "." not in column)
    inputs = [key for key in slots.keys_in_use(("cycle",)) if keys.values[key] and "." in key]
    streams = (key for key in inputs if key.endswith(_STREAM_ENDS))
    choices = list(dict.fromkeys([IGNORED, *LABELS, *streams, *results, *inputs]))
    return {"file": entry.file, "count": len(table), "rows": rows, "choices": choices}


def entry_for(name: str, before: Any, folder: Path) -> dict[str, Any]:
    """`measurements` for another table. What was said of a heading that it has too still holds."""
    entry: dict[str, Any] = {"file": name}
    try:
        table = TableFile(file=name).read(folder)
    except InputError:
        return entry
    before = before if isinstance(before, dict) else {}
    mapping = {k: c for k, c in _mapping(before).items() if table.find(_heading(c))}
    ignore = [heading for heading in _ignored(before) if table.find(heading)]
    return _without_empty(entry | {"mapping": mapping, "ignore": ignore})


def tied(before: Any, heading: str, key: str, unit: str) -> dict[str, Any]:
    """`measurements` with one column read as `key`; or, with no key, as its heading says."""
    entry = dict(before) if isinstance(before, dict) else {"file": before}
    mapping = {k: c for k, c in _mapping(entry).items() if _heading(c) != heading}
    ignore = [other for other in _ignored(entry) if other != heading]
    if key == IGNORED:
        ignore.append(heading)
    elif key:
        mapping[key] = {"column": heading, "unit": unit} if unit else heading
    return _without_empty(entry | {"mapping": mapping, "ignore": ignore})


def _mapping(entry: dict[str, Any]) -> dict[str, Any]:
    return entry["mapping"] if isinstance(entry.get("mapping"), dict) else {}


def _ignored(entry: dict[str, Any]) -> list[str]:
    given = entry.get("ignore") or []
    return list(map(str, given if isinstance(given, list) else [given]))


def _heading(column: Any) -> str:
    return str(column.get("column") if isinstance(column, dict) else column)


def _without_empty(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if value not in ([], {})}
