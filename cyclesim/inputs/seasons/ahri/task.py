"""What a rating to an AHRI standard needs, read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cyclesim.inputs.faults import Faults
from cyclesim.inputs.scenario import Scenario, Source, read_settings
from cyclesim.inputs.seasons.ahri import planning
from cyclesim.inputs.seasons.ahri.chiller_table import read_chillers
from cyclesim.inputs.seasons.ahri.machine import PlannedTest, machine_at
from cyclesim.inputs.seasons.ahri.unit import UNITARY, Unit
from cyclesim.inputs.seasons.ahri.unitary_table import read_unitary
from cyclesim.inputs.seasons.source import rating_document
from cyclesim.inputs.sections.seasonal import Seasonal


@dataclass(frozen=True, eq=False)
class Task:
    name: str
    standard: str
    settings: Seasonal
    files: list[Path]  # those that are read, apart from the scenario itself
    notes: list[str]
    units: list[Unit] = field(default_factory=list)  # of a table
    machine: Scenario | None = None  # with a condition for each of the next
    tests: list[PlannedTest] = field(default_factory=list)


def load(source: Source, standard: str, keys: Mapping[str, Any]) -> Task:
    """From a scenario or a table of tests. `keys` override those of the `seasonal` section."""
    document = rating_document(source, {**keys, "standard": standard})
    faults = Faults(document)
    written = read_settings(document, faults)
    settings = written.seasonal
    if not settings or not (settings.declared or written.cycle):
        faults.raise_all()
    assert settings
    if settings.declared:
        with faults.at("seasonal", "declared"):
            read = read_unitary if standard == UNITARY else read_chillers
            units, notes = read(settings, document.folder)
        faults.raise_all()
        file = document.folder / settings.declared.file
        name = written.name or (document.file or file).stem
        return Task(name, standard, settings, [file], notes, units)

    if standard == UNITARY:
        tests, notes = planning.unitary_tests(document, settings)
    else:
        cooled_by = settings.cooled_by or planning.condenser_medium(document)
        settings = settings.model_copy(update={"cooled_by": cooled_by})
        tests, notes = planning.chiller_tests(document, standard, cooled_by), []
    machine, left_out = machine_at(
        document, tests, "SEER2 or HSPF2" if standard == UNITARY else "IPLV"
    )
    return Task(
        machine.name, standard, settings, machine.files, notes + left_out, [], machine, tests
    )
