"""The heading and the place of each section of a file, in the reference of keys."""

from collections.abc import Iterator
from typing import Any, get_args

from cyclesim.components.compressors.compressor import Compressor
from cyclesim.components.exchangers.external import ExternalExchanger
from cyclesim.components.exchangers.geometries.coil import Coil
from cyclesim.components.exchangers.geometries.geometry import Geometry
from cyclesim.components.valve import Valve
from cyclesim.cycles.cycle import Cycle
from cyclesim.cycles.drawn import DrawnCycle
from cyclesim.cycles.layout import Layout, OneWayLayout, ReversibleLayout
from cyclesim.files.schema import Section
from cyclesim.fluids.fluid_file import FluidFile
from cyclesim.inputs.rigs.rig import RigFile
from cyclesim.inputs.scenario_file import ScenarioFile
from cyclesim.inputs.sections.ahri import AhriKeys
from cyclesim.inputs.sections.en14825 import En14825Keys
from cyclesim.inputs.sections.sweep import Range, Sampling

# A scenario holds its cycle and its sweep as plain dicts, so their classes are named here.
_ROOTS = (
    *(ScenarioFile, Range, Sampling, OneWayLayout, ReversibleLayout, DrawnCycle),
    *(RigFile, FluidFile),
)
# These have a heading of their own, so that their subclasses do not repeat their keys.
_BASES = (
    Cycle,
    Layout,
    Compressor,
    ExternalExchanger,
    Valve,
    Geometry,
    Coil,
    En14825Keys,
    AhriKeys,
)

CHAPTERS = {  # the heading of each class, by its name
    "The study": {
        "ScenarioFile": "Top level",
        "RefrigerantEntry": "Refrigerant",
        "Range": "Range of a sweep",
        "Sampling": "Samples of a sweep",
        "AnswerRules": "Answer",
        "Provenance": "Provenance",
        "Equipment": "Equipment",
        "Leakage": "Charge and leaks",
        "Tewi": "TEWI",
    },
    "The cycle": {
        "Cycle": "Any cycle",
        "Layout": "Layout",
        "OneWayLayout": "One-way machine",
        "ReversibleLayout": "Reversible machine",
        "Injection": "Injection",
        "SuctionLine": "Suction-line exchanger",
        "Lines": "Lines",
        "ChargeCorrection": "Charge correction",
        "DrawnCycle": "Drawn circuit",
    },
    "Compressors": {
        "Compressor": "Any compressor",
        "EfficiencyCompressor": "Compressor by efficiencies",
        "ReciprocatingCompressor": "Reciprocating compressor",
        "ScrollCompressor": "Scroll compressor",
        "MapCompressor": "Compressor map",
        "MapLabels": "Labels of a map",
    },
    "Exchangers": {
        "Side": "Refrigerant side",
        "ExternalExchanger": "Evaporator or condenser",
        "Evaporator": "Evaporator",
        "Condenser": "Condenser",
        "ReversibleExchanger": "Indoor or outdoor exchanger",
        "Secondary": "Secondary stream",
        "Exchanger": "Internal exchanger",
    },
    "Geometries": {
        "Geometry": "Any geometry",
        "Coil": "Any coil",
        "FinTube": "Fin-tube coil",
        "Microchannel": "Microchannel coil",
        "Plates": "Plate pack",
        "TubeInTube": "Tube-in-tube",
    },
    "Valves": {
        "Valve": "Any valve",
        "ThermostaticValve": "Thermostatic valve",
        "Orifice": "Orifice",
        "Capillary": "Capillary",
        "ShortTube": "Short tube",
    },
    "Other components": {
        name: name
        for name in ("Pipe", "Separator", "Receiver", "Accumulator", "Ejector", "Sink", "Source")
    },
    "Tests and calibration": {
        "TableFile": "Table",
        "Column": "Column of a table",
        "MeasurementsEntry": "Measurements",
        "CalibrationEntry": "Calibration",
        "Bounds": "Bounds of a parameter",
        "Rows": "Rows to fit on",
        "Fitted": "Record of a fit",
        "HeldOutErrors": "Held-out errors",
        "CopError": "Error in COP",
        "UncertaintyEntry": "Uncertainty",
    },
    "Ratings": {"Seasonal": "Seasonal", "En14825Keys": "EN 14825", "AhriKeys": "AHRI"},
    "Screening": {
        "Screen": "Screen",
        "Filters": "Filters",
        "Limits": "Limits on a number",
        "ShareLimits": "Limits on a share",
        "TemperatureLimits": "Limits on a temperature",
        "DifferenceLimits": "Limits on a glide",
        "PressureLimits": "Limits on a pressure",
    },
    "Other files": {
        "RigFile": "Rig file",
        "Coolant": "Stream of a rig",
        "FluidFile": "Fluid file",
        "FluidEntry": "Fluid",
        "IdealGasCp": "Ideal-gas heat capacity",
        "HeatCapacityPoint": "Point of heat capacity",
        "HardSphere": "Hard-sphere equation",
        "PairEntry": "Pair of fluids",
    },
}
HEADINGS = {name: heading for chapter in CHAPTERS.values() for name, heading in chapter.items()}


def sections_in(annotation: Any) -> Iterator[type[Section]]:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        yield annotation
    for inner in get_args(annotation):
        yield from sections_in(inner)


def every_section() -> dict[str, type[Section]]:
    """All that a file can hold, by the name of its class."""
    found: dict[str, type[Section]] = {}
    pending: list[type[Section]] = [*_ROOTS, *_BASES]
    while pending:
        section = pending.pop()
        if section.__name__ not in found:
            found[section.__name__] = section
            for field in section.model_fields.values():
                pending += sections_in(field.annotation)
    if unplaced := found.keys() ^ HEADINGS.keys():
        raise LookupError(f"CHAPTERS in {__name__} and the code differ in {sorted(unplaced)}.")
    return found
