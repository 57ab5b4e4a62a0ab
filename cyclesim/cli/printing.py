"""How the commands that look at fluids hand over a table: on the screen, or as CSV."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from cyclesim.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame


def write_csv(table: DataFrame, target: str) -> None:
    """Write a table to a file, or for "-" to the standard output."""
    from cyclesim.files.output import atomic_write, csv_text

    if target == "-":
        click.echo(csv_text(table), nl=False)
        return
    if target.lower().endswith((".yaml", ".yml", ".xlsx")):
        raise InputError("CSV text would spoil a file of this kind. End the name in .csv.", target)
    with atomic_write(target) as file:
        file.write(csv_text(table))
    click.echo(f"Wrote {target}")


def without_blanks(table: DataFrame) -> DataFrame:
    """A table without the columns that hold nothing."""
    return table.loc[:, (table.notna() & (table != "")).any()]
