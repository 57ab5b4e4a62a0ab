"""A screening that traces part of each envelope, against one that traces all of it."""

import pandas as pd
import pytest

import cyclesim
from cyclesim.studies.screening.plain_loop import PlainLoop


def study(candidates, T_evap, T_cond, bases=("mean", "mean"), **condenser):
    def side(T, basis):
        return {"saturation_temperature": f"{T} C", "saturation_basis": basis}

    cycle = {
        "compressor": {"isentropic_efficiency": 0.7},
        "evaporator": side(T_evap, bases[0]) | {"superheat": "5 K"},
        "condenser": side(T_cond, bases[1]) | {"subcooling": "5 K"} | condenser,
    }
    screen = {"candidates": candidates, "step": 0.125}
    return {"refrigerants": ["R134a"], "cycle": cycle, "screen": screen}


@pytest.mark.parametrize(
    ("scenario", "least", "most"),  # of the 42 blends, how many the short cut solves
    [
        (study(["R32", "R134a", "R1234yf"], 5, 45), 42, 42),
        (study(["R32", "R125", "R290"], -25, 35, ("bubble", "dew"), subcooling="0 K"), 25, 42),
        (study(["R744", "R32", "R125"], 10, 55), 5, 30),
        (study(["R744", "R32", "R1336mzz(E)"], -10, 40, ("dew", "bubble")), 15, 41),
        (study(["R290", "R134a", "R744"], -40, 30), 15, 41),
        (study(["R717", "R290", "R600a"], -40, 30) | {"eos": "pr"}, 5, 41),
        (study(["R32", "R134a", "R1234yf"], 5, 45, pressure_drop="20 kPa"), 0, 0),
    ],
    ids=["plain", "azeotropes", "critical", "wide glide", "two liquids", "cubic", "pressure drop"],
)
def test_the_short_cut_changes_no_result(monkeypatch, scenario, least, most):
    counts, is_solved = [], PlainLoop.is_solved

    def counted(self, solution):
        solved = is_solved(self, solution)
        counts.append(solved.sum())
        return solved

    monkeypatch.setattr(PlainLoop, "is_solved", counted)
    quick = cyclesim.screen(scenario).table
    assert least <= sum(counts) <= most
    monkeypatch.setattr(PlainLoop, "of", lambda cycle: None)
    pd.testing.assert_frame_equal(quick, cyclesim.screen(scenario).table, rtol=1e-8, atol=1e-7)
