"""Expansion devices whose own size decides the flow: orifices, capillaries and short tubes."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

import numpy as np

from cyclesim import units
from cyclesim.arrays import PerCase
from cyclesim.components.findings import Finding, out_of_range
from cyclesim.components.part import Area, Efficiency, Factor, Length
from cyclesim.components.valve import Valve, orifice_flux, pressure_drop
from cyclesim.correlations import short_tube
from cyclesim.correlations.pressure_drop import friction_factor
from cyclesim.errors import InputError
from cyclesim.files.schema import Quantity
from cyclesim.fluids.medium import Medium
from cyclesim.fluids.state import State

_CAPILLARY_STEPS = 32
_ENTRANCE_LOSS = 1.5  # velocity heads: one to start the flow, a half for the sharp edge


class Orifice(Valve):
    """A fixed orifice or a needle valve."""

    device: ClassVar = "orifice"
    alternatives: ClassVar = (*Valve.alternatives, ("area", "diameter"))

    model: Literal["orifice"]
    """A fixed orifice or a needle valve, which does not choke. The superheat is a result."""
    area: Area = None
    """Of the opening."""
    diameter: Length = None
    """In place of `area`: the bore of a round opening."""
    discharge_coefficient: Efficiency = 1.0
    """At the default, `area` is the effective area that a thermostatic valve's results report."""
    opening: Efficiency = 1.0
    """The share of the area that a needle leaves open."""

    def check(self) -> None:
        if not self.given("area", "diameter"):
            raise InputError("give the orifice's area or its diameter.")

    def mass_flow(self, medium: Medium, inlet: State, p_out: PerCase) -> PerCase:
        area = np.pi * self.diameter**2 / 4 if self.area is None else self.area
        return self.discharge_coefficient * self.opening * area * orifice_flux(inlet, p_out)


class Capillary(Valve):
    """An adiabatic capillary tube, in homogeneous equilibrium flow at constant enthalpy."""

    device: ClassVar = "capillary"

    model: Literal["capillary"]
    """An adiabatic capillary tube. The superheat is a result."""
    diameter: Length
    """The tube's bore."""
    length: Length
    """Of each tube."""
    circuits: Annotated[PerCase, Quantity(units.DIMENSIONLESS, ge=1)] = 1.0
    """Tubes in parallel."""
    flow_multiplier: Factor = 1.0
    """Multiplies the flow, as for coiling or a bore that is not quite as stated."""

    def mass_flow(self, medium: Medium, inlet: State, p_out: PerCase) -> PerCase:
        """kg/s. The momentum balance -dp = G^2 (dv + f v dz / 2D), divided by v, integrates to

            G^2 = integral(rho dp) / (f L / 2D + K/2 + ln(v_exit/v_in)).

        G peaks at the exit pressure where the flow turns sonic, so the tube's flow is the largest
        G from the inlet down to `p_out`. f is Churchill's, at the inlet's (liquid) viscosity.
        """
        steps = np.linspace(0, 1, _CAPILLARY_STEPS + 1)[:, None]
        p = inlet.p * (1 - pressure_drop(inlet, p_out) / inlet.p) ** steps
        rho = medium.state(p=p, h=inlet.h).rho
        integral = np.cumsum(-np.diff(p, axis=0) * (rho[1:] + rho[:-1]) / 2, axis=0)
        acceleration = _ENTRANCE_LOSS / 2 + np.log(inlet.rho / rho[1:])
        viscosity = np.where(inlet.q > 0, inlet.liquid.viscosity, inlet.viscosity)
        friction: PerCase = 0.025
        for _ in range(4):  # f goes with G^-0.2 or so
            resistance = friction * self.length / (2 * self.diameter) + acceleration
            flux = np.sqrt((integral / resistance).max(axis=0))
            friction = friction_factor(flux * self.diameter / viscosity)
        return self.flow_multiplier * self.circuits * np.pi * self.diameter**2 / 4 * flux


class ShortTube(Valve):
    """A short-tube orifice or piston, in which the flow flashes and chokes."""

    device: ClassVar = "short-tube orifice"

    model: Literal["short-tube"]
    """A short-tube orifice or piston, which chokes. The superheat is a result."""
    diameter: Length
    """The orifice's bore."""
    length: Length
    """Of the bore."""
    circuits: Annotated[PerCase, Quantity(units.DIMENSIONLESS, ge=1)] = 1.0
    """Orifices in parallel."""
    flow_multiplier: Factor = 1.0
    """Multiplies the flow of a sharp-edged orifice, as for a chamfer at its inlet."""

    def mass_flow(self, medium: Medium, inlet: State, p_out: PerCase) -> PerCase:
        """kg/s, by Payne and O'Neal; see `correlations.short_tube`."""
        upstream, drop = _upstream(medium, inlet), pressure_drop(inlet, p_out)
        flux = short_tube.mass_flux(upstream, drop, self.diameter, self.length)
        return self.flow_multiplier * self.circuits * np.pi * self.diameter**2 / 4 * flux

    def cautions(self, medium: Medium, inlet: State, p_out: PerCase) -> Iterator[Finding]:
        upstream = _upstream(medium, inlet)
        found = short_tube.excursions(upstream, p_out, self.diameter, self.length)
        return out_of_range(found, self.device)


def _upstream(medium: Medium, inlet: State) -> short_tube.Inlet:
    """Any state, measured from saturation at its pressure or else at the nearest that has one."""
    lowest, highest = medium.p_saturation_range
    p = np.clip(inlet.p, lowest, highest)
    bubble, dew = medium.state(p=p, q=0.0), medium.state(p=p, q=1.0)
    liquid = medium.state(T=np.minimum(inlet.T, bubble.T), q=0.0)
    vapour = medium.state(p=np.clip(liquid.p, lowest, highest), q=1.0)
    # Where a blend's critical point is unknown, the top of its saturation range has to do.
    p_critical = np.fmax(medium.member("p_critical"), highest)
    T_critical = medium.member("T_critical")
    return short_tube.Inlet(
        p=inlet.p,
        rho=inlet.rho,
        subcooling=np.maximum(bubble.T - inlet.T, 0.0),
        quality=np.clip((inlet.h - bubble.h) / (dew.h - bubble.h), 0.0, 1.0),
        p_flash=np.minimum(liquid.p, inlet.p),
        density_ratio=vapour.rho / liquid.rho,
        p_critical=p_critical,
        T_critical=np.where(np.isnan(T_critical), medium.T_saturation_max, T_critical),
    )
