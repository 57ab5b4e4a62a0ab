"""The smallest unventilated room for a flammable charge, by IEC 60335-2-40, annex GG.

The formulas are as installation manuals quote them. Charges are in kg, the lower flammability limit
(LFL) in kg/m3, heights in m and floor areas in m2.
"""

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.inputs.sections.equipment import HEIGHTS

AREA, AREA_2018 = "min_room_area_m2", "min_room_area_2018_m2"
COLUMNS = {
    AREA: (
        "The smallest unventilated room for the charge. 0 if any will do, and empty if none will."
    ),
    AREA_2018: "The same for class A2L, by the standard's edition of 2018.",
}
VOLUMES = {"m1": 4.0, "m2": 26.0, "m3": 130.0}  # m3: times the LFL, each is a threshold of charge
VOLUMES_2018 = {"m1": 6.0, "m2": 52.0}  # for class 2L


def release_height(installation_height: float) -> float:
    """Anything lower counts as standing on the floor."""
    return max(installation_height, HEIGHTS["floor"])


def room_columns(charge: Array, lfl: Array, is_2L: Array, height: float) -> dict[str, Array]:
    """0 where any room will do. NaN above m2, where none will, and where the LFL is NaN."""
    height = release_height(height)
    area = (charge / (2.5 * lfl**1.25 * height)) ** 2
    earlier = np.where(charge <= VOLUMES["m1"] * lfl, 0.0, area)
    later = np.maximum(area, charge / (0.75 * lfl * height))
    later = np.where(charge < m1_2018(lfl), 0.0, later)
    return {
        AREA: np.where(charge <= VOLUMES["m2"] * lfl, earlier, np.nan),
        AREA_2018: np.where(is_2L & (charge <= VOLUMES_2018["m2"] * lfl), later, np.nan),
    }


def m1_2018(lfl: PerCase) -> PerCase:
    """Rounded down to 10 g, as manuals print it: 1.84 kg for R32."""
    return np.floor(100 * VOLUMES_2018["m1"] * lfl + 1e-9) / 100
