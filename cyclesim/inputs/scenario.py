"""A scenario, read and checked: its refrigerants, and the cycle of each at each condition."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from cyclesim.collector import collector_paused
from cyclesim.components.compressors.map import MapCompressor
from cyclesim.components.streams.secondary import STREAM_KEYS
from cyclesim.cycles.columns import COLUMNS
from cyclesim.cycles.cycle import Cycle
from cyclesim.cycles.network import Network
from cyclesim.cycles.plan import plan_of
from cyclesim.cycles.trial import Media
from cyclesim.errors import Fault, InputError, did_you_mean
from cyclesim.files.document import Document, load_document
from cyclesim.files.validation import validate
from cyclesim.fluids.fluid import Fluid, is_fluid_file, medium_of
from cyclesim.fluids.medium import Medium
from cyclesim.inputs.cycle.keys import CycleKeys, keys_of
from cyclesim.inputs.cycle.overrides import Draft
from cyclesim.inputs.cycle.rating_points import find_rating_point
from cyclesim.inputs.faults import Faults
from cyclesim.inputs.law_checks import check_tewi, check_tewi_condition, law_notes, tewi_notes
from cyclesim.inputs.override_checks import check_overrides
from cyclesim.inputs.own_circuits import check_own_baseline, circuits_of, refuse_own_circuits
from cyclesim.inputs.points import Point, distinct_cycles, points_of
from cyclesim.inputs.scenario_checks import (
    advise,
    check_bases,
    check_drop_in,
    check_measured_columns,
    check_provenance,
    idle_key_notes,
)
from cyclesim.inputs.scenario_file import REQUIRED, VERSION, ScenarioFile
from cyclesim.inputs.scenario_fluids import (
    baseline_of,
    loop_fluids_of,
    refrigerants_of,
    with_swept_fractions,
)
from cyclesim.inputs.sections.calibration_checks import check_calibration, check_uncertainty
from cyclesim.inputs.sections.conditions import (
    Condition,
    Measured,
    tie_measurements,
)
from cyclesim.inputs.sections.machine_roles import own_rating_point, sole_or_kind
from cyclesim.inputs.sections.refrigerants import Refrigerant
from cyclesim.inputs.sections.sweep import Sweep, read_sweep
from cyclesim.inputs.sections.sweep_overrides import overridden_sweep
from cyclesim.inputs.tables.measurements import read_measurements
from cyclesim.lazy import lazy
from cyclesim.units import quoted

Source = str | Path | Mapping[str, Any] | Document


@dataclass(frozen=True, eq=False)
class Scenario:
    document: Document
    settings: ScenarioFile
    refrigerants: list[Refrigerant]
    baseline: int | None
    conditions: list[str]
    points: list[Point]  # by condition, then by refrigerant
    sweep: Sweep
    measured: list[Measured]
    notes: list[str]  # on the input: what was read but is not used
    keys: CycleKeys
    loop_fluids: dict[str, Fluid]  # by the names under the cycles' `loops`

    @lazy
    def cycles(self) -> list[Cycle]:
        """Every distinct one."""
        return distinct_cycles(self.points)

    @lazy
    def columns(self) -> tuple[str, ...]:
        """The figures of each case: those of the whole cycle, then those of each component."""
        own = (column for cycle in self.cycles for column in cycle.plan().columns)
        return tuple(dict.fromkeys([*COLUMNS, *own]))

    @property
    def needs_transport(self) -> bool:
        return any(cycle.plan().needs_transport for cycle in self.cycles)

    def media(self, refrigerant: Medium) -> Media:
        others = {name: medium_of(fluid) for name, fluid in self.loop_fluids.items()}
        return Media(refrigerant, others)

    def remarks_on(self, fluid: Fluid, network: Network) -> list[str]:
        """What is estimated about a refrigerant, and about the fluids of the other loops."""
        fluids = [fluid, *(self.loop_fluids[name] for name in network.loops.values())]
        notes = [note for each in fluids for note in each.notes]
        if plan_of(network).needs_transport:
            notes += [note for each in fluids for note in each.transport_notes]
        return notes

    @property
    def name(self) -> str:
        file = self.document.file
        return self.settings.name or (file.stem if file else "scenario")

    @property
    def bases(self) -> list[str]:
        return list(dict.fromkeys(self.settings.bases))

    @property
    def case_count(self) -> int:
        return len(self.points) * self.sweep.size * max(len(self.bases), 1)

    @property
    def files(self) -> list[Path]:
        """The other files that the scenario reads."""
        settings = self.settings
        names = [
            *settings.fluid_files,
            *(
                [settings.seasonal.declared.file]
                if settings.seasonal and settings.seasonal.declared
                else []
            ),
            *([settings.measurements.file] if settings.measurements else []),
        ]
        names += [str(entry.fluid) for entry in settings.refrigerants if is_fluid_file(entry.fluid)]
        files = [self.document.folder / name for name in names]
        parts = (part for cycle in self.cycles for part in cycle.entries().values())
        files += [Path(part.file) for part in parts if isinstance(part, MapCompressor)]
        return list(dict.fromkeys(files + ([self.sweep.file] if self.sweep.file else [])))

    def without_sweep(self) -> "Scenario":
        return self.changed(sweep=None) if self.sweep.axes else self

    def changed(self, **sections: Any) -> "Scenario":
        """The scenario with some top-level sections replaced, or removed by None."""
        data = {k: v for k, v in (self.document.data | sections).items() if v is not None}
        arrays = {} if "sweep" in sections else self.document.arrays
        return load_scenario(replace(self.document, data=data, arrays=arrays))


@collector_paused()
def load_scenario(source: "Source | Scenario", seasonal_point: str = "") -> Scenario:
    """Read a file or a dict. InputErrors lists every fault that can be found at once.

    A `seasonal_point` names the rating point that takes the place of the conditions.
    """
    if isinstance(source, Scenario):
        return source
    document = source if isinstance(source, Document) else load_document(source)
    faults = Faults(document)
    if is_declared_only(document):
        cause = "there are declared points, but no cycle to run. Use `cyclesim rate`."
        raise document.error(("seasonal",), cause)
    settings, keys = read_settings(document, faults), keys_of(document.data)
    refrigerants = refrigerants_of(settings, faults)
    shared, own = circuits_of(settings, keys, faults)
    cycle, conditions = shared.draft, shared.conditions
    is_seasonal = document.data.get("seasonal") is not None
    if is_seasonal or settings.screen:
        refuse_own_circuits(settings, document, "a rating" if is_seasonal else "a screening")
    if seasonal_point or (is_seasonal and not _has_weather(settings, cycle)):
        conditions = _seasonal_point(seasonal_point, settings, cycle, faults)
    every: dict[int, Mapping[str, str]] = {index: {} for index in range(max(len(refrigerants), 1))}
    conditions = [replace(condition, inputs=every) for condition in conditions]

    sweep = Sweep()
    with faults.at("sweep"):
        candidate = overridden_sweep(read_sweep(settings.sweep, document, keys), document, keys)
        refrigerants = with_swept_fractions(refrigerants, candidate, complete=not faults.errors)
        sweep = candidate if candidate.variants else sweep

    baseline = None
    measured: list[Measured] = []
    notes: list[str] = []
    if len(refrigerants) == len(settings.refrigerants) > 0:
        with faults.at("baseline"):
            baseline = baseline_of(settings, refrigerants)
            check_own_baseline(settings, baseline in own)
        if entry := settings.measurements:
            with faults.at("measurements"):
                is_charged = bool(cycle.get("charge") or cycle.get("charge_correction"))
                table = read_measurements(entry, document.folder, keys, is_charged)
                bare = [replace(condition, inputs={}) for condition in conditions]
                tied = tie_measurements(table, refrigerants, bare, cycle, entry.only_measured)
                conditions, measured, notes = tied
    has_inputs = settings.measurements or settings.sweep or document.arrays
    lacks_inputs = faults.errors and has_inputs and not sweep.axes
    points = []
    if "cycle" in document.data and isinstance(document.data["cycle"], dict):
        incomplete = bool(lacks_inputs and not measured)
        points = points_of(conditions, settings, sweep, faults, incomplete, shared.lacks, own)
    check_provenance(settings, keys, faults)
    names = [condition.name for condition in conditions]
    cycles = [] if faults.errors else [point.cycles[0] for point in points]
    if settings.calibration:
        check_calibration(settings.calibration, keys, cycles, refrigerants, names, faults)
    if settings.uncertainty:
        check_uncertainty(settings.uncertainty, keys, cycles, faults)
    on_bases = [point for point in points if not point.is_own_circuit]
    with faults.at("bases"):
        check_bases(settings, on_bases, baseline)
    with faults.at("drop_in_holds"):
        check_drop_in(settings, [] if faults.errors else distinct_cycles(on_bases))
    with faults.at("tewi"):
        check_tewi(settings, [] if faults.errors else points)
    with faults.at("tewi", "condition"):
        check_tewi_condition(settings, names)
    distinct = distinct_cycles(points)
    loop_fluids = loop_fluids_of(settings, refrigerants, distinct, faults)
    with faults.at("measurements"):
        check_measured_columns(measured, [] if faults.errors else distinct)
    check_overrides(conditions, [] if faults.errors else distinct, faults)
    advise(faults, keys)
    faults.raise_all()

    notes += sweep.notes + idle_key_notes(distinct)
    notes += tewi_notes(settings, points, refrigerants)
    notes += law_notes(settings, cycles, refrigerants, [axis.key for axis in sweep.axes])
    return Scenario(
        document,
        settings,
        refrigerants,
        baseline,
        names,
        points,
        sweep,
        measured,
        notes,
        keys,
        loop_fluids,
    )


def is_declared_only(document: Document) -> bool:
    """Whether a file rates declared points, and has no cycle."""
    seasonal = document.data.get("seasonal")
    return isinstance(seasonal, dict) and "declared" in seasonal and "cycle" not in document.data


def read_settings(document: Document, faults: Faults) -> ScenarioFile:
    """The top level, without any section that is faulty, so that the rest can be checked too."""
    data = {key: value for key, value in document.data.items() if value is not None}
    if str(version := data.get("version", VERSION)).removesuffix(".0") != str(VERSION):
        is_later = isinstance(version, int) and version > VERSION
        fix = "Upgrade cyclesim." if is_later else f"Write 'version: {VERSION}'."
        cause = f"this release reads version {VERSION}, not {quoted(version)}. {fix}"
        raise document.error(("version",), cause)
    for key in ("version",) if is_declared_only(document) else REQUIRED:
        misspelt = did_you_mean(key, set(data) - set(ScenarioFile.model_fields))
        if key not in data and not misspelt and (key != "version" or document.file):
            with faults.at(key):
                example = f", as 'version: {VERSION}'" if key == "version" else ""
                raise InputError(
                    f"this is required but missing. Add it{example}.", code=Fault.MISSING
                )
    entries = data.get("refrigerants")
    if isinstance(entries, list) and any(isinstance(e, dict) and e.get("tewi") for e in entries):
        data.setdefault("tewi", {})  # a refrigerant's own asks for TEWI too
    with faults.at():
        return validate(ScenarioFile, data, document)
    for key in list(data):
        try:
            validate(ScenarioFile, {key: data[key]}, document)
        except InputError:
            del data[key]
    return validate(ScenarioFile, data, document)


def _has_weather(settings: ScenarioFile, cycle: Draft) -> bool:
    """Whether anything but the seasonal section says how warm the evaporator's side is."""
    name = sole_or_kind(cycle, "evaporator", "heating")
    paths = [("saturation_temperature",), *(("secondary", key) for key in STREAM_KEYS[:2])]
    dotted = {".".join((name, *path)) for path in paths} | {"table"}
    in_cycle = any(cycle.get(name, *path) for path in paths)
    swept = {*settings.sweep, *cycle.document.arrays}
    return bool(settings.conditions or settings.measurements or in_cycle or dotted & swept)


def _seasonal_point(
    name: str, settings: ScenarioFile, cycle: Draft, faults: Faults
) -> list[Condition]:
    if seasonal := settings.seasonal:
        name = name or own_rating_point(seasonal, cycle)
        with faults.at("seasonal"):
            changes = find_rating_point(name).overrides(cycle)
            return [Condition(name, cycle.overridden(changes, ("seasonal",), exact=False))]
    return []
