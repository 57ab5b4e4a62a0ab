"""The coefficients in a compressor map's file, whether they stand in rows or in columns."""

import functools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from cyclesim import units
from cyclesim.errors import InputError
from cyclesim.files.headings import bare_unit, readings
from cyclesim.files.tables import Grid, read_grid
from cyclesim.files.text import read_bytes
from cyclesim.units import MASS_FLOW, POWER, Dimension, quoted

TERMS = 10
_LABELS = {
    POWER: re.compile(
        r"(?!.*(cool|refrig|heating|capac|factor)).*(power|watts|input)|pe?(\b|_)", re.I
    ),
    MASS_FLOW: re.compile(r".*(mass.?flow|flow.?rate|m.?dot)|(m|flow)(\b|_)", re.I),
}
_LIKE_A_NUMBER = re.compile(r"[-−+(.,\s]*\d")
_TERM_NAME = re.compile(r"[A-Za-z]{0,12}[ _]?(\d{1,2})")  # C1, a_0, 7
_Place = tuple[int, int]  # a row and a column


class Series(NamedTuple):
    line: int
    unit: str  # empty if the file gives none
    coefficients: tuple[float, ...]


def read_series(file: str, dimension: Dimension) -> Series:
    """The coefficients of power or of mass flow."""
    return _read_series(file, read_bytes(Path(file)), dimension)


@functools.lru_cache(maxsize=32)
def _read_series(file: str, content: bytes, dimension: Dimension) -> Series:
    """Remembered for as long as the content is the same, since every condition reads the map."""
    grid = read_grid(file)
    found = list(_labelled_runs(grid, dimension))
    if not found:
        cause = f"no row or column is labelled {dimension.name!r} and holds {TERMS} coefficients."
        raise InputError(cause, grid.file)
    (row, column), lead, places = found[-1]
    label, line = grid.text(row, column), grid.lines[row]
    if len(found) > 1:
        other = grid.text(*found[0][0])
        cause = f"both {quoted(other)} and {quoted(label)} may be the {dimension.name}. Keep one."
        raise InputError(cause, grid.file, line)

    numbers = [grid.number(*place) for place in places[:TERMS]]
    for place in places[:TERMS]:
        if not grid.text(*place):
            raise _error(grid, place, f"a coefficient of {quoted(label)} is missing. Fill it in.")
    if len(places) != TERMS:
        cause = f"{quoted(label)} has {len(places)} numbers, but a map has {TERMS} coefficients."
        raise _error(grid, places[min(TERMS, len(places) - 1)], cause)
    terms = _term_numbers(grid, places) or range(TERMS)
    ordered = tuple(number for _, number in sorted(zip(terms, numbers, strict=True)))

    stated = [r.unit for r in readings(label)] + [bare_unit(grid.text(*place)) for place in lead]
    # What stands in square brackets is a unit, so it is passed on even if it is to be refused.
    unit = next((text for text in stated if units.is_unit(text, dimension)), "")
    return Series(line, unit or (stated[0] if label.endswith("]") and stated else ""), ordered)


def _labelled_runs(
    grid: Grid, dimension: Dimension
) -> Iterator[tuple[_Place, list[_Place], list[_Place]]]:
    """Each label that has numbers in line with it, the cells between, and those of the numbers."""
    for row, cells in enumerate(grid.rows):
        for column in (c for c, label in enumerate(cells) if _LABELS[dimension].match(label)):
            right = [(row, c) for c in range(column + 1, len(cells))]
            below = [(r, column) for r in range(row + 1, len(grid.rows))]
            left = [(row, c) for c in range(column - 1, -1, -1)]
            for places in (right, below, left):
                lead, run = _run(grid, places)
                is_series = sum(grid.is_number(*place) for place in run[:TERMS]) > 1
                # Leftwards, only the terms' names can say which end comes first.
                if is_series and (places is not left or _term_numbers(grid, run)):
                    yield (row, column), lead, run


def _run(grid: Grid, places: list[_Place]) -> tuple[list[_Place], list[_Place]]:
    """The cells before the first number, and those from there to the last number of the run."""
    numeric = [bool(_LIKE_A_NUMBER.match(grid.text(*place))) for place in places]
    if not any(numeric):
        return places, []
    start = numeric.index(True)
    end = start + max(n + 1 for n, is_one in enumerate(numeric[start : start + TERMS]) if is_one)
    while end < len(places) and numeric[end]:
        end += 1
    return places[:start], places[start:end]


def _term_numbers(grid: Grid, places: list[_Place]) -> list[int] | None:
    """Each place's number, from names such as C1 to C10 in a row above or a column beside them."""
    rows, columns = zip(*places, strict=True)
    if len(set(rows)) == 1:
        lines = [[(r, c) for c in columns] for r in range(rows[0] - 1, -1, -1)]
    else:
        lines = [[(r, c) for r in rows] for c in range(len(grid.rows[rows[0]])) if c != columns[0]]
    for line in lines:
        names = [_TERM_NAME.fullmatch(grid.text(*place)) for place in line]
        terms = [int(name[1]) for name in names if name]
        if sorted(terms) in (list(range(TERMS)), list(range(1, TERMS + 1))):
            return terms
    return None


def _error(grid: Grid, place: _Place, cause: str) -> InputError:
    return InputError(f"column {place[1] + 1}: {cause}", grid.file, grid.lines[place[0]])
