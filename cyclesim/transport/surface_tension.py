"""Surface tension: sigma = tau^1.26 exp(a cubic in tau^0.5) in N/m, with tau = 1 - T/Tc."""

import math

from cyclesim.arrays import Array
from cyclesim.eos.compiled import entry_point
from cyclesim.transport.parameters import polynomial

CRITICAL_EXPONENT = 1.26


@entry_point
def fill_surface_tension(
    parameters: Array, members: Array, member_of: Array, liquid: Array, T: Array, out: Array
) -> None:
    """A blend averages sigma^0.5 by the liquid's volume fractions (Winterfeld, Scriven and Davis).

    The volumes are the critical ones, and every component is taken at the liquid's tau. Its Tc is
    the mean by mole, scaled so that the tension vanishes at the blend's own critical point.
    """
    for k in range(len(T)):
        member = members[member_of[k]]
        fluids = parameters[member.model]
        of_liquid = of_blend = 0.0
        for i in range(len(fluids)):
            of_liquid += liquid[k, i] * fluids[i].T_saturation_max
            of_blend += member.x[i] * fluids[i].T_saturation_max
        # A hard-sphere equation's critical point is too high, and some blends have none.
        trusted = math.isinf(member.T_saturation_max) and not math.isnan(member.T_critical)
        tau = 1.0 - T[k] / (of_liquid * (member.T_critical / of_blend if trusted else 1.0))
        if tau < 0.0:
            tau = 0.0
        roots = volume = 0.0
        for i in range(len(fluids)):
            share = liquid[k, i] / fluids[i].rho_critical
            volume += share
            roots += share * math.exp(polynomial(fluids[i].surface_tension, math.sqrt(tau))[0] / 2)
        out[k] = (roots / volume) ** 2 * tau**CRITICAL_EXPONENT
