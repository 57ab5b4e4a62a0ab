"""The JSON Schema of a scenario file, made from the classes that read one.

It is for editors: it knows keys, choices and kinds of value. It requires no key of a cycle, since a
condition or a sweep may give any of them. Only `cyclesim check` knows which keys go together,
and which names a drawn cycle's components have.
"""

import copy
import functools
import inspect
import json
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

from cyclesim import units
from cyclesim.components.part import Part
from cyclesim.components.registry import TYPES
from cyclesim.cycles.cycle import Cycle
from cyclesim.cycles.drawn import DrawnCycle
from cyclesim.cycles.layout import ReversibleLayout
from cyclesim.files.schema import quantity_of
from cyclesim.fluids import catalogue
from cyclesim.inputs.cycle.keys import FRACTION_KEYS, CycleKeys, join, keys_with, model_of
from cyclesim.inputs.cycle.rating_points import USUAL_POINTS, named_points
from cyclesim.inputs.scenario_file import VERSION, ScenarioFile
from cyclesim.inputs.sections.sweep import Range, Sampling

Schema = dict[str, Any]

SCHEMA_FILE = "cyclesim.schema.json"
_NULL = {"type": "null"}
_LAYOUT, _TYPE = "cycle", "type"  # what the names of their definitions start with
_LOOP_KEY = r"^loops\."


def schema_text() -> str:
    return json.dumps(scenario_schema(), indent=1) + "\n"


def editor_line(schema_file: str) -> str:
    """The comment that ties a YAML file to a schema, in editors with a YAML language server."""
    return f"# yaml-language-server: $schema={schema_file}"


def scenario_schema() -> Schema:
    """What conditions, refrigerants and sweeps may override depends on the kind of cycle."""
    schema = copy.deepcopy(_schema_of(ScenarioFile))
    top, definitions = schema["properties"], schema["$defs"]
    for keys in _layout_keys():
        definitions |= _definitions(keys, _LAYOUT)
    definitions |= _definitions(_type_keys(), _TYPE)
    definitions |= {
        _LAYOUT: _layout(),
        "drawn": _drawn("component") | {"required": ["components"]},
        "overrides": _drawn("override"),
        "component": _component(requires_type=True),
        "override": _component(requires_type=False),
        "fluid": _suggesting([*catalogue.pure_fluids(), *catalogue.blends()]),
    }

    top["version"] = _described({"const": VERSION}, top["version"]["description"])
    either = {"anyOf": [_definition(_LAYOUT), _definition("drawn")]}
    top["cycle"] = _described(either, ScenarioFile.model_fields["cycle"].description or "")
    top["conditions"]["items"] = {}
    top["sweep"] = _described({"type": "object"}, top["sweep"]["description"])
    entry, _ = definitions["RefrigerantEntry"]["anyOf"]
    own = entry["properties"]
    own["cycle"] = _described({"type": "object"}, own["cycle"]["description"])
    own["fluid"] = _described({"allOf": [_definition("fluid")]}, own["fluid"]["description"])
    definitions["RefrigerantEntry"]["anyOf"] = [entry, _definition("fluid")]
    top |= {key: _or_null(top[key]) for key in top if key != "version"}
    is_drawn = _having("cycle", _having("components", {}))
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "cyclesim scenario",
        "required": ["version"],
        "if": is_drawn,
        "then": _overriding(definitions, "overrides", _drawn_sweep(), "layout"),
        "else": _overriding(definitions, _LAYOUT, _sweep(_layout_values(), {}), "components"),
    } | schema


def _overriding(definitions: Schema, overrides: str, sweep: Schema, other_kind: str) -> Schema:
    """The sections that change a cycle, given the name of the definition of its keys.

    They are left open if a refrigerant's own circuit has the key that marks the `other_kind`.
    """
    sections = {
        "conditions": {"items": _condition(definitions[overrides])},
        "refrigerants": {"items": {"properties": {"cycle": _definition(overrides)}}},
        "sweep": _or_null(sweep),
    }
    own = {"type": "array", "contains": _having("cycle", _having(other_kind, {}))}
    return {"if": _having("refrigerants", own), "else": {"properties": sections}}


def _having(key: str, schema: Schema) -> Schema:
    return {"type": "object", "required": [key], "properties": {key: schema}}


class _Generator(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def str_schema(self, schema: Any) -> Schema:
        return {"type": ["string", "number"]}  # a name such as 1234 is read as text

    def default_schema(self, schema: Any) -> Schema:
        """Defaults are held in SI with no unit, which is not how a user may write them."""
        made = super().default_schema(schema)
        if made.get("default") in (None, "", [], {}) or "examples" in made:
            made.pop("default", None)
        return made

    def model_schema(self, schema: Any) -> Schema:
        made = super().model_schema(schema)
        made.pop("title", None)
        validators = schema["cls"].__pydantic_decorators__.model_validators.values()
        is_short = any(validator.info.mode == "before" for validator in validators)
        return _or_short_form(made) if is_short else made

    def function_before_schema(self, schema: Any) -> Schema:
        made = super().function_before_schema(schema)
        return _or_short_form(made) if schema["schema"]["type"] in ("list", "dict") else made


def _or_short_form(schema: Schema) -> Schema:
    """What reads its input first has a short form, such as a name in place of a section."""
    return {"anyOf": [schema, {"not": {"type": schema["type"]}}]}


@functools.cache
def _schema_of(model: type[BaseModel]) -> Schema:
    return model.model_json_schema(schema_generator=_Generator)


def _definition(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}


def _reference(key: str, root: str = _LAYOUT) -> Schema:
    return _definition(join(root, key))


def _described(schema: Schema, description: str) -> Schema:
    return schema | {"description": " ".join(description.split())}


def _or_null(schema: Schema) -> Schema:
    """An empty value removes a key. The description stays on top, where editors look for it."""
    rest = {key: value for key, value in schema.items() if key != "description"}
    either = {"anyOf": [rest, _NULL]}
    return _described(either, schema["description"]) if "description" in schema else either


def _suggesting(names: list[str]) -> Schema:
    return {"type": ["string", "number"], "examples": names}


def _object(properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _definitions(keys: CycleKeys, root: str) -> Schema:
    """One for each section and each value, named by its dotted key after `root`."""
    sections = [key for key in keys.sections if key]
    made = {join(root, key): _section(keys, key, root) for key in sections}
    return made | {join(root, key): _value(keys, key) for key in _values(keys, root)}


def _values(keys: CycleKeys, root: str) -> list[str]:
    """Of the types, only the keys within a component."""
    if root == _LAYOUT:
        return list(keys.values)
    return [key for key in keys.values if "." in key and key.partition(".")[0] in TYPES]


def _keys_within(keys: CycleKeys, section: str, root: str) -> Schema:
    """Its own keys, and all those further in, in dotted form."""
    prefix = join(section, "")
    inner = [key for key in (*_values(keys, root), *keys.sections) if key.startswith(prefix)]
    return {key.removeprefix(prefix): _reference(key, root) for key in inner if key}


def _section(keys: CycleKeys, section: str, root: str) -> Schema:
    own, name = _keys_within(keys, section, root), section.rpartition(".")[2]
    if root == _TYPE and section in TYPES:
        own, text = {"type": {"const": section}} | own, None
    else:
        text = _owners(keys, section)[0].model_fields[name].description
    text = text or inspect.getdoc(keys.sections[section][0])
    return _described(_object(own) | {"type": ["object", "null"]}, text or "")


def _owners(keys: CycleKeys, key: str) -> list[type[Part]]:
    section, _, name = key.rpartition(".")
    return [part for part in keys.sections[section] if name in part.model_fields]


def _value(keys: CycleKeys, key: str) -> Schema:
    section, _, name = key.rpartition(".")
    owners = _owners(keys, key)
    form = _schema_of(owners[0])["properties"][name]
    schema = {word: value for word, value in form.items() if word != "default"}
    if name == "model" and len(owners) > 1:
        schema = {"enum": list(map(model_of, owners))}
        return _or_null(_described(schema, f"Which model to use. {_default(owners[0], name)}"))
    by_text: dict[str, list[type[Part]]] = defaultdict(list)
    for part in owners:
        own = _schema_of(part)["properties"][name]
        by_text[f"{own.get('description', '')} {_default(part, name)}"].append(part)
        if "enum" in own:
            schema["enum"] = list(dict.fromkeys([*schema["enum"], *own["enum"]]))
    sentences = []
    for text, parts in by_text.items():
        is_for_all = len(parts) == len(keys.sections[section])
        models = "" if is_for_all else f"For model {' or '.join(map(model_of, parts))}:"
        sentences += [models, text]
    return _or_null(_described(schema, " ".join(sentences)))


def _default(part: type[Part], name: str) -> str:
    field, quantity = part.model_fields[name], quantity_of(part, name)
    if field.is_required() or field.default is None:
        return ""
    shown = units.format_quantity(field.default, quantity.dimension) if quantity else field.default
    return f"Default: {shown}."


def _layout_keys() -> tuple[CycleKeys, CycleKeys]:
    """With each pair of names for the exchangers."""
    return keys_with(), keys_with(layout=ReversibleLayout)


def _layout_values() -> dict[str, CycleKeys]:
    """Each key that holds a value, with the keys of a layout that has it."""
    return {key: keys for keys in _layout_keys() for key in keys.values}


def _layout() -> Schema:
    one_way, reversible = (_keys_within(keys, "", _LAYOUT) for keys in _layout_keys())
    return _object(one_way | reversible)


def _type_keys() -> CycleKeys:
    """Those of a cycle with one component of each type, under the type's own name."""
    return keys_with(tuple((kind, kind) for kind in TYPES), layout=None)


def _cycle_keys() -> list[str]:
    """Those that every cycle has, in dotted form too."""
    keys = keys_with()
    every = (*keys.values, *keys.sections)
    return [key for key in every if key.partition(".")[0] in Cycle.model_fields]


def _by_ending() -> dict[str, list[str]]:
    """Each key that may follow a component's name, and its full form in each type that has it."""
    keys, found = _type_keys(), defaultdict(list)
    for key in (*_values(keys, _TYPE), *keys.sections):
        if ending := key.partition(".")[2]:
            found[ending].append(key)
    return found


def _after_any_name(ending: str) -> str:
    return rf"^(?!loops\.)[^.]+\.{re.escape(ending)}$"


def _component(requires_type: bool) -> Schema:
    """Its `type` picks its keys. An override that omits the type may have those of any."""
    kinds = {kind: _reference(kind, _TYPE) for kind in TYPES}
    by_type = [
        {"if": {"properties": {"type": {"const": kind}}, "required": ["type"]}, "then": keys}
        for kind, keys in kinds.items()
    ]
    schema = {
        "type": ["object", "null"],
        "properties": {"type": _described({"enum": list(TYPES)}, "The kind of component.")},
        "allOf": by_type,
    }
    return schema | ({"required": ["type"]} if requires_type else {"anyOf": list(kinds.values())})


def _drawn(component: str) -> Schema:
    """A drawn cycle, or overrides of one. `component` defines those that are listed."""
    texts = {name: field.description or "" for name, field in DrawnCycle.model_fields.items()}
    chains = {
        "type": ["array", "string"],
        "items": {"type": "string", "pattern": "[>→]"},
        "minItems": 1,
    }
    listed = {"type": "object", "additionalProperties": _definition(component)}
    fluids = {"type": ["object", "null"], "additionalProperties": _or_null(_definition("fluid"))}
    own: Schema = {"components": listed, "connections": chains, "loops": fluids}
    dotted = {
        _after_any_name(ending): {"anyOf": [_reference(key, _TYPE) for key in full]}
        for ending, full in _by_ending().items()
    }
    return {
        "type": "object",
        "properties": {name: _reference(name) for name in _cycle_keys()}
        | {name: _described(schema, texts[name]) for name, schema in own.items()},
        "patternProperties": dotted | {_LOOP_KEY: _or_null(_definition("fluid"))},
        "additionalProperties": _definition("override"),
    }


def _condition(overrides: Schema) -> Schema:
    point = _suggesting([*USUAL_POINTS, *named_points()])
    own = {
        "name": _described({"type": ["string", "number"]}, "What results call this condition."),
        "rating_point": _described(point, "Sets the mode, and the air or water on both sides."),
    }
    return {"anyOf": [overrides | {"properties": own | overrides["properties"]}, point]}


def _axis(value: Schema, is_number: bool, description: str) -> Schema:
    forms = [{"type": "array", "items": value, "minItems": 1}]
    if is_number:
        span, ends = _schema_of(Range), dict.fromkeys(("from", "to"), value)
        forms.append(span | {"properties": span["properties"] | ends})
    return _described({"anyOf": forms}, description)


def _sweep(named: Iterable[str], patterns: Schema) -> Schema:
    """Of some of a layout's keys, and of any keys that match the patterns."""
    axes, owners = {}, _layout_values()
    for key in named:
        is_number, text = owners[key].values[key] is not None, _value(owners[key], key)
        axes[key] = _axis(_reference(key), is_number, text["description"])
    share = _axis({"type": ["number", "string"]}, True, "Of the blends given by their fractions.")
    axes |= {f"{prefix}first": share for prefix in FRACTION_KEYS}
    table = _described(
        {"type": ["string", "object"]}, "A file with a column for each key, a row for each case."
    )
    schema = _object(axes | _schema_of(Sampling)["properties"] | {"table": table})
    fractions = {f"^{prefix[:-1]}\\.": share for prefix in FRACTION_KEYS}
    return schema | {"patternProperties": fractions | patterns}


def _drawn_sweep() -> Schema:
    keys = _type_keys()
    patterns = {_LOOP_KEY: _axis(_definition("fluid"), False, "Fluids for that component's loop.")}
    for ending, full in _by_ending().items():
        if values := [key for key in full if key in keys.values]:
            value = {"anyOf": [_reference(key, _TYPE) for key in values]}
            is_number, text = keys.values[values[0]] is not None, _value(keys, values[0])
            patterns[_after_any_name(ending)] = _axis(value, is_number, text["description"])
    return _sweep([key for key in _cycle_keys() if key in keys_with().values], patterns)
