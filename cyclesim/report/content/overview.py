"""The one table of the terminal's screen: the main figures of as many cases as fit."""

import numpy as np
import pandas as pd

from cyclesim.report.content import data_sheet, tables
from cyclesim.report.content.components import is_drawn, own_columns
from cyclesim.report.content.settings import setting_text
from cyclesim.report.labels import SUSPECT, cell_texts
from cyclesim.studies.findings.pairwise import hottest_discharge
from cyclesim.studies.findings.result_summary import SummarisedResult, has_auxiliaries
from cyclesim.studies.findings.standings import main_ranking, typical_cases

_MOST_CASES = 21  # more would push the answer off a laptop's screen, and say little
_LONGEST_NAME = 26  # letters
_SHEET_COLUMNS, _FEWEST_SHEET_ROWS = 6, 3
# On a narrow screen these go, the first first.
SPARE = ("power_W", "subcooling_K", "charge_kg", "T_discharge_C", "status", "cop", "p_cond_kPa")


def overview(study: SummarisedResult, system: str, most: int) -> tuple[str, pd.DataFrame]:
    """A title, and at `most` so many rows, in SI unless they are text."""
    if (axes := data_sheet.sheet_axes(study)) and (sheets := data_sheet.sheets(study, axes, 1)):
        heading, cases = sheets[0]
        down = max(min(axes[0].count, most // 2), _FEWEST_SHEET_ROWS)
        sheet = data_sheet.data_sheet(cases, axes, system, (down, _SHEET_COLUMNS))
        down = sheet["at"].nunique()
        return heading, sheet.head(max(most // down, 2) * down)  # whole blocks
    cases = _chosen(study, min(most, _MOST_CASES))
    total, title = sum(study.counts.values()), []
    if len(cases) < total:
        title.append(f"{len(cases)} of {total:,} cases")
    table = tables.label_columns(study, cases, system)
    for name in ("refrigerant", "basis", "condition"):
        if name in table and len(table) > 1 and cases[name].nunique() == 1:
            title.append(str(table.pop(name).iloc[0]))
    if len(cases) > 1 and cases["setting"].nunique() == 1 and study.scenario.sweep.size > 1:
        title.append(setting_text(study, cases.assign(condition="design"), system))
        table = {name: table[name] for name in ("refrigerant", "basis") if name in table}
    for name in table.keys() & {"refrigerant", "condition"}:
        table[name] = table[name].astype(str).map(_short)
    table |= _figures(study, cases)
    if any(str(cell).startswith(SUSPECT) for cell in table.get("COP measured", ())):
        title.append(f"{SUSPECT} is suspect")
    return ", ".join(title), pd.DataFrame(table)


def _short(name: str) -> str:
    """The middle goes, as names often differ at the end."""
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 9]}…{name[-8:]}"


def _chosen(study: SummarisedResult, most: int) -> pd.DataFrame:
    """Whole settings of the main basis, spread over the sweep and the conditions."""
    cases, size = study.cases, study.scenario.sweep.size
    if len(cases) > most:
        cases = cases[cases["basis"] == study.main_basis]
    if len(cases) <= most:
        return cases
    settings = cases["setting"].unique()
    room = most // cases.groupby("setting").size().max()
    if room <= 1:
        typical = typical_cases(study)
        own = typical if len(typical) else cases[cases["setting"] == settings[0]]
        own = own[own["basis"] == study.main_basis] if len(own) > most else own
        places = {name: place for place, name in enumerate(main_ranking(study).order)}
        best = own["refrigerant"].astype(str).map(places).sort_values(kind="stable").head(most)
        return own.loc[best.index.sort_values()]
    if size > 1 and (each := room // cases["condition"].nunique()) > 1:
        positions = data_sheet.spread(np.unique(settings % size), each)
        return cases[(cases["setting"] % size).isin(positions)]
    return cases[cases["setting"].isin(data_sheet.spread(settings, room))]


def _figures(study: SummarisedResult, cases: pd.DataFrame) -> dict[str, pd.Series]:
    if not study.has_cop:
        names = own_columns(study, "heat_W", "power_W", "T_sat_C", "T_out_C")
    else:
        names = ["cop", "system_cop", "capacity_W", "power_W", *_saturation_columns(study)]
        if cases.loc[cases["status"] == "ok", names[-1]].isna().any():  # a gas cooler has none
            names.append("p_cond_kPa")
        steam = tables.steam_flow(study, cases)
        names += ["T_discharge_C", "charge_kg", *steam]
        cases = cases.assign(**steam, T_discharge_C=hottest_discharge(cases))
        if any(cycle.charge is not None for cycle in study.scenario.cycles):
            names.append("subcooling_K")
        if not has_auxiliaries(cases):
            names.remove("system_cop")
    figures = {name: cases[name] for name in names if cases[name].notna().any()}
    if "cop" in figures and (measured := _measured_cop(study, cases)).any():
        figures = {"COP model": figures.pop("cop"), "COP measured": measured} | figures
    if (cases["status"] != "ok").any():
        figures["status"] = cases["status"]
    return figures


def _saturation_columns(study: SummarisedResult) -> list[str]:
    """Where the heat enters and leaves. In a cascade the main loop has only one of these ends."""
    roles = study.scenario.cycles[0].plan().roles
    own = [f"{name}.T_sat_C" for name in (*roles.evaporators[:2], *roles.condensers[:1])]
    is_shared = all(not point.is_own_circuit for point in study.scenario.points)
    return own if is_drawn(study) and roles.condensers and is_shared else ["T_evap_C", "T_cond_C"]


def _measured_cop(study: SummarisedResult, cases: pd.DataFrame) -> pd.Series:
    """As text, to carry a mark. Measurements are of the cycle with no sweep or basis."""
    scenario, tests = study.scenario, study.comparison
    if tests is None or scenario.bases or scenario.sweep.axes:
        return pd.Series("", cases.index)
    labels = ["refrigerant", "condition", "quantity"]
    wanted = cases[labels[:2]].astype(str).assign(quantity="cop_" + cases["mode"].astype(str))
    own = wanted.merge(tests.drop_duplicates(labels), how="left").set_axis(cases.index)
    marks = np.where(own["used"].eq(False), SUSPECT, "")
    return marks + pd.Series(cell_texts(own["measured"].astype(float), 3), cases.index)
