"""A batch of networks as systems of equations, in the form that `newton` takes."""

import numpy as np

from cyclesim.arrays import Array
from cyclesim.components.findings import Finding
from cyclesim.cycles.network import Network
from cyclesim.cycles.newton import Problem, Root, find_roots
from cyclesim.cycles.plan import Plan
from cyclesim.cycles.rescue import rescue
from cyclesim.cycles.start import Start
from cyclesim.cycles.tearing import tears_of
from cyclesim.cycles.trial import Media, Trial
from cyclesim.cycles.unknowns import tear, unknowns_of

_OTHER_STARTS = (-8.0, 8.0, -22.0, 22.0)  # in the residuals' units, along each unknown in turn


class Equations:
    def __init__(self, network: Network, plan: Plan, media: Media) -> None:
        self.network, self.plan, self.media = network, plan, media
        unknowns = unknowns_of(Trial(network, plan, media, {}, {}))
        self.tears = tears_of(network, plan, media, unknowns)
        self.unknowns = [*unknowns, *map(tear, self.tears)]
        self.variables = [unknown.variable for unknown in self.unknowns]
        self.names = tuple(variable.name for variable in self.variables)
        self.start, *self._limits = map(self._table, ("start", "slope", "lower", "upper"))
        self._every = np.arange(len(self.start))
        self._latest: tuple[Array, Trial] | None = None

    @property
    def problem(self) -> Problem:
        return Problem(self._residuals, *self._limits)

    def trial(self, x: Array, cases: Array | None = None) -> Trial:
        values = dict(zip(self.names, x.T.copy(), strict=True))
        if cases is not None:
            return Trial(self.network[cases], self.plan, self.media[cases], values, self.tears)
        # The solver's last trial is often its answer, and then most of that is worked out already.
        if self._latest is None or not (x == self._latest[0]).all():
            self._latest = x.copy(), Trial(self.network, self.plan, self.media, values, self.tears)
        return self._latest[1]

    def root(self, near: Start, thorough: bool = True) -> Root:
        """From `near`, where that has a value, or else from each unknown's own guess."""
        start, count = self.start.copy(), len(self.start)
        if not self.names:
            return Root(start, start, np.ones(count, bool), start, np.empty((count, 0, 0)))
        for name, column in zip(self.names, start.T, strict=True):
            if name in near.values:
                np.copyto(column, near.values[name], where=~np.isnan(near.values[name]))
        size, jacobian = len(self.names), near.jacobians.get(self.names)
        if near.values and jacobian is None:  # near a root, a true Jacobian pays for itself at once
            jacobian = np.full((count, size, size), np.nan)
        root = find_roots(self.problem, start, np.arange(count), jacobian=jacobian)
        return rescue(self.problem, self.start, root, thorough)

    def start_from(self, root: Root) -> Start:
        return Start(dict(zip(self.names, root.x.T, strict=True)), {self.names: root.jacobian})

    def other_roots(self, cases: Array) -> tuple[Array, Root]:
        """What Newton's method finds from several other starts, and the case that each is for."""
        shifts = np.concatenate([shift * np.eye(len(self.names)) for shift in _OTHER_STARTS])
        repeated = np.repeat(cases, len(shifts))
        moves = np.tile(shifts, (len(cases), 1)) / self.problem.slope[repeated]
        return repeated, find_roots(self.problem, self.start[repeated] + moves, repeated)

    def bounds_met(self, root: Root) -> list[Finding]:
        """The cases with no root within bounds. A later unknown tends to be the deeper cause."""
        return [
            finding._replace(cases=root.converged & (beyond == side) & finding.cases)
            for variable, beyond in reversed(list(zip(self.variables, root.beyond.T, strict=True)))
            for side, reasons in ((-1, variable.below), (1, variable.above))
            for finding in reasons
        ]

    def is_within_bounds(self, root: Root) -> Array:
        """A bound that has no reason is one at which an unknown may rest."""
        barred_below, barred_above = (
            [bool(getattr(variable, side)) for variable in self.variables]
            for side in ("below", "above")
        )
        barred = ((root.beyond < 0) & barred_below) | ((root.beyond > 0) & barred_above)
        return root.converged & ~barred.any(axis=1)

    def _residuals(self, x: Array, cases: Array) -> Array:
        is_every_case = len(cases) == len(self._every) and (cases == self._every).all()
        trial = self.trial(x, None if is_every_case else cases)
        return np.array([unknown.residual(trial) for unknown in self.unknowns]).T.copy()

    def _table(self, field: str) -> Array:
        table = np.empty((self.network.case_count, len(self.variables)))
        for variable, column in zip(self.variables, table.T, strict=True):
            column[:] = getattr(variable, field)
        return table
