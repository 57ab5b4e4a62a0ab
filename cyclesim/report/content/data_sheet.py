"""A sweep over two temperatures, as the table that a data sheet has."""

import numpy as np
import pandas as pd

from cyclesim import units
from cyclesim.arrays import Array
from cyclesim.inputs.sections.sweep import Axis
from cyclesim.report.content.settings import axis_name, axis_values, with_axis_unit
from cyclesim.report.labels import HOT, cell_texts, in_units, label
from cyclesim.studies.findings.pairwise import overheats
from cyclesim.studies.findings.result_summary import SummarisedResult, has_auxiliaries
from cyclesim.studies.findings.standings import main_ranking


def sheet_axes(study: SummarisedResult) -> tuple[Axis, Axis] | None:
    """Those down and across the table; None unless the sweep is a grid of two temperatures."""
    sweep = study.scenario.sweep
    axes = [axis for axis in sweep.axes if axis.count > 1]
    are_temperatures = all(a.quantity and a.quantity.dimension == units.TEMPERATURE for a in axes)
    if sweep.kind != "grid" or len(axes) != 2 or not are_temperatures or not study.has_cop:
        return None
    return axes[0], axes[1]


def data_sheet(
    cases: pd.DataFrame, axes: tuple[Axis, Axis], system: str, most: tuple[int, int]
) -> pd.DataFrame:
    """Of one refrigerant at one condition, as text, with at `most` so many values of each axis.

    There is a block of rows for COP, for capacity, and for each saturation temperature that is not
    itself swept.
    """
    keys = [axis_values(axis, cases, system) for axis in axes]
    picks = [spread(np.sort(key.unique()), count) for key, count in zip(keys, most, strict=True)]
    merit = "system_cop" if has_auxiliaries(cases) else "cop"
    figures = cases.assign(**{merit: cases["merit"]})[[merit, "capacity_W", "T_evap_C", "T_cond_C"]]
    blocks = []
    for name, values in in_units(figures, system).items():
        if values.isna().all() or any((values - key).abs().max() < 0.05 for key in keys):
            continue
        texts = pd.Series(cell_texts(values, 4 if "capacity" in str(name) else 3), cases.index)
        if name == merit:
            texts += np.where(overheats(cases), HOT, "")
        grid = texts.groupby(keys).first().unstack().reindex(index=picks[0], columns=picks[1])
        grid = grid.fillna("").rename(columns=lambda value: with_axis_unit(axes[1], value, system))
        down = [with_axis_unit(axes[0], value, system) for value in picks[0]]
        grid.insert(0, "at", down)
        grid.insert(0, "quantity", [label(str(name)), *[""] * (len(grid) - 1)])
        blocks.append(grid)
    return pd.concat(blocks, ignore_index=True).rename_axis(columns=None)


def sheets(
    study: SummarisedResult, axes: tuple[Axis, Axis], most: int
) -> list[tuple[str, pd.DataFrame]]:
    """The titles and the cases of the first so many: by refrigerant from the leader down."""
    ranking, found = main_ranking(study), []
    cases = study.cases[study.cases["basis"] == ranking.basis]
    for name in dict.fromkeys([ranking.leader, *ranking.order]):
        own = cases[cases["refrigerant"] == name]
        for condition, rows in own.groupby("condition", sort=False, observed=True):
            place = condition if len(study.scenario.conditions) > 1 else ""
            if (rows["status"] == "ok").any():
                where = ", ".join(filter(None, [name, place, ranking.basis]))
                found.append((_title(rows, axes, where), rows))
    return found[:most]


def _title(cases: pd.DataFrame, axes: tuple[Axis, Axis], where: str) -> str:
    down, across = map(axis_name, axes)
    parts = [f"{where}: {down} down, {across} across"]
    if (cases["status"] != "ok").any():
        parts.append("a blank cannot run")
    if overheats(cases).any():
        parts.append(f"{HOT} overheats the compressor")
    return "; ".join(parts)


def spread(values: Array, most: int) -> Array:
    """At most so many, evenly, with both ends."""
    return values[np.unique(np.linspace(0, len(values) - 1, most).round().astype(int))]
