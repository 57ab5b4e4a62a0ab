"""The outside values that the transport parameters are fitted to and measured against."""

import functools
import json
from importlib.resources import files

import CoolProp
import numpy as np
from CoolProp.CoolProp import get_fluid_param_string

from cyclesim.fluids.catalogue import read_rows
from tools.write_fluid_data import coolprop_name

PROPERTIES = ("viscosity", "conductivity", "surface_tension")
REFPROP_FITS = "the fits to REFPROP in thermo 0.6"

# CoolProp's models of these are 10 % or more from REFPROP's, in the liquid or in the dilute gas.
POOR_IN_COOLPROP = {
    "viscosity": ("R11", "R22", "R124", "R143a", "R152a", "R601", "R601a", "R1150"),
    "conductivity": ("R22", "R116", "R124", "R218"),
}


@functools.cache
def coolprop_source(name, quantity):
    """CoolProp's bibliography key for a fluid's model, or None if it has none worth using."""
    fluid = json.loads(get_fluid_param_string(coolprop_name(name), "JSON"))[0]
    model = (fluid["ANCILLARIES"] | fluid.get("TRANSPORT", {})).get(quantity)
    if model is None or name in POOR_IN_COOLPROP.get(quantity, ()):
        return None
    return (model[0] if isinstance(model, list) else model)["BibTeX"]


def coolprop_values(name, quantity, T, **other):
    """A property at T and one of rho, p and q; NaN where CoolProp fails."""
    ((key, values),) = other.items()
    pair = {"rho": CoolProp.DmassT_INPUTS, "p": CoolProp.PT_INPUTS, "q": CoolProp.QT_INPUTS}[key]
    oracle, results = CoolProp.AbstractState("HEOS", coolprop_name(name)), []
    for T_k, value in np.broadcast(T, values):
        try:
            oracle.update(pair, value, T_k)
            results.append(getattr(oracle, quantity)())
        except ValueError:
            results.append(np.nan)
    return np.where(np.array(results) > 0, results, np.nan)


@functools.cache
def _refprop_fits():
    by_cas = json.loads((files("thermo") / "Misc" / "refprop_correlations.json").read_text())
    return {row["name"]: by_cas.get(row["cas"]) for row in read_rows("catalogue.csv")}


def has_refprop_fits(name):
    return _refprop_fits()[name] is not None


def refprop_values(name, quantity, T, phase="Liquid"):
    """A property of the saturated "Liquid" or the low-pressure "Gas"; NaN outside the fit."""
    table = {
        "viscosity": f"Viscosity{phase}",
        "conductivity": f"ThermalConductivity{phase}",
        "surface_tension": "SurfaceTension",
    }[quantity]
    ((form, fits),) = _refprop_fits()[name][table].items()
    fit = fits["REFPROP_FIT"]
    x = np.where((fit["Tmin"] <= T) & (fit["Tmax"] >= T), T, np.nan)
    ends = np.array([fit["Tmin"], fit["Tmax"]])
    if "ln_tau" in form:
        x, ends = np.log(1 - x / fit["Tc"]), np.log(1 - ends[::-1] / fit["Tc"])
    value = np.polyval(fit["coeffs"], (2 * x - ends.sum()) / (ends[1] - ends[0]))
    return np.exp(value) if form.startswith("exp") else value
