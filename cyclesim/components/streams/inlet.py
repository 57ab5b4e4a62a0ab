"""The state in which a secondary stream enters: its temperature, its pressure and any humidity."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from cyclesim import units
from cyclesim.arrays import PerCase
from cyclesim.components.findings import Finding
from cyclesim.components.part import Part, Pressure, Share, Temperature
from cyclesim.components.streams.air import Air
from cyclesim.exchange import psychrometrics
from cyclesim.files.schema import Quantity

HUMIDITY_KEYS = ("wet_bulb", "relative_humidity", "dew_point", "humidity_ratio")
_AIR_PRESSURES = (20e3, 300e3)  # Pa


class Inlet(Part):
    inlet_temperature: Temperature = None
    """Of the stream as it enters. For steam, that of the feed water, which is otherwise
    saturated."""
    wet_bulb: Temperature = None
    """Of the air that enters; below 0 °C, over ice."""
    relative_humidity: Share = None
    """Of the air that enters; below 0 °C, over ice."""
    dew_point: Temperature = None
    """Of the air that enters; below 0 °C, over ice."""
    humidity_ratio: Share = None
    """Of the air that enters: the mass of water vapour over that of dry air."""
    pressure: Pressure = None
    """Of the stream. Air is otherwise at 1 atm, and water is taken to be pressurised enough not to
    boil."""
    altitude: Annotated[PerCase, Quantity(units.LENGTH, ge=-500, le=11000)] = None
    """In place of the air's `pressure`: the height above sea level."""

    @property
    def is_humid(self) -> bool:
        return bool(self.given(*HUMIDITY_KEYS))

    def air(self, T: PerCase) -> Air:
        """At a temperature, with the water that it has as it enters."""
        return Air(T, self._air_pressure, np.clip(self._humidity_ratio, 0.0, self._most_humidity))

    def impossible_air(self, where: str) -> Iterator[Finding]:
        if self.pressure is not None:
            low, high = _AIR_PRESSURES
            text = f"the pressure of the {where}'s air is absolute, and has to be 0.2 to 3 bar"
            yield Finding((self.pressure < low) | (self.pressure > high), text)
        for key in self.given(*HUMIDITY_KEYS):
            w = self._humidity_ratio
            text = f"the {key} of the {where}'s air is above that of saturated air"
            yield Finding(w > self._most_humidity * (1 + 1e-6), text)
            yield Finding(w < -1e-5, f"the {key} of the {where}'s air is below that of dry air")

    @property
    def _air_pressure(self) -> PerCase:
        if self.altitude is not None:
            return psychrometrics.pressure_at(self.altitude)
        return units.ATMOSPHERE if self.pressure is None else self.pressure

    @property
    def _humidity_ratio(self) -> PerCase:
        """As given, even if no air could have it."""
        T, p = self.inlet_temperature, self._air_pressure
        if self.wet_bulb is not None:
            return psychrometrics.humidity_from_wet_bulb(T, p, self.wet_bulb)
        if self.relative_humidity is not None:
            return psychrometrics.humidity_ratio(T, p, self.relative_humidity)
        if self.dew_point is not None:
            return psychrometrics.humidity_ratio(self.dew_point, p)
        return 0.0 if self.humidity_ratio is None else self.humidity_ratio

    @property
    def _most_humidity(self) -> PerCase:
        if not self.is_humid:
            return 0.0
        return psychrometrics.humidity_ratio(self.inlet_temperature, self._air_pressure)
