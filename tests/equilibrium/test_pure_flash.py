"""Every flash round-trips, for every model, in every region."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from cyclesim import Fluid
from cyclesim.fluids.catalogue import pure_fluids
from cyclesim.fluids.substances import EOS_NAMES, bundled

MODELS = [(name, eos) for eos in EOS_NAMES for name in pure_fluids() if bundled(name, eos)]


def dome_top(fluid):
    return fluid.envelope().T.max()


@pytest.mark.parametrize("eos", EOS_NAMES)
def test_two_phase_round_trips(eos):
    for name in [name for name, model in MODELS if model == eos]:
        fluid = Fluid(name, eos)
        top = dome_top(fluid)
        T = top - np.geomspace(0.01, top - fluid.T_min, 40)[:, None]
        state = fluid.state(T=T, q=[0, 1e-3, 0.4, 0.999, 1])
        assert state.ok.all(), name
        for inputs in (
            {"p": state.p, "q": state.q},
            {"p": state.p, "h": state.h},
            {"p": state.p, "s": state.s},
            {"T": state.T, "rho": state.rho},
        ):
            back = fluid.state(**inputs)
            assert_allclose(back.T, state.T, rtol=1e-9, err_msg=name)
            assert_allclose(back.s, state.s, atol=1e-3, err_msg=name)
            assert_allclose(back.q[:, 1:-1], state.q[:, 1:-1], atol=1e-6, err_msg=name)


@pytest.mark.parametrize("eos", EOS_NAMES)
def test_single_phase_round_trips(eos):
    random = np.random.default_rng(1)
    for name in [name for name, model in MODELS if model == eos]:
        fluid = Fluid(name, eos)
        T_c, p_c, _ = fluid.critical_point
        near = random.choice([-1, 1], (2, 1000)) * 10 ** random.uniform(-5, -1, (2, 1000))
        T = np.append(random.uniform(fluid.T_min, 1.09 * T_c, 1000), T_c * (1 + 0.9 * near[0]))
        T = np.minimum(T, fluid.T_max)
        p = p_c * np.append(10 ** random.uniform(-4, 0.5, 1000), 1 + near[1])
        state = fluid.state(T=T, p=p)
        assert state.ok.all(), name
        for inputs in ({"h": state.h}, {"s": state.s}):
            back = fluid.state(p=p, **inputs)
            assert_allclose(back.T, T, rtol=1e-9, err_msg=name)
            assert_allclose(back.rho, state.rho, rtol=1e-7, err_msg=name)


@pytest.mark.parametrize("name", ["R744", "R718", "R134a", "R32", "R114"])
def test_saturation_is_continuous_into_the_critical_point(name):
    fluid = Fluid(name)
    critical = fluid.critical_point
    state = fluid.state(T=critical.T - np.geomspace(1, 1e-7, 200), q=0.5)
    assert state.ok.all()
    assert (np.diff(state.p) > -1e-8 * critical.p).all()
    assert (state.liquid.rho > state.vapour.rho).all()
    assert state.p[-1] == pytest.approx(critical.p, rel=1e-7)
