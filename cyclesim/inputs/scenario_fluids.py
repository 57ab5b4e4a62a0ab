"""A scenario's fluids: its refrigerants, their baseline, and those of its other loops."""

from typing import Any

from cyclesim.cycles.cycle import Cycle
from cyclesim.errors import InputError, did_you_mean
from cyclesim.files.text import read_text
from cyclesim.fluids.fluid import Fluid, is_fluid_file
from cyclesim.inputs.cycle.keys import FRACTION_KEYS
from cyclesim.inputs.faults import Faults
from cyclesim.inputs.scenario_file import ScenarioFile
from cyclesim.inputs.sections.refrigerants import Refrigerant, find_refrigerant
from cyclesim.inputs.sections.sweep import Sweep
from cyclesim.units import quoted


def refrigerants_of(settings: ScenarioFile, faults: Faults) -> list[Refrigerant]:
    folder = faults.document.folder
    files = [folder / name for name in settings.fluid_files]
    known_faults = len(faults.errors)
    for index, file in enumerate(files):
        with faults.at("fluid_files", index):
            read_text(file)
    if len(faults.errors) > known_faults:
        return []
    options = {"eos": settings.eos, "files": files, "transport": settings.transport}
    refrigerants: dict[str, Refrigerant] = {}
    for index, entry in enumerate(settings.refrigerants):
        if is_fluid_file(entry.fluid):
            entry = entry.model_copy(update={"fluid": str(folder / str(entry.fluid))})
        with faults.at("refrigerants", index):
            refrigerant = Refrigerant.of(entry, **options)
            if refrigerant.name.casefold() in refrigerants:
                raise InputError(f"{refrigerant.name} is listed twice. Give each its own name.")
            refrigerants[refrigerant.name.casefold()] = refrigerant
    return list(refrigerants.values())


def loop_fluids_of(
    settings: ScenarioFile, refrigerants: list[Refrigerant], cycles: list[Cycle], faults: Faults
) -> dict[str, Fluid]:
    """A loop names any fluid, or one of the refrigerants by its label."""
    files = [faults.document.folder / name for name in settings.fluid_files]
    labelled = {refrigerant.name: refrigerant.fluid for refrigerant in refrigerants}
    fluids: dict[str, Fluid] = {}
    for component, name in {pair: None for c in cycles for pair in getattr(c, "loops", {}).items()}:
        is_swept = name in (settings.sweep.get(key := f"loops.{component}") or ())
        with faults.at(*(("sweep", key) if is_swept else ("cycle", "loops", component))):
            if is_fluid_file(name):
                raise InputError("list the file under fluid_files, and name its fluid here.")
            options: dict[str, Any] = {"files": files, "transport": settings.transport}
            fluids[name] = labelled.get(name) or Fluid(name, settings.eos, **options)
    return fluids


def with_swept_fractions(
    refrigerants: list[Refrigerant], sweep: Sweep, complete: bool
) -> list[Refrigerant]:
    swept = [axis.key for axis in sweep.axes if axis.key.startswith(FRACTION_KEYS)]
    if len({key[:4] for key in swept}) > 1:
        raise InputError("sweep either mass_fractions or mole_fractions, not both.")
    for refrigerant in refrigerants:
        names = [name for name in map(refrigerant.component_at, swept) if name]
        if len(set(names)) < len(names):
            raise InputError(f"two keys set the same fraction of {refrigerant.name}. Keep one.")
    for key in swept:
        if complete and not any(refrigerant.component_at(key) for refrigerant in refrigerants):
            raise InputError(f"{key} fits no refrigerant that is given by its fractions.")
    renamed = [r.unlabelled() if r.is_swept_by(swept) else r for r in refrigerants]
    return renamed if len({r.name for r in renamed}) == len(renamed) else refrigerants


def baseline_of(settings: ScenarioFile, refrigerants: list[Refrigerant]) -> int | None:
    if settings.baseline is None:
        if settings.bases:
            raise InputError("bases compare with a baseline. Name one of the refrigerants here.")
        return None
    if (index := find_refrigerant(settings.baseline, refrigerants)) is None:
        hint = did_you_mean(settings.baseline, [r.name for r in refrigerants])
        raise InputError(f"{quoted(settings.baseline)} is not among the refrigerants.{hint}")
    return index
