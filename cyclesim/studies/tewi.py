"""The total equivalent warming impact (TEWI) of a machine over its life, in kg of CO2.

TEWI = GWP m (l n + 1 - a) + n E b, with the charge m, the share l that leaks in a year, the life n,
the share a recovered at the end, the year's electricity E and the grid's intensity b.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from cyclesim.arrays import Array
from cyclesim.inputs.sections.tewi import KWH, YEAR, Leakage, Tewi

BREAK_EVEN = "tewi_break_even_g_kWh"
COLUMNS = {
    "tewi_kg": "The total equivalent warming impact, in CO2.",
    "tewi_direct_kg": "The refrigerant's part of it.",
    "tewi_indirect_kg": "The electricity's part of it.",
    "tewi_electricity_kWh": "The electricity of a year.",
    BREAK_EVEN: (
        "The grid intensity at which its TEWI equals the baseline's. Empty if they never cross."
    ),
}
_SAME = 1e-9  # a smaller relative difference is rounding, and would put a crossing anywhere


def tewi_columns(
    keys: Tewi,
    gwp: ArrayLike,
    charge_kg: ArrayLike,
    electricity_kWh: ArrayLike,
    baseline_rows: ArrayLike | None = None,
    leakages: Sequence[Leakage | None] = (None,),
    leakage_of: Array | int = 0,
) -> dict[str, Array]:
    """The TEWI of each row, and the grid intensity at which it equals that of its baseline.

    charge_kg: where it is NaN, the section's `charge` stands in.
    electricity_kWh: of one year.
    baseline_rows: the position of each row's baseline, or -1 if it has none.
    leakages: what each refrigerant changes in the section; `leakage_of` picks each row's.
    """
    given = (np.atleast_1d(np.asarray(each, float)) for each in (gwp, charge_kg, electricity_kWh))
    potential, charge, electricity = np.broadcast_arrays(*given)
    own = [(k.charge, k.leak_rate, k.recovery) for k in map(keys.with_own, leakages)]
    given_charge, leak_rate, recovery = np.array(own, float)[leakage_of].T
    charge = np.where(np.isnan(charge), given_charge, charge)
    years = keys.life / YEAR
    direct = potential * charge * (leak_rate * years + 1 - recovery)
    indirect = years * electricity * keys.grid_intensity * KWH
    rows = np.broadcast_to(-1 if baseline_rows is None else baseline_rows, direct.shape)
    return {
        "tewi_kg": direct + indirect,
        "tewi_direct_kg": direct,
        "tewi_indirect_kg": indirect,
        BREAK_EVEN: 1000 * _crossing(direct, years * electricity, rows.astype(int)),
        "tewi_electricity_kWh": electricity.copy(),
    }


def yearly_electricity_kWh(keys: Tewi, power: Array, duty: Array, reference_rows: Array) -> Array:
    """What each case takes to deliver the heat that its reference delivers in a year.

    Equal hours would reward a refrigerant for a lack of capacity. The power is in W, and the duty
    is NaN in a circuit that has no COP.
    """
    reference = np.where(reference_rows < 0, np.nan, power[reference_rows])
    with np.errstate(divide="ignore", invalid="ignore"):
        longer = np.nan_to_num(duty[reference_rows] / duty, nan=1.0, posinf=np.nan)
        relative = power / reference * longer
    return relative * (keys.electricity or reference * keys.operating_hours) / KWH


def _crossing(direct: Array, electricity: Array, baseline_rows: Array) -> Array:
    """In kg/kWh. NaN unless one of the two leaks less and the other takes less electricity."""
    saved, extra = direct[baseline_rows] - direct, electricity - electricity[baseline_rows]
    differs = (abs(saved) > _SAME * direct) & (abs(extra) > _SAME * electricity)
    crosses = (baseline_rows >= 0) & differs & (saved * extra > 0)
    return np.divide(saved, extra, out=np.full(len(direct), np.nan), where=crosses)
