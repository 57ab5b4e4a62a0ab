"""From held-out errors to prediction intervals, and to the record that later runs take theirs from.

Each table here is a comparison, in which `modelled` is NaN unless it is a held-out prediction.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from cyclesim.arrays import Array
from cyclesim.inputs.scenario import Scenario
from cyclesim.studies.comparison import COPS, is_temperature, pooled_quantities, rows_to_fit_on
from cyclesim.studies.model_error import Scatter, scatter_of_errors, scatter_of_ratios


def with_intervals(table: pd.DataFrame, by: str, without: Mapping[str, Array]) -> pd.DataFrame:
    """`without` has, for each group, held-out predictions of the others that it had no part in."""
    groups, quantities = table[by].to_numpy(str), pooled_quantities(table).to_numpy(str)
    measured, modelled = table["measured"].to_numpy(float), table["modelled"].to_numpy(float)
    used, ends = table["used"].to_numpy(), np.full((len(table), 2), np.nan)
    for quantity in np.unique(quantities):
        in_kelvin = is_temperature(quantity)
        for name, predicted in without.items():
            own = (quantities == quantity) & (groups == name)
            others = (quantities == quantity) & (groups != name) & used & np.isfinite(predicted)
            seen, said, centre = measured[others], predicted[others], modelled[own, None]
            # What can be zero or negative has no relative error.
            relative = not (in_kelvin or any((x <= 0).any() for x in (seen, said, centre)))
            errors = np.log(seen / said) if relative else seen - said
            reach = scatter_of_errors(errors, groups[others]).half_width * np.array([-1, 1])
            ends[own] = centre * np.exp(reach) if relative else centre + reach
    return table.assign(prediction_low=ends[:, 0], prediction_high=ends[:, 1])


def missing_intervals(table: pd.DataFrame, by: str) -> Iterator[str]:
    lacking = table[table["modelled"].notna() & table["prediction_low"].isna()]
    if len(lacking):
        yield (
            f"{len(lacking)} of the held-out values have no prediction interval. That needs "
            f"another {by} with the same quantity, and enough besides the two to fit on."
        )


def error_record(
    scenario: Scenario, table: pd.DataFrame, by: str | None, without: Mapping[str, Array]
) -> dict[str, Any]:
    """The keys of `calibration.fitted` on the COP's error. With no `by`, `fit_on` held rows out."""
    seen = table["refrigerant"][rows_to_fit_on(scenario) & table["used"]]
    errors = _cop_errors(table)
    unseen = errors if by == "refrigerant" else errors[~errors["refrigerant"].isin(seen)]

    def summary(errors: pd.DataFrame, grouping: str) -> dict[str, Any]:
        def others(name: str) -> pd.DataFrame:
            if grouping == by:
                return _cop_errors(table.assign(modelled=without[name]))
            return errors[errors[grouping] != name]

        each = {name: _sizes(others(name), grouping) for name in errors[grouping].unique()}
        return {"all": _sizes(errors, grouping), "without": each}

    record: dict[str, Any] = {}
    if len(unseen):
        record["by_refrigerant"] = summary(unseen, "refrigerant")
    # If `fit_on` held out one refrigerant alone, its tests are all the groups that there are.
    if len(errors) and (by == "condition" or (not by and unseen["refrigerant"].nunique() < 2)):
        record["measured_refrigerants"] = list(table["refrigerant"][table["used"]].unique())
        record["by_condition"] = summary(errors, "condition")
    return record


def _sizes(table: pd.DataFrame, by: str) -> dict[str, Any] | None:
    errors = table["error"].to_numpy(float)
    cop = scatter_of_errors(errors, table[by].to_numpy(str))
    if not cop.freedom:
        return None
    ratio = scatter_of_ratios(errors, *table[["refrigerant", "condition"]].to_numpy(str).T)
    if not ratio.freedom:
        ratio = Scatter(np.sqrt(2) * cop.size, cop.freedom)
    return {
        "groups": cop.freedom,
        "cop": f"{100 * cop.size:.4g} %",
        "ratio": f"{100 * ratio.size:.4g} %",
        "ratio_freedom": min(ratio.freedom, cop.freedom),
    }


def _cop_errors(table: pd.DataFrame) -> pd.DataFrame:
    """ln(measured / modelled) of each COP; or, if none is measured, of capacity over power."""
    rows = table[table["used"] & (table["measured"] > 0) & (table["modelled"] > 0)]
    rows = rows.assign(error=np.log(rows["measured"] / rows["modelled"]))
    test = ["refrigerant", "condition"]
    if table["quantity"].isin(COPS).any():
        return rows.loc[rows["quantity"].isin(COPS), [*test, "error"]]
    heats = rows[rows["quantity"].isin(["heating_capacity_W", "cooling_capacity_W"])]
    powers = rows[rows["quantity"] == "power_W"].groupby(test, as_index=False)["error"].mean()
    both = heats.merge(powers, on=test, suffixes=("_heat", "_power"))
    return both[test].assign(error=both["error_heat"] - both["error_power"])
