"""Scan every named blend for failed flashes and wrong roots.

    python -m benchmarks.blend_scan

From -50 C (or the blend's lower limit) to 2 K below critical, in steps of 1 K: bubble and dew
points, and p-h and p-s round trips through liquid, two-phase and vapour states.
"""

import sys
import time
from collections import Counter

import numpy as np

from cyclesim import Fluid
from cyclesim.fluids.catalogue import blends


def log_fugacities(fluid, phase):
    """ln f_i less a function of T, by differencing the Helmholtz energy in the mole numbers.

    This uses none of the analytic composition derivatives that the solver relies on.
    """
    masses, step, result = fluid._system.molar_masses, 1e-5, []
    moles = phase._fractions * (phase.rho / (phase._fractions * masses).sum(axis=-1))[..., None]
    total = moles.sum(axis=-1, keepdims=True)
    for unit in np.eye(len(masses)):
        energies = []
        for c in (moles + step * total * unit, moles, moles + 2 * step * total * unit):
            values = phase._evaluate(c / c.sum(axis=-1, keepdims=True), (c * masses).sum(axis=-1))
            energies.append(c.sum(axis=-1) * values["alpha_r"])
        slope = (4 * energies[0] - 3 * energies[1] - energies[2]) / (2 * step * total[..., 0])
        result.append(np.log((moles * unit).sum(axis=-1)) + slope)
    return np.array(result)


def scan(fluid, step=1.0):
    """The number of states solved, and a count of each kind of fault."""
    faults = Counter()
    if np.isnan(fluid.critical_point.T):
        return 0, Counter({"no critical point": 1})
    T = np.arange(max(223.15, fluid.T_min + 1e-6), fluid.critical_point.T - 2, step)
    bubble, dew = fluid.state(T=T, q=0), fluid.state(T=T, q=1)
    inside = fluid.state(T=T[:, None], q=[0.02, 0.5, 0.98])
    margins = np.array([[1.01], [1.1]])  # inside and outside the band that is solved exactly
    liquid, vapour = fluid.state(T=T, p=bubble.p * margins), fluid.state(T=T, p=dew.p / margins)
    solved = 0
    for state in (bubble, dew, inside, liquid, vapour):
        faults.update(f"failed: {status}" for status in state.status[~state.ok])
        for given in ("h", "s"):
            back = fluid.state(p=state.p, **{given: getattr(state, given)})
            same = (abs(back.T / state.T - 1) < 1e-8) & (abs(back.rho / state.rho - 1) < 1e-5)
            faults[f"p-{given} round trip"] += (state.ok & ~same).sum()
        solved += 3 * state.T.size
    for state in (bubble, dew, inside):
        gap = log_fugacities(fluid, state.liquid) - log_fugacities(fluid, state.vapour)
        faults["unequal fugacities"] += (abs(gap).max(axis=0) > 1e-6).sum()
        faults["trivial root"] += (state.liquid.rho < 1.05 * state.vapour.rho).sum()
        faults["unstable phase"] += (state.liquid.bulk_modulus <= 0).sum()
    for line in (bubble, dew):
        back = fluid.state(p=line.p, q=line.q)
        faults["p-q round trip"] += (line.ok & ~(abs(back.T - T) < 1e-6)).sum()
        solved += len(T)
        rise = np.diff(np.log(line.p))
        faults["discontinuous"] += ((rise <= 0)[1:] | (abs(np.diff(rise)) > 0.004 * step**2)).sum()
    faults["dew above bubble"] += (dew.p > bubble.p * (1 + 1e-9)).sum()
    return solved, +faults


def main():
    Fluid("R410A").state(T=280, q=0.5).liquid  # noqa: B018 (compiles outside the timing)
    start, total, bad = time.perf_counter(), 0, 0
    for name in blends():
        solved, faults = scan(Fluid(name))
        total, bad = total + solved, bad + faults.total()
        if faults:
            print(name, dict(faults))
    elapsed = time.perf_counter() - start
    print(f"{len(blends())} blends, {total:,} flashes, {bad} faults, {elapsed:.1f} s")
    return 1 if bad else 0


if __name__ == "__main__":
    sys.exit(main())
