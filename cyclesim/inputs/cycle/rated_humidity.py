"""How humid the air of a rating point is, and which exchangers are given that humidity."""

import numpy as np

from cyclesim import units
from cyclesim.arrays import PerCase
from cyclesim.components.streams.inlet import HUMIDITY_KEYS
from cyclesim.cycles.layout import ReversibleLayout
from cyclesim.exchange import psychrometrics
from cyclesim.inputs.cycle.overrides import Draft

FINNED = ("fin-tube", "microchannel")
# Dry bulbs in C, and how many kelvin the wet bulb lies below each.
_OUTDOORS = ((15, 35, 46), (1, 11, 22))
_INDOORS = ((12, 20, 27), (1, 5, 8))
_COLDEST_PUBLISHED = -10.0  # C
_FALL = 12.0  # K of cooling in which the depression at one relative humidity falls by a factor e


class RatedWetBulb(str):
    """A rating point's wet bulb, as a scenario would write it. It knows its own `dry_bulb`."""

    dry_bulb: str

    @classmethod
    def of(cls, dry_bulb: str, wet_bulb: str) -> "RatedWetBulb":
        marked = cls(wet_bulb)
        marked.dry_bulb = dry_bulb
        return marked


def en_wet_bulb(T: PerCase, indoors: bool = False) -> PerCase:
    """K, of air at the dry bulb T in K, in a test to EN 14511 or EN 14825.

    Outdoors it is 1 K below the dry bulb in the heating season, and 24 C at 35 C. Indoors it is
    19 C at 27 C. The rest is assumed: 15 C in a room at 20 C; straight lines in between; and below
    -10 C a relative humidity that stays near 70 %, since at -26 C even dry air is not 1 K cooler.
    """
    celsius = T - units.ICE_POINT
    depression = np.interp(celsius, *(_INDOORS if indoors else _OUTDOORS))
    return T - depression * np.exp(np.minimum(celsius - _COLDEST_PUBLISHED, 0.0) / _FALL)


def takes_humidity(draft: Draft, name: str) -> bool:
    """A plain evaporator or condenser stays dry unless it asks not to, as it always has been."""
    return (
        draft.keys.layout is ReversibleLayout
        or draft.get(name, "model") in FINNED
        or any(draft.get(name, "secondary", key) is not None for key in HUMIDITY_KEYS)
    )


def with_humidity_carried(draft: Draft) -> Draft:
    """Air that an override takes from its rating point's dry bulb keeps its relative humidity."""
    for name in list(draft.data):
        rated = draft.get(name, "secondary", "wet_bulb")
        now = draft.get(name, "secondary", "inlet_temperature")
        if isinstance(rated, RatedWetBulb) and now != rated.dry_bulb:
            T, T_wet = (units.parse_quantity(t, units.TEMPERATURE) for t in (rated.dry_bulb, rated))
            w = psychrometrics.humidity_from_wet_bulb(T, units.ATMOSPHERE, T_wet)
            share = round(float(psychrometrics.relative_humidity(T, units.ATMOSPHERE, w)), 6)
            origin = draft.origins[name, "secondary", "wet_bulb"]
            changes = {f"{name}.secondary.relative_humidity": share}
            draft = draft.overridden(changes, origin, exact=False)
    return draft
