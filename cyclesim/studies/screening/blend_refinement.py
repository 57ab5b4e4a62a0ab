"""The best composition of a set of components, found between the points of the grid."""

import functools
import warnings
from itertools import product

import numpy as np
import pandas as pd

from cyclesim.arrays import Array
from cyclesim.inputs.sections.screening import Screen
from cyclesim.studies.screening import blend_criteria as criteria
from cyclesim.studies.screening.blend_grid import Blends
from cyclesim.studies.screening.blend_table import BlendSolver

_PARTS = 1000  # designations give fractions to 0.1 %, and so does the result
_LEAST_FRACTION = 1e-4
_DIFFERENCE = 1e-5  # in a mass fraction
_NO_SOLUTION = 1e3  # as a cost or a shortfall, scaled so that about 1 is typical


def refined(solver: BlendSolver, screen: Screen, start: pd.DataFrame) -> pd.DataFrame:
    """From one row that passes, the row that is best by the first objective within the filters.

    The optimum is local. It is rounded, solved and filtered again, so it is never worse than the
    start, which is what comes back if nothing better is found.
    """
    blend = solver.blend_of(start.iloc[0])
    nearby = _rounded_near(blend.components, _optimum(solver, screen, blend))
    tables = [criteria.judged(solver.table(blends), screen.filters) for blends in nearby]
    rows = pd.concat([start[tables[0].columns], *tables], ignore_index=True)
    return criteria.best_first(rows[rows["passes"]], screen.objectives).head(1)


def _optimum(solver: BlendSolver, screen: Screen, start: Blends) -> Array:
    """By SLSQP. A point and the neighbours that give its gradients are solved as one batch."""
    from scipy.optimize import minimize

    size, bounds = len(start.components), list(criteria.bounds(screen.filters))

    @functools.cache
    def figures(point: tuple[float, ...]) -> Array:
        """The cost and each bound's shortfall, in columns: at the point, then at its neighbours."""
        shares = np.maximum(point, _LEAST_FRACTION) + _DIFFERENCE * np.eye(size + 1, size, -1)
        table = solver.table(Blends(start.components, shares / shares.sum(axis=1, keepdims=True)))
        cost = criteria.costs(table, screen.objectives[:1])
        return np.column_stack([cost, *(-bound.margins(table) for bound in bounds)])

    first = figures(tuple(start.fractions[0]))
    slopes = np.linalg.norm(first[1:] - first[0], axis=0) / _DIFFERENCE
    scale = np.where(slopes > 1e-6, slopes, 1.0)

    def values(x: Array) -> Array:
        return np.nan_to_num(figures(tuple(x))[0] / scale, nan=_NO_SOLUTION)

    def gradients(x: Array) -> Array:
        found = figures(tuple(x))
        return np.nan_to_num((found[1:] - found[0]) / _DIFFERENCE / scale).T

    constraints = [{"type": "eq", "fun": lambda x: x.sum() - 1, "jac": np.ones_like}]
    if bounds:
        within = {"fun": lambda x: -values(x)[1:], "jac": lambda x: -gradients(x)[1:]}
        constraints.append({"type": "ineq", **within})
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        return minimize(
            lambda x: values(x)[0],
            start.fractions[0],
            jac=lambda x: np.ascontiguousarray(gradients(x)[0]),
            method="SLSQP",
            bounds=[(_LEAST_FRACTION, 1.0)] * size,
            constraints=constraints,
            options={"ftol": 1e-7, "maxiter": 40},
        ).x


def _rounded_near(components: tuple[str, ...], fractions: Array) -> list[Blends]:
    """Rounded compositions around an optimum, since the nearest may lie just beyond a limit."""
    size = len(components)
    reach = 4 if size <= 3 else 2 if size == 4 else 1
    parts = np.rint(_PARTS * fractions / fractions.sum()).astype(int)
    moves = np.array(list(product(range(-reach, reach + 1), repeat=size)))
    points = parts + moves[moves.sum(axis=1) == _PARTS - parts.sum()]
    points = points[(points >= 0).all(axis=1)]
    return [
        Blends(
            tuple(np.array(components)[present].tolist()),
            points[((points > 0) == present).all(axis=1)][:, present] / _PARTS,
        )
        for present in np.unique(points > 0, axis=0)
    ]
