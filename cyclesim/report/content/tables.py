"""The tables of results that the terminal, the page and the workbook share.

Each is in SI with units in its column names, for `labels.in_units`. Swept keys, whose names carry
no unit, are converted here.
"""

from typing import Any

import numpy as np
import pandas as pd

from cyclesim.cycles.cycle import Cycle
from cyclesim.cycles.judge import STATUSES
from cyclesim.fluids.catalogue import LEGAL_COLUMNS
from cyclesim.report.content.air import air_figures
from cyclesim.report.content.components import own_columns
from cyclesim.report.content.gwp import without_repeated_gwp
from cyclesim.report.content.settings import axis_label, axis_values
from cyclesim.report.labels import listed
from cyclesim.studies.findings.ranking import Ranking
from cyclesim.studies.findings.result_summary import (
    MEAN_DIFFERENCES,
    MEAN_RATIOS,
    SummarisedResult,
    has_auxiliaries,
    remarks,
)
from cyclesim.studies.findings.standings import exergy_shares, ranking_on

_FIGURES = (
    *("cop", "cop_change_pct", "system_cop", "lowest_merit", "capacity_W", "capacity_change_pct"),
    *("volumetric_capacity_kJ_m3", "power_W", "isentropic_efficiency", "volumetric_efficiency"),
    *(
        "T_evap_C",
        "T_cond_C",
        "T_discharge_C",
        "p_evap_kPa",
        "p_cond_kPa",
        "glide_K",
        "gwp",
        *LEGAL_COLUMNS.values(),
    ),
    *("superheat_K", "subcooling_K", "charge_kg"),
)


def ranking_table(study: SummarisedResult, table: Ranking) -> pd.DataFrame:
    """The refrigerants, best first, with mean changes from the reference. Unsolved come last."""
    scenario, totals = study.scenario, study.totals.loc[table.basis]
    names = [*table.order, *(name for name in totals.index if name not in table.order)]
    totals, fluids = totals.loc[names], {r.name: r.fluid for r in scenario.refrigerants}
    columns: dict[str, Any] = {"refrigerant": names}
    if (totals["ok"] != setting_count(study)).any():
        columns["cases_ok"] = totals["ok"]
    columns[merit_change(study)] = 100 * table.gains.loc[names, table.reference].round(8)
    if table.reference == study.baseline:
        changes = {
            f"{r[len('relative_') :]}_change_pct": 100 * (totals[r] - 1) for r in MEAN_RATIOS
        }
        changes |= {name.removeprefix("evaporator_"): totals[name] for name in MEAN_DIFFERENCES}
        # What the basis holds equal needs no column.
        columns |= {name: values for name, values in changes.items() if (values.abs() > 1e-4).any()}
    mixed = mixed_refrigerants(study)
    reports = {"gwp": scenario.settings.gwp_report} | {c: law for law, c in LEGAL_COLUMNS.items()}
    for column, report in reports.items():
        columns[column] = [np.nan if n in mixed else float(fluids[n].gwp(report)) for n in names]
    columns["class"] = ["" if n in mixed else fluids[n].safety_class or "" for n in names]
    if table.short or table.hot:
        faults = {"lacks capacity": table.short, "overheats": table.hot}
        columns["ruled_out"] = [", ".join(k for k in faults if n in faults[k]) for n in names]
    return pd.DataFrame(columns).reset_index(drop=True)


def merit_change(study: SummarisedResult) -> str:
    """The column of a ranking's table that decides its order."""
    return "system_cop_change_pct" if has_auxiliaries(study.best) else "cop_change_pct"


def ranking_title(study: SummarisedResult, table: Ranking) -> str:
    mean = "Mean change" if setting_count(study) > 1 else "Change"
    return f"{mean} from {table.reference}" + (f", {table.basis}" if table.basis else "")


def rankings(study: SummarisedResult) -> list[Ranking]:
    """The ranking on each basis on which there is something to rank."""
    every = (ranking_on(study, basis) for basis in study.bases)
    return [table for table in every if table.rival is not None]


def best_of(study: SummarisedResult) -> str:
    """What the `best` cases have most of."""
    if not study.has_cop:
        return "heat or power"
    return "system COP" if has_auxiliaries(study.best) else "COP"


def setting_count(study: SummarisedResult) -> int:
    return len(study.scenario.conditions) * study.scenario.sweep.size


def mixed_refrigerants(study: SummarisedResult) -> list[str]:
    """The refrigerants whose composition is swept."""
    scenario = study.scenario
    swept = [axis.key for axis in scenario.sweep.axes]
    return [r.name for r in scenario.refrigerants if any(map(r.component_at, swept))]


def case_table(study: SummarisedResult, cases: pd.DataFrame, system: str) -> pd.DataFrame:
    """The main figures of some cases, without the columns that say nothing in this study."""
    columns = label_columns(study, cases, system)
    if cases["mode"].nunique() > 1 and not all(
        map(str.__contains__, cases["condition"], cases["mode"])
    ):
        columns["mode"] = cases["mode"].astype(str)

    figures = cases.assign(glide_K=cases["evaporator_glide_K"])
    idle = {"gwp", *LEGAL_COLUMNS.values()} if not mixed_refrigerants(study) else set()
    if cases["charge_kg"].notna().any():  # a real machine's capacity says more, and room is short
        idle.add("volumetric_capacity_kJ_m3")
    idle |= _idle_charge_columns(study)
    if not has_auxiliaries(cases):
        idle.add("system_cop")
    for name in ("cop", "capacity") if "relative_cop" in cases else ():
        figures[f"{name}_change_pct"] = 100 * (cases[f"relative_{name}"] - 1)
    lowest = "lowest_cop" if "system_cop" in idle else "lowest_system_cop"
    for name in _FIGURES:
        if name in figures and name not in idle and (figures[name].abs() > 1e-4).any():
            columns[lowest if name == "lowest_merit" else name] = figures[name]
    columns |= steam_flow(study, cases)
    if not study.has_cop:
        for name in ("capacity_W", "power_W"):
            columns.pop(name, None)
        own = own_columns(study, "heat_W", "power_W", "T_out_C")
        columns |= {name: cases[name] for name in own if cases[name].notna().any()}
    if (cases["status"] != "ok").any():
        columns["status"] = cases["status"]
    if (cases["message"].fillna("") != "").any():
        columns["messages"] = _message_numbers(study, cases)
    return without_repeated_gwp(pd.DataFrame(columns), study.scenario.settings.gwp_report)


def steam_flow(study: SummarisedResult, cases: pd.DataFrame) -> dict[str, pd.Series]:
    """The column of the steam that is raised, if some exchanger raises it in every case."""

    def raisers(cycle: Cycle) -> set[str]:
        streams = {name: getattr(part, "secondary", None) for name, part in cycle.entries().items()}
        return {name for name, stream in streams.items() if stream and stream.fluid == "steam"}

    names = sorted(set.intersection(*map(raisers, study.scenario.cycles)))
    flows = cases.filter([f"{name}.secondary_flow_kg_s" for name in names])
    return {"steam_kg_s": flows.sum(axis=1, min_count=1)} if flows.columns.size else {}


def air_tables(
    study: SummarisedResult, cases: pd.DataFrame, system: str
) -> dict[str, pd.DataFrame]:
    """By their titles. Each mode has its own, as few of the columns apply to both."""
    found = {}
    # The textbook comparison has no secondary streams, and so no fans.
    cases = cases[(cases["status"] == "ok") & (cases["basis"] != "equal-saturation")]
    for mode, own in cases.groupby("mode", sort=False, observed=True):
        if figures := air_figures(study, own, system):
            found[f"Air side in {mode}"] = pd.DataFrame(label_columns(study, own, system) | figures)
    return found


def label_columns(
    study: SummarisedResult, cases: pd.DataFrame, system: str
) -> dict[str, pd.Series]:
    scenario = study.scenario
    columns = {"refrigerant": cases["refrigerant"]}
    if len(scenario.conditions) > 1:
        columns["condition"] = cases["condition"]
    if len(scenario.bases) > 1:
        columns["basis"] = cases["basis"]
    axes = scenario.sweep.axes
    return columns | {axis_label(a, system): axis_values(a, cases, system) for a in axes}


def _idle_charge_columns(study: SummarisedResult) -> set[str]:
    """Subcooling and superheat are shown where a charge decides them. A swept charge is a label."""
    scenario, idle = study.scenario, {"superheat_K", "subcooling_K"}
    is_swept = any(axis.key == "charge" for axis in scenario.sweep.axes)
    is_held = "drop-in" in scenario.bases and scenario.settings.held_by_drop_in == "charge"
    if is_swept or is_held or any(cycle.charge is not None for cycle in scenario.cycles):
        idle = {"superheat_K"} if study.cases["superheat_K"].round(6).nunique() < 2 else set()
    return idle | {"charge_kg"} if is_swept and not scenario.bases else idle


def _message_numbers(study: SummarisedResult, cases: pd.DataFrame) -> list[str]:
    """The numbers in `message_table`, as the texts would make a row too long to read."""
    table = message_table(study)
    numbers = table.set_index(["status", "message"])["no."].astype(str).to_dict()
    pairs = zip(cases["status"], cases["message"].fillna(""), strict=True)
    return [", ".join(numbers[status, r] for r in remarks(status, text)) for status, text in pairs]


def exergy_table(study: SummarisedResult, cases: pd.DataFrame) -> pd.DataFrame:
    """The exergy losses of one setting's cases, by basis and then from the highest COP down."""
    order = cases["basis"].astype(str).map(list(study.bases).index)
    cases = cases.iloc[np.lexsort((-cases["cop"], order))]
    shares = exergy_shares(cases)
    shares = shares.assign(electricity=shares.sum(axis=1)).add_suffix("_pct")
    labels = ["refrigerant", "basis"] if len(study.bases) > 1 else ["refrigerant"]
    return pd.concat([cases[labels], shares, cases["cop"]], axis=1)


def message_table(study: SummarisedResult) -> pd.DataFrame:
    """Each distinct message with its true count, the gravest and then the commonest first."""
    groups = study.messages.groupby(["status", "message"], sort=False)
    rows = [(*key, listed(group["refrigerant"]), group["cases"].sum()) for key, group in groups]
    rows.sort(key=lambda row: (-STATUSES.index(row[0]), -int(row[-1])))
    numbered = [(number, *row) for number, row in enumerate(rows, 1)]
    return pd.DataFrame(numbered, columns=["no.", "status", "message", "refrigerants", "cases"])
