"""Which refrigerants the formula for the smallest room covers, and why it leaves others out."""

from collections.abc import Iterable, Iterator, Sequence

from cyclesim.fluids.catalogue import safety_classes
from cyclesim.fluids.fluid import Fluid
from cyclesim.inputs.sections.refrigerants import Refrigerant

_LIGHTEST_GAS = 0.042  # kg/mol, by Spain's Real Decreto 552/2019, IF-04, appendix 3


def room_lfl(refrigerant: Refrigerant, swept_keys: Sequence[str]) -> float | None:
    """The LFL in kg/m3 to size its room by; None if it gets no room."""
    is_left_out = refrigerant.is_swept_by(swept_keys) or _is_light(refrigerant.fluid)
    return None if is_left_out else refrigerant.fluid.lfl


def why_no_room(refrigerant: Refrigerant, swept_keys: Sequence[str]) -> str | None:
    """None if it gets a room, or does not burn."""
    if room_lfl(refrigerant, swept_keys) or not _may_burn(refrigerant.fluid):
        return None
    if refrigerant.is_swept_by(swept_keys):
        return "the flammability limit changes with the swept composition"
    if _is_light(refrigerant.fluid):
        return f"the formula holds only for gases heavier than {1000 * _LIGHTEST_GAS:g} g/mol"
    return "no flammability limit is on record"


def estimate_notes(refrigerants: Iterable[Refrigerant], swept_keys: Sequence[str]) -> Iterator[str]:
    names = [r.name for r in refrigerants if r.fluid.lfl_is_estimated and room_lfl(r, swept_keys)]
    if names:
        yield (
            f"The smallest room for {', '.join(names)} is an estimate, and may be too small: the "
            "flammability limit is not on record, but from the components by Le Chatelier's rule."
        )


def _is_light(fluid: Fluid) -> bool:
    return bool(fluid.molar_mass <= _LIGHTEST_GAS)


def _may_burn(fluid: Fluid) -> bool:
    """A blend with no class may, unless all of its components are in class 1."""
    if fluid.safety_class:
        return not fluid.safety_class.endswith("1")
    known = safety_classes()
    return not all(known.get(name, "").endswith("1") for name in fluid.components)
