"""An ejector: a jet of high-pressure refrigerant draws in vapour and raises its pressure."""

from collections.abc import Iterator
from typing import Annotated, ClassVar

import numpy as np

from cyclesim import units
from cyclesim.arrays import Array, PerCase
from cyclesim.components.findings import Code, Finding
from cyclesim.components.junctions import Mixing
from cyclesim.components.node import Column, Component, Connection, Results
from cyclesim.components.part import Efficiency
from cyclesim.components.specification import KELVIN_PER_LOG, Choice, Fixes, Specification
from cyclesim.files.schema import Quantity
from cyclesim.lazy import lazy

_LEAST_MIXING_PRESSURE = 0.2  # of the suction's


class EjectorNode(Mixing):
    """Mixing at constant pressure, with the phases in equilibrium and no velocity at the ports.

        u = sqrt(2 eta (h_in - h(p_mix, s_in)))        for each nozzle, in m/s
        u_mix = sum(m u) / sum(m),    h_mix = h_out - u_mix^2 / 2
        h(p_out, s_mix) = h_mix + eta_diffuser u_mix^2 / 2

    It is the model usually credited to Kornhauser (1990), whose paper was not consulted. The
    nozzles are taken to be of whatever size passes the flows.
    """

    inlet_ports = ("motive", "suction")
    keeps_level = False
    exergy_account = "expansion"
    results: ClassVar[Results] = {
        "mass_flow_kg_s": Column("Of both streams together.", lambda node: node.outlet.mass_flow),
        "entrainment_ratio": Column(
            "The suction flow over the motive flow.",
            lambda node: node.inlets["suction"].flow / node.inlets["motive"].flow,
        ),
        "pressure_lift_kPa": Column(
            "From the suction port to the outlet.",
            lambda node: (node.outlet.p - node.inlets["suction"].p) / 1e3,
        ),
        "p_mixing_kPa": Column("Where the streams mix.", lambda node: node.p_mixing / 1e3),
    }

    def specifications(self) -> Iterator[Specification]:
        suction = self.inlets["suction"].index
        choices = [
            Choice(Fixes.PRESSURE, self.outlet.index, 0, lambda node: node.excess_lift),
            Choice(Fixes.PRESSURE, suction, 1, lambda node: -node.excess_lift),
        ]
        if not self.downstream().outlets:  # rated alone, where the motive flow gives the scale
            choices.append(Choice(Fixes.FLOW, suction, 1, lambda node: node.excess_lift))
        yield Specification("momentum balance", choices, is_law=True)

    def saturation_steps(self) -> Iterator[tuple[Connection, Connection, float, float]]:
        yield self.outlet, self.inlets["suction"], 3.0, 100.0

    @lazy
    def p_mixing(self) -> Array:
        p = self.inlets["suction"].p
        return np.maximum(p - self.part.suction_pressure_drop, _LEAST_MIXING_PRESSURE * p)

    @lazy
    def excess_lift(self) -> Array:
        """How far the outlet's pressure is above what the diffuser reaches, in kelvin or so."""
        efficiencies = (self.part.motive_efficiency, self.part.suction_efficiency)
        jets = map(self._jet_velocity, self.inlets.values(), efficiencies)
        kinetic = sum(share * u for share, u in zip(self.shares(), jets, strict=True)) ** 2 / 2
        medium, p = self.outlet.medium, self.outlet.p
        mixed = medium.state(p=self.p_mixing, h=self.outlet.h - kinetic)
        needed = medium.state(p=p, s=mixed.s).h - mixed.h
        flow_work = self.p_mixing / mixed.rho
        return KELVIN_PER_LOG * (needed - self.part.diffuser_efficiency * kinetic) / flow_work

    def obstacles(self) -> Iterator[Finding]:
        motive, suction = self.inlets.values()
        yield Finding(
            self.p_mixing > suction.p - self.part.suction_pressure_drop,
            f"the {self.label}'s suction_pressure_drop takes nearly all of its pressure",
            Code.PRESSURE_LOST,
        )
        yield Finding(
            motive.p <= self.outlet.p,
            f"the {self.label}'s motive pressure would not be above its outlet's",
            Code.PRESSURES_OUT_OF_ORDER,
        )

    def _jet_velocity(self, inlet: Connection, efficiency: PerCase) -> Array:
        expanded = inlet.medium.state(p=self.p_mixing, s=inlet.state.s)
        return np.sqrt(2 * efficiency * np.maximum(inlet.h - expanded.h, 0.0))


class Ejector(Component):
    node: ClassVar = EjectorNode
    noun: ClassVar = "ejector"

    motive_efficiency: Efficiency
    """Isentropic, of the motive nozzle."""
    suction_efficiency: Efficiency
    """Isentropic, of the suction nozzle."""
    diffuser_efficiency: Efficiency
    """The share of the mixture's kinetic energy that becomes pressure."""
    suction_pressure_drop: Annotated[
        PerCase, Quantity(units.PRESSURE_DIFFERENCE, gt=0, words=("optimal",))
    ]
    """From the suction port to where the streams mix."""
