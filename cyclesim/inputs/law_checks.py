"""Checks that `tewi`, `equipment` and `installation_height` have what they need, and an effect."""

from collections.abc import Iterator

from cyclesim.cycles.cycle import Cycle
from cyclesim.errors import InputError, did_you_mean
from cyclesim.fluids import gwp_limits
from cyclesim.inputs.points import Point
from cyclesim.inputs.room_checks import estimate_notes, room_lfl
from cyclesim.inputs.scenario_file import ScenarioFile
from cyclesim.inputs.sections.refrigerants import Refrigerant
from cyclesim.inputs.tables.lab_table import listing
from cyclesim.units import quoted


def check_tewi(settings: ScenarioFile, points: list[Point]) -> None:
    if not settings.tewi or settings.tewi.charge:
        return
    if _need_a_charge(points) - _with_own_charge(settings):
        whose = " of every refrigerant" if _with_own_charge(settings) else ""
        raise InputError(
            f"the charge{whose} is not known. Add one here, as in 'charge: 2.5 kg', or give each "
            "exchanger a volume or a geometry."
        )


def check_tewi_condition(settings: ScenarioFile, names: list[str]) -> None:
    if settings.tewi and (name := settings.tewi.condition) and name not in names:
        hint = did_you_mean(name, names) or f" The conditions are {listing(names)}."
        raise InputError(f"there is no condition {quoted(name)}.{hint}")


def tewi_notes(
    settings: ScenarioFile, points: list[Point], refrigerants: list[Refrigerant]
) -> Iterator[str]:
    if not settings.tewi:
        return
    needy, own = _need_a_charge(points), _with_own_charge(settings)
    if settings.tewi.charge and not needy - own:
        yield "tewi.charge has no effect: each case has its own charge."
    for index in sorted(own - needy):
        yield f"{refrigerants[index].name}'s tewi.charge has no effect: its volumes give a charge."


def _need_a_charge(points: list[Point]) -> set[int]:
    return {point.refrigerant for point in points if not point.cycles[0].plan().has_charge}


def _with_own_charge(settings: ScenarioFile) -> set[int]:
    return {i for i, entry in enumerate(settings.refrigerants) if entry.tewi and entry.tewi.charge}


def untuned_charge_notes(settings: ScenarioFile) -> Iterator[str]:
    """For a machine whose volumes are known. `docs/validation.md` has the measured shortfall."""
    layers = [settings.cycle, settings.sweep, *settings.conditions]
    layers += [entry.cycle for entry in settings.refrigerants]
    keys = {
        str(key).partition(".")[0] for layer in layers if isinstance(layer, dict) for key in layer
    }
    if "charge_correction" not in keys:
        outcome = (
            "a nameplate's charge floods it"
            if "charge" in keys
            else "do not rest a safety case on it"
        )
        yield (
            "With no charge_correction, the model holds a fifth to a third less charge than a real "
            f"machine, so {outcome}."
        )


def knows_charge(settings: ScenarioFile, cycles: list[Cycle]) -> bool:
    """Whether there is a charge to size a room for."""
    is_given = settings.equipment is not None and settings.equipment.charge is not None
    return is_given or any(cycle.plan().has_charge for cycle in cycles)


def law_notes(
    settings: ScenarioFile, cycles: list[Cycle], refrigerants: list[Refrigerant], swept: list[str]
) -> Iterator[str]:
    has_room = any(room_lfl(refrigerant, swept) for refrigerant in refrigerants)
    if has_room and knows_charge(settings, cycles):
        yield from estimate_notes(refrigerants, swept)
    if "installation_height" in settings.model_fields_set:
        if not knows_charge(settings, cycles):
            yield "installation_height has no effect: no charge is known. Give equipment.charge."
        elif not has_room:
            yield "installation_height has no effect: no refrigerant gets a smallest room."
    if equipment := settings.equipment:
        used = gwp_limits.sizes_that_matter(equipment.kind)
        if has_room:
            used.add("charge")
        for key in sorted({"capacity", "charge"} & equipment.model_fields_set - used):
            yield f"equipment.{key} has no effect: no limit on a {equipment.kind} depends on it."
