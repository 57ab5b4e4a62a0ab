"""How big a run is: the limit on its cases, the size of its chunks, and the time it may take."""

import time
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from cyclesim.errors import InputError
from cyclesim.files.document import Document
from cyclesim.inputs.scenario import Scenario
from cyclesim.studies.cases import CaseTable

MAX_CASES_IN_MEMORY = 2_000_000  # a table of about 1 GB
MAX_CASES_ON_DISK = 10_000_000  # about 5 GB of CSV

_FEWEST_ROWS, _MOST_ROWS = 1024, 8192  # in a chunk; with fewer, Python's overhead shows
_SAMPLES = 4
_SAMPLE_SECONDS = 0.1


def check_case_count(count: int, limit: float | None, document: Document | None = None) -> None:
    if limit is not None and not (isinstance(limit, Real) and limit >= 1):
        raise InputError(f"max_cases is a number from 1 up, or None for no limit, not {limit!r}.")
    if limit is None or count <= limit:
        return
    cause = (
        f"{count:,} cases are over the limit of {limit:,.0f}. Take fewer steps, or raise the limit "
        "with --max-cases (in Python, max_cases)."
    )
    if document is None:
        raise InputError(f"together, {cause}")
    section = [key for key in ("screen", "sweep") if key in document.data]
    raise document.error(tuple(section[:1]), cause)


def chunk_rows(case_count: int, jobs: int) -> int:
    """A few chunks for each job, so that all end at about the same time."""
    return min(max(-(-case_count // (4 * jobs)), _FEWEST_ROWS), _MOST_ROWS)


def estimate_seconds(scenario: Scenario, write: Callable[[Any], Any]) -> float:
    """On one thread, from stretches spread over the run, each solved and passed to `write`."""
    cases = CaseTable(scenario)
    rows_each = scenario.case_count / cases.setting_count
    longest = min(max(int(_MOST_ROWS / rows_each), 1), cases.setting_count)

    def seconds_each(place: float, length: int) -> float:
        first, began = int(place * (cases.setting_count - length)), time.perf_counter()
        write(cases.solve(range(first, first + length)))
        return (time.perf_counter() - began) / length

    seconds_each(0.0, 1)  # loads or compiles the kernels
    length = min(16, longest)
    while length < longest and seconds_each(0.5, length) * length < _SAMPLE_SECONDS:
        length = min(4 * length, longest)
    count = min(_SAMPLES, cases.setting_count // length)
    samples = [seconds_each((index + 0.5) / count, length) for index in range(count)]
    return float(np.mean(samples)) * cases.setting_count
