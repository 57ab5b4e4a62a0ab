"""The value with which a key joins the form: if it can, the one in effect, so nothing jumps."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from cyclesim import units
from cyclesim.components.streams.secondary import STREAM_KEYS
from cyclesim.errors import InputError
from cyclesim.files.document import KeyPath, load_document
from cyclesim.files.schema import Quantity
from cyclesim.inputs.cycle.keys import place_in_cycle
from cyclesim.inputs.scenario import Scenario, load_scenario
from cyclesim.lazy import lazy
from cyclesim.studies.run import run
from cyclesim.workbench.numbers import example_of, written
from cyclesim.workbench.slots import Slots

_MOST_CASES = 100  # that are solved for the sake of a first value
_AIR_DENSITY, _LIQUID_DENSITY = 1.2, 1000.0  # kg/m3, near enough for a first value
_STREAM_FLUID = ".secondary.fluid"
_OF_A_STREAM = ("fluid", "concentration", *STREAM_KEYS)
_OF_TESTS = ("measurements", "calibration")
# The results that are not named as their keys are.
_RESULTS = {
    "saturation_temperature": "T_sat",
    "pressure": "p",
    "capacity": "heat",
    "outlet_temperature": "T_out",
    "secondary.inlet_temperature": "secondary_T_in",
    "secondary.outlet_temperature": "secondary_T_out",
    "secondary.mass_flow": "secondary_flow",
}


class FirstValues:
    def __init__(self, file: Path, slots: Slots, system: str) -> None:
        self._file, self._slots, self._system = file, slots, system

    def at(self, path: KeyPath) -> Any:
        slot = self._slots.at(path)
        if path[0] == "seasonal" and str(path[-1]).endswith("design_load"):
            mode = "cooling" if path[-1] == "cooling_design_load" else "heating"
            capacity = self._result(f"{mode}_capacity", units.POWER) or example_of(units.POWER)
            return written(capacity, Quantity(units.POWER), self._system)
        if slot.container is dict or (slot.container and not slot.choices):
            return slot.container()
        if quantity := slot.quantity:
            dimension = quantity.dimension
            in_effect = self._in_effect(slot.key, dimension) if slot.key else None
            known = (in_effect, slot.default, example_of(dimension))
            si = next(value for value in known if isinstance(value, int | float))
            return written(si, quantity, self._system)
        if slot.choices:
            if slot.key and self._given.get(slot.key) in slot.choices:
                return self._given[slot.key]
            first = slot.choices[0] if slot.default in (None, []) else slot.default
            return [first] if slot.container and not isinstance(first, list) else first
        if slot.models:
            return self.required(path, slot.models[0]) if len(slot.models) == 1 else {}
        return "" if slot.default is None else slot.default

    def required(self, path: KeyPath, model: Any) -> dict[str, Any]:
        """The keys that a section cannot do without."""
        names = (name for name, field in model.model_fields.items() if field.is_required())
        return {name: self.at((*path, name)) for name in names}

    def streams(self) -> dict[KeyPath, Any]:
        """What only the conditions say of the streams, and their mode, as values of the cycle.

        Nothing if they differ in mode or in a stream's fluid, as no one choice suits them all.
        """
        cycles = (
            self._scenario.cycles if self._scenario and self._slots.value(("conditions",)) else ()
        )
        every = [dict(cycle.leaves()) for cycle in cycles]
        fluids = [key for own in every[:1] for key in own if key.endswith(_STREAM_FLUID)]
        if not fluids or len({tuple(map(own.get, ["mode", *fluids])) for own in every}) > 1:
            return {}
        leaves, keys = every[0], []
        for stream in (key.removesuffix(".fluid") for key in fluids):
            own = self._slots.value(self._place(stream)) or {}
            missing = [n for n in _OF_A_STREAM if f"{stream}.{n}" in leaves and n not in own]
            room = 2 - len(set(own) & set(STREAM_KEYS))  # two of these fix a stream
            spare = [name for name in missing if name in STREAM_KEYS][max(room, 0) :]
            keys += [f"{stream}.{name}" for name in missing if name not in spare]
        values = {(place := self._place(key)): self.at(place) for key in keys}
        if values and leaves["mode"] != (self._slots.value(("cycle", "mode")) or "heating"):
            values["cycle", "mode"] = leaves["mode"]
        return values

    def _place(self, key: str) -> KeyPath:
        return place_in_cycle(self._slots.data["cycle"], key)

    def _in_effect(self, key: str, dimension: units.Dimension) -> float | None:
        """In the first case: as it is given or assumed, or else as it comes out."""
        if isinstance(given := self._given.get(key), int | float):
            return given
        component, _, name = key.partition(".")
        if name == "displacement":
            swept = self._in_effect(f"{component}.swept_volume", units.VOLUME_FLOW)
            return swept and swept / (
                self._given.get(f"{component}.speed") or example_of(units.SPEED)
            )
        if name == "secondary.volume_flow":
            flow = self._in_effect(f"{component}.secondary.mass_flow", units.MASS_FLOW)
            is_air = self._given.get(component + _STREAM_FLUID) == "air"
            return flow and flow / (_AIR_DENSITY if is_air else _LIQUID_DENSITY)
        for stem in (f"{component}.{_RESULTS.get(name, name)}", name):
            if value := self._result(stem, dimension):
                return value
        return None

    def _result(self, stem: str, dimension: units.Dimension) -> float | None:
        for column, value in self._results.items():
            own, own_dimension, unit = units.column_unit(column)
            if (own, own_dimension) == (stem, dimension) and value:
                return float(units.to_si(value, unit, dimension))
        return None

    @lazy
    def _scenario(self) -> Scenario | None:
        """Without its tests if it can be, as they may be half tied. None if it is faulty."""
        document = load_document(self._file)
        untested = {key: value for key, value in document.data.items() if key not in _OF_TESTS}
        for data in (untested, document.data):
            with suppress(InputError):
                return load_scenario(replace(document, data=data))
        return None

    @lazy
    def _given(self) -> dict[str, Any]:
        return dict(self._scenario.points[0].cycles[0].leaves()) if self._scenario else {}

    @lazy
    def _results(self) -> pd.Series:
        if self._scenario:
            with suppress(InputError):  # a large scenario still takes the key
                return run(self._scenario, max_cases=_MOST_CASES).table.iloc[0].dropna()
        return pd.Series()
