"""One machine's SEER, from its declared or its simulated points."""

from collections.abc import Iterator

import numpy as np

from cyclesim import units
from cyclesim.arrays import PerCase
from cyclesim.cycles.judge import OK, STATUSES
from cyclesim.errors import InputError
from cyclesim.inputs.seasons.declared_points import Declared
from cyclesim.inputs.seasons.point_labels import COOLING_LETTER_CELSIUS
from cyclesim.inputs.seasons.season import Season
from cyclesim.studies.seasons import en14825, en14825_cooling, energy_label
from cyclesim.studies.seasons.bin_runs import FIGURES_OF_POINTS
from cyclesim.studies.seasons.declaration import merged
from cyclesim.studies.seasons.en14825 import (
    LOAD_TOLERANCE,
    DeclaredPoint,
    celsius_text,
)
from cyclesim.studies.seasons.plausibility import doubtful_cooling_points
from cyclesim.studies.seasons.result import Rating
from cyclesim.studies.seasons.seasonal_machine import Tested
from cyclesim.units import ICE_POINT

COOLING_COLUMNS = {
    "seer": "The year's cooling over its electricity. It is the same in each of a machine's rows.",
    "seer_on": "The same, without the power that is drawn while idle.",
    "cooling_eta_s_pct": "The seasonal efficiency of cooling.",
    "cooling_energy_class": "The label's class for cooling.",
    "cooling_design_load_W": "The cooling load at 35 °C outdoors.",
    "cooling_kWh": "The cooling of a year.",
    "cooling_electricity_kWh": "The electricity of a year's cooling.",
    "cooling_idle_electricity_kWh": "The part of it that is drawn while idle.",
}
_SAME_POINT = 0.5  # K


def declared_cooling(season: Season, rows: list[Declared]) -> Rating:
    remarks: list[str] = []
    by_temperature: dict[float, list[Declared]] = {}
    for row in rows:
        by_temperature.setdefault(round(row.outdoor_temperature or 0, 6), []).append(row)
    points = sorted(merged(T, repeats, False, remarks) for T, repeats in by_temperature.items())
    missing = [
        f"{letter} ({celsius} C)"
        for letter, celsius in COOLING_LETTER_CELSIUS.items()
        if not any(abs(T - ICE_POINT - celsius) < _SAME_POINT for T in by_temperature)
    ]
    if missing:
        noun = "point" if len(missing) == 1 else "points"
        raise InputError(
            f"SEER lacks the cooling {noun} {', '.join(missing)}. Add what is missing."
        )
    usual = season.settings.degradation_in("cooling")
    points = [p._replace(degradation=usual) if p.degradation is None else p for p in points]
    rating = _rating(season, points, season.cooling_load or _full_load(points).capacity)
    remarks += [*doubtful_cooling_points(season, points), rating.message]
    return rating._replace(message="; ".join(filter(None, remarks)))


def simulated_cooling(season: Season, tested: Tested) -> Rating:
    if tested.status != "ok":
        return Rating({}, tested.status, tested.message)
    found, outdoor = tested.bins, tested.weather.outdoor
    if (stopped := np.flatnonzero(~(found["capacity_W"] > 0))).size:
        at = stopped[found["status"][stopped].argmax()]
        place = f"at {outdoor[at] - ICE_POINT:.0f} °C outdoors"
        if found["status"][at] == OK:
            return Rating({}, "infeasible", f"{place}, the fan's heat exceeds the cooling")
        return Rating({}, STATUSES[found["status"][at]], f"{place}, {found['message'][at]}")
    degradation = season.settings.degradation_in("cooling")
    if degradation is None:
        degradation = en14825.DEFAULT_DEGRADATION[season.sink]
    rows = zip(outdoor, found["capacity_W"], found["cop"], strict=True)
    points = [DeclaredPoint(*row, degradation) for row in rows]
    rating = _rating(season, points, float(tested.load[-1]), found["auxiliary_share"])
    remarks = [part for text in (*found["message"], rating.message) for part in text.split("; ")]
    return rating._replace(
        message="; ".join(dict.fromkeys(filter(None, remarks))),
        figures=rating.figures | {"charge_kg": tested.charge},
        points=[{**rating.points[0], **{name: found[name] for name in FIGURES_OF_POINTS}}],
    )


def is_room_unit(season: Season, design_load: float) -> bool:
    """Whether it is an air conditioner of the kind that has a label."""
    is_air_to_air = season.source == season.sink == "air"
    return is_air_to_air and design_load <= energy_label.LARGEST_ROOM_UNIT


def hours_kind(season: Season, design_load: float) -> str:
    usual = "room" if is_room_unit(season, design_load) else "comfort"
    return season.settings.cooling_hours or usual


def _full_load(points: list[DeclaredPoint]) -> DeclaredPoint:
    return min(points, key=lambda p: abs(p[0] - en14825_cooling.DESIGN_TEMPERATURE))


def _rating(
    season: Season, points: list[DeclaredPoint], design_load: float, auxiliary_share: PerCase = 0.0
) -> Rating:
    settings = season.settings
    hours = en14825_cooling.annual_hours(hours_kind(season, design_load), settings.reversible)
    idle = en14825.AuxiliaryPower(
        settings.thermostat_off_power,
        settings.standby_power,
        settings.crankcase_power,
        settings.off_power,
    )
    year = en14825_cooling.cooling_performance(
        points, design_load, season.sink, hours, idle, auxiliary_share
    )
    label = energy_label.air_conditioner_class(year.seer, "cooling")
    energies = year.annual_cooling, year.annual_electricity, year.annual_idle
    figures = (
        *(year.seer, year.seer_on, energy_label.eta_s(year.seer, season.source)),
        label if is_room_unit(season, design_load) else "",
        design_load,
        *np.round(units.from_si(energies, "kWh", units.ENERGY), 3),
    )
    loads = design_load * en14825_cooling.part_load_ratio(np.array([p[0] for p in points]))
    return Rating(
        {},
        "ok",
        "; ".join(_misfits(points, loads)),
        dict(zip(COOLING_COLUMNS, figures, strict=True)),
        [en14825.point_columns(points, loads, "cooling")],
        [year.bins.columns("cooling")],
    )


def _misfits(points: list[DeclaredPoint], loads: PerCase) -> Iterator[str]:
    """The method takes no account of these, so the rating flatters the machine."""
    for point, load in zip(points, loads, strict=True):
        place, ratio = celsius_text(point.outdoor_temperature), point.capacity / load
        if ratio < 1 - LOAD_TOLERANCE:
            yield (
                f"the cooling point at {place} is {100 - 100 * ratio:.0f} % short of the load, "
                "and counts as meeting it: check the cooling design load"
            )
        elif ratio > 1 + LOAD_TOLERANCE and point is _full_load(points):
            yield (
                f"the cooling point at {place} is {100 * ratio - 100:.0f} % above the load, and "
                "counts as not cycling: check the cooling design load"
            )
