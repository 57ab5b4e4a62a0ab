"""A coil of flat tubes with many ports, and folded louvred fins between them."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np
from pydantic import Field, PositiveInt

from cyclesim.arrays import PerCase
from cyclesim.components.exchangers.geometries.coil import Coil, Rows
from cyclesim.components.exchangers.geometries.geometry import ALUMINIUM, Bank, Count
from cyclesim.components.findings import Finding
from cyclesim.components.part import Angle, Conductivity, Length
from cyclesim.correlations.channels.port import Port
from cyclesim.correlations.fins.microchannel import MicrochannelFins
from cyclesim.correlations.fins.surface import Surface
from cyclesim.errors import Fault, InputError

_MOST_PASSES = 12


class Microchannel(Coil):
    kind: ClassVar = "microchannel"
    goes_row_by_row: ClassVar = True
    alternatives: ClassVar = (
        *Coil.alternatives,
        ("tubes", "tubes_per_pass"),
        ("passes", "tubes_per_pass"),
    )

    slabs: Rows = 1.0
    """One behind another. The refrigerant takes them in turn."""
    tubes: Count = None
    """The flat tubes in each slab."""
    passes: Count = 1.0
    """In each slab, with equally many tubes."""
    tubes_per_pass: tuple[PositiveInt, ...] | None = Field(
        None, min_length=1, max_length=_MOST_PASSES
    )
    """In place of `tubes` and `passes`. The pass with the most is taken to be at the vapour end."""
    tube_depth: Length
    """Of a flat tube, along the air."""
    tube_height: Length
    """The outer thickness of a flat tube, across the air."""
    ports: Count
    """The rectangular passages in each tube."""
    wall_thickness: Length = 0.0003
    """Of a flat tube's outer wall."""
    web_thickness: Length = 0.0003
    """Of the wall between two ports."""
    wall_conductivity: Conductivity = ALUMINIUM
    """Of the tubes. The default is that of aluminium."""
    louvre_pitch: Length = MicrochannelFins.louvre_pitch
    """From one louvre of a fin to the next, along the air."""
    louvre_angle: Angle = MicrochannelFins.louvre_angle
    """Between the louvres and the air's direction."""

    def check(self) -> None:
        super().check()
        if not self.given("tubes", "tubes_per_pass"):
            raise InputError("give the number of tubes, or the tubes_per_pass.", code=Fault.MISSING)

    @property
    def face_area(self) -> PerCase:
        return self._tubes * self.tube_pitch * self.length

    @property
    def depth_in_rows(self) -> PerCase:
        return self.slabs

    @property
    def surface(self) -> Surface:
        return MicrochannelFins(
            rows=self.slabs,
            tube_depth=self.tube_depth,
            tube_height=self.tube_height,
            tube_pitch=self.tube_pitch,
            fin_pitch=self.pitch_of_fins,
            fin_thickness=self.fin_thickness,
            fin_conductivity=self.fin_conductivity,
            louvre_pitch=self.louvre_pitch,
            louvre_angle=self.louvre_angle,
        )

    @property
    def banks(self) -> list[Bank]:
        """What the headers cost in pressure is left out."""
        port, area = Port(*self._port), self.ports * self._port[0] * self._port[1]
        counts = sorted(self.tubes_per_pass or [self.tubes / self.passes])
        return [Bank(port, count * area, self._all_tubes_length / count) for count in counts]

    @property
    def face_shares(self) -> list[PerCase]:
        counts = sorted(self.tubes_per_pass or [1])
        return [count / sum(counts) for count in counts]

    @property
    def wall_area(self) -> PerCase:
        """The webs are short enough to count in full."""
        return 2 * (self._port[0] + self._port[1]) * self.ports * self._all_tubes_length

    @property
    def wall_resistance(self) -> PerCase:
        area = 2 * self.tube_depth * self._all_tubes_length
        return self.wall_thickness / (self.wall_conductivity * area)

    @property
    def volume(self) -> PerCase:
        area = self.ports * self._port[0] * self._port[1]
        return area * self._all_tubes_length + self.header_volume

    def contradictions(self, where: str) -> Iterator[Finding]:
        yield from super().contradictions(where)
        for cases, fault in (
            (np.minimum(*self._port) <= 0, "walls and webs leave no room for its ports"),
            (self.tube_pitch <= self.tube_height + 4 * self.fin_thickness, "tubes touch"),
            (self.passes > self._tubes, "passes are more than its tubes"),
        ):
            yield Finding(cases, f"the {where}'s {fault}")

    @property
    def _tubes(self) -> PerCase:
        return sum(self.tubes_per_pass) if self.tubes_per_pass else self.tubes

    @property
    def _all_tubes_length(self) -> PerCase:
        return self.slabs * self._tubes * self.length

    @property
    def _port(self) -> tuple[PerCase, PerCase]:
        """Its width and height."""
        inside = self.tube_depth - 2 * self.wall_thickness - (self.ports - 1) * self.web_thickness
        return inside / self.ports, self.tube_height - 2 * self.wall_thickness
