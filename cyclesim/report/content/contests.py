"""What a run sets against each other: its layouts, and its refrigerants on each basis."""

import pandas as pd

from cyclesim.report.content.settings import setting_text, swept_text
from cyclesim.report.content.tables import mixed_refrigerants, rankings, setting_count
from cyclesim.report.content.verdict import Contest
from cyclesim.studies.findings.alternatives import with_layouts
from cyclesim.studies.findings.ranking import Ranking
from cyclesim.studies.findings.result_summary import SummarisedResult, has_auxiliaries
from cyclesim.studies.findings.standings import main_ranking


def merit_name(cases: pd.DataFrame) -> str:
    """Such as "heating COP", or with fans or pumps "system COP in heating"."""
    modes = cases["mode"].unique()
    if has_auxiliaries(cases):
        return f"system COP in {modes[0]}" if len(modes) == 1 else "system COP"
    return f"{modes[0]} COP" if len(modes) == 1 else "COP"


def setting_noun(study: SummarisedResult) -> str:
    return "operating point" if study.scenario.sweep.size > 1 else "condition"


def layout_contest(study: SummarisedResult, system: str) -> Contest | None:
    """With the reference refrigerant, on the main basis. None unless layouts differ."""
    if (cases := with_layouts(study.scenario, study.cases)) is None or mixed_refrigerants(study):
        return None
    refrigerant = main_ranking(study).reference
    own = cases[(cases["refrigerant"] == refrigerant) & (cases["basis"] == study.main_basis)]
    rows = own.assign(candidate='"' + own["layout"] + '"', setting=own["duty"])
    rows = rows.drop(
        columns="swept_volume_m3_h"
    )  # it is one compressor's, and their number differs
    ranking = Ranking.of_rows(rows, None, tie=study.known_error.size, band=1)
    if ranking.rival is None:
        return None
    axes = [axis for axis in study.scenario.sweep.axes if axis.quantity]

    def place(at: pd.DataFrame) -> str:
        return swept_text(study, at, system, axes) or str(at["condition"].iloc[0])

    return Contest(
        ranking,
        rows,
        rows["setting"].nunique(),
        merit_name(rows),
        f"with {refrigerant}" if len(study.scenario.refrigerants) > 1 else "",
        "layout",
        "operating point" if axes else "condition",
        place,
    )


def leading_layout(contest: Contest) -> str:
    return contest.rows.loc[contest.rows["candidate"] == contest.ranking.leader, "layout"].iloc[0]


def refrigerant_contests(
    study: SummarisedResult, system: str, layout: str | None = None
) -> list[Contest]:
    """One for each basis with anything to rank; in one layout alone, if that is given."""
    if mixed_refrigerants(study):  # a mean over compositions describes no blend that one could buy
        return []
    cases = study.cases if layout is None else with_layouts(study.scenario, study.cases)
    assert cases is not None
    contests = []
    for ranking in rankings(study):
        rows, settings = cases[cases["basis"] == ranking.basis], setting_count(study)
        rows = rows.assign(candidate=rows["refrigerant"].astype(str))
        if layout is not None:
            rows, rules = rows[rows["layout"] == layout], {"tie": ranking.tie, "band": ranking.band}
            ranking = Ranking.of_rows(rows, study.baseline, basis=ranking.basis, **rules)
            settings = rows["setting"].nunique()
        if ranking.rival is not None:
            contests.append(
                Contest(
                    ranking,
                    rows,
                    settings,
                    merit_name(rows),
                    ", ".join(filter(None, [ranking.basis, layout and f'with "{layout}"'])),
                    setting_noun=setting_noun(study),
                    place=lambda at: setting_text(study, at, system),
                )
            )
    return contests
