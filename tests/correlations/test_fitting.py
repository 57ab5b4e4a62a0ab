"""The fitting methods, on CoolProp's data and on data with a known answer."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from scipy.stats import linregress

from cyclesim.correlations import cho2008, fitting, park2007
from cyclesim.errors import InputError

T = np.linspace(220.0, 360.0, 15)
PRESSURES = np.linspace(50e5, 250e5, 21)


def saturated_vapour(fluid):
    name = {"R152a": "R152A", "R1150": "Ethylene"}.get(fluid, fluid)
    Tc = PropsSI("Tcrit", name)
    low = max(park2007.vapour_density.row(fluid).ranges["T"][0], PropsSI("Tmin", name))
    T = np.linspace(low, Tc, 69, endpoint=False)
    return T, PropsSI("D", "T", T, "Q", 1, name), Tc, PropsSI("rhocrit", name)


def test_the_search_reproduces_the_ranking_of_the_paper():
    data = [saturated_vapour(fluid) for fluid in park2007.vapour_density.fluids]
    paper = {1: 0.61, 2: 0.12, 3: 0.04, 4: 0.59, 5: 0.09}  # table 2: mean AAD in %, four terms
    ours = {
        form: 100 * np.mean([fitting.vapour_density(*d, form).mean_deviation for d in data])
        for form in paper
    }
    assert sorted(ours, key=ours.get) == sorted(paper, key=paper.get)
    assert ours == approx(paper, rel=0.25)
    assert ours[3] <= 0.05


def test_the_search_recovers_a_published_equation():
    rho = park2007.vapour_density("R134a", T)
    fit = fitting.vapour_density(T, rho, 374.07, 507.0)
    assert "c1 theta^(0.325) + c2 theta^(2/3) + c3 theta^(1) + c4 theta^(4)" in fit.equation
    expected = [374.07, 507.0, -1.85027, -1.87412, -2.14205, -5.71992]
    assert list(fit.coefficients.values()) == approx(expected)


@pytest.mark.parametrize("terms", [3, 5])
@pytest.mark.parametrize("form", fitting.VAPOUR_DENSITY_FORMS)
def test_the_equation_as_written_gives_the_fitted_values(form, terms):
    T, *rest = saturated_vapour("R32")
    fit = fitting.vapour_density(T, *rest, form, terms)
    formula, definition = fit.equation.removeprefix("ln(rho/rho_c) = ").split(", ")
    names = fit.coefficients | {"T": T, "ln": np.log}
    exec(definition, names)
    for i in range(1, terms + 1):
        formula = formula.replace(f"c{i} ", f"c{i} * ")
    value = eval(formula.replace("^", "**").replace(") (", ") * ("), names)
    assert names["rho_c"] * np.exp(value) == approx(fit.fitted)


@pytest.mark.parametrize("temperature", [270.15, 326.15])
@pytest.mark.parametrize("air", [0.0, 0.03])
def test_bulk_modulus_from_volumes(temperature, air):
    state = "T", temperature, "P", PRESSURES, "DME"
    liquid = 0.02 / PropsSI("D", *state)
    fit = fitting.bulk_modulus(PRESSURES, liquid + air * liquid[0] * 1e5 / PRESSURES, air)
    modulus = fit.coefficients["a"] * PRESSURES + fit.coefficients["b"]
    # The true modulus bends: the straight line is 1.15 % high at 326 K and 50 bar.
    assert modulus == approx(1 / PropsSI("isothermal_compressibility", *state), rel=0.012)
    assert fit.max_deviation < 1e-4


def test_air_softens_the_sample_by_the_published_factor():
    p = np.linspace(49e5, 51e5, 5)
    volume = ((8 * p + 3e8) / (8 * p[0] + 3e8)) ** (-1 / 8) + 0.03 * 1e5 / p
    apparent = -volume[2] * (p[3] - p[1]) / (volume[3] - volume[1])
    assert apparent / 3.4e8 == approx(cho2008.residual_air_factor(50e5, 3.4e8, 0.03), rel=1e-4)
    found = fitting.bulk_modulus(p, volume, 0.03).coefficients
    assert found["a"] * 50e5 + found["b"] == approx(3.4e8, rel=1e-5)


def test_polynomial():
    cubic = fitting.polynomial(T, -119 + 2 * T - 0.0114 * T**2 + 2.2e-5 * T**3, 3)
    assert cubic.equation == "y = c0 + c1 T + c2 T^2 + c3 T^3"
    assert cubic.coefficients == approx({"c0": -119, "c1": 2, "c2": -0.0114, "c3": 2.2e-5})
    pressure = PropsSI("P", "T", T, "Q", 0, "R227ea")
    line = fitting.polynomial(T, pressure, 1)
    assert line.r_squared == approx(linregress(T, pressure).rvalue ** 2)


def test_power_law_finds_the_viscosity_of_song():
    T = np.linspace(173.15, 673.15, 21)
    fit = fitting.power_law(T, PropsSI("V", "T", T, "Dmass", 1e-6, "R23"))
    assert fit.coefficients == approx({"c": 1.32e-5, "n": 0.9119}, rel=0.045)


@pytest.mark.filterwarnings("error")
def test_a_zero_value_has_no_relative_deviation():
    fit = fitting.polynomial([1, 2, 3], [0, 1, 2], 1)
    assert np.isnan(fit.deviations[0]) and fit.max_deviation == approx(0, abs=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fitting.polynomial(T, T[1:]), "not 14 for 15"),
        (lambda: fitting.polynomial([1, 1, 2, 3], [1, 2, 3, 4]), "at least 4 temperatures"),
        (lambda: fitting.polynomial(T, T, 0), "degree"),
        (lambda: fitting.polynomial(T, 0 * T), "nothing to fit"),
        (lambda: fitting.polynomial([1, 2, 3], [1, np.nan, 3], 1), "Point 2 is not"),
        (lambda: fitting.power_law(T - 273.15, T), "Point 1 needs an absolute temperature"),
        (lambda: fitting.power_law(T, -T), "value above zero"),
        (lambda: fitting.vapour_density(T, T, 350, 500), "data reach 360 K"),
        (lambda: fitting.vapour_density(T, T, 400, 500, form=6), "form 1 to 5"),
        (lambda: fitting.bulk_modulus(PRESSURES, PRESSURES), "does not fall"),
        (lambda: fitting.bulk_modulus(PRESSURES, 1 / PRESSURES, 3), "air fraction"),
    ],
)
def test_bad_data_are_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()
