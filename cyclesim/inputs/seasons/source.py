"""What is to be rated, to any standard: a scenario or a table of tests, as one document."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from cyclesim.components.compressors.compressor import NOMINAL_SWEPT_RATE, Compressor
from cyclesim.cycles.drawn import DrawnCycle
from cyclesim.errors import InputError
from cyclesim.files.document import Document, load_document
from cyclesim.inputs.faults import Faults
from cyclesim.inputs.own_circuits import refuse_own_circuits
from cyclesim.inputs.scenario import Scenario, Source, load_scenario, read_settings
from cyclesim.inputs.scenario_file import VERSION

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
READING_KEYS = ("sheet", "decimal", "encoding", "missing")
_OTHER_STUDIES = ("conditions", "measurements", "calibration", "uncertainty", "screen")
_SET_BY_THE_STANDARD = (
    *("mode", "secondary.fluid", "inlet_temperature", "outlet_temperature"),
    *("wet_bulb", "dew_point", "humidity_ratio"),
    *("evaporator.saturation_temperature", "condenser.saturation_temperature"),
    *("indoor.saturation_temperature", "outdoor.saturation_temperature"),
)


def is_table(source: Source) -> bool:
    return isinstance(source, str | Path) and Path(source).suffix.lower() in _TABLES


def is_set_by_the_standard(key: str) -> bool:
    return key.endswith(_SET_BY_THE_STANDARD)


def rating_document(source: Source, changes: Mapping[str, Any]) -> Document:
    """The scenario, with `changes` laid over its `seasonal`. A table becomes its `declared`."""
    if is_table(source):
        source = {"version": VERSION, "seasonal": {"declared": source}}
    document = source if isinstance(source, Document) else load_document(source)
    seasonal = document.data.get("seasonal") or {}
    if not changes or not isinstance(seasonal, dict):
        return document
    changed = load_document(changes).data
    if reading := {key: changed.pop(key) for key in READING_KEYS if key in changed}:
        if not (declared := changed.get("declared", seasonal.get("declared"))):
            raise InputError(f"{next(iter(reading))} is for a table of declared points. Remove it.")
        changed["declared"] = (
            declared if isinstance(declared, dict) else {"file": declared}
        ) | reading
    return replace(document, data=document.data | {"seasonal": seasonal | changed})


def machine_alone(document: Document, rating: str) -> tuple[Document, list[str]]:
    """The scenario less its conditions and its other studies, and notes on what is left out."""
    refuse_own_circuits(read_settings(document, Faults(document)), document, rating)
    data = {key: value for key, value in document.data.items() if key not in _OTHER_STUDIES}
    if isinstance(tewi := data.get("tewi"), dict):
        data["tewi"] = {key: value for key, value in tewi.items() if key != "condition"}
    notes = []
    if isinstance(bases := data.get("bases"), list) and "equal-saturation" in bases:
        data["bases"] = [basis for basis in bases if basis != "equal-saturation"]
        notes.append(f"The basis equal-saturation has no exchangers, and so no {rating}.")
    if isinstance(sweep := data.get("sweep"), dict):
        data["sweep"] = {k: v for k, v in sweep.items() if not is_set_by_the_standard(k)}
        if set(data["sweep"]) <= {"samples", "seed"}:
            data["sweep"] = {}
        left_out = filter(is_set_by_the_standard, sweep)
        notes += [f"The season sets {key}, so {rating} is not swept over it." for key in left_out]
    conditions = document.data.get("conditions")
    if isinstance(conditions, list) and any(map(_changes_hardware, conditions)):
        notes.append(
            f"{rating} is for the cycle as written: what the conditions change is left out."
        )
    return replace(document, data=data), notes


def load_machine(document: Document, rating_point: str = "") -> Scenario:
    """The scenario, with a displacement for an inverter that only the cycle's `capacity` sizes.

    A compressor has to have one to change its speed. It is the one that an unsized compressor is
    worked out with, and the capacity resizes it, so it does not change any result.
    """
    machine = load_scenario(document, rating_point)
    sizes: dict[str, set[float | None]] = {}
    for cycle in machine.cycles:
        name = cycle.plan().roles.compressor or ""
        part = cycle.entries().get(name)
        needs_one = isinstance(part, Compressor) and not part.is_sized and part.min_speed
        key = f"components.{name}" if isinstance(cycle, DrawnCycle) else name
        speed = part.speed if part and needs_one and cycle.capacity is not None else None
        sizes.setdefault(f"{key}.displacement", set()).add(speed)
    added = {
        key: f"{NOMINAL_SWEPT_RATE / max(filter(None, speeds))!r} m3"
        for key, speeds in sizes.items()
        if None not in speeds
    }
    if not added:
        return machine
    data = document.data | {"cycle": document.data["cycle"] | added}
    return load_scenario(replace(document, data=data), rating_point)


def _changes_hardware(condition: Any) -> bool:
    return isinstance(condition, dict) and bool(set(condition) - {"name", "rating_point"})
