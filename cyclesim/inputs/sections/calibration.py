"""The sections of a scenario on where its values come from, what to fit, and what is unsure."""

from dataclasses import replace
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import Field, field_validator, model_validator

from cyclesim import units
from cyclesim.arrays import PerCase
from cyclesim.errors import InputError
from cyclesim.files.schema import Quantity, Section, Text
from cyclesim.inputs.cycle.keys import FRACTION_KEYS, CycleKeys
from cyclesim.inputs.tables.measurements import result_column

_USUAL_SCATTER = {units.TEMPERATURE_DIFFERENCE: "2 K"}  # and 5 % for anything else
MAX_SAMPLES = 100_000


class Provenance(Section):
    """Where the cycle's values come from, as lists of dotted keys or of sections."""

    reported: list[Text] = []
    """Values that a maker or a paper gives."""
    assumed: list[Text] = []
    """Values that are guesses."""
    fitted: list[Text] = []
    """Values that were fitted to the measurements. With any, errors are called in-sample."""


class Spread(NamedTuple):
    """A standard deviation: in SI, or as a share of the value."""

    size: PerCase
    is_relative: bool

    @classmethod
    def parse(cls, given: Any, dimension: units.Dimension) -> "Spread":
        is_relative = units.split_number(str(given))[1] == "%"
        if is_relative and dimension == units.TEMPERATURE:
            raise InputError("a percentage of a temperature is ambiguous. Write it like '0.5 K'.")
        dimension = units.DIMENSIONLESS if is_relative else units.difference_of(dimension)
        return cls(Quantity(dimension, gt=0).parse(given), is_relative)

    def around(self, values: PerCase) -> PerCase:
        return self.size * abs(values) if self.is_relative else np.full_like(values, self.size)


class Bounds(Section):
    """A list of two stands for `{min: ..., max: ...}`."""

    min: Any
    """The lowest value that the fit may take, with its unit."""
    max: Any
    """The highest value that the fit may take, with its unit."""
    also: list[Text] = []
    """Further keys that take the same value."""

    @model_validator(mode="before")
    @classmethod
    def _from_pair(cls, given: Any) -> Any:
        is_pair = isinstance(given, list) and len(given) == 2
        return dict(zip(("min", "max"), given, strict=True)) if is_pair else given


class Parameter(NamedTuple):
    keys: tuple[str, ...]
    quantity: Quantity
    unit: str  # as the user typed the bounds
    lower: float
    upper: float

    @classmethod
    def of(cls, key: str, bounds: Bounds, keys: CycleKeys) -> "Parameter":
        quantity = replace(cycle_number(key, keys), words=())
        lower, upper = quantity.parse(bounds.min), quantity.parse(bounds.max)
        if lower >= upper:
            raise InputError("the lower bound must come first, and lie below the upper one.")
        for other in bounds.also:
            for end in (bounds.min, bounds.max):
                cycle_number(other, keys).parse(end)
        return cls(
            (key, *bounds.also), quantity, units.split_number(str(bounds.max))[1], lower, upper
        )


def cycle_number(key: str, keys: CycleKeys) -> Quantity:
    if key.startswith(FRACTION_KEYS):
        raise InputError("a composition can be swept, but neither fitted nor made uncertain.")
    return keys.number_at(key)


class Rows(Section):
    """Measurements of any of these refrigerants at any of these conditions; by default, all."""

    refrigerant: list[Text] = []
    """The refrigerants whose measurements are fitted."""
    condition: list[Text] = []
    """The conditions whose measurements are fitted."""

    @field_validator("refrigerant", "condition", mode="before")
    @classmethod
    def _one_is_a_list(cls, given: Any) -> Any:
        return given if isinstance(given, list) else [given]


class CopError(Section):
    """The root mean square of held-out errors in ln(COP)."""

    groups: Annotated[int, Field(ge=1, strict=True)]
    """The refrigerants or conditions that it is of, and so its degrees of freedom."""
    cop: Annotated[float, Quantity(units.DIMENSIONLESS, ge=0)]
    """The error of the COP itself."""
    ratio: Annotated[float, Quantity(units.DIMENSIONLESS, ge=0)]
    """The error of one refrigerant's COP over another's, at one condition."""
    ratio_freedom: Annotated[int, Field(ge=1, strict=True)]
    """The degrees of freedom of `ratio`."""


class HeldOutErrors(Section):
    all: CopError
    """For a refrigerant or condition that was not among those held out."""
    without: dict[str, CopError | None] = {}
    """For each that was: from the others alone, or null if they are too few."""


class Fitted(Section):
    """What `cyclesim calibrate` found, in the order of the parameters."""

    standard_deviations: list[Any]
    """Of each fitted parameter, with its unit."""
    correlations: list[list[Annotated[float, Field(ge=-1, le=1)]]]
    """Between each two of the fitted parameters."""
    held_out_cop_error: Annotated[float | None, Quantity(units.DIMENSIONLESS, ge=0)] = None
    """The mean error of the COPs that were left out of the fit."""
    by_refrigerant: HeldOutErrors | None = None
    """The errors with whole refrigerants left out of the fit."""
    measured_refrigerants: list[Text] = []
    """The refrigerants for which `by_condition` holds."""
    by_condition: HeldOutErrors | None = None
    """The errors with conditions left out of the fit."""


class CalibrationEntry(Section):
    parameters: dict[str, Bounds] = Field(min_length=1)
    """Dotted keys with their bounds. The fit starts from the cycle's values. Each is one value for
    all cases, so no condition or refrigerant may override it."""
    match: dict[str, Any] = {}
    """The measured quantities to fit, by default all. Each may have its scatter, such as `power: 1
    %`, which sets its weight. The default scatter is 5 %, or 2 K."""
    fit_on: Rows = Field(default_factory=Rows)
    """The rows to fit on. The others are predicted, and reported as held-out."""
    loss: Literal["linear", "soft_l1", "huber"] = "linear"
    """How errors are summed. The last two give less weight to errors beyond the scatter."""
    fitted: Fitted | None = None
    """Written by `cyclesim calibrate`. Remove it if you change the parameters."""

    @field_validator("match", mode="before")
    @classmethod
    def _from_names(cls, given: Any) -> Any:
        return dict.fromkeys(map(str, given)) if isinstance(given, list) else given

    def bounded(self, keys: CycleKeys) -> list[Parameter]:
        return [Parameter.of(key, bounds, keys) for key, bounds in self.parameters.items()]

    def covariance(self, keys: CycleKeys) -> np.ndarray:
        """Of the fitted parameters, in SI."""
        assert self.fitted
        deviations, correlations = self.fitted.standard_deviations, self.fitted.correlations
        if {len(deviations), len(correlations), *map(len, correlations)} != {len(self.parameters)}:
            raise InputError("this is of other parameters. Remove it, and calibrate again.")
        sizes = [
            Quantity(units.difference_of(parameter.quantity.dimension), ge=0).parse(deviation)
            for parameter, deviation in zip(self.bounded(keys), deviations, strict=True)
        ]
        return np.outer(sizes, sizes) * correlations


def scatter_of(keys: CycleKeys, name: str, given: Any = None) -> tuple[str, Spread]:
    """The result column that a name under `match` means, and its scatter."""
    column = result_column(name, keys)
    dimension = units.column_unit(column)[1]
    usual = _USUAL_SCATTER.get(units.difference_of(dimension), "5 %")
    return column, Spread.parse(usual if given is None else given, dimension)


class UncertaintyEntry(Section):
    inputs: dict[str, Any] = {}
    """Dotted keys, each with a standard deviation such as `10 %` or `0.5 K`."""
    samples: Annotated[int, Field(ge=20, le=MAX_SAMPLES, strict=True)] = 200
    """How many sets of inputs are drawn. Each solves every refrigerant and condition."""
    seed: Annotated[int, Field(ge=0, strict=True)] = 0
    """The same seed gives the same samples."""

    def spreads(self, keys: CycleKeys) -> dict[str, Spread]:
        return {k: Spread.parse(v, cycle_number(k, keys).dimension) for k, v in self.inputs.items()}
