"""How well the model agrees with the measurements, in words."""

import re
from collections.abc import Iterator

from cyclesim.report.content.measured import (
    bias_text,
    error_groups,
    error_size,
    labelled_scores,
)
from cyclesim.report.content.verdict import Statement, change_text, percent
from cyclesim.report.labels import counted, listed, name_and_unit
from cyclesim.studies.comparison import HELD_OUT, IN_SAMPLE, NOT_FITTED, Score, is_temperature
from cyclesim.studies.findings.agreement import Agreement
from cyclesim.studies.findings.result_summary import SummarisedResult
from cyclesim.studies.uncertainty import held_out_error

_KINDS = {HELD_OUT: "held-out", NOT_FITTED: "with nothing fitted", IN_SAMPLE: "in-sample"}
_MOST_IN_ORDER, _MOST_DIFFERENCES = 14, 3


def error_statement(study: SummarisedResult, system: str) -> Iterator[Statement]:
    """A prediction's error comes before a fit's, and the COP's before any other."""
    found = [pair for pair in labelled_scores(study) if pair[1].compared]
    found.sort(key=lambda pair: (list(_KINDS).index(pair[0]), "cop" not in pair[1].quantity))
    if not found:
        yield Statement("The model has no value for any measurement that is in use.")
        return
    (kind, first), *rest = found
    name, count = _name(first), counted(first.compared, "measurement")
    bias = bias_text(first)
    headline = f"The model's mean error in {name} is {error_size(first, system)}, {_KINDS[kind]}"
    details = [f"That is over {count}{bias}{_worst(study, kind, first)}."]
    for label, text in _KINDS.items():
        own = [f"{_name(s)} {error_size(s, system)}" for k, s in rest if k == label]
        if own:
            details.append(f"{'Others' if label == kind else text.capitalize()}: {', '.join(own)}.")
    if unsolved := sum(score.unsolved for _, score in labelled_scores(study)):
        details.append(f"The model has no value for {counted(unsolved, 'measurement')}.")
    if study.comparison is not None and (unused := (~study.comparison["used"]).sum()):
        details.append(f"Left out as suspect or not run: {unused}.")
    if kind == IN_SAMPLE and (error := held_out_error(study.scenario)) >= 0:
        details[0] = f"In-sample, {name} is off by {error_size(first, system)}. {details[0]}"
        headline = f"The model's mean error in COP is {percent(error)}, held-out"
    elif kind == IN_SAMPLE:
        details.append("The model was fitted to these tests, so expect a prediction to be worse.")
    yield Statement(f"{headline}.", " ".join(details))


def ranking_statement(agreement: Agreement) -> Statement:
    measured, modelled = agreement
    reference, favourite, best = measured.reference, modelled.order[0], measured.order[0]
    if measured.order == modelled.order:
        headline = f"It ranks the refrigerants as they were measured, with {best} first."
        orders = f"The order: {_order(measured.order)}." if measured.order[2:] else ""
    else:
        headline = f"It ranks {best} first, as measured, but not all the others."
        if favourite != best:
            place = _ordinal(measured.order.index(favourite) + 1)
            headline = (
                f"It does not rank as measured: it puts {favourite} first, which was measured "
                f"{place} of {len(measured.order)}."
            )
        orders = f"Measured: {_order(measured.order)}. Modelled: {_order(modelled.order)}."
    gaps = (modelled.gains[reference] - measured.gains[reference]).drop(reference).dropna()
    names = dict.fromkeys([favourite, best, *gaps.abs().sort_values(ascending=False).index])
    clauses = [
        f"{name} was measured {change_text(measured.gains.loc[name, reference])} "
        f"and is modelled {change_text(modelled.gains.loc[name, reference])}"
        for name in names
        if name in gaps
    ]
    against = f"Against {reference}, {'; '.join(clauses[:_MOST_DIFFERENCES])}."
    return Statement(headline, f"{orders} {against}".strip())


def _worst(study: SummarisedResult, kind: str, score: Score) -> str:
    rows = dict(error_groups(study))[kind]
    names = [score.quantity, f"{score.quantity}_heating", f"{score.quantity}_cooling"]
    errors = rows.loc[rows["used"] & rows["quantity"].isin(names), "error_pct"].dropna()
    if len(errors) < 2 or is_temperature(score.quantity):
        return ""
    row = rows.loc[errors.abs().idxmax()]
    return (
        f"; the worst is {row['error_pct']:+.1f} %, for {row['refrigerant']} at {row['condition']}"
    )


def _name(score: Score) -> str:
    return re.sub(r"COP (heating|cooling)", r"\1 COP", name_and_unit(score.quantity)[0])


def _order(names: list[str]) -> str:
    return listed(names, _MOST_IN_ORDER)


def _ordinal(number: int) -> str:
    suffix = "th" if 10 < number % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{suffix}"
