"""The state points of solved cases: a row for each case and connection."""

import functools
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cyclesim.arrays import Array, PerCase
from cyclesim.components.junctions import Splitter
from cyclesim.components.node import Connection
from cyclesim.cycles.judge import OK, Solution
from cyclesim.cycles.plan import Plan
from cyclesim.cycles.topology import Graph
from cyclesim.cycles.trial import Trial
from cyclesim.inputs.scenario import Scenario
from cyclesim.studies.batches import Batch, Solver
from cyclesim.studies.cases import CaseTable
from cyclesim.units import ICE_POINT

QUANTITIES = {
    "T_C": "The temperature.",
    "p_kPa": "The pressure.",
    "h_kJ_kg": "The enthalpy.",
    "s_kJ_kgK": "The entropy.",
    "density_kg_m3": "The density.",
    "quality": "The vapour's share of the mass. It is empty outside the dome.",
    "mass_flow_kg_s": "The flow through the connection.",
}
COLUMNS = {
    "case": "The row of the results, from 0.",
    "connection": "Such as `main -> gas_cooler`.",
    "from": "The outlet. A bare valve is `valve`, with a number if there are several.",
    "to": "The inlet that it leads to.",
    "fluid": "That of the connection's loop.",
    **QUANTITIES,
}
_BARE_VALVE = re.compile(r"valve #(\d+)")


class StatePoint(NamedTuple):
    connection: int
    source: str
    target: str

    @property
    def name(self) -> str:
        return f"{self.source} -> {self.target}"


@functools.lru_cache(maxsize=64)
def state_points(plan: Plan) -> tuple[StatePoint, ...]:
    """In the order of the flow, from the main compressor's suction.

    A splitter's inlet is left out, as its branches repeat it.
    """
    graph = plan.topology.graph
    return tuple(
        StatePoint(index, *(shown_name(graph, end) for end in graph.names[index]))
        for index in _flow_order(graph, plan.roles.compressor)
        if graph.slots[graph.edges[index].target.node].node is not Splitter
    )


def shown_name(graph: Graph, name: str) -> str:
    """A bare valve is `valve`, with a number if there are several. Other names stay."""
    if not (bare := _BARE_VALVE.fullmatch(name)):
        return name
    shown = f"valve {bare[1]}" if "valve #2" in graph.slots else "valve"
    return name if shown in graph.slots else shown


def quantities_at(connection: Connection) -> dict[str, PerCase]:
    """By the names of QUANTITIES."""
    state = connection.state
    values = state.T - ICE_POINT, state.p / 1e3, state.h / 1e3, state.s / 1e3, state.rho, state.q
    return dict(zip(QUANTITIES, (*values, connection.mass_flow), strict=True))


def fractions_at(connection: Connection) -> dict[str, PerCase]:
    """A blend's mass fractions, by their columns. A pure fluid has none."""
    if connection.is_pure:
        return {}
    return {f"mass_fraction_{name}": w for name, w in connection.state.mass_fractions.items()}


def fraction_columns(scenario: Scenario) -> list[str]:
    """One for each component of the blends that pass a separator."""
    separated = {id(cycle): _separated_fluids(cycle.plan()) for cycle in scenario.cycles}
    fluids = (
        scenario.loop_fluids[name] if name else scenario.refrigerants[point.refrigerant].fluid
        for point in scenario.points
        for cycle in point.cycles
        for name in separated[id(cycle)]
    )
    names = (name for fluid in fluids if len(fluid.components) > 1 for name in fluid.components)
    return [f"mass_fraction_{name}" for name in dict.fromkeys(names)]


def solve_with_states(cases: CaseTable, settings: range) -> tuple[pd.DataFrame, pd.DataFrame]:
    """What `cases.solve` gives, and the state points of those rows, from one solution."""
    solver = _RecordingSolver(cases.scenario)
    block = cases.block(np.arange(settings.start, settings.stop))
    outcomes, parts = [], []
    row_of = np.argsort(cases.row_order(block)).reshape(-1, len(block.cases))
    for rows, outcome in zip(row_of, cases.outcomes(block, solver=solver), strict=True):
        outcomes.append(outcome)
        for part in solver.recorded:
            own = part["case"].to_numpy()
            part.loc[outcome.status[own] != OK, solver.columns] = np.nan
            parts.append(part.assign(case=rows[own]))
        solver.recorded.clear()
    table = cases.table(block, outcomes)
    states = pd.concat(parts).sort_values("case", kind="stable", ignore_index=True)
    labels = table.iloc[states["case"], : table.columns.get_loc("status")].reset_index(drop=True)
    states["fluid"] = states["fluid"].where(states["fluid"] != "", labels["refrigerant"])
    states["case"] += cases.first_row(settings.start)
    return table, pd.concat([labels, states], axis=1)


class _RecordingSolver(Solver):
    """Keeps the state points of what it solves, so each thread needs its own."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.columns = [*QUANTITIES, *fraction_columns(scenario)]
        self.recorded: list[pd.DataFrame] = []

    def solutions(self, *given: Any, **named: Any) -> Iterator[tuple[Batch, Solution]]:
        for batch, solution in super().solutions(*given, **named):
            self.recorded.append(self._states(solution.trial, batch.rows))
            yield batch, solution

    def _states(self, trial: Trial, rows: Array) -> pd.DataFrame:
        """The `fluid` is empty in a loop that runs on the case's refrigerant."""
        points, fluids = state_points(trial.plan), trial.plan.topology.fluids
        connections = [trial.connections[point.connection] for point in points]
        numbers = np.full((len(rows), len(points), len(self.columns)), np.nan)
        with np.errstate(all="ignore"):
            for place, connection in enumerate(connections):
                values = quantities_at(connection)
                if len(self.columns) > len(QUANTITIES):
                    values |= fractions_at(connection)
                for column, name in enumerate(self.columns):
                    numbers[:, place, column] = values.get(name, np.nan)
        texts = {
            "connection": [point.name for point in points],
            "from": [point.source for point in points],
            "to": [point.target for point in points],
            "fluid": [fluids[connection.edge.loop] or "" for connection in connections],
        }
        places = np.tile(np.arange(len(points)), len(rows))
        return pd.DataFrame(
            {"case": np.repeat(rows, len(points))}
            | {name: pd.array(words, dtype="str").take(places) for name, words in texts.items()}
            | dict(zip(self.columns, numbers.reshape(-1, len(self.columns)).T, strict=True))
        )


def _separated_fluids(plan: Plan) -> list[str | None]:
    slots, edges = plan.topology.graph.slots, plan.topology.graph.edges
    return [plan.topology.fluids[e.loop] for e in edges if slots[e.source.node].node.separates]


def _flow_order(graph: Graph, compressor: str | None) -> list[int]:
    """Each branch is followed up to a mixer, which is passed once all its inlets are reached."""
    edges, places = graph.edges, {name: slot.place for name, slot in graph.slots.items()}
    starts = [i for place in places.values() if not place.inlets for i in place.outlets.values()]
    stages = [name for name, slot in graph.slots.items() if slot.node.raises_pressure]
    starts += [places[name].inlets[""] for name in [compressor, *stages] if name]
    order: dict[int, None] = {}

    def follow(index: int) -> None:
        if index not in order:
            order[index] = None
            place = places[edges[index].target.node]
            if all(inlet in order for inlet in place.inlets.values()):
                for outlet in place.outlets.values():
                    follow(outlet)

    for start in [*starts, *range(len(edges))]:
        follow(start)
        # A mixer may wait for a stream that comes round from its own outlet.
        while waiting := [
            outlet
            for index in order
            for outlet in places[edges[index].target.node].outlets.values()
            if outlet not in order
        ]:
            follow(waiting[0])
    return list(order)
