"""Saturated vapour density of 22 fluids. `fitting.vapour_density` repeats the paper's search.

K. K. Park, B. H. Kang and S. Jang, "Comparison of Correlations of Saturated Vapor Density for Some
Refrigerants" (2007). Each fluid's range and accuracy are in data/park2007.csv.
"""

import numpy as np

from cyclesim.correlations.registry import Array, Row, published

CRITICAL_EXPONENT = 0.325


@published("density", "Park, Kang and Jang (2007), form 3")
def vapour_density(row: Row, T: Array) -> Array:
    """ln(rho/rho_c) = (c1 theta^0.325 + c2 theta^k2 + ...) / Tr, with theta = 1 - Tr.

    A row holds Tc (K), rho_c (kg/m3), c1, and then ci and 3 ki for each further term.
    """
    Tc, rho_c, first, *rest = row.coefficients
    theta = 1 - T / Tc
    further = sum(c * theta ** (k / 3) for c, k in zip(rest[::2], rest[1::2], strict=True))
    return rho_c * np.exp((first * theta**CRITICAL_EXPONENT + further) * Tc / T)
