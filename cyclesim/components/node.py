"""A component in its place in a network, and the connections that join it to the others.

A `Component` is the keys that a scenario gives. Its `Node` is the physics at one trial of the
solver. Nodes and connections work each quantity out when it is first asked for, so a residual pays
only for what it needs, and nobody has to say in which order.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, ClassVar, Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.components.findings import Finding
from cyclesim.components.part import Part
from cyclesim.components.specification import (
    Balance,
    Choice,
    Fixes,
    Residual,
    Specification,
    Variable,
)
from cyclesim.components.states import capped
from cyclesim.fluids.medium import Medium
from cyclesim.fluids.state import State
from cyclesim.lazy import lazy

Keys = TypeVar("Keys", bound=Part)


class Column(NamedTuple):
    """A figure that a node reports. The manual's reference prints its meaning."""

    meaning: str
    value: Callable[[Any], PerCase]  # from the node


Results = dict[str, Column]  # by its name and unit

CHARGE: Results = {
    "charge_kg": Column("The refrigerant in it, if its volume is known.", lambda node: node.charge)
}


class Port(NamedTuple):
    node: str
    name: str = ""


class Edge(NamedTuple):
    """The place of a connection. The last five group it with others, by number."""

    source: Port
    target: Port
    loop: int = 0
    level: int = 0  # between the same compressors and valves
    isobar: int = 0  # in one level, with no pressure drop between
    branch: int = 0  # with the same flow
    mixture: int = 0  # with the same composition


class Place(NamedTuple):
    """The place of a node."""

    name: str
    label: str  # for messages
    component: str
    inlets: Mapping[str, int]  # each port's connection
    outlets: Mapping[str, int]


class Trial(Protocol):
    """What nodes and connections may ask of the whole. See `cycles.trial`."""

    values: Mapping[str, Array]
    nodes: Mapping[str, "Node"]
    connections: list["Connection"]
    is_subcritical: bool
    has_given_charge: bool

    @property
    def resizing(self) -> PerCase: ...
    @property
    def speed_ratio(self) -> PerCase: ...
    def role(self, node: str, key: str) -> Fixes | None: ...
    def fixed_by(self, fixes: Fixes, connection: int) -> tuple[str, str]: ...
    def drops_forward(self, node: str) -> bool: ...
    def mixture_source(self, edge: Edge) -> Port | None: ...
    def nominal_medium(self, edge: Edge) -> Medium: ...
    def medium(self, edge: Edge) -> Medium: ...
    def pressure(self, edge: Edge) -> Array: ...
    def saturated(self, edge: Edge, quality: float) -> State: ...
    def flow(self, edge: Edge) -> Array: ...
    def arriving(self, connection: "Connection") -> State | Array: ...


class Connection:
    """The refrigerant between two nodes, in SI units."""

    def __init__(self, trial: Trial, index: int, edge: Edge) -> None:
        self._trial, self.index, self.edge = trial, index, edge

    @property
    def source(self) -> "Node":
        return self._trial.nodes[self.edge.source.node]

    @property
    def target(self) -> "Node":
        return self._trial.nodes[self.edge.target.node]

    @property
    def medium(self) -> Medium:
        """At this connection's own composition."""
        return self._trial.medium(self.edge)

    @property
    def nominal_medium(self) -> Medium:
        return self._trial.nominal_medium(self.edge)

    @property
    def is_pure(self) -> bool:
        return self.nominal_medium.component_count == 1

    @property
    def is_nominal(self) -> bool:
        """Whether no separator has changed the composition."""
        return self.is_pure or self._trial.mixture_source(self.edge) is None

    @property
    def p(self) -> Array:
        return self._trial.pressure(self.edge)

    @property
    def dew(self) -> State:
        return self._trial.saturated(self.edge, 1.0)

    @property
    def bubble(self) -> State:
        return self._trial.saturated(self.edge, 0.0)

    @property
    def h(self) -> Array:
        return self._arriving.h if isinstance(self._arriving, State) else self._arriving

    @lazy
    def state(self) -> State:
        if self.source.passes_state:
            return self.source.inlet.state
        if isinstance(self._arriving, State):
            return self._arriving
        return capped(self.medium, self.p, h=self._arriving)

    @lazy
    def flow(self) -> Array:
        """Before the machine is resized to a capacity, and so enough for a ratio of flows."""
        return np.maximum(self._trial.flow(self.edge), 0.0)

    @lazy
    def mass_flow(self) -> Array:
        return self._trial.resizing * self.flow

    @property
    def level_nodes(self) -> list["Node"]:
        """Those with a port at this pressure level."""
        own = [c for c in self._trial.connections if c.edge.level == self.edge.level]
        return list(dict.fromkeys(node for c in own for node in (c.source, c.target)))

    @lazy
    def _arriving(self) -> State | Array:
        return self._trial.arriving(self)


class Node(Generic[Keys]):
    """The defaults are those of a passage that changes nothing."""

    inlet_ports: ClassVar[tuple[str, ...]] = ("",)
    outlet_ports: ClassVar[tuple[str, ...]] = ("",)
    keeps_level: ClassVar[bool] = True  # all of its ports are at one pressure level
    raises_pressure: ClassVar[bool] = False
    heat_sign: ClassVar[int] = 0  # 1 where the refrigerant gives heat, -1 where it takes heat
    is_line: ClassVar[bool] = False  # it only leads the refrigerant on
    passes_state: ClassVar[bool] = False  # every outlet has the inlet's state
    mixes: ClassVar[bool] = False  # adiabatically, all of its inlets
    separates: ClassVar[bool] = False  # its outlets differ in composition
    stores_liquid: ClassVar[bool] = False  # so it takes up spare charge
    has_free_outlet: ClassVar[bool] = False  # a specification has to fix its outlet
    exergy_account = "internal"
    results: ClassVar[Results] = {}  # each becomes the column `NAME.QUANTITY`

    def __init__(self, trial: Trial, place: Place, part: Keys) -> None:
        self.trial, self.part, self.name, self.label = trial, part, place.name, place.label
        self.component = place.component
        self.inlets = {port: trial.connections[i] for port, i in place.inlets.items()}
        self.outlets = {port: trial.connections[i] for port, i in place.outlets.items()}

    @property
    def inlet(self) -> Connection:
        return self.inlets[""]

    @property
    def outlet(self) -> Connection:
        return self.outlets[""]

    def upstream(self) -> "Node":
        """The nearest node before this one that does more than lead the refrigerant on."""
        node = self.inlet.source
        while node.is_line and node is not self:
            node = next(iter(node.inlets.values())).source
        return node

    def downstream(self) -> "Node":
        node = self.outlet.target
        while node.is_line and node is not self:
            node = next(iter(node.outlets.values())).target
        return node

    # What it fixes. These see the keys and the neighbours, but no values.

    def check(self) -> None:
        """Raise InputError if the node cannot work where it is."""

    def specifications(self) -> Iterator[Specification]:
        yield from ()

    def keys_that_fix(self, fixes: Fixes) -> list[str]:
        """Keys that the user could add, for a message on what is missing."""
        return []

    def balance_choices(self, balance: Callable[[Any], Balance], cost: float = 0.0) -> list[Choice]:
        """A balance can fix any of its flows."""
        return [Choice(Fixes.FLOW, at, cost, balance=balance) for at in balance(self).connections]

    def role(self, key: str) -> Fixes | None:
        """What one of its specifications came to fix; None if that is not used."""
        return self.trial.role(self.name, key)

    @property
    def has_pressure_drop(self) -> bool:
        return False

    @property
    def needs_transport(self) -> bool:
        return False

    @property
    def has_volume(self) -> bool:
        """Whether its `charge` is known."""
        return False

    # What the solver starts from

    def unknowns(self) -> Iterator[tuple[Variable, Residual]]:
        """Its own, each with a residual that rises with it. See `value`."""
        yield from ()

    def outlet_variable(self) -> Variable:
        """What stands for a free outlet that a residual fixes."""
        raise NotImplementedError

    def saturation_guesses(self) -> Iterator[tuple[Connection, PerCase]]:
        """Roughly the saturation temperature at each of its levels on which it has a view."""
        yield from ()

    def saturation_steps(self) -> Iterator[tuple[Connection, Connection, float, float]]:
        """Two levels, how many kelvin the first usually lies above the second, and how surely."""
        yield from ()

    def pressure_limits(self) -> tuple[str, str]:
        """Why there is no cycle if the pressure that it fixes would be too low, or too high."""
        return (
            f"the {self.label} would have to run below the lowest pressure of the fluid's model",
            f"the {self.label} would have to run at or above the critical pressure",
        )

    # At a trial

    def value(self, unknown: str) -> Array:
        return self.trial.values[f"{self.name}.{unknown}"]

    def leaving(self, port: str) -> State | Array:
        """The state at an outlet or, where that would take a flash, only its enthalpy."""
        return self.inlet.h

    def mole_fractions(self, port: str) -> Array:
        """At an outlet of a node that mixes or separates, along the last axis."""
        raise NotImplementedError

    def other_pressure(self, p: Array) -> Array:
        """Across a pressure drop: the outlet's from the inlet's if it drops forward."""
        raise NotImplementedError

    @property
    def charge(self) -> PerCase:
        """The refrigerant that it holds, in kg."""
        raise NotImplementedError

    # Once solved

    @property
    def energy_input(self) -> PerCase:
        """The heat and work that reach the refrigerant from outside the network, in W."""
        return 0.0

    def entropy_generation(self, T0: Array) -> PerCase:
        """W/K, with whatever crosses its boundary going to surroundings at T0."""
        return self.entropy_rise - self.energy_input / T0

    @property
    def entropy_rise(self) -> PerCase:
        """Of the refrigerant, in W/K."""
        leaving, entering = (
            sum(end.mass_flow * end.state.s for end in ends.values())
            for ends in (self.outlets, self.inlets)
        )
        return leaving - entering

    def saturation_states(self) -> dict[str, State]:
        """Those that it relies on, by name, so that a missing one can be told."""
        return {}

    def contradictions(self) -> Iterator[Finding]:
        """What rules a case out by its keys alone."""
        yield from ()

    def obstacles(self) -> Iterator[Finding]:
        """Why a case whose equations hold could still not run."""
        yield from ()

    def cautions(self) -> Iterator[Finding]:
        yield from ()

    def reports(self, quantity: str) -> bool:
        """Whether one of its `results` applies."""
        return quantity not in CHARGE or self.has_volume


class Wiring(NamedTuple):
    """The nodes of one component, by what their names add to its own."""

    nodes: Mapping[str, tuple[type[Node], str]]  # each with the key of its section, or "" for all
    inlets: Mapping[str, Port]
    outlets: Mapping[str, Port]
    links: tuple[tuple[Port, Port], ...] = ()  # within the component


class Component(Part):
    node: ClassVar[type[Node]]
    noun: ClassVar[str]  # what messages call one

    @classmethod
    def wiring(cls, ports: Collection[str]) -> Wiring:
        """`ports` are those that connections name. Most components are one node."""
        inlets, outlets = (
            {name: Port("", name) for name in names}
            for names in (cls.node.inlet_ports, cls.node.outlet_ports)
        )
        return Wiring({"": (cls.node, "")}, inlets, outlets)
