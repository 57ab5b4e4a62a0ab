"""The bulk modulus of liquid dimethyl ether (RE170). `fitting.bulk_modulus` reduces new data.

S. Cho, B. Lee and D. Lee, "Measurement and Calculation of Bulk Modulus for DME" (2008),
doi:10.3795/KSME-B.2008.32.11.841.
"""

from cyclesim.correlations.registry import Array, Row, power_series, published


@published("pressure", "Cho, Lee and Lee (2008), eq. 10")
def bulk_modulus(row: Row, T: Array, p: Array) -> Array:
    """beta = (a0 + a1 T + a2 T^2) P + b0 + b1 T + b2 T^2 in bar; 270 to 326 K, 50 to 250 bar.

    Isothermal. Like the measurements behind it, it lies 7 to 18 % below the reference equation.
    """
    return power_series(T, row.coefficients[:3]) * p + 1e5 * power_series(T, row.coefficients[3:])


def residual_air_factor(
    p: Array, modulus: Array, air_fraction: float, air_pressure: float = 1e5
) -> Array:
    """The measured modulus over the liquid's own `modulus`, when air is trapped with it (eq. 9).

        eps = (1 + r) / (1 + r beta/p),    r = air_fraction air_pressure / p

    `air_fraction` is the air's volume at `air_pressure` over the liquid's. Pressures are in Pa.
    """
    ratio = air_fraction * air_pressure / p
    return (1 + ratio) / (1 + ratio * modulus / p)
