"""What every geometry tells the exchanger that it describes."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal, NamedTuple, Self

from cyclesim import units
from cyclesim.arrays import PerCase
from cyclesim.components.findings import Finding
from cyclesim.components.part import Factor, Part
from cyclesim.components.pressures import OPTIMAL
from cyclesim.correlations.channels.channel import Channel
from cyclesim.files.schema import Quantity

Count = Annotated[PerCase, Quantity(units.DIMENSIONLESS, ge=1, le=10_000)]
Circuits = Annotated[PerCase, Quantity(units.DIMENSIONLESS, ge=1, words=(OPTIMAL,))]

COPPER, ALUMINIUM, STAINLESS_STEEL = 390.0, 220.0, 15.0  # W/(m K)


class Bank(NamedTuple):
    """Passages side by side, which a stream takes at one mass flux.

    Its figures are those of a whole exchanger that is all like it.
    """

    channel: Channel
    flow_area: PerCase  # m2, of all the passages
    length: PerCase  # m, of each
    bends: PerCase = 0.0  # return bends along that length
    bend_radius: PerCase = None  # m


class Geometry(Part):
    kind: ClassVar[str]  # the exchanger's `model`
    # Whether it takes one film and one friction for each cell, at an even heat flux.
    is_coarse: ClassVar[bool] = False

    flow: Literal["counter", "parallel", "counter-condensing", "counter-evaporating"] = "counter"
    """`counter` if the refrigerant enters where the other stream leaves. The last two are counter
    in that role, and parallel when the machine reverses."""
    refrigerant_side_multiplier: Factor = 1.0
    """Multiplies the refrigerant's heat-transfer coefficients."""
    friction_multiplier: Annotated[PerCase, Quantity(units.DIMENSIONLESS, ge=0)] = 1.0
    """Multiplies the refrigerant's friction."""

    def arrangement(self, heat_sign: int) -> str:
        own = "counter-condensing" if heat_sign > 0 else "counter-evaporating"
        return "counterflow" if self.flow in ("counter", own) else "parallel"

    @property
    def banks(self) -> list[Bank]:
        """The refrigerant's, from its liquid end to its vapour end."""
        raise NotImplementedError

    @property
    def wall_area(self) -> PerCase:
        """m2, on the refrigerant's side."""
        raise NotImplementedError

    @property
    def wall_resistance(self) -> PerCase:
        """K/W."""
        raise NotImplementedError

    @property
    def volume(self) -> PerCase:
        """m3, on the refrigerant's side."""
        raise NotImplementedError

    @property
    def film_multiplier(self) -> PerCase:
        return self.refrigerant_side_multiplier

    @property
    def most_circuits(self) -> PerCase:
        """Where the search for `circuits: optimal` ends."""
        return 32.0

    def contradictions(self, where: str) -> Iterator[Finding]:
        yield from ()


class TwoPassages(Geometry):
    """A wall with a liquid, or more refrigerant, on its other side."""

    def inside_out(self) -> Self:
        """As the other stream sees it."""
        raise NotImplementedError

    @property
    def liquid_film_multiplier(self) -> PerCase:
        raise NotImplementedError
