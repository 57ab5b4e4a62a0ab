"""What a page says of a seasonal rating: on its own page, or within the report of a run."""

from collections.abc import Iterable, Iterator

import pandas as pd

from cyclesim.inputs.sections.tewi import Tewi
from cyclesim.report.content import rating as content
from cyclesim.report.content.tewi import year_text
from cyclesim.report.html.blocks import Block, Table, plot_if_any
from cyclesim.report.html.law_sections import limits_blocks
from cyclesim.report.html.tewi_blocks import tewi_blocks
from cyclesim.report.plots import rating as plots
from cyclesim.studies.seasons.electricity import electricity_by_use, yearly_electricity
from cyclesim.studies.seasons.result import SeasonalResult


def rating_sections(result: SeasonalResult, units: str) -> dict[str, list[Block]]:
    """By their titles. Those with nothing to say are left out."""
    written: dict[str, Iterable[Block]] = {
        f"Rating to {content.title_of(result)}": _ratings(result, units),
        "Load and capacity": _seasons(result, units),
        "The year's electricity": _electricity(result, units),
        "Legal limits": _law(result),
        "TEWI": _warming(result, units),
        "Test points": _points(result),
        "Correlations out of range": content.range_messages(result),
    }
    sections = {title: list(blocks) for title, blocks in written.items()}
    return {title: blocks for title, blocks in sections.items() if blocks}


def _ratings(result: SeasonalResult, units: str) -> Iterator[Block]:
    yield Table(content.overview(result))
    yield Table(content.sizes(result), "Size, charge and GWP")
    if "min_room_area_m2" in result.table:
        yield (
            "The room is a screening figure by IEC 60335-2-40, for a charge that could all leak "
            "indoors. It is blank where no room will do."
        )
    if content.machine_names(result, result.table).nunique() > 1:
        yield from plot_if_any("rating", plots.rating, "The same ratings.", result, units)


def _seasons(result: SeasonalResult, units: str) -> Iterator[Block]:
    caption = (
        "Above, the machine's capacity and the load; an inverter follows the load where it can. "
        "Below, its COP as it then runs."
    )
    if (result.table.get("staging", pd.Series()) == "single-speed").any():
        caption += " At a single speed, the standard takes all of cooling from test B."
    if (count := content.machine_names(result, result.table).nunique()) > plots.MOST_CURVES:
        caption += f" These are the first {plots.MOST_CURVES} of {count:,} machines."
    yield from plot_if_any("seasonal_cop", plots.seasons, caption, result, units)


def _electricity(result: SeasonalResult, units: str) -> Iterator[Block]:
    if result.bins.empty:
        return
    caption = (
        "Cycling and defrost are what the machine would save without them. What a test does not "
        "tell apart, such as a tested unit's fans and defrost, counts as the compressor's."
    )
    yield from plot_if_any("electricity", plots.electricity, caption, result, units)
    for mode in result.bins["mode"].unique():
        shares = electricity_by_use(result, mode)
        rows = result.table.loc[shares.index]
        labels = [k for k in result.labels if mode == "heating" or k not in content.SEASON]
        year = yearly_electricity(rows, mode).rename("electricity_kWh")
        parts = (100 * shares).round(1).add_suffix("_pct")
        parts = parts.loc[:, parts.any()]
        table = pd.concat([rows[labels], year, parts], axis=1).dropna(axis=1, how="all")
        yield Table(table.drop_duplicates(), f"In {mode}")


def _law(result: SeasonalResult) -> Iterator[Block]:
    if result.limits is not None and result.settings and (equipment := result.settings.equipment):
        yield from limits_blocks(equipment, result.limits)


def _warming(result: SeasonalResult, units: str) -> Iterator[Block]:
    if (rows := content.tewi_rows(result)).empty or not result.settings:
        return
    keys, reference = result.settings.tewi or Tewi(), result.baseline or "each machine"
    if "iplv" in rows:
        yield f"Over the loads of IPLV, {year_text(keys, reference, bool(result.baseline))}"
    else:
        yield f"The year is that of the rating, with both seasons, at the loads of {reference}."
    yield from tewi_blocks(rows, result.settings, result.baseline, units)


def _points(result: SeasonalResult) -> Iterator[Block]:
    if len(result.points):
        yield Table(result.points.dropna(axis=1, how="all"), "The steady points of each rating")
