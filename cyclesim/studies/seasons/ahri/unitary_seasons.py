"""AHRI 210/240: the cooling and the heating season of one unit. Temperatures are in F."""

from typing import NamedTuple

import numpy as np

from cyclesim.arrays import Array
from cyclesim.inputs.cycle.ahri_names import kelvin
from cyclesim.inputs.seasons.ahri.unit import SINGLE, TWO_STAGE, VARIABLE, staging_of
from cyclesim.inputs.sections.seasonal import Seasonal
from cyclesim.studies.seasons.ahri.stages import Stages, Tests, cooling_stages, heating_stages
from cyclesim.studies.seasons.bins import Bins


class Region(NamedTuple):
    design_temperature: float
    zero_load_temperature: float
    slope: float  # the design load over the cooling capacity
    variable_slope: float  # the same, of a variable-speed unit
    heating_hours: float  # the year's load over the design load, as is the next
    cooling_hours: float
    warmest_bin: float
    shares: tuple[int, ...]  # thousandths of the season, every 5 F down


# docs/reference/ahri.md has the sources.
# fmt: off
REGIONS = {
    "I": Region(37, 58, 1.10, 1.03, 493, 2400, 57, (239, 194, 129, 81, 41, 19, 5, 1)),
    "II": Region(27, 57, 1.06, 0.99, 857, 1800, 52, (163, 143, 112, 88, 56, 24, 8, 2)),
    "III": Region(17, 56, 1.30, 1.21, 1247, 1200, 52, (138, 137, 135, 118, 92, 47, 21, 9, 5, 2, 1)),
    "IV": Region(
        5, 55, 1.15, 1.07, 1701, 800, 52, (103, 93, 100, 109, 126, 87, 55, 36, 26, 13, 6, 2, 1)),
    "V": Region(
        -10, 55, 1.16, 1.08, 2202, 400, 52,
        (86, 76, 78, 87, 102, 94, 74, 55, 47, 38, 29, 18, 10, 5, 2, 1)),
    "VI": Region(30, 57, 1.11, 1.03, 1842, 200, 52, (215, 204, 141, 76, 34, 8, 3)),
}
# fmt: on
_COOLING_BINS = np.arange(67.0, 103.0, 5.0)
_COOLING_SHARES = np.array([214, 231, 216, 161, 104, 52, 18, 4])
_OVERSIZING = 1.1
_VARIABLE_HEAT_PUMP = 0.93  # on the cooling load
_SHORTEST_DEFROST, _LONGEST_DEFROST = 90 * 60.0, 720 * 60.0  # s
_ROUNDING = 1e-6  # K


class _Running(NamedTuple):
    """How the unit runs in each bin."""

    capacity: Array
    cop: Array  # before cycling
    cycling_factor: Array
    fan_share: Array
    stage_cop: Array  # the one that decides whether the compressor is worth running


def most_degradation(mode: str, staging: str) -> float:
    """The default Cd, which is also its ceiling."""
    return 0.20 if mode == "cooling" and staging != VARIABLE else 0.25


def degradation(mode: str, staging: str, keys: Seasonal) -> float:
    given, most = getattr(keys, f"{mode}_degradation"), most_degradation(mode, staging)
    return most if given is None else min(given, most)


def defrost_credit(keys: Seasonal) -> float:
    if keys.defrost_interval is None:
        return float(keys.defrost_credit or 1.0)
    longest = min(keys.max_defrost_interval or np.inf, _LONGEST_DEFROST)
    if keys.defrost_interval <= _SHORTEST_DEFROST:
        return 1.03
    return float(np.interp(keys.defrost_interval, (_SHORTEST_DEFROST, longest), (1.03, 1.0)))


def cooling_season(tests: Tests, keys: Seasonal, is_heat_pump: bool) -> Bins:
    T, staging = _COOLING_BINS, staging_of(tests)
    design_load = tests["A full"][0, 0] / _OVERSIZING
    if staging == VARIABLE and is_heat_pump:
        design_load *= _VARIABLE_HEAT_PUMP
    load, Cd = design_load * (T - 65) / 30, degradation("cooling", staging, keys)
    stages = cooling_stages(tests, T)
    if staging == TWO_STAGE and keys.lockout_above is not None:
        stages = _locked(stages, _kelvin(T) > keys.lockout_above + _ROUNDING)
    running = _running(stages, load, Cd)
    if staging == SINGLE:  # the standard lets test B at half load stand for the whole season
        at_B = np.repeat(tests["B full"], len(T), axis=1)
        running = _running(Stages(at_B, at_B), at_B[0] / 2, Cd)._replace(capacity=running.capacity)
    year = (keys.cooling_load_hours or REGIONS[keys.region].cooling_hours) * design_load
    return Bins.served(
        _kelvin(T),
        _COOLING_SHARES * year / (_COOLING_SHARES @ load),
        load,
        running.capacity,
        running.cop * running.cycling_factor,
        has_heater=False,
        cycling_factor=running.cycling_factor,
        auxiliary_share=running.fan_share,
    )


def heating_season(tests: Tests, clean_tests: Tests, keys: Seasonal) -> Bins:
    """`clean_tests` have no frost. They serve only to tell what defrost costs."""
    region, staging = REGIONS[keys.region], staging_of(tests)
    shares = np.array(region.shares)
    T = region.warmest_bin - 5.0 * np.arange(len(shares))
    size = next(tests[name][0, 0] for name in ("A full", "H1 nom", "H1 full") if name in tests)
    design_load = size * (region.variable_slope if staging == VARIABLE else region.slope)
    zero = region.zero_load_temperature
    load = design_load * (zero - T) / (zero - region.design_temperature)

    def run(own: Tests) -> _Running:
        stages = heating_stages(own, T, keys.raises_min_speed)
        if staging == TWO_STAGE and keys.lockout_below is not None:
            stages = _locked(stages, _kelvin(T) < keys.lockout_below - _ROUNDING)
        return _running(stages, load, degradation("heating", staging, keys))

    running = run(tests)
    availability = np.where(running.stage_cop >= 1, _allowed(_kelvin(T), keys), 0.0)
    is_on = availability > 0
    with np.errstate(invalid="ignore", divide="ignore"):
        defrost_factor = np.fmin(running.cop / run(clean_tests).cop, 1.0)
    year = (keys.heating_load_hours or region.heating_hours) * design_load
    return Bins.served(
        _kelvin(T),
        shares * year / (shares @ load),
        load,
        np.where(is_on, running.capacity, 0.0),
        np.where(is_on, running.cop * running.cycling_factor, np.nan),
        has_heater=True,
        cycling_factor=running.cycling_factor,
        defrost_factor=defrost_factor,
        auxiliary_share=running.fan_share,
        availability=availability,
    )


def _kelvin(T: Array) -> Array:
    return np.array([kelvin(value) for value in T])


def _allowed(outdoor: Array, keys: Seasonal) -> Array:
    """The share of the time that the low-temperature cut-out lets the compressor run."""
    if keys.cut_out is None:
        return np.ones_like(outdoor)
    limits = np.array([keys.cut_out, keys.cut_in or keys.cut_out]) + _ROUNDING
    return np.mean(outdoor[:, None] > limits, axis=1)


def _locked(stages: Stages, is_locked: Array) -> Stages:
    return stages._replace(low=np.where(is_locked, stages.full, stages.low))


def _running(stages: Stages, load: Array, Cd: float) -> _Running:
    """It cycles below its low stage, runs flat out above its full one, and else meets the load."""
    low, full, middle = stages
    with np.errstate(invalid="ignore", divide="ignore"):
        if middle is None:
            share = (load - low[0]) / (full[0] - low[0])
            _, power, fans = low + share * (full - low)
            between, stage_cop = np.array([load / power, fans / power]), _ratios(low)[0]
        else:
            lower, upper = np.where(load < middle[0], [low, middle], [middle, full])
            share = (load - lower[0]) / (upper[0] - lower[0])
            between = _ratios(lower) + share * (_ratios(upper) - _ratios(lower))
            stage_cop = between[0]
        is_flat_out = load >= full[0]
        cycles = (load <= low[0]) & ~is_flat_out
        cop, fan_share = np.where(
            is_flat_out, _ratios(full), np.where(cycles, _ratios(low), between)
        )
        cycling_factor = np.where(cycles, 1 - Cd * (1 - load / low[0]), 1.0)
    stage_cop = np.where(is_flat_out | cycles, cop, stage_cop)
    return _Running(np.maximum(full[0], 0.0), cop, cycling_factor, fan_share, stage_cop)


def _ratios(performance: Array) -> Array:
    """The COP, and the fans' share of the power."""
    return performance[[0, 2]] / performance[1]
