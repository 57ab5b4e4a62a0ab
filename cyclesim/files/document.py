"""YAML read safely into plain data that remembers its lines, and written back.

The data is built from the parser's events, so no tag can construct anything, and the limits are
met while reading rather than after.
"""

import copy
import functools
import io
import re
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.comments import CommentedMap
from ruamel.yaml.error import YAMLError

from cyclesim.arrays import Array
from cyclesim.errors import Fault, InputError
from cyclesim.files.python_values import as_texts, with_unit
from cyclesim.files.text import read_text
from cyclesim.units import quoted

MAX_BYTES = 1_000_000
MAX_DEPTH = 30
MAX_VALUES = 100_000  # counted with every alias expanded

KeyPath = tuple[str | int, ...]
REMOVED = object()  # as the value of a change: take the key or the item out

_WORDS = {
    **dict.fromkeys(["", "~", "null", "Null", "NULL"]),
    **dict.fromkeys(["true", "True", "TRUE"], True),
    **dict.fromkeys(["false", "False", "FALSE"], False),
}
_INTEGER = re.compile(r"[+-]?(0|[1-9][0-9]{0,17})")
_FLOAT = re.compile(r"[+-]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d[^,:{}\[\]\n]*(?=[,}\]\n])")
_GAP_TO_COMMENT = re.compile(r" +(?=#)")
_LONGEST_FOLDED = 100  # characters
_TOO_DEEP = f"the nesting is deeper than the limit of {MAX_DEPTH} levels."


@dataclass(frozen=True)
class Document:
    """Plain dicts, lists and scalars, with the file and lines that they came from.

    A key at line 0 was given from Python. So were a scenario's `overrides` of its cycle, and the
    `arrays` to sweep it over, each with its unit. Both are by dotted key. `spans` say where in the
    text each unquoted value stands.
    """

    data: dict[str, Any]
    file: Path | None = None
    lines: Mapping[KeyPath, int] = field(default_factory=dict, repr=False)
    overrides: Mapping[str, Any] = field(default_factory=dict)
    arrays: Mapping[str, tuple[Array, str]] = field(default_factory=dict)
    spans: Mapping[KeyPath, tuple[int, int]] = field(default_factory=dict, repr=False)

    @property
    def folder(self) -> Path:
        """The folder that relative paths in the document start from."""
        return self.file.parent if self.file else Path()

    def line(self, path: KeyPath) -> int | None:
        """The line of a key, or else of its nearest ancestor that exists."""
        ancestors = (tuple(path[:length]) for length in range(len(path), -1, -1))
        return next((self.lines[key] for key in ancestors if key in self.lines), None) or None

    def error(self, path: KeyPath, cause: str, code: Fault = Fault.OTHER) -> InputError:
        """An error that names the file, the line and the key."""
        text = f"{dotted(path)}: {cause}" if path else cause
        return InputError(text, self.file, self.line(path), code=code, path=path)


def dotted(path: KeyPath) -> str:
    """A path as messages show it: `conditions[0].name`."""
    text = "".join(f"[{key}]" if isinstance(key, int) else f".{key[:60]}" for key in path)
    return (text if text.isprintable() else repr(text)[1:-1]).removeprefix(".")


def load_document(source: str | Path | Mapping[str, Any]) -> Document:
    """Read a YAML file, or copy a mapping, which may hold NumPy values and units."""
    if isinstance(source, Mapping):
        return Document(plain(source))
    if not isinstance(source, str | Path):
        raise InputError(f"expected a file's path or a dict, not {quoted(source)}.")
    parsed = _parse(read_yaml_text(source), Path(source))
    return replace(parsed, data=copy.deepcopy(parsed.data))


def dump_yaml(data: Any) -> str:
    """YAML that `load_document` reads back as the same data."""
    return _dump(plain(data))


def edit_yaml(path: str | Path, changes: Mapping[KeyPath, Any]) -> str:
    """A file's text with some values set, and its comments kept. The file is not written."""
    text = read_yaml_text(path)
    document = _parse(text, Path(path))
    expected = plain(document.data)
    for key_path, value in changes.items():
        try:
            assign(expected, key_path, value)
        except (LookupError, TypeError, AttributeError):
            raise document.error(key_path, "there is no such place to hold a value.") from None
    try:
        spliced = _spliced(text, document, changes)
        if spliced and _parse(spliced, Path(path)).data == expected:
            return spliced
    except InputError:
        pass
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = _yaml().load(text)
            for key_path, value in changes.items():
                assign(tree, key_path, value)
            _unfold(tree)
            edited = _dump(tree, flow_style=None)  # a new list of plain values takes one line
        if _parse(edited, Path(path)).data == expected:
            return edited
    except (YAMLError, ValueError, LookupError, TypeError):
        pass
    return _dump(expected)  # where the layout cannot be kept, right values matter more


def _spliced(text: str, document: Document, changes: Mapping[KeyPath, Any]) -> str | None:
    """If plain values only take the place of others, no other letter needs to change."""
    if not all(
        p in document.spans and isinstance(v, str | int | float) for p, v in changes.items()
    ):
        return None
    for path in sorted(changes, key=document.spans.__getitem__, reverse=True):
        (start, end), value = document.spans[path], str(changes[path])
        if gap := _GAP_TO_COMMENT.match(text, end):  # the comment keeps its column
            value, end = f"{value} ".ljust(gap.end() - start), gap.end()
        text = text[:start] + value + text[end:]
    return text


def read_yaml_text(path: str | Path) -> str:
    # Text pasted from the web has non-breaking spaces where YAML needs plain ones.
    return read_text(path, max_bytes=MAX_BYTES).replace("\xa0", " ")


def assign(tree: Any, path: KeyPath, value: Any) -> None:
    """Sections on the way are made. The index just past a list's end appends."""
    for key in path[:-1]:
        child = tree.get(key) if isinstance(tree, dict) else tree[key]
        inherited = hasattr(tree, "non_merged_items") and key not in dict(tree.non_merged_items())
        if child is None and value is REMOVED:
            return
        if child is None:
            tree[key] = {}
        elif inherited or (hasattr(child, "anchor") and child.anchor.value):
            tree[key] = copy.deepcopy(child)  # its other users keep the old value
            tree[key].yaml_set_anchor(None)
        tree = tree[key]
    if value is REMOVED:
        if isinstance(path[-1], int) or path[-1] in tree:
            del tree[path[-1]]
    elif isinstance(tree, list) and path[-1] == len(tree):
        tree.append(plain(value))
    else:
        tree[path[-1]] = plain(value)


def _unfold(tree: Any) -> None:
    """A new section that is too long for one line takes a line for each key."""
    for key, value in list(tree.items()) if isinstance(tree, dict) else ():
        if type(value) is dict and len(str(value)) > _LONGEST_FOLDED:
            tree[key] = value = CommentedMap(value)
            value.fa.set_block_style()
        _unfold(value)


def _yaml() -> YAML:
    yaml = YAML(pure=True)
    yaml.preserve_quotes = True
    yaml.width = 4096
    yaml.indent(mapping=2, sequence=4, offset=2)
    return yaml


def _dump(tree: Any, flow_style: bool | None = False) -> str:
    stream, yaml = io.StringIO(), _yaml()
    yaml.default_flow_style = flow_style
    yaml.dump(tree, stream)
    return stream.getvalue()


def plain(value: Any, path: KeyPath = ()) -> Any:
    """A copy of a Python value, as YAML would give it. Numbers with a unit become text."""
    if len(path) > MAX_DEPTH:
        raise InputError(f"{dotted(path[:3])}: {_TOO_DEEP}")
    if measured := with_unit(value):
        return as_texts(*measured)
    if hasattr(value, "tolist"):
        if getattr(getattr(value, "dtype", None), "kind", None) in ("f", "i", "u", "b", "U"):
            return value.tolist()
        value = value.tolist()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Mapping):
        return {str(key): plain(item, (*path, str(key))) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item, (*path, index)) for index, item in enumerate(value)]
    if isinstance(value, Path):
        return str(value)
    kind = type(value).__name__
    raise InputError(
        f"{dotted(path)}: a {kind} cannot be used. Give text, numbers, lists or dicts."
    )


@functools.lru_cache(maxsize=16)  # an optimiser reads the same file at every step
def _parse(text: str, file: Path) -> Document:
    builder = _Builder(text, file)
    try:
        with warnings.catch_warnings(action="ignore"):
            data = builder.document()
    except InputError:
        raise
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:
        # ruamel asserts on an unknown %YAML version, and overflows on a wild \U escape.
        raise _syntax_error(error, text, file) from None
    if data is None:
        raise InputError("the file is empty. It should hold lines of 'key: value'.", file)
    if not isinstance(data, dict):
        cause = f"expected lines of 'key: value', with a space after the colon, not {quoted(data)}."
        raise InputError(cause, file, builder.lines[()])
    return Document(data, file, builder.lines, spans=builder.spans)


def _syntax_error(error: Exception, text: str, file: Path) -> InputError:
    mark, opening = getattr(error, "problem_mark", None), getattr(error, "context_mark", None)
    if mark is None:
        position = getattr(error, "position", 0)
        cause = f"this is not valid YAML: {quoted(str(error).splitlines()[0])}. Retype the line."
        return InputError(cause, file, text.count("\n", 0, position) + 1)
    problem, context = getattr(error, "problem", ""), getattr(error, "context", None) or ""
    line = text.count("\n", 0, mark.index)
    source = text.split("\n")[line]
    if "\t" in source:
        return InputError("YAML does not allow a tab here. Use spaces.", file, line + 1)
    if "escape" in problem:
        fix = "Put a path with backslashes in single quotes."
    elif opening and ("flow" in context or "quoted" in context):
        line, fix = opening.line, "Check the commas, and close the bracket or quote opened here."
    elif opening and "simple key" in context:
        line, fix = opening.line, "Write 'key: value', with a space after the colon."
    else:
        fix = (
            "Check the indentation and the space after each colon, here and on the line above, "
            "and put quotes round text that holds ': ' or starts with a symbol."
        )
    return InputError(f"this is not valid YAML ({problem}). {fix}", file, line + 1)


class _Builder:
    """Turns a stream of YAML events into plain data."""

    def __init__(self, text: str, file: Path) -> None:
        self.text, self.file = text, file
        self.events: Iterator[Any] = YAML(typ="safe", pure=True).parse(text)
        self.lines: dict[KeyPath, int] = {}
        self.spans: dict[KeyPath, tuple[int, int]] = {}
        self.anchors: dict[str, tuple[Any, int]] = {}  # the value, and how many values it holds
        self.count = 0

    def document(self) -> Any:
        data = None
        for event in self.events:
            if isinstance(event, events.DocumentStartEvent):
                root = next(self.events)
                if data is None:
                    self.lines.clear()
                    data = self.value(root, ())
                elif getattr(root, "value", None) != "":
                    raise self.error(event, "a second YAML document starts here. Remove the '---'.")
        return data

    def error(self, event: Any, cause: str) -> InputError:
        return InputError(cause, self.file, event.start_mark.line + 1)

    def value(self, event: Any, path: KeyPath) -> Any:
        if len(path) > MAX_DEPTH:
            raise self.error(event, _TOO_DEEP)
        self.lines.setdefault(path, event.start_mark.line + 1)
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                cause = f"no complete anchor {quoted('&' + event.anchor)} comes before this alias."
                raise self.error(event, f"{cause} Define it above, or put the text in quotes.")
            value, size = self.anchors[event.anchor]
            self.add(event, size)
            try:
                return plain(value, path)
            except InputError:
                raise self.error(event, _TOO_DEEP) from None
        if event.tag is not None:
            cause = f"YAML tags such as {quoted(str(event.tag))} are not allowed."
            raise self.error(event, f"{cause} Remove it, or put the text in quotes.")
        count_before = self.count
        self.add(event, 1)
        if isinstance(event, events.MappingStartEvent):
            value = self.mapping(event, path)
        elif isinstance(event, events.SequenceStartEvent):
            value = self.sequence(event, path)
        else:
            value = event.value if event.style else scalar(event.value)
            if event.value and not (event.style or event.anchor):
                self.spans[path] = event.start_mark.index, event.end_mark.index
        if event.anchor:
            self.anchors[event.anchor] = value, self.count - count_before
        return value

    def add(self, event: Any, values: int) -> None:
        self.count += values
        if self.count > MAX_VALUES:
            cause = f"with aliases expanded, the file is over the limit of {MAX_VALUES:,} values."
            raise self.error(event, cause)

    def mapping(self, start: Any, path: KeyPath) -> dict[str, Any]:
        result: dict[str, Any] = {}
        while not isinstance(event := next(self.events), events.MappingEndEvent):
            if not isinstance(event, events.ScalarEvent) or event.tag is not None:
                raise self.error(event, "a key must be plain text, with no brackets, tag or alias.")
            key, place = event.value, (*path, event.value)
            if key.startswith("\u3000"):
                raise self.error(event, "the indentation holds a full-width space. Retype it.")
            if key in result:
                cause = f"duplicate key {quoted(key)}, first given on line {self.lines[place]}."
                raise self.error(event, f"{cause} Keep one of them.")
            self.lines[place] = event.start_mark.line + 1
            item = next(self.events)
            if start.flow_style:
                self.refuse_decimal_comma(item)
            result[key] = self.value(item, place)
        merged = result.pop("<<", [])
        for defaults in merged if isinstance(merged, list) else [merged]:
            if not isinstance(defaults, dict):
                raise self.error(start, "'<<' merges mappings only. Write '<<: *anchor'.")
            result |= {key: value for key, value in defaults.items() if key not in result}
        return result

    def sequence(self, start: Any, path: KeyPath) -> list[Any]:
        items: list[Any] = []
        scalars = []
        while not isinstance(event := next(self.events), events.SequenceEndEvent):
            items.append(self.value(event, (*path, len(items))))
            scalars += [event] if isinstance(event, events.ScalarEvent) else []
        # [1,2,3] is three numbers, but in [0,7, 0,8] the commas with no space are decimal.
        if start.flow_style and any(self.text.startswith(", ", s.end_mark.index) for s in scalars):
            for each in scalars:
                self.refuse_decimal_comma(each)
        return items

    def refuse_decimal_comma(self, event: Any) -> None:
        if match := _DECIMAL_COMMA.match(self.text, event.start_mark.index):
            typed = match[0].strip()
            raise self.error(
                event,
                f"inside brackets a comma separates items, so the decimal comma in {quoted(typed)} "
                f"splits it. Write {quoted(typed.replace(',', '.'))}, or put a space after a comma "
                "that does separate.",
            )


def scalar(text: str) -> Any:
    """Only plain numbers, true, false and null are not text, so `NO` and `007` stay names."""
    if text in _WORDS:
        return _WORDS[text]
    if _INTEGER.fullmatch(text):
        return int(text)
    return float(text) if _FLOAT.fullmatch(text) else text
