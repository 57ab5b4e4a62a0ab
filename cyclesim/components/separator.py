"""A vessel in which liquid and vapour part: a flash tank, a receiver or an open intercooler."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.components import pressures
from cyclesim.components.findings import Code, Finding
from cyclesim.components.junctions import feeders
from cyclesim.components.node import CHARGE, Column, Component, Connection, Node, Results
from cyclesim.components.part import Share, Volume
from cyclesim.components.specification import Balance, Fixes, Specification
from cyclesim.fluids.state import State
from cyclesim.lazy import lazy
from cyclesim.units import ICE_POINT

MOST_VAPOUR = 10 / 11  # of the flow
_TRACE = 1e-6


class SeparatorNode(Node["Separator"]):
    """Adiabatic, with both outlets saturated and in equilibrium. A blend's two differ."""

    outlet_ports = ("liquid", "vapour")
    separates = True
    results: ClassVar[Results] = {
        "p_kPa": Column("In the vessel.", lambda node: node.inlet.p / 1e3),
        "T_sat_C": Column(
            "The dew point of its vapour.", lambda node: node.outlets["vapour"].state.T - ICE_POINT
        ),
        "quality": Column(
            "The vapour's share of the inflow.",
            lambda node: node.outlets["vapour"].flow / node.inlet.flow,
        ),
        "mass_flow_kg_s": Column("Into the vessel.", lambda node: node.inlet.mass_flow),
        "vapour_flow_kg_s": Column(
            "Out of `.vapour`.", lambda node: node.outlets["vapour"].mass_flow
        ),
        "liquid_flow_kg_s": Column(
            "Out of `.liquid`.", lambda node: node.outlets["liquid"].mass_flow
        ),
    } | CHARGE

    @property
    def has_volume(self) -> bool:
        return self.part.volume is not None

    @property
    def charge(self) -> PerCase:
        liquid, vapour = (self.outlets[port].state.rho for port in ("liquid", "vapour"))
        return self.part.volume * (vapour + self.part.liquid_level * (liquid - vapour))

    def specifications(self) -> Iterator[Specification]:
        yield from pressures.pressure_specifications(self, self._reference)
        choices = self.balance_choices(lambda node: node.balance())
        yield Specification("energy balance", choices, is_law=True)

    def keys_that_fix(self, fixes: Fixes) -> list[str]:
        return ["pressure", "saturation_temperature"] if fixes is Fixes.PRESSURE else []

    def saturation_guesses(self) -> Iterator[tuple[Connection, PerCase]]:
        yield from pressures.guess_from_keys(self, self.inlet)

    def balance(self) -> Balance:
        """m_vapour = x m_in for one stream. For several, sum(m h) in equals sum(m h) out."""
        liquid, vapour, streams = (
            self.outlets["liquid"],
            self.outlets["vapour"],
            feeders(self.inlet),
        )
        if len(streams) == 1:
            return Balance([vapour.index, liquid.index], lambda: [1 - self.quality, -self.quality])
        return Balance(
            [end.index for end in (vapour, liquid, *streams)],
            lambda: [vapour.h, liquid.h, *(-stream.h for stream in streams)],
        )

    @lazy
    def quality(self) -> Array:
        """Of the inlet, held inside the dome so that both phases exist at any trial."""
        inlet = self.inlet
        if inlet.is_pure:
            found = (inlet.h - inlet.bubble.h) / (inlet.dew.h - inlet.bubble.h)
            return np.fmax(np.fmin(found, MOST_VAPOUR), 0.0)
        return np.where(inlet.h <= inlet.bubble.h, 0.0, np.fmin(inlet.state.q, MOST_VAPOUR))

    def leaving(self, port: str) -> State:
        if self.inlet.is_pure:
            return self.inlet.bubble if port == "liquid" else self.inlet.dew
        return getattr(self._equilibrium, port)

    def mole_fractions(self, port: str) -> Array:
        return np.stack(list(self.leaving(port).mole_fractions.values()), axis=-1)

    def obstacles(self) -> Iterator[Finding]:
        yield Finding(
            self.inlet.p >= self.inlet.nominal_medium.p_saturation_range[1],
            f"the {self.label}'s pressure would be at or above the critical pressure",
            Code.ONE_PHASE,
        )
        vapour, liquid = (self.trial.flow(self.outlets[port].edge) for port in ("vapour", "liquid"))
        share = vapour / (vapour + liquid)
        if len(feeders(self.inlet)) == 1:
            share = np.where(self.quality < MOST_VAPOUR, self.quality, 1.0)
        for cases, phase in ((share <= _TRACE, "vapour"), (share >= 1 - _TRACE, "liquid")):
            yield Finding(
                cases, f"little or no {phase} would reach the {self.label}", Code.ONE_PHASE
            )

    @property
    def _known_port(self) -> str:
        """The outlet whose composition the rest of the loop fixes; empty if it is the inlet's."""
        for port, outlet in self.outlets.items():
            source = self.trial.mixture_source(outlet.edge)
            if source is None or source.node != self.name:
                return port
        return ""

    @property
    def _reference(self) -> Connection:
        return self.outlets[self._known_port] if self._known_port else self.inlet

    @lazy
    def _equilibrium(self) -> State:
        if self._known_port:
            return self._reference.dew if self._known_port == "vapour" else self._reference.bubble
        return self.inlet.medium.state(p=self.inlet.p, q=self.quality)


class Separator(Component):
    """With neither key, the rest of the network has to fix the pressure."""

    node: ClassVar = SeparatorNode
    noun: ClassVar = "separator"
    alternatives: ClassVar = (("pressure", "saturation_temperature"),)

    pressure: pressures.LevelPressure = None
    """In the vessel. `mean` is the geometric mean of the levels below and above; `optimal` has the
    best COP."""
    saturation_temperature: pressures.LevelTemperature = None
    """In place of `pressure`: the dew point there."""
    volume: Volume = None
    """Of the vessel, for the charge."""
    liquid_level: Share = 0.2
    """The share of its volume that is liquid."""

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if self.volume is None:
            yield "liquid_level", "there is no volume"
