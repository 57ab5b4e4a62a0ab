"""The sections of a run's page on the limits on GWP, and on TEWI."""

from collections.abc import Iterator

import pandas as pd

from cyclesim.inputs.sections.equipment import Equipment
from cyclesim.report.content.limits import limit_notes, limits_title, shown_limits, size_note
from cyclesim.report.content.run_tewi import tewi_cases
from cyclesim.report.html.blocks import Block, Table
from cyclesim.report.html.tewi_blocks import tewi_blocks
from cyclesim.studies.findings.result_summary import SummarisedResult


def limits_section(study: SummarisedResult) -> Iterator[Block]:
    if (equipment := study.scenario.settings.equipment) and study.limits is not None:
        yield from limits_blocks(equipment, study.limits)


def limits_blocks(equipment: Equipment, limits: pd.DataFrame) -> Iterator[Block]:
    yield Table(shown_limits(limits), limits_title(equipment))
    yield from size_note(equipment, limits)
    yield from limit_notes(equipment.kind)


def tewi_section(study: SummarisedResult, units: str) -> Iterator[Block]:
    if found := tewi_cases(study, units):
        cases, year = found
        yield year
        yield from tewi_blocks(cases, study.scenario.settings, study.baseline, units)
