"""Options that several commands share."""

from pathlib import Path

import click

output_folder = click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Where to write.  [default: a folder in outputs/]",
)
unit_system = click.option(
    "--units",
    type=click.Choice(["si", "ip"], case_sensitive=False),
    default="si",
    show_default=True,
    help="SI or inch-pound.",
)
