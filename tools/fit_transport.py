"""Fit the transport parameters of the reference fluids, and write fluids/data/transport.csv.

    pip install -e ".[tools]" && python -m tools.fit_transport

A property is fitted to CoolProp where that has a good model of it. Otherwise the saturated liquid
and the dilute gas come from the fits to REFPROP in the `thermo` package, and the effect of pressure
from similar fluids. No value for a blend is used.
"""

import csv

import CoolProp
import numpy as np

from cyclesim.fluids.catalogue import DATA, pure_fluids
from cyclesim.fluids.substances import bundled
from cyclesim.fluids.transport_parameters import (
    SATURATED_LIQUID,
    Grid,
    corresponding_values,
    similar_fluids,
)
from cyclesim.transport.fitting import Values, fit
from cyclesim.transport.parameters import FITTED, SERIES
from tools.transport_oracles import (
    PROPERTIES,
    REFPROP_FITS,
    coolprop_source,
    coolprop_values,
    has_refprop_fits,
    refprop_values,
)

HEADER = """\
# Fitted by tools/fit_transport.py to the correlations in `fitted_to`, not to measurements.
# They belong to the reference equations. The series are defined in cyclesim/transport/, in SI.
"""


def from_refprop_fits(substance, quantity, grid, known):
    """The liquid and the dilute gas as fitted, and the other states as in similar fluids."""
    name, samples = substance.name, grid.sample(substance)
    if quantity == "surface_tension":
        return refprop_values(name, quantity, grid.T)
    shares = similar_fluids(substance.record, known)
    similar = getattr(corresponding_values(substance, grid, shares, known), quantity)
    # Beyond the ends of its fit, the dilute gas follows the similar fluids too.
    T, dilute = grid.T[samples.dilute], similar[samples.dilute]
    ratio = refprop_values(name, quantity, T, "Gas") / dilute
    ratio = np.interp(grid.T, T[np.isfinite(ratio)], ratio[np.isfinite(ratio)])
    gas = similar + (ratio - 1) * np.interp(grid.T, T, dilute)
    is_gas = samples.rho < substance.record["rho_critical"] * substance.record["molar_mass"]
    is_saturated_liquid = grid.by_saturation & (grid.pressure == SATURATED_LIQUID)
    liquid = refprop_values(name, quantity, grid.T)
    return np.select([is_gas, is_saturated_liquid], [gas, liquid], np.nan)


def fit_fluid(substance, known):
    # Colder than this, viscosity climbs so steeply that it would spoil the rest of the fit.
    coldest = min(0.5 * substance.record["T_critical"], 220.0)
    name, grid = substance.name, Grid.of(substance, coldest)
    samples, values = grid.sample(substance), []
    for quantity in PROPERTIES:
        if not coolprop_source(name, quantity):
            values.append(from_refprop_fits(substance, quantity, grid, known))
        elif quantity == "surface_tension":
            values.append(coolprop_values(name, quantity, grid.T, q=0.0))
        else:
            values.append(coolprop_values(name, quantity, grid.T, rho=samples.rho))
    return fit(substance.record, samples, Values(*values))


def fitted_to(name):
    def source(quantity):
        key = coolprop_source(name, quantity)
        return f"{key} in CoolProp {CoolProp.__version__}" if key else REFPROP_FITS

    return "; ".join(f"{source(q)} ({q.replace('_', ' ')})" for q in PROPERTIES)


def main():
    substances = [s for name in pure_fluids() if (s := bundled(name, "reference"))]
    in_coolprop = {
        s.name: fit_fluid(s, {})
        for s in substances
        if coolprop_source(s.name, "viscosity") and coolprop_source(s.name, "conductivity")
    }
    with (DATA / "transport.csv").open("w", encoding="utf-8", newline="") as file:
        file.write(HEADER)
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["fluid", *FITTED, *SERIES, "fitted_to"])
        for substance in substances:
            if (name := substance.name) in in_coolprop or has_refprop_fits(name):
                fluid = (
                    in_coolprop[name] if name in in_coolprop else fit_fluid(substance, in_coolprop)
                )
                cells = [np.atleast_1d(fluid[key]) for key in (*FITTED, *SERIES)]
                numbers = [" ".join(f"{value:.7g}" for value in cell) for cell in cells]
                table.writerow([name, *numbers, fitted_to(name)])


if __name__ == "__main__":
    main()
