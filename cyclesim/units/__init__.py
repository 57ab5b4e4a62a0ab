"""Quantities as engineers type them, to and from SI, and the units of result columns."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real
from typing import TYPE_CHECKING, Any

from cyclesim.errors import Fault, InputError
from cyclesim.units.numbers import quoted as quoted
from cyclesim.units.numbers import read_number as read_number
from cyclesim.units.numbers import split_number as split_number
from cyclesim.units.symbols import measure, parse_unit

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

ICE_POINT = 273.15  # K: the zero of the Celsius scale
ATMOSPHERE = 101325.0  # Pa: the zero of gauge pressures
BTU_PER_WATT_HOUR = 3.412141633


@dataclass(frozen=True)
class Dimension:
    """A kind of quantity, with the unit that it is held in and the units that it is shown in."""

    name: str
    si_unit: str
    example: str
    si_display: str
    ip_display: str

    def display_unit(self, system: str = "si") -> str:
        """The unit for tables and plots in the "si" or "ip" (inch-pound) system."""
        if system not in ("si", "ip"):
            raise InputError(f"unknown system of units {quoted(system)}. Choose 'si' or 'ip'.")
        return self.si_display if system == "si" else self.ip_display


# fmt: off
TEMPERATURE = Dimension("temperature", "K", "45 °C", "°C", "°F")
TEMPERATURE_DIFFERENCE = Dimension("temperature difference", "K", "5 K", "K", "°F")
PRESSURE = Dimension("pressure", "Pa", "1200 kPa", "kPa", "psia")
PRESSURE_DIFFERENCE = Dimension("pressure difference", "Pa", "20 kPa", "kPa", "psi")
STATIC_PRESSURE = Dimension("static pressure", "Pa", "50 Pa", "Pa", "inWC")
POWER_PER_FLOW = Dimension("specific fan power", "W s/m3", "0.4 W/cfm", "W s/L", "W/cfm")
POWER = Dimension("power", "W", "3.5 kW", "W", "Btu/h")
ENERGY = Dimension("energy", "J", "120 kWh", "kWh", "kBtu")
MASS = Dimension("mass", "kg", "2.5 kg", "kg", "lb")
MASS_FLUX = Dimension("mass flux", "kg/(m2 s)", "300 kg/(m2 s)", "kg/(m2 s)", "lb/(ft2 h)")
MASS_FLOW = Dimension("mass flow", "kg/s", "0.05 kg/s", "kg/s", "lb/h")
VOLUME_FLOW = Dimension("volume flow", "m3/s", "4.2 m3/h", "m3/h", "cfm")
VOLUME = Dimension("volume", "m3", "20.4 cm3", "cm3", "in3")
LENGTH = Dimension("length", "m", "9.5 mm", "m", "ft")
AREA = Dimension("area", "m2", "30 mm2", "mm2", "in2")
ANGLE = Dimension("angle", "rad", "18 deg", "°", "°")
SPEED = Dimension("rotational speed", "rev/s", "3450 rpm", "rpm", "rpm")
CONDUCTANCE = Dimension("thermal conductance", "W/K", "600 W/K", "W/K", "Btu/(h °F)")
CONDUCTIVITY = Dimension(
    "thermal conductivity", "W/(m K)", "390 W/(m K)", "W/(m K)", "Btu/(h ft °F)")
HEAT_TRANSFER_COEFFICIENT = Dimension(
    "heat-transfer coefficient", "W/(m2 K)", "3000 W/(m2 K)", "W/(m2 K)", "Btu/(h ft2 °F)")
SPECIFIC_ENTHALPY = Dimension("specific enthalpy", "J/kg", "420 kJ/kg", "kJ/kg", "Btu/lb")
SPECIFIC_ENTROPY = Dimension(
    "specific entropy or heat capacity", "J/(kg K)", "1.8 kJ/(kg K)", "kJ/(kg K)", "Btu/(lb °F)")
MOLAR_HEAT_CAPACITY = Dimension(
    "molar heat capacity", "J/(mol K)", "85 J/(mol K)", "J/(mol K)", "Btu/(lbmol °F)")
DENSITY = Dimension("density", "kg/m3", "1200 kg/m3", "kg/m3", "lb/ft3")
SPECIFIC_VOLUME = Dimension("specific volume", "m3/kg", "0.03 m3/kg", "m3/kg", "ft3/lb")
MOLAR_VOLUME = Dimension("molar volume", "m3/mol", "200 cm3/mol", "cm3/mol", "ft3/lbmol")
MOLAR_MASS = Dimension("molar mass", "kg/mol", "102 g/mol", "g/mol", "lb/lbmol")
VISCOSITY = Dimension("viscosity", "Pa s", "190 uPa s", "uPa s", "lb/(ft h)")
SURFACE_TENSION = Dimension("surface tension", "N/m", "8 mN/m", "mN/m", "lbf/ft")
VELOCITY = Dimension("velocity", "m/s", "2 m/s", "m/s", "ft/s")
VOLUMETRIC_CAPACITY = Dimension("volumetric capacity", "J/m3", "5000 kJ/m3", "kJ/m3", "Btu/ft3")
TIME = Dimension("time", "s", "30 min", "s", "s")
FLOOR_AREA = Dimension("floor area", "m2", "20 m2", "m2", "ft2")
GRID_INTENSITY = Dimension("grid intensity", "kg/J", "300 g/kWh", "g/kWh", "lb/MWh")
DIMENSIONLESS = Dimension("pure number", "", "0.7", "", "")

# The unit that ends a result column's name. A column with no such ending holds pure numbers.
SUFFIXES = {
    "C": TEMPERATURE, "K": TEMPERATURE_DIFFERENCE, "kPa": PRESSURE, "W": POWER, "kWh": ENERGY,
    "kg_s": MASS_FLOW, "m3_h": VOLUME_FLOW, "cm3": VOLUME, "m": LENGTH, "mm2": AREA, "rpm": SPEED,
    "W_K": CONDUCTANCE, "W_mK": CONDUCTIVITY, "W_m2K": HEAT_TRANSFER_COEFFICIENT,
    "kJ_kg": SPECIFIC_ENTHALPY, "kJ_kgK": SPECIFIC_ENTROPY, "J_molK": MOLAR_HEAT_CAPACITY,
    "kg_m3": DENSITY, "m3_kg": SPECIFIC_VOLUME, "cm3_mol": MOLAR_VOLUME, "g_mol": MOLAR_MASS,
    "uPa_s": VISCOSITY, "mN_m": SURFACE_TENSION, "m_s": VELOCITY, "kJ_m3": VOLUMETRIC_CAPACITY,
    "W_s_L": POWER_PER_FLOW, "s": TIME, "pct": DIMENSIONLESS, "kg": MASS, "kg_m2s": MASS_FLUX,
    "Pa": STATIC_PRESSURE, "deg": ANGLE, "m2": FLOOR_AREA, "g_kWh": GRID_INTENSITY,
}
# fmt: on
_DEGREES = ("°", "º", "˚", "deg", "degree", "degrees")
_ABSOLUTE_ZERO = {"K": 0.0, "degR": 0.0, "delta_degC": -273.15, "delta_degF": -459.67}


def difference_of(dimension: Dimension) -> Dimension:
    """That of a step or a spread, whose unit has no offset."""
    differences = {TEMPERATURE: TEMPERATURE_DIFFERENCE, PRESSURE: PRESSURE_DIFFERENCE}
    return differences.get(dimension, dimension)


def parse_quantity(value: object, dimension: Dimension) -> float:
    """The SI value of a number with its unit, such as "45 °C" or "250 psig"."""
    fix = f"Write the {dimension.name} like {dimension.example!r}."
    if isinstance(value, bool) or not isinstance(value, str | Real):
        raise InputError(f"{'no value' if value is None else quoted(value)} is given. {fix}")
    number, unit = split_number(str(value))
    point, comma = read_number(number, "."), read_number(number, ",")
    if point is not None and comma is not None and point != comma and "," in number:
        raise InputError(
            f"the comma in {quoted(value)} may mark thousands or decimals. "
            f"Write {f'{point:g} {unit}'.strip()!r} or {f'{comma:g} {unit}'.strip()!r}."
        )
    magnitude = comma if point is None else point
    if magnitude is None:
        raise InputError(f"{quoted(value)} is not a finite number. {fix}")
    if re.match(r"-?\d* ?/ ?\d", unit):
        raise InputError(
            f"{quoted(value)} is not one number. Fractions are read only as in '3/8 in', "
            f"'1-1/2 hp' and '3/4 ton'. {fix}"
        )
    if not unit and dimension != DIMENSIONLESS:
        usual = dict.fromkeys([dimension.example.split(" ", 1)[1], dimension.ip_display])
        options = " or ".join(repr(f"{magnitude:g} {option}") for option in usual)
        raise InputError(f"{magnitude:g} has no unit. Write it with one, such as {options}.")
    scale, offset = _conversion(unit, dimension)
    if not math.isfinite(result := magnitude * scale + offset):
        raise InputError(f"{quoted(value)} is not a finite number. {fix}")
    if dimension == TEMPERATURE and result < 0:
        raise InputError(f"{quoted(value)} is below absolute zero. Check the number and its unit.")
    return result


def format_quantity(si_value: float, dimension: Dimension, unit: str | None = None) -> str:
    """A value with its unit, to 12 digits, as `parse_quantity` reads it."""
    unit = dimension.si_display if unit is None else unit
    scale, offset = _conversion(unit, dimension)
    value = (si_value - offset) / scale
    if offset:
        value = round(value, 10) + 0.0  # the subtraction leaves noise, which shows near zero
    return f"{value:.12g} {unit}".strip()


def to_si(values: ArrayLike, unit: str, dimension: Dimension) -> NDArray[Any]:
    """Values in `unit`, in SI."""
    import numpy as np

    scale, offset = _conversion(unit, dimension)
    return np.asarray(values, dtype=float) * scale + offset


def from_si(values: ArrayLike, unit: str, dimension: Dimension) -> NDArray[Any]:
    """Values in SI, in `unit`."""
    import numpy as np

    scale, offset = _conversion(unit, dimension)
    return (np.asarray(values, dtype=float) - offset) / scale


def is_unit(text: str, dimension: Dimension | None = None) -> bool:
    """Whether a text is a unit of this dimension, or by default of any that cyclesim knows."""
    try:
        return bool(text) and any(
            measure(text)[1] == measure(candidate.si_unit)[1]
            for candidate in ([dimension] if dimension else SUFFIXES.values())
        )
    except InputError:
        return False


def is_standard_air_flow(text: str) -> bool:
    """Whether a quantity is a flow of standard air, such as "3000 SCFM". That is a MASS_FLOW."""
    number, unit = split_number(text)
    return bool(number) and is_unit(unit, MASS_FLOW) and parse_unit(unit).is_standard_air


def column_name(stem: str, dimension: Dimension) -> str:
    """The name of a result column whose values are in `dimension.si_display`."""
    if dimension == DIMENSIONLESS:
        return stem
    dimension = PRESSURE if dimension == PRESSURE_DIFFERENCE else dimension
    return next(f"{stem}_{suffix}" for suffix, known in SUFFIXES.items() if known == dimension)


def column_unit(name: str) -> tuple[str, Dimension, str]:
    """The stem, dimension and unit of a result column. `drop`, `dp` or `lift` is a difference."""
    suffix = max((end for end in SUFFIXES if name.endswith(f"_{end}")), key=len, default=None)
    if suffix is None:
        return name, DIMENSIONLESS, ""
    stem, dimension = name.removesuffix(f"_{suffix}"), SUFFIXES[suffix]
    words = stem.rpartition(".")[2].split("_")  # without a component's name, which is the user's
    if dimension == PRESSURE and {"drop", "dp", "lift"} & set(words):
        dimension = PRESSURE_DIFFERENCE
    return stem, dimension, "%" if suffix == "pct" else dimension.si_display


def convert_column(name: str, values: Any, system: str) -> tuple[str, Any]:
    """A result column's name and values in a system of units. Electricity stays in W and kWh."""
    stem, dimension, unit = column_unit(name)
    target = dimension.display_unit(system)
    electrical = dimension in (POWER, ENERGY) and ("power" in stem or "electric" in stem)
    if target == dimension.si_display or electrical:
        return name, values
    suffix = "_".join(re.findall(r"\w+", target))
    return f"{stem}_{suffix}", from_si(to_si(values, unit, dimension), target, dimension)


@lru_cache(maxsize=1024)
def _conversion(unit: str, dimension: Dimension) -> tuple[float, float]:
    """Scale and offset, such that the SI value is `value * scale + offset`."""
    if unit == dimension.si_unit:
        return 1.0, 0.0
    fix = f"Write the {dimension.name} like {dimension.example!r}."
    if dimension == ANGLE:  # kept out of the symbols, where a bare degree is a temperature's
        if unit.lower() not in _DEGREES:
            raise InputError(f"{quoted(unit)} is not a unit of angle. {fix}", code=Fault.WRONG_UNIT)
        return math.pi / 180, 0.0
    try:
        scale, dimensionality = measure(unit)
    except InputError as error:
        raise InputError(f"{error.cause} {fix}") from None
    parsed = parse_unit(unit)
    meanings = [meaning for meaning, _ in parsed.factors]
    if dimension == VOLUME_FLOW and parsed.is_standard_air:
        raise InputError(
            f"{quoted(unit)} counts air at a standard density, so it is a mass flow. "
            "Give it as the mass flow, or give the actual volume flow in 'cfm' or 'm3/h'."
        )
    if dimensionality != measure(dimension.si_unit)[1] or (
        dimension == TEMPERATURE and (len(meanings) > 1 or meanings[0] not in _ABSOLUTE_ZERO)
    ):
        raise InputError(
            f"{quoted(unit)} is not a unit of {dimension.name}. {fix}", code=Fault.WRONG_UNIT
        )
    if meanings in (["mPa"], ["mW"]):
        symbol = meanings[0][1:]
        raise InputError(
            f"a small 'm' in {quoted(unit)} means a thousandth. "
            f"Write 'M{symbol}' for a million {symbol}, or give the value in {symbol}."
        )
    if dimension == TEMPERATURE:
        return scale, -_ABSOLUTE_ZERO[meanings[0]] * scale
    return scale, ATMOSPHERE if parsed.is_gauge and dimension == PRESSURE else 0.0
