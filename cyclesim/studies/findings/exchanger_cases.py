"""How the exchangers that have a geometry, or work in humid air, use their surface.

A table of results holds no profiles or properties, so one setting is solved again.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.components.exchangers import segments
from cyclesim.components.exchangers.external_node import ExternalNode
from cyclesim.components.exchangers.internal import InternalSide
from cyclesim.components.exchangers.side import SideNode
from cyclesim.inputs.scenario import Scenario
from cyclesim.studies.cases import CaseTable
from cyclesim.studies.findings.exchanger_profiles import Profile, label_of, profiles_of
from cyclesim.studies.findings.hardware import geometry_of, has_surface
from cyclesim.studies.findings.two_phase_film import Film, film_inputs, film_of

Figures = dict[str, PerCase]

_LEAST_TWO_PHASE = 0.02  # of the surface: less is a saturated liquid that flashes a little


class SideCase(NamedTuple):
    """The refrigerant's side of one exchanger, in one case."""

    label: str
    refrigerant: str  # the case's
    loop_fluid: str | None  # what flows in it, if that is another
    other: str  # the other stream
    figures: dict[str, float]  # with their units in their names, as result columns have
    film: Film | None  # where a geometry has a two-phase zone


class ExchangerCases(NamedTuple):
    sides: list[SideCase]  # by exchanger, and then in the order of the refrigerants asked for
    profiles: dict[str, dict[str, Profile]]  # by refrigerant and label


def exchanger_cases(
    scenario: Scenario, setting: int, names: Sequence[str], basis: str = ""
) -> ExchangerCases:
    """Of some refrigerants whose cases are ok."""
    sides: list[SideCase] = []
    profiles: dict[str, dict[str, Profile]] = {}
    with np.errstate(all="ignore"):
        for trial, own in CaseTable(scenario).trials(setting, names, basis):
            profiles |= {name: dict(profiles_of(trial, name, i)) for i, name in enumerate(own)}
            for node in sorted(trial.nodes.values(), key=lambda node: node.heat_sign):
                if isinstance(node, SideNode) and has_surface(node):
                    sides += _side_cases(node, trial.plan.topology.fluids, own)
    labels = list(dict.fromkeys(side.label for side in sides))
    sides.sort(key=lambda side: (labels.index(side.label), names.index(side.refrigerant)))
    return ExchangerCases(sides, profiles)


def _side_cases(
    side: SideNode, fluids: Sequence[str | None], names: list[str]
) -> Iterator[SideCase]:
    geometry, figures = geometry_of(side), _surface(side)
    inputs = film_inputs(side) if geometry else {}
    if geometry:
        figures |= _resistances(side) | _flow(side) | _properties(side, inputs)
    other = side.part.secondary.fluid if isinstance(side, ExternalNode) else "other stream"
    for case in np.flatnonzero(side.effect > 0).tolist():
        own = {name: float(np.broadcast_to(v, len(names))[case]) for name, v in figures.items()}
        film = None
        if geometry and own["two_phase_share"] > _LEAST_TWO_PHASE:
            film = film_of(side, case, inputs, own["coefficient_W_m2K"])
        fluid = fluids[side.inlet.edge.loop]
        yield SideCase(label_of(side, case), names[case], fluid, other, own, film)


def _surface(side: SideNode) -> Figures:
    shares, cells = side.profile.fit.shares, side.refrigerant_side.cells
    figures = {
        "heat_W": side.heat,
        "UA_W_K": side.profile.UA,
        "vapour_share": segments.total(shares * cells.is_vapour),
        "two_phase_share": segments.total(shares * cells.is_mixed),
        "liquid_share": segments.total(shares * cells.is_liquid),
    }
    if isinstance(side, ExternalNode) and side.may_be_wet:
        figures["wet_share"] = side.results["wet_share"].value(side)
    return figures


def _resistances(side: SideNode) -> Figures:
    """Of a dry surface. Each segment counts by its conductance, as in the results."""
    profile, is_mixed = side.profile, side.refrigerant_side.cells.is_mixed
    parts = profile.resistances(profile.sides)
    weights = profile.fit.shares / (sum(parts) ** 2 * profile.UA)
    film, metal, other = parts
    if isinstance(side, InternalSide) and side.heat_sign < 0:
        film, other = other, film
    return {
        "film_share": segments.total(weights * film),
        "two_phase_film_share": segments.total(weights * film * is_mixed),
        "metal_share": segments.total(weights * metal),
        "other_film_share": segments.total(weights * other),
    }


def _flow(side: SideNode) -> Figures:
    figures = {"pressure_drop_kPa": side.pressure_drop / 1e3}
    if isinstance(side, ExternalNode):
        figures["other_pressure_drop_Pa"] = side.profile.secondary_drop
    if (circuits := getattr(geometry_of(side), "circuits", None)) is not None:
        figures["circuits"] = circuits
    return figures


def _properties(side: SideNode, inputs: dict[str, Array]) -> Figures:
    """Those of the two-phase zone."""
    passages = side.refrigerant_side
    shares = side.profile.fit.shares * passages.cells.is_mixed
    surface = segments.total(shares)
    figures = {
        "coefficient_W_m2K": segments.total(shares * passages.coefficients) / surface,
        "mass_flux_kg_m2s": inputs["mass flux"],
        "liquid_conductivity_W_mK": inputs["liquid conductivity"],
        "latent_heat_kJ_kg": inputs["latent heat"] / 1e3,
        "vapour_density_kg_m3": inputs["vapour density"],
        "glide_K": inputs["glide"],
        "saturation_drop_K": side.inlet.dew.T - side.outlet.dew.T,
    }
    return {
        name: np.where(surface > _LEAST_TWO_PHASE, values, np.nan)
        for name, values in figures.items()
    }
