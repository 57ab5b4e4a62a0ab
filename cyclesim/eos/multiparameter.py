"""The multiparameter Helmholtz equation of a pure fluid, in tau = T_r/T and delta = rho/rho_r.

Each fluid's data file cites the paper that its coefficients and range come from.
"""

import math
from typing import NamedTuple

from cyclesim.eos.compiled import kernel, summing_kernel
from cyclesim.eos.exponential import vector_exp
from cyclesim.eos.model import SIMD_WIDTH, Helmholtz, Record, add_scaled


class Reduced(NamedTuple):
    tau: float
    delta: float
    ln_tau: float
    ln_delta: float


@kernel
def reduced(tau: float, delta: float) -> Reduced:
    return Reduced(tau, delta, math.log(tau), math.log(delta))


@summing_kernel
def sum_terms(terms: Record, at: Reduced) -> Helmholtz:
    """sum n tau^t delta^d exp(-g delta^l - eta (delta - epsilon)^2 - beta (tau - gamma)^2).

    Polynomial, exponential and Gaussian terms are all this one form, for whole l from 0 to 7.
    """
    tau, delta = at.tau, at.delta
    delta2 = delta * delta
    a = t = d = tt = td = dd = 0.0
    # The unused rows are zero, and running over them saves a slow scalar tail.
    for k in range((terms.count + SIMD_WIDTH - 1) // SIMD_WIDTH * SIMD_WIDTH):
        power, eta, beta = terms.l[k], terms.eta[k], terms.beta[k]
        decay = terms.g[k] * (delta if power & 1 else 1.0) * (delta2 if power & 2 else 1.0)
        decay *= delta2 * delta2 if power & 4 else 1.0
        off_delta, off_tau = delta - terms.epsilon[k], tau - terms.gamma[k]
        bell = eta * off_delta * off_delta + beta * off_tau * off_tau
        term = terms.n[k] * vector_exp(
            terms.t[k] * at.ln_tau + terms.d[k] * at.ln_delta - decay - bell
        )
        by_t = 2.0 * beta * tau * off_tau - terms.t[k]
        by_d = terms.d[k] - power * decay - 2.0 * eta * delta * off_delta
        a += term
        t += term * by_t
        d += term * by_d
        tt += term * (by_t * by_t - 2.0 * beta * tau * (off_tau + tau))
        td += term * by_t * by_d
        dd += term * (by_d * by_d - power * power * decay - 2.0 * eta * delta * (off_delta + delta))
    return Helmholtz(a, t, d, tt, td, dd)


@kernel
def _exp_of(f: Helmholtz) -> Helmholtz:
    """exp(f) and its derivatives, from f and its derivatives."""
    e = math.exp(f.a)
    return Helmholtz(
        e, e * f.t, e * f.d, e * (f.t * f.t + f.tt), e * (f.t * f.d + f.td), e * (f.d * f.d + f.dd)
    )


@kernel
def _tau_exponential(terms: Record, k: int, at: Reduced) -> Helmholtz:
    """tau^t delta^d exp(-delta^l - tau^m): R125, Lemmon and Jacobsen (2005)."""
    t, d, power, m = terms.t[k], terms.d[k], terms.l[k], terms.m[k]
    of_delta, of_tau = math.exp(power * at.ln_delta), math.exp(m * at.ln_tau)
    f = t * at.ln_tau + d * at.ln_delta - of_delta - of_tau
    f_t, f_d = m * of_tau - t, d - power * of_delta
    return _exp_of(Helmholtz(f, f_t, f_d, -m * m * of_tau, 0.0, -power * power * of_delta))


@kernel
def _associating(terms: Record, k: int, at: Reduced) -> Helmholtz:
    """tau^t delta^d exp(eta (delta - epsilon)^2 + 1/(beta (tau - gamma)^2 + b)).

    Ammonia, Gao et al. (2023).
    """
    tau, delta, eta, beta = at.tau, at.delta, terms.eta[k], terms.beta[k]
    off_delta, off_tau = delta - terms.epsilon[k], tau - terms.gamma[k]
    peak = 1.0 / (beta * off_tau * off_tau + terms.b[k])
    slope = 2.0 * beta * tau * off_tau
    f = terms.t[k] * at.ln_tau + terms.d[k] * at.ln_delta + eta * off_delta * off_delta + peak
    f_t = slope * peak * peak - terms.t[k]
    f_d = terms.d[k] + 2.0 * eta * delta * off_delta
    f_tt = 2.0 * peak * peak * (slope * slope * peak - beta * tau * (off_tau + tau))
    return _exp_of(Helmholtz(f, f_t, f_d, f_tt, 0.0, 2.0 * eta * delta * (off_delta + delta)))


@kernel
def _non_analytic(terms: Record, k: int, at: Reduced) -> Helmholtz:
    """Delta^b delta exp(-C (delta - 1)^2 - D (tau - 1)^2), which shapes the critical region.

    Delta = theta^2 + B |delta - 1|^(2a) and theta = 1 - tau + A |delta - 1|^(1/beta).
    Carbon dioxide, Span and Wagner (1996); water, Wagner and Pruss (2002).
    """
    tau, delta, b, C, D = at.tau, at.delta, terms.b[k], terms.C[k], terms.D[k]
    # The derivatives have finite limits at delta = 1, but their formulas divide by zero there.
    gap = delta - 1.0 if delta != 1.0 else 1e-16
    bell = -C * gap * gap - D * (tau - 1.0) ** 2
    if bell < -60.0:
        return Helmholtz(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    m, n = 1.0 / terms.beta[k], 2.0 * terms.a[k]
    inner, outer = terms.A[k] * abs(gap) ** m, terms.B[k] * abs(gap) ** n
    gap_d, gap_dd = delta / gap, -delta / (gap * gap)  # of ln|gap|
    theta = 1.0 - tau + inner
    theta_d, theta_dd = m * inner * gap_d, m * inner * (m * gap_d * gap_d + gap_dd)
    distance = theta * theta + outer
    by_t = 2.0 * theta * tau / distance
    by_d = (2.0 * theta * theta_d + n * outer * gap_d) / distance
    by_tt = 2.0 * tau * (tau - theta) / distance
    by_td = 2.0 * tau * theta_d / distance
    outer_dd = n * outer * (n * gap_d * gap_d + gap_dd)
    by_dd = (2.0 * (theta_d * theta_d + theta * theta_dd) + outer_dd) / distance
    return _exp_of(
        Helmholtz(
            b * math.log(distance) + at.ln_delta + bell,
            b * by_t + 2.0 * D * tau * (tau - 1.0),
            b * by_d + 1.0 - 2.0 * C * delta * gap,
            b * (by_tt - by_t * by_t) - 2.0 * D * tau * (2.0 * tau - 1.0),
            b * (by_td - by_t * by_d),
            b * (by_dd - by_d * by_d) - 2.0 * C * delta * (gap + delta),
        )
    )


@kernel
def pure_residual(component: Record, at: Reduced) -> Helmholtz:
    total = sum_terms(component.terms, at)
    lemmon, gao, critical = component.tau_exponential, component.associating, component.non_analytic
    for k in range(lemmon.count):
        total = add_scaled(total, lemmon.n[k], _tau_exponential(lemmon, k, at))
    for k in range(gao.count):
        total = add_scaled(total, gao.n[k], _associating(gao, k, at))
    for k in range(critical.count):
        total = add_scaled(total, critical.n[k], _non_analytic(critical, k, at))
    return total
