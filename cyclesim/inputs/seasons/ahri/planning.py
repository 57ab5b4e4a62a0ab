"""The tests that a scenario's machine is to run."""

from typing import Any

from cyclesim.components.streams.secondary import FLOW_KEYS
from cyclesim.cycles.layout import OneWayLayout, ReversibleLayout
from cyclesim.errors import InputError
from cyclesim.files.document import Document
from cyclesim.inputs.cycle.ahri_names import CHILLER_LOADS
from cyclesim.inputs.cycle.keys import keys_of
from cyclesim.inputs.cycle.overrides import Draft
from cyclesim.inputs.cycle.reversal import rating_points
from cyclesim.inputs.seasons.ahri import unit
from cyclesim.inputs.seasons.ahri.machine import PlannedTest, conditions_of
from cyclesim.inputs.seasons.ahri.own_conditions import changes_for, changes_of, listed_tests
from cyclesim.inputs.sections.machine_roles import sole_or_kind
from cyclesim.inputs.sections.seasonal import Seasonal

_KINDS = ("evaporator", "condenser")
_MEDIA = {"fin-tube": "air", "microchannel": "air", "plate": "water", "tube-in-tube": "water"}


def unitary_tests(document: Document, keys: Seasonal) -> tuple[list[PlannedTest], list[str]]:
    """Those of AHRI 210/240, and notes. The machine is built at the first."""
    cycle, entries = _cycle(document), conditions_of(document)
    modes, notes = _modes(cycle, entries, keys)
    for kind in _KINDS:
        name = sole_or_kind(cycle, kind, modes[0])
        medium = _medium(cycle, entries, name) or _at_rating_points(cycle, entries, name)
        if medium is None and cycle.keys.layout is not ReversibleLayout:
            notes.append(f"Nothing says what the {name} is in, so it is taken to be in air.")
        if medium == "water":
            cause = "AHRI 210/240 is for air on both sides, but this exchanger is in a liquid."
            raise _error(cycle, name, f"{cause} Rate a chiller to ahri-550/590, or use en-14825.")
    listed = listed_tests(entries)
    has_drive = _has_drive(document)
    staging = unit.staging_of([str(test) for test in listed if listed[test].sets_stage])
    if keys.low_stage is not None:
        staging = unit.TWO_STAGE
    elif has_drive:
        staging = unit.VARIABLE
    lends_stage = keys.low_stage is None and not has_drive
    if staging == unit.SINGLE:  # where `AHRI F` or `AHRI H0` is just another day
        listed = {test: own for test, own in listed.items() if test.stage == "full"}
    tests = unit.tests_for(staging, modes)
    if modes == ["heating"]:
        tests.sort(key=lambda test: test.letter != "H1")
    if "heating" in modes and unit.COLDEST_TEST in listed:
        tests.append(unit.COLDEST_TEST)
    planned = []
    for test in tests:
        changes = changes_for(test, listed, lends_stage)
        if lends_stage and test.stage in ("low", "int") and not changes.sets_stage:
            cause = f"nothing gives the speed of test {test}. Add it, or a compressor's min_speed."
            raise document.error(("conditions",), cause)
        point = f"AHRI {test.letter}"
        planned.append(PlannedTest(str(test), point, test.mode, test.stage, changes))
    return planned, notes


def chiller_tests(document: Document, standard: str, cooled_by: str) -> list[PlannedTest]:
    """The four points of IPLV. The machine is built at the first."""
    cycle = _cycle(document)
    name = sole_or_kind(cycle, "evaporator", "cooling")
    if _medium(cycle, conditions_of(document), name) == "air":
        cause = "IPLV is for a chiller, but this exchanger is in air and not in chilled water."
        if cycle.keys.layout is OneWayLayout:
            cause += " To reverse a heat pump, name its exchangers indoor and outdoor."
        raise _error(cycle, name, cause)
    return [
        PlannedTest(letter, f"{standard} {cooled_by} {letter}", "cooling", "full")
        for letter in CHILLER_LOADS
    ]


def condenser_medium(document: Document) -> str:
    """Air or water, by the cycle or else by its rating points."""
    cycle = _cycle(document)
    name = sole_or_kind(cycle, "condenser", "cooling")
    entries = conditions_of(document)
    if medium := _medium(cycle, entries, name) or _at_rating_points(cycle, entries, name):
        return medium
    raise _error(cycle, name, "nothing says what cools it. Give cooled_by, as air or water.")


def _medium(cycle: Draft, entries: list[Any], name: str) -> str | None:
    """Air, or water for any liquid. None if the exchanger would suit either."""
    if fluid := cycle.get(name, "secondary", "fluid"):
        return "air" if fluid == "air" else "water"
    if medium := _MEDIA.get(str(cycle.get(name, "model"))):
        return medium
    has_flow = any(cycle.get(name, "secondary", key) for key in FLOW_KEYS)
    return _at_rating_points(cycle, entries, name) if has_flow else None


def _at_rating_points(cycle: Draft, entries: list[Any], name: str) -> str | None:
    for point in rating_points(entries)[:1]:
        for kind in _KINDS:
            if sole_or_kind(cycle, kind, point.mode) == name:
                return "air" if getattr(point, kind).medium == "A" else "water"
    return None


def _error(cycle: Draft, name: str, cause: str) -> InputError:
    return cycle.document.error(cycle.origins.get((name,), ("cycle",)), cause)


def _cycle(document: Document) -> Draft:
    """As it is written. Its faults are reported when the scenario is loaded."""
    written = document.data.get("cycle")
    empty = Draft(document, keys_of(document.data))
    return empty.overridden(written if isinstance(written, dict) else {}, ("cycle",))


def _has_drive(document: Document) -> bool:
    layers = [document.data.get("cycle"), document.data.get("sweep")]
    keys = (key for layer in layers for key, value in changes_of(layer) if value is not None)
    return any("min_speed" in key.split(".") for key in keys)


def _modes(cycle: Draft, entries: list[Any], keys: Seasonal) -> tuple[list[str], list[str]]:
    if cycle.keys.layout is ReversibleLayout:
        return ["cooling", "heating"] if keys.reversible else ["cooling"], []
    listed = [point.mode for point in rating_points(entries)]
    mode = cycle.get("mode") if cycle.get("mode") in ("cooling", "heating") else None
    mode = mode or (listed[0] if listed else "heating")
    note = (
        f"A machine with an evaporator and a condenser is rated in its own mode alone, {mode}. To "
        "rate both seasons, name its exchangers indoor and outdoor."
    )
    return [mode], [note]
