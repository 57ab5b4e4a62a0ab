"""Fit one fluid's transport parameters. Every series is linear in them, so nothing iterates."""

from typing import NamedTuple

import numpy as np

from cyclesim.eos.model import GAS_CONSTANT, Array, Record
from cyclesim.transport.entropy_scaling import SMALLEST_ENTROPY, fill_transport, viscosity_scale
from cyclesim.transport.parameters import CONSTANTS, PARAMETERS
from cyclesim.transport.surface_tension import CRITICAL_EXPONENT


class Samples(NamedTuple):
    """States of a pure fluid, in SI per unit mass."""

    T: Array
    rho: Array
    phases: Array  # PHASE_PROPERTIES
    weight: Array
    dilute: Array  # whether the state stands for zero density


class Values(NamedTuple):
    """The properties at some Samples; NaN where there is no value."""

    viscosity: Array
    conductivity: Array
    surface_tension: Array


def new_parameters(component: Record) -> Record:
    """PARAMETERS with the constants of a COMPONENT, and no series yet."""
    fluid = np.zeros(1, PARAMETERS)[0]
    for name in CONSTANTS:
        fluid[name] = component[name]
    return fluid


def evaluate(fluid: Record, samples: Samples) -> Values:
    count = len(samples.T)
    out = np.empty((2, count))
    pure = (np.array([[fluid]], PARAMETERS), np.zeros(count, np.int64), np.ones((count, 1)))
    fill_transport(*pure, samples.T, samples.rho, samples.phases, out)
    return Values(out[0], out[1], _tension_terms(fluid, samples.T) @ fluid["surface_tension"])


def fit(component: Record, samples: Samples, values: Values) -> Record:
    """The PARAMETERS that come closest to the values, by weighted relative least squares."""
    fluid, T = new_parameters(component), samples.T
    entropy = np.maximum(-samples.phases["residual_entropy"], SMALLEST_ENTROPY)
    known = np.isfinite(entropy + values.viscosity + values.conductivity)
    fluid["T_min"], fluid["T_max"] = T[known].min(), T[known].max()
    fluid["entropy_max"] = entropy[known].max()

    def solve(name: str, terms: Array, target: Array, weight: Array) -> None:
        rows = np.isfinite(target * weight * terms.sum(axis=1))
        weighted = terms[rows] * weight[rows, None], (target * weight)[rows]
        fluid[name] = np.linalg.lstsq(*weighted)[0]

    def powers(x: Array, name: str) -> Array:
        return np.vander(x, len(fluid[name]), increasing=True)

    in_T = powers(np.log(T / fluid["T_critical"]), "dilute_viscosity")
    solve("dilute_viscosity", in_T, np.log(values.viscosity), 1.0 * samples.dilute)
    solve("dilute_conductivity", in_T, np.log(values.conductivity), 1.0 * samples.dilute)

    # While a dense series is still zero, the model gives all that the series must be added to.
    in_entropy = entropy[:, None] * powers(np.sqrt(entropy), "dense_viscosity")
    scale = viscosity_scale(fluid["molar_mass"], T, samples.rho, entropy)
    excess = (values.viscosity - evaluate(fluid, samples).viscosity) / scale
    weight = samples.weight * scale * (1 + excess) / values.viscosity
    solve("dense_viscosity", in_entropy, np.log1p(excess), weight)
    scale = scale * GAS_CONSTANT / fluid["molar_mass"]
    excess = (values.conductivity - evaluate(fluid, samples).conductivity) / scale
    solve("dense_conductivity", in_entropy, excess, samples.weight * scale / values.conductivity)

    solve("surface_tension", _tension_terms(fluid, T), values.surface_tension, np.ones_like(T))
    return fluid


def _tension_terms(fluid: Record, T: Array) -> Array:
    tau = np.where(fluid["T_critical"] > T, 1 - T / fluid["T_critical"], np.nan)
    series = np.vander(np.sqrt(tau), len(fluid["surface_tension"]), increasing=True)
    return series * tau[:, None] ** CRITICAL_EXPONENT
