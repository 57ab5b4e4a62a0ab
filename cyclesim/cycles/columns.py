"""The figures that a solved network reports, as columns with their units in their names.

Those of the whole cycle are totals, or else are of the nodes that `roles` picks. Each component
adds its own, as `NAME.QUANTITY`.
"""

from typing import Any

import numpy as np

from cyclesim.arrays import PerCase
from cyclesim.components.compressors.node import Stage
from cyclesim.components.exchangers.external_node import ExternalNode
from cyclesim.components.valve import ValveNode
from cyclesim.cycles import charge
from cyclesim.cycles.air_columns import AIR_COLUMNS, Figures, air_figures
from cyclesim.cycles.exergy import ACCOUNTS, Exergy
from cyclesim.cycles.trial import Trial
from cyclesim.units import ICE_POINT

# Every run has all of these. One that does not apply to a cycle is empty.
COLUMNS = {
    "cop_heating": "The heating capacity over the compressors' power.",
    "cop_cooling": "The cooling capacity over the compressors' power.",
    "isentropic_efficiency": "m (h2s - h1) over the electrical power, summed over the stages.",
    "volumetric_efficiency": "The flow, over the swept volume times the suction's density.",
    "heating_capacity_W": "The heat of all condensers.",
    "cooling_capacity_W": "The heat of all evaporators.",
    "power_W": "Electrical, of all compressors with their drives.",
    "mass_flow_kg_s": "Of the refrigerant through the evaporators.",
    "p_evap_kPa": "At the compressor's suction.",
    "p_cond_kPa": "At the compressor's discharge.",
    "pressure_ratio": "The discharge pressure over the suction pressure.",
    "T_discharge_C": "At the compressor's discharge.",
    "T_suction_C": "At the compressor's suction.",
    "T_liquid_C": "Of the refrigerant that leaves the condenser.",
    "T_evap_C": "The evaporator's saturation temperature, on its `saturation_basis`.",
    "T_cond_C": "The condenser's saturation temperature, on its `saturation_basis`.",
    "superheat_K": "At the evaporator's outlet.",
    "subcooling_K": "At the condenser's outlet.",
    "evaporator_glide_K": "From the inlet to the dew point, at constant pressure.",
    "condenser_glide_K": "From the dew point to the bubble point, at constant pressure.",
    "evaporator_inlet_quality": "The vapour's share of the mass that enters the evaporator.",
    "volumetric_heating_capacity_kJ_m3": "The heating for each cubic metre of suction gas.",
    "volumetric_cooling_capacity_kJ_m3": "The cooling for each cubic metre of suction gas.",
    "refrigerating_effect_kJ_kg": "The rise in enthalpy through the evaporator.",
    "suction_density_kg_m3": "Of the gas that enters the compressor.",
    "swept_volume_m3_h": "Of the compressors that draw from the evaporators, after any resizing.",
    "displacement_cm3": "Of one revolution, after any resizing.",
    "speed_rpm": "Of the compressor, given or found.",
    "compressor_scale": "The compressor's `scale`, after any resizing.",
    "shell_loss_W": "The heat that leaves through the compressors' shells.",
    "expansion_area_mm2": "The effective area of the expansion device that passes the flow.",
    "system_cop_heating": "The heating COP with the power of fans and pumps, but not their heat.",
    "system_cop_cooling": "The cooling COP with the power of fans and pumps, but not their heat.",
    "auxiliary_power_W": "Of all fans and pumps.",
    "evaporator_UA_W_K": "The evaporator's conductance, given or found.",
    "evaporator_pinch_K": "The smallest difference between the evaporator's streams.",
    "evaporator_pressure_drop_kPa": "Of the refrigerant in the evaporator.",
    "condenser_UA_W_K": "The condenser's conductance, given or found.",
    "condenser_pinch_K": "The smallest difference between the condenser's streams.",
    "condenser_pressure_drop_kPa": "Of the refrigerant in the condenser.",
    "T_source_in_C": "Of the evaporator's secondary stream, as it enters.",
    "T_source_out_C": "Of the evaporator's secondary stream, as it leaves.",
    "source_flow_kg_s": "Of the evaporator's secondary stream.",
    "T_sink_in_C": "Of the condenser's secondary stream, as it enters.",
    "T_sink_out_C": "Of the condenser's secondary stream, as it leaves.",
    "sink_flow_kg_s": "Of the condenser's secondary stream, such as the steam that it raises.",
    "p_injection_kPa": "At which vapour is injected between two stages.",
    "injection_flow_kg_s": "Of that vapour. Liquid's is `liquid_injection.mass_flow_kg_s`.",
    "suction_line_heat_W": "The heat that a suction-line exchanger passes.",
    "exergy_efficiency": "The useful exergy over `power_W`.",
    "useful_exergy_W": "That of the useful heat. With the losses, it sums to `power_W`.",
    **{f"exergy_loss_{name}_W": f"In {parts}." for name, parts in ACCOUNTS.items()},
    **AIR_COLUMNS,
    "charge_kg": "The refrigerant in the main loop, if its exchangers' volumes are known.",
    "charge_correction_kg": "The part of that which `charge_correction` adds.",
}


def figures_of(trial: Trial, exergy: Exergy) -> dict[str, PerCase]:
    own = ((trial.nodes[name], quantity) for name, quantity in trial.plan.results)
    figures = {
        f"{node.name}.{quantity}": node.results[quantity].value(node) for node, quantity in own
    }
    for more in (_totals(trial), _compressors(trial), _low_side(trial), _high_side(trial)):
        figures.update(more)
    figures.update(_streams(trial, figures))
    figures.update(air_figures(trial, figures))
    if trial.plan.has_charge:
        figures["charge_kg"] = charge.total(trial)
        figures["charge_correction_kg"] = charge.correction(trial)
    if "power_W" in figures:
        figures["exergy_efficiency"] = exergy.useful / figures["power_W"]
    figures["useful_exergy_W"] = exergy.useful
    return figures | {f"exergy_loss_{name}_W": loss for name, loss in exergy.losses.items()}


def _nodes(trial: Trial, *names: str | None) -> list[Any]:
    return [trial.nodes[name] for name in names if name]


def _totals(trial: Trial) -> Figures:
    roles, nodes = trial.plan.roles, trial.nodes.values()
    stages = [node for node in nodes if isinstance(node, Stage)]
    power = sum(stage.power for stage in stages)
    auxiliary = sum(node.drive_power for node in nodes if isinstance(node, ExternalNode))
    intake = sum(
        node.inlet.mass_flow / node.inlet.state.rho for node in _nodes(trial, *roles.intakes)
    )
    yield "auxiliary_power_W", auxiliary
    for mode in ("heating", "cooling"):
        if sides := _nodes(trial, *roles.useful(mode)):
            yield f"{mode}_capacity_W", (heat := sum(side.heat for side in sides))
        if sides and stages:
            yield f"cop_{mode}", heat / power
            yield f"system_cop_{mode}", heat / (power + auxiliary)
        if sides and roles.intakes:
            yield f"volumetric_{mode}_capacity_kJ_m3", heat / intake / 1e3
    if stages:
        yield "power_W", power
        yield "shell_loss_W", sum(stage.shell_loss for stage in stages)
        yield "isentropic_efficiency", sum(s.inlet.mass_flow * s.lift.work for s in stages) / power
    if exchangers := _nodes(trial, *roles.suction_lines):
        yield "suction_line_heat_W", sum(exchanger.hot.heat for exchanger in exchangers)
    if roles.injection is not None:
        yield "p_injection_kPa", trial.connections[roles.injection].p / 1e3
        yield "injection_flow_kg_s", trial.connections[roles.injection].mass_flow


def _compressors(trial: Trial) -> Figures:
    roles = trial.plan.roles
    if not roles.compressor:
        return
    first, last = _nodes(trial, roles.compressor, roles.last_compressor)
    suction, discharge = first.inlet, last.discharge
    yield "p_evap_kPa", suction.p / 1e3
    yield "p_cond_kPa", discharge.p / 1e3
    yield "pressure_ratio", discharge.p / suction.p
    yield "T_suction_C", suction.state.T - ICE_POINT
    yield "T_discharge_C", discharge.state.T - ICE_POINT
    yield "suction_density_kg_m3", suction.state.rho
    yield "volumetric_efficiency", suction.mass_flow / (suction.state.rho * first.swept_volume)
    yield "swept_volume_m3_h", 3600 * sum(n.swept_volume for n in _nodes(trial, *roles.intakes))
    yield "compressor_scale", first.scale
    if not roles.low_side:
        yield "mass_flow_kg_s", suction.mass_flow
    if first.speed is not None:
        yield "displacement_cm3", first.swept_volume / first.speed * 1e6
        yield "speed_rpm", first.speed * 60


def _low_side(trial: Trial) -> Figures:
    roles = trial.plan.roles
    for side in _nodes(trial, roles.low_side):
        loop = side.inlet.edge.loop
        own = [n for n in _nodes(trial, *roles.evaporators) if n.inlet.edge.loop == loop] or [side]
        by_branch = {node.inlet.edge.branch: node.inlet.mass_flow for node in own}
        yield "mass_flow_kg_s", sum(by_branch.values())
        yield "refrigerating_effect_kJ_kg", side.effect / 1e3
        yield "T_evap_C", side.T_sat - ICE_POINT
        yield "superheat_K", side.margin
        yield "evaporator_glide_K", side.glide
        yield "evaporator_inlet_quality", side.inlet.state.q
        yield "evaporator_pressure_drop_kPa", side.pressure_drop / 1e3
        if isinstance(valve := side.upstream(), ValveNode):
            yield "expansion_area_mm2", valve.effective_area * 1e6
        if not roles.compressor:
            yield "p_evap_kPa", side.outlet.p / 1e3


def _high_side(trial: Trial) -> Figures:
    roles = trial.plan.roles
    for side in _nodes(trial, roles.high_side):
        last = charge.last_condenser(side)
        yield "T_cond_C", side.T_sat - ICE_POINT
        yield "T_liquid_C", last.outlet.state.T - ICE_POINT
        yield "subcooling_K", last.margin
        yield "condenser_glide_K", np.where(side.inlet.dew.ok, side.glide, np.nan)
        yield "condenser_pressure_drop_kPa", side.pressure_drop / 1e3
        if not (roles.compressor or roles.low_side):
            yield "mass_flow_kg_s", side.inlet.mass_flow
        if not roles.compressor:
            yield "p_cond_kPa", side.inlet.p / 1e3


def _streams(trial: Trial, figures: dict[str, PerCase]) -> Figures:
    roles = trial.plan.roles
    for kind, stream, names in (
        ("evaporator", "source", roles.evaporators),
        ("condenser", "sink", roles.condensers),
    ):
        if names and trial.nodes[names[0]].part.secondary:
            yield f"{kind}_UA_W_K", figures[f"{names[0]}.UA_W_K"]
            yield f"{kind}_pinch_K", figures[f"{names[0]}.pinch_K"]
            yield f"T_{stream}_in_C", figures[f"{names[0]}.secondary_T_in_C"]
            yield f"T_{stream}_out_C", figures[f"{names[0]}.secondary_T_out_C"]
            yield f"{stream}_flow_kg_s", figures[f"{names[0]}.secondary_flow_kg_s"]
