"""Gives each key that says `optimal` the value at which its case has the highest COP."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cyclesim.arrays import Array
from cyclesim.components.exchangers.external_node import CondenserNode
from cyclesim.components.findings import Finding
from cyclesim.components.node import Node
from cyclesim.components.pressures import neighbours
from cyclesim.components.specification import Fixes
from cyclesim.cycles.charge import last_condenser
from cyclesim.cycles.equations import Equations
from cyclesim.cycles.guesses import saturation_guesses
from cyclesim.cycles.judge import judge
from cyclesim.cycles.network import Key, Network
from cyclesim.cycles.optimum import best_count, best_value
from cyclesim.cycles.plan import Plan
from cyclesim.cycles.start import Start
from cyclesim.cycles.trial import Media, Trial

_SUBCRITICAL_POINTS = 7
_SUPERCRITICAL = np.geomspace(1.005, 2.4, 9)  # times the critical pressure
_BETWEEN = np.linspace(0.04, 0.96, 11)  # of the way from the level below to the level above
_SUBCOOLINGS = np.array([0.01, 2, 4, 7, 10, 14, 19, 25, 32, 40, 50, 65])  # K
_SUCTION_DROPS = np.geomspace(0.002, 0.5, 11)  # of the suction's pressure
_CIRCUITS = "geometry.circuits"
_CIRCUIT_COUNTS = 7  # that are tried first, from one to the most
_ROUNDS = 3  # of optimising several keys, one after another


def optimised(network: Network, plan: Plan, media: Media) -> tuple[Network, Start, list[Finding]]:
    """The network with numbers in their place, a start there, and the cases that end at a limit."""
    blank = Trial(network, plan, media, {}, {})
    grids = {key: _grid(blank, key) for key in network.optimal_keys}
    values = {key: usual for key, (_, usual) in grids.items()}
    start, at_limit, settled = Start(), {}, set[Key]()
    for key in [*grids] * _ROUNDS:
        if key in settled:  # no other has moved since it was found
            continue
        others = network.with_numbers(values)

        def cop(
            tried: Array,
            cases: Array,
            near: Mapping[str, Array],
            key: Key = key,
            others: Network = others,
        ) -> Any:
            equations = Equations(others[cases].with_numbers({key: tried}), plan, media[cases])
            # Most values on a grid are far from working, and not worth a long search.
            root = equations.root(Start(dict(near)), thorough=False)
            solution = judge(equations.trial(root.x), root.converged, equations.bounds_met(root))
            return solution(f"cop_{network.mode}"), solution.trial.values

        search = best_count if key[1] == _CIRCUITS else best_value
        best, at_limit[key], near = search(cop, grids[key][0], values[key])
        settled = {key} | (settled if np.array_equal(best, values[key]) else set())
        values[key], start = best, Start(near)
    network = network.with_numbers(values)
    findings = [_limit_finding(network, plan, media, start, *pair) for pair in at_limit.items()]
    return network, start, findings


def _limit_finding(
    network: Network, plan: Plan, media: Media, start: Start, key: Key, at_limit: Array
) -> Finding:
    if at_limit.any() and key[1] == "pressure" and network.components[key[0]].node is CondenserNode:
        equations = Equations(network, plan, media)
        trial = equations.trial(equations.root(start).x)
        condenser: Any = trial.nodes[key[0]]
        # A condenser that just condenses all of its refrigerant is at no limit worth a word.
        at_limit = at_limit & ~(condenser.margin < 0.1)
    if key[1] == _CIRCUITS:
        return Finding(
            at_limit, f"the best number of circuits in {key[0]} is the most that is tried"
        )
    what = key[1].rpartition(".")[2].replace("_", " ")
    return Finding(at_limit, f"the best {what} is at the end of its range")


def _grid(blank: Trial, dotted: Key) -> tuple[Array, Array]:
    """Values to try, of shape (points, cases), and a usual one for each case."""
    if dotted[1] == _CIRCUITS:
        geometry = blank.nodes[dotted[0]].part.geometry
        most = np.floor(geometry.most_circuits) * np.ones(blank.network.case_count)
        return np.round(most ** np.linspace(0, 1, _CIRCUIT_COUNTS)[:, None]), np.ceil(most / 4)
    side, _, key = dotted[1].rpartition(".")
    node, ones = (
        blank.nodes[".".join(filter(None, (dotted[0], side)))],
        np.ones(blank.network.case_count),
    )
    if key == "subcooling":
        return np.outer(_SUBCOOLINGS, ones), 4 * ones
    guesses = saturation_guesses(blank)
    if key == "suction_pressure_drop":
        suction = node.inlets["suction"]
        p = suction.nominal_medium.state(T=guesses[suction.edge.level], q=1.0).p
        return np.outer(_SUCTION_DROPS, p), _SUCTION_DROPS[6] * p

    fixing = (a.choice for a in blank.plan.assignments.values() if a[:2] == (node.name, key))
    at = next(
        (blank.connections[c.connection] for c in fixing if c.fixes is Fixes.PRESSURE), node.inlet
    )
    medium, (below, above) = at.nominal_medium, neighbours(at)
    if key == "pressure" and above is None and isinstance(node, CondenserNode):
        return _high_pressures(node, ones)
    # At the top or the bottom of a loop in a cascade, the range is that of the other loops.
    low = guesses[below.edge.level] if below else np.min(list(guesses.values()), axis=0)
    high = guesses[above.edge.level] if above else np.max(list(guesses.values()), axis=0)
    low, high = (
        np.maximum(low, medium.member("T_min") + 1),
        np.minimum(high, medium.T_saturation_max),
    )
    grid = low + np.outer(_BETWEEN, (high - low) * ones)
    if key.endswith("pressure"):
        grid = medium.state(T=grid, q=1.0).p
    return grid, grid[len(grid) // 2]


def _high_pressures(first: Node, ones: Array) -> tuple[Array, Array]:
    """From where the refrigerant could just condense at the coldest outlet that it may have."""
    last = last_condenser(first)
    medium, drop = first.inlet.nominal_medium, first.part.pressure_drop
    drop = 0.0 if drop is None else drop
    coldest = last.part.outlet_temperature
    if coldest is None:
        coldest = last.T_limit if last.part.secondary else 273.15
    critical = medium.member("p_critical") * ones
    highest = 0.99 * critical
    lowest = np.fmin(medium.state(T=coldest * ones, q=0.0).p + drop, 0.99 * highest)
    above = _SUPERCRITICAL[:, None] * critical + drop
    return np.vstack([np.geomspace(lowest, highest, _SUBCRITICAL_POINTS), above]), above[3]
