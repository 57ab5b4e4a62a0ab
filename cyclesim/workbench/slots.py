"""What the scenario's schema says of any place in a document. No key is named here but the few
whose contents are keys of the cycle, so a new key appears in the form by itself."""

import inspect
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel

from cyclesim.cycles.drawn import type_of
from cyclesim.files.document import KeyPath, assign, plain
from cyclesim.files.schema import Quantity, plain_word, quantity_of
from cyclesim.inputs.cycle.keys import FRACTION_KEYS, keys_of, model_of
from cyclesim.inputs.scenario_file import ScenarioFile

Model = type[BaseModel]


@dataclass(frozen=True)
class Slot:
    help: str = ""
    quantity: Quantity | None = None
    choices: tuple[Any, ...] = ()
    default: Any = None
    container: type | None = None  # list or dict
    models: tuple[Model, ...] = ()  # of the section that it holds, or that each of its items does
    key: str | None = None  # dotted, if it is the cycle's or overrides that


class Slots:
    def __init__(self, data: Mapping[str, Any]) -> None:
        self.data, self.keys = data, keys_of(data)

    def value(self, path: KeyPath) -> Any:
        """None where the document has none."""
        value: Any = self.data
        for step in path:
            try:
                value = None if isinstance(value, str) else value[step]
            except (LookupError, TypeError):
                return None
        return value

    def at(self, path: KeyPath) -> Slot:
        match path:
            case ("conditions", int(), "name" | "rating_point"):
                return Slot()
            case (
                ("cycle", *rest)
                | ("conditions", int(), *rest)
                | ("refrigerants", int(), "cycle", *rest)
            ):
                return self._of_cycle(".".join(map(str, rest)).removeprefix("components."), path)
            case ("sweep", str(key), "from" | "to") | (
                "calibration",
                "parameters",
                str(key),
                "min" | "max",
            ):
                is_known = key in self.keys.values or key.startswith(FRACTION_KEYS)
                return Slot(quantity=self.keys.quantity_at(key) if is_known else None)
        slot = Slot(models=(ScenarioFile,))
        for step in path:
            slot = (
                replace(slot, container=None) if slot.container else _slot(slot.models, str(step))
            )
        return slot

    def missing(self, path: KeyPath) -> dict[str, Slot]:
        """The keys that the section at a path could have, and has not."""
        slot, given = self.at(path), self.value(path)
        if slot.key == "" and path != ("cycle",):  # overrides, which reach any depth
            names = list(self.keys_in_use(("cycle",)))
        else:
            names = [name for model in slot.models for name in model.model_fields]
        present = given if isinstance(given, dict) else {}
        return {name: self.at((*path, name)) for name in names if name not in present}

    def with_value(self, path: KeyPath, value: Any) -> "Slots":
        assign(data := plain(self.data), path, value)
        return Slots(data)

    def keys_in_use(self, path: KeyPath) -> Iterator[str]:
        """Those of the sections that the cycle has, or that a rating point may give it."""
        slot, given = self.at(path), self.value(path)
        names = [name for model in slot.models for name in model.model_fields]
        for name in dict.fromkeys([*names, *(given if isinstance(given, dict) else ())]):
            if (key := self.at(inner := (*path, name)).key) in self.keys.values:
                yield str(key)
            elif isinstance(self.value(inner), dict) or name == "secondary":
                yield from self.keys_in_use(inner)

    def _of_cycle(self, key: str, path: KeyPath) -> Slot:
        section, _, name = key.rpartition(".")
        parts = tuple(self.keys.sections.get(section, ()))
        slot = _slot(self._chosen(parts, path[:-1]), name) if key else Slot()
        if name == "model" and len(parts) > 1:
            slot = replace(slot, choices=tuple(map(model_of, parts)))
        if key in self.keys.sections:
            slot = replace(slot, models=self._chosen(tuple(self.keys.sections[key]), path))
            slot = replace(slot, help=slot.help or _first_line(slot.models[0]))
        return replace(slot, key=key)

    def _chosen(self, parts: tuple[Any, ...], path: KeyPath) -> tuple[Model, ...]:
        """Of the classes that a section may be, the one that its `model` or its owner's names."""
        for given in (self.value(path), self.value(path[:-1])):
            word = (
                plain_word(given.get("model") or type_of(given)) if isinstance(given, dict) else ""
            )
            if named := tuple(
                part for part in parts if word and plain_word(model_of(part)) == word
            ):
                return named
        is_own = path[:1] == ("cycle",) and path[-1] != "geometry"
        defaults = tuple(part for part in parts if _has_default_model(part))
        return defaults[:1] if is_own and defaults else parts


def _has_default_model(model: Model) -> bool:
    return "model" in model.model_fields and not model.model_fields["model"].is_required()


def _slot(models: tuple[Model, ...], name: str) -> Slot:
    owner = next((model for model in models if name in model.model_fields), None)
    if owner is None:
        return Slot()
    field = owner.model_fields[name]
    kinds = list(_kinds_in(field.annotation))
    choices = [choice for kind in kinds if get_origin(kind) is Literal for choice in get_args(kind)]
    containers = (_CONTAINERS.get(get_origin(kind)) for kind in kinds)
    return Slot(
        " ".join((field.description or "").split()),
        quantity_of(owner, name),
        (True, False) if bool in kinds else tuple(choices),
        None if field.is_required() or field.default_factory else field.default,
        next(filter(None, containers), None),
        tuple(kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)),
    )


_CONTAINERS: dict[Any, type] = {list: list, tuple: list, dict: dict}


def _kinds_in(annotation: Any) -> Iterator[Any]:
    yield annotation
    origin, inner = get_origin(annotation), get_args(annotation)
    for kind in () if origin is Literal else inner[:1] if origin is Annotated else inner:
        yield from _kinds_in(kind)


def _first_line(model: Model) -> str:
    return inspect.cleandoc(model.__doc__ or "").partition("\n")[0]
