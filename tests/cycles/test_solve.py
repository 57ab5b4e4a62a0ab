import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose
from pytest import approx

import cyclesim
from benchmarks.robustness import audit, has_hidden_solution, size_error, solved
from cyclesim.cycles.exergy import ACCOUNTS
from cyclesim.cycles.judge import FAILED, INFEASIBLE, OK
from cyclesim.cycles.newton import Problem, find_roots
from cyclesim.cycles.rescue import rescue
from tests.machines import case, scenario, water

SIZED = {
    "evaporator": {"UA": "600 W/K", "secondary": water("12 C", "4 K")},
    "condenser": {"UA": "700 W/K", "secondary": water("30 C", "5 K")},
}
TUBE = {
    "model": "tube-in-tube",
    "geometry": {"length": "5 m", "inner_diameter": "14 mm", "outer_diameter": "19 mm"},
    "secondary": water("-2 C", "3 K", fluid="ethylene-glycol", concentration=0.3),
}


@pytest.mark.parametrize("seed", [0, 2, 3, 4, 5, 7, 8, 11, 24, 54, 56, 67, 74, 81, 117])
def test_random_machines_balance_and_never_cross(seed):
    solution = solved(seed, samples=8)
    energy, exergy, closest = audit(solution)
    assert not (solution.status == FAILED).any()
    assert energy < 1e-8 and exergy < 1e-8 and closest > 0 and size_error(solution) < 1e-4
    ok = solution.status == OK
    for name in list(ACCOUNTS)[:4]:
        assert (solution(f"exergy_loss_{name}_W")[ok] > 0).all()
    assert np.isnan(solution("power_W")[~ok]).all()


def test_the_brute_force_search_finds_working_cycles_and_only_those():
    solution = solved(24, samples=8)
    with np.errstate(all="ignore"):
        for status in (OK, INFEASIBLE):
            first = np.flatnonzero(solution.status == status)[0]
            assert has_hidden_solution(solution.trial, first) == (status == OK)


def test_a_second_root_is_found_where_the_first_does_not_work():
    assert solved(78).status[2] == OK


def test_a_case_does_not_depend_on_its_company():
    together = scenario("R290", "R134a", "R454B", **SIZED)
    together["sweep"] = {"condenser.UA": ["20 W/K", "300 W/K", "5000 W/K"]}
    together["sweep"]["evaporator.superheat"] = ["0 K", "5 K"]
    table = cyclesim.run(together).table
    assert set(table["status"]) == {"ok", "infeasible"}
    for index, row in table.iterrows():
        alone = scenario(row["refrigerant"], **SIZED)
        alone["sweep"] = {"condenser.UA": [f"{row['condenser.UA']} W/K"]}
        alone["sweep"]["evaporator.superheat"] = [f"{row['evaporator.superheat']} K"]
        pd.testing.assert_series_equal(
            cyclesim.run(alone).table.iloc[0].rename(index), row, check_exact=True
        )


@pytest.mark.parametrize(
    ("fluid", "changes", "reason"),
    [
        ("R744", {}, "critical point"),
        ("R744", {"condenser": SIZED["condenser"]}, "critical point"),
        ("R134a", {"evaporator__saturation_temperature": "50 C"}, "would not be above"),
        ("R718", {"evaporator__saturation_temperature": "-10 C"}, "colder than"),
        ("R134a", {"condenser__secondary": water("44 C", "5 K")}, "cross in the condenser"),
        ("R134a", {"evaporator": {"UA": "1 kW/K", "secondary": water("2 C", "5 K")}}, "freeze"),
        ("R218", {"condenser__saturation_temperature": "70 C", "condenser__subcooling": "0 K",
                  "evaporator__saturation_temperature": "-50 C"}, "no heat left"),
        ("R134a", {"layout": "flash-tank", "injection": {"pressure": "20 bar"}}, "cannot raise"),
        ("R134a", {"condenser": {"pressure_drop": "11 bar", "saturation_basis": "dew"}},
         "nearly all of its pressure"),
        ("R744", {"layout": "transcritical",
                  "condenser": {"pressure": "60 bar", "outlet_temperature": "25 C"}}, "condensed"),
        ("R134a", {"compressor": {"model": "reciprocating", "clearance": 0.5}}, "no flow"),
        ("R717", {"compressor__isentropic_efficiency": 0.05}, "hotter than"),
        ("R134a", {"expansion": {"model": "orifice", "area": "5 mm2"}, **SIZED}, "floods"),
        ("R134a", {"capacity": "30 kW", "capacity_by": "speed", "compressor__max_speed": "90 Hz"},
         "highest speed"),
    ],
)  # fmt: skip
def test_an_impossible_cycle_gives_its_reason_and_no_numbers(fluid, changes, reason):
    result = case(fluid, "infeasible", **changes)
    assert reason in result.message
    assert np.isnan([result.cop_heating, result.power_W, result.p_evap_kPa]).all()


@pytest.mark.parametrize(
    ("fluid", "changes", "flag"),
    [
        ("R114", {"evaporator__saturation_temperature": "-10 C"}, "extrapolated"),
        ("R114", {"evaporator": TUBE}, "transport properties are extrapolated"),
        ("R134", {}, "estimated"),
        ("RC318", {"evaporator__superheat": "0 K", "compressor__isentropic_efficiency": 1}, "wet"),
    ],
)
def test_a_doubtful_result_is_flagged(fluid, changes, flag):
    assert flag in case(fluid, **changes).message


def test_a_case_that_cannot_even_be_evaluated_fails_with_a_hint():
    message = case(
        "R134a", "failed", condenser=SIZED["condenser"] | {"subcooling": "250 K"}
    ).message
    assert "did not converge" in message and "condenser outlet would be colder" in message


@pytest.mark.parametrize("by", ["size", "speed"])
def test_a_capacity_is_met_by_the_machine_that_is_reported(by):
    found = case("R290", capacity="4 kW", capacity_by=by, **SIZED)
    assert found.heating_capacity_W == approx(4000)
    assert (found.speed_rpm == approx(3000)) == (by == "size")
    compressor = {
        "displacement": f"{found.displacement_cm3} cm3",
        "speed": f"{found.speed_rpm} rpm",
    }
    assert case("R290", compressor=compressor, **SIZED).heating_capacity_W == approx(4000)


def test_without_a_size_results_are_for_a_kilowatt():
    result = case("R32", mode="cooling", compressor={"displacement": None, "speed": None})
    assert result.cooling_capacity_W == approx(1000)
    assert result.cop_cooling == approx(case("R32").cop_cooling)


def test_the_useful_exergy_is_carnots_at_the_streams_mean_temperature():
    heating, cooling = (case("R134a", mode=mode, **SIZED) for mode in ("heating", "cooling"))
    T_sink, T_source = (
        np.divide(*(np.diff(PropsSI(name, "T", ends, "P", 1e5, "water")) for name in "HS")).item()
        for ends in ([303.15, 308.15], [281.15, 285.15])
    )
    assert heating.useful_exergy_W == approx(heating.heating_capacity_W * (1 - 285.15 / T_sink))
    assert cooling.useful_exergy_W == approx(cooling.cooling_capacity_W * (303.15 / T_source - 1))


def humped_problem():
    """Newton's method sticks at x = 1, where the first residual has a minimum above zero."""

    def residuals(x, cases):
        return np.column_stack([x[:, 0] ** 3 - 3 * x[:, 0] + 3, x[:, 1] - x[:, 0]])

    limits = np.full((1, 2), 10.0)
    problem, start = Problem(residuals, np.ones((1, 2)), -limits, limits), np.ones((1, 2))
    stuck = find_roots(problem, start, np.arange(1))
    assert not stuck.converged[0]
    return problem, start, stuck


def test_relaxation_gets_past_a_hump_that_stops_newton():
    root = rescue(*humped_problem(), thorough=False)
    assert root.converged[0]
    assert_allclose(root.x[0], np.roots([1, 0, -3, 3]).real.min())


def test_bracketing_gets_past_a_hump_that_stops_newton(monkeypatch):
    problem, start, stuck = humped_problem()
    monkeypatch.setattr(
        "cyclesim.cycles.rescue._relax", lambda *_: find_roots(problem, start, np.arange(1))
    )
    assert not rescue(problem, start, stuck, thorough=False).converged[0]
    root = rescue(problem, start, stuck)
    assert root.converged[0]
    assert_allclose(root.x[0], np.roots([1, 0, -3, 3]).real.min())
