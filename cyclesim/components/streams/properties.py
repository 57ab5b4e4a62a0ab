"""Properties of water, glycol solutions and dry air, as polynomials that take arrays.

Water is our own R718 (IAPWS-95) at 1 atm above its vapour pressure, from 0 to 250 C. A stream's
own pressure is left out: each further 10 bar would lower cp by about 0.1 %. Glycols are from
SecondaryCoolantProps, which has the polynomials of Melinder (2010), up to 100 C. Dry air at 1 atm
is from our own nitrogen, oxygen and argon, from 200 to 500 K.
"""

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from cyclesim.arrays import Array, PerCase, clipped
from cyclesim.correlations.heat_transfer import Phase
from cyclesim.fluids.catalogue import read_rows
from cyclesim.fluids.fluid import Fluid
from cyclesim.units import ATMOSPHERE, ICE_POINT

MAX_CONCENTRATION = 0.6
_AIR_BY_MASS = {"R728": 0.7557, "R732": 0.2316, "R740": 0.0127}


class _Fits(NamedTuple):
    """Coefficients in concentration and (T - 273.15 K)/100 K, and the range in which they hold."""

    T_range: tuple[float, float]
    rho: Array
    cp: Array
    ln_viscosity: Array | None = None
    conductivity: Array | None = None


def heat_capacity(fluid: str, concentration: PerCase, T: PerCase) -> PerCase:
    """J/(kg K)."""
    return _evaluate(fluid, "cp", concentration, T)


def density(fluid: str, concentration: PerCase, T: PerCase) -> PerCase:
    """kg/m3."""
    return _evaluate(fluid, "rho", concentration, T)


def liquid_phase(fluid: str, concentration: PerCase, T: PerCase) -> Phase:
    rho, ln_viscosity, conductivity, cp = (
        _evaluate(fluid, name, concentration, T)
        for name in ("rho", "ln_viscosity", "conductivity", "cp")
    )
    return Phase(rho, np.exp(ln_viscosity), conductivity, cp)


def freezing_point(fluid: str, concentration: PerCase) -> PerCase:
    """K; zero for air."""
    if fluid in ("air", "water"):
        return 0.0 if fluid == "air" else ICE_POINT
    return polynomial.polyval(concentration, _freezing_curve(fluid))


def highest_temperature(fluid: str) -> float:
    """K. Beyond it, properties keep the values that they have there."""
    return _fits(fluid).T_range[1]


def _evaluate(fluid: str, name: str, concentration: PerCase, T: PerCase) -> PerCase:
    fits = _fits(fluid)
    coefficients, t = getattr(fits, name), (clipped(T, *fits.T_range) - ICE_POINT) / 100
    if len(coefficients) == 1:
        return polynomial.polyval(t, coefficients[0])
    x, t = np.broadcast_arrays(concentration, t)
    return polynomial.polyval2d(x, t, coefficients)


@functools.cache
def _fits(fluid: str) -> _Fits:
    if fluid == "air":
        T = np.linspace(200.0, 500.0, 16)
        gases = [(w, Fluid(name).state(T=T, p=ATMOSPHERE)) for name, w in _AIR_BY_MASS.items()]
        rho, cp = 1 / sum(w / gas.rho for w, gas in gases), sum(w * gas.cp for w, gas in gases)
        return _Fits((T[0], T[-1]), *_fit(0 * T, T, np.column_stack([rho, cp]), (0, 7)))
    if fluid == "water":
        return _water_fits()
    rows = []
    for x in np.linspace(0, MAX_CONCENTRATION, 7):
        liquid = _library_fluid(fluid, x)
        for t in np.linspace(0.5, 99.5, 25):
            properties = (liquid.rho(t), liquid.cp(t), np.log(liquid.mu(t)), liquid.k(t))
            rows.append((x, t + ICE_POINT, *properties))
    table = np.array(rows)
    fits = _fit(table[:, 0], table[:, 1], table[:, 2:], (5, 3))
    return _Fits((ICE_POINT - 50, ICE_POINT + 100), *fits)


def _water_fits() -> _Fits:
    """One polynomial for each property over the whole range, so that none has a seam.

    Below 100 C the viscosity and conductivity of SecondaryCoolantProps are closer than ours. The
    fit takes those, then ours from 150 C, and bridges the gap.
    """
    rows = read_rows("liquid_water.csv")
    T, rho, cp, viscosity, conductivity = (
        np.array([float(row[name]) for row in rows])
        for name in ("T", "rho", "cp", "viscosity", "conductivity")
    )
    thermodynamic = _fit(0 * T, T, np.column_stack([rho, cp]), (0, 8))

    library = _library_fluid("water", 0.0)
    cool = [(t + ICE_POINT, library.mu(t), library.k(t)) for t in np.linspace(0.5, 99.5, 50)]
    hot = np.column_stack([T, viscosity, conductivity])[T > ICE_POINT + 149]
    T_both, viscosity, conductivity = np.vstack([cool, hot]).T
    transport = _fit(0 * T_both, T_both, np.column_stack([np.log(viscosity), conductivity]), (0, 7))
    return _Fits((ICE_POINT, T[-1]), *thermodynamic, *transport)


def _fit(x: Array, T: Array, values: Array, degrees: tuple[int, int]) -> Array:
    terms = polynomial.polyvander2d(x, (T - ICE_POINT) / 100, degrees)
    return np.linalg.lstsq(terms, values)[0].T.reshape(-1, degrees[0] + 1, degrees[1] + 1)


@functools.cache
def _freezing_curve(fluid: str) -> Array:
    x = np.linspace(0, MAX_CONCENTRATION, 25)
    celsius = [_library_fluid(fluid, share).freeze_point(share) for share in x]
    return polynomial.polyfit(x, np.array(celsius) + ICE_POINT, 7)


def _library_fluid(fluid: str, concentration: float) -> Any:
    from scp.ethylene_glycol import EthyleneGlycol
    from scp.propylene_glycol import PropyleneGlycol
    from scp.water import Water

    if fluid == "water":
        return Water()
    return (EthyleneGlycol if fluid == "ethylene-glycol" else PropyleneGlycol)(concentration)
