"""The one solver: a batch of cases in, a status and the figures of each out."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from cyclesim.components.part import Finding
from cyclesim.cycles import verdicts
from cyclesim.cycles.circuit import Circuit
from cyclesim.cycles.columns import COLUMNS, columns_of
from cyclesim.cycles.cycle import Cycle
from cyclesim.cycles.equations import Equations
from cyclesim.cycles.exergy import exergy_of
from cyclesim.cycles.newton import Root
from cyclesim.eos.model import Array
from cyclesim.fluids.medium import Medium

STATUSES = ("ok", "infeasible", "failed")
OK, INFEASIBLE, FAILED = range(3)

_STUCK = "the solver did not converge"
_ROW = {name: row for row, name in enumerate(COLUMNS)}
_HIGH_PRESSURES = np.geomspace(1.005, 2.4, 9)  # times the critical, to search for the best


class Solution(NamedTuple):
    status: Array  # an index into STATUSES
    message: Array  # of str
    figures: Array  # a row for each of COLUMNS; NaN unless the case is ok
    circuit: Circuit
    restart: Mapping[str, Array] = {}

    def __call__(self, column: str) -> Array:
        return self.figures[_ROW[column]]


def solve(
    cycle: Cycle,
    medium: Medium,
    remarks: Iterable[Finding] = (),
    start: Mapping[str, Array] | None = None,
) -> Solution:
    """Close a cycle that has been spread over its cases.

    `remarks` join the messages of the cases that are ok. `start` is the `restart` of a
    solution nearby; it only saves time.
    """
    with np.errstate(all="ignore"):
        if isinstance(cycle.condenser.pressure, str):
            pressure, at_limit, start = _best_high_pressure(cycle, medium)
            cycle = _at_pressure(cycle, pressure)
            remarks = [*remarks, Finding(at_limit, "the best pressure is at the end of its range")]
        equations = Equations(cycle, medium)
        root = equations.root(start or {})
        solution = _judge_root(equations, root, remarks)
        if equations.may_have_several_roots and _find_working_roots(equations, root, solution):
            solution = _judge_root(equations, root, remarks)
        return solution._replace(restart=equations.restart(root))


def _judge_root(equations: Equations, root: Root, remarks: Iterable[Finding] = ()) -> Solution:
    return judge(equations.circuit(root.x), root.converged, equations.bounds_met(root), remarks)


def _find_working_roots(equations: Equations, root: Root, solution: Solution) -> bool:
    """Look elsewhere for the cases that are not ok. Any root that works goes into `root`."""
    if not (doubtful := np.flatnonzero(solution.status != OK)).size:
        return False
    cases, others = equations.other_roots(doubtful)
    inside = others.converged & ~others.beyond.any(axis=1)
    if not inside.any():
        return False
    cases, x = cases[inside], others.x[inside]
    works = judge(equations.circuit(x, cases)).status == OK
    found, first = np.unique(cases[works], return_index=True)
    root.x[found], root.converged[found], root.beyond[found] = x[works][first], True, 0
    return bool(found.size)


def judge(
    circuit: Circuit,
    converged: Any = np.True_,
    at_bounds: Iterable[Finding] = (),
    remarks: Iterable[Finding] = (),
) -> Solution:
    """The status, message and figures of each case of a circuit."""
    count, exergy = circuit.cycle.case_count, exergy_of(circuit)
    figures = np.full((len(COLUMNS), count), np.nan)
    for name, values in columns_of(circuit, exergy):
        figures[_ROW[name]] = values

    missing = list(verdicts.missing_states(circuit))
    status, message = np.full(count, OK), np.full(count, "", object)
    for verdict, findings in (  # a case takes the first that fits it
        (INFEASIBLE, verdicts.contradictions(circuit.cycle, circuit.medium)),
        (INFEASIBLE, [finding for finding in missing if "two liquids" in finding.text]),
        (
            FAILED,
            [
                Finding(~converged & at, f"{_STUCK}; where it stopped, {text}")
                for at, text in missing
            ],
        ),
        (FAILED, [Finding(~converged, _STUCK)]),
        (INFEASIBLE, [*at_bounds, *missing, *verdicts.obstacles(circuit, exergy)]),
        (FAILED, verdicts.faults(circuit)),
    ):
        for cases, text in findings:
            if np.any(cases):
                cases = cases & (status == OK)
                status[cases], message[cases] = verdict, text
    figures[:, status != OK] = np.nan

    cautions: dict[str, Array] = {}
    for cases, text in (*remarks, *verdicts.cautions(circuit)):
        if np.any(cases):
            cautions[text] = cautions.get(text, False) | (cases & (status == OK))
    for text, cases in cautions.items():
        message[cases] = np.where(message[cases] == "", text, message[cases] + f"; {text}")
    return Solution(status, message, figures, circuit)


def _at_pressure(cycle: Cycle, pressure: Array) -> Cycle:
    return cycle.replace(condenser=cycle.condenser.replace(pressure=pressure))


def _best_high_pressure(cycle: Cycle, medium: Medium) -> tuple[Array, Array, dict[str, Array]]:
    """The pressure with the highest COP, whether it is an end of the range, and a start there."""
    from scipy.optimize.elementwise import find_minimum

    def at(pressure: Array, cases: Array, start: Mapping[str, Array]) -> tuple[Array, Solution]:
        equations = Equations(_at_pressure(cycle[cases], pressure), medium[cases])
        solution = _judge_root(equations, equations.root(start))
        return -np.nan_to_num(solution(f"cop_{cycle.mode}")), solution

    cases = np.arange(cycle.case_count)
    critical = np.broadcast_to(medium.member("p_critical"), len(cases))
    grid = _HIGH_PRESSURES[:, None] * critical + cycle.condenser.given_drop
    losses, scan = at(grid.ravel(), np.tile(cases, len(grid)), {})
    losses = losses.reshape(grid.shape)
    # Where no pressure works, a usual one gives the most telling reason.
    best = np.where(losses.any(axis=0), losses.argmin(axis=0), len(grid) // 3)
    near = {name: x.reshape(grid.shape)[best, cases] for name, x in scan.circuit.trial.items()}

    def loss(pressure: Array, cases: Array) -> Array:
        cases = cases.astype(int)
        return at(pressure, cases, {name: x[cases] for name, x in near.items()})[0]

    # An optimum next to an end of the grid still needs a bracket.
    grid = np.vstack([grid[0] * (1 - 1e-3), grid, grid[-1] * (1 + 1e-3)])
    bracket = tuple(grid[best + offset, cases] for offset in range(3))
    found = find_minimum(loss, bracket, args=(cases,), tolerances={"xrtol": 1e-4})
    return np.where(found.success, found.x, bracket[1]), ~found.success, near
