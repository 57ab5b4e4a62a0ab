"""How far a long run has come, on the error stream."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import progress
from rich.console import Console

from cyclesim.eos.compile_notice import open_bars

Advance = Callable[[int], None]

_LOG_SECONDS = 10.0  # between lines, where the stream is no terminal


@contextmanager
def progress_bar(title: str, total: int, things: str = "cases") -> Iterator[Advance]:
    """A function to call with the number that have just been finished."""
    screen = Console(stderr=True, markup=False, highlight=False, emoji=False)
    if not screen.is_terminal:
        yield _logger(screen, title, total, things)
        return
    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TextColumn("{task.fields[count]}", markup=False),
        progress.TimeRemainingColumn(),
    )
    with progress.Progress(*columns, console=screen, transient=True, refresh_per_second=4) as bar:
        task, done = bar.add_task(title, total=total, count=f"0 of {total:,} {things}"), 0

        def advance(count: int) -> None:
            nonlocal done
            done += count
            bar.update(task, completed=done, count=f"{done:,} of {total:,} {things}")

        open_bars.append(bar)
        try:
            yield advance
        finally:
            open_bars.remove(bar)


def _logger(screen: Console, title: str, total: int, things: str) -> Advance:
    done, last = 0, time.monotonic()

    def advance(count: int) -> None:
        nonlocal done, last
        done += count
        if time.monotonic() - last > _LOG_SECONDS:
            screen.print(f"{title}: {done:,} of {total:,} {things}", soft_wrap=True)
            last = time.monotonic()

    return advance


def rough_duration(seconds: float) -> str:
    """An estimate, with no more digits than it deserves."""
    if seconds < 1:
        return "under a second"
    steps = ((90, 1, "s"), (90 * 60, 60, "min"), (48 * 3600, 3600, "h"))
    size, unit = next(((s, u) for most, s, u in steps if seconds < most), (86400, "days"))
    count = seconds / size
    return f"about {float(f'{count:.2g}' if count > 10 else round(count)):,.0f} {unit}"
