"""The reference of result columns, from the meanings that stand beside them in the code."""

from collections.abc import Iterator, Mapping

from cyclesim import units
from cyclesim.components.registry import TYPES
from cyclesim.cycles.columns import COLUMNS
from cyclesim.studies import cases, limits, room_size, states, tewi, uncertainty
from cyclesim.studies.seasons import en14825_rating
from cyclesim.studies.seasons.ahri import iplv, unitary
from tools.reference.markdown import link, table
from tools.reference.sections import sections_in

Meanings = Mapping[str, str]

_INTRODUCTION = """\
A column's name ends in its unit. `_K` is always a temperature difference, and pressures are
absolute. A column that does not apply to a case is empty. In inch-pound output the ending changes
with the unit; heat rates are then in Btu/h, and electrical power stays in W. [Data
reduction](reduce.md#results) and [screening](screening.md#results) describe their own tables."""
_RATING = """\
The columns before `status` say which [rating](ratings.md) a row is. It also has those of
[the refrigerant](#the-refrigerant) but `eos`, and those of [room and TEWI](#room-and-tewi)."""


def page() -> Iterator[str]:
    groups = list(_groups())
    yield from ("# Result columns", _INTRODUCTION, ", ".join(link(group[0]) for group in groups))
    for heading, text, meanings in groups:
        yield from (f"## {heading}", text)
        if meanings:
            yield _table(meanings)
        else:
            yield from _components()


def _groups() -> Iterator[tuple[str, str, Meanings]]:
    yield (
        "The case",
        "`results.csv` and `Result.table` have a row for each case, in the order condition, sweep, "
        "basis, refrigerant.",
        cases.CASE_COLUMNS,
    )
    yield (
        "The whole cycle",
        "In a drawn circuit these are totals, or [those of the main loop](circuits.md#results).",
        COLUMNS,
    )
    yield "The refrigerant", "Each is empty where it is not known.", cases.FLUID_COLUMNS
    yield (
        "Against the baseline",
        "With a `baseline`, at the same condition and sweep point, and on the same basis.",
        _ratios(cases.RATIOS | {"relative_gwp": "gwp"})
        | {name: f"`{of}` less the baseline's." for name, of in cases.DIFFERENCES.items()},
    )
    yield (
        "Room and TEWI",
        "Where the charge is known, and with a `tewi` section. [The law](law.md) has the methods.",
        room_size.COLUMNS | tewi.COLUMNS,
    )
    yield (
        "Components",
        "Each component of a circuit, and each part of a layout, adds those that apply to it as "
        "`NAME.COLUMN`, such as `condenser.heat_W`.",
        {},
    )
    yield (
        "State points",
        "`states.csv` and `Result.states`, after the columns that name the case. Where a blend "
        "passes a separator, `mass_fraction_R32` and so on follow.",
        states.COLUMNS,
    )
    yield "Legal limits", "`limits.csv` and `.limits`, with an `equipment`.", limits.COLUMNS
    yield (
        "Uncertainty",
        "`uncertainty.csv` and `.uncertainty`, after the columns that name the case.",
        uncertainty.COLUMNS,
    )
    for heading, method in (
        ("EN 14825", en14825_rating),
        ("AHRI 210/240", unitary),
        ("IPLV", iplv),
    ):
        compared = {f"relative_{name.removesuffix('_W')}": name for name in method.COMPARED}
        yield heading, _RATING, method.COLUMNS | _ratios(compared)


def _ratios(columns: Mapping[str, str]) -> dict[str, str]:
    return {name: f"`{of}` over the baseline's." for name, of in columns.items()}


def _components() -> Iterator[str]:
    """Types with the same columns share a table."""
    owners: dict[str, list[str]] = {}
    for kind, annotation in TYPES.items():
        for suffix, (node, _) in next(sections_in(annotation)).wiring(()).nodes.items():
            meanings = {name: column.meaning for name, column in node.results.items()}
            owners.setdefault(_table(meanings), []).append(f"`{kind}{suffix}`")
    for text, names in owners.items():
        yield from (f"### {', '.join(names)}", text)


def _table(meanings: Meanings) -> str:
    if bare := [name for name, meaning in meanings.items() if not meaning]:
        raise LookupError(f"The columns {bare} need a meaning.")
    rows = ((f"`{name}`", units.column_unit(name)[2], text) for name, text in meanings.items())
    return table(["Column", "Unit", "Meaning"], rows)
