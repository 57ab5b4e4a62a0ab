"""Expansion devices. All are isenthalpic; they differ in what fixes the flow."""

from typing import Annotated, Any, ClassVar, Literal

import numpy as np

from cyclesim import units
from cyclesim.components.part import Area, Efficiency, Length, Part
from cyclesim.correlations.pressure_drop import friction_factor
from cyclesim.errors import InputError
from cyclesim.files.schema import Quantity
from cyclesim.fluids.medium import Medium
from cyclesim.fluids.state import State

_CAPILLARY_STEPS = 32
_ENTRANCE_LOSS = 1.5  # velocity heads: one to start the flow, a half for the sharp edge


def orifice_flux(inlet: State, p_out: Any) -> Any:
    """Bernoulli's G = sqrt(2 rho dp) in kg/(m2 s), for a passage too short to flash in."""
    return np.sqrt(2 * inlet.rho * _drop(inlet, p_out))


class ThermostaticValve(Part):
    """Opens as far as it takes to hold the evaporator's superheat."""

    model: Literal["thermostatic"] = "thermostatic"


class Orifice(Part):
    """A fixed orifice or a needle valve."""

    alternatives: ClassVar = (("area", "diameter"),)

    model: Literal["orifice"]
    area: Area = None
    diameter: Length = None
    discharge_coefficient: Efficiency = 1.0
    """At the default, `area` is the effective area that a thermostatic valve's results report."""
    opening: Efficiency = 1.0
    """The share of the area that a needle leaves open."""

    def check(self) -> None:
        if not self.given("area", "diameter"):
            raise InputError("give the orifice's area or its diameter.")

    def mass_flow(self, medium: Medium, inlet: State, p_out: Any) -> Any:
        area = np.pi * self.diameter**2 / 4 if self.area is None else self.area
        return self.discharge_coefficient * self.opening * area * orifice_flux(inlet, p_out)


class Capillary(Part):
    """An adiabatic capillary tube, in homogeneous equilibrium flow at constant enthalpy."""

    model: Literal["capillary"]
    diameter: Length
    length: Length
    circuits: Annotated[Any, Quantity(units.DIMENSIONLESS, ge=1)] = 1.0
    """Tubes in parallel."""

    def mass_flow(self, medium: Medium, inlet: State, p_out: Any) -> Any:
        """kg/s. The momentum balance -dp = G^2 (dv + f v dz / 2D), divided by v, integrates to

            G^2 = integral(rho dp) / (f L / 2D + K/2 + ln(v_exit/v_in)).

        G peaks at the exit pressure where the flow turns sonic, so the tube's flow is the largest
        G from the inlet down to `p_out`. f is Churchill's, at the inlet's (liquid) viscosity.
        """
        steps = np.linspace(0, 1, _CAPILLARY_STEPS + 1)[:, None]
        p = inlet.p * (1 - _drop(inlet, p_out) / inlet.p) ** steps
        rho = medium.state(p=p, h=inlet.h).rho
        integral = np.cumsum(-np.diff(p, axis=0) * (rho[1:] + rho[:-1]) / 2, axis=0)
        acceleration = _ENTRANCE_LOSS / 2 + np.log(inlet.rho / rho[1:])
        viscosity = np.where(inlet.q > 0, inlet.liquid.viscosity, inlet.viscosity)
        friction: Any = 0.025
        for _ in range(4):  # f goes with G^-0.2 or so
            resistance = friction * self.length / (2 * self.diameter) + acceleration
            flux = np.sqrt((integral / resistance).max(axis=0))
            friction = friction_factor(flux * self.diameter / viscosity)
        return self.circuits * np.pi * self.diameter**2 / 4 * flux


def _drop(inlet: State, p_out: Any) -> Any:
    return np.maximum(inlet.p - p_out, 1e-6 * inlet.p)
