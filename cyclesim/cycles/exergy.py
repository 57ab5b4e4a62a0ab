"""Where a cycle's electricity is lost: each node's entropy generation, times T0.

The surroundings T0 are the warmest source's inlet when heating and the coldest sink's when cooling,
so whatever the streams on that side carry away is lost. An exchanger with no secondary stream faces
a reservoir at the nearest temperature that could serve it.
"""

from typing import NamedTuple

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.components.exchangers.external_node import ExternalNode
from cyclesim.cycles.trial import Trial

ACCOUNTS = {
    "compressor": "the compressors, with their shells and any mixing just before them",
    "condenser": "the condensers",
    "expansion": "the expansion devices and ejectors",
    "evaporator": "the evaporators",
    "internal": "internal exchangers, separators and other mixing",
    "pipes": "the pipes",
}
_ROOM_TEMPERATURE = 298.15  # K: the surroundings of an open circuit that has no such stream


class Exergy(NamedTuple):
    """In W. In a closed network, the losses and the useful exergy add up to the power."""

    useful: PerCase
    losses: dict[str, PerCase]  # by ACCOUNTS


def exergy_of(trial: Trial) -> Exergy:
    useful_sign = 1 if trial.network.mode == "heating" else -1
    external = [node for node in trial.nodes.values() if isinstance(node, ExternalNode)]
    delivering = [node for node in external if node.heat_sign == useful_sign]
    T0 = _surroundings([node.T_outside for node in external if node not in delivering], useful_sign)

    generated: dict[str, PerCase] = dict.fromkeys(ACCOUNTS, 0.0)
    useful: PerCase = 0.0
    for node in trial.nodes.values():
        if isinstance(node, ExternalNode) and node in delivering:
            gain = node.outside_entropy_gain
            useful, entropy = useful - node.energy_input - T0 * gain, node.entropy_rise + gain
        else:
            entropy = node.entropy_generation(T0)
        generated[node.exergy_account] = generated[node.exergy_account] + entropy
    return Exergy(useful, {name: T0 * entropy for name, entropy in generated.items()})


def _surroundings(temperatures: list[Array], useful_sign: int) -> PerCase:
    if not temperatures:
        return _ROOM_TEMPERATURE
    return np.max(temperatures, axis=0) if useful_sign > 0 else np.min(temperatures, axis=0)
