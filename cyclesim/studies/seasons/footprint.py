"""What a rating's refrigerants mean for the law and the climate: GWP, limits, room and TEWI."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from cyclesim.arrays import Array
from cyclesim.fluids.catalogue import LAWS, LEGAL_COLUMNS
from cyclesim.fluids.fluid import gwps_of
from cyclesim.fluids.gwp_limits import Size
from cyclesim.inputs.cycle.keys import FRACTION_KEYS
from cyclesim.inputs.law_checks import untuned_charge_notes
from cyclesim.inputs.room_checks import estimate_notes, room_lfl, why_no_room
from cyclesim.inputs.scenario_file import ScenarioFile
from cyclesim.inputs.sections.equipment import Equipment
from cyclesim.inputs.sections.refrigerants import Refrigerant
from cyclesim.inputs.sections.tewi import HOUR, KWH, Tewi
from cyclesim.studies.limits import given_size, limits_of
from cyclesim.studies.room_size import room_columns
from cyclesim.studies.seasons.electricity import seasonal_means, yearly_electricity
from cyclesim.studies.seasons.result import SeasonalResult
from cyclesim.studies.tewi import tewi_columns

# The first that a rating has is the capacity that the limits go by.
_RATED_CAPACITIES = (
    *("cooling_capacity_W", "heating_capacity_W", "design_load_W", "cooling_design_load_W"),
)


def with_footprint(
    result: SeasonalResult, settings: ScenarioFile, refrigerants: dict[str, Refrigerant]
) -> SeasonalResult:
    """`refrigerants` are by their names in the table. One that is left out gets no figures."""
    table = result.table
    if not refrigerants:
        idle = [key for key in ("tewi", "equipment") if getattr(settings, key)]
        notes = [f"{key} has no effect: no refrigerant is named. List one." for key in idle]
        return replace(result, settings=settings, notes=(*result.notes, *notes))
    names = table.get("refrigerant", pd.Series("", table.index))
    facts = _facts(table, names, refrigerants, settings.gwp_report)
    columns: dict[str, Any] = dict(facts.drop(columns="lfl").items())
    equipment, charge = settings.equipment, table["charge_kg"].to_numpy(float)
    in_room = np.full(len(table), equipment.charge) if equipment and equipment.charge else charge
    if np.isfinite(in_room * facts["lfl"]).any():
        is_2L = (facts["safety_class"] == "A2L").to_numpy()
        lfl = facts["lfl"].to_numpy()
        columns |= room_columns(in_room, lfl, is_2L, settings.installation_height)
    is_simulated = bool(settings.cycle) and np.isfinite(charge).any()
    notes = list(untuned_charge_notes(settings)) if is_simulated else []
    if np.isfinite(in_room).any():
        rated, swept = [r for n, r in refrigerants.items() if (names == n).any()], _swept(table)
        notes += [note for note in estimate_notes(rated, swept) if note not in result.notes]
        whys = {r.name: why_no_room(r, swept) for r in rated}
        notes += [f"No room is given for {name}: {why}." for name, why in whys.items() if why]
    keys, leakages = settings.tewi or Tewi(), [*(r.leakage for r in refrigerants.values()), None]
    is_given = any(keys.with_own(own).charge for own in leakages)
    if len(result.bins) and (np.isfinite(charge).any() or is_given):
        rows, which = _baseline_rows(result), pd.Index(refrigerants).get_indexer(names)
        electricity = _electricity(result, keys, np.where(rows < 0, np.arange(len(rows)), rows))
        columns |= tewi_columns(keys, facts["gwp"], charge, electricity, rows, leakages, which)
        has_year = keys.model_fields_set & {"electricity", "operating_hours"}
        if keys.condition or (has_year and "iplv" not in table):
            notes.append("TEWI takes the rating's own year, not the tewi section's.")
    elif settings.tewi and len(result.bins):
        notes.append("There is no TEWI, as the charge is not known. Give tewi.charge.")
    limits = None
    if equipment:
        limits = limits_of(equipment, _candidates(table, names, refrigerants, equipment))
    return replace(
        result,
        table=table.assign(**columns),
        notes=(*result.notes, *notes),
        settings=settings,
        limits=limits,
    )


def _facts(
    table: pd.DataFrame, names: pd.Series, refrigerants: dict[str, Refrigerant], report: str
) -> pd.DataFrame:
    gwps = ["gwp", *LEGAL_COLUMNS.values()]
    facts = pd.DataFrame(np.nan, table.index, [*gwps, "lfl"]).assign(safety_class="")
    for name, refrigerant in refrigerants.items():
        own = names == name
        fluid, _ = refrigerant.blended({k: table.loc[own, k].to_numpy() for k in _swept(table)})
        for column, value in zip(gwps, gwps_of(fluid, (report, *LAWS)), strict=True):
            facts.loc[own, column] = np.broadcast_to(value, own.sum())
        if fluid is refrigerant.fluid:
            lfl = room_lfl(refrigerant, ())
            facts.loc[own, ["lfl", "safety_class"]] = lfl or np.nan, fluid.safety_class or ""
    return facts


def _swept(table: pd.DataFrame) -> list[str]:
    return [key for key in table if key.startswith(FRACTION_KEYS)]


def _baseline_rows(result: SeasonalResult) -> Array:
    """For each row, the one with the baseline and the same other labels; -1 if there is none."""
    if result.baseline is None:
        return np.full(len(result.table), -1)
    return result.row_of(result.table.assign(refrigerant=result.baseline))


def _electricity(result: SeasonalResult, keys: Tewi, reference_rows: Array) -> pd.Series:
    """In kWh a year, for the reference's building.

    Where a standard takes the load from each machine's capacity, a weak one would else look frugal.
    """
    table, parts = result.table, []
    if "iplv" in table:  # it has a share of the time at each load, but no year
        load = seasonal_means(result, "cooling", ["load_W"])["load_W"].to_numpy()[reference_rows]
        if keys.electricity:
            return keys.electricity / KWH * table["iplv"].to_numpy()[reference_rows] / table["iplv"]
        return keys.operating_hours / HOUR * load / 1000 / table["iplv"]
    for mode in result.bins["mode"].unique():
        load = seasonal_means(result, mode, ["load_W"])["load_W"]
        same_building = (load.to_numpy()[reference_rows] / load).fillna(1)
        parts.append(yearly_electricity(table, mode) * same_building)
    return pd.concat(parts, axis=1).sum(axis=1, skipna=False)


def _candidates(
    table: pd.DataFrame,
    names: pd.Series,
    refrigerants: dict[str, Refrigerant],
    equipment: Equipment,
) -> Iterator[tuple[str, Any, Size]]:
    """Each at the size of its first rating."""
    for name, refrigerant in refrigerants.items():
        rated = table[(names == name) & (table["status"] == "ok")].head(1)
        capacities = rated.filter(_RATED_CAPACITIES).dropna(axis=1).to_numpy().ravel()
        capacity, charge = (next(iter(v), math.nan) for v in (capacities, rated["charge_kg"]))
        is_mixed = any(map(refrigerant.component_at, _swept(table)))
        size = given_size(equipment, Size(capacity / 1000, charge))
        yield name or refrigerant.name, None if is_mixed else refrigerant.fluid, size
