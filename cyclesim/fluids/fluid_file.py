"""Fluid files: a user's own fluids, and pair parameters that override the bundled ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from cyclesim import units
from cyclesim.eos.model import GAS_CONSTANT, Kind, Record
from cyclesim.errors import InputError
from cyclesim.files.document import load_document
from cyclesim.files.schema import Quantity, Section, Text, validate
from cyclesim.fluids import substances
from cyclesim.fluids.catalogue import GWP_REPORTS, Facts, find_name, name_key, pure_fluids
from cyclesim.fluids.pairs import Pair, bundled_pair
from cyclesim.fluids.substances import KINDS, EosName, Substance

Temperature = Annotated[float, Quantity(units.TEMPERATURE, gt=0)]
Number = Annotated[float, Quantity(units.DIMENSIONLESS)]
NearOne = Annotated[float, Quantity(units.DIMENSIONLESS, ge=0.3, le=3)]
Origin = Literal["published", "fitted", "estimated"]
_MULTIFLUID_KEYS = ("beta_T", "gamma_T", "beta_v", "gamma_v", "F")


class HeatCapacityPoint(Section):
    T: Temperature
    cp: Annotated[float, Quantity(units.MOLAR_HEAT_CAPACITY, gt=GAS_CONSTANT)]


class IdealGasCp(Section):
    polynomial: Annotated[list[Number], Field(min_length=1, max_length=8)] | None = None
    table: Annotated[list[HeatCapacityPoint], Field(min_length=1)] | None = None
    same_as: Text | None = None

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
    a: Annotated[list[Number], Field(min_length=1, max_length=4)]
    b: Annotated[list[Number], Field(min_length=1, max_length=4)]
    T_min: Temperature
    T_max: Temperature

    @model_validator(mode="after")
    def _physical(self) -> Self:
        if self.T_min >= self.T_max:
            raise InputError("T_min must be below T_max.")
        if self.eos == "csd" and self.a[0] <= 0:
            raise InputError("the first coefficient of a must be positive.")
        return self


class FluidEntry(Section):
    name: Text
    source: Text = "a fluid file"
    origin: Origin = "estimated"
    molar_mass: Annotated[float, Quantity(units.MOLAR_MASS, ge=0.002, le=1)]
    critical_temperature: Annotated[float, Quantity(units.TEMPERATURE, gt=4, le=1500)]
    critical_pressure: Annotated[float, Quantity(units.PRESSURE, ge=1e5, le=1e8)]
    critical_density: Annotated[float, Quantity(units.DENSITY, gt=0)] | None = None
    acentric_factor: Annotated[float, Quantity(units.DIMENSIONLESS, ge=-0.4, le=1)] | None = None
    ideal_gas_cp: IdealGasCp
    hard_sphere: HardSphere | None = None
    gwp: Annotated[float, Quantity(units.DIMENSIONLESS, ge=0)] | None = None
    odp: Annotated[float, Quantity(units.DIMENSIONLESS, ge=0)] | None = None
    safety_class: Literal["A1", "A2L", "A2", "A3", "B1", "B2L", "B2", "B3"] | None = None

    @model_validator(mode="after")
    def _has_a_model(self) -> Self:
        if self.acentric_factor is None and self.hard_sphere is None:
            raise InputError("give acentric_factor, for a cubic equation, or hard_sphere.")
        if (
            self.critical_density
            and not 0.1 < (Z := self._volume() / self._v_critical()) ** -1 < 0.4
        ):
            raise InputError(f"the critical constants disagree: they make Zc = {1 / Z:.3g}.")
        return self

    def _volume(self) -> float:
        return GAS_CONSTANT * self.critical_temperature / self.critical_pressure

    def _v_critical(self) -> float:
        typical = 0.27 * self._volume()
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
    eos: EosName
    source: Text = "a fluid file"
    origin: Origin = "fitted"
    k12: Annotated[float, Quantity(units.DIMENSIONLESS, gt=-1, lt=1)] | None = None
    beta_T: NearOne | None = None
    gamma_T: NearOne | None = None
    beta_v: NearOne | None = None
    gamma_v: NearOne | None = None
    F: Number | None = None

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
    version: Literal[1]
    fluids: list[FluidEntry] = Field(default_factory=list)
    pairs: list[PairEntry] = Field(default_factory=list)


@dataclass
class Definitions:
    """What some fluid files define. A later file overrides an earlier one."""

    substances: dict[str, dict[str, Substance]] = field(default_factory=dict)  # by name, then eos
    facts: dict[str, Facts] = field(default_factory=dict)
    safety_classes: dict[str, str] = field(default_factory=dict)
    pairs: dict[tuple[frozenset[str], str], Pair] = field(default_factory=dict)

    def find_pure(self, name: str) -> str:
        found = find_name(name, tuple(self.substances))
        if found not in pure_fluids() and found not in self.substances:
            raise InputError(f"{found} is a blend; give pure fluids here.")
        return found


def read_fluid_files(sources: Sequence[str | Path | Mapping[str, Any]]) -> Definitions:
    found = Definitions()
    for source in sources:
        document = load_document(source)
        content, seen = validate(FluidFile, document.data, document), set()
        for index, fluid in enumerate(content.fluids):
            if not name_key(fluid.name) or name_key(fluid.name) in seen:
                raise document.error(("fluids", index, "name"), "each fluid needs its own name.")
            seen.add(name_key(fluid.name))
            _add_fluid(found, fluid)
        for index, pair in enumerate(content.pairs):
            try:
                _add_pair(found, pair)
            except InputError as error:
                raise document.error(("pairs", index, "fluids"), error.cause) from None
    return found


def _add_fluid(found: Definitions, entry: FluidEntry) -> None:
    try:
        name = found.find_pure(entry.name)
    except InputError:
        name = entry.name
    found.substances.setdefault(name, {}).update(entry.substances(name))
    if name not in pure_fluids() or entry.gwp is not None:
        found.facts[name] = Facts((), dict.fromkeys(GWP_REPORTS, entry.gwp), entry.odp)
    if entry.safety_class:
        found.safety_classes[name] = entry.safety_class


def _add_pair(found: Definitions, entry: PairEntry) -> None:
    first, second = (found.find_pure(name) for name in entry.fluids)
    if first == second:
        raise InputError("a pair needs two different fluids.")
    found.pairs[frozenset((first, second)), entry.eos] = replace(
        bundled_pair(first, second, entry.eos),
        source=f"{entry.source} ({entry.origin})",
        estimated=entry.origin == "estimated",
        **entry.values(),
    )
