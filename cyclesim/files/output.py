"""Files that are written whole or not at all, and in which users' text stays text."""

from __future__ import annotations

import math
import re
import unicodedata
import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from itertools import groupby
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from cyclesim.errors import CyclesimError
from cyclesim.files.authorship import Author, author_of
from cyclesim.files.checksums import checksum
from cyclesim.files.formulas import guard
from cyclesim.files.replacing import prepare_replacement

if TYPE_CHECKING:
    from pandas import DataFrame

_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³])(\..*)?", re.IGNORECASE)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MAX_NAME_BYTES = 120
_MAX_SHEET_ROWS = 1_048_575  # Excel's limit, less the header
_CSV_CHUNK_ROWS = 10_000


@contextmanager
def atomic_write(path: str | Path, binary: bool = False) -> Iterator[IO[Any]]:
    """A stream (UTF-8, unless binary) whose content replaces `path` only if the block succeeds."""
    path = Path(path)
    staged = path.parent / f".{uuid.uuid4().hex}.tmp"
    try:
        if path.is_dir():
            raise CyclesimError(f"cannot write {path}: a folder has that name. Move it away.")
        path.parent.mkdir(parents=True, exist_ok=True)
        with (
            staged.open("xb") if binary else staged.open("x", encoding="utf-8", newline="") as file
        ):
            yield file
        staged.replace(path)
    except OSError as error:
        raise CyclesimError(
            f"cannot write {path}: {error.strerror or error}. Close the file if another program "
            "has it open, or choose another output folder."
        ) from error
    finally:
        with suppress(OSError):
            staged.unlink()


def write_files(folder: str | Path, contents: Mapping[str, str | bytes]) -> None:
    """Write results under a folder: all of them, or none if a user's file is in the way."""
    folder = Path(folder)
    encoded = {n: text.encode() if isinstance(text, str) else text for n, text in contents.items()}
    new = {name: data for name, data in encoded.items() if not is_users_copy(folder / name, data)}
    with _written_aside(folder, new):
        prepare_replacement(folder, {name: checksum(data) for name, data in new.items()})


def overwrite_files(folder: Path, contents: Mapping[str, bytes]) -> None:
    """Write files that will be the user's own, over whatever is there."""
    with _written_aside(folder, contents):
        pass


def is_users_copy(file: Path, content: bytes) -> bool:
    """Whether a user's file has this content already. It needs no writing, and stays theirs."""
    try:
        is_same = file.is_file() and file.stat().st_size == len(content)
        is_same = is_same and file.read_bytes() == content
    except OSError:
        return False
    return is_same and author_of(file) in (Author.USER, Author.CYCLESIM_THEN_USER)


@contextmanager
def _written_aside(folder: Path, contents: Mapping[str, bytes]) -> Iterator[None]:
    """The files are complete before the block begins, and move in if it succeeds."""
    with ExitStack() as staged:
        for name, content in contents.items():
            if Path(name).anchor or ".." in Path(name).parts:
                raise CyclesimError(f"cannot write {name!r}: it would lie outside {folder}.")
            file = staged.enter_context(atomic_write(folder / name, binary=True))
            file.write(content)
            file.close()  # a full disk has to show now, before anything is replaced
        yield


def safe_name(text: str) -> str:
    """A file name, valid on every system, that keeps the letters and digits of any script."""
    name = re.sub(r"[^\w.+-]+", "_", unicodedata.normalize("NFC", text))
    name = name.encode()[:_MAX_NAME_BYTES].decode(errors="ignore").strip("._")
    return f"_{name}" if _WINDOWS_DEVICE.fullmatch(name) else name or "unnamed"


def csv_text(frame: DataFrame, header: bool = True) -> str:
    """A table as CSV: numbers to 10 significant digits, missing values empty, no index."""
    lines = [",".join(_csv_cell(str(name)) for name in frame.columns)] if header else []
    is_float = [dtype.kind == "f" for dtype in frame.dtypes]
    runs = [(kind, list(run)) for kind, run in groupby(range(len(is_float)), is_float.__getitem__)]
    for start in range(0, len(frame), _CSV_CHUNK_ROWS):
        chunk = frame.iloc[start : start + _CSV_CHUNK_ROWS]
        pieces = []
        for floats, run in runs:
            if floats:
                pieces.append(_csv_floats(chunk.iloc[:, run]))
            else:
                pieces += [_csv_cells(chunk.iloc[:, index]) for index in run]
        lines += map(",".join, zip(*pieces, strict=True))
    return "\n".join([*lines, ""])


def _csv_floats(block: DataFrame) -> list[str]:
    """Each row of adjacent float columns."""
    from cyclesim.files.digits import csv_rows

    return csv_rows(list(block.to_numpy(dtype=float, na_value=math.nan).T))


def _csv_cells(column: Any) -> list[str]:
    codes, values = column.factorize()
    cells = [*map(_csv_cell, values.tolist()), ""]  # a missing value has the code -1
    return [cells[code] for code in codes.tolist()]


def _csv_cell(value: object) -> str:
    if isinstance(value, int | float):
        return f"{value:.10g}" if isinstance(value, float) else str(value)
    text = guard(str(value))
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]|^#', text) else text


def xlsx_bytes(sheets: Mapping[str, DataFrame]) -> bytes:
    """A workbook with a sheet for each table, its header bold and frozen."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    from cyclesim.files.xlsx_spool import saved, start_sheet

    for title, frame in sheets.items():
        if len(frame) > _MAX_SHEET_ROWS:
            raise CyclesimError(f"{title!r} has more rows than a worksheet holds. Write it as CSV.")
    book = Workbook(write_only=True)
    for title, frame in sheets.items():
        title = re.sub(r"[\\/*?:\[\]']", "_", _NOT_IN_XML.sub("", title))
        sheet = book.create_sheet(title[:31] or None)
        sheet.freeze_panes = "A2"
        for index, name in enumerate(frame.columns):
            texts = [name, *(v for v in frame.iloc[:200, index] if isinstance(v, str))]
            width = min(max(12, *(_width(str(text)) + 3 for text in texts)), 60)
            sheet.column_dimensions[get_column_letter(index + 1)].width = width
        start_sheet(sheet)
        headings = [_xlsx_cell(sheet, str(name)) for name in frame.columns]
        for heading in headings:
            heading.font = Font(bold=True)
        sheet.append(headings)
        for row in frame.astype(object).where(frame.notna(), None).to_numpy().tolist():
            sheet.append([_xlsx_cell(sheet, value) for value in row])
    return saved(book)


def _xlsx_cell(sheet: Any, value: object) -> Any:
    if value is None or (isinstance(value, int | float) and math.isfinite(value)):
        return value
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", str(value)))
    cell.data_type = "s"  # openpyxl takes text that starts with "=" for a formula
    return cell


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
