"""An evaporator or a condenser at work between the refrigerant and the world outside."""

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.components.exchangers import external_results, segments
from cyclesim.components.exchangers.coil_profile import CoilProfile
from cyclesim.components.exchangers.geometries.coil import Coil
from cyclesim.components.exchangers.profile import SecondaryProfile
from cyclesim.components.exchangers.side import LEAST_EFFECT, SideNode
from cyclesim.components.exchangers.side_keys import OUTLET_KEYS
from cyclesim.components.findings import OVERSIZED, Code, Finding, out_of_range
from cyclesim.components.node import Connection, Results
from cyclesim.components.specification import (
    Choice,
    Fixes,
    Residual,
    Specification,
    Variable,
    reason,
)
from cyclesim.components.streams.secondary import Secondary
from cyclesim.errors import InputError
from cyclesim.lazy import lazy

SIZES = ("geometry", "UA", "pinch", "approach")
_TOUCHING = 0.01  # K between the streams
_LATENT_SHARE, _TRANSFER_UNITS = "latent share", "ln(NTU)"
_KELVIN_PER_SHARE = 10.0


class ExternalNode(SideNode[Any]):
    results: ClassVar[Results] = SideNode.results | external_results.RESULTS

    @lazy
    def secondary(self) -> Secondary:
        keys = self.part
        return keys.secondary.through(keys.geometry.face_area) if self.is_coil else keys.secondary

    @property
    def is_coil(self) -> bool:
        return isinstance(self.part.geometry, Coil)

    @property
    def may_be_wet(self) -> bool:
        secondary = self.part.secondary
        return self.heat_sign < 0 and secondary is not None and secondary.is_humid

    @property
    def is_last_in_series(self) -> bool:
        return type(self.downstream()) is not type(self)

    @property
    def saturates_by_default(self) -> bool:
        return self.is_last_in_series and not self.downstream().separates

    @property
    def has_friction(self) -> bool:
        return self.part.geometry is not None

    def check(self) -> None:
        before, after = self.upstream(), self.downstream()
        if (
            before.keeps_level
            or after.keeps_level
            or before.raises_pressure == after.raises_pressure
        ):
            return
        if before.raises_pressure != (self.heat_sign > 0):
            other = "an evaporator" if self.heat_sign > 0 else "a condenser"
            raise InputError(f"it stands where {other} belongs. Check its type, and the arrows.")

    def specifications(self) -> Iterator[Specification]:
        yield from super().specifications()
        keys = self.part
        has_flow = bool(keys.secondary and keys.secondary.has_flow)
        # Of several in series, the one in which the phase changes is the one to set the pressure.
        is_main = keys.states(self.margin_key) or self.is_last_in_series
        may_fix_pressure = keys.given("saturation_temperature", "pressure", *SIZES)
        if may_fix_pressure and not (self.is_last_in_series or any(map(keys.states, OUTLET_KEYS))):
            saturated = Choice(Fixes.OUTLET, self.outlet.index, cost=1)
            yield Specification(self.margin_key, [saturated], is_default=True)
        for key in keys.given(*SIZES):
            choices = self.size_choices(
                lambda node, key=key: node.surplus(key),  # type: ignore[misc]
                fixes_flow=has_flow or key in ("geometry", "UA"),
            )
            if key == "approach" or not is_main:
                choices[0] = choices[0]._replace(cost=0.5)
            yield Specification(key, choices)

    def keys_that_fix(self, fixes: Fixes) -> list[str]:
        return super().keys_that_fix(fixes) + ([] if self.part.given(*SIZES) else ["UA"])

    def saturation_guesses(self) -> Iterator[tuple[Connection, PerCase]]:
        yield from super().saturation_guesses()
        if self.part.secondary:
            sign, margin = self.heat_sign, getattr(self.part, self.margin_key)
            T_in, T_out = self._guessed_ends()
            margin = 0.0 if isinstance(margin, str) else margin
            yield self.inlet, sign * np.maximum(sign * T_in + margin + 2, sign * T_out + 4)

    @property
    def tries_temperature(self) -> bool:
        """Whether the solver varies the outlet's temperature, which serves only in one phase."""
        is_liquid = self.heat_sign > 0 and self.must_finish
        return self.outlet_key == "approach" or (is_liquid and self.outlet_key in SIZES)

    def outlet_variable(self) -> Variable:
        if not self.tries_temperature:
            return super().outlet_variable()
        medium, (T_in, _) = self.inlet.nominal_medium, self._guessed_ends()
        bounds = medium.member("T_min") + 1, np.minimum(T_in + 150, medium.member("T_max") - 1)
        below = reason(f"the {self.label}'s outlet would be colder than the fluid's model allows")
        above = reason(f"the {self.label} cannot pass the heat at this pressure")
        return Variable("outlet temperature", T_in + 5 * self.heat_sign, 1.0, *bounds, below, above)

    @property
    def T_asked(self) -> Array | None:
        return self.value("outlet temperature") if self.tries_temperature else super().T_asked

    @property
    def T_limit(self) -> Array:
        assert self.part.secondary
        T_in, _ = self.part.secondary.guessed_ends(self.heat_sign)
        return (
            T_in
            if self.part.secondary.inlet_temperature is not None
            else T_in - 30 * self.heat_sign
        )

    def unknowns(self) -> Iterator[tuple[Variable, Residual]]:
        """Those of a wet evaporator, in which the size and the air's flow decide each other."""

        def excess_latent_share(node: ExternalNode) -> Array:
            found = node.coil.march.latent_heat / node.duty.heat
            return _KELVIN_PER_SHARE * (node.value(_LATENT_SHARE) - found)

        yield from super().unknowns()
        if self.may_be_wet and not self.part.secondary.has_flow:
            above = reason(f"the {self.label} would dry its air, but hardly cool it")
            limits = (_KELVIN_PER_SHARE, -1e-3, 0.95, (), above)
            yield Variable(_LATENT_SHARE, 0.2, *limits), excess_latent_share
        if self.may_be_wet and not self.part.given("UA", "geometry"):
            above = reason(f"no {self.label} could cool the air that far at this pressure")
            limits = (5.0, np.log(1e-3), np.log(100.0), (), above)
            yield Variable(_TRANSFER_UNITS, 0.0, *limits), lambda node: node.profile.fit.surplus

    @lazy
    def profile(self) -> SecondaryProfile:  # type: ignore[override]
        keys, duty, secondary = self.part, self.duty, self.secondary
        arrangement = keys.geometry.arrangement(self.heat_sign) if keys.geometry else keys.model
        # A condenser at a given pressure may be a gas cooler, whose profile bends all along.
        pieces = 2 if self.heat_sign > 0 and self.role("pressure") else 1
        if not (self.is_coil or self.may_be_wet):
            return SecondaryProfile(duty, secondary, arrangement, keys.UA, keys.geometry, pieces)
        latent = self.value(_LATENT_SHARE) if self.may_be_wet and not secondary.has_flow else 0.0
        UA = keys.UA
        if not keys.given("UA", "geometry"):
            rate = secondary.stream(duty.heat * (latent - 1)).capacity_rate
            UA = rate * np.exp(self.value(_TRANSFER_UNITS))
        return CoilProfile(
            duty, secondary, arrangement, UA, keys.geometry, pieces, keys.air_side_share, latent
        )

    @property
    def coil(self) -> CoilProfile:
        assert isinstance(self.profile, CoilProfile)
        return self.profile

    def surplus(self, key: str) -> Array:
        """How much more temperature difference there is than one of its sizes calls for, in K."""
        keys, profile, T_asked = self.part, self.profile, self.T_asked
        if key == "approach":
            T = self.outlet.state.T if T_asked is None else T_asked
            return self.heat_sign * (T - profile.T_facing_outlet) - keys.approach
        if key != "pinch":
            surplus = profile.fit.surplus
        elif self.outlet_key == "approach" and not profile.stream.kinks:
            # The outlet's zone is left out, or an approach equal to the pinch would fix nothing.
            zones = np.split(profile.differences, 3)
            others = zones[1:] if self.heat_sign > 0 else zones[:-1]
            surplus = segments.smallest(np.concatenate(others)) - keys.pinch
        else:
            surplus = profile.pinch - keys.pinch
        if T_asked is not None and key == self.outlet_key:
            # Past saturation the outlet no longer moves, and this term keeps the slope.
            return surplus + np.fmax(-self._beyond_saturation(T_asked), 0.0)
        return surplus

    @property
    def energy_input(self) -> PerCase:
        return -self.heat_sign * self.heat

    @property
    def T_outside(self) -> Array:
        """The secondary stream's inlet; with none, the nearest temperature that could serve."""
        if self.part.secondary:
            return self.profile.stream.T_in
        T_in, T_out = self.inlet.state.T, self.outlet.state.T
        return T_out if self.heat_sign > 0 else np.maximum(T_in, T_out)

    @property
    def outside_entropy_gain(self) -> Array:
        """W/K."""
        if self.part.secondary:
            return self.profile.stream.entropy_gain
        return self.heat_sign * self.heat / self.T_outside

    @property
    def drive_power(self) -> PerCase:
        if not self.part.secondary:
            return 0.0
        own_drop = 0.0 if self.secondary.external_pressure is None else self.profile.secondary_drop
        return self.secondary.drive_power(self.profile.stream, own_drop)

    @property
    def fan_heat(self) -> PerCase:
        """W. All of a fan's power ends in its air."""
        secondary = self.part.secondary
        return self.drive_power if secondary and secondary.fluid == "air" else 0.0

    def contradictions(self) -> Iterator[Finding]:
        keys, secondary = self.part, self.part.secondary
        if keys.geometry:
            yield from keys.geometry.contradictions(self.label)
        if secondary and secondary.fluid == "air":
            yield from secondary.impossible_air(self.label)
        if secondary and len(secondary.given("inlet_temperature", "outlet_temperature")) == 2:
            yield Finding(
                self.heat_sign * (secondary.outlet_temperature - secondary.inlet_temperature) <= 0,
                f"the {secondary.fluid} must leave the {self.label} "
                f"{'warmer' if self.heat_sign > 0 else 'colder'} than it enters",
            )
        if self.role("pinch") and self.role("approach"):
            text = f"the {self.label}'s approach is below its pinch, which is the least difference"
            yield Finding(keys.approach < keys.pinch, text)
        yield from super().contradictions()

    def obstacles(self) -> Iterator[Finding]:
        yield from super().obstacles()
        left = "to give" if self.heat_sign > 0 else "to take up"
        text = f"the refrigerant would enter the {self.label} with no heat left {left}"
        yield Finding(self.effect <= LEAST_EFFECT, text, Code.NO_HEAT)
        if not (secondary := self.part.secondary):
            return
        profile = self.profile
        yield from secondary.obstacles(profile.stream, self.label)
        crossing = f"the temperatures of the two streams would cross in the {self.label}"
        if self.role("approach") is Fixes.PRESSURE:
            crossing += (
                ": its approach is taken where the refrigerant leaves. For one to the leaving "
                f"{secondary.fluid}, as chillers state it, give a pinch"
            )
        yield Finding(profile.pinch <= 0, crossing)
        yield Finding(
            ~(np.inf > profile.UA) & (profile.pinch > 0),
            f"no {self.label} in crossflow can bring the {secondary.fluid} to that temperature",
        )

    def cautions(self) -> Iterator[Finding]:
        yield from super().cautions()
        if not self.part.secondary:
            return
        yield from self.part.secondary.cautions(self.profile.stream, self.label)
        if self.part.geometry:
            yield from out_of_range(self.profile.excursions(), self.label)
        is_held = self.outlet_key == self.margin_key or not self.trial.has_given_charge
        if is_held and Fixes.PRESSURE in (self.role("UA"), self.role("geometry")):
            gap = self.heat_sign * (self.outlet.state.T - self.profile.T_facing_outlet)
            yield Finding(
                (gap < _TOUCHING) & (self.margin > _TOUCHING),
                f"the {self.margin_key} sets the {self.label}'s pressure, so {OVERSIZED}",
            )

    def reports(self, quantity: str) -> bool:
        if quantity in SideNode.results:
            return super().reports(quantity)
        return external_results.applies(self, quantity)

    def _guessed_ends(self) -> tuple[Array, Array]:
        """The secondary stream's, moved towards the refrigerant by a given pinch or approach."""
        keys = self.part
        assert keys.secondary
        margin = sum(getattr(keys, key) - 2 for key in keys.given("pinch", "approach")[:1])
        T_in, T_out = keys.secondary.guessed_ends(self.heat_sign)
        return T_in + self.heat_sign * margin, T_out + self.heat_sign * margin


class EvaporatorNode(ExternalNode):
    heat_sign = -1
    exergy_account = "evaporator"


class CondenserNode(ExternalNode):
    heat_sign = 1
    exergy_account = "condenser"
