"""One solved case as lines to draw: each loop's way round, and its exchangers' profiles."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from cyclesim.arrays import Array
from cyclesim.components.exchangers.path import Path
from cyclesim.components.exchangers.side import SideNode
from cyclesim.components.node import Connection, Node
from cyclesim.components.valve import ValveNode
from cyclesim.cycles.trial import Trial
from cyclesim.fluids.fluid import Fluid
from cyclesim.fluids.state import State
from cyclesim.inputs.scenario import Scenario
from cyclesim.studies.cases import CaseTable
from cyclesim.studies.findings.exchanger_profiles import Profile, profiles_of
from cyclesim.studies.states import fractions_at, quantities_at, state_points

_CURVE_POINTS = 24


class Trace(NamedTuple):
    """States along a line, in SI. NaN breaks the line."""

    p: Array
    h: Array
    T: Array
    s: Array

    @classmethod
    def through(cls, *parts: "State | Trace") -> "Trace":
        return cls(*(np.concatenate([np.ravel(getattr(p, n)) for p in parts]) for n in cls._fields))

    @classmethod
    def apart(cls, pieces: "list[Trace]") -> "Trace":
        gap = cls(*np.full((4, 1), np.nan))
        return cls.through(gap, *(part for piece in pieces for part in (piece, gap)))


class Loop(NamedTuple):
    name: str  # of its fluid
    fluid: Fluid  # at this case's nominal composition
    numbers: list[int]  # of its state points
    points: Trace
    lines: Trace  # through the components that one stream passes
    junctions: Trace  # from inlets to outlets, where streams mix or separate
    separates: bool  # so that its composition varies


class CyclePaths(NamedTuple):
    name: str
    trial: Trial
    loops: list[Loop]
    profiles: dict[str, Profile]  # by the exchangers' labels

    def states(self) -> pd.DataFrame:
        """The state points, numbered as in the diagrams."""
        rows, fluids = [], self.trial.plan.topology.fluids
        for number, point in enumerate(state_points(self.trial.plan), 1):
            connection = self.trial.connections[point.connection]
            row = {"refrigerant": self.name, "point": number, "connection": point.name}
            if len(self.loops) > 1:
                row["fluid"] = fluids[connection.edge.loop] or self.name
            values = quantities_at(connection)
            if any(loop.separates for loop in self.loops):
                values |= fractions_at(connection)
            rows.append(row | {name: np.asarray(value).item() for name, value in values.items()})
        return pd.DataFrame(rows)


def cycle_paths(scenario: Scenario, setting: int, name: str, basis: str = "") -> CyclePaths:
    """Of a case that is ok. It is solved again, as a table of results holds no states."""
    refrigerant = next(r for r in scenario.refrigerants if r.name == name)
    swept = scenario.sweep.values(np.array([setting % scenario.sweep.size]))
    fluid, _ = refrigerant.blended({key: values[0] for key, values in swept.items()})
    with np.errstate(all="ignore"):
        trial, _ = next(CaseTable(scenario).trials(setting, [name], basis))
        loops = [
            _loop(trial, index, own or name, scenario.loop_fluids[own] if own else fluid)
            for index, own in enumerate(trial.plan.topology.fluids)
        ]
        loops.sort(key=lambda loop: loop.numbers[0])
        return CyclePaths(name, trial, loops, dict(profiles_of(trial, name)))


def _loop(trial: Trial, index: int, name: str, fluid: Fluid) -> Loop:
    every = (trial.connections[point.connection] for point in state_points(trial.plan))
    own = {number: c for number, c in enumerate(every, 1) if c.edge.loop == index}
    lines, junctions = [], []
    for node in trial.nodes_of_loop(index):
        pairs = [(a, b) for a in node.inlets.values() for b in node.outlets.values()]
        if len(pairs) == 1:
            lines.append(_passage(node, *pairs[0]))
        elif not node.passes_state:
            junctions += [_junction(*pair) for pair in pairs]
    points = Trace.through(*(connection.state for connection in own.values()))
    separates = not all(connection.is_nominal for connection in own.values())
    return Loop(
        name, fluid, list(own), points, Trace.apart(lines), Trace.apart(junctions), separates
    )


def _passage(node: Node, inlet: Connection, outlet: Connection) -> Trace:
    """Compression is a straight line: the model knows only its two ends."""
    if isinstance(node, SideNode):
        path = Path.through(inlet.medium, *node.duty.states)
        trace = Trace.through(inlet.medium.state(p=path.p, h=path.h))
        return Trace(*(values[::-1] for values in trace)) if node.heat_sign > 0 else trace
    if isinstance(node, ValveNode):
        return _curve(inlet, outlet)
    return Trace.through(inlet.state, outlet.state)


def _junction(inlet: Connection, outlet: Connection) -> Trace:
    """Along the isobar, if the pressure and the composition stay."""
    if inlet.edge.level == outlet.edge.level and inlet.is_nominal and outlet.is_nominal:
        return _curve(inlet, outlet)
    return Trace.through(inlet.state, outlet.state)


def _curve(inlet: Connection, outlet: Connection) -> Trace:
    p = np.geomspace(inlet.p, outlet.p, _CURVE_POINTS)[1:-1]
    h = np.linspace(inlet.h, outlet.h, _CURVE_POINTS)[1:-1]
    return Trace.through(inlet.state, inlet.medium.state(p=p, h=h), outlet.state)
