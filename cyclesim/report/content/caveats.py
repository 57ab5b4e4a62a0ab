"""What a reader must know before trusting the answer."""

from collections.abc import Iterator, Sequence

import pandas as pd

from cyclesim.components.findings import OUT_OF_RANGE, OVERHEATS
from cyclesim.fluids.catalogue import LAWS
from cyclesim.fluids.gwp_limits import table_of
from cyclesim.inputs.law_checks import untuned_charge_notes
from cyclesim.report.content import rating
from cyclesim.report.content.air import air_caveats
from cyclesim.report.content.charge import drop_in_caveats
from cyclesim.report.content.contests import setting_noun
from cyclesim.report.content.room import room_sentences
from cyclesim.report.content.tables import rankings
from cyclesim.report.content.tewi import tewi_inputs
from cyclesim.report.content.verdict import Contest, percent
from cyclesim.report.labels import capitalised, counted, listed
from cyclesim.studies.findings.known_error import KnownError
from cyclesim.studies.findings.result_summary import SummarisedResult, has_auxiliaries
from cyclesim.studies.seasons.result import SeasonalResult

_MOST_FLAGS = 3
_ESTIMATES = "These are steady-state estimates from a model, not certified ratings."
_ERRORS = {
    "given": "the scenario says so",
    "held-out": "that is the model's mean error in COP, held out",
    "measured": "that is the model's mean error in COP against the measurements",
    "least": "cyclesim has not predicted an untested refrigerant more closely",
}


def caveats(
    study: SummarisedResult,
    contests: Sequence[Contest] = (),
    rated: SeasonalResult | None = None,
    system: str = "si",
) -> list[str]:
    """The weightiest first. `contests` are those that the answer tells of."""
    found = [*_unsolved(study), *of_contests(contests, study.known_error)]
    if contests and not study.is_whole:
        found.append("Layouts, and where a leader trails, are judged on a sample of the cases.")
    if study.best["charge_kg"].notna().any():
        found += untuned_charge_notes(study.scenario.settings)
    found += _of_law(study, system)
    found += _of_fluids(study, [contest for contest in contests if contest.noun == "refrigerant"])
    if rated is not None:
        found += [note for note in rated.notes if not rating.is_disclaimer(note)]
    found += [*drop_in_caveats(study), *_of_model(study)]
    if rated is not None:
        found += [f"In the rating: {text[0].lower()}{text[1:]}" for text in rating.messages(rated)]
    return list(dict.fromkeys([*found, _ESTIMATES]))


def of_contests(contests: Sequence[Contest], error: KnownError) -> Iterator[str]:
    """The rules that decided them, and what their means hide."""
    rankings, rules = [contest.ranking for contest in contests], []
    if any(len(each.winners) > 1 for each in rankings) and error.size:
        rules.append(tie_text(error))
    if short := next((each for each in rankings if each.short), None):
        rules.append(f"A winner may lack {100 * short.band:g} % of the baseline's capacity.")
        if not any("equal-duty" in contest.scope for contest in contests):
            rules.append("The basis equal-duty resizes each compressor to give it.")
    if any(each.hot for each in rankings):
        rules.append("To overheat is to pass max_discharge_temperature, by default 150 °C.")
    if rules:
        yield " ".join(rules)
    # What holds in every contest is said once; the rest names its own.
    texts = [list(_of_contest(contest)) for contest in contests]
    for contest, own in zip(contests, texts, strict=True):
        for text in own:
            is_common = not contest.scope or all(text in others for others in texts)
            yield text if is_common else f"{capitalised(contest.scope)}: {text}"


def tie_text(error: KnownError) -> str:
    return f"A lead within {100 * error.size:.2g} % is a tie: {_ERRORS[error.source]}."


def count_text(study: SummarisedResult) -> str:
    """Such as "48 cases: 47 ok, 1 failed"."""
    parts = [f"{count:,} {status}" for status, count in study.counts.items() if count]
    return f"{counted(sum(study.counts.values()), 'case')}: {', '.join(parts)}"


def _unsolved(study: SummarisedResult) -> Iterator[str]:
    counts, total = study.counts, counted(sum(study.counts.values()), "case")
    meanings = {"infeasible": "Infeasible", "failed": "The solver failed"}
    for status, meaning in meanings.items():
        if counts[status]:
            names = listed(study.messages.loc[study.messages["status"] == status, "refrigerant"])
            yield f"{meaning}, so without numbers: {counts[status]:,} of {total} ({names})."
    solved = study.totals["ok"].groupby(level=1, sort=False).sum()
    if counts["ok"] and (absent := list(solved.index[solved == 0])):
        absent = [f"{name} (the baseline)" if name == study.baseline else name for name in absent]
        yield f"No result at all, and so no rank: {listed(absent)}."
    if counts["ok"] and not study.has_cop:
        yield "The circuit is open, so it has no COP and nothing is ranked."
    elif (solved > 0).sum() > 1 and not rankings(study):
        yield f"No two refrigerants have a result at the same {setting_noun(study)} to rank."


def _of_contest(contest: Contest) -> Iterator[str]:
    ranking, noun = contest.ranking, contest.setting_noun
    leader = ranking.leader
    solved = {name: ranking.shared.loc[name, name] for name in ranking.fit or ranking.order}
    if solved[leader] < (most := max(solved.values())):
        steadiest = next(name for name in solved if solved[name] == most)
        yield (
            f"{leader} has results at only {solved[leader]:,} of "
            f"{counted(contest.settings, noun)}. Of those with results at {most:,}, "
            f"{steadiest} does best."
        )
    gains = ranking.gains.loc[leader, list(solved)]
    if gains.isna().any():
        yield f"{leader} shares no {noun} with {listed(gains.index[gains.isna()])}."
    if ranking.winners and (gains < -ranking.tie).any():
        yield f"Where both have results, {listed(gains.index[gains < -ranking.tie])} beat {leader}."
    if ranking.has_baseline:
        rows = contest.rows.pivot(index="setting", columns="candidate", values="capacity_W")
        if ranking.reference in rows:
            lacks = 1 - rows.filter(ranking.winners).div(rows[ranking.reference], axis=0).min()
            for name, lack in lacks[lacks > ranking.band].items():
                yield f"At its worst {noun}, {name} lacks {percent(lack)} of the capacity."


def _of_law(study: SummarisedResult, system: str) -> Iterator[str]:
    """Of what the scenario asks for."""
    settings = study.scenario.settings
    equipment = settings.equipment
    if (equipment and equipment.charge) or "installation_height" in settings.model_fields_set:
        yield from room_sentences(study, system)
    if equipment:
        eu, us = (table_of(law) for law in LAWS)
        yield f"The limits on GWP are a screening, not legal advice. EU: {eu}. US: {us}."
    if settings.tewi:
        yield tewi_inputs(settings, system)


def _of_fluids(study: SummarisedResult, contests: list[Contest]) -> Iterator[str]:
    scenario, remarks = study.scenario, study.messages[study.messages["status"] == "ok"]
    if contests:  # which have named those that overheat
        remarks = remarks[~remarks["message"].str.contains(OVERHEATS, regex=False)]
    named = [
        n for c in contests for n in (*c.ranking.winners, c.ranking.leader, c.ranking.rival) if n
    ]
    named = named or list(study.best["refrigerant"].unique())
    is_of_range = remarks["message"].str.contains(OUT_OF_RANGE, regex=False)
    flagged: dict[str, list[str]] = {}
    for name in dict.fromkeys(named):
        if len(own := remarks.loc[~is_of_range & (remarks["refrigerant"] == name), "message"]):
            flagged.setdefault("; ".join(own.iloc[:4]), []).append(name)
    for text, names in list(flagged.items())[:_MOST_FLAGS]:
        yield f"Cases of {listed(names)} are flagged: {text}."
    if others := [name for names in list(flagged.values())[_MOST_FLAGS:] for name in names]:
        yield f"Cases of {listed(others)} are flagged too."
    if (is_of_range & remarks["refrigerant"].isin(named)).any():
        yield _ranges(study, remarks[is_of_range])
    apart = {point.refrigerant for point in scenario.points if point.is_own_circuit}
    for index in sorted(apart):
        as_drawn = ", which runs as it is written on every basis" if scenario.bases else ""
        yield (
            f"{scenario.refrigerants[index].name} has a circuit of its own{as_drawn}. Its swept "
            "volume is that of the compressors that draw from its evaporators."
        )
    entries = enumerate(scenario.settings.refrigerants)
    changed = [index for index, entry in entries if entry.cycle and index not in apart]
    if contests and (special := [scenario.refrigerants[index].name for index in changed]):
        yield f"The scenario changes the machine for {listed(special)}: not only the fluid differs."


def _ranges(study: SummarisedResult, remarks: pd.DataFrame) -> str:
    """One sentence for all of them, as a coil may have several in every case."""
    names = remarks["message"].str.partition(OUT_OF_RANGE)[2].unique()
    what = names[0] if len(names) == 1 else f"{len(names)} correlations"
    return f"Cases of {listed(remarks['refrigerant'], 4)} lie outside the range of {what}."


def _of_model(study: SummarisedResult) -> Iterator[str]:
    cycles = study.scenario.cycles
    if study.has_cop and has_auxiliaries(study.best):
        yield "The system COP counts fans and pumps, and the COP the compressor alone."
    if any(cycle.plan().has_no_size for cycle in cycles):
        yield "Nothing gives the machine a size, so it is scaled to 1 kW of useful heat."
    yield from air_caveats(study)
