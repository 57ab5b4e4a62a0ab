"""`cyclesim serve`: the workbench, in a browser."""

import threading
import webbrowser
from pathlib import Path

import click

from cyclesim.cli import options
from cyclesim.errors import CyclesimError, InputError


@click.command()
@click.argument("scenario", required=False)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="PORT",
    help="0 takes any that is free.  [default: 8410, if that is free]",
)
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
@options.unit_system
def serve(scenario: str | None, port: int | None, no_browser: bool, units: str) -> None:
    """Open the workbench: move any input, and watch the answer and the diagrams follow.

    SCENARIO is a file in this folder or below it, or the name of a bundled example. The page is
    for this computer alone. It reads no other folder, and changes no file.

    \b
    Examples:
      cyclesim serve
      cyclesim serve us_split --units ip
    """
    try:
        from cyclesim.workbench.server import serve as listen
    except ModuleNotFoundError as error:
        raise CyclesimError(
            f"the workbench needs {error.name}. Install cyclesim with its extra, as in "
            "pip install '.[serve]'."
        ) from None
    from cyclesim.fluids.fluid import Fluid

    def on_ready(address: str) -> None:
        click.echo(f"The workbench is at {address}\nCtrl-C stops it.")
        if not no_browser:  # a text browser would not return
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    folder = Path.cwd().resolve()
    start = {"source": _source(scenario, folder), "units": units}
    Fluid("R410A").state(T=273.15, q=1.0)  # a first run compiles here, where its bar can be seen
    listen(folder, start, port, on_ready)


def _source(scenario: str | None, folder: Path) -> str:
    from cyclesim.files.document import read_yaml_text
    from cyclesim.inputs import bundled
    from cyclesim.workbench.request import EXAMPLE, FILE, NEW, QUICK

    if scenario is None:
        return NEW + QUICK
    file = Path(scenario)
    if not file.is_file() and not file.suffix:
        return EXAMPLE + bundled.find_example(scenario, bundled.examples()).files[0]
    read_yaml_text(file)
    if not file.resolve().is_relative_to(folder):
        cause = (
            "the workbench reads only the folder in which it is started. Start it in this file's."
        )
        raise InputError(cause, file)
    return FILE + file.resolve().relative_to(folder).as_posix()
