"""What every cycle is asked to do, whether it is a named layout or a circuit of its own."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

import numpy as np

from cyclesim import units
from cyclesim.arrays import PerCase
from cyclesim.components.node import Component
from cyclesim.components.part import Part
from cyclesim.cycles.charge import ChargeCorrection, keys_made_results
from cyclesim.cycles.network import Link, Network
from cyclesim.cycles.plan import Plan, plan_of
from cyclesim.cycles.trial import PlannedNodes
from cyclesim.errors import InputError, InputErrors
from cyclesim.files.document import KeyPath
from cyclesim.files.schema import Quantity


class Cycle(Part):
    mode: Literal["heating", "cooling"] = "heating"
    """Whether the condensers' heat or the evaporators' is the useful one. `capacity`, `optimal` and
    the exergy go by it, as do the roles of `indoor` and `outdoor`."""
    capacity: Annotated[PerCase, Quantity(units.POWER, gt=0)] = None
    """The useful heat to deliver. With no capacity and no compressor size, results are for 1 kW."""
    capacity_by: Literal["size", "speed"] = "size"
    """Whether the compressors are resized to deliver `capacity`, or change their speed."""
    charge: Annotated[PerCase, Quantity(units.MASS, gt=0)] = None
    """The mass of refrigerant, such as `5 lb 8 oz`. The subcooling is then a result."""
    charge_correction: ChargeCorrection | None = None
    """Tunes the modelled charge to a real one."""

    _plan: Plan | None = None

    def __getstate__(self) -> dict[Any, Any]:
        """A plan holds functions, so a worker makes its own."""
        return super().__getstate__() | {"__pydantic_private__": {"_plan": None}}

    def network(self) -> Network:
        raise NotImplementedError

    def plan(self) -> Plan:
        if self._plan is None:
            self._plan = plan_of(self.network())
        return self._plan

    def place_of(self, path: KeyPath) -> KeyPath:
        """Where the scenario has what the network has at a path."""
        return path

    def check(self) -> None:
        try:
            self._plan = plan_of(self.network())
        except InputError as found:
            errors = found.errors if isinstance(found, InputErrors) else [found]
            raise InputErrors([self._placed(error) for error in errors]) from None

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super().idle_keys()
        if self.capacity is None:
            yield "capacity_by", "there is no capacity to deliver"
        plan = self.plan()
        if not plan.has_charge:
            for key in ChargeCorrection.model_fields:
                yield f"charge_correction.{key}", "an exchanger has no volume or geometry"
        if self.charge is not None:
            view = PlannedNodes(self.network(), plan)
            for key in keys_made_results(view.nodes.values()):
                yield key, "it is a result of the charge"

    def _placed(self, error: InputError) -> InputError:
        path, *rivals = map(self.place_of, (error.path, *error.rivals))
        return InputError(error.cause, code=error.code, path=path, rivals=rivals)

    def _network(
        self, components: Mapping[str, Component], links: tuple[Link, ...], **more: Any
    ) -> Network:
        return Network(
            components,
            links,
            mode=self.mode,
            capacity=self.capacity,
            charge=self.charge,
            charge_correction=self.charge_correction,
            varies_speed=self.capacity is not None and self.capacity_by == "speed",
            case_count=next((np.size(values) for _, values in self.numbers()), 1),
            **more,
        )
