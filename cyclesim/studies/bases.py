"""The bases on which refrigerants are compared: what each holds equal to the baseline's.

equal-saturation: the saturation temperatures and the compressors. The textbook comparison.
drop-in: all the hardware, and the secondary flows.
equal-duty: the capacity, the exchangers and the secondary temperatures; compressors are resized.

Each gives the network the baseline's values as new specifications, and marks the old ones as
optional. The plan then keeps just those that are still needed, such as a back-pressure valve's.
"""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.components.compressors.compressor import NOMINAL_SWEPT_RATE
from cyclesim.components.compressors.node import SIZE, CompressorNode
from cyclesim.components.exchangers import internal
from cyclesim.components.exchangers.external_node import SIZES, ExternalNode
from cyclesim.components.exchangers.fill import Fill
from cyclesim.components.exchangers.internal import ExchangerNode
from cyclesim.components.exchangers.side import CHARGE_KEY, SideNode
from cyclesim.components.exchangers.side_keys import OUTLET_KEYS
from cyclesim.components.node import Node
from cyclesim.components.specification import Fixes
from cyclesim.components.valve import ThermostaticValve, ValveNode
from cyclesim.components.vessels import VesselNode
from cyclesim.cycles.gas_coolers import is_gas_cooler
from cyclesim.cycles.network import Key, Network
from cyclesim.cycles.plan import plan_of
from cyclesim.cycles.trial import PlannedNodes
from cyclesim.units import ICE_POINT

Baseline = Callable[[str], Array]  # a result column of the baseline, for each case
Kind = TypeVar("Kind", bound=Node)

_LEVEL_KEYS = ("saturation_temperature", "pressure")
# What it costs to keep an optional specification. The dearest gives way first.
_KEEP, _SECOND_COMPRESSOR, _LOAD, _OUTLET, _LEVEL, _SUCTION_LEVEL = -2.0, 3.0, 8.0, 9.0, 10.0, 12.0


def on_basis(
    network: Network, basis: str, baseline: Baseline, resizes: bool = False, holds: str = ""
) -> Network:
    """`resizes` gives the compressors the baseline's scale even if no capacity is asked for.

    A drop-in `holds` the baseline's "subcooling" or its "charge", or else whichever is given.
    """
    edit = _Edit(network, baseline)
    keeps_loads = basis == "equal-duty" and any(n.role("capacity") for n in edit.nodes(SideNode))
    edit.scale_compressors(resizes)
    if basis != "equal-duty":
        edit.size_compressors()
    if basis != "drop-in":
        edit.hold_superheats()
    if basis == "equal-saturation":
        edit.hold_saturation()
    else:
        edit.hold_exchangers(by_flow=basis == "drop-in", keeps_loads=keeps_loads)
    if basis == "drop-in":
        edit.hold_circuits()
    if basis != "drop-in" or holds == "subcooling":
        edit.hold_fill()
    elif holds == "charge" and not network.is_charged:
        edit.network = edit.network.replace(charge=baseline("charge_kg"))
    capacity = None
    if basis == "equal-duty" and not keeps_loads and edit.view.plan.roles.compressor:
        capacity = baseline(f"{network.mode}_capacity_W")
    return edit.network.replace(capacity=capacity, varies_speed=False, optional=edit.optional)


def with_own_hardware(
    network: Network, written: Network, basis: str, built: Baseline, drop_in_holds: str
) -> Network:
    """A machine as it was `built` on a basis at one point, with its charge, to run at others."""
    holds = "charge" if (basis, drop_in_holds) == ("drop-in", "charge") else ""
    network = on_basis(network, "drop-in", built, resizes=True, holds=holds)
    if written.charge is not None and basis:
        return network.replace(charge=built("charge_kg"), held_emptiness=None)
    return network


def at_speed_ratio(network: Network, ratio: Array) -> Network:
    """With every compressor's speed multiplied."""
    driven = {
        name: p for name, p in network.components.items() if getattr(p, "speed", None) is not None
    }
    return network.with_components({n: p.replace(speed=p.speed * ratio) for n, p in driven.items()})  # type: ignore[attr-defined]


class _Edit:
    """A network as it is changed, beside a view of how it was planned."""

    def __init__(self, network: Network, baseline: Baseline) -> None:
        self.network, self.baseline = network, baseline
        self.view = PlannedNodes(network, plan_of(network))
        self.optional: dict[Key, float] = dict(network.optional)

    def nodes(self, kind: type[Kind]) -> Iterator[Kind]:
        return (node for node in self.view.nodes.values() if isinstance(node, kind))

    def result(self, node: Node, quantity: str) -> Array:
        values = self.baseline(f"{node.name}.{quantity}")
        return values + ICE_POINT if quantity.endswith("_C") else values

    def change(self, node: Node, **keys: Any) -> None:
        part = self.network.components[node.component]
        if side := node.name.removeprefix(node.component)[1:]:
            keys = {side: getattr(part, side).replace(**keys)}
        self.network = self.network.with_components({node.component: part.replace(**keys)})

    def scale_compressors(self, resizes: bool) -> None:
        """To the size or the speed that the baseline came to have, if a capacity is asked for."""
        name = self.view.plan.roles.compressor
        if not name or (self.network.capacity is None and not resizes):
            return
        lead = self.view.nodes[name].part
        if self.network.varies_speed and not resizes:
            self.network = at_speed_ratio(
                self.network, self.baseline("speed_rpm") / 60 / lead.speed
            )
        elif lead.is_sized:
            factor = self.baseline("compressor_scale") / lead.scale
            for node in self.nodes(CompressorNode):
                self.change(node, scale=node.part.scale * factor)

    def size_compressors(self) -> None:
        """Those that were as large as their flow needed become as large as the baseline's."""
        roles = self.view.plan.roles
        for node in self.nodes(CompressorNode):
            if not node.part.is_sized:
                scale = self.result(node, "size_factor")
                scale = np.where(np.isnan(scale), node.part.scale, scale)
                self.change(node, swept_volume=NOMINAL_SWEPT_RATE, scale=scale)
            if node.name != roles.compressor:
                self.optional[node.name, SIZE] = (
                    0 if node.name in roles.intakes else _SECOND_COMPRESSOR
                )

    def hold_circuits(self) -> None:
        """A coil is not piped anew for a drop-in."""
        for name, key in self.network.optimal_keys:
            if key == "geometry.circuits":
                circuits = np.nan_to_num(self.baseline(f"{name}.circuits"), nan=1.0)
                self.network = self.network.with_numbers({(name, key): circuits})

    def hold_fill(self) -> None:
        """The charge becomes whatever leaves the condenser and the vessels as full as they were."""
        if self.network.charge is None:
            return
        (condenser,) = (node for node in self.nodes(SideNode) if node.is_charged)
        receiver_level: PerCase = 1.0
        for vessel in self.nodes(VesselNode):
            self.change(vessel, liquid_level=(level := self.result(vessel, "liquid_level")))
            if vessel.feeder is condenser:
                receiver_level = level
        subcooling, quality = (
            self.result(condenser, q) for q in ("subcooling_K", "outlet_quality")
        )
        held = Fill(subcooling, receiver_level, quality).emptiness
        self.network = self.network.replace(charge=None, held_emptiness=held)

    def hold_superheats(self) -> None:
        for node in self.nodes(ValveNode):
            if node.role("model") is Fixes.OUTLET:
                self.network = self.network.with_components({node.name: ThermostaticValve()})
        for side in self.nodes(ExternalNode):
            if side.heat_sign < 0 and side.outlet_key in ("superheat", "model"):
                self._hold_margin(side)

    def hold_saturation(self) -> None:
        held = set()
        for node in sorted(self.nodes(ExternalNode), key=lambda n: not self._fixes_level(n)):
            self._hold_outlet(node)
            drop = self.result(node, "pressure_drop_kPa") * 1e3
            self.change(node, **dict.fromkeys(SIZES), secondary=None, model="counterflow")
            self.change(node, volume=None)
            self.change(node, pressure_drop=drop, capacity=self.result(node, "heat_W"))
            self.optional[node.name, "capacity"] = _LOAD
            fixer = self.view.nodes[self.view.fixed_by(Fixes.PRESSURE, node.inlet.index)[0]]
            is_given_elsewhere = not (
                isinstance(fixer, ExternalNode) or fixer.role(SIZE) is Fixes.PRESSURE
            )
            if not (is_gas_cooler(node) or is_given_elsewhere or node.inlet.edge.level in held):
                held.add(node.inlet.edge.level)
                self.change(
                    node, pressure=None, saturation_temperature=self.result(node, "T_sat_C")
                )
        for wall in self._cascades():
            self.optional |= {(wall.name, key): _LEVEL for key in internal.SIZES}
            for side in (wall.hot, wall.cold):
                if side.saturates_by_default:
                    T = self.result(side, "T_sat_C")
                    self.change(side, pressure=None, saturation_temperature=T)

    def hold_exchangers(self, by_flow: bool, keeps_loads: bool) -> None:
        for node in self.nodes(ExternalNode):
            self._hold_outlet(node)
            size = (
                {"geometry": node.part.geometry}
                if node.part.geometry
                else {"UA": self.result(node, "UA_W_K")}
            )
            self.change(node, **dict.fromkeys(SIZES) | size, secondary=self._stream(node, by_flow))
            if not is_gas_cooler(node):
                self._release_level(node)
        for wall in self._cascades():
            if not wall.part.given("effectiveness", "geometry"):
                UA = self.result(wall, "UA_W_K")
                self.change(wall, **dict.fromkeys(internal.SIZES) | {"UA": UA})
            self._release_level(wall.hot)
            self._release_level(wall.cold)
        for side in self.nodes(SideNode):
            self.optional |= {
                (side.name, key): _KEEP if key == side.margin_key else _OUTLET
                for key in OUTLET_KEYS
                if isinstance(side, ExternalNode) or side.exchanger.joins_loops  # type: ignore[attr-defined]
            }
            if not keeps_loads:
                self.change(side, capacity=None)

    def _cascades(self) -> Iterator[ExchangerNode]:
        """An exchanger within one loop keeps its own keys on every basis."""
        return (node for node in self.nodes(ExchangerNode) if node.joins_loops)

    def _fixes_level(self, node: SideNode) -> bool:
        return self.view.fixed_by(Fixes.PRESSURE, node.inlet.index)[0] == node.name

    def _release_level(self, node: SideNode) -> None:
        feeds_compressor = node.heat_sign < 0 and node.downstream().raises_pressure
        cost = _SUCTION_LEVEL if feeds_compressor else _LEVEL
        self.optional |= {(node.name, key): cost for key in _LEVEL_KEYS}
        # A search for the best value makes no sense for a key that may not be used.
        if any(isinstance(getattr(node.part, key), str) for key in _LEVEL_KEYS):
            self.change(node, pressure=None, saturation_temperature=self.result(node, "T_sat_C"))

    def _hold_outlet(self, node: ExternalNode) -> None:
        """An outlet that a size or a temperature fixed is held where the baseline had it."""
        key, following = node.outlet_key, node.downstream()
        if key in ("superheat", "subcooling", "quality", "model", CHARGE_KEY):
            return
        is_alone = node.is_last_in_series and type(node.upstream()) is not type(node)
        may_be_wet = following.separates or (node.heat_sign < 0 and not following.raises_pressure)
        if is_alone and not is_gas_cooler(node) and (key == "approach" or not may_be_wet):
            self._hold_margin(node)
        else:
            self.change(node, outlet_temperature=self.result(node, "T_out_C"))

    def _hold_margin(self, node: ExternalNode) -> None:
        margin = self.result(node, f"{node.margin_key}_K")
        self.change(node, outlet_temperature=None, **{node.margin_key: margin})

    def _stream(self, node: ExternalNode, by_flow: bool) -> Any:
        if by_flow:
            return node.part.secondary.holding(flow=self.result(node, "secondary_flow_kg_s"))
        ends = tuple(self.result(node, f"secondary_T_{end}_C") for end in ("in", "out"))
        return node.part.secondary.holding(temperatures=ends)
