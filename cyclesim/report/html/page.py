"""report.html, which needs no other file, and its plots."""

import base64
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from cyclesim._version import __version__
from cyclesim.files.output import safe_name
from cyclesim.report import labels
from cyclesim.report.content.answer import answer
from cyclesim.report.content.caveats import caveats, count_text
from cyclesim.report.html.blocks import Block, Plot, Table
from cyclesim.report.html.rating_sections import rating_sections
from cyclesim.report.html.sections import MOST_ROWS, data_sheets, each_section
from cyclesim.report.plots.style import page_image
from cyclesim.studies.findings.result_summary import summarise
from cyclesim.studies.run import Result
from cyclesim.studies.seasons.result import SeasonalResult

_ASSETS = Path(__file__).with_name("assets")
_SCROLLED_ROWS = 60  # a longer table scrolls on a screen
_PROSE = 40  # letters: a column with longer texts wraps


class Section(NamedTuple):
    """A further part of the page. Its text is plain; a blank line starts a paragraph.

    The table is in SI, with units in its column names, and is converted for the page.
    """

    title: str
    text: str = ""
    table: pd.DataFrame | None = None
    figure: Figure | None = None

    def blocks(self) -> list[Block]:
        blocks: list[Block] = [text for text in self.text.split("\n\n") if text.strip()]
        if self.figure is not None:
            blocks.append(Plot(self.title.lower(), self.figure, self.title))
        return blocks if self.table is None else [*blocks, Table(self.table)]


def report_files(
    result: Result,
    units: str = "si",
    extra: Sequence[Section] | None = None,
    rated: SeasonalResult | None = None,
) -> dict[str, bytes]:
    """report.html and plots/*, by their paths. The `extra` sections follow the answer."""
    labels.check_system(units)
    study = summarise(result)
    sections = [(section[0], Section(*section).blocks()) for section in extra or ()]
    if sheets := data_sheets(study, units):
        sections.append(("Data sheet", sheets))
    own, found = dict(each_section(study, units)), answer(study, units, rated)
    if rated:  # its year takes the place of the run's in TEWI
        of_rating = rating_sections(rated, units)
        of_rating.pop("Legal limits", None)
        sections += of_rating.items()
        own = {title: blocks for title, blocks in own.items() if title not in of_rating}
    sections += own.items()
    return page_files(
        sections,
        units,
        name=study.name,
        description=study.scenario.settings.description,
        counts=count_text(study),
        answer=found.statements,
        caveats=caveats(study, found.contests, rated, units),
    )


def page_files(
    sections: Sequence[tuple[str, list[Block]]], units: str, **opening: Any
) -> dict[str, bytes]:
    """Any page. Its `opening` has a name, description, counts, answer and caveats."""
    files: dict[str, bytes] = {}
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_ASSETS),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    page = environment.get_template("page.html").render(
        **opening,
        sections=[
            (title, [shown_block(b, units, files) for b in blocks]) for title, blocks in sections
        ],
        version=__version__,
    )
    return {"report.html": labels.printable(page.replace("\t", " ")).encode(), **files}


def shown_block(block: Block, units: str, files: dict[str, bytes]) -> dict[str, Any]:
    """A block as the template takes it. A plot joins the files."""
    if isinstance(block, str):
        return {"kind": "text", "text": block}
    if isinstance(block, Table):
        return {"kind": "table", **_table(block, units)}
    stem = safe_name(block.name)
    while (path := f"plots/{stem}.svg") in files:
        stem += "_"
    files[path] = page_image(block.figure)
    data = base64.b64encode(files[path]).decode()
    return {"kind": "plot", "data": data, "caption": block.caption}


def _table(table: Table, units: str) -> dict[str, Any]:
    rows, caption = labels.in_units(table.rows.head(MOST_ROWS), units), table.caption
    if len(table.rows) > MOST_ROWS:
        caption = f"{caption} (the first {MOST_ROWS} of {len(table.rows):,} rows)".strip()
    elif len(rows) > _SCROLLED_ROWS:  # a hidden scroll bar gives no hint of the rest
        caption = f"{caption} ({len(rows)} rows)".strip()
    headings, columns = [], []
    barred = next((name for name in rows if str(name).endswith("cop_change_pct")), None)
    for name, values in rows.items():
        texts = labels.cell_texts(values, shared="unit" not in rows)  # or each row has its own
        is_prose = max(map(len, texts), default=0) > _PROSE
        kind = "number" if labels.is_numeric(values) else "prose" if is_prose else ""
        headings.append((*labels.name_and_unit(str(name)), kind))
        bars = _bars(values) if name == barred else [""] * len(texts)
        columns.append([(text, kind, bar) for text, bar in zip(texts, bars, strict=True)])
    return {
        "caption": caption,
        "headings": headings,
        "rows": list(zip(*columns, strict=True)),
        "scrolls": len(rows) > _SCROLLED_ROWS,
    }


def _bars(values: pd.Series) -> list[str]:
    """The style that draws each value as a bar from zero, behind its number."""
    known = np.nan_to_num(values.to_numpy(float))
    low, high = known.min(initial=0), known.max(initial=0)
    zero, *ends = 100 * (np.append(0, known) - low) / (high - low or 1)
    return [
        f"--from:{min(zero, end):.0f}%;--to:{max(zero, end):.0f}%;"
        f"--bar:var(--{'gain' if end > zero else 'loss'})"
        for end in ends
    ]
