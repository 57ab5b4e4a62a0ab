"""A scenario with its fitted values written in, and with the files that it needs beside it."""

import copy
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from cyclesim.files.document import KeyPath, assign, dump_yaml, edit_yaml
from cyclesim.files.output import safe_name, write_files
from cyclesim.files.replacing import warn_of_earlier_output
from cyclesim.files.text import read_bytes
from cyclesim.inputs.cycle.keys import place_in_cycle
from cyclesim.inputs.scenario import Scenario, load_scenario
from cyclesim.inputs.scenario_file import VERSION
from cyclesim.units import SPEED, format_quantity

Changes = Mapping[KeyPath, Any]

FILE_NAME = "calibrated.yaml"
_ALL_FILES = ("parameters.csv", "cross_validation.csv", "inputs/*", "calibrated/**/*")


def value_changes(scenario: Scenario, values: Mapping[str, Any]) -> dict[KeyPath, Any]:
    """The edits that give dotted keys of the cycle these values, and mark them as fitted."""
    cycle = scenario.document.data["cycle"]
    changes: dict[KeyPath, Any] = {
        place_in_cycle(cycle, key): value
        for key, value in {**_rated_speeds(scenario, values), **values}.items()
    }
    for mark, marked in scenario.settings.provenance:
        now = [key for key in marked if key not in values]
        if mark == "fitted":
            now += list(values)
        if set(now) != set(marked):
            changes["provenance", mark] = now
    return changes


def _rated_speeds(scenario: Scenario, values: Mapping[str, Any]) -> dict[str, str]:
    """A map holds at the cycle's own speed, so that is written down before a fit replaces it."""
    numbers = dict(scenario.points[0].cycles[0].numbers())
    rated = (key.replace(".speed", ".rated_speed") for key in values if key.endswith(".speed"))
    return {key: format_quantity(numbers[key], SPEED) for key in rated if key in numbers}


def edited(scenario: Scenario, changes: Changes) -> Scenario:
    return load_scenario(replace(scenario.document, data=_applied(scenario, changes)))


def input_copies(scenario: Scenario) -> dict[Path, str]:
    """The name in the output folder of each file that the scenario reads."""
    files = list(dict.fromkeys(scenario.files))
    if len({file.name for file in files}) == len(files):
        return {file: f"inputs/{file.name}" for file in files}
    return {file: f"inputs/{n}-{safe_name(file.name)}" for n, file in enumerate(scenario.files, 1)}


def write_calibration(folder: Path, files: Mapping[str, str | bytes]) -> None:
    """Files of an earlier fit that have no successor are kept, and named in a warning."""
    write_files(folder, files)
    warn_of_earlier_output(folder, _ALL_FILES, files)


def calibrated_files(scenario: Scenario, changes: Changes) -> dict[str, bytes]:
    """The scenario's text with its comments kept, and copies of the files that it reads."""
    names = input_copies(scenario)
    folder, document = scenario.document.folder, scenario.document
    moved = {
        path: names[folder / text] for path, text in _texts(document.data) if folder / text in names
    }
    changes = {**changes, **moved}
    if document.file:
        text = edit_yaml(document.file, changes)
    else:
        text = dump_yaml({"version": VERSION} | _applied(scenario, changes))
    return {FILE_NAME: text.encode()} | {name: read_bytes(file) for file, name in names.items()}


def _applied(scenario: Scenario, changes: Changes) -> dict[str, Any]:
    data = copy.deepcopy(scenario.document.data)
    for path, value in changes.items():
        assign(data, path, value)
    return data


def _texts(value: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, str]]:
    if isinstance(value, str):
        yield path, value
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _texts(item, (*path, key))
