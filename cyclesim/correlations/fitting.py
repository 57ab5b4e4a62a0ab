"""The papers' fitting methods, for new data. Inputs are SI, and every method returns a `Fit`."""

from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cyclesim.correlations.park2007 import CRITICAL_EXPONENT
from cyclesim.correlations.registry import Array
from cyclesim.errors import InputError

# The multiples of 1/2 and of 1/3, from 1/2 to 6.
CANDIDATE_EXPONENTS = [Fraction(n, 6) for n in range(3, 37) if n % 2 == 0 or n % 3 == 0]
VAPOUR_DENSITY_FORMS = {
    1: "{series}, theta = 1 - T/Tc",
    2: "{series}, tau = Tc/T - 1",
    3: "(Tc/T) ({series}), theta = 1 - T/Tc",
    4: "c1 ln(T/Tc) + {series}, theta = 1 - T/Tc",
    5: "c1 (Tc/T - 1) + {series}, theta = 1 - T/Tc",
}


class Fit(NamedTuple):
    """A fitted equation. Its errors are in-sample: those at the points that it was given."""

    equation: str
    coefficients: dict[str, float]  # every symbol of the equation, in SI
    observed: Array
    fitted: Array

    @property
    def deviations(self) -> Array:
        """fitted/observed - 1 at each point; NaN where the observed value is zero."""
        return self.fitted / np.where(self.observed == 0, np.nan, self.observed) - 1

    @property
    def mean_deviation(self) -> float:
        """The average absolute deviation (AAD), as a fraction."""
        return float(np.nanmean(np.abs(self.deviations)))

    @property
    def max_deviation(self) -> float:
        return float(np.nanmax(np.abs(self.deviations)))

    @property
    def r_squared(self) -> float:
        return float(1 - np.mean((self.fitted - self.observed) ** 2) / np.var(self.observed))


def polynomial(T: ArrayLike, values: ArrayLike, degree: int = 2) -> Fit:
    """y = c0 + c1 T + c2 T^2 + ..., by least squares (the method of Song et al.)."""
    if not 1 <= degree <= 6:
        raise InputError(f"The degree must be from 1 to 6, not {degree}.")
    T, values = _points("temperature", T, values, unknowns=degree + 1)
    series = np.polynomial.Polynomial.fit(T, values, degree).convert()
    terms = ["c0", "c1 T", *(f"c{k} T^{k}" for k in range(2, degree + 1))]
    padded = np.pad(series.coef, (0, degree + 1 - len(series.coef))).astype(float)
    return Fit(f"y = {' + '.join(terms)}", _numbered(padded, first=0), values, series(T))


def power_law(T: ArrayLike, values: ArrayLike) -> Fit:
    """y = c (T/273.15)^n, by least squares on ln y (the method of Song et al.)."""
    T, values = _points("temperature", T, values, unknowns=2, positive="value")
    exponent, intercept = np.polyfit(np.log(T / 273.15), np.log(values), 1)
    coefficients = {"c": float(np.exp(intercept)), "n": float(exponent)}
    fitted = coefficients["c"] * (T / 273.15) ** exponent
    return Fit("y = c (T/273.15)^n", coefficients, values, fitted)


def vapour_density(
    T: ArrayLike, rho: ArrayLike, Tc: float, rho_c: float, form: int = 3, terms: int = 4
) -> Fit:
    """Saturated vapour density in one of `VAPOUR_DENSITY_FORMS` (Park, Kang and Jang 2007).

    The series is c theta^0.325 + c theta^k + ... Every choice of the further exponents is tried, by
    linear least squares on ln(rho/rho_c). The best wins, among those whose 0.325 term is negative,
    as it must be for the density to rise to rho_c.
    """
    if form not in VAPOUR_DENSITY_FORMS or terms not in (3, 4, 5):
        raise InputError(f"Choose form 1 to 5 and 3 to 5 terms, not form {form} with {terms}.")
    T, rho = _points("temperature", T, rho, unknowns=terms + 1, positive="density")
    if not (T.max() <= Tc < np.inf and rho.max() <= rho_c < np.inf):
        raise InputError(
            f"Saturated vapour ends at the critical point ({Tc:g} K, {rho_c:g} kg/m3), but the "
            f"data reach {T.max():g} K and {rho.max():g} kg/m3. Check the units and the phase."
        )
    tau = Tc / T - 1
    variable, symbol = (tau, "tau") if form == 2 else (1 - T / Tc, "theta")
    exponents = [CRITICAL_EXPONENT, *map(float, CANDIDATE_EXPONENTS)]
    powers = [variable**k * (Tc / T if form == 3 else 1) for k in exponents]
    leading = {4: [np.log(T / Tc)], 5: [tau]}.get(form, [])
    basis = np.column_stack(leading + powers)

    fixed = len(leading) + 1
    further = combinations(range(fixed, basis.shape[1]), terms - fixed)
    choices = np.array([(*range(fixed), *columns) for columns in further])
    solutions, residuals = _solve_subsets(basis, np.log(rho / rho_c), choices)
    admissible = np.flatnonzero(solutions[:, fixed - 1] < 0)
    if not admissible.size:
        raise InputError("No fit rises to the critical density. Check Tc and rho_c.")
    best = admissible[residuals[admissible].argmin()]

    chosen = [CRITICAL_EXPONENT, *(CANDIDATE_EXPONENTS[i - fixed] for i in choices[best, fixed:])]
    series = " + ".join(f"c{i} {symbol}^({k})" for i, k in enumerate(chosen, fixed))
    return Fit(
        "ln(rho/rho_c) = " + VAPOUR_DENSITY_FORMS[form].format(series=series),
        {"Tc": float(Tc), "rho_c": float(rho_c)} | _numbered(solutions[best], first=1),
        rho,
        rho_c * np.exp(basis[:, choices[best]] @ solutions[best]),
    )


def bulk_modulus(
    p: ArrayLike, volume: ArrayLike, air_fraction: float = 0.0, air_pressure: float = 1e5
) -> Fit:
    """The modulus beta = a p + b of a liquid, from its volumes along an isotherm (Cho et al. 2008).

    Integrated, that is V = V0 ((a p + b)/(a p0 + b))^(-1/a), with p0 the lowest pressure. Trapped
    air, `air_fraction` of V0 when measured at `air_pressure`, shrinks as 1/p and is fitted along
    with the liquid, so a and b are the liquid's own. The fitted values are the total volumes.
    """
    from scipy.optimize import least_squares

    if not (0 <= air_fraction < 1 and 0 < air_pressure < np.inf):
        raise InputError("The air fraction must be from 0 to below 1, at a positive pressure.")
    p, volume = _points("pressure", p, volume, unknowns=3, positive="volume")
    p0, span, scale = p.min(), np.ptp(p), volume.max()
    rise, air = (p - p0) / span, air_fraction * air_pressure / p

    def relative_volume(unknowns: Array) -> Array:
        a, compression, start = unknowns  # compression = span/beta(p0)
        return start * (np.exp(-np.log1p(a * compression * rise) / a) + air)

    slope = np.polyfit(rise, np.log(volume / (1 + air)), 1)[0]
    if slope >= 0:
        raise InputError(
            "The liquid's volume does not fall as the pressure rises. "
            "Check the columns, and that the air fraction is not too large."
        )
    solution = least_squares(
        lambda unknowns: relative_volume(unknowns) * scale / volume - 1,
        x0=(8.0, -slope, 1.0),
        bounds=(1e-12, np.inf),
        x_scale=(1.0, -slope, 1.0),
        gtol=None,
    )
    if not solution.success:
        raise InputError("These volumes do not follow a modulus that is linear in pressure.")
    a, compression, start = map(float, solution.x)
    b = span / compression - a * p0
    return Fit(
        "beta = a p + b, V = V0 ((a p + b)/(a p0 + b))^(-1/a)",
        {"a": a, "b": float(b), "V0": float(start * scale), "p0": float(p0)},
        volume,
        relative_volume(solution.x) * scale,
    )


def _solve_subsets(basis: Array, target: Array, choices: np.ndarray) -> tuple[Array, Array]:
    """Least-squares coefficients and residual norm for each choice of the basis's columns."""
    # One QR step shrinks any number of points to a small triangle with the same solutions.
    triangle = np.linalg.qr(np.column_stack([basis, target])).R
    with_target = np.pad(choices, ((0, 0), (0, 1)), constant_values=-1)
    r = np.linalg.qr(triangle[:, with_target].swapaxes(0, 1)).R
    return np.linalg.solve(r[:, :-1, :-1], r[:, :-1, -1:])[..., 0], np.abs(r[:, -1, -1])


def _points(
    name: str, x: ArrayLike, y: ArrayLike, unknowns: int, positive: str | None = None
) -> tuple[Array, Array]:
    """The data as arrays, if they can settle that many unknowns and leave an error to report."""
    x, y = np.asarray(x, float), np.asarray(y, float)
    if x.ndim != 1 or x.shape != y.shape:
        raise InputError(f"Give one value for each {name}, not {y.size} for {x.size}.")
    faults = {
        "is not a pair of finite numbers": ~(np.isfinite(x) & np.isfinite(y)),
        f"needs an absolute {name}, above zero": x <= 0,
        f"needs a {positive} above zero": (y <= 0) & bool(positive),
    }
    for fault, points in faults.items():
        if points.any():
            raise InputError(f"Point {points.argmax() + 1} {fault}.")
    if (distinct := len(np.unique(x))) <= unknowns:
        raise InputError(f"This fit needs at least {unknowns + 1} {name}s, but has {distinct}.")
    if np.ptp(y) == 0:
        raise InputError("All the values are equal, so there is nothing to fit.")
    return x, y


def _numbered(values: Array, first: int) -> dict[str, float]:
    return {f"c{i}": float(value) for i, value in enumerate(values, first)}
