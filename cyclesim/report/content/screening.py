"""What a screening found, in words and counts: its answer, its caveats and its filters."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cyclesim.fluids.catalogue import LAWS, LEGAL_COLUMNS
from cyclesim.report.content.caveats import tie_text
from cyclesim.report.content.gwp import gwp_source
from cyclesim.report.content.verdict import Statement, percent
from cyclesim.report.labels import counted, listed, quantity_text
from cyclesim.studies.findings.known_error import known_error
from cyclesim.studies.screening import blend_criteria as criteria
from cyclesim.studies.screening.screen import ScreeningSummary

_AIMS = {
    "cop": "high COP",
    "gwp": "low GWP",
    "flammable_share": "low flammable share",
    "glide": "low glide",
    "capacity": "high capacity",
    "capacity_match": "capacity near the baseline's",
    "p_cond": "low condensing pressure",
    "T_discharge": "low discharge temperature",
}
SHARES = ("flammable_mass_pct", "unclassified_mass_pct")


def count_text(screening: ScreeningSummary) -> str:
    parts = [f"{count:,} {status}" for status, count in screening._tally.statuses.items() if count]
    return f"{counted(screening._tally.count, 'blend')}: {', '.join(parts)}"


def answer_of(screening: ScreeningSummary, system: str) -> Iterator[Statement]:
    plan, tally = screening._plan, screening._tally
    if not tally.statuses["ok"]:
        commonest = unsolved_table(screening)["message"][0]
        yield Statement("No blend can run this cycle.", f"Most often, {commonest}.")
    elif screening.pareto.empty:
        worst = filter_table(screening, system).sort_values(["rejects_alone", "rejects"]).iloc[-1]
        detail = f"Without the filter on {worst['filter']}, {worst['rejects_alone']:,} would."
        detail = detail if worst["rejects_alone"] else "More than one of them has to be eased."
        yield Statement("No blend passes the filters.", detail)
    else:
        aims, baseline = (
            [_AIMS[name] for name in plan.section.objectives],
            plan.solver.baseline.name,
        )
        place, tied = choice(screening)
        best = screening.pareto.iloc[place]
        headline = f"{best['refrigerant']} ranks first for {aims[0]}."
        if len(tied) > 1:
            low, high = (percent(tied["relative_cop"].agg(end) - 1, "+") for end in ("min", "max"))
            headline = (
                f"{len(tied):,} blends of the Pareto set tie for the highest COP, {low} to {high} "
                f"against {baseline}. Of those, {best['refrigerant']} ranks first for {aims[1]}."
            )
        described = _described(best, baseline, system, len(plan.solver.conditions))
        yield Statement(
            headline,
            f"{described} Blends that pass the filters: "
            f"{tally.passing:,}. Of those, the Pareto set for {listed(aims, 8)} holds "
            f"{len(screening.pareto):,}.",
        )


def choice(screening: ScreeningSummary) -> tuple[int, pd.DataFrame]:
    """The place in the Pareto set of the blend to name, and the blends that tie on COP.

    A lead in COP within the model's error says nothing, so there the second objective decides.
    """
    plan, front = screening._plan, screening.pareto
    if len(plan.section.objectives) < 2 or plan.section.objectives[0] != "cop" or front.empty:
        return 0, front.head(1)
    tie = known_error(plan.scenario, None).size
    is_tied = (front["relative_cop"] * (1 + tie) >= front["relative_cop"].max()).to_numpy()
    costs = criteria.costs(front, plan.section.objectives)[:, 1]
    places = np.flatnonzero(is_tied)
    return int(places[costs[places].argmin()]), front[is_tied]


def _described(row: pd.Series, baseline: str, system: str, conditions: int) -> str:
    mean = f" on average over {conditions} conditions" if conditions > 1 else ""
    glide = "largest glide" if conditions > 1 else "glide"
    cop, capacity = (100 * (row[f"relative_{name}"] - 1) for name in ("cop", "capacity"))
    legal = ", ".join(f"{law} {_gwp_text(row[name])}" for law, name in LEGAL_COLUMNS.items())
    gwp = f"{_gwp_text(row['gwp'])} ({legal})"
    unclassified = f", and {row[SHARES[1]]:.3g} % has no class" if row[SHARES[1]] else ""
    pairs = row["estimated_pairs"]
    estimated = f" Its pairs {pairs} are estimated." if pairs else ""
    return (
        f"Against {baseline}{mean}, its COP is {cop:+z.1f} % and its capacity {capacity:+z.1f} %. "
        f"Its GWP is {gwp} and its {glide} {quantity_text('glide_K', row['glide_K'], system)}. "
        f"By mass, {row[SHARES[0]]:.3g} % of it is flammable{unclassified}.{estimated}"
    )


def _gwp_text(gwp: float) -> str:
    return "not known" if pd.isna(gwp) else f"{gwp:.{0 if gwp > 10 else 1}f}"


def _let_through_by_law(screening: ScreeningSummary) -> Iterator[str]:
    for law, count in screening._tally.let_through.items():
        if count:
            best = screening._tally.leaders_by_law[law].rows["refrigerant"]
            yield (
                f"With 'gwp_report: {law}', the legal GWP would let {count:,} more through. "
                f"By COP, {listed(best)} would lead them."
            )


def caveats_of(screening: ScreeningSummary) -> Iterator[str]:
    plan, tally, front = screening._plan, screening._tally, screening.pareto
    if len(choice(screening)[1]) > 1:
        yield tie_text(known_error(plan.scenario, None))
    if failed := screening._tally.statuses["failed"]:
        yield f"The solver failed for {counted(failed, 'blend')}, which may hide a good one."
    if estimated := (front["estimated_pairs"] != "").sum():
        yield (
            f"Estimated pairs underlie {estimated:,} of the {len(front):,} in the Pareto set. "
            "Their figures are less certain than those from published pairs."
        )
    if len(models := list(tally.passing_eos)) > 1:
        yield f"The blends that pass are on different equations of state: {listed(models)}."
    pure = tally.pure.rows
    yield (
        "A flammable share is no safety class: a blend's class is assigned from tests, and is "
        "shown only for a designated composition."
    )
    if len(names := pure.loc[pure[SHARES[1]] > 0, "refrigerant"]):
        yield (
            f"No safety class is on record here for {listed(names)}. Filters and objectives count "
            "that mass as flammable."
        )
    report = plan.scenario.settings.gwp_report
    if report not in LAWS:
        yield from _let_through_by_law(screening)
    given = plan.scenario.settings.model_fields_set
    if idle := sorted(given & {"equipment", "installation_height", "tewi"}):
        yield f"A screening does not use {listed(idle)}; `cyclesim run` does."
    if len(names := pure.loc[pure["gwp"].isna(), "refrigerant"]) and report in LAWS:
        yield (
            f"{report} law lists no GWP for {listed(names)}. That mass counts as 0 in a blend, "
            "which flatters it. Alone, it fails a GWP filter."
        )
    elif len(names):
        yield (
            f"{report} gives no GWP for {listed(names)}. Such a blend fails a GWP filter, and "
            "counts as the worst by GWP."
        )
    cycles = [condition.cycle for condition in plan.solver.conditions]
    if len(cycles) > 1:
        yield (
            f"Filters hold at each of {listed(plan.scenario.conditions, 8)}. Ratios are means over "
            "them, and glide, pressure and temperature are the highest."
        )
    columns = (condition.compared["relative_capacity"][0] for condition in plan.solver.conditions)
    is_free = not any(column.startswith("volumetric") for column in columns)
    capacity = "capacity" if is_free else "volumetric capacity"
    modes = " or ".join(dict.fromkeys(cycle.mode for cycle in cycles))
    yield (
        f"COP and {capacity} are for {modes}, over "
        f"{plan.solver.baseline.name}'s. GWP is from {gwp_source(report)}. "
        "Compositions are by mass."
    )


def filter_table(screening: ScreeningSummary, system: str) -> pd.DataFrame:
    """What each filter rejects, and what it alone keeps out."""
    filters, tally = screening._plan.section.filters, screening._tally
    limits: dict[str, list[str]] = {"published_pairs_only": []}
    for bound in criteria.bounds(filters):
        value = quantity_text(criteria.COLUMN_OF[bound.filter], bound.value, system)
        limits.setdefault(bound.filter, []).append(f"{'min' if bound.side > 0 else 'max'} {value}")
    rows = [
        (name, ", ".join(limits[name]), count, tally.rejects_alone[name])
        for name, count in tally.rejects.items()
    ]
    return pd.DataFrame(rows, columns=["filter", "limits", "rejects", "rejects_alone"])


def unsolved_table(screening: ScreeningSummary) -> pd.DataFrame:
    """The commonest cause first."""
    counts = sorted(screening._tally.unsolved.items(), key=lambda item: (-item[1], item[0]))
    rows = [(*cause, count) for cause, count in counts]
    return pd.DataFrame(rows, columns=["status", "message", "blends"])
