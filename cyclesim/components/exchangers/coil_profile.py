"""Refrigerant against air in a finned coil, or in any evaporator that may dry its air."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.components.exchangers import segments
from cyclesim.components.exchangers.geometries.coil import Coil
from cyclesim.components.exchangers.path import midpoints
from cyclesim.components.exchangers.profile import Profile, Resistances, SecondaryProfile, Sides
from cyclesim.components.exchangers.refrigerant_side import Fit, RefrigerantSide
from cyclesim.components.streams.air import Air, Condensate, DriedStream
from cyclesim.components.streams.stream import Stream
from cyclesim.correlations.fins.surface import AirFilm, Surface
from cyclesim.correlations.validity import Excursion
from cyclesim.exchange.coil_march import COIL, PASS, SEGMENT, Inflow, fit_coils
from cyclesim.exchange.pinch_search import LEAST_PINCH
from cyclesim.lazy import lazy

_SURFACE_LEAD = 0.35  # assumed: a wet surface's place on the way from the tube to the dew point


class March(NamedTuple):
    fit: Fit
    T_air: Array  # at each node, as it enters that row
    latent_heat: Array  # W
    wet_share: Array


@dataclass
class CoilProfile(SecondaryProfile):
    geometry: Coil | None
    air_side_share: PerCase = None  # of the resistance of a given UA
    # Where the air's change in temperature is given, its flow depends on this share of the heat.
    tried_latent_share: PerCase = 0.0

    @property
    def may_be_wet(self) -> bool:
        return self.secondary.is_humid and self.duty.sign < 0

    @lazy
    def stream(self) -> Stream:  # type: ignore[override]
        if not self.may_be_wet:
            return self._dry_stream
        latent, heat = self.march.latent_heat, self.duty.heat
        dry = self.secondary.stream(latent - heat) if self.secondary.has_flow else self._dry_stream
        water = latent / self.condensate.latent_heat(dry.T_out)
        w = self.entering_air.w - water / self.secondary.flow(dry)
        outlet = self.entering_air._replace(T=dry.T_out, w=w)
        ends = dry.T_in, dry.T_out
        return DriedStream(
            *ends, -heat, dry.capacity_rate, latent, water, self.entering_air, outlet
        )

    @lazy
    def T_tube(self) -> Array:
        """K: the mean of the refrigerant while it boils."""
        low, high, _, dew = self.duty.states
        return (low.T + np.fmin(dew.T, high.T)) / 2

    @lazy
    def condensate(self) -> Condensate:
        lead = _SURFACE_LEAD * np.maximum(self.entering_air.dew_point - self.T_tube, 0.0)
        return Condensate(self.T_tube + lead)

    def plain_sides(self) -> Sides:
        return [RefrigerantSide(self.duty, self.duty.path((), self.pieces), self.geometry)]

    def resistances(self, sides: Sides) -> Resistances:
        """A fin of efficiency eta adds (1/eta - 1) times its film's resistance, wet or dry."""
        if not self.geometry:
            film = self.air_side_share / self.given_UA
            return Resistances(
                np.full_like(sides[0].heats[None], 1 / self.given_UA - film), 0, film
            )
        return Resistances(sides[0].resistances, *self._outer_resistances)

    def first_fit(self, sides: Sides) -> Fit:
        return self._marched(sides).fit

    @lazy
    def march(self) -> March:
        return self._marched(self.sides)

    @property
    def fit(self) -> Fit:  # type: ignore[override]
        return self.march.fit

    @property
    def T_other(self) -> Array:  # type: ignore[override]
        return self.march.T_air

    @lazy
    def pinch(self) -> Array:  # type: ignore[override]
        """From one row to the next the air's temperature leaps, so no parabola fits."""
        if self.geometry:
            return self.differences.min(axis=(0, 1))
        return segments.smallest(self.differences)

    @property
    def T_facing_outlet(self) -> Array:
        return self.T_other[0, 0] if self.duty.sign > 0 else self.T_other[-1, -1]

    @property
    def secondary_coefficient(self) -> PerCase:
        assert self.geometry
        return self._film.coefficient * self.geometry.air_side_multiplier

    @property
    def secondary_drop(self) -> PerCase:
        if not self.may_be_wet:
            return self._film.pressure_drop
        ratio = self._surface.wet_friction_ratio()
        return self._film.pressure_drop * (1 + self.march.wet_share * (ratio - 1))

    def excursions(self) -> Iterator[Excursion]:
        yield from Profile.excursions(self)
        if self.geometry:
            yield from self._surface.excursions(self._face_flux, self.entering_air.phase)

    def _marched(self, sides: Sides) -> March:
        (side,), sign, air = sides, self.duty.sign, self.entering_air
        resistances, count = self.resistances(sides), side.heats.shape[-1]
        gaps = sign * (side.T - air.T)
        least = gaps.min(axis=(0, 1))
        coils = np.zeros(count, COIL)
        coils["T_air"], coils["pressure"], coils["pinch"] = air.T, air.p, least
        coils["capacity_rate"] = self._dry_stream.capacity_rate
        coils["conductance"] = 1 / resistances.other
        if self.may_be_wet:
            cp = self._dry_stream.capacity_rate / self.secondary.flow(self._dry_stream)
            coils["kelvin_per_humidity"] = self.condensate.latent_heat(air.dew_point) / cp
            coils["moisture"] = coils["kelvin_per_humidity"] * air.w

        order = slice(None, None, 1 if self.enters_at_low_end else -1)

        def as_marched(values: Array) -> Array:
            return np.moveaxis(values.reshape(*values.shape[:-3], -1, count), -1, 0)[..., order]

        def along_path(values: Array) -> Array:
            shape = (*values.shape[1:-1], *side.heats.shape)
            return np.moveaxis(values[..., order], 0, -1).reshape(shape)

        low_end, high_end = ("first", "last") if self.enters_at_low_end else ("last", "first")
        steps = np.zeros((count, side.heats.size // count), SEGMENT)
        steps["heat"], gaps = as_marched(side.heats), gaps - least
        steps[low_end], steps[high_end] = as_marched(gaps[:, :-1]), as_marched(gaps[:, 1:])
        inner = np.ascontiguousarray(as_marched(resistances.refrigerant + resistances.metal))
        shares = np.empty_like(inner)
        fit_coils(coils, self._passes(count), steps, inner, shares)

        lows, highs = (along_path(steps[f"spent_{end}"]) for end in (low_end, high_end))
        spent, sustained = np.concatenate([lows, highs[:, -1:]], axis=1), coils["sustained_pinch"]
        surplus = least - sustained - LEAST_PINCH
        fit = Fit(surplus, along_path(shares), midpoints(gaps - spent) + sustained)
        return March(fit, air.T + sign * spent, coils["latent_heat"], coils["wet_share"])

    def _passes(self, count: int) -> Array:
        if self.geometry:
            return self.geometry.pass_table(count, self.enters_at_low_end)
        one_row = np.array([(1.0, 1.0, 0, Inflow.FRESH)], PASS)
        return np.tile(one_row if self.arrangement == "crossflow" else one_row[:0], (count, 1))

    @lazy
    def _dry_stream(self) -> Stream:
        return self.secondary.stream(
            self.duty.sign * self.duty.heat * (1 - self.tried_latent_share)
        )

    @lazy
    def entering_air(self) -> Air:
        return self.secondary.air(self._dry_stream.T_in)

    @lazy
    def _surface(self) -> Surface:
        assert self.geometry
        return self.geometry.surface

    @lazy
    def _face_flux(self) -> PerCase:
        assert self.geometry
        return (
            self.secondary.flow(self._dry_stream)
            * (1 + self.entering_air.w)
            / self.geometry.face_area
        )

    @lazy
    def _film(self) -> AirFilm:
        return self._surface.film(self._face_flux, self.entering_air.phase)

    @lazy
    def _outer_resistances(self) -> tuple[PerCase, PerCase]:
        assert self.geometry
        coefficient = self.secondary_coefficient
        film = 1 / (coefficient * self._surface.area_ratio * self.geometry.face_area)
        fins = film * (1 / self._surface.efficiency(coefficient) - 1)
        return fins + self.geometry.wall_resistance, film
