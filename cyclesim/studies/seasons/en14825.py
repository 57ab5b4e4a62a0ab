"""Seasonal COP by the bin method of EN 14825. An estimate, never a certification result.

The figures come from regulations and open implementations, not from the standard's text:

- Bins, design temperatures and the equivalent hours of water heating: keymark-heat-pumps
  (github.com/SharodX/keymark-heat-pumps). The hours of air heating: Regulation (EU) 206/2012.
- Outlet temperatures at -15, -7, 2, 7 and 12 C: src/hplib_database.py of hplib
  (github.com/FZJ-IEK3-VSA/hplib). At the design temperature the outlet is taken as the
  application's own, 35 or 55 C.
- Unconfirmed: the idle hours of water heating (though with the bins they add up to 8760 h in each
  climate), the 10 % band within which a unit is taken to meet the load (a KEYMARK certificate is
  reproduced only with it), and for air heating the form of the cycling loss.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from cyclesim.arrays import Array
from cyclesim.errors import InputError, did_you_mean
from cyclesim.studies.seasons.bins import Bins
from cyclesim.units import ICE_POINT

Choice = TypeVar("Choice")

NO_LOAD_TEMPERATURE = ICE_POINT + 16
FROST_FREE_TEMPERATURE = ICE_POINT + 7
WARMEST_POINT = ICE_POINT + 12
DEFAULT_DEGRADATION = {"water": 0.9, "air": 0.25}
LOAD_TOLERANCE = 0.1
SAME_TEMPERATURE = 1e-6  # K; absorbs the rounding of unit conversions


class AnnualHours(NamedTuple):
    """Hours a year. No climate has standby hours in heating."""

    equivalent: int  # at the design load, H_HE
    thermostat_off: int
    off: int  # of a unit that only heats; a reversible one is cooling then
    crankcase: int  # likewise; a reversible unit counts its thermostat-off hours
    standby: int = 0


class Climate(NamedTuple):
    design_celsius: int
    bin_hours: tuple[int, ...]  # in 1 K bins, from the design temperature to 15 C
    annual_hours: dict[str, AnnualHours]  # by sink
    outlet_celsius: dict[str, dict[int, int]]  # by application, then by outdoor temperature

    @property
    def design_temperature(self) -> float:
        return ICE_POINT + self.design_celsius

    @property
    def test_temperatures(self) -> tuple[float, ...]:
        """The outdoor temperatures, in K, at which a unit is rated: the design point and A to D."""
        return tuple(ICE_POINT + celsius for celsius in self.outlet_celsius["low"])


# fmt: off
CLIMATES = {
    "average": Climate(
        -10,
        (1, 25, 23, 24, 27, 68, 91, 89, 165, 173, 240, 280, 320, 357, 356, 303, 330, 326, 348, 335,
         315, 215, 169, 151, 105, 74),
        {"water": AnnualHours(2066, 178, 3672, 3850), "air": AnnualHours(1400, 179, 3672, 3851)},
        {"low": {-10: 35, -7: 34, 2: 30, 7: 27, 12: 24},
         "medium": {-10: 55, -7: 52, 2: 42, 7: 36, 12: 30}},
    ),
    "warmer": Climate(
        2,
        (3, 22, 63, 63, 175, 162, 259, 360, 428, 430, 503, 444, 384, 294),
        {"water": AnnualHours(1336, 754, 4416, 5170), "air": AnnualHours(1400, 755, 4345, 4476)},
        {"low": {2: 35, 7: 31, 12: 26},
         "medium": {2: 55, 7: 46, 12: 34}},
    ),
    "colder": Climate(
        -22,
        (1, 6, 13, 17, 19, 26, 39, 41, 35, 52, 37, 41, 43, 54, 90, 125, 169, 195, 278, 306, 454,
         385, 490, 533, 380, 228, 261, 279, 229, 269, 233, 230, 243, 191, 146, 150, 97, 61),
        {"water": AnnualHours(2465, 106, 2208, 2314), "air": AnnualHours(2100, 131, 2189, 2944)},
        {"low": {-22: 35, -15: 32, -7: 30, 2: 27, 7: 25, 12: 24},
         "medium": {-22: 55, -15: 49, -7: 44, 2: 37, 7: 32, 12: 28}},
    ),
}
# fmt: on


class DeclaredPoint(NamedTuple):
    """A steady rating. Where the capacity exceeds the load, the unit cycles.

    With no `degradation` coefficient Cd, a capacity within 10 % of the load counts as meeting it,
    and a larger one takes Cd = 0.9 for water or 0.25 for air.
    """

    outdoor_temperature: float  # K
    capacity: float  # W
    cop: float
    degradation: float | None = None


class AuxiliaryPower(NamedTuple):
    """Electrical power, in W, while the compressor rests."""

    thermostat_off: float = 0.0
    standby: float = 0.0
    crankcase: float = 0.0
    off: float = 0.0


class PowerShares(NamedTuple):
    """What a simulation knows of where the power goes, at each point from the coldest up."""

    frost_factor: Array  # what frost and defrost have left of the COP
    auxiliary: Array  # the fans' and pumps' share of the power


class SeasonalPerformance(NamedTuple):
    """Energies are in J a year, for the design load over the climate's equivalent hours."""

    scop_on: float
    scop: float
    annual_heat: float
    annual_electricity: float  # backup and auxiliary included
    annual_backup: float
    annual_auxiliary: float
    bins: Bins


def part_load_ratio(climate: str, outdoor_temperature: ArrayLike) -> Array:
    """The load over the design load: a line from 1 at the design temperature to 0 at 16 C."""
    span = NO_LOAD_TEMPERATURE - _choose("climate", climate, CLIMATES).design_temperature
    return np.maximum(NO_LOAD_TEMPERATURE - np.asarray(outdoor_temperature, float), 0) / span


def flow_temperature(climate: str, application: str, outdoor_temperature: ArrayLike) -> Array:
    """The variable outlet water temperature, in K, of the `low` or the `medium` application.

    Linear between the test points, and level beyond them.
    """
    curves = _choose("climate", climate, CLIMATES).outlet_celsius
    curve = _choose("application", application, curves)
    celsius = np.asarray(outdoor_temperature, float) - ICE_POINT
    return ICE_POINT + np.interp(celsius, list(curve), list(curve.values()))


def seasonal_performance(
    points: Iterable[DeclaredPoint],
    design_load: float,
    climate: str = "average",
    *,
    sink: str = "water",
    operating_limit: float | None = None,
    bivalent_temperature: float | None = None,
    auxiliary: AuxiliaryPower | None = None,
    reversible: bool = True,
    defrost_factor: float = 1.0,
    shares: PowerShares | None = None,
) -> SeasonalPerformance:
    """SCOP from declared points, for a design load in W and a `water` or an `air` sink.

    Capacity and the COP after cycling are linear between the points, and extrapolated above the
    warmest. An electric heater meets any shortfall, and the whole load below `operating_limit` (K;
    by default the coldest point). It is never needed from a given `bivalent_temperature` (K) up.
    `defrost_factor` multiplies the COP of the points colder than 7 C, and stays at 1 for points
    that include defrost already. `shares` change no rating, only the bins' account of the power.

        SCOP_on = sum(hours load) / sum(hours power)
        SCOP = Q / (Q/SCOP_on + auxiliary energy),    Q = design load * equivalent hours
    """
    season = _choose("climate", climate, CLIMATES)
    annual = _choose("sink", sink, season.annual_hours)
    auxiliary = auxiliary or AuxiliaryPower()
    if not 0 < design_load < np.inf:
        raise InputError(f"The design load must be above zero, not {design_load:g} W.")
    if not 0 < defrost_factor <= 1:
        raise InputError(f"The defrost factor must be above 0 and at most 1: {defrost_factor:g}.")
    if not all(0 <= power < np.inf for power in auxiliary):
        raise InputError("An auxiliary power must be zero or more.")

    points = _checked(points)
    declared, capacity, given = np.array([point[:3] for point in points], float).T
    loads = design_load * part_load_ratio(climate, declared)
    is_cold = declared < FROST_FREE_TEMPERATURE - SAME_TEMPERATURE
    frosted = np.where(is_cold, given * defrost_factor, given)
    cop = frosted * [cycling_factor(p, load, sink) for p, load in zip(points, loads, strict=True)]
    shares = shares or PowerShares(np.ones(len(points)), np.zeros(len(points)))
    curves = _Curves(
        declared, capacity, cop, frosted, given / shares.frost_factor, shares.auxiliary
    )
    limit = declared[0] if operating_limit is None else operating_limit
    bins = _bins(climate, design_load, curves, limit, bivalent_temperature)

    demand, scop_on = bins.hours @ bins.load, bins.efficiency
    heat = design_load * annual.equivalent * 3600.0
    idle = 3600.0 * (
        auxiliary.thermostat_off * annual.thermostat_off
        + auxiliary.standby * annual.standby
        + auxiliary.crankcase * (annual.thermostat_off if reversible else annual.crankcase)
        + auxiliary.off * (0 if reversible else annual.off)
    )
    electricity = heat / scop_on + idle
    backup = float(heat * (bins.hours @ bins.backup) / demand)
    return SeasonalPerformance(scop_on, heat / electricity, heat, electricity, backup, idle, bins)


def point_columns(points: Sequence[DeclaredPoint], loads: Array, mode: str) -> dict[str, Array]:
    """As a result's `points` has them."""
    outdoor, capacity, cop, degradation = np.array(points, float).T
    return {
        "T_outdoor_C": np.round(outdoor - ICE_POINT, 9) + 0.0,
        "load_W": loads,
        "capacity_W": capacity,
        "cop": cop,
        "degradation": degradation,
        "mode": np.full(len(points), mode),
    }


def cycling_factor(point: DeclaredPoint, load: float, sink: str) -> float:
    """What on-off cycling leaves of the point's COP."""
    tolerance = LOAD_TOLERANCE if point.degradation is None else 0
    if point.capacity <= (1 + tolerance) * load:
        return 1.0
    ratio = load / point.capacity
    degradation = DEFAULT_DEGRADATION[sink] if point.degradation is None else point.degradation
    if sink == "air":
        return 1 - degradation * (1 - ratio)
    return ratio / (degradation * ratio + 1 - degradation)


class _Curves(NamedTuple):
    """At each point, from the coldest up."""

    outdoor_temperature: Array
    capacity: Array
    cop: Array
    steady_cop: Array  # before cycling
    clean_cop: Array  # before frost too
    auxiliary_share: Array


def _bins(
    climate: str, design_load: float, curves: _Curves, limit: float, bivalent: float | None
) -> Bins:
    season, (declared, capacity, cop, *_) = CLIMATES[climate], curves
    hours = np.array(season.bin_hours, float)
    outdoor = season.design_temperature + np.arange(len(hours), dtype=float)
    running = outdoor >= limit - SAME_TEMPERATURE
    if not running.any():
        raise InputError(
            f"An operating limit of {celsius_text(limit)} leaves the heat pump no hours."
        )
    if (coldest := outdoor[running][0]) < declared[0] - SAME_TEMPERATURE:
        raise InputError(
            f"The heat pump runs down to {celsius_text(coldest)}, but its coldest point is at "
            f"{celsius_text(declared[0])}. Add a point there, or raise the operating limit."
        )

    def along_bins(values: Array) -> Array:
        slope = (values[-1] - values[-2]) / (declared[-1] - declared[-2])
        return np.interp(outdoor, declared, values) + slope * np.maximum(outdoor - declared[-1], 0)

    load = design_load * part_load_ratio(climate, outdoor)
    least = 0.0 if bivalent is None else np.where(outdoor > bivalent - SAME_TEMPERATURE, load, 0)
    bin_capacity = np.where(running, np.maximum(along_bins(capacity), least), 0)
    bin_cop = np.where(running, along_bins(cop), np.nan)
    if np.any(bin_cop <= 0):
        raise InputError("The COP falls to zero before 15 C. Check the two warmest points.")
    steady = np.maximum(along_bins(curves.steady_cop), bin_cop)
    return Bins.served(
        *(outdoor, hours, load, bin_capacity, bin_cop),
        has_heater=True,
        cycling_factor=bin_cop / steady,
        defrost_factor=np.interp(outdoor, declared, curves.steady_cop / curves.clean_cop),
        auxiliary_share=np.interp(outdoor, declared, curves.auxiliary_share),
    )


def _checked(points: Iterable[DeclaredPoint]) -> list[DeclaredPoint]:
    """The points, coldest first. An exact repeat counts once."""
    by_temperature: dict[float, DeclaredPoint] = {}
    for point in points:
        temperature, capacity, cop, degradation = point
        place = f"at {celsius_text(temperature)}"
        if not 200 < temperature < NO_LOAD_TEMPERATURE:
            raise InputError(f"The point {place} is outside the heating season, -73 to 16 C.")
        if not (0 < capacity < np.inf and 0 < cop < np.inf):
            raise InputError(f"The point {place} needs a capacity and a COP above zero.")
        if not 0 <= (degradation or 0) <= 1:
            raise InputError(f"The point {place} needs a degradation coefficient from 0 to 1.")
        if by_temperature.setdefault(round(temperature, 6), point)[1:] != point[1:]:
            raise InputError(f"Two points {place} disagree. Keep one of them.")
    if len(by_temperature) < 2 or max(by_temperature) < WARMEST_POINT - SAME_TEMPERATURE:
        raise InputError("A seasonal COP needs a point at 12 C, and at least one colder point.")
    return sorted(by_temperature.values())


def _choose(kind: str, name: str, choices: Mapping[str, Choice]) -> Choice:
    if name not in choices:
        hint = did_you_mean(name, choices) or f" Choose from {', '.join(choices)}."
        raise InputError(f"There is no {kind} {name!r}.{hint}")
    return choices[name]


def celsius_text(temperature: float) -> str:
    """A temperature in K, for a message."""
    return f"{round(temperature - ICE_POINT, 2):z.4g} C"
