"""`cyclesim check`: every fault of some scenarios, without solving them."""

from pathlib import Path

import click

from cyclesim.cli import BAD_INPUT
from cyclesim.errors import InputError


@click.command()
@click.argument(
    "files", nargs=-1, required=True, type=click.Path(path_type=Path), metavar="SCENARIO..."
)
def check(files: tuple[Path, ...]) -> None:
    """List every mistake in scenarios and the files that they read. Nothing is solved.

    \b
    Example:
      cyclesim check scenario.yaml other.yaml
    """
    from cyclesim.studies.check import check_scenario

    faulty = 0
    for file in files:
        try:
            contents, notes = check_scenario(file)
        except InputError as error:
            faulty += 1
            for line in str(error).splitlines():
                click.echo(f"Error: {line}", err=True)
        else:
            click.echo(f"{file}: ok, {contents}")
            for note in notes:
                click.echo(f"  Note: {note}")
    if faulty:
        if len(files) > 1:
            click.echo(f"Mistakes in {faulty} of {len(files)} files.", err=True)
        raise click.exceptions.Exit(BAD_INPUT)
