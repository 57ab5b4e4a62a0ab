"""One flash at a time, for programs that ask for properties in a Python loop."""

import functools
from typing import NamedTuple

import numpy as np

from cyclesim.equilibrium.blend_flash import flash_blend
from cyclesim.equilibrium.pure_flash import flash_pure
from cyclesim.equilibrium.states import COLUMNS, Given, Status
from cyclesim.fluids.fluid import Fluid, medium_of

_GIVEN = {name: Given[name.upper()].value for name in "Tpqhs"}
_OK = Status.OK.value
_REMEMBERED = 64  # a numerical Jacobian comes back to the same few states again and again


class Point(NamedTuple):
    """A state in SI units per unit mass. q is NaN outside the two-phase region."""

    T: float
    p: float
    rho: float
    h: float
    s: float
    q: float


class ScalarFlash:
    """The numbers of `Fluid.state`, without the cost of its checks and of new arrays.

    `at("p", 1e6, "h", 4e5)` takes one of `medium.INPUT_PAIRS`, in that order. The arrays are used
    again for each flash, so threads may not share an instance.
    """

    def __init__(self, fluid: Fluid) -> None:
        medium = medium_of(fluid)
        self._fluid, self._inputs = fluid, (np.empty(1), np.empty(1))
        self._columns, self._status = np.empty((len(COLUMNS), 1)), np.empty(1, np.int64)
        self._point = self._columns[: len(Point._fields), 0]
        self._constants = (medium.models, medium.members, medium.boundaries, np.zeros(1, np.int64))
        self._outputs = [self._columns, self._status]
        self._kernel = flash_pure if medium.component_count == 1 else flash_blend
        if medium.component_count > 1:
            self._outputs.append(np.empty((2, 1, medium.component_count)))
        self.at = functools.lru_cache(_REMEMBERED)(self._flash)

    def _flash(self, first: str, a: float, second: str, b: float) -> Point:
        firsts, seconds = self._inputs
        firsts[0], seconds[0] = a, b
        given = (_GIVEN[first], firsts, _GIVEN[second], seconds)
        self._kernel(*self._constants, *given, *self._outputs)
        if self._status[0] != _OK:
            self._fluid.state(**{first: a, second: b})  # raises StateError, with the cause
        return Point._make(self._point.tolist())
