from itertools import product

import numpy as np
import pandas as pd
import pytest

import cyclesim
from cyclesim.studies.screening.blend_criteria import costs
from cyclesim.studies.screening.blend_grid import BlendGrid
from cyclesim.studies.screening.pareto import pareto_front

CYCLE = {
    "mode": "cooling",
    "compressor": {"isentropic_efficiency": 0.7},
    "evaporator": {"saturation_temperature": "5 C", "saturation_basis": "dew", "superheat": "5 K"},
    "condenser": {"saturation_temperature": "45 C", "saturation_basis": "dew", "subcooling": "5 K"},
}
FOUR = ["R134a", "r-32", "R125", "R1243zf"]
MILD = {"name": "mild", "condenser.saturation_temperature": "30 C"}
HOT = {"name": "hot", "condenser.saturation_temperature": "72 C", "mode": "heating"}


def scenario(candidates=FOUR, step=0.25, **section):
    section |= {"candidates": candidates, "step": step}
    return {"refrigerants": ["R134a"], "cycle": CYCLE, "screen": section}


@pytest.fixture(scope="module")
def four():
    return cyclesim.screen(scenario()).table.set_index("refrigerant")


@pytest.mark.parametrize(
    ("count", "most", "divisions"), [(4, 3, 5), (3, 8, 2), (4, 4, 6), (2, 1, 9)]
)
def test_the_grid_holds_every_blend_once(count, most, divisions):
    names = tuple("abcd"[:count])
    everything = product(range(divisions + 1), repeat=count)
    expected = [p for p in everything if sum(p) == divisions and np.count_nonzero(p) <= most]
    grid, found = BlendGrid(names, most, divisions), []
    for components, fractions in grid.blocks():
        for row in np.rint(fractions * divisions):
            found.append(tuple(dict(zip(components, row, strict=True)).get(n, 0) for n in names))
    assert sorted(found) == expected
    assert grid.count == len(expected)


@pytest.mark.parametrize("width", [1, 2, 4])
def test_the_pareto_front_is_that_of_its_definition(width):
    costs = np.random.default_rng(width).integers(0, 7, (300, width)).astype(float)
    costs[:, -1] -= costs[:, 0] * (width > 1)
    costs[::11, -1] = np.nan
    known = np.nan_to_num(costs, nan=np.inf)
    beaten = [((known <= row).all(axis=1) & (known < row).any(axis=1)).any() for row in known]
    expected = sorted(np.flatnonzero(~np.array(beaten)), key=lambda index: tuple(known[index]))
    assert list(pareto_front(costs)) == expected


def test_a_blend_has_the_cop_that_coolprop_gives(four):
    coolprop = pytest.importorskip("CoolProp.CoolProp")
    state = coolprop.AbstractState("HEOS", "R134a&R32&R125")
    state.set_mass_fractions([0.5, 0.25, 0.25])

    def at(inputs, first, second, phase=coolprop.iphase_not_imposed):
        state.specify_phase(phase)
        state.update(inputs, first, second)
        return state

    p_evap, p_cond = (at(coolprop.QT_INPUTS, 1, T).p() for T in (278.15, 318.15))
    T_bubble = at(coolprop.PQ_INPUTS, p_cond, 0).T()
    h_liquid = at(coolprop.PT_INPUTS, p_cond, T_bubble - 5, coolprop.iphase_liquid).hmass()
    at(coolprop.PT_INPUTS, p_evap, 283.15, coolprop.iphase_gas)
    h, s, rho = state.hmass(), state.smass(), state.rhomass()
    T = 330.0
    for _ in range(6):
        at(coolprop.PT_INPUTS, p_cond, T, coolprop.iphase_gas)
        T *= np.exp((s - state.smass()) / state.cpmass())

    row = four.loc["R134a/R32/R125 (50/25/25)"]
    assert row["cop_cooling"] == pytest.approx(0.7 * (h - h_liquid) / (state.hmass() - h), rel=1e-4)
    assert row["glide_K"] == pytest.approx(318.15 - T_bubble, abs=1e-2)
    baseline = four.loc["R134a", "volumetric_cooling_capacity_kJ_m3"] * 1e3
    assert row["relative_capacity"] == pytest.approx(rho * (h - h_liquid) / baseline, rel=1e-4)


def test_with_exchangers_a_blend_matches_its_own_run_whatever_the_jobs():
    cycle = {
        "compressor": {"isentropic_efficiency": 0.7, "displacement": "20 cm3", "speed": "50 Hz"},
        "evaporator": {"UA": "500 W/K", "superheat": "5 K"},
        "condenser": {"UA": "500 W/K", "subcooling": "3 K"},
    }
    study = scenario(["R32", "R1234yf"]) | {"cycle": cycle, "conditions": ["B0/W35"]}
    study["refrigerants"] = [{"name": "R134a", "cycle": {"compressor.speed": "60 Hz"}}]
    table = cyclesim.screen(study, jobs=1).table
    pd.testing.assert_frame_equal(cyclesim.screen(study, jobs=3).table, table, check_exact=True)

    study["refrigerants"].append({"mass_fractions": {"R32": 0.25, "R1234yf": 0.75}})
    own = cyclesim.run(study | {"baseline": "R134a"}).table.iloc[1]
    row = table.set_index("refrigerant").loc[own["refrigerant"]]
    assert row["relative_cop"] == pytest.approx(own["relative_cop_heating"])
    assert row["relative_capacity"] == pytest.approx(own["relative_heating_capacity"])


def test_any_range_of_the_grid_is_that_part_of_the_whole():
    def blends(rows=None):
        grid = BlendGrid(tuple("abcde"), 4, 7)
        return [(names, *row) for names, fractions in grid.blocks(rows) for row in fractions]

    for rows in (range(3, 9), range(64, 66), range(100, 290)):
        assert blends(rows) == blends()[rows.start : rows.stop]


def test_several_conditions_are_the_single_ones_side_by_side():
    filters = {"relative_capacity": {"min": 1.2}, "T_discharge": {"max": "120 C"}}
    study = scenario(filters=filters)
    mild, hot = (cyclesim.screen(study | {"conditions": [at]}).table for at in (MILD, HOT))
    found = cyclesim.screen(study | {"conditions": [MILD, HOT]})
    both = found.table
    for name, alone, cop in (("mild", mild, "cop_cooling"), ("hot", hot, "cop_heating")):
        for column in ("status", cop, "relative_capacity", "glide_K"):
            assert both[f"{name}.{column}"].equals(alone[column])

    assert list(both["passes"]) == list(mild["passes"] & hot["passes"])
    assert (~both["passes"] & (both["relative_capacity"] > 1.2) & (hot["status"] == "ok")).any()
    assert np.allclose(
        both["relative_cop"], (mild["relative_cop"] + hot["relative_cop"]) / 2, equal_nan=True
    )
    assert both["p_cond_kPa"].equals(hot["p_cond_kPa"])
    assert found.pareto["relative_cop"][0] == both.loc[both["passes"], "relative_cop"].max()
    too_hot = both.set_index("refrigerant").loc["R125"]
    assert list(too_hot[["status", "mild.status"]]) == ["infeasible", "ok"]
    assert too_hot["message"].startswith("at hot, ")


def test_a_capacity_matches_only_if_it_does_at_each_condition():
    table = pd.DataFrame({"a.relative_capacity": [0.8, 1.05], "b.relative_capacity": [1.2, 1.05]})
    table["relative_capacity"] = table.mean(axis=1)
    assert costs(table, ["capacity_match"])[:, 0] == pytest.approx([0.2, 0.05])


def test_flammable_mass_is_counted_but_no_class_is_invented(four):
    columns = ["flammable_mass_pct", "unclassified_mass_pct", "safety_class"]
    assert list(four.loc["R32/R125/R1243zf (25/25/50)", columns]) == [25, 50, ""]
    assert list(four.loc["R134a/R125 (50/50)", columns]) == [0, 0, ""]
    classed = four.loc[four["safety_class"] != "", "safety_class"]
    assert dict(classed) == {"R134a": "A1", "R32": "A2L", "R125": "A1", "R410A": "A1"}
    assert four.loc["R410A", "gwp"] == pytest.approx((771 + 3740) / 2)  # AR6


def test_estimated_pairs_are_shown_and_can_be_rejected():
    study = scenario(["R32", "R125", "R1336mzz(Z)"], 0.5, filters={"published_pairs_only": True})
    table = cyclesim.screen(study).table.set_index("refrigerant")
    assert list(table.loc["R410A", ["estimated_pairs", "passes"]]) == ["", True]
    row = table.loc["R32/R1336mzz(Z) (50/50)"]
    assert list(row[["estimated_pairs", "passes"]]) == ["R32/R1336mzz(Z)", False]
    assert "estimated mixing" in row["message"]


def test_each_filter_rejects_what_lies_beyond_it():
    filters = {
        "gwp": {"max": 1530},
        "glide": {"max": "9 F"},
        "p_evap": {"min": "3.4 bar"},
        "p_cond": {"max": "2 MPa"},
        "T_discharge": {"max": "167 F"},
        "relative_capacity": {"min": "95 %", "max": 1.8},
        "relative_cop": {"min": 0.95},
        "flammable_share": {"max": "50 %"},
    }
    found = cyclesim.screen(scenario(filters=filters))
    table = found.table
    beyond = {
        "gwp": table["gwp"] > 1530,
        "glide": table[["evaporator_glide_K", "condenser_glide_K"]].max(axis=1) > 5,
        "p_evap": table["p_evap_kPa"] < 340,
        "p_cond": table["p_cond_kPa"] > 2000,
        "T_discharge": table["T_discharge_C"] > 75,
        "relative_capacity": ~table["relative_capacity"].between(0.95, 1.8),
        "relative_cop": table["relative_cop"] < 0.95,
        "flammable_share": table["mass_fractions.R32"] + table["mass_fractions.R1243zf"] > 0.5,
    }
    for name, rows in beyond.items():
        assert 0 < rows.sum() < len(table), name
        assert list(table["rejected_by"].str.contains(name)) == list(rows), name
    assert list(table["passes"]) == list(table["rejected_by"] == "")
    assert found.pareto["passes"].all()
    assert found.pareto["relative_cop"][0] == table.loc[table["passes"], "relative_cop"].max()
    assert found.pareto["gwp"].is_monotonic_decreasing


def test_what_is_unsolved_or_unknown_never_passes():
    table = cyclesim.screen(scenario(["R744", "R13I1"], 0.5, filters={"gwp": {"max": 9}})).table
    assert list(table["status"][:2]) == ["infeasible", "ok"]
    assert not table["passes"].any()


@pytest.mark.parametrize(
    ("candidates", "filters"),
    [
        (["R32", "R1234ze(E)"], {"relative_capacity": {"min": 1.1}}),
        (["R134a", "R152a", "R32"], {"flammable_share": {"max": 0.3}, "gwp": {"max": 1400}}),
        (["R152a", "R32", "R1234yf"], {"relative_capacity": {"min": 1.2}, "gwp": {"max": 250}}),
    ],
)
def test_refinement_does_at_least_as_well_as_a_fine_grid(candidates, filters):
    coarse = cyclesim.screen(scenario(candidates, 0.1, filters=filters, refine=2))
    fine = cyclesim.screen(scenario(candidates, 0.025, filters=filters))
    best = coarse.refined.iloc[0]
    assert best["passes"]
    assert best["relative_cop"] >= fine.pareto["relative_cop"][0] - 1e-9
    assert best["relative_cop"] > coarse.pareto["relative_cop"][0]
    assert best.filter(like="mass_fractions").sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("study", "cause"),
    [
        (scenario(["R32", "R410A"]), r"candidates\[1\]: R410A is a blend"),
        (scenario(["CO2", "R744"]), "R744 is listed twice"),
        (scenario(["R32", "R1234yff"]), "Did you mean 'R1234yf'"),
        (scenario(step="3 %"), "Take '3.03 %' or '2.94 %'"),
        (scenario(step=5), "Did you mean 0.05"),
        (scenario(step=1e-4, max_components=4), "screen: .* over the limit"),
        (scenario(filters={"gwp": 750}), "say which side"),
        (scenario(filters={"glide": {"max": 5}}), "filters.glide.max"),
        (scenario(filters={"gwp": {"min": 2, "max": 1}}), "min is above max"),
        (scenario(objectives=["cop", "cop"]), "each once"),
        (scenario() | {"screen": None}, "nothing to screen"),
        (scenario() | {"refrigerants": ["R744"]}, "R744 cannot run this cycle"),
        (scenario() | {"sweep": {"capacity": ["1 kW"]}}, "sweep: a screening"),
        (scenario() | {"conditions": [MILD, HOT], "refrigerants": ["R41"]}, "cycle at hot"),
    ],
)
def test_bad_input(study, cause):
    with pytest.raises(cyclesim.InputError, match=cause):
        cyclesim.screen(study)
