import json
from pathlib import Path

import pandas as pd
import pytest

import cyclesim
from cyclesim.files.output import csv_text
from cyclesim.studies.screening import tally
from cyclesim.studies.screening.blend_table import BlendTable
from cyclesim.studies.screening.screen import Plan
from tests.batches import SCENARIO, finished_files, kept_chunks

BUNDLED = Path(__file__).parents[2] / "scenarios" / "r134a_screening.yaml"
SCREEN = """\
name: <b>$x^$
screen:
  candidates: [R32, R1234yf, R1336mzz(E)]
  step: 25 %
  objectives: [T_discharge, capacity, cop]
  refine: 1
"""


def test_a_screening_writes_its_files_and_can_be_repeated(command):
    Path("blends.yaml").write_text(SCENARIO + SCREEN)
    assert "blends: 15 blends" in command("screen blends.yaml --dry-run").output
    assert not Path("outputs").exists()
    output = command("screen blends.yaml --units ip").output
    files = finished_files("outputs/blends")
    tables = {"results.csv", "pareto.csv", "refined.csv"}
    assert set(files) == tables | {"report.html", "plots/pareto.svg", "run.json"}
    pareto, page = pd.read_csv("outputs/blends/pareto.csv"), files["report.html"].decode()
    for text in (output, page):
        assert f"{pareto['refrigerant'][0]} ranks first" in text
        assert "Estimated pairs underlie" in text
    assert "<b>$" not in page
    assert "discharge temperature (°F)" in files["plots/pareto.svg"].decode()
    sources = json.loads(files["run.json"])["screen"]["sources"]["reference"]
    estimated = {pair for pair, source in sources.items() if source.startswith("estimated")}
    assert estimated == {"R1234yf/R1336mzz(E)"} == set(pareto["estimated_pairs"].dropna())

    command("screen outputs/blends/run.json -o again --jobs 1")
    assert all(finished_files("again")[name] == files[name] for name in tables)
    assert "over the limit" in command("screen blends.yaml --max-cases 14", status=2).output
    assert finished_files("outputs/blends") == files


def test_when_nothing_passes_the_filter_to_ease_is_named(command):
    filters = "  filters: {glide: {max: 1 K}, relative_capacity: {min: 9}}\n"
    Path("blends.yaml").write_text(SCENARIO + SCREEN + filters)
    output = command("screen blends.yaml --format parquet").output
    table = pd.read_parquet("outputs/blends/results.parquet")
    assert f"filter on relative_capacity, {(table['glide_K'] <= 1).sum()} would" in output
    assert table["passes"].dtype == bool
    assert pd.read_csv("outputs/blends/pareto.csv").empty


def test_the_bundled_screening_is_of_full_size():
    grid = Plan(BUNDLED, None).grid
    assert len(grid.candidates) == 13
    assert grid.count_of(2) + grid.count_of(3) >= 100_000


def test_a_users_file_is_refused_before_any_blend_is_tried(command, monkeypatch):
    Path("blends.yaml").write_text(SCENARIO + SCREEN)
    Path("refined.csv").write_text("mine")
    monkeypatch.delattr(BlendTable, "solve")
    assert "refined.csv: a file of that name" in command("screen blends.yaml -o .", status=2).stderr


TWO_CONDITIONS = """\
conditions:
  - {name: mild}
  - {name: hot, condenser.saturation_temperature: 60 C}
screen:
  candidates: [R32, R1234yf, R744]
  step: 10 %
  filters: {glide: {max: 15 K}}
  refine: 1
"""


@pytest.fixture
def stopped(command, monkeypatch):
    """A screening of 66 blends that Ctrl-C stops after 40. Gives the chunks solved since."""
    Path("blends.yaml").write_text(SCENARIO + TWO_CONDITIONS)
    starts, stops, solve = [], {40}, BlendTable.solve

    def watched(self, rows):
        if rows.start in stops:
            stops.clear()
            raise KeyboardInterrupt
        starts.append(rows.start)
        return solve(self, rows)

    monkeypatch.setattr(BlendTable, "solve", watched)
    assert "--resume" in command("screen blends.yaml -o out --chunk-size 20 -j 1", 130).output
    assert kept_chunks("out") == {0, 20}
    assert not finished_files("out")
    starts.clear()
    return starts


def test_a_stopped_screening_resumes_to_the_same_files(command, stopped):
    output = command("screen blends.yaml -o out --resume --verbose").output
    assert "resuming, with 50 % done" in output
    assert "on average over 2 conditions" in " ".join(output.split())
    assert sorted(stopped) == [40, 60]
    assert not Path("out/.unfinished").exists()

    command("screen blends.yaml -o whole")
    resumed, whole = finished_files("out"), finished_files("whole")
    for name in ("results.csv", "pareto.csv", "refined.csv", "plots/pareto.svg"):
        assert resumed[name] == whole[name], name


def test_other_blends_or_another_command_cannot_resume_it(command, stopped):
    assert "`cyclesim screen` began it" in command("run blends.yaml -o out --resume", 2).output
    Path("blends.yaml").write_text(SCENARIO + TWO_CONDITIONS.replace("10 %", "20 %"))
    assert "scenario's screen" in command("screen blends.yaml -o out --resume", 2).output
    assert kept_chunks("out") == {0, 20}


def test_streamed_in_small_chunks_the_answer_is_that_of_the_whole_table(command, monkeypatch):
    Path("blends.yaml").write_text(SCENARIO + TWO_CONDITIONS)
    whole = cyclesim.screen("blends.yaml", jobs=1)
    monkeypatch.setattr(tally, "_MOST_PARTS", 2)
    command("screen blends.yaml -o out --chunk-size 7 --jobs 3 --format parquet")
    table = pd.read_parquet("out/results.parquet")
    pd.testing.assert_frame_equal(table, whole.table, check_exact=True, check_dtype=False)
    assert Path("out/pareto.csv").read_text("utf-8") == csv_text(whole.pareto)
    assert Path("out/refined.csv").read_text("utf-8") == csv_text(whole.refined)
