"""Machines that are built at their first test, and then run at the others as they came to be."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.components.compressors.compressor import Compressor
from cyclesim.components.exchangers.external import ExternalExchanger
from cyclesim.components.specification import Fixes
from cyclesim.components.streams.secondary import FLOW_KEYS, Secondary
from cyclesim.components.valve import ValveNode
from cyclesim.cycles.judge import OK, STATUSES
from cyclesim.cycles.network import Network
from cyclesim.cycles.plan import plan_of
from cyclesim.cycles.trial import PlannedNodes
from cyclesim.inputs.scenario import Scenario
from cyclesim.inputs.seasons.ahri.task import Task
from cyclesim.inputs.seasons.ahri.unit import Reading, Unit
from cyclesim.studies.bases import on_basis, with_own_hardware
from cyclesim.studies.batches import Cases, Outcome
from cyclesim.studies.cases import CaseBlock, CaseTable
from cyclesim.studies.seasons.machines import case_table, labels_of

# Sets the compressor and the fans of some runs, each given by its place among all the runs.
Control = Callable[[Network, Array], Network]
DETAILS = ("speed_rpm", "T_evap_C", "T_cond_C", "T_discharge_C")
_MACHINES_AT_ONCE = 500


class Bench:
    """Some machines on one basis. A run is one machine at one test."""

    def __init__(self, table: CaseTable, block: CaseBlock, basis: str, built: Outcome) -> None:
        self._table, self._block, self._basis, self.built = table, block, basis, built
        self._labels = list(labels_of(table.scenario, block, basis))
        self.working = np.flatnonzero(built.status == OK)
        # By component and machine: what was built over what was written; or a volume flow.
        self._factors: dict[str, Array] = {}
        self._volume_flows: dict[str, Array] = {}
        if self.working.size:
            cases = block.cases[self.working]
            for rows, network in table.solver.networks(cases):
                self._measure(network, self.working[rows])

    def run(self, machines: Array, tests: Array, control: Control) -> Outcome:
        """Each of these machines at its test, which is a condition of the scenario."""
        own, count = self._block.cases[machines], len(self._table.scenario.refrigerants)
        cases = Cases(own.point + tests * count, own.numbers, own.variant)
        return self._table.solver.solve(
            cases, lambda network, rows: control(self._as_built(network, machines[rows]), rows)
        )

    def unit(
        self, task: Task, machine: int, runs: Mapping[str, tuple[int, str, Reading | None]]
    ) -> Unit:
        """From the status, the message and the reading of each test."""
        labels, built = self._labels[machine], self.built
        if built.status[machine] != OK:
            runs = {task.tests[0].name: (built.status[machine], built.message[machine], None)}
        failed = {name: run for name, run in runs.items() if run[0] != OK}
        tests_of: dict[str, list[str]] = {}
        for name, (_, message, _) in (failed or runs).items():
            for text in filter(None, message.split("; ")):
                tests_of.setdefault(text, []).append(name)
        remarks = tuple(
            text if len(names) == len(task.tests) else f"in {', '.join(names)}: {text}"
            for text, names in tests_of.items()
        )
        if failed:
            return Unit(
                labels, {}, task.settings, STATUSES[next(iter(failed.values()))[0]], remarks
            )
        tests = {name: reading for name, (_, _, reading) in runs.items() if reading}
        return Unit(labels, tests, task.settings, "ok", remarks, built("charge_kg")[machine])

    def _measure(self, written: Network, machines: Array) -> None:
        def record(store: dict[str, Array], name: str, values: PerCase) -> None:
            store.setdefault(name, np.full(len(self.built.status), np.nan))[machines] = values

        for name, part in written.components.items():
            if isinstance(part, Compressor):
                record(self._factors, name, 1 / part.scale)
            if isinstance(part, ExternalExchanger) and part.secondary:
                stream, flow = part.secondary, self.built(f"{name}.secondary_flow_kg_s")[machines]
                if stream.face_velocity is not None:
                    stream = stream.through(part.geometry.face_area)  # type: ignore[union-attr]
                if stream.has_flow:
                    record(self._factors, name, flow / _mass_flow(stream))
                elif stream.fluid == "air":
                    record(self._volume_flows, name, flow / _mass_flow(_by_volume(stream, 1.0)))

    def _as_built(self, written: Network, machines: Array) -> Network:
        def built(column: str) -> Array:
            # The exchanger that evaporates in this test may have condensed in the first.
            values = self.built(column)[machines]
            is_superheat = column.endswith(".superheat_K") and written.mode == "heating"
            return self.built("superheat_K")[machines] if is_superheat else values

        network, holds = written, self._table.scenario.settings.held_by_drop_in
        if self._basis == "equal-duty" and _has_fixed_valve(written):
            network = on_basis(network, self._basis, built, resizes=True)
        network = with_own_hardware(network, written, self._basis, built, holds)
        changed: dict[str, Any] = {}
        for name, own in written.components.items():
            part: Any = network.components[name]
            if isinstance(own, Compressor) and name in self._factors:  # a test's own `scale` counts
                scale = part.scale * own.scale * self._factors[name][machines]
                changed[name] = part.replace(scale=scale)
            if isinstance(own, ExternalExchanger) and own.secondary:
                stream = self._stream(name, own.secondary, machines) or part.secondary
                UA = part.UA if own.UA is None else own.UA
                changed[name] = part.replace(secondary=stream, UA=UA)
        return network.with_components(changed)

    def _stream(self, name: str, written: Secondary, machines: Array) -> Secondary | None:
        """A fan keeps its volume flow. None where the mass flow of the first test holds."""
        if written.has_flow:
            factor = self._factors[name][machines] if name in self._factors else 1.0
            return with_flow_times(written, np.nan_to_num(factor, nan=1.0))
        if name in self._volume_flows and written.fluid == "air":
            return _by_volume(written, self._volume_flows[name][machines])
        return None


def tested(machine: Scenario, test: Callable[[Bench], list[Unit]]) -> Iterator[Unit]:
    """One for each sweep point, basis and refrigerant, in that order."""
    table, size = case_table(machine), machine.sweep.size
    step = max(_MACHINES_AT_ONCE // len(machine.refrigerants), 1)
    for start in range(0, size, step):
        block, units = table.block(np.arange(start, min(start + step, size))), []
        for basis, built in zip(machine.bases or [""], table.outcomes(block), strict=True):
            units += test(Bench(table, block, basis, built))
        yield from (units[index] for index in table.row_order(block))


def with_flow_times(stream: Secondary, factor: PerCase) -> Secondary:
    return stream.replace(
        **{key: getattr(stream, key) * factor for key in stream.given(*FLOW_KEYS)}
    )


def at_stage(network: Network, share: PerCase) -> Network:
    """With only this share of every compressor at work."""
    parts = network.components.items()
    return network.with_components(
        {name: p.replace(scale=p.scale * share) for name, p in parts if isinstance(p, Compressor)}
    )


def _by_volume(air: Secondary, volume_flow: PerCase) -> Secondary:
    return air.holding(flow=1.0).replace(mass_flow=None, volume_flow=volume_flow)


def _mass_flow(stream: Secondary) -> PerCase:
    return stream.flow(stream.stream(1.0))


def _has_fixed_valve(network: Network) -> bool:
    view = PlannedNodes(network, plan_of(network))
    nodes = view.nodes.values()
    return any(isinstance(n, ValveNode) and n.role("model") is Fixes.OUTLET for n in nodes)
