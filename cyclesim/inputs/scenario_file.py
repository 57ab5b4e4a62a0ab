"""The top level of a scenario file, as it is written."""

from typing import Any, Literal

from pydantic import Field

from cyclesim.files.schema import Section, Text
from cyclesim.inputs.calibration import Provenance
from cyclesim.inputs.measurements import MeasurementsEntry
from cyclesim.inputs.refrigerants import Eos, RefrigerantEntry

VERSION = 1
BASES = ("equal-saturation", "drop-in", "equal-duty")
REQUIRED = ("version", "refrigerants", "cycle")


class ScenarioFile(Section):
    version: int = VERSION
    """Of this file format."""
    name: Text = ""
    description: str = ""
    refrigerants: list[RefrigerantEntry] = Field([], min_length=1)
    baseline: Text | None = None
    """The refrigerant that the others are compared with."""
    bases: list[Literal["equal-saturation", "drop-in", "equal-duty"]] = []
    """What to hold equal to the baseline. With none, each refrigerant runs the cycle as written."""
    eos: Eos | None = None
    """For every refrigerant that names none. The default is the most accurate that it has."""
    fluid_files: list[Text] = []
    transport: Literal["default", "park1992"] = "default"
    gwp_report: Literal["AR4", "AR5", "AR6"] = "AR6"
    cycle: dict[str, Any] = {}
    conditions: list[Any] = []
    """Each is a rating point such as A7/W35, or a name with overrides of the cycle."""
    sweep: dict[str, Any] = {}
    """Dotted keys, each with a list or a range; or those with `samples`; or a `table`."""
    measurements: MeasurementsEntry | None = None
    provenance: Provenance = Field(default_factory=Provenance)
