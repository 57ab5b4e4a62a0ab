"""Stand-alone published correlations: `park1992.liquid_viscosity("R22", 280.0)`, all in SI.

`CORRELATIONS` holds every one by name, and `fitting` repeats the papers' methods on new data.
"""

from cyclesim.correlations import cho2008, fitting, park1992, park2007, song
from cyclesim.correlations.registry import CORRELATIONS

__all__ = ["CORRELATIONS", "cho2008", "fitting", "park1992", "park2007", "song"]
