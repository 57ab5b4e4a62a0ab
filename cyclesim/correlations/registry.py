"""What turns a formula and a table of coefficients into a named, range-checked correlation."""

import csv
import inspect
import warnings
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cyclesim.errors import InputError, RangeWarning, did_you_mean

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

INPUT_UNITS = {"T": "K", "p": "Pa", "rho": "kg/m3"}
QUANTITY_UNITS = {
    "conductivity": "W/(m K)",
    "density": "kg/m3",
    "dimensionless": "",
    "enthalpy": "J/kg",
    "pressure": "Pa",
    "specific_heat": "J/(kg K)",
    "surface_tension": "N/m",
    "viscosity": "Pa s",
}


class Row(NamedTuple):
    """One fluid's entry in a paper's table."""

    fluid: str
    ranges: dict[str, tuple[float, float]]  # by input, in SI
    coefficients: tuple[float, ...] = ()
    deviation_pct: tuple[float, ...] = ()  # lowest and highest; empty if not measured
    status: str = "ok"  # or corrected, unverified, unusable
    note: str = ""


class Correlation:
    """A published formula. Call it with a fluid's name and its `inputs`, as numbers or arrays."""

    def __init__(
        self,
        name: str,
        quantity: str,
        source: str,
        formula: Callable[..., Array],
        rows: Iterable[Row],
        wrong_phase: Callable[..., Mask] | None,
    ) -> None:
        self.name, self.quantity, self.source = name, quantity, source
        self.unit = QUANTITY_UNITS[quantity]
        self.formula, self.wrong_phase = formula, wrong_phase
        self.rows = {row.fluid: row for row in rows}
        self.fluids = tuple(row.fluid for row in self.rows.values() if row.status != "unusable")
        parameters = list(inspect.signature(formula).parameters.values())[1:]
        self.signature = inspect.Signature(parameters)
        self.inputs = tuple(p.name for p in parameters if p.default is p.empty)
        self.__doc__ = formula.__doc__

    def __repr__(self) -> str:
        return f"{self.name}(fluid, {', '.join(self.inputs)})"

    def __call__(self, fluid: str, *args: ArrayLike, **kwargs: ArrayLike) -> Array:
        """The value in SI, with a `RangeWarning` if any state lies outside the range."""
        for name, given in self._bind(args, kwargs).items():
            if np.any(given < 0):
                raise InputError(f"{self.name} takes absolute SI values, but {name} is negative.")
        value, outside = self.evaluate(fluid, *args, **kwargs)
        if outside.any():
            message = f"{self.name} holds for {self.row(fluid).fluid} at {self.range_text(fluid)}"
            warnings.warn(f"{message}; this is an extrapolation.", RangeWarning, stacklevel=2)
        return value

    def evaluate(self, fluid: str, *args: ArrayLike, **kwargs: ArrayLike) -> tuple[Array, Mask]:
        """The value, and a mask of the states outside the range. Never warns."""
        row, inputs = self.row(fluid), self._bind(args, kwargs)
        with np.errstate(all="ignore"):
            value = self.formula(row, **inputs)
            outside = ~np.isfinite(value)
            if self.wrong_phase:
                outside = outside | self.wrong_phase(row, **inputs)
        for name, (low, high) in row.ranges.items():
            outside = outside | (inputs[name] < low) | (inputs[name] > high)
        return value, outside

    def covers(self, fluid: str) -> bool:
        return _folded(fluid) in map(_folded, self.fluids)

    def row(self, fluid: str) -> Row:
        """The fluid's entry, whatever its case and hyphens. An unusable one is refused."""
        for row in self.rows.values():
            if _folded(row.fluid) == _folded(fluid):
                if row.status == "unusable":
                    raise InputError(f"{self.name} cannot be used for {row.fluid}: {row.note}.")
                return row
        raise InputError(f"{self.name} covers {', '.join(self.fluids)}, but not {fluid!r}.")

    def range_text(self, fluid: str) -> str:
        spans = [
            f"{name} = {low:.6g} to {high:.6g} {INPUT_UNITS[name]}"
            for name, (low, high) in self.row(fluid).ranges.items()
        ]
        return ", ".join(spans + (["in its own phase only"] if self.wrong_phase else []))

    def _bind(self, args: tuple[ArrayLike, ...], kwargs: dict[str, ArrayLike]) -> dict[str, Array]:
        given = self.signature.bind(*args, **kwargs).arguments
        arrays = np.broadcast_arrays(*(np.asarray(value, float) for value in given.values()))
        return dict(zip(given, arrays, strict=True))


CORRELATIONS: dict[str, Correlation] = {}


def find(name: str) -> Correlation:
    """The correlation that a user named."""
    if name not in CORRELATIONS:
        hint = did_you_mean(name, CORRELATIONS) or f" Choose from {', '.join(CORRELATIONS)}."
        raise InputError(f"There is no correlation {name!r}.{hint}")
    return CORRELATIONS[name]


def published(
    quantity: str,
    source: str,
    rows: Iterable[Row] | None = None,
    wrong_phase: Callable[..., Mask] | None = None,
) -> Callable[[Callable[..., Array]], Correlation]:
    """Register `formula(row, T, ...)`. Its rows default to its namesake in data/<module>.csv."""

    def register(formula: Callable[..., Array]) -> Correlation:
        paper, table = formula.__module__.rpartition(".")[2], formula.__name__
        name, entries = f"{paper}.{table}", rows or tables(paper)[table]
        CORRELATIONS[name] = Correlation(name, quantity, source, formula, entries, wrong_phase)
        return CORRELATIONS[name]

    return register


@cache
def tables(paper: str) -> dict[str, list[Row]]:
    """The rows of a paper's data file, by table."""
    lines = (Path(__file__).parent / "data" / f"{paper}.csv").read_text("utf-8").splitlines()
    by_table: dict[str, list[Row]] = {}
    for cells in csv.DictReader(line for line in lines if not line.startswith("#")):
        ranges = {
            name: (scale * float(cells[f"{name}_min_{unit}"]), scale * float(high))
            for name, unit, scale in (("T", "K", 1.0), ("p", "MPa", 1e6))
            if (high := cells[f"{name}_max_{unit}"])
        }
        coefficients = tuple(map(float, cells["coefficients"].split()))
        deviation = tuple(map(float, cells["deviation_pct"].split()))
        row = Row(cells["fluid"], ranges, coefficients, deviation, cells["status"], cells["note"])
        by_table.setdefault(cells["table"], []).append(row)
    return by_table


def power_series(x: Array, coefficients: Iterable[float | Array]) -> Array:
    """c0 + c1 x + c2 x^2 + ..., where a coefficient may be an array like x."""
    total = np.zeros_like(x)
    for coefficient in reversed(list(coefficients)):
        total = total * x + coefficient
    return total


def _folded(fluid: str) -> str:
    return fluid.replace("-", "").strip().casefold()
