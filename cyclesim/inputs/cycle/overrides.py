"""A cycle built up in layers, each of which overrides part of those before it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from cyclesim.components.compressors.map import MapCompressor
from cyclesim.components.exchangers.geometries.choice import GEOMETRIES
from cyclesim.components.streams.secondary import Secondary
from cyclesim.cycles.cycle import Cycle
from cyclesim.cycles.drawn import DrawnCycle, is_free_name, type_of
from cyclesim.cycles.layout import OneWayLayout
from cyclesim.cycles.network import sole
from cyclesim.errors import InputError, InputErrors
from cyclesim.files.document import MAX_DEPTH, Document, KeyPath, dotted
from cyclesim.files.validation import validate
from cyclesim.inputs.cycle import synonyms
from cyclesim.inputs.cycle.keys import CycleKeys, model_of
from cyclesim.inputs.cycle.rated_speed import Layer, with_rated_speed

OVERRIDES = ("overrides",)  # the origin of the keys that `run` is given beside a scenario


class _Change(NamedTuple):
    value: Any  # for a section, a dict of further changes
    source: KeyPath
    is_implied: bool  # a section that is only part of a dotted key


@dataclass(frozen=True)
class Draft:
    """A cycle's keys, not yet checked, and the place in the document that each came from.

    A listed component stands at the top level, as its dotted keys have it.
    """

    document: Document
    keys: CycleKeys
    data: Mapping[str, Any] = field(default_factory=dict)
    origins: Mapping[KeyPath, KeyPath] = field(default_factory=lambda: {(): ("cycle",)})
    layers: Mapping[str, tuple[Layer, ...]] = field(
        default_factory=dict
    )  # of each top-level section
    # By compressor and map file. All the drafts of one scenario share it.
    rated_speeds: dict[str, dict[str, float | None]] = field(default_factory=dict)
    remarks: tuple[str, ...] = ()  # for the message of each case that is built on this draft

    def overridden(
        self, changes: Mapping[str, Any], origin: KeyPath, exact: bool = True
    ) -> "Draft":
        """With `changes` laid over it. Keys may be dotted, and `null` removes one.

        A key also removes those that it cannot stand beside, as `UA` does `pinch`. Unless the
        changes are `exact`ly what the document has at `origin`, their errors all point there.
        """
        if not changes:
            return self
        origins, keys = dict(self.origins), self.keys

        def merge(base: Any, layer: dict[str, _Change], path: KeyPath) -> dict[str, Any]:
            base = base if isinstance(base, Mapping) else {}
            layer = self._in_our_words(layer, base, path)
            given = {name: change.value for name, change in layer.items()}
            merged = self._without_rivals(base, given, path)
            for name, (value, here, is_implied) in layer.items():
                place, here = (*path, name), here if exact else origin
                if value is None and (
                    dotted(place) in keys.values or dotted(place) in keys.sections
                ):
                    merged.pop(name, None)
                    origins[path] = here  # what the section then lacks is this line's doing
                elif isinstance(value, dict):
                    # A section's faults are laid at the last place that gave it a value directly.
                    gives_value = not all(isinstance(item.value, dict) for item in value.values())
                    is_written = exact and not is_implied and (gives_value or name not in merged)
                    if is_written or dotted(place) not in keys.sections:
                        origins[place] = here
                    merged[name] = merge(merged.get(name), value, place)
                elif exact or name not in merged or merged[name] != value:
                    origins[place], merged[name] = here, value
                else:
                    merged[name] = value  # equal, but no longer a rating point's own
            for part in keys.sections.get(dotted(path), []):
                if clash := part.clash(set(given) & set(merged)):
                    last = next(name for name in reversed(given) if name in clash)
                    origins[path] = layer[last].source if exact else origin
            return merged

        layer: dict[str, _Change] = {}
        self._nest(changes, origin, layer)
        _hoist_components(layer)
        layers = dict(self.layers)
        for stage in layer:
            if isinstance(section := layer[stage].value, dict):
                given = {name: change.value for name, change in section.items()}
                layers[stage] = (*layers.get(stage, ()), Layer(origin[0], given))
            else:
                layers[stage] = ()
        return replace(self, data=merge(self.data, layer, ()), origins=origins, layers=layers)

    def _nest(self, changes: Mapping[str, Any], source: KeyPath, layer: dict[str, _Change]) -> None:
        """Gather dotted and nested keys in one tree, so that both spellings mean the same."""
        for key, value in changes.items():
            here, level, names = (*source, key), layer, key.split(".", MAX_DEPTH)
            if source[-1:] == ("components",) and isinstance(value, Mapping) and "type" in value:
                names = [key]  # a name, to be refused if it has a dot
            for depth, name in enumerate(names, 1):
                is_implied = depth < len(names)
                is_section = is_implied or isinstance(value, Mapping)
                if name in level and not (is_section and isinstance(level[name].value, dict)):
                    cause = "this is given twice, with dots and as a section. Keep one of them."
                    raise InputErrors([self.document.error(here, cause)])
                change = _Change({} if is_section else value, here, is_implied)
                level = level.setdefault(name, change).value
            if isinstance(value, Mapping):
                self._nest(value, here, level)

    def get(self, *path: str) -> Any:
        value: Any = self.data
        for key in path:
            value = value.get(key) if isinstance(value, Mapping) else None
        return value

    def overrides(self) -> dict[str, Any]:
        """The values that came from OVERRIDES and still stand, by dotted key in our own words."""
        places = (place for place, origin in self.origins.items() if origin[:1] == OVERRIDES)
        values = {dotted(place): self.get(*map(str, place)) for place in places}
        return {k: v for k, v in values.items() if v is not None and not isinstance(v, Mapping)}

    def sole(self, kind: str, mode: str) -> str:
        """The name of the evaporator or the condenser that a rating point in this mode sets."""
        if "components" not in self.data:
            evaporator, condenser = (self.keys.layout or OneWayLayout).exchanger_names(mode)
            return evaporator if kind == "evaporator" else condenser
        return sole(kind, {name: type_of(keys) for name, keys in self._components().items()})

    def build(self) -> Cycle:
        data, files = dict(self.data), {}
        for stage in data:
            if isinstance(file := self.get(stage, "file"), str):
                data[stage] = data[stage] | {"file": str(self.document.folder / file)}
                files[data[stage]["file"]] = self._locate((stage, "file"))
        kind: type[Cycle] = self.keys.layout or OneWayLayout
        if "components" in data or "connections" in data:
            kind, data = DrawnCycle, self._unhoisted(data)

        def placed(error: InputError) -> InputError:
            """A map's fault that has no line of its own takes the line that names the file."""
            path = None if error.line else files.get(str(error.file))
            return self.document.error(path, str(error), error.code) if path else error

        try:
            cycle = validate(kind, data, self.document, self._locate)
        except InputErrors as found:
            raise InputErrors([placed(error) for error in found.errors]) from None
        maps = {name: p for name, p in cycle.entries().items() if isinstance(p, MapCompressor)}
        return cycle.with_entries({name: self._rated(name, part) for name, part in maps.items()})

    def _components(self) -> dict[str, Any]:
        """Those that were listed under `components`, or that an override gives a type."""
        return {
            name: keys
            for name, keys in self.data.items()
            if is_free_name(name)
            and (type_of(keys) or self.origins.get((name,), ())[-2:-1] == ("components",))
        }

    def _unhoisted(self, data: dict[str, Any]) -> dict[str, Any]:
        names = self._components()
        rest = {key: value for key, value in data.items() if key not in names}
        if isinstance(unnamed := rest.get("components"), dict):
            rest["components"] = {name: data[name] for name in names} | unnamed
        if isinstance(loops := rest.get("loops"), dict):
            rest["loops"] = dict(_flattened(loops))
        return rest

    def _rated(self, stage: str, compressor: MapCompressor) -> MapCompressor:
        inferred = self.rated_speeds.setdefault(stage, {})
        try:
            return with_rated_speed(compressor, self.layers[stage], inferred)
        except InputError as error:
            path = self._locate((stage, "file"))[:-1]
            raise InputErrors([self.document.error(path, error.cause, error.code)]) from None

    def _locate(self, path: KeyPath) -> KeyPath:
        if path[:1] == ("components",) and path[1:2] in self.origins and path[1:]:
            path = path[1:]
        known = max(n for n in range(len(path) + 1) if path[:n] in self.origins)
        return (*self.origins[path[:known]], *path[known:])

    def _in_our_words(
        self, layer: dict[str, _Change], base: Mapping[str, Any], path: KeyPath
    ) -> dict[str, _Change]:
        reworded = {}
        beside = {**base, **{name: change.value for name, change in layer.items()}}
        for name, change in layer.items():
            ours, value = synonyms.as_meant(self.keys, dotted(path), name, change.value, beside)
            if ours != name and ours in layer:  # given in both ways, which is reported as it is
                ours, value = name, change.value
            reworded[ours] = change._replace(value=value)
        return reworded

    def _without_rivals(
        self, base: Mapping[str, Any], changes: Mapping[str, Any], path: KeyPath
    ) -> dict[str, Any]:
        if not base or type_of(changes) not in (None, type_of(base)):
            return {}
        parts = self.keys.sections.get(dotted(path), [])
        given = {key for key, value in changes.items() if value is not None}
        kept = set(base) - (set(changes) - given)
        rivals = {key for part in parts for key in part.displaced(kept, given)}
        if len(parts) > 1 and "model" in given:
            chosen = [part for part in parts if model_of(part) == changes["model"]]
            rivals |= {key for part in chosen for key in base if key not in part.model_fields}
        if str(base.get("model")) in GEOMETRIES:
            if "geometry" in rivals:
                rivals.add("model")
            elif str(changes.get("model")) in GEOMETRIES.keys() - {base["model"]}:
                rivals.add("geometry")
        if "geometry" in given:
            rivals.add("volume")
        if path[-1:] == ("secondary",):
            rivals |= Secondary.keys_not_for(changes.get("fluid"), base.get("fluid"))
        return {key: value for key, value in base.items() if key not in rivals - {"type"}}


def _hoist_components(layer: dict[str, _Change]) -> None:
    """A name that no component may have stays where it is, to be refused there.

    So does one with a key that the same layer also gives beside `components`.
    """
    if (listed := layer.get("components")) and isinstance(listed.value, dict):
        for name in [name for name in listed.value if is_free_name(name)]:
            if whole := _joined(listed.value[name], layer.get(name)):
                layer[name] = whole
                del listed.value[name]


def _joined(first: _Change, second: _Change | None) -> _Change | None:
    """Two spellings of one section as one; None if both give a value to the same key."""
    if second is None:
        return first
    if not (isinstance(first.value, dict) and isinstance(second.value, dict)):
        return None
    own = {name: _joined(change, second.value.get(name)) for name, change in first.value.items()}
    return first._replace(value=second.value | own) if all(own.values()) else None


def _flattened(section: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, value in section.items():
        if isinstance(value, Mapping):
            yield from ((f"{name}.{key}", item) for key, item in _flattened(value))
        else:
            yield name, value
