"""The refrigerant of a batch of cases, packed for the kernels.

Each case may have its own composition or, for pure fluids, its own fluid. `Fluid` is the public
face of this class; components and cycles use it directly. It never raises on a bad state.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from cyclesim.arrays import Array
from cyclesim.equilibrium.blend_flash import flash_blend
from cyclesim.equilibrium.envelope import MAX_NODES, VALUES, trace_envelopes
from cyclesim.equilibrium.pure_flash import flash_pure
from cyclesim.equilibrium.saturation import solve_curve
from cyclesim.equilibrium.states import COLUMNS, MEMBER, Given
from cyclesim.equilibrium.tabulated_flash import NOT_COVERED
from cyclesim.equilibrium.two_phase import LN_K, LN_RHO_1, LN_RHO_2, LN_T
from cyclesim.errors import InputError
from cyclesim.fluids.state import State, TransportModel
from cyclesim.fluids.system import System
from cyclesim.lazy import lazy

INPUT_PAIRS = (("T", "p"), ("T", "q"), ("T", "rho"), ("p", "q"), ("p", "h"), ("p", "s"))

# The saturated liquid that each convention anchors: its input, then its h and s.
REFERENCE_STATES: dict[str, tuple[dict[str, float], float, float]] = {
    "IIR": ({"T": 273.15}, 200e3, 1e3),
    "ASHRAE": ({"T": 233.15}, 0.0, 0.0),
    "NBP": ({"p": 101325.0}, 0.0, 0.0),
}
_GIVEN = {name: Given[name.upper()].value for pair in INPUT_PAIRS for name in pair}
_COLDEST_BLEND = 0.4  # times the mean critical temperature; colder, many blends split in two


class FlashTables(Protocol):
    """Series for each member of a medium, which `tabulation` fits."""

    def flash(self, members: Array, member_of: Array, *arguments: Array | int) -> None: ...


@dataclass(frozen=True, eq=False)
class Medium:
    """The fluid of each case, as the arrays that the kernels read.

    A *model* is an equation of state for one set of substances. A *member* is a model at one
    composition, with its limits and critical point. Cases that share a fluid share a member.
    """

    systems: tuple[System, ...]  # one for each model
    models: Array
    members: Array  # one for each distinct fluid or composition
    boundaries: Array  # each member's saturation curve or envelope
    index: Array  # each case's member
    transport: TransportModel | None = None  # `Fluid` sets it
    tables: FlashTables | None = None

    @classmethod
    def of(cls, system: System, mole_fractions: Array, reference: str | None = None) -> "Medium":
        """A system at mole fractions of shape (..., components)."""
        shape, count = mole_fractions.shape[:-1], len(system.substances)
        if count == 1:
            return replace(_pure_medium(system, reference), index=np.zeros(shape, np.int64))
        if not shape:
            return _fixed_blend(system, tuple(mole_fractions), reference)
        return _blend(system, system.pack(), mole_fractions).anchored(reference)[0]

    @classmethod
    def stack(cls, pure: Sequence["Medium"]) -> "Medium":
        """Several pure fluids as one medium of shape (fluids,). One alone stays as it is."""
        if len(pure) == 1:
            return pure[0]
        members = np.concatenate([medium.members for medium in pure])
        members["model"] = index = np.arange(len(pure))
        return cls(
            tuple(medium.systems[0] for medium in pure),
            np.concatenate([medium.models for medium in pure]),
            members,
            np.concatenate([medium.boundaries for medium in pure]),
            index,
            pure[0].transport,
        )

    @lazy
    def component_count(self) -> int:
        return len(self.systems[0].substances)

    def __getitem__(self, cases: Any) -> "Medium":
        """The medium of some of the cases. One that is the same in all cases stays as it is."""
        return replace(self, index=self.index[cases]) if self.index.ndim else self

    def member(self, field: str) -> Array:
        """A constant of each case's fluid, such as "T_critical": any field of MEMBER."""
        return self.members[field][self.index]

    @property
    def mole_fractions(self) -> Array:
        return self.member("x")[..., : self.component_count]

    @lazy
    def stated_limits(self) -> Array:
        """T_min, T_max and p_max as the sources state them, along the last axis."""
        limits = np.array([[s.stated for s in system.substances] for system in self.systems])
        return (self.mole_fractions[..., None] * limits[self.member("model")]).sum(axis=-2)

    @property
    def T_saturation_max(self) -> Array:
        """The temperature up to which both a bubble and a dew point exist."""
        return np.minimum(self.member("T_saturation_max"), self.member("T_two_phase_max"))

    @lazy
    def p_saturation_range(self) -> Array:
        """The lowest and highest pressure at which a cycle may evaporate or condense."""
        every = replace(self, index=np.arange(len(self.members)))
        critical, top = every.member("p_critical"), every.T_saturation_max
        highest = critical * (0.995 if self.component_count == 1 else 0.98)
        if np.any(ends_early := ~(every.member("T_critical") <= top + 1e-6)):
            highest = np.where(ends_early, every.state(T=top - 0.5, q=1.0).p, highest)
        # A blend needs room for its glide, and for the leaner liquid that a flash tank leaves.
        margin, floor = (0.5, 1e-5) if self.component_count == 1 else (10.0, 2e-4)
        lowest = np.fmax(every.state(T=every.member("T_min") + margin, q=0.0).p, floor * highest)
        return np.array([lowest, highest])[:, self.index]

    def state(self, **inputs: ArrayLike) -> State:
        """The states at one of INPUT_PAIRS, given in that order. The arrays broadcast."""
        (fixed, a), (moving, b) = inputs.items()
        shape = np.broadcast(a, b, self.index).shape
        member_of = _flat(self.index, shape, np.int64)
        size, count = len(member_of), self.component_count
        out: Array = np.empty((len(COLUMNS), size))
        statuses: Array = np.empty(size, np.int64)
        phases = np.empty((2, size, 0 if count == 1 else count))
        flash = self._flash_by_newton if self.tables is None else self._flash_by_table
        given = (_GIVEN[fixed], _flat(a, shape), _GIVEN[moving], _flat(b, shape))
        flash(member_of, *given, out, statuses, phases)
        if len(shape) != 1:
            out, statuses = out.reshape(len(COLUMNS), *shape), statuses.reshape(shape)
        return State(self, out, statuses, None if count == 1 else phases.reshape(2, *shape, count))

    def _flash_by_newton(self, *arguments: Any) -> None:
        if self.component_count == 1:
            flash_pure(self.models, self.members, self.boundaries, *arguments[:-1])
        else:
            flash_blend(self.models, self.members, self.boundaries, *arguments)

    def _flash_by_table(
        self, member_of: Array, first: int, a: Array, second: int, b: Array, *results: Array
    ) -> None:
        assert self.tables
        self.tables.flash(self.members, member_of, first, a, second, b, *results)
        out, statuses, phases = results
        left = np.flatnonzero(statuses == NOT_COVERED.value)
        if left.size == statuses.size:
            self._flash_by_newton(member_of, first, a, second, b, *results)
        elif left.size:
            rest = [np.empty(r.shape, r.dtype) for r in (out[:, left], left, phases[:, left])]
            self._flash_by_newton(member_of[left], first, a[left], second, b[left], *rest)
            out[:, left], statuses[left], phases[:, left] = rest

    def with_composition(self, mole_fractions: Array) -> "Medium":
        """A phase split off from this blend, with enthalpies that can be compared with its own."""
        if self.component_count == 1:
            return self
        known = np.isfinite(mole_fractions).all(axis=-1, keepdims=True)
        x = np.where(known, mole_fractions, self.mole_fractions)
        # Mass is conserved when phases split, so a shared offset per kilogram keeps every balance.
        offsets = (self.member("h_offset"), self.member("s_offset"))
        return replace(_blend(self.systems[0], self.models, x, offsets), transport=self.transport)

    def anchored(self, reference: str | None) -> tuple["Medium", Array]:
        """The medium on a reference state, and that state's name for each member.

        By default it is IIR or, for a fluid with no liquid at 0 C, NBP, or else h = s = 0 for the
        saturated liquid at the lowest temperature.
        """
        members = self.members.copy()
        members["h_offset"] = members["s_offset"] = 0.0
        raw = replace(self, members=members.copy(), index=np.arange(len(members)))
        anchors: dict[str, Any] = REFERENCE_STATES | {"lowest": ({"T": members["T_min"]}, 0, 0)}
        names = np.full(len(members), "", object)
        for name in [reference] if reference else ["IIR", "NBP", "lowest"]:
            where, h, s = anchors[name]
            liquid = raw.state(**where, q=0.0)
            now = (names == "") & liquid.ok
            members["h_offset"][now], members["s_offset"][now] = (
                h - liquid.h[now],
                s - liquid.s[now],
            )
            names[now] = name
            if names.all():
                break
        if reference and not names.all():
            raise InputError(
                f"{'/'.join(self.systems[0].names)} has no saturated liquid at the anchor of the "
                f"{reference} reference state. Choose another, or leave it out."
            )
        return replace(self, members=members), names


def _flat(values: ArrayLike, shape: tuple[int, ...], dtype: DTypeLike = np.float64) -> Array:
    flat = np.empty(shape, dtype)
    flat[...] = values
    return flat if len(shape) == 1 else flat.reshape(-1)


def _new_members(system: System, x: Array) -> Array:
    """One member for each row of mole fractions. A blend's limits are the means of its parts'."""

    def mean(values: Sequence[float]) -> Array:
        return (x * np.where(x > 0, values, 0.0)).sum(axis=1)

    members = np.zeros(len(x), MEMBER)
    members["x"][:, : x.shape[1]] = x
    members["molar_mass"] = mean(list(system.molar_masses))
    for k, limit in enumerate(("T_min", "T_max", "p_max")):
        members[limit] = mean([substance.allowed[k] for substance in system.substances])
    members["T_saturation_max"] = mean([s.T_saturation_max for s in system.substances])
    members["T_critical"] = mean([s.record["T_critical"] for s in system.substances])
    return members


@functools.lru_cache(maxsize=256)
def _pure_medium(system: System, reference: str | None) -> Medium:
    models, members = system.pack(), _new_members(system, np.ones((1, 1)))
    curves = solve_curve(models, members)
    if curves is None:
        raise InputError(
            f"the {system.eos} coefficients of {system.names[0]} give no saturation curve that "
            "ends near its critical temperature. Check them and their units."
        )
    members["T_two_phase_max"] = members["T_critical"]
    return Medium((system,), models, members, curves, np.array(0)).anchored(reference)[0]


@functools.lru_cache(maxsize=256)
def _fixed_blend(system: System, x: tuple[float, ...], reference: str | None) -> Medium:
    return _blend(system, system.pack(), np.array(x)).anchored(reference)[0]


def untraced_blends(system: System, x: Array) -> tuple[Array, Array]:
    """A member for each row of mole fractions, and room for its envelope."""
    members = _new_members(system, x)
    members["T_min"] = np.maximum(members["T_min"], _COLDEST_BLEND * members["T_critical"])
    return members, np.zeros((len(members), MAX_NODES, 2, LN_K + x.shape[1]))


def _blend(
    system: System, models: Array, x: Array, offsets: tuple[ArrayLike, ArrayLike] = (0.0, 0.0)
) -> Medium:
    shape, count = x.shape[:-1], x.shape[-1]
    rows = np.column_stack([x.reshape(-1, count), *(_flat(offset, shape) for offset in offsets)])
    distinct, index = np.unique(rows, axis=0, return_inverse=True)
    members, envelopes = untraced_blends(system, distinct[:, :count])
    members["h_offset"], members["s_offset"] = distinct[:, count:].T
    trace_envelopes(models, members, envelopes)

    nodes = envelopes[:, :, VALUES]
    ratio = nodes[..., LN_RHO_1] - nodes[..., LN_RHO_2]
    tops = [np.where(line, nodes[..., LN_T], 0.0).max(axis=1) for line in (ratio > 0, ratio < 0)]
    members["T_two_phase_max"] = np.fmax(np.exp(np.minimum(*tops)), members["T_critical"])
    return Medium((system,), models, members, envelopes, index.reshape(shape))
