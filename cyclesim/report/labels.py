"""How result columns are named and rounded wherever a person reads them."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from cyclesim import units

SUSPECT = "*"  # before a measurement that is left out of the errors
HOT = "!"  # after the COP of a case that overheats its compressor

_NUMBER = re.compile(rf"([{SUSPECT}]?-?\d+(\.\d+)?(e[+-]\d+)?{HOT}?)?")
# Terminal codes, marks that reverse the text, and what XML or UTF-8 cannot hold.
_UNPRINTABLE = re.compile(
    "[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_WORDS = {
    "cop": "COP",
    **{name: name.upper() for name in ("scop", "seer", "seer2", "eer2", "hspf2", "iplv")},
    "gwp": "GWP",
    "odp": "ODP",
    "eu": "EU",
    "us": "US",
    "tewi": "TEWI",
    "lfl": "LFL",
    "cond": "cond.",
    "evap": "evap.",
}
_OWN_LABELS = {
    "eer": ("EER", "Btu/Wh"),
    "eta_s_pct": ("ηs", "%"),
    "iplv_kW_per_ton": ("IPLV", "kW/ton"),
}
_UNITS = {"2": "²", "3": "³", "uPa": "µPa"}
_INCH_POUND = {
    "_" + "_".join(re.findall(r"\w+", dimension.ip_display)): dimension.ip_display
    for dimension in (*units.SUFFIXES.values(), units.PRESSURE_DIFFERENCE)
    if dimension.ip_display != dimension.si_display
}


def in_units(table: pd.DataFrame, system: str) -> pd.DataFrame:
    """A table with its numeric columns converted, and renamed, for "si" or "ip"."""
    if system == "si":
        return table
    columns = (
        _converted(str(name), values, system) if values.dtype.kind == "f" else (name, values)
        for name, values in table.items()
    )
    converted = pd.DataFrame(dict(columns), index=table.index)
    # Rounding clears the noise that leaves 0 degF as 4e-11.
    return converted.round({name: 8 for name in converted if _is_temperature(str(name))})


def _converted(column: str, values: pd.Series, system: str) -> tuple[str, pd.Series]:
    """By the quantity alone, so that the heat of a `power_pack` is still converted."""
    component, dot, quantity = column.rpartition(".")
    quantity, values = units.convert_column(quantity, values, system)
    return component + dot + quantity, values


def _is_temperature(column: str) -> bool:
    return name_and_unit(column)[1] in ("K", "°C", "°F")


def name_and_unit(column: str) -> tuple[str, str]:
    """`p_evap_kPa` as ("p evap.", "kPa")."""
    if column.endswith(")") and " (" in column:  # a label already
        name, _, unit = column[:-1].partition(" (")
        return name, unit
    if column in _OWN_LABELS:
        return _OWN_LABELS[column]
    stem, _, unit = units.column_unit(column)
    if suffix := max(filter(column.endswith, _INCH_POUND), key=len, default=""):
        stem, unit = column.removesuffix(suffix), _INCH_POUND[suffix]
    component, _, quantity = stem.rpartition(".")  # a user's name stays as it is
    words = [component, *(_WORDS.get(word, word) for word in quantity.split("_"))]
    return " ".join(words).removeprefix(" "), unit_text(unit)


def unit_text(unit: str) -> str:
    """`kg/m3` as `kg/m³`."""
    for plain, raised in _UNITS.items():
        unit = unit.replace(plain, raised)
    return unit


def label(column: str) -> str:
    name, unit = name_and_unit(column)
    return f"{name} ({unit})" if unit else name


def cell_texts(values: pd.Series, digits: int = 4, shared: bool = True) -> list[str]:
    """A column as text, with NaN blank.

    Numbers share their decimals, so that they line up. If not `shared`, each has its own digits.
    """
    if values.dtype.kind == "b":
        return ["yes" if value else "no" for value in values]
    if values.dtype.kind != "f":
        return ["" if pd.isna(value) else str(value) for value in values]
    if str(values.name).startswith(("gwp", "odp")):  # these span too many decades to share
        digits, shared = 3, False
    if values.name == "circuits":
        shared = False
    if not shared:
        whole = 10 ** (digits - 1)
        forms = ["z.0f" if abs(value) >= whole else f"z.{digits}g" for value in values]
        return ["" if np.isnan(v) else format(v, f) for v, f in zip(values, forms, strict=True)]
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    typical = float(np.median(sizes)) if len(sizes) else 1.0
    decimals = max(0, digits - 1 - int(np.floor(np.log10(typical))))
    if str(values.name).endswith("_pct"):
        if (sizes > 0.05).any():
            decimals = min(decimals, digits - (3 if (sizes > 0.5).any() else 2))
    elif _is_temperature(str(values.name)):
        decimals = min(decimals, digits - 2)
    elif name_and_unit(str(values.name))[1] in ("kg", "lb") and typical > 1e-3:
        decimals = min(decimals, digits - 1)  # so that the parts of a charge line up
    form = f"z.{decimals}f" if decimals <= 7 else ".2e"
    return ["" if np.isnan(value) else format(value, form) for value in values]


def is_numeric(values: pd.Series) -> bool:
    """Whether a column holds numbers, or figures that are written out to carry their marks."""
    if values.dtype.kind in "fiu":
        return True
    is_marked = name_and_unit(str(values.name))[0].endswith((" model", " measured", "°C", "°F"))
    return is_marked and all(map(_NUMBER.fullmatch, cell_texts(values)))


def quantity_text(column: str, value: float, system: str, digits: int = 4) -> str:
    """One value of a result column, with its unit."""
    shown = in_units(pd.DataFrame({column: [float(value)]}), system).iloc[:, 0]
    return f"{cell_texts(shown, digits)[0]} {name_and_unit(shown.name)[1]}".strip()


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[object], most: int = 6) -> str:
    """Such as "a, b and c", without repeats. A long list ends in "and 9 more"."""
    names = list(dict.fromkeys(map(str, items)))
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves a later "COP" or "R290" as it is."""
    return text[:1].upper() + text[1:]


def printable(text: object) -> str:
    return _UNPRINTABLE.sub("\ufffd", str(text))


def check_system(system: str) -> None:
    """Refuse a system of units other than "si" and "ip"."""
    units.POWER.display_unit(system)
