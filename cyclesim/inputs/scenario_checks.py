"""Checks that need more than one section of a scenario, and advice on its faults."""

from cyclesim.components.exchangers.external import ExternalExchanger
from cyclesim.components.vessels import ReceiverNode
from cyclesim.cycles.columns import COLUMNS
from cyclesim.cycles.cycle import Cycle
from cyclesim.cycles.gas_coolers import has_gas_cooler
from cyclesim.cycles.plan import plan_of
from cyclesim.cycles.trial import PlannedNodes
from cyclesim.errors import Fault, InputError
from cyclesim.inputs import misplaced
from cyclesim.inputs.cycle.keys import CycleKeys
from cyclesim.inputs.faults import Faults
from cyclesim.inputs.points import Point, distinct_cycles
from cyclesim.inputs.scenario_file import ScenarioFile
from cyclesim.inputs.sections.conditions import (
    Measured,
)


def check_provenance(settings: ScenarioFile, keys: CycleKeys, faults: Faults) -> None:
    for mark, marked in settings.provenance:
        for index, key in enumerate(marked):
            with faults.at("provenance", mark, index):
                if key not in keys.sections:
                    keys.quantity_at(key)


def check_bases(settings: ScenarioFile, points: list[Point], baseline: int | None) -> None:
    if "equal-saturation" in settings.bases:
        own = {point.condition: point.cycles for point in points if point.refrigerant == baseline}
        for point in points:
            for cycle, reference in zip(point.cycles, own.get(point.condition, ()), strict=False):
                if has_gas_cooler(reference.network()) and not has_gas_cooler(cycle.network()):
                    raise InputError(
                        "a transcritical baseline has no condensing temperature to hold equal. "
                        "Choose another baseline."
                    )
    for basis in sorted(set(settings.bases) - {"equal-saturation"}):
        for part in (
            part for cycle in distinct_cycles(points) for part in cycle.entries().values()
        ):
            if isinstance(part, ExternalExchanger) and not part.secondary:
                raise InputError(
                    f"{basis} holds the exchangers, so give each of them a secondary stream."
                )


def check_drop_in(settings: ScenarioFile, cycles: list[Cycle]) -> None:
    if settings.drop_in_holds and "drop-in" not in settings.bases:
        raise InputError("there is no drop-in. Add 'bases: [drop-in]', or remove it.")
    if settings.drop_in_holds == "charge":
        if not all(cycle.plan().has_charge for cycle in cycles):
            raise InputError("the charge is not known. Give each exchanger a volume or a geometry.")
        for cycle in cycles:
            plan_of(cycle.network().replace(charge=1.0))
        for cycle in (cycle for cycle in cycles if cycle.charge is None):
            view = PlannedNodes(cycle.network(), cycle.plan())
            for node in view.nodes.values():
                if isinstance(node, ReceiverNode) and node.feeder.part.subcooling:
                    raise InputError(
                        "no charge gives both a subcooling and a receiver that is not full. Give "
                        "the cycle its charge, or remove the subcooling."
                    )


def check_measured_columns(measured: list[Measured], cycles: list[Cycle]) -> None:
    reported = {*COLUMNS, *(column for cycle in cycles for column in cycle.plan().columns)}
    if cycles and (others := [row.quantity for row in measured if row.quantity not in reported]):
        raise InputError(f"this cycle does not report {others[0]}. List it under 'ignore'.")


def idle_key_notes(cycles: list[Cycle]) -> list[str]:
    return [f"{key} has no effect: {why}." for key, why in idle_keys(cycles).items()]


def idle_keys(cycles: list[Cycle]) -> dict[str, str]:
    """Each key that is given, but has no effect in any case, and why."""
    idle: dict[str, dict[str, None]] = {}  # a reversible machine may have a reason for each mode
    effective: set[str] = set()
    for cycle in cycles:
        given, reasons = set(cycle.given_keys()), dict(cycle.idle_keys())
        for key in (key for key in reasons if key in given):
            idle.setdefault(key, {})[reasons[key]] = None
        effective |= given - set(reasons)
    return {key: "; and ".join(whys) for key, whys in idle.items() if key not in effective}


def advise(faults: Faults, keys: CycleKeys) -> None:
    """Say where misplaced keys belong, and drop what only follows from a stray section."""
    errors = list(faults.errors.values())
    if any(misplaced.is_stray_section(error, keys) for error in errors):
        errors = [error for error in errors if not _is_missing_from_cycle(error)]
    faults.errors = {
        str(error): error for error in (misplaced.advised(each, keys) for each in errors)
    }


def _is_missing_from_cycle(error: InputError) -> bool:
    """Whether the error is a key that the cycle, a condition or the sweep should have given."""
    is_of_cycle = error.path[:1] in (("cycle",), ("conditions",), ("sweep",))
    return is_of_cycle and error.code == Fault.MISSING
