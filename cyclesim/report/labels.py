"""How result columns are named and rounded wherever a person reads them."""

import numpy as np
import pandas as pd

from cyclesim import units

_WORDS = {
    "cop": "COP",
    "scop": "SCOP",
    "gwp": "GWP",
    "odp": "ODP",
    "cond": "cond.",
    "evap": "evap.",
}
_UNITS = {"m3": "m³", "cm3": "cm³", "mm2": "mm²", "ft3": "ft³", "in3": "in³", "in2": "in²"}


def in_units(table: pd.DataFrame, system: str) -> pd.DataFrame:
    """A table with its numeric columns converted, and renamed, for "si" or "ip"."""
    if system == "si":
        return table
    columns = (
        units.convert_column(str(name), values, system)
        if values.dtype.kind == "f"
        else (name, values)
        for name, values in table.items()
    )
    return pd.DataFrame(dict(columns), index=table.index)


def name_and_unit(column: str) -> tuple[str, str]:
    """`p_evap_kPa` as ("p evap.", "kPa")."""
    stem, _, unit = units.column_unit(column)
    for plain, raised in _UNITS.items():
        unit = unit.replace(plain, raised)
    return " ".join(_WORDS.get(word, word) for word in stem.split("_")), unit


def label(column: str) -> str:
    name, unit = name_and_unit(column)
    return f"{name} ({unit})" if unit else name


def cell_texts(values: pd.Series, digits: int = 4) -> list[str]:
    """A column as text. Numbers share their decimals, so that they line up; NaN is blank."""
    if values.dtype.kind == "b":
        return ["yes" if value else "no" for value in values]
    if values.dtype.kind != "f":
        return ["" if pd.isna(value) else str(value) for value in values]
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    typical = float(np.median(sizes)) if len(sizes) else 1.0
    decimals = max(0, digits - 1 - int(np.floor(np.log10(typical))))
    if str(values.name).endswith("_pct"):
        decimals = min(decimals, digits - 3) if sizes.max() > 0.5 else decimals
    elif str(values.name).endswith(("_K", "_C", "_F")):
        decimals = min(decimals, digits - 2)
    form = f"z.{decimals}f" if decimals <= 7 else ".2e"
    return ["" if np.isnan(value) else format(value, form) for value in values]
