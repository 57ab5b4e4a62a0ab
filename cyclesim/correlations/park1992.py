"""Park's 1992 review of CFCs and their first replacements, with its misprints repaired.

Y. M. Park, "Thermodynamic and Transport Properties of CFC Alternatives I: Pure Substances".
Arguments and results are SI; the equations are written in the paper's units, with Tr = T/Tc,
tau = 1 - Tr and rho_r = rho/rho_c. Each fluid's range and accuracy are in data/park1992.csv.
"""

from typing import NamedTuple

import numpy as np

from cyclesim.correlations.registry import Array, Mask, Row, power_series, published, tables
from cyclesim.errors import InputError

GAS_CONSTANT = 8.314462618  # kJ/(kmol K)
ATMOSPHERE = 101325.0  # Pa


class Constants(NamedTuple):
    """A row of table 2.1, in kg/kmol, K, kPa and m3/kmol."""

    M: float
    T_boil: float
    Tc: float
    Pc: float
    Vc: float
    Zc: float

    @property
    def rho_c(self) -> float:
        return self.M / self.Vc

    @property
    def viscosity_scale(self) -> float:
        """1/xi of eq. 3.2, in uPa s."""
        return self.M**0.5 * (self.Pc / 1000) ** (2 / 3) / self.Tc ** (1 / 6)


CONSTANTS = {row.fluid: Constants(*row.coefficients) for row in tables("park1992")["constants"]}

# The paper gives its general gas methods no range. This is where they have been checked: the dilute
# gas from 250 to 420 K, and saturated vapour from 0.65 Tc to 0.9 Tc, where rho_r is below 0.35.
_GAS_ROWS = [
    Row(fluid, {"T": (min(250.0, 0.65 * c.Tc), 420.0), "rho": (0.0, 0.35 * c.rho_c)})
    for fluid, c in CONSTANTS.items()
]


@published("specific_heat", "Park (1992), eq. 2.1")
def ideal_gas_cp(row: Row, T: Array) -> Array:
    """cp0/R = C0 + C1 Tr + C2 Tr^2 + C3 Tr^3."""
    c = CONSTANTS[row.fluid]
    return 1000 * GAS_CONSTANT / c.M * power_series(T / c.Tc, row.coefficients)


@published("pressure", "Park (1992), eq. 2.2")
def vapour_pressure(row: Row, T: Array) -> Array:
    """ln(P/Pc) = a1 tau/(1 - tau) + a2 tau + a3 tau^1.89 + a4 tau^3."""
    c, (a1, a2, a3, a4) = CONSTANTS[row.fluid], row.coefficients
    tau = 1 - T / c.Tc
    return 1000 * c.Pc * np.exp(a1 * tau / (1 - tau) + a2 * tau + a3 * tau**1.89 + a4 * tau**3)


@published("density", "Park (1992), eq. 2.3")
def liquid_density(row: Row, T: Array) -> Array:
    """Saturated liquid: rho_r = 1 + d1 tau^0.355 + d2 tau^(2/3) + d3 tau + d4 tau^(4/3).

    The paper prints the left side upside down.
    """
    c, (d1, d2, d3, d4) = CONSTANTS[row.fluid], row.coefficients
    tau = 1 - T / c.Tc
    return c.rho_c * (1 + d1 * tau**0.355 + d2 * tau ** (2 / 3) + d3 * tau + d4 * tau ** (4 / 3))


@published("viscosity", "Park (1992), eq. 3.1 to 3.5", _GAS_ROWS)
def general_gas_viscosity(row: Row, T: Array, rho: Array) -> Array:
    """Any gas, from its critical constants, in uPa s. A dense fluid comes out up to 30 % low.

        mu xi = (0.5124 Tr - 0.0517)^0.82 Zc^-0.81 + F,    xi = Tc^(1/6) / (M^(1/2) Pc^(2/3))
        F = 0.761931 rho_r^1.111                          up to rho_r = 0.1
            0.0279283 (9.045 rho_r + 0.63)^1.739          up to 0.9
            4.6 * 10^(3 - 10^(0.6439 - 0.1005 rho_r))     up to 2.6

    Pc is in MPa. The paper prints 2.29283 for 0.0279283, and garbles the exponent of Zc.
    """
    c = CONSTANTS[row.fluid]
    rho_r = rho / c.rho_c
    excess = np.select(
        [rho_r <= 0.1, rho_r <= 0.9],
        [0.761931 * rho_r**1.111, 0.0279283 * (9.045 * rho_r + 0.63) ** 1.739],
        4.6 * 10 ** (3 - 10 ** (0.6439 - 0.1005 * rho_r)),
    )
    return 1e-6 * (_dilute_viscosity(c, T) + excess * c.viscosity_scale)


@published("viscosity", "Park (1992), eq. 3.6 and 3.7")
def gas_viscosity(row: Row, T: Array, rho: Array, p: Array) -> Array:
    """mu = b01 T + b02 T^2 + b03 T^3 + sum of (bi0 + bi1 T + bi2 T^2) x^i for i = 1 to 3, in uPa s.

    x is the gauge pressure in MPa for R123 and R123a, and the density in kg/m3 for the others.
    """
    x = (p - ATMOSPHERE) / 1e6 if row.fluid in ("R123", "R123a") else rho
    dilute, dense = row.coefficients[:3], row.coefficients[3:]
    return 1e-6 * (T * power_series(T, dilute) + x * _double_series(x, T, dense))


@published("viscosity", "Park (1992), eq. 3.9 and 3.10")
def liquid_viscosity(row: Row, T: Array) -> Array:
    """Saturated liquid: mu = base^(A + B/T + C T + D T^2) in mPa s, with base 10 or e.

    The weakest of the paper's tables: most fluids come out 10 to 50 % high at the warm end.
    """
    base, a, b, c, d = row.coefficients
    return 1e-3 * base ** (a + b / T + c * T + d * T**2)


@published("conductivity", "Park (1992), eq. 3.11 to 3.14", _GAS_ROWS)
def general_gas_conductivity(row: Row, T: Array, rho: Array, cp0: Array | None = None) -> Array:
    """Any gas, in W/(m K). Give the ideal-gas `cp0`, in J/(kg K), where eq. 2.1 lacks the fluid.

        k = 1e-3 mu0 (1.235 cv0 + 1.9 R) / M + 418.4e-8 F Pc^(2/3) / (Tc^(1/6) M^(1/2) Zc^5)
        F = 14.0 (exp(0.535 rho_r) - 1)           up to rho_r = 0.5
            13.1 (exp(0.67 rho_r) - 1.069)        up to 2.0
            2.976 (exp(1.155 rho_r) + 2.016)      up to 2.8

    mu0 is the dilute viscosity in uPa s, cv0 is molar and Pc is in atm. The dense term is Stiel and
    Thodos's, restored: the paper has wrong signs, two wrong constants and no unit factor.
    """
    c = CONSTANTS[row.fluid]
    if cp0 is None:
        if not ideal_gas_cp.covers(row.fluid):
            raise InputError(
                f"Park's gas conductivity needs an ideal-gas heat capacity, which the paper lacks "
                f"for {row.fluid}. Give it as cp0, in J/(kg K)."
            )
        cp0 = ideal_gas_cp.evaluate(row.fluid, T)[0]
    cv0 = cp0 * c.M / 1000 - GAS_CONSTANT
    dilute = 1e-3 * _dilute_viscosity(c, T) * (1.235 * cv0 + 1.9 * GAS_CONSTANT) / c.M
    rho_r = rho / c.rho_c
    excess = np.select(
        [rho_r <= 0.5, rho_r <= 2.0],
        [14.0 * np.expm1(0.535 * rho_r), 13.1 * (np.exp(0.67 * rho_r) - 1.069)],
        2.976 * (np.exp(1.155 * rho_r) + 2.016),
    )
    scale = (1000 * c.Pc / ATMOSPHERE) ** (2 / 3) / (c.Tc ** (1 / 6) * c.M**0.5 * c.Zc**5)
    return dilute + 418.4e-8 * excess * scale


def _saturation_pressure(row: Row, T: Array) -> Array:
    return vapour_pressure.evaluate(row.fluid, T)[0]


def _is_liquid(row: Row, T: Array, p: Array) -> Mask:
    return p > 1.03 * _saturation_pressure(row, T)  # eq. 2.2 is good to 3 %


def _is_vapour(row: Row, T: Array, p: Array) -> Mask:
    return p < 0.97 * _saturation_pressure(row, T)


@published("conductivity", "Park (1992), eq. 3.15", wrong_phase=_is_liquid)
def vapour_conductivity(row: Row, T: Array, p: Array) -> Array:
    """k = sum of (Bi0 + Bi1 T + Bi2 T^2) P^i in mW/(m K), with P in MPa up to saturation."""
    return 1e-3 * _double_series(p / 1e6, T, row.coefficients)


@published("conductivity", "Park (1992), eq. 3.16")
def saturated_vapour_conductivity(row: Row, T: Array) -> Array:
    """k = A + B T in mW/(m K)."""
    return 1e-3 * power_series(T, row.coefficients)


@published("conductivity", "Park (1992), eq. 3.17")
def atmospheric_vapour_conductivity(row: Row, T: Array) -> Array:
    """k = A + B T in mW/(m K), at 1 atm."""
    return 1e-3 * power_series(T, row.coefficients)


@published("conductivity", "Park (1992), eq. 3.18")
def liquid_conductivity(row: Row, T: Array) -> Array:
    """Saturated liquid: k = A + B T + C T^2 in W/(m K)."""
    return power_series(T, row.coefficients)


@published("conductivity", "Park (1992), eq. 3.19", wrong_phase=_is_vapour)
def compressed_liquid_conductivity(row: Row, T: Array, p: Array) -> Array:
    """k = sum of (Ai0 + Ai1 T + Ai2 T^2) (P - Psat)^i in mW/(m K); P in MPa, Psat by eq. 2.2."""
    return 1e-3 * _double_series((p - _saturation_pressure(row, T)) / 1e6, T, row.coefficients)


@published(
    "surface_tension",
    "Park (1992), eq. 3.20",
    [Row(fluid, {"T": (0.55 * c.Tc, 0.9 * c.Tc)}) for fluid, c in CONSTANTS.items()],
)
def general_surface_tension(row: Row, T: Array) -> Array:
    """Any fluid: sigma = Pc^(2/3) Tc^(1/3) Q tau^(11/9) in mN/m, with Pc in bar.

        Q = 0.1196 (1 + Tbr ln(Pc/1.01325) / (1 - Tbr)) - 0.279,    Tbr = T_boil/Tc

    The paper drops the 0.279. The range, 0.55 to 0.9 Tc, is where it has been checked.
    """
    c = CONSTANTS[row.fluid]
    bar, boiling = c.Pc / 100, c.T_boil / c.Tc
    q = 0.1196 * (1 + boiling * np.log(bar / 1.01325) / (1 - boiling)) - 0.279
    return _tension(row, T, bar ** (2 / 3) * c.Tc ** (1 / 3) * q, 11 / 9)


@published("surface_tension", "Park (1992), eq. 3.21")
def surface_tension(row: Row, T: Array) -> Array:
    """sigma = sigma0 tau^n in mN/m."""
    return _tension(row, T, *row.coefficients)


@published("surface_tension", "Park (1992), eq. 3.22")
def alternative_surface_tension(row: Row, T: Array) -> Array:
    """sigma = sigma0 tau^1.26 in mN/m: a second fit for R134a and R123."""
    return _tension(row, T, *row.coefficients)


def _tension(row: Row, T: Array, sigma0: float, exponent: float) -> Array:
    return 1e-3 * sigma0 * np.maximum(1 - T / CONSTANTS[row.fluid].Tc, 0) ** exponent


def _dilute_viscosity(c: Constants, T: Array) -> Array:
    return (0.5124 * T / c.Tc - 0.0517) ** 0.82 * c.Zc**-0.81 * c.viscosity_scale


def _double_series(x: Array, T: Array, coefficients: tuple[float, ...]) -> Array:
    """A power series in x, each of whose coefficients is a quadratic in T."""
    return power_series(x, [power_series(T, abc) for abc in np.reshape(coefficients, (-1, 3))])
