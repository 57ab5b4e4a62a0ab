import base64
import io
import tempfile
from typing import Annotated

import openpyxl
import pytest
from pydantic import create_model

import cyclesim
from cyclesim import units
from cyclesim.files.document import load_document
from cyclesim.files.schema import Quantity
from cyclesim.inputs.bundled import examples
from cyclesim.inputs.scenario_file import ScenarioFile
from cyclesim.workbench.form import form_of
from tests.workbench.machine import (
    EFFICIENCY,
    EVAPORATING,
    TEXT,
    fields_of,
    heating_cop,
    lab_table,
)

RUNNABLE = [own.files[0] for own in examples().values() if own.command in ("run", "rate")]


def data_of(ask, parts):
    assert "faults" not in parts, parts["faults"]
    (ask.folder / "saved.yaml").write_text(parts["text"], encoding="utf-8")
    return load_document(ask.folder / "saved.yaml").data


def cops_in(parts):
    (table,) = parts["table"]
    column = [heading[0] for heading in table["headings"]].index("COP")
    return [float(row[column][0]) for row in table["rows"]]


def test_an_edit_changes_its_line_alone_and_gives_coolprops_cop(ask):
    parts = ask("solve", ("set", EVAPORATING, "14 °F"), text=TEXT)
    assert parts["text"] == TEXT.replace("0 °C    #", "14 °F   #")
    assert cops_in(parts) == [pytest.approx(heating_cop(-10), abs=5e-4)]
    points = parts["cycle"]["diagrams"][0]["points"]
    assert sorted(set(points["y"])) == pytest.approx([200.60, 1016.6], abs=0.05)  # kPa, by CoolProp


@pytest.mark.parametrize("file", RUNNABLE)
def test_every_example_has_an_answer_its_pictures_and_a_slider_for_each_number(ask, file):
    parts = ask(source=f"example:{file}", units="ip")
    assert "faults" not in parts
    assert parts["answer"]["statements"] and parts["cycle"]["diagrams"] and parts["circuit"]
    for path, field in fields_of(parts["form"]).items():
        if "slider" in field:
            low, high, step = field["slider"]
            assert low - step <= float(field["number"]) <= high + step, path
        elif path.startswith("cycle/"):
            assert not field.get("text", "")[:1].isdigit(), path


def test_inch_pound_converts_the_form_but_not_the_file(ask):
    parts = ask(text=TEXT, units="ip")
    fields = fields_of(parts["form"])
    shown = {path.split("/")[-1]: (f.get("number"), f.get("unit")) for path, f in fields.items()}
    assert shown["superheat"] == ("9", "°F") and shown["capacity"] == ("34121", "Btu/h")
    assert fields["/".join(EVAPORATING)]["number"] == "32" and "text" not in parts


def test_a_value_that_every_condition_overrides_is_marked(ask):
    warm = "{name: warm, evaporator.saturation_temperature: 5 C}"
    for conditions, is_idle in ((f"[{warm}]", True), (f"[{warm}, {{name: usual}}]", False)):
        fields = fields_of(ask(text=f"{TEXT}conditions: {conditions}")["form"])
        assert fields["/".join(EVAPORATING)]["overridden"] == is_idle
        assert not fields["/".join(EFFICIENCY)]["overridden"]


def test_a_new_key_of_the_schema_is_in_the_form_with_no_new_code(monkeypatch):
    depth = Annotated[float, Quantity(units.LENGTH, gt=0)]
    grown = create_model("Grown", __base__=ScenarioFile, borehole_depth=(depth, 100.0))
    monkeypatch.setattr("cyclesim.workbench.slots.ScenarioFile", grown)
    field = fields_of(form_of({"borehole_depth": "30.48 m"}, None, "ip"))["borehole_depth"]
    assert (field["number"], field["unit"], field["label"]) == ("100", "ft", "borehole depth")


def test_a_fault_has_its_path_and_line_and_the_form_still_comes(ask):
    parts = ask("solve", ("set", EFFICIENCY, "70"), text=TEXT)
    (fault,) = parts["faults"]
    assert (fault["path"], fault["line"]) == (EFFICIENCY, 6) and "0.7" in fault["cause"]
    assert fault["text"].startswith("comparison.yaml, line 6: ")
    assert fields_of(parts["form"])["/".join(EFFICIENCY)]["number"] == "70"


@pytest.mark.parametrize(
    "text",
    [
        *("", "[", "a", "cycle: 3", "cycle: {1: [[]]}"),
        "refrigerants: {a: 1}\nconditions: 4\nsweep: [1]",
        "refrigerants: [{mass_fractions: 3}, null]",
        "calibration: {parameters: {a: 1}}\nmeasurements: 1",
        "cycle: {components: {a: {type: 1}, b: 2}}\nconditions: [[1], {name: {}}]",
    ],
)
def test_half_typed_yaml_is_a_fault_and_no_crash(ask, text):
    faults = ask(text=text, view="tests")["faults"]
    assert not any("cyclesim failed" in fault["text"] for fault in faults)


def test_one_click_sweeps_an_input_and_another_ends_that(ask):
    parts = ask("solve", ("sweep", EVAPORATING, "0 °C"), text=TEXT)
    expected = [heating_cop(T) for T in range(-10, 11, 2)]
    assert cops_in(parts) == pytest.approx(expected, abs=5e-4)
    assert parts["sweep"][0]["kind"] == "plot"
    assert ask("solve", ("sweep", EVAPORATING, "0 °C"), text=parts["text"])["text"] == TEXT


def test_an_added_key_displaces_its_rival_and_starts_at_the_value_in_effect(ask):
    listed = {key["name"] for key in ask("keys", text=TEXT, path=EFFICIENCY[:2])["keys"]}
    assert "volumetric_efficiency" in listed and not {"isentropic_efficiency", "clearance"} & listed
    edits = ("add", EFFICIENCY[:2], "volumetric_efficiency"), ("add", EVAPORATING[:2], "pressure")
    cycle = data_of(ask, {"text": ask("solve", *edits, text=TEXT)["text"]})["cycle"]
    assert cycle["compressor"]["volumetric_efficiency"] == 1
    assert set(cycle["evaporator"]) == {"pressure", "superheat"}


def test_a_size_that_is_added_starts_where_the_machine_was(ask):
    before = ask()
    edits = [("add", ["cycle", side], "UA") for side in ("evaporator", "condenser")]
    after = ask("solve", *edits)
    assert "pinch" not in after["text"]
    assert cops_in(after) == pytest.approx(cops_in(before), abs=2e-3)


def test_a_key_that_only_the_sweep_gave_stays_when_another_is_swept(ask):
    edit = ("sweep", ["cycle", "evaporator", "superheat"], "6 K")
    data = data_of(ask, ask("solve", edit, source="example:r404a_retrofit.yaml"))
    assert data["cycle"]["evaporator"]["saturation_temperature"] == "-30 °C"
    assert list(data["sweep"]) == ["evaporator.superheat"]


def test_another_model_drops_the_keys_that_it_does_not_know(ask):
    edit = ("set", ["cycle", "compressor", "model"], "efficiency")
    data = data_of(ask, ask("solve", edit, source="example:r290_monobloc.yaml"))
    compressor = data["cycle"]["compressor"]
    assert "volume_ratio" not in compressor and 0.6 < compressor["isentropic_efficiency"] < 0.8


def test_a_condition_is_offered_the_keys_of_the_parts_that_there_are(ask):
    names = {key["name"] for key in ask("keys", path=["conditions", 0])["keys"]}
    assert {"mode", "evaporator.secondary.wet_bulb", "compressor.isentropic_efficiency"} <= names
    assert not any(name.startswith("injection") or "geometry" in name for name in names)


def test_a_blends_other_components_share_the_rest(ask):
    shares = ["refrigerants", 3, "mass_fractions"]
    edits = ("mix", ["refrigerants"]), ("add", shares, "R744"), ("set", [*shares, "R32"], "0.3")
    blend = data_of(ask, ask("solve", *edits))["refrigerants"][3]["mass_fractions"]
    rest = 0.311 * 0.9 + 0.1  # R454B's R1234yf, after a tenth of carbon dioxide
    assert blend == pytest.approx(
        {"R32": 0.3, "R1234yf": 0.7 * 0.311 * 0.9 / rest, "R744": 0.07 / rest}, abs=1e-4
    )


def test_a_blend_that_is_removed_takes_its_sweep_along(ask):
    blend = ["refrigerants", 3]
    edits = ("mix", blend[:1]), ("sweep", [*blend, "mass_fractions", "R32"]), ("remove", blend)
    assert "sweep" not in data_of(ask, ask("solve", *edits))


def test_removing_the_baseline_names_another(ask):
    assert data_of(ask, ask("solve", ("remove", ["refrigerants", 0])))["baseline"] == "R32"


def test_a_rating_point_that_is_changed_no_longer_goes_by_its_name(ask):
    key = "evaporator.secondary.inlet_temperature"
    assert fields_of(ask()["form"])[f"conditions/0/{key}"]["number"] == "7"
    (condition,) = data_of(ask, ask("solve", ("set", ["conditions", 0, key], "2 °C")))["conditions"]
    assert condition == {"rating_point": "A7/W35", "name": "A7/W35 changed", key: "2 °C"}


def test_a_dropped_table_is_tied_and_calibrated_to_its_true_efficiency_with_no_file_written(ask):
    request = {"uploads": {"Prüfung.csv": lab_table(0.62)}, "view": "tests"}
    parts = ask("solve", ("measure", ["measurements"], "Prüfung.csv"), text=TEXT, **request)
    assert [row["key"] for row in parts["columns"]["rows"]] == ["", ""] and parts["faults"]
    keys = "evaporator.saturation_temperature", "cop_heating"
    edits = [
        ("tie", ["measurements"], {"heading": row["heading"], "key": key, "unit": ""})
        for row, key in zip(parts["columns"]["rows"], keys, strict=True)
    ]
    parts = ask("calibrate", *edits, ("fit", EFFICIENCY, "0.7"), text=parts["text"], **request)
    assert parts["progress"]["text"].startswith("Calibrating") and not any(ask.folder.iterdir())
    fitted = data_of(ask, parts["calibration"])
    assert fitted["cycle"]["compressor"]["isentropic_efficiency"] == pytest.approx(0.62, abs=1e-4)
    assert fitted["measurements"]["file"] == "Prüfung.csv"
    assert parts["calibration"]["text"].startswith("# My own note.")


def test_the_downloads_need_no_temporary_file_and_keep_a_name_as_text(ask, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(ask.folder / "missing"))
    text = TEXT.replace("[R134a]", "[{name: '=1+<b>', fluid: R134a}]")
    book, page = (
        base64.b64decode(ask(task, text=text)["download"]["data"])
        for task in ("workbook", "report")
    )
    headings, cells = openpyxl.load_workbook(io.BytesIO(book))["results"].rows
    row = {heading.value: cell for heading, cell in zip(headings, cells, strict=True)}
    assert row["cop_heating"].value == pytest.approx(heating_cop(), rel=1e-7)
    assert (row["refrigerant"].value, row["refrigerant"].data_type) == ("=1+<b>", "s")
    assert b"=1+&lt;b&gt;" in page and b"=1+<b>" not in page


def test_the_rating_is_that_of_the_library(ask):
    parts = ask(source="example:air_cooled_chiller.yaml", view="rating")
    (ask.folder / "chiller.yaml").write_text(parts["text"], encoding="utf-8")
    iplv = cyclesim.rate(ask.folder / "chiller.yaml").table["iplv"].max()
    said = " ".join(text for statement in parts["answer"]["statements"] for text in statement)
    assert "IPLV" in said and parts["section"] and f"{iplv:.2f}" in said


@pytest.mark.parametrize(
    "line",
    ["measurements: {}", "sweep: {{table: {}}}", "fluid_files: [{}]",
     "refrigerants: [{{fluid: {}}}]",
     "conditions: [{{name: a, compressor: {{model: map, file: {}, refrigerant: R134a, "
     "units: si, superheat: 5 K}}}}]"],
)  # fmt: skip
@pytest.mark.parametrize("way", ["../beside.yaml", "ABSOLUTE", "link.yaml", "door/../beside.yaml"])
def test_no_key_reads_a_file_outside_the_folder(ask, line, way):
    outside = ask.folder.parent / "beside.yaml"
    outside.write_text("private,words\n1,2\n")
    (ask.folder.parent / "other").mkdir()
    (ask.folder / "link.yaml").symlink_to(outside)
    (ask.folder / "door").symlink_to(ask.folder.parent / "other")
    text = TEXT.replace("refrigerants: [R134a]\n", "") if "refrigerants" in line else TEXT
    parts = ask(text=text + line.format(way.replace("ABSOLUTE", str(outside))), view="tests")
    assert "outside the folder" in str(parts["faults"]) and "private" not in str(parts)


@pytest.mark.parametrize("source", ["file:../beside.yaml", "example:../pyproject.toml"])
def test_no_source_lies_outside_the_folder(ask, source):
    (ask.folder.parent / "beside.yaml").write_text(TEXT, encoding="utf-8")
    parts = ask(source=source)
    assert "outside the folder" in parts["faults"][0]["text"] and "text" not in parts


def test_a_scenario_in_a_subfolder_reads_a_table_above_it(ask):
    (ask.folder / "studies").mkdir()
    (ask.folder / "cases.csv").write_text("evaporator.saturation_temperature [C]\n-5\n5\n")
    (ask.folder / "studies" / "a.yaml").write_text(TEXT + "sweep: {table: ../cases.csv}", "utf-8")
    (source,) = ask("lists", text="")["files"].values()
    assert cops_in(ask(source=source)) == pytest.approx([heating_cop(-5), heating_cop(5)], abs=5e-4)


def test_too_many_cases_and_too_large_an_upload_are_refused(ask):
    sweep = "sweep: {evaporator.superheat: {from: 1 K, to: 9 K, steps: 10001}}"
    for task in ("solve", "report", "workbook", "calibrate"):
        assert "limit of 10,000" in ask(task, text=TEXT + sweep)["faults"][0]["text"]
    assert "5 MB" in ask(text=TEXT, uploads={"a.csv": bytes(5_000_001)})["faults"][0]["text"]


def test_a_displacement_brings_a_speed_and_takes_over_from_the_capacity(ask):
    cycle = data_of(ask, ask("solve", ("add", EFFICIENCY[:2], "displacement")))["cycle"]
    assert "capacity" not in cycle and "speed" in cycle["compressor"]
    capacity = cyclesim.run(ask.folder / "saved.yaml").table["heating_capacity_W"].iloc[0]
    assert capacity == pytest.approx(10e3, rel=1e-3)


def test_an_added_stream_is_the_rating_points_with_its_flow(ask):
    stream = ["cycle", "evaporator", "secondary"]
    before = ask()
    after = ask("solve", ("add", stream[:2], "secondary"), ("add", stream, "volume_flow"))
    assert data_of(ask, after)["cycle"]["evaporator"]["secondary"]["fluid"] == "air"
    assert cops_in(after) == pytest.approx(cops_in(before), rel=0.01)


@pytest.mark.parametrize(
    "point, mode, outdoors, indoors, tests",
    [
        ("A7/W35", "heating", "evaporator", "condenser", [(2, 35), (-7, 45)]),
        ("B0/W35", "heating", "evaporator", "condenser", [(-5, 45)]),
        ("A35/W7", "cooling", "condenser", "evaporator", [(30, 12)]),
    ],
)
def test_tied_tests_run_as_the_rating_points_that_they_are(
    ask, point, mode, outdoors, indoors, tests
):
    text = ask("solve", *[("remove", ["refrigerants", 1])] * 2)["text"].replace("A7/W35", point)
    table = "Outside [C],Flow [C],COP\n" + "".join(f"{a},{w},4\n" for a, w in tests)
    (ask.folder / "lab.csv").write_text(table)
    keys = {
        "Outside [C]": f"{outdoors}.secondary.inlet_temperature",
        "Flow [C]": f"{indoors}.secondary.outlet_temperature",
        "COP": f"cop_{mode}",
    }
    edits = [
        ("tie", ["measurements"], {"heading": h, "key": k, "unit": ""}) for h, k in keys.items()
    ]
    parts = ask("solve", ("measure", ["measurements"], "lab.csv"), *edits, text=text, view="tests")
    data_of(ask, parts)
    assert f"\n    cop_{mode}: COP\n" in parts["text"]
    assert not any(key.startswith("high_stage.") for key in parts["columns"]["choices"])
    points = "\n  - ".join(f"{point[0]}{a}/W{w}" for a, w in tests)
    expected = cops_in(ask(text=text.replace(point, points)))
    modelled = cyclesim.run(ask.folder / "saved.yaml").comparison["modelled"]
    assert list(modelled) == pytest.approx(expected, abs=5e-4)


def test_a_sized_machine_is_rated_for_its_own_capacity_and_keeps_its_settings(ask):
    rate = ("rate", ["seasonal"], "en-14825")
    parts = ask("solve", ("add", EFFICIENCY[:2], "displacement"), rate)
    load = units.parse_quantity(data_of(ask, parts)["seasonal"]["design_load"], units.POWER)
    assert load == pytest.approx(10e3, rel=1e-3)
    again = ask("solve", ("set", ["seasonal", "design_load"], "6 kW"), rate, text=parts["text"])
    assert data_of(ask, again)["seasonal"]["design_load"] == "6 kW"


def test_a_fitted_efficiency_keeps_its_digits_beside_a_large_parameter(ask):
    (ask.folder / "lab.csv").write_bytes(lab_table(0.623))
    text = TEXT + (
        "measurements:\n  file: lab.csv\n"
        "  mapping: {evaporator.saturation_temperature: Verdampfung, cop_heating: Leistungszahl}\n"
        "calibration:\n"
        "  parameters: {compressor.isentropic_efficiency: [0.4, 1], capacity: [5000 W, 20000 W]}\n"
    )
    blocks = ask("calibrate", text=text)["calibration"]["blocks"]
    table = next(block for block in blocks if block["kind"] == "table")
    assert float(table["rows"][0][1][0]) == pytest.approx(0.623, abs=1e-4)


def test_any_section_of_a_study_can_be_added(ask):
    for name in (key["name"] for key in ask("keys", text=TEXT, path=[])["keys"]):
        parts = ask("keys", ("add", [], name), text=TEXT)
        assert f"\n{name}:" in parts["text"] and "faults" not in parts
