"""A screening's blends, by its first two objectives."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cyclesim import units as unit_table
from cyclesim.arrays import Array
from cyclesim.report.labels import check_system, name_and_unit
from cyclesim.report.plots.style import COLOURS, new_figure, plain
from cyclesim.studies.screening.blend_criteria import COLUMN_OF, figure
from cyclesim.studies.screening.screen import ScreeningSummary

_WORDS = {
    "cop": "relative COP",
    "gwp": "GWP",
    "flammable_share": "flammable or unclassified mass",
    "glide": "glide",
    "capacity": "relative capacity",
    "capacity_match": "relative capacity",
    "p_cond": "condensing pressure",
    "T_discharge": "discharge temperature",
}
_MARGIN = 0.07
_DOT: dict[str, Any] = {"s": 30, "edgecolors": "black", "linewidths": 0.4}
_STAR: dict[str, Any] = {"color": COLOURS[1], "markersize": 12, "markeredgecolor": "white"}


def pareto(screening: ScreeningSummary, units: str = "si") -> Figure:
    """The Pareto set of `cyclesim.screen` among the other blends. Colour is a third objective."""
    check_system(units)
    objectives, tally = screening._plan.section.objectives, screening._tally
    y, x, *more = objectives
    picture, (axes,) = new_figure(size=(7.6, 5.4))

    def places(rows: pd.DataFrame) -> tuple[Array, Array]:
        return _axis(rows, x, units)[1], _axis(rows, y, units)[1]

    for rows, colour, label in (
        (tally.rejected_sample.rows, "#dcdcdc", "rejected"),
        (tally.passing_sample.rows, "#9db8cc", "passes"),
    ):
        if len(rows):
            axes.plot(*places(rows), ".", color=colour, markersize=3.5, label=label, zorder=1)

    front = screening.pareto
    estimated = front["estimated_pairs"] != ""
    paint: dict[str, Any] = {"color": COLOURS[0]}
    for rows, marker, label in (
        (front[estimated], "^", "Pareto set, estimated pairs"),
        (front[~estimated], "o", "Pareto set, published pairs"),
    ):
        if more and len(rows):
            name, shades = _axis(front, more[0], units)
            span = {"vmin": np.fmin.reduce(shades), "vmax": np.fmax.reduce(shades)}
            paint = {"c": _axis(rows, more[0], units)[1], "cmap": "viridis", **span}
        if len(rows):
            across, up = places(rows)
            dots = axes.scatter(across, up, marker=marker, label=label, **_DOT, **paint)
    if more and len(front):
        picture.colorbar(dots, ax=axes, label=name)
    if len(screening.refined):
        axes.plot(*places(screening.refined), "*", label="refined", **_STAR)

    references = screening.references[screening.references["status"] == "ok"]
    axes.plot(*places(references), "s", color="black", markersize=5)
    # Rejected blends may lie far away, and would squeeze the rest into a corner.
    if len(front):
        shown = map(places, (tally.passing_range.rows, screening.refined, references))
        _frame(axes, *map(np.concatenate, zip(*shown, strict=True)))
    for name, *place in zip(references["refrigerant"], *places(references), strict=True):
        axes.annotate(plain(name), tuple(place), (5, 4), textcoords="offset points", fontsize=9)
    axes.set(xlabel=_axis(front, x, units)[0], ylabel=_axis(front, y, units)[0])
    if axes.get_legend_handles_labels()[0]:
        picture.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return picture


def _axis(rows: pd.DataFrame, objective: str, system: str) -> tuple[str, Array]:
    """`rows` are of the screening's table, or of a sample that has a column for each objective."""
    figures = rows[objective].to_numpy() if objective in rows else figure(rows, objective)
    column, values = unit_table.convert_column(COLUMN_OF[objective], figures, system)
    unit = name_and_unit(column)[1]
    return _WORDS[objective] + (f" ({unit})" if unit else ""), np.asarray(values)


def _frame(axes: Axes, *coordinates: Array) -> None:
    for limit, values in zip(("xlim", "ylim"), coordinates, strict=True):
        low, high = np.fmin.reduce(values), np.fmax.reduce(values)
        if high > low:
            margin = _MARGIN * (high - low)
            axes.set(**{limit: (low - margin, high + 2 * margin)})
