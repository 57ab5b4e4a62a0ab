"""The value with which a key joins the form: if it can, the one in effect, so nothing jumps."""

from pathlib import Path
from typing import Any

import pandas as pd

from cyclesim import units
from cyclesim.errors import InputError
from cyclesim.files.document import KeyPath
from cyclesim.files.schema import Quantity
from cyclesim.inputs.scenario import load_scenario
from cyclesim.lazy import lazy
from cyclesim.studies.run import run
from cyclesim.workbench.numbers import written
from cyclesim.workbench.slots import Slots

_MOST_CASES = 100  # that are solved for the sake of a first value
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
        if slot.container is dict or (slot.container and not slot.choices):
            return slot.container()
        if quantity := slot.quantity:
            known = (self._in_effect(slot.key, quantity) if slot.key else None, slot.default)
            example = units.parse_quantity(quantity.dimension.example, quantity.dimension)
            si = next((value for value in known if isinstance(value, int | float)), example)
            return written(si, quantity, self._system)
        if slot.choices:
            first = slot.choices[0] if slot.default in (None, []) else slot.default
            return [first] if slot.container and not isinstance(first, list) else first
        if slot.models:
            return self.required(path, slot.models[0]) if len(slot.models) == 1 else {}
        return "" if slot.default is None else slot.default

    def required(self, path: KeyPath, model: Any) -> dict[str, Any]:
        """The keys that a section cannot do without."""
        names = (name for name, field in model.model_fields.items() if field.is_required())
        return {name: self.at((*path, name)) for name in names}

    def _in_effect(self, key: str, quantity: Quantity) -> float | None:
        """In the first case: as it is given or assumed, or else as it comes out."""
        given, results = self._first_case
        if key in given:
            return given[key]
        component, _, name = key.partition(".")
        for stem in (f"{component}.{_RESULTS.get(name, name)}", name):
            for column, value in results.items():
                own, dimension, unit = units.column_unit(column)
                if (own, dimension) == (stem, quantity.dimension) and value:
                    return float(units.to_si(value, unit, dimension))
        return None

    @lazy
    def _first_case(self) -> tuple[dict[str, float], pd.Series]:
        given, results = {}, pd.Series()
        try:
            scenario = load_scenario(self._file)
            given = dict(scenario.points[0].cycles[0].numbers())
            results = run(scenario, max_cases=_MOST_CASES).table.iloc[0].dropna()
        except InputError:
            pass  # a faulty or large scenario still takes the key
        return given, results
