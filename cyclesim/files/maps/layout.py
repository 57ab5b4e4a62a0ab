"""Where the coefficients stand in a map's file: in rows or columns, in one block or several."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from cyclesim import units
from cyclesim.files.cells import is_number
from cyclesim.files.grid import Grid
from cyclesim.files.headings import bare_unit, readings
from cyclesim.files.maps.labels import Meaning, is_called, meaning_of
from cyclesim.files.maps.speeds import (
    Place,
    SpeedCell,
    is_speed_label,
    speed_cells,
    speed_of,
    without_speed,
)
from cyclesim.files.maps.terms import ORDERS, Exponents, Heading, headings_in

_FEWEST_NUMBERS = 5  # fewer in a line are a note, such as a voltage and its phases
_IN_PLACE_OF_A_NUMBER = re.compile(r"[-−+(.,\s]*\d|#\w+\S*$|$")  # also mistyped, #REF! or empty


class Series(NamedTuple):
    """The coefficients of one quantity at one speed."""

    label: str
    meaning: Meaning | None
    unit_texts: list[str]  # what the file writes where a unit may stand
    places: list[Place]
    terms: tuple[Exponents, ...] | None  # None unless there are as many numbers as a map has
    speed: SpeedCell | None


class _Run(NamedTuple):
    """Neighbouring numbers in one line."""

    line: int
    positions: tuple[int, ...]
    terms: tuple[Exponents, ...] | None
    prefix: str = ""  # of the terms' names, where that tells the quantities apart


def find_series(grid: Grid, own_labels: Collection[str], speed_label: str | None) -> list[Series]:
    """Every series, read along the rows or down the columns, whichever fits the file better."""

    def fit(found: list[Series]) -> tuple[int, int, int]:
        known = [s for s in found if s.meaning or any(is_called(s.label, n) for n in own_labels)]
        return sum(bool(s.terms) for s in known), len(known), sum(bool(s.terms) for s in found)

    layouts = (_Layout(grid, by_row, own_labels, speed_label) for by_row in (True, False))
    return max((list(layout.series()) for layout in layouts), key=fit)


class _Layout:
    """A grid as lines of cells. The lines are its rows, or else its columns."""

    def __init__(
        self, grid: Grid, by_row: bool, own_labels: Collection[str], speed_label: str | None
    ) -> None:
        self._by_row, self._own_labels = by_row, own_labels
        width = max(map(len, grid.rows))
        rows = [[grid.text(r, c) for c in range(width)] for r in range(len(grid.rows))]
        self._lines = rows if by_row else [list(column) for column in zip(*rows, strict=True)]
        self._headings = {n: h for n, line in enumerate(self._lines) if (h := headings_in(line))}
        self._term_names = {
            self._place(line, position)
            for line, headings in self._headings.items()
            for heading in headings
            for position in heading.positions
        }
        self._marks = speed_cells(grid, speed_label, self._term_names)
        self._has_several_speeds = len({mark.number for mark in self._marks.values()}) > 1

    def series(self) -> Iterator[Series]:
        for line in range(len(self._lines)):
            if line in self._headings:
                continue
            runs = list(self._named_runs(line) if self._headings else self._bare_runs(line))
            start = 0
            texts: list[str] = []
            for run in runs:
                # A later run of the line that has no label of its own goes on with the last one.
                texts = self._texts(line, start, run.positions[0]) or texts
                start = run.positions[-1] + 1
                after = self._texts(line, start, len(self._lines[line])) if run is runs[-1] else []
                yield self._labelled(run, texts[::-1], after)

    def _place(self, line: int, position: int) -> Place:
        return (line, position) if self._by_row else (position, line)

    def _is_value(self, line: int, position: int) -> bool:
        """Whether a cell stands for a coefficient, be it mistyped or missing."""
        cell = self._lines[line][position]
        return self._place(line, position) not in self._marks and bool(
            _IN_PLACE_OF_A_NUMBER.match(cell)
        )

    def _count_numbers(self, line: int, positions: Collection[int]) -> int:
        cells = self._lines[line]
        return sum(p < len(cells) and bool(cells[p]) and self._is_value(line, p) for p in positions)

    def _named_runs(self, line: int) -> Iterator[_Run]:
        """The numbers in line with the nearest names of terms."""
        names = max((n for n in self._headings if n < line), default=min(self._headings))
        headings = self._headings[names]
        prefixes_differ = len({heading.prefix.lower() for heading in headings}) > 1
        for heading in headings:
            positions = self._aligned(line, heading) if len(headings) == 1 else heading.positions
            if self._count_numbers(line, positions) < _FEWEST_NUMBERS:
                continue
            beyond = positions[-1] + 1
            if self._count_numbers(line, [beyond]) and not self._lines[names][beyond]:
                yield _Run(line, (*positions, beyond), None)
            else:
                yield _Run(line, positions, heading.terms, heading.prefix * prefixes_differ)

    def _aligned(self, line: int, heading: Heading) -> tuple[int, ...]:
        """The positions of the terms, moved on if their names leave no room for the label."""
        room = len(self._lines[line]) - heading.positions[-1]
        shifts = (n for n in range(room) if self._is_value(line, heading.positions[0] + n))
        shift = next(shifts, 0)
        return tuple(position + shift for position in heading.positions)

    def _bare_runs(self, line: int) -> Iterator[_Run]:
        """The numbers between one text and the next, where no terms are named."""
        cells = self._lines[line]
        run: list[int] = []
        for position in range(len(cells) + 1):
            is_value = position < len(cells) and self._is_value(line, position)
            if is_value and not (len(run) in ORDERS and self._ends(line, run, position)):
                if run or cells[position]:
                    run.append(position)
                continue
            while run and not cells[run[-1]]:
                run.pop()
            if self._count_numbers(line, run) >= _FEWEST_NUMBERS:
                yield _Run(line, tuple(run), ORDERS.get(len(run)))
            run = [position] if is_value and cells[position] else []

    def _ends(self, line: int, run: list[int], position: int) -> bool:
        """Whether a whole set of coefficients is followed by a gap, or by another speed's."""
        first, this = (speed_of(self._place(line, p), self._marks) for p in (run[0], position))
        is_another = first is not None and this is not None and first.number != this.number
        return is_another or not self._lines[line][position]

    def _texts(self, line: int, start: int, end: int) -> list[str]:
        """The cells of part of a line that may be a label or a unit."""
        cells = (
            without_speed(self._lines[line][position])
            for position in range(start, end)
            if self._place(line, position) not in self._term_names
        )
        return [cell for cell in cells if not (is_number(cell) or is_speed_label(cell))]

    def _labelled(self, run: _Run, before: list[str], after: list[str]) -> Series:
        """`before` and `after` are the texts in the run's line, the nearest first."""
        if run.prefix:  # C0 to C9 beside W0 to W9 are the capacity
            name = re.sub(r"(?i)(?<=.)[ _]c$", "", run.prefix)
            before, after = ["Capacity" if name.lower() == "c" else name], []
        elif not before and self._has_several_speeds:  # one label over the lines of all speeds
            earlier = (self._texts(n, 0, run.positions[-1]) for n in reversed(range(run.line)))
            before = next(filter(None, earlier), [])[::-1]
        names = [text for text in before if not _is_unit(text)]
        candidates = [
            *(text for text in before + after if any(is_called(text, n) for n in self._own_labels)),
            *(text for text in names if meaning_of(text)),
            *(text for text in before if text.lower() == "watts"),
            *(text for text in after if meaning_of(text) and not (names or _is_unit(text))),
            *names,
            *before,
            *after,
        ]
        label = candidates[0] if candidates else ""
        beside = [text for text in before + after[:1] if text != label and _is_unit(text)]
        unit_texts = [reading.unit for reading in readings(label)] + list(map(bare_unit, beside))
        places = [self._place(run.line, position) for position in run.positions]
        speed = speed_of(places[0], self._marks)
        return Series(label, meaning_of(label), unit_texts, places, run.terms, speed)


def _is_unit(text: str) -> bool:
    return any(units.is_unit(bare_unit(text), kind) for kind in (units.POWER, units.MASS_FLOW))
