"""Measure the transport model, fluid by fluid. docs/reference/transport.md sums it up.

    pip install -e ".[tools]" && python -m benchmarks.transport_accuracy

Unless a table says otherwise: saturated states from -40 C (or the lower limit, or 0.7 Tc if that
is colder) to 0.9 Tc. A cell is the mean and the worst absolute deviation, in % or in mN/m.
"""

import timeit

import numpy as np
from CoolProp.CoolProp import PropsSI

from cyclesim import Fluid
from cyclesim.correlations import park1992
from cyclesim.fluids.catalogue import pure_fluids
from cyclesim.fluids.substances import EOS_NAMES, bundled
from cyclesim.fluids.transport_parameters import estimate, fitted_fluids, reference, similar_fluids
from cyclesim.transport.fitting import Samples, evaluate
from tools.transport_oracles import PROPERTIES, coolprop_source, coolprop_values, refprop_values

COLUMNS = [f"{phase} {name}" for name in PROPERTIES[:2] for phase in ("Liquid", "Vapour")]
COLUMNS.append("Surface tension")
ORDER = [(name, q) for name in PROPERTIES[:2] for q in (0.0, 1.0)] + [("surface_tension", 0.0)]
MAIN_FLUIDS = ["R32", "R125", "R134a", "R1234yf", "R1234ze(E)", "R290", "R600a", "R717", "R744"]
PSEUDO_PURE = ["R404A", "R407C", "R410A", "R507A"]
CRYOGENS_AND_WATER = ["R50", "R704", "R718", "R728", "R732", "R740"]


def temperatures(fluid):
    T_c = fluid._system.substances[0].record["T_critical"]
    T_c = T_c if len(fluid.components) == 1 else fluid.critical_point.T
    return np.linspace(max(min(233.15, 0.7 * T_c), fluid.T_min), 0.9 * T_c, 41)


def saturated(fluid, T):
    return [getattr(fluid.state(T=T, q=q), name) for name, q in ORDER]


def deviations(ours, theirs):
    """Absolute deviations in the order of COLUMNS."""
    relative = [100 * abs(a / b - 1) for a, b in zip(ours[:4], theirs[:4], strict=True)]
    return np.array([*relative, 1e3 * abs(ours[4] - theirs[4])])


def cell(deviation, digits=1):
    known = deviation[np.isfinite(deviation)]
    return f"{known.mean():.{digits}f} / {known.max():.{digits}f}" if known.size else "-"


def cells(by_column):
    return [*map(cell, by_column[:4]), cell(by_column[4], 2)]


def table(title, header, rows):
    print(f"\n{title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print(f"| {' | '.join(row)} |")


def against_own_source(name):
    fluid = Fluid(name)
    T = temperatures(fluid)
    theirs = [
        coolprop_values(name, quantity, T, q=q)
        if coolprop_source(name, quantity)
        else refprop_values(name, quantity, np.where(q == 0, T, np.nan))
        for quantity, q in ORDER
    ]
    marks = ["" if coolprop_source(name, quantity) else " R" for quantity, _ in ORDER]
    texts = cells(deviations(saturated(fluid, T), theirs))
    return [name, *(t if t == "-" else t + mark for t, mark in zip(texts, marks, strict=True))]


def against_pseudo_pure(name):
    fluid = Fluid(name)
    T, keys = temperatures(fluid), dict(zip(PROPERTIES, "VLI", strict=True))
    theirs = [PropsSI(keys[quantity], "T", T, "Q", q, name) for quantity, q in ORDER]
    return [name, *cells(deviations(saturated(fluid, T), theirs))]


def off_saturation(name):
    """Against CoolProp, at reduced temperatures and pressures that were not fitted."""
    fluid, row = Fluid(name), [name]
    T_c, p_c, _ = fluid.critical_point
    regions = [((0.72, 0.9), (0.6, 2.5)), ((0.92, 1.15), (0.05, 0.5)), ((1.01, 1.2), (1.1, 2.0))]
    for T_range, p_range in regions:
        T, p = np.meshgrid(T_c * np.linspace(*T_range, 12), p_c * np.linspace(*p_range, 12))
        state = fluid.state(T=T.ravel(), p=p.ravel())
        for quantity in PROPERTIES[:2]:
            theirs = coolprop_values(name, quantity, state.T, rho=state.rho)
            row.append(cell(100 * abs(getattr(state, quantity) / theirs - 1)))
    return row


def against_reference_equation(eos, names):
    found = []
    for name in names:
        fluid = Fluid(name, eos)
        T = np.maximum(temperatures(Fluid(name)), fluid.T_min)
        found.append(deviations(saturated(fluid, T), saturated(Fluid(name), T)))
    return cells(np.hstack(found))


def left_out(eos, name):
    """The estimate for a fluid, made as if it had no parameters, against its fitted values."""
    fluid, substance = Fluid(name, eos), bundled(name, eos)
    others = {other: known for other, known in fitted_fluids().items() if other != name}
    parameters = estimate(substance, similar_fluids(reference(name).record, others))
    T, ours = temperatures(fluid), []
    for quantity, q in ORDER:
        state = fluid.state(T=T, q=q)
        samples = Samples(T, state.rho, state._single_phase, None, None, None)
        ours.append(getattr(evaluate(parameters, samples), quantity))
    return deviations(ours, saturated(Fluid(name), T))


def against_park(name):
    T = np.linspace(233.15, 300.0, 21)
    ours = saturated(Fluid(name), T)
    methods = (park1992.liquid_viscosity, park1992.liquid_conductivity, park1992.surface_tension)
    viscosity, conductivity, tension = (method(name, T) for method in methods)
    return [name, *cells(deviations(ours, [viscosity, np.nan, conductivity, np.nan, tension]))]


def cost(name, count):
    """Microseconds for viscosity and conductivity, with the equation of state that they need."""
    state = Fluid(name).state(T=np.linspace(250.0, 320.0, count), q=0.0)

    def run():
        state.__dict__.pop("_single_phase", None)
        state.__dict__.pop("_viscosity_and_conductivity", None)
        return state.viscosity, state.conductivity

    return f"{1e6 * min(timeit.repeat(run, number=1, repeat=200)):.0f}"


def main():
    fitted = list(fitted_fluids())
    table("Pure fluids, in-sample", ["Fluid", *COLUMNS], map(against_own_source, fitted))
    table("Blends, not fitted", ["Blend", *COLUMNS], map(against_pseudo_pure, PSEUDO_PURE))
    regions = ("Compressed liquid", "Superheated", "Supercritical")
    header = [f"{region} {name}" for region in regions for name in PROPERTIES[:2]]
    table("Away from saturation", ["Fluid", *header], map(off_saturation, MAIN_FLUIDS))

    refrigerants, rows = [name for name in fitted if name not in CRYOGENS_AND_WATER], []
    for eos in EOS_NAMES[1:]:
        names = [name for name in refrigerants if bundled(name, eos)]
        rows.append([f"`{eos}`, {len(names)} fluids", *against_reference_equation(eos, names)])
    for eos, blend in (("csd", "R404A"), ("pr", "R407C"), ("srk", "R407C")):
        rows.append([f"`{eos}`, {blend}", *against_reference_equation(eos, [blend])])
    table("Other equations, against the reference equation", ["Equation", *COLUMNS], rows)

    rows = []
    for eos in ("reference", "pr"):
        found = np.hstack([left_out(eos, name) for name in refrigerants])
        rows.append([f"`{eos}`, {len(refrigerants)} fluids", *cells(found)])
    table("Estimates, each fluid left out", ["Case", *COLUMNS], [*rows, against_park("R13B1")])
    print("\nEstimated:", ", ".join(name for name in pure_fluids() if name not in fitted))

    rows = [[name, cost(name, 50), cost(name, 5000)] for name in ("R32", "R407C")]
    table("Microseconds a call", ["Fluid", "50 states", "5000 states"], rows)


if __name__ == "__main__":
    main()
