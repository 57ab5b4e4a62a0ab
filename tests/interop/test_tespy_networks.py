"""Whole networks in TESPy, against our own solver and against TESPy with CoolProp."""

import copy

import pytest
from tespy import components as parts
from tespy.connections import Connection
from tespy.networks import Network
from tespy.tools.fluid_properties.wrappers import CoolPropWrapper

import cyclesim
from cyclesim.interop import TespyWrapper
from tests.interop.networks import basic_loop, between_dew_points, solved, water_to_water

COMPRESSOR = {"isentropic_efficiency": 0.7, "swept_volume": "7.2 m3/h"}


def our_cycle(refrigerant, evaporator, condenser, **more):
    cycle = {"compressor": COMPRESSOR, "evaporator": {"superheat": "5 K", **evaporator}}
    cycle |= {"condenser": condenser, **more}
    return cyclesim.run({"refrigerants": [refrigerant], "cycle": cycle}).table.iloc[0]


def dew_point(celsius):
    return {"saturation_temperature": f"{celsius} C", "saturation_basis": "dew"}


def assert_same(figures, row, rel):
    assert figures == pytest.approx({name: row[name] for name in figures}, rel=rel)


def with_UA(network):
    network.get_conn("suction").set_attr(T_dew=273.15)
    network.get_conn("liquid").set_attr(T_dew=315.0)
    solved(network)
    for label in ("suction", "liquid"):
        network.get_conn(label).set_attr(T_dew=None)
    network.get_comp("evaporator").set_attr(UA=1200)
    network.get_comp("condenser").set_attr(UA=1500)
    return network


@pytest.mark.parametrize(
    ("name", "refrigerant", "T_cond"),
    [
        ("R454B", "R454B", 45),
        ("R448A", "R448A", 70),
        ("pr::R290", {"name": "R290", "eos": "pr"}, 45),
        (
            "CO2[0.05]&R32[0.25]&R1234yf[0.7]|mass",
            {"mass_fractions": {"CO2": 5, "R32": 25, "R1234yf": 70}},
            45,
        ),
    ],
)
def test_a_heat_pump_is_our_own_cycle(name, refrigerant, T_cond):
    figures = solved(between_dew_points(name, 273.15, T_cond + 273.15))
    row = our_cycle(refrigerant, dew_point(0), dew_point(T_cond) | {"subcooling": "3 K"})
    assert_same(figures, row, 1e-6)


def test_r407c_condenses_at_a_bubble_point_of_55_C_where_coolprop_raises():
    def condensing(name, engine):
        network = between_dew_points(name, 273.15, None, engine)
        network.get_conn("liquid").set_attr(T_bubble=328.15)
        return solved(network)

    with pytest.raises(ValueError, match="unable to find a solution"):
        condensing("R407C.mix", CoolPropWrapper)
    condenser = {"saturation_temperature": "55 C", "saturation_basis": "bubble"}
    row = our_cycle("R407C", dew_point(0), condenser | {"subcooling": "3 K"})
    assert_same(condensing("R407C", TespyWrapper), row, 1e-6)


def test_a_pure_fluid_is_as_with_coolprop():
    ours, theirs = (
        solved(with_UA(water_to_water("R290", engine=engine)))
        for engine in (TespyWrapper, CoolPropWrapper)
    )
    assert_same(ours, theirs, 1e-6)


@pytest.mark.parametrize("name", ["R454B", "R407C"])
def test_exchangers_of_given_UA_are_our_own(name):
    def water(T_in, T_out):
        ends = {"inlet_temperature": f"{T_in} C", "outlet_temperature": f"{T_out} C"}
        return {"fluid": "water", **ends}

    evaporator = {"UA": "1200 W/K", "secondary": water(10, 7)}
    condenser = {"UA": "1500 W/K", "subcooling": "3 K", "secondary": water(30, 35)}
    row = our_cycle(name, evaporator, condenser)
    # One mean difference for each zone takes the glide to be straight; sections follow it.
    assert_same(solved(with_UA(water_to_water(name))), row, 1e-2)
    sectioned = water_to_water(name, parts.SectionedHeatExchanger)
    assert_same(solved(with_UA(sectioned)), row, 5e-4)


def test_pinches_need_no_starting_values():
    network = water_to_water("R454B")
    for name in ("evaporator", "condenser"):
        network.get_comp(name).set_attr(td_pinch=3)
    assert 5 < solved(network)["cop_heating"] < 7
    assert network.get_conn("suction").T.val_SI <= 283.15 - 3 + 1e-6


def test_transcritical_co2_is_our_own_cycle():
    exchangers = (parts.SimpleHeatExchanger(name, pr=1) for name in ("evaporator", "condenser"))
    network = basic_loop("CO2", *exchangers)
    network.get_conn("suction").set_attr(T_dew=273.15)
    network.get_conn("liquid").set_attr(p=95e5, T=308.15)
    cooler = {"pressure": "95 bar", "outlet_temperature": "35 C"}
    row = our_cycle("CO2", dew_point(0), cooler, layout="transcritical")
    assert_same(solved(network), row, 1e-6)


def test_offdesign_is_a_design_at_the_same_UA(tmp_path):
    network = with_UA(water_to_water("R454B"))
    at_design = solved(network)
    network.save(design := str(tmp_path / "design.json"))
    network.get_conn("sink out").set_attr(T=313.15)
    expected = solved(copy.deepcopy(network))
    for name in ("evaporator", "condenser"):
        network.get_comp(name).set_attr(UA=None, offdesign=["UA"])
    assert_same(solved(network, "offdesign", design_path=design), expected, 1e-6)
    assert expected["cop_heating"] < 0.98 * at_design["cop_heating"]


def test_an_exported_network_comes_back_with_its_blend(tmp_path):
    network = between_dew_points("pr::R32[0.3]&R1234yf[0.7]|mass", 273.15, 318.15)
    expected = solved(network)
    network.export(file := str(tmp_path / "network.json"))
    assert_same(solved(Network.from_json(file)), expected, 1e-8)


def test_a_pipe_loses_the_pressure_that_it_does_with_coolprop():
    def loss(engine, quality):
        network, pipe = Network(iterinfo=False), parts.Pipe("pipe", Q=0, L=10, D=0.012, ks=1e-6)
        inlet = Connection(parts.Source("in"), "out1", pipe, "in1")
        network.add_conns(inlet, Connection(pipe, "out1", parts.Sink("out"), "in1"))
        inlet.set_attr(fluid={"R134a": 1}, fluid_engines={"R134a": engine})
        inlet.set_attr(m=0.02, p=5e5, x=quality)
        network.solve("design")
        network.assert_convergence()
        return pipe.dp.val_SI

    for quality in (0.3, 1):
        assert loss(TespyWrapper, quality) == pytest.approx(
            loss(CoolPropWrapper, quality), rel=0.01
        )
