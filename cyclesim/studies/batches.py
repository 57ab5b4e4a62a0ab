"""Gathers cases that can be solved together, and scatters their results back into order."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from cyclesim.arrays import Array
from cyclesim.components.findings import Finding
from cyclesim.cycles.cycle import Cycle
from cyclesim.cycles.judge import INFEASIBLE, OK, Solution
from cyclesim.cycles.network import Network
from cyclesim.cycles.solve import solve
from cyclesim.cycles.start import Start
from cyclesim.cycles.trial import Media
from cyclesim.fluids.catalogue import LAWS
from cyclesim.fluids.fluid import gwps_of, medium_of
from cyclesim.fluids.medium import Medium
from cyclesim.fluids.tabulation import tabulated
from cyclesim.inputs.scenario import Scenario

Adapter = Callable[[Network, Array], Network]  # changes the network of the cases in these rows
_BATCH = 8192  # cases: enough to hide the time in Python, during which threads take turns
_WORTH_A_TABLE = 2000  # cases for each fluid


@dataclass(frozen=True)
class Cases:
    point: Array  # an index into the scenario's points
    numbers: Mapping[str, Array] = field(default_factory=dict)  # override the cycle's, in SI
    variant: Array | None = None  # an index into the sweep's variants

    def __len__(self) -> int:
        return len(self.point)

    def __getitem__(self, rows: Array) -> "Cases":
        numbers = {key: values[rows] for key, values in self.numbers.items()}
        return Cases(
            self.point[rows], numbers, None if self.variant is None else self.variant[rows]
        )


class Outcome(NamedTuple):
    columns: Mapping[str, int]  # each one's row of `figures`
    status: Array  # an index into STATUSES
    code: Array  # of the reason why a case is not ok
    message: Array
    figures: Array  # NaN unless the case is ok
    gwps: Array  # a row for the scenario's report, then one for each law
    start: Start  # for similar cases

    @property
    def gwp(self) -> Array:
        return self.gwps[0]

    def __call__(self, column: str) -> Array:
        if column not in self.columns:
            return np.full(len(self.status), np.nan)
        return self.figures[self.columns[column]]

    def of(self, cases: Array | slice) -> "Outcome":
        status, code, message = (values[cases] for values in (self.status, self.code, self.message))
        figures, gwps = self.figures[:, cases], self.gwps[:, cases]
        return Outcome(self.columns, status, code, message, figures, gwps, self.start[cases])

    def rule_out(self, cases: Array, reason: str | Array) -> None:
        self.status[cases], self.message[cases], self.figures[:, cases] = INFEASIBLE, reason, np.nan


class Batch(NamedTuple):
    rows: Array
    network: Network
    media: Media
    remarks: list[Finding]
    gwps: Array
    unmixable: Array  # the cases whose swept fractions cannot sum to 1


class _Group(NamedTuple):
    """Cycles of one structure, with one blend or with any pure fluids."""

    cycle: Cycle
    numbers: dict[str, Array]  # of each member
    refrigerants: Array  # of each member


class Solver:
    """Solves any cases of one scenario. It holds no state of a run, so threads may share it."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._rows = {column: row for row, column in enumerate(scenario.columns)}
        fluids = [refrigerant.fluid for refrigerant in scenario.refrigerants]
        pure = [index for index, fluid in enumerate(fluids) if len(fluid.components) == 1]
        self._place_in_pure = np.searchsorted(pure, np.arange(len(fluids)))
        # The scenario's size decides, not the batch's, so that chunks cannot change a digit.
        self._tabulates = len(scenario.conditions) * scenario.sweep.size >= _WORTH_A_TABLE
        self._pure = (
            self._ready(Medium.stack([medium_of(fluids[i]) for i in pure])) if pure else None
        )
        self._blends: dict[int, Medium] = {}
        self._reports = (scenario.settings.gwp_report, *LAWS)
        self._gwps = np.array([gwps_of(fluid, self._reports) for fluid in fluids]).T

        members: dict[Hashable, list[tuple[int, int]]] = {}
        self._remarks: dict[str, list[int]] = {}  # each with its points
        for index, point in enumerate(scenario.points):
            for text in point.remarks:
                self._remarks.setdefault(text, []).append(index)
            blend = None if point.refrigerant in pure else point.refrigerant
            for variant, cycle in enumerate(point.cycles):
                alike = (cycle.structure(), blend, point.is_own_circuit)
                members.setdefault(alike, []).append((index, variant))
        shape = (len(scenario.points), len(scenario.sweep.variants))
        self._group_of, self._member_of = np.zeros(shape, int), np.zeros(shape, int)
        self._groups = []
        for number, places in enumerate(members.values()):
            at = tuple(np.array(places).T)
            self._group_of[at], self._member_of[at] = number, np.arange(len(places))
            cycles = [scenario.points[point].cycles[variant] for point, variant in places]
            numbers = [dict(cycle.numbers()) for cycle in cycles]
            table = {key: np.array([row[key] for row in numbers]) for key in numbers[0]}
            refrigerants = np.array([scenario.points[point].refrigerant for point, _ in places])
            self._groups.append(_Group(cycles[0], table, refrigerants))

    def solve(
        self, cases: Cases, adapt: Adapter | None = None, start: Start | None = None
    ) -> Outcome:
        count, starts = len(cases), []
        status, code = np.empty((2, count), int)
        figures, gwps = np.empty((len(self._rows), count)), np.empty((len(self._reports), count))
        outcome = Outcome(self._rows, status, code, np.empty(count, object), figures, gwps, Start())
        for batch, solution in self.solutions(cases, adapt, start):
            rows = batch.rows
            where = slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] < len(rows) else rows
            status[where], code[where], gwps[:, where] = solution.status, solution.code, batch.gwps
            outcome.message[where] = solution.message
            for column, row in self._rows.items():
                figures[row, where] = solution.figures.get(column, np.nan)
            figures[:, rows[solution.status != OK]] = np.nan
            starts.append((where, solution.start))
            if batch.unmixable.any():
                outcome.rule_out(rows[batch.unmixable], "the swept fractions cannot sum to 1")
        return outcome._replace(start=Start.gathered(count, starts))

    def solutions(
        self, cases: Cases, adapt: Adapter | None = None, start: Start | None = None
    ) -> Iterator[tuple[Batch, Solution]]:
        for batch in self._batches(cases):
            network = adapt(batch.network, batch.rows) if adapt else batch.network
            yield batch, solve(network, batch.media, batch.remarks, start and start[batch.rows])

    def networks(self, cases: Cases) -> Iterator[tuple[Array, Network]]:
        """The cases as they are written, unsolved: the rows of each batch, and its network."""
        return ((batch.rows, batch.network) for batch in self._batches(cases))

    def _ready(self, medium: Medium) -> Medium:
        return tabulated(medium) if self._tabulates else medium

    def _batches(self, cases: Cases) -> Iterator[Batch]:
        at = cases.point, 0 if cases.variant is None else cases.variant
        group_of, member_of = self._group_of[at], self._member_of[at]
        for number in np.flatnonzero(np.bincount(group_of)):
            group, together = self._groups[number], np.flatnonzero(group_of == number)
            for rows in np.array_split(together, -(-len(together) // _BATCH)):
                members, swept = member_of[rows], cases[rows].numbers
                numbers = {key: values[members] for key, values in group.numbers.items()}
                network = group.cycle.with_numbers({**numbers, **swept}).network()
                batch = self._batch(rows, network, group.refrigerants[members], swept)
                for text, points in self._remarks.items():
                    batch.remarks.append(Finding(np.isin(cases.point[rows], points), text))
                yield batch

    def _batch(
        self, rows: Array, network: Network, which: Array, swept: Mapping[str, Array]
    ) -> Batch:
        refrigerants = self.scenario.refrigerants
        gwps, unmixable = self._gwps[:, which], False
        if self._pure and len(refrigerants[which[0]].fluid.components) == 1:
            medium = self._pure[self._place_in_pure[which]]
        else:
            fluid, unmixable = refrigerants[which[0]].blended(swept)
            medium = medium_of(fluid)
            if fluid is not refrigerants[which[0]].fluid:
                gwps = np.array(gwps_of(fluid, self._reports))
            else:
                if which[0] not in self._blends:
                    self._blends[which[0]] = self._ready(medium)
                medium = self._blends[which[0]]
        remarks = []
        for index in np.flatnonzero(np.bincount(which)):
            notes = self.scenario.remarks_on(refrigerants[index].fluid, network)
            remarks += [Finding(which == index, note) for note in notes]
        return Batch(
            rows,
            network,
            self.scenario.media(medium),
            remarks,
            gwps,
            np.broadcast_to(unmixable, len(rows)),
        )
