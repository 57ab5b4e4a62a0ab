"""What the page can ask for. Each task sends its answer in named parts."""

import base64
import gc
import os
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pydantic import ValidationError

import cyclesim
from cyclesim.errors import CyclesimError, InputError, InputErrors
from cyclesim.files.document import dotted, edit_yaml, load_document, read_yaml_text
from cyclesim.files.output import safe_name
from cyclesim.fluids import catalogue
from cyclesim.inputs import bundled
from cyclesim.inputs.cycle.rating_points import USUAL_POINTS, named_points
from cyclesim.inputs.generic_scenario import GenericMachine, comparison_of
from cyclesim.inputs.scenario import Scenario, load_scenario
from cyclesim.report.calibration import uncertainty_section
from cyclesim.report.html.page import report_files
from cyclesim.report.workbook import workbook_bytes
from cyclesim.studies.findings.result_summary import summarise
from cyclesim.studies.run import Result
from cyclesim.studies.seasons.rate import plan_rating
from cyclesim.studies.seasons.result import SeasonalResult
from cyclesim.studies.uncertainty import sampled_case_count
from cyclesim.workbench import views
from cyclesim.workbench.columns import columns_of
from cyclesim.workbench.edits import edited
from cyclesim.workbench.form import form_of
from cyclesim.workbench.limits import MAX_CASES
from cyclesim.workbench.request import EXAMPLE, NEW, QUICK, Request, own_sources
from cyclesim.workbench.slots import Slots
from cyclesim.workbench.views import Send


def perform(name: str, body: bytes, folder: Path, send: Send) -> None:
    """Whatever goes wrong is sent as `faults`."""
    file = folder
    try:
        request = Request.model_validate_json(body)
        task = _Task(request, folder, send)
        file = task.file
        if name not in _TASKS:
            raise InputError("there is no such task.")
        task.apply_edits()
        with request.access(folder):
            _TASKS[name](task)
    except ValidationError:
        send(faults=[{"text": "The request is not one that the page makes. Reload the page."}])
    except CyclesimError as error:
        errors = error.errors if isinstance(error, InputErrors) else [error]
        send(faults=[_fault(each, file) for each in errors])
    except Exception as error:
        traceback.print_exc()
        send(faults=[{"text": f"cyclesim failed with {error!r}. The terminal has the details."}])


def warm_up(folder: Path) -> None:
    """Load all that a first answer needs, while the browser is still starting."""
    warnings.simplefilter("ignore", cyclesim.RangeWarning)  # a case's message tells of these
    perform("solve", b"{}", folder, lambda **part: None)
    gc.freeze()


class _Task:
    def __init__(self, request: Request, folder: Path, send: Send) -> None:
        self.request, self.folder, self.send = request, folder, send
        self.file, self.units = request.file(folder), request.units

    def apply_edits(self) -> None:
        request = self.request
        is_news = request.text is None or bool(request.edits)
        if request.text is None and request.source == NEW + QUICK:
            fluids, machine = ["R410A", "R32", "R454B"], GenericMachine()
            quick = comparison_of(fluids, ["A7/W35"], machine)
            named = quick.scenario.changed(name="Quick comparison")
            request.text = quick._replace(scenario=named).scenario_text()
        elif request.text is None:
            with request.access(self.folder):
                request.text = read_yaml_text(self.file)
        for edit in request.edits:
            with request.access(self.folder):
                request.text = edited(self.file, edit, self.units)
        if is_news:
            self.send(text=request.text)

    def lists(self) -> None:
        known = bundled.examples().items()
        self.send(
            examples={
                name: EXAMPLE + own.files[0]
                for name, own in known
                if own.command in ("run", "rate")
            },
            files=own_sources(self.folder),
            fluids=[*catalogue.pure_fluids(), *catalogue.blends()],
            points=[*USUAL_POINTS, *named_points()],
        )

    def keys(self) -> None:
        missing = Slots(load_document(self.file).data).missing(self.request.path)
        self.send(keys=[{"name": name, "help": slot.help} for name, slot in missing.items()])

    def solve(self) -> None:
        scenario, view = self._described(), self.request.view
        study = summarise(self._run(scenario))
        rated = self._rated(scenario) if view == "rating" else None
        views.send_answer(study, self.units, self.send, rated)
        if view == "overview":
            views.send_overview(study, self.request, self.send)
        elif view == "details":
            views.send_details(study, self.units, self.send)
        elif view == "tests":
            views.send_tests(study, self.units, self.send)
        elif rated:
            views.send_rating(rated, self.units, self.send)

    def calibrate(self) -> None:
        def show(trials: int) -> None:
            self.send(progress={"text": f"Calibrating: {trials:,} trials so far"})

        scenario = self._within_limit(load_scenario(self.file))
        calibration = cyclesim.calibrate(scenario, self.request.cross_validate, progress=show)
        blocks = views.calibration_blocks(calibration, self.units)
        self.send(
            calibration={"blocks": blocks, "text": edit_yaml(self.file, calibration._changes)}
        )

    def report(self) -> None:
        scenario = load_scenario(self.file)
        result, rated = self._run(scenario), self._rated(scenario)
        self.send(progress={"text": "Drawing the report"})
        intervals = result.uncertainty
        extra = [] if intervals is None else [uncertainty_section(scenario, intervals)]
        self._download("html", report_files(result, self.units, extra, rated)["report.html"])

    def workbook(self) -> None:
        scenario = load_scenario(self.file)
        result, rated = self._run(scenario), self._rated(scenario)
        self.send(progress={"text": "Filling the workbook"})
        self._download("xlsx", workbook_bytes(result, self.units, rated))

    def _described(self) -> Scenario:
        """The form is sent even for a faulty scenario, as it is there that faults are mended."""
        data, scenario = load_document(self.file).data, None
        try:
            scenario = load_scenario(self.file)
        finally:
            columns = None
            if self.request.view == "tests" and data.get("measurements"):
                columns = columns_of(data["measurements"], self.file.parent, Slots(data))
            self.send(
                form=form_of(data, scenario, self.units),
                sections=list(data),
                columns=columns,
            )
        return scenario

    def _within_limit(self, scenario: Scenario) -> Scenario:
        if (count := scenario.case_count + sampled_case_count(scenario)) > MAX_CASES:
            raise scenario.document.error(
                ("sweep",) if scenario.sweep.axes else (),
                f"{count:,} cases are over the workbench's limit of {MAX_CASES:,}. Take fewer, or "
                "download the scenario for `cyclesim run`.",
            )
        return scenario

    def _run(self, scenario: Scenario) -> Result:
        def show(done: int) -> None:
            text = f"Solving: {done:,} of {scenario.case_count:,} cases"
            self.send(progress={"text": text, "share": done / scenario.case_count})

        self._within_limit(scenario)
        show(0)
        return cyclesim.run(scenario, progress=show)

    def _rated(self, scenario: Scenario) -> SeasonalResult | None:
        if not scenario.settings.seasonal:
            return None
        self.send(progress={"text": "Rating the season"})
        return plan_rating(scenario.document, always_heats=True).run()

    def _download(self, suffix: str, content: bytes) -> None:
        name = f"{safe_name(self.file.stem)}.{suffix}"
        self.send(download={"name": name, "data": base64.b64encode(content).decode()})


_TASKS: dict[str, Callable[[_Task], None]] = {
    task.__name__: task
    for task in (
        _Task.lists,
        _Task.keys,
        _Task.solve,
        _Task.calibrate,
        _Task.report,
        _Task.workbook,
    )
}


def _fault(error: CyclesimError, scenario: Path) -> dict[str, Any]:
    """In full; and its line, its path and its bare cause, to be shown at its field."""

    def short(text: str) -> str:
        return text.replace(f"{scenario.parent}{os.sep}", "")

    fault: dict[str, Any] = {"text": short(str(error))}
    if isinstance(error, InputError) and error.file in (None, scenario):
        cause = error.cause.removeprefix(f"{dotted(error.path)}: ")
        fault |= {"line": error.line, "path": error.path, "cause": short(cause)}
    return fault
