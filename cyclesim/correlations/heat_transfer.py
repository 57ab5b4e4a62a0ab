"""Heat transfer in smooth tubes: single phase, boiling, condensation, and what glide costs.

These run inside a Newton solver, so they broadcast, never warn, and stay continuous and finite
for any quality from 0 to 1 and any positive flow. Mass flux G is in kg/(m2 s), the hydraulic
diameter D in m, heat flux q in W/m2, and every coefficient h in W/(m2 K).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Values = float | NDArray[np.float64]

LAMINAR_NUSSELT = 3.66
TRANSITION_REYNOLDS = (2300.0, 4000.0)
COOPER_REDUCED_PRESSURE = (0.001, 0.9)
THOME_MASS_TRANSFER = 3e-4  # m/s


class Phase(NamedTuple):
    """One phase's density (kg/m3), viscosity (Pa s), conductivity (W/(m K)) and cp (J/(kg K))."""

    rho: Values
    viscosity: Values
    conductivity: Values
    cp: Values

    @property
    def prandtl(self) -> Values:
        return self.cp * self.viscosity / self.conductivity


def nusselt(reynolds: Values, prandtl: Values) -> Values:
    """Nusselt number of developed single-phase flow.

    Laminar, at uniform wall temperature, Nu = 3.66. Turbulent (Gnielinski 1976; Re up to 5e6,
    Pr 0.5 to 2000), with f = (0.79 ln Re - 1.64)^-2:

        Nu = (f/8) (Re - 1000) Pr / (1 + 12.7 sqrt(f/8) (Pr^(2/3) - 1))

    A straight line in Re joins the two between 2300 and 4000.
    """
    start, end = TRANSITION_REYNOLDS
    turbulent_reynolds = np.maximum(reynolds, end)
    root = 8**-0.5 / (0.79 * np.log(turbulent_reynolds) - 1.64)  # sqrt(f/8)
    turbulent = root**2 * (turbulent_reynolds - 1000) * prandtl
    turbulent = turbulent / (1 + 12.7 * root * (prandtl ** (2 / 3) - 1))
    weight = np.interp(reynolds, (start, end), (0.0, 1.0))
    return LAMINAR_NUSSELT + weight * (turbulent - LAMINAR_NUSSELT)


def single_phase(mass_flux: Values, diameter: Values, phase: Phase) -> Values:
    """The coefficient h = Nu k / D of a liquid, a vapour or a supercritical fluid."""
    reynolds = mass_flux * diameter / phase.viscosity
    return nusselt(reynolds, phase.prandtl) * phase.conductivity / diameter


def pool_boiling(heat_flux: Values, reduced_pressure: Values, molar_mass: Values) -> Values:
    """Nucleate boiling of a pure fluid on a surface of 1 um roughness (Cooper 1984).

        h = 55 pr^0.12 (-log10 pr)^-0.55 (1000 M)^-0.5 q^0.67,    M in kg/mol

    The formula diverges at the critical point, so pr = p/pc is held within its range, 0.001 to 0.9.
    """
    pr = np.clip(reduced_pressure, *COOPER_REDUCED_PRESSURE)
    pressure_term = pr**0.12 * (-np.log10(pr)) ** -0.55
    return 55 * pressure_term * (1000 * molar_mass) ** -0.5 * np.abs(heat_flux) ** 0.67


def blend_pool_boiling(
    ideal: Values, heat_flux: Values, glide: Values, liquid_rho: Values, latent_heat: Values
) -> Values:
    """A blend's nucleate coefficient, from the `ideal` one of a pure fluid (Thome and Shakir 1987).

        1/h = 1/h_ideal + (glide/q) (1 - exp(-q / (rho_l h_lv beta))),    beta = 0.0003 m/s

    The liquid around a bubble loses its volatile part and so boils hotter. `glide` is the dew point
    less the bubble point, in K; `latent_heat` is in J/kg.
    """
    flux = np.maximum(np.abs(heat_flux), 1e-9)
    depletion = -np.expm1(-flux / (THOME_MASS_TRANSFER * liquid_rho * latent_heat))
    return ideal / (1 + ideal * glide * depletion / flux)


def flow_boiling(
    mass_flux: Values,
    quality: Values,
    diameter: Values,
    liquid: Phase,
    vapour: Phase,
    nucleate: Values,
    glide_resistance: Values = 0.0,
) -> Values:
    """Saturated flow boiling (Liu and Winterton 1991; G from 12 to 8180, no dry-out).

        h^2 = (F h_lo)^2 + (S h_nucleate)^2
        F = (1 + x Pr_l (rho_l/rho_v - 1))^0.35,    S = 1 / (1 + 0.055 F^0.1 Re_lo^0.16)

    `nucleate` comes from `pool_boiling`. For a blend, pass it through `blend_pool_boiling`, and
    give the `glide_resistance`, which stands in series with the convective part F h_lo alone
    (Shah 2015).
    """
    reynolds = mass_flux * diameter / liquid.viscosity
    enhancement = (1 + quality * liquid.prandtl * (liquid.rho / vapour.rho - 1)) ** 0.35
    suppression = 1 / (1 + 0.055 * enhancement**0.1 * reynolds**0.16)
    convective = enhancement * _dittus_boelter(reynolds, diameter, liquid)
    return np.hypot(convective / (1 + convective * glide_resistance), suppression * nucleate)


def condensation_cavallini(
    mass_flux: Values, quality: Values, diameter: Values, liquid: Phase, vapour: Phase
) -> Values:
    """Condensation in annular flow (Cavallini, Smith and Zecchin 1974). Smooth in x throughout.

    Nu = 0.05 Re_eq^0.8 Pr_l^0.33,    Re_eq = (G D / mu_l) (1 - x + x sqrt(rho_l/rho_v))
    """
    equivalent_flux = mass_flux * (1 - quality + quality * np.sqrt(liquid.rho / vapour.rho))
    reynolds = equivalent_flux * diameter / liquid.viscosity
    return 0.05 * reynolds**0.8 * liquid.prandtl**0.33 * liquid.conductivity / diameter


def glide_resistance(
    mass_flux: Values,
    quality: Values,
    diameter: Values,
    vapour: Phase,
    glide: Values,
    latent_heat: Values,
) -> Values:
    """What a blend adds to 1/h, in m2 K/W (Silver 1947; Bell and Ghaly 1973).

        R = x cp_v (glide / h_lv) / h_v

    As the temperature glides, the vapour core exchanges sensible heat through its own coefficient
    h_v, taken by Dittus-Boelter for the vapour flowing alone, at G x.
    """
    whole_flow = _dittus_boelter(mass_flux * diameter / vapour.viscosity, diameter, vapour)
    # h_v = whole_flow x^0.8; cancelling x keeps R finite at x = 0.
    return quality**0.2 * vapour.cp * glide / (latent_heat * whole_flow)


def _dittus_boelter(reynolds: Values, diameter: Values, phase: Phase) -> Values:
    return 0.023 * reynolds**0.8 * phase.prandtl**0.4 * phase.conductivity / diameter
