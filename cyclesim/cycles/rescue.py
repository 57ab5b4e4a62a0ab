"""A slow but sure method for the few cases in which Newton's steps get stuck.

They stick where a residual does not rise steadily: at a change of flow regime, say. But between
an unknown's bounds its residual either changes sign or points beyond a bound. So one unknown is
bracketed, with all the others solved at each of its trial values.
"""

import numpy as np

from cyclesim.cycles.newton import NOISE, Problem, Root, find_roots
from cyclesim.eos.model import Array

_FIRST_STRIDE = 2.0  # in the residuals' units
_MAX_TRIALS = 40


def rescue(problem: Problem, start: Array, root: Root) -> Root:
    """`root`, with as many as possible of its unconverged cases solved."""
    size = start.shape[1]
    cases = np.flatnonzero(~root.converged)
    if not len(cases):
        return root
    # The unknown with the largest residual is the likeliest culprit, so it is tried first.
    order = np.argsort(-np.nan_to_num(abs(root.residuals[cases])), kind="stable")
    for origin, narrow in ((root.x.copy(), 1.0), (start, 0.02)):  # first in haste, then with care
        for rank in range(size):
            left = ~root.converged[cases]
            if not left.any():
                return root
            found = _bracket(problem, origin[cases[left]], cases[left], order[left, rank], narrow)
            for mine, theirs in zip(root, found, strict=True):
                mine[cases[left][found.converged]] = theirs[found.converged]
    return root


def _bracket(problem: Problem, start: Array, cases: Array, held: Array, narrow: float) -> Root:
    """March each case's `held` unknown until its residual changes sign, and bisect to `narrow`."""
    slope, lower, upper = (array[cases, held] for array in problem[1:])
    x = np.clip(start, problem.lower[cases], problem.upper[cases])
    too_low, too_high = np.full((2, len(cases)), np.nan)
    stride, rows = _FIRST_STRIDE / slope, np.arange(len(cases))
    jacobian = np.tile(np.eye(x.shape[1]), (len(x), 1, 1))
    for _ in range(_MAX_TRIALS):
        others = find_roots(problem, x[rows], cases[rows], held[rows], jacobian[rows])
        x[rows], jacobian[rows] = others.x, others.jacobian
        at = np.arange(len(rows)), held[rows]
        value, residual = others.x[at], others.residuals[at]
        too_low[rows] = np.where(residual < 0, value, too_low[rows])
        too_high[rows] = np.where(residual > 0, value, too_high[rows])
        middle, width = (too_low + too_high)[rows] / 2, abs(too_high - too_low)[rows]
        onward = np.clip(value - np.sign(residual) * stride[rows], lower[rows], upper[rows])
        following = np.where(np.isnan(middle), onward, middle)
        stride[rows] *= 1.5
        done = (width * slope[rows] < narrow) | (abs(following - value) * slope[rows] < NOISE)
        going = ~done & (abs(residual) > NOISE)
        rows = rows[going]
        if not len(rows):
            break
        x[rows, held[rows]] = following[going]
    return find_roots(problem, x, cases)
