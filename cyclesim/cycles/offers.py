"""The specifications that a network offers, and whether they give it one size."""

from collections.abc import Iterator, Mapping

import numpy as np

from cyclesim.components.compressors.node import CompressorNode
from cyclesim.components.specification import Balance, Choice, Fixes, Specification
from cyclesim.cycles import charge
from cyclesim.cycles.diagnosis import flow_key_count
from cyclesim.cycles.grouping import Topology
from cyclesim.cycles.matching import Offer
from cyclesim.cycles.network import Key
from cyclesim.cycles.nodes import Nodes
from cyclesim.cycles.roles import Roles
from cyclesim.errors import Fault, InputError

NOMINAL_SIZE = "nominal size"  # of a compressor that is resized to the capacity afterwards
_KEYS_OF_SIZE = (
    *("UA", "geometry", "shell_UA", "length", "area", "diameter"),
    *("mass_flow", "volume_flow", "power", "volume"),
)


def offers_of(view: Nodes, topology: Topology, roles: Roles) -> list[Offer]:
    offers = [*_mass_balances(topology), *_of_nodes(view), *_nominal_size(view, roles)]
    return _with_charge(offers, view, roles) if view.network.is_charged else offers


def _with_charge(offers: list[Offer], view: Nodes, roles: Roles) -> list[Offer]:
    """It takes the place of the condenser's subcooling."""
    if view.has_given_charge:
        charge.check_charge(view, [view.nodes[name] for name in roles.main_loop], roles.high_side)
    condenser = charge.last_condenser(view.nodes[roles.high_side or ""])
    kept = [o for o in offers if (o.node, o.specification.key) != (condenser.name, "subcooling")]
    return [*kept, Offer(condenser.name, charge.specification(condenser), False)]


def _of_nodes(view: Nodes) -> Iterator[Offer]:
    optional = view.network.optional
    for node in view.nodes.values():
        for specification in node.specifications():
            cost = optional.get((node.name, specification.key))
            is_optional = specification.is_default or cost is not None
            yield Offer(node.name, specification, is_optional, cost or 0.0)


def _mass_balances(topology: Topology) -> Iterator[Offer]:
    """Those that say something new about the branches. A closed loop has one to spare."""
    edges = topology.graph.edges
    first_edge = {edge.branch: index for index, edge in reversed(list(enumerate(edges)))}
    kept: list[np.ndarray] = []
    for by_edge in topology.graph.mass_balances():
        row = np.bincount([edge.branch for edge in edges], by_edge)
        if np.linalg.matrix_rank([*kept, row]) > len(kept):
            kept.append(row)
            ends = [first_edge[branch] for branch in np.flatnonzero(row).tolist()]
            balance = Balance(ends, row[row != 0].tolist)
            choices = [Choice(Fixes.FLOW, end, balance=lambda _, b=balance: b) for end in ends]  # type: ignore[misc]
            yield Offer("", Specification("mass balance", choices, is_law=True), False)


def _nominal_size(view: Nodes, roles: Roles) -> Iterator[Offer]:
    """Where no key gives a flow, one compressor is given a size, and all is scaled afterwards."""
    if roles.compressor and not flow_key_count(view):
        lead = view.nodes[roles.compressor]
        assert isinstance(lead, CompressorNode)
        nominal = Specification(NOMINAL_SIZE, lead.size_specification().choices[:1], is_law=True)
        yield Offer(lead.name, nominal, view.network.capacity is None, 5.0)


def check_size(view: Nodes, roles: Roles, fixes: Mapping[Key, Fixes], has_no_size: bool) -> None:
    network = view.network
    if network.capacity is not None:
        if not (roles.compressor and roles.useful(network.mode)):
            cause = f"there is no compressor, or no exchanger for {network.mode}. Remove it."
            raise InputError(cause, path=("capacity",))
        loads = [f"{node}.{key}" for node, key in fixes if key in ("capacity", "mass_flow")]
        if loads and not network.varies_speed:
            cause = f"{loads[0]} gives the machine its size already. Remove one of them."
            raise InputError(cause, path=("capacity",))
    if network.optimal_keys and not (roles.compressor and roles.useful(network.mode)):
        name, key = network.optimal_keys[0]
        cause = f"this cycle has no {network.mode} COP to make the most of. Give a number."
        raise InputError(cause, path=("components", name, *key.split(".")))
    if network.varies_speed:
        lead = view.nodes[roles.compressor or ""].part
        if not (lead.is_sized and lead.given("speed")):
            cause = "'capacity_by: speed' needs the compressor's displacement and speed."
            raise InputError(cause, code=Fault.MISSING)
    if has_no_size and not roles.useful(network.mode):
        cause = (
            "nothing fixes the flow through it. Give a mass_flow, or its displacement and speed."
        )
        raise InputError(
            cause, code=Fault.MISSING, path=view.path_of(view.nodes[roles.compressor or ""])
        )
    if has_no_size:
        keys = (key for part in network.components.values() for key, _ in part.leaves())
        if sized := [n for key in keys for n in key.split(".") if n in _KEYS_OF_SIZE]:
            raise InputError(
                f"with a given {sized[0]}, the size of the machine matters. Give the compressor's "
                "displacement and speed, or the cycle's capacity."
            )
