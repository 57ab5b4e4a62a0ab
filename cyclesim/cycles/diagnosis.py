"""Puts into words why a network's specifications do not fix it."""

from collections.abc import Iterator

from cyclesim.components.compressors.node import SIZE, CompressorNode
from cyclesim.components.exchangers.internal import ExchangerNode, InternalSide
from cyclesim.components.exchangers.side import CHARGE_KEY
from cyclesim.components.exchangers.side_keys import OUTLET_KEYS
from cyclesim.components.node import Node
from cyclesim.components.specification import Fixes
from cyclesim.components.valve import ValveNode
from cyclesim.cycles.matching import Freedom, Matching, Offer, freedom_at
from cyclesim.cycles.nodes import Nodes
from cyclesim.errors import Fault, InputError

_MOST_KEYS = 6
_FLOW_KEYS = (SIZE, "capacity", "mass_flow")


def faults_of(matching: Matching, view: Nodes) -> Iterator[InputError]:
    for freedom in matching.missing:
        stand_ins = list(matching.stand_ins(freedom))
        # A flow is as well fixed in any branch that it balances with, so name the likeliest.
        leading = {each: _nodes_at(each, view)[0] for each in stand_ins if each[0] is Fixes.FLOW}
        likely = [each for each, node in leading.items() if _could_inject(node, view)]
        likely += [each for each, node in leading.items() if node.exergy_account == "evaporator"]
        named = likely[0] if likely and freedom[0] is Fixes.FLOW else freedom
        yield missing([named, *stand_ins], view)
    for offer in matching.doubled:
        yield _doubled([matching.offers[index] for index in matching.rivals(offer)], view)


def missing(freedoms: list[Freedom], view: Nodes) -> InputError:
    """For the first of some freedoms, any of which would do."""
    fixes, node = freedoms[0][0], _nodes_at(freedoms[0], view)[0]
    options = [option for freedom in freedoms for option in _options(freedom, view)]
    if not _is_minor(node):
        options = [(other, key) for other, key in options if not _is_minor(other)] or options
    if fixes is Fixes.PRESSURE and not node.heat_sign and not node.separates:
        options = [*_keys_between_stages(freedoms[0][1], view), *options]
    count = "one"
    if fixes is Fixes.FLOW:
        options.sort(key=lambda option: option[1] not in _FLOW_KEYS)
        # The first key to give a flow only takes the place of the nominal size.
        is_nominal = not flow_key_count(view) and any(
            n.raises_pressure for n in view.nodes.values()
        )
        if _could_inject(node, view):
            options = [(node, "cools"), *([] if is_nominal else options)]
        elif is_nominal:
            count = "two"
    keys = list(dict.fromkeys(_dotted(other, key, node) for other, key in options))[:_MOST_KEYS]

    what = {
        Fixes.PRESSURE: f"the pressure {'in' if node.keeps_level else 'at'} the {node.label}",
        Fixes.FLOW: f"the flow through the {node.label}",
        Fixes.OUTLET: f"the state in which the refrigerant leaves the {node.label}",
    }
    if keys:
        advice = f"Give {count} of {', '.join(keys)}." if len(keys) > 1 else f"Give {keys[0]}."
    elif fixes is Fixes.PRESSURE and isinstance(node, ValveNode):
        advice = "List the valve before it under components, with an outlet_pressure."
    else:
        advice = "Check its connections."
    cause = f"nothing fixes {what[fixes]}. {advice}"
    return InputError(cause, code=Fault.MISSING, path=view.path_of(node))


def _options(freedom: Freedom, view: Nodes) -> Iterator[tuple[Node, str]]:
    """Each node and key that the user could add to fix a freedom."""
    fixes, number = freedom
    for node in filter(view.is_named, _nodes_at(freedom, view)):
        if isinstance(node, CompressorNode) and fixes is not Fixes.FLOW:
            # Its size settles the pressure that it draws from, if something else gives the flow.
            is_suction = fixes is Fixes.PRESSURE and node.inlet.edge.level == number
            if not (is_suction and flow_key_count(view)):
                continue
        for key in node.keys_that_fix(fixes):
            if getattr(node.part, key, None) is None or key not in node.part.model_fields_set:
                yield node, key


def _keys_between_stages(level: int, view: Nodes) -> Iterator[tuple[Node, str]]:
    """Those that fix a level in which there is no exchanger or vessel."""
    for node in filter(view.is_named, view.nodes.values()):
        if isinstance(node, CompressorNode) and node.discharge.edge.level == level:
            yield node, "discharge_pressure"
        elif isinstance(node, ValveNode) and node.outlet.edge.level == level:
            yield node, "outlet_pressure"


def _doubled(offers: list[Offer], view: Nodes) -> InputError:
    removable = [offer for offer in offers if not (offer.specification.is_law or offer.is_optional)]
    if not removable:
        node = view.nodes[next(offer.node for offer in offers if offer.node)]
        cause = "the network leaves it no flow or pressure to settle. Check its connections."
        return InputError(cause, path=view.path_of(node))
    if not any(offer.node for offer in removable):
        return InputError("the flows are fixed without it. Remove it.", path=("capacity",))

    if charged := next((o for o in removable if o.specification.key == CHARGE_KEY), None):
        others = [f"{o.node}.{_as_written(o, view)}" for o in removable if o is not charged]
        cause = (
            f"a charge fixes how the refrigerant leaves the {view.nodes[charged.node].label}, "
            f"which other keys do already. Remove it, or one of {', '.join(others[:_MOST_KEYS])}."
        )
        return InputError(cause, path=("charge",))

    likely = _likely([offer for offer in removable if offer.node], view)
    keys = [f"{offer.node}.{_as_written(offer, view)}" for offer in likely[:_MOST_KEYS]]
    if len(keys) == 1:
        cause = (
            "the rest of the network fixes this already. Remove it, or look for a missing valve."
        )
    else:
        cause = f"there is one specification too many. Remove one of {', '.join(keys)}."
    if len(keys) == 2 and _need_a_valve_between(likely, view):
        cause += " If the two pressures are to differ, put a valve between them."
    path, *rivals = (
        (*view.path_of(view.nodes[offer.node]), _as_written(offer, view))
        for offer in likely[:_MOST_KEYS]
    )
    return InputError(cause, path=path, rivals=rivals)


def _likely(offers: list[Offer], view: Nodes) -> list[Offer]:
    """The rival specifications that are worth removing, the likeliest first."""
    if flow_key_count(view) == 1:  # a nominal size would only take the place of that one
        offers = [o for o in offers if o.specification.key not in _FLOW_KEYS] or offers
    major = [offer for offer in offers if not _is_minor(view.nodes[offer.node])]
    return sorted(
        major if len(major) > 1 else offers,
        key=lambda offer: offer.specification.key in OUTLET_KEYS,
    )


def _need_a_valve_between(offers: list[Offer], view: Nodes) -> bool:
    """Whether a separator and another kind of node each give the pressure of one level."""
    first, second = (view.nodes[offer.node] for offer in offers)
    choices = [choice for offer in offers for choice in offer.specification.choices]
    levels = {view.connections[choice.connection].edge.level for choice in choices}
    are_given = all(choice.pressure for choice in choices) and len(levels) == 1
    return are_given and first.separates != second.separates and first.keeps_level


def _as_written(offer: Offer, view: Nodes) -> str:
    key, part = offer.specification.key, view.nodes[offer.node].part
    return "swept_volume" if key == SIZE and part.given("swept_volume") else key


def flow_key_count(view: Nodes) -> int:
    specifications = (each for node in view.nodes.values() for each in node.specifications())
    return sum(each.key in _FLOW_KEYS for each in specifications)


def _could_inject(node: Node, view: Nodes) -> bool:
    """Whether it is a listed valve that leads liquid to a compressor."""
    if not (isinstance(node, ValveNode) and view.is_named(node) and not node.is_fixed):
        return False
    return node.downstream().raises_pressure and node.inlet.edge.source.name != "vapour"


def _is_minor(node: Node) -> bool:
    """Whether it is part of an exchanger within one loop, whose keys seldom fix anything else."""
    wall = node.exchanger if isinstance(node, InternalSide) else node
    return isinstance(wall, ExchangerNode) and not wall.joins_loops


def _nodes_at(freedom: Freedom, view: Nodes) -> list[Node]:
    """Those whose keys bear on a freedom, the most telling first."""
    edges = [connection.edge for connection in view.connections]
    own = [c for c in view.connections if freedom_at(freedom[0], c.index, edges) == freedom]
    nodes = [c.source for c in own]
    if freedom[0] is not Fixes.OUTLET:
        nodes += [c.target for c in own]
    nodes.sort(
        key=lambda node: (
            not view.is_named(node) or node.is_line,
            node.exergy_account != "evaporator",
            node.exergy_account != "condenser",
            not node.separates,
            not node.keeps_level,
        )
    )
    owners = [view.nodes[node.component] for node in nodes if node.component in view.nodes]
    return list(dict.fromkeys(nodes + owners))


def _dotted(node: Node, key: str, here: Node) -> str:
    return key if node is here else f"{node.name}.{key}"
