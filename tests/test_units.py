"""Expected values use the exact definitions of the pound, foot, gallon and International Btu."""

import re
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cyclesim import units as u
from cyclesim.errors import InputError
from cyclesim.units.symbols import SYMBOLS
from tests.oracles import ROOT

POUND, FOOT, BTU = 0.45359237, 0.3048, 1055.05585262
PSI = POUND * 9.80665 / 0.0254**2
INCH, GALLON, KCAL, GRAVITY = 0.0254, 231 * 0.0254**3, 4186.8, 9.80665
AT, HP, MERCURY = 98066.5, 550 * FOOT * POUND * GRAVITY, 13595.1 * GRAVITY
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
    (u.PRESSURE, 10 * AT, "10 kg/cm2|10 kgf/cm²|10 ㎏/㎠|10 KG/CM2A|10 ata|10 kp/cm2|10 ksc"),
    (u.PRESSURE, 10 * AT + 101325, "10 kgf/cm2G|10 kg/cm²(g)|10kg/cm2·G|10 atü|10 ATU|10 kscg"),
    (u.PRESSURE, 301325, "2 barü|2 bar(ü)|2 BARÜ|2 bar ue|2 bar(e)|2 bar rel.|200 kPaG|0.2 MPaG"),
    (u.PRESSURE, 400 * INCH * 1000 * GRAVITY, "400inWC|400 inH2O|400 in H₂O|400 inH2O abs"),
    (u.PRESSURE, 101325 - 0.1 * MERCURY, "-100 mmHg(g)|-10 cm Hg gauge"),
    (u.PRESSURE_DIFFERENCE, INCH * 500 * GRAVITY, '0.5 in. w.g.|0.5 iwc|0.5" WC|.5 INWG'),
    (u.PRESSURE_DIFFERENCE, 20 * GRAVITY, "20 mmAq|20 mmH2O|20 MMH2O|20 mm WS|2 cmH2O|0.02 mAq"),
    (u.TEMPERATURE_DIFFERENCE, 50 / 9, "10 °R|10 R|10 deg R"),
    (u.POWER, 10 * BTU, "3 USRT|3 usRT|3 US RT"),
    (u.POWER, HP / 4, "1/4 hp|¼ HP|1/4HP"),
    (u.POWER, HP * 1.5, "1-1/2 hp|1 1/2 hp|1½ hp|1 ½ hp"),
    (u.LENGTH, INCH * 1.125, '1-1/8 in|1 1/8"|1⅛″|1-1/8 in.'),
    (u.VOLUME, 2 * INCH**3, "2 in3/rev|2 in³/rev|2 cu in/rev|2 cu.in."),
    (u.VOLUME, 20.4e-6, "20.4 cc/rev|20.4 CC/REV|20.4 ml/r|20.4 cm³/U"),
    (u.VOLUME_FLOW, 0.1, "360 CMH|360 cmh|6 CMM|6000 LPM|360 ㎥/hr|100 ℓ/s|360 cbm/h"),
    (u.MASS_FLOW, 3.75 * POUND, "3000 SCFM|3000 scfm|3000 scf/min"),
    (u.MASS_FLOW, 1.293, "3600 Nm3/h|3600 Nm³/hr|60 Nm3/min|3600 m3/h(N)|3600 m³N/h|1000 NL/s"),
    (u.SPEED, 50, "3000 r/min|3000 R/MIN|3000 U/min|3000 tr/min|3000 r.p.m.|3000 1/min|50 r/s"),
    (u.CONDUCTANCE, BTU / 3600 * 1.8, "1 Btu/h-F|1 Btu/hr-F|1 BTU/HR-°R|1 Btuh/F"),
    (u.HEAT_TRANSFER_COEFFICIENT, BTU / 2000 / FOOT**2, "1 Btu/hr-ft2-F|1 Btu/h-sq ft-F"),
]

# The SI value of one of each unit in the manual's table.
# fmt: off
DEFINED = {
    u.TEMPERATURE_DIFFERENCE: {"C °C degC ℃ K": 1, "F °F R °R": 5 / 9},
    u.PRESSURE_DIFFERENCE: {
        "Pa": 1, "hPa mbar": 100, "kPa": 1e3, "MPa": 1e6, "bar": 1e5, "psi": PSI, "atm": 101325,
        "torr": 101325 / 760, "mmHg": MERCURY / 1000, "inHg": MERCURY * INCH,
        "kgf/cm2 kg/cm2 ata": AT, "inH2O inWC inWG": 249.08891, "ftH2O": 2989.06692,
        "mmH2O mmAq mmWS": GRAVITY, "mH2O": 9806.65,
    },
    u.POWER: {
        "W": 1, "kW": 1e3, "MW": 1e6, "Btu/h": BTU / 3600, "MBH": BTU / 3.6, "hp": HP,
        "ton TR RT USRT": BTU * 12000 / 3600, "JRT": 3320 * KCAL / 3600, "kcal/h": 1.163,
    },
    u.ENERGY: {
        "J": 1, "kJ": 1e3, "MJ": 1e6, "GJ": 1e9, "Wh": 3600, "kWh": 3.6e6, "MWh": 3.6e9,
        "Btu": BTU, "kBtu": BTU * 1e3, "MMBtu": BTU * 1e6, "kcal": KCAL, "Mcal": KCAL * 1e3,
    },
    u.MASS_FLOW: {
        "g/s": 1e-3, "kg/s": 1, "kg/h": 1 / 3600, "t/h": 1 / 3.6, "lb/h": POUND / 3600,
        "lb/min": POUND / 60, "oz/s": POUND / 16, "SCFM": 0.075 * POUND / 60,
        "SCFH": 0.075 * POUND / 3600, "Nm3/h": 1.293 / 3600, "NL/min": 1.293e-3 / 60,
    },
    u.MOLAR_MASS: {"g/mol kg/kmol lb/lbmol": 1e-3},
    u.LENGTH: {"um": 1e-6, "mm": 1e-3, "cm": 0.01, "m": 1, "mil": INCH / 1e3, "in": INCH,
               "ft": FOOT},
    u.MASS: {"g": 1e-3, "kg": 1, "oz": POUND / 16, "lb": POUND},
    u.ANGLE: {"° deg": 3.141592653589793 / 180, "rad": 1},
    u.VOLUME: {
        "cm3 cc mL cm3/rev cc/rev": 1e-6, "in3 in3/rev": INCH**3, "ft3": FOOT**3, "L": 1e-3,
        "m3": 1, "gal": GALLON,
    },
    u.VOLUME_FLOW: {
        "m3/h CMH": 1 / 3600, "CMM": 1 / 60, "CMS": 1, "L/min LPM": 1e-3 / 60, "LPS": 1e-3,
        "LPH": 1e-3 / 3600, "gpm": GALLON / 60, "gph": GALLON / 3600, "cfm": FOOT**3 / 60,
        "cfh": FOOT**3 / 3600,
    },
    u.SPEED: {"rpm r/min U/min 1/min": 1 / 60, "rev/s rps 1/s Hz": 1},
    u.TIME: {"s": 1, "min": 60, "h": 3600, "day": 86400, "year": 365 * 86400},
    u.CONDUCTANCE: {"kW/°C": 1e3, "Btu/h-F": BTU / 2000},
    u.HEAT_TRANSFER_COEFFICIENT: {"W/m2K": 1},
    u.SPECIFIC_ENTROPY: {"kJ/kgK": 1e3},
    u.VISCOSITY: {"mPa·s cP": 1e-3},
}
# fmt: on


def test_every_unit_in_the_manual_has_its_defined_value():
    page = (ROOT / "docs" / "reference" / "units.md").read_text(encoding="utf-8")
    table = next(block for block in page.split("\n\n") if block.startswith("| Quantity"))
    checked = set()
    for dimension, sizes in DEFINED.items():
        for names, size in sizes.items():
            for name in names.split():
                assert u.parse_quantity(f"1 {name}", dimension) == pytest.approx(size, 1e-12), name
                checked.add(name)
    assert set(re.findall("`([^`]+)`", table)) == checked


def test_the_installed_pint_knows_every_symbol():
    for symbol in SYMBOLS:
        assert u.symbols.measure(symbol)[0] > 0


def test_standard_air_flows_are_told_from_other_flows():
    assert all(map(u.is_standard_air_flow, ["3000 SCFM", "3,000scfm", "850 Nm³/h"]))
    assert not any(map(u.is_standard_air_flow, ["3000 cfm", "1 kg/s", "SCFM", "5 SCF", "3 x", ""]))


def test_a_fraction_has_one_value_under_either_decimal_mark():
    number, unit = u.split_number("1-1/8 in")
    assert (u.read_number(number, "."), u.read_number(number, ","), unit) == (1.125, 1.125, "in")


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
        ("3000 SCFM", u.VOLUME_FLOW, "it is a mass flow"),
        ("850 Nm3/h", u.VOLUME_FLOW, "it is a mass flow"),
        ("7/12 °C", u.TEMPERATURE, "not one number"),
        ("50/60 Hz", u.SPEED, "not one number"),
        ("11/2 in", u.LENGTH, "not one number"),
        ("1/0 hp", u.POWER, "not one number"),
        ("2/4 ton", u.POWER, "not one number"),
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
        ("jet.pressure_lift_kPa", PSI, "jet.pressure_lift_psi", 1000),
        ("drop.p_kPa", PSI, "drop.p_psia", 1000),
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
