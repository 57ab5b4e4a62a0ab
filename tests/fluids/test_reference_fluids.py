"""Every reference equation against CoolProp, across its range."""

import CoolProp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from cyclesim import Fluid
from cyclesim.fluids.catalogue import read_toml
from tests.oracles import REFERENCE_FLUIDS, coolprop, forward

TOLERANCE = 1e-7


def caloric_scales(fluid):
    """R Tc and R. h and s have an arbitrary zero, so their errors are relative to these."""
    R = 8.314 / fluid.molar_mass
    return R * fluid.critical_point.T, R


def single_phase_grid(fluid, oracle):
    T = np.geomspace(oracle.Tmin() * 1.001, oracle.Tmax(), 25)[:, None]
    p = np.geomspace(100.0, oracle.pmax(), 24)
    T, p = (grid.ravel() for grid in np.broadcast_arrays(T, p))
    # Beyond the melting line, or CoolProp's own limit for it, the equations describe nothing.
    if oracle.has_melting_line():
        lowest = oracle.melting_line(CoolProp.iP_min, -1, -1)
        melting = [oracle.melting_line(CoolProp.iT, CoolProp.iP, x) if x > lowest else 0 for x in p]
        T, p = T[melting < T], p[melting < T]
    return fluid.state(T=T, p=p)


def test_there_are_61():
    assert len(REFERENCE_FLUIDS) == 61


@pytest.mark.parametrize("name", REFERENCE_FLUIDS)
def test_single_phase_properties(name):
    fluid, oracle = Fluid(name), coolprop(name)
    state = single_phase_grid(fluid, oracle)
    assert state.ok.all()
    outputs = ("p", "hmass", "smass", "cpmass", "cvmass", "speed_sound")
    p, h, s, cp, cv, w = forward(oracle, state.T, state.rho, *outputs)
    (compressibility,) = forward(oracle, state.T, state.rho, "isothermal_compressibility")
    # The relative error in density that the mismatch in pressure stands for.
    assert_allclose((p - state.p) * compressibility, 0, atol=TOLERANCE * 1e-3)
    assert_allclose(p[p > 1e4], state.p[p > 1e4], rtol=TOLERANCE)
    h_scale, s_scale = caloric_scales(fluid)
    assert np.ptp(state.h - h) < TOLERANCE * h_scale
    assert np.ptp(state.s - s) < TOLERANCE * s_scale
    assert_allclose(state.cp, cp, rtol=TOLERANCE)
    assert_allclose(state.cv, cv, rtol=TOLERANCE)
    assert_allclose(state.speed_of_sound, w, rtol=TOLERANCE)
    assert_allclose(state.bulk_modulus * compressibility, 1, rtol=TOLERANCE)


@pytest.mark.parametrize("name", REFERENCE_FLUIDS)
def test_saturation_to_a_tenth_of_a_kelvin_from_critical(name):
    fluid, oracle = Fluid(name), coolprop(name)
    T = oracle.T_critical() - np.geomspace(0.1, oracle.T_critical() - oracle.Tmin() - 1e-6, 60)
    for q in (0, 1):
        rows = []
        for T_k in T:
            oracle.update(CoolProp.QT_INPUTS, q, T_k)
            # Below 1 Pa, CoolProp's fitted vapour pressure strays from its own equation of state.
            rho_vapour = oracle.saturated_vapor_keyed_output(CoolProp.iDmass)
            rows.append([rho_vapour, oracle.rhomass(), oracle.cpmass(), oracle.speed_sound()])
        rows = np.array(rows)
        rows[:, 0] = forward(oracle, T, rows[:, 0], "p")[0]
        state = fluid.state(T=T, q=q)
        ours = np.transpose([state.p, state.rho, state.cp, state.speed_of_sound])
        assert_allclose(ours, rows, rtol=TOLERANCE)


@pytest.mark.parametrize("name", REFERENCE_FLUIDS)
def test_critical_point(name):
    critical, oracle = Fluid(name).critical_point, coolprop(name)
    assert_allclose(critical[:2], [oracle.T_critical(), oracle.p_critical()], rtol=1e-6)
    assert_allclose(critical.rho, oracle.rhomass_critical(), rtol=2e-3)


@pytest.mark.parametrize("name", REFERENCE_FLUIDS)
def test_single_phase_flashes_round_trip(name):
    fluid = Fluid(name)
    state = single_phase_grid(fluid, coolprop(name))
    for inputs in ({"h": state.h}, {"s": state.s}):
        back = fluid.state(p=state.p, **inputs)
        assert_allclose([back.T, back.rho], [state.T, state.rho], rtol=1e-9)
    assert_allclose(fluid.state(T=state.T, rho=state.rho).h, state.h, rtol=1e-9, atol=1e-6)


def test_each_data_file_matches_its_check_value():
    for name in REFERENCE_FLUIDS:
        data, fluid = read_toml(f"reference/{name}.toml"), Fluid(name)
        state = fluid.state(
            T=data["T_reducing"] / 0.9, rho=0.8 * data["rho_reducing"] * fluid.molar_mass
        )
        assert state._single_phase["alpha_r"] == pytest.approx(data["alpha_r_check"], rel=1e-11)
