"""TEWI in sentences and as a table, from any rows that have the columns of `studies.tewi`."""

from collections.abc import Iterator

import pandas as pd

from cyclesim import units
from cyclesim.inputs.scenario_file import ScenarioFile
from cyclesim.inputs.sections.tewi import HOUR, YEAR, Tewi
from cyclesim.report.labels import listed, quantity_text
from cyclesim.studies.tewi import BREAK_EVEN

DIRTIEST_GRID = 1200.0  # g/kWh: about that of lignite alone
_FIGURES = ("tewi_electricity_kWh", "tewi_direct_kg", "tewi_indirect_kg", "tewi_kg")
_MOST_CROSSINGS = 4


def tewi_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The lowest first."""
    crossing = [BREAK_EVEN] if rows[BREAK_EVEN].notna().any() else []
    table = rows.sort_values("tewi_kg", kind="stable")[["refrigerant", *_FIGURES, *crossing]]
    names = {name: name.removeprefix("tewi_") for name in (*_FIGURES[1:3], BREAK_EVEN)}
    return table.rename(columns=names | {_FIGURES[0]: "yearly_electricity_kWh"})


def tewi_sentences(rows: pd.DataFrame, baseline: str | None, system: str) -> Iterator[str]:
    """Who is lowest, and where that changes. There is one row for each refrigerant."""
    known = rows.dropna(subset="tewi_kg").sort_values("tewi_kg", kind="stable")
    if len(known):
        best, base = known.iloc[0], known[known["refrigerant"] == baseline]
        verb = "has the lowest TEWI," if len(known) > 1 else "has a TEWI of"
        text = f"{best['refrigerant']} {verb} {_mass(best['tewi_kg'], system)} of CO₂"
        if len(base) and best["refrigerant"] != baseline and base["tewi_kg"].iloc[0] > 0:
            saving = 1 - best["tewi_kg"] / base["tewi_kg"].iloc[0]
            text += f", {100 * saving:.1f} % below {baseline}'s"
        share = best["tewi_direct_kg"] / (best["tewi_kg"] or 1)
        yield f"{text}. Of that, {100 * share:.1f} % is the refrigerant that escapes."
        if len(base):
            yield from _crossings(known[known["refrigerant"] != baseline], base.iloc[0], system)
    if len(names := rows.loc[rows["tewi_direct_kg"].isna(), "refrigerant"]):
        yield (
            f"There is no TEWI for {listed(names)}, whose GWP or charge is not known. Try another "
            "gwp_report, or give tewi.charge."
        )


def tewi_inputs(settings: ScenarioFile, system: str) -> str:
    """The figures that every TEWI rests on, with those marked that the scenario does not give."""
    keys = settings.tewi or Tewi()
    shared = _input_texts(keys, system)
    del shared["charge"]
    sentences = [f"TEWI is for {listed(text + _mark(keys, key) for key, text in shared.items())}."]
    for entry in settings.refrigerants:
        if entry.tewi and (given := entry.tewi.model_fields_set):
            texts = _input_texts(keys.with_own(entry.tewi), system)
            own = listed(text for key, text in texts.items() if key in given)
            sentences.append(f"For {entry.name or entry.fluid or 'the blend'} it is {own}.")
    return " ".join(sentences)


def _input_texts(keys: Tewi, system: str) -> dict[str, str]:
    return {
        "charge": f"a charge of {quantity_text('charge_kg', keys.charge or 0, system, 3)}",
        "leak_rate": f"{100 * keys.leak_rate:g} % of the charge leaking each year",
        "life": f"a life of {keys.life / YEAR:g} years",
        "recovery": f"{100 * keys.recovery:g} % recovered at the end",
        "grid_intensity": f"a grid of {intensity_text(grid_g_kWh(keys), system)}",
    }


def year_text(keys: Tewi, reference: str, has_others: bool) -> str:
    """Where the year's electricity of a plain run comes from."""
    if keys.electricity is None:
        hours = f"{keys.operating_hours / HOUR:,.0f} h a year{_mark(keys, 'operating_hours')}"
        text = f"{reference} runs like this for {hours}"
    else:
        text = f"{reference} takes {keys.electricity / HOUR / 1000:,.0f} kWh a year"
    return text + (", and the others deliver the same heat." if has_others else ".")


def grid_g_kWh(keys: Tewi) -> float:
    return float(units.from_si(keys.grid_intensity, "g/kWh", units.GRID_INTENSITY))


def intensity_text(g_kWh: float, system: str) -> str:
    value = float(units.convert_column(BREAK_EVEN, g_kWh, system)[1])
    number = f"{value:,.0f}" if value >= 10 else f"{value:.2g}"
    return f"{number} {units.GRID_INTENSITY.display_unit(system)}"


def _crossings(others: pd.DataFrame, base: pd.Series, system: str) -> Iterator[str]:
    name, crosses = base["refrigerant"], others[BREAK_EVEN] <= DIRTIEST_GRID
    for _, row in others[crosses].head(_MOST_CROSSINGS).iterrows():
        grid = "cleaner" if row["tewi_direct_kg"] < base["tewi_direct_kg"] else "dirtier"
        yield (
            f"{row['refrigerant']} breaks even with {name} at "
            f"{intensity_text(row[BREAK_EVEN], system)}, and is lower on a {grid} grid."
        )
    rest, top = others[~crosses], intensity_text(DIRTIEST_GRID, system)
    change = rest["tewi_kg"] - base["tewi_kg"]
    # With a crossing beyond the range, the order within it is that of the direct parts.
    change = change.where(rest[BREAK_EVEN].isna(), rest["tewi_direct_kg"] - base["tewi_direct_kg"])
    for word, names in (("below", rest[change < 0]), ("above", rest[change > 0])):
        if len(names):
            verb = "stays" if len(names) == 1 else "stay"
            yield f"{listed(names['refrigerant'])} {verb} {word} {name} on any grid up to {top}."


def _mark(keys: Tewi, key: str) -> str:
    return "" if key in keys.model_fields_set else " (assumed)"


def _mass(kg: float, system: str) -> str:
    unit = units.MASS.display_unit(system)
    return f"{float(f'{units.from_si(kg, unit, units.MASS):.4g}'):,.0f} {unit}"
