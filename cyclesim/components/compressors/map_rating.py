"""What a compressor map gives with its own refrigerant, at the conditions of its rating."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cyclesim import units
from cyclesim.arrays import Array, PerCase
from cyclesim.components.compressors.compression import Lift
from cyclesim.components.states import subcooled, superheated
from cyclesim.files.maps.reader import MapFile, Polynomial
from cyclesim.fluids.medium import Medium
from cyclesim.fluids.state import State

_LEAST_EFFECT = 1e3  # J/kg: keeps the flow finite at a solver's wild guesses


class RatedPoint(NamedTuple):
    lift: Lift
    S: Array  # the polynomials' two variables, in the file's units
    D: Array
    speed: PerCase  # rev/s; 0 unless the map covers several speeds


@dataclass(frozen=True)
class Rating:
    """A map's polynomials and the conditions at which they hold, in SI. None is not known."""

    file: MapFile
    medium: Medium
    temperature_unit: str
    pressure_unit: str | None  # of the second variable, unless that is a dew point
    superheat: PerCase
    return_gas_temperature: PerCase
    subcooling: PerCase
    gas_cooler_outlet_temperature: PerCase

    def dew(self, T: PerCase) -> State:
        """The dew point nearest to T: another fluid may condense where the map's own does not."""
        low, high = self.medium.member("T_min") + 1, self.medium.T_saturation_max - 1
        return self.medium.state(T=np.fmax(np.fmin(T, high), low), q=1.0)

    def suction(self, medium: Medium, dew: State) -> State:
        """The gas of any fluid at the map's superheat."""
        if self.superheat is None:
            return superheated(medium, dew, self.return_gas_temperature - dew.T)
        return superheated(medium, dew, self.superheat)

    def point(self, suction_dew: State, discharge: PerCase, speed: PerCase) -> RatedPoint:
        """`discharge` is the map's second variable: a dew point in K, or a pressure in Pa."""
        if self.pressure_unit:
            p, D = discharge, units.from_si(discharge, self.pressure_unit, units.PRESSURE)
        else:
            dew = self.dew(discharge)
            p, D = dew.p, units.from_si(dew.T, self.temperature_unit, units.TEMPERATURE)
        lift = Lift.to(self.medium, self.suction(self.medium, suction_dew), p)
        S = units.from_si(suction_dew.T, self.temperature_unit, units.TEMPERATURE)
        return RatedPoint(lift, S, D, speed if self.file.covers_speeds else 0.0)

    def power(self, point: RatedPoint) -> Array:
        return _at_speed(self.file.power, point)

    def capacity(self, point: RatedPoint) -> Array:
        return _at_speed(self.file.capacity, point)

    def mass_flow(self, point: RatedPoint) -> Array:
        """In kg/s. Where the file has no flow, m = Q / (h_suction - h_liquid).

        The subcooling is assumed to be 0 K unless it is known.
        """
        if self.file.mass_flow:
            return _at_speed(self.file.mass_flow, point)
        subcooling = 0.0 if self.subcooling is None else self.subcooling
        effect = self.cooling_effect(point, subcooling, self.gas_cooler_outlet_temperature)
        return self.capacity(point) / np.fmax(effect, _LEAST_EFFECT)

    def cooling_effect(
        self, point: RatedPoint, subcooling: PerCase, T_gas_cooler: PerCase
    ) -> Array:
        """h_suction - h_liquid, in J/kg. All of the superheat counts as cooling.

        For a map in pressure, the liquid is at T_gas_cooler unless it condenses colder than that.
        """
        p = point.lift.isentropic.p
        h = subcooled(self.medium, self.medium.state(p=p, q=0.0), subcooling).h
        if self.pressure_unit:
            h = np.fmin(h, self.medium.state(T=T_gas_cooler, p=p).h)
        return point.lift.suction.h - h


def _at_speed(sets: Sequence[Polynomial], point: RatedPoint) -> Array:
    """Linear in the speed between two sets, and in proportion to it beyond the first and last."""
    if len(sets) == 1:
        return _evaluate(sets[0], point)
    speeds = np.array([polynomial.speed for polynomial in sets])
    nearest = np.clip(point.speed, speeds[0], speeds[-1])
    weights = (np.interp(nearest, speeds, row) for row in np.eye(len(sets)))
    value = sum(w * _evaluate(each, point) for w, each in zip(weights, sets, strict=True))
    return value * point.speed / nearest


def _evaluate(polynomial: Polynomial, point: RatedPoint) -> Array:
    """The sum of c S^i D^j N^k."""
    S, D, N = ([1.0, x, x * x, x * x * x] for x in (point.S, point.D, point.speed))
    terms = polynomial.coefficients.items()
    return np.asarray(sum(c * S[i] * D[j] * N[k] for (i, j, k), c in terms))
