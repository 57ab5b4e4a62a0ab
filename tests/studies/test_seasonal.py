"""SCOP from declared points and from simulated machines, against references made another way."""

import numpy as np
import pytest
from pytest import approx

import cyclesim
from cyclesim import InputError
from cyclesim.inputs.bundled import bundled_folder

EXAMPLE = """T_outdoor [C],capacity [kW],COP
-10,7.8,2.6
-7,9.55,3.26
-6,9.7,3.3
2,11.17,4.0
7,12.66,4.91
12,14.3,5.5
"""
# Heat Pump KEYMARK, Advantix i-290 0112, low temperature, as a German spreadsheet would save it.
KEYMARK = """Tj (°C);Pdh (kW);COPd;Cdh
-10;8,10;2,59;
-7;8,50;2,93;
2;5,50;4,61;
7;3,70;7,01;0,958
12;4,40;9,33;0,953
"""
AVERAGE_HOURS = [1, 25, 23, 24, 27, 68, 91, 89, 165, 173, 240, 280, 320, 357, 356, 303, 330, 326]
AVERAGE_HOURS += [348, 335, 315, 215, 169, 151, 105, 74]
DRIVE = {"min_speed": "1500 rpm", "max_speed": "3600 rpm"}


def machine(compressor=(), seasonal=(), **top):
    return {
        "refrigerants": ["R290"],
        "cycle": {
            "compressor": {"isentropic_efficiency": 0.65, "displacement": "40 cm3"}
            | {"speed": "3000 rpm", **dict(compressor)},
            "evaporator": {"UA": "900 W/K", "superheat": "4 K"}
            | {"secondary": {"volume_flow": "3000 m3/h", "power": "60 W"}},
            "condenser": {"UA": "1000 W/K", "secondary": {"mass_flow": "0.3 kg/s"}},
        },
        "seasonal": {"design_load": "6 kW", "climates": ["average"], **dict(seasonal)},
    } | top


def test_the_worked_example_from_a_table(table):
    result = cyclesim.scop(table(EXAMPLE), design_load="11.46 kW", degradation=0.9)
    (row,) = result.table.itertuples()
    assert row.scop_on == approx(3.598, abs=5e-4)
    assert (row.climate, row.T_bivalent_C, row.heat_kWh) == ("average", -6, approx(11.46 * 2066))


def test_a_keymark_certificate_from_a_scenario_with_no_cycle(table):
    seasonal = {"declared": table(KEYMARK), "design_load": "9.6 kW", "thermostat_off_power": "22 W"}
    result = cyclesim.scop({"seasonal": seasonal})
    assert result.table["scop"].item() == approx(4.877, abs=1e-3)
    assert "not confirmed" in result.notes[-1]
    with pytest.raises(InputError, match="Use `cyclesim rate`"):
        cyclesim.run({"seasonal": seasonal})


def test_a_fixed_speed_machine_agrees_with_its_rating_points_summed_here():
    outdoor = np.array([-10, -7, 2, 7, 12])
    points = ["A-10/W35", "A-7/W34", "A2/W30", "A7/W27", "A12/W24"]
    steady = cyclesim.run(machine(conditions=points)).table
    capacity, cop = steady["heating_capacity_W"], steady["system_cop_heating"]
    ratio = 4000 * (16 - outdoor) / 26 / capacity
    assert (ratio < 1).all()
    cycled = (cop * ratio / (0.9 * ratio + 0.1)).to_numpy()
    bins = np.arange(-10, 16)
    bin_cop = np.interp(bins, [*outdoor, 17], [*cycled, 2 * cycled[-1] - cycled[-2]])
    heat = AVERAGE_HOURS * (16 - bins)

    result = cyclesim.scop(machine(), design_load="4 kW")
    assert result.table["scop"].item() == approx(heat.sum() / (heat / bin_cop).sum(), rel=1e-6)
    assert "Defrost is not modelled" in " ".join(result.notes)
    assert "not certification" in " ".join(result.notes)


def test_a_variable_speed_machine_follows_the_load_between_its_limits():
    result = cyclesim.scop(machine(DRIVE), design_load="7 kW")
    points = result.points.set_index("T_outdoor_C")
    bivalent = result.table["T_bivalent_C"].item()
    assert -7 < bivalent < 2
    assert list(points["speed_rpm"][[-10, -7, 7, 12]]) == approx([3600, 3600, 1500, 1500])
    assert list(points["capacity_W"][[bivalent, 2]]) == approx(
        list(points["load_W"][[bivalent, 2]])
    )
    assert list(result.bins["backup_power_W"] > 0) == list(result.bins["T_outdoor_C"] < bivalent)
    for name, speed in (("A-10/W35", "3600 rpm"), ("A12/W24", "1500 rpm")):
        steady = cyclesim.run(machine({"speed": speed}, conditions=[name])).table
        outdoor = float(name[1:].split("/")[0])
        assert points["cop"][outdoor] == approx(steady["system_cop_heating"].item(), rel=1e-6)


def test_simulated_points_give_the_same_scop_when_declared(table):
    seasonal = {"design_load": {"average": "7 kW", "warmer": "9 kW", "colder": "6 kW"}}
    seasonal |= {"defrost_factor": 0.9, "crankcase_power": "30 W", "reversible": False}
    simulated = cyclesim.scop(machine(DRIVE) | {"seasonal": seasonal})
    declared = cyclesim.scop(table(simulated.points.to_csv(index=False)), **seasonal)
    assert list(simulated.table["design_load_W"]) == [7000, 9000, 6000]
    assert list(declared.table["scop"]) == approx(list(simulated.table["scop"]))


def test_a_machine_given_by_pinch_and_capacity_keeps_the_hardware_of_its_rating_point():
    cycle = {"capacity": "7 kW", "compressor": {"isentropic_efficiency": 0.65}}
    cycle |= {"evaporator": {"pinch": "4 K"}, "condenser": {"pinch": "2 K"}}
    rated = cyclesim.run(machine(cycle=cycle)).table.iloc[0]
    built = {"compressor": cycle["compressor"] | {"speed": "60 rpm"}}
    built["compressor"]["displacement"] = f"{rated.swept_volume_m3_h / 3600} m3"
    for name, side in (("evaporator", "source"), ("condenser", "sink")):
        flow = {"mass_flow": f"{rated[f'{side}_flow_kg_s']} kg/s"}
        built[name] = {"UA": f"{rated[f'{name}_UA_W_K']} W/K", "secondary": flow}
    expected = cyclesim.scop(machine(cycle=built)).points
    found = cyclesim.scop(machine(cycle=cycle)).points
    assert rated.condition == "A7/W35"
    assert list(found["capacity_W"]) == approx(list(expected["capacity_W"]), rel=1e-6)
    assert list(found["cop"]) == approx(list(expected["cop"]), rel=1e-6)


def test_bases_and_sweeps_make_a_machine_each():
    scenario = machine(
        refrigerants=["R134a", "R290"],
        baseline="R290",
        bases=["equal-saturation", "drop-in", "equal-duty"],
        sweep={"condenser.UA": ["600 W/K", "1000 W/K"]}
        | {"evaporator.secondary.inlet_temperature": ["0 C", "5 C"]},
    )
    result = cyclesim.scop(scenario, outlet="fixed")
    keys = ["condenser.UA", "basis", "refrigerant"]
    rows = result.table.set_index(keys)
    assert len(rows) == 8
    for (UA, basis, _), row in rows.iterrows():
        assert row.relative_scop == approx(row.scop / rows["scop"][UA, basis, "R290"])
    alone = cyclesim.scop(machine(refrigerants=["R134a"]), outlet="fixed")
    assert rows["scop"][1000, "drop-in", "R134a"] == approx(alone.table["scop"].item(), rel=1e-4)
    at_rating = result.points.query("T_outdoor_C == 7").set_index(keys)["capacity_W"]
    assert at_rating[600, "equal-duty", "R134a"] == approx(at_rating[600, "drop-in", "R290"])
    assert "equal-saturation" in result.notes[-2] and "inlet_temperature" in result.notes[-1]


@pytest.mark.parametrize(
    ("seasonal", "condition", "outdoor"),
    [
        ({"source": "brine", "application": "medium"}, "B0/W42", 2),
        ({"source": "water"}, "W10/W34", -7),
        ({"sink": "air"}, "A2/A20", 2),
        ({"outlet": "fixed", "application": "medium"}, "A12/W55", 12),
    ],
)
def test_sources_sinks_and_outlets_are_those_of_the_named_points(seasonal, condition, outdoor):
    scenario = machine(seasonal=seasonal)
    scenario["cycle"]["evaporator"]["secondary"] = {"mass_flow": "0.9 kg/s"}
    point = cyclesim.scop(scenario).points.set_index("T_outdoor_C").loc[outdoor]
    steady = cyclesim.run(scenario | {"conditions": [condition]}).table
    assert point.cop == approx(steady["system_cop_heating"].item(), rel=1e-6)


def test_a_variable_water_flow_keeps_the_rise_of_the_rating_point():
    scenario = machine()
    del scenario["cycle"]["condenser"]["secondary"]
    points = cyclesim.scop(scenario, water_flow="variable").points.set_index("T_outdoor_C")
    steady = cyclesim.run(scenario | {"conditions": ["A-7/W34"]}).table
    assert points["cop"][-7] == approx(steady["system_cop_heating"].item(), rel=1e-6)


def test_a_mean_outlet_is_met_over_the_on_off_cycle():
    point = cyclesim.scop(machine(), mean_outlet=True).points.iloc[-1]
    rise = point.capacity_W / (0.3 * 4180)
    running = point.load_W / point.capacity_W
    assert point.T_sink_out_C - (1 - running) * rise == approx(24, abs=0.02)


def test_the_defrost_factor_spares_the_warm_bins_and_the_limit_stops_the_machine():
    plain = cyclesim.scop(machine()).bins.set_index("T_outdoor_C")
    result = cyclesim.scop(machine(), defrost_factor=0.8, operating_limit="-7 C")
    bins = result.bins.set_index("T_outdoor_C")
    assert list((bins["cop"] / plain["cop"])[[-7, 2, 7, 15]]) == approx([0.8, 0.8, 1, 1])
    assert bins["power_W"][-8] == approx(bins["load_W"][-8])


def test_the_heater_takes_over_where_the_machine_cannot_run():
    weak = {"model": "reciprocating", "clearance": 0.2, "isentropic_efficiency": None}
    result = cyclesim.scop(machine(weak), climates=["colder"], application="medium")
    (row,) = result.table.itertuples()
    assert row.status == "ok" and -22 < row.T_operating_limit_C < -7
    assert "the heater takes over" in row.message and "no flow" in row.message


def test_a_refrigerant_with_no_rating_has_a_reason_and_stops_no_other():
    rows = cyclesim.scop(machine(refrigerants=["R744", "R290"])).table
    assert list(rows["status"]) == ["infeasible", "ok"]
    assert "critical" in rows["message"][0] and np.isnan(rows["scop"][0])


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (machine({"displacement": None, "min_speed": None}) | {"seasonal": None}, "design_load: 8"),
        (machine({"min_speed": "900 rpm"}), "cycle.compressor: .* min_speed and max_speed"),
        (machine(seasonal={"source": "brine", "defrost_factor": 0.9}), "does not frost"),
        (machine(seasonal={"sink": "air", "outlet": "fixed"}), "seasonal.outlet: .* sink is air"),
        (machine(seasonal={"design_load": {"colder": "8 kW"}}), "none for the average climate"),
        (machine(seasonal={"design_load": {"cold": "8 kW"}}), "Did you mean 'colder'"),
        (machine(seasonal={"design_load": 8}), "seasonal.design_load: 8 has no unit"),
        (machine(seasonal={"declared": "a.csv", "outlet": "fixed"}), "no effect on declared"),
        (
            machine(sweep={"capacity": {"from": "1 kW", "to": "9 kW", "steps": 6000}}),
            "limited to 5,000 machines",
        ),
    ],
)
def test_a_seasonal_section_that_cannot_be_rated_says_why(scenario, words):
    with pytest.raises(InputError, match=words):
        cyclesim.scop(scenario)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("9.55", "", 3, "missing. Fill it in"),
        ("4.91", "491", 6, "must be from 0.1 to 50, not '491'"),
        ("capacity [kW]", "capacity", 1, "has no unit"),
        ("COP", "EER", 1, "is cop. Rename one"),
        ("12,14.3,5.5\n", "", 2, "needs a point at 12 C"),
        ("-6,", "-7,", 2, "Two points at -7 C disagree"),
    ],
)
def test_a_faulty_table_names_its_line(table, old, new, line, words):
    path = table(EXAMPLE.replace(old, new))
    with pytest.raises(InputError, match=words) as caught:
        cyclesim.scop(path, design_load="11 kW")
    assert (caught.value.file, caught.value.line) == (path, line)


def test_scop_and_run_write_the_same_ratings(command, tmp_path):
    scenario = bundled_folder() / "r290_scop.yaml"
    rated = command(f"scop '{scenario}' -o rated").output
    ran = command(f"run '{scenario}' -o ran").output
    for output in (rated, ran):
        assert "SCOP" in output and "Defrost is not modelled" in output
    assert (tmp_path / "rated/scop.csv").read_text() == (tmp_path / "ran/scop.csv").read_text()
    assert (tmp_path / "rated/scop.csv").read_text().count(",ok,") == 9
    assert "Seasonal COP" in (tmp_path / "ran/report.html").read_text(encoding="utf-8")


def test_scop_takes_a_table_and_options(command, table):
    table(KEYMARK)
    assert "--design-load" in command("scop points.csv", status=2).output
    assert "Btu/h" in command("scop points.csv --design-load 9.6kW --units ip").output
    assert "seasonal.defrost_factor" in (
        command("scop points.csv --design-load 9.6kW --defrost-factor 90", status=2).output
    )
