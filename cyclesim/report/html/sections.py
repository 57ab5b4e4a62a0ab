"""What the page says after the answer, as the study calls for it."""

from collections.abc import Iterable, Iterator

import pandas as pd

from cyclesim.report.content import components, data_sheet, measured, sources, tables
from cyclesim.report.content.contests import layout_contest, setting_noun
from cyclesim.report.content.correlations import correlation_table
from cyclesim.report.content.exergy import exergy_reasons
from cyclesim.report.content.gwp import gwp_note, without_repeated_gwp
from cyclesim.report.content.settings import setting_text
from cyclesim.report.html.blocks import Block, Table, plot_if_any
from cyclesim.report.html.hardware_sections import (
    charge_section,
    exchanger_sections,
    profile_caption,
)
from cyclesim.report.html.law_sections import limits_section, tewi_section
from cyclesim.report.labels import SUSPECT, counted, listed
from cyclesim.report.plots import comparing, cycle
from cyclesim.report.plots.circuit import draw_circuit
from cyclesim.report.plots.exchangers import draw_profiles
from cyclesim.report.plots.measured import parity, residuals
from cyclesim.report.plots.sweep import MOST_CURVE_PANELS, MOST_MAPS, sweep
from cyclesim.studies.findings.agreement import agreement_of
from cyclesim.studies.findings.result_summary import SummarisedResult
from cyclesim.studies.findings.standings import typical_cases

MOST_ROWS = 500  # of a table on the page
_MOST_SHEETS, _SHEET_SIZE = 6, (13, 11)


def each_section(study: SummarisedResult, units: str) -> Iterator[tuple[str, list[Block]]]:
    """With their titles. Those with nothing to say are left out."""
    exchangers = exchanger_sections(study, units)
    written: dict[str, Iterable[Block]] = {
        "Against measurements": measurement_blocks(study, units),
        "Layouts": _layouts(study, units),
        "Comparison": _comparison(study, units),
        "Legal limits": limits_section(study),
        "TEWI": tewi_section(study, units),
        "Sweep": sweep_blocks(study, units),
        "Performance": _performance(study, units),
        "Exergy losses": _exergy(study, units),
        "The cycle": _cycle(study, units, with_profiles=not exchangers),
        **exchangers,
        "Charge": charge_section(study, units),
        "Cases": _cases(study, units),
        "Inputs": _inputs(study, units),
        "Fluids and sources": _sources(study, units),
    }
    for title, lazy_blocks in written.items():
        if blocks := list(lazy_blocks):
            yield title, blocks


def data_sheets(study: SummarisedResult, units: str) -> list[Block]:
    """Of a sweep over two temperatures."""
    if not (axes := data_sheet.sheet_axes(study)):
        return []
    return [
        Table(data_sheet.data_sheet(cases, axes, units, _SHEET_SIZE), title)
        for title, cases in data_sheet.sheets(study, axes, _MOST_SHEETS)
    ]


def _layouts(study: SummarisedResult, units: str) -> Iterator[Block]:
    if contest := layout_contest(study, units):
        ranking = contest.ranking
        changes = {
            "layout": ranking.order,
            "cases_ok": [ranking.shared.loc[name, name] for name in ranking.order],
            tables.merit_change(study): 100 * ranking.gains.loc[ranking.order, ranking.reference],
            "capacity_change_pct": 100 * ranking.changes.loc[ranking.order, "capacity_W"],
            "cases_overheated": ranking.overheated.loc[ranking.order, "cases"],
        }
        title = ", ".join(filter(None, [f"Mean change from {ranking.reference}", contest.scope]))
        yield Table(pd.DataFrame(changes).round(8), title)


def _comparison(study: SummarisedResult, units: str) -> Iterator[Block]:
    if tables.mixed_refrigerants(study) or not (rankings := tables.rankings(study)):
        return
    report = study.scenario.settings.gwp_report
    for table in rankings:
        rows = without_repeated_gwp(tables.ranking_table(study, table), report)
        yield Table(rows, tables.ranking_title(study, table))
    text = gwp_note(report)
    if tables.setting_count(study) > 1:
        noun = setting_noun(study)
        text = (
            f"A change is the geometric mean over the {noun}s at which both refrigerants have a "
            f"result, with each {noun}'s own heating or cooling COP. The order comes from "
            f"comparing every two in that way, so it may differ from that of the column. {text}"
        )
    yield text
    if len(rankings) > 1:
        caption = "The same changes, with the bases side by side."
        yield from plot_if_any("ranking", comparing.ranking, caption, study, units)


def measurement_blocks(study: SummarisedResult, units: str) -> Iterator[Block]:
    if study.comparison is None:
        return
    if both := agreement_of(study.comparison, study.baseline):
        yield Table(both.table(), measured.ranking_title(both))
    yield " ".join(measured.error_sentences(study, units))
    if len(errors := measured.error_table(study, units)):
        yield Table(errors, "Errors of the model")
    if (errors.get("quantity", pd.Series([], dtype=str)).str.startswith("T ")).any():
        yield "A temperature's error in per cent is of the absolute temperature."
    if study.scenario.sweep.axes or study.scenario.bases:
        yield "Measurements are compared with the cycle as written, without the sweep or a basis."
    yield from plot_if_any("parity", parity, "Modelled against measured.", study, units)
    yield from plot_if_any("residuals", residuals, "The error of each measurement.", study, units)
    for label, rows in measured.error_groups(study):
        mark = f" ({SUSPECT} is suspect or not run, and left out of the errors)"
        caption = f"Modelled beside measured, {label}{'' if rows['used'].all() else mark}"
        yield Table(measured.side_by_side(rows, units), caption)


def sweep_blocks(study: SummarisedResult, units: str) -> Iterator[Block]:
    plan = study.scenario.sweep
    if plan.size == 1 or not study.counts["ok"]:
        return
    keys = sum(axis.count > 1 for axis in plan.axes)
    caption = "Over the sweep."
    if study.counts["ok"] < study.scenario.case_count:
        caption += " Cases that are not ok leave gaps."
    if keys > 2 or (keys == 2 and plan.kind != "grid"):
        caption = "Dots are cases that are ok. Lines are their medians while the other keys vary."
    variety = len(study.scenario.conditions) * len(study.bases) * len(plan.variants)
    if len(study.scenario.refrigerants) > MOST_MAPS or variety > (
        MOST_CURVE_PANELS if keys == 1 else 1
    ):
        caption += " Where not all fit, it shows the best refrigerants and the cases in its titles."
    if not study.is_whole:
        caption += f" Drawn from {len(study.cases):,} of the {sum(study.counts.values()):,} cases."
    yield from plot_if_any("sweep", sweep, caption, study, units)
    best = tables.case_table(study, study.best, units)
    yield Table(
        best, f"The highest {tables.best_of(study)} of each refrigerant, over the whole sweep"
    )


def _performance(study: SummarisedResult, units: str) -> Iterator[Block]:
    if study.scenario.sweep.size > 1 or len(study.best) < 2 or not study.has_cop:
        return
    modes = study.best["mode"].unique()
    side = f"for {modes[0]}" if len(modes) == 1 else "for heating or cooling, by the condition"
    caption = f"COP and capacity {side}."
    if len(study.scenario.refrigerants) > comparing.MOST_SERIES:
        caption += " Where not all refrigerants fit, the plots show the best."
    yield from plot_if_any("cop", comparing.cop, caption, study, units)
    if comparing.efficiencies_vary(study):
        caption = "The compressor's efficiencies. The isentropic one is on the electrical power."
        yield from plot_if_any("efficiencies", comparing.efficiencies, caption, study, units)


def _exergy(study: SummarisedResult, units: str) -> Iterator[Block]:
    if not study.has_cop or (cases := typical_cases(study)).empty:
        return
    where = setting_text(study, cases, units)
    yield (
        f"At {where}. The losses and the exergy delivered add up to the electricity, so for the "
        "same heat a shorter bar is a higher COP."
    )
    yield from exergy_reasons(study, cases)
    yield from plot_if_any("exergy", comparing.exergy, "Exergy losses by component.", study, units)
    yield Table(tables.exergy_table(study, cases), "Losses in per cent of the useful heat")


def _cycle(study: SummarisedResult, units: str, with_profiles: bool) -> Iterator[Block]:
    if study.best.empty:
        return
    chosen = cycle.choose(study, units)
    yield f"{listed(paths.name for paths in chosen.cycles)} at {chosen.where}."
    caption = (
        f"The circuit with {chosen.cycles[0].name}. In each loop the highest pressure is orange "
        "and the lowest blue. Lines join only at dots."
    )
    yield from plot_if_any("circuit", draw_circuit, caption, chosen, units)
    if components.is_drawn(study):
        yield Table(components.component_table(study, chosen.cases), "Components")
    lines = "saturation"
    if len(chosen.cycles) == 1:
        lines = "isotherms and dashed isentropes (left), isobars and dashed isenthalps (right)"
    caption = f"The numbers are the points of the table. Thin lines are {lines}."
    if any(loop.separates for paths in chosen.cycles for loop in paths.loops):
        caption += " A separator changes a blend's composition; the dome is the nominal blend's."
    yield from plot_if_any("cycle", cycle.draw_cycle, caption, chosen, units)
    if with_profiles:
        profiles = {paths.name: paths.profiles for paths in chosen.cycles}
        caption = profile_caption(p for own in profiles.values() for p in own.values())
        yield from plot_if_any("exchangers", draw_profiles, caption, profiles, units)
    yield Table(pd.concat(paths.states() for paths in chosen.cycles), "States")


def _cases(study: SummarisedResult, units: str) -> Iterator[Block]:
    if len(study.messages):
        yield Table(tables.message_table(study), "Messages")
    cases, total = study.cases, sum(study.counts.values())
    caption = "Every case"
    if study.baseline:
        caption += f", with changes from {study.baseline}"
    if total > MOST_ROWS:
        settings = cases["setting"].unique()
        step = -(-len(cases) // (MOST_ROWS // 2))
        cases = cases[cases["setting"].isin(settings[::step])].head(MOST_ROWS)
        caption = f"{len(cases):,} of the {counted(total, 'case')}; the results file has them all"
    yield Table(tables.case_table(study, cases, units), caption)
    for title, table in tables.air_tables(study, cases, units).items():
        yield Table(table, title)


def _inputs(study: SummarisedResult, units: str) -> Iterator[Block]:
    every, by_condition = sources.input_tables(study.scenario, units)
    yield sources.marks_text(study.scenario)
    yield Table(every, "The cycle")
    if len(by_condition):
        yield Table(by_condition, "By condition")
    if files := study.scenario.files:
        yield f"Files read: {listed((file.name for file in files), 20)}."
    yield from study.notes


def _sources(study: SummarisedResult, units: str) -> Iterator[Block]:
    yield Table(sources.fluid_table(study.scenario, tables.mixed_refrigerants(study)), "Fluids")
    yield Table(sources.source_table(study.scenario), "Sources of the property data")
    if len(correlations := correlation_table(study)):
        yield Table(correlations, "Correlations")
