"""`Fluid`: a pure refrigerant or a blend, by name, composition or file."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cyclesim.arrays import Array, PerCase
from cyclesim.equilibrium.envelope import VALUES
from cyclesim.equilibrium.two_phase import LN_P, LN_RHO_1, LN_RHO_2, LN_T
from cyclesim.errors import InputError, StateError, did_you_mean
from cyclesim.files import notebook
from cyclesim.fluids import catalogue
from cyclesim.fluids.composition import checked_fractions
from cyclesim.fluids.definitions import Definitions
from cyclesim.fluids.flammability import le_chatelier
from cyclesim.fluids.legal_gwp import legal_gwp
from cyclesim.fluids.medium import INPUT_PAIRS, REFERENCE_STATES, Medium
from cyclesim.fluids.searched_pairs import SEARCHED_PAIRS, searched_state
from cyclesim.fluids.state import State
from cyclesim.fluids.system import find_system
from cyclesim.fluids.transport import (
    TRANSPORT_MODELS,
    check_transport,
    transport_notes,
    transport_sources,
)

_UNITS = {"T": " K", "p": " Pa", "q": "", "h": " J/kg", "s": " J/(kg K)", "rho": " kg/m3"}


class CriticalPoint(NamedTuple):
    T: PerCase
    p: PerCase
    rho: PerCase


class Envelope(NamedTuple):
    """Points up the bubble line (q = 0), through the critical point, and down the dew line."""

    T: Array
    p: Array
    rho: Array
    q: Array


class Fluid:
    """A refrigerant.

    fluid: a name ("R454B", "r-32", "CO2"), the path of a fluid file that defines one fluid, or the
        fractions of a blend ({"R32": 0.3, "R1234yf": 0.7}). Fractions may be arrays, which then
        broadcast with the inputs of `state`.
    eos: "reference", "mbwr", "modified-cs", "csd", "pr" or "srk"; by default the first of these
        that has every component.
    basis: whether the fractions are by "mass" or by "mole".
    files: fluid files, with further fluids or with pair parameters that override ours.
    reference: "IIR", "ASHRAE" or "NBP", for the zero of enthalpy and entropy.
    transport: "default", or "park1992" for that paper's correlations of a few pure fluids.
    """

    def __init__(
        self,
        fluid: str | Path | Mapping[str, ArrayLike],
        eos: str | None = None,
        *,
        basis: str = "mass",
        files: Sequence[str | Path | Mapping[str, Any]] | str | Path | Definitions = (),
        reference: str | None = None,
        transport: str = "default",
    ) -> None:
        _check_choice("transport", transport, tuple(TRANSPORT_MODELS))
        _check_choice("basis", basis, ("mass", "mole"))
        reference = reference and str(reference).upper()
        _check_choice("reference", reference or "IIR", tuple(REFERENCE_STATES))
        own = files if isinstance(files, Definitions) else None  # files that were read before
        files = [] if isinstance(files, Definitions) else files
        files = [files] if isinstance(files, str | Path) else list(files)
        if is_fluid_file(fluid):
            files.append(str(fluid))
            fluid = _only_fluid_in(str(fluid))
        self._own = _read_files(files) if files else own

        self._standard_name, fractions = _components(fluid, self._own)
        system = find_system(
            list(fractions), eos.lower() if isinstance(eos, str) else eos, self._own
        )
        shares = checked_fractions(fractions)
        if basis == "mass" or self._standard_name:
            moles = shares / system.molar_masses
            shares = moles / moles.sum(axis=-1, keepdims=True)
        self._system, self._reference = system, reference
        self._medium = replace(
            Medium.of(system, shares, reference), transport=TRANSPORT_MODELS[transport]
        )
        check_transport(self._medium)

    def __repr__(self) -> str:
        return f"<Fluid {self.name}, eos {self.eos}>"

    def _repr_html_(self) -> str:
        critical, is_blend = self.critical_point, len(self.components) > 1
        shares = {f"{name} by mass_pct": 100 * w for name, w in self.mass_fractions.items()}
        columns = (shares if is_blend else {}) | {
            "molar_mass_g_mol": 1e3 * self.molar_mass,
            "T_critical_K": critical.T,
            "p_critical_kPa": critical.p / 1e3,
            "gwp (AR6)": self.gwp(),
            "safety_class": np.full(self._medium.index.shape, self.safety_class),
        }
        table = notebook.table({name: np.ravel(v).tolist() for name, v in columns.items()})
        count = self._medium.index.size
        rest = [f"The first {notebook.MOST_ROWS} of {count:,}."] * (count > notebook.MOST_ROWS)
        return notebook.shown(f"{self.name}, eos {self.eos}", table, notes=[*rest, *self.notes])

    def state(
        self,
        *,
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        q: ArrayLike | None = None,
        h: ArrayLike | None = None,
        s: ArrayLike | None = None,
        rho: ArrayLike | None = None,
    ) -> State:
        """The state at T-p, T-q, T-rho, T-s, p-q, p-h, p-s, p-rho or h-s, in SI units.

        Arrays broadcast. An impossible single state raises StateError. In an array it is NaN,
        with a `status`. Where two states fit T-s or p-rho, as in water near 4 C, it is the one
        that expands when heated.
        """
        offered = {"T": T, "p": p, "q": q, "h": h, "s": s, "rho": rho}
        given = {name: value for name, value in offered.items() if value is not None}
        if tuple(given) not in (known := (*INPUT_PAIRS, *SEARCHED_PAIRS)):
            pairs = ", ".join("-".join(pair) for pair in known)
            raise InputError(f"a state takes one of {pairs}, not {'-'.join(given) or 'nothing'}.")
        try:
            inputs = {name: np.asarray(value, dtype=float) for name, value in given.items()}
            np.broadcast(*inputs.values(), self._medium.index)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"a state takes numbers in SI units, or arrays of them: {error}"
            ) from None
        if tuple(given) in SEARCHED_PAIRS:
            state = searched_state(self._medium, **inputs)
        else:
            state = self._medium.state(**inputs)
        if np.ndim(state.ok) == 0 and not state.ok:
            where = ", ".join(
                f"{name} = {value:.6g}{_UNITS[name]}" for name, value in inputs.items()
            )
            raise StateError(f"{self.name} has no state at {where}: {self._cause(state.status)}.")
        return state

    def glide(self, p: ArrayLike = 101325.0) -> PerCase:
        """The dew temperature less the bubble temperature at a pressure, in K."""
        return self.state(p=p, q=1.0).T - self.state(p=p, q=0.0).T

    @property
    def name(self) -> str:
        if self._standard_name:
            return self._standard_name
        names = "/".join(self.components)
        if self._medium.index.ndim or len(self.components) == 1:
            return names
        return f"{names} ({'/'.join(f'{100 * w:.4g}' for w in self.mass_fractions.values())})"

    @property
    def eos(self) -> str:
        return self._system.eos

    @property
    def components(self) -> tuple[str, ...]:
        return self._system.names

    @property
    def mole_fractions(self) -> dict[str, PerCase]:
        columns = np.moveaxis(self._medium.mole_fractions, -1, 0)
        return dict(zip(self.components, columns, strict=True))

    @property
    def mass_fractions(self) -> dict[str, PerCase]:
        moles = zip(self.mole_fractions.items(), self._system.molar_masses, strict=True)
        return {name: x * M / self.molar_mass for (name, x), M in moles}

    @property
    def molar_mass(self) -> PerCase:
        """kg/mol."""
        return self._medium.member("molar_mass")

    @property
    def critical_point(self) -> CriticalPoint:
        """The model's own critical point; NaN for a blend whose envelope does not close."""
        T, p, rho = (self._medium.member(f"{name}_critical") for name in CriticalPoint._fields)
        return CriticalPoint(T, p, rho * self.molar_mass)

    @property
    def T_min(self) -> PerCase:
        """The lowest temperature at which states are given, in K."""
        return self._medium.member("T_min")

    @property
    def T_max(self) -> PerCase:
        """The highest temperature at which states are given, in K."""
        return self._medium.member("T_max")

    @property
    def reference(self) -> str | Array:
        """The reference state in use: "IIR", "ASHRAE", "NBP" or "lowest"."""
        return self._medium.anchored(self._reference)[1][self._medium.index]

    @property
    def sources(self) -> dict[str, str]:
        """Where the parameters of each component and each pair come from."""
        return self._system.sources

    @property
    def notes(self) -> tuple[str, ...]:
        """What in the model is estimated; empty if nothing is."""
        return self._system.notes

    @property
    def transport_sources(self) -> dict[str, str]:
        """Where each component's viscosity, conductivity and surface tension come from."""
        return transport_sources(self._medium)

    @property
    def transport_notes(self) -> tuple[str, ...]:
        """Which transport properties are estimated; empty if none are."""
        return transport_notes(self._medium)

    def gwp(self, report: str = "AR6") -> PerCase:
        """The 100-year GWP by the IPCC's "AR4", "AR5" or "AR6", or by "EU" or "US" law.

        It is NaN if the report lacks a component, or if the law does not cover the fluid.
        """
        report = str(report).upper()
        _check_choice("report", report, catalogue.GWP_REPORTS)
        return gwps_of(self, [report])[0]

    @property
    def odp(self) -> PerCase:
        """The ozone depletion potential; NaN if that of a component is not known."""
        return _mass_mean(self.mass_fractions.values(), [facts.odp for facts in facts_of(self)])

    @property
    def safety_class(self) -> str | None:
        """The ASHRAE 34 class, or None. A blend's class is assigned, so it is never inferred."""
        known = catalogue.safety_classes() | (self._own.safety_classes if self._own else {})
        return known.get(self.name)

    @property
    def lfl(self) -> float | None:
        """The lower flammability limit in kg/m3: that on record, or else Le Chatelier's estimate.

        It is None if the fluid or a component has none, and for an array of compositions.
        """
        if self._medium.index.ndim:
            return None
        limits = self._flammability_limits()
        return limits.get(self.name) or le_chatelier(self.mass_fractions, limits)

    @property
    def lfl_is_estimated(self) -> bool:
        return self.lfl is not None and self.name not in self._flammability_limits()

    def envelope(self) -> Envelope:
        """The boundary of the two-phase region."""
        medium = self._medium
        if medium.index.ndim:
            raise InputError("an envelope belongs to one composition, not to an array of them.")
        if medium.component_count == 1:
            top = medium.T_saturation_max * (1 - 1e-8)
            T = top - (top - self.T_min) * np.linspace(1, 0, 50) ** 2
            states = medium.state(T=np.append(T, T[::-1]), q=np.repeat([0.0, 1.0], len(T)))
            return Envelope(states.T, states.p, states.rho, states.q)
        nodes = medium.boundaries[0, : medium.member("node_count"), VALUES]
        T, p, rho = np.exp(nodes[:, [LN_T, LN_P, LN_RHO_1]]).T
        q = (nodes[:, LN_RHO_1] < nodes[:, LN_RHO_2]).astype(float)
        # The tracing also runs through unstable liquids and past the limits; those are not states.
        real = medium.state(T=T, q=q).ok
        return Envelope(T[real], p[real], rho[real] * self.molar_mass, q[real])

    def _flammability_limits(self) -> dict[str, float]:
        return catalogue.flammability_limits() | (self._own.lfls if self._own else {})

    def _cause(self, status: str) -> str:
        member = self._medium.member
        top = self._medium.T_saturation_max
        return {
            "invalid_input": "inputs must be finite, T, p and rho positive, and q from 0 to 1",
            "too_cold": f"that is colder than the model's lower limit, {self.T_min:.6g} K",
            "too_hot": f"that is hotter than the model's upper limit, {self.T_max:.6g} K",
            "pressure_too_high": f"that is above the model's limit of {member('p_max'):.4g} Pa",
            "supercritical": f"there are no two phases above the critical point ({top:.6g} K)",
            "on_saturation_line": "that is on the saturation line, so give the quality q as well",
            "liquid_split": "the liquid would split into two, which is not modelled",
            "trivial_root": "the two phases cannot be told apart this near the critical point",
        }.get(status, "the solver did not converge")


def medium_of(fluid: Fluid, **changes: Any) -> Medium:
    """The fluid as components and cycles use it, with any fields of `Medium` changed."""
    return replace(fluid._medium, **changes)


def facts_of(fluid: Fluid) -> list[catalogue.Facts]:
    """Those of each component."""
    own, known = fluid._own.facts if fluid._own else {}, catalogue.pure_fluids()
    return [own.get(name) or known[name] for name in fluid.components]


def gwps_of(fluid: Fluid, reports: Iterable[str], fractions: Array | None = None) -> list[PerCase]:
    """The GWP by each report or law: of the fluid, or of its components at rows of `fractions`."""
    shares = list(fluid.mass_fractions.values() if fractions is None else fractions.T)
    facts = facts_of(fluid)
    return [
        legal_gwp(report, shares, facts)
        if report in catalogue.LAWS
        else _mass_mean(shares, [known.gwp[report] for known in facts])
        for report in reports
    ]


def _mass_mean(shares: Iterable[PerCase], values: Sequence[float | None]) -> PerCase:
    pairs = zip(shares, np.array(values, float), strict=True)
    return sum(np.where(share > 0, share * value, 0.0) for share, value in pairs)


def is_fluid_file(fluid: object) -> bool:
    is_named = isinstance(fluid, str) and fluid.lower().endswith((".yaml", ".yml"))
    return is_named or isinstance(fluid, Path)


def _check_choice(what: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        hint = did_you_mean(str(value), choices)
        raise InputError(f"unknown {what} {value!r}.{hint} The choices are {', '.join(choices)}.")


def _read_files(files: Sequence[Any]) -> Definitions:
    from cyclesim.fluids.fluid_file import read_fluid_files  # pydantic is slow to import

    return read_fluid_files(files)


def _only_fluid_in(path: str) -> str:
    names = list(_read_files([path]).substances)
    if len(names) != 1:
        cause = f"this file defines {len(names)} fluids, so name the fluid and give the file apart."
        raise InputError(cause, path)
    return names[0]


def _components(fluid: object, own: Definitions | None) -> tuple[str | None, dict[str, Any]]:
    """The fluid's standard name if it has one, and the fraction of each pure component."""
    own_names = tuple(own.substances) if own else ()
    if isinstance(fluid, str):
        name = catalogue.find_name(fluid, own_names)
        return name, {name: 1.0} if name in own_names else catalogue.blends().get(name, {name: 1.0})
    if not isinstance(fluid, Mapping):
        raise InputError(f"a fluid is a name, a file or a dict of fractions, not {fluid!r:.60}.")
    fractions: dict[str, Any] = {}
    for spelling, share in fluid.items():
        name = catalogue.find_name(str(spelling), own_names)
        if name in catalogue.blends() and name not in own_names:
            raise InputError(f"{name} is itself a blend. List its components instead.")
        if name in fractions:
            raise InputError(f"{name} is listed twice.")
        fractions[name] = share
    return None, fractions
