"""A line between two components, which may lose pressure and exchange heat with the ambient."""

from collections.abc import Iterator
from typing import Annotated, ClassVar

import numpy as np

from cyclesim import units
from cyclesim.arrays import Array, PerCase
from cyclesim.components.node import CHARGE, Column, Component, Results
from cyclesim.components.part import Difference, Length, PressureDrop, Temperature, Volume
from cyclesim.components.pressures import Duct
from cyclesim.components.states import held_density, phase_of
from cyclesim.correlations import pressure_drop
from cyclesim.errors import Fault, InputError
from cyclesim.files.schema import Quantity
from cyclesim.fluids.state import State
from cyclesim.units import ICE_POINT


class PipeNode(Duct["Pipe"]):
    is_line = True
    exergy_account = "pipes"
    results: ClassVar[Results] = {
        "heat_W": Column("Taken up from the surroundings.", lambda node: node.energy_input),
        "mass_flow_kg_s": Column("Through the pipe.", lambda node: node.inlet.mass_flow),
        "pressure_drop_kPa": Column(
            "From end to end.", lambda node: (node.inlet.p - node.outlet.p) / 1e3
        ),
        "T_out_C": Column("At the outlet.", lambda node: node.outlet.state.T - ICE_POINT),
    } | CHARGE

    @property
    def has_volume(self) -> bool:
        return bool(self.part.given("length", "volume"))

    @property
    def charge(self) -> PerCase:
        keys, volume = self.part, self.part.volume
        if volume is None:
            volume = np.pi / 4 * keys.inner_diameter**2 * keys.length
        return volume * (held_density(self.inlet.state) + held_density(self.outlet.state)) / 2

    @property
    def has_friction(self) -> bool:
        return self.part.length is not None

    @property
    def has_pressure_drop(self) -> bool:
        return super().has_pressure_drop or self.part.saturation_drop is not None

    @property
    def friction_drop(self) -> PerCase:
        """Of a smooth, straight tube, by the mean of the gradients at its two ends."""
        gradients = [self._gradient(end.state) for end in (self.inlet, self.outlet)]
        return self.part.length * (gradients[0] + gradients[1]) / 2

    def leaving(self, port: str) -> State | Array:
        if self.part.outlet_temperature is not None:
            return self.outlet.medium.state(T=self.part.outlet_temperature, p=self.outlet.p)
        return self.inlet.h if self.part.UA is None else self.inlet.h + self._enthalpy_gain()

    @property
    def energy_input(self) -> PerCase:
        return self.inlet.mass_flow * (self.outlet.h - self.inlet.h)

    def _drop(self, p: Array) -> PerCase:
        if self.part.saturation_drop is None:
            return super()._drop(p)
        medium = self.inlet.nominal_medium
        change = -self.part.saturation_drop if self.drops_forward else self.part.saturation_drop
        other = medium.state(T=medium.state(p=p, q=1.0).T + change, q=1.0)
        return super()._drop(p) + abs(other.p - p)

    def _enthalpy_gain(self) -> Array:
        """J/kg: cp (T_ambient - T_in) (1 - exp(-UA / m cp)), or UA (T_ambient - T_in)/m if wet."""
        gas, ambient = self.inlet.state, self.part.ambient_temperature
        per_kilogram = self.part.UA / np.maximum(self.inlet.mass_flow, 1e-12)
        one_phase = -gas.cp * np.expm1(-per_kilogram / gas.cp)
        gain = (ambient - gas.T) * np.where(np.isnan(gas.cp), per_kilogram, one_phase)
        most = self.outlet.medium.state(T=ambient, p=self.outlet.p).h - gas.h
        return np.copysign(np.fmin(abs(gain), abs(most)), gain)

    def _gradient(self, state: State) -> PerCase:
        bore = self.part.inner_diameter
        flux = np.maximum(self.inlet.mass_flow, 1e-12) / (np.pi * bore**2 / 4)
        gradient = pressure_drop.single_phase_gradient(flux, bore, phase_of(state))
        if np.any(is_wet := (state.q > 0) & (state.q < 1)):
            phases = phase_of(state.liquid), phase_of(state.vapour)
            wet = pressure_drop.two_phase_gradient(flux, state.q, bore, *phases)
            return np.where(is_wet, wet, gradient)
        return gradient


class Pipe(Component):
    """Heat that it takes up or loses is not capacity."""

    node: ClassVar = PipeNode
    noun: ClassVar = "pipe"
    alternatives: ClassVar = (("outlet_temperature", "UA"), ("pressure_drop", "saturation_drop"))

    pressure_drop: PressureDrop = None
    """A given loss of pressure. One in K is read as a `saturation_drop`."""
    saturation_drop: Difference = None
    """In place of `pressure_drop`: the fall in the dew point that it causes."""
    length: Length = None
    """With `inner_diameter`, it adds the friction of a smooth tube. Count fittings in it."""
    inner_diameter: Length = None
    """The pipe's bore."""
    volume: Volume = None
    """For the charge, with any filter-drier. By default it is that of the length and the bore."""
    outlet_temperature: Temperature = None
    """Of the refrigerant that leaves, such as the return gas of a suction line."""
    UA: Annotated[PerCase, Quantity(units.CONDUCTANCE, ge=0)] = None
    """In place of `outlet_temperature`: conductance to the ambient. With neither, none passes."""
    ambient_temperature: Temperature = 298.15
    """Around the pipe, with `UA`."""

    def check(self) -> None:
        if len(self.given("length", "inner_diameter")) == 1:
            raise InputError("give both length and inner_diameter.", code=Fault.MISSING)

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if self.UA is None:
            yield "ambient_temperature", "it applies only to a UA"
