"""Refrigeration cycles and heat pumps, on equations of state of their own.

The names listed here are the public interface, with `cyclesim.correlations`, `cyclesim.interop`
and `cyclesim.plots`. Every other module is internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

from cyclesim._version import __version__
from cyclesim.errors import CyclesimError, InputError, RangeWarning, StateError

if TYPE_CHECKING:
    from cyclesim.fluids.fluid import Fluid
    from cyclesim.fluids.state import State
    from cyclesim.studies.calibration.calibrate import Calibration, calibrate
    from cyclesim.studies.reduction.reduce import Reduction, reduce
    from cyclesim.studies.run import Result, run
    from cyclesim.studies.screening.screen import Screening, screen
    from cyclesim.studies.seasons.rate import rate, scop
    from cyclesim.studies.seasons.result import SeasonalResult

# These load on first use, so that `cyclesim --help` need not wait for Numba and pandas.
_HOMES = {
    "Calibration": "studies.calibration.calibrate",
    "Fluid": "fluids.fluid",
    "Reduction": "studies.reduction.reduce",
    "Result": "studies.run",
    "SeasonalResult": "studies.seasons.result",
    "Screening": "studies.screening.screen",
    "State": "fluids.state",
    "calibrate": "studies.calibration.calibrate",
    "rate": "studies.seasons.rate",
    "reduce": "studies.reduction.reduce",
    "run": "studies.run",
    "screen": "studies.screening.screen",
    "scop": "studies.seasons.rate",
}

__all__ = [
    "Calibration",
    "CyclesimError",
    "Fluid",
    "InputError",
    "RangeWarning",
    "Reduction",
    "Result",
    "Screening",
    "SeasonalResult",
    "State",
    "StateError",
    "__version__",
    "calibrate",
    "rate",
    "reduce",
    "run",
    "scop",
    "screen",
]


def __getattr__(name: str) -> Any:
    if name in ("interop", "plots"):
        return importlib.import_module(f"cyclesim.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'cyclesim' has no attribute {name!r}")
    return getattr(importlib.import_module(f"cyclesim.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
