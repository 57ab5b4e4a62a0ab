"""Every key of a scenario's cycle in dotted form, such as `condenser.secondary.mass_flow`."""

import functools
from collections.abc import Iterator, Mapping
from typing import Any, Literal, get_args, get_origin

from cyclesim import units
from cyclesim.components.exchangers.reversible import ROLES, ReversibleExchanger
from cyclesim.components.node import Component
from cyclesim.components.part import Part
from cyclesim.components.registry import TYPES
from cyclesim.cycles.columns import COLUMNS
from cyclesim.cycles.cycle import Cycle
from cyclesim.cycles.drawn import DrawnCycle, is_free_name, type_of
from cyclesim.cycles.layout import Layout, OneWayLayout, ReversibleLayout
from cyclesim.errors import InputError, did_you_mean
from cyclesim.files.document import KeyPath
from cyclesim.files.schema import Quantity, quantity_of

FRACTION_KEYS = ("mass_fractions.", "mole_fractions.")
_FRACTION = Quantity(units.DIMENSIONLESS, ge=0, le=1)
_OF_A_LAYOUT = {"injection": ("separator", "exchanger"), "suction_line": ("exchanger",)}


class CycleKeys:
    """Those of a layout, and of any components that the scenario lists, each by name and type.

    layout: the kind that the scenario has; None if it draws its cycle.
    sections: the classes that each section may be. The cycle itself is under the empty key.
    values: every key that holds a value, with its Quantity if that is a number.
    columns: every result column that such a cycle may have.
    """

    def __init__(
        self, components: tuple[tuple[str, str], ...], layout: type[Layout] | None
    ) -> None:
        self.layout = layout
        self.sections: dict[str, list[type[Part]]] = {}
        pending: list[tuple[str, type[Part]]] = [("", layout)] if layout else []
        pending += [("", DrawnCycle)] if components else []
        pending += [(name, part) for name, kind in components for part in _parts_in(TYPES[kind])]
        while pending:
            key, part = pending.pop(0)
            if part not in self.sections.setdefault(key, []):
                self.sections[key].append(part)
                for name, field in part.model_fields.items():
                    if part is not DrawnCycle or name in Cycle.model_fields:
                        pending += [(join(key, name), p) for p in _parts_in(field.annotation)]
        self.values: dict[str, Quantity | None] = {
            join(section, name): quantity_of(part, name)
            for section, parts in self.sections.items()
            for part in parts
            for name in part.model_fields
            if join(section, name) not in self.sections and name not in ("components", "loops")
        }
        for name, kind in components:
            sides = ("hot", "cold") if kind == "exchanger" else ("",)
            self.values |= {f"loops.{name}.{side}".rstrip("."): None for side in sides}
        self._choices: dict[str, list[str]] = {}
        for section, parts in self.sections.items():
            for name, field in (item for part in parts for item in part.model_fields.items()):
                if get_origin(field.annotation) is Literal:
                    self._choices.setdefault(join(section, name), []).extend(
                        get_args(field.annotation)
                    )
        self.columns = tuple(dict.fromkeys([*COLUMNS, *self._component_columns()]))

    def quantity_at(self, key: str) -> Quantity | None:
        """What a dotted key or a composition holds; an unknown key is an InputError."""
        if key.startswith(FRACTION_KEYS):
            return _FRACTION
        if key not in self.values:
            name = self.layout.exchanger_keys[1] if self.layout else "condenser"
            hint = did_you_mean(key, self.values) or f" Write a key like '{name}.UA'."
            if advice := self.advice_on_pair(key.partition(".")[0]):
                hint = f" {advice}"
            raise InputError(f"a cycle has no value at {units.quoted(key)}.{hint}")
        return self.values[key]

    def number_at(self, key: str) -> Quantity:
        if (quantity := self.quantity_at(key)) is None:
            raise InputError(f"{key} is not a number.")
        return quantity

    def choices(self, key: str) -> list[str]:
        """The words that a dotted key may hold; none if it holds anything else."""
        return self._choices.get(key, [])

    def label(self, name: str) -> str:
        """What a message calls an exchanger."""
        return f"{name} exchanger" if self.layout is ReversibleLayout else name

    def advice_on_pair(self, name: str) -> str:
        """For an exchanger's name from the pair that this layout does not use; otherwise empty."""
        if self.layout is ReversibleLayout and name in OneWayLayout.exchanger_keys:
            return (
                "This machine has an indoor and an outdoor exchanger, and the mode says which is "
                f"the {name}. Write indoor or outdoor."
            )
        if self.layout is OneWayLayout and name in ReversibleLayout.exchanger_keys:
            return (
                "This machine has an evaporator and a condenser. To reverse it, name both of them "
                "indoor and outdoor throughout."
            )
        return ""

    def _component_columns(self) -> Iterator[str]:
        named = [
            (name, kind)
            for name, parts in self.sections.items()
            for part in parts
            for kind in (ROLES if part is ReversibleExchanger else [part])
        ]
        if self.layout:
            named += [(name, TYPES[kind]) for name, kinds in _OF_A_LAYOUT.items() for kind in kinds]
        for name, part in named:
            if issubclass(part, Component):
                for suffix, (node, _) in part.wiring(()).nodes.items():
                    yield from (f"{name}{suffix}.{quantity}" for quantity in node.results)


@functools.lru_cache(maxsize=64)
def keys_with(
    components: tuple[tuple[str, str], ...] = (), layout: type[Layout] | None = OneWayLayout
) -> CycleKeys:
    return CycleKeys(components, layout)


def keys_of(scenario: Mapping[str, Any]) -> CycleKeys:
    """From a scenario as it is written, which may have any fault."""
    cycle, conditions, refrigerants = map(scenario.get, ("cycle", "conditions", "refrigerants"))
    own = [entry.get("cycle") for entry in _listed(refrigerants) if isinstance(entry, dict)]
    layers = [layer for layer in (cycle, *_listed(conditions), *own) if isinstance(layer, dict)]
    found = [pair for layer in layers for pair in _components_in(layer)]
    is_drawn = isinstance(cycle, dict) and "components" in cycle
    if is_drawn and found:  # a refrigerant may still have a layout of its own
        layers = [layer for layer in own if isinstance(layer, dict) and layer.get("layout")]
        return keys_with(tuple(dict.fromkeys(found)), _layout_of(layers) if layers else None)
    return keys_with(tuple(dict.fromkeys(found)), _layout_of(layers))


def model_of(part: type[Part]) -> str:
    """The word that chooses a class, where a section may be one of several."""
    field = part.model_fields.get("model")
    return get_args(field.annotation)[0] if field else getattr(part, "kind", "")


def place_in_cycle(cycle: Mapping[str, Any], key: str) -> KeyPath:
    """Where a dotted key stands in a scenario with that `cycle`, or would."""
    if key in cycle:
        return "cycle", key
    is_listed = key.partition(".")[0] in cycle.get("components", ())
    return "cycle", *(["components"] if is_listed else []), *key.split(".")


def join(section: str, name: str) -> str:
    return f"{section}.{name}" if section else name


def _layout_of(layers: list[dict[Any, Any]]) -> type[Layout]:
    """By the pair of names that the first layer with an exchanger mostly uses."""
    for layer in layers:
        names = {str(key).partition(".")[0] for key in layer}
        one_way, reversible = (
            len(names.intersection(kind.exchanger_keys))
            for kind in (OneWayLayout, ReversibleLayout)
        )
        if one_way or reversible:
            return OneWayLayout if one_way > reversible else ReversibleLayout
    return OneWayLayout


def _components_in(layer: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    listed = layer.get("components")
    for name, keys in {**layer, **(listed if isinstance(listed, dict) else {})}.items():
        if (kind := type_of(keys)) in TYPES and is_free_name(name):
            yield name, str(kind)


def _listed(given: object) -> list[Any]:
    return given if isinstance(given, list) else []


def _parts_in(annotation: Any) -> Iterator[type[Part]]:
    if isinstance(annotation, type) and issubclass(annotation, Part):
        yield annotation
    for inner in get_args(annotation):
        yield from _parts_in(inner)
