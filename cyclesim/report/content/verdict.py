"""A ranking in words: who wins, by how much, who is ruled out, and where the winner trails."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import pandas as pd

from cyclesim.report.labels import capitalised, counted, listed, quantity_text
from cyclesim.studies.findings.ranking import Ranking

_MOST_NAMED, _MOST_CLAUSES = 6, 3


class Statement(NamedTuple):
    headline: str
    detail: str = ""


class Contest(NamedTuple):
    """A ranking, with the words for it."""

    ranking: Ranking
    rows: pd.DataFrame  # each `candidate` at each `setting`; of a large run, a sample
    settings: int  # of all the rows
    merit: str  # such as "system COP in heating"
    scope: str = ""  # what holds for all of it, such as the basis
    noun: str = "refrigerant"
    setting_noun: str = "condition"
    place: Callable[[pd.DataFrame], str] | None = None  # names the setting of some rows


def verdict(contest: Contest, system: str, brief: bool = False) -> Statement:
    headline = _headline(contest)
    if contest.scope:
        headline = f"{capitalised(contest.scope)}: {headline}"
    elif not headline.startswith(tuple(contest.ranking.order)):
        headline = capitalised(headline)
    details = [_figures(contest), *_ruled_out(contest, system)]
    details += [] if brief else _spread(contest)
    details += _trailing(contest)
    return Statement(f"{headline}.", " ".join(filter(None, details)))


def change_text(change: float) -> str:
    return f"{percent(abs(change))} {'above' if change > 0 else 'below'}"


def percent(share: float, sign: str = "") -> str:
    return f"{100 * share:{sign}z.1f} %"


def _headline(contest: Contest) -> str:
    ranking, merit = contest.ranking, contest.merit
    winners, rival = ranking.winners, ranking.rival
    if not winners:
        which = " with the capacity" if set(ranking.short) - set(ranking.hot) else ""
        return f"every {contest.noun}{which} overheats its compressor"
    if len(ranking.fit) == 1:
        return f"only {_subject(ranking, winners[0])} does the job"
    among = "" if ranking.order[0] == ranking.leader else "of those that do the job, "
    if len(winners) == 1:
        claim = f"{among}{_subject(ranking, winners[0])} has the highest {merit}"
        if rival is None:
            return claim
        margin = change_text(ranking.gains.loc[winners[0], rival])
        return f"{claim}, {margin} {_named(ranking, rival)}"
    if (reference := ranking.reference) in winners and ranking.has_baseline:
        others = [name for name in winners if name != reference]
        verb = "ties" if len(others) == 1 else "tie"
        return f"{among}{listed(others)} {verb} with {reference}, the baseline, on {merit}"
    claim, gains = f"{among}{listed(winners)} tie for the highest {merit}", ranking.gains[reference]
    if reference in winners or not (gains[winners] > 0).all():
        return claim
    low, high = (percent(gains[winners].agg(end)) for end in ("min", "max"))
    span = high if low == high else f"{low.removesuffix(' %')} to {high}"
    return f"{claim}, {span} above {_named(ranking, reference)}"


def _is_baseline(ranking: Ranking, name: str) -> bool:
    return ranking.has_baseline and name == ranking.reference


def _named(ranking: Ranking, name: str) -> str:
    return f"{name}, the baseline" if _is_baseline(ranking, name) else name


def _subject(ranking: Ranking, name: str) -> str:
    return f"{name}, the baseline," if _is_baseline(ranking, name) else name


def _figures(contest: Contest) -> str:
    """Of those that do the job, best first."""
    ranking, reference = contest.ranking, contest.ranking.reference
    names = [name for name in ranking.fit or ranking.order if ranking.shared.loc[name, reference]]
    gains = ranking.gains[reference]
    if contest.settings == 1:
        values = contest.rows.groupby("candidate", observed=True)["merit"].max()
        shown = [
            f"{name} {values[name]:.2f}"
            + ("" if name == reference else f" ({percent(gains[name], '+')})")
            for name in dict.fromkeys([*names[:_MOST_NAMED], reference])
        ]
        return f"{capitalised(contest.merit)}: {', '.join(shown)}."
    shown = []
    for name in [name for name in names if name != reference][:_MOST_NAMED]:
        shared = ranking.shared.loc[name, reference]
        fewer = f" (at {shared:,} of them)" if shared < contest.settings else ""
        shown.append(f"{name} {percent(gains[name], '+')}{fewer}")
    over = counted(contest.settings, contest.setting_noun)
    is_told = ranking.winners == [ranking.leader] and len(ranking.fit) > 1  # by the headline
    if is_told and len(shown) == 1 and "(at" not in shown[0] and reference in ranking.fit:
        return f"That is the mean over {over}."
    return f"Against {reference}, over {over}: {', '.join(shown)}." if shown else ""


def _ruled_out(contest: Contest, system: str) -> Iterator[str]:
    ranking, best = contest.ranking, contest.ranking.order[0]
    short, hot = list(ranking.short), list(ranking.hot)

    def lack(name: str) -> str:
        return percent(-ranking.changes.loc[name, "capacity_W"])

    def heat(name: str) -> str:
        count, hottest = ranking.overheated.loc[name]
        parts = [f"up to {quantity_text('T_C', round(hottest), system, 2)}"] if hottest > 0 else []
        if contest.settings > 1:
            parts.append(f"at {count:,.0f} of {contest.settings:,}")
        return f" ({', '.join(parts)})" if parts else ""

    if ranking.winners and best not in ranking.fit:
        faults = []
        if best in short:
            faults.append(f"gives {lack(best)} less capacity than {ranking.reference}")
        if best in hot:
            faults.append(f"overheats its compressor{heat(best)}")
        gain = ranking.gains.loc[best, ranking.leader]
        lead = f"is {change_text(gain)} {ranking.leader}"
        yield f"{best} {lead if pd.notna(gain) else 'ranks first'}, but {' and '.join(faults)}."
        short, hot = ([name for name in names if name != best] for names in (short, hot))
    if short:
        names = listed((f"{name} (by {lack(name)})" for name in short), _MOST_NAMED)
        yield f"Short of {ranking.reference}'s capacity: {names}."
    if hot:
        yield f"Overheating: {listed((name + heat(name) for name in hot), _MOST_NAMED)}."


def _by_setting(contest: Contest) -> pd.DataFrame:
    rows = contest.rows[contest.rows["merit"] > 0]
    return rows.pivot(index="setting", columns="candidate", values="merit")


def _spread(contest: Contest) -> list[str]:
    """A mean hides how the lead moves, if it moves by more than a tie."""
    ranking, merits = contest.ranking, _by_setting(contest)
    leader, rival = ranking.leader, ranking.rival
    if not (contest.place and ranking.winners and leader in merits and rival in merits):
        return []
    gains = (merits[leader] / merits[rival] - 1).dropna()
    if not gains.max() - gains.min() > ranking.tie:
        return []
    first, last = (
        contest.place(contest.rows[contest.rows["setting"] == at])
        for at in (gains.idxmin(), gains.idxmax())
    )
    key, equals, _ = first.partition(" = ")
    if first.count(" = ") == 1:  # a swept key is named once
        last = last.removeprefix(key + equals)
    low, high = percent(gains.min(), "+"), percent(gains.max(), "+")
    return [f"{leader} against {rival} runs from {low} at {first} to {high} at {last}."]


def _trailing(contest: Contest) -> list[str]:
    """Where another that does the job beats the leader by more than a tie."""
    ranking, merits = contest.ranking, _by_setting(contest)
    if not ranking.winners or (leader := ranking.leader) not in merits:
        return []
    ahead = merits.filter(ranking.fit).gt(merits[leader] * (1 + ranking.tie), axis=0)
    if not (ahead := ahead.loc[ahead.any(axis=1), ahead.any()]).size:
        return []
    if contest.setting_noun != "condition" or not contest.place:
        each = "each of " if len(ahead.columns) > 1 else ""
        return [f"{leader} trails {each}{listed(ahead.columns)} at some {contest.setting_noun}s."]
    places: dict[tuple[str, ...], list[str]] = {}  # named together only if the same ones lead
    for setting, leads in ahead.iterrows():
        place = contest.place(contest.rows[contest.rows["setting"] == setting])
        places.setdefault(tuple(ahead.columns[leads]), []).append(place)
    clauses = [f"{listed(names)} at {listed(at, 4)}" for names, at in places.items()]
    if len(clauses) > _MOST_CLAUSES:
        clauses[_MOST_CLAUSES:] = ["and at other conditions too"]
    return [f"{leader} trails {'; '.join(clauses)}."]
