"""A compressor in a network: as one stage, or as two about an injection port."""

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.components import pressures
from cyclesim.components.compressors.compression import LEAST_PRESSURE_RATIO, Compression, Lift
from cyclesim.components.findings import Code, Finding
from cyclesim.components.node import CHARGE, Column, Connection, Node, Results
from cyclesim.components.specification import (
    KELVIN_PER_LOG,
    Balance,
    Choice,
    Fixes,
    Specification,
)
from cyclesim.components.states import at_cap
from cyclesim.errors import InputError
from cyclesim.lazy import lazy
from cyclesim.units import ICE_POINT

SIZE = "displacement"  # the specification that a compressor's size is, whichever key gives it
SECOND_STAGE = ".second"
_USUAL_LIFT = 35.0  # K of saturation temperature


class Stage(Node[Any]):
    """One step of compression, whose `compression` is for a compressor of the given size."""

    keeps_level = False
    raises_pressure = True
    exergy_account = "compressor"

    @property
    def compression(self) -> Compression:
        raise NotImplementedError

    def check(self) -> None:
        if self.inlet.edge.level == self.outlet.edge.level:
            raise InputError(
                "its inlet and its outlet are at one pressure. Put a valve on each way back."
            )

    def saturation_steps(self) -> Iterator[tuple[Connection, Connection, float, float]]:
        yield self.outlet, self.inlet, _USUAL_LIFT, 1.0

    @lazy
    def lift(self) -> Lift:
        return Lift.to(self.inlet.medium, self.inlet.state, self.outlet.p)

    @lazy
    def size_ratio(self) -> Array:
        """How many compressors of the given size it takes to pass the flow."""
        return self.inlet.mass_flow / self.compression.mass_flow

    @lazy
    def motor_power(self) -> Array:
        return self.size_ratio * self.compression.power

    @property
    def drive_loss(self) -> PerCase:
        """P_motor (1/eta - 1), in W."""
        efficiency = self.part.drive_efficiency
        return 0.0 if efficiency is None else self.motor_power * (1 / efficiency - 1)

    @lazy
    def power(self) -> Array:
        """From the mains."""
        return self.motor_power + self.drive_loss

    @lazy
    def shell_loss(self) -> Array:
        return self.size_ratio * self.compression.shell_loss

    @property
    def energy_input(self) -> PerCase:
        return self.motor_power - self.shell_loss

    def leaving(self, port: str) -> Array:
        return self.inlet.h + self.compression.enthalpy_rise

    def entropy_generation(self, T0: Array) -> PerCase:
        return self.entropy_rise + (self.shell_loss + self.drive_loss) / T0

    def obstacles(self) -> Iterator[Finding]:
        yield Finding(
            self.outlet.p <= LEAST_PRESSURE_RATIO * self.inlet.p,
            f"the {self.label}'s discharge pressure would not be above its suction pressure",
            Code.COMPRESSION,
        )
        stalled = f"the {self.label} delivers no flow at these pressures"
        yield Finding(self.compression.stalled, stalled, Code.COMPRESSION)
        yield Finding(
            at_cap(self.lift.medium, self.lift.isentropic)
            | at_cap(self.lift.medium, self.outlet.state),
            f"the {self.label}'s discharge would be hotter than the fluid's model allows",
            Code.COMPRESSION,
        )


class CompressorNode(Stage):
    """Without a size, or where its size is not used, it is as large as the flow needs."""

    results: ClassVar[Results] = {
        "power_W": Column(
            "Electrical, with any drive.", lambda node: sum(stage.power for stage in node.stages)
        ),
        "drive_loss_W": Column(
            "What the inverter loses, if there is one.",
            lambda node: sum(stage.drive_loss for stage in node.stages),
        ),
        "mass_flow_kg_s": Column("At the suction.", lambda node: node.inlet.mass_flow),
        "p_suction_kPa": Column("At the inlet.", lambda node: node.inlet.p / 1e3),
        "p_discharge_kPa": Column("At the outlet.", lambda node: node.discharge.p / 1e3),
        "T_suction_C": Column("At the inlet.", lambda node: node.inlet.state.T - ICE_POINT),
        "T_discharge_C": Column("At the outlet.", lambda node: node.discharge.state.T - ICE_POINT),
        "swept_volume_m3_h": Column("After any resizing.", lambda node: node.swept_volume * 3600),
        "size_factor": Column("Its `scale`, after any resizing.", lambda node: node.scale),
    } | CHARGE

    @property
    def stages(self) -> list[Stage]:
        return [self]

    @property
    def discharge(self) -> Connection:
        return self.stages[-1].outlet

    def specifications(self) -> Iterator[Specification]:
        yield from pressures.pressure_specifications(self, self.discharge, "discharge_")
        if self.part.is_sized:
            yield self.size_specification()

    def size_specification(self) -> Specification:
        """It draws its own flow, or else the suction pressure settles where it draws what comes."""
        floating = Choice(Fixes.PRESSURE, self.inlet.index, 1, lambda node: node.excess_flow)
        return Specification(SIZE, [*self.balance_choices(lambda node: node.own_flow()), floating])

    def keys_that_fix(self, fixes: Fixes) -> list[str]:
        return [] if self.part.is_sized else [SIZE]

    def saturation_guesses(self) -> Iterator[tuple[Connection, PerCase]]:
        yield from pressures.guess_from_keys(self, self.discharge, "discharge_")

    def pressure_limits(self) -> tuple[str, str]:
        return (
            f"the {self.label} is too large for the flow that reaches it",
            f"the {self.label} is too small for the flow that reaches it",
        )

    def own_flow(self) -> Balance:
        return Balance([self.inlet.index], lambda: [1.0], lambda: self.compression.mass_flow)

    @property
    def excess_flow(self) -> Array:
        offered = np.maximum(self.inlet.flow, 1e-6 * self.compression.mass_flow)
        return KELVIN_PER_LOG * np.log(self.compression.mass_flow / offered)

    @lazy
    def speed(self) -> PerCase:
        return None if self.part.speed is None else self.part.speed * self.trial.speed_ratio

    @property
    def whole_lift(self) -> Lift:
        return self.lift

    @lazy
    def whole(self) -> Compression:
        # Only a shell's conductance makes the discharge depend on the size.
        fits_flow = self.part.shell_UA is not None and self.role(SIZE) is None
        flow = np.maximum(self.inlet.flow, 1e-12) if fits_flow else None
        return self.part.compress(self.whole_lift, self.speed, flow)

    @property
    def compression(self) -> Compression:
        return self.whole

    @lazy
    def scale(self) -> Array:
        """The compressor's `scale`, after any resizing."""
        if self.role(SIZE) is not None:
            return self.part.scale * self.trial.resizing
        natural = self.whole
        if self.part.shell_UA is not None:
            natural = self.part.compress(self.whole_lift, self.speed)
        return self.part.scale * self.inlet.mass_flow / natural.mass_flow

    @lazy
    def swept_volume(self) -> PerCase:
        """m3/s; NaN for a map that does not state its displacement."""
        is_known = self.part.given("displacement", "swept_volume") or not self.part.is_sized
        return self.scale * self.part.swept_rate(self.speed) if is_known else np.nan

    @property
    def drive_loss(self) -> PerCase:
        """With the constant loss, once for each compressor, however many stages it has."""
        constant = self.part.drive_constant_loss
        return super().drive_loss + (0.0 if constant is None else self.scale * constant)

    def reports(self, quantity: str) -> bool:
        return self.part.has_drive if quantity == "drive_loss_W" else super().reports(quantity)

    @property
    def has_volume(self) -> bool:
        return bool(self.part.given("free_volume", "refrigerant_in_oil"))

    @property
    def charge(self) -> PerCase:
        """Any liquid that reaches the shell is taken to pass on, and not to collect."""
        keys = self.part
        held = 0.0 if keys.refrigerant_in_oil is None else keys.refrigerant_in_oil
        if keys.free_volume is None:
            return held
        gas = self.inlet if keys.shell_side == "suction" else self.discharge
        return held + keys.free_volume * np.fmin(gas.state.rho, gas.dew.rho)

    def contradictions(self) -> Iterator[Finding]:
        yield from self.part.contradictions(self.label)
        if not self.part.can_feed_gas_cooler:
            supercritical = self.discharge.p >= self.discharge.nominal_medium.member("p_critical")
            yield Finding(supercritical, "a map in dew points cannot feed a gas cooler")

    def cautions(self) -> Iterator[Finding]:
        speed = self.speed if self.part.is_sized else None
        yield from self.part.limits_passed(self.discharge.state, speed, self.label)
        yield from self.part.cautions(self.whole_lift)
        yield Finding(self.discharge.state.q < 1 - 1e-6, "wet compression")


class FirstStage(CompressorNode):
    """With an injection port, a compressor keeps the intake and efficiency that it has without."""

    @property
    def stages(self) -> list[Stage]:
        second = self.trial.nodes[self.name + SECOND_STAGE]
        assert isinstance(second, Stage)
        return [self, second]

    @lazy
    def whole_lift(self) -> Lift:  # type: ignore[override]
        return Lift.to(self.inlet.medium, self.inlet.state, self.discharge.p)

    @lazy
    def compression(self) -> Compression:  # type: ignore[override]
        return self.share_of_whole(self.lift)

    def share_of_whole(self, lift: Lift) -> Compression:
        whole, share = self.whole, lift.work / self.whole_lift.work
        return whole._replace(power=share * whole.power, shell_loss=share * whole.shell_loss)


class SecondStage(Stage):
    @lazy
    def compression(self) -> Compression:  # type: ignore[override]
        first = self.trial.nodes[self.component]
        assert isinstance(first, FirstStage)
        return first.share_of_whole(self.lift)
