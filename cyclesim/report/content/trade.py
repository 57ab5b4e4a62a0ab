"""What comes with each leading refrigerant: capacity, size, charge, legal GWP and safety class."""

from collections.abc import Iterator

import pandas as pd

from cyclesim.fluids.catalogue import LAWS, LEGAL_COLUMNS
from cyclesim.report.content.verdict import Contest, Statement
from cyclesim.report.labels import cell_texts, listed, quantity_text

_MOST_CANDIDATES = 3
_CHANGES = {"capacity_W": "capacity", "swept_volume_m3_h": "swept volume", "charge_kg": "charge"}


def trade(contest: Contest, report: str, limits: pd.DataFrame | None) -> Statement:
    """Of the best candidates and the reference. `report` is the scenario's choice of GWP."""
    ranking = contest.ranking
    ranked = dict.fromkeys([*ranking.fit, *ranking.order])
    others = [name for name in ranked if name != ranking.reference]
    others = [name for name in others if name in ranking.fit] or others
    parts, names = [], [*others[:_MOST_CANDIDATES], ranking.reference]
    for name in names:
        rows = contest.rows[contest.rows["candidate"] == name]
        changes = ranking.changes.loc[name].dropna()
        facts = [f"{100 * v:+.0f} % {_CHANGES[k]}" for k, v in changes.items() if abs(v) >= 0.005]
        if contest.noun == "refrigerant" and len(rows):
            facts += _of_fluid(rows.iloc[0], report)
        if facts:
            parts.append(f"{name}: {', '.join(facts)}.")
    parts += _verdicts(limits, names)
    return Statement("", " ".join(["The trade.", *parts]) if parts else "")


def lone_facts(
    rows: pd.DataFrame, report: str, limits: pd.DataFrame | None, system: str
) -> Statement:
    """The same for a refrigerant that has no rival, from its cases."""
    facts = list(_of_fluid(rows.iloc[0], report))
    if len(charges := rows["charge_kg"].dropna()):
        ends = (
            quantity_text("charge_kg", end, system, 3) for end in (charges.min(), charges.max())
        )
        facts.append(f"a charge of {' to '.join(dict.fromkeys(ends))}")
    name = rows.iloc[0].get("refrigerant") or "Its refrigerant"
    own = [f"{name}: {', '.join(facts)}."] if facts else []
    return Statement("", " ".join([*own, *_verdicts(limits, None)]))


def _of_fluid(row: pd.Series, report: str) -> Iterator[str]:
    law = report if report in LAWS else LAWS[0]
    if (column := LEGAL_COLUMNS[law]) not in row:
        return
    gwp = cell_texts(pd.Series([float(row[column])], name="gwp"))[0]
    yield f"{law} GWP {gwp}" if gwp else f"no {law} GWP"
    yield f"class {row['safety_class']}" if row["safety_class"] else "no safety class"


def _verdicts(limits: pd.DataFrame | None, names: list[str] | None) -> Iterator[str]:
    """What each law says of them, unless it allows them all."""
    if limits is None:
        return
    rows = limits if names is None else limits[limits["refrigerant"].isin(names)]
    for law in LAWS:
        verdicts = rows.groupby(f"{law.lower()}_verdict", sort=False)["refrigerant"].agg(listed)
        if set(verdicts.index) - {"allowed", "not in the table"}:
            if len(verdicts) == 1 and len(rows) > 1:
                verdicts[:] = "all"
            told = "; ".join(f"{who} {text}" for text, who in verdicts.items())
            yield f"New equipment in the {law}: {told}."
