"""A state of a fluid, or an array of states."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.eos.properties import PHASE_PROPERTIES, fill_phase_properties
from cyclesim.equilibrium.states import Status
from cyclesim.files import notebook
from cyclesim.fluids.system import System
from cyclesim.lazy import lazy

_OK = Status.OK.value
_STATUS_NAMES = np.array([status.name.lower() for status in Status])
_SHOWN_UNITS = {"T": "K", "p": "Pa", "rho": "kg/m3", "h": "J/kg", "s": "J/(kg K)", "q": ""}


class TransportModel(NamedTuple):
    """The functions that give a state's transport properties. `fluids.transport` has the models."""

    name: str
    viscosity_and_conductivity: Callable[[State], Array]
    surface_tension: Callable[[State], Array]


class MediumData(Protocol):
    """What a state reads from the `Medium` that made it. That class explains each attribute."""

    @property
    def systems(self) -> tuple[System, ...]: ...
    @property
    def models(self) -> Array: ...
    @property
    def members(self) -> Array: ...
    @property
    def index(self) -> Array: ...
    @property
    def transport(self) -> TransportModel | None: ...
    @property
    def component_count(self) -> int: ...
    @property
    def mole_fractions(self) -> Array: ...
    @property
    def stated_limits(self) -> Array: ...
    def member(self, field: str) -> Array: ...


class State:
    """What `Fluid.state` returns, in SI units per unit mass.

    Every attribute is a number for a single state, and an array for an array of states.

    T, p, rho, h, s: temperature, pressure, density, enthalpy and entropy. They are NaN where
        `status` is not "ok".
    q: the vapour's share of the mass; NaN outside the two-phase region.

    A property of one phase, such as `cp` or `viscosity`, is NaN inside the two-phase region.
    Ask `liquid` and `vapour` for it there.
    """

    def __init__(
        self,
        medium: MediumData,
        columns: Array,
        codes: Array,
        phases: Array | None = None,
        fractions: Array | None = None,
    ) -> None:
        self._medium, self._columns, self._codes = medium, columns, codes
        self._phases = phases  # mole fractions of the liquid and the vapour of a blend
        self._own_fractions = fractions  # where they are not the medium's
        # Each is a PerCase, but that alias makes mypy pick wrong overloads, as of np.where.
        self.T: Any
        self.p: Any
        self.rho: Any
        self.h: Any
        self.s: Any
        self.q: Any
        self.T, self.p, self.rho = columns[0], columns[1], columns[2]
        self.h, self.s, self.q = columns[3], columns[4], columns[5]

    def __repr__(self) -> str:
        if self._codes.ndim:
            return f"<State array of shape {self._codes.shape}>"
        quality = "" if np.isnan(self.q) else f", q={self.q:.6g}"
        return (
            f"<State {self.phase}: T={self.T:.6g} K, p={self.p:.6g} Pa, rho={self.rho:.6g} kg/m3, "
            f"h={self.h:.6g} J/kg, s={self.s:.6g} J/(kg K){quality}>"
        )

    def _repr_html_(self) -> str:
        count, shape = self._codes.size, self._codes.shape
        columns = {name: getattr(self, name) for name in (*_SHOWN_UNITS, "phase")}
        if not np.all(self.ok):
            columns["status"] = self.status
        first = {name: np.ravel(v)[: notebook.MOST_ROWS].tolist() for name, v in columns.items()}
        title = f"States of shape {shape}" if shape else "State"
        rest = [f"The first {notebook.MOST_ROWS} of {count:,}."] * (count > notebook.MOST_ROWS)
        return notebook.shown(title, notebook.table(first, _SHOWN_UNITS), notes=rest)

    @property
    def ok(self) -> PerCase:
        """Whether the state exists."""
        return self._codes == _OK

    @property
    def status(self) -> PerCase:
        """Either "ok", or why there is no state: "too_cold", "supercritical" and so on."""
        return _STATUS_NAMES[self._codes]

    @property
    def phase(self) -> PerCase:
        """One of "liquid", "two-phase", "vapour" and "supercritical"; empty with no state."""
        member = self._medium.member
        above = (member("T_critical") < self.T) & (self.p > member("p_critical"))
        cases = [~self.ok, (self.q > 0) & (self.q < 1), above & np.isnan(self.q), self._is_liquid]
        return np.select(cases, ["", "two-phase", "supercritical", "liquid"], "vapour")[()]

    @property
    def extrapolated(self) -> PerCase:
        """Whether the state lies outside the range that the equation's authors state."""
        T_min, T_max, p_max = np.moveaxis(self._medium.stated_limits, -1, 0)
        return (T_min - 1e-6 > self.T) | (T_max + 1e-6 < self.T) | (self.p > p_max)

    @property
    def u(self) -> PerCase:
        """Internal energy, J/kg."""
        return self.h - self.p / self.rho

    @property
    def cp(self) -> PerCase:
        """Heat capacity at constant pressure, J/(kg K)."""
        return self._single_phase["cp"][()]

    @property
    def cv(self) -> PerCase:
        """Heat capacity at constant volume, J/(kg K)."""
        return self._single_phase["cv"][()]

    @property
    def speed_of_sound(self) -> PerCase:
        """m/s."""
        return self._single_phase["speed_of_sound"][()]

    @property
    def bulk_modulus(self) -> PerCase:
        """The isothermal bulk modulus rho (dp/drho), Pa."""
        return self._single_phase["bulk_modulus"][()]

    @property
    def viscosity(self) -> PerCase:
        """Dynamic viscosity, Pa s."""
        return self._viscosity_and_conductivity[0]

    @property
    def conductivity(self) -> PerCase:
        """Thermal conductivity, W/(m K)."""
        return self._viscosity_and_conductivity[1]

    @property
    def prandtl(self) -> PerCase:
        """The Prandtl number, cp viscosity / conductivity."""
        return self.cp * self.viscosity / self.conductivity

    @lazy
    def surface_tension(self) -> PerCase:
        """N/m, between the phases of a saturated or two-phase state; NaN in any other."""
        return self._transport.surface_tension(self)[()]

    @lazy
    def liquid(self) -> State:
        """The saturated liquid of a two-phase state; NaN outside the two-phase region."""
        return self._saturated_phase(0)

    @lazy
    def vapour(self) -> State:
        """The saturated vapour of a two-phase state; NaN outside the two-phase region."""
        return self._saturated_phase(1)

    @property
    def mole_fractions(self) -> dict[str, PerCase]:
        return self._by_component(self._fractions)

    @property
    def mass_fractions(self) -> dict[str, PerCase]:
        masses = self._fractions * self._medium.systems[0].molar_masses
        return self._by_component(masses / masses.sum(axis=-1, keepdims=True))

    def _replaced(self, where: Array, other: State) -> State:
        """These states, but another's where a mask is true."""
        phases = self._phases
        if phases is not None and other._phases is not None:
            phases = np.where(where[..., None], other._phases, phases)
        columns = np.where(where, other._columns, self._columns)
        return State(self._medium, columns, np.where(where, other._codes, self._codes), phases)

    def _failing_as(self, codes: Array) -> State:
        """These states, with another Status for those that do not exist."""
        codes = np.where(self.ok, self._codes, codes)
        return State(self._medium, self._columns, codes, self._phases)

    def _reshaped(self, medium: MediumData, shape: tuple[int, ...]) -> State:
        phases = self._phases
        if phases is not None:
            phases = phases.reshape(2, *shape, medium.component_count)
        columns = self._columns.reshape(len(self._columns), *shape)
        return State(medium, columns, self._codes.reshape(shape), phases)

    def _by_component(self, values: Array) -> dict[str, PerCase]:
        return dict(zip(self._medium.systems[0].names, np.moveaxis(values, -1, 0), strict=True))

    @property
    def _fractions(self) -> Array:
        """Mole fractions, along the last axis."""
        if self._own_fractions is not None:
            return self._own_fractions
        shape = (*self._codes.shape, self._medium.component_count)
        return np.broadcast_to(self._medium.mole_fractions, shape)

    @property
    def _is_liquid(self) -> PerCase:
        member = self._medium.member
        # Where a blend's critical point was not found, a typical critical density has to do.
        rho_critical = np.nan_to_num(member("rho_critical"), nan=5e3) * member("molar_mass")
        return np.where(np.isnan(self.q), self.rho > rho_critical, self.q == 0)

    def _evaluate(self, fractions: Array, rho: Array) -> Array:
        """PHASE_PROPERTIES at this temperature, for any composition and density."""
        medium, shape = self._medium, self._codes.shape
        out = np.empty(self._codes.size, PHASE_PROPERTIES)
        fill_phase_properties(
            medium.models,
            np.broadcast_to(medium.member("model"), shape).flatten(),
            fractions.flatten().reshape(-1, medium.component_count),
            np.array(self.T).flatten(),
            np.array(rho).flatten(),
            out,
        )
        return out.reshape(shape)

    @lazy
    def _single_phase(self) -> Array:
        mixed = (self.q > 0) & (self.q < 1)
        return self._evaluate(self._fractions, np.where(mixed, np.nan, self.rho))

    @property
    def _transport(self) -> TransportModel:
        assert self._medium.transport, "only the medium of a Fluid has a transport model"
        return self._medium.transport

    @lazy
    def _viscosity_and_conductivity(self) -> Array:
        return self._transport.viscosity_and_conductivity(self)

    def _saturated_phase(self, side: int) -> State:
        """The liquid if `side` is 0, and the vapour if it is 1."""
        medium, exists = self._medium, self.q >= 0
        fractions, molar_mass = self._fractions, medium.member("molar_mass")
        if self._phases is not None:
            fractions = np.where(exists[..., None], self._phases[side], np.nan)
            molar_mass = (fractions * medium.systems[0].molar_masses).sum(axis=-1)
        rho = self._columns[6 + side] * molar_mass
        values = self._evaluate(fractions, rho)
        h, s = values["h"] + medium.member("h_offset"), values["s"] + medium.member("s_offset")
        columns = np.array([self.T, self.p, rho, h, s, np.full_like(rho, side), *self._columns[6:]])
        codes = np.where(exists | ~self.ok, self._codes, Status.SINGLE_PHASE.value)
        phase = State(medium, np.where(exists, columns, np.nan), codes, self._phases, fractions)
        phase._single_phase = values  # already known, so it is not evaluated again
        return phase
