"""The columns of an evaporator or a condenser, in groups by what each needs."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cyclesim.arrays import PerCase
from cyclesim.components.exchangers import segments
from cyclesim.components.node import Column, Results
from cyclesim.components.streams.air import Air
from cyclesim.units import ICE_POINT


def leaving_air(node: Any) -> Air:
    stream = node.profile.stream
    return stream.outlet if node.may_be_wet else node.secondary.air(stream.T_out)


def _surface_share(node: Any, zone: str) -> PerCase:
    return segments.total(node.profile.fit.shares * getattr(node.refrigerant_side.cells, zone))


def _two_phase_coefficient(node: Any) -> PerCase:
    """Its mean over that surface; in a gas cooler, or with a liquid, over all of the surface."""
    side, shares = node.refrigerant_side, node.profile.fit.shares
    shares = np.where(_surface_share(node, "is_mixed") > 0, shares * side.cells.is_mixed, shares)
    return segments.total(shares * side.coefficients) / segments.total(shares)


_STREAM: Results = {
    "UA_W_K": Column(
        "With a secondary stream: the conductance of the dry surface.", lambda node: node.profile.UA
    ),
    "pinch_K": Column("The streams' smallest difference.", lambda node: node.profile.pinch),
    "secondary_T_in_C": Column(
        "Of the secondary stream, as it enters.", lambda node: node.profile.stream.T_in - ICE_POINT
    ),
    "secondary_T_out_C": Column(
        "Of the secondary stream, as it leaves.", lambda node: node.profile.stream.T_out - ICE_POINT
    ),
    "secondary_flow_kg_s": Column(
        "Of the secondary stream.", lambda node: node.secondary.flow(node.profile.stream)
    ),
}
_DRIVE: Results = {
    "auxiliary_power_W": Column("Of its fan or pump.", lambda node: node.drive_power)
}
_HUMID: Results = {
    "wet_bulb_out_C": Column(
        "Of humid air, as it leaves.", lambda node: leaving_air(node).wet_bulb - ICE_POINT
    ),
    "humidity_ratio_in": Column(
        "Of humid air, as it enters.", lambda node: node.secondary.air(node.profile.stream.T_in).w
    ),
    "humidity_ratio_out": Column("Of humid air, as it leaves.", lambda node: leaving_air(node).w),
    "relative_humidity_out": Column(
        "Of humid air, as it leaves.", lambda node: leaving_air(node).relative_humidity
    ),
}
_WET: Results = {
    "latent_heat_W": Column(
        "In an evaporator in humid air: the heat of the water that it takes.",
        lambda node: node.profile.stream.latent_heat,
    ),
    "sensible_heat_ratio": Column(
        "The share of that evaporator's heat that is not latent.",
        lambda node: 1 - node.profile.stream.latent_heat / node.duty.heat,
    ),
    "condensate_kg_s": Column(
        "The water or frost that it takes.", lambda node: node.profile.stream.condensate_flow
    ),
    "wet_share": Column(
        "The share of its surface that is wet.",
        lambda node: np.minimum(node.coil.march.wet_share, 1.0),
    ),
}
_GEOMETRY: Results = {
    "liquid_surface_share": Column(
        "With a geometry: the share of the surface that holds liquid.",
        lambda node: _surface_share(node, "is_liquid"),
    ),
    "two_phase_surface_share": Column(
        "The share of the surface that holds two phases.",
        lambda node: _surface_share(node, "is_mixed"),
    ),
    "vapour_surface_share": Column(
        "The share of the surface that holds vapour.",
        lambda node: _surface_share(node, "is_vapour"),
    ),
    "mass_flux_kg_m2s": Column(
        "Of the refrigerant, in the circuits or the pass at the vapour end.",
        lambda node: node.duty.mass_flow / node.refrigerant_side.banks[-1].flow_area,
    ),
    "refrigerant_coefficient_W_m2K": Column(
        "The mean where there are two phases, on the nominal wall.", _two_phase_coefficient
    ),
    "secondary_coefficient_W_m2K": Column(
        "Of the secondary stream's film.", lambda node: node.profile.secondary_coefficient
    ),
    "refrigerant_resistance_share": Column(
        "The share of 1/UA that is the refrigerant's film.",
        lambda node: node.profile.resistance_shares.refrigerant,
    ),
    "metal_resistance_share": Column(
        "The share of 1/UA that is the fins and the wall.",
        lambda node: node.profile.resistance_shares.metal,
    ),
    "secondary_resistance_share": Column(
        "The share of 1/UA that is the secondary stream's film.",
        lambda node: node.profile.resistance_shares.other,
    ),
    "secondary_pressure_drop_Pa": Column(
        "Of the secondary stream, within the exchanger.", lambda node: node.profile.secondary_drop
    ),
}
_CIRCUITS: Results = {
    "circuits": Column("In parallel, given or found.", lambda node: node.part.geometry.circuits)
}

_GROUPS: list[tuple[Results, Callable[[Any], object]]] = [
    (_STREAM, lambda node: True),
    (_DRIVE, lambda node: node.part.secondary.is_driven),
    (_HUMID, lambda node: node.part.secondary.is_humid),
    (_WET, lambda node: node.may_be_wet),
    (_GEOMETRY, lambda node: node.part.geometry),
    (_CIRCUITS, lambda node: hasattr(node.part.geometry, "circuits")),
]
RESULTS: Results = {name: result for group, _ in _GROUPS for name, result in group.items()}


def applies(node: Any, quantity: str) -> bool:
    has_it = next(test for group, test in _GROUPS if quantity in group)
    return bool(node.part.secondary and has_it(node))
