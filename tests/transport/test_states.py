"""Transport properties on State and Medium: shapes, phases, flags and the choice of model."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from cyclesim import Fluid
from cyclesim.correlations import park1992
from cyclesim.errors import InputError
from cyclesim.fluids.catalogue import pure_fluids
from cyclesim.fluids.fluid import medium_of
from cyclesim.fluids.medium import Medium
from cyclesim.fluids.transport import outside_transport_range, transport_notes, transport_sources


def of_both_phases(state):
    phases = (state.liquid, state.vapour)
    values = [getattr(phase, name) for phase in phases for name in ("viscosity", "conductivity")]
    return np.array([*values, state.surface_tension])


def own_fluid(name, like):
    """A user's definition that has nothing but the constants of a real fluid."""
    entry = {
        "name": name,
        "molar_mass": f"{1e3 * PropsSI('M', like)} g/mol",
        "critical_temperature": f"{PropsSI('Tcrit', like)} K",
        "critical_pressure": f"{PropsSI('pcrit', like)} Pa",
        "acentric_factor": PropsSI("acentric", like),
        "ideal_gas_cp": {"same_as": like},
    }
    return Fluid(name, files=[{"version": 1, "fluids": [entry]}])


@pytest.mark.parametrize(
    ("name", "transport"), [("R22", "default"), ("R407C", "default"), ("R22", "park1992")]
)
def test_each_property_exists_only_where_it_has_a_meaning(name, transport):
    fluid = Fluid(name, transport=transport)
    # Liquid, two-phase, vapour, and no state at all.
    state = fluid.state(p=8e5, h=[190e3, 300e3, 450e3, np.nan])
    for values in (state.viscosity, state.conductivity, state.prandtl):
        assert np.isfinite(values).tolist() == [True, False, True, False]
    assert (np.isfinite(of_both_phases(state)) == [False, True, False, False]).all()
    assert not outside_transport_range(state).any()
    single = fluid.state(p=8e5, q=0.0)
    assert isinstance(single.viscosity, float)
    assert isinstance(single.surface_tension, float)
    assert single.viscosity == pytest.approx(single.liquid.viscosity)


def test_prandtl_number():
    theirs = PropsSI("Prandtl", "T", 280.0, "Q", 0, "R134a")
    assert Fluid("R134a").state(T=280.0, q=0).prandtl == pytest.approx(theirs, rel=0.02)


def test_the_liquid_in_a_blend_has_its_own_composition():
    state = Fluid("R455A").state(T=270.0, q=0.7)
    alone = Fluid(state.liquid.mole_fractions, basis="mole").state(T=270.0, q=0.0)
    assert state.liquid.viscosity == pytest.approx(alone.viscosity, rel=1e-6)
    assert state.liquid.conductivity == pytest.approx(alone.conductivity, rel=1e-6)
    assert state.surface_tension == pytest.approx(alone.surface_tension, rel=0.03)


@pytest.mark.parametrize(
    ("names", "transport"), [(["R32", "R134", "R114"], "default"), (["R12", "R22"], "park1992")]
)
def test_a_stack_of_fluids_on_a_grid_equals_each_fluid_alone(names, transport):
    fluids, T = [Fluid(name, transport=transport) for name in names], np.array([250.0, 300.0])
    together = Medium.stack([medium_of(fluid) for fluid in fluids]).state(T=T[:, None], q=0.4)
    alone = np.stack([of_both_phases(fluid.state(T=T, q=0.4)) for fluid in fluids], axis=-1)
    np.testing.assert_allclose(of_both_phases(together), alone, rtol=1e-12, equal_nan=False)


def test_an_array_of_compositions_runs_from_one_pure_fluid_to_the_other():
    share, T = np.array([0.0, 0.4, 1.0]), np.array([250.0, 300.0])
    together = Fluid({"R32": share, "R1234yf": 1 - share}).state(T=T[:, None], q=0.4)
    fluids = [Fluid("R1234yf"), Fluid({"R32": 0.4, "R1234yf": 0.6}), Fluid("R32")]
    alone = np.stack([of_both_phases(fluid.state(T=T, q=0.4)) for fluid in fluids], axis=-1)
    np.testing.assert_allclose(of_both_phases(together), alone, rtol=1e-3, equal_nan=False)


@pytest.mark.parametrize("name", ["R744", "R410A"])
def test_surface_tension_vanishes_at_the_critical_point(name):
    fluid = Fluid(name)
    assert 0 < fluid.state(T=fluid.critical_point.T - 0.2, q=0).surface_tension < 2e-5


def test_every_pure_fluid_is_physical_along_its_saturation_curve():
    for name in sorted(set(pure_fluids()) - {"R704", "R718"}):  # these two break the rules
        fluid = Fluid(name)
        T = np.linspace(fluid.T_min, 0.9 * fluid.critical_point.T, 20)
        state = fluid.state(T=T, q=0.5)
        liquid, vapour = state.liquid, state.vapour
        assert (np.diff([liquid.viscosity, state.surface_tension]) < 0).all(), name
        assert (liquid.viscosity > 2 * vapour.viscosity).all(), name
        assert (liquid.conductivity > vapour.conductivity).all(), name
        prandtl = vapour.prandtl[~outside_transport_range(vapour)]
        assert 0.5 < prandtl.min() < prandtl.max() < 2, name


def test_a_fluid_without_parameters_is_estimated_and_says_so():
    assert Fluid("R410A", "pr").transport_notes == ()
    assert "CoolProp" in Fluid("R410A").transport_sources["R32"]
    medium = medium_of(Fluid({"R134a": 0.5, "R134": 0.5}))
    assert transport_notes(medium) == ("estimated transport properties of R134",)
    assert transport_sources(medium)["R134"].startswith("estimated by corresponding states from R")


def test_a_users_fluid_is_estimated_whatever_its_name():
    # R22's parameters must not serve a fluid that only borrows the name.
    fluid = own_fluid("R22", like="R600a")
    assert fluid.transport_notes == ("estimated transport properties of R22",)
    ours = of_both_phases(fluid.state(T=280.0, q=0.5))
    keys = [("V", 0), ("L", 0), ("V", 1), ("L", 1), ("I", 0)]
    assert ours == pytest.approx([PropsSI(k, "T", 280, "Q", q, "R600a") for k, q in keys], rel=0.08)
    assert own_fluid("R600a", like="R600a").transport_notes == ()


def test_states_beyond_the_fit_are_flagged():
    fluid = Fluid("R290")
    state = fluid.state(T=[280.0, 120.0, 600.0, 400.0], p=[1e6, 1e6, 1e6, 50e6])
    assert outside_transport_range(state).tolist() == [False, True, True, True]
    assert outside_transport_range(fluid.state(T=[280.0, 150.0], q=0.5)).tolist() == [False, True]


def test_park1992_gives_the_papers_values_and_ranges():
    fluid = Fluid("R22", transport="park1992")
    state = fluid.state(T=270.0, q=0.5)
    assert state.liquid.viscosity == park1992.liquid_viscosity("R22", 270.0)
    assert state.liquid.conductivity == park1992.liquid_conductivity("R22", 270.0)
    assert state.vapour.viscosity == park1992.general_gas_viscosity("R22", 270.0, state.vapour.rho)
    assert state.surface_tension == park1992.surface_tension("R22", 270.0)
    assert outside_transport_range(fluid.state(T=[270.0, 320.0], q=0.5)).tolist() == [False, True]
    assert "Park" in fluid.transport_sources["R22"]


@pytest.mark.parametrize(
    ("name", "transport", "reason"),
    [
        ("R125", "park1992", "24 to 141 % too high"),
        ("R32", "park1992", "liquid_conductivity covers .* but not 'R32'"),
        ("R410A", "park1992", "only pure fluids"),
        ("R22", "park", "unknown transport 'park'.*park1992"),
    ],
)
def test_a_model_that_cannot_serve_is_refused_with_the_reason(name, transport, reason):
    with pytest.raises(InputError, match=reason):
        Fluid(name, transport=transport)
