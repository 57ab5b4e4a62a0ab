"""The fan or pump that moves a secondary stream."""

from collections.abc import Iterator
from typing import Annotated, ClassVar

from cyclesim import units
from cyclesim.arrays import PerCase
from cyclesim.components.part import Efficiency, Part, Power, PressureDrop
from cyclesim.errors import InputError
from cyclesim.files.schema import Quantity

POWER_KEYS = ("power", "specific_power", "pressure_drop", "external_pressure")


class Drive(Part):
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (POWER_KEYS,)

    power: Power = None
    """Electrical power of the fan or pump."""
    rated_flow: Annotated[PerCase, Quantity(units.VOLUME_FLOW, gt=0)] = None
    """The volume flow at which `power` or a pressure holds. The pressure then goes with the square
    of the flow, and the power with its cube."""
    specific_power: Annotated[PerCase, Quantity(units.POWER_PER_FLOW, ge=0)] = None
    """In place of `power`: that for each unit of volume flow."""
    pressure_drop: PressureDrop = None
    """All that the fan or pump works against, if its power is not given."""
    external_pressure: PressureDrop = None
    """In place of `pressure_drop`: that of ducts or pipes, to which a geometry adds its own."""
    efficiency: Efficiency = 0.5
    """Of the fan or pump, with either pressure."""

    def check(self) -> None:
        if self.rated_flow is not None and not self.given(*POWER_KEYS):
            raise InputError("a rated_flow needs the power at that flow. Add it.")

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if not self.given("pressure_drop", "external_pressure"):
            yield "efficiency", "it applies only to a pressure_drop or an external_pressure"

    @property
    def is_driven(self) -> bool:
        return bool(self.given(*POWER_KEYS))

    @property
    def follows_flow(self) -> bool:
        return bool(self.given("rated_flow", *POWER_KEYS[1:]))

    def power_at(self, volume_flow: PerCase, own_drop: PerCase = 0.0) -> PerCase:
        """W: as given, or V dp / efficiency. `own_drop` is the exchanger's, in Pa.

        By the fan laws, pressure goes with the square of the flow, and power with its cube.
        """
        ratio = 1.0 if self.rated_flow is None else volume_flow / self.rated_flow
        if self.power is not None:
            return self.power * ratio**3
        if self.specific_power is not None:
            return volume_flow * self.specific_power * ratio**2
        if self.pressure_drop is not None:
            return volume_flow * self.pressure_drop * ratio**2 / self.efficiency
        return volume_flow * (own_drop + self.external_pressure * ratio**2) / self.efficiency
