"""The evaporator and the condenser, as a scenario describes them."""

from typing import Annotated, Any, ClassVar, Literal

from cyclesim import units
from cyclesim.components.part import (
    Conductance,
    Difference,
    Part,
    PositiveDifference,
    PressureDrop,
    Temperature,
)
from cyclesim.components.secondary import Secondary
from cyclesim.components.tube_in_tube import Geometry
from cyclesim.errors import InputError
from cyclesim.files.schema import Quantity

SIZES = ("UA", "pinch", "approach", "geometry")


class Exchanger(Part):
    model: Literal["counterflow", "parallel", "crossflow", "tube-in-tube"] = "counterflow"
    """How the streams meet. A tube-in-tube is in counterflow, and takes a `geometry`."""
    saturation_temperature: Temperature = None
    saturation_basis: Literal["mean", "dew", "bubble"] = "mean"
    """The mean is of bubble and dew in a condenser, and of inlet and dew in an evaporator."""
    UA: Conductance = None
    pinch: PositiveDifference = None
    """The smallest difference between the streams, wherever it lies."""
    approach: PositiveDifference = None
    """The difference between the streams where the refrigerant leaves."""
    geometry: Geometry | None = None
    pressure_drop: PressureDrop = None
    """Of the refrigerant. A tube-in-tube adds its own."""
    secondary: Secondary | None = None

    @property
    def given_drop(self) -> Any:
        return 0.0 if self.pressure_drop is None else self.pressure_drop

    @property
    def sizing(self) -> str:
        """The key that says how large the exchanger is, or where it runs."""
        return self.given(*self.alternatives[0])[0]

    def check(self) -> None:
        if not self.given(*self.alternatives[0]):
            raise InputError(f"give one of {', '.join(self.alternatives[0])}.")
        if (self.model == "tube-in-tube") != (self.geometry is not None):
            raise InputError("'model: tube-in-tube' and a geometry go together. Give both or none.")
        if self.sizing in SIZES and self.secondary is None:
            raise InputError(
                f"{self.sizing} needs the other stream. Add one like 'secondary: {{fluid: water, "
                "inlet_temperature: 30 °C, temperature_change: 5 K}'."
            )
        if self.geometry and self.secondary and self.secondary.fluid == "air":
            raise InputError("a tube-in-tube takes water or a glycol, not air.")


class Evaporator(Exchanger):
    alternatives: ClassVar = (("saturation_temperature", *SIZES),)

    superheat: Difference = 0.0
    """From the dew point. With an orifice or a capillary it is a result instead."""


class Condenser(Exchanger):
    """With a `pressure`, which must lie above the critical one, it is a gas cooler."""

    alternatives: ClassVar = (
        ("saturation_temperature", *SIZES, "outlet_temperature"),
        ("saturation_temperature", "pressure"),
        ("subcooling", "pressure"),
    )

    subcooling: Difference = 0.0
    """From the bubble point."""
    pressure: Annotated[Any, Quantity(units.PRESSURE, gt=0, words=("optimal",))] = None
    """At a gas cooler's inlet; `optimal` finds the one with the best COP."""
    outlet_temperature: Temperature = None
    """Of the refrigerant that leaves a gas cooler."""

    @property
    def is_gas_cooler(self) -> bool:
        return self.pressure is not None

    def check(self) -> None:
        super().check()
        if self.outlet_temperature is not None and not self.is_gas_cooler:
            raise InputError(
                "outlet_temperature is for a gas cooler. Add its pressure, or give a "
                "saturation_temperature and a subcooling."
            )
