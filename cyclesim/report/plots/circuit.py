"""The circuit as a schematic, with the states of one case on it."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from cyclesim.arrays import Array
from cyclesim.report.labels import in_units, name_and_unit, quantity_text
from cyclesim.report.plots import frame
from cyclesim.report.plots.cycle import SelectedCycles, choose
from cyclesim.report.plots.style import COLOURS, GREY, plain
from cyclesim.report.schematic.lettering import Sheet, box_at, boxes_around, text_size
from cyclesim.report.schematic.parts import Parts, Spot, parts_of
from cyclesim.report.schematic.placement import Layout, layout_of
from cyclesim.report.schematic.symbols import INK, STEP, draw_symbol
from cyclesim.studies.findings.cycle_paths import CyclePaths
from cyclesim.studies.run import Result
from cyclesim.studies.states import state_points

_HIGH, _BETWEEN, _LOW = COLOURS[1], COLOURS[2], COLOURS[0]
_NAME_FONT, _STATE_FONT = 8.5, 7.5  # points
_BADGE = 0.19  # inches across, as are the rest
_MARGIN, _HEAD = 0.2, 0.35


def circuit(
    result: Result,
    units: str = "si",
    *,
    refrigerant: str | None = None,
    condition: str | None = None,
    basis: str | None = None,
) -> Figure:
    """A schematic with T and p at each state point. By default it is the leader's."""
    study = frame.solved(result, units, needs_cop=False)
    return draw_circuit(choose(study, units, refrigerant, condition, basis), units)


def draw_circuit(chosen: SelectedCycles, units: str, bare: bool = False) -> Figure:
    """Of the first of the cycles. If `bare`, it has no title and is no wider than it must be."""
    paths = chosen.cycles[0]
    parts = parts_of(paths.trial)
    layout, figure, sheet = layout_of(parts), Figure(), Sheet()
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set_axis_off()
    bodies = [
        draw_symbol(axes, symbol.kind, STEP * centre, pose)
        for symbol, centre, pose in zip(parts.symbols, layout.centres, layout.poses, strict=True)
    ]
    for body in bodies:
        sheet.take(body)
    ways = [_spots(corners) for corners in layout.wires]
    colours = _colours(paths)
    _draw_wires(axes, sheet, parts, layout, ways, colours)
    _write_names(axes, sheet, parts, bodies)
    stretches = _stretches(paths, parts, ways)
    _write_states(axes, sheet, paths, stretches, colours, units)

    low, high = sheet.boxes[:, 0].min(axis=0) - _MARGIN, sheet.boxes[:, 1].max(axis=0) + _MARGIN
    if not bare:
        spare = max(frame.WIDTH - (high[0] - low[0]), 0) / 2
        low, high = low - (spare, 0), high + np.array([spare, _HEAD])
        fluids, corner = " and ".join(loop.name for loop in paths.loops), high[1] - _MARGIN
        title = frame.short(f"{fluids} at {chosen.where}", 110)
        axes.text(low[0] + _MARGIN, corner, title, size=frame.FONT, weight="bold", va="top")
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    figure.set_size_inches(high - low)
    return figure


def _spots(corners: tuple[Spot, ...]) -> list[Spot]:
    """Every spot of the grid along a wire."""
    spots = [corners[0]]
    for corner in corners[1:]:
        while (last := spots[-1]) != corner:
            x, y = (a + (b > a) - (b < a) for a, b in zip(last, corner, strict=True))
            spots.append((x, y))
    return spots


def _colours(paths: CyclePaths) -> list[str]:
    """Of each connection, by its level among the pressures of its loop."""
    connections = paths.trial.connections
    colours = []
    for connection in connections:
        own = (c for c in connections if c.edge.loop == connection.edge.loop)
        levels = [c.edge.level for c in sorted(own, key=lambda c: c.p.item())]
        colours.append({levels[0]: _LOW, levels[-1]: _HIGH}.get(connection.edge.level, _BETWEEN))
    return colours


def _draw_wires(
    axes: Axes,
    sheet: Sheet,
    parts: Parts,
    layout: Layout,
    ways: list[list[Spot]],
    colours: list[str],
) -> None:
    """A dot marks where wires join. Where they only cross, one has a gap."""
    joined: dict[tuple[int, Spot], set[Spot]] = defaultdict(set)
    nets: dict[int, list[Array]] = defaultdict(list)
    colour_of = {}
    for wire, corners, way in zip(parts.wires, layout.wires, ways, strict=True):
        colour_of[wire.net] = colours[parts.symbols[wire.source.symbol].outlets[wire.source.port]]
        line = STEP * np.array(corners)
        for pair in pairwise(line):
            sheet.take(np.sort(pair, axis=0) + np.array([[-0.03], [0.03]]))
        # Symbols hide the ends, which run on to their middles.
        line[0] -= STEP * np.subtract(way[1], way[0])
        line[-1] += STEP * np.subtract(way[-1], way[-2])
        nets[wire.net] += [line, np.full((1, 2), np.nan)]
        for a, b in pairwise(way):
            joined[wire.net, a].add(b)
            joined[wire.net, b].add(a)
        _draw_arrow(axes, sheet, way[-2], way[-1], colour_of[wire.net])
    for net, lines in nets.items():
        for colour, width in (("white", 5.0), (colour_of[net], 1.6)):
            axes.plot(*np.concatenate(lines).T, color=colour, linewidth=width, zorder=2)
    for (net, spot), neighbours in joined.items():
        if len(neighbours) > 2:
            axes.add_patch(Circle(tuple(STEP * spot), 0.04, color=colour_of[net], zorder=3))
            sheet.take(box_at(STEP * spot, 0.2))


def _draw_arrow(axes: Axes, sheet: Sheet, before: Spot, end: Spot, colour: str) -> None:
    x, y = way = np.subtract(end, before)
    tip = STEP * end
    outline = tip + np.array([[0, 0], [-0.11, 0.045], [-0.11, -0.045]]) @ [way, (-y, x)]
    axes.add_patch(Polygon(outline, color=colour, linewidth=0, zorder=5))
    sheet.take(np.array([outline.min(axis=0), outline.max(axis=0)]))


def _write_names(axes: Axes, sheet: Sheet, parts: Parts, bodies: list[Array]) -> None:
    for symbol, body in zip(parts.symbols, bodies, strict=True):
        text = textwrap.fill(symbol.name, 16)
        boxes = list(boxes_around(body, 1.1 * text_size(text, _NAME_FONT)))
        box = boxes[sheet.place([box[None] for box in boxes])]
        _write(axes, box.mean(axis=0), text, size=_NAME_FONT, weight="bold", color=INK)


def _stretches(paths: CyclePaths, parts: Parts, ways: list[list[Spot]]) -> dict[int, list[Spot]]:
    """The spots that carry each connection's own stream, from the symbol at one of its ends."""
    users: dict[tuple[int, Spot], set[int]] = defaultdict(set)
    for number, (wire, way) in enumerate(zip(parts.wires, ways, strict=True)):
        for spot in way:
            users[wire.net, spot].add(number)
    stretches = {}
    for wire, way in zip(parts.wires, ways, strict=True):
        leaving = parts.symbols[wire.source.symbol].outlets[wire.source.port]
        entering = parts.symbols[wire.target.symbol].inlets[wire.target.port]
        for index, spots in ((entering, way[::-1]), (leaving, way)):
            own = [s for s in spots[2:] if users[wire.net, s] == users[wire.net, spots[0]]]
            stretches[index] = spots[: 2 + len(own)]
    # A branch from a splitter straight into a mixer touches no symbol.
    for connection in paths.trial.connections:
        if connection.index not in stretches:
            before, after = connection, connection
            while before.index not in stretches:
                before = next(iter(before.source.inlets.values()))
            while after.index not in stretches:
                after = next(iter(after.target.outlets.values()))
            pair = stretches[before.index][0], stretches[after.index][0]
            way = next((way for way in ways if (way[0], way[-1]) == pair), stretches[before.index])
            stretches[connection.index] = way[len(way) // 2 - 1 :]
    return stretches


def _write_states(
    axes: Axes,
    sheet: Sheet,
    paths: CyclePaths,
    stretches: dict[int, list[Spot]],
    colours: list[str],
    units: str,
) -> None:
    states = paths.states()
    temperatures = in_units(states[["T_C"]], units).iloc[:, 0]
    unit = name_and_unit(str(temperatures.name))[1]
    points = list(enumerate(state_points(paths.trial.plan)))
    for row, point in sorted(points, key=lambda item: len(stretches[item[1].connection])):
        pressure = quantity_text("p_kPa", states["p_kPa"][row], units)
        text = f"{temperatures[row]:z.1f} {unit}\n{pressure}"
        options = list(_options(stretches[point.connection], text_size(text, _STATE_FONT)))
        badge, box = options[sheet.place(options)].mean(axis=1)
        colour = colours[point.connection]
        axes.add_patch(Circle(badge, _BADGE / 2, fc="white", ec=colour, linewidth=1.1, zorder=6))
        _write(axes, badge, str(row + 1), size=_STATE_FONT - 0.5, weight="bold", color=INK)
        _write(axes, box, text, size=_STATE_FONT, color=GREY)


def _options(stretch: list[Spot], size: Array) -> Iterator[Array]:
    """The boxes of a number on its wire and of the text beside it, from the middle outwards."""
    spots = STEP * np.array(stretch)
    spots = np.r_[spots[1:-1], (spots[:-1] + spots[1:]) / 2]
    middle = STEP * stretch[min(len(stretch) // 2, 4)]
    for spot in sorted(spots, key=lambda spot: np.abs(spot - middle).sum())[:16]:
        badge = box_at(spot, _BADGE)
        for box in boxes_around(badge, size):
            yield np.array([badge, box])


def _write(axes: Axes, centre: Array, text: str, **style: Any) -> None:
    x, y = centre
    upright = "center" if "\n" in text else "center_baseline"
    axes.text(x, y, plain(text), ha="center", va=upright, zorder=7, **style)
