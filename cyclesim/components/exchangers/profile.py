"""The temperatures of two streams along an exchanger, and how they use its surface."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.components.exchangers import segments
from cyclesim.components.exchangers.duty import Duty
from cyclesim.components.exchangers.geometries.geometry import Geometry, TwoPassages
from cyclesim.components.exchangers.path import Path, corners, midpoints
from cyclesim.components.exchangers.refrigerant_side import Fit, RefrigerantSide
from cyclesim.components.streams.secondary import Secondary
from cyclesim.components.streams.stream import Stream
from cyclesim.correlations.validity import Excursion
from cyclesim.exchange.two_streams import fit_surface
from cyclesim.lazy import lazy

Sides = Sequence[RefrigerantSide]
_NOMINAL_PINCH = 0.01  # K, at which a surface is shared out while a solver lets the streams cross


class Resistances(NamedTuple):
    """In K/W, of a whole exchanger like each bank and segment."""

    refrigerant: PerCase
    metal: PerCase  # the wall, and any fins
    other: PerCase  # the other stream's film


class Profile:
    """Arrays along the exchanger have the shape of a `Path`."""

    duty: Duty
    given_UA: PerCase
    geometry: Geometry | None

    def plain_sides(self) -> Sides:
        """The refrigerant's, with an even heat flux. The first is that of the `duty`."""
        raise NotImplementedError

    def facing(self, sides: Sides) -> Array:
        """The other stream's temperature at each node."""
        raise NotImplementedError

    def resistances(self, sides: Sides) -> Resistances:
        raise NotImplementedError

    def fitted(self, sides: Sides, differences: Array, pinch: Array) -> Fit:
        loads = sides[0].heats * sum(self.resistances(sides))
        loads = segments.cases_first(loads.reshape(loads.shape[-3:]))
        sustained, shares = np.empty(len(loads)), np.empty_like(loads)
        fit_surface(segments.cases_first(differences), loads, pinch, sustained, shares)
        surplus = pinch - sustained
        return Fit(surplus, shares.transpose(1, 2, 0)[None], midpoints(differences) - surplus)

    def first_fit(self, sides: Sides) -> Fit:
        differences = self.duty.sign * (sides[0].T - self.facing(sides))
        return self.fitted(sides, differences, segments.smallest(differences))

    @lazy
    def sides(self) -> Sides:
        sides = self.plain_sides()
        if self.geometry is None or self.geometry.is_coarse:
            return sides
        fit = self.first_fit(sides)
        return [side.refined(fit) for side in sides]

    @lazy
    def fit(self) -> Fit:
        if self.geometry or self.given_UA is not None:
            return self.fitted(self.sides, self.differences, self.pinch)
        differences = self.differences + np.maximum(_NOMINAL_PINCH - self.pinch, 0.0)
        areas = self.sides[0].heats * segments.inverse_lmtd(differences)
        return Fit(0 * self.pinch, areas[None] / segments.total(areas), midpoints(differences))

    @property
    def path(self) -> Path:
        return self.sides[0].path._replace(T=self.sides[0].T)

    @lazy
    def T_other(self) -> Array:
        return self.facing(self.sides)

    @lazy
    def differences(self) -> Array:
        return self.duty.sign * (self.sides[0].T - self.T_other)

    @lazy
    def pinch(self) -> Array:
        return segments.smallest(self.differences)

    @property
    def needed_UA(self) -> Array:
        """W/K: the sum of each segment's Q / LMTD."""
        return segments.total(self.sides[0].heats * segments.inverse_lmtd(self.differences))

    @lazy
    def UA(self) -> Array:
        """W/K. For a coil, that of its surface when dry."""
        if self.geometry:
            return segments.total(self._conductances)
        return self.needed_UA if self.given_UA is None else self.given_UA

    @lazy
    def resistance_shares(self) -> Resistances:
        """Of the whole resistance, with each segment weighted by its conductance."""
        parts = self.resistances(self.sides)
        weights = self._conductances / (sum(parts) * self.UA)
        return Resistances(*(segments.total(weights * part) for part in parts))

    def excursions(self) -> Iterator[Excursion]:
        for side in self.sides if self.geometry else ():
            yield from side.excursions(self.fit)

    @lazy
    def _conductances(self) -> Array:
        return self.fit.shares / sum(self.resistances(self.sides))


@dataclass
class SecondaryProfile(Profile):
    """Refrigerant against water, brine, steam, or air that cannot be dried."""

    duty: Duty
    secondary: Secondary
    arrangement: str  # counterflow, parallel or crossflow
    given_UA: PerCase
    geometry: Geometry | None
    pieces: int = 1  # of each zone

    @lazy
    def stream(self) -> Stream:
        return self.secondary.stream(self.duty.sign * self.duty.heat)

    @property
    def enters_at_low_end(self) -> bool:
        """Whether the stream enters where the refrigerant's enthalpy is lowest."""
        return (self.arrangement == "parallel") == (self.duty.sign < 0)

    def plain_sides(self) -> Sides:
        kinks = [self._from_inlet(share) for share in self.stream.kinks]
        path = self.duty.path(kinks, self.pieces, bool(self.geometry and self.geometry.is_coarse))
        return [RefrigerantSide(self.duty, path, self.geometry)]

    def facing(self, sides: Sides) -> Array:
        """In crossflow that is fresh secondary fluid all along."""
        if self.arrangement == "crossflow":
            return np.broadcast_to(self.stream.T_in, sides[0].path.T.shape)
        return self.stream.temperature_at(self._from_inlet(sides[0].path.progress))

    def resistances(self, sides: Sides) -> Resistances:
        """A strip of crossflow passes C (1 - exp(-UA/C)) times the inlet difference."""
        if self.geometry:
            area = self._outside.wall_area * self._outside.liquid_film_multiplier
            film = 1 / (self._smooth_coefficient * area)
            return Resistances(sides[0].resistances, self.geometry.wall_resistance, film)
        if self.arrangement == "crossflow":
            rate = self.stream.capacity_rate
            return Resistances(0.0, 0.0, -1 / (rate * np.expm1(-self.given_UA / rate)))
        return Resistances(0.0, 0.0, 1 / self.given_UA)

    @property
    def T_facing_outlet(self) -> Array:
        """The secondary stream's temperature where the refrigerant leaves."""
        return self.stream.T_out if self.arrangement == "parallel" else self.stream.T_in

    @property
    def needed_UA(self) -> Array:
        if self.arrangement != "crossflow":
            return super().needed_UA
        rate = self.stream.capacity_rate
        return -rate * np.log1p(-super().needed_UA / rate)

    @property
    def secondary_coefficient(self) -> PerCase:
        """W/(m2 K)."""
        return self._smooth_coefficient * self._outside.liquid_film_multiplier

    @property
    def secondary_drop(self) -> PerCase:
        """Pa, by friction."""
        (bank,), phase = self._outside.banks, self.secondary.phase(self.stream)
        return bank.channel.single_phase_gradient(self._mass_flux, phase) * bank.length

    def excursions(self) -> Iterator[Excursion]:
        yield from super().excursions()
        if self.geometry:
            channel, phase = self._outside.banks[0].channel, self.secondary.phase(self.stream)
            for each in channel.single_phase_excursions(self._mass_flux, phase):
                yield each._replace(quantity=f"{self.secondary.fluid}'s {each.quantity}")

    @lazy
    def _outside(self) -> TwoPassages:
        assert isinstance(self.geometry, TwoPassages)
        return self.geometry.inside_out()

    @lazy
    def _mass_flux(self) -> PerCase:
        return self.secondary.flow(self.stream) / self._outside.banks[0].flow_area

    @lazy
    def _smooth_coefficient(self) -> PerCase:
        channel = self._outside.banks[0].channel
        return channel.single_phase(self._mass_flux, self.secondary.phase(self.stream))

    def _from_inlet(self, share: Array) -> Array:
        """A share of the heat from the path's low end, as one from the stream's inlet; or back."""
        return share if self.enters_at_low_end else 1 - share


@dataclass
class InternalProfile(Profile):
    """Refrigerant against refrigerant, in counterflow. The `duty` is the hot stream's."""

    duty: Duty
    cold: Duty
    given_UA: PerCase
    geometry: TwoPassages | None

    def plain_sides(self) -> Sides:
        hot, cold, geometry = self.duty, self.cold, self.geometry
        return [
            RefrigerantSide(hot, hot.path(corners(*cold.states)), geometry),
            RefrigerantSide(
                cold, cold.path(corners(*hot.states)), geometry and geometry.inside_out()
            ),
        ]

    def facing(self, sides: Sides) -> Array:
        return sides[1].T

    def resistances(self, sides: Sides) -> Resistances:
        if self.geometry:
            hot, cold = (side.resistances for side in sides)
            return Resistances(hot, self.geometry.wall_resistance, cold)
        return Resistances(0.0, 0.0, 1 / self.given_UA)
