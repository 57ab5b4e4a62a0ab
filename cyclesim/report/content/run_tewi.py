"""The cases of a run whose TEWI is shown."""

import pandas as pd

from cyclesim.report.content.settings import setting_text
from cyclesim.report.content.tewi import year_text
from cyclesim.studies.findings.result_summary import SummarisedResult
from cyclesim.studies.findings.standings import typical_cases


def tewi_cases(study: SummarisedResult, system: str) -> tuple[pd.DataFrame, str] | None:
    """Those of the chosen or the typical setting, and words on the year that they stand for."""
    scenario = study.scenario
    keys = scenario.settings.tewi
    if keys is None or (cases := typical_cases(study, keys.condition)).empty:
        return None
    reference = study.baseline or scenario.refrigerants[0].name
    year = year_text(keys, reference, len(scenario.refrigerants) > 1)
    text = f"The year is at {setting_text(study, cases, system)}: {year}"
    if len(scenario.conditions) > 1 and not keys.condition:
        text += " tewi.condition chooses another condition."
    if cases["tewi_indirect_kg"].isna().any():
        text += f" {reference} has no result here to take the year from."
    if scenario.loop_fluids:
        text += " What leaks from the other loops is not counted."
    return cases, text
