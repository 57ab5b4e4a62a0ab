"""The tables that say what a study rests on: its inputs, and the sources of its fluids' data."""

import numpy as np
import pandas as pd

from cyclesim.fluids.fluid import Fluid
from cyclesim.inputs.scenario import Scenario
from cyclesim.inputs.sections.sweep import Axis
from cyclesim.report.content.settings import value_text
from cyclesim.report.labels import listed
from cyclesim.studies.findings.declared_inputs import declared_inputs

MARKS = (
    "A value is marked reported, assumed or fitted where the scenario's provenance says so, and "
    "otherwise as given or as cyclesim's default. Defaults of zero are not listed."
)


def marks_text(scenario: Scenario) -> str:
    if not declared_inputs(scenario).typical:
        return MARKS
    return (
        f"{MARKS} A detail of the hardware that the scenario omits has a typical value, and is "
        "marked assumed too."
    )


def input_tables(scenario: Scenario, system: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Every input with its mark; and those that differ, by condition."""
    common, varying, marks, _ = declared_inputs(scenario)
    texts = {
        key: value_text(scenario.keys, key, value, system)
        for key, value in common.items()
        if value or marks[key] != "default"
    }
    differing = dict.fromkeys(key for values in varying.values() for key in values)
    by = "condition and refrigerant" if any(name for _, name in varying) else "condition"
    texts |= dict.fromkeys(differing, f"by {by}")
    texts |= {axis.key: _swept(axis, scenario, system) for axis in scenario.sweep.axes}
    rows = [(key, text, marks.get(key, "given")) for key, text in texts.items()]
    rows.sort(key=lambda row: row[0].split(".")[0] if "." in row[0] else "")

    cases = [
        {"condition": condition, "refrigerant": name or "all"}
        | {
            key.replace(".", " "): value_text(scenario.keys, key, values[key], system)
            if key in values
            else ""
            for key in differing
        }
        for (condition, name), values in varying.items()
    ]
    return pd.DataFrame(rows, columns=["key", "value", "mark"]), pd.DataFrame(cases)


def _swept(axis: Axis, scenario: Scenario, system: str) -> str:
    sweep = scenario.sweep
    if axis.quantity is None:
        assert axis.listed is not None
        return f"swept: {listed(axis.listed)}"
    values = axis.ends if axis.listed is None else axis.listed
    low, high = (
        value_text(scenario.keys, axis.key, end, system) for end in (np.min(values), np.max(values))
    )
    how = {
        "grid": f"{axis.count:,} values",
        "samples": f"Latin hypercube of {sweep.size:,}, seed {sweep.seed}",
        "table": f"table of {sweep.size:,} rows",
    }
    return f"swept from {low} to {high} ({how[sweep.kind]})"


def fluid_table(scenario: Scenario, mixed: list[str]) -> pd.DataFrame:
    """A table of the refrigerants. `mixed` names those whose composition is swept."""
    rows, with_transport = [], scenario.needs_transport
    for name, fluid in _fluids(scenario).items():
        makeup = "/".join(fluid.components)
        if name in mixed:
            makeup += " (swept)"
        elif len(fluid.components) > 1:
            makeup += f" ({'/'.join(f'{100 * w:.4g}' for w in fluid.mass_fractions.values())})"
        notes = fluid.notes + (fluid.transport_notes if with_transport else ())
        rows.append((name, makeup, fluid.eos, "; ".join(notes)))
    columns = ["refrigerant", "components, % by mass", "equation of state", "notes"]
    return pd.DataFrame(rows, columns=columns)


def source_table(scenario: Scenario) -> pd.DataFrame:
    users: dict[tuple[str, str], list[str]] = {}
    kinds = {"equation of state": "sources"}
    if scenario.needs_transport:
        kinds["transport"] = "transport_sources"
    for kind, attribute in kinds.items():
        for fluid in _fluids(scenario).values():
            for subject, source in getattr(fluid, attribute).items():
                users.setdefault((kind, source), []).append(subject)
    rows = [(listed(subjects, 30), *key) for key, subjects in users.items()]
    return pd.DataFrame(rows, columns=["for", "data", "source"])


def _fluids(scenario: Scenario) -> dict[str, Fluid]:
    """The refrigerants, and the fluids of the other loops."""
    return {r.name: r.fluid for r in scenario.refrigerants} | scenario.loop_fluids
