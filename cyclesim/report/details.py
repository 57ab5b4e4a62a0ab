"""Every table of a run in the terminal, for `--verbose`."""

import pandas as pd

from cyclesim.report.content import components, limits, measured, rating, tables, tewi
from cyclesim.report.content.exergy import exergy_reasons
from cyclesim.report.content.gwp import without_repeated_gwp
from cyclesim.report.content.room import room_sentences
from cyclesim.report.content.run_tewi import tewi_cases
from cyclesim.report.content.settings import setting_text
from cyclesim.report.labels import SUSPECT, in_units
from cyclesim.report.terminal import console, print_table, print_text
from cyclesim.studies.findings.agreement import agreement_of
from cyclesim.studies.findings.result_summary import SummarisedResult
from cyclesim.studies.findings.standings import typical_cases
from cyclesim.studies.seasons.result import SeasonalResult

_MOST_ROWS, _MOST_MESSAGES = 60, 12
_LABELS = ("refrigerant", "condition", "basis")
# Left out so that the usual tables fit 80 columns.
_NOT_IN_CASES = ["basis", "volumetric_efficiency", "capacity_change_pct"]
_NOT_IN_RANKING = ["p_evap_change_pct", "glide_change_K"]
# On a narrow screen, either of these stands for the volumetric capacity.
_SAY_THE_SIZE, _ROOM_FOR_ALL = ["capacity_change_pct", "compressor_size_change_pct"], 90


def print_details(study: SummarisedResult, units: str, rated: SeasonalResult | None) -> None:
    if rated is not None:
        _print(rating.overview(rated), f"Ratings to {rating.title_of(rated)}", units)
    if study.comparison is not None and (both := agreement_of(study.comparison, study.baseline)):
        _print(both.table(), measured.ranking_title(both), units)
    _print_cases(study, units)
    if not tables.mixed_refrigerants(study):
        for table in tables.rankings(study):
            rows = tables.ranking_table(study, table).drop(columns=_NOT_IN_RANKING, errors="ignore")
            if console().width < _ROOM_FOR_ALL and rows.columns.isin(_SAY_THE_SIZE).any():
                rows = rows.drop(columns="volumetric_capacity_change_pct", errors="ignore")
            rows = without_repeated_gwp(rows, study.scenario.settings.gwp_report)
            _print(rows, tables.ranking_title(study, table), units)
    if components.is_drawn(study):
        _print_components(study, units)
    if study.comparison is None:
        _print_exergy(study, units)
    _print_limits(study, units)
    _print_paragraphs(room_sentences(study, units))
    _print_tewi(study, units)
    if len(study.messages):
        _print(tables.message_table(study), "Messages", units, _MOST_MESSAGES)
    _print_paragraphs(list(measured.error_sentences(study, units)))


def _print_cases(study: SummarisedResult, units: str) -> None:
    scenario, cases, title = study.scenario, study.cases, "Cases"
    if scenario.sweep.size > 1 and not (study.is_whole and len(cases) <= _MOST_ROWS):
        cases, title = study.best, f"Highest {tables.best_of(study)} of each in the sweep"
    if study.comparison is not None:
        all_used = study.comparison["used"].all()
        mark = "" if all_used else f" ({SUSPECT} is left out of the errors)"
        for label, rows in measured.error_groups(study):
            heading = f"Modelled beside measured, {label}{mark}"
            _print(measured.side_by_side(rows, units), heading, "si")
        if not scenario.sweep.axes and not scenario.bases:
            labels = ["refrigerant", "condition"]
            tested = pd.MultiIndex.from_frame(study.comparison[labels])
            cases = cases[~pd.MultiIndex.from_frame(cases[labels]).isin(tested)]
            title = "Cases with no measurements"
    for basis in study.bases:
        if len(own := cases[cases["basis"] == basis]):
            table = tables.case_table(study, own, units)
            for name, rows in ({title: table} | tables.air_tables(study, own, units)).items():
                rows = rows.drop(columns=_NOT_IN_CASES, errors="ignore")
                _print(rows, f"{name}, {basis}" if basis else name, units)


def _print_components(study: SummarisedResult, units: str) -> None:
    """Of one case: the best at the typical setting."""
    if len(cases := typical_cases(study)):
        case = cases.sort_values("cop", ascending=False, kind="stable").head(1)
        place = [case["refrigerant"].iloc[0], setting_text(study, case, units)]
        title = ", ".join(
            filter(None, ["Components with {} at {}".format(*place), case["basis"].iloc[0]])
        )
        _print(components.component_table(study, case).drop(columns="refrigerant"), title, units)


def _print_exergy(study: SummarisedResult, units: str) -> None:
    cases = typical_cases(study)
    if study.scenario.sweep.size == 1 and (reasons := list(exergy_reasons(study, cases))):
        title = f"Exergy losses in % of the useful heat, at {setting_text(study, cases, units)}"
        _print(tables.exergy_table(study, cases).drop(columns="cop"), title, units)
        for reason in reasons:
            print_text(reason)
        print()


def _print_limits(study: SummarisedResult, units: str) -> None:
    if (equipment := study.scenario.settings.equipment) and study.limits is not None:
        _print(limits.shown_limits(study.limits, brief=True), limits.limits_title(equipment), units)
        notes = [*limits.size_note(equipment, study.limits), *limits.limit_notes(equipment.kind)]
        _print_paragraphs(notes)


def _print_tewi(study: SummarisedResult, units: str) -> None:
    if found := tewi_cases(study, units):
        cases, year = found
        for basis, own in cases.groupby("basis", sort=False, observed=True):
            _print(tewi.tewi_table(own), ", ".join(filter(None, ["TEWI", str(basis)])), units)
            _print_paragraphs(list(tewi.tewi_sentences(own, study.baseline, units)))
        _print_paragraphs([f"{year} {tewi.tewi_inputs(study.scenario.settings, units)}"])


def _print_paragraphs(texts: list[str]) -> None:
    for text in texts:
        print_text(text)
    if texts:
        print()


def _print(table: pd.DataFrame, title: str, units: str, most: int = _MOST_ROWS) -> None:
    if len(table) > most:
        title += f": the first {most} of {len(table):,} rows"
    labels = max(sum(name in _LABELS for name in table.columns[:3]), 1)
    print_table(in_units(table.head(most), units), title, labels=labels)
