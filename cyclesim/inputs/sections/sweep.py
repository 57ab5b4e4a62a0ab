"""Sweeps: a grid, a Latin hypercube or a table. Values are made when asked for, by index."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from cyclesim import units
from cyclesim.arrays import Array
from cyclesim.errors import InputError
from cyclesim.files.document import Document, KeyPath
from cyclesim.files.schema import Quantity, Section
from cyclesim.files.validation import validate
from cyclesim.inputs.cycle.keys import CycleKeys
from cyclesim.inputs.faults import Faults
from cyclesim.inputs.sections.sweep_table import swept_columns
from cyclesim.inputs.tables.lab_table import TableFile
from cyclesim.lazy import lazy

MAX_VARIANTS = 1000  # combinations of words, each of which is checked as a cycle of its own


def _whole(given: object) -> object:
    """YAML reads 1e3 as a float."""
    return int(given) if isinstance(given, float) and given.is_integer() else given


_Count = Annotated[int, Field(ge=1, le=10**12, strict=True), BeforeValidator(_whole)]


class Range(Section):
    start: Any = Field(alias="from")
    """The first value, with its unit."""
    to: Any
    """The last value, with its unit."""
    steps: Annotated[int, Field(ge=2, le=10**12, strict=True), BeforeValidator(_whole)] | None = (
        None
    )
    """How many values, with both ends. A Latin hypercube takes none."""
    spacing: Literal["linear", "log"] = "linear"
    """Whether the values have equal differences or equal ratios."""


class Sampling(Section):
    samples: _Count
    """How many points of a Latin hypercube to take, in place of a grid."""
    seed: Annotated[int, Field(ge=0, strict=True)] = 0
    """The same seed gives the same samples."""


@dataclass(frozen=True)
class Axis:
    """One swept key. Its result column has the key's name, and the unit that the user typed."""

    key: str
    quantity: Quantity | None  # None for words, such as a model's name
    unit: str
    count: int
    listed: Array | None = None  # in SI, or words
    ends: tuple[float, float] = (0.0, 0.0)
    spacing: str = "linear"
    typed: Array | None = None  # the listed values in `unit`, to be shown to the last digit

    def at(self, position: Array) -> Array:
        """The values at positions from 0 to count - 1, which in a range need not be whole."""
        if self.listed is not None:
            return self.listed[position]
        (first, last), share = self.ends, position / (self.count - 1)
        if self.spacing == "log":
            return np.where(share == 1, last, first * (last / first) ** share)
        return first * (1 - share) + last * share

    def shown(self, values: Array) -> Array:
        if self.quantity is None:
            return values
        if self.typed is not None and self.listed is not None:
            order = self._ascending
            return self.typed[order[np.searchsorted(self.listed, values, sorter=order)]]
        typed = units.from_si(values, self.unit, self.quantity.dimension)
        with np.errstate(over="ignore"):  # rounding overflows on the very largest numbers
            return np.where(abs(typed) < 1e15, np.round(typed, 11), typed) + 0.0

    @lazy
    def _ascending(self) -> Array:
        assert self.listed is not None
        return np.argsort(self.listed)

    def example(self) -> str:
        """A value as a scenario would give it."""
        assert self.quantity
        first = self.at(np.zeros(1, int))[0]
        return units.format_quantity(first, self.quantity.dimension, self.unit)


@dataclass(frozen=True)
class Sweep:
    """With no axes it has one point, so that a scenario without a sweep is no special case."""

    axes: tuple[Axis, ...] = ()
    kind: Literal["grid", "samples", "table"] = "grid"
    size: int = 1
    seed: int = 0
    file: Path | None = None
    notes: list[str] = field(default_factory=list)  # what was passed over or inferred in a table

    def values(self, index: Array) -> dict[str, Array]:
        """Each key's value, in SI, at some of the sweep's points."""
        pairs = zip(self.axes, self._positions(index), strict=True)
        return {axis.key: axis.at(position) for axis, position in pairs}

    @lazy
    def variants(self) -> list[dict[str, str]]:
        """The combinations of words. Each changes the cycle's structure."""
        words = {a.key: dict.fromkeys(a.listed) for a in self.axes if a.quantity is None}  # type: ignore[arg-type]
        if math.prod(map(len, words.values())) > MAX_VARIANTS:
            raise InputError(f"its words make more than {MAX_VARIANTS} combinations.")
        combinations: Any = product(*words.values())
        if self.kind == "table" and words:
            rows = zip(*(a.listed for a in self.axes if a.quantity is None), strict=True)
            combinations = dict.fromkeys(rows)
        return [dict(zip(words, combination, strict=True)) for combination in combinations]

    def variant_of(self, values: Mapping[str, Array], count: int) -> Array:
        variant = np.zeros(count, int)
        for number, words in enumerate(self.variants[1:], 1):
            variant[np.all([values[key] == word for key, word in words.items()], axis=0)] = number
        return variant

    def _positions(self, index: Array) -> list[Array]:
        if self.kind == "table":
            return [index] * len(self.axes)
        if self.kind == "samples":
            return [column[index] for column in self._hypercube]
        return (
            list(np.unravel_index(index, [axis.count for axis in self.axes])) if self.axes else []
        )

    @lazy
    def _hypercube(self) -> list[Array]:
        """A Latin hypercube: each axis has one sample in each of `size` equal strata.

        `scipy.stats.qmc.LatinHypercube` draws other samples from the same seed. Stored scenarios
        and resumable runs keep only the seed, so it would change their cases.
        """
        random, columns = np.random.default_rng(self.seed), []
        for axis in self.axes:
            share = (random.permutation(self.size) + random.random(self.size)) / self.size
            columns.append(share if axis.listed is None else (share * axis.count).astype(np.int32))
        return columns


def read_sweep(given: Mapping[str, Any], document: Document, keys: CycleKeys) -> Sweep:
    if "table" in given:
        if len(given) > 1:
            raise InputError("a table stands alone, as in 'table: cases.csv'.")
        entry = validate(TableFile, given["table"], document, _under("sweep", "table"))
        table = entry.read(document.folder, planned=True)
        columns = swept_columns(table, entry, keys)
        listed = tuple(Axis(c.key, c.quantity, c.unit, len(table), c.values) for c in columns)
        return Sweep(listed, "table", len(table), file=table.file, notes=table.notes)
    settings = {key: value for key, value in given.items() if key in Sampling.model_fields}
    sampling = validate(Sampling, settings, document, _under("sweep")) if settings else None
    axes, faults = [], Faults(document)
    for key, value in given.items():
        if key not in settings:
            with faults.at("sweep", key):
                axes.append(read_axis(key, value, bool(sampling), document, keys))
    faults.raise_all()
    if sampling and not axes:
        raise InputError("there is nothing to sample. Add a key with a list or a range.")
    if sampling:
        return Sweep(tuple(axes), "samples", sampling.samples, sampling.seed)
    return Sweep(tuple(axes), "grid", math.prod(axis.count for axis in axes))


def _under(*section: str) -> Callable[[KeyPath], KeyPath]:
    return lambda path: (*section, *path)


def read_axis(key: str, given: Any, sampled: bool, document: Document, keys: CycleKeys) -> Axis:
    if key in keys.sections and key:
        raise InputError("a sweep takes dotted keys, such as 'condenser.UA', and no sections.")
    if key in ("refrigerant", "refrigerants"):
        raise InputError("every refrigerant is run at every point. List them at the top level.")
    quantity = keys.quantity_at(key)
    if isinstance(given, list) and given:
        faults = Faults(document)
        for index, item in enumerate(given):
            with faults.at("sweep", key, index):
                if quantity:
                    quantity.parse(item)
                elif not isinstance(item, str):
                    raise InputError(f"expected a word, not {units.quoted(item)}.")
        faults.raise_all()
        if quantity is None or any(item in quantity.words for item in given):
            return Axis(key, None, "", len(given), np.array([str(item) for item in given], object))
        listed = np.array([quantity.parse(item) for item in given])
        return Axis(key, quantity, _unit_of(given[0]), len(given), listed)
    if not isinstance(given, dict) or quantity is None:
        raise InputError("give a list of values, or for a number '{from: ..., to: ..., steps: 5}'.")
    span = validate(Range, given, document, _under("sweep", key))
    ends = quantity.parse(span.start), quantity.parse(span.to)
    if any(isinstance(end, str) for end in ends):
        raise InputError("a range runs between two numbers.")
    if span.spacing == "log" and min(ends) <= 0:
        raise InputError("a range with log spacing must lie above zero.")
    if sampled and span.steps:
        raise InputError("a sweep with samples takes no steps. Remove one of them.")
    if not (sampled or span.steps):
        raise InputError("say how many values the range has, as in 'steps: 5'.")
    return Axis(key, quantity, _unit_of(span.start), span.steps or 2, None, ends, span.spacing)


def _unit_of(value: Any) -> str:
    return units.split_number(str(value))[1]
