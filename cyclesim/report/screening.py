"""A screening on the terminal and on the page."""

import numpy as np
import pandas as pd

from cyclesim.fluids.catalogue import LEGAL_COLUMNS
from cyclesim.report.content import sources
from cyclesim.report.content.data_sheet import spread
from cyclesim.report.content.gwp import without_repeated_gwp
from cyclesim.report.content.screening import (
    SHARES,
    answer_of,
    caveats_of,
    choice,
    count_text,
    filter_table,
    unsolved_table,
)
from cyclesim.report.html.blocks import Block, Plot, Table
from cyclesim.report.html.page import page_files
from cyclesim.report.labels import counted, in_units, listed
from cyclesim.report.plots.pareto import pareto
from cyclesim.report.summary import print_opening, print_remarks
from cyclesim.report.terminal import narrowed, print_table, print_text
from cyclesim.studies.screening.screen import ScreeningSummary

_FIGURES = (
    "relative_cop",
    "relative_capacity",
    "gwp",
    *LEGAL_COLUMNS.values(),
    "glide_K",
    "p_cond_kPa",
    "T_discharge_C",
)
_PRINTED_ROWS, _SCREEN_ROWS, _CAVEAT_LINES = 15, 10, 14
_BY_CONDITION = "The blend that the answer names, at each condition"
_REFINED = "Refined between the grid's points, for the first objective alone"


def print_screening(screening: ScreeningSummary, units: str, verbose: bool = False) -> None:
    """On one screen, unless `verbose`."""
    print_opening(f"{screening.name}. {count_text(screening)}.", list(answer_of(screening, units)))
    if verbose:
        _print_tables(screening, units)
    elif screening.pareto.empty:
        print_table(filter_table(screening, units), "Filters")
    else:
        front = screening.pareto
        places = np.union1d(spread(np.arange(len(front)), _SCREEN_ROWS), [choice(screening)[0]])
        rows = _full(front.iloc[places]).filter(["rank", "refrigerant", *_FIGURES[:-2], SHARES[0]])
        rows = without_repeated_gwp(rows, screening._plan.scenario.settings.gwp_report)
        shown = narrowed(rows, [name for name in ("gwp_us", "glide_K", "rank") if name in rows])
        print_table(in_units(shown, units), f"Pareto set: {len(rows)} of {len(front):,}")
    hidden = print_remarks(list(caveats_of(screening)), None if verbose else _CAVEAT_LINES)
    if not verbose:
        more = f"{counted(hidden, 'more caveat')} and " if hidden else ""
        print_text(f"--verbose gives {more}every table, and report.html has them with the plot.")


def _print_tables(screening: ScreeningSummary, units: str) -> None:
    title = "Pareto set"
    if len(screening.pareto) > _PRINTED_ROWS:
        title += f": the first {_PRINTED_ROWS} of {len(screening.pareto):,}"
    for table, heading in (
        (filter_table(screening, units), "Filters"),
        (unsolved_table(screening), "Without a result"),
        (_brief(screening.references), "For reference"),
        (_brief(screening.pareto.head(_PRINTED_ROWS)), title),
        (_brief(screening.refined), _REFINED),
        (_by_condition(screening), _BY_CONDITION),
    ):
        if len(table):
            table = without_repeated_gwp(table, screening._plan.scenario.settings.gwp_report)
            print_table(in_units(table, units), heading, labels=1 + ("rank" in table))


def screening_page(
    screening: ScreeningSummary, data_sources: dict[str, dict[str, str]], units: str
) -> dict[str, bytes]:
    """report.html and plots/*, by their paths."""
    plan = screening._plan
    caption = "The blends by the first two objectives. Squares are the scenario's refrigerants."
    plot = Plot("pareto", pareto(screening, units), caption)
    grid = (
        f"Every blend of up to {max(plan.grid.sizes)} of {listed(plan.grid.candidates, 100)}, "
        f"in steps of {100 / plan.grid.divisions:.3g} % by mass."
    )
    report = plan.scenario.settings.gwp_report
    cited = [(*item, eos) for eos, found in data_sources.items() for item in found.items()]
    sections: dict[str, list[Block]] = {
        "Pareto set": [
            plot,
            *_table(without_repeated_gwp(_full(screening.refined), report), _REFINED),
            *_table(
                without_repeated_gwp(_full(screening.pareto), report), "The Pareto set, ranked"
            ),
            *_table(without_repeated_gwp(_full(screening.references), report), "For reference"),
            *_table(_by_condition(screening), _BY_CONDITION),
        ],
        "Blends and filters": [
            grid,
            *_table(filter_table(screening, units), "Filters"),
            *_table(unsolved_table(screening), "Without a result"),
        ],
        "Inputs": [
            sources.marks_text(plan.scenario),
            Table(sources.input_tables(plan.scenario, units)[0]),
        ],
        "Sources": [Table(pd.DataFrame(cited, columns=["fluid or pair", "source", "eos"]))],
    }
    return page_files(
        list(sections.items()),
        units,
        name=screening.name,
        description=plan.scenario.settings.description,
        counts=count_text(screening),
        answer=list(answer_of(screening, units)),
        caveats=list(caveats_of(screening)),
    )


def _by_condition(screening: ScreeningSummary) -> pd.DataFrame:
    """Empty with one condition."""
    conditions = screening._plan.scenario.conditions
    if len(conditions) == 1 or screening.pareto.empty:
        return pd.DataFrame()
    best = screening.pareto.iloc[choice(screening)[0]]
    columns = [*_FIGURES[:2], "glide_K", "p_evap_kPa", *_FIGURES[-2:]]
    figures = {column: [best[f"{name}.{column}"] for name in conditions] for column in columns}
    return pd.DataFrame({"condition": conditions, **figures})


def _full(rows: pd.DataFrame) -> pd.DataFrame:
    """The columns for people, without those that say nothing."""
    notes = ["safety_class", "estimated_pairs", "rejected_by", "refined_from"]
    notes = [name for name in notes if name in rows and (rows[name] != "").any()]
    shares = SHARES if rows[SHARES[1]].any() else SHARES[:1]
    table = rows.filter(["rank", "refrigerant", *_FIGURES, *shares, *notes])
    remarks = rows["message"].str.replace(r"estimated mixing of [^;]*(; )?", "", regex=True)
    return table.assign(message=remarks) if (remarks != "").any() else table


def _brief(rows: pd.DataFrame) -> pd.DataFrame:
    return _full(rows).drop(columns=[*_FIGURES[-2:], "refined_from"], errors="ignore")


def _table(rows: pd.DataFrame, caption: str) -> list[Block]:
    return [Table(rows, caption)] if len(rows) else []
