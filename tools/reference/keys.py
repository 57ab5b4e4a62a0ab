"""The reference of keys, from the classes that read the files."""

import inspect
from collections.abc import Iterator

from cyclesim.files.schema import Section
from tools.reference.markdown import link, listed, table
from tools.reference.sections import CHAPTERS, HEADINGS, every_section
from tools.reference.values import default_of, value_of

_INTRODUCTION = """\
Every key of a [scenario](scenarios.md), a [rig file](reduce.md) and a
[fluid file](fluids.md#fluid-files). A value such as a temperature or a length carries its
[unit](units.md), and a number may be written as `0.7` or `70 %`. A required key of the cycle may
also come from a condition, a sweep or a table of tests."""


def page() -> Iterator[str]:
    sections = every_section()
    yield from ("# Keys", _INTRODUCTION)
    contents = ((name, ", ".join(map(link, own.values()))) for name, own in CHAPTERS.items())
    yield table(["Subject", "Sections"], contents)
    for chapter, headings in CHAPTERS.items():
        yield f"## {chapter}"
        for name, heading in headings.items():
            yield f"### {heading}"
            yield from _section(sections[name])


def _section(section: type[Section]) -> Iterator[str]:
    bases = [base for base in section.__mro__[1:] if base.__name__ in HEADINGS]
    inherited = {
        name
        for base in bases
        for name in base.model_fields
        if _owner(base, name) is _owner(section, name)
    }
    sentences = inspect.cleandoc(section.__doc__ or "").split()
    if inherited:
        others = listed((link(HEADINGS[base.__name__]) for base in bases), "and")
        sentences.append(f"Further keys: {others}.")
    if sentences:
        yield " ".join(sentences)
    rows = [
        (f"`{field.alias or name}`", value_of(field), default_of(section, name), field.description)
        for name, field in section.model_fields.items()
        if name not in inherited
    ]
    if bare := [row[0] for row in rows if not row[-1]]:
        raise LookupError(f"{section.__name__} needs a docstring under {', '.join(bare)}.")
    yield table(["Key", "Value", "Default", "Meaning"], rows)
    said = [group for base in bases for group in getattr(base, "alternatives", ())]
    if groups := [group for group in getattr(section, "alternatives", ()) if group not in said]:
        choices = (", ".join(f"`{key}`" for key in group) for group in groups)
        yield f"Give at most one from each of these sets: {'; '.join(choices)}."


def _owner(section: type[Section], name: str) -> type:
    """The class that declares a key."""
    return next(base for base in section.__mro__ if name in inspect.get_annotations(base))
