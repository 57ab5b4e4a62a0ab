"""The `tewi` section of a scenario: what the warming over a machine's life is worked out from."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import model_validator

from cyclesim import units
from cyclesim.errors import InputError
from cyclesim.files.schema import Quantity, Section, Text

HOUR, YEAR, KWH = 3600.0, 365 * 86400.0, 3.6e6  # s, s and J
_YEARS = units.Dimension("life", "s", "15 years", "years", "years")
_HOURS = units.Dimension("time in a year", "s", "4000 h", "h", "h")
_YEARLY = r"\s*(?:/\s*|per |a )(?:a|y|yr|year|annum)$|\s*p\.a\.$"


@dataclass(frozen=True)
class _Spoken(Quantity):
    """A quantity as the trade writes it, with words that the key already implies."""

    implied: str = _YEARLY  # a pattern
    bare_unit: str = ""  # of a number that has none

    def parse(self, value: object) -> Any:
        if isinstance(value, str):
            value = re.sub(self.implied, "", value, flags=re.IGNORECASE)
        number, unit = units.split_number(str(value))
        if self.bare_unit and number and not unit:
            value = f"{number} {self.bare_unit}"
        return super().parse(value)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        with_unit = super().__get_pydantic_json_schema__(schema, handler)
        if not self.bare_unit:
            return with_unit
        return {"anyOf": [with_unit, {"type": "number"}], "examples": with_unit["examples"]}


_Life = Annotated[float, _Spoken(_YEARS, ge=YEAR / 10, le=100 * YEAR, implied="a$", bare_unit="yr")]
_Hours = Annotated[float, _Spoken(_HOURS, gt=0, le=8784 * HOUR, bare_unit="h")]
_Intensity = Annotated[
    float, _Spoken(units.GRID_INTENSITY, ge=0, le=3 / KWH, implied=r"\s*CO[2₂](?:[ -]?eq?)?")
]


class Leakage(Section):
    """The keys of `tewi` that a refrigerant may have its own values of."""

    charge: Annotated[float, Quantity(units.MASS, gt=0)] | None = None
    """For the cases whose own charge is not known."""
    leak_rate: Annotated[float, _Spoken(units.DIMENSIONLESS, ge=0, le=1)] = 0.05
    """The share of the charge that leaks, and is replaced, each year."""
    recovery: Annotated[float, Quantity(units.DIMENSIONLESS, ge=0, le=1)] = 0.7
    """The share of the charge that is recovered at the end."""


class Tewi(Leakage):
    """The values are held in SI. A default is a round figure, and is reported as assumed."""

    life: _Life = 15 * YEAR
    """Of the machine."""
    grid_intensity: _Intensity = 0.3 / KWH
    """The CO2 emitted for the electricity, such as 300 g/kWh."""
    electricity: Annotated[float, _Spoken(units.ENERGY, gt=0)] | None = None
    """What the baseline takes in a year. A seasonal rating has its own."""
    operating_hours: _Hours = 4000 * HOUR
    """How long the baseline runs in a year, in place of its electricity."""
    condition: Text | None = None
    """The one that stands for the year in the report. A seasonal rating has its own year."""

    @model_validator(mode="after")
    def _has_one_year(self) -> Self:
        if self.electricity is not None and "operating_hours" in self.model_fields_set:
            raise InputError("give only one of electricity and operating_hours.")
        return self

    def with_own(self, own: Leakage | None) -> Self:
        return (
            self.model_copy(update={key: getattr(own, key) for key in own.model_fields_set})
            if own
            else self
        )
