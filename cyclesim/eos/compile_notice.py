"""What the user sees while code is compiled: a bar on a terminal, and elsewhere one line."""

import functools
import logging
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

_log = logging.getLogger("cyclesim")

# The progress bars on the screen. A terminal has room for only one, so compiling borrows it.
open_bars: list[Any] = []


@functools.cache
def warn_once(message: str) -> None:
    _log.warning("cyclesim: %s.", message)


def announce(outlook: str) -> None:
    warn_once(f"compiling the property code; {outlook}")


@contextmanager
def compile_bar(outlook: str) -> Iterator[Callable[[float], None]]:
    """A function to call with the share that is done."""
    from rich import progress
    from rich.console import Console

    screen = Console(stderr=True)
    is_live = screen.is_terminal and not screen.is_dumb_terminal and not screen.is_jupyter
    if not is_live or not _log.isEnabledFor(logging.WARNING):
        announce(outlook)
        yield lambda share: None
        return
    with ExitStack() as stack:
        if open_bars:
            bar = open_bars[-1]
            for waiting in bar.task_ids:
                bar.update(waiting, visible=False)
                stack.callback(bar.update, waiting, visible=True)
        else:
            bar = progress.Progress(
                "{task.description}",
                progress.BarColumn(),
                "{task.fields[count]}",
                console=screen,
                transient=True,
                refresh_per_second=4,
                redirect_stdout=False,
            )
            stack.enter_context(bar)
        task = bar.add_task("Compiling the property code, only this once", total=1, count="")
        stack.callback(bar.remove_task, task)
        yield lambda share: bar.update(task, completed=share, count=f"{100 * share:.0f} %")
