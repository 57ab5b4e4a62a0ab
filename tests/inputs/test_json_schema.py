import json
from pathlib import Path

import pytest

from cyclesim.components.registry import TYPES
from cyclesim.cycles.layout import OneWayLayout, ReversibleLayout
from cyclesim.files.document import load_document
from cyclesim.inputs import bundled
from cyclesim.inputs.cycle.keys import keys_with
from cyclesim.inputs.json_schema import schema_text

jsonschema = pytest.importorskip("jsonschema")
SCHEMA = json.loads(schema_text())
VALIDATOR = jsonschema.Draft7Validator(SCHEMA)
DRAWN = {
    "components": {"main": {"type": "compressor"}, "frozen": {"type": "evaporator"}},
    "connections": ["main -> valve -> frozen -> main"],
}


def drawn(**components):
    return {"cycle": DRAWN | {"components": DRAWN["components"] | components}}


def faults(**sections):
    return [error.message for error in VALIDATOR.iter_errors({"version": 1} | sections)]


def test_a_refrigerant_may_have_a_circuit_of_the_other_kind():
    conditions = [{"name": "mild", "frozen.superheat": "4 K", "condenser.UA": "2 kW/K"}]
    for cycle, own in [({"layout": "basic"}, DRAWN), (DRAWN, {"layout": "basic"})]:
        refrigerants = ["R404A", {"name": "R744", "cycle": own}]
        assert not faults(cycle=cycle, refrigerants=refrigerants, conditions=conditions)
    assert faults(cycle={"layout": "basic"}, refrigerants=["R404A"], conditions=conditions)


def test_new_writes_a_valid_schema_and_a_scenario_that_names_it(command):
    command("new --schema")
    name = Path("scenario.yaml").read_text("utf-8").split("\n")[0].split("$schema=")[1]
    assert Path(name).read_text() == command("schema").output
    jsonschema.Draft7Validator.check_schema(SCHEMA)


@pytest.mark.parametrize(
    "file",
    [bundled.TEMPLATE, *sorted(bundled.bundled_folder().glob("*.yaml"))],
    ids=lambda f: f.stem,
)
def test_every_bundled_scenario_is_valid(file):
    assert faults(**load_document(file).data) == []


@pytest.mark.parametrize(
    "sections",
    [
        {
            "conditions": [
                {"name": 7, "evaporator.secondary": {"mass_flow": None}, "injection": None}
            ]
        },
        {"cycle": {"condenser": {"secondary.fluid": "air", "pressure": "optimal"}}},
        {"cycle": {"compressor": {"model": "map", "heat_loss": "5 %"}}},
        {"sweep": {"samples": 9, "mole_fractions.R32": {"from": 0, "to": 1}, "mode": ["cooling"]}},
        drawn(wall={"type": "exchanger", "hot": {"subcooling": "2 K"}, "cold.superheat": "3 K"}),
        {"cycle": DRAWN | {"mode": "cooling", "loops": {"main": "R717"}}},
        drawn() | {"conditions": ["A7/W35", {"name": "a", "frozen.secondary": {"fluid": "air"}}]},
        drawn() | {"conditions": [{"name": "a", "frozen": {"UA": None}, "loops.main": "R32"}]},
        drawn() | {"conditions": [{"name": "a", "components": {"main": {"speed": "50 Hz"}}}]},
        drawn() | {"refrigerants": ["R32", {"name": "R22", "cycle": {"main.scale": 2}}]},
        drawn() | {"sweep": {"loops.main": ["R717"], "wall.hot.pressure": ["30 bar", "optimal"]}},
        drawn() | {"sweep": {"frozen.superheat": {"from": "1 K", "to": "9 K", "steps": 3}}},
        {"sweep": {"table": "cases.csv"}, "measurements": "data.csv", "baseline": None},
        {"refrigerants": [22, {"fluid": "own.yaml", "cycle": {"evaporator.superheat": "3 K"}}]},
        {"seasonal": {"design_load": {"colder": "8 kW"}, "declared": "points.csv"}},
    ],
)
def test_short_and_dotted_forms_are_valid(sections):
    assert faults(**sections) == []


@pytest.mark.parametrize(
    "sections",
    [
        {"version": 2},
        {"refrigerant": ["R32"]},
        {"cycle": {"evaporator": {"superhat": "5 K"}}},
        {"cycle": {"evaporator": {"superheat": 5}}},
        {"cycle": {"compressor": {"isentropic_efficiency": 70}}},
        {"cycle": {"compressor": {"model": "screw"}}},
        {"conditions": [{"name": "cold", "evaporator.secondary.inlet": "5 C"}]},
        {"refrigerants": [{"name": "R32", "cycle": {"layuot": "basic"}}]},
        {"sweep": {"condenser.ua": ["1 W/K"]}},
        {"sweep": {"condenser.UA": {"from": 300, "to": "900 W/K", "steps": 3}}},
        {"sweep": {"layout": ["basic", "cascade"]}},
        {"cycle": {"frozen": {"superheat": "5 K"}}},
        {"cycle": {"loops": {"compressor": "R32"}}},
        {"conditions": [{"name": "cold", "frozen.superheat": "5 K"}]},
        {"sweep": {"frozen.superheat": ["5 K"]}},
        drawn(frozen={"superheat": "5 K"}),
        drawn(frozen={"type": "freezer"}),
        drawn(frozen={"type": "evaporator", "isentropic_efficiency": 0.7}),
        drawn(wall={"type": "exchanger", "hot": {"subcooling": 5}}),
        {"cycle": DRAWN | {"connections": {"main": "frozen"}}},
        {"cycle": DRAWN | {"connections": ["main, frozen"]}},
        {"cycle": DRAWN | {"layout": "basic"}},
        {"cycle": DRAWN | {"loops": ["R717"]}},
        drawn() | {"conditions": [{"name": "a", "frozen.superhat": "5 K"}]},
        drawn() | {"conditions": [{"name": "a", "frozen": {"superhat": "5 K"}}]},
        drawn() | {"refrigerants": [{"name": "R32", "cycle": {"frozen.superheat": 5}}]},
        drawn() | {"sweep": {"frozen.superhat": ["5 K"]}},
        drawn() | {"sweep": {"frozen.superheat": [5]}},
        {"seasonal": {"design_load": "8 kW", "climates": ["arctic"]}},
    ],
)
def test_mistakes_are_not(sections):
    assert faults(**sections)


@pytest.mark.parametrize("layout", [OneWayLayout, ReversibleLayout])
def test_every_key_of_a_cycle_is_offered_and_described(layout):
    offered = SCHEMA["$defs"]["cycle"]["properties"]
    swept = SCHEMA["else"]["else"]["properties"]["sweep"]["anyOf"][0]["properties"]
    keys = keys_with(layout=layout)
    for key in [*keys.values, *filter(None, keys.sections)]:
        assert SCHEMA["$defs"][offered[key]["$ref"].split("/")[-1]]["description"], key
    assert set(keys.values) < set(swept)
    assert "Default: 5 K" in swept["injection.approach"]["description"]
    assert "For model scroll" in swept["compressor.volume_ratio"]["description"]


@pytest.mark.parametrize("kind", TYPES)
def test_every_key_of_each_type_is_offered(kind):
    offered = SCHEMA["$defs"][f"type.{kind}"]["properties"]
    own = [key for key in keys_with((("it", kind),), None).values if key.startswith("it.")]
    assert set() < {key.removeprefix("it.") for key in own} < set(offered)
