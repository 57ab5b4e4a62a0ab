"""A cycle built up in layers, each of which overrides part of those before it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, get_args

from cyclesim.components.secondary import STREAM_KEYS
from cyclesim.cycles.cycle import Cycle
from cyclesim.files.document import Document, KeyPath
from cyclesim.files.schema import validate
from cyclesim.inputs import keys

_TEMPERATURES = ("inlet_temperature", "outlet_temperature")


@dataclass(frozen=True)
class Draft:
    """A cycle's keys, not yet checked, and the place in the document that each came from."""

    document: Document
    data: Mapping[str, Any] = field(default_factory=dict)
    origins: Mapping[KeyPath, KeyPath] = field(default_factory=lambda: {(): ("cycle",)})

    def overridden(
        self, changes: Mapping[str, Any], origin: KeyPath, exact: bool = True
    ) -> "Draft":
        """With `changes` laid over it. Keys may be dotted, and `null` removes one.

        A key also removes those that it cannot stand beside, as `UA` does `pinch`. Unless the
        changes are `exact`ly what the document has at `origin`, their errors all point there.
        """
        origins = dict(self.origins)

        def merge(base: Any, changes: Mapping[str, Any], path: KeyPath, source: KeyPath) -> Any:
            merged = _without_rivals(base if isinstance(base, Mapping) else {}, changes, path)
            for key, value in changes.items():
                here = (*source, key) if exact else origin
                name, *rest = key.split(".", 1)
                place = (*path, name)
                if rest:
                    merged = _without_rivals(merged, {name: {}}, path)
                    merged[name] = merge(merged.get(name), {rest[0]: value}, place, source)
                    origins[(*place, *rest[0].split("."))] = here
                elif value is None and _is_known(place):
                    merged.pop(name, None)
                elif isinstance(value, Mapping):
                    # A section's faults are laid at the last place that gave it a value directly.
                    gives_value = not all(isinstance(item, Mapping) for item in value.values())
                    if place not in origins or (exact and gives_value):
                        origins[place] = here
                    merged[name] = merge(merged.get(name), value, place, here)
                elif exact or name not in merged or merged[name] != value:
                    origins[place], merged[name] = here, value
            return merged

        return Draft(self.document, merge(self.data, changes, (), origin), origins)

    def get(self, *path: str) -> Any:
        value: Any = self.data
        for key in path:
            value = value.get(key) if isinstance(value, Mapping) else None
        return value

    def build(self) -> Cycle:
        data = dict(self.data)
        for stage in ("compressor", "high_stage"):
            if isinstance(file := self.get(stage, "file"), str):
                data[stage] = data[stage] | {"file": str(self.document.folder / file)}
        return validate(Cycle, data, self.document, self._locate)

    def _locate(self, path: KeyPath) -> KeyPath:
        known = max(n for n in range(len(path) + 1) if path[:n] in self.origins)
        return (*self.origins[path[:known]], *path[known:])


def _is_known(path: KeyPath) -> bool:
    key = ".".join(map(str, path))
    return key in keys.values() or key in keys.sections()


def _without_rivals(base: Mapping[str, Any], changes: Mapping[str, Any], path: KeyPath) -> dict:
    parts = keys.sections().get(".".join(map(str, path)), [])
    given = {key for key, value in changes.items() if value is not None}
    rivals = {
        key
        for part in parts
        for group in part.alternatives
        if given.intersection(group)
        for key in group
        if key not in given
    }
    if len(parts) > 1 and "model" in given:
        model = (changes["model"],)
        chosen = [p for p in parts if get_args(p.model_fields["model"].annotation) == model]
        rivals |= {key for part in chosen for key in base if key not in part.model_fields}
    if "geometry" in rivals and base.get("model") == "tube-in-tube":
        rivals.add("model")
    if path[-1:] == ("secondary",):
        rivals |= _stream_rivals(base, given)
        if changes.get("fluid") in ("water", "air"):
            rivals.add("concentration")
    return {key: value for key, value in base.items() if key not in rivals}


def _stream_rivals(base: Mapping[str, Any], given: set[str]) -> set[str]:
    """A stream has two keys. One new key keeps the old one that goes with it best."""
    new = [key for key in STREAM_KEYS if key in given]
    old = [key for key in STREAM_KEYS if key in base and key not in given]
    if len(new) + len(old) <= 2:
        return set()
    if len(new) > 1:
        return set(old)
    return set(old[:-1] if new[0] in _TEMPERATURES else old[1:])
