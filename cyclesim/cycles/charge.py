"""The refrigerant that the main loop holds, and what a given charge fixes."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Any

from cyclesim import units
from cyclesim.arrays import Array, PerCase
from cyclesim.components.exchangers.external_node import ExternalNode
from cyclesim.components.exchangers.side import CHARGE_KEY, SideNode
from cyclesim.components.node import Node
from cyclesim.components.part import Factor, Part
from cyclesim.components.specification import KELVIN_PER_LOG, Choice, Fixes, Specification
from cyclesim.components.vessels import VesselNode
from cyclesim.errors import Fault, InputError
from cyclesim.files.schema import Quantity


class ChargeCorrection(Part):
    """The two tuning values of Shen, Braun and Groll (2006), for what a model misses."""

    constant: Annotated[PerCase, Quantity(units.MASS)] = 0.0
    """A mass that is added to the charge."""
    liquid_factor: Factor = 1.0
    """Multiplies the subcooled liquid in the condenser."""


def without_volume(loop: list[Node]) -> list[Node]:
    """The evaporators and condensers whose charge is not known. All else counts only if it is."""
    return [node for node in loop if _changes_phase(node) and not node.has_volume]


def last_condenser(first: Node) -> SideNode:
    """Of several in series: the one whose outlet a charge fixes."""
    while isinstance(first, ExternalNode) and not first.is_last_in_series:
        first = first.downstream()
    assert isinstance(first, SideNode)
    return first


def check_charge(view: Any, loop: list[Node], high_side: str | None) -> None:
    """Raise InputError if a given charge could not be accounted for."""
    if high_side is None or any(not (node.inlets and node.outlets) for node in loop):
        raise InputError("only a closed loop with a condenser has a charge.", path=("charge",))
    for node in without_volume(loop):
        cause = (
            f"a charge needs the volume of the {node.label}. Give one like 'volume: 1.5 L', or a "
            "geometry."
        )
        raise InputError(cause, code=Fault.MISSING, path=view.path_of(node))


def specification(condenser: SideNode) -> Specification:
    return Specification(CHARGE_KEY, [Choice(Fixes.OUTLET, condenser.outlet.index, 0, _shortfall)])


def keys_made_results(nodes: Iterable[Node]) -> Iterator[str]:
    """By a given charge."""
    for node in nodes:
        if isinstance(node, SideNode) and node.is_charged:
            yield f"{node.name}.subcooling"
        if isinstance(node, VesselNode) and node.feeder.fills_vessel:
            yield f"{node.name}.liquid_level"


def correction(trial: Any) -> PerCase:
    """kg."""
    keys = trial.network.charge_correction
    if keys is None:
        return 0.0
    condensers = [node for node in _holders(trial) if node.heat_sign > 0 and _changes_phase(node)]
    return keys.constant + (keys.liquid_factor - 1) * sum(n.liquid_charge for n in condensers)


def total(trial: Any) -> PerCase:
    """kg."""
    return sum(node.charge for node in _holders(trial)) + correction(trial)


def _shortfall(condenser: Any) -> Array:
    network = condenser.trial.network
    if network.held_emptiness is not None:
        return condenser.value("emptiness") - network.held_emptiness
    return KELVIN_PER_LOG * (1 - total(condenser.trial) / network.charge)


def _holders(trial: Any) -> list[Any]:
    return [node for name in trial.plan.roles.main_loop if (node := trial.nodes[name]).has_volume]


def _changes_phase(node: Node) -> bool:
    return isinstance(node, ExternalNode) or (
        isinstance(node, SideNode) and node.saturates_by_default and node.exchanger.joins_loops  # type: ignore[attr-defined]
    )
