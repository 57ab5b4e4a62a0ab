"""A coil of staggered round tubes through plate fins."""

from collections.abc import Iterator
from math import radians
from typing import Annotated, ClassVar, Literal

import numpy as np

from cyclesim import units
from cyclesim.arrays import PerCase
from cyclesim.components.exchangers.geometries.coil import Coil, Rows
from cyclesim.components.exchangers.geometries.geometry import COPPER, Bank, Circuits, Count
from cyclesim.components.findings import Finding
from cyclesim.components.part import Angle, Conductivity, Length
from cyclesim.correlations.channels.channel import Channel
from cyclesim.correlations.channels.microfin_tube import MicrofinTube
from cyclesim.correlations.channels.smooth_tube import SmoothTube
from cyclesim.correlations.fins.plate_fins import PLATE_FINS, LouvredFins, SlitFins, WavyFins
from cyclesim.correlations.fins.surface import Surface
from cyclesim.files.schema import Quantity

_FIN_DETAILS = {
    "plain": (),
    "wavy": ("wave_depth", "wave_length"),
    "louvred": ("louvre_pitch", "louvre_height"),
    "slit": ("slit_height", "slit_width", "slit_count"),
}
_MICROFIN_DETAILS = ("microfin_count", "microfin_height", "apex_angle", "helix_angle")


class FinTube(Coil):
    kind: ClassVar = "fin-tube"
    goes_row_by_row: ClassVar = False
    alternatives: ClassVar = (*Coil.alternatives, ("wall_thickness", "inner_diameter"))

    rows: Rows
    """Staggered, one behind another along the air. Half a row is a last row half as deep."""
    tubes_per_row: Count
    """Side by side, across the air."""
    circuits: Circuits
    """In parallel, and of equal length. `optimal` finds the number with the best COP."""
    subcooler_tubes: Annotated[PerCase, Quantity(units.DIMENSIONLESS, ge=0)] = None
    """Those of all the tubes that the circuits share at their liquid end. They take their share of
    the face, through every row."""
    subcooler_circuits: Count = 1.0
    """The ways in parallel through the `subcooler_tubes`."""
    outer_diameter: Length
    """Of a tube, once it is expanded."""
    wall_thickness: Length = 0.0003
    """Of a tube, without any microfins."""
    inner_diameter: Length = None
    """In place of `wall_thickness`: the bore, at the root of any microfins."""
    wall_conductivity: Conductivity = COPPER
    """Of the tubes. The default is that of copper."""
    row_pitch: Length = None
    """Along the air. By default the tubes stand in equilateral triangles."""
    fin: Literal["plain", "wavy", "louvred", "slit"] = "plain"
    """The shape of the fins."""
    wave_depth: Length = WavyFins.wave_depth
    """Of wavy fins, from crest to trough."""
    wave_length: Length = WavyFins.wave_length
    """Of wavy fins: the length of half a wave."""
    louvre_pitch: Length = LouvredFins.louvre_pitch
    """Of louvred fins: from one louvre to the next, along the air."""
    louvre_height: Length = LouvredFins.louvre_height
    """Of louvred fins: how far a louvre stands out."""
    slit_height: Length = SlitFins.slit_height
    """Of slit fins: how far a slit is raised."""
    slit_width: Length = SlitFins.slit_width
    """Of slit fins: a slit's breadth along the air."""
    slit_count: Count = SlitFins.slit_count
    """Of slit fins: the slits in each group between two tubes."""
    tube: Literal["smooth", "microfin"] = "smooth"
    """The tubes' inner surface."""
    microfin_count: Count = None
    """Around the bore. By default as many as suit it, by Cavallini: 50 in a 7 mm tube."""
    microfin_height: Length = 0.0002
    """From a microfin's root to its tip."""
    apex_angle: Angle = radians(40)
    """At the tip of each microfin."""
    helix_angle: Angle = radians(18)
    """Between the microfins and the tube's axis."""

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        for fin, keys in _FIN_DETAILS.items():
            if fin != self.fin:
                yield from ((key, f"it applies only to {fin} fins") for key in keys)
        if self.tube != "microfin":
            yield from ((key, "it applies only to microfin tubes") for key in _MICROFIN_DETAILS)
        if self.subcooler_tubes is None:
            yield "subcooler_circuits", "there are no subcooler_tubes"

    @property
    def face_area(self) -> PerCase:
        return self.tubes_per_row * self.tube_pitch * self.length

    @property
    def depth_in_rows(self) -> PerCase:
        return self.rows

    @property
    def surface(self) -> Surface:
        return PLATE_FINS[self.fin](
            rows=self.rows,
            outer_diameter=self.outer_diameter,
            tube_pitch=self.tube_pitch,
            row_pitch=self.pitch_of_rows,
            fin_pitch=self.pitch_of_fins,
            fin_thickness=self.fin_thickness,
            fin_conductivity=self.fin_conductivity,
            **{key: getattr(self, key) for key in _FIN_DETAILS[self.fin]},
        )

    @property
    def banks(self) -> list[Bank]:
        counts = [self.circuits]
        if self.subcooler_tubes is not None:
            counts.insert(0, self.subcooler_circuits)
        channel, area = self._channel, np.pi / 4 * self._bore**2
        in_series = [self._tubes / count for count in counts]
        return [
            Bank(channel, count * area, tubes * self.length, tubes - 1, self.tube_pitch / 2)
            for count, tubes in zip(counts, in_series, strict=True)
        ]

    @property
    def face_shares(self) -> list[PerCase]:
        if self.subcooler_tubes is None:
            return [1.0]
        share = np.minimum(self.subcooler_tubes / self._tubes, 0.999)
        return [share, 1 - share]

    @property
    def wall_area(self) -> PerCase:
        return np.pi * self._bore * self._tubes * self.length

    @property
    def wall_resistance(self) -> PerCase:
        conductance = 2 * np.pi * self.wall_conductivity * self._tubes * self.length
        return np.log(self.outer_diameter / self._bore) / conductance

    @property
    def volume(self) -> PerCase:
        """With a half circle of return bend for each tube, and without the microfins."""
        area = np.pi / 4 * self._bore**2
        if self.tube == "microfin":
            each = self.microfin_height**2 * np.tan(self.apex_angle / 2)
            area = area - self.number_of_microfins * each
        return area * self._tubes * (self.length + np.pi / 2 * self.tube_pitch) + self.header_volume

    @property
    def most_circuits(self) -> PerCase:
        return np.maximum(np.minimum(self._main_tubes / 2, self.tubes_per_row), 1.0)

    def contradictions(self, where: str) -> Iterator[Finding]:
        yield from super().contradictions(where)
        collar = self.outer_diameter + 2 * self.fin_thickness
        nearest = np.minimum(self.tube_pitch, np.hypot(self.tube_pitch / 2, self.pitch_of_rows))
        for cases, fault in (
            (self._bore <= 0, "wall_thickness leaves its tubes no bore"),
            (self._bore >= self.outer_diameter, "inner_diameter is not below its outer_diameter"),
            (np.minimum(nearest, 2 * self.pitch_of_rows) <= collar, "tubes touch at these pitches"),
            (self.circuits > self._main_tubes, "circuits are more than the tubes left for them"),
        ):
            yield Finding(cases, f"the {where}'s {fault}")
        if self.subcooler_tubes is not None:
            too_few = (self.subcooler_tubes > 0) & (self.subcooler_tubes < self.subcooler_circuits)
            yield Finding(too_few, f"the {where}'s subcooler has more circuits than tubes")
        if self.tube == "microfin":
            text = f"the {where}'s microfin_height fills much of the bore"
            yield Finding(self.microfin_height > 0.15 * self._bore, text)

    @property
    def _tubes(self) -> PerCase:
        return self.rows * self.tubes_per_row

    @property
    def _main_tubes(self) -> PerCase:
        return self._tubes - (0.0 if self.subcooler_tubes is None else self.subcooler_tubes)

    @property
    def _bore(self) -> PerCase:
        if self.inner_diameter is None:
            return self.outer_diameter - 2 * self.wall_thickness
        return self.inner_diameter

    @property
    def pitch_of_rows(self) -> PerCase:
        return 0.75**0.5 * self.tube_pitch if self.row_pitch is None else self.row_pitch

    @property
    def _channel(self) -> Channel:
        if self.tube == "smooth":
            return SmoothTube(self._bore)
        fins = self.number_of_microfins, self.microfin_height, self.apex_angle, self.helix_angle
        return MicrofinTube(self._bore, *fins, self._main_tubes / self.circuits * self.length)

    @property
    def number_of_microfins(self) -> PerCase:
        if self.microfin_count is None:
            return 4064.4 * (self._bore - 2 * self.microfin_height) + 23.257
        return self.microfin_count
