"""What a sweep shows, in words: a slope, a best point, or a range."""

import numpy as np
import pandas as pd

from cyclesim.inputs.cycle.keys import FRACTION_KEYS
from cyclesim.inputs.sections.sweep import Axis
from cyclesim.report.content.contests import merit_name
from cyclesim.report.content.settings import axis_name, axis_values, swept_text, with_axis_unit
from cyclesim.report.content.tables import mixed_refrigerants
from cyclesim.report.content.verdict import Statement
from cyclesim.report.labels import capitalised, listed, quantity_text
from cyclesim.studies.findings.alternatives import NO_CHOICE, outside_keys
from cyclesim.studies.findings.pairwise import NOISE, overheats
from cyclesim.studies.findings.result_summary import SummarisedResult

_MOST_OTHERS = 3  # conditions or blends that are put in words beside the first


def trend(study: SummarisedResult, cases: pd.DataFrame, system: str) -> Statement:
    """Of some cases that are ok, on one basis.

    The weather is not the designer's to choose, so its mildest corner is never called the best.
    """
    axes = [axis for axis in study.scenario.sweep.axes if cases[axis.key].nunique() > 1]
    outside = outside_keys(study.scenario.cycles[0])
    is_lone = cases["refrigerant"].nunique() == 1
    if len(axes) == 1 and axes[0].quantity and is_lone:
        return _along(study, cases, axes[0], system)
    weather = [axis.key for axis in axes if axis.key in outside or axis.key.endswith(NO_CHOICE)]
    if len(weather) == len(axes) or (weather and study.scenario.sweep.kind != "grid"):
        return _range(cases, system)
    for key in weather:
        values = np.sort(cases[key].unique())
        cases = cases[cases[key] == values[len(values) // 2]]
    return _peak(study, cases, bool(weather), system)


def _along(study: SummarisedResult, cases: pd.DataFrame, axis: Axis, system: str) -> Statement:
    """The first condition in full, and the next few in brief."""
    conditions = cases.sort_values(axis.key).groupby("condition", sort=False, observed=True)
    order = [name for name in study.scenario.conditions if name in conditions.groups]
    subject = f"the {merit_name(cases)}"
    if len(study.scenario.refrigerants) > 1:
        subject += f" of {cases['refrigerant'].iloc[0]}"
    sentences: list[str] = []
    told_span = ""
    for name in order[: _MOST_OTHERS + 1]:
        rows = conditions.get_group(name)
        merit, hot = rows["merit"].to_numpy(), overheats(rows)
        at = [with_axis_unit(axis, value, system) for value in axis_values(axis, rows, system)]
        where = f" ({name})" if len(order) > 1 else ""
        what = "it" if sentences else subject
        if merit.max() > max(merit[0], merit[-1]) * (1 + NOISE):
            top = int(np.where(hot & ~hot.all(), 0, merit).argmax())
            verb = "peaks at" if merit[top] == merit.max() else "can safely reach"
            sentences.append(
                f"{what} {verb} {merit[top]:.2f}, with the {axis_name(axis)} at {at[top]}{where}"
            )
            sentences.append(f"it is {merit[0]:.2f} at {at[0]} and {merit[-1]:.2f} at {at[-1]}")
        else:
            steps, span = np.diff(merit), f"from {at[0]} to {at[-1]}"
            verb = "rises" if (steps > 0).all() else "falls" if (steps < 0).all() else "goes"
            text = f"{what} {verb} from {merit[0]:.2f} to {merit[-1]:.2f}{where}"
            if span != told_span:
                text = f"as the {axis_name(axis)} goes {span}, {text}"
            sentences.append(text)
            told_span = span
        if hot.any():
            first, *_, last = np.flatnonzero(hot).repeat(2)
            points = listed((at[index] for index in np.flatnonzero(hot)), 4)
            if last > first and hot[first:last].all():
                points = f"{at[first]} to {at[last]}"
            sentences.append(f"a compressor overheats at {points}{where}")
    headline, *rest = (f"{capitalised(text)}." for text in sentences)
    return Statement(headline, " ".join(rest))


def _range(cases: pd.DataFrame, system: str) -> Statement:
    low, high = (f"{cases['merit'].agg(end):.2f}" for end in ("min", "max"))
    span = f"is {low}" if low == high else f"runs from {low} to {high}"
    ends = (
        quantity_text("capacity_W", cases["capacity_W"].agg(end), system) for end in ("min", "max")
    )
    return Statement(
        f"Over the sweep, the {merit_name(cases)} of {listed(cases['refrigerant'], 3)} {span}.",
        f"The capacity is {' to '.join(dict.fromkeys(ends))}.",
    )


def _peak(study: SummarisedResult, cases: pd.DataFrame, is_midway: bool, system: str) -> Statement:
    """The best point that does the job, at the first condition."""
    condition = next(
        name for name in study.scenario.conditions if (cases["condition"] == name).any()
    )
    cases = cases[cases["condition"] == condition]
    fit = ~overheats(cases)
    if "relative_capacity" in cases:
        fit &= ~(cases["relative_capacity"] < 1 - study.scenario.settings.answer.capacity_band)
    able = cases[fit] if fit.any() else cases
    tops = able.loc[able.groupby("refrigerant", observed=True)["merit"].idxmax()]
    first, *others = (tops.loc[[row]] for row in tops["merit"].nlargest(_MOST_OTHERS + 1).index)

    def told(top: pd.DataFrame) -> str:
        name, axes = top["refrigerant"].iloc[0], list(study.scenario.sweep.axes)
        if name not in mixed_refrigerants(study):
            axes = [axis for axis in axes if not axis.key.startswith(FRACTION_KEYS)]
        return " with ".join(filter(None, [name, swept_text(study, top, system, axes)]))

    best = first["merit"].iloc[0]
    where = f" at {condition}" if len(study.scenario.conditions) > 1 else ""
    if is_midway:
        where += " (midway in its conditions)"
    subject = f"{merit_name(cases)}{where}"
    tied = tops[tops["merit"] * (1 + study.known_error.size) >= best].nlargest(len(tops), "merit")
    if len(tied) > 1:
        headline = (
            f"At their best, {listed(tied['refrigerant'])} tie for the highest {subject}: "
            f"{tied['merit'].min():.2f} to {best:.2f}."
        )
        others.insert(0, first)
    else:
        headline = f"The sweep's highest {subject} is {best:.2f}: {told(first)}."
    details = [f"{told(top)} has {top['merit'].iloc[0]:.2f}." for top in others]
    name = first["refrigerant"].iloc[0]
    details.append(
        f"The lowest of {name} is {cases.loc[cases['refrigerant'] == name, 'merit'].min():.2f}."
    )
    if len(tied) > 1:
        details.append(f"A lead within {100 * study.known_error.size:.2g} % is a tie.")
    if not fit.any():
        details.append("But every point overheats its compressor or lacks capacity.")
    elif cases["merit"].max() > best:
        details.append("The points above it overheat the compressor or lack capacity.")
    return Statement(headline, " ".join(details))
