"""Park's 1992 correlations assembled into a transport model for one pure fluid.

A fluid's own fit is preferred to the general method. Each function returns the values in SI and a
mask of the states outside the range; it raises `InputError` if the paper has no usable fit for a
phase that is asked for.
"""

import numpy as np
from numpy.typing import ArrayLike

from cyclesim.correlations import park1992
from cyclesim.correlations.registry import Array, Correlation, Mask


def viscosity(
    fluid: str, T: ArrayLike, rho: ArrayLike, p: ArrayLike, is_liquid: ArrayLike
) -> tuple[Array, Mask]:
    """A liquid is taken as saturated at T."""
    vapour = _choose(fluid, park1992.gas_viscosity, park1992.general_gas_viscosity)
    return _by_phase(fluid, park1992.liquid_viscosity, vapour, is_liquid, T=T, rho=rho, p=p)


def conductivity(
    fluid: str,
    T: ArrayLike,
    rho: ArrayLike,
    p: ArrayLike,
    is_liquid: ArrayLike,
    cp0: ArrayLike | None = None,
) -> tuple[Array, Mask]:
    """Vapour always takes the general method, as the fits for R134a and R123 end near 360 K.

    It needs the ideal-gas heat capacity `cp0` for a fluid that eq. 2.1 lacks, such as a CFC.
    """
    liquid = _choose(fluid, park1992.compressed_liquid_conductivity, park1992.liquid_conductivity)
    inputs = {"T": T, "rho": rho, "p": p} | ({} if cp0 is None else {"cp0": cp0})
    return _by_phase(fluid, liquid, park1992.general_gas_conductivity, is_liquid, **inputs)


def surface_tension(fluid: str, T: ArrayLike) -> tuple[Array, Mask]:
    method = _choose(fluid, park1992.surface_tension, park1992.general_surface_tension)
    return method.evaluate(fluid, T)


def _choose(fluid: str, preferred: Correlation, fallback: Correlation) -> Correlation:
    return preferred if preferred.covers(fluid) else fallback


def _by_phase(
    fluid: str, liquid: Correlation, vapour: Correlation, is_liquid: ArrayLike, **inputs: ArrayLike
) -> tuple[Array, Mask]:
    in_liquid, *arrays = np.broadcast_arrays(np.asarray(is_liquid, bool), *inputs.values())
    values, outside = np.empty(in_liquid.shape), np.empty(in_liquid.shape, bool)
    for correlation, states in ((liquid, in_liquid), (vapour, ~in_liquid)):
        if states.any():
            needed = {
                name: array[states]
                for name, array in zip(inputs, arrays, strict=True)
                if name in correlation.signature.parameters
            }
            values[states], outside[states] = correlation.evaluate(fluid, **needed)
    return values, outside
