"""The keys of the `seasonal` section that are for the AHRI standards."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, model_validator

from cyclesim import units
from cyclesim.components.part import Share
from cyclesim.errors import InputError
from cyclesim.files.schema import Quantity, Section

_NUMERALS = {"1": "I", "2": "II", "3": "III", "4": "IV", "5": "V", "6": "VI"}
_Outdoors = Annotated[Any, Quantity(units.TEMPERATURE, ge=200, le=330)]
_Interval = Annotated[Any, Quantity(units.TIME, gt=0)]
_Hours = Annotated[Any, Quantity(units.DIMENSIONLESS, gt=0, le=8760)]


def _as_numeral(given: object) -> str:
    text = str(given).upper().removeprefix("REGION").strip()
    return _NUMERALS.get(text, text)


class AhriKeys(Section):
    cooling_degradation: Share = None
    """Cd in cooling. In AHRI 210/240 the default and ceiling is 0.2, or 0.25 at variable speed."""
    heating_degradation: Share = None
    """Cd in heating. In AHRI 210/240 the default and ceiling is 0.25."""
    cut_out: _Outdoors = None
    """The outdoor temperature at which the compressor stops, and leaves the load to a heater."""
    cut_in: _Outdoors = None
    """The outdoor temperature at which the compressor starts again; by default the `cut_out`.
    Between the two it runs half the time."""
    defrost_credit: Annotated[Any, Quantity(units.DIMENSIONLESS, ge=1, le=1.03)] = None
    """Multiplies HSPF2: 1 for timed defrost, which is the default, and up to 1.03 on demand."""
    defrost_interval: _Interval = None
    """In place of `defrost_credit`: the time between defrosts on demand in test H2."""
    max_defrost_interval: _Interval = None
    """The longest time between defrosts that the controls allow. By default 12 h."""
    region: Annotated[Literal["I", "II", "III", "IV", "V", "VI"], BeforeValidator(_as_numeral)] = (
        "IV"
    )
    """The US climate region of HSPF2 and the year's electricity. Published ratings are for IV."""
    cooling_load_hours: _Hours = None
    """The year's cooling over the design load. By default the region's."""
    heating_load_hours: _Hours = None
    """The year's heating over the design load. By default the region's."""
    lockout_above: _Outdoors = None
    """The outdoor temperature above which a two-stage unit cools at its high stage alone."""
    lockout_below: _Outdoors = None
    """The outdoor temperature below which a two-stage unit heats at its high stage alone."""
    raises_min_speed: bool = False
    """Whether a variable-speed unit's controls raise its lowest speed in the cold."""
    nominal_is_full: bool = True
    """If test H1 full is left out: whether H1 nominal ran at the speed of H3 full."""
    packaged: bool = False
    """Whether the unit is in one cabinet. It matters only if H1 full is estimated from H3."""
    low_stage: Annotated[Any, Quantity(units.DIMENSIONLESS, ge=0.05, lt=1)] = None
    """Makes a simulated machine two-stage: the share of its compressor that runs at low stage."""
    low_air_flow: Annotated[Any, Quantity(units.DIMENSIONLESS, ge=0.1, le=1)] = None
    """A simulated unit's indoor air flow at its low stage or lowest speed, over that at full."""
    cooled_by: Literal["air", "water"] | None = None
    """What cools a chiller's condenser. By default, what the scenario has there."""

    @model_validator(mode="after")
    def _ahri_keys_go_together(self) -> "AhriKeys":
        if self.cut_in is not None and self.cut_out is None:
            raise InputError("a cut_in needs the cut_out at which the compressor stops. Add it.")
        if self.cut_in is not None and self.cut_in < self.cut_out - 1e-6:
            raise InputError("the cut_in is colder than the cut_out. Swap them.")
        if self.defrost_credit is not None and self.defrost_interval is not None:
            raise InputError("give only one of defrost_credit and defrost_interval.")
        if self.max_defrost_interval is not None:
            if self.defrost_interval is None:
                raise InputError("a max_defrost_interval needs the defrost_interval. Add it.")
            if self.defrost_interval > self.max_defrost_interval:
                raise InputError("the defrost_interval is above the max_defrost_interval.")
        return self
