"""The evaporator and the condenser, as a scenario describes them."""

from collections.abc import Iterator, Set
from typing import Annotated, ClassVar, Literal

from cyclesim import units
from cyclesim.arrays import PerCase
from cyclesim.components.exchangers.external_node import SIZES, CondenserNode, EvaporatorNode
from cyclesim.components.exchangers.geometries.choice import AnyGeometry, check_model
from cyclesim.components.exchangers.geometries.coil import Coil
from cyclesim.components.exchangers.side_keys import OUTLET_KEYS, Side, Subcooling
from cyclesim.components.node import Component
from cyclesim.components.part import Conductance, Difference, PositiveDifference
from cyclesim.components.streams.secondary import Secondary
from cyclesim.errors import Fault, InputError
from cyclesim.files.schema import Quantity

PRESSURE_KEYS = ("saturation_temperature", "pressure", *SIZES)


class ExternalExchanger(Side, Component):
    """As a rule one key fixes the pressure, and a second the state of the outlet."""

    alternatives: ClassVar = (*Side.alternatives, SIZES[:3])
    margin_key: ClassVar[str]  # the second, unless another is given

    model: Literal[
        "counterflow", "parallel", "crossflow", "tube-in-tube", "fin-tube", "microchannel", "plate"
    ] = "counterflow"
    """How the streams meet, or the kind of its `geometry`."""
    UA: Conductance = None
    """The conductance between the streams, with a dry surface. It is the same for every fluid."""
    pinch: PositiveDifference = None
    """The smallest difference between the streams, wherever it lies. A chiller's approach to the
    leaving water is this."""
    approach: PositiveDifference = None
    """The difference between the streams where the refrigerant leaves."""
    geometry: AnyGeometry | None = None
    """Its dimensions, of the kind that `model` names."""
    secondary: Secondary | None = None
    """The water, glycol, air or steam on the other side."""
    air_side_share: Annotated[PerCase, Quantity(units.DIMENSIONLESS, ge=0.05, le=0.98)] = 0.65
    """With no geometry, the share of 1/UA that is the air's film; the default is assumed. The
    larger it is, the colder an evaporator's surface, and the more water it takes."""
    defrost: Literal["on-demand", "timed", "none"] = "on-demand"
    """How frost is cleared from an evaporator in humid air."""

    @classmethod
    def displaced(cls, old: Set[str], new: Set[str]) -> set[str]:
        """One new key keeps the one old key that goes with it best. Two new keys keep none."""
        old, new = ({*PRESSURE_KEYS, *OUTLET_KEYS} & set(keys) for keys in (old, new))
        if not new or (new <= old and not cls.clash(old)):
            return set()
        if len(new) > 1:
            return old - new
        (key,) = new
        partners = [cls.margin_key]
        if key == "outlet_temperature":
            partners = ["pressure", "saturation_temperature", *SIZES]
        elif key in OUTLET_KEYS:
            partners = ["saturation_temperature", *SIZES, "pressure"]
        elif key == "pressure":
            partners = ["outlet_temperature", *reversed(SIZES), *partners]
        elif key in SIZES:
            partners = ["pressure", *partners]
        if key in PRESSURE_KEYS and key != "approach" and "pressure" not in old:
            partners += ["quality", "superheat"]
            if len(old) > 1:  # so these were fixing the outlet
                partners += ["outlet_temperature", "approach"]
        kept = [other for other in partners if other in old - new and not cls.clash({key, other})]
        return old - new - set(kept[:1])

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys()
        if self.secondary is None:
            yield "model", "there is no secondary stream"
        if not (self.secondary and self.secondary.is_humid and self.node.heat_sign < 0):
            for key in ("air_side_share", "defrost"):
                yield key, "it applies only to an evaporator in humid air"
        elif self.geometry:
            yield "air_side_share", "it is a result of the geometry"

    def check(self) -> None:
        check_model(self.model, self.geometry)
        if (sizes := self.given(*SIZES, "volume")) and self.secondary is None:
            raise InputError(
                f"{sizes[0]} needs the other stream. Add one like 'secondary: {{fluid: water, "
                "inlet_temperature: 30 °C, temperature_change: 5 K}'.",
                code=Fault.MISSING,
            )
        if self.geometry and self.volume is not None:
            raise InputError("the geometry gives the volume. Remove it.", path=("volume",))
        if self.secondary:
            self._check_stream(self.secondary)

    def _check_stream(self, secondary: Secondary) -> None:
        is_coil = isinstance(self.geometry, Coil)
        if is_coil and secondary.fluid != "air":
            raise InputError(f"a {self.model} coil takes air, not {secondary.fluid}.")
        if self.geometry and not is_coil and secondary.fluid in ("air", "steam"):
            noun = "plate exchanger" if self.model == "plate" else self.model
            raise InputError(f"a {noun} takes water or a glycol, not {secondary.fluid}.")
        if secondary.face_velocity is not None and not is_coil:
            cause = "it needs the face of a finned coil's geometry. Give a volume_flow instead."
            raise InputError(cause, path=("secondary", "face_velocity"))
        if secondary.external_pressure is not None and not self.geometry:
            cause = "only a geometry adds its own loss to it. Give the whole as pressure_drop."
            raise InputError(cause, path=("secondary", "external_pressure"))
        if secondary.is_steam:
            if self.node.heat_sign < 0:
                raise InputError("steam is raised in a condenser. As a source, give hot water.")
            if self.model == "crossflow":
                raise InputError("steam is raised in counterflow or in parallel flow.")


class Evaporator(ExternalExchanger):
    node: ClassVar = EvaporatorNode
    noun: ClassVar = "evaporator"
    margin_key: ClassVar = "superheat"

    superheat: Difference = 0.0
    """Of the vapour that leaves, from its dew point. With a fixed expansion device it is a
    result."""

    def check(self) -> None:
        if self.subcooling is not None:
            raise InputError("subcooling belongs under a condenser.", path=("subcooling",))
        super().check()


class Condenser(ExternalExchanger):
    """Above the critical pressure it is a gas cooler."""

    node: ClassVar = CondenserNode
    noun: ClassVar = "condenser"
    margin_key: ClassVar = "subcooling"

    subcooling: Subcooling = 0.0
    """Of the liquid that leaves, from its bubble point. `optimal` finds the best COP."""
