"""What a seasonal rating needs, read and checked: a machine to simulate, or declared points."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, get_args

from cyclesim.components.exchangers.external import ExternalExchanger
from cyclesim.cycles.cycle import Cycle
from cyclesim.errors import InputError
from cyclesim.files.document import Document
from cyclesim.inputs.cycle.keys import keys_of
from cyclesim.inputs.cycle.overrides import Draft
from cyclesim.inputs.faults import Faults
from cyclesim.inputs.scenario import (
    Scenario,
    Source,
    is_declared_only,
    read_settings,
)
from cyclesim.inputs.scenario_file import ScenarioFile
from cyclesim.inputs.seasons.declared_points import Declared, read_declared
from cyclesim.inputs.seasons.season_keys import check_keys, missing_design_load
from cyclesim.inputs.seasons.source import (
    is_set_by_the_standard,
    is_table,
    load_machine,
    machine_alone,
    rating_document,
)
from cyclesim.inputs.sections.en14825 import Climate
from cyclesim.inputs.sections.machine_roles import is_reversible, media_of, modes_of
from cyclesim.inputs.sections.seasonal import Seasonal

MAX_MACHINES = 5000  # each is solved at up to 69 outdoor temperatures


@dataclass(frozen=True, eq=False)
class Season:
    name: str
    settings: Seasonal
    modes: list[str]  # heating first
    applications: list[str]
    design_loads: dict[str, float]  # W of heating, by climate; empty if only cooling is rated
    source: str  # what is outdoors and indoors, in cooling too
    sink: str
    notes: list[str]
    always_heats: bool
    declared: list[Declared] = field(default_factory=list)
    heaters: dict[str, Scenario] = field(default_factory=dict)  # at each application's point
    cooler: Scenario | None = None  # at the cooling rating point
    is_humid: bool = False  # whether either side of a simulated machine is in humid air
    defrost: str = ""  # the outdoor coil's control, if it is in humid air

    @property
    def machine(self) -> Scenario | None:
        """The simulated machine, at the rating point where it is built."""
        return next(iter(self.heaters.values()), self.cooler)

    @property
    def files(self) -> list[Path]:
        """The files that are read, apart from the scenario itself."""
        return self.machine.files if self.machine else [self.declared[0].file]

    @property
    def cooling_load(self) -> float | None:
        """The cooling design load in W, if one is given."""
        general: Any = None if "heating" in self.modes else self.settings.design_load
        return self.settings.cooling_design_load or general

    @property
    def estimates_frost(self) -> bool:
        has_factor = "defrost_factor" in self.settings.model_fields_set
        return self.defrost not in ("", "none") and not has_factor

    @property
    def names_applications(self) -> bool:
        """Whether the rows of the result say which application each is for."""
        is_named = len(self.applications) > 1 or any(row.application for row in self.declared)
        return is_named and "heating" in self.modes

    @property
    def stated_source(self) -> str | None:
        """None if outdoor air is merely the default."""
        return self.settings.source if self.source == "air" else self.source

    def design_load(self, climate: str, application: str) -> float:
        """Of heating, in W."""
        own: Any = self.settings.medium_design_load if application == "medium" else None
        return (own.get(climate) if isinstance(own, dict) else own) or self.design_loads[climate]


def load_season(
    source: Source, changes: Mapping[str, Any] | None = None, always_heats: bool = False
) -> Season:
    """From a scenario or a table of declared points. `changes` override keys of `seasonal`.

    With `always_heats`, a cycle that has a design load is rated in heating, whatever its mode.
    """
    document = rating_document(source, changes or {})
    if document.data.get("seasonal") is None:  # a machine that only cools needs no key
        document = replace(document, data=document.data | {"seasonal": {}})
    faults = Faults(document)
    settings = read_settings(document, faults)
    if is_declared_only(document) or not settings.seasonal:
        faults.raise_all()
    assert settings.seasonal
    if not settings.seasonal.declared:
        return _simulated(document, settings, always_heats)
    with faults.at("seasonal", "declared"):
        rows, media, notes = read_declared(settings.seasonal.declared, document.folder)
    faults.raise_all()
    seasonal, name = settings.seasonal, settings.name or (document.file or rows[0].file).stem
    modes = _declared_modes(seasonal, rows)
    if "heating" in modes and seasonal.design_load is None:
        raise missing_design_load(document, modes, rows[0].file if is_table(source) else None)
    if "heating" not in modes and not seasonal.modes and any(r.mode == "heating" for r in rows):
        notes.append("Heating is not rated, as there is no design_load.")
    heating = [row for row in rows if row.mode == "heating" and "heating" in modes]
    climates = list(dict.fromkeys(row.climate or "average" for row in heating))
    loads = seasonal.design_loads(climates) if heating else {}
    if isinstance(bivalent := seasonal.bivalent_temperature, dict):
        unrated = [climate for climate in bivalent if climate not in loads]
        notes += [
            f"The {c} climate is not rated, so its bivalent_temperature is unused." for c in unrated
        ]
    applications = _declared_applications(seasonal, heating)
    outdoors, indoors = seasonal.media(media.get("source"), media.get("sink"))
    notes += check_keys(seasonal, modes, applications, loads, indoors, faults)
    faults.raise_all()
    return Season(
        name, seasonal, modes, applications, loads, outdoors, indoors, notes, always_heats, rows
    )


def _declared_modes(seasonal: Seasonal, rows: list[Declared]) -> list[str]:
    found = [mode for mode in ("heating", "cooling") if any(row.mode == mode for row in rows)]
    for mode in seasonal.modes or ():
        if mode not in found:
            raise InputError(f"no row is for {mode}. Add its points.", rows[0].file)
    if seasonal.modes:
        return [mode for mode in found if mode in seasonal.modes]
    only_cools = seasonal.design_load is None and seasonal.cooling_design_load is not None
    return ["cooling"] if only_cools and "cooling" in found else found


def _declared_applications(seasonal: Seasonal, heating: list[Declared]) -> list[str]:
    """Those that are asked for, or else those of the table."""
    found = list(dict.fromkeys(row.application for row in heating if row.application))
    if found and "application" not in seasonal.model_fields_set:
        return found
    if heating and not found and len(seasonal.applications) > 1:
        cause = "two applications need a column 'application' that says low or medium. Add it."
        raise InputError(cause, heating[0].file)
    for application in seasonal.applications:
        if found and application not in found:
            cause = f"no row is for the {application} application. Add its points."
            raise InputError(cause, heating[0].file)
    return seasonal.applications


def _simulated(document: Document, settings: ScenarioFile, always_heats: bool) -> Season:
    """The cycle as written, at its rating point. The scenario's conditions play no part."""
    seasonal, conditions = settings.seasonal, settings.conditions
    assert seasonal
    cycle = Draft(document, keys_of(document.data)).overridden(settings.cycle, ("cycle",))
    modes = modes_of(seasonal, cycle, conditions, always_heats)
    if "heating" in modes and seasonal.design_load is None:
        raise missing_design_load(document, modes)
    alone, notes = machine_alone(document, "SCOP" if "heating" in modes else "SEER")
    if len(modes) > 1 and not is_reversible(cycle):
        cause = "only a cycle whose exchangers are indoor and outdoor works both ways. Keep one."
        raise document.error(("seasonal", "modes"), cause)
    if is_reversible(cycle) and len(modes) == 1 and not seasonal.modes:
        notes.append("Heating is not rated, as there is no design_load.")
    media = media_of(seasonal, cycle, conditions, modes[0])

    def at(point: str) -> Scenario:
        return load_machine(alone, point)

    heats = "heating" in modes
    applications = seasonal.applications if media[1] == "water" else seasonal.applications[:1]
    heaters = {name: at(seasonal.rating_point(*media, name)) for name in applications if heats}
    cooler = at(seasonal.cooling_point(*media)) if "cooling" in modes else None
    machine = next(iter(heaters.values()), cooler)
    assert machine
    network = machine.points[0].cycles[0].network()
    kinds = ("evaporator", "condenser") if heats else ("condenser", "evaporator")
    sides: list[Any] = [network.components[network.sole(kind)] for kind in kinds]
    source, sink = seasonal.media(*(side.secondary.fluid for side in sides))
    loads = seasonal.design_loads(list(get_args(Climate))) if heats else {}
    faults = Faults(document)
    notes += check_keys(seasonal, modes, applications, loads, sink, faults)
    season = Season(
        *(machine.name, seasonal, modes, applications, loads, source, sink, notes, always_heats),
        heaters=heaters,
        cooler=cooler,
        is_humid=any(side.secondary.is_humid for side in sides),
        defrost=sides[0].defrost if heats and sides[0].secondary.is_humid else "",
    )
    _check(season, machine, faults)
    return season


def _check(season: Season, machine: Scenario, faults: Faults) -> None:
    seasonal = season.settings
    for point in machine.points:
        for cycle in point.cycles:
            with faults.at("cycle", "compressor"):
                _check_compressor(cycle)
    with faults.at("seasonal", "defrost_factor"):
        if seasonal.defrost_factor < 1 and season.source != "air":
            raise InputError(f"a {season.source} source does not frost. Remove this.")
    with faults.at("sweep"):
        for axis in machine.sweep.axes:
            if is_set_by_the_standard(axis.key):
                raise InputError(f"the season sets {axis.key}. Remove it from the table.")
        if machine.case_count > MAX_MACHINES:
            raise InputError(
                f"a seasonal rating is limited to {MAX_MACHINES:,} machines, and this sweep makes "
                f"{machine.case_count:,}. Sweep fewer, or remove the seasonal section."
            )
    faults.raise_all()


def _check_compressor(cycle: Cycle) -> None:
    network, plan = cycle.network(), cycle.plan()
    if not plan.roles.compressor:
        raise InputError("a seasonal rating needs a compressor, but this cycle has none.")
    compressor: Any = network.components[plan.roles.compressor]
    if plan.has_no_size:
        raise InputError(
            "SCOP and SEER depend on the machine's size. Give the displacement and speed, or the "
            "cycle's capacity at its rating point."
        )
    if any(
        isinstance(p, ExternalExchanger) and not p.secondary for p in network.components.values()
    ):
        raise InputError("for a season, give every evaporator and condenser a secondary stream.")
    limits = compressor.given("min_speed", "max_speed")
    is_complete = len(limits) == 2 and compressor.is_sized and compressor.speed is not None
    if (limits or network.varies_speed) and not is_complete:
        raise InputError(
            "for a season, a variable-speed compressor needs displacement, speed, min_speed and "
            "max_speed. Give them all."
        )
