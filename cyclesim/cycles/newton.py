"""Many small systems of equations with bounds, solved side by side.

Each case takes its own steps and leaves the batch when it is done, so its answer does not depend
on its company. The method is Broyden's, from a diagonal guess at the Jacobian; a case that gains
too little gets a Jacobian by differences, and then shorter steps.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cyclesim.arrays import Array, clipped

TOLERANCE = 1e-8  # in the residuals' units, as are the next four
NOISE = 1e-6  # accepted where no step can improve on it
_ROUGH = 1e-3
_LONGEST_STEP = 20.0
_DIFFERENCE = 1e-4
_MAX_ITERATIONS = 60
_SINGULAR = 1e-14  # a determinant
_SHORTEST_SHARE = 2e-3  # of a step


class Problem(NamedTuple):
    """Arrays have the shape (cases, unknowns). Each residual rises with its own unknown."""

    residuals: Callable[[Array, Array], Array]  # of x, and of the cases that x belongs to
    slope: Array  # roughly d(residual)/dx
    lower: Array
    upper: Array


class Root(NamedTuple):
    x: Array
    residuals: Array
    converged: Array
    beyond: Array  # -1 or 1 where an unknown is held at a bound that its equation would cross
    jacobian: Array  # as last estimated, with each column divided by its unknown's slope


def find_roots(
    problem: Problem,
    start: Array,
    cases: Array,
    held: Array | None = None,
    jacobian: Array | None = None,
) -> Root:
    """Solve for some of the problem's cases; in each, the unknown `held` keeps its start.

    With one held, the others are solved only roughly, as they will have to move again.
    `jacobian` is that of a root nearby. Where it is NaN, one is made by differences at once.
    """
    slope, lower, upper = (array[cases] for array in problem[1:])
    if held is not None:
        fixed = np.arange(len(cases)), held
        lower[fixed] = upper[fixed] = start[fixed]
    # In these units the guessed Jacobian is the identity.
    lower, upper = lower * slope, upper * slope

    def residuals(y: Array, rows: Array) -> Array:
        return problem.residuals(y / slope[rows], cases[rows])

    def shortfall(y: Array, r: Array, rows: Array | slice) -> Array:
        """The size of the residuals, each counted only as far as its bound lets it be mended."""
        return np.sqrt((clipped(r, y - upper[rows], y - lower[rows]) ** 2).sum(axis=1))

    count, size = start.shape
    rows = np.arange(count)
    y = clipped(start * slope, lower, upper)
    r = residuals(y, rows)
    error = shortfall(y, r, rows)
    jacobian = np.tile(np.eye(size), (count, 1, 1)) if jacobian is None else jacobian.copy()
    stale, exact, share = np.isnan(jacobian[:, 0, 0]), np.zeros(count, bool), np.ones(count)

    tolerance = TOLERANCE if held is None else _ROUGH
    for _ in range(_MAX_ITERATIONS):
        (rows,) = ((error > tolerance) & (share > _SHORTEST_SHARE)).nonzero()
        if not len(rows):
            break
        if len(renew := rows[stale[rows]]):
            jacobian[renew] = _differences(residuals, y, r, upper, renew)
            exact[renew], stale[renew] = True, False
        at: Array | slice = slice(None) if len(rows) == count else rows  # a slice copies nothing
        step = share[at, None] * _step(jacobian[at], y[at], r[at], lower[at], upper[at])
        y_new = clipped(y[at] + step, lower[at], upper[at])
        r_new = residuals(y_new, rows)
        error_new = shortfall(y_new, r_new, at)

        kept = at
        if not (better := error_new < error[at]).all():
            kept, refused = rows[better], rows[~better]
            share[refused[exact[refused]]] *= 0.25
            stale[refused] = ~exact[refused]
            y_new, r_new, error_new = y_new[better], r_new[better], error_new[better]
        jacobian[kept] += _broyden(jacobian[kept], y_new - y[kept], r_new - r[kept])
        stale[kept] = error_new > 0.7 * error[kept]
        exact[kept], share[kept] = False, np.minimum(4 * share[kept], 1.0)
        y[kept], r[kept], error[kept] = y_new, r_new, error_new

    beyond = np.where(abs(r) > NOISE, -np.sign(r), 0)
    return Root(y / slope, r, error <= NOISE, beyond, jacobian)


def _step(jacobian: Array, y: Array, r: Array, lower: Array, upper: Array) -> Array:
    """Newton's step, in which an unknown that presses on its bound stays there."""
    pressed = ((y <= lower) & (r > 0)) | ((y >= upper) & (r < 0)) | (lower == upper)
    if pressed.any():
        jacobian = np.where(pressed[..., None], np.eye(y.shape[1]), jacobian)
        r = np.where(pressed, 0.0, r)
    step = -_solved(jacobian, r)
    return step / np.maximum(abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP, 1.0)


def _solved(matrix: Array, r: Array) -> Array:
    """x in `matrix` x = r; or r itself, where that is singular."""
    if r.shape[1] == 2:  # the usual size, at which Cramer's rule is several times as fast
        a, b, c, d = matrix.reshape(-1, 4).T
        determinant, (first, second) = a * d - b * c, r.T
        x = np.array([d * first - b * second, a * second - c * first]) / determinant
        return np.where(abs(determinant) > _SINGULAR, x, r.T).T
    is_regular = abs(np.linalg.det(matrix)) > _SINGULAR
    matrix = np.where(is_regular[:, None, None], matrix, np.eye(r.shape[1]))
    return np.linalg.solve(matrix, r[..., None])[..., 0]


def _broyden(jacobian: Array, step: Array, change: Array) -> Array:
    miss = change - (jacobian * step[:, None, :]).sum(axis=2)
    return miss[:, :, None] * (step / (step**2).sum(axis=1, keepdims=True))[:, None, :]


def _differences(
    residuals: Callable[[Array, Array], Array], y: Array, r: Array, upper: Array, rows: Array
) -> Array:
    """The Jacobian, with all its columns from one call."""
    size = y.shape[1]
    steps = np.where(y[rows] + _DIFFERENCE > upper[rows], -_DIFFERENCE, _DIFFERENCE)
    moved = y[rows, None, :] + steps[:, None, :] * np.eye(size)
    changed = residuals(moved.reshape(-1, size), np.repeat(rows, size)).reshape(moved.shape)
    return (changed - r[rows, None, :]).transpose(0, 2, 1) / steps[:, None, :]
