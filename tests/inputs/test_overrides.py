"""Conditions, rating points and sweeps, seen through the results that they lead to."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import cyclesim
from tests.machines import case, scenario, water

ENDS = ["T_source_in_C", "T_source_out_C", "T_sink_in_C", "T_sink_out_C"]


def rated(point, **cycle):
    study = scenario("R290") | {"conditions": [point]}
    study["cycle"] |= {"evaporator": {"pinch": "3 K"}, "condenser": {"pinch": "3 K"}} | cycle
    return cyclesim.run(study).table.iloc[0]


@pytest.mark.parametrize(
    ("point", "ends"),
    [
        ("A7/W35", [7, 2, 30, 35]),
        ("A-7/W55", [-7, -12, 47, 55]),
        ("B0/W65", [0, -3, 55, 65]),
        ("W10/W45", [10, 7, 40, 45]),
        ("A35/W7", [12, 7, 35, 45]),
        ("AHRI A", [26.667, 14.667, 35, 45]),
        ("AHRI H3", [-8.333, -13.333, 21.111, 31.111]),
        ("-8.3C heating", [-1.1, -6.7, 16.7, 27.8]),
    ],
)
def test_a_rating_point_sets_both_streams(point, ends):
    assert_allclose(rated(point)[ENDS].astype(float), ends, atol=1e-3)


def test_a_rating_point_keeps_a_given_flow_and_its_own_outlet():
    row = rated("A7/W35", condenser={"pinch": "3 K", "secondary": {"mass_flow": "0.4 kg/s"}})
    assert (row["T_sink_out_C"], row["sink_flow_kg_s"]) == approx((35, 0.4))
    assert 35 - row["T_sink_in_C"] == approx(row["heating_capacity_W"] / (0.4 * 4179), rel=1e-3)


def test_later_layers_win_and_displace_their_rivals():
    condenser = {"UA": "500 W/K", "secondary": water("30 C", "5 K")}
    study = scenario(
        "R290", {"name": "R32", "cycle": {"condenser.pinch": "4 K"}}, condenser=condenser
    )
    study["sweep"] = {"condenser.secondary.outlet_temperature": ["100 F"]}
    table = cyclesim.run(study).table
    assert (table["condenser_UA_W_K"][0], table["condenser_pinch_K"][1]) == approx((500, 4))
    assert_allclose(table[["T_sink_in_C", "T_sink_out_C"]], [[32.7778, 37.7778]] * 2, atol=1e-4)
    assert list(table["condenser.secondary.outlet_temperature"]) == [100, 100]


def test_a_latin_hypercube_has_one_sample_in_each_stratum():
    sweep = {"samples": 20, "seed": 3, "evaporator.superheat": {"from": "0 K", "to": "20 K"}}
    drawn = cyclesim.run(scenario("R290") | {"sweep": sweep}).table["superheat_K"]
    assert sorted(np.floor(drawn)) == list(range(20)) and not drawn.is_monotonic_increasing


def test_a_swept_fraction_leaves_the_other_components_in_proportion():
    study = scenario({"mass_fractions": {"R32": 0.2, "R125": 0.2, "R134a": 0.6}}, "R410A")
    table = cyclesim.run(study | {"sweep": {"mass_fractions.R32": [0.6, 1]}}).table
    expected = [
        {"mass_fractions": {"R32": 0.6, "R125": 0.1, "R134a": 0.3}},
        "R410A",
        "R32",
        "R410A",
    ]
    assert_allclose(table["cop_heating"], [case(fluid).cop_heating for fluid in expected], 1e-5)
    assert table["gwp"][0] == approx(0.6 * 771 + 0.1 * 3740 + 0.3 * 1530)
