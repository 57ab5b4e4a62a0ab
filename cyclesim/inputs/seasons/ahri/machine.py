"""A scenario, with the tests of an AHRI standard in place of its conditions."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

from cyclesim.components.exchangers.external import ExternalExchanger
from cyclesim.cycles.cycle import Cycle
from cyclesim.errors import InputError, InputErrors
from cyclesim.files.document import Document
from cyclesim.inputs.faults import Faults
from cyclesim.inputs.scenario import Scenario
from cyclesim.inputs.seasons.ahri.own_conditions import Changes, changes_of
from cyclesim.inputs.seasons.source import is_set_by_the_standard, load_machine, machine_alone

MAX_MACHINES = 5000  # each is solved at up to 13 tests


class PlannedTest(NamedTuple):
    name: str
    rating_point: str
    mode: str
    stage: str
    changes: Changes = Changes()


def conditions_of(document: Document) -> list[Any]:
    entries = document.data.get("conditions")
    return entries if isinstance(entries, list) else []


def machine_at(
    document: Document, tests: list[PlannedTest], rating: str
) -> tuple[Scenario, list[str]]:
    """The scenario with a condition for each test, and notes on what is left out of it."""
    others = {key: value for key, value in document.data.items() if key != "conditions"}
    alone, notes = machine_alone(replace(document, data=others), rating)
    data = dict(alone.data)
    used = {test.changes.source for test in tests}
    for index, entry in enumerate(conditions_of(document)):
        if index not in used and dict(changes_of(entry)):
            name = entry.get("name") or entry.get("rating_point")
            notes.append(f"What the condition {name!r} changes is left out: it is not a test.")
    data["conditions"] = [
        {"name": test.name, "rating_point": test.rating_point, **test.changes.keys}
        for test in tests
    ]
    try:
        machine = load_machine(replace(document, data=data))
    except InputErrors as found:
        errors = (_as_written(error, document, tests) for error in found.errors)
        raise InputErrors(list({str(error): error for error in errors}.values())) from None
    _check(machine, tests, Faults(document))
    return machine, notes


def lead_compressor(cycle: Cycle) -> Any:
    return cycle.network().components[str(cycle.plan().roles.compressor)]


def _as_written(error: InputError, document: Document, tests: list[PlannedTest]) -> InputError:
    """An error at one of the tests, moved to the place in the file that is to blame."""
    if error.path[:1] != ("conditions",) or len(error.path) < 2:
        return error
    source = tests[int(error.path[1])].changes.source
    cause = re.sub(r"^conditions\[\d+\]\S*: ", "", error.cause)
    if source is None:
        return document.error(("cycle",), cause, error.code)
    return document.error(("conditions", source, *error.path[2:]), cause, error.code)


def _check(machine: Scenario, tests: list[PlannedTest], faults: Faults) -> None:
    for cycle in machine.cycles:
        with faults.at("cycle", "compressor"):
            _check_hardware(cycle)
    with faults.at("sweep"):
        for axis in machine.sweep.axes:
            if is_set_by_the_standard(axis.key):
                raise InputError(f"the tests set {axis.key}. Remove it from the table.")
            for test in tests:
                if (
                    test.stage != "full"
                    and test.changes.sets_stage
                    and axis.key in test.changes.keys
                ):
                    raise InputError(
                        f"sweeping {axis.key} would undo what test {test.name} gives it. Give the "
                        "compressor a min_speed or the rating a low_stage instead."
                    )
        if (count := machine.case_count // len(machine.conditions)) > MAX_MACHINES:
            raise InputError(
                f"a rating is limited to {MAX_MACHINES:,} machines, and this sweep makes "
                f"{count:,}. Sweep fewer."
            )
    faults.raise_all()


def _check_hardware(cycle: Cycle) -> None:
    if not cycle.plan().roles.compressor:
        raise InputError("a rating is for a whole machine, but this cycle has no compressor.")
    if cycle.plan().has_no_size:
        raise InputError(
            "a rating depends on the machine's size. Give the displacement and speed, or the "
            "cycle's capacity in its first test."
        )
    parts = cycle.network().components.values()
    if any(isinstance(part, ExternalExchanger) and not part.secondary for part in parts):
        raise InputError("for a rating, give every evaporator and condenser a secondary stream.")
    compressor = lead_compressor(cycle)
    if compressor.min_speed is not None and (compressor.speed is None or not compressor.is_sized):
        raise InputError(
            "for a rating, a compressor with a min_speed needs its speed at full load, and its "
            "displacement or the cycle's capacity. Give them."
        )
