"""The refrigerant's side of an exchanger: its film, its friction and what it holds."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.components.exchangers import segments
from cyclesim.components.exchangers.cells import Cells
from cyclesim.components.exchangers.duty import Duty
from cyclesim.components.exchangers.geometries.geometry import Bank, Geometry
from cyclesim.components.exchangers.path import Path, midpoints
from cyclesim.components.states import momentum_flux, saturation_of
from cyclesim.correlations.validity import Excursion
from cyclesim.lazy import lazy

_POINTS = 4  # in each segment, at which a refined film is taken
_NEARLY_DRY = 0.95  # the quality whose coefficient a wall has that is wet under hot vapour
_WORTH_A_FLAG = 0.1  # of the surface


class Fit(NamedTuple):
    """How an exchanger's surface is used, once its streams are just far enough apart."""

    surplus: Array  # K by which they are further apart than that
    shares: Array  # of the surface, of shape (banks, pieces, segments, cases)
    differences: Array  # K between the streams in each segment


@dataclass
class RefrigerantSide:
    """Arrays with a value for each bank have the shape of a `Fit`'s shares."""

    duty: Duty
    path: Path
    geometry: Geometry | None
    earlier: "tuple[RefrigerantSide, Fit] | None" = field(default=None, repr=False)

    def refined(self, fit: Fit) -> Self:
        """With the two-phase heat flux and the pressures that a first fit found."""
        return replace(self, earlier=(self, fit))

    @lazy
    def heats(self) -> Array:
        return self.duty.mass_flow * (self.path.h[:, 1:] - self.path.h[:, :-1])

    @lazy
    def cells(self) -> Cells:
        if self.earlier:
            return self.earlier[0].cells
        return Cells(self.duty, self.path, bool(self.geometry and self.geometry.is_coarse))

    @lazy
    def banks(self) -> list[Bank]:
        assert self.geometry
        return self.earlier[0].banks if self.earlier else self.geometry.banks

    @lazy
    def T(self) -> Array:
        """K at each node."""
        return self.path.T + self._pressure_effect() if self.earlier else self.path.T

    @lazy
    def coefficients(self) -> Array:
        """W/(m2 K), for each bank."""
        assert self.geometry
        heat_flux, points = self._heat_flux, _POINTS if self.earlier else 1
        plain = np.array([self.cells.coefficients(bank, heat_flux, points) for bank in self.banks])
        plain *= self.geometry.film_multiplier
        return self._with_wet_wall(plain) if self.earlier and self.duty.sign > 0 else plain

    @property
    def resistances(self) -> Array:
        """K/W of the film, in a whole exchanger like each bank and segment."""
        assert self.geometry
        return 1 / (self.coefficients * self.geometry.wall_area)

    def pressure_drop(self, fit: Fit) -> Array:
        """Pa: friction over each segment's length, and acceleration."""
        assert self.geometry
        duty, flux = self.duty, self.duty.mass_flow / self.banks[-1].flow_area
        friction = self.geometry.friction_multiplier * segments.total(self._losses * fit.shares)
        gain = momentum_flux(duty.outlet, flux) - momentum_flux(duty.inlet, flux)
        return np.maximum(friction + gain, 0.0)

    def densities(self, fit: Fit) -> Array:
        """What each segment adds to the mean density, in kg/m3."""
        banks = self.banks if self.geometry else [None]
        by_bank = zip(fit.shares, banks, strict=True)
        return np.sum([shares * self.cells.densities(bank) for shares, bank in by_bank], axis=0)

    def excursions(self, fit: Fit) -> Iterator[Excursion]:
        """The cases in which a correlation is out of its range on much of the surface."""
        for shares, bank in zip(fit.shares, self.banks, strict=True):
            for excursion in self.cells.excursions(bank):
                share = segments.total(shares * excursion.where)
                yield excursion._replace(where=share > _WORTH_A_FLAG)

    @lazy
    def _losses(self) -> Array:
        """Pa, in a whole exchanger like each bank and segment."""
        if self.earlier:
            return self.earlier[0]._losses
        return np.array([self.cells.gradients(bank) * bank.length for bank in self.banks])

    @lazy
    def _heat_flux(self) -> Array:
        """W/m2: the mean where there are two phases, or at first of the whole wall."""
        assert self.geometry
        mean = self.duty.heat / self.geometry.wall_area
        if not self.earlier:
            return mean
        area = (
            segments.total(self.earlier[1].shares * self.cells.is_mixed) * self.geometry.wall_area
        )
        return np.where(area > 0, self._mixed_heat / area, mean)

    @lazy
    def _mixed_heat(self) -> Array:
        return segments.total(self.heats * self.cells.is_mixed)

    def _pressure_effect(self) -> Array:
        """K. A path loses all its pressure evenly in two phases; here it goes as friction does.

        By Clausius and Clapeyron, dT = T (v_vapour - v_liquid) dp / h_lv. The liquid does not care,
        and the vapour's change fades from that at its dew point to none at its far end.
        """
        assert self.earlier
        (low, high, bubble, dew), path, cells = self.duty.states, self.path, self.cells
        lost = (self._losses * self.earlier[1].shares).sum(axis=0)
        before_dew = segments.total(lost * ~cells.is_vapour) / segments.total(lost)
        progress = np.where(cells.is_vapour, before_dew, segments.progress(lost))
        change = np.log((low.p + (high.p - low.p) * progress) / path.p)
        slope = dew.T * dew.p * (1 / dew.rho - 1 / bubble.rho) / self.duty.latent_heat
        fading = np.clip((high.h - path.h) / np.maximum(high.h - dew.h, 1e-9), 0.0, 1.0)
        # With no two-phase zone, the path's ends are at their true pressures already.
        effect = np.minimum(20 * self._mixed_heat / self.duty.heat, 1.0) * slope * change
        effect = np.where(cells.is_mixed, effect, np.where(cells.is_vapour, effect * fading, 0.0))
        return np.nan_to_num(effect)

    def _with_wet_wall(self, dry: Array) -> Array:
        """Superheated vapour condenses on a wall that is below its dew point.

        The wall then takes h_vapour (T - T_dew) + h_condensing (T_dew - T_wall). The outer
        resistance is that of the first fit, and the larger of the two heat fluxes holds.
        """
        assert self.earlier and self.geometry
        duty, (first, fit) = self.duty, self.earlier
        superheat = np.maximum(midpoints(self.path.T) - duty.dew.T, 0.0)
        difference = np.maximum(fit.differences, 1e-6)
        shares = fit.shares + 1e-30
        inner = (shares / first.coefficients).sum(axis=0) / shares.sum(axis=0)
        area = shares.sum(axis=0) * self.geometry.wall_area
        outer = np.maximum(difference * area / (self.heats + 1e-30) - inner, 0.0)

        fluid = saturation_of(duty.medium, duty.dew, duty.dew, duty.bubble, duty.glide)
        fluxes = (duty.mass_flow / bank.flow_area for bank in self.banks)
        condensing = np.array(
            [
                bank.channel.condensing(flux, _NEARLY_DRY, first._heat_flux, fluid)
                for bank, flux in zip(self.banks, fluxes, strict=True)
            ]
        )
        condensing = np.fmax(condensing[:, None, None] * self.geometry.film_multiplier, dry)
        heat_flux = (difference - superheat * (1 - dry / condensing)) / (outer + 1 / condensing)
        is_wet = self.cells.is_vapour & (heat_flux > difference / (outer + 1 / dry))
        # The film fades as the critical point nears, above which there is none.
        weight: PerCase = np.clip(10 * (1 - fluid.reduced_pressure), 0.0, 1.0)
        return np.where(is_wet, dry + weight * (1 / (difference / heat_flux - outer) - dry), dry)
