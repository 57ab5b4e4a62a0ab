"""A circuit that is drawn wrongly is refused at the line of the fault, with advice that works."""

import re
from pathlib import Path

import pytest

import cyclesim
from cyclesim import InputError
from cyclesim.files.document import load_document
from cyclesim.inputs.scenario import load_scenario

CHAIN = "pump -> hot -> valve -> cold -> pump"
BASIC = f"""\
components:
  pump: {{type: compressor, isentropic_efficiency: 0.7}}
  hot: {{type: condenser, saturation_temperature: 45 C, subcooling: 3 K}}
  cold: {{type: evaporator, saturation_temperature: 0 C, superheat: 5 K}}
connections:
  - {CHAIN}
"""
SERIES = BASIC.replace("  hot:", "  first: {type: condenser, outlet_temperature: 50 C}\n  hot:")
SERIES = SERIES.replace("pump -> hot", "pump -> first -> hot")
INJECTED = BASIC.replace("connections:", "  injector: {type: valve, cools: pump}\nconnections:")
INJECTED += "  - hot -> injector -> pump\n"
BOOSTER = """\
components:
  main: {type: compressor, isentropic_efficiency: 0.7}
  booster: {type: compressor, isentropic_efficiency: 0.65}
  gas_cooler: {type: condenser, pressure: 90 bar, outlet_temperature: 35 C}
  receiver: {type: separator, pressure: 38 bar}
  chilled: {type: evaporator, saturation_temperature: -8 C, superheat: 6 K, capacity: 120 kW}
  frozen: {type: evaporator, saturation_temperature: -32 C, superheat: 8 K, capacity: 30 kW}
connections:
  - main -> gas_cooler -> valve -> receiver
  - receiver.liquid -> valve -> chilled -> main
  - receiver.liquid -> valve -> frozen -> booster -> main
  - receiver.vapour -> valve -> main
"""
CASCADE = """\
loops: {high: R717}
components:
  low: {type: compressor, isentropic_efficiency: 0.7}
  high: {type: compressor, isentropic_efficiency: 0.75}
  cold: {type: evaporator, saturation_temperature: -40 C, superheat: 5 K, capacity: 100 kW}
  warm: {type: condenser, saturation_temperature: 35 C, subcooling: 3 K}
  cascade:
    type: exchanger
    hot: {saturation_temperature: -5 C, subcooling: 2 K}
    cold: {saturation_temperature: -10 C, superheat: 3 K}
connections:
  - low -> cascade.hot -> valve -> cold -> low
  - high -> warm -> valve -> cascade.cold -> high
"""
EJECTOR = """\
components:
  pump: {type: compressor, isentropic_efficiency: 0.75}
  hot: {type: condenser, saturation_temperature: 45 C, subcooling: 3 K}
  cold: {type: evaporator, saturation_temperature: -5 C, superheat: 5 K, capacity: 10 kW}
  tank: {type: separator}
  jet:
    type: ejector
    motive_efficiency: 0.85
    suction_efficiency: 0.85
    diffuser_efficiency: 0.75
    suction_pressure_drop: 0.2 bar
connections:
  - tank.vapour -> pump -> hot -> jet.motive
  - tank.liquid -> valve -> cold -> jet.suction
  - jet -> tank
"""
LAYOUT = """\
compressor: {isentropic_efficiency: 0.62, swept_volume: 30 m3/h}
evaporator: {saturation_temperature: -30 C, superheat: 6 K}
condenser: {saturation_temperature: 40 C, subcooling: 2 K}
"""
ECONOMISER = LAYOUT + "layout: economiser\nsuction_line: {effectiveness: 0.3}\n"
FLASH_TANK = LAYOUT + "layout: flash-tank\n"
CYCLES = [BASIC, SERIES, INJECTED, BOOSTER, CASCADE, EJECTOR, LAYOUT, ECONOMISER, FLASH_TANK]

# A cycle and a change to it; then text from the line at fault, and words of the message.
DRAWING = [
    (BASIC, "cold -> pump", "cold", "pump:", "nothing flows into pump"),
    (BASIC, "cold -> pump", "cold", "cold:", "cold leads nowhere"),
    (BASIC, "-> hot", "-> hott", "hott", "no component 'hott'. Did you mean 'hot'?"),
    (BASIC, "-> hot", "-> hot.out", "hot.out", "'hot.out' is not an outlet"),
    (BASIC, "type: condenser", "type: condensor", "hot:", "Did you mean 'condenser'"),
    (BASIC, "type: condenser, ", "", "hot:", "give it a type"),
    (BASIC, "compressor, isentropic_efficiency: 0.7", "pipe", "pump:", "has no compressor"),
    (BASIC, "valve -> ", "", "pump:", "Put a valve"),
    (BASIC, "valve ->", "valve -> valve ->", "valve ->", "with an outlet_pressure"),
    (BASIC, "-> hot", "-> hot -> hot", "-> hot", "hot leads straight into itself"),
    (BASIC, "->", "<-", "<-", "write a chain like"),
    (BASIC, " ->", ",", "pump, hot", "write a chain like"),
    (BASIC, " -> cold -> pump", "", "-> valve", "a bare valve stands within a chain"),
    (BASIC, f"\n  - {CHAIN}", " {pump: hot, hot: cold}", "connections", "expected a list"),
    (BASIC, f"connections:\n  - {CHAIN}", "", "cycle:", "connections: this is required"),
    (BASIC, "connections", "conections", "conections", "Did you mean 'connections'"),
    (BASIC, "connections", "  spare: {type: pipe}\nconnections", "spare", "no connection names it"),
    (BASIC, "components", "layout: basic\ncomponents", "layout", "either a layout or components"),
    (BASIC, "superheat", "fluid", "cold:", "belongs under cycle.components.cold.secondary."),
    (BASIC, "superheat", "displacement", "cold:", "belongs under cycle.components.pump."),
    (BASIC, "saturation_temperature: 45 C", "pressure: mean", "hot:", "a mean needs"),
    (BASIC, CHAIN, "pump -> cold -> valve -> hot -> pump", "hot:", "where an evaporator belongs"),
    (BASIC, CHAIN, "pump: hot", "connections", "write each chain with arrows"),
    (BASIC, "hot", "a.b", "a.b:", "a name is at most 40 letters"),
    (BOOSTER, "valve -> chilled", "chilled", "-> valve", "a way with no valve joins them"),
    (CASCADE, "R717", "[R717, R290]", "loops", "sweep: {loops.high"),
    (FLASH_TANK, "layout: flash-tank", "loops: {compressor: R32}", "loops", "has one loop"),
    (BASIC, "hot", "2nd", "2nd:", "with a letter first"),
    (BASIC, "hot", "mode", "mode:", "this name has another meaning"),
    (BASIC, "  cold:", "  hot:", "evaporator", "duplicate key 'hot'"),
    (BASIC, "valve ->", "valve -> " * 60, "components", "at most 60 components"),
    (BASIC, "valve ->", "valve -> " * 120, "connections", "at most 120 connections"),
    (BOOSTER, "  - receiver.vapour -> valve -> main\n", "", "receiver:", "vapour leads nowhere"),
    (BOOSTER, ".vapour", ".gas", ".gas", "Write receiver.liquid or receiver.vapour"),
    (BOOSTER, "receiver.vapour -> valve -> main", "main -> receiver.vapour", ".vapour", "inlet"),
    (BOOSTER, "valve -> frozen", "frozen", "frozen:", "put a valve between them"),
    (BOOSTER, "valve -> receiver", "receiver", "receiver:", "put a valve between them"),
    (BOOSTER, "frozen -> booster", "booster -> frozen", "booster:", "nothing fixes the pressure"),
    (BOOSTER, "components", "capacity: 9 kW\ncomponents", "9 kW", "its size already"),
    (CASCADE, "cascade.hot", "cascade", "low ->", "Write cascade.hot or cascade.cold"),
    (CASCADE, "cascade.cold", "cascade.hot", "cascade:", "nothing flows into cascade.cold"),
    (CASCADE, "{high:", "{hihg:", "loops", "Did you mean 'high'?"),
    (CASCADE, "{high:", "{cascade:", "loops", "'cascade.hot' or 'cascade.cold'"),
    (CASCADE, "R717", "R7171", "loops", "unknown fluid 'R7171'"),
    (CASCADE, "R717", "R717, low: R744", "loops", "none is left for the refrigerants"),
    (CASCADE, "R717", "R717, warm: R290", "loops", "runs on R717 already"),
    (CASCADE, "{high: R717}", "R717", "loops", "expected a section"),
    (EJECTOR, "jet.motive", "jet", "hot -> jet", "Write jet.motive or jet.suction"),
    (EJECTOR, "jet.suction", "jet.motive", "jet:", "nothing flows into jet.suction"),
    (EJECTOR, "valve -> ", "", "cold:", "missing valve"),
    (INJECTED, "cools: pump", "cools: pmup", "cools", "Did you mean 'pump'?"),
    (INJECTED, "cools: pump", "cools: cold", "cools", "'cold' is not a compressor"),
]
# A cycle and what is taken out of it; then text from the line at fault, and a key to be advised.
MISSING = [
    (BASIC, "saturation_temperature: 45 C, ", "hot:", "saturation_temperature"),
    (BASIC, "saturation_temperature: 0 C, ", "cold:", "saturation_temperature"),
    (SERIES, ", outlet_temperature: 50 C", "first:", "outlet_temperature"),
    (SERIES, "saturation_temperature: 45 C, ", "first:", "hot.saturation_temperature"),
    (INJECTED, ", cools: pump", "injector:", "cools"),
    (BOOSTER, ", pressure: 38 bar", "receiver:", "pressure"),
    (BOOSTER, "pressure: 90 bar, ", "gas_cooler:", "pressure"),
    (BOOSTER, ", capacity: 30 kW", "frozen:", "booster.displacement"),
    (BOOSTER, ", capacity: 120 kW", "chilled:", "capacity"),
    (BOOSTER, "saturation_temperature: -8 C, ", "chilled:", "main.displacement"),
    (CASCADE, "saturation_temperature: -5 C, ", "hot:", "cascade.pinch"),
    (CASCADE, "saturation_temperature: -10 C, ", "superheat: 3 K", "cascade.UA"),
    (EJECTOR, "saturation_temperature: -5 C, ", "cold:", "tank.pressure"),
    (LAYOUT, "saturation_temperature: -30 C, ", "evaporator:", "capacity"),
    (ECONOMISER, "saturation_temperature: -30 C, ", "evaporator:", "UA"),
    (ECONOMISER, "saturation_temperature: 40 C, ", "condenser:", "UA"),
    (FLASH_TANK, "saturation_temperature: -30 C, ", "evaporator:", "pressure"),
]
# A cycle, and a dotted key that is one too many for it.
DOUBLED = [
    (BASIC, "pump.discharge_pressure"),
    (SERIES, "first.saturation_temperature"),
    (BOOSTER, "booster.displacement"),
    (BOOSTER, "gas_cooler.capacity"),
    (CASCADE, "cascade.pinch"),
    (CASCADE, "warm.capacity"),
    (EJECTOR, "tank.pressure"),
    (LAYOUT, "evaporator.capacity"),
    (LAYOUT, "compressor.discharge_pressure"),
    (ECONOMISER, "evaporator.capacity"),
    (FLASH_TANK, "condenser.capacity"),
]
# What follows the booster, with the fault on its last line; and words of the message.
OVERRIDES = [
    ("conditions:\n- {name: a, frozn.superheat: 5 K}", "no such component. Did you mean 'frozen'"),
    ("conditions:\n- {name: a, evaporator: {superheat: 5 K}}", "It has main, booster, gas_cooler"),
    ("conditions:\n- {name: a, frozen.superhat: 5 K}", "Did you mean 'superheat'"),
    ("conditions:\n- {name: a, receiver.pressure: null}", "nothing fixes the pressure"),
    ("conditions: [A7/W35]", "Name that one 'evaporator'"),
    ("sweep:\n  frozn.superheat: [5 K]", "Did you mean 'frozen.superheat'"),
    ("sweep:\n  loops.mian: [R32]", "Did you mean 'loops.main'"),
    ("sweep:\n  loops.main: [R32]", "none is left for the refrigerants"),
]
WATER = {"fluid": "water", "inlet_temperature": "20 C", "mass_flow": "1 kg/s"}
VALUES = {
    "pressure": "5 bar",
    "temperature": "5 C",
    "subcooling": "2 K",
    "superheat": "2 K",
    "pinch": "2 K",
    "capacity": "5 kW",
    "UA": "500 W/K",
    "displacement": "30 cm3",
    "cools": "pump",
}


@pytest.fixture
def save(tmp_path):
    def write(cycle, more=""):
        indented = "".join(f"  {line}\n" for line in cycle.splitlines())
        path = tmp_path / "scenario.yaml"
        path.write_text(f"version: 1\nrefrigerants: [R744]\ncycle:\n{indented}{more}")
        return path

    return write


def refusal(source):
    with pytest.raises(InputError) as caught:
        load_scenario(source)
    return getattr(caught.value, "errors", [caught.value])


def line_of(error):
    return Path(error.file).read_text().split("\n")[error.line - 1]


def advised_keys(error):
    return re.search(r"(?:Give|Remove)(?: one of)? (.*?)\.(?: |$)", error.cause)[1].split(", ")


def with_key(source, key, is_given=True):
    """A scenario with a dotted key added, along with what that key needs; or with it removed."""
    cycle = (source if isinstance(source, dict) else load_document(source).data)["cycle"]
    *sections, name = key.split(".")
    section = cycle.get("components", cycle)
    for step in sections:
        section = section[step]
    if not is_given:
        del section[name]
    else:
        section[name] = next(value for end, value in VALUES.items() if name.endswith(end))
        if name == "displacement":
            section["speed"] = "3000 rpm"
        if name == "UA" and section.get("type") != "exchanger":
            section["secondary"] = WATER
    return {"refrigerants": ["R744"], "cycle": cycle}


@pytest.mark.parametrize("cycle", CYCLES, ids=range(len(CYCLES)))
def test_the_cycles_are_sound_to_begin_with(save, cycle):
    assert load_scenario(save(cycle)).points


@pytest.mark.parametrize(
    ("cycle", "old", "new", "at", "words"), DRAWING, ids=[m[4] for m in DRAWING]
)
def test_a_wrong_drawing_is_told_at_its_line(save, cycle, old, new, at, words):
    errors = refusal(save(cycle.replace(old, new)))
    assert any(words in error.cause and at in line_of(error) for error in errors), errors
    assert len(errors) <= 2


@pytest.mark.parametrize(("cycle", "old", "at", "key"), MISSING, ids=range(len(MISSING)))
def test_each_key_that_is_advised_for_a_missing_specification_settles_it(save, cycle, old, at, key):
    path = save(cycle.replace(old, ""))
    (error,) = refusal(path)
    assert at in line_of(error)
    assert key in advised_keys(error)
    here = ".".join(step for step in error.path[1:] if step != "components")
    for advised in advised_keys(error):
        data = with_key(path, advised if "." in advised else f"{here}.{advised}")
        if cycle in (BASIC, SERIES) and advised.endswith("UA"):  # so the machine needs a size
            data["cycle"]["capacity"] = "5 kW"
        load_scenario(data)


@pytest.mark.parametrize(("cycle", "key"), DOUBLED, ids=[key for _, key in DOUBLED])
def test_each_key_that_is_advised_for_a_doubled_specification_settles_it(save, cycle, key):
    path = save(cycle)
    (error,) = refusal(with_key(path, key))
    assert key in advised_keys(error)
    assert ".".join(step for step in error.path[1:] if step != "components") in advised_keys(error)
    for advised in advised_keys(error):
        load_scenario(with_key(with_key(path, key), advised, is_given=False))


@pytest.mark.parametrize(("more", "words"), OVERRIDES, ids=[words for _, words in OVERRIDES])
def test_a_wrong_override_is_told_at_its_own_line(save, more, words):
    (error,) = refusal(save(BOOSTER, more))
    assert words in error.cause
    assert line_of(error) == more.split("\n")[-1]


def test_a_gas_cooler_with_no_outlet_is_infeasible_with_the_key_to_give(save):
    table = cyclesim.run(save(BOOSTER.replace(", outlet_temperature: 35 C", ""))).table
    assert table["status"][0] == "infeasible"
    assert "outlet_temperature" in table["message"][0]


def test_an_evaporating_temperature_is_read_whatever_the_evaporator_is_called(save):
    text = BASIC.replace("saturation_temperature: 0 C", "evaporating_temperature: 2 C")
    table = cyclesim.run(save(text.replace("45 C", "20 C"))).table
    assert table["cold.T_sat_C"][0] == pytest.approx(2)


def test_two_loads_with_no_flow_between_them_are_asked_for_two_keys(save):
    (error,) = refusal(save(re.sub(r", capacity: \d+ kW", "", BOOSTER)))
    assert "Give two of capacity, " in error.cause


def test_a_layout_with_connections_is_not_told_to_move_its_keys(save):
    errors = refusal(save(LAYOUT + "connections: [compressor -> condenser]"))
    assert all("Remove them, or list components" in error.cause for error in errors)


def test_an_open_circuit_with_no_size_is_asked_for_its_flow(save):
    cycle = """\
components:
  start: {type: source, pressure: 30 bar, superheat: 5 K}
  pump: {type: compressor, isentropic_efficiency: 0.7}
  end: {type: sink, pressure: 60 bar}
connections: [start -> pump -> end]
"""
    (error,) = refusal(save(cycle))
    assert "mass_flow" in error.cause


@pytest.mark.parametrize(
    "override",
    [
        "conditions: [{name: a}, {name: b, main.discharge_pressure: 80 bar}]",
        "sweep: {main.discharge_pressure: [80 bar, 90 bar]}",
    ],
)
def test_an_override_that_doubles_a_specification_is_blamed(save, override):
    path = save(BOOSTER)
    path.write_text(f"{override}\n{path.read_text()}")
    (error,) = refusal(path)
    assert error.line == 1
    assert "gas_cooler.pressure" in error.cause


def test_a_cascade_layout_is_told_to_draw_the_circuit(save):
    (error,) = refusal(save(LAYOUT + "layout: Cascade"))
    assert "components and connections" in error.cause


def test_a_listed_component_may_take_further_keys_by_their_dotted_names(save):
    def cop(cycle):
        return cyclesim.run(save(cycle)).table["cop_heating"].item()

    dotted = BOOSTER.replace(", superheat: 8 K", "") + "frozen.superheat: 8 K\n"
    assert cop(dotted) == cop(BOOSTER)
    assert refusal(save(BOOSTER + "frozen.superheat: 3 K\n"))
