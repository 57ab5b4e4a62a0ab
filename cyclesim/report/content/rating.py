"""A seasonal rating in words and tables, whatever its standard."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from cyclesim.components.findings import OUT_OF_RANGE, OVERSIZED
from cyclesim.report.labels import capitalised, counted
from cyclesim.studies.seasons.result import SeasonalResult

SEASON = ("climate", "application")  # the labels that are not of the machine
_MOST_MESSAGES = 10


class Measure(NamedTuple):
    """One of the figures that a product is sold on."""

    column: str
    name: str
    mode: str


MEASURES = (
    Measure("scop", "SCOP", "heating"),
    Measure("seer", "SEER", "cooling"),
    Measure("seer2", "SEER2", "cooling"),
    Measure("hspf2", "HSPF2", "heating"),
    Measure("iplv", "IPLV", "cooling"),
)
_OVERVIEW = (
    *("scop", "relative_scop", "eta_s_pct", "energy_class", "design_load_W", "T_bivalent_C"),
    *("seer", "relative_seer", "cooling_energy_class"),
    *("seer2", "relative_seer2", "eer2", "hspf2", "relative_hspf2"),
    *("iplv", "relative_iplv", "iplv_kW_per_ton", "full_load_cop"),
)
_SIZES = (
    *("cooling_design_load_W", "cooling_capacity_W", "heating_capacity_W"),
    *("cold_heating_capacity_W", "charge_kg", "min_room_area_m2", "safety_class"),
    *("gwp_eu", "gwp_us"),
)


def title_of(result: SeasonalResult) -> str:
    """Such as "AHRI 210/240"."""
    return result.standard.upper().replace("-", " ")


def measures_of(result: SeasonalResult) -> list[Measure]:
    table = result.table
    return [m for m in MEASURES if m.column in table and table[m.column].notna().any()]


def machine_names(result: SeasonalResult, rows: pd.DataFrame) -> pd.Series:
    """By the refrigerant, and by whatever else differs between the machines."""
    varied = [key for key in varied_labels(result) if key not in SEASON]
    keys = [key for key in dict.fromkeys(["refrigerant", *varied]) if key in rows]
    return _names(rows, keys).replace("", "the unit")


def season_names(result: SeasonalResult, rows: pd.DataFrame, mode: str) -> pd.Series:
    """Such as "average climate, low temperature". The cooling season is the same everywhere."""
    names = pd.Series("", rows.index, dtype=object)
    for key, noun in zip(SEASON, ("climate", "temperature"), strict=True):
        if mode == "heating" and key in rows and (key == "climate" or key in varied_labels(result)):
            names += (rows[key].astype(str) + f" {noun}, ").where(rows[key].fillna("") != "", "")
    return names.str.removesuffix(", ")


def overview(result: SeasonalResult) -> pd.DataFrame:
    status = [] if (result.table["status"] == "ok").all() else ["status"]
    return _filled(result, (*status, *_OVERVIEW))


def sizes(result: SeasonalResult) -> pd.DataFrame:
    return _filled(result, _SIZES)


def _filled(result: SeasonalResult, columns: tuple[str, ...]) -> pd.DataFrame:
    """The labels, and those of the columns that hold anything."""
    table = result.table
    if len(table.get("refrigerant", pd.Series()).unique()) < 2:
        columns = tuple(name for name in columns if not name.startswith("relative_"))
    filled = [c for c in columns if c in table and (table[c].notna() & (table[c] != "")).any()]
    return table[[*(key for key in result.labels if (table[key] != "").any()), *filled]]


def tewi_rows(result: SeasonalResult) -> pd.DataFrame:
    """Those whose TEWI is shown: of the average climate, and none of a sweep."""
    rows = result.table[result.table["status"] == "ok"]
    if "tewi_kg" not in rows or any(map(_is_swept, result.labels)):
        return rows.head(0)
    if "climate" in rows and (rows["climate"] == "average").any():
        rows = rows[rows["climate"] == "average"]
    return rows if any(rows.get("refrigerant", ())) else rows.assign(refrigerant=result.name)


def _is_swept(label: str) -> bool:
    return label not in ("refrigerant", "basis", *SEASON)


def count_text(result: SeasonalResult) -> str:
    counts = result.table["status"].value_counts(sort=False)
    parts = ", ".join(f"{count:,} {status}" for status, count in counts.items())
    return f"{counted(len(result.table), 'rating')} to {title_of(result)}: {parts}"


def messages(result: SeasonalResult) -> list[str]:
    """Each distinct remark once. Those on ranges or on sizes, which can be many, are one."""
    remarks = [line for line in _remarks(result) if OUT_OF_RANGE not in line]
    lines = [line for line in remarks if OVERSIZED not in line][:_MOST_MESSAGES]
    if any(OVERSIZED in line for line in remarks):
        lines.append(
            "At some points the superheat or the subcooling sets an exchanger's pressure, so a "
            "larger one would gain nothing there. The `message` column says which."
        )
    if range_messages(result):
        lines.append(
            "Some points lie outside a correlation's range. The `message` column says which."
        )
    return lines


def is_disclaimer(note: str) -> bool:
    """Each standard has one: that its ratings are estimates."""
    return note.startswith("These ratings are estimates")


def range_messages(result: SeasonalResult) -> list[str]:
    return [line for line in _remarks(result) if OUT_OF_RANGE in line]


def _remarks(result: SeasonalResult) -> Iterator[str]:
    """Each with the rows that have it, unless all do."""
    names = _names(result.table, varied_labels(result))
    remarks = result.table["message"].str.split("; ").explode()
    remarks = remarks[remarks != ""]
    for remark, rows in names[remarks.index].groupby(remarks.to_numpy(), sort=False):
        more = f"; and {len(rows) - 3} more" if len(rows) > 3 else ""
        who = "" if len(rows) == len(names) else f" ({'; '.join(rows.head(3))}{more})"
        yield f"{capitalised(remark)}{who}."


def varied_labels(result: SeasonalResult) -> list[str]:
    return [key for key in result.labels if result.table[key].nunique() > 1]


def _names(rows: pd.DataFrame, keys: list[str]) -> pd.Series:
    texts = [
        [value if isinstance(value, str) else f"{key} {value:g}" for value in rows[key]]
        for key in keys
    ]
    names = [", ".join(filter(None, row)) for row in zip(*texts, strict=True)]
    return pd.Series(names if keys else "", rows.index, dtype=object)
