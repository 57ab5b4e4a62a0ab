"""Peng-Robinson (1976) and Soave-Redlich-Kwong (Soave 1972), with volume translation.

p = R T/(u - b) - a/((u + d1 b)(u + d2 b)),  u = v + c
a = Omega_a (R Tc)^2/pc (1 + kappa (1 - sqrt(T/Tc)))^2,  b = Omega_b R Tc/pc
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from cyclesim.eos.compiled import kernel
from cyclesim.eos.hard_sphere import Curve
from cyclesim.eos.model import GAS_CONSTANT, Kind, Record

PENG_ROBINSON_OFFSETS = (1 + math.sqrt(2), 1 - math.sqrt(2))
SRK_OFFSETS = (1.0, 0.0)


class _Form(NamedTuple):
    offsets: tuple[float, float]
    omega_a: float
    omega_b: float
    Z_critical: float
    kappa: tuple[float, float, float]  # a polynomial in the acentric factor


_FORMS = {
    Kind.PENG_ROBINSON: _Form(
        PENG_ROBINSON_OFFSETS,
        0.4572355289213822,
        0.07779607390388846,
        0.3074013086987038,
        (0.37464, 1.54226, -0.26992),
    ),
    Kind.SRK: _Form(
        SRK_OFFSETS, 0.4274802335403414, 0.08664034996495772, 1 / 3, (0.480, 1.574, -0.176)
    ),
}


def set_cubic_parameters(component: Record, kind: Kind, Z_critical: float | None) -> None:
    """Derive a, b and c from the component's Tc, pc and acentric factor.

    The shift c makes the saturated liquid at 0.7 Tc match Rackett's (1970) volume,
    (R Tc/pc) Z^(1 + 0.3^(2/7)). Z is the real critical compressibility factor or, where that is
    unknown, the estimate of Yamada and Gunn (1973), 0.29056 - 0.08775 omega.
    """
    form, omega = _FORMS[kind], component["acentric"]
    volume = GAS_CONSTANT * component["T_critical"] / component["p_critical"]
    kappa = form.kappa[0] + omega * (form.kappa[1] + omega * form.kappa[2])
    component["a"][:2] = form.omega_a * volume**2 * component["p_critical"], kappa
    component["b"][0] = form.omega_b * volume

    # In units of pc and R Tc/pc; the acentric factor defines the vapour pressure at 0.7 Tc.
    T, p = 0.7, 10 ** (-1 - omega)
    a = form.omega_a * (1 + kappa * (1 - math.sqrt(T))) ** 2
    repulsive = Polynomial.fromroots([form.omega_b])
    attractive = Polynomial.fromroots([-offset * form.omega_b for offset in form.offsets])
    roots = (repulsive * attractive * p - attractive * T + repulsive * a).roots()
    Z = Z_critical or 0.29056 - 0.08775 * omega
    shift = roots[np.isreal(roots)].real.min() - Z ** (1 + (1 - T) ** (2 / 7))
    component["volume_shift"] = shift * volume
    component["rho_critical"] = 1 / ((form.Z_critical - shift) * volume)


@kernel
def van_der_waals_repulsion(B: float) -> Curve:
    """The repulsive alpha_r = -ln(1 - B) as a function of B = (b - c) rho."""
    inverse = 1.0 / (1.0 - B)
    return Curve(-math.log1p(-B), inverse, inverse * inverse)


@kernel
def cubic_parameters(component: Record, T: float) -> tuple[Curve, Curve]:
    """ln a and b."""
    a_critical, kappa = component.a[0], component.a[1]
    falling = kappa * math.sqrt(T / component.T_critical)
    root = 1.0 + kappa - falling
    slope = -falling / root
    ln_a = Curve(math.log(a_critical * root * root), slope, 0.5 * slope * (1.0 - slope))
    return ln_a, Curve(component.b[0], 0.0, 0.0)
