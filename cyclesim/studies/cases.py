"""The rows of a scenario's results, any block of which can be solved on its own.

Rows run by condition, then sweep point, then basis, then refrigerant. One condition at one sweep
point is a *setting*. A block holds whole settings, so each row has its baseline beside it.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.internals import create_dataframe_from_blocks

from cyclesim.arrays import Array
from cyclesim.cycles.judge import OK, STATUSES
from cyclesim.cycles.network import Network
from cyclesim.cycles.start import Start
from cyclesim.cycles.trial import Trial
from cyclesim.fluids.catalogue import LEGAL_COLUMNS
from cyclesim.inputs.scenario import Scenario
from cyclesim.studies.bases import on_basis
from cyclesim.studies.batches import Adapter, Cases, Outcome, Solver
from cyclesim.studies.law_columns import LawColumns

CASE_COLUMNS = {
    "refrigerant": "Its name in the scenario.",
    "condition": "Its name in the scenario.",
    "basis": (
        "What is held equal, if there are `bases`. Each swept key follows, in the unit that you "
        "typed."
    ),
    "status": (
        "`ok`; `infeasible` if the machine cannot run; or `failed` if the solver did. Only `ok` "
        "rows have numbers."
    ),
    "message": (
        "Why a case is not `ok`, or what is flagged in one that is: extrapolation, estimated "
        "parameters, wet compression, a compressor's limits, a second solution, a correlation out "
        "of its range, or an exchanger so large that its size no longer counts."
    ),
}
FLUID_COLUMNS = {
    "gwp": "Over 100 years, by the scenario's `gwp_report`.",
    "gwp_eu": "The GWP that the EU's law lists.",
    "gwp_us": "The GWP that US law lists.",
    "safety_class": "By ASHRAE 34, where it is on record.",
    "eos": "The equation of state that was used.",
}
RATIOS = {  # to the baseline's
    "relative_cop_heating": "cop_heating",
    "relative_cop_cooling": "cop_cooling",
    "relative_heating_capacity": "heating_capacity_W",
    "relative_cooling_capacity": "cooling_capacity_W",
    "relative_volumetric_heating_capacity": "volumetric_heating_capacity_kJ_m3",
    "relative_volumetric_cooling_capacity": "volumetric_cooling_capacity_kJ_m3",
    "relative_compressor_size": "swept_volume_m3_h",
    "relative_p_evap": "p_evap_kPa",
    "relative_p_cond": "p_cond_kPa",
}
DIFFERENCES = {  # from the baseline's
    "T_discharge_change_K": "T_discharge_C",
    "evaporator_glide_change_K": "evaporator_glide_K",
    "condenser_glide_change_K": "condenser_glide_K",
}
_NO_BASELINE = "the baseline has no solution here, so there is nothing to hold equal"


class CaseBlock(NamedTuple):
    """The cases of some settings, on one basis."""

    cases: Cases
    setting: Array  # of each case, counted from the first of the block
    swept: dict[str, Array]  # for each case, words included


class CaseTable:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.solver = scenario, Solver(scenario)
        self._law = LawColumns(scenario)
        self._condition, self._refrigerant = np.array([p[:2] for p in scenario.points]).T
        self._point_count = np.bincount(self._condition, minlength=len(scenario.conditions))
        self._first_point = np.cumsum(self._point_count) - self._point_count
        files = [
            "|".join(
                getattr(part, "file", "") for part in point.cycles[0].entries().values()
            ).strip("|")
            for point in scenario.points
        ]
        self._map_of = np.unique(files, return_inverse=True)[1]
        self.setting_count = len(scenario.conditions) * scenario.sweep.size

    def chunks(self, rows: int) -> Iterator[range]:
        """Ranges of settings that cover the table, each of about so many rows at most."""
        per_setting = self._point_count.max() * max(len(self.scenario.bases), 1)
        step = max(rows // int(per_setting), 1)
        for start in range(0, self.setting_count, step):
            yield range(start, min(start + step, self.setting_count))

    def solve(self, settings: range) -> pd.DataFrame:
        block = self.block(np.arange(settings.start, settings.stop))
        return self.table(block, self.outcomes(block))

    def table(self, block: CaseBlock, outcomes: Iterable[Outcome]) -> pd.DataFrame:
        pairs = zip(self.scenario.bases or [""], outcomes, strict=True)
        tables = [self._table(block, basis, outcome) for basis, outcome in pairs]
        if len(tables) == 1:
            return tables[0]
        whole = pd.concat(tables, ignore_index=True)
        return whole.take(self.row_order(block)).reset_index(drop=True)

    def row_order(self, block: CaseBlock) -> Array:
        """For each row of a block's table, its place among the cases of one basis after another."""
        return np.argsort(np.tile(block.setting, len(self.scenario.bases) or 1), kind="stable")

    def first_row(self, setting: int) -> int:
        """The number of a setting's first row in the whole table."""
        size = self.scenario.sweep.size
        condition, position = divmod(setting, size)
        cases = self._first_point[condition] * size + self._point_count[condition] * position
        return int(cases) * (len(self.scenario.bases) or 1)

    def block(self, settings: Array) -> CaseBlock:
        sweep = self.scenario.sweep
        condition, position = np.divmod(settings, sweep.size)
        counts = self._point_count[condition]
        setting = np.repeat(np.arange(len(settings)), counts)
        offset = (self._first_point[condition] - (np.cumsum(counts) - counts))[setting]
        swept = sweep.values(position[setting])
        numbers = {key: values for key, values in swept.items() if values.dtype != object}
        variant = sweep.variant_of(swept, len(setting))
        return CaseBlock(Cases(offset + np.arange(len(setting)), numbers, variant), setting, swept)

    def outcomes(
        self, block: CaseBlock, start: Start | None = None, solver: Solver | None = None
    ) -> Iterator[Outcome]:
        """One for each basis, or one of the cycle as written, which alone can use a `start`."""
        solver = solver or self.solver
        if not self.scenario.bases:
            yield solver.solve(block.cases, start=start)
            return
        adapters, baseline = self.adapters(block)
        rows = self.baseline_rows(block)
        is_baseline, unsolved = rows == np.arange(len(rows)), baseline.status != OK
        for adapt in adapters.values():
            outcome = solver.solve(block.cases, adapt)
            outcome.rule_out(rows < 0, _NO_BASELINE)
            lost = unsolved & (rows >= 0)
            outcome.rule_out(lost, f"{_NO_BASELINE}: " + baseline.message[lost])
            own = unsolved & is_baseline
            outcome.status[own], outcome.message[own] = baseline.status[own], baseline.message[own]
            yield outcome

    def trials(
        self, setting: int, names: Sequence[str], basis: str
    ) -> Iterator[tuple[Trial, list[str]]]:
        """Some refrigerants at one setting, solved again: each batch, with its cases' names."""
        block = self.block(np.array([setting]))
        every = [self.scenario.refrigerants[i].name for i in self._refrigerant[block.cases.point]]
        rows = np.array([every.index(name) for name in names])
        whole = self.adapters(block)[0][basis] if basis else None
        adapt = whole and (lambda network, at: whole(network, rows[at]))
        for batch, solution in self.solver.solutions(block.cases[rows], adapt):
            yield solution.trial, [names[row] for row in batch.rows]

    def baseline_rows(self, block: CaseBlock) -> Array:
        """For each case, the row of the baseline in the same setting, or -1 if it has none."""
        own = np.flatnonzero(self._refrigerant[block.cases.point] == self.scenario.baseline)
        rows = np.full(block.setting[-1] + 1, -1)
        rows[block.setting[own]] = own
        return rows[block.setting]

    def adapters(self, block: CaseBlock) -> tuple[dict[str, Adapter], Outcome]:
        """For each basis; and the status and message of each case's baseline."""
        rows = self.baseline_rows(block)
        own, place = np.unique(rows, return_inverse=True)
        baseline = self.solver.solve(block.cases[own])
        holds = self.scenario.settings.held_by_drop_in

        def adapter(basis: str) -> Adapter:
            def adapt(network: Network, at: Array) -> Network:
                if self.scenario.points[block.cases.point[at[0]]].is_own_circuit:
                    return network  # it shares no hardware with the baseline
                return on_basis(network, basis, lambda name: baseline(name)[place[at]], holds=holds)

            return adapt

        verdicts = baseline._replace(status=baseline.status[place], message=baseline.message[place])
        return {basis: adapter(basis) for basis in self.scenario.bases}, verdicts

    def _table(self, block: CaseBlock, basis: str, outcome: Outcome) -> pd.DataFrame:
        scenario, point = self.scenario, block.cases.point
        refrigerant, fluids = self._refrigerant[point], [r.fluid for r in scenario.refrigerants]
        head: dict[str, Any] = {
            "refrigerant": _texts([r.name for r in scenario.refrigerants], refrigerant),
            "condition": _texts(scenario.conditions, self._condition[point]),
        }
        if basis:
            head["basis"] = _texts([basis], np.zeros(len(point), int))
        for axis in scenario.sweep.axes:
            shown = axis.shown(block.swept[axis.key])
            head[axis.key] = shown if axis.quantity else pd.array(shown, "str")
        head["status"] = _texts(STATUSES, outcome.status)
        has_messages = outcome.message.any()
        head["message"] = (
            pd.array(outcome.message, "str") if has_messages else _texts([""], 0 * point)
        )

        tail: dict[str, Any] = dict(
            zip(("gwp", *LEGAL_COLUMNS.values()), outcome.gwps, strict=True)
        )
        tail["safety_class"] = _texts([fluid.safety_class or "" for fluid in fluids], refrigerant)
        tail["eos"] = _texts([fluid.eos for fluid in fluids], refrigerant)
        if scenario.baseline is not None:
            rows = self.baseline_rows(block)
            tail |= _relative(outcome, rows, self._map_of[point] == self._map_of[point[rows]])
        tail |= self._law.room(block.cases, outcome)
        if scenario.settings.tewi:
            if scenario.baseline is None:
                rows = np.searchsorted(block.setting, block.setting)
            tail |= self._law.tewi(block.cases, outcome, rows)
        return _frame(head, tuple(outcome.columns), outcome.figures, tail)


def _frame(
    head: dict[str, Any], names: tuple[str, ...], figures: Array, tail: dict[str, Any]
) -> pd.DataFrame:
    """From pandas's own blocks, with no copy. Its constructors take a tenth of a single case."""
    first, last = len(head), len(head) + len(names)
    blocks, numbers = [(figures, np.arange(first, last))], {}
    for place, values in (*enumerate(head.values()), *enumerate(tail.values(), last)):
        if values.dtype.kind == "f":
            numbers[place] = values
        else:
            blocks.append((values, np.array([place])))
    blocks.append((np.array(list(numbers.values())), np.array(list(numbers))))
    columns = _as_index((*head, *names, *tail)).view()
    return create_dataframe_from_blocks(blocks, pd.RangeIndex(figures.shape[1]), columns)


def _texts(choices: Iterable[str], index: Array) -> Any:
    texts = _as_index(tuple(choices)).array
    return texts[index[0] : index[0] + 1] if len(index) == 1 else texts.take(index)


@lru_cache(maxsize=32)
def _as_index(texts: tuple[str, ...]) -> pd.Index:
    """Cached, because making these anew would slow a single case."""
    return pd.Index(texts, dtype="str")


def _relative(outcome: Outcome, baseline_rows: Array, same_map: Array) -> dict[str, Array]:
    def baseline(values: Array) -> Array:
        return np.where(baseline_rows < 0, np.nan, values[baseline_rows])

    columns = {name: outcome(of) / baseline(outcome(of)) for name, of in RATIOS.items()}
    # A map need not state its displacement, but two of the same map compare by their scale.
    size, scale = columns["relative_compressor_size"], outcome("compressor_scale")
    np.copyto(size, scale / baseline(scale), where=np.isnan(size) & same_map)
    columns |= {name: outcome(of) - baseline(outcome(of)) for name, of in DIFFERENCES.items()}
    gwp = baseline(outcome.gwp)
    return columns | {"relative_gwp": outcome.gwp / np.where(gwp > 0, gwp, np.nan)}
