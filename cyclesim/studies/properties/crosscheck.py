"""Any of our models beside CoolProp. No other module may import CoolProp."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from cyclesim.errors import CyclesimError, InputError, StateError
from cyclesim.fluids import catalogue
from cyclesim.fluids.fluid import Fluid
from cyclesim.studies.properties.basic_cycle import BasicCycle
from cyclesim.studies.properties.fit_data import deviation_summary

_REDUCED_TEMPERATURES = (0.6, 0.9)
_SUPERHEAT = 30.0
_METHODS = {"T": "T", "p": "p", "rho": "rhomass", "h": "hmass", "s": "smass"}
_PHASE_METHODS = {"cp": "cpmass", "speed_of_sound": "speed_sound"}
# CoolProp's own rules for these are not fit to judge a blend by.
_PURE_METHODS = {name: name for name in ("viscosity", "conductivity", "surface_tension")}


def _coolprop() -> Any:
    try:
        import CoolProp
    except ImportError:
        raise CyclesimError(
            "the cross-check needs CoolProp. Install it with `pip install 'cyclesim[coolprop]'`."
        ) from None
    return CoolProp


def coolprop_version() -> str:
    return _coolprop().__version__


def coolprop_states(fluid: Fluid) -> Callable[..., SimpleNamespace]:
    """CoolProp's answer to `fluid.state`, one state at a time and with q only 0 or 1.

    What CoolProp cannot give is NaN. Its h and s have a zero of their own.
    """
    library, known = _coolprop(), catalogue.pure_fluids()
    if unknown := [name for name in fluid.components if name not in known]:
        raise InputError(f"CoolProp has no {unknown[0]}. Name its counterpart with --against.")
    try:
        registry_numbers = (known[name].other_names[-1] for name in fluid.components)
        oracle = library.AbstractState("HEOS", "&".join(registry_numbers))
    except ValueError:
        lacking = "a component or a pair of " if len(fluid.components) > 1 else ""
        raise StateError(f"CoolProp lacks {lacking}{fluid.name}.") from None
    methods = _METHODS | _PHASE_METHODS | _PURE_METHODS
    if len(fluid.components) > 1:
        oracle.set_mole_fractions([float(x) for x in fluid.mole_fractions.values()])
        methods = _METHODS | _PHASE_METHODS
    keys = {"T": library.iT, "p": library.iP, "q": library.iQ, "s": library.iSmass}

    def output(method: str) -> float:
        try:
            return getattr(oracle, method)()
        except ValueError:
            return np.nan

    def state(**inputs: float) -> SimpleNamespace:
        given = [item for name, value in inputs.items() for item in (keys[name], float(value))]
        try:
            oracle.update(*library.CoolProp.generate_update_pair(*given))
        except ValueError:
            return SimpleNamespace(**dict.fromkeys(methods, np.nan))
        return SimpleNamespace(**{name: output(method) for name, method in methods.items()})

    return state


def crosscheck(fluid: Fluid, cycle: BasicCycle, against: Fluid | None = None) -> pd.DataFrame:
    """Our deviations from CoolProp's model of the same fluid, or of `against`.

    Properties are compared at 13 temperatures from 0.6 to 0.9 Tc. The last row is the cycle.
    """
    counterpart = against or fluid
    theirs = coolprop_states(counterpart)
    low, high = np.nanmax(fluid.envelope().T) * np.array(_REDUCED_TEMPERATURES)
    T = np.linspace(max(low, fluid.T_min + 0.01, counterpart.T_min + 0.01), high, 13)
    is_pure = len(fluid.components) == len(counterpart.components) == 1
    ours = _properties(fluid.state, T, is_pure)
    points = pd.DataFrame([_properties(theirs, T_k, is_pure) for T_k in T])
    rows = [
        {"quantity": name, "message": _gaps(values, points[name].to_numpy())}
        | deviation_summary(100 * (values / points[name].to_numpy() - 1))
        for name, values in ours.items()
    ]

    other = cycle.cop_cooling(theirs)
    try:
        cop = cycle.cop_cooling(fluid.state)
        message = f"{cop:.7g} against {other:.7g}" if np.isfinite(other) else "CoolProp fails here"
    except StateError as error:
        cop, message = np.nan, str(error)
    deviation = deviation_summary(np.array([100 * (cop / other - 1)]))
    rows.append({"quantity": "cooling COP", "message": message} | deviation)
    table = pd.DataFrame(rows).assign(fluid=fluid.name, eos=fluid.eos)
    return table[["fluid", "eos", "quantity", *deviation, "message"]]


def _properties(state: Callable[..., Any], T: Any, is_pure: bool) -> dict[str, Any]:
    liquid, vapour = state(T=T, q=0.0), state(T=T, q=1.0)
    hot = state(T=T + _SUPERHEAT, p=vapour.p)
    pressures = {"bubble pressure": liquid.p, "dew pressure": vapour.p}
    found = {"vapour pressure": liquid.p} if is_pure else pressures
    found |= {"latent heat": vapour.h - liquid.h, "superheating enthalpy": hot.h - vapour.h}
    names = ["rho", *_PHASE_METHODS, *(["viscosity", "conductivity"] if is_pure else [])]
    for name in names:
        label = "density" if name == "rho" else name.replace("_", " ")
        found[f"{label}, saturated liquid"] = getattr(liquid, name)
        found[f"{label}, saturated vapour"] = getattr(vapour, name)
    found["density, superheated vapour"] = hot.rho
    return found | ({"surface tension": liquid.surface_tension} if is_pure else {})


def _gaps(ours: np.ndarray, theirs: np.ndarray) -> str:
    counts = {"cyclesim": np.isnan(ours).sum(), "CoolProp": np.isnan(theirs).sum()}
    return "; ".join(f"{who} lacks {n} of {len(ours)}" for who, n in counts.items() if n)
