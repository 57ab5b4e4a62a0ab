"""What a key may hold, and its default, in words."""

from collections.abc import Sequence
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from cyclesim import units
from cyclesim.files.schema import Quantity, Section, quantity_of
from cyclesim.inputs.scenario_file import REQUIRED, ScenarioFile
from tools.reference.markdown import link, listed
from tools.reference.sections import HEADINGS

_SIGNS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}
_PLAIN = {str: "text", int: "whole number", float: "number", bool: "`true` or `false`"}


def value_of(field: FieldInfo) -> str:
    return _kind(field.annotation, [*field.metadata, field]) or "value"


def default_of(section: type[Section], name: str) -> str:
    field = section.model_fields[name]
    if field.is_required() or (section is ScenarioFile and name in REQUIRED):
        return "required"
    if field.default_factory or field.default in (None, "", [], {}):
        return ""
    if quantity := quantity_of(section, name):
        return _amount(field.default, quantity.dimension)
    if isinstance(field.default, list):
        return f"`[{', '.join(field.default)}]`"
    return _word(field.default)


def _kind(annotation: Any, marks: Sequence[Any] = ()) -> str:
    """`marks` are those that stood beside the annotation. It is empty if anything will do."""
    for mark in marks:
        if isinstance(mark, Quantity):
            return _quantity(mark)
        if callable(add_choices := getattr(mark, "json_schema_extra", None)):
            add_choices(schema := {})
            return listed(map(_word, schema["enum"]))
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _kind(inner[0], [*marks, *inner[1:]])
    if origin in (Union, UnionType):
        kinds = dict.fromkeys(_kind(each, marks) for each in inner if each is not NoneType)
        is_links = all(kind.startswith("[") for kind in kinds)
        return listed(kinds) if is_links else "; or ".join(kinds)
    if origin is Literal:
        return listed(map(_word, inner))
    if origin in (list, tuple):
        return ": ".join(filter(None, ["list", _kind(inner[0])]))
    if origin is dict:
        return f"by name: {each}" if (each := _kind(inner[1])) else "section"
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return link(HEADINGS[annotation.__name__])
    marks = [own for mark in marks for own in getattr(mark, "metadata", [mark])]
    bounds = {name: getattr(mark, name) for mark in marks for name in _SIGNS if hasattr(mark, name)}
    return _bounded(_PLAIN.get(annotation, ""), bounds, units.DIMENSIONLESS)


def _quantity(quantity: Quantity) -> str:
    dimension = quantity.dimension
    bounds = {name: bound for name in _SIGNS if (bound := getattr(quantity, name)) is not None}
    if dimension == units.TEMPERATURE and bounds.get("gt") == 0:
        del bounds["gt"]
    name = "number" if dimension == units.DIMENSIONLESS else dimension.name
    words = [listed(map(_word, quantity.words))] if quantity.words else []
    return "; or ".join([_bounded(name, bounds, dimension), *words])


def _bounded(name: str, bounds: dict[str, float], dimension: units.Dimension) -> str:
    shown = {sign: _amount(bound, dimension) if bound else "0" for sign, bound in bounds.items()}
    if shown.keys() == {"ge", "le"}:
        return f"{name}, {shown['ge']} to {shown['le']}"
    limits = " and ".join(f"{_SIGNS[sign]} {amount}" for sign, amount in shown.items())
    return f"{name} {limits}".strip()


def _amount(value: float, dimension: units.Dimension) -> str:
    unit = dimension.si_display
    if dimension == units.TEMPERATURE and value == round(value):
        unit = "K"
    elif dimension.si_unit == "m" and 0 < value < 0.1:
        unit = "mm"
    elif dimension == units.TIME:
        unit = "h"
    number = float(f"{units.from_si(value, unit, dimension):.6g}")
    return f"{number:,.13g} {unit}".strip().replace(" °", "°" if unit == "°" else " °")


def _word(value: object) -> str:
    return f"`{str(value).lower() if isinstance(value, bool) else value}`"
