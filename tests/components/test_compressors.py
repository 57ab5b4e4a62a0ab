import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from fluids.safety_valve import API520_C
from numpy.testing import assert_allclose
from pytest import approx

import cyclesim
from tests.machines import case, scenario

ZERO = 273.15


def r134a(output, **inputs):
    return PropsSI(output, *(item for pair in inputs.items() for item in pair), "R134a")


P1, P2 = r134a("P", T=ZERO, Q=1), r134a("P", T=ZERO + 45, Q=1)
RHO1, H1, S1 = (r134a(name, P=P1, T=ZERO + 5) for name in "DHS")
RHO2, H2, T2 = (r134a(name, P=P2, S=S1) for name in "DHT")


def machine(model, **keys):
    return case("R134a", compressor={"model": model, **keys})


def test_clearance_gas_costs_flow_but_no_work():
    result = machine("reciprocating", clearance=0.06)
    assert result.volumetric_efficiency == approx(1 - 0.06 * (RHO2 / RHO1 - 1), rel=1e-7)
    assert result.isentropic_efficiency == approx(1)


def test_losses_add_to_the_power_and_leave_through_gas_and_shell():
    losses = {"constant_loss": "100 W", "proportional_loss": 0.2, "heat_loss": 0.1}
    result, flow = machine("reciprocating", clearance=0, **losses), RHO1 * 1e-3
    assert result.power_W == approx(100 + 1.2 * flow * (H2 - H1), rel=1e-7)
    T_discharge = r134a("T", P=P2, H=H1 + 0.9 * result.power_W / flow)
    assert result.T_discharge_C + ZERO == approx(T_discharge, rel=1e-7)


def test_a_shell_loses_heat_at_the_discharge_temperature():
    result = case("R32", compressor={"shell_UA": "3 W/K", "ambient_temperature": "20 C"})
    assert result.shell_loss_W == approx(3 * (result.T_discharge_C - 20), rel=1e-4)


def test_valves_throttle_the_gas_on_both_sides():
    result, head = (
        machine("reciprocating", clearance=0, valve_area="25 mm2"),
        (1e-3 / 25e-6) ** 2 / 2,
    )
    inside = P1 - RHO1 * head
    work = r134a("H", P=P2 + RHO2 * head, S=r134a("S", P=inside, H=H1)) - H1
    assert result.mass_flow_kg_s == approx(1e-3 * r134a("D", P=inside, H=H1), rel=0.005)
    assert result.isentropic_efficiency == approx((H2 - H1) / work, rel=0.005)
    assert result.isentropic_efficiency < 0.95


@pytest.mark.parametrize("ratio", [1.8, RHO2 / RHO1, 5.5])
def test_a_scroll_is_isentropic_only_at_its_built_in_ratio(ratio):
    work = r134a("U", D=RHO1 * ratio, S=S1) + P2 / (RHO1 * ratio) - H1
    result = machine("scroll", volume_ratio=ratio)
    assert result.isentropic_efficiency == approx((H2 - H1) / work, rel=5e-4)  # p_i is approximate
    assert result.volumetric_efficiency == approx(1)


@pytest.mark.parametrize("keys", [{"suction_heating": 0.5}, {"internal_UA": "2.5 W/K"}])
def test_heat_picked_up_on_the_way_in_thins_the_gas(keys):
    result = machine("scroll", volume_ratio=3, constant_loss="200 W", **keys)
    heat = 100 if "suction_heating" in keys else 2.5 * (T2 - ZERO - 5)
    warmed = r134a("D", P=P1, H=H1 + heat / result.mass_flow_kg_s)
    assert result.mass_flow_kg_s == approx(1e-3 * warmed, rel=1e-3)
    assert result.volumetric_efficiency < 0.97


def test_a_leak_is_a_choked_nozzle_whose_gas_returns_hot():
    result = machine("scroll", volume_ratio=RHO2 / RHO1, leakage_area="0.2 mm2")
    exponent = np.log(P2 / P1) / np.log(RHO2 / RHO1)
    leak = 0.2e-6 * np.sqrt(P2 * RHO2) * API520_C(exponent) / 0.03948
    drawn = result.mass_flow_kg_s + leak
    assert drawn == approx(1e-3 * r134a("D", P=P1, H=H1 + leak / drawn * (H2 - H1)), rel=2e-3)


def bristol(outside_data, *refrigerants, **changes):
    compressor = {"model": "map", "refrigerant": "R22", "units": "ip", "superheat": "20 F"}
    compressor |= {"file": str(outside_data("bristol_map_coefficients.csv")), "displacement": None}
    return scenario(*refrigerants, compressor=compressor | changes, evaporator__superheat="20 F")


def test_a_map_reproduces_its_makers_table(outside_data):
    table = pd.read_csv(outside_data("bristol_map_table.csv"))
    study = bristol(outside_data, "R22")
    study["conditions"] = [
        study["conditions"][0]
        | {"name": f"{S} {D}", "evaporator.saturation_temperature": f"{S} F"}
        | {"condenser.saturation_temperature": f"{D} F"}
        for D, S in table.iloc[:, :2].to_numpy()
    ]
    result = cyclesim.run(study).table
    assert_allclose(result["power_W"], table["PowerInW"], rtol=0, atol=0.5)
    flow = result["mass_flow_kg_s"] * 3600 / 0.45359237
    assert_allclose(flow, table["MassFlowRateInlbhr"], rtol=0, atol=0.05 + 1e-9)


@pytest.fixture
def linear_map(tmp_path):
    """1000 W + 10 D and 20 g/s + 0.5 S, for R134a at 10 K superheat."""
    rows = ["Power [W],1000,0,10" + ",0" * 7, "Mass flow [g/s],20,0.5" + ",0" * 8]
    (tmp_path / "map.csv").write_text("\n".join(rows))
    keys = {"model": "map", "refrigerant": "R134a", "units": "si", "superheat": "10 K"}
    return keys | {"file": str(tmp_path / "map.csv"), "displacement": "40 cm3"}


def test_a_map_is_corrected_for_superheat_and_speed(linear_map):
    rated = case("R134a", compressor=linear_map, evaporator__superheat="10 K")
    assert (rated.power_W, rated.mass_flow_kg_s, rated.message) == (approx(1450), approx(0.02), "")
    faster = case("R134a", compressor=linear_map | {"rated_speed": "40 Hz"})
    denser = RHO1 / r134a("D", P=P1, T=ZERO + 10)
    assert faster.mass_flow_kg_s == approx(0.02 * 1.25 * (1 + 0.75 * (denser - 1)))
    assert faster.isentropic_efficiency == approx(rated.isentropic_efficiency)


def test_a_map_carries_its_efficiencies_to_another_refrigerant(linear_map):
    keys = {"evaporator__superheat": "10 K", "evaporator__saturation_basis": "dew"}
    keys |= {"condenser__saturation_basis": "dew"}
    own = case("R134a", compressor=linear_map, **keys)
    other = case("R407C", compressor=linear_map | {"max_condensing_temperature": "40 C"}, **keys)
    assert other.isentropic_efficiency == approx(own.isentropic_efficiency)
    assert other.volumetric_efficiency == approx(own.volumetric_efficiency)
    assert "carried over from R134a" in other.message and "envelope" in other.message
