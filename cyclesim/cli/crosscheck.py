"""`cyclesim crosscheck`: any of our models beside CoolProp."""

from collections.abc import Callable
from typing import Any

import click

from cyclesim import units
from cyclesim.cli import options, printing
from cyclesim.errors import InputError, StateError


def _setting(flag: str, name: str, dimension: units.Dimension, default: str) -> Callable[..., Any]:
    kind = options.Value(dimension)
    return click.option(flag, name, type=kind, default=default, show_default=True)


@click.command()
@click.argument("names", nargs=-1, required=True, metavar="FLUID...")
@options.eos_choice
@options.fraction_basis
@options.fluid_files
@click.option("--against", metavar="FLUID", help="CoolProp's fluid, if it is not the same one.")
@_setting("--evaporating", "T_evap", units.TEMPERATURE, "0 C")
@_setting("--condensing", "T_cond", units.TEMPERATURE, "40 C")
@_setting("--superheat", "superheat", units.TEMPERATURE_DIFFERENCE, "5 K")
@_setting("--subcooling", "subcooling", units.TEMPERATURE_DIFFERENCE, "5 K")
@_setting("--efficiency", "isentropic_efficiency", units.DIMENSIONLESS, "0.7")
@options.csv_file
def crosscheck(
    names: tuple[str, ...],
    eos: str | None,
    basis: str,
    files: tuple[str, ...],
    against: str | None,
    csv: str | None,
    **settings: float,
) -> None:
    """Tabulate a model's deviations from CoolProp, in properties and in cycle COP.

    The cycle is the basic one, between two dew points. This needs the `coolprop` extra.

    \b
    Examples:
      cyclesim crosscheck R32 R454B
      cyclesim crosscheck R22 --eos csd --evaporating -10C --condensing 45C
    """
    import pandas as pd

    from cyclesim.fluids.fluid import Fluid
    from cyclesim.report import terminal
    from cyclesim.studies.properties import crosscheck as study
    from cyclesim.studies.properties.basic_cycle import BasicCycle

    version, cycle = study.coolprop_version(), BasicCycle(**settings)
    if cycle.T_cond <= cycle.T_evap:
        raise InputError("--condensing must be above --evaporating.")
    if min(cycle.superheat, cycle.subcooling) < 0 or not 0 < cycle.isentropic_efficiency <= 1:
        raise InputError("--superheat and --subcooling cannot be negative; --efficiency is 0 to 1.")
    other = Fluid(options.parse_fluid(against), basis=basis) if against else None
    fluids = [Fluid(options.parse_fluid(name), eos, basis=basis, files=files) for name in names]
    tables = []
    for fluid in fluids:
        try:
            tables.append(study.crosscheck(fluid, cycle, other))
        except StateError as error:
            if not tables and fluid is fluids[-1]:
                raise
            click.echo(f"Warning: {error}", err=True)
            continue
        if not csv:
            title = f"{fluid.name}, eos {fluid.eos}: deviations from CoolProp {version}"
            title += f" for {other.name}" if other else ""
            terminal.print_table(tables[-1].drop(columns=["fluid", "eos"]), title, 2, shared=False)
    if csv:
        printing.write_csv(pd.concat(tables), csv)
    else:
        click.echo(
            "Properties run from 0.6 to 0.9 Tc, and superheat is 30 K. Where our transport "
            "parameters were fitted to CoolProp, their deviations are in-sample."
        )
