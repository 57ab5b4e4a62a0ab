"""Plots of the exchangers at one setting: their temperatures, surfaces and resistances."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy

from cyclesim.arrays import Array
from cyclesim.report.content.exchangers import name_of
from cyclesim.report.content.selection import surfaces_of
from cyclesim.report.labels import capitalised, listed, quantity_text
from cyclesim.report.plots import frame
from cyclesim.report.plots.bars import stack, swatch
from cyclesim.report.plots.cycle import DOTTED, line_look, selected
from cyclesim.report.plots.frame import Look, NothingToPlot
from cyclesim.report.plots.style import COLOURS, GREY
from cyclesim.studies.findings.exchanger_cases import SideCase
from cyclesim.studies.findings.exchanger_profiles import Profile
from cyclesim.studies.run import Result
from cyclesim.units import ICE_POINT

_DEW_POINT: Look = {"color": COLOURS[2], "linestyle": "-.", "linewidth": 1.0}
_ZONES = {
    "liquid_share": ("liquid", COLOURS[0]),
    "two_phase_share": ("two phases", "#a9d8f3"),
    "vapour_share": ("vapour", "#f5c98a"),
}
_RESISTANCES = {
    "film_share": ("refrigerant's film", COLOURS[1]),
    "metal_share": ("fins and wall", GREY),
    "other_film_share": ("outer film", "#d5d5d5"),
}
_WET: Look = {"color": COLOURS[2], "linestyle": "-", "linewidth": 2.5}


def exchangers(
    result: Result,
    units: str = "si",
    *,
    refrigerants: str | Sequence[str] | None = None,
    condition: str | None = None,
    basis: str | None = None,
) -> Figure:
    """The temperatures along each exchanger whose two streams are known, chosen as in `cycle`."""
    study = frame.solved(result, units, needs_cop=False)
    chosen = selected(study, units, refrigerants, condition, basis)
    profiles = surfaces_of(study, chosen, only=True).profiles
    return draw_profiles({name: profiles[name] for name in chosen.names}, units)


def surfaces(
    result: Result,
    units: str = "si",
    *,
    refrigerants: str | Sequence[str] | None = None,
    condition: str | None = None,
    basis: str | None = None,
) -> Figure:
    """How each exchanger with a geometry, or in humid air, shares out surface and resistance."""
    study = frame.solved(result, units, needs_cop=False)
    chosen = selected(study, units, refrigerants, condition, basis)
    return draw_surfaces(surfaces_of(study, chosen, only=bool(refrigerants)).sides)


def draw_profiles(profiles: Mapping[str, Mapping[str, Profile]], units: str) -> Figure:
    """They are by refrigerant, and then by exchanger."""
    if not (labels := list(dict.fromkeys(label for own in profiles.values() for label in own))):
        raise NothingToPlot("no exchanger has a secondary stream, so there is no profile.")
    every = [profile for own in profiles.values() for profile in own.values()]
    legend = [(name, line_look(index)) for index, name in enumerate(profiles)]
    other = "air that enters each row" if all(p.rows for p in every) else "secondary or cold stream"
    legend.append((other, DOTTED | {"color": GREY}))
    if any(profile.dew_point for profile in every):
        legend.append(("entering air's dew point", _DEW_POINT))
    has_surface = any(profile.surface is not None for profile in every)
    shape = math.ceil(len(labels) / 2), min(len(labels), 2)
    figure, grid = frame.panels(*shape, 2.5, legend, title_lines=1 + has_surface)
    for axes, label in zip(grid, labels, strict=False):
        own = {i: each[label] for i, each in enumerate(profiles.values()) if label in each}
        _draw_exchanger(axes, label, own, units)
    frame.drop_unused(grid, len(labels))
    return figure


def draw_surfaces(sides: Sequence[SideCase]) -> Figure:
    """A bar for each exchanger and refrigerant. A line under it is as long as the wet share."""
    if not sides:
        raise NothingToPlot("no exchanger has a geometry, or works in humid air.")
    figures = pd.DataFrame([side.figures for side in sides])
    groups = {"surface": _ZONES}
    if "film_share" in figures:
        groups["resistance, when dry" if "wet_share" in figures else "resistance"] = _RESISTANCES
    legend = [
        (text, swatch(colour)) for parts in groups.values() for text, colour in parts.values()
    ]
    if is_wet := "wet_share" in figures and (figures["wet_share"] > 0).any():
        legend.insert(len(_ZONES), ("wet share", _WET))
    names = [f"{side.label}, {name_of(side)}" for side in sides]
    figure, grid = frame.panels(1, len(groups), frame.rows_height(len(sides)), legend, names)
    for axes, (title, parts) in zip(grid, groups.items(), strict=True):
        stack(axes, 100 * figures[list(parts)], [colour for _, colour in parts.values()])
        axes.set_xlim(0, 100)
        frame.caption(axes, "share (%)", title=title.capitalize())
    if is_wet:
        wet = 100 * figures["wet_share"].dropna()
        below = offset_copy(grid[0].transData, figure, y=-6.8, units="points")
        grid[0].hlines(wet.index, 0, wet, _WET["color"], lw=_WET["linewidth"], transform=below)
    return figure


def _draw_exchanger(axes: Axes, label: str, profiles: Mapping[int, Profile], units: str) -> None:
    by_surface = all(profile.surface is not None for profile in profiles.values())
    for index, profile in profiles.items():
        if by_surface and profile.surface is not None:
            along, x = 100 * profile.surface, "surface (%)"
        else:
            along, x = frame.shown(pd.DataFrame({"heat_W": profile.heat}), "heat_W", units)
        y = _draw(axes, along, profile.T_refrigerant, units, line_look(index))
        T_other = profile.T_other
        if by_surface and profile.rows:
            along, T_other = 100 * profile.rows[0], profile.rows[1]
        _draw(axes, along, T_other, units, line_look(index) | DOTTED)
    if not by_surface:
        axes.locator_params(axis="x", nbins=5)  # heats of six digits would run into each other
    else:
        for T in {round(p.dew_point, 2) for p in profiles.values() if p.dew_point}:
            _draw(axes, np.array([0, 100]), np.full(2, T), units, _DEW_POINT)
    pinches = " and ".join(quantity_text("pinch_K", p.pinch, units) for p in profiles.values())
    streams = listed(profile.other for profile in profiles.values())
    title = f"{capitalised(label)} ({streams})\npinch {pinches}"
    start = f"{profile.own}'s inlet" if by_surface else "inlet of the solid line's stream"
    frame.caption(axes, f"{x}, from the {start}", y, title)


def _draw(axes: Axes, along: Array, T: Array, units: str, look: Look) -> str:
    """Returns the label of the temperatures."""
    values, label = frame.shown(
        pd.DataFrame({"temperature_C": T - ICE_POINT}), "temperature_C", units
    )
    axes.plot(along, values, **look)
    return label
