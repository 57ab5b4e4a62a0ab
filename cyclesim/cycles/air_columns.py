"""The figures of a whole cycle that are about its air: net of fans, drying, and frost."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cyclesim.arrays import PerCase
from cyclesim.components.exchangers.external_results import leaving_air
from cyclesim.components.exchangers.frost import frost_penalty
from cyclesim.cycles.trial import Trial
from cyclesim.units import BTU_PER_WATT_HOUR, ICE_POINT

Figures = Iterator[tuple[str, PerCase]]

AIR_COLUMNS = {
    "net_heating_capacity_W": (
        "With the heat of the condensers' fans. A pump's heat is not counted."
    ),
    "net_cooling_capacity_W": "Less the heat of the evaporators' fans.",
    "net_cop_heating": "The net heating capacity over the power of compressors, fans and pumps.",
    "net_cop_cooling": "The net cooling capacity over the power of compressors, fans and pumps.",
    "eer": "The net cooling COP, in Btu/Wh.",
    "sensible_heat_ratio": (
        "Of the evaporators in air, without fan heat. In heating that is the outdoor coil."
    ),
    "condensate_kg_s": "The water that those evaporators take from the air. Frost counts too.",
    "T_supply_C": "Of the air that is delivered, after its fan.",
    "supply_humidity_ratio": "Of the air that is delivered.",
    "supply_relative_humidity": "Of the air that is delivered, after its fan.",
    "defrost_share": "An estimate of the share of the time in defrost.",
    "frosted_heating_capacity_W": "An estimate of the net capacity, over frosting and defrost.",
    "frosted_cop_heating": "An estimate of the net COP, over frosting and defrost.",
}


def air_figures(trial: Trial, totals: dict[str, PerCase]) -> dict[str, PerCase]:
    figures = dict(_net(trial, totals))
    figures.update(_drying(trial))
    figures.update(_supply(trial))
    figures.update(_frost(trial, totals, figures))
    return figures


def _exchangers(trial: Trial, mode: str) -> list[Any]:
    return [trial.nodes[name] for name in trial.plan.roles.useful(mode)]


def _in_air(trial: Trial, mode: str) -> list[Any]:
    nodes = _exchangers(trial, mode)
    return [node for node in nodes if node.part.secondary and node.part.secondary.fluid == "air"]


def _net(trial: Trial, totals: dict[str, PerCase]) -> Figures:
    for mode, sign in (("heating", 1), ("cooling", -1)):
        if nodes := _exchangers(trial, mode):
            net = totals[f"{mode}_capacity_W"] + sign * sum(node.fan_heat for node in nodes)
            yield f"net_{mode}_capacity_W", net
        if nodes and "power_W" in totals:
            cop = net / (totals["power_W"] + totals["auxiliary_power_W"])
            yield f"net_cop_{mode}", cop
            if mode == "cooling":
                yield "eer", BTU_PER_WATT_HOUR * cop


def _drying(trial: Trial) -> Figures:
    if nodes := _in_air(trial, "cooling"):
        wet = [node.profile.stream for node in nodes if node.may_be_wet]
        latent = sum(stream.latent_heat for stream in wet)
        yield "sensible_heat_ratio", 1 - latent / sum(node.heat for node in nodes)
        yield "condensate_kg_s", sum(stream.condensate_flow for stream in wet)


def _supply(trial: Trial) -> Figures:
    """The air that the first useful exchanger delivers, with its fan's heat."""
    for node in _in_air(trial, trial.network.mode)[:1]:
        stream = node.profile.stream
        T = stream.T_out + node.fan_heat / stream.capacity_rate
        yield "T_supply_C", T - ICE_POINT
        if node.part.secondary.is_humid:
            air = leaving_air(node)._replace(T=T)
            yield "supply_humidity_ratio", air.w
            yield "supply_relative_humidity", air.relative_humidity


def _frost(trial: Trial, totals: dict[str, PerCase], net: dict[str, PerCase]) -> Figures:
    """Means over frosting and reverse-cycle defrost, in which the compressor runs on."""
    frosting = [node for node in _in_air(trial, "cooling") if node.may_be_wet]
    if trial.network.mode != "heating" or "net_cop_heating" not in net or not frosting:
        return
    node, capacity, power, share = frosting[0], 1.0, 1.0, 0.0
    if node.part.defrost != "none":
        found = frost_penalty(node.coil, node.part.defrost)
        capacity = np.maximum(found.capacity_factor - found.load_share, 0.0)
        power, share = found.power_factor + found.time_share, found.time_share
    heat = net["net_heating_capacity_W"] - (1 - capacity) * totals["heating_capacity_W"]
    yield "defrost_share", share
    yield "frosted_heating_capacity_W", heat
    yield "frosted_cop_heating", heat / (power * totals["power_W"] + totals["auxiliary_power_W"])
