"""Viscosity and thermal conductivity by residual entropy scaling.

With s = -s_residual/R, n the number density and m the mass of a molecule,

    viscosity = dilute gas + (exp(F) - 1) n^(2/3) (m k T)^(1/2) / s^(2/3)
    conductivity = dilute gas + G k n^(2/3) (k T/m)^(1/2) / s^(2/3) + critical enhancement

This is the form of Yang, Xiao, Thol, Richter and Bell (2022) and Yang, Kim, May and Bell (2021),
whose F and G are series in s, s^1.5, s^2 and s^2.5. Ours add s^3, and two terms in ln(T/Tc) for
the gas, which does not follow entropy alone. docs/reference/transport.md has the sources and
the range.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from cyclesim.arrays import Array
from cyclesim.eos.compiled import entry_point, kernel
from cyclesim.eos.model import GAS_CONSTANT, Record
from cyclesim.transport.parameters import polynomial

AVOGADRO = 6.02214076e23  # 1/mol
BOLTZMANN = GAS_CONSTANT / AVOGADRO
SMALLEST_ENTROPY = 1e-30  # a hot cubic gas can reach zero, and then has no dense term

# The critical enhancement: two universal constants, then three values that are assumed for every
# fluid. Lengths are in units of the spacing of the molecules at the critical density.
_AMPLITUDE_RATIO, _NU_OVER_GAMMA = 1.02, 0.63 / 1.239
_SUSCEPTIBILITY_AMPLITUDE, _CORRELATION_LENGTH, _CUTOFF_LENGTH = 0.053, 0.29, 0.77


class Mixture(NamedTuple):
    """What the mixing rules give at one temperature and entropy."""

    molar_mass: float
    mean_mass: float  # the molar mass averaged by mass fraction
    p_critical: float
    rho_critical: float
    dilute_viscosity: float
    dilute_conductivity: float
    dense_viscosity: float  # F
    dense_conductivity: float  # G


def viscosity_scale(molar_mass: Any, T: Any, rho: Any, entropy: Any) -> Any:
    """n^(2/3) (m k T)^(1/2) / s^(2/3) in Pa s, at rho in kg/m3. Times R/M it is in W/(m K)."""
    momentum = np.sqrt(molar_mass * GAS_CONSTANT * T) / AVOGADRO
    return momentum * (rho * AVOGADRO / (molar_mass * entropy)) ** (2 / 3)


def gas_window(entropy: Any) -> Any:
    """Confines the term in temperature to the gas: it peaks at s = 0.7 and fades in the liquid."""
    return entropy / (1.0 + (entropy * entropy) ** 2)


_viscosity_scale, _gas_window = kernel(viscosity_scale), kernel(gas_window)


@kernel
def _dilute_gas(coefficients: Array, ln_T: float, beyond: float) -> float:
    """Its logarithm is a cubic in ln(T/Tc), continued along the tangent `beyond` the fit."""
    value, slope = polynomial(coefficients, ln_T)
    return math.exp(value + slope * beyond)


@kernel
def _dense_series(coefficients: Array, entropy: float, entropy_max: float) -> float:
    """F or G, continued along its tangent: a blend can take a component far beyond its own fit."""
    inside = min(entropy, entropy_max)
    root = math.sqrt(inside)
    value, slope = polynomial(coefficients, root)
    return value * entropy + 0.5 * root * slope * (entropy - inside)


@kernel
def _mix(fluids: Array, x: Array, T: float, entropy: float) -> Mixture:
    """Dilute gases are weighted by x M^(1/2) (Herning and Zipperer), and the rest by x."""
    molar_mass = squares = p_critical = volume = weights = viscosity = conductivity = F = G = 0.0
    for i in range(len(x)):
        fluid = fluids[i]
        molar_mass += x[i] * fluid.molar_mass
        squares += x[i] * fluid.molar_mass**2
        p_critical += x[i] * fluid.p_critical
        volume += x[i] / fluid.rho_critical
        weight = x[i] * math.sqrt(fluid.molar_mass)
        weights += weight
        inside = min(max(T, fluid.T_min), fluid.T_max)
        ln_T = math.log(inside / fluid.T_critical)
        beyond = 0.0 if inside == T else math.log(T / inside)
        viscosity += weight * _dilute_gas(fluid.dilute_viscosity, ln_T, beyond)
        conductivity += weight * _dilute_gas(fluid.dilute_conductivity, ln_T, beyond)
        window = x[i] * _gas_window(entropy) * ln_T
        F += window * polynomial(fluid.gas_viscosity, ln_T)[0]
        G += window * polynomial(fluid.gas_conductivity, ln_T)[0]
        F += x[i] * _dense_series(fluid.dense_viscosity, entropy, fluid.entropy_max)
        G += x[i] * _dense_series(fluid.dense_conductivity, entropy, fluid.entropy_max)
    return Mixture(
        molar_mass,
        squares / molar_mass,
        p_critical,
        1.0 / volume,
        viscosity / weights,
        conductivity / weights,
        F,
        G,
    )


@kernel
def _critical_enhancement(
    mixture: Mixture, phase: Record, T: float, rho: float, viscosity: float
) -> float:
    """The simplified crossover model of Olchowy and Sengers, in W/(m K).

        rho cp R_D k T (Omega - Omega_0) / (6 pi viscosity xi),    xi = xi_0 (chi/Gamma)^(nu/gamma)

    chi is the reduced susceptibility less its background, which is taken at 1.5 Tc. One polynomial
    for (dp/drho)/(R T) on that isotherm, fitted to R134a, saves a second call of the equation.
    """
    molar_rho = rho / mixture.molar_mass
    delta = molar_rho / mixture.rho_critical
    background = 1.0 + delta * (-0.686 + delta * (0.589 + 0.146 * delta**3))
    softness = 1.0 / phase.bulk_modulus - 1.0 / (molar_rho * GAS_CONSTANT * T * background)
    susceptibility = mixture.p_critical * delta * delta * softness
    if susceptibility <= 1e-12:
        return 0.0
    length = _CORRELATION_LENGTH * (susceptibility / _SUSCEPTIBILITY_AMPLITUDE) ** _NU_OVER_GAMMA
    y, ratio = length / _CUTOFF_LENGTH, phase.cv / phase.cp
    omega = (1.0 - ratio) * math.atan(y) + ratio * y
    omega_0 = -math.expm1(-1.0 / (1.0 / y + (y / delta) ** 2 / 3.0))
    xi = length * (AVOGADRO * mixture.rho_critical) ** (-1 / 3)
    diffusivity = _AMPLITUDE_RATIO * BOLTZMANN * T / (6.0 * math.pi * viscosity * xi)
    return rho * phase.cp * diffusivity * 2.0 / math.pi * (omega - omega_0)


@entry_point
def fill_transport(
    parameters: Array,
    model_of: Array,
    fractions: Array,
    T: Array,
    rho: Array,
    phases: Array,
    out: Array,
) -> None:
    """Write each state's viscosity (Pa s) to out[0] and its conductivity (W/(m K)) to out[1].

    `parameters` has a row of PARAMETERS for each model, and `phases` holds PHASE_PROPERTIES.
    """
    for k in range(len(T)):
        phase = phases[k]
        if math.isnan(phase.residual_entropy):
            out[0, k] = out[1, k] = math.nan
            continue
        entropy = max(-phase.residual_entropy, SMALLEST_ENTROPY)
        mixture = _mix(parameters[model_of[k]], fractions[k], T[k], entropy)
        scale = _viscosity_scale(mixture.molar_mass, T[k], rho[k], entropy)
        out[0, k] = mixture.dilute_viscosity + scale * math.expm1(mixture.dense_viscosity)
        # Heavy molecules slow a blend's conduction by more than their number, hence the mean mass.
        per_mass = GAS_CONSTANT / math.sqrt(mixture.molar_mass * mixture.mean_mass)
        out[1, k] = (
            mixture.dilute_conductivity
            + scale * per_mass * mixture.dense_conductivity
            + _critical_enhancement(mixture, phase, T[k], rho[k], out[0, k])
        )
