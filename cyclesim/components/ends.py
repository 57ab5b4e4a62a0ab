"""The two ends of an open circuit, between which a component can be rated alone."""

from collections.abc import Iterator
from typing import Annotated, ClassVar

from cyclesim import units
from cyclesim.arrays import Array, PerCase
from cyclesim.components import pressures
from cyclesim.components.node import Column, Component, Connection, Node, Results
from cyclesim.components.part import Difference, Pressure, Share, Temperature
from cyclesim.components.specification import Balance, Fixes, Specification
from cyclesim.components.states import subcooled, superheated
from cyclesim.errors import Fault, InputError
from cyclesim.files.schema import Quantity
from cyclesim.fluids.state import State
from cyclesim.units import ICE_POINT

_STATE_KEYS = ("temperature", "superheat", "subcooling", "quality", "enthalpy")


class _EndNode(Node):
    results: ClassVar[Results] = {
        "mass_flow_kg_s": Column("Through this end.", lambda node: node.end.mass_flow),
        "p_kPa": Column("At this end.", lambda node: node.end.p / 1e3),
        "T_C": Column("At this end.", lambda node: node.end.state.T - ICE_POINT),
    }

    @property
    def end(self) -> Connection:
        return self.outlet if self.outlets else self.inlet

    def specifications(self) -> Iterator[Specification]:
        yield from pressures.pressure_specifications(self, self.end)
        if self.part.mass_flow is not None:
            yield Specification("mass_flow", self.balance_choices(lambda node: node.given_flow()))

    def keys_that_fix(self, fixes: Fixes) -> list[str]:
        return ["mass_flow"] if fixes is Fixes.FLOW else ["pressure", "saturation_temperature"]

    def saturation_guesses(self) -> Iterator[tuple[Connection, PerCase]]:
        yield from pressures.guess_from_keys(self, self.end)

    def given_flow(self) -> Balance:
        return Balance([self.end.index], lambda: [1.0], lambda: self.part.mass_flow)

    @property
    def energy_input(self) -> PerCase:
        carried = self.end.mass_flow * self.end.h
        return carried if self.outlets else -carried

    def entropy_generation(self, T0: Array) -> PerCase:
        return 0.0


class SourceNode(_EndNode):
    inlet_ports = ()

    def leaving(self, port: str) -> State | Array:
        keys, outlet = self.part, self.outlet
        if keys.temperature is not None:
            return outlet.medium.state(T=keys.temperature, p=outlet.p)
        if keys.superheat is not None:
            return superheated(outlet.medium, outlet.dew, keys.superheat)
        if keys.subcooling is not None:
            return subcooled(outlet.medium, outlet.bubble, keys.subcooling)
        if keys.quality is not None:
            return outlet.medium.state(p=outlet.p, q=keys.quality)
        return keys.enthalpy


class SinkNode(_EndNode):
    outlet_ports = ()


class Sink(Component):
    node: ClassVar[type[Node]] = SinkNode
    noun: ClassVar = "sink"
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (("pressure", "saturation_temperature"),)

    mass_flow: Annotated[PerCase, Quantity(units.MASS_FLOW, gt=0)] = None
    """Of the refrigerant that passes this end of the circuit."""
    pressure: Pressure = None
    """At this end of the circuit."""
    saturation_temperature: Temperature = None
    """In place of `pressure`: the dew point there."""


class Source(Sink):
    node: ClassVar = SourceNode
    noun: ClassVar = "source"
    alternatives: ClassVar = (*Sink.alternatives, _STATE_KEYS)

    temperature: Temperature = None
    """Of the refrigerant that enters the circuit."""
    superheat: Difference = None
    """Of the vapour that enters the circuit, from its dew point."""
    subcooling: Difference = None
    """Of the liquid that enters the circuit, from its bubble point."""
    quality: Share = None
    """The vapour's share of the mass that enters the circuit."""
    enthalpy: Annotated[PerCase, Quantity(units.SPECIFIC_ENTHALPY)] = None
    """Of the refrigerant that enters the circuit, on the fluid's default reference state."""

    def check(self) -> None:
        if not self.given(*_STATE_KEYS):
            raise InputError(f"give one of {', '.join(_STATE_KEYS)}.", code=Fault.MISSING)
