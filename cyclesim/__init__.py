"""Refrigeration cycles and heat pumps, on equations of state of their own.

The names listed here are the public interface, with `cyclesim.correlations` and `cyclesim.plots`.
Every other module is internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

from cyclesim._version import __version__
from cyclesim.errors import CyclesimError, InputError, RangeWarning, StateError

if TYPE_CHECKING:
    from cyclesim.fluids.fluid import Fluid
    from cyclesim.fluids.state import State
    from cyclesim.studies.run import Result, run

# These load on first use, so that `cyclesim --help` need not wait for Numba and pandas.
_HOMES = {
    "Fluid": "fluids.fluid",
    "Result": "studies.run",
    "State": "fluids.state",
    "run": "studies.run",
}

__all__ = [
    "CyclesimError",
    "Fluid",
    "InputError",
    "RangeWarning",
    "Result",
    "State",
    "StateError",
    "__version__",
    "run",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cyclesim' has no attribute {name!r}")
    return getattr(importlib.import_module(f"cyclesim.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
