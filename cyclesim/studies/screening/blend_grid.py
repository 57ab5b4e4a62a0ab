"""Every blend of some candidates, on a grid of mass fractions."""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cyclesim.arrays import Array

_BLOCK = 2048  # blends; each holds a phase envelope of about 16 kB while it is solved


class Blends(NamedTuple):
    components: tuple[str, ...]
    fractions: Array  # by mass: a row for each blend, with no zeros


@dataclass(frozen=True)
class BlendGrid:
    """The pure candidates come first, then the binaries, and so on. No blend comes twice."""

    candidates: tuple[str, ...]
    max_components: int
    divisions: int

    @property
    def sizes(self) -> range:
        return range(1, min(self.max_components, len(self.candidates), self.divisions) + 1)

    @property
    def count(self) -> int:
        return sum(map(self.count_of, self.sizes))

    def count_of(self, size: int) -> int:
        """How many blends have this number of components."""
        return math.comb(len(self.candidates), size) * math.comb(self.divisions - 1, size - 1)

    def rows_of(self, size: int) -> range:
        """The numbers of the blends that have this number of components."""
        first = sum(map(self.count_of, range(1, size)))
        return range(first, first + self.count_of(size))

    def blocks(self, rows: range | None = None) -> Iterator[Blends]:
        """The blends with these numbers, or all, in blocks that share their components."""
        rows = range(self.count) if rows is None else rows
        for size in self.sizes:
            own, per_set = self.rows_of(size), math.comb(self.divisions - 1, size - 1)
            at, end = max(rows.start, own.start), min(rows.stop, own.stop)
            while at < end:
                number, first = divmod(at - own.start, per_set)
                count = min(end - at, per_set - first, _BLOCK)
                (chosen,) = _combinations(len(self.candidates), size, np.array([number]))
                # The whole is cut into parts at the marks between its divisions.
                cuts = 1 + _combinations(self.divisions - 1, size - 1, first + np.arange(count))
                parts = np.diff(cuts, axis=1, prepend=0, append=self.divisions)
                yield Blends(tuple(self.candidates[i] for i in chosen), parts / self.divisions)
                at += count


def _combinations(n: int, k: int, numbers: Array) -> Array:
    """The rows of `itertools.combinations(range(n), k)` that have these numbers.

    Counted from the last, a row's number is the sum of C(n - 1 - item, k - place) over its items.
    """
    left, rows = math.comb(n, k) - 1 - numbers, np.empty((len(numbers), k), int)
    for place in range(k):
        binomials = _binomials(n, k - place, math.comb(n, k))
        found = np.searchsorted(binomials, left, side="right") - 1
        rows[:, place], left = n - 1 - found, left - binomials[found]
    return rows


@functools.lru_cache(maxsize=32)
def _binomials(n: int, k: int, most: int) -> Array:
    return np.array([min(math.comb(m, k), most) for m in range(n)])
