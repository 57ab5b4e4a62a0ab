"""CSD, modified Carnahan-Starling, MBWR and the cubics against their sources."""

import CoolProp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from cyclesim import Fluid, InputError, StateError
from cyclesim.fluids.catalogue import read_toml
from tests.oracles import coolprop, forward, published

PARK = published("park1992_saturation.csv")


@pytest.mark.parametrize("name", PARK.fluid.unique())
def test_csd_reproduces_parks_tables(name):
    table, fluid = PARK[PARK.fluid == name], Fluid(name, "csd", reference="ASHRAE")

    def check(ours, column, **tolerance):
        printed = table[column].notna()
        assert_allclose(ours[printed], table[column][printed], **tolerance)

    for q, phase in enumerate(("liq", "vap")):
        state = fluid.state(T=table.T_C + 273.15, q=q)
        check(state.p / 1e3, "P_kPa", rtol=0.002)
        check(state.rho, f"rho_{phase}_kg_m3", rtol=0.001)
        check(state.h / 1e3, f"h_{phase}_kJ_kg", atol=0.4, rtol=0)
        check(state.s / 1e3, f"s_{phase}_kJ_kgK", atol=0.0012, rtol=0)
        check(state.cp / 1e3, f"cp_{phase}_kJ_kgK", rtol=0.01)


def test_csd_has_no_saturation_above_the_real_critical_temperature():
    fluid = Fluid("R22", "csd")
    assert pytest.approx(379.1, abs=0.05) == fluid.critical_point.T
    with pytest.raises(StateError, match=r"critical point \(369.3 K\)"):
        fluid.state(T=372, q=0)


def test_modified_cs_saturation():
    for row in published("kim1991_saturation.csv").itertuples():
        state = Fluid(row.fluid, "modified-cs").state(T=row.T_K, q=[0, 1])
        ours = [state.p[0] / 1e3, *(1 / state.rho), np.diff(state.h)[0] / 1e3]
        expected = [row.Psat_kPa, row.vf_m3_per_kg, row.vg_m3_per_kg, row.hfg_kJ_per_kg]
        assert_allclose(ours, expected, rtol=1e-5)


def test_modified_cs_bubble_and_dew_points():
    for row in published("kim1991_bubble_dew.csv").itertuples():
        shares = {row.fluid1: row.mass_fraction1, row.fluid2: 1 - row.mass_fraction1}
        fluid = Fluid(shares, "modified-cs")
        state = fluid.state(T=row.T_K, q=float(row.point == "dew"))
        assert state.p / 1e3 == pytest.approx(row.P_kPa, rel=1e-5)
        for phase, x, v in (
            (state.liquid, row.x1_liquid_mol_frac, row.v_liquid_m3_per_kmol),
            (state.vapour, row.y1_vapour_mol_frac, row.v_vapour_m3_per_kmol),
        ):
            assert phase.mole_fractions[row.fluid1] == pytest.approx(x, rel=1e-5)
            M = Fluid(phase.mole_fractions, "modified-cs", basis="mole").molar_mass
            assert 1e3 * M / phase.rho == pytest.approx(v, rel=1e-5)


@pytest.mark.parametrize("name", ["R14", "R23", "R22", "R134a"])
def test_modified_cs_continues_safely_above_its_fitted_range(name):
    state = Fluid(name, "modified-cs").state(T=420, p=2e6)
    assert state.extrapolated
    assert state.rho == pytest.approx(
        CoolProp.CoolProp.PropsSI("D", "T", 420, "P", 2e6, name), 0.012
    )


def test_the_unusable_k12_is_not_used():
    fluid = Fluid({"R13": 0.5, "R11": 0.5}, "modified-cs")
    assert fluid.notes == ("estimated mixing of R13/R11",)
    assert "k12 = 0, because the printed value" in fluid.sources["R13/R11"]


@pytest.mark.parametrize("name", read_toml("mbwr.toml"))
def test_mbwr_check_values(name):
    fluid = Fluid(name, "mbwr")
    state = fluid.state(T=273.15, q=[0, 1])
    ours = [state.p[0] / 1e5, *(state.rho / fluid.molar_mass / 1e3)]
    assert_allclose(ours, read_toml("mbwr.toml")[name]["check"], rtol=1e-7)


@pytest.mark.parametrize("name", ["R123", "R152a"])
def test_mbwr_matches_coolprop_where_it_uses_the_same_equation(name):
    fluid, oracle = Fluid(name, "mbwr"), coolprop(name)
    state = fluid.state(T=np.linspace(230, 450, 12)[:, None], p=np.geomspace(5e4, 2e7, 9))
    for T, p, rho in np.broadcast(state.T, state.p, state.rho):
        oracle.update(CoolProp.PT_INPUTS, p, T)
        assert rho == pytest.approx(oracle.rhomass(), rel=1e-6)
    for T in np.linspace(0.55, 0.95, 9) * fluid.critical_point.T:
        oracle.update(CoolProp.QT_INPUTS, 0.5, T)
        state = fluid.state(T=T, q=0.5)
        assert_allclose([state.p, state.rho], [oracle.p(), oracle.rhomass()], rtol=1e-6)


@pytest.mark.parametrize("eos", ["pr", "srk"])
@pytest.mark.parametrize("name", ["R134a", "R290"])
def test_cubics_match_coolprops_and_translation_mends_the_liquid(name, eos):
    fluid, cubic, reference = (
        Fluid(name, eos),
        CoolProp.AbstractState(eos.upper(), name),
        coolprop(name),
    )
    for T in (240, 280, 320):
        cubic.update(CoolProp.QT_INPUTS, 0, T)
        state = fluid.state(T=T, q=0)
        # CoolProp's cubics have their own table of critical constants.
        assert state.p == pytest.approx(cubic.p(), rel=1e-3)
    reference.update(CoolProp.QT_INPUTS, 0, 260)
    assert fluid.state(T=260, q=0).rho == pytest.approx(reference.rhomass(), rel=0.02)
    (cp,) = forward(reference, 300, 1e-3, "cpmass")
    assert fluid.state(T=300, rho=1e-3).cp == pytest.approx(cp[0], rel=1e-4)


def test_a_fluid_known_only_by_its_constants_is_flagged():
    fluid = Fluid("R134")
    assert fluid.notes == ("estimated properties of R134 (pr)",)
    assert_allclose(fluid.critical_point[:2], [391.75, 4620e3], rtol=1e-8)
    assert fluid.state(T=0.7 * 391.75, q=0).p == pytest.approx(4620e3 * 10**-1.29, rel=0.01)
    assert fluid.state(T=300, p=1).cp * fluid.molar_mass == pytest.approx(90.65, rel=1e-3)


def test_a_missing_model_names_those_that_exist():
    with pytest.raises(
        InputError, match=r"no csd coefficients for R32\. R32 has reference, pr, srk"
    ):
        Fluid("R32", "csd")
