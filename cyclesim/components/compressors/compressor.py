"""What all compressors share: a size, a speed, a drive and a shell."""

from collections.abc import Collection, Iterator
from typing import Annotated, ClassVar, Literal

import numpy as np

from cyclesim import units
from cyclesim.arrays import PerCase
from cyclesim.components.compressors.compression import Compression, Lift
from cyclesim.components.compressors.node import (
    SECOND_STAGE,
    CompressorNode,
    FirstStage,
    SecondStage,
)
from cyclesim.components.findings import OVERHEATS, Finding
from cyclesim.components.node import Component, Port, Wiring
from cyclesim.components.part import (
    Efficiency,
    Factor,
    Power,
    Speed,
    Temperature,
    Volume,
)
from cyclesim.components.pressures import LevelPressure, LevelTemperature
from cyclesim.components.states import capped
from cyclesim.errors import Fault, InputError
from cyclesim.files.schema import Quantity
from cyclesim.fluids.state import State

LEAST_FILLING = 1e-3  # of the swept volume; a model that gives less is held here, and has no flow
NOMINAL_SWEPT_RATE = 1e-3  # m3/s, for a compressor that is yet to be sized


class Compressor(Component):
    node: ClassVar = CompressorNode
    noun: ClassVar = "compressor"
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (
        ("heat_loss", "shell_UA"),
        ("displacement", "swept_volume"),
        ("discharge_pressure", "discharge_saturation_temperature"),
    )
    speed_keys: ClassVar[tuple[str, ...]] = ()  # those that refer to the rated_speed

    displacement: Volume = None
    """Swept volume of one revolution. One in m3/h or cfm is the swept flow at `speed`."""
    swept_volume: Annotated[PerCase, Quantity(units.VOLUME_FLOW, gt=0)] = None
    """In place of `displacement` and `speed`: their product."""
    speed: Speed = None
    """Of the shaft. Hz counts its turns, so 50 Hz is 3000 rpm."""
    min_speed: Speed = None
    """The lowest speed of a variable-speed drive."""
    max_speed: Speed = None
    """The highest speed of a variable-speed drive."""
    rated_speed: Speed = None
    """At which the efficiencies, or the `friction_loss`, hold."""
    drive_efficiency: Efficiency = None
    """Of an inverter, apart from its constant loss; 1 by default. Its heat does not reach the
    refrigerant."""
    drive_constant_loss: Power = None
    """What the inverter loses at any load, which lowers its efficiency at part load."""
    scale: Factor = 1.0
    """Multiplies every flow and power, as if this many compressors ran side by side."""
    heat_loss: Annotated[PerCase, Quantity(units.DIMENSIONLESS, ge=0, lt=1)] = 0.0
    """The share of the motor's electrical power that leaves through the shell."""
    shell_UA: Annotated[PerCase, Quantity(units.CONDUCTANCE, ge=0)] = None
    """In place of `heat_loss`: conductance from a shell at the discharge temperature."""
    ambient_temperature: Temperature = 298.15
    """Around the shell, with `shell_UA`."""
    free_volume: Volume = None
    """The space for gas within the shell, which holds part of the charge."""
    shell_side: Literal["suction", "discharge"] = "suction"
    """The gas that fills the `free_volume`."""
    refrigerant_in_oil: Annotated[PerCase, Quantity(units.MASS, ge=0)] = None
    """The part of the charge that is dissolved in the oil."""
    max_discharge_temperature: Temperature = 423.15
    """A case with a hotter discharge is flagged, unless a valve `cools` the compressor."""
    discharge_pressure: LevelPressure = None
    """Between two stages, where nothing else fixes the pressure."""
    discharge_saturation_temperature: LevelTemperature = None
    """In place of `discharge_pressure`: the dew point there."""

    @classmethod
    def wiring(cls, ports: Collection[str]) -> Wiring:
        if "injection" not in ports:
            return super().wiring(ports)
        first, second = Port(""), Port(SECOND_STAGE)
        nodes = {"": (FirstStage, ""), SECOND_STAGE: (SecondStage, "")}
        return Wiring(nodes, {"": first, "injection": second}, {"": second}, ((first, second),))

    def check(self) -> None:
        if self.displacement is not None and self.speed is None:
            raise InputError("a displacement needs a speed. Add one, such as 'speed: 3450 rpm'.")
        if self.swept_volume is not None and self.speed is not None:
            raise InputError(
                "a swept_volume includes the speed. With a speed, give a displacement."
            )
        if self.drive_constant_loss is not None and not self.is_sized:
            raise InputError(
                "a drive_constant_loss needs the compressor's size. Give its displacement and "
                "speed.",
                code=Fault.MISSING,
            )
        keys = self.given(*self.speed_keys)
        if keys and self.displacement is None:
            cause = f"a {keys[0]} needs the compressor's displacement and speed. Give them."
            raise InputError(cause, code=Fault.MISSING)
        if keys and self.rated_speed is None:
            cause = f"say at which speed the {keys[0]} holds, such as 'rated_speed: 3600 rpm'."
            raise InputError(cause, code=Fault.MISSING)

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if self.shell_UA is None:
            yield "ambient_temperature", "it applies only to a shell_UA"
        if self.free_volume is None:
            yield "shell_side", "it applies only to a free_volume"
        if self.speed is None:
            yield from ((key, "there is no speed") for key in ("min_speed", "max_speed"))
        if self.speed_keys and not self.given(*self.speed_keys):
            yield "rated_speed", f"it applies only to a {' or '.join(self.speed_keys)}"

    @property
    def has_drive(self) -> bool:
        return bool(self.given("drive_efficiency", "drive_constant_loss"))

    @property
    def is_sized(self) -> bool:
        return bool(self.given("displacement", "swept_volume"))

    @property
    def can_feed_gas_cooler(self) -> bool:
        return True

    def swept_rate(self, speed: PerCase) -> PerCase:
        """m3/s, before `scale`."""
        if self.displacement is not None:
            return self.displacement * speed
        return NOMINAL_SWEPT_RATE if self.swept_volume is None else self.swept_volume

    def compress(self, lift: Lift, speed: PerCase, mass_flow: PerCase = None) -> Compression:
        """With a `mass_flow`, the compressor is taken to be of just the size that passes it."""
        flow, power = self.flow_and_power(lift, speed)
        least = LEAST_FILLING * lift.suction.rho * self.swept_rate(speed)
        stalled = (flow <= least) | (power <= 0)
        flow = np.maximum(flow, least)
        power = np.where(stalled, np.maximum(power, flow * lift.work), power)
        if mass_flow is not None:
            flow, power = mass_flow / self.scale, power * mass_flow / (self.scale * flow)
        shell_loss = self.heat_loss * power
        if self.shell_UA is not None:
            shell_loss = self._shell_loss(lift, flow, power)
        return Compression(self.scale * flow, self.scale * power, self.scale * shell_loss, stalled)

    def flow_and_power(self, lift: Lift, speed: PerCase) -> tuple[PerCase, PerCase]:
        raise NotImplementedError

    def contradictions(self, name: str) -> Iterator[Finding]:
        if self.min_speed is not None and self.max_speed is not None:
            text = f"the {name}'s min_speed is above its max_speed"
            yield Finding(self.min_speed > self.max_speed, text)

    def cautions(self, lift: Lift) -> Iterator[Finding]:
        yield Finding((lift.suction.q < 1 - 1e-6) | (lift.isentropic.q < 0.9), "wet compression")

    def speed_cautions(self, speed: PerCase) -> Iterator[Finding]:
        yield from ()

    def limits_passed(self, discharge: State, speed: PerCase, name: str) -> Iterator[Finding]:
        yield Finding(
            self.max_discharge_temperature + 1e-6 < discharge.T,
            f"the {name}{OVERHEATS}",
        )
        yield from self.speed_cautions(speed)
        if speed is not None and self.min_speed is not None:
            too_slow = speed < self.min_speed * (1 - 1e-9)
            yield Finding(too_slow, f"the {name} runs below its min_speed")
        if speed is not None and self.max_speed is not None:
            too_fast = speed > self.max_speed * (1 + 1e-9)
            yield Finding(too_fast, f"the {name} runs above its max_speed")

    def _shell_loss(self, lift: Lift, flow: PerCase, power: PerCase) -> PerCase:
        """Q = UA (T2 - T_ambient) with h2 = h1 + (P - Q)/m, in W, by secants from h2s."""
        medium, start = lift.medium, lift.isentropic
        surplus = power - flow * lift.work - self.shell_UA * (start.T - self.ambient_temperature)
        excess = 0.1 * start.p / start.rho  # h2 - h2s
        for _ in range(3):
            end = capped(medium, start.p, h=start.h + excess)
            slope = np.nan_to_num((end.T - start.T) / (end.h - start.h))
            excess = surplus / (flow + self.shell_UA * np.maximum(slope, 0.0))
            excess = np.maximum(excess, -lift.work)  # the shell cannot lose more than it is given
        return power - flow * (lift.work + excess)
