"""Every published correlation against CoolProp, its paper's check values, or a second method."""

import numpy as np
import pytest
from chemicals.thermal_conductivity import Stiel_Thodos_dense
from CoolProp.CoolProp import PropsSI
from pytest import approx

from cyclesim.correlations import CORRELATIONS, cho2008, park1992, park_transport, registry, song
from cyclesim.errors import InputError, RangeWarning

pytestmark = pytest.mark.filterwarnings("error")

COOLPROP_NAMES = {"R142b": "R142b", "R152a": "R152A", "RE170": "DME", "R1150": "Ethylene"}
NOT_IN_COOLPROP = {"R13B1", "R123a", "R225ca", "R225cb"}


def coolprop(output, fluid, T, other, value):
    return PropsSI(output, "T", T, other, value, COOLPROP_NAMES.get(fluid, fluid))


def constant(name, fluid):
    return PropsSI(name, COOLPROP_NAMES.get(fluid, fluid))


def saturated(output, quality):
    return lambda fluid, T: coolprop(output, fluid, T, "Q", quality)


def dilute(output):
    return lambda fluid, T: coolprop(output, fluid, T, "Dmass", 1e-6)


def iir_vapour_enthalpy(fluid, T):
    return coolprop("H", fluid, T, "Q", 1) - coolprop("H", fluid, 273.15, "Q", 0) + 2e5


# name: the reference, and the highest T/Tc at which the tabled deviation holds
REFERENCES = {
    "park1992.ideal_gas_cp": (dilute("Cp0mass"), np.inf),
    "park1992.vapour_pressure": (saturated("P", 0), 0.997),
    "park1992.liquid_density": (saturated("D", 0), 0.95),
    "park1992.liquid_viscosity": (saturated("V", 0), 1),
    "park1992.liquid_conductivity": (saturated("L", 0), 1),
    "park1992.saturated_vapour_conductivity": (saturated("L", 1), 1),
    "park1992.atmospheric_vapour_conductivity": (lambda f, T: coolprop("L", f, T, "P", 101325), 1),
    "park1992.surface_tension": (saturated("I", 0), 0.9),
    "park2007.vapour_density": (saturated("D", 1), 0.98),
    "song.vapour_pressure": (saturated("P", 0), 1),
    "song.vapour_compressibility": (saturated("Z", 1), 1),
    "song.vapour_density": (saturated("D", 1), 1),
    "song.gas_viscosity": (dilute("V"), np.inf),
    "song.vapour_enthalpy": (iir_vapour_enthalpy, 1),
    "song.ideal_gas_cp": (dilute("Cp0mass"), np.inf),
    "song.surface_tension": (saturated("I", 0), 1),
}
TABLED = [
    (name, fluid)
    for name in REFERENCES
    for fluid in CORRELATIONS[name].fluids
    if fluid not in NOT_IN_COOLPROP and "thermo" not in CORRELATIONS[name].rows[fluid].note
]


def assert_within(values, reference, lowest, highest):
    """The bounds, in per cent, are rounded extremes on another grid: hence the small margin."""
    margin = 0.06 + 0.04 * max(abs(lowest), abs(highest))
    deviation = 100 * (values / reference - 1)
    assert lowest - margin <= deviation.min() and deviation.max() <= highest + margin


@pytest.mark.parametrize(("name", "fluid"), TABLED)
def test_deviation_from_coolprop_is_as_tabled(name, fluid):
    correlation, (reference, top) = CORRELATIONS[name], REFERENCES[name]
    row = correlation.row(fluid)
    low, high = row.ranges["T"]
    low, high = max(low, constant("Tmin", fluid)), min(high, top * constant("Tcrit", fluid))
    T = np.linspace(low, high, 15)
    assert_within(correlation(fluid, T), reference(fluid, T), *row.deviation_pct)


@pytest.mark.parametrize("fluid", ["R13", "R142b", "R123"])
def test_gas_viscosity(fluid):
    row = park1992.gas_viscosity.row(fluid)
    T = np.linspace(310, row.ranges["T"][1], 6)
    p = np.full(6, 3e6) if fluid == "R13" else 0.8 * coolprop("P", fluid, T.clip(max=400), "Q", 1)
    values = park1992.gas_viscosity(fluid, T, coolprop("D", fluid, T, "P", p), p)
    assert_within(values, coolprop("V", fluid, T, "P", p), *row.deviation_pct)


@pytest.mark.parametrize("fluid", ["R13B1", "R152a"])
def test_gas_viscosity_agrees_with_the_general_method(fluid):
    T, rho = np.array([300.0, 350.0, 400.0]), np.array([5.0, 20.0, 40.0])
    general = park1992.general_gas_viscosity(fluid, T, rho)
    assert park1992.gas_viscosity(fluid, T, rho, 1e6) == approx(general, rel=0.08)


@pytest.mark.parametrize("fluid", ["R23", "R32", "R123", "R125", "R134a"])
def test_general_methods_for_saturated_vapour(fluid):
    coldest = 0.7 if fluid == "R32" else 0.65  # CoolProp has no conductivity for R32 at 0.65 Tc
    T = np.linspace(coldest, 0.9, 6) * park1992.CONSTANTS[fluid].Tc
    rho, viscosity, conductivity = (coolprop(output, fluid, T, "Q", 1) for output in "DVL")
    assert_within(park1992.general_gas_viscosity(fluid, T, rho), viscosity, 0, 8)
    assert_within(park1992.general_gas_conductivity(fluid, T, rho), conductivity, -9, 17)


def test_dense_gas_branches():
    c = park1992.CONSTANTS["R134a"]
    for joint in (0.1, 0.9):
        rho = joint * c.rho_c * np.array([1 - 1e-9, 1 + 1e-9])
        below, above = park1992.general_gas_viscosity.evaluate("R134a", 400.0, rho)[0]
        assert below == approx(above, rel=0.004)
    rho = c.rho_c * np.array([0, 0.3, 1.2, 2.4])
    dilute_gas, *dense = park1992.general_gas_conductivity.evaluate("R134a", 400.0, rho)[0]
    critical = c.Tc, 1e3 * c.Pc, 1e-3 * c.Vc, c.Zc
    expected = [Stiel_Thodos_dense(400.0, c.M, *critical, 1e-3 * c.M / r, 0.0) for r in rho[1:]]
    assert dense - dilute_gas == approx(expected, rel=0.005)


def test_vapour_conductivity():
    T = np.linspace(260, 353, 8)
    for p in (1e5, 0.95 * coolprop("P", "R134a", T, "Q", 1)):
        reference = coolprop("L", "R134a", T, "P", p)
        assert_within(park1992.vapour_conductivity("R134a", T, p), reference, -2, 8)


@pytest.mark.parametrize("fluid", ["R134a", "R123"])
@pytest.mark.parametrize("p", [4e6, 30e6])
def test_compressed_liquid_conductivity(fluid, p):
    row = park1992.compressed_liquid_conductivity.row(fluid)
    T = np.linspace(*row.ranges["T"], 8)
    values = park1992.compressed_liquid_conductivity(fluid, T, p)
    assert_within(values, coolprop("L", fluid, T, "P", p), *row.deviation_pct)


@pytest.mark.parametrize("fluid", sorted(set(park1992.CONSTANTS) - NOT_IN_COOLPROP))
def test_general_surface_tension(fluid):
    T = np.linspace(0.55, 0.9, 6) * park1992.CONSTANTS[fluid].Tc
    assert_within(park1992.general_surface_tension(fluid, T), saturated("I", 0)(fluid, T), -4, 7.4)


@pytest.mark.parametrize("fluid", ["R134a", "R123"])
def test_alternative_surface_tension(fluid):
    T = np.linspace(*park1992.alternative_surface_tension.row(fluid).ranges["T"], 9)
    expected = coolprop("I", fluid, T, "Q", 0)
    assert park1992.alternative_surface_tension(fluid, T) == approx(expected, abs=4e-4)


def test_r13b1_agrees_between_the_two_papers():
    T = np.array([280.0, 300.0])
    tension = park1992.surface_tension("R13B1", T)
    assert song.surface_tension("R13B1", T) == approx(tension, rel=0.12)
    viscosity = park1992.gas_viscosity("R13B1", T, 0.0, 0.0)
    assert song.gas_viscosity("R13B1", T) == approx(viscosity, rel=0.07)
    p, z = song.vapour_pressure("R13B1", T), song.vapour_compressibility("R13B1", T)
    # The numerator's terms, printed to four digits, cancel to a twentieth of their size.
    assert song.vapour_density("R13B1", T) == approx(p * 0.14891 / (z * 8.3145 * T), rel=0.01)


def test_dme_bulk_modulus():
    assert cho2008.bulk_modulus("RE170", 293.15, 200e5) == approx(4785.5e5, rel=1e-4)
    T, p = (grid.ravel() for grid in np.meshgrid([270.15, 300, 326.15], [50e5, 150e5, 250e5]))
    reference = 1 / coolprop("isothermal_compressibility", "RE170", T, "P", p)
    assert_within(cho2008.bulk_modulus("RE170", T, p), reference, -18, -7)


@pytest.mark.parametrize(("p", "air"), [(30e5, 0.01), (50e5, 0.03)])
def test_residual_air_costs_what_the_paper_says(p, air):
    modulus = cho2008.bulk_modulus.evaluate("RE170", 293.15, p)[0]
    assert cho2008.residual_air_factor(p, modulus, air) == approx(0.97, abs=0.012)


@pytest.mark.parametrize("name", CORRELATIONS)
def test_every_row_is_positive_inside_its_range_and_warns_outside(name):
    correlation = registry.find(name)
    for fluid in correlation.fluids:
        low, high = correlation.row(fluid).ranges["T"]
        state = {"T": (low + high) / 2, "rho": 1.0, "p": 1e5 if "vapour" in name else 1e7}
        state["p"] = 1e5 if "gas" in name else state["p"]
        inputs = {key: state[key] for key in correlation.inputs}
        if correlation is park1992.general_gas_conductivity:
            inputs["cp0"] = 800.0
        assert correlation(fluid, **inputs) > 0
        with pytest.warns(RangeWarning, match=f"{name} holds for {fluid} at T = {low:.6g} to"):
            correlation(fluid, **inputs | {"T": [low, high + 1]})


def test_pressure_and_phase_are_part_of_the_range():
    assert cho2008.bulk_modulus.evaluate("RE170", 300, [1e6, 1e7])[1].tolist() == [True, False]
    _, outside = park1992.vapour_conductivity.evaluate("R134a", 300, [5e5, 1e6])
    assert outside.tolist() == [False, True]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: park1992.liquid_viscosity("r-125", 280), "cannot be used for R125: .* 141 %"),
        (lambda: song.ideal_gas_cp("R23", 280), "31 to 46 % too low"),
        (lambda: song.vapour_pressure("R32", 280), "covers R13B1, R23, R227ea, but not 'R32'"),
        (lambda: park1992.liquid_density("R22", -10), "T is negative"),
        (lambda: park1992.general_gas_conductivity("R12", 300, 5), "Give it as cp0"),
        (lambda: registry.find("park1992.liquid_viscocity"), "mean 'park1992.liquid_viscosity'"),
        (lambda: park_transport.viscosity("R125", 280, 1300, 1e6, True), "cannot be used"),
    ],
)
def test_refusals_give_the_reason(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("fluid", "viscosity_error"), [("R134a", 0.1), ("R123", 0.18), ("R12", 0.2)]
)
def test_transport_model_takes_both_phases_at_once(fluid, viscosity_error):
    T, quality = np.array([295.0, 295.0]), np.array([0, 1])
    rho, p, cp0, viscosity, conductivity, tension = (
        coolprop(output, fluid, T, "Q", quality) for output in ("D", "P", "Cp0mass", "V", "L", "I")
    )
    state = fluid, T, rho, p, quality == 0
    for (values, outside), expected, error in (
        (park_transport.viscosity(*state), viscosity, viscosity_error),
        (park_transport.conductivity(*state, cp0), conductivity, 0.17),
        (park_transport.surface_tension(fluid, T), tension, 0.036),
    ):
        assert values == approx(expected, rel=error)
        assert not outside.any()


def test_transport_model_masks_and_needs_only_the_phase_asked_for():
    _, outside = park_transport.viscosity("R22", [280, 320, np.nan], 1200, 2e6, True)
    assert outside.tolist() == [False, True, True]
    vapour, _ = park_transport.viscosity("R125", 300.0, 5.0, 1e5, False)
    assert vapour == approx(coolprop("V", "R125", 300, "Dmass", 5), rel=0.08)
