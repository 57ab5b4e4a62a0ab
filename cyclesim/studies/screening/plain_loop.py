"""A short cut for many blends in a plain loop between two given saturation temperatures.

Their two pressures come from part of each envelope. The one solver then takes the cycle at those
pressures, with no unknown left and no reference state, which no figure needs. A blend counts as
solved only if it is ok and has the saturation temperatures that were asked for.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from cyclesim.arrays import Array
from cyclesim.components.compressors.efficiency import EfficiencyCompressor
from cyclesim.components.exchangers.external import Condenser, Evaporator
from cyclesim.components.states import OFF_THE_LINE
from cyclesim.components.valve import ThermostaticValve
from cyclesim.cycles.cycle import Cycle
from cyclesim.cycles.judge import OK, Solution
from cyclesim.cycles.network import Network
from cyclesim.equilibrium.saturation_levels import LEVELS, saturation_levels
from cyclesim.fluids.medium import Medium, untraced_blends

_LOOP = (EfficiencyCompressor, Condenser, ThermostaticValve, Evaporator)
_DEW_WEIGHT = {"bubble": 0.0, "mean": 0.5, "dew": 1.0}
# With any other key, an exchanger may need the critical point or move a pressure.
_PLAIN_KEYS = {"type", "saturation_temperature", "saturation_basis", "superheat", "subcooling"}
_TOLERANCE = 1e-8  # K, as the solver's


@dataclass(frozen=True)
class PlainLoop:
    """A compressor, a condenser, a valve and an evaporator, with no sizes or pressure drops."""

    condenser: str
    evaporator: str
    levels: Array  # one LEVELS record

    @classmethod
    def of(cls, cycle: Cycle) -> Self | None:
        """None for a cycle of any other kind."""
        network = cycle.network()
        name_of = {type(part): name for name, part in network.components.items()}
        if len(network.components) != len(_LOOP) or set(name_of) != set(_LOOP):
            return None
        names = [name_of[kind] for kind in _LOOP]
        links = {(link.source.node, link.target.node) for link in network.links}
        if links != set(zip(names, [*names[1:], names[0]], strict=True)):
            return None
        if network.loops or network.optimal_keys or network.is_charged:
            return None
        sides: list[Any] = [network.components[name] for name in (names[1], names[3])]
        for side in sides:
            keys = set(side.given(*side.model_fields_set))
            if side.saturation_temperature is None or not keys <= _PLAIN_KEYS:
                return None
        hot, cold = ((s.saturation_temperature, _DEW_WEIGHT[s.saturation_basis]) for s in sides)
        subcooling = max(sides[0].subcooling or 0.0, OFF_THE_LINE)
        return cls(names[1], names[3], np.array([(*hot, subcooling, *cold)], LEVELS))

    def prepared(self, sample: Medium, mass_fractions: Array) -> tuple[Array, Medium, Array]:
        """The rows that the short cut suits, their medium, and their p_cond and p_evap.

        `sample` is any blend of the same components.
        """
        (system,) = sample.systems
        moles = mass_fractions / system.molar_masses
        members, envelopes = untraced_blends(system, moles / moles.sum(axis=1, keepdims=True))
        pressures = np.full((len(members), 2), np.nan)
        saturation_levels(sample.models, members, envelopes, self.levels, pressures)
        # With an open envelope, the hottest state is found only above every critical temperature.
        highest = max(substance.record["T_critical"] for substance in system.substances)
        rows = np.flatnonzero(~np.isnan(pressures[:, 0]) & (members["T_max"] > highest + 1.0))
        medium = Medium((system,), sample.models, members, envelopes, rows, sample.transport)
        return rows, medium, pressures[rows]

    def at_pressures(self, network: Network, pressures: Array) -> Network:
        changed = {
            name: network.components[name].replace(saturation_temperature=None, pressure=p)
            for name, p in zip((self.condenser, self.evaporator), pressures.T.copy(), strict=True)
        }
        return network.with_components(changed)

    def is_solved(self, solution: Solution) -> Array:
        solved = solution.status == OK
        for name, field in ((self.condenser, "T_cond"), (self.evaporator, "T_evap")):
            side: Any = solution.trial.nodes[name]
            solved &= abs(side.T_sat - self.levels[field]) < _TOLERANCE
        return np.asarray(solved)
