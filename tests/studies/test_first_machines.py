"""Machines as a newcomer writes them, from a brochure."""

import copy

import pytest
from CoolProp.CoolProp import PropsSI
from ruamel.yaml import YAML

import cyclesim

INVERTER = {
    "isentropic_efficiency": 0.7,
    "speed": "60 rps",
    "min_speed": "20 rps",
    "max_speed": "90 rps",
}
CYCLE = {
    "capacity": "10 kW",
    "compressor": INVERTER,
    "evaporator": {"pinch": "3 K", "superheat": "2 K"},
    "condenser": {"pinch": "3 K"},
}
WITH_VOLUMES = CYCLE | {k: CYCLE[k] | {"volume": "2 L"} for k in ("evaporator", "condenser")}


@pytest.fixture
def answer(command, tmp_path, no_plots):
    def of(scenario, line="run s.yaml -v"):
        YAML().dump({"version": 1, "refrigerants": ["R290"]} | scenario, tmp_path / "s.yaml")
        return " ".join(command(line).output.split())

    return of


@pytest.mark.parametrize(
    ("standard", "keys", "column"),
    [
        ("ahri-550/590", {"cooled_by": "water"}, "iplv"),
        ("en-14825", {"design_load": "8 kW", "climates": ["average"]}, "scop"),
    ],
)
def test_an_inverter_is_rated_by_its_capacity_with_no_displacement(standard, keys, column):
    unsized = {"refrigerants": ["R290"], "cycle": CYCLE}
    sized = copy.deepcopy(unsized)
    sized["cycle"]["compressor"]["displacement"] = "123 cm3"
    ours, expected = (cyclesim.rate(s, standard, **keys).table[column][0] for s in (unsized, sized))
    assert ours == pytest.approx(expected, rel=1e-6)


def test_a_rating_takes_a_refrigerants_own_charge():
    own = {"name": "R32", "tewi": {"charge": "2 kg", "recovery": 0.9}}
    scenario = {"refrigerants": ["R410A", own], "cycle": CYCLE, "gwp_report": "US"}
    scenario["tewi"] = {"charge": "3 kg"}
    table = cyclesim.rate(scenario, "ahri-550/590", cooled_by="water").table
    assert list(table["tewi_direct_kg"]) == pytest.approx([2087.5 * 3 * 1.05, 675 * 2 * 0.85])


def test_the_answer_says_how_much_steam_is_raised(answer):
    source = {"fluid": "water", "inlet_temperature": "80 C", "outlet_temperature": "70 C"}
    cycle = CYCLE | {
        "capacity": "500 kW",
        "evaporator": {"pinch": "3 K", "superheat": "8 K", "secondary": source},
        "condenser": {"pinch": "4 K", "secondary": {"fluid": "steam", "pressure": "2 bar"}},
    }
    text = answer({"refrigerants": ["R1233zd(E)"], "cycle": cycle}, "run s.yaml")
    latent = PropsSI("H", "P", 2e5, "Q", 1, "Water") - PropsSI("H", "P", 2e5, "Q", 0, "Water")
    assert f" {500e3 / latent:.4f}" in text


def test_an_untuned_charge_comes_with_its_warning(answer):
    def text(line="run s.yaml -v", **keys):
        return answer({"cycle": WITH_VOLUMES | keys, "conditions": ["W10/W35"]}, line)

    assert "do not rest a safety case" in text()
    assert "do not rest a safety case" in text("rate s.yaml --design-load 8kW --climate warmer")
    assert "a nameplate's charge floods it" in text(charge="0.5 kg")
    assert "a third less charge" not in text(charge_correction={"constant": "0.1 kg"})


def test_a_key_that_is_idle_in_both_modes_gets_both_reasons():
    coil = {"UA": "1200 W/K", "subcooling": "5 K", "volume": "4 L"}
    compressor = {"isentropic_efficiency": 0.7, "swept_volume": "6 m3/h"}
    cycle = {"charge": "2 kg", "compressor": compressor, "indoor": coil, "outdoor": coil}
    result = cyclesim.run(
        {"refrigerants": ["R32"], "cycle": cycle, "conditions": ["AHRI A", "AHRI H1"]}
    )
    note = next(note for note in result.notes if note.startswith("outdoor.subcooling"))
    assert "a result of the charge" in note
    assert "in heating" in note
