"""Which refrigerants the EU's and the US's limits allow in a kind of equipment, and until when."""

import math
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

import pandas as pd

from cyclesim.fluids import gwp_limits
from cyclesim.fluids.catalogue import LAWS
from cyclesim.fluids.fluid import Fluid
from cyclesim.fluids.gwp_limits import Ban, Size
from cyclesim.inputs.scenario import Scenario
from cyclesim.inputs.sections.equipment import Equipment
from cyclesim.units import ICE_POINT

SIZE_COLUMNS = {"capacity": "capacity_W", "charge": "charge_kg", "temperature": "temperature_C"}
YEARS = {f"{law.lower()}_banned_from": "Int64" for law in LAWS}  # whole numbers, with gaps
COLUMNS = {
    "refrigerant": "Each of the scenario's, and the fluid of each other loop.",
    "equipment": "Its kind.",
    "gwp_eu": "The GWP that the EU's law lists.",
    "eu_verdict": (
        "In words, as of today. If the class of equipment is in doubt, it gives both outcomes."
    ),
    "eu_banned_from": (
        "The first year of a ban; in doubt, the earlier. Empty if the table has none."
    ),
    "eu_gwp_limit": "The limit that it then fails. 0 is a ban on all fluorinated gases.",
    "eu_table": "The source of the limits, with its date.",
    "gwp_us": "The GWP that US law lists.",
    "us_verdict": "As `eu_verdict`, for the US.",
    "us_banned_from": "As `eu_banned_from`, for the US.",
    "us_gwp_limit": "As `eu_gwp_limit`, for the US.",
    "us_table": "As `eu_table`, for the US.",
    "capacity_W": "That which decided the class of equipment, where it matters.",
    "charge_kg": "That which decided the class of equipment, where it matters.",
    "temperature_C": "That which decided the class of equipment, where it matters.",
}


def limits_table(scenario: Scenario, results: pd.DataFrame) -> pd.DataFrame | None:
    """A row for each refrigerant and each other loop's fluid; None without `equipment`."""
    if (equipment := scenario.settings.equipment) is None:
        return None
    return limits_of(equipment, _candidates(scenario, equipment, results))


def limits_of(
    equipment: Equipment, candidates: Iterable[tuple[str, Fluid | None, Size]]
) -> pd.DataFrame:
    """A row for each name, fluid and size. A fluid of None is a swept composition."""
    used = gwp_limits.sizes_that_matter(equipment.kind)
    rows = []
    for name, fluid, size in candidates:
        figures = size._replace(capacity=1000 * size.capacity)._asdict()
        rows.append(
            {"refrigerant": name, "equipment": equipment.kind}
            | {column: figures[key] for key, column in SIZE_COLUMNS.items() if key in used}
            | limit_columns(fluid, equipment.kind, size)
            | {f"{law.lower()}_table": gwp_limits.table_of(law) for law in LAWS}
        )
    return pd.DataFrame(rows).astype(YEARS)


def given_size(equipment: Equipment, otherwise: Size | None = None) -> Size:
    known, temperature = otherwise or Size(), equipment.temperature
    return Size(
        equipment.capacity / 1000 if equipment.capacity else known.capacity,
        equipment.charge or known.charge,
        temperature - ICE_POINT if temperature else known.temperature,
        equipment.high_side,
    )


def limit_columns(fluid: Fluid | None, kind: str, size: Size) -> dict[str, Any]:
    """Each law's GWP, verdict, first year of a ban and limit. None is a swept composition."""
    columns: dict[str, Any] = {}
    for law in LAWS:
        ban = fluid and gwp_limits.first_ban(fluid, kind, law, size)
        verdict = _verdict(ban, date.today().year) if ban else "not known: give its family"
        if fluid is None:
            verdict = "depends on the composition"
        elif fluid.odp > 0:
            verdict = "ozone-depleting: other law bans it"
        elif not gwp_limits.limits_on(kind, law):
            verdict = "not in the table"
        elif law == "US" and ban and ban.year < math.inf and gwp_limits.amendments(kind):
            verdict += " (unconfirmed)"
        prefix = law.lower()
        columns |= {
            f"gwp_{prefix}": float(fluid.gwp(law)) if fluid else math.nan,
            f"{prefix}_verdict": verdict,
            f"{prefix}_banned_from": ban.year if ban and ban.year < math.inf else None,
            f"{prefix}_gwp_limit": float(ban.gwp) if ban else math.nan,
        }
    return columns


def _verdict(ban: Ban, this_year: int) -> str:
    def text(year: float) -> str:
        if year == math.inf:
            return "allowed"
        return f"banned since {year}" if year <= this_year else f"allowed to the end of {year - 1}"

    if ban.latest_year == ban.year or ban.latest_year <= this_year:
        return text(ban.latest_year)
    later = "not banned" if ban.latest_year == math.inf else text(ban.latest_year)
    return f"by its {' and '.join(ban.depends_on)}: {text(ban.year)}, or {later}"


def _candidates(
    scenario: Scenario, equipment: Equipment, results: pd.DataFrame
) -> Iterator[tuple[str, Fluid | None, Size]]:
    swept = [axis.key for axis in scenario.sweep.axes]
    sizes = [_simulated(scenario, index, results) for index in range(len(scenario.refrigerants))]
    for refrigerant, size in zip(scenario.refrigerants, sizes, strict=True):
        is_mixed = refrigerant.is_swept_by(swept)
        yield refrigerant.name, None if is_mixed else refrigerant.fluid, given_size(equipment, size)
    other_loop = given_size(equipment, sizes[0])._replace(charge=math.nan, high_side=False)
    for name, fluid in scenario.loop_fluids.items():
        yield f"{name} (other loop)", fluid, other_loop


def _simulated(scenario: Scenario, index: int, results: pd.DataFrame) -> Size:
    """Of a refrigerant's first case that is ok. The textbook basis is no real machine's."""
    tewi = scenario.settings.tewi
    charge = (tewi and tewi.with_own(scenario.refrigerants[index].leakage).charge) or math.nan
    is_own = results["refrigerant"] == scenario.refrigerants[index].name
    solved = is_own & (results["status"] == "ok")
    if "basis" in results and (real := solved & (results["basis"] != "equal-saturation")).any():
        solved = real
    if not solved.any():
        return Size(charge=charge)
    case = results.iloc[int(solved.argmax())]
    place = (scenario.conditions.index(case["condition"]), index)
    cycle = next(point.cycles[0] for point in scenario.points if point[:2] == place)
    capacity = case[f"{case.get('mode', cycle.mode)}_capacity_W"] / 1000
    return Size(
        math.nan if cycle.plan().has_no_size else capacity,
        charge if math.isnan(case["charge_kg"]) else case["charge_kg"],
        case["T_evap_C"],
    )
