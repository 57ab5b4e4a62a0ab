"""The series must give what Newton's method gives, which other tests hold against CoolProp."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import cyclesim
from cyclesim.equilibrium.series import CONVERGED
from cyclesim.fluids.fluid import medium_of
from cyclesim.fluids.medium import Medium
from cyclesim.fluids.tabulation import tabulated
from tests.machines import scenario

WIDE = {"R744": 0.3, "R1234ze(E)": 0.7}
FLUIDS = [
    "R134a",
    "R744",
    "R717",
    "R718",
    "R454B",
    "R448A",
    "R513A",
    "R455A",
    WIDE,
    {"R32": 0.5, "R125": 0, "R134a": 0.5},
]


@pytest.mark.parametrize("fluid", FLUIDS, ids=str)
def test_every_flash_agrees_with_newtons(fluid):
    exact, random = medium_of(cyclesim.Fluid(fluid)), np.random.default_rng(0)
    fast = tabulated(exact)
    T = exact.member("T_critical") * random.uniform(0.55, 1.3, 600)
    p = exact.member("p_critical") * np.exp(random.uniform(-6, 1, 600))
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
        if exact.component_count > 1:
            assert_allclose(found.vapour._fractions, expected.vapour._fractions, atol=1e-9)
    assert fluid is WIDE or (fast.tables.fits == CONVERGED).sum() > 50  # the series did answer


def test_each_of_several_pure_fluids_has_its_own_series():
    exact = Medium.stack([medium_of(cyclesim.Fluid(name)) for name in ("R32", "R290", "R744")])
    given = {"p": np.array([[1e6], [3e6], [9e6]]), "h": 6e5}
    assert_allclose(tabulated(exact).state(**given).T, exact.state(**given).T, rtol=1e-10)


def test_bands_in_which_the_series_do_not_converge_are_left_out():
    narrow, wide = (tabulated(medium_of(cyclesim.Fluid(blend))) for blend in ("R454B", WIDE))
    assert wide.tables.bands["converges"].sum() < narrow.tables.bands["converges"].sum() == 12


def test_a_large_sweep_gives_the_results_of_a_small_one():
    def cops(steps):
        sweep = {"condenser.saturation_temperature": {"from": "30 C", "to": "80 C", "steps": steps}}
        return cyclesim.run(scenario("R407C") | {"sweep": sweep}).table["cop_heating"]

    assert_allclose(cops(2001)[::200], cops(11), rtol=1e-8, equal_nan=False)


@pytest.mark.parametrize("fluid", ["R290", "R454B"])
def test_the_order_in_which_patches_are_fitted_changes_no_digit(fluid):
    medium, T = medium_of(cyclesim.Fluid(fluid)), np.linspace(230, 400, 50)
    at_once, one_by_one = tabulated(medium), tabulated(medium)
    backwards = [one_by_one.state(T=each, p=8e5).h for each in T[::-1]]
    assert_array_equal(at_once.state(T=T, p=8e5).h, backwards[::-1])
