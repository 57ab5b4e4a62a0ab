"""The time of one call to TespyWrapper, beside TESPy's own wrapper of CoolProp.

python -m benchmarks.tespy_wrapper
"""

import time

import numpy as np
from tespy.tools.fluid_properties.wrappers import CoolPropWrapper

from cyclesim.interop import TespyWrapper

FLUIDS = {"R290": "R290", "R454B": "R454B.mix", "R407C": "R407C.mix"}  # with CoolProp's names
STATES = 200


def calls(wrapper):
    """Arguments that are never the same twice, so that neither wrapper can remember a state."""
    pressures = np.linspace(4e5, 20e5, STATES).tolist()
    hot = [(p, wrapper.T_dew(p) + 20) for p in pressures]
    return {
        "T_ph, vapour": [(p, wrapper.h_pT(p, T)) for p, T in hot],
        "T_ph, two phases": [(p, wrapper.h_pQ(p, 0.4)) for p in pressures],
        "h_ps": [(p, wrapper.s_pT(p, T)) for p, T in hot],
        "h_pT": hot,
        "T_dew": [(p,) for p in pressures],
        "viscosity_pT": hot,
    }


def timed(method, arguments):
    """The median time of a call in microseconds, and how many raised."""
    times, failures = [], 0
    for given in arguments:
        start = time.perf_counter()
        try:
            method(*given)
        except ValueError:
            failures += 1
        times.append(time.perf_counter() - start)
    return f"{1e6 * np.median(times):10,.1f} us, {failures:3} raise"


def main():
    print(f"{'':25}{'cyclesim':>24}{'CoolProp':>24}")
    for name, theirs in FLUIDS.items():
        ours, peer = TespyWrapper(name), CoolPropWrapper(theirs)
        for label, arguments in calls(ours).items():
            method = label.partition(",")[0]
            few = arguments if ours.mixture_type is None else arguments[::10]
            row = timed(getattr(ours, method), arguments) + timed(getattr(peer, method), few)
            print(f"{name:7}{label:18}{row}", flush=True)


if __name__ == "__main__":
    main()
