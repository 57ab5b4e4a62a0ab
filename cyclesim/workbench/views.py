"""What the page shows of a result, in parts, the quickest first. The words are the report's."""

import base64
from collections.abc import Callable, Iterable
from typing import Any

from cyclesim.errors import InputError, StateError
from cyclesim.report import calibration_answer
from cyclesim.report.content.answer import answer
from cyclesim.report.content.caveats import caveats, count_text
from cyclesim.report.content.overview import overview
from cyclesim.report.content.selection import select
from cyclesim.report.html import sections
from cyclesim.report.html.blocks import Block, Plot, Table
from cyclesim.report.html.page import shown_block
from cyclesim.report.html.rating_sections import rating_sections
from cyclesim.report.plots.circuit import draw_circuit
from cyclesim.report.plots.cycle import SelectedCycles
from cyclesim.report.plots.style import page_image
from cyclesim.studies.calibration.calibrate import Calibration
from cyclesim.studies.findings.cycle_paths import cycle_paths
from cyclesim.studies.findings.result_summary import SummarisedResult
from cyclesim.studies.seasons.result import SeasonalResult
from cyclesim.workbench.diagram import diagrams_of
from cyclesim.workbench.request import Request

Send = Callable[..., None]

_MOST_ROWS = 21
_MOST_CONDITIONS = 200  # to choose the diagram's from


def send_answer(
    study: SummarisedResult, units: str, send: Send, rated: SeasonalResult | None = None
) -> None:
    found = answer(study, units, rated)
    remarks = dict.fromkeys([*study.notes, *caveats(study, found.contests, rated, units)])
    send(answer={"statements": found.statements, "caveats": [*remarks], "count": count_text(study)})


def send_overview(study: SummarisedResult, request: Request, send: Send) -> None:
    title, table = overview(study, request.units, _MOST_ROWS)
    send(table=_blocks([Table(table, title)], request.units))
    _send_cycle(study, request, send)
    plots = (b for b in sections.sweep_blocks(study, request.units) if isinstance(b, Plot))
    send(sweep=_blocks(plots, request.units))


def send_details(study: SummarisedResult, units: str, send: Send) -> None:
    _send_sections(sections.each_section(study, units), units, send)


def send_tests(study: SummarisedResult, units: str, send: Send) -> None:
    send(agreement=_blocks(sections.measurement_blocks(study, units), units))


def send_rating(rated: SeasonalResult, units: str, send: Send) -> None:
    _send_sections(rating_sections(rated, units).items(), units, send)


def calibration_blocks(calibration: Calibration, units: str) -> list[dict[str, Any]]:
    blocks: list[Block] = [
        *(
            text.replace(calibration_answer.CROSS_VALIDATE, "cross-validation, beside the button")
            for text in calibration_answer.answer(calibration, units)
        ),
        Table(calibration.parameters, "Fitted parameters, with 95 % intervals"),
        *(f"Warning: {warning}" for warning in calibration.warnings),
        Table(calibration_answer.error_table(calibration, units), "Mean absolute errors"),
    ]
    return _blocks(blocks, units)


def _send_sections(titled: Iterable[tuple[str, list[Block]]], units: str, send: Send) -> None:
    for title, blocks in titled:
        send(section={"title": title, "blocks": _blocks(blocks, units)})


def _send_cycle(study: SummarisedResult, request: Request, send: Send) -> None:
    """Of the refrigerant and condition that were chosen, as far as they have a solution."""
    solved = study.cases[study.cases["status"] == "ok"]
    names: list[str] = list(dict.fromkeys(solved["refrigerant"].astype(str)))
    if not names:
        send(cycle=None, circuit=None)
        return
    rivals = [name for name in names if name != study.baseline] or names
    name = next((n for n in names if n == request.refrigerant), rivals[-1])  # the latest added
    own = solved.loc[solved["refrigerant"] == name, "condition"].astype(str)
    conditions = list(dict.fromkeys(own))[:_MOST_CONDITIONS]
    condition = request.condition if request.condition in conditions else conditions[0]
    pair = [name, *(other for other in names if other == study.baseline != name)]
    chosen = select(study, request.units, pair, condition) or select(
        study, request.units, name, condition
    )
    if not chosen:
        send(cycle=None, circuit=None)
        return
    cycles = [cycle_paths(study.scenario, chosen.setting, n, chosen.basis) for n in chosen.names]
    try:
        diagrams = diagrams_of(cycles, request.diagram, request.units)
    except (InputError, StateError):  # the fluid has no diagram in this window
        diagrams = []
    choices = {"refrigerants": names, "refrigerant": name, "conditions": conditions}
    send(cycle=choices | {"condition": condition, "where": chosen.where, "diagrams": diagrams})
    figure = draw_circuit(
        SelectedCycles(chosen.where, cycles, chosen.cases), request.units, bare=True
    )
    send(circuit=base64.b64encode(page_image(figure)).decode())


def _blocks(blocks: Iterable[Block], units: str) -> list[dict[str, Any]]:
    return [shown_block(block, units, {}) for block in blocks]
