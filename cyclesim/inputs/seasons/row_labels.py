"""The words in each row of declared points: its machine, climate, application and mode."""

import re
from typing import NamedTuple

from cyclesim import units
from cyclesim.files.tables import Table

_WORDS = {  # each of ours, and the spellings that stand for it
    "climate": {"average": "average", "warmer": "warm(er)?", "colder": "cold(er)?"},
    "application": {"low": "low|lt|w?35c?", "medium": "medium|mt|w?55c?"},
    "mode": {"heating": "heat(ing)?", "cooling": "cool(ing)?"},
}
_FILLERS = re.compile(r"climate|application|temp(erature)?|mode|[\W_]")
_MEDIA = {"source": ("air", "brine", "water"), "sink": ("air", "water")}
_OF_A_RATING = {"climate", "T_outdoor_C", "load_W", "capacity_W"}  # a result's `points` has these
MISSING_VALUE = "the value is missing. Fill it in."


class RowLabels(NamedTuple):
    """Each word is empty if the row does not say."""

    machine: tuple[tuple[str, str | float], ...]
    climate: str
    application: str
    mode: str


def labels_of_rows(table: Table, columns: dict[str, str]) -> tuple[list[RowLabels], list[str]]:
    """The labels, and the columns that they come from. `columns` has the headings by our names."""
    words = {name: _words(table, name, columns.get(name)) for name in _WORDS}
    used = [columns[name] for name, own in words.items() if any(own)]
    machine: dict[str, list[str] | list[float]] = {}
    if (column := columns.get("refrigerant")) and any(names := table.texts(column)):
        if not all(names):
            raise table.error(names.index(""), column, MISSING_VALUE)
        machine["refrigerant"] = names
    if set(table.columns) >= _OF_A_RATING:  # its basis and swept keys stand before the climate
        for column in table.columns[: table.columns.index("climate")]:
            if column not in columns.values():
                machine[column] = numbers_or_texts(table.texts(column))
                used.append(column)
    labels = [
        RowLabels(
            tuple((key, values[row]) for key, values in machine.items()),
            *(own[row] for own in words.values()),
        )
        for row in range(len(table))
    ]
    return labels, used


def media_of_points(table: Table) -> dict[str, str]:
    """The source and the sink that a rating wrote beside its own points."""
    media = {}
    for name, allowed in _MEDIA.items():
        if {*_OF_A_RATING, name} <= set(table.columns) and (texts := table.texts(name)):
            for row, text in enumerate(texts):
                if text not in allowed or text != texts[0]:
                    cause = f"must be one of {', '.join(allowed)}, and the same in every row."
                    raise table.error(row, name, cause)
            media[name] = texts[0]
    return media


def _words(table: Table, name: str, column: str | None) -> list[str]:
    texts, spellings = table.texts(column) if column else [""] * len(table), _WORDS[name]
    plain = [_FILLERS.sub("", text.casefold()) for text in texts]
    words = [next((w for w, s in spellings.items() if re.fullmatch(s, own)), "") for own in plain]
    # A column of this name that holds none of our words is about something else.
    if column and (name == "climate" or any(words)):
        for row, (text, word) in enumerate(zip(texts, words, strict=True)):
            if text and not word:
                *others, last = spellings
                article = "an" if name == "application" else "a"
                choice = f"Write {', '.join(others)} or {last}."
                cause = f"{units.quoted(text)} is not {article} {name}. {choice}"
                raise table.error(row, column, cause)
    return words


def numbers_or_texts(texts: list[str]) -> list[str] | list[float]:
    try:
        return [float(text) for text in texts]
    except ValueError:
        return texts
