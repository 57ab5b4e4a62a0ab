"""Different machines side by side. Each is checked against a scenario that holds it alone."""

import copy

import pytest
from ruamel.yaml import YAML

import cyclesim

PLANT = {
    "mode": "cooling",
    "compressor": {"isentropic_efficiency": 0.62, "swept_volume": "70 m3/h"},
    "evaporator": {
        "UA": "2 kW/K",
        "superheat": "6 K",
        "secondary": {"fluid": "air", "inlet_temperature": "-22 C", "mass_flow": "5 kg/s"},
    },
    "condenser": {
        "UA": "3 kW/K",
        "secondary": {"fluid": "air", "inlet_temperature": "30 C", "mass_flow": "5 kg/s"},
    },
}
BOOSTER = {
    "components": {
        "low": {"type": "compressor", "isentropic_efficiency": 0.65},
        "high": {"type": "compressor", "isentropic_efficiency": 0.68},
        "gas_cooler": {"type": "condenser", "pressure": "90 bar", "outlet_temperature": "35 C"},
        "receiver": {"type": "separator", "pressure": "36 bar"},
        "evaporator": {
            "type": "evaporator",
            "saturation_temperature": "-30 C",
            "superheat": "8 K",
            "capacity": "15 kW",
        },
    },
    "connections": [
        "high -> gas_cooler -> valve -> receiver",
        "receiver.liquid -> valve -> evaporator -> low -> high",
        "receiver.vapour -> high",
    ],
}
FIGURES = ["cop_cooling", "cooling_capacity_W", "T_discharge_C"]
MILD_PLANT = {"condenser.secondary.inlet_temperature": "15 C"}
MILD_BOOSTER = {"gas_cooler": {"pressure": "70 bar", "outlet_temperature": "22 C"}}


def side_by_side(**more):
    booster = {"name": "booster", "fluid": "R744", "cycle": BOOSTER}
    refrigerants = ["R404A", "R449A", booster]
    return copy.deepcopy({"refrigerants": refrigerants, "baseline": "R404A", "cycle": PLANT} | more)


def figures(scenario, name, **overrides):
    table = cyclesim.run(scenario, **overrides).table
    assert set(table["status"]) == {"ok"}
    return table.loc[table["refrigerant"] == name, FIGURES].to_numpy()


def alone(name, cycle, **more):
    return figures({"refrigerants": [name], "cycle": cycle | {"mode": "cooling"}} | more, name)


def test_a_condition_acts_on_each_circuit_that_has_the_part():
    both = {"name": "mild", "evaporator.superheat": "4 K"}
    scenario = side_by_side(conditions=[{"name": "hot"}, both | MILD_PLANT | MILD_BOOSTER])
    for name, fluid, cycle, own in [
        ("R404A", "R404A", PLANT, MILD_PLANT),
        ("booster", "R744", BOOSTER, MILD_BOOSTER),
    ]:
        expected = alone(fluid, cycle, conditions=[{"name": "hot"}, both | own])
        assert figures(scenario, name) == pytest.approx(expected)


def test_so_do_a_sweep_and_an_override():
    sweep = {"receiver.pressure": ["34 bar", "40 bar"]}  # a layout may have a receiver too
    scenario = side_by_side(sweep=sweep)
    assert figures(scenario, "booster") == pytest.approx(alone("R744", BOOSTER, sweep=sweep))
    assert figures(scenario, "R404A") == pytest.approx(alone("R404A", PLANT).repeat(2, axis=0))
    overridden = figures(side_by_side(), "booster", overrides={"receiver.pressure": "40 bar"})
    assert overridden == pytest.approx(figures(scenario, "booster")[1:])


def test_a_basis_changes_the_retrofit_but_not_the_other_machine():
    scenario = side_by_side(bases=["equal-duty"])
    assert figures(scenario, "R449A")[0, 1] == pytest.approx(alone("R404A", PLANT)[0, 1])
    assert figures(scenario, "booster") == pytest.approx(alone("R744", BOOSTER))


@pytest.mark.parametrize(
    "own",
    [
        PLANT | {"layout": "basic"},
        {
            "components": {k: {"type": k} | part for k, part in PLANT.items() if k != "mode"},
            "connections": ["compressor -> condenser -> valve -> evaporator -> compressor"],
        },
    ],
)
def test_another_machine_may_stand_beside_a_drawing(own, command, tmp_path):
    refrigerants = ["R744", {"name": "R404A", "cycle": own}]
    scenario = {"refrigerants": refrigerants, "cycle": BOOSTER | {"mode": "cooling"}}
    assert figures(scenario, "R404A") == pytest.approx(alone("R404A", PLANT))
    sweep = {"condenser.UA": ["2 kW/K", "4 kW/K"]}
    YAML().dump(scenario | {"version": 1, "sweep": sweep}, tmp_path / "s.yaml")
    assert "4 cases: 4 ok" in command("run s.yaml").output


def test_a_drawing_that_borrows_components_still_adds_to_the_cycle():
    parallel = {
        "components": {"parallel": {"type": "compressor", "isentropic_efficiency": 0.7}},
        "low.discharge_pressure": "28 bar",
        "connections": [*BOOSTER["connections"][:2], "receiver.vapour -> parallel -> gas_cooler"],
    }
    scenario = {"refrigerants": [{"name": "R744", "cycle": parallel}], "cycle": BOOSTER}
    assert cyclesim.run(scenario).table["parallel.power_W"][0] > 0


def test_each_machine_has_its_own_leakage_in_tewi():
    scenario = side_by_side(gwp_report="EU", tewi={"charge": "40 kg", "leak_rate": 0.1})
    scenario["refrigerants"][2]["tewi"] = {"charge": "70 kg", "leak_rate": 0.2}
    old, _, new = (row for _, row in cyclesim.run(scenario).table.iterrows())
    assert old["tewi_direct_kg"] == pytest.approx(3921.6 * 40 * (0.1 * 15 + 0.3))
    assert new["tewi_direct_kg"] == pytest.approx(70 * (0.2 * 15 + 0.3))
    same_heat = old["cooling_capacity_W"] * 4000 / 1000
    assert new["tewi_electricity_kWh"] == pytest.approx(same_heat / new["cop_cooling"])


def test_the_report_tells_of_the_chosen_year(command, tmp_path):
    conditions = [{"name": "hot"}, {"name": "mild"} | MILD_PLANT | MILD_BOOSTER]
    scenario = side_by_side(version=1, conditions=conditions)
    scenario["refrigerants"][2]["tewi"] = {"charge": "70 kg"}
    for name in ("hot", "mild"):
        YAML().dump(
            scenario | {"tewi": {"charge": "40 kg", "condition": name}}, tmp_path / "s.yaml"
        )
        text = " ".join(command("run s.yaml").output.split())
        assert f"The year is at {name}:" in text
    assert "For booster it is a charge of 70.0 kg." in text
    assert "booster has a circuit of its own" in text


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"baseline": "booster", "bases": ["drop-in"]}, "Choose another baseline"),
        ({"seasonal": {"modes": ["cooling"]}}, r"refrigerants\[2\].cycle: a rating is of one"),
        ({"conditions": [{"name": "a", "gascooler.pressure": "80 bar"}]}, "unknown key"),
        ({"tewi": {"charge": "4 kg", "condition": "desing"}}, "Did you mean 'design'"),
    ],
)
def test_what_cannot_be_done_is_refused(changes, cause):
    with pytest.raises(cyclesim.InputError, match=cause):
        cyclesim.run(side_by_side(**changes))


def test_a_charge_is_needed_for_every_machine():
    scenario = side_by_side()
    scenario["refrigerants"][2]["tewi"] = {"charge": "70 kg"}
    with pytest.raises(cyclesim.InputError, match="charge of every refrigerant is not known"):
        cyclesim.run(scenario)
