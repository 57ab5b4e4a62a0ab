"""Options that several commands share."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from cyclesim import units
from cyclesim.errors import InputError

_MOST_VALUES = 10_000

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
verbose = click.option(
    "-v", "--verbose", is_flag=True, help="Print every table and caveat, and not just one screen."
)
force = click.option("--force", is_flag=True, help="Replace files that exist and differ.")
eos_choice = click.option(
    "--eos",
    metavar="NAME",
    help="reference, mbwr, modified-cs, csd, pr or srk.  [default: the most accurate]",
)
fraction_basis = click.option(
    "--basis",
    type=click.Choice(["mass", "mole"], case_sensitive=False),
    default="mass",
    show_default=True,
    help="Of the fractions of a blend.",
)
fluid_files = click.option(
    "--fluid-file",
    "files",
    multiple=True,
    metavar="FILE",
    help="A file with your own fluids or pair parameters. May be repeated.",
)
reference_state = click.option(
    "--reference",
    type=click.Choice(["IIR", "ASHRAE", "NBP"], case_sensitive=False),
    help="The zero of enthalpy and entropy.  [default: IIR]",
)
csv_file = click.option("--csv", metavar="FILE", help="Write the table as CSV; - is the screen.")


def equipment(command: Any) -> Any:
    """--equipment and --charge."""
    charge = click.option("--charge", metavar="MASS", help="Of that equipment, such as '2 kg'.")
    kind = click.option(
        "--equipment",
        metavar="KIND",
        help="Show what the EU and US limits on GWP allow in it: split-air-to-air, monobloc, "
        "chiller, supermarket and others. A wrong one lists them all.",
    )
    return kind(charge(command))


def parse_equipment(kind: str | None, **sizes: str | None) -> dict[str, str] | None:
    """The `equipment` section that --equipment and the options for its size stand for."""
    given = {key: value for key, value in sizes.items() if value is not None}
    if kind is None:
        if given:
            raise InputError(f"--{next(iter(given))} goes with --equipment. Give both or neither.")
        return None
    from cyclesim.files.schema import quantity_of
    from cyclesim.inputs.sections.equipment import Equipment, kind_named

    key = "equipment"
    try:
        kind = kind_named(kind)
        for key, value in given.items():
            if quantity := quantity_of(Equipment, key):
                quantity.parse(value)
    except InputError as error:
        raise InputError(f"--{key}: {error.cause}") from None
    return {"kind": kind} | given


def parse_fluid(text: str) -> str | dict[str, float]:
    """A fluid as `Fluid` takes it: a name, a file's path, or `R32=0.3,R1234yf=0.7` as a dict."""
    if "=" not in text or text.lower().endswith((".yaml", ".yml")):
        return text
    fractions = {}
    # Only a comma before a letter separates components, which leaves room for decimal commas.
    for part in re.split(r"(?<=[\d%])[,;/+\s]+(?=[A-Za-z][^=]*=)", text.strip(" ,;")):
        name, equals, share = (piece.strip() for piece in part.partition("="))
        if not (name and equals and share):
            raise InputError(f"write a blend like R32=0.3,R1234yf=0.7, not {units.quoted(text)}.")
        if name in fractions:
            raise InputError(f"{units.quoted(name)} is listed twice.")
        try:
            fractions[name] = units.parse_quantity(share, units.DIMENSIONLESS)
        except InputError as error:
            raise InputError(f"the fraction of {units.quoted(name)}: {error}") from None
    return fractions


class Value(click.ParamType):
    """A number with its unit, in SI."""

    name = "value"

    def __init__(self, dimension: units.Dimension) -> None:
        self.dimension = dimension

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self.parse(value)
        except InputError as error:
            raise InputError(f"{param.opts[0]}: {error}" if param else str(error)) from None

    def parse(self, text: str) -> Any:
        return units.parse_quantity(text, self.dimension)


class Values(Value):
    """One value, a list `1bar,2bar` or a range `-40C:60C:10K`, as a list in SI."""

    name = "values"

    def parse(self, text: str) -> list[float]:
        # After a digit, a comma may be a decimal mark, except between pure numbers like 0,0.5,1.
        pure = self.dimension == units.DIMENSIONLESS and ("." in text or text.count(",") > 1)
        items = re.split(r"[;,]" if pure else r";|(?<!\d),|, ", text)
        if items == ["0,1"]:
            raise InputError("'0,1' may be one value or two. Write '0.1' or '0, 1'.")
        return [value for item in items for value in self._expanded(item)]

    def _expanded(self, item: str) -> list[float]:
        parts = item.split(":")
        if len(parts) == 1:
            return [super().parse(item)]
        if len(parts) != 3:
            raise InputError(f"write a range as FROM:TO:STEP, not {units.quoted(item)}.")
        difference = units.difference_of(self.dimension)
        start, end = (units.parse_quantity(part, self.dimension) for part in parts[:2])
        step = abs(units.parse_quantity(parts[2], difference))
        if not step or abs(end - start) / step > _MOST_VALUES:
            raise InputError(f"the step is too small: a range holds up to {_MOST_VALUES} values.")
        count = int(abs(end - start) / step + 1e-9) + 1
        return [start + k * (step if end > start else -step) for k in range(count)]


def quantity(name: str, dimension: units.Dimension, text: str) -> Callable[[Any], Any]:
    """An option that takes `Values` and may be repeated. The command gets one list, in SI."""
    return click.option(
        f"--{name}",
        name,
        type=Values(dimension),
        multiple=True,
        callback=lambda ctx, param, lists: [value for values in lists for value in values],
        help=text,
    )


TABLE_KEYWORDS = ("sheet", "decimal", "encoding", "missing")  # as `read_table` takes them
_TABLE_OPTIONS = (
    click.option("--sheet", help="The sheet of a workbook."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The table's decimal mark."),
    click.option("--encoding", help="The table's encoding, such as cp949."),
    click.option("--missing", multiple=True, help="Text that marks a missing value."),
)


def table_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options that say how to read a table."""
    for option in _TABLE_OPTIONS:
        command = option(command)
    return command
