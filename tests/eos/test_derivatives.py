"""Analytic derivatives against central differences, for every kind of model and term."""

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose

from cyclesim.eos.exponential import vector_exp
from cyclesim.eos.fugacity import PHASE, evaluate_phase
from cyclesim.eos.helmholtz import residual, residual_with_slopes
from cyclesim.eos.kernel_compiler import KernelCompiler
from cyclesim.eos.model import COMPOSITION_SLOPES
from cyclesim.fluids.system import find_system

SYSTEMS = [
    (["R744"], "reference"),
    (["R718"], "reference"),
    (["R717"], "reference"),
    (["R125"], "reference"),
    (["R134a"], "mbwr"),
    (["R32", "R125", "R1234yf", "R744"], "reference"),
    (["R50", "R728", "R744"], "reference"),
    (["R704", "R740"], "reference"),
    (["R22", "R142b", "R152a"], "csd"),
    (["R14", "R23", "R12"], "modified-cs"),
    (["R32", "R134", "R290"], "pr"),
    (["R32", "R134", "R290"], "srk"),
]
STEP = 1e-6


@numba.njit(pipeline_class=KernelCompiler)
def _evaluate(models, phases, slopes, T):
    evaluate_phase(models[0], T, phases[0], True)
    with_slopes = residual_with_slopes(models[0], phases[0].x, T, phases[0].rho, slopes[0])
    return residual(models[0], phases[0].x, T, phases[0].rho), with_slopes


def evaluate(models, x, T, rho):
    phases, slopes = np.zeros(1, PHASE), np.zeros(1, COMPOSITION_SLOPES)
    phases["x"][0, : len(x)], phases["rho"] = x, rho
    plain, with_slopes = _evaluate(models, phases, slopes, T)
    assert_allclose(with_slopes, plain, rtol=1e-12, atol=1e-14)
    return plain, slopes[0], phases[0]


def states(names, eos):
    system = find_system(names, eos)
    x = np.arange(1.0, len(names) + 1) / sum(range(len(names) + 1))
    T_c, rho_c = (
        x @ [s.record[k] for s in system.substances] for k in ("T_critical", "rho_critical")
    )
    for T_r, rho_r in [(0.8, 0.02), (0.8, 2.4), (1.01, 0.9), (1.02, 1.2), (1.2, 1.5)]:
        yield system.pack(), x, T_r * T_c, rho_r * rho_c


def slope(function):
    return (function(STEP) - function(-STEP)) / (2 * STEP)


def close(analytic, numeric, scale=1.0):
    assert_allclose(analytic, numeric, rtol=1e-6, atol=1e-7 * scale)


@pytest.mark.parametrize(("names", "eos"), SYSTEMS)
def test_by_temperature_and_density(names, eos):
    for models, x, T, rho in states(names, eos):
        f = evaluate(models, x, T, rho)[0]
        t = slope(lambda e: np.array(evaluate(models, x, T * np.exp(e), rho)[0]))
        d = slope(lambda e: np.array(evaluate(models, x, T, rho * np.exp(e))[0]))
        close([f.t, f.tt, f.td], t[:3])
        close([f.d, f.td, f.dd], d[:3])


@pytest.mark.parametrize(("names", "eos"), [case for case in SYSTEMS if len(case[0]) > 1])
def test_by_composition(names, eos):
    for models, x, T, rho in states(names, eos):
        slopes = evaluate(models, x, T, rho)[1]
        for i, unit in enumerate(np.eye(len(x))):
            by_x = slope(lambda e: np.array(evaluate(models, x + e * unit, T, rho)[0]))
            close([slopes["x"][i], slopes["xt"][i], slopes["xd"][i]], by_x[:3])
            close(slopes["xx"][i], slope(lambda e: evaluate(models, x + e * unit, T, rho)[1]["x"]))


@pytest.mark.parametrize(("names", "eos"), [case for case in SYSTEMS if len(case[0]) > 1])
def test_phase_properties_by_concentration(names, eos):
    def properties(models, c, T):
        phase = evaluate(models, c / c.sum(), T, c.sum())[2]
        return np.array([*(phase[key]["value"] for key in "phs"), *phase["mu"]])

    for models, x, T, rho in states(names, eos):
        phase, scales = evaluate(models, x, T, rho)[2], np.array([rho * T, T, 1, *[0.1] * 8]) * 10
        by_t = slope(lambda e: properties(models, x * rho, T * np.exp(e)))
        close([*(phase[key]["t"] for key in "phs"), *phase["mu_t"]] / scales, by_t / scales)
        for j, unit in enumerate(np.eye(len(x))):
            by_c = slope(lambda e: properties(models, x * rho * np.exp(e * unit), T))
            analytic = x[j] * np.array(
                [*(phase[key]["c"][j] for key in "phs"), *phase["mu_c"][:, j]]
            )
            close(analytic / scales, by_c / scales)


def test_vectorised_exponential():
    x = np.random.default_rng(0).uniform(-700, 700, 20000)
    ours = numba.njit(lambda x: np.array([vector_exp(value) for value in x]))(x)
    assert_allclose(ours, np.exp(x), rtol=4.5e-16)
