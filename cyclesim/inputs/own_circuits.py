"""Refrigerants that run in a circuit of their own, such as a CO2 booster beside an R404A plant.

Such a circuit takes the place of the scenario's cycle. Conditions, sweeps and overrides then act on
each circuit that has the part which they name.
"""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from cyclesim.cycles.cycle import Cycle
from cyclesim.cycles.drawn import DrawnCycle, type_of
from cyclesim.errors import InputError
from cyclesim.files.document import Document
from cyclesim.inputs.cycle.keys import CycleKeys, keys_of
from cyclesim.inputs.cycle.overrides import OVERRIDES, Draft
from cyclesim.inputs.cycle.reversal import with_fluids_named
from cyclesim.inputs.faults import Faults
from cyclesim.inputs.scenario_file import ScenarioFile
from cyclesim.inputs.sections.conditions import Condition, listed_conditions

_BETWEEN_NAMES = re.compile(r"(?:\.\w+)?\s*(?:-+>|→|=>|$)\s*")


class Circuit(NamedTuple):
    draft: Draft
    conditions: list[Condition]
    lacks: frozenset[str]  # the first names of the keys that only other circuits have

    def at(self, condition: str) -> Draft:
        """A condition that is not listed, such as a measured test, runs on the bare circuit."""
        return next((c.draft for c in self.conditions if c.name == condition), self.draft)


def circuits_of(
    settings: ScenarioFile, keys: CycleKeys, faults: Faults
) -> tuple[Circuit, dict[int, Circuit]]:
    """The scenario's cycle, and the circuits that take its place, by index of refrigerant."""
    document = faults.document
    shared = Draft(document, keys).overridden(settings.cycle, ("cycle",))
    own = _own_drafts(settings, document)
    drafts = [shared, *own.values()]
    named = {name for draft in drafts if "components" in draft.data for name in draft.data}
    every_part = frozenset().union(*(_parts(draft, named) for draft in drafts))

    def circuit(draft: Draft) -> Circuit:
        lacks = every_part - _parts(draft, named)
        entries = [without(entry, lacks) for entry in settings.conditions]
        # Rating points read the cycle, so overrides are laid here as well as over each condition.
        draft = draft.overridden(without(document.overrides, lacks), OVERRIDES)
        draft = with_fluids_named(draft, entries)
        return Circuit(draft, listed_conditions(entries, draft, faults), lacks)

    return circuit(shared), {index: circuit(draft) for index, draft in own.items()}


def _own_drafts(settings: ScenarioFile, document: Document) -> dict[int, Draft]:
    """By the index of the refrigerant. Each keeps only the `mode` of the scenario's cycle."""
    drafts = {}
    mode = {key: value for key, value in settings.cycle.items() if key == "mode"}
    for index, entry in enumerate(settings.refrigerants):
        if _stands_alone(entry.cycle, settings.cycle):
            origin = ("refrigerants", index, "cycle")
            draft = Draft(document, keys_of({"cycle": entry.cycle}), origins={(): origin})
            drafts[index] = draft.overridden(mode, ("cycle",)).overridden(entry.cycle, origin)
    return drafts


def without(changes: Any, parts: frozenset[str]) -> Any:
    """A condition or other overrides, less the keys of some parts."""
    if not parts or not isinstance(changes, Mapping):
        return changes
    return {k: v for k, v in changes.items() if str(k).partition(".")[0] not in parts}


def refuse_own_circuits(settings: ScenarioFile, document: Document, task: str) -> None:
    for index in _own_drafts(settings, document):
        cause = f"{task} is of one machine, but this is another. Give it a scenario of its own."
        raise document.error(("refrigerants", index, "cycle"), cause)


def check_own_baseline(settings: ScenarioFile, is_own: bool) -> None:
    if is_own and settings.bases:
        raise InputError(
            "bases hold the baseline's hardware, but it has a circuit that the others lack. "
            "Choose another baseline, or remove the bases."
        )


def _stands_alone(own: Mapping[str, Any], shared: Mapping[str, Any]) -> bool:
    """Whether it is a layout beside a drawing, or a drawing that borrows no component."""
    drawn, listed = (cycle.get("components") for cycle in (shared, own))
    if not isinstance(listed, Mapping) or "connections" not in own:
        return bool(drawn and own.get("layout"))
    chains = own["connections"] if isinstance(own["connections"], list) else [own["connections"]]
    used = {name for chain in chains for name in _BETWEEN_NAMES.split(str(chain).strip())}
    borrowed = used.intersection(drawn) if isinstance(drawn, Mapping) else set()
    return all(type_of(listed.get(name)) for name in borrowed)


def _parts(circuit: Draft, drawn_names: set[str]) -> set[str]:
    """A layout's optional part, such as a `receiver`, gives way to a component of that name."""
    if "components" in circuit.data or not circuit.keys.layout:
        return {*DrawnCycle.model_fields, *circuit.data}
    optional = set(circuit.keys.layout.model_fields) - drawn_names
    return {*Cycle.model_fields, *optional, *circuit.data}
