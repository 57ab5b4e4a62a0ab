"""A run as an Excel workbook."""

from collections.abc import Iterator

import pandas as pd

from cyclesim.files.output import xlsx_bytes
from cyclesim.report.content import components, measured, sources, tables
from cyclesim.report.content.answer import answer
from cyclesim.report.content.caveats import caveats, count_text
from cyclesim.report.content.charge import charge_table, charged_cases
from cyclesim.report.content.correlations import correlation_table
from cyclesim.report.content.exchangers import film_table, surface_table
from cyclesim.report.content.limits import limit_notes
from cyclesim.report.content.room import room_sentences
from cyclesim.report.content.run_tewi import tewi_cases
from cyclesim.report.content.selection import surfaces_by_mode
from cyclesim.report.content.settings import axis_unit, axis_values, setting_text
from cyclesim.report.content.tewi import tewi_inputs
from cyclesim.report.labels import check_system, in_units
from cyclesim.studies.findings.result_summary import SummarisedResult, summarise
from cyclesim.studies.findings.standings import typical_cases
from cyclesim.studies.run import Result
from cyclesim.studies.seasons.result import SeasonalResult


def workbook_bytes(result: Result, units: str = "si", rated: SeasonalResult | None = None) -> bytes:
    """Sheets of the results, the answer, the ranking, the measurements and the inputs."""
    check_system(units)
    study = summarise(result)
    is_whole = len(result.table) == sum(study.counts.values())
    sheets = {
        "results" if is_whole else "sample of results": _results(study, result.table, units),
        "summary": _summary(study, units, rated),
    }
    rankings = [
        tables.ranking_table(study, table).assign(basis=table.basis, reference=table.reference)
        for table in tables.rankings(study)
    ]
    if rankings:
        sheets["ranking"] = in_units(pd.concat(rankings, ignore_index=True), units)
    if rated is not None:
        sheets["rating"] = in_units(rated.table, units)
    if study.limits is not None:
        sheets["limits"] = in_units(study.limits, units)
    if components.is_drawn(study) and len(cases := typical_cases(study)):
        where = setting_text(study, cases, units)
        parts = (
            components.component_table(study, own).assign(
                at=f"{where}, {basis}" if basis else where
            )
            for basis, own in cases.groupby("basis", sort=False, observed=True)
        )
        sheets["components"] = in_units(pd.concat(parts, ignore_index=True), units)
    sheets |= {name: in_units(sheet, units) for name, sheet in _hardware(study, units)}
    if groups := measured.error_groups(study):
        rows = [measured.converted(rows, units).assign(kind=label) for label, rows in groups]
        sheets |= {"comparison": pd.concat(rows), "errors": measured.error_table(study, units)}
    sheets["messages"] = tables.message_table(study)
    sheets["inputs"], sheets["conditions"] = sources.input_tables(study.scenario, units)
    sheets["sources"] = pd.concat([sources.source_table(study.scenario), correlation_table(study)])
    return xlsx_bytes({name: sheet for name, sheet in sheets.items() if len(sheet)})


def _hardware(study: SummarisedResult, system: str) -> Iterator[tuple[str, pd.DataFrame]]:
    cases = study.cases if study.is_whole else study.best
    for title, table in tables.air_tables(study, cases, system).items():
        yield title.lower(), table
    found = surfaces_by_mode(study, system).values()
    for name, table_of in (("exchangers", surface_table), ("heat transfer", film_table)):
        if parts := [table_of(cases.sides).assign(at=chosen.where) for chosen, cases in found]:
            table = pd.concat(parts, ignore_index=True)
            yield name, table[[*table.columns.drop("at"), "at"]]
    if len(cases := charged_cases(study)):
        yield "charge", charge_table(study, cases).assign(at=setting_text(study, cases, system))


def _results(study: SummarisedResult, table: pd.DataFrame, system: str) -> pd.DataFrame:
    """A swept key's heading gains its unit, as a sweep's table may have it."""
    axes = study.scenario.sweep.axes
    table = table.assign(**{axis.key: axis_values(axis, table, system) for axis in axes})
    headings = {a.key: f"{a.key} [{unit}]" for a in axes if (unit := axis_unit(a, system))}
    return in_units(table.rename(columns=headings), system)


def _summary(study: SummarisedResult, system: str, rated: SeasonalResult | None) -> pd.DataFrame:
    found = answer(study, system, rated)
    parts = {
        "study": [study.name, count_text(study)],
        "answer": [text for statement in found.statements for text in statement if text],
        "caveat": caveats(study, found.contests, rated, system),
        "error": measured.error_sentences(study, system),
        "note": study.notes,
        "room": room_sentences(study, system),
    }
    settings = study.scenario.settings
    if settings.equipment:
        parts["limits"] = list(limit_notes(settings.equipment.kind))
    if settings.tewi and (shown := tewi_cases(study, system)):
        parts["TEWI"] = [shown[1], tewi_inputs(settings, system)]
    rows = [(kind, text) for kind, texts in parts.items() for text in texts]
    return pd.DataFrame(rows, columns=["kind", "text"]).drop_duplicates("text")
