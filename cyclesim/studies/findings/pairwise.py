"""Which candidate has the highest COP, when not all of them have a result everywhere.

A mean over unlike conditions would favour whoever ran at the mild ones. So two candidates are
only ever compared over the settings at which both are ok, by the geometric mean of their ratio.
"""

import numpy as np
import pandas as pd

from cyclesim.arrays import Array
from cyclesim.components.findings import OVERHEATS

NOISE = 1e-6  # a smaller difference in COP is the solver's
COMPARED = ("capacity_W", "swept_volume_m3_h", "charge_kg")  # beside the merit


class PairwiseComparison:
    """Every candidate against every other, in one figure. Candidates go by their index."""

    def __init__(self, count: int) -> None:
        self.shared = np.zeros((count, count))  # the settings at which both are ok
        self._logs = np.zeros((count, count))  # the row's logarithm, summed over those

    def add(self, setting: Array, candidate: Array, values: Array) -> None:
        """Count the ok cases of some whole settings."""
        settings, row = np.unique(setting, return_inverse=True)
        solved, logs = np.zeros((2, len(settings), len(self.shared)))
        solved[row, candidate], logs[row, candidate] = 1.0, np.log(values)
        self.shared += solved.T @ solved
        self._logs += logs.T @ solved

    @property
    def solved(self) -> Array:
        return self.shared.diagonal().astype(int)

    @property
    def gains(self) -> Array:
        """The row's figure over the column's, less 1. NaN if no setting has both of them ok."""
        return np.expm1((self._logs - self._logs.T) / np.where(self.shared, self.shared, np.nan))

    def reference(self, baseline: int | None) -> int:
        """The baseline if it has any result; else the first of those with the most."""
        if baseline is not None and self.solved[baseline]:
            return baseline
        return int(self.solved.argmax())

    def order(self, reference: int) -> list[int]:
        """Candidates with any result, best first: by wins less losses, then by their gain."""
        gains = self.gains
        score = (gains > NOISE).sum(axis=1) - (gains < -NOISE).sum(axis=1)
        gain = np.nan_to_num(gains[:, reference], nan=-np.inf).round(6)
        return [int(index) for index in np.lexsort((-gain, -score)) if self.solved[index]]


class Tally:
    """All that a ranking needs of some cases, gathered as they go by."""

    def __init__(self, count: int) -> None:
        self.merit = PairwiseComparison(count)
        self.others = {name: PairwiseComparison(count) for name in COMPARED}
        self.overheated = np.zeros(count, int)  # cases
        self.hottest = np.full(count, np.nan)  # the discharge among those, in degrees Celsius

    def add(self, setting: Array, candidate: Array, rows: pd.DataFrame) -> None:
        """Count some whole settings. The rows have a `merit`, which is NaN unless they are ok."""
        solved = (rows["merit"] > 0).to_numpy()
        for column, pairwise in {"merit": self.merit, **self.others}.items():
            if column in rows and (known := solved & (rows[column] > 0).to_numpy()).any():
                pairwise.add(setting[known], candidate[known], rows[column].to_numpy(float)[known])
        hot = solved & overheats(rows)
        np.add.at(self.overheated, candidate[hot], 1)
        if "T_discharge_C" in rows:
            np.fmax.at(self.hottest, candidate[hot], hottest_discharge(rows[hot]).to_numpy(float))


def hottest_discharge(rows: pd.DataFrame) -> pd.Series:
    """Among the compressors of each case, in degrees Celsius."""
    return rows.loc[:, rows.columns.str.endswith("T_discharge_C")].max(axis=1)


def overheats(rows: pd.DataFrame) -> Array:
    """Whether a compressor of each case is above its `max_discharge_temperature`."""
    codes, messages = rows["message"].factorize()
    return np.array([*(OVERHEATS in text for text in messages), False])[codes]
