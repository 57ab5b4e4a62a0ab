"""What a scenario may say of the refrigerant on one side of an exchanger."""

from collections.abc import Hashable
from typing import Annotated, ClassVar, Literal

from cyclesim import units
from cyclesim.arrays import PerCase
from cyclesim.components import pressures
from cyclesim.components.part import Difference, Part, PressureDrop, Share, Temperature, Volume
from cyclesim.files.schema import Quantity

OUTLET_KEYS = ("superheat", "subcooling", "outlet_temperature", "quality")

Subcooling = Annotated[
    PerCase, Quantity(units.TEMPERATURE_DIFFERENCE, ge=0, le=300, words=(pressures.OPTIMAL,))
]


class Side(Part):
    """The keys that say at which pressure the refrigerant is, and in which state it leaves."""

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (
        ("saturation_temperature", "pressure"),
        OUTLET_KEYS,
    )

    saturation_temperature: pressures.LevelTemperature = None
    """At which the refrigerant boils or condenses, on the `saturation_basis`. With a secondary
    stream as well, the UA needed is a result."""
    saturation_basis: Literal["mean", "dew", "bubble"] = "mean"
    """Which of a blend's saturation temperatures is meant. The mean is of bubble and dew where it
    condenses, and of inlet and dew where it boils."""
    pressure: pressures.LevelPressure = None
    """Of the refrigerant, at the end nearer the compressor. `optimal` finds the best COP."""
    superheat: Difference = None
    """Of the vapour that leaves, from its dew point. With a fixed expansion device it is a
    result."""
    subcooling: Subcooling = None
    """Of the liquid that leaves, from its bubble point."""
    outlet_temperature: Temperature = None
    """Of the refrigerant as it leaves."""
    quality: Share = None
    """The vapour's share of the mass that leaves."""
    capacity: Annotated[PerCase, Quantity(units.POWER, gt=0)] = None
    """The heat to pass, which sets the flow. If the compressor has a size, it fixes the
    evaporator's pressure instead."""
    pressure_drop: PressureDrop = None
    """Of the refrigerant. A geometry adds its own."""
    volume: Volume = None
    """That which the refrigerant fills, for the charge. A geometry has its own."""

    def states(self, key: str) -> bool:
        """Whether a key is given, as against left at a default."""
        return key in self.model_fields_set and getattr(self, key) is not None

    def structure(self) -> Hashable:
        return super().structure(), frozenset(self.model_fields_set.intersection(OUTLET_KEYS))
