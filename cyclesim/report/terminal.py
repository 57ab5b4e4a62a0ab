"""Tables and notes for the terminal. Users' text is never read as markup."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd
from rich import box
from rich.cells import cell_len
from rich.console import Console, JustifyMethod
from rich.table import Table
from rich.text import Text

from cyclesim.report.labels import cell_texts, is_numeric, name_and_unit, printable

SCREEN_LINES = 60
_SCREEN_WIDTH, _PIPED_WIDTH = 80, 200
_NARROWEST_TEXT, _LONGEST_WORD = 17, 42
_GAP = 2  # between columns


def console() -> Console:
    terminal = Console(markup=False, highlight=False, emoji=False)
    if not terminal.is_terminal:
        terminal.width = _PIPED_WIDTH
    return terminal


def print_table(
    table: pd.DataFrame, title: str = "", digits: int = 4, shared: bool = True, labels: int = 1
) -> None:
    """Print a table whose columns carry their units in their names, rounded by `cell_texts`.

    Long text wraps, but a number is never cut: a table that is too wide for the screen is printed
    in parts, each of which repeats the first `labels` columns.
    """
    columns = [_column(values, digits, shared) for _, values in table.items()]
    screen, parts = console(), [columns[:labels]]
    for column in columns[labels:]:
        needed = sum(other.least_width + _GAP for other in (*parts[-1], column)) - _GAP
        if screen.is_terminal and needed > screen.width and len(parts[-1]) > labels:
            parts.append(columns[:labels])
        parts[-1].append(column)
    for part in parts:
        shown, least = _new_table(), sum(column.least_width + _GAP for column in part) - _GAP
        spare = max(0, screen.width - least)
        # The narrowest texts are served first, so that as few as possible wrap.
        widths = {}
        for column in sorted(part, key=lambda column: column.full_width):
            extra = min(spare, column.full_width - column.least_width)
            widths[id(column)], spare = column.least_width + extra, spare - extra
        for column in part:
            justify: JustifyMethod = "right" if column.numeric else "left"
            shown.add_column(
                Text(column.heading), justify=justify, overflow="fold", width=widths[id(column)]
            )
        for row in zip(*(column.cells for column in part), strict=True):
            shown.add_row(*map(Text, row))
        _print(shown, title if part is parts[0] else "", least)


def narrowed(table: pd.DataFrame, spare: Sequence[str]) -> pd.DataFrame:
    """The table less its `spare` columns, dropped in their order until it fits the screen."""
    widths = {name: _column(values, 4, True).full_width + _GAP for name, values in table.items()}
    for name in spare:
        if sum(widths.values()) - _GAP > _screen_width():
            del widths[name]
    return table[list(widths)]


def heading_height(table: pd.DataFrame) -> int:
    """In lines, with the rule."""
    return 2 + max(_column(values, 4, True).heading.count("\n") for _, values in table.items())


def text_height(text: str, bullet: bool = False) -> int:
    return len(Text(text).wrap(console(), _screen_width() - 2 * bullet)) if text else 0


def facts_height(facts: Mapping[str, str]) -> int:
    width = max(_screen_width() - max(map(cell_len, facts)) - _GAP, 1)
    return sum(len(Text(text).wrap(console(), width)) for text in facts.values())


def _screen_width() -> int:
    """What is piped may well be read on the usual screen."""
    screen = console()
    return screen.width if screen.is_terminal else _SCREEN_WIDTH


class _Column(NamedTuple):
    heading: str
    cells: list[str]
    numeric: bool
    least_width: int
    full_width: int


def _column(values: pd.Series, digits: int, shared: bool) -> _Column:
    name, unit = name_and_unit(str(values.name))
    cells, numeric = list(map(printable, cell_texts(values, digits, shared))), is_numeric(values)
    lines = [*name.split(), unit] if numeric else [name]
    full = max(map(cell_len, [*lines, *cells]))
    longest_word = max(map(cell_len, " ".join(cells).split()), default=0)
    least = full if numeric else min(full, max(_NARROWEST_TEXT, min(longest_word, _LONGEST_WORD)))
    return _Column("\n".join(lines).strip(), cells, numeric, least, full)


def print_text(text: str, bold: bool = False, bullet: bool = False) -> None:
    """Print a paragraph. It wraps on a screen, and stays one line in a file."""
    screen, line = console(), Text(printable(text), style="bold" if bold else "")
    first, indent = ("- ", "  ") if bullet else ("", "")
    lines = line.wrap(screen, screen.width - len(indent)) if screen.is_terminal else [line]
    with screen.capture() as captured:
        for index, part in enumerate(lines):
            screen.print(indent if index else first, part, sep="", soft_wrap=True)
    print(*(row.rstrip() for row in captured.get().splitlines()), sep="\n")


def print_facts(facts: Mapping[str, str], title: str) -> None:
    """Print labels with their texts beside them."""
    shown = Table.grid(padding=(0, 2))
    shown.add_column(no_wrap=True)
    shown.add_column(overflow="fold")
    for label, text in facts.items():
        shown.add_row(Text(label), Text(text))
    _print(shown, title)


def print_sideways(table: pd.DataFrame, title: str) -> None:
    """Print a table of a few rows with a line for each column. Its first column names the rows."""
    shown = _new_table()
    shown.add_column()
    for heading in table.iloc[:, 0]:
        shown.add_column(Text(str(heading)), justify="right", overflow="fold")
    shown.add_column()
    for column, values in table.iloc[:, 1:].items():
        name, unit = name_and_unit(str(column))
        cells = cell_texts(values, digits=6, shared=False)
        shown.add_row(*map(Text, (name, *cells, unit)))
    _print(shown, title, least_width=80)


def _new_table() -> Table:
    return Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=(0, 0, 0, 1))


def _print(shown: Table, title: str, least_width: int = 0) -> None:
    if title:
        print_text(title, bold=True)
    screen = console()
    screen.width = max(screen.width, least_width)
    with screen.capture() as captured:
        screen.print(shown)
    print(*(line.rstrip() for line in captured.get().splitlines()), "", sep="\n")
