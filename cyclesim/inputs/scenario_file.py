"""The top level of a scenario file, as it is written."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from cyclesim.files.schema import Section, Text
from cyclesim.fluids.substances import EosName
from cyclesim.inputs.sections.answer import AnswerRules
from cyclesim.inputs.sections.calibration import CalibrationEntry, Provenance, UncertaintyEntry
from cyclesim.inputs.sections.equipment import HEIGHTS, Equipment, Height
from cyclesim.inputs.sections.refrigerants import RefrigerantEntry
from cyclesim.inputs.sections.screening import Screen
from cyclesim.inputs.sections.seasonal import Seasonal
from cyclesim.inputs.sections.tewi import Tewi
from cyclesim.inputs.tables.measurements import MeasurementsEntry

VERSION = 1
REQUIRED = ("version", "refrigerants", "cycle")


def _on_one_line(given: object) -> object:
    return " ".join(given.split()) if isinstance(given, str) else given


class ScenarioFile(Section):
    version: int = VERSION
    """Of this file format: 1. A dict may leave it out."""
    name: Text = ""
    """The report's title. By default, the file's name."""
    description: Annotated[Text, BeforeValidator(_on_one_line)] = ""
    """What the study is about."""
    refrigerants: list[RefrigerantEntry] = Field([], min_length=1)
    """Each is a fluid's name, or a section with its fractions or its equation of state."""
    baseline: Text | None = None
    """The refrigerant that the others are compared with."""
    bases: list[Literal["equal-saturation", "drop-in", "equal-duty"]] = []
    """What to hold equal to the baseline. With none, each refrigerant runs the cycle as written."""
    drop_in_holds: Literal["subcooling", "charge"] | None = None
    """What a drop-in keeps of the baseline's. By default the subcooling, unless a refrigerant is
    given a charge of its own."""
    eos: EosName | None = None
    """The equation of state of every refrigerant that names none. The default is the most accurate
    that it has."""
    fluid_files: list[Text] = []
    """Files with your own fluids or pair parameters."""
    transport: Literal["default", "park1992"] = "default"
    """The model of viscosity and conductivity."""
    gwp_report: Literal["AR4", "AR5", "AR6", "EU", "US"] = "AR6"
    """The IPCC report, or the law, that GWP is taken from."""
    equipment: Equipment | None = None
    """The kind of machine. It asks which refrigerants the EU's and the US's limits allow."""
    installation_height: Height = HEIGHTS["floor"]
    """Of an indoor unit, for the smallest room that a flammable charge needs: a length, or floor
    (0.6 m), window (1 m), wall (1.8 m) or ceiling (2.2 m)."""
    cycle: dict[str, Any] = {}
    """The machine. A condition, a sweep or a refrigerant may override any of its keys."""
    conditions: list[Any] = []
    """Each is a rating point such as A7/W35, or a `name` or a `rating_point` with overrides of the
    cycle."""
    sweep: dict[str, Any] = {}
    """Dotted keys, each with a list or a range; or those with `samples`; or a `table`."""
    measurements: MeasurementsEntry | None = None
    """A table of measured values to set beside the results."""
    calibration: CalibrationEntry | None = None
    """What `cyclesim calibrate` fits to the measurements."""
    uncertainty: UncertaintyEntry | None = None
    """Asks for intervals on the COP, from uncertain inputs and fitted parameters."""
    seasonal: Seasonal | None = None
    """Asks for a seasonal rating, such as SCOP, SEER2 or IPLV."""
    tewi: Tewi | None = None
    """Asks for the total equivalent warming impact over the machine's life."""
    answer: AnswerRules = Field(default_factory=AnswerRules)
    """When a lead counts, and what a winner has to deliver."""
    provenance: Provenance = Field(default_factory=Provenance)
    """Marks the cycle's values as reported, assumed or fitted in the report."""
    screen: Screen | None = None
    """Blends for `cyclesim screen` to try in the cycle."""

    @property
    def held_by_drop_in(self) -> str:
        has_own = any("charge" in entry.cycle for entry in self.refrigerants)
        return self.drop_in_holds or ("charge" if has_own else "subcooling")
