"""Surface tension: sigma = tau^1.26 (c0 + c1 tau^0.5 + c2 tau) in N/m, with tau = 1 - T/Tc."""

import math

from cyclesim.eos.compiled import entry_point
from cyclesim.eos.model import Array
from cyclesim.transport.parameters import polynomial

CRITICAL_EXPONENT = 1.26


@entry_point("the transport properties")
def fill_surface_tension(
    parameters: Array, members: Array, member_of: Array, liquid: Array, T: Array, out: Array
) -> None:
    """A blend takes the mean of its components at one tau, by the liquid's mole fractions.

    The liquid's Tc is the mean of theirs, scaled so that the tension vanishes at the blend's own
    critical point.
    """
    for k in range(len(T)):
        member = members[member_of[k]]
        fluids = parameters[member.model]
        of_liquid = of_blend = 0.0
        for i in range(len(fluids)):
            of_liquid += liquid[k, i] * fluids[i].T_critical
            of_blend += member.x[i] * fluids[i].T_critical
        # A hard-sphere equation's critical point is too high, and some blends have none.
        trusted = math.isinf(member.T_saturation_max) and not math.isnan(member.T_critical)
        tau = 1.0 - T[k] / (of_liquid * (member.T_critical / of_blend if trusted else 1.0))
        if tau < 0.0:
            tau = 0.0
        total = 0.0
        for i in range(len(fluids)):
            total += liquid[k, i] * polynomial(fluids[i].surface_tension, math.sqrt(tau))[0]
        out[k] = total * tau**CRITICAL_EXPONENT
