"""A coaxial exchanger of smooth, straight tubes."""

from collections.abc import Iterator
from typing import ClassVar, Literal, Self

import numpy as np

from cyclesim.arrays import PerCase
from cyclesim.components.exchangers.geometries.geometry import COPPER, Bank, Circuits, TwoPassages
from cyclesim.components.findings import Finding
from cyclesim.components.part import Conductivity, Factor, Length
from cyclesim.correlations.channels.smooth_tube import AnnularFlowTube


class TubeInTube(TwoPassages):
    kind: ClassVar = "tube-in-tube"
    is_coarse: ClassVar = True  # users' calibrated values rest on it

    length: Length
    """Of each circuit."""
    inner_diameter: Length
    """The bore of the inner tube."""
    outer_diameter: Length
    """The bore of the outer tube."""
    wall_thickness: Length = 0.001
    """Of the inner tube."""
    wall_conductivity: Conductivity = COPPER
    """Of the inner tube. The default is that of copper."""
    circuits: Circuits = 1.0
    """Tubes in parallel."""
    refrigerant_side: Literal["tube", "annulus"] = "tube"
    """Whether the refrigerant flows in the inner tube or around it."""
    enhancement: Factor = 1.0
    """Multiplies both streams' smooth-tube coefficients, for fins, flutes or coiling."""

    @property
    def banks(self) -> list[Bank]:
        if self.refrigerant_side == "tube":
            diameter, square = self.inner_diameter, self.inner_diameter**2
        else:
            diameter = self.outer_diameter - self._outside
            square = self.outer_diameter**2 - self._outside**2
        return [Bank(AnnularFlowTube(diameter), self.circuits * np.pi * square / 4, self.length)]

    @property
    def wall_area(self) -> PerCase:
        diameter = self.inner_diameter if self.refrigerant_side == "tube" else self._outside
        return np.pi * diameter * self.length * self.circuits

    @property
    def wall_resistance(self) -> PerCase:
        conductance = 2 * np.pi * self.wall_conductivity * self.length * self.circuits
        return np.log(self._outside / self.inner_diameter) / conductance

    @property
    def volume(self) -> PerCase:
        return self.banks[0].flow_area * self.length

    @property
    def film_multiplier(self) -> PerCase:
        return self.enhancement * self.refrigerant_side_multiplier

    @property
    def liquid_film_multiplier(self) -> PerCase:
        return self.enhancement

    def inside_out(self) -> Self:
        other = "annulus" if self.refrigerant_side == "tube" else "tube"
        return self.replace(refrigerant_side=other)

    def contradictions(self, where: str) -> Iterator[Finding]:
        yield Finding(
            self.outer_diameter <= self._outside,
            f"the {where}'s inner tube, with its wall, does not fit inside its outer_diameter",
        )

    @property
    def _outside(self) -> PerCase:
        return self.inner_diameter + 2 * self.wall_thickness
