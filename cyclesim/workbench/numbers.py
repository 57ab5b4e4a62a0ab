"""A number in the form: the unit that it is shown in, its slider, and the range to sweep."""

import math
import re
from typing import Any, NamedTuple

from cyclesim import units
from cyclesim.errors import InputError
from cyclesim.files.schema import Quantity

# The units on offer in SI and in inch-pound, from small to large, where one each is not enough.
_CHOICES = {
    units.PRESSURE: (("kPa", "bar", "MPa"), ("psia", "psig")),
    units.POWER: (("W", "kW", "MW"), ("Btu/h", "kBtu/h", "ton")),
    units.MASS: (("g", "kg"), ("oz", "lb")),
    units.VOLUME: (("cm3", "L"), ("in3", "ft3")),
    units.VOLUME_FLOW: (("m3/h", "L/s"), ("cfm", "gpm")),
    units.LENGTH: (("mm", "m"), ("in", "ft")),
    units.CONDUCTANCE: (("W/K", "kW/K"), ("Btu/(h °F)",)),
    units.SPEED: (("rpm", "Hz"), ("rpm", "Hz")),
}
_INCH_POUND = re.compile(
    r"(?<![a-z])(deg ?)?(f|r|psi[ag]?|k?btuh?|lbm?|oz|in|inwc|ft|s?cfm|gpm|fpm|tons?|hp)(?![a-z])",
    re.I,
)
_NEUTRAL = re.compile(r"rpm|hz|%|deg|°|h|s|min|", re.I)
_SLIDER_STEPS = 200


class Number(NamedTuple):
    si: float
    unit: str  # that it is shown in
    quantity: Quantity
    is_count: bool
    digits: int

    @classmethod
    def of(cls, given: Any, quantity: Quantity, key: str, system: str) -> "Number | None":
        """None for a word or a fault. A unit of the other system gives way to one of this."""
        dimension = quantity.dimension
        try:
            si = units.parse_quantity(given, dimension)
        except InputError:
            return None
        unit = typed = units.split_number(str(given))[1]
        is_electrical = dimension == units.POWER and not key.endswith(("capacity", "load"))
        is_foreign = bool(_INCH_POUND.search(unit)) != (system == "ip")
        if is_foreign and not is_electrical and not _NEUTRAL.fullmatch(unit):
            unit = fitting_unit(si, dimension, system)
        is_count = isinstance(given, int) and (quantity.ge or 0) >= 1
        return cls(si, unit, quantity, is_count, 10 if unit == typed else 5)

    def field(self, system: str) -> dict[str, Any]:
        """For the page. Each unit has its scale and offset, so that the page can convert."""
        dimension = self.quantity.dimension
        low, high = map(self.shown, self._span(25.0, 0.75, 1.5))
        step = (
            1 if self.is_count else 10 ** math.floor(math.log10((high - low) / _SLIDER_STEPS) + 0.5)
        )
        offered = dict.fromkeys([self.unit, *_offered(dimension, system)])
        ends = {unit: units.to_si([0, 1], unit, dimension).tolist() for unit in offered}
        return {
            "number": f"{float(f'{round(self.shown(self.si), 10):.{self.digits}g}'):z.15g}",
            "unit": self.unit,
            "units": {unit: (one - zero, zero) for unit, (zero, one) in ends.items()},
            "slider": [round(n * step, 12) for n in (math.ceil(low / step), high // step, 1)],
        }

    def around(self, width: float = 1.0) -> list[Any]:
        """Round values on both sides of it, as a scenario gives them."""
        low, high = map(self.shown, self._span(10 * width, 0.4 * width**0.5, 0.4 * width**2))
        step = 1 if self.is_count else 10 ** math.floor(math.log10((high - low) / 10) + 1e-9)
        ends = math.ceil(low / step - 1e-6) * step, math.floor(high / step + 1e-6) * step
        return [as_given(end, self.unit) for end in ends]

    def shown(self, si: float) -> float:
        return float(units.from_si(si, self.unit, self.quantity.dimension))

    def _span(self, kelvin: float, below: float, above: float) -> tuple[float, float]:
        """In SI, within its bounds: so many kelvin each way, or else shares of its size."""
        quantity, si = self.quantity, self.si
        if quantity.dimension == units.TEMPERATURE:
            low, high = si - kelvin, si + kelvin
        elif quantity.dimension == units.TEMPERATURE_DIFFERENCE:
            low, high = si - kelvin / 2, si + kelvin / 2
        else:
            size = abs(si) or example_of(quantity.dimension)
            low, high = si - below * size, si + above * size
        margin = (high - low) / 50  # from a bound that may not be reached
        lows = [low, quantity.ge, None if quantity.gt is None else quantity.gt + margin]
        highs = [high, quantity.le, None if quantity.lt is None else quantity.lt - margin]
        low = max(end for end in lows if end is not None)
        high = min(end for end in highs if end is not None)
        return (low, high) if low < high else (min(low, high) - margin, max(low, high) + margin)


def example_of(dimension: units.Dimension) -> float:
    """A usual value, in SI."""
    return units.parse_quantity(dimension.example, dimension)


def fitting_unit(si: float, dimension: units.Dimension, system: str) -> str:
    """The first on offer in which a value is not a long number."""
    offered = _offered(dimension, system)
    most = {
        units.POWER: 1e5 if system == "ip" else 1e3,
        units.LENGTH: 100 if system == "ip" else 2e3,
    }
    most |= {units.MASS: 0, units.VOLUME: 1e3}
    limit = most.get(dimension, math.inf)
    return next((u for u in offered if abs(units.from_si(si, u, dimension)) < limit), offered[-1])


def written(si: float, quantity: Quantity, system: str) -> Any:
    """A value in SI as a scenario gives it, to four digits."""
    unit = fitting_unit(si, quantity.dimension, system)
    return as_given(
        float(f"{round(float(units.from_si(si, unit, quantity.dimension)), 9):.4g}"), unit
    )


def as_given(number: float, unit: str) -> Any:
    text = f"{number:z.12g}"
    if unit:
        return f"{text} {unit}"
    return int(text) if text.lstrip("-").isdigit() else float(text)


def _offered(dimension: units.Dimension, system: str) -> tuple[str, ...]:
    if dimension in _CHOICES:
        return _CHOICES[dimension][system == "ip"]
    return (dimension.display_unit(system),)
