"""A chiller's IPLV, from its four points (AHRI 550/590 and 551/591)."""

from collections.abc import Iterator

import numpy as np

from cyclesim.inputs.cycle.ahri_names import CHILLER_CONDITIONS, CHILLER_LOADS
from cyclesim.inputs.seasons.ahri.unit import CHILLER_KEYS, KW_PER_TON, Unit
from cyclesim.studies.seasons.ahri.points import point_columns
from cyclesim.studies.seasons.bins import Bins
from cyclesim.studies.seasons.result import Rating

COLUMNS = {
    "iplv": "The weighted mean of the four COPs, in W/W.",
    "iplv_kW_per_ton": "The same, in kW/ton.",
    "full_load_cop": "At point A.",
    "full_load_kW_per_ton": "The same, in kW/ton.",
    "cooling_capacity_W": "At full load.",
    "charge_kg": "In the first test, if the volumes are known.",
    "cooled_by": "What cools the condenser: `air` or `water`.",
}
COMPARED = ("iplv", "full_load_cop", "cooling_capacity_W")
WEIGHTS = np.array([0.01, 0.42, 0.45, 0.12])
_LOADS = np.array(list(CHILLER_LOADS.values()))
_AT_THE_LOAD = 0.02  # of the full load (assumed): a point this near to its load does not cycle
_NOMINAL_LOAD = 1e3  # W, for a table with no capacities


def rating_of(unit: Unit, standard: str) -> Rating:
    readings = [unit.tests[letter] for letter in CHILLER_LOADS]
    cop = np.array([own.details.get("cop", own.capacity / own.power) for own in readings])
    rated = readings[0].capacity
    load = _LOADS * (_NOMINAL_LOAD if np.isnan(rated) else rated)
    excess = np.nan_to_num(np.array([own.capacity for own in readings]) / rated - _LOADS)
    cycles = excess > _AT_THE_LOAD
    load_factor = np.where(cycles, _LOADS / (_LOADS + excess), 1.0)
    divisor = 1.13 - 0.13 * load_factor
    outdoor = CHILLER_CONDITIONS[standard].entering[unit.keys.cooled_by or "air"]
    bins = Bins.served(
        np.array(outdoor),
        WEIGHTS,
        load,
        load / load_factor,
        cop / divisor,
        has_heater=False,
        cycling_factor=1 / divisor,
        auxiliary_share=np.array([own.fans / own.power for own in readings]),
    )
    # Unlike the other ratings, IPLV is a mean of the COPs, and not a ratio of two sums.
    iplv = float(bins.hours @ (bins.delivered / bins.power))
    figures = {
        "iplv": iplv,
        "iplv_kW_per_ton": KW_PER_TON / iplv,
        "full_load_cop": cop[0],
        "full_load_kW_per_ton": KW_PER_TON / cop[0],
        "cooling_capacity_W": rated,
        "charge_kg": unit.charge,
        "cooled_by": unit.keys.cooled_by or "",
    }
    remarks = list(unit.remarks)
    if cycling := [f"{100 * share:g} %" for share in _LOADS[cycles]]:
        remarks.append(f"it cannot unload far enough, and cycles at {', '.join(cycling)}")
    for share in _LOADS[excess < -_AT_THE_LOAD]:
        remarks.append(f"the capacity of the {100 * share:g} % point is short of its load")
    temperatures = dict(zip(CHILLER_LOADS, outdoor, strict=True))
    points = point_columns(unit, temperatures, "cooling", CHILLER_KEYS) | {"load_pct": 100 * _LOADS}
    message = "; ".join(remarks)
    return Rating(unit.labels, unit.status, message, figures, [points], [bins.columns("cooling")])


def notes_on(unit: Unit) -> Iterator[str]:
    if np.isnan(unit.tests["A"].capacity):
        yield "With no capacity at full load, the bins are for each kW of it."
    if not unit.keys.cooled_by:
        yield "The bins have an air-cooled chiller's temperatures. cooled_by changes only those."
