"""What a rating to any standard returns."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cyclesim.arrays import Array
from cyclesim.files import notebook
from cyclesim.inputs.scenario_file import ScenarioFile
from cyclesim.inputs.sections.seasonal import EN_14825

Columns = Mapping[str, Any]  # each an array, all of one length
_SHOWN = (  # in a notebook, by whichever standard has them
    *("scop", "eta_s_pct", "energy_class", "design_load_W"),
    *("seer", "cooling_energy_class", "seer2", "eer2", "hspf2"),
    *(
        "iplv",
        "iplv_kW_per_ton",
        "full_load_cop",
        "cooling_capacity_W",
        "electricity_kWh",
        "tewi_kg",
    ),
)


@dataclass(frozen=True, eq=False)
class SeasonalResult:
    """What `rate` and `scop` return.

    table: a row for each refrigerant, and for each basis, sweep point, climate and application.
    points: the steady tests that each row rests on. They can be given back as a table.
    bins: each row's seasons, an outdoor temperature at a time.
    notes: what the figures assume and leave out.
    limits: what the EU's and the US's limits on GWP allow, if the scenario has an `equipment`.
    """

    name: str
    table: pd.DataFrame
    points: pd.DataFrame
    bins: pd.DataFrame
    notes: tuple[str, ...]
    standard: str = EN_14825
    baseline: str | None = None
    limits: pd.DataFrame | None = None
    settings: ScenarioFile | None = None

    @property
    def is_simulated(self) -> bool:
        seasonal = self.settings and self.settings.seasonal
        return not (seasonal and seasonal.declared)

    @property
    def labels(self) -> list[str]:
        """The columns that tell the ratings apart. The points and the bins have them too."""
        return list(self.table.columns[: self.table.columns.get_loc("status")])

    def row_of(self, rows: pd.DataFrame) -> Array:
        """The position in the table of the rating with each row's labels; -1 if there is none."""
        own = self.table[self.labels].assign(_any=0).drop_duplicates().reset_index(names="_row")
        found = rows[self.labels].assign(_any=0).merge(own, how="left")["_row"]
        return found.fillna(-1).to_numpy(int)

    def __repr__(self) -> str:
        return f"<SeasonalResult of {self.name!r}: {len(self.table)} ratings>"

    def _repr_html_(self) -> str:
        excerpt = notebook.excerpt(self.table, [*self.labels, "status", *_SHOWN], "table")
        notes = [*notebook.messages(self.table), *self.notes]
        standard = self.standard.upper().replace("-", " ")
        return notebook.shown(f"{self.name}, to {standard}", excerpt, notes=notes)


class Rating(NamedTuple):
    """One row of a result's table, with its rows of the other two."""

    labels: dict[str, Any]  # refrigerant, basis, swept keys, climate and so on
    status: str
    message: str
    figures: dict[str, Any] = {}
    points: Sequence[Columns] = ()  # one for each mode, as are the next
    bins: Sequence[Columns] = ()


def tables_of(
    ratings: Sequence[Rating], columns: Collection[str]
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """A result's table, points and bins. The table has these columns even if nothing is rated."""
    table = pd.DataFrame(
        rating.labels
        | {"status": rating.status, "message": rating.message}
        | dict.fromkeys(columns, np.nan)
        | rating.figures
        for rating in ratings
    )
    return table, _stacked(ratings, "points"), _stacked(ratings, "bins")


def _stacked(ratings: Sequence[Rating], kind: str) -> pd.DataFrame:
    pairs = [(rating.labels, part) for rating in ratings for part in getattr(rating, kind)]
    labels = pd.DataFrame([own for own, _ in pairs], columns=list(ratings[0].labels))
    if not pairs:
        return labels
    lengths = [len(next(iter(part.values()))) for _, part in pairs]
    names = dict.fromkeys(name for _, part in pairs for name in part)
    columns = {
        name: np.concatenate(
            [
                part.get(name, np.full(n, np.nan))
                for (_, part), n in zip(pairs, lengths, strict=True)
            ]
        )
        for name in names
    }
    return labels.loc[labels.index.repeat(lengths)].reset_index(drop=True).assign(**columns)
