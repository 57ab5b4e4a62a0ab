"""Coarse fits in T for the extinguishing agents R13B1, R23 and R227ea: cross-checks, no more.

M.-S. Song, S.-K. Han, J.-D. Kim, Y.-W. Lee and K. H. Row, "Empirical Equations of Thermodynamic
Physical Properties for Extinguished Agents". The paper states no units; those in the equations
below are inferred. Each fluid's range and accuracy are in data/song.csv.
"""

from cyclesim.correlations.registry import Array, Row, power_series, published


@published("pressure", "Song et al., table 1")
def vapour_pressure(row: Row, T: Array) -> Array:
    """P = sum of ck T^k, in bar."""
    return 1e5 * power_series(T, row.coefficients)


@published("dimensionless", "Song et al., table 2")
def vapour_compressibility(row: Row, T: Array) -> Array:
    """Saturated vapour: z = sum of ck T^k."""
    return power_series(T, row.coefficients)


@published("density", "Song et al., table 2")
def vapour_density(row: Row, T: Array) -> Array:
    """Saturated vapour: rho = (n0 + n1 T + n2 T^2 + n3 T^3) / (T z) in kg/m3, with z as above."""
    return power_series(T, row.coefficients[:4]) / (T * power_series(T, row.coefficients[4:]))


@published("viscosity", "Song et al., table 3")
def gas_viscosity(row: Row, T: Array) -> Array:
    """Dilute gas: mu = mu273 (T/273.15)^n, in mPa s."""
    at_273, exponent = row.coefficients
    return 1e-3 * at_273 * (T / 273.15) ** exponent


@published("enthalpy", "Song et al., table 4")
def vapour_enthalpy(row: Row, T: Array) -> Array:
    """Saturated vapour: h = sum of ck T^k, in kJ/kg.

    R23 has the IIR reference state; R13B1 counts from saturated liquid at -40 C.
    """
    return 1e3 * power_series(T, row.coefficients)


@published("specific_heat", "Song et al., table 4")
def ideal_gas_cp(row: Row, T: Array) -> Array:
    """cp0 = c0 + c1 T, in kJ/(kg K)."""
    return 1e3 * power_series(T, row.coefficients)


@published("surface_tension", "Song et al., table 5")
def surface_tension(row: Row, T: Array) -> Array:
    """sigma = sum of ck T^k, in N/m."""
    return power_series(T, row.coefficients)
