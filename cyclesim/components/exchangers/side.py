"""One side of an exchanger: refrigerant that gives or takes heat at one pressure level."""

from collections.abc import Iterator
from typing import ClassVar, TypeVar

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.components import pressures
from cyclesim.components.exchangers import segments
from cyclesim.components.exchangers.duty import Duty
from cyclesim.components.exchangers.fill import (
    ACCUMULATOR_SPAN,
    Fill,
    accumulator_level,
    emptiness_variable,
)
from cyclesim.components.exchangers.profile import Profile
from cyclesim.components.exchangers.refrigerant_side import RefrigerantSide
from cyclesim.components.exchangers.side_keys import OUTLET_KEYS, Side
from cyclesim.components.findings import Code, Finding
from cyclesim.components.node import CHARGE, Column, Connection, Results
from cyclesim.components.specification import (
    Balance,
    Choice,
    Fixes,
    Residual,
    Specification,
    Variable,
    reason,
)
from cyclesim.components.states import OFF_THE_LINE, subcooled, superheated
from cyclesim.fluids.state import State
from cyclesim.lazy import lazy
from cyclesim.units import ICE_POINT

LEAST_EFFECT = 100.0  # J/kg: keeps flows finite while a solver tries a side that passes no heat
CHARGE_KEY = "charge"  # the cycle's, which fixes a condenser's outlet

_QUALITIES = (0.72, 0.84, 0.91, 0.96, 1.0, 1.03, 1.07, 1.13, 1.25)  # from flooded to starved
_FROM_SATURATION = ("subcooling", "superheat", "quality", CHARGE_KEY)
_ROUNDING = 1e-6  # K


Keys = TypeVar("Keys", bound=Side)


class SideNode(pressures.Duct[Keys]):
    has_free_outlet = True
    results: ClassVar[Results] = {
        "heat_W": Column("The heat passed.", lambda node: node.heat),
        "mass_flow_kg_s": Column("Of the refrigerant.", lambda node: node.inlet.mass_flow),
        "p_kPa": Column("At the end nearer the compressor.", lambda node: node.near_end.p / 1e3),
        "T_sat_C": Column("On the `saturation_basis`.", lambda node: node.T_sat - ICE_POINT),
        "T_out_C": Column("Of the refrigerant.", lambda node: node.outlet.state.T - ICE_POINT),
        "superheat_K": Column("At the outlet, where it evaporates.", lambda node: node.margin),
        "subcooling_K": Column("At the outlet, where it condenses.", lambda node: node.margin),
        "pressure_drop_kPa": Column("Of the refrigerant.", lambda node: node.pressure_drop / 1e3),
        "outlet_quality": Column(
            "With a given `charge`: the vapour's share of what leaves.",
            lambda node: node.fill.quality,
        ),
    } | CHARGE

    @property
    def margin_key(self) -> str:
        return "subcooling" if self.heat_sign > 0 else "superheat"

    @property
    def near_end(self) -> Connection:
        """The end nearer the compressor, at which its pressure and dew point are taken."""
        return self.inlet if self.heat_sign > 0 else self.outlet

    @property
    def far_end(self) -> Connection:
        return self.outlet if self.heat_sign > 0 else self.inlet

    @property
    def saturates_by_default(self) -> bool:
        """Whether the refrigerant leaves saturated if nothing else says how."""
        raise NotImplementedError

    @property
    def T_limit(self) -> Array:
        """The other stream's inlet temperature, which the refrigerant cannot pass."""
        raise NotImplementedError

    @property
    def profile(self) -> Profile:
        raise NotImplementedError

    @property
    def refrigerant_side(self) -> RefrigerantSide:
        return self.profile.sides[0]

    @property
    def friction_drop(self) -> Array:
        return self.refrigerant_side.pressure_drop(self.profile.fit)

    @property
    def outlet_key(self) -> str:
        """The key that fixes the outlet. A valve's is `model`."""
        return self.trial.fixed_by(Fixes.OUTLET, self.outlet.index)[1]

    @property
    def is_charged(self) -> bool:
        """Whether the machine's charge fixes its outlet."""
        return self.role(CHARGE_KEY) is not None

    @property
    def has_volume(self) -> bool:
        return self.has_friction or self.part.volume is not None

    @property
    def feeds_vessel(self) -> bool:
        node = self.outlet.target
        while node.is_line and not node.stores_liquid and len(node.outlets) == 1:
            node = next(iter(node.outlets.values())).target
        return node.stores_liquid

    @property
    def fills_vessel(self) -> bool:
        """Whether the level in a receiver or an accumulator after it is a result."""
        is_free = self.is_charged or (self.outlet_key == "model" and self.trial.has_given_charge)
        return is_free and self.feeds_vessel

    # What it fixes

    def specifications(self) -> Iterator[Specification]:
        keys, end, outlet = self.part, self.near_end.index, self.outlet.index
        if keys.pressure is not None:
            given = Choice(Fixes.PRESSURE, end, pressure=lambda node: node.given_pressure())
            yield Specification("pressure", [given])
        if keys.saturation_temperature is not None:
            choice = Choice(
                Fixes.PRESSURE,
                end,
                residual=lambda node: node.T_sat - node.part.saturation_temperature,
                pressure=lambda node: node.given_dew(),
                is_outright=lambda node: node.gives_dew_point,
            )
            yield Specification("saturation_temperature", [choice])
        stated = [key for key in OUTLET_KEYS if keys.states(key)]
        for key in stated:
            yield Specification(key, [Choice(Fixes.OUTLET, outlet)])
        if not stated and self.saturates_by_default:
            yield Specification(self.margin_key, [Choice(Fixes.OUTLET, outlet)], is_default=True)
        if keys.capacity is not None:
            choices = self.balance_choices(lambda node: node.capacity_balance())
            if not self.saturates_by_default or not self.downstream().outlets:
                choices.append(Choice(Fixes.OUTLET, outlet, 3))
            yield Specification("capacity", choices)

    def size_choices(self, surplus: Residual, fixes_flow: bool, cost: float = 0.0) -> list[Choice]:
        """For a size whose `surplus` is the temperature difference that it has to spare."""
        sign = self.heat_sign
        choices = [
            Choice(Fixes.PRESSURE, self.near_end.index, cost, lambda node: sign * surplus(node)),
            Choice(
                Fixes.OUTLET, self.outlet.index, 1 + 2 * cost, lambda node: sign * surplus(node)
            ),
        ]
        if fixes_flow:
            choices.append(Choice(Fixes.FLOW, self.inlet.index, 2, lambda node: -surplus(node)))
        return choices

    def keys_that_fix(self, fixes: Fixes) -> list[str]:
        if fixes is Fixes.PRESSURE:
            return ["saturation_temperature", "pressure"]
        return ["capacity"] if fixes is Fixes.FLOW else [self.margin_key, "outlet_temperature"]

    def given_pressure(self) -> Array:
        return pressures.given_pressure(self.near_end, self.part.pressure)

    @property
    def gives_dew_point(self) -> bool:
        """Whether the saturation temperature is the dew point of a known composition."""
        no_glide = self.inlet.is_pure and not self.has_pressure_drop
        return no_glide or (self.part.saturation_basis == "dew" and self.inlet.is_nominal)

    def given_dew(self) -> State:
        return self.inlet.medium.state(T=self.part.saturation_temperature, q=1.0)

    def capacity_balance(self) -> Balance:
        return Balance([self.inlet.index], lambda: [self.least_effect], lambda: self.part.capacity)

    # What the solver starts from

    def saturation_guesses(self) -> Iterator[tuple[Connection, PerCase]]:
        yield from pressures.guess_from_keys(self, self.inlet)

    def pressure_limits(self) -> tuple[str, str]:
        change = "condense" if self.heat_sign > 0 else "evaporate"
        above = f"the refrigerant would have to {change} at or above its critical point"
        if self.is_charged:
            above = f"the charge is too large, or the {self.label} too small: {above}"
        elif self.heat_sign > 0:
            above += f"; for a gas cooler, give the {self.label} a pressure"
        return super().pressure_limits()[0], above

    def outlet_variable(self) -> Variable:
        if self.is_charged:
            return emptiness_variable(self.label, self.feeds_vessel)
        if self.outlet_key == "model":
            valve = self.trial.nodes[self.trial.fixed_by(Fixes.OUTLET, self.outlet.index)[0]]
            below = reason(f"the {valve.part.device} passes too much, and floods the compressor")
            above = reason(
                f"the {valve.part.device} passes too little, and starves the {self.label}"
            )
            if self.trial.has_given_charge:  # then a flood drains the condenser, and checks itself
                wettest = 0.1 - (ACCUMULATOR_SPAN if self.fills_vessel else 0.0)
                return Variable("quality", 1.03, 100.0, wettest, 2.0, below, above, (), True)
            return Variable("quality", 1.03, 100.0, 0.7, 2.0, below, above, _QUALITIES)
        if self._tries_quality:
            below = reason(f"the {self.label} would leave no vapour for the separator")
            above = reason(f"the {self.label} would leave no liquid for the separator")
            return Variable("quality", 0.5, 30.0, 0.0, 1.0, below, above)
        # The share of the way to the other stream's inlet temperature, signed to rise with h.
        idle = reason(f"the {self.label} would pass no heat")
        start, lower, upper = (-0.5, -1.05, 0.0) if self.heat_sign > 0 else (0.5, 0.0, 1.05)
        # Where the flow follows from a load, passing more heat may take less of an exchanger.
        return Variable("effectiveness", start, 30.0, lower, upper, idle, idle, (), True)

    # At a trial

    def leaving(self, port: str) -> State | Array:
        keys, outlet, key = self.part, self.outlet, self.outlet_key
        if key == "superheat":
            return superheated(outlet.medium, outlet.dew, self._margin)
        if key == "subcooling":
            return subcooled(outlet.medium, outlet.bubble, self._margin)
        if key == "quality":
            return outlet.medium.state(p=outlet.p, q=keys.quality)
        if key == CHARGE_KEY:
            return self.fill.enthalpy(outlet.medium, outlet.bubble)
        if key == "capacity":
            flow = np.maximum(self.inlet.mass_flow, 1e-12)
            return self.inlet.h - self.heat_sign * keys.capacity / flow
        if self.T_asked is not None:
            return self._at_temperature(self.T_asked)
        if self._tries_quality:  # an equilibrium quality, which goes on past 1 into the vapour
            quality = self.value("quality")
            if self.fills_vessel:
                quality = quality + ACCUMULATOR_SPAN * self.vessel_level
            return outlet.bubble.h + quality * (outlet.dew.h - outlet.bubble.h)
        return self.inlet.h + self.value("effectiveness") * self.most_effect

    @property
    def T_asked(self) -> Array | None:
        """The outlet temperature as given or tried, where one fixes the outlet."""
        return self.part.outlet_temperature if self.outlet_key == "outlet_temperature" else None

    @property
    def must_finish(self) -> bool:
        """Whether the refrigerant has to have all condensed, or all evaporated, as it leaves."""
        following = self.downstream()
        if self.heat_sign < 0:
            return self.inlet.is_pure or following.raises_pressure
        while isinstance(following, SideNode) and following.exergy_account == "internal":
            if any(map(following.part.states, OUTLET_KEYS)):
                return False
            following = following.downstream()
        return not following.keeps_level

    @lazy
    def most_effect(self) -> Array:
        """J/kg, if the refrigerant reached the other stream's inlet temperature."""
        inlet, medium, p = self.inlet.state, self.outlet.medium, self.outlet.p
        if self.heat_sign > 0:
            T = np.maximum(np.minimum(self.T_limit, inlet.T - 1e-6), medium.member("T_min"))
            return np.maximum(inlet.h - medium.state(T=T, p=p).h, 0.0)
        T, bubble = np.fmax(self.T_limit, self.outlet.dew.T + OFF_THE_LINE), self.outlet.bubble
        T = np.where((inlet.h < bubble.h) & (self.T_limit < bubble.T), self.T_limit, T)  # a liquid
        return np.maximum(medium.state(T=np.minimum(T, medium.member("T_max")), p=p).h - inlet.h, 0)

    @lazy
    def effect(self) -> Array:
        """The heat passed for each kilogram, in J/kg."""
        return self.heat_sign * (self.inlet.h - self.outlet.h)

    @property
    def least_effect(self) -> Array:
        return np.maximum(self.effect, LEAST_EFFECT)

    @lazy
    def heat(self) -> Array:
        return self.inlet.mass_flow * self.effect

    @lazy
    def duty(self) -> Duty:
        ends = self.inlet.state, self.outlet.state, self.far_end.bubble, self.near_end.dew
        flow = np.maximum(self.inlet.mass_flow, 1e-9)
        return Duty(self.inlet.medium, *ends, flow, self.heat_sign)

    @lazy
    def fill(self) -> Fill:
        return Fill.at(self.value("emptiness"), self.feeds_vessel)

    @property
    def vessel_level(self) -> PerCase:
        if self.is_charged:
            return self.fill.receiver_level
        return accumulator_level(self.value("quality"))

    @lazy
    def charge(self) -> PerCase:  # type: ignore[override]
        return segments.total(self._masses)

    @property
    def liquid_charge(self) -> PerCase:
        """kg, of the liquid that is below its bubble point."""
        return segments.total(self._masses * self.refrigerant_side.cells.is_liquid)

    @lazy
    def T_sat(self) -> Array:
        """On the saturation basis; NaN above the critical pressure."""
        basis, dew = self.part.saturation_basis, self.near_end.dew.T
        if basis == "dew":
            return dew
        return self.far_end.bubble.T if basis == "bubble" else (self._glide_start.T + dew) / 2

    def least_outlet_pressure(self, p: Array) -> Array:
        """A gas cooler is kept above the critical pressure."""
        critical = self.inlet.nominal_medium.member("p_critical")
        least = super().least_outlet_pressure(p)
        return np.where(p >= critical, np.minimum(1.001 * critical, p), least)

    # Once solved

    @lazy
    def margin(self) -> PerCase:
        """Its subcooling or superheat, in K; zero if it has none, NaN in a gas cooler."""
        if self.outlet_key == self.margin_key:
            return self._margin
        if self.is_charged:
            return self.fill.subcooling
        found = self._beyond_saturation(self.outlet.state.T)
        return np.where(found < 2 * OFF_THE_LINE, 0.0, found)

    @property
    def glide(self) -> PerCase:
        """K, at the dew point's pressure, so that a pressure drop does not count as glide."""
        dew = self.near_end.dew
        if self.inlet.is_pure:
            return 0.0 * dew.T
        start = self._glide_start
        T = start.T
        if np.any(dropped := start.p != dew.p):
            T = np.where(dropped, self.inlet.medium.state(p=dew.p, q=np.nan_to_num(start.q)).T, T)
        return dew.T - T

    def saturation_states(self) -> dict[str, State]:
        if self.heat_sign > 0 and self.outlet_key not in _FROM_SATURATION:
            return {}
        return {f"{self.label}'s dew point": self.near_end.dew}

    def contradictions(self) -> Iterator[Finding]:
        medium = self.inlet.nominal_medium
        if self.role("saturation_temperature"):
            too_warm = self.part.saturation_temperature >= medium.T_saturation_max
            yield Finding(too_warm, self.pressure_limits()[1])
        if self.heat_sign > 0 and (self.saturation_states() or self.trial.is_subcritical):
            needs = "'layout: transcritical' and " if self.trial.is_subcritical else ""
            yield Finding(
                self.inlet.p >= medium.member("p_critical"),
                f"the {self.label}'s pressure is above the critical pressure; a gas cooler needs "
                f"{needs}an outlet_temperature or a size",
            )

    def obstacles(self) -> Iterator[Finding]:
        if np.any(self.is_choked):
            yield Finding(
                self.is_choked & ~self.inlet.dew.ok,
                "the gas cooler's pressure drop takes it down to the critical pressure",
                Code.PRESSURE_LOST,
            )
        yield from super().obstacles()
        if self.T_asked is not None and self.must_finish:
            change = "condensed" if self.heat_sign > 0 else "evaporated"
            text = f"the refrigerant would leave the {self.label} before it has all {change}"
            yield Finding(self._beyond_saturation(self.T_asked) < -_ROUNDING, text, Code.NO_HEAT)

    def cautions(self) -> Iterator[Finding]:
        if self.is_charged:
            text = (
                f"the charge is too small to fill the liquid line: vapour leaves the {self.label}"
            )
            yield Finding(self.fill.quality > 0, text)

    def reports(self, quantity: str) -> bool:
        if quantity == "outlet_quality":
            return self.is_charged
        other_margin = "superheat_K" if self.heat_sign > 0 else "subcooling_K"
        return quantity != other_margin and super().reports(quantity)

    @lazy
    def _masses(self) -> Array:
        side = self.refrigerant_side
        volume = side.geometry.volume if side.geometry else self.part.volume
        return volume * side.densities(self.profile.fit)

    @property
    def _tries_quality(self) -> bool:
        return self.outlet_key == "model" or self.outlet.target.separates

    @property
    def _margin(self) -> PerCase:
        given = getattr(self.part, self.outlet_key)
        return 0.0 if given is None else given

    @property
    def _glide_start(self) -> State:
        """Where the change of phase begins in an evaporator, or ends in a condenser."""
        is_throttled = self.heat_sign < 0 and not self.upstream().keeps_level
        is_fed_wet = is_throttled or (self.heat_sign < 0 and not self.upstream().inlets)
        return self.inlet.state if is_fed_wet else self.far_end.bubble

    def _beyond_saturation(self, T: Array) -> Array:
        return self.outlet.bubble.T - T if self.heat_sign > 0 else T - self.outlet.dew.T

    def _at_temperature(self, T: Array) -> State:
        outlet = self.outlet
        if self.must_finish and self.heat_sign > 0:
            T = np.fmin(T, outlet.bubble.T - OFF_THE_LINE)
        elif self.must_finish:
            T = np.fmax(T, outlet.dew.T + OFF_THE_LINE)
        return outlet.medium.state(T=T, p=outlet.p)
