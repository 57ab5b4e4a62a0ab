"""Newton's method for two coexisting phases of a blend, with any two quantities held.

The unknowns are ln T, ln p, the molar share of phase 2, both log densities and ln K_i, where
K_i = x2_i/x1_i. With the densities among the unknowns no root has to be chosen on the way, and
the same equations serve bubble points, dew points, flashes and the phase envelope.
"""

import math
from typing import NamedTuple

import numpy as np

from cyclesim.arrays import Array
from cyclesim.eos.compiled import kernel, stack_allocator
from cyclesim.eos.fugacity import evaluate_phase, is_stable, new_phase
from cyclesim.eos.model import MAX_COMPONENTS, Record, molar_mass, per_component
from cyclesim.equilibrium.single_phase import is_spurious
from cyclesim.equilibrium.states import Given, Status

LN_T, LN_P, SHARE, LN_RHO_1, LN_RHO_2, LN_K = range(6)
_SIZE = LN_K + MAX_COMPONENTS
_RESIDUAL, _TANGENT = _SIZE, _SIZE + 1  # the right-hand sides, as extra columns
_SUM_ROW, _PRESSURE_ROWS, _HELD_ROW, _MOVED_ROW, _FUGACITY_ROWS = 0, 1, 3, 4, 5

UNKNOWNS = np.dtype(("f8", (_SIZE,)))
new_unknowns = stack_allocator(UNKNOWNS)
_new_system = stack_allocator(np.dtype(("f8", (_SIZE, _SIZE + 2))))


class Held(NamedTuple):
    """A quantity and its molar value; for T, p and rho, the logarithm of the value."""

    given: Given
    value: float


@kernel
def copy_unknowns(source: Array, target: Array, count: int) -> None:
    for k in range(LN_K + count):
        target[k] = source[k]


@kernel
def density_ratio(u: Array) -> float:
    return u[LN_RHO_1] - u[LN_RHO_2]


@kernel
def put_liquid_first(u: Array, count: int) -> None:
    if density_ratio(u) < 0.0:
        u[SHARE], u[LN_RHO_1], u[LN_RHO_2] = 1.0 - u[SHARE], u[LN_RHO_2], u[LN_RHO_1]
        for i in range(count):
            u[LN_K + i] = -u[LN_K + i]


@kernel
def split(z: Array, u: Array, count: int, x1: Array, x2: Array) -> None:
    """Both compositions from the mass balance. They sum to 1 only at a solution."""
    for i in range(count):
        K = math.exp(u[LN_K + i])
        x1[i] = z[i] / (1.0 - u[SHARE] + u[SHARE] * K)
        x2[i] = K * x1[i]


@kernel
def _eliminate(system: Array, size: int) -> None:
    """Gaussian elimination with row pivoting, which leaves the solutions in the extra columns."""
    for k in range(size):
        best = k
        for i in range(k + 1, size):
            if abs(system[i, k]) > abs(system[best, k]):
                best = i
        inverse = 1.0 / system[best, k]
        for j in range(_SIZE + 2):
            pivot = system[best, j] * inverse
            system[best, j] = system[k, j]
            system[k, j] = pivot
        for i in range(k + 1, size):
            factor = system[i, k]
            if factor != 0.0:
                for j in range(_SIZE + 2):
                    system[i, j] -= factor * system[k, j]
    for k in range(size - 1, 0, -1):
        for i in range(k):
            system[i, _RESIDUAL] -= system[i, k] * system[k, _RESIDUAL]
            system[i, _TANGENT] -= system[i, k] * system[k, _TANGENT]


class _Side(NamedTuple):
    """A phase, with how its log concentrations follow the unknowns."""

    phase: Record
    density_column: int
    by_K: Array
    by_share: Array


@kernel
def _add(system: Array, row: int, weight: float, side: _Side, by_t: float, by_c: Array) -> None:
    """Add to a row the derivatives of a phase's property, given those by ln T and ln c."""
    system[row, LN_T] += weight * by_t
    for j in range(len(side.by_K)):
        if side.phase.x[j] > 0.0:
            slope = weight * side.phase.x[j] * by_c[j]
            system[row, side.density_column] += slope
            system[row, LN_K + j] += slope * side.by_K[j]
            system[row, SHARE] += slope * side.by_share[j]


@kernel
def _add_equilibrium(
    model: Record, u: Array, side: _Side, total: float, sign: float, system: Array
) -> None:
    """One phase's part in the sum of fractions, its pressure and the equal fugacities."""
    phase, n = side.phase, model.count
    for j in range(n):
        system[_SUM_ROW, LN_K + j] += sign * total * phase.x[j] * side.by_K[j]
        system[_SUM_ROW, SHARE] += sign * total * phase.x[j] * side.by_share[j]
    system[_SUM_ROW, _RESIDUAL] += sign * total

    row, p = _PRESSURE_ROWS + side.density_column - LN_RHO_1, math.exp(u[LN_P])
    scale = 1.0 / (phase.rho * model.gas_constant * math.exp(u[LN_T]))
    _add(system, row, scale, side, phase.p.t, phase.p.c)
    system[row, LN_P], system[row, _RESIDUAL] = -scale * p, scale * (phase.p.value - p)

    by_c = per_component()
    for i in range(n):
        row = _FUGACITY_ROWS + i
        for j in range(n):
            by_c[j] = phase.mu_c[i, j]
        _add(system, row, sign, side, phase.mu_t[i], by_c)
        system[row, side.density_column] += sign
        system[row, _RESIDUAL] += sign * (u[side.density_column] + phase.mu[i])


@kernel
def _add_held(
    model: Record,
    member: Record,
    u: Array,
    held: Held,
    one: _Side,
    two: _Side,
    system: Array,
    row: int,
) -> float:
    """Write the equation that holds a quantity; return the factor that it is scaled by."""
    given, share, scale = held.given, u[SHARE], 1.0
    if given == Given.H or given == Given.S:
        first = one.phase.h if given == Given.H else one.phase.s
        second = two.phase.h if given == Given.H else two.phase.s
        scale = 1.0 / first.t
        _add(system, row, scale * (1.0 - share), one, first.t, first.c)
        _add(system, row, scale * share, two, second.t, second.c)
        system[row, SHARE] += scale * (second.value - first.value)
        value = first.value + share * (second.value - first.value)
    elif given == Given.Q:
        heavier, vapour_mass = per_component(), molar_mass(model, two.phase.x)
        for j in range(model.count):
            heavier[j] = model.components[j].molar_mass - vapour_mass
        _add(system, row, share / member.molar_mass, two, 0.0, heavier)
        system[row, SHARE] += vapour_mass / member.molar_mass
        value = share * vapour_mass / member.molar_mass
    elif given == Given.RHO:
        v1, v2 = math.exp(-u[LN_RHO_1]), math.exp(-u[LN_RHO_2])
        v = v1 + share * (v2 - v1)
        system[row, LN_RHO_1], system[row, LN_RHO_2] = (1.0 - share) * v1 / v, share * v2 / v
        # Volume is linear in the share, so hold v/v_held - 1 rather than a logarithm.
        system[row, SHARE], value = (v1 - v2) / v, held.value + math.exp(-held.value) / v - 1.0
    elif given == Given.DENSITY_RATIO:
        system[row, LN_RHO_1], system[row, LN_RHO_2], value = 1.0, -1.0, density_ratio(u)
    else:
        column = LN_T if given == Given.T else LN_P if given == Given.P else SHARE
        system[row, column], value = 1.0, u[column]
    system[row, _RESIDUAL] = scale * (value - held.value)
    return scale


@kernel
def _evaluate(model: Record, T: float, ln_rho: float, phase: Record, caloric: bool) -> float:
    """Evaluate a phase whose fractions need not sum to 1; return their sum."""
    total = 0.0
    for i in range(model.count):
        total += phase.x[i]
    for i in range(model.count):
        phase.x[i] /= total
    phase.rho = math.exp(ln_rho) * total
    evaluate_phase(model, T, phase, caloric)
    return total


@kernel
def _judge(model: Record, T: float, first: Record, second: Record) -> Status:
    """Whether a solution of the equations is an equilibrium of two real phases."""
    if not (first.stiffness > 0.0 and second.stiffness > 0.0):
        return Status.NO_CONVERGENCE
    liquid, vapour = (first, second) if first.rho > second.rho else (second, first)
    if liquid.rho > 2.0 * vapour.rho and (
        is_spurious(model, liquid.x, T, liquid.rho, True)
        or is_spurious(model, vapour.x, T, vapour.rho, False)
    ):
        return Status.NO_CONVERGENCE
    stable = is_stable(first, model.count) and is_stable(second, model.count)
    return Status.OK if stable else Status.LIQUID_SPLIT


@kernel
def solve_two_phase(
    model: Record,
    member: Record,
    held: Held,
    moved: Held,
    u: Array,
    tangent: Array,
    last_step: float,
) -> Status:
    """Improve `u` in place, and write du/d(moved.value) to `tangent`.

    LIQUID_SPLIT marks a solution of the equations in which a phase is unstable in composition.
    """
    n, size = model.count, LN_K + model.count
    caloric = moved.given == Given.H or moved.given == Given.S or held.given == Given.H
    first, second, by_share = new_phase(), new_phase(), per_component()
    one = _Side(first, LN_RHO_1, per_component(), by_share)
    two = _Side(second, LN_RHO_2, per_component(), by_share)
    start_ratio = density_ratio(u)
    for _ in range(25):
        for i in range(n):
            K = math.exp(u[LN_K + i])
            inverse = 1.0 / (1.0 - u[SHARE] + u[SHARE] * K)
            if not inverse > 0.0:
                return Status.NO_CONVERGENCE
            first.x[i], second.x[i] = member.x[i] * inverse, K * member.x[i] * inverse
            one.by_K[i], two.by_K[i] = -u[SHARE] * K * inverse, (1.0 - u[SHARE]) * inverse
            by_share[i] = (1.0 - K) * inverse

        T, system = math.exp(u[LN_T]), _new_system()
        _add_equilibrium(
            model, u, one, _evaluate(model, T, u[LN_RHO_1], first, caloric), -1.0, system
        )
        _add_equilibrium(
            model, u, two, _evaluate(model, T, u[LN_RHO_2], second, caloric), 1.0, system
        )
        for i in range(n):
            system[_FUGACITY_ROWS + i, LN_K + i] += 1.0
            system[_FUGACITY_ROWS + i, _RESIDUAL] += u[LN_K + i]
        _add_held(model, member, u, held, one, two, system, _HELD_ROW)
        scale = _add_held(model, member, u, moved, one, two, system, _MOVED_ROW)
        system[_MOVED_ROW, _TANGENT] = scale
        _eliminate(system, size)

        largest = 0.0
        for k in range(size):
            largest = max(largest, abs(system[k, _RESIDUAL]))
        if not (largest < math.inf and abs(system[LN_T, _RESIDUAL]) < math.inf):
            return Status.NO_CONVERGENCE
        ratio_step = abs(system[LN_RHO_1, _RESIDUAL] - system[LN_RHO_2, _RESIDUAL])
        excess = max(
            largest,
            20.0 * abs(system[LN_T, _RESIDUAL]),
            10.0 * abs(system[LN_RHO_1 if start_ratio > 0.0 else LN_RHO_2, _RESIDUAL]),
            3.0 * ratio_step / abs(density_ratio(u)),
        )
        for k in range(size):
            u[k] -= system[k, _RESIDUAL] / max(excess, 1.0)
            tangent[k] = system[k, _TANGENT]
        if density_ratio(u) / start_ratio < 0.2:
            return Status.TRIVIAL_ROOT
        # Near the critical point rounding error grows as the inverse cube of the density ratio.
        if largest < max(last_step, 1e-12 / abs(start_ratio) ** 3):
            return _judge(model, T, first, second)
    return Status.NO_CONVERGENCE


@kernel
def converged(status: Status) -> bool:
    return status == Status.OK or status == Status.LIQUID_SPLIT
