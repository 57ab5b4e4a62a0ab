"""Blends of a screening in its cycle, as rows of a table with the baseline's figures beside."""

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cyclesim.arrays import Array
from cyclesim.components.findings import Finding
from cyclesim.cycles.cycle import Cycle
from cyclesim.cycles.judge import OK, Solution
from cyclesim.cycles.network import Network
from cyclesim.cycles.solve import solve
from cyclesim.errors import InputError
from cyclesim.fluids import catalogue
from cyclesim.fluids.fluid import Fluid, gwps_of, is_fluid_file, medium_of
from cyclesim.fluids.fluid_file import read_fluid_files
from cyclesim.fluids.medium import Medium
from cyclesim.inputs.faults import Faults
from cyclesim.inputs.scenario import Scenario
from cyclesim.studies.screening.blend_grid import BlendGrid, Blends
from cyclesim.studies.screening.conditions import Outcome, combined, status_names
from cyclesim.studies.screening.plain_loop import PlainLoop

_FIGURES = (
    *("p_evap_kPa", "p_cond_kPa", "pressure_ratio", "T_discharge_C"),
    *("evaporator_glide_K", "condenser_glide_K"),
)

Columns = dict[str, Array]


class Condition(NamedTuple):
    cycle: Cycle  # as written, without the overrides of any listed refrigerant
    plain_loop: PlainLoop | None
    compared: dict[str, tuple[str, float]]  # for each ratio, its column and the baseline's value


class BlendSolver:
    """It holds no state of a run and reads no file, so threads may share it and workers get it."""

    def __init__(self, scenario: Scenario) -> None:
        _check_is_screening(scenario)
        self.scenario, settings = scenario, scenario.settings
        files = [scenario.document.folder / name for name in settings.fluid_files]
        own = read_fluid_files(files) if files else ()
        self._options: dict[str, Any] = {"files": own, "transport": settings.transport}
        self._classes: dict[str, str | None] = {}
        self.candidates = self._candidates()
        self.baseline = scenario.refrigerants[scenario.baseline or 0]
        alone = scenario.changed(refrigerants=list(self.candidates[:1]), baseline=None)
        self.conditions = [self._condition(p.condition, p.cycles[0]) for p in alone.points]

    def fluid(self, blends: Blends) -> Fluid:
        fractions = dict(zip(blends.components, blends.fractions.T, strict=True))
        try:
            return Fluid(fractions, self.scenario.settings.eos, **self._options)
        except InputError as error:
            raise self.scenario.document.error(("screen", "candidates"), error.cause) from None

    def sample(self, components: tuple[str, ...]) -> Fluid:
        """One blend of these components, for all that does not depend on the fractions."""
        return self.fluid(Blends(components, np.full(len(components), 1 / len(components))))

    def table(self, *blocks: Blends) -> pd.DataFrame:
        return _table([self._block_columns(blends) for blends in blocks])

    def _block_columns(self, blends: Blends) -> Columns:
        names = _names(blends)
        standard = _standard_names(blends)
        classes = [self._safety_class(name) if name else "" for name in standard]
        names = [known or name for known, name in zip(standard, names, strict=True)]
        sample = self.sample(blends.components)

        @functools.lru_cache(maxsize=1)  # conditions can often share the envelopes
        def medium(rows: tuple[int, ...]) -> Medium:
            return medium_of(self.fluid(blends._replace(fractions=blends.fractions[list(rows)])))

        outcomes = [self._outcome(each, sample, blends, medium) for each in self.conditions]
        return self._columns(outcomes, sample, blends, names, classes)

    def listed(self) -> pd.DataFrame:
        """The scenario's own refrigerants, with the same columns."""
        parts = []
        for number, listed in enumerate(self.scenario.refrigerants):
            fluid, classes = listed.fluid, [listed.fluid.safety_class or ""]
            blends = Blends(fluid.components, np.array([list(fluid.mass_fractions.values())]))
            outcomes = [
                _outcome_of(self._listed_solution(number, index), condition)
                for index, condition in enumerate(self.conditions)
            ]
            parts.append(self._columns(outcomes, fluid, blends, [listed.name], classes))
        return _table(parts)

    def blend_of(self, row: pd.Series) -> Blends:
        """The inverse of `table`, for one row."""
        shares = {name: row[f"mass_fractions.{name}"] for name in self.candidates}
        shares = {name: share for name, share in shares.items() if share}
        return Blends(tuple(shares), np.array([list(shares.values())]))

    def _condition(self, index: int, cycle: Cycle) -> Condition:
        scenario, plan, mode = self.scenario, cycle.plan(), cycle.mode
        name = scenario.conditions[index]
        baseline = self._listed_solution(scenario.baseline or 0, index)
        if baseline.status[0] != OK:
            where = f" at {name}" if len(scenario.conditions) > 1 else ""
            cause = f"{self.baseline.name} cannot run this cycle{where}: {baseline.message[0]}."
            raise scenario.document.error(("baseline",), f"{cause} Change one of them.")
        # Where the cycle holds the capacity, what differs is the compressor that it takes.
        cop, capacity, volumetric = _columns_of(mode)
        has_load = plan.has_no_size or any(key == "capacity" for _, key in plan.fixes)
        is_free = cycle.capacity is None and not has_load
        columns = {"relative_cop": cop, "relative_capacity": capacity if is_free else volumetric}
        compared = {ratio: (column, baseline(column)[0]) for ratio, column in columns.items()}
        return Condition(cycle, PlainLoop.of(cycle), compared)

    def _listed_solution(self, refrigerant: int, condition: int) -> Solution:
        (point,) = (p for p in self.scenario.points if p[:2] == (condition, refrigerant))
        fluid = self.scenario.refrigerants[refrigerant].fluid
        return self._solved(point.cycles[0].spread(1).network(), fluid, medium_of(fluid))

    def _outcome(
        self,
        condition: Condition,
        sample: Fluid,
        blends: Blends,
        medium_of_rows: Callable[[tuple[int, ...]], Medium],
    ) -> Outcome:
        """By the short cut where that is sure, and else on the whole envelope."""
        cycle, loop, count = condition.cycle, condition.plain_loop, len(blends.fractions)
        parts, is_left = [], np.ones(count, bool)
        if loop and len(blends.components) > 1:
            rows, medium, pressures = loop.prepared(medium_of(sample), blends.fractions)
            if len(rows):
                network = loop.at_pressures(cycle.spread(len(rows)).network(), pressures)
                solution = self._solved(network, sample, medium)
                parts.append((rows, _outcome_of(solution, condition)))
                is_left[rows] = ~loop.is_solved(solution)
        if len(rows := np.flatnonzero(is_left)):
            network, medium = cycle.spread(len(rows)).network(), medium_of_rows(tuple(rows))
            parts.append((rows, _outcome_of(self._solved(network, sample, medium), condition)))

        figures = {name: np.empty(count) for name in parts[0][1].figures}
        whole = Outcome(np.empty(count, int), np.empty(count, object), figures)
        for rows, part in parts:
            whole.status[rows], whole.message[rows] = part.status, part.message
            for name, values in part.figures.items():
                figures[name][rows] = values
        return whole

    def _solved(self, network: Network, sample: Fluid, medium: Medium) -> Solution:
        everywhere = np.ones(network.case_count, bool)
        remarks = [Finding(everywhere, note) for note in self.scenario.remarks_on(sample, network)]
        return solve(network, self.scenario.media(medium), remarks)

    def _columns(
        self,
        outcomes: list[Outcome],
        fluid: Fluid,
        blends: Blends,
        names: list[str],
        classes: list[str],
    ) -> Columns:
        count = len(names)
        status, message, figures = combined(
            dict(zip(self.scenario.conditions, outcomes, strict=True))
        )
        shares = dict(zip(blends.components, blends.fractions.T, strict=True))
        pairs, absent = medium_of(fluid).systems[0].pairs, np.zeros(count)

        reports = (self.scenario.settings.gwp_report, *catalogue.LAWS)
        gwps = zip(
            ("gwp", *catalogue.LEGAL_COLUMNS.values()),
            gwps_of(fluid, reports, blends.fractions),
            strict=True,
        )

        def per_cent(*wanted: str | None) -> Array:
            parts = [w for name, w in shares.items() if self._safety_class(name) in wanted]
            return np.round(100 * sum(parts, np.zeros(count)), 9)

        estimated = ", ".join("/".join(pair.fluids) for pair in pairs if pair.estimated)
        return {
            "refrigerant": np.array(names, object),
            "status": status_names(status),
            "message": message,
            "relative_cop": figures["relative_cop"],
            "relative_capacity": figures["relative_capacity"],
            **{name: np.round(gwp, 9) * np.ones(count) for name, gwp in gwps},
            "glide_K": figures["glide_K"],
            "flammable_mass_pct": per_cent("A2L", "A2", "A3", "B2L", "B2", "B3"),
            "unclassified_mass_pct": per_cent(""),
            "safety_class": np.array(classes, object),
            "estimated_pairs": np.array([estimated], object).repeat(count),
            **figures,  # those named above keep their places
            "eos": np.array([fluid.eos], object).repeat(count),
            **{f"mass_fractions.{name}": shares.get(name, absent) for name in self.candidates},
        }

    def _safety_class(self, name: str) -> str:
        """Of a fluid or a designated blend; empty if it has none."""
        if name not in self._classes:
            self._classes[name] = Fluid(name, files=self._options["files"]).safety_class
        return self._classes[name] or ""

    def _candidates(self) -> tuple[str, ...]:
        settings, faults = self.scenario.settings, Faults(self.scenario.document)
        assert settings.screen
        names: list[str] = []
        for index, spelling in enumerate(settings.screen.candidates):
            with faults.at("screen", "candidates", index):
                if is_fluid_file(spelling):
                    raise InputError("list the file under fluid_files, and name its fluid here.")
                fluid = Fluid(spelling, settings.eos, **self._options)
                if len(fluid.components) > 1:
                    parts = ", ".join(fluid.components)
                    raise InputError(f"{fluid.name} is a blend. List its components: {parts}.")
                if fluid.name in names:
                    raise InputError(f"{fluid.name} is listed twice.")
                names.append(fluid.name)
        faults.raise_all()
        return tuple(names)


class BlendTable(NamedTuple):
    """The rows of a screening, any range of which can be solved on its own."""

    solver: BlendSolver
    grid: BlendGrid

    def chunks(self, rows: int) -> Iterator[range]:
        count = self.grid.count
        return (range(first, min(first + rows, count)) for first in range(0, count, rows))

    def solve(self, rows: range) -> pd.DataFrame:
        return self.solver.table(*self.grid.blocks(rows))


def _check_is_screening(scenario: Scenario) -> None:
    document = scenario.document
    if scenario.settings.screen is None:
        cause = "there is nothing to screen. Add 'screen: {candidates: [R32, R1234yf, R152a]}'."
        raise InputError(cause, document.file)
    for key in ("sweep", "bases", "measurements"):
        if document.data.get(key):
            raise document.error((key,), "a screening runs one cycle as written. Remove this.")


def _table(parts: list[Columns]) -> pd.DataFrame:
    """One table of many blocks, since making a table costs as much as twenty blends do."""
    joined = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    texts = {name: pd.array(v, dtype="str") for name, v in joined.items() if v.dtype == object}
    return pd.DataFrame(joined | texts)


def _columns_of(mode: str) -> tuple[str, str, str]:
    return f"cop_{mode}", f"{mode}_capacity_W", f"volumetric_{mode}_capacity_kJ_m3"


def _outcome_of(solution: Solution, condition: Condition) -> Outcome:
    figures = {
        **{ratio: solution(column) / base for ratio, (column, base) in condition.compared.items()},
        "glide_K": np.fmax(solution("evaporator_glide_K"), solution("condenser_glide_K")),
        **{name: solution(name) for name in (*_columns_of(condition.cycle.mode), *_FIGURES)},
    }
    return Outcome(solution.status, solution.message, figures)


def _names(blends: Blends) -> list[str]:
    """As `Fluid` names a blend: R32/R1234yf (30/70)."""
    shares = "/".join(["%.4g"] * len(blends.components))
    start = "/".join(blends.components)
    return [f"{start} ({shares % tuple(row)})" for row in (100 * blends.fractions).tolist()]


def _standard_names(blends: Blends) -> Sequence[str]:
    """The name of a pure fluid, or of a blend that has exactly a designated composition."""
    if len(blends.components) == 1:
        return list(blends.components) * len(blends.fractions)
    names = np.full(len(blends.fractions), "", object)
    for name, per_cent in reversed(_designated().get(frozenset(blends.components), [])):
        nominal = [per_cent[component] / 100 for component in blends.components]
        names[np.abs(blends.fractions - nominal).max(axis=1) < 1e-9] = name
    return list(names)


@functools.cache
def _designated() -> dict[frozenset[str], list[tuple[str, dict[str, float]]]]:
    found: dict[frozenset[str], list[tuple[str, dict[str, float]]]] = {}
    for name, per_cent in catalogue.blends().items():
        found.setdefault(frozenset(per_cent), []).append((name, per_cent))
    return found
