"""Pressure drop in tubes, by friction and by acceleration.

Units and guarantees are those of `heat_transfer`. A gradient is in Pa/m, positive for a loss.
"""

import numpy as np

from cyclesim.correlations.heat_transfer import Phase, Values


def friction_factor(reynolds: Values, relative_roughness: Values = 0.0) -> Values:
    """Darcy friction factor in laminar, transitional and turbulent flow (Churchill 1977).

    f = 8 ((8/Re)^12 + (A + B)^-1.5)^(1/12)
    A = (2.457 ln((7/Re)^0.9 + 0.27 e/D))^16,    B = (37530/Re)^16
    """
    # Below Re = 100 the bracket is 1 to the last digit, and its powers would overflow.
    held = np.maximum(reynolds, 100.0)
    a = np.abs(2.457 * np.log((7 / held) ** 0.9 + 0.27 * relative_roughness)) ** 16
    b = (37530 / held) ** 16
    return 64 / reynolds * (1 + (held / 8) ** 12 * (a + b) ** -1.5) ** (1 / 12)


def single_phase_gradient(
    mass_flux: Values, diameter: Values, phase: Phase, relative_roughness: Values = 0.0
) -> Values:
    """Friction gradient f G^2 / (2 rho D) of one phase."""
    factor = friction_factor(mass_flux * diameter / phase.viscosity, relative_roughness)
    return factor * mass_flux**2 / (2 * phase.rho * diameter)


def two_phase_gradient(
    mass_flux: Values,
    quality: Values,
    diameter: Values,
    liquid: Phase,
    vapour: Phase,
    relative_roughness: Values = 0.0,
) -> Values:
    """Two-phase friction gradient (Mueller-Steinhagen and Heck 1986).

        dp/dz = (A + 2 (B - A) x) (1 - x)^(1/3) + B x^3

    A and B are the gradients of the whole flow as liquid and as vapour. It holds where B > A.
    """
    a = single_phase_gradient(mass_flux, diameter, liquid, relative_roughness)
    b = single_phase_gradient(mass_flux, diameter, vapour, relative_roughness)
    return (a + 2 * (b - a) * quality) * np.cbrt(1 - quality) + b * quality**3


def momentum_flux(
    mass_flux: Values, quality: Values, liquid_rho: Values, vapour_rho: Values
) -> Values:
    """Momentum flux in Pa; its rise from inlet to outlet is the acceleration pressure drop.

        G^2 (x^2 / (rho_v alpha) + (1 - x)^2 / (rho_l (1 - alpha)))

    The void fraction alpha follows from the slip ratio (rho_l/rho_v)^(1/3) of Zivi (1964), and is
    substituted so that nothing divides by zero at x = 0 or 1.
    """
    slip = np.cbrt(liquid_rho / vapour_rho)
    volume = quality / vapour_rho + slip * (1 - quality) / liquid_rho
    return mass_flux**2 * volume * (quality + (1 - quality) / slip)
