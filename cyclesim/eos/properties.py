"""Properties of one phase from its Helmholtz energy. The identities hold for every model."""

import math
from typing import NamedTuple

import numpy as np

from cyclesim.arrays import Array
from cyclesim.eos.compiled import entry_point, kernel
from cyclesim.eos.helmholtz import residual
from cyclesim.eos.ideal_gas import IdealGas, ideal_gas
from cyclesim.eos.model import Helmholtz, Record, molar_mass, per_component


class Property(NamedTuple):
    """A molar property with its derivatives by ln T and ln rho."""

    value: float
    t: float
    d: float


class Point(NamedTuple):
    p: Property
    h: Property
    s: Property


# What `fill_phase_properties` gives: SI per unit mass, and two dimensionless residuals.
PHASE_PROPERTIES = np.dtype(
    [
        (name, "f8")
        for name in (
            "p",
            "h",
            "s",
            "cp",
            "cv",
            "cp_ideal",
            "speed_of_sound",
            "bulk_modulus",
            "alpha_r",
            "residual_entropy",  # s_r/R against the ideal gas at the same T and rho
        )
    ],
    align=True,
)


@kernel
def pressure(f: Helmholtz, R: float, T: float, rho: float) -> Property:
    """p = rho R T (1 + d alpha_r/d ln rho), in Pa."""
    ideal = rho * R * T
    return Property(ideal * (1.0 + f.d), ideal * (1.0 + f.d + f.td), ideal * (1.0 + f.d + f.dd))


@kernel
def enthalpy(f: Helmholtz, ideal: IdealGas, R: float, T: float) -> Property:
    """h = h_ideal + R T (d alpha_r/d ln rho - d alpha_r/d ln T), in J/mol."""
    departure = R * T * (f.d - f.t)
    by_t = ideal.cp * T + departure + R * T * (f.td - f.tt)
    return Property(ideal.h + departure, by_t, R * T * (f.dd - f.td))


@kernel
def entropy(f: Helmholtz, ideal: IdealGas, R: float, rho: float) -> Property:
    """s = s_ideal - R (ln rho + alpha_r + d alpha_r/d ln T), in J/(mol K)."""
    value = ideal.s - R * (math.log(rho) + f.a + f.t)
    return Property(value, ideal.cp - R * (1.0 + f.t + f.tt), -R * (1.0 + f.d + f.td))


@kernel
def point_at(model: Record, x: Array, T: float, rho: float, ideal: IdealGas) -> Point:
    f, R = residual(model, x, T, rho), model.gas_constant
    return Point(pressure(f, R, T, rho), enthalpy(f, ideal, R, T), entropy(f, ideal, R, rho))


@entry_point
def fill_phase_properties(
    models: Array, model_of: Array, fractions: Array, T: Array, rho: Array, out: Array
) -> None:
    """Evaluate each state (mole fractions, K, kg/m3) as a single phase."""
    x = per_component()
    for k in range(len(out)):
        model, row = models[model_of[k]], out[k]
        for i in range(model.count):
            x[i] = fractions[k, i]
        M, R = molar_mass(model, x), model.gas_constant
        f, ideal = residual(model, x, T[k], rho[k] / M), ideal_gas(model, x, T[k])
        p, s = pressure(f, R, T[k], rho[k] / M), entropy(f, ideal, R, rho[k] / M)
        row.p = p.value
        row.h = enthalpy(f, ideal, R, T[k]).value / M
        row.s = s.value / M
        row.cv = s.t / M
        row.cp = (s.t - s.d * p.t / p.d) / M
        row.cp_ideal = ideal.cp / M
        row.bulk_modulus = p.d
        row.speed_of_sound = math.sqrt((p.d - p.t * s.d / s.t) / rho[k])
        row.alpha_r = f.a
        row.residual_entropy = -(f.a + f.t)
