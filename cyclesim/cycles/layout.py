"""The named layouts: shorthand for the networks that most machines are.

compressor -> (injection -> high stage) -> condenser -> (economiser or flash tank)
  -> (suction-line exchanger) -> valve -> evaporator -> (suction-line exchanger) -> compressor
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import ClassVar, Literal

from pydantic import Field, field_validator

from cyclesim.components.exchangers.external import Condenser, Evaporator, ExternalExchanger
from cyclesim.components.exchangers.external_node import SIZES
from cyclesim.components.exchangers.geometries.choice import AnyGeometry
from cyclesim.components.exchangers.internal import Exchanger
from cyclesim.components.exchangers.reversible import NAMES, ROLES, ReversibleExchanger
from cyclesim.components.exchangers.side_keys import Side
from cyclesim.components.node import Component, Port
from cyclesim.components.part import Difference, Part, PositiveDifference, Share, Volume
from cyclesim.components.pipe import Pipe
from cyclesim.components.pressures import MEAN, LevelPressure, LevelTemperature
from cyclesim.components.registry import AnyCompressor, AnyValve
from cyclesim.components.separator import Separator
from cyclesim.components.valve import ThermostaticValve
from cyclesim.components.vessels import Accumulator, Receiver
from cyclesim.cycles.cycle import Cycle
from cyclesim.cycles.network import Link, Network
from cyclesim.errors import Fault, InputError
from cyclesim.files.document import KeyPath

_DRAWN = ("cascade", "booster", "ejector")
_LABELS = {
    "expansion": "expansion device",
    "suction_line": "suction-line exchanger",
    "lines.suction": "suction line",
    "lines.discharge": "discharge line",
    "lines.liquid": "liquid line",
    "indoor": "indoor exchanger",
    "outdoor": "outdoor exchanger",
}
_OF_A_TANK = ("volume", "liquid_level")
_SIDE_VALVE, _COOLING_VALVE = "injection valve", "liquid_injection"


class SuctionLine(Part):
    """Warms the suction gas with the liquid that is about to enter the expansion device."""

    effectiveness: Share
    """The heat passed, over the most that either stream could pass."""


class Injection(Part):
    """The economiser or the flash tank between two stages."""

    alternatives: ClassVar = (("pressure", "saturation_temperature"), ("approach", "geometry"))

    pressure: LevelPressure = None
    """At which vapour is injected. By default, the geometric mean of suction and liquid."""
    saturation_temperature: LevelTemperature = None
    """The dew point at the injection pressure."""
    superheat: Difference = 5.0
    """Of the vapour that leaves an economiser."""
    approach: PositiveDifference = 5.0
    """Of an economiser: the main liquid as it leaves, over the side stream as it enters."""
    model: Literal["tube-in-tube", "plate"] = "tube-in-tube"
    """The kind of its `geometry`."""
    geometry: AnyGeometry | None = None
    """Of an economiser, in place of its `approach`. The liquid takes its `refrigerant_side`."""
    volume: Volume = None
    """Of a flash tank, for the charge."""
    liquid_level: Share = 0.2
    """The share of a flash tank's volume that is liquid."""

    def check(self) -> None:
        _BLANK.replace(model=self.model, geometry=self.geometry).check()


class Lines(Part):
    """The pipes between the components."""

    suction: Pipe | None = None
    """The last thing before the compressor. Its `outlet_temperature` is the return gas's."""
    discharge: Pipe | None = None
    """From the compressor to the condenser."""
    liquid: Pipe | None = None
    """The first thing after the condenser."""


class Layout(Cycle):
    """A usual cycle. It also takes two exchangers, as a one-way or a reversible machine."""

    exchanger_keys: ClassVar[tuple[str, str]]

    layout: Literal["basic", "transcritical", "economiser", "flash-tank", "liquid-injection"] = (
        "basic"
    )
    """An economiser or a flash tank injects vapour between two stages. Liquid injection feeds the
    suction just enough liquid to keep to the `max_discharge_temperature`. All but `basic` may have
    a gas cooler."""
    compressor: AnyCompressor
    """The compressor, or the low stage if there is a `high_stage`."""
    high_stage: AnyCompressor | None = None
    """A second compressor after the injection. If it has a size, that fixes the pressure there."""
    expansion: AnyValve = Field(default_factory=ThermostaticValve)
    """The expansion device. By default, a valve that holds the evaporator's superheat."""
    suction_line: SuctionLine | None = None
    """An exchanger between the suction gas and the liquid before the valve."""
    injection: Injection | None = None
    """The economiser or the flash tank of those layouts."""
    lines: Lines | None = None
    """The suction, discharge and liquid lines."""
    receiver: Receiver | None = None
    """A vessel for spare charge, after the condenser."""
    accumulator: Accumulator | None = None
    """A vessel for spare charge, after the evaporator."""

    @field_validator("layout", mode="before")
    @classmethod
    def _refuse_drawn_circuits(cls, layout: object) -> object:
        if kind := next((kind for kind in _DRAWN if kind in str(layout).casefold()), None):
            raise InputError(
                f"there is no {kind} layout. Draw the circuit with components and connections: "
                "'cyclesim examples' lists some."
            )
        return layout

    @classmethod
    def exchanger_names(cls, mode: str) -> tuple[str, str]:
        """Of the one that evaporates, and of the one that condenses."""
        return cls.exchanger_keys

    def exchangers(self) -> tuple[ExternalExchanger, ExternalExchanger]:
        """The evaporator and the condenser."""
        raise NotImplementedError

    @property
    def injects_vapour(self) -> bool:
        return self.layout in ("economiser", "flash-tank")

    @property
    def has_gas_cooler(self) -> bool:
        """Whether the high side is meant to work above the critical pressure too."""
        _, condenser = self.exchangers()
        has_outlet = condenser.given("outlet_temperature", *SIZES) and not condenser.states(
            "subcooling"
        )
        return bool(has_outlet) and condenser.pressure is not None and self.layout != "basic"

    def network(self) -> Network:
        (cold, hot), (evaporator, condenser) = self.exchanger_names(self.mode), self.exchangers()
        parts: dict[str, Component | None] = {
            "compressor": self.compressor,
            "high_stage": self.high_stage,
            cold: self._fed(evaporator),
            hot: condenser,
            "receiver": self.receiver,
            "accumulator": self.accumulator,
            "expansion": self.expansion,
            "injection": self._injection() if self.injects_vapour else None,
            _SIDE_VALVE: ThermostaticValve() if self.injects_vapour else None,
        }
        if self.suction_line:
            parts["suction_line"] = _BLANK.replace(effectiveness=self.suction_line.effectiveness)
        if self.layout == "liquid-injection":
            parts[_COOLING_VALVE] = ThermostaticValve(cools="compressor")
        if self.lines:
            parts |= {f"lines.{name}": pipe for name, pipe in self.lines.entries().items()}
        components = {name: part for name, part in parts.items() if part is not None}
        chains = ([port for port in chain if port.node in components] for chain in self._chains())
        links = (Link(*ends) for chain in chains for ends in pairwise(chain))
        return self._network(
            components,
            tuple(dict.fromkeys(links)),
            labels=_LABELS | {"injection": self.layout.replace("-", " ")},
            unnamed=frozenset([_SIDE_VALVE]),
            is_subcritical=self.layout == "basic",
        )

    def place_of(self, path: KeyPath) -> KeyPath:
        if path[:1] != ("components",):
            return () if path[:1] == ("connections",) else path
        name, *keys = path[1:]
        return *str(name).split("."), *(key for key in keys if key not in ("hot", "cold"))

    def _chains(self) -> list[list[Port]]:
        """With every part that a layout may have."""
        compressor, valve = Port("compressor"), Port(_SIDE_VALVE)
        evaporator, condenser = self.exchanger_names(self.mode)
        high = [
            compressor,
            *map(Port, ("high_stage", "lines.discharge", condenser, "receiver", "lines.liquid")),
        ]
        low = [
            Port("suction_line", "hot"),
            Port("expansion"),
            Port(evaporator),
            Port("accumulator"),
        ]
        low += [Port("suction_line", "cold"), Port("lines.suction"), compressor]
        liquid = Port("receiver" if self.receiver else condenser)
        if self.lines and self.lines.liquid:
            liquid = high[-1]
        port = Port("high_stage") if self.high_stage else Port("compressor", "injection")
        if self.layout == "economiser":
            hot, cold = Port("injection", "hot"), Port("injection", "cold")
            return [[*high, hot, *low], [liquid, valve, cold, port]]
        if self.layout == "flash-tank":
            liquid, vapour = Port("injection", "liquid"), Port("injection", "vapour")
            return [[*high, valve, Port("injection")], [liquid, *low], [vapour, port]]
        if self.layout == "liquid-injection":
            return [high + low, [liquid, Port(_COOLING_VALVE), compressor]]
        return [high + low]

    def _fed(self, evaporator: ExternalExchanger) -> ExternalExchanger:
        """A fixed expansion device makes the superheat a result."""
        if self.expansion.model == "thermostatic":
            return evaporator
        return evaporator.replace(superheat=None).with_entries({"superheat": evaporator.superheat})

    def _injection(self) -> Component:
        keys = self.injection or Injection()
        level = {"pressure": keys.pressure, "saturation_temperature": keys.saturation_temperature}
        if not (keys.given(*level) or (self.high_stage and self.high_stage.is_sized)):
            level["pressure"] = MEAN
        if self.layout == "flash-tank":
            return Separator().replace(**level, volume=keys.volume, liquid_level=keys.liquid_level)
        cold = Side().replace(**level, saturation_basis="dew", superheat=keys.superheat)
        if keys.geometry:
            return _BLANK.replace(cold=cold, model=keys.model, geometry=keys.geometry)
        return _BLANK.replace(cold=cold, approach=keys.approach)

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys()
        if self.layout == "flash-tank":
            for key in ("injection.superheat", "injection.approach"):
                yield key, "a flash tank's vapour and liquid leave saturated"
        if self.injection:
            own = self._injection().idle_keys()
            yield from ((f"injection.{key}", why) for key, why in own)
            if self.layout == "economiser":
                yield from ((f"injection.{key}", "it is a flash tank's") for key in _OF_A_TANK)
        if self.expansion.model != "thermostatic":
            evaporator, _ = self.exchanger_names(self.mode)
            yield f"{evaporator}.superheat", f"it is a result of the {self.expansion.device}'s flow"
        if self.high_stage and not self.high_stage.is_sized:
            for key in ("speed", "min_speed", "max_speed"):
                yield f"high_stage.{key}", "the high stage has no displacement"

    def check(self) -> None:
        (_, name), (_, condenser) = self.exchanger_names(self.mode), self.exchangers()
        if self.layout == "transcritical" and condenser.pressure is None:
            label = _LABELS.get(name, name)
            raise InputError(f"give the {label} a pressure, such as '100 bar' or 'optimal'.")
        if self.layout == "transcritical" and not self.has_gas_cooler:
            raise InputError(
                "a gas cooler has no subcooling. Give one of outlet_temperature, UA, pinch, "
                "approach, geometry.",
                code=Fault.MISSING,
                path=(name,),
            )
        if self.layout == "basic" and isinstance(condenser.pressure, str):
            raise InputError(
                "an optimal pressure is a gas cooler's. Add 'layout: transcritical', or give a "
                "saturation_temperature instead."
            )
        if condenser.superheat is not None:
            raise InputError("it belongs under cycle.evaporator.", path=("condenser", "superheat"))
        if not self.injects_vapour and (extras := self.given("injection", "high_stage")):
            raise InputError(f"{extras[0]} needs 'layout: economiser' or 'layout: flash-tank'.")
        if self.layout == "flash-tank" and self.injection and self.injection.geometry:
            raise InputError("a geometry is an economiser's.", path=("injection", "geometry"))
        if self.layout == "transcritical" and not self.compressor.can_feed_gas_cooler:
            raise InputError(
                "a map in dew points cannot feed a gas cooler. If its second variable is the "
                "discharge pressure, add a discharge_pressure_unit."
            )
        if self.high_stage and self.high_stage.is_sized:
            if not self.compressor.is_sized:
                raise InputError("give both stages a displacement and speed, or only the first.")
            if self.injection and self.injection.given("pressure", "saturation_temperature"):
                raise InputError(
                    "the high_stage's size fixes the injection pressure. Remove one of them."
                )
        super().check()


class OneWayLayout(Layout):
    exchanger_keys: ClassVar = ("evaporator", "condenser")

    evaporator: Evaporator
    """The exchanger that takes up heat."""
    condenser: Condenser
    """The exchanger that gives off heat. Above the critical pressure it is a gas cooler."""

    def exchangers(self) -> tuple[ExternalExchanger, ExternalExchanger]:
        return self.evaporator, self.condenser


class ReversibleLayout(Layout):
    """The two exchangers change places with the `mode`. All else stays where it is in the cycle."""

    exchanger_keys: ClassVar = ("indoor", "outdoor")

    indoor: ReversibleExchanger
    """The condenser in heating, and the evaporator in cooling."""
    outdoor: ReversibleExchanger
    """The evaporator in heating, and the condenser in cooling."""

    @classmethod
    def exchanger_names(cls, mode: str) -> tuple[str, str]:
        return NAMES[mode]

    def exchangers(self) -> tuple[ExternalExchanger, ExternalExchanger]:
        cold, hot = (getattr(self, name) for name in NAMES[self.mode])
        return cold.in_role(Evaporator), hot.in_role(Condenser)

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys()
        for name, role in zip(NAMES[self.mode], ROLES, strict=True):
            part: ReversibleExchanger = getattr(self, name)
            yield from ((f"{name}.{key}", why) for key, why in part.in_role(role).idle_keys())
            for key in part.keys_not_for(role):
                yield f"{name}.{key}", f"in {self.mode}, the {_LABELS[name]} is the {role.noun}"

    def check(self) -> None:
        for name, part in zip(NAMES[self.mode], self.exchangers(), strict=True):
            try:
                part.check()
            except InputError as error:
                cause = f"in {self.mode} this is the {part.noun}, and {error.cause}"
                raise InputError(cause, code=error.code, path=(name, *error.path)) from None
        super().check()


_BLANK = Exchanger.model_construct(hot=Side.model_construct(), cold=Side.model_construct())
