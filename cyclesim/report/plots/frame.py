"""The frame that a run's plots share: panels under a legend, at fixed margins.

Matplotlib's layout engines draw a figure twice, which would double the time that a report takes.
"""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from rich.cells import cell_len, set_cell_size

from cyclesim.errors import InputError
from cyclesim.report.labels import check_system, in_units, label
from cyclesim.report.plots.style import GREY, plain
from cyclesim.studies.findings.result_summary import SummarisedResult, summarise
from cyclesim.studies.run import Result

Look = dict[str, Any]  # keywords of `Axes.plot`

FONT = 9  # points
WIDTH = 9.6  # inches, as are the rest
_LETTER, _LINE, _ROW = 0.078, 0.19, 0.23
_Y_AXIS, _X_AXIS, _TITLE, _EDGE = 0.8, 0.55, 0.25, 0.15
_LONGEST_NAME = 40  # letters


class NothingToPlot(InputError):
    """The study has nothing of the kind that a plot shows."""


def solved(result: Result, units: str, needs_cop: bool = True) -> SummarisedResult:
    check_system(units)
    study = summarise(result)
    if not study.counts["ok"]:
        raise NothingToPlot("no case is ok, so there is nothing to plot.")
    if needs_cop and not study.has_cop:
        raise NothingToPlot("the circuit is open, and has no COP to plot.")
    return study


def panels(
    rows: int,
    columns: int,
    height: float,
    legend: Sequence[tuple[str, Look]] = (),
    names: Sequence[str] = (),
    right: float = _EDGE,
    title_lines: int = 1,
) -> tuple[Figure, list[Axes]]:
    """A grid of panels, each so many inches high. `names` label the rows within each panel."""
    entries = [Line2D([], [], label=short(text), **look) for text, look in legend]
    entry_width = 0.6 + _width([text for text, _ in legend])
    legend_rows = math.ceil(len(entries) / int((WIDTH - 2 * _EDGE) / entry_width))
    top = _TITLE + (title_lines - 1) * _LINE
    head, pitch = legend_rows * _LINE + 0.15, top + height + _X_AXIS
    left, gap = (_width(names) + 0.3, 0.3) if names else (_Y_AXIS, _Y_AXIS + 0.1)
    width = (WIDTH - left - right - gap * (columns - 1)) / columns

    total = head + rows * pitch
    figure, grid = Figure(figsize=(WIDTH, total)), []
    for row, column in (divmod(index, columns) for index in range(rows * columns)):
        x, y = left + column * (width + gap), (rows - 1 - row) * pitch + _X_AXIS
        axes = figure.add_axes((x / WIDTH, y / total, width / WIDTH, height / total))
        _dress(axes, width)
        if names:
            _name_rows(axes, names, labelled=column == 0)
        grid.append(axes)
    if entries:
        columns = math.ceil(len(entries) / legend_rows)
        figure.legend(
            handles=entries, loc="upper center", ncols=columns, frameon=False, fontsize=FONT
        )
    return figure, grid


def rows_height(count: int) -> float:
    return _ROW * max(count, 3) + 0.1


def caption(axes: Axes, x: str = "", y: str = "", title: str = "") -> None:
    """Label a panel. The texts may be a user's."""
    inches = axes.get_position().width * WIDTH
    letters = int(inches / _LETTER) + 4
    axes.set_xlabel(plain(textwrap.fill(x, letters, max_lines=2)), fontsize=FONT)
    upwards = int(axes.bbox.height / axes.figure.dpi / _LETTER) + 6
    axes.set_ylabel(plain(textwrap.fill(y, upwards, max_lines=2)), fontsize=FONT)
    lines = "\n".join(short(line, letters) for line in title.splitlines())
    axes.set_title(lines, loc="left", y=1.0, fontsize=FONT, fontweight="bold")


def shown(cases: Any, column: str, units: str) -> tuple[Any, str]:
    """A result column's values and label in a system of units."""
    values = in_units(cases[[column]], units).iloc[:, 0]
    return values, label(values.name)


def short(text: str, most: int = _LONGEST_NAME) -> str:
    """A user's text as a label. The middle goes if it is long, as names often differ at the end."""
    if cell_len(text) > most:
        text = f"{set_cell_size(text, most - 9)}…{text[-8:]}"
    return plain(text)


def zero_line(axes: Axes, along: str) -> None:
    {"x": axes.axhline, "y": axes.axvline}[along](0, color=GREY, linewidth=0.9)


def same_limits(grid: Sequence[Axes], axis: str) -> None:
    used = [axes for axes in grid if axes.has_data()]
    limits = [getattr(axes, f"get_{axis}lim")() for axes in used]
    for axes in used:
        axes.set(**{f"{axis}lim": (min(low for low, _ in limits), max(high for _, high in limits))})


def drop_unused(grid: Sequence[Axes], used: int) -> None:
    for axes in grid[used:]:
        axes.remove()


def _dress(axes: Axes, width: float) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_axisbelow(True)
    axes.grid(color="#e3e3e3", linewidth=0.7)
    axes.tick_params(labelsize=FONT - 0.5, length=0)
    axes.ticklabel_format(useOffset=False, scilimits=(-5, 8))  # a "1e6" would lie on the title
    axes.xaxis.set_major_locator(MaxNLocator(min(int(width * 1.6) + 2, 7), steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))


def _name_rows(axes: Axes, names: Sequence[str], labelled: bool) -> None:
    """As plain text and bands: a tick costs five artists."""
    axes.set(ylim=(len(names) - 0.5, -0.5), yticks=[])
    axes.spines["left"].set_visible(False)
    across = axes.get_yaxis_transform()
    bands = range(0, len(names), 2)
    axes.hlines(bands, 0, 1, "#f3f3f3", linewidth=72 * _ROW, transform=across, zorder=0)
    for row, name in enumerate(names if labelled else ()):
        axes.text(-0.015, row, short(name), transform=across, ha="right", va="center", size=FONT)


def _width(texts: Sequence[str]) -> float:
    return _LETTER * min(max(map(cell_len, texts), default=0), _LONGEST_NAME)
