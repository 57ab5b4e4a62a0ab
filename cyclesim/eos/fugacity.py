"""A mixture phase with everything that phase equilibrium needs, from its Helmholtz energy.

The variables are ln T and the log concentrations ln c_j = ln(rho x_j). A field named `c` or `mu_c`
holds the derivative by ln c_j divided by x_j, which stays finite when a component is absent.
The fugacity of a component is f_i = c_i R T exp(mu_i).
"""

import math

import numpy as np

from cyclesim.eos.compiled import kernel, stack_allocator
from cyclesim.eos.helmholtz import residual_with_slopes
from cyclesim.eos.ideal_gas import IdealGas, partial_ideal_gas
from cyclesim.eos.model import (
    PER_COMPONENT,
    PER_TWO_COMPONENTS,
    Record,
    new_composition_slopes,
    per_component,
    per_two_components,
)
from cyclesim.eos.properties import enthalpy, entropy, pressure

_SCALAR = np.dtype([("value", "f8"), ("t", "f8"), ("c", PER_COMPONENT)], align=True)
PHASE = np.dtype(
    [
        ("rho", "f8"),
        ("x", PER_COMPONENT),
        ("stiffness", "f8"),  # dp/d(ln rho)
        ("p", _SCALAR),
        ("h", _SCALAR),
        ("s", _SCALAR),
        ("mu", PER_COMPONENT),  # residual chemical potential over R T
        ("mu_t", PER_COMPONENT),
        ("mu_c", PER_TWO_COMPONENTS),
    ],
    align=True,
)
new_phase = stack_allocator(PHASE)


@kernel
def evaluate_phase(model: Record, T: float, phase: Record, caloric: bool) -> None:
    """Fill a phase from its `rho` and `x`. h and s are left out unless `caloric`."""
    n, R, rho, x = model.count, model.gas_constant, phase.rho, phase.x
    slopes, row_mean = new_composition_slopes(), per_component()
    f = residual_with_slopes(model, x, T, rho, slopes)

    # Adding a component dilutes all the others: take each slope relative to its mean.
    mean = mean_t = mean_d = mean_xx = 0.0
    for i in range(n):
        for j in range(n):
            row_mean[i] += x[j] * slopes.xx[i, j]
        mean += x[i] * slopes.x[i]
        mean_t += x[i] * slopes.xt[i]
        mean_d += x[i] * slopes.xd[i]
        mean_xx += x[i] * row_mean[i]
    for i in range(n):
        slopes.x[i] -= mean
        slopes.xt[i] -= mean_t
        slopes.xd[i] -= mean_d

    p = pressure(f, R, T, rho)
    phase.p.value, phase.p.t, phase.stiffness = p
    for i in range(n):
        phase.p.c[i] = p.d + rho * R * T * slopes.xd[i]
        phase.mu[i] = f.a + f.d + slopes.x[i]
        phase.mu_t[i] = f.t + f.td + slopes.xt[i]
        shared = f.d + f.dd + mean_xx + slopes.xd[i] - row_mean[i]
        for j in range(n):
            phase.mu_c[i, j] = shared + slopes.xd[j] - row_mean[j] + slopes.xx[i, j]
    if not caloric:
        return

    h_ideal = s_ideal = cp_ideal = 0.0
    for i in range(n):
        part = partial_ideal_gas(model, i, max(x[i], 1e-300), T)
        phase.h.c[i], phase.s.c[i] = part.h, part.s
        h_ideal += x[i] * part.h
        s_ideal += x[i] * part.s
        cp_ideal += x[i] * part.cp
    ideal = IdealGas(h_ideal, s_ideal, cp_ideal)
    h, s = enthalpy(f, ideal, R, T), entropy(f, ideal, R, rho)
    phase.h.value, phase.h.t, phase.s.value, phase.s.t = h.value, h.t, s.value, s.t
    for i in range(n):
        phase.h.c[i] += h.d - ideal.h + R * T * (slopes.xd[i] - slopes.xt[i])
        phase.s.c[i] += s.d - ideal.s - R * (slopes.x[i] + slopes.xt[i])


@kernel
def is_stable(phase: Record, count: int) -> bool:
    """Whether the phase resists every small change in density and composition.

    It does if the Hessian of its Helmholtz energy by the concentrations is positive definite,
    that is, if elimination finds only positive pivots.
    """
    hessian = per_two_components()
    for i in range(count):
        for j in range(i + 1):
            hessian[i, j] = math.sqrt(phase.x[i] * phase.x[j]) * phase.mu_c[i, j]
        hessian[i, i] += 1.0
    for k in range(count):
        if not hessian[k, k] > 0.0:
            return False
        for i in range(k + 1, count):
            for j in range(k + 1, i + 1):
                hessian[i, j] -= hessian[i, k] * hessian[j, k] / hessian[k, k]
    return True
