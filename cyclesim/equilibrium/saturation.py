"""A pure fluid's critical point and saturation curve, solved from its own Helmholtz energy.

The curve is solved once for each fluid and kept as piecewise polynomials in w = sqrt(1 - T/Tc).
A piece that is not good to 1e-11, as happens next to the critical point, serves only as the
start of a Newton solution.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from cyclesim.arrays import Array
from cyclesim.eos.compiled import entry_point, kernel
from cyclesim.eos.helmholtz import residual
from cyclesim.eos.model import Record
from cyclesim.equilibrium.single_phase import density, pressure_at
from cyclesim.equilibrium.states import NAN

PIECES, NODES = 32, 12
LN_P, RHO_LIQUID, LN_RHO_VAPOUR = range(3)
# Closer than this to the critical point (in 1 - T/Tc), rounding error can defeat Newton.
_UNRESOLVED = 1e-5

CURVE = np.dtype(
    [
        ("w_max", "f8"),
        ("coefficients", "f8", (PIECES, NODES, 3)),
        ("ln_p_edges", "f8", (PIECES + 1,)),
        ("exact", "i8", (PIECES,)),
    ],
    align=True,
)


class Saturation(NamedTuple):
    T: float
    p: float
    rho_liquid: float
    rho_vapour: float


@kernel
def _flattest(model: Record, x: Array, T: float) -> tuple[float, float]:
    """The least dp/drho of an isotherm near the critical density, and where it lies."""
    nominal = model.components[0].rho_critical
    least, where, spacing, reach = math.inf, nominal, 0.02 * nominal, 25
    for _ in range(16):
        centre = where
        for k in range(-reach, reach + 1):
            rho = centre + k * spacing
            slope = pressure_at(model, x, T, rho).d / rho
            if slope < least:
                least, where = slope, rho
        spacing, reach = spacing / 2.0, 1
    return least, where


@kernel
def _find_critical_point(model: Record, member: Record) -> None:
    """The critical temperature is the highest whose isotherm has a flat spot."""
    low, high = 0.9 * model.components[0].T_critical, 1.15 * model.components[0].T_critical
    for _ in range(48):
        T = 0.5 * (low + high)
        least, member.rho_critical = _flattest(model, member.x, T)
        low, high = (T, high) if least < 0.0 else (low, T)
    member.T_critical = high
    member.p_critical = pressure_at(model, member.x, high, member.rho_critical).value


@kernel
def _equal_gibbs(model: Record, x: Array, T: float, liquid: float, vapour: float) -> Saturation:
    """Newton on both densities for equal pressure and Gibbs energy; NaN if it fails."""
    least_gap, last_step = 0.05 * (liquid - vapour), math.inf
    for _ in range(60):
        f, g = residual(model, x, T, liquid), residual(model, x, T, vapour)
        stiff_liquid, stiff_vapour = 1.0 + f.d + f.dd, 1.0 + g.d + g.dd
        if not (stiff_liquid > 0.0 and stiff_vapour > 0.0 and liquid - vapour > least_gap):
            break
        p_gap = vapour * (1.0 + g.d) - liquid * (1.0 + f.d)
        gibbs_gap = g.a + g.d - f.a - f.d + math.log(vapour / liquid)
        up_liquid = (p_gap - vapour * gibbs_gap) / ((liquid - vapour) * stiff_liquid)
        up_vapour = (p_gap - liquid * gibbs_gap) / ((liquid - vapour) * stiff_vapour)
        # Near the critical point the steps stop shrinking, at the level of rounding error.
        step = max(abs(up_liquid), abs(up_vapour))
        done, last_step = step < 1e-9 or last_step <= step < 1e-5, step
        p = vapour * model.gas_constant * T * (1.0 + g.d + stiff_vapour * up_vapour)
        liquid, vapour = liquid * math.exp(up_liquid), vapour * math.exp(up_vapour)
        if done:
            return Saturation(T, p, liquid, vapour)
    return Saturation(T, NAN, NAN, NAN)


@kernel
def _cold_start(model: Record, member: Record, T: float) -> Saturation:
    """Saturation far from the critical point, from a liquid at p = 0 and an ideal vapour."""
    liquid = density(model, member.x, T, 0.0, 2.9 * member.rho_critical, True)
    f = residual(model, member.x, T, liquid)
    return _equal_gibbs(model, member.x, T, liquid, liquid * math.exp(f.a))


@entry_point
def _solve_nodes(models: Array, members: Array, shares: Array, out: Array) -> None:
    """Solve at w = share x w_max, outwards from 0.7 Tc, each node starting from its neighbour."""
    model, member = models[0], members[0]
    _find_critical_point(model, member)
    T_c, rho_c = member.T_critical, member.rho_critical
    span = 1.0 - member.T_min / T_c
    first = 0
    while first < len(shares) - 1 and span * shares[first] ** 2 < 0.3:
        first += 1
    start = _cold_start(model, member, T_c * (1.0 - max(0.3, span * shares[first] ** 2)))
    for direction in (-1, 1):
        last, k = start, first
        while 0 <= k < len(shares):
            T = T_c * (1.0 - span * shares[k] ** 2)
            now = _equal_gibbs(model, member.x, T, last.rho_liquid, last.rho_vapour)
            if k == 0 or (math.isnan(now.p) and 1.0 - T / T_c < _UNRESOLVED):
                left = shares[k] / shares[k + 1]
                now = Saturation(
                    T,
                    member.p_critical + left * left * (last.p - member.p_critical),
                    rho_c + left * (last.rho_liquid - rho_c),
                    rho_c + left * (last.rho_vapour - rho_c),
                )
            out[k, LN_P] = math.log(now.p)
            out[k, RHO_LIQUID] = now.rho_liquid
            out[k, LN_RHO_VAPOUR] = math.log(now.rho_vapour)
            last, k = now, k + direction


_NODE_POSITIONS = chebyshev.chebpts2(NODES)
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_NODE_POSITIONS, NODES - 1))
_TO_POWERS = np.array(
    [np.pad(chebyshev.cheb2poly([0] * k + [1]), (0, NODES - 1 - k)) for k in range(NODES)]
).T


def solve_curve(models: Array, members: Array) -> Array | None:
    """The curve of one fluid, or None if it has none; the critical point goes into the member.

    Where the equation gives out above the member's T_min, that limit is raised.
    """
    shares = ((np.arange(PIECES)[:, None] + (_NODE_POSITIONS + 1) / 2) / PIECES).ravel()
    nodes = np.full((len(shares), 3), NAN)
    member = members[0]
    for _ in range(2):
        _solve_nodes(models, members, shares, nodes)
        span = 1 - member["T_min"] / member["T_critical"]
        unsolved = shares[np.isnan(nodes).any(axis=1)]
        if not unsolved.size:
            break
        member["T_min"] = member["T_critical"] * (1 - 0.95 * span * unsolved[0] ** 2)
    if unsolved.size or not span > 0.01:
        return None

    series = _TO_CHEBYSHEV @ nodes.reshape(PIECES, NODES, 3)
    tails = np.abs(series[:, -2:]).max(axis=1) / [1, member["rho_critical"], 1]
    curves = np.zeros(1, CURVE)
    curves["w_max"] = math.sqrt(span)
    curves["coefficients"] = _TO_POWERS @ series
    curves["ln_p_edges"] = np.append(nodes[::NODES, LN_P], nodes[-1, LN_P])
    curves["exact"] = tails.max(axis=1) < 1e-11
    return curves


@kernel
def saturation_at_T(model: Record, member: Record, curve: Record, T: float) -> Saturation:
    """Saturation between T_min and the critical temperature."""
    distance = max(1.0 - T / member.T_critical, 0.0)
    position = math.sqrt(distance) / curve.w_max * PIECES
    piece = min(int(position), PIECES - 1)
    u, c = 2.0 * (position - piece) - 1.0, curve.coefficients
    ln_p = liquid = ln_vapour = 0.0
    for k in range(NODES - 1, -1, -1):
        ln_p = ln_p * u + c[piece, k, LN_P]
        liquid = liquid * u + c[piece, k, RHO_LIQUID]
        ln_vapour = ln_vapour * u + c[piece, k, LN_RHO_VAPOUR]
    estimate = Saturation(T, math.exp(ln_p), liquid, math.exp(ln_vapour))
    if curve.exact[piece]:
        return estimate
    # Newton is safe from outside the dome, so the second try starts further out.
    for widening in (0.0, 0.2):
        margin = widening * (liquid - estimate.rho_vapour) / liquid
        solved = _equal_gibbs(
            model, member.x, T, liquid * (1.0 + margin), estimate.rho_vapour / (1.0 + margin)
        )
        if abs(solved.p / estimate.p - 1.0) < 1e-3:
            return solved
    return estimate if distance < _UNRESOLVED else Saturation(T, NAN, NAN, NAN)


@kernel
def saturation_at_p(model: Record, member: Record, curve: Record, p: float) -> Saturation:
    """Saturation between the pressure at T_min and the critical pressure."""
    ln_p, edges = math.log(p), curve.ln_p_edges
    piece, stride = 0, PIECES // 2
    while stride:
        piece += stride if edges[piece + stride] > ln_p else 0
        stride //= 2

    # Newton in the square of the position, in which ln p is nearly straight even at Tc.
    chord = (edges[piece + 1] - edges[piece]) / (2 * piece + 1)
    square = piece * piece + (ln_p - edges[piece]) / chord
    for _ in range(20):
        position = math.sqrt(max(square, 0.0))
        u = 2.0 * (position - piece) - 1.0
        value = slope = 0.0
        for k in range(NODES - 1, -1, -1):
            slope = slope * u + value
            value = value * u + curve.coefficients[piece, k, LN_P]
        slope = slope / position if piece else chord
        square += (ln_p - value) / slope
        if abs(ln_p - value) < (1e-7 if piece else 1e-14):
            break

    T_per_square = -member.T_critical * (curve.w_max / PIECES) ** 2
    T = member.T_critical + T_per_square * max(square, 0.0)
    for _ in range(10):
        found = saturation_at_T(model, member, curve, T)
        if abs(found.p / p - 1.0) < 1e-11:
            break
        T += T_per_square * math.log(p / found.p) / slope
    if not abs(found.p / p - 1.0) < 1e-8:
        return Saturation(NAN, p, NAN, NAN)
    return Saturation(found.T, p, found.rho_liquid, found.rho_vapour)
