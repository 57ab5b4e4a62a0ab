"""The default transport model against CoolProp and against sources that it was not fitted to."""

import numpy as np
import pytest
from chemicals import thermal_conductivity, viscosity
from CoolProp.CoolProp import PropsSI

from cyclesim import Fluid
from cyclesim.correlations import park1992

MAIN_FLUIDS = ["R32", "R125", "R134a", "R1234yf", "R1234ze(E)", "R290", "R600a", "R717", "R744"]
KEYS = {"viscosity": "V", "conductivity": "L"}


def saturation_range(name):
    return np.linspace(233.15, 0.9 * PropsSI("Tcrit", name), 25)


def percent(ours, theirs):
    return 100 * abs(ours / theirs - 1)


def saturated_deviations(name, eos=None):
    """A row for each property and phase."""
    fluid, T = Fluid(name, eos), saturation_range(name)
    ours = np.array([getattr(fluid.state(T=T, q=q), k) for k in KEYS for q in (0, 1)])
    theirs = [PropsSI(key, "T", T, "Q", q, name) for key in KEYS.values() for q in (0, 1)]
    answered = np.isfinite(theirs).all(axis=0)  # CoolProp fails for R32 vapour at -40 C
    assert answered[1:].all()
    return percent(ours, np.array(theirs))[:, answered]


def tension_deviation(name, eos=None):
    T = saturation_range(name)
    ours = Fluid(name, eos).state(T=T, q=0).surface_tension
    return abs(ours - PropsSI("I", "T", T, "Q", 0, name)).max()


@pytest.mark.parametrize("name", MAIN_FLUIDS)
def test_saturated_pure_fluids_match_coolprop(name):
    deviations = saturated_deviations(name)
    assert deviations.mean(axis=1).max() <= 3
    assert deviations.max() <= 8
    assert tension_deviation(name) <= 0.5e-3


@pytest.mark.parametrize("name", ["R404A", "R407C", "R410A", "R507A"])
def test_blends_match_the_pseudo_pure_correlations_without_fitting(name):
    assert saturated_deviations(name).mean(axis=1).max() <= 6
    assert tension_deviation(name) <= 0.5e-3


@pytest.mark.parametrize("eos", ["mbwr", "modified-cs", "csd", "pr", "srk"])
def test_every_equation_of_state_matches_coolprop(eos):
    deviations = saturated_deviations("R134a", eos)
    assert deviations.mean(axis=1).max() <= 3
    assert deviations.max() <= 8
    assert tension_deviation("R134a", eos) <= 0.5e-3


@pytest.mark.parametrize("name", ["R32", "R290", "R744"])
def test_compressed_liquid_and_superheated_vapour(name):
    fluid = Fluid(name)
    T_c, p_c, _ = fluid.critical_point
    T, p = T_c * np.array([0.75, 0.85, 0.95, 1.1]), p_c * np.array([2.5, 0.8, 0.1, 0.45])
    for quantity, key in KEYS.items():
        ours = getattr(fluid.state(T=T, p=p), quantity)
        assert percent(ours, PropsSI(key, "T", T, "P", p, name)).max() < 3


def test_gas_cooler_isobar_has_the_conductivity_peak():
    T = np.linspace(295.0, 400.0, 211)
    state = Fluid("R744").state(T=T, p=8e6)
    theirs = PropsSI("L", "T", T, "P", 8e6, "R744")
    assert theirs[T > 305].max() > 1.1 * theirs[T == 305]
    assert percent(state.conductivity, theirs).max() < 5
    assert percent(state.viscosity, PropsSI("V", "T", T, "P", 8e6, "R744")).max() < 8


@pytest.mark.parametrize(
    ("name", "cas"), [("R22", "75-45-6"), ("R114", "76-14-2"), ("R143a", "420-46-2")]
)
def test_liquids_that_coolprop_lacks_or_misses_match_the_vdi_heat_atlas(name, cas):
    # The handbook and REFPROP differ by up to 13 %, which still tells them from CoolProp's R22.
    for T in (250.0, 300.0):
        liquid = Fluid(name).state(T=T, q=0)
        theirs = viscosity.PPDS9(T, *viscosity.mu_data_VDI_PPDS_7.loc[cas, list("ABCDE")])
        assert percent(liquid.viscosity, theirs) < 15
        series = thermal_conductivity.k_data_VDI_PPDS_9.loc[cas, list("EDCBA")].to_numpy(float)
        assert percent(liquid.conductivity, np.polyval(series, T)) < 12


def test_the_estimate_for_r13b1_is_near_the_published_correlations():
    T = np.linspace(235.0, 300.0, 5)
    liquid = Fluid("R13B1").state(T=T, q=0)
    assert percent(liquid.viscosity, park1992.liquid_viscosity("R13B1", T)).max() < 20
    assert percent(liquid.conductivity, park1992.liquid_conductivity("R13B1", T)).max() < 20
    assert abs(liquid.surface_tension - park1992.surface_tension("R13B1", T)).max() < 1e-3
