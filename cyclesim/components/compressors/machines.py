"""Reciprocating and scroll compressors, whose efficiencies are results."""

from typing import Annotated, ClassVar, Literal

import numpy as np

from cyclesim import units
from cyclesim.arrays import PerCase
from cyclesim.components.compressors.compression import Lift
from cyclesim.components.compressors.compressor import Compressor
from cyclesim.components.part import Area, Power, Share
from cyclesim.components.states import capped
from cyclesim.errors import InputError
from cyclesim.files.schema import Quantity


class _PositiveDisplacement(Compressor):
    """What the physical models share: motor and friction losses, leakage and suction heating."""

    speed_keys: ClassVar = ("friction_loss",)

    constant_loss: Power = 0.0
    """Motor and friction loss that does not depend on the load or the speed."""
    friction_loss: Power = None
    """Viscous friction at the `rated_speed`. It grows with the square of the speed."""
    proportional_loss: Annotated[PerCase, Quantity(units.DIMENSIONLESS, ge=0, le=5)] = 0.0
    """Further loss, as a share of the work done on the gas."""
    leakage_area: Annotated[PerCase, Quantity(units.AREA, ge=0)] = 0.0
    """A nozzle that stands for all leaks from discharge back to suction."""
    suction_heating: Share = 0.0
    """The share of the three losses that warms the gas before it is compressed."""
    internal_UA: Annotated[PerCase, Quantity(units.CONDUCTANCE, ge=0)] = 0.0
    """Conductance through which the compressed gas warms the incoming gas."""

    def check(self) -> None:
        super().check()
        if not self.is_sized:
            raise InputError("this model needs a size. Give its displacement and speed.")

    def intake_and_work(self, lift: Lift) -> tuple[PerCase, PerCase]:
        raise NotImplementedError

    def flow_and_power(self, lift: Lift, speed: PerCase) -> tuple[PerCase, PerCase]:
        """With the intake V' (m3/s) and work w (J/kg) of gas that is not warmed on its way in,

            W = rho1 V' w,    P = W + constant_loss + proportional_loss W + friction_loss (N/N_r)^2,
            m = rho1 (V' - Q dv/dh) - m_leak,
            Q = suction_heating (P - W) + internal_UA (T2s - T1) + m_leak w.

        Warmer gas takes more work per kilogram but the same per cubic metre, so nothing is
        implicit. Friction in the square of the speed N follows Giuffrida (2016, Appl. Therm. Eng.
        93, 813), as VCLibPy has it.
        """
        medium, gas = lift.medium, lift.suction
        intake, work = self.replace(speed=speed).intake_and_work(lift)
        gas_power = gas.rho * np.maximum(intake, 0.0) * work
        losses = self.constant_loss + self.proportional_loss * gas_power
        if self.friction_loss is not None:
            losses = losses + self.friction_loss * (speed / self.rated_speed) ** 2
        leak = self.leakage_area * _nozzle_flux(lift)
        conducted = self.internal_UA * (lift.isentropic.T - gas.T)
        warming = self.suction_heating * losses + conducted + leak * work
        if np.any(warming):
            step = 0.2 * gas.p / gas.rho
            swelling = (1 / medium.state(p=gas.p, h=gas.h + step).rho - 1 / gas.rho) / step
            intake = intake - warming * swelling
        return gas.rho * intake - leak, gas_power + losses


class ReciprocatingCompressor(_PositiveDisplacement):
    model: Literal["reciprocating"]
    """A piston compressor, whose efficiencies follow from its clearance and its losses."""
    clearance: Annotated[PerCase, Quantity(units.DIMENSIONLESS, ge=0, le=0.5)]
    """Dead volume over swept volume."""
    valve_area: Area = None
    """Effective flow area of the suction valve, and of the discharge valve."""

    def intake_and_work(self, lift: Lift) -> tuple[PerCase, PerCase]:
        """Each valve costs dp = rho (V N / A)^2 / 2, which raises the cylinder's ratio to r_c.

            V' = V N (1 - C (r_c^(1/n) - 1)) p_cylinder/p1
            w = (h2s - h1) (r_c^k - 1) / (r^k - 1),    k = 1 - 1/n

        The gas left in the clearance C re-expands along the isentrope that compressed it.
        """
        swept, n, ratio = self.swept_rate(self.speed), lift.exponent, lift.ratio
        inside, filling = ratio, 1.0
        if self.valve_area is not None:
            head = (swept / self.valve_area) ** 2 / 2
            filling = 1 / (1 + head * lift.suction.rho / lift.suction.p)
            inside = ratio * (1 + head * lift.isentropic.rho / lift.isentropic.p) / filling
        intake = swept * filling * (1 - self.clearance * (inside ** (1 / n) - 1))
        k = np.where(n == 1, 1e-12, 1 - 1 / n)
        return intake, lift.work * np.expm1(k * np.log(inside)) / np.expm1(k * np.log(ratio))


class ScrollCompressor(_PositiveDisplacement):
    model: Literal["scroll"]
    """A scroll compressor, whose efficiencies follow from its volume ratio and its losses."""
    volume_ratio: Annotated[PerCase, Quantity(units.DIMENSIONLESS, ge=1, le=10)]
    """Built-in: a pocket's volume as it closes, over its volume as it opens to the discharge."""

    def intake_and_work(self, lift: Lift) -> tuple[PerCase, PerCase]:
        """Isentropic to the built-in volume v_i, then at constant volume to the discharge:

        w = (h_i - h1) + v_i (p2 - p_i)
        """
        gas = lift.suction
        # With the true v_i, an error in this p_i changes w only in second order.
        built_in = capped(lift.medium, gas.p * self.volume_ratio**lift.exponent, s=gas.s)
        mismatch = (lift.isentropic.p - built_in.p) / (gas.rho * self.volume_ratio)
        return self.swept_rate(self.speed), np.maximum(built_in.h - gas.h + mismatch, lift.work)


def _nozzle_flux(lift: Lift) -> PerCase:
    """Mass flux from discharge to suction, in kg/(m2 s), choked below the critical ratio:

    G^2 = 2 p2 rho2 (r^(2/n) - r^(1 + 1/n)) n/(n - 1),    r = max(p1/p2, (2/(n + 1))^(n/(n - 1)))
    """
    n = np.where(lift.exponent == 1, 1 + 1e-9, lift.exponent)
    r = np.maximum(1 / lift.ratio, (2 / (n + 1)) ** (n / (n - 1)))
    expansion = -(r ** (2 / n)) * np.expm1((n - 1) / n * np.log(r)) * n / (n - 1)
    return np.sqrt(2 * lift.isentropic.p * lift.isentropic.rho * expansion)
