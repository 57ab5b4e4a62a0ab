"""Seasonal EER by the bin method of EN 14825. An estimate, never a certification result.

The bins, test points and annual hours are those of Regulations (EU) 206/2012 and 2016/2281. The
cycling rules are those under which Heat Pump KEYMARK certificates give back their own SEER
(benchmarks/keymark_seer.py).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.studies.seasons.bins import Bins
from cyclesim.studies.seasons.en14825 import (
    NO_LOAD_TEMPERATURE,
    SAME_TEMPERATURE,
    AnnualHours,
    AuxiliaryPower,
    DeclaredPoint,
    cycling_factor,
)
from cyclesim.units import ICE_POINT

DESIGN_TEMPERATURE = ICE_POINT + 35
# In 1 K bins, from 17 to 40 C.
BIN_HOURS = (
    *(205, 227, 225, 225, 216, 215, 218, 197, 178, 158, 137, 109),
    *(88, 63, 39, 31, 24, 17, 13, 9, 4, 3, 1, 0),
)
# Of the test points D to A, in K.
TEST_TEMPERATURES = ICE_POINT + np.array([20.0, 25, 30, 35])
VARIABLE_OUTLET = ICE_POINT + np.array([11.5, 10, 8.5, 7])
CONDENSER_INLETS = {
    "air": TEST_TEMPERATURES,
    "water": ICE_POINT + np.array([18.0, 22, 26, 30]),  # from a cooling tower
    "brine": ICE_POINT + np.full(4, 10.0),  # from the ground
}
FIXED_OUTLETS = {"fan-coil": ICE_POINT + 7, "floor": ICE_POINT + 18}


class CoolingPerformance(NamedTuple):
    """Energies are in J a year, for the design load over the equivalent hours."""

    seer_on: float
    seer: float
    annual_cooling: float
    annual_electricity: float  # the idle part included
    annual_idle: float
    bins: Bins


def annual_hours(kind: str, reversible: bool) -> AnnualHours:
    """Of a `room` air conditioner, or of a `comfort` chiller or larger air conditioner."""
    if kind == "comfort":
        return AnnualHours(600, 659, off=0, crankcase=2036, standby=1377)
    if reversible:
        return AnnualHours(350, 221, off=0, crankcase=2672, standby=2142)
    return AnnualHours(350, 221, off=5088, crankcase=7760, standby=2142)


def part_load_ratio(outdoor_temperature: Array) -> Array:
    """The load over the design load: a line from 0 at 16 C to 1 at 35 C."""
    return (outdoor_temperature - NO_LOAD_TEMPERATURE) / (DESIGN_TEMPERATURE - NO_LOAD_TEMPERATURE)


def cooling_performance(
    points: Sequence[DeclaredPoint],
    design_load: float,
    sink: str,
    hours: AnnualHours,
    idle: AuxiliaryPower,
    auxiliary_share: PerCase = 0.0,
) -> CoolingPerformance:
    """SEER from points that run from 20 to 35 C, for a design load in W.

    The EER after cycling is linear between the points, and level beyond them. The full-load point
    never cycles, and the whole load counts even where the capacity falls short of it.

        SEER_on = sum(hours load) / sum(hours load / EER)
        SEER = Q / (Q/SEER_on + idle energy),    Q = design load * equivalent hours
    """
    declared, capacity, steady = np.array([point[:3] for point in points], float).T
    loads = design_load * part_load_ratio(declared)
    factors = [cycling_factor(p, load, sink) for p, load in zip(points, loads, strict=True)]
    cycled = np.where(declared < DESIGN_TEMPERATURE - SAME_TEMPERATURE, steady * factors, steady)

    bin_hours = np.array(BIN_HOURS, float)
    outdoor = NO_LOAD_TEMPERATURE + 1 + np.arange(len(bin_hours))

    def along_bins(values: PerCase) -> Array:
        return np.interp(outdoor, declared, np.broadcast_to(values, declared.shape))

    load, eer = design_load * part_load_ratio(outdoor), along_bins(cycled)
    bins = Bins.served(
        *(outdoor, bin_hours, load, load, eer),
        has_heater=False,
        cycling_factor=eer / along_bins(steady),
        auxiliary_share=along_bins(auxiliary_share),
    )._replace(capacity=along_bins(capacity))
    demand = design_load * hours.equivalent * 3600.0
    idle_energy = 3600.0 * sum(
        power * getattr(hours, name) for name, power in idle._asdict().items()
    )
    electricity = demand / bins.efficiency + idle_energy
    return CoolingPerformance(
        bins.efficiency, demand / electricity, demand, electricity, idle_energy, bins
    )
