"""The raw cells of a CSV, TSV or xlsx file, row by row, with their line numbers."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

from cyclesim.errors import InputError, did_you_mean
from cyclesim.files.formulas import unguard
from cyclesim.files.text import decode, read_bytes
from cyclesim.units import quoted

MAX_UNPACKED_BYTES = 100_000_000
MAX_SHEET_CELLS = 5_000_000

_DELIMITERS = "\t;|,"  # the comma last: it wins no tie, since it may be a decimal mark
_COMMENT = re.compile(r"\s*#(?![,;\t|].*\w)")  # "#" alone may head a column of row numbers
_NUMERIC = re.compile(r"[+-]?[\d.,]+([eE][+-]?\d+)?")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060")) | {0xA0: " "}


class Typed(str):
    """A number that a workbook stores as a number, so that its decimal mark is not in doubt."""


class Row(NamedTuple):
    """A row that is not empty. Its cells are trimmed, and it ends with a filled one."""

    line: int
    cells: list[str]


def read_rows(path: Path, sheet: str | None, encoding: str | None) -> tuple[list[Row], str | None]:
    """A file's rows, less the comments at its top, and its delimiter if it has one."""
    content = read_bytes(path)
    delimiter = None
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        cause = "this is an old .xls workbook, or has a password. Save it as plain .xlsx or as CSV."
        raise InputError(cause, path)
    if content.startswith(b"PK\x03\x04"):
        rows = _workbook_rows(content, path, sheet)
    else:
        rows, delimiter = _text_rows(decode(content, path, encoding), path)
    for row in rows:
        while row.cells and not row.cells[-1]:
            row.cells.pop()
    rows = [row for row in rows if row.cells]
    if not rows:
        raise InputError("the file holds no table.", path)
    return rows, delimiter


def _clean(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return text.strip()


def _text_rows(text: str, path: Path) -> tuple[list[Row], str | None]:
    lines = text.split("\n")
    delimiter, skipped = None, 0
    for line in lines:
        if declared := re.fullmatch(r'"?sep=([,;\t| ])"?[,;\s]*', line, re.IGNORECASE):
            delimiter = declared[1]
        elif line.strip() and not _COMMENT.match(line):
            break
        skipped += 1
    lines = lines[skipped:]
    sample = [line for line in lines[:200] if line.strip()]
    delimiter = delimiter or _delimiter(sample)
    if delimiter is None:
        gap = _gap(sample)
        split = [re.split(gap, line.strip()) if gap else [line] for line in lines]
        return [
            Row(number, [unguard(_clean(cell).strip('"')) for cell in cells])
            for number, cells in enumerate(split, skipped + 1)
        ], None

    # A strict reader refuses the space in `"a" ,b`, which is only padding.
    padding = re.compile(rf'(?<=[^"{delimiter}]") +(?=[{delimiter}]|$)')
    source = ((padding.sub("", line) if '" ' in line else line) + "\n" for line in lines)
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, start = [], skipped + 1
    try:
        for cells in reader:
            rows.append(Row(start, [unguard(_clean(cell)) for cell in cells]))
            start = skipped + reader.line_num + 1
    except csv.Error as error:
        cause = f"the row cannot be split into cells ({error}). Check its quotation marks."
        raise InputError(cause, path, start) from None
    return rows, delimiter


def _delimiter(lines: list[str]) -> str | None:
    """The delimiter that splits the most lines into equally many cells."""
    unquoted = re.sub(r'"[^"]*"', "q", "\n".join(lines)).split("\n")

    def agreement(delimiter: str) -> int:
        counts = Counter(line.count(delimiter) for line in unquoted if delimiter in line)
        return max(counts.values(), default=0)

    best = max(_DELIMITERS, key=agreement)
    with_best = [line.strip() for line in unquoted if best in line]
    one_column_of_decimals = best not in unquoted[0] and all(
        re.fullmatch(r"[+-]?\d+,\d+([eE][+-]?\d+)?", line) for line in with_best
    )
    return None if one_column_of_decimals or not with_best else best


def _gap(lines: list[str]) -> str | None:
    """The pattern between columns that only spaces separate; None for a single column."""
    if sum("  " in line.strip() for line in lines) > len(lines) / 2:
        wide = {len(re.split(r"\s{2,}", line.strip())) for line in lines}
        return r"\s{2,}" if len(wide) == 1 else r"\s+"
    numbers = (sum(bool(_NUMERIC.fullmatch(word)) for word in line.split()) for line in lines)
    return r"\s+" if sum(count > 1 for count in numbers) >= len(lines) / 2 else None


def _workbook_rows(content: bytes, path: Path, name: str | None) -> list[Row]:
    sheet = _choose_sheet(_open_workbook(content, path, formulas=True), path, name)
    cells = [list(row) for row in sheet.iter_rows()]
    formulas = [cell for row in cells for cell in row if cell.data_type == "f"]
    results = _open_workbook(content, path, formulas=False)[sheet.title] if formulas else sheet
    for formula in formulas:
        result = cells[formula.row - 1][formula.column - 1] = results[formula.coordinate]
        if result.value is None and result.data_type == "n":
            cause = f"the formula in {formula.coordinate} has no stored result."
            raise InputError(f"{cause} Open the workbook in Excel and save it.", path, formula.row)
    rows = [Row(line, [_cell_text(cell) for cell in row]) for line, row in enumerate(cells, 1)]
    for merged in sheet.merged_cells.ranges:  # a label merged down several rows belongs to each
        for row in rows[merged.min_row : merged.max_row]:
            row.cells[merged.min_col - 1] = rows[merged.min_row - 1].cells[merged.min_col - 1]
    first = next((i for i, row in enumerate(rows) if not _is_comment_or_empty(row)), len(rows))
    return rows[first:]


def _is_comment_or_empty(row: Row) -> bool:
    return not any(row.cells) or bool(_COMMENT.match(",".join(row.cells)))


def _open_workbook(content: bytes, path: Path, formulas: bool) -> Any:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked <= MAX_UNPACKED_BYTES:
            with warnings.catch_warnings(action="ignore"):
                return load_workbook(io.BytesIO(content), data_only=not formulas, keep_links=False)
    except Exception as error:  # a damaged workbook can make openpyxl raise nearly anything
        cause = "this is not a readable .xlsx workbook. Save it again as .xlsx or as CSV."
        raise InputError(cause, path) from error
    limit = f"{MAX_UNPACKED_BYTES / 1e6:g} MB"
    raise InputError(f"the workbook unpacks to over the limit of {limit}. Save it as CSV.", path)


def _choose_sheet(book: Any, path: Path, name: str | None) -> Any:
    titles = [sheet.title for sheet in book.worksheets]
    listing = f"The sheets are {', '.join(map(quoted, titles))}."
    if name is None:
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    else:
        sheets = [s for s in book.worksheets if s.title.strip().lower() == name.strip().lower()]
        if not sheets:
            cause = f"there is no sheet {quoted(name)}.{did_you_mean(name, titles)}"
            raise InputError(f"{cause} {listing}", path)
    if any(sheet.max_row * sheet.max_column > MAX_SHEET_CELLS for sheet in sheets):
        cause = f"a sheet spans over the limit of {MAX_SHEET_CELLS:,} cells. Save it as CSV."
        raise InputError(cause, path)
    if len(sheets) > 1:  # set aside the empty sheets, and those with a few lines of notes
        sheets = [sheet for sheet in sheets if sheet.max_row > 1 and sheet.max_column > 1]
    if len(sheets) != 1:
        cause = "it is not clear which sheet holds the table. Name one with 'sheet'."
        raise InputError(f"{cause} {listing}", path)
    return sheets[0]


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else _clean(str(value).removesuffix(" 00:00:00"))
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return Typed(f"{value * 100:.15g} %")
    return Typed(repr(value).removesuffix(".0"))
