"""Fluid files: a user's own fluids, and pair parameters that override the bundled ones."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.polynomial.polynomial import polyval
from pydantic import BeforeValidator, Field, model_validator

from cyclesim import units
from cyclesim.eos.model import GAS_CONSTANT, Kind, Record
from cyclesim.errors import InputError
from cyclesim.files.document import Document, load_document
from cyclesim.files.schema import Quantity, Section, Text
from cyclesim.files.validation import validate
from cyclesim.fluids import substances
from cyclesim.fluids.catalogue import (
    GWP_REPORTS,
    IPCC_REPORTS,
    Facts,
    find_name,
    name_key,
    pure_fluids,
)
from cyclesim.fluids.definitions import Definitions
from cyclesim.fluids.pairs import bundled_pair
from cyclesim.fluids.substances import KINDS, EosName, Substance
from cyclesim.fluids.system import find_system

Temperature = Annotated[float, Quantity(units.TEMPERATURE, gt=0)]
Number = Annotated[float, Quantity(units.DIMENSIONLESS)]
NearOne = Annotated[float, Quantity(units.DIMENSIONLESS, ge=0.3, le=3)]
Origin = Literal["published", "fitted", "estimated"]
_MULTIFLUID_KEYS = ("beta_T", "gamma_T", "beta_v", "gamma_v", "F")


class HeatCapacityPoint(Section):
    T: Temperature
    """The temperature of this point."""
    cp: Annotated[float, Quantity(units.MOLAR_HEAT_CAPACITY, gt=GAS_CONSTANT)]
    """The ideal gas's molar heat capacity there."""


class IdealGasCp(Section):
    polynomial: Annotated[list[Number], Field(min_length=1, max_length=8)] | None = None
    """The coefficients of cp/R, in rising powers of T in K."""
    table: Annotated[list[HeatCapacityPoint], Field(min_length=1)] | None = None
    """Points, which should span 0.5 to 1.3 Tc. They are fitted by a cubic at most."""
    same_as: Text | None = None
    """A bundled fluid that lends its own."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if sum(form is not None for form in (self.polynomial, self.table, self.same_as)) != 1:
            raise InputError("give exactly one of polynomial, table and same_as.")
        if self.table and len({point.T for point in self.table}) < len(self.table):
            raise InputError("the table has the same temperature twice.")
        if self.same_as and find_name(self.same_as) not in pure_fluids():
            raise InputError("same_as takes a pure fluid, not a blend.")
        return self

    def write_to(self, record: Record) -> None:
        if self.polynomial:
            substances.set_cp_polynomial(record, self.polynomial)
        elif self.table:
            substances.set_cp_table(record, [p.T for p in self.table], [p.cp for p in self.table])
        else:
            substances.copy_ideal_gas(record, find_name(self.same_as or ""))


class HardSphere(Section):
    eos: Literal["csd", "modified-cs"]
    """The equation that the coefficients are for."""
    a: Annotated[list[Number], Field(min_length=1, max_length=4)]
    """In Pa m6/mol2, in rising powers of T in K. For `csd`, a = a0 exp(a1 T + a2 T^2)."""
    b: Annotated[list[Number], Field(min_length=1, max_length=4)]
    """In m3/mol, in rising powers of T in K."""
    T_min: Temperature
    """The coldest end of the range that the coefficients were fitted to."""
    T_max: Temperature
    """The warmest end of that range."""

    @model_validator(mode="after")
    def _physical(self) -> Self:
        if self.T_min >= self.T_max:
            raise InputError("T_min must be below T_max.")
        T = np.linspace(self.T_min, self.T_max)
        with np.errstate(all="ignore"):
            b = polyval(T, self.b)
            a = polyval(T, self.a)
            if self.eos == "csd":
                a = self.a[0] * np.exp(polyval(T, [0, *self.a[1:]]))
            # Two phases exist only where this exceeds about 4.3.
            attraction = a[0] / (b[0] * GAS_CONSTANT * T[0])
        if not ((a > 0).all() and (b > 0).all()):
            raise InputError("a(T) and b(T) must be positive from T_min to T_max.")
        if not (4.3 < attraction < 100 and b.max() < 2e-3):
            raise InputError(
                "these coefficients give no liquid at T_min. "
                "Give a in Pa m6/mol2 and b in m3/mol, with T in K."
            )
        return self


class FluidEntry(Section):
    name: Text
    """With a bundled fluid's name, this definition becomes that fluid's default model."""
    source: Text = "a fluid file"
    """Where the values come from. It is repeated with results."""
    origin: Origin = "estimated"
    """How the values were found. It is repeated with results."""
    molar_mass: Annotated[float, Quantity(units.MOLAR_MASS, ge=0.002, le=1)]
    """The mass of a mole of the fluid."""
    critical_temperature: Annotated[float, Quantity(units.TEMPERATURE, gt=4, le=1500)]
    """At the fluid's critical point."""
    critical_pressure: Annotated[float, Quantity(units.PRESSURE, ge=1e5, le=1e8)]
    """At the fluid's critical point."""
    critical_density: Annotated[float, Quantity(units.DENSITY, gt=0)] | None = None
    """At the fluid's critical point. It improves the cubic equations' liquid density."""
    acentric_factor: Annotated[float, Quantity(units.DIMENSIONLESS, ge=-0.4, le=1)] | None = None
    """Gives the fluid `pr` and `srk`. A fluid needs this or `hard_sphere`."""
    ideal_gas_cp: IdealGasCp
    """The heat capacity of the ideal gas, in one of three forms."""
    hard_sphere: HardSphere | None = None
    """Gives the fluid `csd` or `modified-cs`."""
    gwp: Annotated[float, Quantity(units.DIMENSIONLESS, ge=0)] | None = None
    """Over 100 years. It serves all three IPCC reports, and for a new fluid both laws."""
    gwp_eu: Annotated[float, Quantity(units.DIMENSIONLESS, ge=0)] | None = None
    """The GWP that the EU's law lists."""
    gwp_us: Annotated[float, Quantity(units.DIMENSIONLESS, ge=0)] | None = None
    """The GWP that US law lists."""
    family: Literal["HFC", "PFC", "HFO", "other"] | None = None
    """Decides which legal limits on GWP apply."""
    odp: Annotated[float, Quantity(units.DIMENSIONLESS, ge=0)] | None = None
    """The ozone depletion potential."""
    safety_class: Literal["A1", "A2L", "A2", "A3", "B1", "B2L", "B2", "B3"] | None = None
    """By ASHRAE 34."""
    lfl: Annotated[float, Quantity(units.DENSITY, ge=0.001, le=2)] | None = None
    """The lower flammability limit, for the smallest room."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.acentric_factor is None and self.hard_sphere is None:
            raise InputError("give acentric_factor, for a cubic equation, or hard_sphere.")
        if self.lfl and self.safety_class in ("A1", "B1"):
            raise InputError(f"a fluid of class {self.safety_class} does not burn, so has no lfl.")
        if not 0.1 < (Z := self._v_critical() / self._ideal_critical_volume()) < 0.4:
            raise InputError(f"the critical constants disagree: they make Zc = {Z:.3g}.")
        if self.hard_sphere and self.hard_sphere.T_min >= self.critical_temperature:
            raise InputError("T_min of hard_sphere must be below the critical temperature.")
        if not self.ideal_gas_cp.same_as:
            powers = self._record(0.0)["cp_powers"]
            T = self.critical_temperature * np.linspace(0.5, 1.3)
            with np.errstate(all="ignore"):
                cp = polyval(T, powers["c"])
            if (wrong := ~((cp > 2.4) & (cp < 200))).any():
                raise InputError(
                    f"ideal_gas_cp gives cp/R = {cp[wrong][0]:.3g} at {T[wrong][0]:.0f} K, which "
                    "no gas has. A polynomial is of cp/R, and a table should span 0.5 to 1.3 Tc."
                )
        return self

    def _ideal_critical_volume(self) -> float:
        return GAS_CONSTANT * self.critical_temperature / self.critical_pressure

    def _v_critical(self) -> float:
        typical = 0.27 * self._ideal_critical_volume()
        return self.molar_mass / self.critical_density if self.critical_density else typical

    def _record(self, rho_critical: float) -> Record:
        T_c, p_c = self.critical_temperature, self.critical_pressure
        record = substances.new_record(
            self.molar_mass, T_c, p_c, rho_critical, self.acentric_factor
        )
        self.ideal_gas_cp.write_to(record)
        return record

    def substances(self, name: str) -> dict[str, Substance]:
        source, rho_c, found = f"{self.source} ({self.origin})", 1 / self._v_critical(), {}
        if fit := self.hard_sphere:
            built = substances.hard_sphere(
                name, fit.eos, self._record(rho_c), source, fit.a, fit.b, (fit.T_min, fit.T_max)
            )
            found[built.eos] = replace(built, estimated=self.origin == "estimated")
        for eos in ("pr", "srk") if self.acentric_factor is not None else ():
            record = self._record(rho_c if self.critical_density else 0.0)
            found[eos] = substances.cubic(name, eos, record, source)
        return found


class PairEntry(Section):
    fluids: Annotated[list[Text], Field(min_length=2, max_length=2)]
    """The two fluids. Swapping them inverts both betas."""
    eos: EosName
    """The only equation of state under which these parameters apply."""
    source: Text = "a fluid file"
    """Where the values come from. It is repeated with results."""
    origin: Origin = "fitted"
    """How the values were found. Only `estimated` is flagged."""
    k12: Annotated[float, Quantity(units.DIMENSIONLESS, gt=-1, lt=1)] | None = None
    """The interaction parameter of `pr`, `srk`, `csd` and `modified-cs`."""
    beta_T: NearOne | None = None
    """For `reference` and `mbwr`: the asymmetry of the reducing temperature."""
    gamma_T: NearOne | None = None
    """For `reference` and `mbwr`: the scale of the reducing temperature."""
    beta_v: NearOne | None = None
    """For `reference` and `mbwr`: the asymmetry of the reducing volume."""
    gamma_v: NearOne | None = None
    """For `reference` and `mbwr`: the scale of the reducing volume."""
    F: Number | None = None
    """For `reference` and `mbwr`: scales the published departure function, if there is one."""

    def values(self) -> dict[str, Any]:
        given = {key: getattr(self, key) for key in ("k12", *_MULTIFLUID_KEYS)}
        return {key: value for key, value in given.items() if value is not None}

    @model_validator(mode="after")
    def _suits_the_model(self) -> Self:
        keys = _MULTIFLUID_KEYS if KINDS[self.eos] == Kind.MULTIPARAMETER else ("k12",)
        if not self.values() or not set(self.values()) <= set(keys):
            raise InputError(f"a pair for eos {self.eos} takes {', '.join(keys)}.")
        return self


class FluidFile(Section):
    version: Annotated[Literal[1], BeforeValidator(lambda value: 1 if value == "1" else value)]
    """Of this file format."""
    fluids: list[FluidEntry] = Field(default_factory=list)
    """Your own pure fluids."""
    pairs: list[PairEntry] = Field(default_factory=list)
    """Parameters of pairs of fluids. Those left out keep the bundled values."""


def read_fluid_files(sources: Sequence[str | Path | Mapping[str, Any]]) -> Definitions:
    found, documents = Definitions(), [load_document(source) for source in sources]
    files = [(document, validate(FluidFile, document.data, document)) for document in documents]
    # All fluids come first, so that a pair may name a fluid of any of the files.
    for document, content in files:
        names = [_add_fluid(found, fluid) for fluid in content.fluids]
        if "" in (keys := [name_key(name) for name in names]):
            raise document.error(
                ("fluids", keys.index(""), "name"), "this needs a letter or digit."
            )
        _refuse_repeats(document, "fluids", names)
    for document, content in files:
        pairs = []
        for index, pair in enumerate(content.pairs):
            try:
                pairs.append(_add_pair(found, pair))
            except InputError as error:
                raise document.error(("pairs", index), error.cause) from None
        _refuse_repeats(document, "pairs", pairs)
    return found


def _refuse_repeats(document: Document, section: str, keys: Sequence[object]) -> None:
    for index, key in enumerate(keys):
        if key in keys[:index]:
            raise document.error((section, index), f"this repeats {section}[{keys.index(key)}].")


def _add_fluid(found: Definitions, entry: FluidEntry) -> str:
    try:
        name = found.find_pure(entry.name)
    except InputError:
        name = entry.name
    found.substances.setdefault(name, {}).update(entry.substances(name))
    facts = (pure_fluids() | found.facts).get(name, Facts((), dict.fromkeys(GWP_REPORTS), None))
    # What the laws say of a bundled fluid does not change with a better estimate of its GWP.
    served = IPCC_REPORTS if name in pure_fluids() else GWP_REPORTS
    gwp = dict.fromkeys(served, entry.gwp)
    for given in (gwp, {"EU": entry.gwp_eu, "US": entry.gwp_us}):
        facts = facts._replace(gwp=facts.gwp | {k: v for k, v in given.items() if v is not None})
    facts = facts._replace(family=entry.family or facts.family)
    found.facts[name] = facts if entry.odp is None else facts._replace(odp=entry.odp)
    if entry.safety_class:
        found.safety_classes[name] = entry.safety_class
    if entry.lfl:
        found.lfls[name] = entry.lfl
    return name


def _add_pair(found: Definitions, entry: PairEntry) -> tuple[frozenset[str], str]:
    first, second = (found.find_pure(name) for name in entry.fluids)
    if first == second:
        raise InputError("a pair needs two different fluids.")
    find_system((first, second), entry.eos, found)  # refuses a pair that could never be used
    pair, key = bundled_pair(first, second, entry.eos), (frozenset((first, second)), entry.eos)
    if entry.F and not pair.departure:
        raise InputError(f"F scales a departure function, and {first}/{second} has none.")
    found.pairs[key] = replace(
        pair,
        source=f"{entry.source} ({entry.origin})",
        estimated=entry.origin == "estimated",
        **entry.values(),
    )
    return key
