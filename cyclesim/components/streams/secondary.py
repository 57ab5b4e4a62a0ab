"""The stream of water, steam, glycol or air on the other side of an exchanger."""

from collections.abc import Iterator, Set
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np

from cyclesim import units
from cyclesim.arrays import PerCase
from cyclesim.components.findings import Finding
from cyclesim.components.part import (
    Difference,
    PositiveDifference,
    Temperature,
)
from cyclesim.components.streams import properties, steam
from cyclesim.components.streams.drive import Drive
from cyclesim.components.streams.inlet import HUMIDITY_KEYS, Inlet
from cyclesim.components.streams.stream import Stream, WaterStream
from cyclesim.correlations.heat_transfer import Phase
from cyclesim.errors import Fault, InputError
from cyclesim.exchange import psychrometrics
from cyclesim.files.schema import Quantity

STREAM_KEYS = (
    "inlet_temperature",
    "outlet_temperature",
    "temperature_change",
    "mass_flow",
    "volume_flow",
    "face_velocity",
)
FLOW_KEYS = STREAM_KEYS[3:]
_LEAST_CHANGE = 0.05  # K: less suggests a flow that was meant for another fluid, or a wrong unit
_GUESSED_CHANGE = 5.0  # K
_TEMPERATURES = ("inlet_temperature", "outlet_temperature")
_STEAM_ONLY = ("saturation_temperature", "superheat")
_NOT_FOR_STEAM = ("temperature_change", *FLOW_KEYS)
_AIR_ONLY = (*HUMIDITY_KEYS, "altitude", "face_velocity")
_ROUNDING = 1e-6  # K


class Secondary(Drive, Inlet):
    """Any two of the temperatures, their change and a flow fix a liquid or air.

    Steam is fixed by its pressure or saturation temperature, and its flow is a result.
    """

    alternatives: ClassVar = (
        *Drive.alternatives,
        FLOW_KEYS,
        HUMIDITY_KEYS,
        ("pressure", "saturation_temperature", "altitude"),
        ("outlet_temperature", "superheat"),
    )

    fluid: Literal["water", "air", "ethylene-glycol", "propylene-glycol", "steam"]
    """Air is dry unless it has a humidity. Water stays liquid. Steam is raised from feed water."""
    concentration: Annotated[
        Any, Quantity(units.DIMENSIONLESS, ge=0, le=properties.MAX_CONCENTRATION)
    ] = None
    """The glycol's share of the mass."""
    outlet_temperature: Temperature = None
    """Of the stream as it leaves. Steam leaves saturated unless it has this or a `superheat`."""
    temperature_change: PositiveDifference = None
    """How much the stream warms in a condenser or cools in an evaporator."""
    mass_flow: Annotated[Any, Quantity(units.MASS_FLOW, gt=0)] = None
    """Of the stream; of air, without its water vapour. SCFM and Nm3/h are mass flows."""
    volume_flow: Annotated[Any, Quantity(units.VOLUME_FLOW, gt=0)] = None
    """Of the stream, as it enters."""
    face_velocity: Annotated[PerCase, Quantity(units.VELOCITY, gt=0)] = None
    """In place of a flow: the air's speed ahead of a finned coil."""
    saturation_temperature: Temperature = None
    """Of steam, in place of its `pressure`."""
    superheat: Difference = None
    """Of the steam that leaves."""

    @property
    def is_steam(self) -> bool:
        return self.fluid == "steam"

    @property
    def has_flow(self) -> bool:
        return bool(self.given(*FLOW_KEYS))

    def check(self) -> None:
        super().check()
        if self.fluid != "air" and (extra := self.given(*_AIR_ONLY)):
            raise InputError(f"{self.fluid} takes no {extra[0]}; only air does. Remove it.")
        if self.is_steam:
            self._check_steam()
        else:
            self._check_single_phase()
        if self.fluid.endswith("glycol") and self.concentration is None:
            raise InputError(
                f"{self.fluid} needs its share of the mass. Add 'concentration: 30 %'."
            )
        if not self.fluid.endswith("glycol") and self.concentration is not None:
            raise InputError(f"{self.fluid} takes no concentration. Remove it, or name a glycol.")

    def _check_steam(self) -> None:
        if extra := self.given(*_NOT_FOR_STEAM):
            raise InputError(
                f"steam takes no {extra[0]}: its flow is a result, and it boils at its pressure or "
                "saturation_temperature. Remove the key, or for a liquid write 'fluid: water'."
            )
        if not self.given("pressure", "saturation_temperature"):
            raise InputError(
                "steam needs a pressure or a saturation_temperature. Add one like "
                "'pressure: 2 bar'.",
                code=Fault.MISSING,
            )

    def _check_single_phase(self) -> None:
        if extra := self.given(*_STEAM_ONLY):
            raise InputError(
                f"{self.fluid} takes no {extra[0]}. To raise steam, write 'fluid: steam'. If the "
                "key is the refrigerant's, move it out of secondary."
            )
        if self.pressure is not None and self.fluid.endswith("glycol"):
            raise InputError(
                f"{self.fluid} takes no pressure. Remove it, or if it is the refrigerant's, move "
                "it out of secondary."
            )
        given = self.given(*STREAM_KEYS)
        if len(given) != 2 or not self.given(*_TEMPERATURES):
            cause = (
                f"{' and '.join(given) or 'nothing'} does not fix the stream. Give "
                "inlet_temperature and one of temperature_change, outlet_temperature, mass_flow "
                "and volume_flow."
            )
            if self.fluid == "water" and self.given("pressure", *_NOT_FOR_STEAM) == ["pressure"]:
                cause += " Or, to raise steam at that pressure, write 'fluid: steam'."
            raise InputError(cause, code=Fault.MISSING)
        if self.is_humid and self.inlet_temperature is None:
            cause = "a humidity is that of the air that enters. Give its inlet_temperature too."
            raise InputError(cause, code=Fault.MISSING)

    @classmethod
    def displaced(cls, old: Set[str], new: Set[str]) -> set[str]:
        """A stream has two of STREAM_KEYS. One new key keeps the old one that goes with it best.

        A key that only steam takes removes those that steam does not take, and the reverse.
        """
        rivals = super().displaced(old, new)
        if new & set(_STEAM_ONLY):
            rivals |= set(_NOT_FOR_STEAM) - new
        if new & set(_NOT_FOR_STEAM):
            rivals |= set(_STEAM_ONLY) - new
        added = [key for key in STREAM_KEYS if key in new]
        kept = [key for key in STREAM_KEYS if key in old - new - rivals]
        if not added or len(added) + len(kept) <= 2:
            return rivals
        if len(added) > 1:
            return rivals | set(kept)
        return rivals | set(kept[:-1] if added[0] in _TEMPERATURES else kept[1:])

    @classmethod
    def keys_not_for(cls, fluid: object, before: object = None) -> set[str]:
        """The keys that an override removes by naming this fluid in place of the one `before`."""
        if fluid is None:
            return set()
        keys = set(_NOT_FOR_STEAM if fluid == "steam" else _STEAM_ONLY)
        if fluid != "air":
            keys |= set(_AIR_ONLY)
        is_glycol = str(fluid).endswith("glycol")
        if is_glycol or (before is not None and (fluid == "air") != (before == "air")):
            keys.add("pressure")
        return keys if is_glycol else keys | {"concentration"}

    def through(self, face_area: PerCase) -> Self:
        """A copy in which a `face_velocity` has become the volume flow through this many m2."""
        if self.face_velocity is None:
            return self
        return self.replace(face_velocity=None, volume_flow=self.face_velocity * face_area)

    def holding(
        self, flow: PerCase | None = None, temperatures: tuple[PerCase, PerCase] | None = None
    ) -> Self:
        """A copy that is fixed by a mass flow in kg/s, or else by (T_in, T_out) in K.

        With a flow it keeps the first temperature that it was given. Steam is returned as it is.
        """
        if self.is_steam:
            return self
        if temperatures is None:
            end = self.given(*_TEMPERATURES)[0]
            held = {end: getattr(self, end), "mass_flow": flow}
        else:
            held = dict(zip(_TEMPERATURES, temperatures, strict=True))
        return self.replace(**dict.fromkeys(STREAM_KEYS) | held)

    def guessed_ends(self, sign: int) -> tuple[PerCase, PerCase]:
        """T_in and T_out before the heat is known; `sign` is 1 if the stream is heated, else -1.

        They are exact unless a flow is given, when the change is taken to be 5 K.
        """
        if self.is_steam:
            boiler = self._boiler()
            return boiler.inlet.T, boiler.outlet.T
        if len(self.given(*_TEMPERATURES)) == 2:
            return self.inlet_temperature, self.outlet_temperature
        change = _GUESSED_CHANGE if self.temperature_change is None else self.temperature_change
        return self._ends(sign * change)

    def stream(self, heat_gain: PerCase) -> Stream:
        """The stream that gains this heat, in W: Q = m (h_out - h_in).

        For air and glycols that is m cp (T_out - T_in), with cp at the mean temperature.
        """
        if self.is_steam:
            return self._boiler().stream(heat_gain)
        if not self.has_flow:
            if self.temperature_change is None:
                rise = self.outlet_temperature - self.inlet_temperature
            else:
                rise = np.copysign(self.temperature_change, heat_gain)
            return self._stream(rise, heat_gain)
        stream = Stream(*self._ends(0.0), heat_gain, np.inf)
        for _ in range(3):  # cp and density depend little on T
            flow = self.mass_flow
            if flow is None:
                flow = self.volume_flow * self._density(stream)
            stream = self._stream(heat_gain / (flow * self._cp(stream)), heat_gain)
        return stream

    def flow(self, stream: Stream) -> PerCase:
        """kg/s."""
        if isinstance(stream, steam.SteamStream):
            return stream.mass_flow
        return stream.capacity_rate / self._cp(stream) if self.mass_flow is None else self.mass_flow

    def phase(self, stream: Stream) -> Phase:
        """The liquid's properties at its mean temperature. For steam, the liquid is water."""
        return properties.liquid_phase(self._substance, self.concentration, stream.T_mean)

    def drive_power(self, stream: Stream, own_drop: PerCase = 0.0) -> PerCase:
        """W: electrical power of the fan or pump. `own_drop` is the exchanger's, in Pa."""
        if not self.follows_flow:
            return 0.0 if self.power is None else self.power
        return self.power_at(self.flow(stream) / self._density(stream), own_drop)

    def obstacles(self, stream: Stream, where: str) -> Iterator[Finding]:
        if isinstance(stream, steam.SteamStream):
            yield from self._steam_obstacles(stream, where)
            return
        freezing = properties.freezing_point(self.fluid, self.concentration)
        coldest = np.minimum(stream.T_in, stream.T_out)
        yield Finding(coldest < freezing - 1e-9, f"the {self.fluid} would freeze in the {where}")
        if self.fluid == "water" and self.pressure is not None:
            hottest = np.maximum(stream.T_in, stream.T_out)
            boils = hottest > steam.boiling_point(self.pressure) + _ROUNDING
            boils &= self.pressure < steam.BOILING_PRESSURES[1]
            text = f"the water would boil in the {where}: raise its pressure"
            is_heated = stream.heat_gain > 0
            yield Finding(boils & is_heated, f"{text}, or to raise steam write 'fluid: steam'")
            yield Finding(boils & np.logical_not(is_heated), text)

    def _steam_obstacles(self, stream: steam.SteamStream, where: str) -> Iterator[Finding]:
        yield Finding(
            stream.heat_gain < 0,
            f"steam can only be raised, and the refrigerant takes heat in the {where}",
        )
        if self.pressure is None:
            given, (low, high) = self.saturation_temperature, steam.BOILING_TEMPERATURES
        else:
            given, (low, high) = self.pressure, steam.BOILING_PRESSURES
        yield Finding(
            (given < low) | (given > high),
            f"the steam in the {where} must boil between water's triple and critical points",
        )
        boiling = stream.boiler.bubble.T
        if self.inlet_temperature is not None:
            yield Finding(
                self.inlet_temperature < units.ICE_POINT - _ROUNDING,
                f"the feed water would freeze in the {where}",
            )
            yield Finding(
                self.inlet_temperature > boiling + _ROUNDING,
                f"the feed water enters the {where} above its boiling point: lower its "
                "inlet_temperature, or leave that out for saturated water",
            )
        if self.outlet_temperature is not None:
            yield Finding(
                self.outlet_temperature < boiling - _ROUNDING,
                f"the steam would leave the {where} below its boiling point: raise its "
                "outlet_temperature, or leave that out for saturated steam",
            )

    def cautions(self, stream: Stream, where: str) -> Iterator[Finding]:
        if self.is_steam:
            return
        # Water's properties are taken all along it, and the others' at the mean.
        hottest = np.maximum(stream.T_in, stream.T_out) if self.fluid == "water" else stream.T_mean
        yield Finding(
            hottest > properties.highest_temperature(self.fluid) + _ROUNDING,
            f"the {self.fluid} in the {where} is hotter than its property data",
        )
        if self.has_flow:
            yield Finding(
                abs(stream.T_out - stream.T_in) < _LEAST_CHANGE,
                f"the {self.fluid} hardly warms or cools in the {where}, so check its flow",
            )

    @property
    def _substance(self) -> str:
        """The fluid that enters, as `properties` names it."""
        return "water" if self.is_steam else self.fluid

    def _boiler(self) -> steam.Boiler:
        if self.pressure is None:
            p = steam.vapour_pressure(self.saturation_temperature)
        else:
            p = np.clip(self.pressure, *steam.BOILING_PRESSURES)
        T_steam = self.outlet_temperature
        if self.superheat is not None:
            T_steam = steam.boiling_point(p) + self.superheat
        return steam.Boiler(p, self.inlet_temperature, T_steam)

    def _ends(self, rise: PerCase) -> tuple[PerCase, PerCase]:
        if self.inlet_temperature is None:
            return self.outlet_temperature - rise, self.outlet_temperature
        return self.inlet_temperature, self.inlet_temperature + rise

    def _stream(self, rise: PerCase, heat_gain: PerCase) -> Stream:
        kind = WaterStream if self.fluid == "water" else Stream
        return kind(*self._ends(rise), heat_gain, np.divide(heat_gain, rise))

    def _cp(self, stream: Stream) -> PerCase:
        if isinstance(stream, WaterStream):
            return stream.mean_cp
        cp = properties.heat_capacity(self.fluid, self.concentration, stream.T_mean)
        return cp + self.air(stream.T_in).w * psychrometrics.VAPOUR_CP if self.is_humid else cp

    def _density(self, stream: Stream) -> PerCase:
        """At the inlet. For air, that of the dry air in it."""
        density = properties.density(self._substance, self.concentration, stream.T_in)
        if self.fluid != "air" or not self.given("pressure", "altitude", *HUMIDITY_KEYS):
            return density
        dry = psychrometrics.specific_volume(stream.T_in, units.ATMOSPHERE, 0.0)
        return density * dry / psychrometrics.specific_volume(*self.air(stream.T_in))
