"""SEER, eta_s, the label, two applications, frost and injection, against other calculations."""

import numpy as np
import pytest
from pytest import approx

import cyclesim
from cyclesim import InputError
from cyclesim.files.document import load_document
from cyclesim.inputs.bundled import bundled_folder
from cyclesim.studies.seasons.energy_label import air_conditioner_class, space_heater_class

# Heat Pump KEYMARK, Advantix i-290 0112, by way of hplib: SEER 4.72 and 1356 kWh, SCOP 4.88.
COOLING = """Tj [C],Pdc [kW],EERd,Cdc
35,10.67,2.85,1
30,8.17,4.04,1
25,5.1,5.26,1
20,4.31,6.63,0.966
"""
COOLING_ROWS = [line.split(",") for line in COOLING.splitlines()[1:]]
HEATING = "-10,8.10,2.59,\n-7,8.50,2.93,\n2,5.50,4.61,\n7,3.70,7.01,0.958\n12,4.40,9.33,0.953\n"
HEATING_ROWS = [line.split(",") for line in HEATING.splitlines()]
HOURS = [205, 227, 225, 225, 216, 215, 218, 197, 178, 158, 137, 109, 88, 63, 39, 31, 24, 17, 13]
HOURS += [9, 4, 3, 1, 0]
SIZED = {"isentropic_efficiency": 0.65, "displacement": "40 cm3", "speed": "3000 rpm"}
DRIVEN = SIZED | {"min_speed": "1200 rpm", "max_speed": "4500 rpm"}


def rate(source, /, **keys):
    return cyclesim.rate(source, "en-14825", **keys)


def lines(template, rows):
    return "".join(template.format(*row) + "\n" for row in rows)


def lettered(rows):
    return [[letter, *row] for letter, row in zip("ABCD", rows, strict=True)]


def reversible(compressor=SIZED, sink="air", **top):
    air = {"fluid": "air", "volume_flow": "1500 m3/h", "power": "120 W"}
    margins = {"superheat": "4 K", "subcooling": "3 K"}
    fan = {"volume_flow": "3000 m3/h", "power": "60 W"}
    cycle = {
        "compressor": compressor,
        "indoor": {"UA": "700 W/K", **margins, "secondary": air if sink == "air" else {}},
        "outdoor": {"UA": "900 W/K", **margins, "secondary": fan},
    }
    return {"refrigerants": ["R290"], "cycle": cycle} | top


def one_way(compressor=SIZED, **cycle):
    sides = {"evaporator": {"UA": "1200 W/K", "superheat": "4 K"}, "condenser": {"UA": "1300 W/K"}}
    return {"refrigerants": ["R290"], "cycle": {"compressor": compressor, **sides, **cycle}}


@pytest.mark.parametrize(
    "text",
    [
        COOLING,
        COOLING.replace("Pdc", "capacity").replace("EERd,Cdc", "COP,Cd"),
        "Point,Pdc [kW],EER,Cdc\n" + lines("{0},{2},{3},{4}", lettered(COOLING_ROWS)),
        "Item,Value\n"
        + lines("Pdc Tj = {0} °C,{1} kW\nEER Tj = {0} °C,{2}\nCdc Tj = {0} °C,{3}", COOLING_ROWS),
        "Item,A,B,C,D\nPdc [kW],10.67,8.17,5.1,4.31\nEERd,2.85,4.04,5.26,6.63\nCdc,1,1,1,0.966\n",
    ],
    ids=["rows", "plain headings", "letters", "listed", "across"],
)
def test_every_way_to_print_cooling_points_gives_the_declared_seer(table, text):
    (row,) = rate(table(text), standby_power="28 W").table.itertuples()
    assert (row.seer, row.cooling_electricity_kWh) == approx((4.72, 1356), rel=0.002)
    assert row.eta_s_pct == row.cooling_eta_s_pct == approx(40 * row.seer - 3)
    assert np.isnan(row.scop) and row.energy_class == row.message == ""


@pytest.mark.parametrize(
    "text",
    [
        "Tj [C],capacity [kW],COP,Cd\n" + HEATING + lines("{},{},{},{}", COOLING_ROWS),
        "Tj [C],Pdh [kW],COP,Cdh,Pdc [kW],EER,Cdc\n"
        + lines("{},{},{},{},,,", HEATING_ROWS)
        + lines("{},,,,{},{},{}", COOLING_ROWS),
        "mode,point,capacity [kW],COP,Cd\nheating,-10 C,8.1,2.59,\n"
        + lines("heating,{0},{2},{3},{4}", lettered(HEATING_ROWS[1:]))
        + lines("cooling,{0},{2},{3},{4}", lettered(COOLING_ROWS)),
        "point,Pdh [kW],COP,Cdh,Pdc [kW],EER,Cdc\n-10 C,8.1,2.59,,,,\n"
        + lines(
            "{0},{2},{3},{4},{6},{7},{8}",
            lettered([h + c for h, c in zip(HEATING_ROWS[1:], COOLING_ROWS, strict=True)]),
        ),
    ],
    ids=["by temperature", "by column", "by mode", "side by side"],
)
def test_one_table_gives_both_ratings(table, text):
    result = rate(table(text), design_load="9.6 kW", standby_power="28 W")
    (row,) = result.table.itertuples()
    assert (row.scop, row.seer) == approx((4.88, 4.72), rel=0.002)
    assert row.energy_class == "A+++" and row.electricity_kWh == approx(9.6 * 2066 / row.scop)
    assert result.bins.groupby("mode")["hours"].sum().to_dict() == {
        "cooling": 2602,
        "heating": 4910,
    }


@pytest.mark.parametrize(
    ("keys", "equivalent", "idle"),
    [
        ({}, 350, 221 * 10 + 2142 * 2 + 2672 * 5),
        ({"reversible": False}, 350, 221 * 10 + 2142 * 2 + 7760 * 5 + 5088),
        ({"cooling_hours": "comfort"}, 600, 659 * 10 + 1377 * 2 + 2036 * 5),
    ],
)
def test_the_idle_hours_of_an_air_conditioner(table, keys, equivalent, idle):
    text = "Tj [C],Pdc [W],EER\n35,3800,6\n30,2800,6\n25,1800,6\n20,800,6\n"
    powers = {"thermostat_off": 10, "standby": 2, "crankcase": 5, "off": 1}
    keys = keys | {f"{name}_power": f"{watts} W" for name, watts in powers.items()}
    (row,) = rate(table(text), sink="air", **keys).table.itertuples()
    assert row.seer_on == approx(6)
    assert row.cooling_electricity_kWh == approx((3800 * equivalent / 6 + idle) / 1e3, abs=1e-3)
    assert row.cooling_energy_class == air_conditioner_class(row.seer, "cooling")


def test_classes_change_at_their_least_values():
    assert [space_heater_class(e, "low") for e in (174.5, 174.4, 54)] == ["A+++", "A++", "G"]
    assert [space_heater_class(e, "medium") for e in (150, 125, 124)] == ["A+++", "A++", "A+"]
    assert [air_conditioner_class(5.1, mode) for mode in ("heating", "cooling")] == ["A+++", "A"]


def test_a_table_of_two_applications_and_a_ground_source(table):
    text = "application,Tj [C],Pdh [kW],COP,Cd\n" + lines("35 °C,{},{},{},{}", HEATING_ROWS)
    text += lines("Medium temperature,{},{},3,1", HEATING_ROWS)
    rows = rate(table(text), design_load="8 kW", medium_design_load="7 kW", source="brine").table
    assert list(rows["application"]) == ["low", "medium"]
    assert list(rows["design_load_W"]) == [8000, 7000]
    assert (rows["eta_s_pct"][1], rows["energy_class"][1]) == (approx(112), "A+")


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        (COOLING.replace("25,5.1,5.26,1\n", ""), {}, r"lacks the cooling point C \(25 C\)"),
        (COOLING.replace("5.26", ""), {}, "missing"),
        (COOLING.replace("35,", "95,"), {}, "from 17 to 40"),
        (COOLING, {"modes": ["heating"]}, "no row is for heating"),
        (COOLING, {"design_load": {"average": "8 kW"}}, "one load"),
        ("Tj [C],Pdh [kW],COP,Cd\n" + HEATING, {}, "need a design load"),
        (
            "Tj [C],Pdh [kW],COP,Cd\n" + HEATING,
            {"design_load": "9 kW", "application": "both"},
            "need a column 'application'",
        ),
    ],
)
def test_a_table_that_cannot_be_rated_says_why(table, text, keys, words):
    with pytest.raises(InputError, match=words):
        rate(table(text), **keys)


def test_a_skipped_heating_point_and_an_idle_key_are_named(table):
    text = "Tj [C],Pdh [kW],COP,Cd\n" + HEATING.replace("2,5.50,4.61,\n", "")
    result = rate(table(text), design_load="9.6 kW", cooling_design_load="5 kW")
    assert "lacks point B (2 C)" in result.table["message"].item()
    assert "cooling is not rated: cooling_design_load" in " ".join(result.notes)


def test_a_reversible_unit_agrees_with_its_rating_points_summed_here():
    points = ["A20/A27", "A25/A27", "A30/A27", "A35/A27"]
    steady = cyclesim.run(reversible(conditions=points)).table
    capacity, eer = steady["net_cooling_capacity_W"].to_numpy(), steady["net_cop_cooling"]
    outdoor, bins = np.array([20, 25, 30, 35]), np.arange(17, 41)
    cycled = eer * (1 - 0.25 * (1 - capacity[-1] * (outdoor - 16) / 19 / capacity))
    load = HOURS * (bins - 16)
    rows = rate(reversible(), design_load="6 kW").table
    expected = load.sum() / (load / np.interp(bins, outdoor, cycled)).sum()
    assert list(rows["seer"]) == approx([expected] * 3, rel=1e-4) and rows["scop"].notna().all()


def test_a_reversible_unit_cools_with_the_hardware_that_heating_sized():
    study = reversible({"isentropic_efficiency": 0.65}, conditions=["A7/A20"])
    study["cycle"]["capacity"] = "7 kW"
    swept = cyclesim.run(study).table["swept_volume_m3_h"].item()
    built = reversible({"isentropic_efficiency": 0.65, "swept_volume": f"{swept} m3/h"})
    found, expected = (rate(each, design_load="6 kW").table for each in (study, built))
    for column in ("seer", "cooling_design_load_W"):
        assert found[column][0] == approx(expected[column][0], rel=1e-5)


@pytest.mark.parametrize(
    ("keys", "condition"),
    [
        ({}, "A25/W10"),
        ({"outlet": "fixed"}, "A25/W7"),
        ({"cooling_application": "floor"}, "A25/W18"),
        ({"source": "water"}, "W22/W10"),
        ({"source": "brine"}, "B10/W10"),
    ],
)
def test_a_chiller_is_rated_at_the_named_points(keys, condition):
    study = one_way(mode="cooling")
    study["cycle"]["evaporator"]["secondary"] = {"mass_flow": "0.3 kg/s"}
    study["cycle"]["condenser"]["secondary"] = {"mass_flow": "1 kg/s"}
    point = rate(study, **keys).points.set_index("T_outdoor_C").loc[25]
    steady = cyclesim.run(study | {"conditions": [condition]}).table
    assert point.cop == approx(steady["net_cop_cooling"].item(), rel=1e-6)


def test_a_chillers_mean_outlet_and_variable_flow():
    point = rate(one_way(mode="cooling"), mean_outlet=True).points.iloc[0]
    fall = point.capacity_W / rate(one_way(mode="cooling")).table["cooling_design_load_W"][0] * 5
    resting = 1 - point.load_W / point.capacity_W
    assert point.T_sink_out_C + resting * fall == approx(11.5, abs=0.05)
    varied = rate(one_way(mode="cooling"), water_flow="variable").points.iloc[0]
    steady = cyclesim.run(one_way() | {"conditions": ["A20/W11.5"]}).table
    assert varied.T_evap_C == approx(steady["T_evap_C"].item(), abs=0.1)


def test_scop_heats_with_a_cycle_that_rate_takes_for_a_chiller():
    study = one_way(mode="cooling")
    heated = cyclesim.scop(study, design_load="6 kW").table
    assert heated["scop"].notna().all() and heated["seer"].isna().all()
    (cooled,) = rate(study, design_load="6 kW").table.itertuples()
    assert cooled.cooling_design_load_W == 6000 and np.isnan(cooled.scop)


@pytest.mark.parametrize(
    ("sink", "keys"),
    [("air", {}), ("water", {"application": "both"}), ("water", {"application": "medium"})],
)
@pytest.mark.parametrize("compressor", [SIZED, DRIVEN], ids=["fixed", "variable"])
def test_simulated_points_rate_the_same_as_a_table(table, compressor, sink, keys):
    study = reversible(compressor, sink, refrigerants=["R290", "R1234yf"], baseline="R290")
    study |= {"bases": ["drop-in", "equal-duty"], "sweep": {"outdoor.UA": ["800 W/K", "1 kW/K"]}}
    common = {"design_load": "7 kW", "standby_power": "5 W", "thermostat_off_power": "10 W"}
    simulated = rate(study, climates=["average", "warmer"], **common, **keys)
    declared = rate(table(simulated.points.to_csv(index=False)), **common).table
    assert simulated.table["relative_seer"].notna().all()
    for column in ("scop", "seer", "eta_s_pct", "outdoor.UA"):
        assert list(declared[column]) == approx(list(simulated.table[column]), rel=1e-9)
    for column in ("basis", "energy_class", "cooling_energy_class"):
        assert list(declared[column]) == list(simulated.table[column])


def test_humid_air_takes_the_frost_estimate_unless_a_factor_is_given():
    keys = {"design_load": "6 kW", "climates": ["average"]}
    steady = cyclesim.run(reversible(conditions=["A2/A20"])).table.iloc[0]
    frosted, factored = rate(reversible(), **keys), rate(reversible(), defrost_factor=0.9, **keys)
    at_2 = [each.points.set_index("T_outdoor_C").loc[2] for each in (frosted, factored)]
    assert at_2[0].capacity_W == approx(steady.frosted_heating_capacity_W, rel=1e-5)
    assert [p.cop for p in at_2] == approx([steady.frosted_cop_heating, steady.net_cop_heating])
    assert "are estimated" in frosted.notes[1] and "is not used" in factored.notes[1]
    bin_ = frosted.bins.set_index("T_outdoor_C").loc[2]
    own = bin_.power_W - bin_.cycling_power_W - bin_.defrost_power_W
    assert own == approx(bin_.load_W / steady.net_cop_heating, rel=1e-4)
    assert bin_.auxiliary_power_W == approx(own * 180 / (180 + steady.power_W), rel=1e-4)


def test_an_inverter_meets_the_load_net_of_frost_and_fan():
    points = rate(reversible(DRIVEN), design_load="7 kW", climates=["average"]).points
    point = points.set_index("T_outdoor_C").loc[2]
    study = reversible(SIZED | {"speed": f"{point.speed_rpm} rpm"}, conditions=["A2/A20"])
    found = cyclesim.run(study).table["frosted_heating_capacity_W"].item()
    assert found == approx(point.load_W, rel=3e-4) and point.capacity_W == point.load_W


@pytest.mark.parametrize("stages", [{}, {"high_stage": {"isentropic_efficiency": 0.65}}])
@pytest.mark.parametrize("layout", ["economiser", "flash-tank"])
@pytest.mark.parametrize("dew_point", ["1 C", "-5 C"])  # the second fails at the rating point too
def test_injection_is_off_where_its_pressure_is_below_the_suction(layout, stages, dew_point):
    study = one_way(layout=layout, injection={"saturation_temperature": dew_point}, **stages)
    study["cycle"]["evaporator"]["secondary"] = {"mass_flow": "2 kg/s"}
    study["cycle"]["condenser"]["secondary"] = {"mass_flow": "0.4 kg/s"}
    plain = one_way(**{side: study["cycle"][side] for side in ("evaporator", "condenser")})
    injected, basic = (rate(s, design_load="8 kW", climates=["average"]) for s in (study, plain))
    (row,) = injected.table.itertuples()
    assert row.status == "ok" and "injection is turned off" in row.message
    gain = (injected.points["cop"].iloc[[0, -1]] / basic.points["cop"].iloc[[0, -1]].values).values
    if not stages:
        assert gain[0] > 1.005 and gain[1] == approx(1)


def test_a_drawn_economiser_turns_off_as_its_layout_does():
    named = one_way(DRIVEN, layout="economiser", injection={"saturation_temperature": "3 C"})
    kinds = ("compressor", "evaporator", "condenser")
    components = {name: {"type": name, **named["cycle"][name]} for name in kinds}
    cold = {"saturation_temperature": "3 C", "superheat": "5 K"}
    components["eco"] = {"type": "exchanger", "approach": "5 K", "cold": cold}
    chains = ["compressor -> condenser -> eco.hot -> valve -> evaporator -> compressor"]
    chains += ["condenser -> valve -> eco.cold -> compressor.injection"]
    drawn = named | {"cycle": {"components": components, "connections": chains}}
    rows = [rate(each, design_load="8 kW", climates=["average"]).table for each in (named, drawn)]
    assert "turned off" in rows[1]["message"][0]
    assert rows[1]["scop"][0] == approx(rows[0]["scop"][0], rel=1e-6)


def test_the_bundled_monobloc_is_rated_in_both_applications():
    low, medium = rate(bundled_folder() / "r290_monobloc.yaml").table.itertuples()
    assert 4.4 < low.scop < 5.2 and 3.3 < medium.scop < 3.7
    assert low.energy_class == "A+++" and medium.energy_class == "A++"
    assert 0.3 < low.charge_kg < 1.5


def test_a_drop_in_that_holds_the_charge_is_rated_as_a_machine_with_that_charge():
    unit = load_document(bundled_folder() / "us_split.yaml").data
    unit |= {"seasonal": {"design_load": "7 kW", "climates": ["average"]}, "bases": ["drop-in"]}
    pair = unit | {"refrigerants": ["R410A", "R454B"], "drop_in_holds": "charge"}
    dropped = cyclesim.rate(pair, "en-14825").table.iloc[1]
    alone = {key: unit[key] for key in ("cycle", "seasonal")} | {"refrigerants": ["R454B"]}
    alone["cycle"] |= {"charge": f"{dropped['charge_kg']} kg"}
    charged = cyclesim.rate(alone, "en-14825").table.iloc[0]
    assert list(dropped[["scop", "seer"]]) == pytest.approx(list(charged[["scop", "seer"]]), 1e-4)
