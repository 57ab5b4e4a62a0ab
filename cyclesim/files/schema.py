"""The glue between pydantic and documents: fields with units, and errors that name line and fix."""

import operator
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Annotated, Any, NamedTuple, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError
from pydantic_core import core_schema

from cyclesim import units
from cyclesim.errors import InputError, InputErrors, did_you_mean
from cyclesim.files.document import Document, KeyPath
from cyclesim.units import quoted

Model = TypeVar("Model", bound=BaseModel)

_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_EXPECTED = {  # by the first word of pydantic's error type
    **dict.fromkeys(["model", "dict", "mapping"], "a section of 'key: value' lines"),
    **dict.fromkeys(["list", "tuple", "sequence"], "a list, such as [a, b]"),
    **dict.fromkeys(["float", "finite"], "a number"),
    **dict.fromkeys(["string", "path"], "text"),
    "int": "a whole number",
    "bool": "true or false",
}


class Section(BaseModel):
    """A part of a document. It cannot be changed, and it refuses keys that it does not know."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        defer_build=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
    )


@dataclass(frozen=True)
class Quantity:
    """Marks a float field as typed with a unit and held in SI. The bounds are in SI."""

    dimension: units.Dimension
    _: KW_ONLY
    gt: float | None = None
    ge: float | None = None
    lt: float | None = None
    le: float | None = None
    words: tuple[str, ...] = ()  # that may stand in place of a number

    def parse(self, value: object) -> Any:
        """The SI value, or an InputError that speaks in the user's own unit."""
        if self.words and isinstance(value, str) and not units.split_number(value)[0]:
            if value in self.words:
                return value
            hint = did_you_mean(value, self.words)
            choices = " or ".join(map(repr, (self.dimension.example, *self.words)))
            raise InputError(f"{quoted(value)} is not understood.{hint} Write it like {choices}.")
        number = units.parse_quantity(value, self.dimension)
        if self._allows(number):
            return number
        unit = units.split_number(str(value))[1]
        limits = " and ".join(
            f"{_BOUNDS[name]} {self._show(bound, unit)}" for name, bound in self._bounds()
        )
        cause = f"must be {limits}, not {self._show(number, unit)}."
        if not unit and 1.5 < number <= 100 and self._allows(number / 100):
            cause += f" Did you mean {number / 100:g} or '{number:g} %'?"
        raise InputError(cause)

    def _bounds(self) -> list[tuple[str, float]]:
        return [(name, bound) for name in _BOUNDS if (bound := getattr(self, name)) is not None]

    def _allows(self, number: float) -> bool:
        return all(getattr(operator, name)(number, bound) for name, bound in self._bounds())

    def _show(self, number: float, unit: str) -> str:
        return f"{units.from_si(number, unit, self.dimension):.7g} {unit}".strip()

    def _serialise(self, number: float | str) -> float | str:
        if isinstance(number, str):
            return number
        if self.dimension == units.DIMENSIONLESS:
            return float(number)
        return units.format_quantity(number, self.dimension)

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        serialiser = core_schema.plain_serializer_function_ser_schema(
            self._serialise, when_used="json-unless-none"
        )
        schema = core_schema.no_info_plain_validator_function(self.parse, serialization=serialiser)
        return core_schema.nullable_schema(schema) if type(None) in get_args(source) else schema

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        examples = {"examples": [self.dimension.example, *self.words]}
        if self.dimension != units.DIMENSIONLESS:
            description = f"The {self.dimension.name}, with its unit."
            return {
                "type": "string",
                "pattern": "|".join([r"\d.*[^\d\s.,]", *self.words]),
                "description": description,
            } | examples
        words = {
            "gt": "exclusiveMinimum",
            "ge": "minimum",
            "lt": "exclusiveMaximum",
            "le": "maximum",
        }
        number = {"type": "number"} | {words[name]: bound for name, bound in self._bounds()}
        return {"anyOf": [number, {"type": "string", "pattern": r"\d"}]}


def quantity_of(model_class: type[BaseModel], field_name: str) -> Quantity | None:
    """The Quantity that marks a field, wherever it stands in the field's type."""
    field = model_class.model_fields.get(field_name)
    pending = [*field.metadata, field.annotation] if field else []
    while pending:
        if isinstance(item := pending.pop(0), Quantity):
            return item
        pending += get_args(item)
    return None


def _text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(f"expected text, not {_described(value)}. Put the text in quotes.")
    if control := _UNPRINTABLE.search(text := str(value).strip()):
        raise InputError(f"the text holds the control character {control[0]!r}. Remove it.")
    return unicodedata.normalize("NFC", text)  # macOS may store accents and Korean in pieces


Text = Annotated[str, BeforeValidator(_text)]


def validate(
    model_class: type[Model],
    data: Any,
    document: Document,
    locate: Callable[[KeyPath], KeyPath] = lambda path: path,
) -> Model:
    """Build a model, or raise InputErrors with every fault, in the order of the file.

    `locate` maps a path in `data` to its path in the document, where the two differ.
    """
    try:
        return model_class.model_validate(data)
    except ValidationError as failure:
        schema = model_class.__pydantic_core_schema__
        faults = [
            _Fault(error, *_trace(schema, error["loc"], {})[:2]) for error in failure.errors()
        ]
    errors = {}
    for fault in _without_echoes(faults):
        raised = fault.error.get("ctx", {}).get("error")
        for cause in raised.errors if isinstance(raised, InputErrors) else [raised]:
            if not (isinstance(cause, InputError) and cause.file):
                path, text = (fault.path, str(cause)) if _is_ours(fault) else _explain(fault)
                cause = document.error(locate(path), text)
            errors[str(cause)] = cause
    raise InputErrors(sorted(errors.values(), key=lambda error: error.line or 0))


class _Fault(NamedTuple):
    error: Mapping[str, Any]
    path: KeyPath  # pydantic's location without the tags of unions
    keys: list[str]  # those of the innermost section on the path

    @property
    def kind(self) -> str:
        return self.error["type"]


def _trace(
    schema: Any, loc: KeyPath, definitions: dict[str, Any]
) -> tuple[KeyPath, list[str], bool]:
    """Follow a location through a core schema: the path, the keys there, and whether it led home.

    Only the schema can tell a union's tag from a key of the same name.
    """
    if not loc:
        return (), [], True
    definitions |= {item["ref"]: item for item in schema.get("definitions", [])}
    step, rest = loc[0], loc[1:]
    inner, keys = None, []
    match schema["type"]:
        case "definition-ref":
            return _trace(definitions[schema["schema_ref"]], loc, definitions)
        case "tagged-union" if step in schema["choices"]:
            return _trace(schema["choices"][step], rest, definitions)
        case "union":
            choices = [c[0] if isinstance(c, tuple) else c for c in schema["choices"]]
            choices.sort(key=lambda choice: _model_name(choice, definitions) != step)
            traces = [_trace(choice, rest, definitions) for choice in choices]
            return next((trace for trace in traces if trace[2]), traces[0])
        case "model-fields":
            fields = {_key(name, field): field for name, field in schema["fields"].items()}
            inner, keys = fields.get(str(step), {"type": "any"}), list(fields)
        case "list":
            inner = schema.get("items_schema")
        case "tuple" if schema["items_schema"] and isinstance(step, int):
            inner = schema["items_schema"][min(step, len(schema["items_schema"]) - 1)]
        case "dict":
            inner, rest = schema.get("values_schema"), () if rest[:1] == ("[key]",) else rest
        case _:
            for wrapped in ("schema", "lax_schema", "json_schema"):
                if wrapped in schema:
                    return _trace(schema[wrapped], loc, definitions)
    if inner is None:
        return loc, [], False
    path, inner_keys, found = _trace(inner, rest, definitions)
    return (step, *path), inner_keys if path else keys, found


def _key(name: str, field: Mapping[str, Any]) -> str:
    alias = field.get("validation_alias")
    return alias if isinstance(alias, str) else name


def _model_name(schema: Any, definitions: dict[str, Any]) -> str | None:
    return getattr(definitions.get(schema.get("schema_ref"), schema).get("cls"), "__name__", None)


def _without_echoes(faults: list[_Fault]) -> Iterator[_Fault]:
    """Leave out the faults that only follow from another."""
    misspelt = {
        (*fault.path[:-1], key)
        for fault in faults
        if fault.kind == "extra_forbidden"
        for key in fault.keys
        if repr(key) in did_you_mean(str(fault.path[-1]), fault.keys)
    }
    specific = [fault.path for fault in faults if not fault.kind.endswith("_type")]
    explained = {path[:length] for path in specific for length in range(len(path) + 1)}
    parents = {fault.path[:length] for fault in faults for length in range(len(fault.path))}
    for fault in faults:
        # A union reports each of its other branches as a wrong type, and a list counts as too
        # short once its faulty items are taken out.
        wrong_branch = fault.kind.endswith("_type") and fault.path in explained
        replaced = fault.kind == "missing" and fault.path in misspelt
        if not (wrong_branch or replaced or fault.path in parents):
            yield fault


def _is_ours(fault: _Fault) -> bool:
    return fault.kind in ("value_error", "assertion_error")


def _explain(fault: _Fault) -> tuple[KeyPath, str]:
    """One of pydantic's own errors as a path and a cause with its fix."""
    path, given, context = fault.path, fault.error["input"], fault.error.get("ctx", {})
    selector = re.fullmatch(r"'(\w+)'.*", context.get("discriminator", ""))
    match fault.kind:
        case "extra_forbidden":
            hint = did_you_mean(str(path[-1]), fault.keys)
            return path, f"unknown key.{hint} The keys here are: {', '.join(fault.keys)}."
        case "missing":
            return path, "this is required but missing. Add it."
        case "literal_error" | "enum":
            return path, _not_a_choice(given, context["expected"])
        case "union_tag_invalid":
            path = (*path, selector[1]) if selector else path
            return path, _not_a_choice(context["tag"], context["expected_tags"])
        case "union_tag_not_found" if selector and isinstance(given, dict):
            return (*path, selector[1]), "this is required but missing. Add it."
        case "union_tag_not_found":
            return path, f"{_described(given)} is none of the forms that are allowed here."
        case "too_short":
            return path, f"give at least {context['min_length']}, not {context['actual_length']}."
    expected = _EXPECTED.get(fault.kind.split("_")[0])
    if expected and fault.kind.endswith(("_type", "_parsing", "_from_float", "_number")):
        return path, f"expected {expected}, not {_described(given)}."
    cause = re.sub(r"^(Input|String|Value) should", "must", fault.error["msg"])
    return path, f"{cause}, not {_described(given)}." if cause.startswith("must") else cause


def _not_a_choice(given: object, choices: str) -> str:
    hint = did_you_mean(str(given), re.findall(r"'([^']*)'", choices))
    return f"{_described(given)} is not a choice here.{hint} The choices are {choices}."


def _described(value: object) -> str:
    if value is None:
        return "an empty value"
    if isinstance(value, dict):
        return "a section"
    return "a list" if isinstance(value, list) else quoted(value)
