"""What every standard needs of its simulated machines: their cases, labels and streams."""

from collections.abc import Iterator
from typing import Any

from cyclesim.components.exchangers.external import ExternalExchanger
from cyclesim.components.streams.secondary import Secondary
from cyclesim.cycles.network import Network
from cyclesim.inputs.scenario import Scenario
from cyclesim.studies.cases import CaseBlock, CaseTable
from cyclesim.studies.seasons.injection import InjectionSolver


def case_table(scenario: Scenario) -> CaseTable:
    """Its machines shut off their vapour injection wherever they cannot run with it."""
    table = CaseTable(scenario)
    table.solver = InjectionSolver(scenario)
    return table


def labels_of(scenario: Scenario, block: CaseBlock, basis: str) -> Iterator[dict[str, Any]]:
    """Each machine's refrigerant, basis and swept keys."""
    swept = {axis.key: axis.shown(block.swept[axis.key]) for axis in scenario.sweep.axes}
    for row, point in enumerate(block.cases.point):
        labels = {"refrigerant": scenario.refrigerants[scenario.points[point].refrigerant].name}
        labels |= {"basis": basis} if basis else {}
        yield labels | {key: values[row] for key, values in swept.items()}


def stream_of(network: Network, name: str) -> Secondary:
    exchanger = network.components[name]
    assert isinstance(exchanger, ExternalExchanger) and exchanger.secondary
    return exchanger.secondary


def with_streams(network: Network, streams: dict[str, Secondary]) -> Network:
    parts = network.components
    return network.with_components({n: parts[n].replace(secondary=s) for n, s in streams.items()})
