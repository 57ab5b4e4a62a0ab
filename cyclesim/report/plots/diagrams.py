"""Property diagrams. `draw_diagram` and `draw_path` work on any Axes, and take SI."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from cyclesim import units
from cyclesim.fluids.fluid import Fluid
from cyclesim.report.labels import unit_text
from cyclesim.report.plots.style import COLOURS, GREY, log_ticks, new_figure, plain
from cyclesim.studies.properties.diagrams import AXES, Line, Loop, Window, property_diagram
from cyclesim.studies.properties.property_tables import DIMENSIONS

NAMES = {"T": "Temperature", "p": "Pressure", "h": "Enthalpy", "s": "Entropy", "q": "Quality"}
_LOOKS: dict[str, dict[str, Any]] = {
    "T": {"color": COLOURS[1], "linestyle": "-"},
    "p": {"color": COLOURS[1], "linestyle": "-"},
    "s": {"color": COLOURS[2], "linestyle": "--"},
    "h": {"color": COLOURS[2], "linestyle": "--"},
    "q": {"color": GREY, "linestyle": ":"},
}


def diagram_figure(
    fluid: Fluid, kind: str, window: Window | None = None, system: str = "si"
) -> Figure:
    """A log p-h ("ph") or T-s ("ts") diagram that stands by itself."""
    figure, (axes,) = new_figure(size=(10.0, 6.6))
    handles = draw_diagram(axes, fluid, kind, window, system=system)
    axes.set_title(plain(fluid.name), loc="left", fontweight="bold", pad=16)
    _footnote(axes, [f"eos {fluid.eos}", f"reference state {fluid.reference}", *fluid.notes])
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), frameon=False)
    return figure


def draw_diagram(
    axes: Axes,
    fluid: Fluid,
    kind: str,
    window: Window | None = None,
    hottest: float | None = None,
    system: str = "si",
) -> list[Line2D]:
    """Draw the dome and labelled isolines, and set the scales, limits and labels of the axes.

    The arguments are those of `property_diagram`. Returns a legend entry for each kind of isoline.
    """
    diagram = property_diagram(fluid, kind, window, hottest, system)
    set_scales(axes, kind, diagram.x_window, diagram.y_window, system)
    taken = [_in_frame(axes, kind, *(diagram.critical_point or (np.nan, np.nan)), system)[0]]
    for line in diagram.isolines:
        draw_path(axes, kind, line.x, line.y, system, **_thin(line.held), zorder=1.6)
        _write_value(axes, kind, line, system, taken)
    for side in diagram.dome:
        draw_path(axes, kind, side.x, side.y, system, color="black", linewidth=1.4, zorder=1.8)
    if diagram.critical_point:
        draw_path(axes, kind, *diagram.critical_point, system, color="black", marker=".")
    kinds = dict.fromkeys(line.held for line in diagram.isolines)
    return [Line2D([], [], label=_label(held, system), **_thin(held)) for held in kinds]


def set_scales(axes: Axes, kind: str, x_window: Window, y_window: Window, system: str) -> None:
    """The scales, limits and labels of a diagram's axes. The windows are in SI."""
    x_name, y_name = AXES[kind]
    if kind == "ph":
        axes.set_yscale("log")
        log_ticks(axes.yaxis, np.log10(y_window[1] / y_window[0]))
    axes.set(
        xlim=_shown(x_name, x_window, system),
        ylim=_shown(y_name, y_window, system),
        xlabel=_label(x_name, system),
        ylabel=_label(y_name, system),
    )


def draw_path(
    axes: Axes, kind: str, x: ArrayLike, y: ArrayLike, system: str = "si", **style: Any
) -> list[Line2D]:
    """Draw h and p ("ph"), or s and T ("ts"), given in SI. `style` goes to `Axes.plot`."""
    x_name, y_name = AXES[kind]
    return axes.plot(_shown(x_name, x, system), _shown(y_name, y, system), **style)


def binary_figure(
    fluid: Fluid, held: str, loops: Sequence[Loop], basis: str, system: str = "si"
) -> Figure:
    """A p-x-y diagram at some temperatures (`held` is "T"), or T-x-y at some pressures."""
    figure, (axes,) = new_figure(size=(8.0, 5.4))
    level = "p" if held == "T" else "T"
    for index, loop in enumerate(loops):
        y, colour = _shown(level, loop.level, system), COLOURS[index % len(COLOURS)]
        name = f"{_shown(held, loop.value, system).round(9):z.5g} {_unit(held, system)}"
        axes.plot(loop.liquid, y, color=colour, label=name)
        axes.plot(loop.vapour, y, color=colour, linestyle="--")
    axes.plot([], [], color=GREY, label="liquid (bubble)")
    axes.plot([], [], color=GREY, linestyle="--", label="vapour (dew)")
    first = plain(fluid.components[0])
    axes.set(xlim=(0, 1), xlabel=f"{basis.title()} fraction of {first}")
    axes.set_ylabel(_label(level, system))
    axes.set_title(plain("/".join(fluid.components)), loc="left", fontweight="bold", pad=16)
    _footnote(axes, [f"eos {fluid.eos}", *fluid.notes])
    figure.legend(loc="outside right center", frameon=False)
    return figure


def _footnote(axes: Axes, facts: Sequence[str]) -> None:
    text = plain("; ".join(facts))
    axes.annotate(
        text, (0, 1), (0, 4), "axes fraction", "offset points", color=GREY, fontsize=8, wrap=True
    )


def _thin(held: str) -> dict[str, Any]:
    return _LOOKS[held] | {"linewidth": 0.7, "alpha": 0.75}


def _unit(name: str, system: str) -> str:
    return DIMENSIONS[name].display_unit(system)


def _shown(name: str, values: ArrayLike, system: str) -> Any:
    return units.from_si(values, _unit(name, system), DIMENSIONS[name])


def _label(name: str, system: str) -> str:
    unit = unit_text(_unit(name, system))
    return f"{NAMES[name]}, {unit}" if unit else NAMES[name]


def _in_frame(axes: Axes, kind: str, x: ArrayLike, y: ArrayLike, system: str) -> np.ndarray:
    """Points in SI as fractions of the width and height of the axes."""
    shown = [_shown(name, v, system) for name, v in zip(AXES[kind], (x, y), strict=True)]
    return (axes.transScale + axes.transLimits).transform(np.column_stack(shown))


def _write_value(axes: Axes, kind: str, line: Line, system: str, taken: list[np.ndarray]) -> None:
    """Write a line's value on it: in the dome or near an end, and clear of the other labels."""
    if len(line.x) < 2:
        return
    known, middle = (
        _in_frame(axes, kind, x, y, system) for x, y in ((line.x, line.y), line.middle)
    )
    steps = np.linspace(0, len(known) - 1, 12 * len(known))
    spots = np.column_stack([np.interp(steps, np.arange(len(known)), c) for c in known.T])
    # Isobars and isentropes are traced upwards, and have most room at their far ends.
    spots = np.vstack([middle, spots[::-1] if line.held in "ps" else spots])
    for spot in spots[(np.abs(spots - 0.5) < 0.475).all(axis=1)]:
        if not any((np.abs(spot - other) < (0.045, 0.035)).all() for other in taken):
            taken.append(spot)
            axes.text(
                spot[0],
                spot[1],
                f"{_shown(line.held, line.value, system).round(9):zg}",
                transform=axes.transAxes,
                color=_LOOKS[line.held]["color"],
                fontsize=7,
                ha="center",
                # On a level line a minus sign would be lost, so the label stands above it.
                va="bottom" if (spot == middle).all() else "center",
                zorder=1.7,
                bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.3},
            )
            return
