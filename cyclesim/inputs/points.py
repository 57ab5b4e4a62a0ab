"""Each refrigerant at each condition, with its cycles built."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from cyclesim.cycles.cycle import Cycle
from cyclesim.errors import Fault, InputErrors
from cyclesim.inputs.cycle.keys import FRACTION_KEYS
from cyclesim.inputs.cycle.overrides import OVERRIDES, Draft
from cyclesim.inputs.cycle.rated_humidity import with_humidity_carried
from cyclesim.inputs.faults import Faults
from cyclesim.inputs.own_circuits import Circuit, without
from cyclesim.inputs.scenario_file import ScenarioFile
from cyclesim.inputs.sections.conditions import (
    Condition,
)
from cyclesim.inputs.sections.sweep import Sweep


class Point(NamedTuple):
    """One refrigerant at one condition, both by index."""

    condition: int
    refrigerant: int
    cycles: tuple[Cycle, ...]  # one for each of the sweep's variants
    remarks: tuple[str, ...] = ()  # for the message of each of its cases
    is_own_circuit: bool = False


def points_of(
    conditions: list[Condition],
    settings: ScenarioFile,
    sweep: Sweep,
    faults: Faults,
    incomplete: bool,
    shared_lacks: frozenset[str],
    own_circuits: Mapping[int, Circuit],
) -> list[Point]:
    """If the cycle is `incomplete` because of other faults, keys that it lacks go unreported."""
    numbers = {
        axis.key: axis.example()
        for axis in sweep.axes
        if axis.quantity and not axis.key.startswith(FRACTION_KEYS)
    }

    def lacked_by(refrigerant: int) -> frozenset[str]:
        return own_circuits[refrigerant].lacks if refrigerant in own_circuits else shared_lacks

    def cycles(draft: Draft, own: Mapping[str, Any], refrigerant: int) -> tuple[Cycle, ...]:
        lacks = lacked_by(refrigerant)
        if refrigerant not in own_circuits:
            draft = draft.overridden(own, ("refrigerants", refrigerant, "cycle"))
        draft = draft.overridden(without(faults.document.overrides, lacks), OVERRIDES)
        variants = (without(words | numbers, lacks) for words in sweep.variants)
        swept = [draft.overridden(variant, ("sweep",)) for variant in variants]
        _check_still_standing(draft, swept)
        return tuple(with_humidity_carried(each).build() for each in swept)

    points = []
    for index, condition in enumerate(conditions):
        built: dict[str, tuple[Cycle, ...]] = {}
        for refrigerant, inputs in condition.inputs.items():
            own = settings.refrigerants[refrigerant].cycle if settings.refrigerants else {}
            circuit = own_circuits.get(refrigerant)
            base = circuit.at(condition.name) if circuit else condition.draft
            with faults.at():
                try:
                    if (key := repr((own, inputs))) not in built:
                        tested = without(inputs, lacked_by(refrigerant))
                        draft = base.overridden(tested, ("measurements",), exact=False)
                        built[key] = cycles(draft, own, refrigerant)
                except InputErrors as found:
                    errors = [
                        e for e in found.errors if not (incomplete and e.code == Fault.MISSING)
                    ]
                    if errors:
                        raise InputErrors(errors) from None
                    continue
                points.append(Point(index, refrigerant, built[key], base.remarks, bool(circuit)))
    return points


def _check_still_standing(draft: Draft, swept: list[Draft]) -> None:
    """A swept key removes those that it cannot stand beside, as `pinch` does `UA`."""
    if not draft.document.overrides:
        return
    given = draft.overrides().keys()
    for each in swept:
        for key in given - each.overrides().keys():
            cause = "a swept key takes its place. Remove that, as with {'sweep': None}."
            raise InputErrors([draft.document.error((*OVERRIDES, key), cause)])


def distinct_cycles(points: list[Point]) -> list[Cycle]:
    return list({id(cycle): cycle for point in points for cycle in point.cycles}.values())
