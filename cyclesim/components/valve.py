"""What all expansion devices share, and the thermostatic valve. `expansion` has the fixed ones.

All are isenthalpic; they differ in what fixes the flow.
"""

from collections.abc import Iterator
from typing import Any, ClassVar, Literal

import numpy as np

from cyclesim import units
from cyclesim.arrays import Array, PerCase
from cyclesim.components import pressures
from cyclesim.components.compressors.node import CompressorNode
from cyclesim.components.findings import Code, Finding
from cyclesim.components.node import Column, Component, Connection, Node, Results
from cyclesim.components.specification import (
    KELVIN_PER_LOG,
    Balance,
    Choice,
    Fixes,
    Residual,
    Specification,
    Variable,
    reason,
)
from cyclesim.errors import InputError, did_you_mean
from cyclesim.files.schema import Text
from cyclesim.fluids.medium import Medium
from cyclesim.fluids.state import State
from cyclesim.lazy import lazy

_MOST_INJECTED = 0.8  # of a compressor's flow


def orifice_flux(inlet: State, p_out: PerCase) -> PerCase:
    """Bernoulli's G = sqrt(2 rho dp) in kg/(m2 s), for a passage too short to flash in."""
    return np.sqrt(2 * inlet.rho * pressure_drop(inlet, p_out))


def pressure_drop(inlet: State, p_out: PerCase) -> PerCase:
    """Pa, kept positive at a trial whose pressures are out of order."""
    return np.maximum(inlet.p - p_out, 1e-6 * inlet.p)


class ValveNode(Node[Any]):
    keeps_level = False
    exergy_account = "expansion"
    results: ClassVar[Results] = {
        "mass_flow_kg_s": Column("Through the valve.", lambda node: node.inlet.mass_flow),
        "T_in_C": Column("Before the valve.", lambda node: node.inlet.state.T - units.ICE_POINT),
    }

    @property
    def is_fixed(self) -> bool:
        """Whether its own size decides the flow."""
        return self.part.model != "thermostatic"

    @property
    def cools(self) -> str | None:
        return None if self.is_fixed else self.part.cools

    @property
    def needs_transport(self) -> bool:
        return self.part.model == "capillary"

    def check(self) -> None:
        if self.inlet.edge.level == self.outlet.edge.level:
            raise InputError(
                f"both ends of the {self.label} are at one pressure, since a way with no valve "
                f"joins them: {', '.join(self._bypass())}. Put a valve on that way too."
            )
        nodes = self.trial.nodes
        own_loop = [n for n in nodes.values() if isinstance(n, CompressorNode)]
        names = [node.name for node in own_loop if node.inlet.edge.loop == self.inlet.edge.loop]
        if self.cools and self.cools not in names:
            cause = f"{units.quoted(self.cools)} is not a compressor of this valve's loop."
            raise InputError(cause + did_you_mean(self.cools, names), path=("cools",))

    def specifications(self) -> Iterator[Specification]:
        yield from pressures.pressure_specifications(self, self.outlet, "outlet_")
        if self.cools:
            injected = Choice(Fixes.FLOW, self.inlet.index, balance=lambda node: node.injection())
            yield Specification("cools", [injected])
        if self.is_fixed:
            choices = self.balance_choices(lambda node: node.own_flow(), cost=1)
            choices.append(Choice(Fixes.PRESSURE, self.inlet.index, 2, lambda n: n.excess_flow))
            if (fed := self.downstream()).heat_sign < 0:
                # A valve that passes more than the compressor draws leaves the evaporator wetter.
                choices.append(Choice(Fixes.OUTLET, fed.outlet.index, 0, lambda n: n.excess_flow))
            yield Specification("model", choices)

    def saturation_guesses(self) -> Iterator[tuple[Connection, PerCase]]:
        yield from pressures.guess_from_keys(self, self.outlet, "outlet_")

    def saturation_steps(self) -> Iterator[tuple[Connection, Connection, float, float]]:
        yield self.inlet, self.outlet, 20.0, 0.1

    def unknowns(self) -> Iterator[tuple[Variable, Residual]]:
        def margin(node: ValveNode) -> Array:
            cooled = node._cooled
            return cooled.part.max_discharge_temperature - cooled.discharge.state.T

        if self.cools:
            above = reason(f"no flow through the {self.label} keeps the discharge cool enough")
            yield Variable("injected share", 0.0, 300.0, 0.0, _MOST_INJECTED, (), above), margin

    def injection(self) -> Balance:
        ends = [self.inlet.index, self._cooled.discharge.index]
        return Balance(ends, lambda: [1.0, -self.value("injected share")])

    def own_flow(self) -> Balance:
        return Balance([self.inlet.index], lambda: [1.0], lambda: self._passed)

    @property
    def excess_flow(self) -> Array:
        return KELVIN_PER_LOG * np.log(self._passed / np.maximum(self.inlet.mass_flow, 1e-12))

    @property
    def effective_area(self) -> Array:
        """m2: of the orifice that would pass the flow."""
        return self.inlet.mass_flow / orifice_flux(self.inlet.state, self.outlet.p)

    def obstacles(self) -> Iterator[Finding]:
        if np.any(rises := self.inlet.p < self.outlet.p * (1 - 1e-9)):
            high, low = map(_level_label, (self.inlet, self.outlet))
            text = f"the {high}'s pressure would not be above the {low}'s"
            yield Finding(
                rises, f"{text}, and a valve cannot raise it", Code.PRESSURES_OUT_OF_ORDER
            )

    def cautions(self) -> Iterator[Finding]:
        if self.is_fixed:
            yield from self.part.cautions(self.inlet.medium, self.inlet.state, self.outlet.p)

    def _bypass(self) -> list[str]:
        """The components along the shortest way between its ends that keeps the pressure."""
        ways: dict[Node, list[Node]] = {self.inlet.source: [self.inlet.source]}
        for node in (found := list(ways)):
            ends = [
                *(c.target for c in node.outlets.values()),
                *(c.source for c in node.inlets.values()),
            ]
            for other in ends if node.keeps_level else ():
                if other not in ways:
                    ways[other] = [*ways[node], other]
                    found.append(other)
        way = ways.get(self.outlet.target, [])
        return [f"the {node.label}" for node in way if not node.passes_state]

    @property
    def _cooled(self) -> CompressorNode:
        node = self.trial.nodes[self.part.cools]
        assert isinstance(node, CompressorNode)
        return node

    @lazy
    def _passed(self) -> Array:
        return self.part.mass_flow(self.inlet.medium, self.inlet.state, self.outlet.p)


def _level_label(at: Connection) -> str:
    """The node by which an engineer would name a pressure level."""
    nodes = [node for node in at.level_nodes if node.keeps_level and not node.is_line]
    nodes.sort(key=lambda node: node.exergy_account == "internal" and not node.separates)
    return nodes[0].label if nodes else f"{at.source.label} outlet"


class Valve(Component):
    node: ClassVar = ValveNode
    noun: ClassVar = "valve"
    device: ClassVar[str] = "valve"  # what messages call this model
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (
        ("outlet_pressure", "outlet_saturation_temperature"),
    )

    outlet_pressure: pressures.LevelPressure = None
    """For a valve that holds the pressure after it, where nothing else fixes that."""
    outlet_saturation_temperature: pressures.LevelTemperature = None
    """In place of `outlet_pressure`: the dew point there."""

    def cautions(self, medium: Medium, inlet: State, p_out: PerCase) -> Iterator[Finding]:
        """Where the model of its flow is used outside its range."""
        yield from ()


class ThermostaticValve(Valve):
    """Opens as far as the rest of the network needs: to hold an evaporator's superheat, say."""

    model: Literal["thermostatic"] = "thermostatic"
    """A valve that opens as far as it must, as to hold the evaporator's superheat."""
    cools: Text | None = None
    """A compressor's name. The valve passes just enough liquid to keep it at or below its
    `max_discharge_temperature`."""
