"""The series must give what Newton's method gives, which other tests hold against CoolProp."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import cyclesim
from cyclesim.fluids.fluid import medium_of
from cyclesim.fluids.tabulation import tabulated
from tests.machines import scenario

WIDE = {"R744": 0.3, "R1234ze(E)": 0.7}
BLENDS = ["R454B", "R448A", "R513A", "R455A", WIDE, {"R32": 0.5, "R125": 0, "R134a": 0.5}]


@pytest.mark.parametrize("blend", BLENDS, ids=str)
def test_every_flash_agrees_with_newtons(blend):
    exact, random = medium_of(cyclesim.Fluid(blend)), np.random.default_rng(0)
    fast = tabulated(exact)
    T, p = random.uniform(190, 380, 600), np.exp(random.uniform(9, 15.6, 600))
    q = np.clip(random.uniform(-0.3, 1.3, 600), 0, 1)
    single, mixed = exact.state(T=T, p=p), exact.state(p=p, q=q)
    inputs = [{"T": T, "p": p}, {"T": T, "q": q}, {"p": p, "q": q}, {"T": T, "rho": single.rho}]
    inputs += [{"p": p, name: getattr(s, name)} for s in (single, mixed) for name in "hs"]
    for given in inputs:
        expected, found = exact.state(**given), fast.state(**given)
        assert_array_equal(found.status, expected.status)
        for name, slack in (("T", 0), ("p", 0), ("h", 1e-4), ("s", 1e-6), ("q", 1e-9)):
            assert_allclose(getattr(found, name), getattr(expected, name), 1e-9, slack)
        assert_allclose(found.rho, expected.rho, 1e-7)
        assert_allclose(found.vapour._fractions, expected.vapour._fractions, atol=1e-9)


def test_bands_in_which_the_series_do_not_converge_are_left_out():
    narrow, wide = (tabulated(medium_of(cyclesim.Fluid(blend))) for blend in ("R454B", WIDE))
    assert len(wide.bands) < len(narrow.bands) == 12


def test_a_large_sweep_gives_the_results_of_a_small_one():
    def cops(steps):
        sweep = {"condenser.saturation_temperature": {"from": "30 C", "to": "80 C", "steps": steps}}
        return cyclesim.run(scenario("R407C") | {"sweep": sweep}).table["cop_heating"]

    assert_allclose(cops(2001)[::200], cops(11), rtol=1e-8, equal_nan=False)
