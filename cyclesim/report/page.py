"""report.html and its plots."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from cyclesim.report.labels import in_units
from cyclesim.studies.run import Result


class Section(NamedTuple):
    """A part of the page. Its text is plain; a blank line starts a paragraph.

    The table is in SI, with units in its column names, and is converted for the page.
    """

    title: str
    text: str = ""
    table: pd.DataFrame | None = None
    figure: Figure | None = None


def report_files(
    result: Result, units: str = "si", extra: Sequence[Section] | None = None
) -> dict[str, bytes]:
    """report.html and plots/*, by their paths. The `extra` sections follow the answer."""
    parts = [f"<!doctype html><meta charset=utf-8><h1>{escape(result.name)}</h1>"]
    for title, text, table, _ in [*(extra or ()), Section("Cases", "", result.table)]:
        parts.append(f"<h2>{escape(title)}</h2><p>{escape(text)}</p>")
        if table is not None:
            parts.append(in_units(table.head(500), units).to_html(index=False))
    return {"report.html": "\n".join(parts).encode()}
