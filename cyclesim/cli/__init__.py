"""The command line: each command parses its arguments, calls one function and prints.

Commands import what they need when they run, so that `--help` is instant.
"""

import atexit
import gc
import importlib
import io
import sys
import warnings
from typing import Any

import click

from cyclesim._version import __version__
from cyclesim.cli.stopping import stoppable
from cyclesim.errors import CyclesimError

FAILED_CASE, BAD_INPUT = 1, 2

# Each is the command of that name in the module of that name.
_COMMANDS = (
    "serve",
    "run",
    "compare",
    "examples",
    "new",
    "check",
    "schema",
    "rate",
    "scop",
    "screen",
    "reduce",
    "calibrate",
    "fluids",
    "props",
    "diagram",
    "fit",
    "crosscheck",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        return getattr(importlib.import_module(f"cyclesim.cli.{cmd_name}"), cmd_name)

    def invoke(self, ctx: click.Context) -> Any:
        # Full collections walk all that the imports make, for a tenth of a short run's time.
        gc.set_threshold(*gc.get_threshold()[:2], 1000)
        atexit.register(gc.freeze)  # and so do those at exit, when every file is closed already
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")  # a name need not fit the locale
        try:
            with stoppable(), warnings.catch_warnings():
                warnings.showwarning = _show_warning
                return super().invoke(ctx)
        except CyclesimError as error:
            for line in str(error).splitlines():
                click.echo(f"Error: {line}", err=True)
            ctx.exit(BAD_INPUT)


def _show_warning(message: Any, *args: Any, **kwargs: Any) -> None:
    click.echo(f"Warning: {message}", err=True)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="cyclesim")
def main() -> None:
    """Simulate refrigeration cycles and heat pumps.

    \b
    Example:
      cyclesim compare R410A R32 R454B --at A7/W35
    """
