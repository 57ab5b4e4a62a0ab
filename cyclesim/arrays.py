"""The two types in which numbers are handed about."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

# One number, or an array with a number for each case. The two broadcast together, which no union
# can say to a type checker.
PerCase: TypeAlias = Any


def clipped(values: PerCase, low: PerCase, high: PerCase) -> PerCase:
    """As `np.clip`, without the checks that cost it several times as much on a few cases."""
    return np.minimum(np.maximum(values, low), high)
