"""The manual's examples run, its links lead somewhere, and its reference is current."""

import re
from pathlib import Path

import pandas as pd
import pytest

import cyclesim
from cyclesim.components.registry import TYPES
from cyclesim.cycles.drawn import MAX_COMPONENTS, MAX_CONNECTIONS
from tests.oracles import ROOT
from tools import write_reference
from tools.reference import sections
from tools.reference.markdown import anchor

DOCS = ROOT / "docs"
REFERENCE = DOCS / "reference"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


def prose(page):
    return re.sub(r"^```.*?^```", "", text_of(page), flags=re.MULTILINE | re.DOTALL)


def links(page):
    found = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page))
    return [((page.parent / path).resolve() if path else page, place) for path, place in found]


def has_examples(page):
    return any(language in ("console", "python") for language, _ in blocks(page))


@pytest.mark.parametrize("page", [*filter(has_examples, PAGES)], ids=name_of)
def test_examples_run(page, command, no_plots):
    names = {}
    for language, body in blocks(page):
        if file := re.match(r"# (\S+\.(?:yaml|csv))\n", body):
            Path(file[1]).write_text(body[file.end() :], encoding="utf-8")
        elif language == "python":
            exec(body, names)
        elif language == "console":
            for line in re.findall(r"^\$ cyclesim (.*)", body.replace("\\\n", ""), re.MULTILINE):
                if not line.startswith("serve"):  # it runs until it is stopped
                    command(line.split("  #")[0])
    written = [pd.read_csv(path) for path in Path().glob("*/**/*.csv")]
    if page.parent == DOCS and written:
        check_task(page, written)


def check_task(page, tables):
    """Every case of a task can run, and each column that the page points to has values."""
    for table in tables:
        assert set(table.get("status", [])) <= {"ok"}
    columns, quoted = documented_columns(), re.findall(r"`([\w.]+)`", prose(page))
    named = {name for name in quoted if name.rpartition(".")[2] in columns}
    assert named <= {column for table in tables for column in table.dropna(axis=1, how="all")}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "cyclesim/fluids/data/README.md"], ids=name_of)
def test_links_lead_somewhere(page):
    def exists(target, place):
        if not (target.exists() and place):
            return target.exists()
        return place in map(anchor, re.findall(r"^#+ (.*)", prose(target), re.MULTILINE))

    assert [link for link in links(page) if not exists(*link)] == []


def test_pages_that_the_code_names_exist():
    folders = ("cyclesim", "scenarios", "benchmarks", "tools", "tests")
    files = [path for folder in folders for path in (ROOT / folder).rglob("*")]
    texts = (p.read_bytes() for p in files if p.suffix in (".py", ".yaml", ".csv", ".js", ".html"))
    named = {name.decode() for text in texts for name in re.findall(rb"docs/[\w/-]+\.md", text)}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []


def test_the_index_leads_to_every_page():
    index = DOCS / "README.md"
    assert set(PAGES) - {index, *(target for target, _ in links(index))} == set()


def test_the_generated_reference_is_current():
    for path, text in write_reference.pages().items():
        assert text_of(path) == text, "Run `python -m tools.write_reference`."


def test_every_key_has_a_meaning():
    fields = [
        (f"{name}.{key}", field)
        for name, section in sections.every_section().items()
        for key, field in section.model_fields.items()
    ]
    assert [key for key, field in fields if not field.description] == []


def documented_columns():
    return set(re.findall(r"^\| `(\w+)`", text_of(REFERENCE / "columns.md"), re.MULTILINE))


def test_every_column_of_real_results_has_a_meaning():
    study = {
        "refrigerants": ["R410A", "R32"],
        "baseline": "R410A",
        "bases": ["drop-in"],
        "conditions": ["A7/W35"],
        "equipment": {"kind": "split-air-to-water", "charge": "2 kg"},
        "tewi": {"charge": "2 kg"},
        "uncertainty": {"inputs": {"evaporator.UA": "5 %"}, "samples": 20},
        "cycle": {
            "compressor": {"isentropic_efficiency": 0.7, "swept_volume": "5 m3/h"},
            "evaporator": {"UA": "1100 W/K", "superheat": "5 K"},
            "condenser": {"UA": "1200 W/K"},
        },
    }
    result = cyclesim.run(study)
    ratings = [
        cyclesim.rate(study, "en-14825", design_load="5 kW", climates=["average"]),
        cyclesim.rate(study | {"conditions": ["AHRI A"]}, "ahri-210/240"),
        cyclesim.rate(study | {"conditions": ["AHRI 550/590 air"]}, "ahri-550/590"),
    ]
    tables = [result.table, result.states, result.limits, result.uncertainty]
    tables += [rating.table.drop(columns=rating.labels) for rating in ratings]
    columns = {column.rpartition(".")[2] for table in tables for column in table}
    assert columns - documented_columns() == set()


def missing(page, names):
    quoted = " ".join(re.findall(r"`([^`\n]+)`", prose(REFERENCE / page)))
    return set(names) - set(re.findall(r"\w+", quoted))


def test_every_type_and_public_name_is_documented():
    assert not missing("circuits.md", TYPES)
    limits = f"{MAX_COMPONENTS} components, with the bare valves, and {MAX_CONNECTIONS} connections"
    assert limits in text_of(REFERENCE / "circuits.md")
    assert missing("api.md", cyclesim.__all__) == {"__version__"}


def test_the_component_that_the_architecture_shows_is_a_real_one():
    folder = ROOT / "cyclesim" / "components"
    source = (text_of(folder / "ejector.py") + text_of(folder / "registry.py")).split("\n")
    shown = "".join(body for kind, body in blocks(DOCS / "architecture.md") if kind == "py")
    assert {line.strip() for line in set(shown.split("\n")) - set(source)} == {"..."}
