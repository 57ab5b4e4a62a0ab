"""A cycle on its property diagram, as numbers for the page to draw.

Matplotlib would take longer over these axes than a slider may wait.
"""

import math
from typing import Any

import numpy as np

from cyclesim import units
from cyclesim.arrays import Array
from cyclesim.report.labels import cell_texts, in_units, name_and_unit, unit_text
from cyclesim.report.plots.diagrams import NAMES
from cyclesim.studies.findings.cycle_paths import CyclePaths, Loop, Trace
from cyclesim.studies.properties.diagrams import AXES, dome_lines, property_diagram
from cyclesim.studies.properties.property_tables import DIMENSIONS

_STEADY = 20.0  # K. Windows move in steps, so that it is the cycle that follows a slider.


def diagrams_of(cycles: list[CyclePaths], kind: str, system: str) -> list[dict[str, Any]]:
    """One for each loop of the first cycle. The others are drawn faintly behind it."""
    states = (
        in_units(cycles[0].states(), system)
        .set_index("point", drop=False)
        .drop(columns="refrigerant")
    )
    texts = {name_and_unit(str(name)): cell_texts(column) for name, column in states.items()}
    facts = {
        number: [(name, f"{own[row]} {unit}") for (name, unit), own in texts.items()]
        for row, number in enumerate(states.index)
    }
    return [
        _diagram(list(loops), facts, kind, system)
        for loops in zip(
            *(cycle.loops for cycle in cycles if len(cycle.loops) == len(cycles[0].loops)),
            strict=True,
        )
    ]


def _diagram(loops: list[Loop], facts: dict[int, Any], kind: str, system: str) -> dict[str, Any]:
    main, names = loops[0], AXES[kind]
    others = [loop for loop in loops if loop.name != main.name]
    every = Trace.through(*(trace for loop in loops for trace in (loop.lines, loop.points)))
    hottest = _STEADY * math.ceil((np.nanmax(every.T) + 10) / _STEADY)
    diagram = property_diagram(
        main.fluid, kind, _window(main, every, kind, hottest), hottest, system
    )
    along = getattr(every, names[0])
    margin = 0.03 * np.ptp(diagram.x_window)
    x_window = (
        min(diagram.x_window[0], np.nanmin(along) - margin),
        max(diagram.x_window[1], np.nanmax(along) + margin),
    )

    def line(role: str, x: Array, y: Array, label: str = "") -> dict[str, Any]:
        x_shown, y_shown = (_shown(*pair, system) for pair in zip(names, (x, y), strict=True))
        return {"role": role, "x": x_shown, "y": y_shown, "label": label}

    def trace(role: str, states: Trace) -> dict[str, Any]:
        return line(role, *(getattr(states, name) for name in names))

    lines = [
        line(f"iso-{own.held}", own.x, own.y, _isoline_label(own.held, own.value, system))
        | {"middle": [_shown(n, [at], system)[0] for n, at in zip(names, own.middle, strict=True)]}
        for own in diagram.isolines
    ]
    for loop in others:
        lines += [line("other-dome", side.x, side.y) for side in dome_lines(loop.fluid, kind)]
        lines.append(trace("other", loop.lines))
    lines += [line("dome", side.x, side.y) for side in diagram.dome]
    lines += [trace("junction", main.junctions), trace("cycle", main.lines)]
    x_axis, y_axis = (
        {"title": f"{NAMES[name]} ({_unit(name, system)})", "window": _shown(name, window, system)}
        for name, window in zip(names, (x_window, diagram.y_window), strict=True)
    )
    points = trace("points", main.points) | {"numbers": main.numbers}
    return {
        "name": main.name,
        "others": [loop.name for loop in others],
        "x": x_axis,
        "y": y_axis | {"log": kind == "ph"},
        "lines": lines,
        "points": points | {"facts": [facts[number] for number in main.numbers]},
    }


def _window(loop: Loop, every: Trace, kind: str, hottest: float) -> tuple[float, float]:
    envelope = loop.fluid.envelope()
    if kind == "ts":
        low = _STEADY * math.floor((np.nanmin(every.T) - 10) / _STEADY)
        return low, max(hottest, np.nanmax(envelope.T) + 10)
    top = np.nanmax(envelope.p)
    high = top * 1.3 ** max(math.ceil(math.log(1.15 * np.nanmax(every.p) / top, 1.3)), 1)
    return top / 2 ** math.ceil(math.log2(1.5 * top / np.nanmin(every.p))), high


def _unit(name: str, system: str) -> str:
    return unit_text(DIMENSIONS[name].display_unit(system))


def _shown(name: str, values: Any, system: str) -> list[float | None]:
    """JSON has no NaN, so a gap is null."""
    shown = units.from_si(values, DIMENSIONS[name].display_unit(system), DIMENSIONS[name])
    return [float(f"{value:.6g}") if math.isfinite(value) else None for value in shown.tolist()]


def _isoline_label(held: str, value: float, system: str) -> str:
    if held not in ("T", "p"):
        return ""
    return f"{round(_shown(held, [value], system)[0] or 0, 3):zg} {_unit(held, system)}"
