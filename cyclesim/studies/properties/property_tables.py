"""Tables of fluids and of their properties, with units in the columns' names."""

import contextlib
import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cyclesim import units
from cyclesim.correlations import park1992, registry
from cyclesim.errors import InputError, RangeWarning
from cyclesim.fluids import catalogue
from cyclesim.fluids.fluid import Fluid
from cyclesim.fluids.state import State

# Each property of a State that tables show, with its dimension.
DIMENSIONS = {
    "T": units.TEMPERATURE,
    "p": units.PRESSURE,
    "rho": units.DENSITY,
    "h": units.SPECIFIC_ENTHALPY,
    "s": units.SPECIFIC_ENTROPY,
    "q": units.DIMENSIONLESS,
    "cp": units.SPECIFIC_ENTROPY,
    "cv": units.SPECIFIC_ENTROPY,
    "speed_of_sound": units.VELOCITY,
    "bulk_modulus": units.PRESSURE,
    "viscosity": units.VISCOSITY,
    "conductivity": units.CONDUCTIVITY,
    "prandtl": units.DIMENSIONLESS,
    "surface_tension": units.SURFACE_TENSION,
}
_BRIEF = ("rho", "h", "s")
_FULL = (*_BRIEF, "cp", "cv", "speed_of_sound", "viscosity", "conductivity", "prandtl")
_MOST_ROWS = 1_000_000
_DILUTE_PRESSURE = 1.0  # Pa


def column(stem: str, dimension: units.Dimension, values: ArrayLike) -> dict[str, Any]:
    """Values in SI as one result column."""
    shown = units.from_si(values, dimension.si_display, dimension)
    # Rounding clears the noise that leaves 0 degC as 6e-14.
    return {units.column_name(stem, dimension): shown.round(10) if stem[0] == "T" else shown}


def state_details(fluid: Fluid, **inputs: float) -> pd.DataFrame:
    """Every property of one state, as a row; inside the dome, a row for each phase follows."""
    state = fluid.state(**inputs)
    states = {str(state.phase): state}
    if state.q >= 0:
        states = {"state": state, "liquid": state.liquid, "vapour": state.vapour}
    rows = []
    for name, part in states.items():
        row = {"part": name} | _columns(part, list(DIMENSIONS))
        if len(fluid.components) > 1:
            row |= {f"{n} by mass_pct": 100 * w for n, w in part.mass_fractions.items()}
        rows.append({key: np.asarray(value).item() for key, value in row.items()})
    _warn_if_extrapolated(state)
    return pd.DataFrame(rows).dropna(axis="columns", how="all")


def state_table(fluid: Fluid, full: bool = False, **inputs: Sequence[float]) -> pd.DataFrame:
    """A row for each combination of two inputs, with T changing fastest."""
    given = _combinations(inputs)
    return _state_rows(fluid.state(**given), given, full)


def superheat_table(
    fluid: Fluid, superheat: Sequence[float], full: bool = False, **dew: Sequence[float]
) -> pd.DataFrame:
    """Vapour at each superheat above the dew point at each `p`, or each dew temperature `T`."""
    if min(superheat) < 0:
        raise InputError("a superheat cannot be negative.")
    given = _combinations({**dew, "superheat": superheat})
    rise = given.pop("superheat")
    saturated = fluid.state(**given, q=1.0)
    heated = fluid.state(T=saturated.T + rise, p=saturated.p)
    table = _state_rows(saturated, {"p": given["p"]} if "p" in given else {}, full)
    hot = saturated.ok & (rise > 0)
    table = pd.concat([table[~hot], _state_rows(heated, {"p": saturated.p}, full)[hot]])
    table = table.sort_index().drop(columns=["q", "phase"])
    leading = column("T_dew", units.TEMPERATURE, given.get("T", saturated.T))
    return pd.concat([pd.DataFrame(leading | {"superheat_K": rise}), table], axis="columns")


def saturation_table(fluid: Fluid, full: bool = False, **line: Sequence[float]) -> pd.DataFrame:
    """Saturated liquid and vapour at each `T` or each `p`.

    For a blend these are its bubble and dew points, both at the blend's own composition.
    """
    ((given, values),) = line.items()
    other = "p" if given == "T" else "T"
    liquid, vapour = (fluid.state(**{given: np.array(values)}, q=q) for q in (0.0, 1.0))
    columns = column(given, DIMENSIONS[given], values)
    if len(fluid.components) == 1:
        columns |= _columns(liquid, [other])
    else:
        columns |= _columns(liquid, [other], "_bubble") | _columns(vapour, [other], "_dew")
    for name in _FULL if full else _BRIEF:
        columns |= _columns(liquid, [name], "_liquid") | _columns(vapour, [name], "_vapour")
    if full:
        columns |= _columns(liquid, ["surface_tension"])
    return _with_messages(columns, liquid, vapour)


def usual_temperatures(fluid: Fluid, system: str = "si") -> list[float]:
    """Round saturation temperatures, from about 0.6 Tc up to the critical point."""
    top = float(np.fmin(fluid.critical_point.T, np.nanmax(fluid.envelope().T)))
    low, unit = max(fluid.T_min, 0.6 * top), units.TEMPERATURE.display_unit(system)
    ends = units.from_si([low, top], unit, units.TEMPERATURE)
    return list(units.to_si(round_values(ends[0], ends[1], most=30), unit, units.TEMPERATURE))


def round_values(low: float, high: float, most: int) -> np.ndarray:
    """At most so many multiples of 1, 2 or 5 times a power of ten, between two limits."""
    decade = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(k * decade for k in (1, 2, 5, 10) if (high - low) / (k * decade) <= most)
    return step * np.arange(math.ceil(low / step - 1e-9), math.floor(high / step) + 1)


def correlation_table(name: str, fluid: str, **inputs: Sequence[float]) -> pd.DataFrame:
    """A published correlation at each combination of its inputs.

    Where it takes rho and is given p, rho comes from our own model. So does an ideal-gas heat
    capacity that the paper lacks.
    """
    correlation = registry.find(name)
    with contextlib.suppress(InputError):  # the papers have fluids that our catalogue lacks
        fluid = catalogue.find_name(fluid)
    fluid = correlation.row(fluid).fluid
    given = _combinations(inputs)
    if "rho" in correlation.inputs and set(given) == {"T", "p"}:
        given["rho"] = Fluid(fluid).state(**given).rho
    elif set(given) != set(correlation.inputs):
        raise InputError(f"{name} takes {' and '.join(correlation.inputs)}.")
    arguments = {key: given[key] for key in correlation.inputs}
    if "cp0" in correlation.signature.parameters and not park1992.ideal_gas_cp.covers(fluid):
        warnings.warn(f"the paper has no ideal-gas cp of {fluid}, so ours is used.", stacklevel=2)
        arguments["cp0"] = Fluid(fluid).state(T=given["T"], p=_DILUTE_PRESSURE).cp
    values = correlation(fluid, **arguments)
    _, outside = correlation.evaluate(fluid, **arguments)
    dimension = next(d for d in DIMENSIONS.values() if d.si_unit == correlation.unit)
    columns: dict[str, Any] = {}
    for key, given_values in given.items():
        columns |= column(key, DIMENSIONS[key], given_values)
    columns |= column(name.partition(".")[2], dimension, values)
    messages = {"message": np.where(outside, "outside the range", "")} if outside.any() else {}
    return pd.DataFrame(columns | messages)


def correlation_list() -> pd.DataFrame:
    rows = [
        (name, ", ".join(found.inputs), found.source, " ".join(found.fluids))
        for name, found in registry.CORRELATIONS.items()
    ]
    return pd.DataFrame(rows, columns=["correlation", "inputs", "source", "fluids"])


def _combinations(inputs: Mapping[str, Sequence[float]]) -> dict[str, Any]:
    if math.prod(map(len, inputs.values())) > _MOST_ROWS:
        raise InputError(f"that makes more than {_MOST_ROWS:,} rows. Take larger steps.")
    names = sorted(inputs, key=lambda name: name == "T" and "superheat" not in inputs)
    grids = np.meshgrid(*(np.array(inputs[name], float) for name in names), indexing="ij")
    return {name: grids[names.index(name)].ravel() for name in inputs}


def _columns(state: State, names: Sequence[str], ending: str = "") -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for name in names:
        columns |= column(name + ending, DIMENSIONS[name], getattr(state, name))
    return columns


def _state_rows(state: State, given: Mapping[str, Any], full: bool) -> pd.DataFrame:
    columns = _columns(state, ["T", "p", "q", *(_FULL if full else (*_BRIEF, "cp"))])
    for name, values in given.items():  # a row with no state still shows what was asked
        columns |= column(name, DIMENSIONS[name], values)
    return _with_messages(columns | {"phase": state.phase}, state)


def _with_messages(columns: dict[str, Any], *states: State) -> pd.DataFrame:
    message = np.where(np.any([s.extrapolated for s in states], axis=0), "extrapolated", "")
    for state in states:
        message = np.where(state.ok, message, np.char.replace(state.status, "_", " "))
    return pd.DataFrame(columns | {"message": message})


def _warn_if_extrapolated(state: State) -> None:
    if state.extrapolated:
        text = "this state lies outside the range that the equation's source states."
        warnings.warn(text, RangeWarning, stacklevel=3)
