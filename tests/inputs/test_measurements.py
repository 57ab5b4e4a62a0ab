import CoolProp.CoolProp as CP
import numpy as np
import pandas as pd
import pytest

import cyclesim
from cyclesim.cycles.columns import COLUMNS
from cyclesim.files.output import csv_text, xlsx_bytes
from tests.oracles import ROOT

CYCLE = {
    "compressor": {"isentropic_efficiency": 0.7, "displacement": "20 cm3", "speed": "3500 rpm"},
    "evaporator": {"saturation_temperature": "0 C", "saturation_basis": "dew", "superheat": "5 K"},
    "condenser": {"saturation_temperature": "40 C", "saturation_basis": "dew"},
}
CONDITIONS = [
    {"name": "8.3C", "evaporator.saturation_temperature": "8.3 C"},
    {"name": "-8.3C", "evaporator.saturation_temperature": "-8.3 C"},
]
T_EVAP = "evaporator.saturation_temperature"
BOTH = {"refrigerants": ["R32", "R290"]}


@pytest.fixture
def run(tmp_path):
    """Run a scenario on a table, whose lines may be split by `|`."""

    def run(text, scenario=None, name="lab.csv", **entry):
        content = text if isinstance(text, bytes) else text.replace("|", "\n").encode()
        (tmp_path / name).write_bytes(content)
        measurements = {"file": str(tmp_path / name), **entry}
        base = {"refrigerants": ["R32"], "cycle": CYCLE, "measurements": measurements}
        return cyclesim.run(base | (scenario or {}))

    return run


def rows(table, *columns):
    return list(table[list(columns)].itertuples(index=False, name=None))


def cases(result):
    return rows(result.table, "refrigerant", "condition")


def test_each_arep_row_is_its_own_operating_point(run):
    file = ROOT / "scenarios" / "arep11_scroll.csv"
    mapping = {
        T_EVAP: "T_suc_dew_F",
        "condenser.saturation_temperature": "T_dis_dew_F",
        "evaporator.superheat": "superheat_F",
        "condenser.subcooling": "subcooling_F",
        "cop_cooling": {"column": "EER_Btu_Wh", "unit": "Btu/Wh"},
        "mass_flow": "m_dot_lb_h",
        "T_discharge": "T_dis_F",
    }
    data = pd.read_csv(file).drop(columns="test")  # with no names, each row stands alone
    unnamed = data.to_csv(index=False).encode()
    result = run(unnamed, {"refrigerants": ["R410A", "R32"]}, mapping=mapping)
    assert list(result.table.refrigerant) == list(data.refrigerant)
    assert np.allclose(result.table.T_evap_C, (data.T_suc_dew_F - 32) / 1.8)
    assert np.allclose(result.table.superheat_K, data.superheat_F / 1.8)
    expected = {
        "cop_cooling": data.EER_Btu_Wh / 3.412142,
        "mass_flow_kg_s": data.m_dot_lb_h * 0.45359237 / 3600,
        "T_discharge_C": (data.T_dis_F - 32) / 1.8,
        "power_W": data.power_W,
    }
    assert set(result.comparison.quantity) == set(expected)
    for quantity, found in result.comparison.groupby("quantity"):
        assert np.allclose(found.measured, expected[quantity], rtol=1e-6)
        assert np.allclose(found.modelled, result.table[quantity])
    assert result.notes == (
        "lab.csv: columns not used: p_suc_psia, p_dis_psia, capacity_Btu_h, eta_isen_printed_pct.",
    )


@pytest.mark.parametrize(
    ("text", "entry"),
    [
        ("condition,power_W,T_discharge_C|8.3C,1500,70|-8.3C,1250,90", {}),
        ("Rig 2||Test;POWER;t discharge|;kW;°F|8.3 °C;1,5;158||−8.3c;1,25;194", {}),
        (
            "Punkt,P_el,Heissgas,power|8.3C,1.5,343.15 K,7|-8.3C,1.25,90 C,7",
            {"mapping": {"condition": "punkt", "power": {"column": "P_el", "unit": "kW"},
                         "T_discharge_C": "Heissgas"}},
        ),
        (
            "condition,quantity,measured|8.3C,power_W,1500|8.3C,T_discharge_F,158"
            "|-8.3C,Power [kW],1.25|-8.3C,T_discharge,90 C",
            {},
        ),
        (
            "point,what,reading,Unit|8.3C,Pel,1.5,kW|8.3C,Td,70,°C|8.3C,room,20,C"
            "|-8.3C,PEL,1250,[W]|-8.3C,Td,194,F",
            {"mapping": {"quantity": "what", "measured": "reading", "power": "Pel",
                         "T_discharge": "Td"}, "ignore": "room"},
        ),
    ],
)  # fmt: skip
def test_wide_and_long_tables_give_the_same_comparison(run, text, entry):
    result = run(text, {"conditions": CONDITIONS}, **entry)
    assert rows(result.comparison, "condition", "quantity", "measured") == [
        ("8.3C", "power_W", 1500),
        ("8.3C", "T_discharge_C", 70),
        ("-8.3C", "power_W", 1250),
        ("-8.3C", "T_discharge_C", 90),
    ]
    expected = result.table[["power_W", "T_discharge_C"]].to_numpy().ravel()
    assert np.allclose(result.comparison.modelled, expected)


def test_a_workbook_with_gauge_pressures(run):
    table = pd.DataFrame({"Fluid": ["r-32"], "p evap (psig)": [100.0]})
    result = run(xlsx_bytes({"notes": table, "data": table}), name="lab.xlsx", sheet="data")
    ((fluid, measured, modelled),) = rows(result.comparison, "refrigerant", "measured", "modelled")
    assert (fluid, measured) == ("R32", pytest.approx(689.4757 + 101.325))
    assert modelled == pytest.approx(CP.PropsSI("P", "T", 273.15, "Q", 1, "R32") / 1e3)


def test_every_result_column_is_read_back_in_its_own_unit(run):
    values = np.linspace(0.1, 0.9, len(COLUMNS)).round(4)
    wide = run(csv_text(pd.DataFrame([values], columns=list(COLUMNS))))
    long = run(csv_text(pd.DataFrame({"quantity": list(COLUMNS), "measured": values})))
    for result in (wide, long):
        assert rows(result.comparison, "quantity", "measured") == [
            *zip(COLUMNS, values, strict=True)
        ]


def test_a_dotted_heading_is_an_input_and_an_underscored_one_a_result(run):
    result = run("Evaporator.Pressure_Drop [bar],condenser_pressure_drop_kPa|0.2,30")
    assert result.table.evaporator_pressure_drop_kPa[0] == pytest.approx(20)
    assert rows(result.comparison, "quantity", "modelled") == [("condenser_pressure_drop_kPa", 0)]


def test_capacity_is_an_input_only_by_a_mapping(run):
    text = "capacity [kW],cop_heating|2,4"
    assert run(text).notes == ("lab.csv: columns not used: capacity [kW].",)
    result = run(text, mapping={"capacity": "capacity"})
    assert result.table.heating_capacity_W[0] == pytest.approx(2000)


def test_a_long_table_gathers_the_rows_of_each_test(run):
    result = run(
        f"refrigerant,test,quantity,value,unit|R32,a,{T_EVAP},41,F|R32,b,{T_EVAP},-5,C"
        "|R-32,A,cop_heating,5,-|R32,b,cop_heating,4,|R32,b,evaporator.superheat,9,F"
    )
    assert list(result.table.condition) == ["a", "b"]
    assert np.allclose(result.table[["T_evap_C", "superheat_K"]], [[5, 5], [-5, 5]])
    assert rows(result.comparison, "condition", "measured") == [("a", 5), ("b", 4)]
    assert result.notes == (
        "lab.csv, lines 2, 4: this test gives no evaporator.superheat, so the scenario's holds.",
    )


def test_rows_that_the_scenario_lacks_are_shown_but_not_used(run):
    text = "refrigerant,condition,cop_heating|R32,8.3C,5|R22,8.3C,4|R32,hot,3|Gas X,8.3C,2"
    result = run(text, {"conditions": CONDITIONS})
    assert list(result.comparison.used) == [True, False, False, False]
    assert list(result.comparison.modelled.isna()) == [False, True, True, True]
    assert result.notes == (
        "lab.csv, line 3: not compared, since the scenario has no refrigerant 'R22'.",
        "lab.csv, line 4: not compared, since the scenario has no condition 'hot'.",
        "lab.csv, line 5: not compared, since the scenario has no refrigerant 'Gas X'.",
    )


def test_only_measured_restricts_the_refrigerants_that_have_measurements(run):
    text, scenario = "refrigerant,condition,cop_heating|R32,8.3C,5", {"conditions": CONDITIONS}
    assert len(run(text, scenario | BOTH).table) == 4
    result = run(text, scenario | BOTH, only_measured=True)
    assert cases(result) == [("R32", "8.3C"), ("R290", "8.3C"), ("R290", "-8.3C")]


def test_an_untested_refrigerant_runs_at_the_tested_points(run):
    result = run(f"refrigerant,{T_EVAP} [C],cop_heating|R32,3,5|R32,-7,4", BOTH)
    assert cases(result) == [(f, f"row {n}") for n in (1, 2) for f in ("R32", "R290")]
    assert np.allclose(result.table.T_evap_C, [3, 3, -7, -7])


def test_refrigerants_share_a_named_test_but_keep_their_own_inputs(run):
    text = f"refrigerant,test,{T_EVAP} [C],cop_heating|R32,Low,3,5|propane,LOW,4,5|R32,high,9,6"
    result = run(text, BOTH)
    assert cases(result) == [("R32", "Low"), ("R290", "Low"), ("R32", "high")]
    assert np.allclose(result.table.T_evap_C, [3, 4, 9])


def test_inputs_are_laid_over_the_condition_that_a_row_names(run):
    conditions = [*CONDITIONS, {"name": "design"}]
    text = "condition,evaporator.superheat [K],cop_heating|8.3C,11,5|8.4C,12,5"
    result = run(text, {"conditions": conditions})
    assert list(result.table.condition) == ["8.3C", "-8.3C", "design", "8.4C"]
    expected = [[8.3, 11], [-8.3, 5], [0, 5], [0, 12]]
    assert np.allclose(result.table[["T_evap_C", "superheat_K"]], expected)
    assert "line 3: not among the scenario's conditions" in result.notes[0]


def test_repeats_without_inputs_are_compared_with_one_case(run):
    result = run("cop_heating,power_W|5,900|5.1,900|5,900")
    assert (len(result.table), len(result.comparison)) == (1, 6)
    assert result.notes == ("lab.csv, line 4: the same as an earlier row; both count.",)


def test_repeats_with_inputs_never_take_the_name_of_another_test(run):
    result = run(f"test,{T_EVAP} [C],T_evap_C|A,1,1|A,2,2|A (2),3,3|a,4,4")
    assert list(result.table.condition) == ["A", "A (3)", "A (2)", "A (4)"]
    assert np.allclose(result.comparison.modelled, [1, 2, 3, 4])


def test_empty_cells_and_markers_are_not_measurements(run):
    text = "cop_heating,power_W,remark|5,,|n/a,900,|-999,-,dead|4,-999.0,"
    result = run(text, missing=-999, ignore=["remark"])
    assert list(result.comparison.measured) == [5, 900, 4]
    assert result.notes == ("lab.csv, line 4: there is no measured value.",)


def test_a_row_without_its_input_is_not_run_at_another_value(run):
    text = "test,evaporator.superheat [K],cop_heating,status|A,,5,|A,7,4,ok|B,-1,3,suspect"
    result = run(text)
    assert rows(result.table, "condition", "superheat_K") == [("A", 7)]
    assert list(result.comparison.used) == [False, True, False]
    assert list(result.comparison.modelled.isna()) == [True, False, True]
    assert result.notes == (
        "lab.csv, line 2: not compared, since the input evaporator.superheat is missing.",
        "lab.csv, line 4: not compared, since the input evaporator.superheat is out of range.",
    )


def test_a_suspect_row_is_modelled_but_not_used(run):
    result = run("cop_heating,Status|5,OK|-4,Suspect|3,|2,FALSE")
    assert list(result.comparison.used) == [True, False, True, False]
    assert result.comparison.modelled.notna().all()


def test_a_suspect_input_in_a_long_table_leaves_its_whole_test_out(run):
    result = run(
        f"test,quantity,value,status|A,{T_EVAP},4 C,suspect|A,power_W,900,ok"
        f"|B,{T_EVAP},5 C,ok|B,power_W,900,ok|B,cop_heating,1,suspect"
    )
    assert list(result.comparison.used) == [False, True, False]


def test_a_measured_zero_is_kept_and_has_no_percentage(run):
    comparison = run("superheat_K,T_suction_F|0,32").comparison
    assert rows(comparison, "measured", "used") == [(0, True), (0, True)]
    assert np.allclose(comparison.error_pct, [np.nan, 100 * 5 / 273.15], equal_nan=True)


def test_thousands_of_rows_under_one_name_each_meet_their_own_case(run):
    T = np.linspace(-20, 15, 2000).round(4)
    result = run(f"test,{T_EVAP} [C],T_evap_C|" + "|".join(f"log,{t},{t}" for t in T))
    assert result.table.condition.is_unique
    assert np.allclose(result.comparison.modelled, T)


@pytest.mark.parametrize(
    ("text", "entry", "message"),
    [
        ("COP,P|4,5", {}, "none of the columns COP, P is a quantity"),
        ("cop_heating|4|four", {}, "line 3: column 'cop_heating': 'four' is not a number"),
        ("power|900", {}, "line 1: column 'power': the power has no unit"),
        ("power_W|900|-999", {}, "line 3: column 'power_W': -999 is not a possible.*'missing'"),
        ("superheat_K|-999", {}, "line 2: column 'superheat_K': -999 is not a possible"),
        ("isentropic_efficiency|62.2", {}, "line 2.*If it is a percentage"),
        ("power_W,power [kW]|900,0.9", {}, r"column 'power \[kW\]': 'power_W' gives power_W too"),
        ("power_W,power_W|900,901", {}, "two columns have this heading"),
        ("power_W,status|900,steady", {}, "line 2: column 'status': 'steady' is not a status"),
        ("COP|4", {"mapping": {"cop_heating": "CoPh"}}, "no column 'CoPh'. Did you mean 'COP'"),
        ("COP|4", {"mapping": {"COP": "cop_heating"}}, "our name comes first"),
        ("P|4", {"mapping": {"power": "P", "power_W": "P"}}, "gives power_W twice"),
        ("P|4", {"mapping": {"power": {"column": "P", "unit": "K"}}}, "not a unit of power"),
        ("P|4", {"mapping": {"compressor.model": "P"}}, "compressor.model is not a number"),
        ("P|4", {"mapping": {"measured": "P"}}, "needs both 'quantity' and 'measured'"),
        ("power_W|4", {"ignore": "remark"}, "there is no column 'remark'"),
        ("evaporator.superhaet [K],power_W|5,4", {}, "line 1.*Did you mean 'evaporator.superheat'"),
        ("evaporator.superheat [K],power_W|5,4|-1,4", {}, "line 3: column.*must be at least 0 K"),
        ("evaporator.superheat [K],power_W|,4", {}, "line 2.*no row can be compared.*is missing"),
        ("fluid,power_W|R23,4", {}, "line 2: column 'fluid'.*no refrigerant 'R23'.*mean 'R32'"),
        ("fluid,power_W|R22,4|,5", {}, "line 3: column 'fluid': say which refrigerant"),
        ("test,power_W|1,4", {}, "line 2: column 'test'.*no condition '1'.*'ignore' this column"),
        ("quantity,value|cop_haeting,4", {}, "line 2: column 'quantity'.*mean 'cop_heating'"),
        ("quantity,value|capacity,4 kW", {}, "line 2.*'capacity' may mean several things"),
        ("quantity,value|cop_heating,4|,5", {}, "line 3: column 'quantity': the cell is empty"),
        ("quantity,value|cop_heating,4|power,5", {}, "line 3: column 'value': the power has no"),
        ("quantity,value,unit|power_W,5,kW", {}, "line 2.*both 'kW' and 'W'"),
        ("quantity,value,unit|power,5,kW|power,5,bar", {}, "line 3.*'bar' is not a unit of power"),
        ("quantity,value|power_W,4", {"mapping": {"cop_heating": "COP"}}, "no column or quantity"),
        (f"quantity,value|{T_EVAP},4 C|power_W,5", {}, "which test.*Add a column headed"),
        (
            f"test,quantity,value|A,{T_EVAP},4 C|A,{T_EVAP},5 C|A,power_W,5",
            {},
            "line 3.*an earlier row of this test has",
        ),
    ],
)
def test_a_doubtful_table_is_refused_with_its_place_and_cause(run, text, entry, message):
    with pytest.raises(cyclesim.InputError, match=message):
        run(text, **entry)


@pytest.mark.parametrize(
    ("scenario", "column"), [(BOTH, "refrigerant"), ({"conditions": CONDITIONS}, "condition")]
)
def test_a_row_must_say_which_of_several_it_is_for(run, scenario, column):
    with pytest.raises(cyclesim.InputError, match=rf"lab\.csv.*Add a column headed '{column}'"):
        run("cop_heating|4", scenario)


def test_what_the_reader_passes_over_or_infers_reaches_the_notes(run):
    result = run(
        f"test;{T_EVAP} [C];power [kW]|2.1;-5;1,520|# 2.2;0;9,100|2.3;5;1,380|Moyenne;0;1,450"
    )
    assert rows(result.comparison, "condition", "measured") == [("2.1", 1520), ("2.3", 1380)]
    for text in ("line 3: commented out", "line 5: left out", "'1,520' is read as 1.52"):
        assert any(text in note for note in result.notes)


def test_a_long_table_and_a_mapping_heed_the_word_gauge(run):
    long = run("quantity,value,unit|p_evap (gauge),7,bar")
    mapped = run("LP (gauge)|7", mapping={"p_evap": {"column": "LP (gauge)", "unit": "bar"}})
    assert [result.comparison.measured[0] for result in (long, mapped)] == [801.325] * 2
