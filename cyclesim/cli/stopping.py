"""What Ctrl-C does to a long command."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

INTERRUPTED = 130  # as a shell reports a process that SIGINT ended


@contextmanager
def stoppable(last_words: str) -> Iterator[None]:
    """The first Ctrl-C lets the threads finish their chunks; a second ends the process at once."""

    def interrupt(*_: Any) -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        raise KeyboardInterrupt

    is_ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if is_ours:
        signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    except KeyboardInterrupt:
        click.echo(f"\nStopped. {last_words}", err=True)
        raise click.exceptions.Exit(INTERRUPTED) from None
    finally:
        if is_ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
