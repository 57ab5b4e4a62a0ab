"""One machine's SCOP in one climate and application, from its declared or its simulated points."""

import numpy as np

from cyclesim import units
from cyclesim.arrays import PerCase
from cyclesim.cycles.judge import OK, STATUSES
from cyclesim.errors import InputError
from cyclesim.inputs.seasons.declared_points import Declared
from cyclesim.inputs.seasons.season import Season
from cyclesim.studies.seasons import en14825, energy_label
from cyclesim.studies.seasons.bin_runs import FIGURES_OF_POINTS, MEETS_LOAD
from cyclesim.studies.seasons.declaration import read_declaration
from cyclesim.studies.seasons.en14825 import SAME_TEMPERATURE, DeclaredPoint
from cyclesim.studies.seasons.plausibility import (
    doubtful_bivalent,
    doubtful_points,
    missing_points,
)
from cyclesim.studies.seasons.result import Columns, Rating
from cyclesim.studies.seasons.seasonal_machine import Tested
from cyclesim.units import ICE_POINT

HEATING_COLUMNS = {
    "scop": "The year's heat over its electricity.",
    "scop_on": "The same, without the power that is drawn while idle.",
    "design_load_W": "The heating load at the design temperature.",
    "T_bivalent_C": (
        "The declared bivalent temperature, or else the coldest whole degree that needs no heater."
    ),
    "T_operating_limit_C": "Below it, the heater meets the whole load.",
    "heat_kWh": "The heat of a year.",
    "electricity_kWh": "The electricity of a year's heating.",
    "backup_electricity_kWh": "The part of it that the heater takes.",
    "idle_electricity_kWh": "The part of it that is drawn while idle.",
    "eta_s_pct": "The seasonal efficiency of heating, or of cooling if only that is rated.",
}


def declared_heating(
    season: Season, climate: str, application: str, rows: list[Declared]
) -> Rating:
    design_load = season.design_load(climate, application)
    printed, points, bivalent, limit, remarks = read_declaration(season, climate, design_load, rows)
    rating = _rating(season, climate, design_load, points, limit, bivalent)
    figures, shown = rating.figures, _steady_points(printed, climate, design_load)
    if bivalent is not None:
        figures = figures | {"T_bivalent_C": round(bivalent - ICE_POINT, 6) + 0.0}
        shown = {**shown, "T_bivalent_C": np.full(len(printed), figures["T_bivalent_C"])}
    flags = [
        *doubtful_points(season, climate, application, printed),
        *remarks,
        *missing_points(climate, printed),
        *doubtful_bivalent(climate, figures["T_bivalent_C"]),
    ]
    return rating._replace(message="; ".join(flags), figures=figures, points=[shown])


def simulated_heating(season: Season, climate: str, application: str, tested: Tested) -> Rating:
    """From the points that a maker would declare: the standard's, the bivalent and the coldest."""
    if tested.status != "ok":
        return Rating({}, tested.status, tested.message)
    settings, weather, found = season.settings, tested.weather, tested.bins
    wanted = weather.outdoor >= (settings.operating_limit or 0) - SAME_TEMPERATURE
    at = np.flatnonzero((weather.climate == climate) & wanted)
    status, message = found["status"], found["message"]

    def trouble(index: int) -> str:
        return f"at {weather.outdoor[index] - ICE_POINT:z.0f} °C outdoors, {message[index]}"

    remarks = []
    if (stopped := at[status[at] != OK]).size:
        worst = stopped[::-1][status[stopped[::-1]].argmax()]  # a failure first, then the warmest
        in_the_cold = stopped[-1] - at[0] < len(stopped)
        too_warm = weather.outdoor[worst] > en14825.FROST_FREE_TEMPERATURE - SAME_TEMPERATURE
        if STATUSES[status[worst]] == "failed" or too_warm or not in_the_cold:
            return Rating({}, STATUSES[status[worst]], trouble(worst))
        remarks.append(f"the heater takes over: {trouble(worst)}")
        at = at[len(stopped) :]

    outdoor = weather.outdoor[at]
    is_kept = np.isin(outdoor.round(), np.round(en14825.CLIMATES[climate].test_temperatures))
    is_kept[[0, _bivalent(found["capacity_W"][at], tested.load[at]) or 0]] = True
    at = at[is_kept]
    figures = {name: found[name][at] for name in FIGURES_OF_POINTS}
    if not (figures["capacity_W"] > 0).all():
        return Rating({}, "infeasible", "defrost would take all of the heat")
    usual = en14825.DEFAULT_DEGRADATION[season.sink]
    degradation = usual if (given := settings.degradation_in("heating")) is None else given
    rows = zip(weather.outdoor[at], figures["capacity_W"], figures["cop"], strict=True)
    points = [DeclaredPoint(*row, degradation) for row in rows]
    remarks += [remark for text in message[at] for remark in text.split("; ") if remark]
    shares = en14825.PowerShares(found["frost_factor"][at], found["auxiliary_share"][at])
    design_load = season.design_load(climate, application)
    try:
        rating = _rating(season, climate, design_load, points, shares=shares)
    except InputError:  # the one fault left that solved points can have
        return Rating({}, "infeasible", "the COP, extrapolated, falls to zero before 15 °C")
    bivalent = rating.figures["T_bivalent_C"]
    remarks += doubtful_bivalent(climate, bivalent)
    # Given back as a table, this keeps a point that is a little short from counting as enough.
    figures["T_bivalent_C"] = np.full(len(at), bivalent)
    return rating._replace(
        message="; ".join(dict.fromkeys(remarks)),
        figures=rating.figures | {"charge_kg": tested.charge},
        points=[{**rating.points[0], **figures}],
    )


def _bivalent(capacity: PerCase, load: PerCase) -> int | None:
    """The coldest bin from which the heat pump needs no help; None if even the warmest does."""
    short = np.flatnonzero(capacity < load * (1 - MEETS_LOAD))
    first = int(short[-1]) + 1 if short.size else 0
    return first if first < len(load) else None


def _rating(
    season: Season,
    climate: str,
    design_load: float,
    points: list[DeclaredPoint],
    limit: float | None = None,
    declared_bivalent: float | None = None,
    shares: en14825.PowerShares | None = None,
) -> Rating:
    settings = season.settings
    year = en14825.seasonal_performance(
        points,
        design_load,
        climate,
        sink=season.sink,
        operating_limit=limit,
        bivalent_temperature=declared_bivalent,
        auxiliary=en14825.AuxiliaryPower(
            settings.thermostat_off_power,
            crankcase=settings.crankcase_power,
            off=settings.off_power,
        ),
        reversible=settings.reversible,
        defrost_factor=settings.defrost_factor,
        shares=shares,
    )
    bins, celsius = year.bins, np.round(year.bins.outdoor_temperature - ICE_POINT)
    bivalent = _bivalent(bins.capacity, bins.load)
    energies = year.annual_heat, year.annual_electricity, year.annual_backup, year.annual_auxiliary
    figures = (
        *(year.scop, year.scop_on, design_load),
        np.nan if bivalent is None else celsius[bivalent],
        celsius[~np.isnan(bins.cop)][0],
        *np.round(units.from_si(energies, "kWh", units.ENERGY), 3),
        energy_label.eta_s(year.scop, season.source),
    )
    steady = _steady_points(points, climate, design_load)
    named = dict(zip(HEATING_COLUMNS, figures, strict=True))
    return Rating({}, "ok", "", named, [steady], [bins.columns("heating")])


def _steady_points(points: list[DeclaredPoint], climate: str, design_load: float) -> Columns:
    loads = design_load * en14825.part_load_ratio(climate, [point[0] for point in points])
    return en14825.point_columns(points, loads, "heating")
