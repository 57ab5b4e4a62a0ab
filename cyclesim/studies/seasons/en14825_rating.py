"""Ratings to EN 14825: SCOP and SEER of each machine, in each application and climate."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from cyclesim.errors import InputError
from cyclesim.inputs.seasons.declared_points import Declared
from cyclesim.inputs.seasons.season import Season
from cyclesim.studies.seasons import energy_label
from cyclesim.studies.seasons.cooling_rating import (
    COOLING_COLUMNS,
    declared_cooling,
    is_room_unit,
    simulated_cooling,
)
from cyclesim.studies.seasons.en14825_notes import assumptions
from cyclesim.studies.seasons.heating_rating import (
    HEATING_COLUMNS,
    declared_heating,
    simulated_heating,
)
from cyclesim.studies.seasons.result import Rating, SeasonalResult, tables_of
from cyclesim.studies.seasons.seasonal_machine import machines_of

COLUMNS = {
    **HEATING_COLUMNS,
    "energy_class": "The label's class for heating, or for cooling if only that is rated.",
    **COOLING_COLUMNS,
    "charge_kg": "At the rating point, if the volumes are known.",
}
COMPARED = ("scop", "seer")


def rate(season: Season) -> SeasonalResult:
    ratings = list(_simulated(season) if season.machine else _declared(season))
    table, points, bins = tables_of(ratings, COLUMNS)
    if season.machine and season.machine.baseline is not None:
        for name in COMPARED:
            relative = _relative(season, table[name])
            table.insert(table.columns.get_loc(f"{name}_on"), f"relative_{name}", relative)
    # Given back as a table, the points must say whatever is not the default there.
    points = points.assign(source=season.source, sink=season.sink)
    if season.applications == ["medium"] and "heating" in season.modes:
        points = points.assign(application="medium")
    notes = (*assumptions(season, table), *season.notes)
    return SeasonalResult(season.name, table, points, bins, notes)


def _relative(season: Season, column: pd.Series) -> np.ndarray:
    """Each machine has the same rows, and the refrigerants follow one another."""
    assert season.machine
    values = column.to_numpy().reshape(-1, len(season.machine.refrigerants), len(_rows(season)))
    return (values / values[:, [season.machine.baseline]]).ravel()


def _rows(season: Season) -> list[tuple[str, str]]:
    """Each machine's applications and climates. There is one cooling season, the average one."""
    if "heating" not in season.modes:
        return [("", "average")]
    return list(product(season.applications, season.design_loads))


def _simulated(season: Season) -> Iterator[Rating]:
    for machine in machines_of(season):
        cooling = simulated_cooling(season, machine.cooling) if machine.cooling else None
        for application, climate in _rows(season):
            heating = None
            if tested := machine.heating.get(application):
                heating = simulated_heating(season, climate, application, tested)
            yield _row(season, machine.labels, application, climate, heating, cooling)


def _declared(season: Season) -> Iterator[Rating]:
    machines: dict[tuple[tuple[str, Any], ...], list[Declared]] = {}
    for row in season.declared:
        machines.setdefault(row.machine, []).append(row)
    for (labels, own), (application, climate) in product(machines.items(), _rows(season)):
        heating = cooling = None
        names = [str(value) for _, value in labels]
        if "heating" in season.modes:
            heating = _declared_heating(season, names, own, application, climate)
        if "cooling" in season.modes:
            cooling = _declared_cooling(season, names, own, application, climate)
        if cooling and not any(row.mode == "heating" for row in own):
            heating = None
        if not (heating or cooling):
            cooling = Rating({}, "infeasible", "no cooling points are declared")
        yield _row(season, dict(labels), application, climate, heating, cooling)


def _matching(rows: list[Declared], mode: str, application: str, climate: str) -> list[Declared]:
    return [
        row
        for row in rows
        if row.mode == mode
        and row.climate in ("", climate)
        and row.application in ("", application)
    ]


def _declared_heating(
    season: Season, names: list[str], own: list[Declared], application: str, climate: str
) -> Rating:
    file = own[0].file
    if not any(row.mode == "heating" and row.climate in ("", climate) for row in season.declared):
        raise InputError(f"no row is for the {climate} climate. Add its points.", file)
    if not (rows := _matching(own, "heating", application, climate)):
        what = "application and climate" if season.names_applications else "climate"
        return Rating({}, "infeasible", f"no points are declared for this {what}")
    try:
        return declared_heating(season, climate, application, rows)
    except InputError as error:
        place = [*names, f"{application} application"] if season.names_applications else names
        cause = f"{', '.join([*place, climate])} climate: {error.cause}"
        raise InputError(cause, file, error.line or rows[0].line) from None


def _declared_cooling(
    season: Season, names: list[str], own: list[Declared], application: str, climate: str
) -> Rating | None:
    """Cooling depends on neither label, so its points also serve rows that have none."""
    rows = _matching(own, "cooling", application, climate)
    if not (rows := rows or [row for row in own if row.mode == "cooling"]):
        return None
    try:
        return declared_cooling(season, rows)
    except InputError as error:
        if season.always_heats and "heating" in season.modes:  # SCOP is what was asked for
            return Rating({}, "infeasible", error.cause.rstrip("."))
        cause = ": ".join(filter(None, [", ".join(names), error.cause]))
        raise InputError(cause, rows[0].file, error.line or rows[0].line) from None


def _row(
    season: Season,
    machine: dict[str, Any],
    application: str,
    climate: str,
    heating: Rating | None,
    cooling: Rating | None,
) -> Rating:
    """Both modes side by side. The status, eta_s and class are heating's, if the machine heats."""
    labels = machine | ({"application": application} if season.names_applications else {})
    parts = [part for part in (heating, cooling) if part]
    figures: dict[str, Any] = {"energy_class": "", "cooling_energy_class": ""}
    for part in reversed(parts):
        figures |= part.figures
    messages = [part.message for part in parts]
    if not heating:
        figures["eta_s_pct"] = figures.get("cooling_eta_s_pct", np.nan)
        figures["energy_class"] = figures["cooling_energy_class"]
    elif heating.figures:
        figures["energy_class"] = _heating_class(season, application, climate, figures)
    if heating and cooling and not cooling.figures:
        messages[1] = f"there is no SEER: {cooling.message}"
    remarks = dict.fromkeys(remark for text in messages for remark in text.split("; ") if remark)
    return Rating(
        labels | {"climate": climate},
        parts[0].status,
        "; ".join(remarks),
        figures,
        [points for part in parts for points in part.points],
        [bins for part in parts for bins in part.bins],
    )


def _heating_class(season: Season, application: str, climate: str, figures: dict[str, Any]) -> str:
    """Empty where the label has none."""
    if season.sink == "water":
        label = energy_label.space_heater_class(figures["eta_s_pct"], application)
        return label if climate == "average" else ""
    size = figures.get("cooling_design_load_W", figures["design_load_W"])
    label = energy_label.air_conditioner_class(figures["scop"], "heating")
    return label if is_room_unit(season, size) else ""
