"""A scenario as a form: a group for each section, and a field for each value."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from cyclesim import units
from cyclesim.components.registry import TYPES
from cyclesim.cycles.drawn import type_of
from cyclesim.files.document import KeyPath
from cyclesim.files.schema import Quantity
from cyclesim.inputs.scenario import Scenario
from cyclesim.lazy import lazy
from cyclesim.workbench.numbers import Number, written
from cyclesim.workbench.slots import Slot, Slots

Field = dict[str, Any]
Group = dict[str, Any]

MOST_ITEMS = 40  # of a list or a section; the rest are left to the YAML
SHARE = Quantity(units.DIMENSIONLESS, ge=0, le=1)
_NOT_TYPED = {("version",), ("calibration", "fitted")}  # cyclesim writes these
_FIRST = ("refrigerants", "conditions", "cycle", "sweep")
_WITH_REFRIGERANTS = ("baseline", "bases")
_STREAM_ENDS = {"inlet_temperature": "in", "outlet_temperature": "out"}


def form_of(data: dict[str, Any], scenario: Scenario | None, system: str) -> list[Group]:
    """A `scenario`, if the data make one, adds the temperatures that its rating points set."""
    return list(_Form(Slots(data), scenario, system).groups())


def is_share(path: KeyPath) -> bool:
    return len(path) == 4 and path[0] == "refrigerants" and str(path[2]).endswith("_fractions")


def sweep_key(path: KeyPath, slot: Slot) -> str | None:
    return f"{path[2]}.{path[3]}" if is_share(path) else slot.key


def label_of(entry: Any) -> str:
    """Of a refrigerant or a condition, as far as the document alone tells."""
    if isinstance(entry, dict):
        return str(entry.get("name") or entry.get("fluid") or entry.get("rating_point") or "")
    return str(entry)


class _Form:
    def __init__(self, slots: Slots, scenario: Scenario | None, system: str) -> None:
        self.slots, self.scenario, self.system = slots, scenario, system
        fitted = slots.value(("calibration", "parameters"))
        self._swept, self._fitted = (
            keys if isinstance(keys, dict) else {} for keys in (slots.value(("sweep",)), fitted)
        )

    def groups(self) -> Iterator[Group]:
        data = self.slots.data
        yield self._refrigerants()
        yield self._conditions()
        cycle = self._group(("cycle",))
        for group in cycle["groups"]:
            is_list = group["path"] == ("cycle", "components")
            yield from (each | {"open": True} for each in (group["groups"] if is_list else [group]))
        yield cycle | {"groups": [], "open": True, "removable": False}
        study = self._group((), without=(*_FIRST, *_WITH_REFRIGERANTS))
        if isinstance(data.get("sweep"), dict):
            yield self._group(("sweep",)) | {"open": True}
        for group in study["groups"]:  # a rating's design load is an assumption to be seen
            yield group | {"open": group["path"] == ("seasonal",)}
        yield study | {"title": "study", "groups": [], "removable": False}

    def _refrigerants(self) -> Group:
        path: KeyPath = ("refrigerants",)
        entries = self._items(path)
        fields = []
        if len(entries) > 1 or self.slots.value(("baseline",)):
            names = [r.name for r in self.scenario.refrigerants] if self.scenario else []
            choices = names or list(filter(None, map(label_of, entries.values())))
            fields = [self._field(("baseline",)) | {"kind": "choice", "choices": choices}]
            fields.append(self._field(("bases",)))
        return self._shell(path, "refrigerants") | {
            "kind": "refrigerants",
            "chips": [
                {"path": (*path, index), "text": str(entry)}
                for index, entry in entries.items()
                if not isinstance(entry, dict)
            ],
            "fields": fields,
            "groups": [
                self._group((*path, index), label_of(entry) or "blend") | {"open": len(entries) < 7}
                for index, entry in entries.items()
                if isinstance(entry, dict)
            ],
        }

    def _conditions(self) -> Group:
        groups = []
        for index, entry in (entries := self._items(("conditions",))).items():
            path: KeyPath = ("conditions", index)
            group = self._group(path, label_of(entry)) | {"open": len(entries) == 1}
            if not isinstance(entry, dict):
                group["fields"] = [self._field(path) | {"label": "rating point", "list": "points"}]
            self._add_streams(path, label_of(entry), group)
            groups.append(group)
        return self._shell(("conditions",), "conditions") | {"kind": "conditions", "groups": groups}

    def _add_streams(self, path: KeyPath, name: str, group: Group) -> None:
        """The streams' temperatures at a condition, which it may leave to its rating point."""
        if not self.scenario or name not in self.scenario.conditions:
            return
        index, given = self.scenario.conditions.index(name), set(_keys_in(group))
        point = next((p for p in self.scenario.points if p.condition == index), None)
        leaves, labels = dict(point.cycles[0].leaves() if point else ()), {}
        for key, value in leaves.items():
            side, _, end = key.partition(".secondary.")
            if end in _STREAM_ENDS and key in self.slots.keys.values:
                shown = written(value, self.slots.keys.number_at(key), self.system)
                fluid = str(leaves.get(f"{side}.secondary.fluid", "stream")).rpartition("-")[2]
                labels[key] = f"{side.replace('_', ' ')}, {fluid} {_STREAM_ENDS[end]}"
                if key not in given:
                    field = self._field((*path, key), shown) | {"implied": True}
                    group["fields"].append(field)
        # In the same order and words, whether given or not, so that a slider stays where it is.
        for field in group["fields"]:
            field["label"] = labels.get(field["key"], field["label"])
        order = {key: place for place, key in enumerate(labels)}
        group["fields"].sort(key=lambda field: order.get(field["key"], len(order)))

    @lazy
    def _in_use(self) -> dict[str, set[float]]:
        """The values that each number of the cycle has in some case."""
        used = defaultdict(set)
        for cycle in self.scenario.cycles if self.scenario else ():
            for key, value in cycle.numbers():
                used[key].add(value)
        return used

    def _items(self, path: KeyPath) -> dict[Any, Any]:
        given = self.slots.value(path)
        pairs = enumerate(given) if isinstance(given, list) else ()
        return dict(list(given.items() if isinstance(given, dict) else pairs)[:MOST_ITEMS])

    def _shell(self, path: KeyPath, title: str) -> Group:
        given = self.slots.value(path)
        return {
            "path": path,
            "title": title,
            "help": self.slots.at(path).help,
            "open": True,
            "more": max(len(given) - MOST_ITEMS, 0) if isinstance(given, dict | list) else 0,
            "fields": [],
            "groups": [],
        }

    def _group(self, path: KeyPath, title: str = "", without: tuple[str, ...] = ()) -> Group:
        slot = self.slots.at(path)
        group = self._shell(path, title or _words(path))
        group |= {"kind": "section", "removable": True}
        group["open"] = len(path) > 1 and path[-1] != "geometry"
        if is_share((*path, "")):
            group |= {"kind": "shares", "removable": False}
        group["grows"] = bool(slot.models) and not slot.container
        for step, value in self._items(path).items():
            if step in without or (*path, step) in _NOT_TYPED:
                continue
            if step == "type" and type_of({step: value}) in TYPES:
                group["note"] = str(value)
                continue
            if isinstance(value, dict) or (isinstance(value, list) and not _is_short(value)):
                group["groups"].append(self._group((*path, step)))
            else:
                group["fields"].append(self._field((*path, step)))
        return group

    def _field(self, path: KeyPath, value: Any = None) -> Field:
        slot, value = self.slots.at(path), self.slots.value(path) if value is None else value
        field: Field = {"path": path, "label": _words(path), "help": slot.help, "key": slot.key}
        if isinstance(value, list) or (slot.container is list and value is None):
            kind = "options" if slot.choices else "list"
            return field | {
                "kind": kind,
                "items": list(map(str, value or ())),
                "choices": slot.choices,
            }
        field["text"] = "" if value is None else str(_as_typed(value))
        if quantity := SHARE if is_share(path) else slot.quantity:
            return field | self._number(path, value, slot, quantity)
        if slot.choices:
            return field | {
                "kind": "choice",
                "choices": list(map(_as_typed, slot.choices)),
            }
        lists = {"rating_point": "points", "fluid": "fluids"}
        return field | {"kind": "text", "list": lists.get(str(path[-1]))}

    def _number(self, path: KeyPath, value: Any, slot: Slot, quantity: Quantity) -> Field:
        key = sweep_key(path, slot)
        field: Field = {"kind": "number", "swept": key in self._swept if key else None}
        if path[0] == "cycle" and self.slots.value(("measurements",)):
            field["fitted"] = any(key in _tied(*pair) for pair in self._fitted.items())
        if not (number := Number.of(value, quantity, str(path[-1]), self.system)):
            return field
        field |= number.field(self.system)
        if path[0] == "cycle" and not field["swept"] and (used := self._in_use.get(str(key))):
            field["overridden"] = not any(math.isclose(number.si, own) for own in used)
        return field | {"slider": [0, 1, 0.005]} if is_share(path) else field


def _as_typed(value: Any) -> Any:
    return str(value).lower() if isinstance(value, bool) else value


def _tied(key: str, bounds: Any) -> list[Any]:
    also = bounds.get("also") if isinstance(bounds, dict) else None
    return [key, *(also if isinstance(also, list) else [also])]


def _is_short(items: list[Any]) -> bool:
    """Whether a list fits one field, with commas between its items."""
    is_plain = not any(isinstance(item, dict | list) or "," in str(item) for item in items)
    return is_plain and all(len(str(item)) < 45 and ">" not in str(item) for item in items)


def _keys_in(group: Group) -> Iterator[str]:
    yield from (field["key"] for field in group["fields"])
    for inner in group["groups"]:
        yield from _keys_in(inner)


def _words(path: KeyPath) -> str:
    if not path or isinstance(path[-1], int):
        return str(path[-1] + 1) if path else ""  # type: ignore[operator]
    return path[-1].replace(".secondary.", ".").replace("_", " ").replace(".", " ")
