"""Tables and notes for the terminal. Users' text is never read as markup."""

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from cyclesim.report.labels import cell_texts, name_and_unit

_PIPED_WIDTH = 160


def console() -> Console:
    terminal = Console(markup=False, highlight=False, emoji=False)
    if not terminal.is_terminal:
        terminal.width = _PIPED_WIDTH
    return terminal


def print_table(table: pd.DataFrame, title: str = "", digits: int = 4) -> None:
    """Print a table whose columns carry their units in their names."""
    screen = console()
    shown = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=(0, 0, 0, 1))
    columns = [cell_texts(values, digits) for _, values in table.items()]
    for (column, values), cells in zip(table.items(), columns, strict=True):
        name, unit = name_and_unit(str(column))
        numeric = values.dtype.kind in "fiu"
        # A narrow screen wraps headings and long text, but never cuts a number.
        widest = max(map(len, cells), default=0)
        shown.add_column(
            Text("\n".join([*name.split(), unit] if numeric else [name]).strip()),
            justify="right" if numeric else "left",
            overflow="fold",
            no_wrap=widest <= 16,
        )
    for row in zip(*columns, strict=True):
        shown.add_row(*map(Text, row))
    if title:
        screen.print(Text(title, style="bold"))
    needed = screen.measure(shown, options=screen.options.update_width(10_000)).minimum
    screen.width = max(screen.width, needed)
    screen.print(shown)
    screen.print()
