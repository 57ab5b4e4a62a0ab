"""What the user should be told about some of the cases."""

from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import NamedTuple

from cyclesim.arrays import PerCase
from cyclesim.correlations.validity import Excursion

OVERSIZED = "its size no longer counts"
OUT_OF_RANGE = " is outside the range of "  # in a message, between a quantity and its correlation
OVERHEATS = "'s discharge is above its max_discharge_temperature"  # after a compressor's name


class Code(IntEnum):
    """The kinds of finding. Of several obstacles, the first in this order is reported."""

    NONE = 0
    TWO_LIQUIDS = 1
    PRESSURE_LOST = 2
    PRESSURES_OUT_OF_ORDER = 3
    ONE_PHASE = 4
    REVERSED_FLOW = 5
    COMPRESSION = 6
    NO_HEAT = 7
    OTHER = 8
    BELOW_LOWEST_SPEED = 9
    ABOVE_HIGHEST_SPEED = 10
    SECOND_LAW = 11


class Finding(NamedTuple):
    cases: PerCase  # a mask
    text: str  # for people; programs go by the code
    code: Code = Code.OTHER


def out_of_range(excursions: Iterable[Excursion], label: str) -> Iterator[Finding]:
    for cases, correlation, quantity in excursions:
        yield Finding(cases, f"the {label}'s {quantity}{OUT_OF_RANGE}{correlation}")
