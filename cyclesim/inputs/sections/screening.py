"""The `screen` section of a scenario: which blends to try, and how to choose among them."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from cyclesim import units
from cyclesim.eos.model import MAX_COMPONENTS
from cyclesim.errors import InputError
from cyclesim.files.schema import Quantity, Section, Text

Objective = Literal[
    "cop", "gwp", "flammable_share", "glide", "capacity", "capacity_match", "p_cond", "T_discharge"
]

_Number = Annotated[float | None, Quantity(units.DIMENSIONLESS, ge=0)]
_Share = Annotated[float | None, Quantity(units.DIMENSIONLESS, ge=0, le=1)]
_Temperature = Annotated[float | None, Quantity(units.TEMPERATURE, gt=0)]
_Difference = Annotated[float | None, Quantity(units.TEMPERATURE_DIFFERENCE, ge=0)]
_Pressure = Annotated[float | None, Quantity(units.PRESSURE, gt=0)]
_STEP_ROUNDING = 0.005  # lets 3.33 % stand for a thirtieth


class Limits(Section):
    min: _Number = None
    """The lowest value that passes."""
    max: _Number = None
    """The highest value that passes."""

    @model_validator(mode="before")
    @classmethod
    def _says_which_side(cls, given: Any) -> Any:
        if isinstance(given, str | int | float):
            raise InputError("say which side this limits, as in '{max: ...}' or '{min: ...}'.")
        return given

    @model_validator(mode="after")
    def _leaves_room(self) -> Self:
        if self.min is None and self.max is None:
            raise InputError("give min, max or both.")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise InputError("min is above max, so nothing could pass.")
        return self


class ShareLimits(Limits):
    min: _Share = None
    """The lowest share that passes."""
    max: _Share = None
    """The highest share that passes."""


class TemperatureLimits(Limits):
    min: _Temperature = None
    """The lowest temperature that passes."""
    max: _Temperature = None
    """The highest temperature that passes."""


class DifferenceLimits(Limits):
    min: _Difference = None
    """The smallest difference that passes."""
    max: _Difference = None
    """The largest difference that passes."""


class PressureLimits(Limits):
    min: _Pressure = None
    """The lowest pressure that passes."""
    max: _Pressure = None
    """The highest pressure that passes."""


class Filters(Section):
    """A blend passes if it meets every limit. A figure that is not known meets none."""

    gwp: Limits | None = None
    """The 100-year GWP, by the scenario's `gwp_report`."""
    glide: DifferenceLimits | None = None
    """The larger of the evaporator's glide and the condenser's."""
    p_evap: PressureLimits | None = None
    """The suction pressure."""
    p_cond: PressureLimits | None = None
    """The discharge pressure."""
    T_discharge: TemperatureLimits | None = None
    """The discharge temperature."""
    relative_capacity: Limits | None = None
    """The capacity of the same compressor, over the baseline's. If the cycle fixes the capacity or
    its compressor has no size, the volumetric capacities are compared."""
    relative_cop: Limits | None = None
    """The COP in the cycle's `mode`, over the baseline's."""
    flammable_share: ShareLimits | None = None
    """By mass, of the components that are flammable or have no safety class."""
    published_pairs_only: bool = False
    """Whether to reject the blends that rest on an estimated pair."""

    def limits(self) -> Iterator[tuple[str, Limits]]:
        return ((name, limits) for name, limits in self if isinstance(limits, Limits))


class Screen(Section):
    candidates: list[Text] = Field(min_length=2, max_length=100)
    """Pure fluids, bundled or from `fluid_files`. Each is also run alone."""
    max_components: Annotated[int, Field(ge=1, le=MAX_COMPONENTS, strict=True)] = 3
    """The most fluids in one blend."""
    step: Annotated[float, Quantity(units.DIMENSIONLESS, ge=1e-4, le=0.5)] = 0.05
    """Of the mass fractions. It has to divide 100 %; 3.33 % stands for a thirtieth."""
    filters: Filters = Field(default_factory=Filters)
    """The limits that a blend has to meet."""
    objectives: list[Objective] = Field(["cop", "gwp"])
    """Two or more that the Pareto set trades off. It is ranked by the first, then by the next.
    Higher is better for `cop` and `capacity`, nearer to the baseline's for `capacity_match`, and
    lower for the rest."""
    refine: Annotated[int, Field(ge=0, le=100, strict=True)] = 0
    """For this many of the best sets of components, optimise the first objective off the grid."""

    @property
    def divisions(self) -> int:
        return round(1 / self.step)

    @field_validator("step")
    @classmethod
    def _divides_the_whole(cls, step: float) -> float:
        if abs(round(1 / step) * step - 1) > _STEP_ROUNDING:
            nearest = (f"'{100 / count:.3g} %'" for count in (int(1 / step), int(1 / step) + 1))
            raise InputError(f"this does not divide 100 %. Take {' or '.join(nearest)}.")
        return step

    @field_validator("objectives")
    @classmethod
    def _leave_a_trade_off(cls, objectives: list[Objective]) -> list[Objective]:
        if len(set(objectives)) < max(len(objectives), 2):
            raise InputError("give two or more, each once, as in [cop, gwp].")
        return objectives
