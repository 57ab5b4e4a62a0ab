"""A brazed exchanger of chevron plates, with one pass on each side."""

from collections.abc import Iterator
from math import radians
from typing import Annotated, ClassVar, Literal, Self

from cyclesim import units
from cyclesim.arrays import PerCase
from cyclesim.components.exchangers.geometries.geometry import STAINLESS_STEEL, Bank, TwoPassages
from cyclesim.components.findings import Finding
from cyclesim.components.part import Angle, Conductivity, Factor, Length
from cyclesim.correlations.channels.plate import PlateChannel
from cyclesim.files.schema import Quantity


class Plates(TwoPassages):
    kind: ClassVar = "plate"

    plates: Annotated[PerCase, Quantity(units.DIMENSIONLESS, ge=4, le=2000)]
    """How many there are, with the two at the ends, which pass no heat."""
    length: Length
    """Between the centres of the ports."""
    width: Length
    """Of a plate."""
    gap: Length = 0.002
    """The depth of the corrugations: the plates' pitch less their thickness."""
    corrugation_pitch: Length = 0.007
    """From crest to crest."""
    chevron_angle: Angle = radians(60)
    """Between the corrugations and the flow."""
    wall_thickness: Length = 0.0003
    """Of a plate."""
    wall_conductivity: Conductivity = STAINLESS_STEEL
    """Of the plates. The default is that of stainless steel."""
    refrigerant_side: Literal["inner", "outer"] = "inner"
    """The outer side has the channels at both ends of the pack, and so has one more."""
    secondary_side_multiplier: Factor = 1.0
    """Multiplies the heat-transfer coefficient of the water or glycol."""

    @property
    def banks(self) -> list[Bank]:
        channels = self.plates / 2 - (1 if self.refrigerant_side == "inner" else 0)
        return [Bank(self._channel, channels * self.gap * self.width, self.length)]

    @property
    def wall_area(self) -> PerCase:
        return (self.plates - 2) * self.length * self.width * self._channel.enlargement

    @property
    def wall_resistance(self) -> PerCase:
        return self.wall_thickness / (self.wall_conductivity * self.wall_area)

    @property
    def volume(self) -> PerCase:
        return self.banks[0].flow_area * self.length

    @property
    def liquid_film_multiplier(self) -> PerCase:
        return self.secondary_side_multiplier

    def inside_out(self) -> Self:
        other = "outer" if self.refrigerant_side == "inner" else "inner"
        return self.replace(refrigerant_side=other)

    def contradictions(self, where: str) -> Iterator[Finding]:
        text = f"the {where}'s gap is deeper than its corrugation_pitch is long"
        yield Finding(self.gap > self.corrugation_pitch, text)

    @property
    def _channel(self) -> PlateChannel:
        return PlateChannel(self.gap, self.corrugation_pitch, self.chevron_angle)
