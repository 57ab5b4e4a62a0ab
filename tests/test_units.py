"""Expected values use the exact definitions of the pound, foot, gallon and International Btu."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cyclesim import units as u
from cyclesim.errors import InputError

POUND, FOOT, BTU = 0.45359237, 0.3048, 1055.05585262
PSI = POUND * 9.80665 / 0.0254**2
DIMENSIONS = [value for value in vars(u).values() if isinstance(value, u.Dimension)]

SPELLINGS = [
    (u.TEMPERATURE, 318.15, "45 °C|45C|45 degC|45 ℃|113 F|113℉|45 deg C|45 ºc|318.15 K|572.67 R"),
    (u.TEMPERATURE, 264.85, "−8.3\xa0°C|-8,3 C|－８．３℃|– 8.3 degrees Celsius"),
    (u.TEMPERATURE_DIFFERENCE, 5, "9 F|5 °C|5K|9 degR"),
    (u.PRESSURE, 250 * PSI + 101325, "250 psig|250 PSIG|250 psi (g)|250 psi gauge"),
    (u.PRESSURE, 250 * PSI, "250 psia|250 psi|250 lbf/in2"),
    (u.PRESSURE, 1.2e6, "1200 kpa|1.2 MPa|1.2 MPA|12 bara|10.98675 barg|1 200 kPa|1,200.0 kPa"),
    (u.PRESSURE_DIFFERENCE, 2 * PSI, "2 psi|2 psid|2 psig"),
    (u.POWER, 10 * BTU, "3 ton|3 TR|36000 Btu/h|36000 BTU/hr|36 MBH"),
    (u.POWER, 1000, "1e3 W|1 KW|1.000,0 W|.001 MW"),
    (u.MASS_FLOW, POUND, "3600 lb/h|60 lbm/min"),
    (u.VOLUME, 20.4e-6, "20.4 cm3|20,4 cm³|20.4cc|20.4 cm3/rev|20.4 cm^3"),
    (u.VOLUME, 0.0254**3, "1 in3"),
    (u.VOLUME_FLOW, 0.001, "3.6 m3/h|1 l/s|60 L/min"),
    (u.VOLUME_FLOW, 231 * 0.0254**3, "60 gpm"),
    (u.VOLUME_FLOW, FOOT**3, "60 cfm"),
    (u.SPEED, 50, "3000 rpm|50 Hz|50 1/s|50 rev/s|3000 min-1|50 s⁻¹|3000/min"),
    (u.CONDUCTANCE, 600, "600 W/K|0.6 kW/°C"),
    (u.CONDUCTANCE, BTU / 3600 * 1.8, "1 Btu/(h F)|1 Btu/h-°F|1 Btu/hr/F"),
    (u.CONDUCTIVITY, 390, "390 W/mK|390 W/(m·K)|390 W m-1 K-1"),
    (u.HEAT_TRANSFER_COEFFICIENT, 30, "30 W/m2K|30 W/(m²·°C)"),
    (u.SPECIFIC_ENTROPY, 4186.8, "4.1868 kJ/kg K|4.1868 kJ/kgK|1 Btu/lbF|1 kcal/kg.K"),
    (u.VISCOSITY, 2e-4, "0.2 mPa s|200 µPa·s|0.2 cP"),
    (u.DIMENSIONLESS, 0.7, "0.7|0,7|70 %|70%|0,700"),
]


@pytest.mark.parametrize(("dimension", "expected", "texts"), SPELLINGS)
def test_values_as_engineers_type_them(dimension, expected, texts):
    for text in texts.split("|"):
        assert u.parse_quantity(text, dimension) == pytest.approx(expected, rel=1e-12), text


@pytest.mark.parametrize(
    ("value", "dimension", "message"),
    [
        (45, u.TEMPERATURE, "no unit.*'45 °C' or '45 °F'"),
        ("-300 C", u.TEMPERATURE, "absolute zero"),
        ("5 kg", u.POWER, "not a unit of power"),
        ("5 kWw", u.POWER, "Did you mean 'kW"),
        ("1,234 W", u.POWER, "'1234 W' or '1.234 W'"),
        ("2.6 mPa", u.PRESSURE, "'MPa'"),
        ("2.6 mpa", u.PRESSURE, "'MPa'"),
        ("314 rad/s", u.SPEED, "unknown unit"),
        ("10³ W", u.POWER, "not a unit"),
        ("9**9**9", u.DIMENSIONLESS, "not a unit"),
        ("9 W**9**9**9", u.POWER, "not a unit"),
        ("1e999 W", u.POWER, "finite"),
        (float("nan"), u.DIMENSIONLESS, "finite"),
        (True, u.DIMENSIONLESS, "like '0.7'"),
    ],
)
def test_bad_values_get_the_fix(value, dimension, message):
    with pytest.raises(InputError, match=message):
        u.parse_quantity(value, dimension)


@pytest.mark.parametrize("dimension", DIMENSIONS, ids=lambda dimension: dimension.name)
def test_every_dimension_round_trips_and_names_a_column(dimension):
    value = u.parse_quantity(dimension.example, dimension)
    for unit in (None, dimension.si_unit, dimension.ip_display):
        text = u.format_quantity(value, dimension, unit)
        assert u.parse_quantity(text, dimension) == pytest.approx(value, rel=1e-11)
    stem = "dp" if dimension == u.PRESSURE_DIFFERENCE else "x"
    assert u.column_unit(u.column_name(stem, dimension)) == (stem, dimension, dimension.si_display)


def test_formatting_hides_rounding_noise():
    assert u.format_quantity(u.parse_quantity("32 F", u.TEMPERATURE), u.TEMPERATURE) == "0 °C"


@pytest.mark.parametrize(
    ("name", "value", "ip_name", "ip_value"),
    [
        ("T_discharge_C", 100, "T_discharge_F", 212),
        ("glide_evap_K", 5, "glide_evap_F", 9),
        ("heating_capacity_W", BTU, "heating_capacity_Btu_h", 3600),
        ("power_W", 7, "power_W", 7),
        ("p_evap_kPa", PSI, "p_evap_psia", 1000),
        ("pressure_drop_kPa", PSI, "pressure_drop_psi", 1000),
        ("s_kJ_kgK", 4.1868, "s_Btu_lb_F", 1),
        ("error_pct", 3, "error_pct", 3),
        ("cop_heating", 3, "cop_heating", 3),
    ],
)
def test_inch_pound_columns(name, value, ip_name, ip_value):
    assert u.convert_column(name, np.array([value]), "ip") == (ip_name, pytest.approx([ip_value]))
    assert u.convert_column(name, value, "si") == (name, value)


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(st.lists(st.sampled_from([*"019.,e-/*^()% °³KCmWgs", "bar", "deg", "rev"]), max_size=8))
def test_any_text_is_a_finite_number_or_a_message(pieces):
    for dimension in (u.TEMPERATURE, u.PRESSURE, u.DIMENSIONLESS):
        try:
            assert np.isfinite(u.parse_quantity("1" + "".join(pieces), dimension))
        except InputError as error:
            assert error.cause.endswith(".")


def test_importing_loads_nothing_heavy():
    code = "import sys, cyclesim.units; sys.exit('pint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
