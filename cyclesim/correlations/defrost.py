"""What frost and defrost cost an air-source heat pump on average, as EnergyPlus has it.

The constants are those of EnergyPlus's source and of the Modelica Buildings library, which agree.
Both take the coil to be at 0.82 T_outdoor - 8.589, in C. By default EnergyPlus applies the penalty
in full up to 5 C outdoors, and not at all above.
"""

from typing import Literal, NamedTuple

import numpy as np

from cyclesim.arrays import PerCase
from cyclesim.units import ICE_POINT

Control = Literal["timed", "on-demand"]

TIMED_SHARE = 0.058333  # 3.5 minutes in each hour
_NO_LOAD = ICE_POINT + 7.222  # K outdoors, or 45 F


class Penalty(NamedTuple):
    """The mean heat is Q (capacity_factor - load_share), where Q is that of a clean coil.

    The mean power is P power_factor, and then whatever the defrost itself takes in its time.
    """

    time_share: PerCase  # spent in defrost
    capacity_factor: PerCase
    power_factor: PerCase
    load_share: PerCase  # heat that a reverse-cycle defrost takes indoors, over the rated capacity


def penalty(
    T_outdoor: PerCase, excess_humidity: PerCase, control: Control, weight: PerCase = 1.0
) -> Penalty:
    """At T_outdoor in K, with air whose humidity ratio is dw above saturation at the coil.

                    time t                  capacity             power
        timed       TIMED_SHARE             0.909 - 107.33 dw    0.90 - 36.45 dw
        on-demand   1 / (1 + 0.01446/dw)    0.875 (1 - t)        0.954 (1 - t)

        load = 0.01 t (7.222 - T_outdoor) / 1.01667,    with T_outdoor in C

    No range is published. A negative dw counts as 0, and no result is let below 0, which the timed
    capacity reaches at a dw of 0.0085. The factors do not tend to 1 as dw vanishes, so the penalty
    jumps where frost begins. A `weight` from 0 to 1 fades it in, linearly.
    """
    T_outdoor, dw, weight = np.broadcast_arrays(T_outdoor, excess_humidity, weight)
    dw, weight = np.maximum(dw, 0.0), np.clip(weight, 0.0, 1.0)
    if control == "timed":
        time: PerCase = TIMED_SHARE
        capacity, power = np.maximum(0.909 - 107.33 * dw, 0.0), np.maximum(0.90 - 36.45 * dw, 0.0)
    elif control == "on-demand":
        time = dw / (dw + 0.01446)
        capacity, power = 0.875 * (1 - time), 0.954 * (1 - time)
    else:
        raise ValueError(f"the control is 'timed' or 'on-demand', not {control!r}")
    load = 0.01 * time * np.maximum(_NO_LOAD - T_outdoor, 0.0) / 1.01667
    return Penalty(
        weight * time, 1 - weight * (1 - capacity), 1 - weight * (1 - power), weight * load
    )
