"""The base of every component: a section of a scenario whose numbers may be arrays of cases."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Annotated, Any, ClassVar, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from cyclesim import units
from cyclesim.errors import InputError
from cyclesim.files.schema import Quantity, Section

# Each is one number as a scenario gives it, and an array once the cases are gathered.
Temperature = Annotated[Any, Quantity(units.TEMPERATURE, gt=0, le=2000)]
Difference = Annotated[Any, Quantity(units.TEMPERATURE_DIFFERENCE, ge=0, le=300)]
PositiveDifference = Annotated[Any, Quantity(units.TEMPERATURE_DIFFERENCE, gt=0, le=300)]
Pressure = Annotated[Any, Quantity(units.PRESSURE, gt=0)]
PressureDrop = Annotated[Any, Quantity(units.PRESSURE_DIFFERENCE, ge=0)]
Power = Annotated[Any, Quantity(units.POWER, ge=0)]
Length = Annotated[Any, Quantity(units.LENGTH, gt=0)]
Area = Annotated[Any, Quantity(units.AREA, gt=0)]
Speed = Annotated[Any, Quantity(units.SPEED, gt=0)]
Conductance = Annotated[Any, Quantity(units.CONDUCTANCE, gt=0)]
Efficiency = Annotated[Any, Quantity(units.DIMENSIONLESS, gt=0, le=1)]
Share = Annotated[Any, Quantity(units.DIMENSIONLESS, ge=0, le=1)]
Factor = Annotated[Any, Quantity(units.DIMENSIONLESS, gt=0)]


class Finding(NamedTuple):
    """Something that the user should know about some of the cases."""

    cases: Any  # a mask
    text: str


class Part(Section):
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Sets of keys that exclude each other. An override that gives one removes the others."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for keys in self.alternatives:
            if len(given := [key for key in keys if key in self.model_fields_set]) > 1:
                raise InputError(f"give only one of {' and '.join(given)}.")
        self.check()
        return self

    def check(self) -> None:
        """Raise InputError if the keys given do not go together. It never looks at their values."""

    def given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]

    def replace(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)

    def numbers(self, prefix: str = "") -> Iterator[tuple[str, Any]]:
        """Every number in this part and the parts within it, under its dotted key."""
        for key, value in self.__dict__.items():
            if isinstance(value, Part):
                yield from value.numbers(f"{prefix}{key}.")
            elif _is_number(value):
                yield prefix + key, value

    def structure(self) -> Hashable:
        """All but the numbers. Parts with the same structure can be solved as one batch."""
        return type(self), *(
            value.structure() if isinstance(value, Part) else float if _is_number(value) else value
            for value in self.__dict__.values()
        )

    def with_numbers(self, numbers: Mapping[str, Any]) -> Self:
        """A copy with the numbers under some dotted keys replaced."""
        return self._mapped(lambda key, value: numbers.get(key, value), "")

    def spread(self, count: int) -> Self:
        """A copy in which every number is an array of `count` cases."""
        return self._mapped(lambda _, value: np.full(count, value, float), "")

    def __getitem__(self, cases: Any) -> Self:
        """Some of the cases of a part that has been spread."""
        return self._mapped(lambda _, value: value[cases], "")

    def _mapped(self, change: Callable[[str, Any], Any], prefix: str) -> Self:
        changes = {}
        for key, value in self.__dict__.items():
            if _is_number(value):
                changes[key] = change(prefix + key, value)
            elif value is not None and isinstance(value, Part):
                changes[key] = value._mapped(change, f"{prefix}{key}.")
        return self.model_copy(update=changes)


def _is_number(value: object) -> bool:
    return isinstance(value, np.ndarray | float)
