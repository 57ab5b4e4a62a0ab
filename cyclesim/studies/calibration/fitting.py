"""Least squares on the array solver: the parameters at which a cycle best fits its measurements.

Parameters are handled as `u`, from 0 at the lower bound to 1 at the upper.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cyclesim import units
from cyclesim.arrays import Array
from cyclesim.cycles.judge import OK
from cyclesim.cycles.start import Start
from cyclesim.inputs.scenario import Scenario
from cyclesim.inputs.sections.calibration import CalibrationEntry, scatter_of
from cyclesim.studies.batches import Cases, Outcome, Solver
from cyclesim.studies.calibration.lockstep import Solve
from cyclesim.studies.comparison import Targets, rows_to_fit_on

_STEP = 1e-5
_MAX_EVALUATIONS = 60
_DAMPING = 1e-5  # of the largest slope: holds still what differences cannot resolve
_REWEIGHTINGS = 8
_UNSOLVED = 100.0  # scatters: the residual of a case that has no solution, which repels the fit


class Fit(NamedTuple):
    u: Array
    converged: bool
    residuals: Array  # in units of each quantity's scatter
    jacobian: Array
    start: Start  # the solver's, for each point of the scenario


class Objective:
    def __init__(self, scenario: Scenario, entry: CalibrationEntry) -> None:
        self.scenario, self.loss, self.parameters = (
            scenario,
            entry.loss,
            entry.bounded(scenario.keys),
        )
        self.progress: Callable[[int], object] | None = None
        self._trials = 0
        self.solver, self.targets = Solver(scenario), Targets.of(scenario)
        self.lower, self.upper = np.array([(p.lower, p.upper) for p in self.parameters]).T
        self.measured = np.array([row.value for row in scenario.measured])

        quantities = np.array([row.quantity for row in scenario.measured])
        self.scatter = np.full(len(quantities), np.nan)
        for name, given in (entry.match or dict.fromkeys(quantities)).items():
            column, spread = scatter_of(scenario.keys, str(name), given)
            if not spread.is_relative:
                _, dimension, unit = units.column_unit(column)
                spread = spread._replace(
                    size=units.from_si(spread.size, unit, units.difference_of(dimension))
                )
            self.scatter[quantities == column] = spread.around(self.measured[quantities == column])
        used = np.array([row.used for row in scenario.measured]) & (self.targets.point >= 0)
        self.rows = used & rows_to_fit_on(scenario) & (self.scatter > 0)

    def values(self, u: Array) -> Array:
        return self.lower + u * (self.upper - self.lower)

    def numbers(self, u: Array) -> dict[str, Array]:
        """The parameters' values by dotted key, from scaled `u` of shape (sets, parameters)."""
        pairs = zip(self.parameters, self.values(u).T, strict=True)
        return {key: column for parameter, column in pairs for key in parameter.keys}

    def start(self) -> Array:
        """The cycle's own values, moved off the bounds."""
        numbers = {k: v for point in self.scenario.points for k, v in point.cycles[0].numbers()}
        values = np.array([numbers[parameter.keys[0]] for parameter in self.parameters])
        return np.clip((values - self.lower) / (self.upper - self.lower), 0.01, 0.99)

    def modelled(self, u: Array, rows: Array, near: Start, solve: Solve) -> tuple[Array, Start]:
        """The measured quantities of some rows, for each set of parameters, in one batch."""
        points, place = np.unique(self.targets.point[rows], return_inverse=True)
        every = np.tile(points, len(u))
        numbers = {key: np.repeat(column, len(points)) for key, column in self.numbers(u).items()}
        outcome = solve(Cases(every, numbers), near[every])
        self._trials += len(u)
        if self.progress:
            self.progress(self._trials)
        figures = outcome.figures.reshape(-1, len(u), len(points))
        solved = np.flatnonzero(outcome.status[: len(points)] == OK)
        restart = Start.gathered(
            len(self.scenario.points), [(points[solved], outcome.start[solved])]
        )
        return figures[self.targets.column[rows], :, place].T, restart

    def solve_alone(self, cases: Cases, start: Start) -> Outcome:
        return self.solver.solve(cases, start=start)

    def linearised(self, fit: Fit, rows: Array) -> tuple[Array, Array]:
        """The modelled values at a fit, and their slopes in `u`; NaN outside `rows`."""
        values = np.full(len(rows), np.nan)
        slopes = np.zeros((len(rows), len(fit.u)))
        near = fit.start.without_jacobians()
        (values[rows],), near = self.modelled(fit.u[None], rows, near, self.solve_alone)
        steps = _steps(fit.u)
        moved = self.modelled(fit.u + np.diag(steps), rows, near, self.solve_alone)[0]
        slopes[rows] = np.nan_to_num((moved - values[rows]).T / steps)
        return values, slopes

    def linear_step(self, u: Array, values: Array, slopes: Array, rows: Array) -> Array:
        """The change of `u`, within its bounds, that best fits a linearised model to some rows."""
        from scipy.optimize import lsq_linear

        gaps = (self.measured - values)[rows] / self.scatter[rows]
        jacobian = slopes[rows] / self.scatter[rows, None]
        damping = _DAMPING * abs(jacobian).max() * np.eye(len(u))
        step = np.zeros(len(u))
        for _ in range(1 if self.loss == "linear" else _REWEIGHTINGS):
            roots = np.sqrt(_weights(jacobian @ step - gaps, self.loss))
            matrix = np.vstack([jacobian * roots[:, None], damping])
            step = lsq_linear(matrix, np.r_[gaps * roots, 0 * u], (-u, 1 - u), "bvls").x
        return step

    def fit(
        self, rows: Array, start: Array, near: Start | None = None, solve: Solve | None = None
    ) -> Fit:
        from scipy.optimize import least_squares

        latest = kept = Fit(start, False, np.empty(0), np.empty(0), near or Start())

        def scaled(u: Array, near: Start) -> tuple[Array, Start]:
            modelled, restart = self.modelled(u, rows, near, solve or self.solve_alone)
            return (modelled - self.measured[rows]) / self.scatter[rows], restart

        def residuals(u: Array) -> Array:
            nonlocal latest
            # Without its old Jacobian the solver makes a true one, which then serves ours.
            errors, restart = scaled(u[None], kept.start.without_jacobians())
            latest = latest._replace(u=u.copy(), residuals=errors[0], start=restart)
            return np.nan_to_num(errors[0], nan=_UNSOLVED)

        def jacobian(u: Array) -> Array:
            """The Jacobian of the latest residuals. SciPy asks for it when it accepts them."""
            nonlocal kept
            steps = _steps(u)
            changes = scaled(u + np.diag(steps), latest.start)[0] - latest.residuals
            kept = latest._replace(jacobian=np.nan_to_num(changes.T / steps))
            return kept.jacobian.copy()

        found = least_squares(
            residuals, start, jacobian, (0, 1), loss=self.loss, ftol=1e-4, xtol=1e-6,
            max_nfev=_MAX_EVALUATIONS,
        )  # fmt: skip
        return kept._replace(converged=found.status > 0)


def _steps(u: Array) -> Array:
    return np.where(u + _STEP > 1, -_STEP, _STEP)


def _weights(residuals: Array, loss: str) -> Array:
    """Those with which least squares has the same optimum as the loss."""
    if loss == "soft_l1":
        return 1 / np.sqrt(1 + residuals**2)
    return 1 / np.maximum(abs(residuals), 1) if loss == "huber" else np.ones_like(residuals)
