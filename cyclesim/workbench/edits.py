"""What each action in the form does to the scenario: the values that it sets or removes."""

from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from cyclesim import units
from cyclesim.components.part import Part
from cyclesim.errors import InputError
from cyclesim.files.document import REMOVED, KeyPath, edit_yaml, load_document, scalar
from cyclesim.fluids.fluid import Fluid
from cyclesim.inputs.cycle.keys import FRACTION_KEYS, model_of, place_in_cycle
from cyclesim.inputs.scenario import load_scenario
from cyclesim.inputs.sections.seasonal import EN_14825
from cyclesim.workbench import columns
from cyclesim.workbench.first_values import FirstValues
from cyclesim.workbench.form import SHARE, is_share, label_of, sweep_key
from cyclesim.workbench.numbers import Number, as_given
from cyclesim.workbench.request import Edit
from cyclesim.workbench.slots import Slots

Changes = dict[KeyPath, Any]

_SWEEP_STEPS = 11
_FIRST_BLEND = {"R32": 0.5, "R1234yf": 0.5}


def edited(file: Path, edit: Edit, system: str) -> str:
    """The scenario's text after an edit, with its comments kept."""
    editor = _Editor(file, system)
    actions: dict[str, Callable[[KeyPath, Any], Changes]] = {
        "set": editor.change,
        "remove": editor.remove,
        "add": editor.add,
        "append": editor.append,
        "mix": editor.mix,
        "sweep": editor.sweep,
        "fit": editor.fit,
        "measure": editor.measure,
        "tie": editor.tie,
        "rate": editor.rate,
    }
    if edit.action not in actions:
        raise InputError(f"there is no action {units.quoted(edit.action)}.")
    changes = actions[edit.action](edit.path, edit.value)
    return edit_yaml(file, editor.conditions_opened(changes) | editor.pinned(changes) | changes)


class _Editor:
    def __init__(self, file: Path, system: str) -> None:
        self.file, self.system = file, system
        self.slots = Slots(load_document(file).data)
        self.first = FirstValues(file, self.slots, system)

    def conditions_opened(self, changes: Changes) -> Changes:
        """A rating point that is changed becomes a section, and no longer goes by its own name."""
        opened: Changes = {}
        for place in {path[:2] for path in changes if path[0] == "conditions" and len(path) > 2}:
            if isinstance(point := self.slots.value(place), str):
                opened[place] = {"rating_point": point}
                if not self.slots.value(("measurements",)):  # whose rows name the condition
                    opened[place]["name"] = f"{point} changed"
        return opened

    def pinned(self, changes: Changes) -> Changes:
        """A key that only the sweep gave, and that leaves it, stays in the cycle at its middle."""
        if not any(path[0] == "sweep" and len(path) <= 2 for path in changes):
            return {}
        try:
            scenario = load_scenario(self.file)
        except InputError:
            return {}
        pins: Changes = {}
        successor = changes.get(("sweep",))
        for axis in scenario.sweep.axes:
            is_replaced = successor is REMOVED or (successor and axis.key not in successor)
            leaves = is_replaced or changes.get(("sweep", axis.key)) is REMOVED
            place = place_in_cycle(self.slots.data["cycle"], axis.key)
            if leaves and axis.key in self.slots.keys.values and self.slots.value(place) is None:
                (middle,) = axis.shown(axis.at(np.array([axis.count // 2])))
                pins[place] = as_given(middle, axis.unit) if axis.quantity else middle
        return pins

    def change(self, path: KeyPath, text: Any) -> Changes:
        if isinstance(text, list):
            return {path: [scalar(str(item)) for item in text] or REMOVED}
        if (value := scalar(str(text).strip())) is None:
            return {path: REMOVED}
        if is_share(path):
            return self._shared(path, value)
        if path[0] == "cycle" and path[-1] == "model":
            return self._remodelled(path[:-1], value) | {path: value}
        was_baseline = label_of(self.slots.value(path[:2])) == self.slots.value(("baseline",))
        if path[0] == "refrigerants" and path[2:] == ("name",) and was_baseline:
            return {path: value, ("baseline",): value}
        return {path: value}

    def remove(self, path: KeyPath, _: Any) -> Changes:
        siblings = self.slots.value(path[:-1])
        if is_share(path):
            return self._shared(path, 0) | {path: REMOVED}
        if len(path) > 1 and path[0] != "cycle" and len(siblings or ()) == 1:
            return self.remove(path[:-1], None)
        changes = {path: REMOVED}
        if len(path) == 2 and path[0] == "refrigerants":
            if label_of(self.slots.value(path)) == self.slots.value(("baseline",)):
                successor = next(e for index, e in enumerate(siblings) if index != path[1])
                changes[("baseline",)] = label_of(successor) or REMOVED
            for key in self._swept_in_alone(int(path[1])):
                changes |= self.remove(("sweep", key), None)
        elif path == ("measurements",):
            changes[("calibration",)] = REMOVED
        return changes

    def add(self, path: KeyPath, name: Any) -> Changes:
        """A key, at the value that it has in effect. Those that it cannot stand beside go."""
        place, section = (*path, str(name)), self.slots.value(path)
        if is_share(place):
            return self._shared(place, 0.1)
        changes = {place: self.first.at(place)}
        given = set(section) if isinstance(section, dict) else set()
        for model in self.slots.at(path).models:
            if issubclass(model, Part):
                changes |= {(*path, key): REMOVED for key in model.displaced(given, {name}) & given}
        if place[0] == "cycle" and name in ("displacement", "swept_volume"):
            changes |= self._sized(path, name)
        return changes

    def append(self, path: KeyPath, text: Any) -> Changes:
        return self._appended(path, scalar(str(text).strip()))

    def mix(self, path: KeyPath, _: Any) -> Changes:
        """A blend of the user's own. It starts as the last one that is listed, if any is."""
        labels = [label_of(entry) for entry in self.slots.value(path) or ()]
        name = next(name for n in count(1) if (name := f"Blend {n}") not in labels)
        fractions = _FIRST_BLEND
        for label in labels:
            try:
                if len(own := Fluid(label).mass_fractions) > 1:
                    fractions = {key: round(float(share), 4) for key, share in own.items()}
            except InputError:  # a label of the user's own
                continue
        return self._appended(path, {"name": name, "mass_fractions": fractions})

    def sweep(self, path: KeyPath, shown: Any) -> Changes:
        """Over this input alone; or, if it is swept, over it no more."""
        key, swept = self._key(path), self.slots.value(("sweep",))
        if isinstance(swept, dict) and key in swept:
            return self.remove(("sweep", key), None)
        if is_share(path):
            return {("sweep",): {key: {"from": 0, "to": 1, "steps": _SWEEP_STEPS}}}
        number = self._number(path, shown)
        low, high = number.around()
        if number.is_count:
            values = range(low, high + 1, -(-(high + 1 - low) // _SWEEP_STEPS))
            return {("sweep",): {key: list(values)}}
        return {("sweep",): {key: {"from": low, "to": high, "steps": _SWEEP_STEPS}}}

    def fit(self, path: KeyPath, shown: Any) -> Changes:
        """Make this a parameter of the calibration, within wide bounds; or cease to."""
        place: KeyPath = ("calibration", "parameters", self._key(path))
        changes: Changes = {("calibration", "fitted"): REMOVED}  # it is of the other parameters
        if self.slots.value(place) is None:
            return changes | {place: self._number(path, shown).around(width=3)}
        if len(self.slots.value(place[:2])) == 1:
            return {("calibration",): REMOVED}
        return changes | {place: REMOVED}

    def measure(self, path: KeyPath, name: Any) -> Changes:
        entry = columns.entry_for(str(name), self.slots.value(path), self.file.parent)
        return self._tested(path, entry)

    def tie(self, path: KeyPath, column: Any) -> Changes:
        return self._tested(path, columns.tied(self.slots.value(path), **column))

    def rate(self, path: KeyPath, standard: Any) -> Changes:
        """EN 14825 needs a design load, which starts as the machine's capacity."""
        if self.slots.value(path) and standard == (
            self.slots.value((*path, "standard")) or EN_14825
        ):
            return {(*path, "standard"): standard}
        changes: Changes = {path: {"standard": standard}}
        if standard == EN_14825:
            load = (*path, "design_load")
            changes[load] = self.slots.value(("cycle", "capacity")) or self.first.at(load)
        return changes

    def _swept_in_alone(self, index: int) -> set[str]:
        """The swept fractions that no refrigerant has but this one."""

        def keys(n: int) -> set[str]:
            paths = (("refrigerants", n, prefix[:-1]) for prefix in FRACTION_KEYS)
            return {f"{path[2]}.{name}" for path in paths for name in self.slots.value(path) or ()}

        others = (n for n in range(len(self.slots.value(("refrigerants",)))) if n != index)
        return keys(index).difference(*map(keys, others)) & set(self.slots.value(("sweep",)) or ())

    def _sized(self, path: KeyPath, name: str) -> Changes:
        """A displacement comes with a speed. A capacity would resize the compressor, so it goes."""
        changes: Changes = {}
        if name == "displacement" and self.slots.value(speed := (*path, "speed")) is None:
            changes[speed] = self.first.at(speed)
        if path == ("cycle", "compressor") and not self.slots.value(("cycle", "capacity_by")):
            changes["cycle", "capacity"] = REMOVED
        return changes

    def _tested(self, path: KeyPath, entry: dict[str, Any]) -> Changes:
        """Rows that give inputs run on the cycle alone, which so needs the conditions' streams."""
        table = columns.columns_of(entry, self.file.parent, self.slots)
        has_inputs = table and any("." in row["key"] for row in table["rows"])
        return {path: entry} | (self.first.streams() if has_inputs else {})

    def _remodelled(self, path: KeyPath, word: Any) -> Changes:
        """The keys that another model does not know go, and those that it needs come."""
        parts = self.slots.keys.sections.get(self.slots.at(path).key or "", [])
        given = self.slots.value(path) or {}
        for part in (part for part in parts if len(parts) > 1 and model_of(part) == word):
            needed = self.slots.with_value((*path, "model"), word)
            added = FirstValues(self.file, needed, self.system).required(path, part)
            changes = {(*path, key): REMOVED for key in given if key not in part.model_fields}
            return changes | {(*path, k): v for k, v in added.items() if k not in given}
        return {}

    def _appended(self, path: KeyPath, item: Any) -> Changes:
        items = self.slots.value(path)
        return {(*path, len(items)): item} if isinstance(items, list) else {path: [item]}

    def _shared(self, path: KeyPath, given: Any) -> Changes:
        """The other components share the rest, in their own proportions."""
        try:
            share = SHARE.parse(given)
            others = {
                name: SHARE.parse(own)
                for name, own in self.slots.value(path[:-1]).items()
                if name != path[-1]
            }
        except InputError:
            return {path: given}  # the scenario's own check then says what is wrong
        total = sum(others.values())
        shares = {
            n: round((1 - share) * (w / total if total else 1 / len(others)), 4)
            for n, w in others.items()
        }
        if shares:  # the largest takes the rounding error
            largest = max(shares, key=shares.__getitem__)
            shares[largest] = round(shares[largest] + 1 - share - sum(shares.values()), 10)
        return {(*path[:-1], name): own for name, own in shares.items()} | {path: given}

    def _key(self, path: KeyPath) -> str:
        if key := sweep_key(path, self.slots.at(path)):
            return key
        raise InputError("only the numbers of the cycle and of blends can be swept or fitted.")

    def _number(self, path: KeyPath, shown: Any) -> Number:
        quantity = self.slots.at(path).quantity
        if number := quantity and Number.of(
            scalar(str(shown)), quantity, str(path[-1]), self.system
        ):
            return number
        raise InputError("give this a number first.", path=path)
