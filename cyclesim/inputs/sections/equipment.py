"""The `equipment` section of a scenario, and the height at which the machine is installed."""

from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from cyclesim import units
from cyclesim.errors import InputError, did_you_mean
from cyclesim.files.schema import Quantity, Section, plain_word
from cyclesim.fluids import gwp_limits
from cyclesim.units import quoted

HEIGHTS = {"floor": 0.6, "window": 1.0, "wall": 1.8, "ceiling": 2.2}  # m, by IEC 60335-2-40
_OTHER_NAMES = {"monoblock": "monobloc", "packaged": "monobloc", "datacenter": "data-centre"}


def kind_named(name: object) -> str:
    """Our name for a kind of equipment, whatever its case, spaces and dashes."""
    kinds = gwp_limits.kinds()
    if kind := ({plain_word(k): k for k in kinds} | _OTHER_NAMES).get(plain_word(name)):
        return kind
    hint = did_you_mean(str(name), kinds)
    raise InputError(
        f"{quoted(name)} is not a kind of equipment.{hint} The kinds are {', '.join(kinds)}."
    )


def _list_kinds(schema: dict[str, Any]) -> None:
    schema["enum"] = list(gwp_limits.kinds())


class Equipment(Section):
    """A kind alone stands for `{kind: ...}`."""

    kind: Annotated[str, BeforeValidator(kind_named), Field(json_schema_extra=_list_kinds)]
    """What the machine is, in the terms of the limits on GWP."""
    capacity: Annotated[float, Quantity(units.POWER, gt=0)] | None = None
    """As rated. By default, that of each refrigerant's first case that is ok."""
    charge: Annotated[float, Quantity(units.MASS, gt=0)] | None = None
    """For the limits and the smallest room. By default the simulated one; failing that, the limits
    take `tewi.charge`."""
    temperature: Annotated[float, Quantity(units.TEMPERATURE, gt=0)] | None = None
    """That the product or the chilled fluid is cooled to. By default the evaporating temperature,
    which is lower."""
    high_side: Annotated[bool, Field(strict=True)] = False
    """Whether the refrigerants run in the warmer circuit of a cascade. Other loops take the
    stricter limit."""

    @model_validator(mode="before")
    @classmethod
    def _from_kind(cls, given: Any) -> Any:
        return {"kind": kind_named(given)} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _has_no_idle_key(self) -> Self:
        for key in sorted({"temperature", "high_side"} & self.model_fields_set):
            if key not in gwp_limits.sizes_that_matter(self.kind):
                raise InputError(f"no limit on a {self.kind} depends on {key}. Remove it.")
        return self


@dataclass(frozen=True)
class _Height(Quantity):
    def parse(self, value: object) -> Any:
        height = super().parse(value)
        return HEIGHTS.get(height, height)


_HEIGHT = units.Dimension("height", "m", "1.8 m", "m", "ft")
Height = Annotated[float, _Height(_HEIGHT, ge=0, le=10, words=tuple(HEIGHTS))]
