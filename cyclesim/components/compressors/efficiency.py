"""The compressor that is given by its efficiencies, and how they change with its speed."""

from collections.abc import Iterator
from typing import ClassVar, Literal

import numpy as np

from cyclesim.arrays import PerCase
from cyclesim.components.compressors.compression import Lift
from cyclesim.components.compressors.compressor import Compressor
from cyclesim.components.findings import Finding
from cyclesim.components.part import Efficiency, Share


class EfficiencyCompressor(Compressor):
    """m = eta_v rho1 V N, and P = m (h2s - h1) / eta_s."""

    speed_keys: ClassVar = ("leakage_share", "constant_share", "friction_share")

    model: Literal["efficiency"] = "efficiency"
    """A compressor that is given by its two efficiencies."""
    isentropic_efficiency: Efficiency
    """The isentropic power, m (h2s - h1), over the motor's electrical power."""
    volumetric_efficiency: Efficiency = 1.0
    """The mass flow, over the swept volume times the suction's density."""
    leakage_share: Share = None
    """Of the flow that is lost at the `rated_speed`, the share that is the same at any speed."""
    constant_share: Share = None
    """Of the power that is lost at the `rated_speed`, the share that is the same at any speed."""
    friction_share: Share = None
    """Of the power that is lost at the `rated_speed`, the share that grows with its square."""

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys()
        if "volumetric_efficiency" not in self.model_fields_set:
            yield "leakage_share", "with no volumetric_efficiency, no flow is lost"

    def contradictions(self, name: str) -> Iterator[Finding]:
        yield from super().contradictions(name)
        if self.constant_share is not None and self.friction_share is not None:
            text = f"the {name}'s constant_share and friction_share add up to more than 1"
            yield Finding(self.constant_share + self.friction_share > 1 + 1e-9, text)

    def flow_and_power(self, lift: Lift, speed: PerCase) -> tuple[PerCase, PerCase]:
        """In kg/s and W, at n times the rated speed. L, C and F are the three shares.

            m = rho1 V N (1 - (1 - eta_v) (1 + L (1/n - 1)))
            P = rho1 V N eta_v (h2s - h1) (1 + (1/eta_s - 1) (1 + C (1/n - 1) + F (n - 1)))

        So the flow is linear in the speed and the power quadratic, and gas that leaks has still
        taken its work. Shao et al. (2004, Int. J. Refrig. 27, 805) fit inverter compressors with
        second-order functions of the speed. The shares are our way to write one: each loss stays
        positive, so that it holds at any speed.
        """
        swept = lift.suction.rho * self.swept_rate(speed)
        flow = self.volumetric_efficiency * swept
        work = flow * lift.work
        if not self.given(*self.speed_keys):
            return flow, work / self.isentropic_efficiency
        n = speed / self.rated_speed
        leakage, constant, friction = (
            0.0 if (share := getattr(self, key)) is None else share for key in self.speed_keys
        )
        flow = flow - (swept - flow) * leakage * (1 / n - 1)
        growth = 1 + constant * (1 / n - 1) + friction * (n - 1)
        power = work * (1 + (1 / self.isentropic_efficiency - 1) * np.maximum(growth, 0.0))
        return flow, np.maximum(power, flow * lift.work)
