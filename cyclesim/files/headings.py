"""The name and the unit in a column's heading."""

import re
import unicodedata
from typing import NamedTuple

from cyclesim import units

_BRACKETED = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))")
_SEPARATED = re.compile(r"(.+?)(?:\s*[/,]\s*|\s+in\s+)(.+)")
_NO_UNIT = ("", "-", "–", "—", "1")
# As the end of a name these are usually subscripts: T_in, eta_s, p_min.
_SUBSCRIPTS = {"in", "s", "h", "l", "min", "sec", "hp", "cp", "atm", "day", "hour", "hours", "rev"}


class Reading(NamedTuple):
    """One way to split a heading."""

    name: str
    unit: str
    likely: bool = True  # if not, it counts only when the unit is of the dimension wanted


def fold(name: str) -> str:
    """A name without case, spacing or punctuation, for comparing."""
    return re.sub(r"[\s_.:()\[\]/,-]+", "", unicodedata.normalize("NFKC", name).casefold())


def bare_unit(cell: str) -> str:
    """A cell of a units row without its brackets; empty if it says that there is no unit."""
    if cell[:1] + cell[-1:] in ("[]", "()"):
        cell = cell[1:-1].strip()
    return "" if cell in _NO_UNIT else cell


def readings(heading: str) -> list[Reading]:
    """The ways to read a heading as a name and a unit, the most likely first."""
    heading = " ".join(heading.split())
    if match := _BRACKETED.fullmatch(heading):
        name, square, round_ = match.groups()
        unit = bare_unit((round_ if square is None else square).strip())
        if square is not None or not unit or units.is_unit(unit):
            return [Reading(name, unit)]
    if (match := _SEPARATED.fullmatch(heading)) and units.is_unit(match[2]):
        return [Reading(match[1], match[2])]
    separators = list(re.finditer("[_ ]", heading))[-4:]
    found = (_suffix(heading, heading[: gap.start()], heading[gap.end() :]) for gap in separators)
    return sorted(filter(None, found), key=lambda reading: not reading.likely)


def _suffix(heading: str, name: str, suffix: str) -> Reading | None:
    suffix = re.sub(r"(?i)(deg|pa|bar|psi)[_ ](?=[cfk]$|a$|g$|abs$|gauge$)", r"\1", suffix)
    first, *others = [word for word in re.split("[_ ]", suffix) if word != "per"] or [""]
    if "/" in suffix or not others or (first.lower().endswith("pa") and others == ["s"]):
        unit = suffix.replace("_", " ")
    else:
        unit = f"{first}/{others[0]}" if len(others) == 1 else f"{first}/({' '.join(others)})"
    if not name or unit.lower() in ("r", "rt", "1", "-") or not units.is_unit(unit):
        return None
    is_ratio = unit.lower() not in ("%", "pct", "percent", "btu/wh")
    if is_ratio and units.is_unit(unit, units.DIMENSIONLESS):
        return None  # Q_w_W is not in watts per watt
    if first in ("c", "f", "k", "w") and not heading.islower():
        return None  # in T_c and T_w_K the small letter is a subscript
    return Reading(name, "%" if unit.lower() == "pct" else unit, unit.lower() not in _SUBSCRIPTS)
