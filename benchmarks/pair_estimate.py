"""The error of the estimate for unpublished pairs, measured on the published ones.

    python benchmarks/pair_estimate.py

Each published pair is replaced by the estimate made without it, and by the Lorentz-Berthelot rules.
At mole fractions of 0.25, 0.5 and 0.75, both are compared with the published model in bubble
pressure at 0.75 Tc, and in the COP of an ideal cycle between dew points at 0.75 and 0.87 Tc, which
for R32 is from -10 to 32 C. Tc is the mole-fraction mean of the components' critical temperatures.
"""

import itertools

import numpy as np
import pandas as pd

from cyclesim import Fluid
from cyclesim.fluids.catalogue import blends
from cyclesim.fluids.pairs import estimated_multifluid_pair, published_multifluid_pairs
from cyclesim.studies.properties.basic_cycle import BasicCycle

FRACTIONS = np.array([0.25, 0.5, 0.75])


def outcomes(first, second, gamma_T=None):
    """Bubble pressure and COP, by the published pair or with gamma_T as the only interaction."""
    pair = {"fluids": [first, second], "eos": "reference", "gamma_T": gamma_T}
    pair |= {"beta_T": 1, "beta_v": 1, "gamma_v": 1, "F": 0}
    files = [{"version": 1, "pairs": [pair]}] if gamma_T else []
    fluid = Fluid({first: FRACTIONS, second: 1 - FRACTIONS}, "reference", basis="mole", files=files)
    T_c = sum(x * Fluid(name).critical_point.T for name, x in fluid.mole_fractions.items())
    cycle = BasicCycle(0.75 * T_c, 0.87 * T_c, superheat=0, subcooling=0, isentropic_efficiency=1)
    return np.array([fluid.state(T=cycle.T_evap, q=0).p, cycle.cop_cooling(fluid.state)])


def errors():
    """A row for each pair, composition and rule. Where the published model fails there is none."""
    mixed = {frozenset(two) for b in blends().values() for two in itertools.combinations(b, 2)}
    rows = []
    for key, pair in published_multifluid_pairs().items():
        published, estimate = outcomes(*pair.fluids), estimated_multifluid_pair(*pair.fluids)
        groups = ["all", "with like pairs" if estimate.gamma_T != 1 else "with no like pair"]
        groups += ["in named blends"] if key in mixed else []
        for rule, gamma_T in (("estimate", estimate.gamma_T), ("Lorentz-Berthelot", 1.0)):
            error_pct = 100 * abs(outcomes(*pair.fluids, gamma_T) / published - 1)
            solved = error_pct.T[np.isfinite(published).all(axis=0)]
            rows += [(group, rule, key, *point) for group in groups for point in solved]
    return pd.DataFrame(rows, columns=["pairs", "rule", "pair", "p", "COP"])


def summary(cases):
    figures = {"pairs": cases["pair"].nunique(), "cases": len(cases)}
    figures["unsolved"] = cases[["p", "COP"]].isna().any(axis=1).sum()
    for name, (label, share) in itertools.product(
        ("p", "COP"), {"median": 0.5, "90 %": 0.9, "worst": 1.0}.items()
    ):
        figures[f"{name} {label}"] = cases[name].quantile(share)
    return pd.Series(figures, dtype=object)


def main():
    table = errors().groupby(["pairs", "rule"]).apply(summary)
    print(f"Absolute errors in %, from {len(published_multifluid_pairs())} published pairs")
    print(table.infer_objects().to_string(float_format="{:.1f}".format))


if __name__ == "__main__":
    main()
