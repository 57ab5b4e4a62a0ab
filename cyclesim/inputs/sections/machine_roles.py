"""What a cycle is for in a seasonal rating: its modes, and what is outdoors and indoors."""

from collections.abc import Mapping, Sequence
from typing import Any

from cyclesim.components.streams.inlet import HUMIDITY_KEYS
from cyclesim.cycles.layout import ReversibleLayout
from cyclesim.errors import InputError
from cyclesim.inputs.cycle.overrides import Draft
from cyclesim.inputs.cycle.rated_humidity import FINNED
from cyclesim.inputs.cycle.reversal import rating_points
from cyclesim.inputs.sections.en14825 import En14825Keys
from cyclesim.inputs.sections.seasonal import EN_14825, Seasonal

_MEDIA = {"A": "air", "B": "brine", "W": "water"}


def modes_of(
    keys: En14825Keys, cycle: Draft, conditions: Sequence[Any], always_heats: bool
) -> list[str]:
    """The modes to rate, heating first. `always_heats` takes any `design_load` for heating's."""
    if keys.modes:
        return [mode for mode in ("heating", "cooling") if mode in keys.modes]
    if keys.design_load is None and keys.cooling_design_load is not None:
        return ["cooling"]
    if is_reversible(cycle):
        return ["heating", "cooling"]
    if always_heats and keys.design_load is not None:
        return ["heating"]
    stated = {point.mode for point in rating_points(conditions)}
    stated |= {str(c["mode"]) for c in conditions if isinstance(c, Mapping) and "mode" in c}
    cools = cycle.get("mode") == "cooling" if cycle.get("mode") else stated == {"cooling"}
    return ["cooling" if cools else "heating"]


def own_rating_point(keys: Seasonal, cycle: Draft) -> str:
    """The one at which a scenario with no conditions is run: where its standard builds it."""
    if keys.standard == "ahri-210/240":
        return "AHRI H1" if cycle.get("mode") == "heating" else "AHRI A"
    if keys.standard != EN_14825:
        by_air = _fluid(cycle, sole_or_kind(cycle, "condenser", "cooling")) == "air"
        return f"{keys.standard} {keys.cooled_by or ('air' if by_air else 'water')}"
    mode = modes_of(keys, cycle, [], always_heats=True)[0]
    media = media_of(keys, cycle, [], mode)
    if mode == "heating":
        return keys.rating_point(*media, keys.applications[0])
    return keys.cooling_point(*media)


def is_reversible(cycle: Draft) -> bool:
    return cycle.keys.layout is ReversibleLayout


def media_of(
    keys: En14825Keys, cycle: Draft, conditions: Sequence[Any], mode: str
) -> tuple[str, str]:
    """The source and the sink, as heating has them: outdoors, then indoors."""
    kinds = ["evaporator", "condenser"] if mode == "heating" else ["condenser", "evaporator"]
    outdoors, indoors = (_fluid(cycle, sole_or_kind(cycle, kind, mode)) for kind in kinds)
    # A heat pump that names no fluid heats water, whatever its conditions are.
    if mode == "cooling" or is_reversible(cycle):
        sides = [
            (p.evaporator, p.condenser) if p.mode == "heating" else (p.condenser, p.evaporator)
            for p in rating_points(conditions)
        ]
        if sides:
            outdoors = outdoors or _MEDIA[sides[0][0].medium]
            indoors = indoors or _MEDIA[sides[0][1].medium]
    return keys.media(outdoors, indoors)


def sole_or_kind(cycle: Draft, kind: str, mode: str) -> str:
    """A cycle that has no such one exchanger is refused when the rating point is set."""
    try:
        return cycle.sole(kind, mode)
    except InputError:
        return kind


def _fluid(cycle: Draft, name: str) -> object:
    is_coil = cycle.get(name, "model") in FINNED
    is_air = is_coil or any(cycle.get(name, "secondary", key) for key in HUMIDITY_KEYS)
    return cycle.get(name, "secondary", "fluid") or ("air" if is_air else None)
