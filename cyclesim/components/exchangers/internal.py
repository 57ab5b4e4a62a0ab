"""An exchanger between two streams of refrigerant, in one loop or in two.

It serves as a cascade exchanger, an economiser, a subcooler or a suction-line exchanger.
"""

from collections.abc import Collection, Iterator
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from cyclesim.arrays import Array, PerCase
from cyclesim.components.exchangers.geometries.choice import AnyGeometry, check_model
from cyclesim.components.exchangers.geometries.geometry import TwoPassages
from cyclesim.components.exchangers.profile import InternalProfile
from cyclesim.components.exchangers.refrigerant_side import RefrigerantSide
from cyclesim.components.exchangers.side import LEAST_EFFECT, SideNode
from cyclesim.components.exchangers.side_keys import Side
from cyclesim.components.findings import Code, Finding, out_of_range
from cyclesim.components.node import (
    CHARGE,
    Column,
    Component,
    Connection,
    Node,
    Port,
    Results,
    Wiring,
)
from cyclesim.components.part import Conductance, PositiveDifference, Share
from cyclesim.components.specification import Balance, Choice, Fixes, Specification
from cyclesim.errors import InputError
from cyclesim.fluids.state import State
from cyclesim.lazy import lazy

SIZES = ("effectiveness", "geometry", "UA", "pinch", "approach")
_ENERGY = "energy balance"
_MOST_BOILED = 10.0  # kilograms on the cold side for each on the hot, within one loop
_TRACE = 1e-6


class InternalSide(SideNode[Side]):
    @property
    def exchanger(self) -> "ExchangerNode":
        node = self.trial.nodes[self.component]
        assert isinstance(node, ExchangerNode)
        return node

    @property
    def other(self) -> "InternalSide":
        return self.exchanger.cold if self.heat_sign > 0 else self.exchanger.hot

    @property
    def saturates_by_default(self) -> bool:
        """Where it acts as a condenser, after a compressor, or as an evaporator, after a valve."""
        before = self.upstream()
        return not before.keeps_level and before.raises_pressure == (self.heat_sign > 0)

    @property
    def has_friction(self) -> bool:
        return self.exchanger.part.geometry is not None

    @property
    def profile(self) -> InternalProfile:
        return self.exchanger.profile

    @property
    def refrigerant_side(self) -> RefrigerantSide:
        return self.profile.sides[0 if self.heat_sign > 0 else 1]

    @property
    def T_limit(self) -> Array:
        return self.other.inlet.state.T

    @property
    def flow_ratio(self) -> PerCase:
        """The other side's flow over its own."""
        if self.inlet.edge.branch == self.other.inlet.edge.branch:
            return 1.0
        return self.other.inlet.flow / np.maximum(self.inlet.flow, 1e-12)

    def leaving(self, port: str) -> State | Array:
        key, sign, keys = self.outlet_key, self.heat_sign, self.exchanger.part
        if key == _ENERGY:
            return self.inlet.h - sign * self.flow_ratio * self.other.effect
        if key == "effectiveness":
            most = self.most_effect
            # A stream whose flow follows from the heat, as an economiser's does, sets no limit.
            if self.exchanger.role(_ENERGY) is not Fixes.FLOW:
                most = np.fmin(most, self.flow_ratio * self.other.most_effect)
            is_warmer = sign * (self.inlet.state.T - self.T_limit) > 0
            return self.inlet.h - sign * keys.effectiveness * np.where(is_warmer, most, 0.0)
        if key == "approach":
            T = np.minimum(self.T_limit + keys.approach, self.inlet.state.T - 1e-6)
            return self.outlet.medium.state(T=T, p=self.outlet.p)
        return super().leaving(port)

    def saturation_states(self) -> dict[str, State]:
        return super().saturation_states() if self.saturates_by_default else {}

    def reports(self, quantity: str) -> bool:
        """The saturation of a side is of no interest if its phase does not change."""
        if quantity in ("T_out_C", "mass_flow_kg_s"):
            return True
        if quantity in CHARGE:
            return self.has_volume
        changes_phase = self.saturates_by_default or self.part.states(self.margin_key)
        return changes_phase and quantity != "heat_W" and super().reports(quantity)


class HotSide(InternalSide):
    heat_sign = 1


class ColdSide(InternalSide):
    heat_sign = -1


class ExchangerNode(Node["Exchanger"]):
    """The wall between the two sides. It has no ports of its own."""

    inlet_ports = outlet_ports = ()
    results: ClassVar[Results] = {
        "heat_W": Column("From the hot side to the cold.", lambda node: node.hot.heat),
        "UA_W_K": Column(
            "The conductance, given or found.",
            lambda node: np.where(node.hot.effect > 0, node.profile.UA, 0.0),
        ),
        "pinch_K": Column("The streams' smallest difference.", lambda node: node.profile.pinch),
        "circuits": Column("Those of a tube-in-tube.", lambda node: node.part.geometry.circuits),
    }

    @property
    def hot(self) -> InternalSide:
        return self._side(".hot")

    @property
    def cold(self) -> InternalSide:
        return self._side(".cold")

    @property
    def joins_loops(self) -> bool:
        return self.hot.inlet.edge.loop != self.cold.inlet.edge.loop

    def specifications(self) -> Iterator[Specification]:
        hot, cold = self.hot, self.cold
        choices = [
            Choice(Fixes.OUTLET, cold.outlet.index, 0.5),
            Choice(Fixes.OUTLET, hot.outlet.index, 0.6),
        ]
        if hot.inlet.edge.branch != cold.inlet.edge.branch:
            choices += self.balance_choices(lambda node: node.balance())
        yield Specification(_ENERGY, choices, is_law=True)
        for key in self.part.given(*SIZES):
            yield Specification(key, self._size_choices(key))

    def keys_that_fix(self, fixes: Fixes) -> list[str]:
        if self.part.given(*SIZES):
            return []
        return ["effectiveness", "UA", "pinch"] if fixes is Fixes.OUTLET else ["UA", "pinch"]

    def saturation_steps(self) -> Iterator[tuple[Connection, Connection, float, float]]:
        if self.cold.saturates_by_default and (self.joins_loops or self.hot.saturates_by_default):
            step = 5.0 if self.hot.saturates_by_default else 25.0
            yield self.hot.inlet, self.cold.inlet, step, 100.0

    def balance(self) -> Balance:
        def coefficients() -> list[Array]:
            given = np.maximum(self.hot.effect, LEAST_EFFECT if self.joins_loops else 0.0)
            return [given, -np.maximum(self.cold.effect, self._least_taken)]

        return Balance([self.hot.inlet.index, self.cold.inlet.index], coefficients)

    @lazy
    def profile(self) -> InternalProfile:
        return InternalProfile(self.hot.duty, self.cold.duty, self.part.UA, self.part.geometry)

    def surplus(self, key: str) -> Array:
        """How much more temperature difference there is than one of its sizes calls for, in K."""
        if key == "approach":
            return self.hot.outlet.state.T - self.cold.inlet.state.T - self.part.approach
        return self.profile.pinch - self.part.pinch if key == "pinch" else self.profile.fit.surplus

    def contradictions(self) -> Iterator[Finding]:
        if self.part.geometry:
            yield from self.part.geometry.contradictions(self.label)

    def obstacles(self) -> Iterator[Finding]:
        hot, cold = self.hot, self.cold
        if self.role(_ENERGY) is Fixes.FLOW:
            too_cold = f"the {self.label}'s hot stream is too cold to give any vapour"
            least = LEAST_EFFECT if self.joins_loops else _TRACE * cold.effect
            yield Finding(hot.effect <= least, too_cold, Code.ONE_PHASE)
            text = f"the {self.label}'s cold stream would take up little or no heat"
            yield Finding(cold.effect <= 1.001 * self._least_taken, text, Code.ONE_PHASE)
        backwards = f"heat would have to pass from the {self.label}'s cold side to its hot side"
        yield Finding(hot.effect < -1e-3, backwards, Code.NO_HEAT)
        crossing = f"the temperatures of the two streams would cross in the {self.label}"
        if self.role("effectiveness"):
            crossing += "; lower its effectiveness"
        yield Finding((self.profile.pinch < -1e-6) & (hot.effect > 0), crossing)

    def cautions(self) -> Iterator[Finding]:
        if self.part.geometry:
            yield from out_of_range(self.profile.excursions(), self.label)

    def reports(self, quantity: str) -> bool:
        return quantity != "circuits" or hasattr(self.part.geometry, "circuits")

    @property
    def _least_taken(self) -> PerCase:
        """J/kg. It keeps the flows finite while a solver is far off."""
        if self.joins_loops:
            return LEAST_EFFECT
        return np.maximum(self.hot.effect / _MOST_BOILED, 1e-9)

    def _size_choices(self, key: str) -> list[Choice]:
        hot, cold = self.hot, self.cold
        if key == "effectiveness":
            return [
                Choice(Fixes.OUTLET, hot.outlet.index),
                Choice(Fixes.OUTLET, cold.outlet.index, 1),
            ]

        def surplus(node: ExchangerNode) -> Array:
            return node.surplus(key)

        choices = []
        for side, cost in ((hot, 0.0), (cold, 0.1)):
            # A side's pressure is the exchanger's to set only if its phase changes there.
            of_side = side.size_choices(surplus, key in ("geometry", "UA"), cost)
            if not self.joins_loops:  # an economiser's is better left to the compressors' flows
                of_side[0] = of_side[0]._replace(cost=2 + cost)
            choices += of_side if side.saturates_by_default else of_side[1:]
        if key == "approach":
            choices = [choice for choice in choices if choice.fixes is Fixes.PRESSURE]
            choices.append(Choice(Fixes.OUTLET, hot.outlet.index))
        return choices

    def _side(self, suffix: str) -> InternalSide:
        node = self.trial.nodes[self.name + suffix]
        assert isinstance(node, InternalSide)
        return node


class Exchanger(Component):
    """In counterflow. Its sides' keys and its size together have to fix what it does."""

    node: ClassVar = ExchangerNode
    noun: ClassVar = "exchanger"
    alternatives: ClassVar = (SIZES,)

    hot: Side = Field(default_factory=Side)
    """The stream that gives heat."""
    cold: Side = Field(default_factory=Side)
    """The stream that takes heat."""
    effectiveness: Share = None
    """The heat passed, over the most that either stream could pass."""
    UA: Conductance = None
    """The conductance between the streams."""
    pinch: PositiveDifference = None
    """The smallest difference between the streams, wherever it lies."""
    approach: PositiveDifference = None
    """The hot stream as it leaves, over the cold stream as it enters."""
    model: Literal["tube-in-tube", "plate"] = "tube-in-tube"
    """The kind of its `geometry`."""
    geometry: AnyGeometry | None = None
    """Its `refrigerant_side` is where the hot stream flows."""

    def check(self) -> None:
        if self.geometry is None:
            return
        if not isinstance(self.geometry, TwoPassages) or self.geometry.flow != "counter":
            raise InputError("this exchanger is a tube-in-tube or plates, in counterflow.")
        check_model(self.model, self.geometry)
        if self.hot.given("volume") or self.cold.given("volume"):
            raise InputError("the geometry gives each side's volume. Remove it.")

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys()
        if self.geometry is None:
            yield "model", "there is no geometry"
        elif self.model == "plate":
            yield "geometry.secondary_side_multiplier", "both streams are refrigerant"

    @classmethod
    def wiring(cls, ports: Collection[str]) -> Wiring:
        nodes = {"": (ExchangerNode, ""), ".hot": (HotSide, "hot"), ".cold": (ColdSide, "cold")}
        sides = {"hot": Port(".hot"), "cold": Port(".cold")}
        return Wiring(nodes, sides, sides)
