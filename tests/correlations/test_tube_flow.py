"""Heat transfer and pressure drop against the `ht` and `fluids` libraries."""

import math

import fluids
import ht
import numpy as np
import pytest
from pytest import approx

from cyclesim.correlations import heat_transfer, pressure_drop
from cyclesim.correlations.heat_transfer import Phase

# Roughly R134a at 5 C, in an 8 mm tube.
LIQUID = Phase(rho=1278.0, viscosity=2.5e-4, conductivity=0.0898, cp=1355.0)
VAPOUR = Phase(rho=17.1, viscosity=1.09e-5, conductivity=0.012, cp=921.0)
P, PC, MOLAR_MASS, LATENT = 3.5e5, 4.059e6, 0.10203, 1.947e5
D, G = 0.008, 300.0
FLOW = G * math.pi / 4 * D**2
TUBE = {"m": FLOW, "D": D, "rhol": LIQUID.rho, "mul": LIQUID.viscosity}
FILM = TUBE | {"kl": LIQUID.conductivity, "Cpl": LIQUID.cp}
qualities = pytest.mark.parametrize("x", [0.02, 0.3, 0.7, 0.98])


@pytest.mark.parametrize("reynolds", [4e3, 3e4, 2e6])
@pytest.mark.parametrize("prandtl", [0.7, 4.0, 80.0])
def test_turbulent_nusselt(reynolds, prandtl):
    expected = ht.turbulent_Gnielinski(reynolds, prandtl, (0.79 * math.log(reynolds) - 1.64) ** -2)
    assert heat_transfer.nusselt(reynolds, prandtl) == approx(expected)


def test_nusselt_runs_straight_from_laminar_to_turbulent():
    creeping, start, middle, end = heat_transfer.nusselt(np.array([1, 2300, 3150, 4000.0]), 5.0)
    assert creeping == start == ht.laminar_T_const()
    assert middle == approx((start + end) / 2)


def test_single_phase_coefficient():
    reynolds = G * D / VAPOUR.viscosity
    nusselt = ht.turbulent_Gnielinski(reynolds, VAPOUR.prandtl, fluids.friction_factor(reynolds))
    expected = nusselt * VAPOUR.conductivity / D
    assert heat_transfer.single_phase(G, D, VAPOUR) == approx(expected, rel=0.01)


@qualities
def test_flow_boiling(x):
    conditions = {"P": P, "Pc": PC, "MW": 1000 * MOLAR_MASS, "Te": 4.0}
    pool = ht.Cooper(**conditions)
    nucleate = heat_transfer.pool_boiling(pool * 4.0, P / PC, MOLAR_MASS)
    assert nucleate == approx(pool)
    expected = ht.Liu_Winterton(x=x, rhog=VAPOUR.rho, **FILM, **conditions)
    assert heat_transfer.flow_boiling(G, x, D, LIQUID, VAPOUR, nucleate) == approx(expected)


@qualities
def test_condensation(x):
    cavallini = ht.Cavallini_Smith_Zecchin(x=x, rhog=VAPOUR.rho, mug=VAPOUR.viscosity, **FILM)
    assert heat_transfer.condensation_cavallini(G, x, D, LIQUID, VAPOUR) == approx(cavallini)


@qualities
def test_glide_resistance_is_the_sensible_share_over_the_vapour_coefficient(x):
    nusselt = ht.turbulent_Dittus_Boelter(G * x * D / VAPOUR.viscosity, VAPOUR.prandtl)
    expected = x * VAPOUR.cp * 6.0 / LATENT / (nusselt * VAPOUR.conductivity / D)
    resistance = heat_transfer.glide_resistance(G, x, D, VAPOUR, 6.0, LATENT)
    assert resistance == approx(expected)
    pure = heat_transfer.flow_boiling(G, x, D, LIQUID, VAPOUR, 0.0)
    blend = heat_transfer.flow_boiling(G, x, D, LIQUID, VAPOUR, 0.0, resistance)
    assert 1 / blend - 1 / pure == approx(expected)


def test_blend_boiling_needs_between_none_and_all_of_the_glide_as_extra_superheat():
    def extra_superheat(flux, glide):
        h = heat_transfer.blend_pool_boiling(3000.0, flux, glide, LIQUID.rho, LATENT)
        return flux / h - flux / 3000.0

    assert extra_superheat(1e4, 0.0) == 0
    assert extra_superheat(1e7, 6.0) == approx(6.0)
    assert extra_superheat(3e-4 * LIQUID.rho * LATENT, 6.0) == approx(6.0 * (1 - 1 / math.e))


@pytest.mark.parametrize("reynolds", [0.1, 99, 1500, 2600, 1e4, 1e7])
@pytest.mark.parametrize("roughness", [0.0, 1e-3])
def test_friction_factor(reynolds, roughness):
    expected = fluids.Churchill_1977(reynolds, roughness)
    assert pressure_drop.friction_factor(reynolds, roughness) == approx(expected, rel=1e-12)


@qualities
def test_two_phase_gradient(x):
    expected = fluids.Muller_Steinhagen_Heck(x=x, rhog=VAPOUR.rho, mug=VAPOUR.viscosity, **TUBE)
    # The oracle uses Colebrook's friction factor, within 1 % of Churchill's here.
    assert pressure_drop.two_phase_gradient(G, x, D, LIQUID, VAPOUR) == approx(expected, rel=0.01)


def test_two_phase_gradient_meets_each_single_phase():
    ends = pressure_drop.two_phase_gradient(G, np.array([0.0, 1.0]), D, LIQUID, VAPOUR)
    assert ends == approx([pressure_drop.single_phase_gradient(G, D, p) for p in (LIQUID, VAPOUR)])


def test_acceleration():
    densities = LIQUID.rho, VAPOUR.rho
    voids = [fluids.Zivi(x, *densities) for x in (0.2, 0.9)]
    expected = fluids.two_phase_dP_acceleration(FLOW, D, 0.2, 0.9, *voids, *densities)
    flux = pressure_drop.momentum_flux(G, np.array([0, 0.2, 0.9, 1]), *densities)
    assert flux[2] - flux[1] == approx(expected)
    assert flux[[0, 3]] == approx([G**2 / rho for rho in densities])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("heat_flux", [0.0, -5e3, 1e6])
@pytest.mark.parametrize("reduced_pressure", [1e-5, 0.3, 1.0])
def test_finite_positive_and_silent_wherever_a_solver_may_step(heat_flux, reduced_pressure):
    flux, x = np.logspace(-20, 5, 26)[:, None], np.linspace(0, 1, 11)
    ideal = heat_transfer.pool_boiling(heat_flux, reduced_pressure, MOLAR_MASS)
    nucleate = heat_transfer.blend_pool_boiling(ideal, heat_flux, 6.0, LIQUID.rho, LATENT)
    resistance = heat_transfer.glide_resistance(flux, x, D, VAPOUR, 6.0, LATENT)
    for values in (
        heat_transfer.single_phase(flux, D, LIQUID),
        heat_transfer.flow_boiling(flux, x, D, LIQUID, VAPOUR, nucleate, resistance),
        heat_transfer.condensation_cavallini(flux, x, D, LIQUID, VAPOUR),
        pressure_drop.two_phase_gradient(flux, x, D, LIQUID, VAPOUR),
        pressure_drop.momentum_flux(flux, x, LIQUID.rho, VAPOUR.rho),
    ):
        assert np.all(np.isfinite(values) & (values > 0))
