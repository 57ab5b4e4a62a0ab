"""The TEWI section of any page."""

from collections.abc import Iterator

import pandas as pd

from cyclesim.inputs.scenario_file import ScenarioFile
from cyclesim.inputs.sections.tewi import Tewi
from cyclesim.report.content.tewi import tewi_inputs, tewi_sentences, tewi_table
from cyclesim.report.html.blocks import Block, Table, plot_if_any
from cyclesim.report.plots.tewi import draw_tewi


def tewi_blocks(
    table: pd.DataFrame, settings: ScenarioFile, baseline: str | None = None, units: str = "si"
) -> Iterator[Block]:
    """From a table with `refrigerant` and the columns of `studies.tewi.tewi_columns`.

    Rows that differ in their `basis`, `climate` or `application` are compared apart.
    """
    keys = settings.tewi or Tewi()
    yield tewi_inputs(settings, units)
    apart = [name for name in ("basis", "climate", "application") if name in table]
    apart = [name for name in apart if table[name].nunique() > 1]
    groups = table.groupby(apart, sort=False, observed=True) if apart else [((), table)]
    for labels, rows in groups:
        where = ", ".join(map(str, labels))
        if text := " ".join(tewi_sentences(rows, baseline, units)):
            yield f"{where}: {text}" if where else text
        title = ", ".join(filter(None, ["TEWI over the life, as CO₂", where]))
        yield Table(tewi_table(rows), title)
        caption = f"{title}. The dashed line is the grid of the table; a dot is a break-even."
        if len(rows) > 1:
            yield from plot_if_any("tewi", draw_tewi, caption, rows, keys, baseline, units)
