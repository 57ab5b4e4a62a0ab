"""The refrigerants of a scenario."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from pydantic import model_validator

from cyclesim import units
from cyclesim.arrays import Array, PerCase
from cyclesim.errors import InputError
from cyclesim.files.document import load_document
from cyclesim.files.schema import Quantity, Section, Text
from cyclesim.fluids import catalogue
from cyclesim.fluids.fluid import Fluid
from cyclesim.fluids.substances import EosName
from cyclesim.inputs.cycle.keys import FRACTION_KEYS
from cyclesim.inputs.sections.tewi import Leakage

_Fractions = dict[Text, Annotated[float, Quantity(units.DIMENSIONLESS)]]


class RefrigerantEntry(Section):
    """A name alone stands for `{name: ...}`."""

    name: Text | None = None
    """What results call it; also the fluid, if nothing else names one."""
    fluid: Text | None = None
    """A fluid's name, or the path of a fluid file."""
    mass_fractions: _Fractions | None = None
    """Each component's share of a blend's mass."""
    mole_fractions: _Fractions | None = None
    """Each component's share of a blend's moles."""
    eos: EosName | None = None
    """The equation of state. The default is the scenario's."""
    cycle: dict[str, Any] = {}
    """Overrides for this refrigerant alone, or a whole circuit of its own."""
    tewi: Leakage | None = None
    """Its own charge, leak rate or recovery, in place of those of the scenario's `tewi`."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        return {"name": given} if isinstance(given, str | int) else given

    @model_validator(mode="after")
    def _names_one_fluid(self) -> "RefrigerantEntry":
        given = [self.fluid, self.mass_fractions, self.mole_fractions]
        if sum(item is not None for item in given) > 1 or not any([self.name, *given]):
            raise InputError("give one of fluid, mass_fractions and mole_fractions.")
        return self


@dataclass(frozen=True)
class Refrigerant:
    name: str
    fluid: Fluid
    options: Mapping[str, Any]  # the keywords that made the fluid
    is_recipe: bool  # given by its fractions, which a sweep may then vary
    leakage: Leakage | None = None

    @classmethod
    def of(cls, entry: RefrigerantEntry, **options: Any) -> "Refrigerant":
        fractions = entry.mass_fractions or entry.mole_fractions
        options |= {"eos": entry.eos or options.get("eos")}
        basis = "mole" if entry.mole_fractions else "mass"
        fluid = Fluid(fractions or entry.fluid or entry.name or "", basis=basis, **options)
        is_label = entry.name and (fractions or entry.fluid)
        name = entry.name if is_label and entry.name else fluid.name
        # Their content, since a blend is made again mid-run, perhaps on another machine.
        files = [load_document(file).data for file in options.get("files", ())]
        options |= {"eos": fluid.eos, "files": files}
        return cls(name, fluid, options, bool(fractions), entry.tewi)

    def unlabelled(self) -> "Refrigerant":
        """Named by its components alone, for when the fractions are swept."""
        if self.name != self.fluid.name:
            return self
        return replace(self, name="/".join(self.fluid.components))

    def component_at(self, key: str) -> str | None:
        """The component that a key such as `mass_fractions.R32` or `mass_fractions.first` sets."""
        components = self.fluid.components
        if not (key.startswith(FRACTION_KEYS) and self.is_recipe and len(components) > 1):
            return None
        spelling = key.split(".", 1)[1]
        name = components[0] if spelling == "first" else catalogue.find_name(spelling, components)
        return name if name in components else None

    def is_swept_by(self, keys: Iterable[str]) -> bool:
        """Whether any of these keys sets one of its fractions."""
        return any(map(self.component_at, keys))

    def blended(self, numbers: Mapping[str, Array]) -> tuple[Fluid, Any]:
        """The fluid at swept fractions, and the cases in which those cannot sum to 1.

        The components that are not swept share the rest in their own proportions.
        """
        swept = {name: key for key in numbers if (name := self.component_at(key))}
        if not swept:
            return self.fluid, False
        basis = next(iter(swept.values()))[:4]
        nominal = self.fluid.mass_fractions if basis == "mass" else self.fluid.mole_fractions
        others = {name: share for name, share in nominal.items() if name not in swept}
        if not sum(others.values()):
            others = dict.fromkeys(others, 1.0)
        rest: PerCase = 1 - sum(numbers[key] for key in swept.values())
        impossible = (rest < -1e-9) if others else (abs(rest) > 1e-6)
        shares = {name: numbers[key] for name, key in swept.items()}
        shares |= {n: np.maximum(rest, 0) * w / sum(others.values()) for n, w in others.items()}
        fractions = {name: np.where(impossible, nominal[name], shares[name]) for name in nominal}
        return Fluid(fractions, basis=basis, **self.options), impossible


def find_refrigerant(spelling: str, refrigerants: list[Refrigerant]) -> int | None:
    """The refrigerant that a name means, as a label or as any spelling of a fluid."""
    labels = [refrigerant.name.casefold() for refrigerant in refrigerants]
    if spelling.casefold() in labels:
        return labels.index(spelling.casefold())
    try:
        standard = catalogue.find_name(spelling, tuple(r.name for r in refrigerants))
    except InputError:
        return None
    for names in ([r.name for r in refrigerants], [r.fluid.name for r in refrigerants]):
        if standard in names:
            return names.index(standard)
    return None
