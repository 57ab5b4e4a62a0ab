"""A map's file as polynomials that give W and kg/s."""

import functools
import math
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from cyclesim import units
from cyclesim.errors import InputError, did_you_mean
from cyclesim.files.grid import Grid, read_grid
from cyclesim.files.maps.conditions import line_of_pressure_formula, stated_conditions
from cyclesim.files.maps.labels import is_called
from cyclesim.files.maps.layout import Series, find_series
from cyclesim.files.maps.speeds import Place, SpeedCell
from cyclesim.files.maps.terms import Exponents
from cyclesim.files.schema import Section, Text
from cyclesim.files.text import read_bytes
from cyclesim.units import MASS_FLOW, POWER, SPEED, Dimension, quoted

_DIMENSIONS = {"power": POWER, "mass_flow": MASS_FLOW, "capacity": POWER}
_AHRI_UNITS = {"power": "W", "mass_flow": "lb/h", "capacity": "Btu/h"}
_MOST_CELLS = 20_000


class MapLabels(Section):
    """The file's own label for any quantity whose label is not a usual one."""

    power: Text | None = None
    """The file's label for the power."""
    mass_flow: Text | None = None
    """The file's label for the mass flow."""
    capacity: Text | None = None
    """The file's label for the cooling capacity."""
    speed: Text | None = None
    """The file's label for the speed."""


class MapFormat(NamedTuple):
    """What a scenario says about a map's file. Each field is the compressor's key of that name."""

    units: str
    power_unit: str | None = None
    mass_flow_unit: str | None = None
    capacity_unit: str | None = None
    speed_unit: str | None = None
    discharge_pressure_unit: str | None = None
    mapping: MapLabels | None = None
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None


class Polynomial(NamedTuple):
    """In the file's own units of temperature and pressure, and with the speed in rev/s."""

    coefficients: Mapping[Exponents, float]
    speed: float | None  # at which it holds, if the file says

    @property
    def has_speed_terms(self) -> bool:
        return any(speed_exponent for *_, speed_exponent in self.coefficients)


class MapFile(NamedTuple):
    """Each quantity has a polynomial for each speed, the slowest first; or none if it is absent."""

    power: tuple[Polynomial, ...]
    mass_flow: tuple[Polynomial, ...]
    capacity: tuple[Polynomial, ...]
    conditions: Mapping[str, float]  # that the file states, in SI, under the compressor's keys
    notes: tuple[str, ...]  # on what was given but is not used

    @property
    def covers_speeds(self) -> bool:
        return len(self.power) > 1 or self.power[0].has_speed_terms


def read_map(file: str, form: MapFormat) -> MapFile:
    """The power, and the mass flow or the cooling capacity or both."""
    return _read_map(file, read_bytes(Path(file)), form)


@functools.lru_cache(maxsize=32)
def _read_map(file: str, content: bytes, form: MapFormat) -> MapFile:
    """Remembered for as long as the content is the same, since every condition reads the map."""
    grid = read_grid(file, sheet=form.sheet, decimal=form.decimal, encoding=form.encoding)
    if len(grid.rows) * max(map(len, grid.rows)) > _MOST_CELLS:
        cause = f"the table spans over {_MOST_CELLS:,} cells. Keep only one compressor's map in it."
        raise InputError(cause, grid.file)
    if not form.discharge_pressure_unit and (line := line_of_pressure_formula(grid)):
        cause = "this formula is in the discharge pressure. Add 'discharge_pressure_unit: bar'."
        raise InputError(cause, grid.file, line)
    return _Reader(grid, form).read()


class _Reader:
    def __init__(self, grid: Grid, form: MapFormat) -> None:
        self._grid, self._form = grid, form
        self._own = form.mapping.model_dump(exclude_none=True) if form.mapping else {}
        speed_label = self._own.pop("speed", None)
        self._series = find_series(grid, self._own.values(), speed_label)
        if speed_label and not any(series.speed for series in self._series):
            raise InputError(f"no speeds are labelled {quoted(speed_label)}.", grid.file)

    def read(self) -> MapFile:
        power = self._polynomials("power")
        if not power:
            raise self._not_found("'power'", "power")
        flow, notes = self._polynomials("mass_flow"), []
        self._check_speeds("mass_flow", flow, power)
        try:
            capacity = self._polynomials("capacity")
            self._check_speeds("capacity", capacity, power)
        except InputError as error:
            if not flow or "capacity" in self._own or self._form.capacity_unit:
                raise
            capacity = ()
            notes.append(f"the map's capacity is not checked, since {error.cause.rstrip('.')}")
        if not flow and not capacity:
            raise self._not_found("'mass flow' or 'capacity'", "mass_flow")
        if not flow and (unknown := [s.label for s in self._series if not self._quantity(s)]):
            notes.append(
                f"the map's flow comes from its capacity, and {quoted(unknown[0])} is passed over"
            )
        has_speed = power[0].speed is not None or power[0].has_speed_terms
        for name, is_there in (("mass_flow", flow), ("capacity", capacity), ("speed", has_speed)):
            if getattr(self._form, f"{name}_unit") and not is_there:
                notes.append(f"{name}_unit has no effect: the map has no {name.replace('_', ' ')}")
        return MapFile(
            power, flow, capacity, stated_conditions(self._grid), (*notes, *self._grid.notes)
        )

    def _quantity(self, series: Series) -> str | None:
        for quantity, name in self._own.items():
            if is_called(series.label, name):
                return quantity
        if series.meaning and series.meaning.quantity in self._own:
            return "other"
        return series.meaning.quantity if series.meaning else None

    def _series_of(self, quantity: str) -> list[Series]:
        found = [series for series in self._series if self._quantity(series) == quantity]
        if name := self._own.get(quantity):
            if not found:
                raise self._not_found(quoted(name), quantity)
            return [series for series in found if series.label == name] or found
        best = min((series.meaning for series in found if series.meaning), default=None)
        return [series for series in found if series.meaning == best]

    def _polynomials(self, quantity: str) -> tuple[Polynomial, ...]:
        # Exports fill a quantity that they do not give with zeros.
        found = [(s, c) for s in self._series_of(quantity) if any(c := self._numbers(s))]
        by_speed: dict[float | None, tuple[Series, Polynomial]] = {}
        for series, numbers in found:
            polynomial = self._polynomial(series, numbers, quantity, is_alone=len(found) == 1)
            if by_speed and (polynomial.speed in by_speed or None in (polynomial.speed, *by_speed)):
                other = by_speed.get(polynomial.speed, found[0])[0]
                cause = (
                    f"both {quoted(other.label)} and {quoted(series.label)} may be the "
                    f"{quantity.replace('_', ' ')}. Keep one, name one under 'mapping', or give "
                    "each its speed in a row that does not start with '#'."
                )
                raise self._error(series.places[0], cause)
            by_speed[polynomial.speed] = series, polynomial
        return tuple(sorted((p for _, p in by_speed.values()), key=lambda p: p.speed or 0.0))

    def _numbers(self, series: Series) -> list[float]:
        numbers = [self._grid.number(*place) for place in series.places]
        label = quoted(series.label)
        for place, number in zip(series.places, numbers, strict=True):
            if math.isnan(number):
                raise self._error(place, f"a coefficient of {label} is missing. Fill it in.")
        if not series.terms:
            cause = f"{label} has {len(numbers)} numbers, but a map has 10, 20 or 30 coefficients."
            raise self._error(series.places[-1], cause)
        return numbers

    def _polynomial(
        self, series: Series, numbers: list[float], quantity: str, is_alone: bool
    ) -> Polynomial:
        size = self._unit_size(series, quantity)
        terms = {term: size * c for term, c in zip(series.terms or (), numbers, strict=True)}
        if not Polynomial(terms, None).has_speed_terms:
            return Polynomial(terms, self._speed(series.speed, is_alone))
        unit = self._form.speed_unit or ("rev/s" if len(terms) == 30 else None)
        if unit is None:
            cause = f"{quoted(series.label)} has terms in the speed. Add speed_unit, such as 'rpm'."
            raise self._error(series.places[0], cause)
        step = _size(unit, SPEED)
        return Polynomial({term: c / step ** term[2] for term, c in terms.items()}, None)

    def _speed(self, mark: SpeedCell | None, is_alone: bool) -> float | None:
        if mark is None or (is_alone and not mark.is_rated):
            return None
        if not (unit := self._agreed(mark.unit, "speed", SPEED, mark.place)):
            if is_alone:
                return None
            raise self._error(mark.place, "the speed has no unit. Add speed_unit, such as 'rpm'.")
        # No compressor runs at 3.6 rpm or at 30,000 rev/s, so the unit settles `3,600`.
        values = [value for m in ".," if (value := units.read_number(mark.number, m)) is not None]
        speed = (max if unit == "rpm" else min)(values, default=0.0) * _size(unit, SPEED)
        if not 0 < speed < math.inf:
            if is_alone:
                return None
            raise self._error(mark.place, f"{quoted(mark.number)} is not a possible speed.")
        return speed

    def _unit_size(self, series: Series, quantity: str) -> float:
        dimension, texts = _DIMENSIONS[quantity], series.unit_texts
        in_file = next((text for text in texts if units.is_unit(text, dimension)), "")
        if not in_file and series.label.endswith("]") and texts and texts[0]:
            cause = f"{quoted(texts[0])} is not a unit of {dimension.name}. Correct it."
            raise InputError(cause, self._grid.file, self._grid.lines[series.places[0][0]])
        if unit := self._agreed(in_file, quantity, dimension, series.places[0]):
            return _size(unit, dimension)
        if self._form.units == "ip":
            return _size(_AHRI_UNITS[quantity], dimension)
        if quantity == "capacity":
            return self._unit_size(self._series_of("power")[0], "power")
        raise InputError(f"SI maps differ in their unit of {dimension.name}. Add {quantity}_unit.")

    def _agreed(self, in_file: str, quantity: str, dimension: Dimension, place: Place) -> str:
        """The unit that the file or the scenario gives. If both do, they must agree."""
        given = getattr(self._form, f"{quantity}_unit")
        if given and in_file and not math.isclose(*(_size(u, dimension) for u in (given, in_file))):
            cause = f"the file gives {quoted(in_file)} but {quantity}_unit is {quoted(given)}."
            raise self._error(place, f"{cause} Make them agree.")
        return in_file or given or ""

    def _check_speeds(
        self, quantity: str, found: tuple[Polynomial, ...], power: tuple[Polynomial, ...]
    ) -> None:
        def described(sets: tuple[Polynomial, ...]) -> str:
            if len(sets) > 1:
                return f"at {', '.join(f'{60 * (p.speed or 0):g}' for p in sets)} rpm"
            return "with terms in the speed" if sets[0].has_speed_terms else "at one speed"

        if found and described(found) != described(power):
            cause = (
                f"the power is given {described(power)}, but the {quantity.replace('_', ' ')} "
                f"{described(found)}. Give both at the same speeds."
            )
            raise self._error(self._series_of(quantity)[0].places[0], cause)

    def _not_found(self, wanted: str, quantity: str) -> InputError:
        cause = f"no row or column is labelled {wanted} and holds coefficients other than zero."
        labels = list(dict.fromkeys(series.label for series in self._series if series.label))
        if not labels:
            return InputError(f"{cause} Put a label before each set of ten.", self._grid.file)
        example = next((s.label for s in self._series if s.label and not s.meaning), "LABEL")
        hint = did_you_mean(self._own.get(quantity, ""), labels) or (
            f" Name one, as in 'mapping: {{{quantity}: \"{example[:60]}\"}}'."
        )
        cause += f" The labels are {', '.join(map(quoted, labels[:12]))}.{hint}"
        return InputError(cause, self._grid.file)

    def _error(self, place: Place, cause: str) -> InputError:
        row, column = place
        return InputError(f"column {column + 1}: {cause}", self._grid.file, self._grid.lines[row])


def _size(unit: str, dimension: Dimension) -> float:
    return float(units.to_si(1.0, unit, dimension))
