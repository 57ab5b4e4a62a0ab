"""A write-only workbook whose sheets wait in memory. openpyxl's own wait in temporary files."""

import io
import shutil
import zipfile
from tempfile import SpooledTemporaryFile
from typing import Any

from openpyxl import Workbook
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter

_MOST_IN_MEMORY = 200_000_000  # bytes of one sheet's XML; a larger one does go to the disk


def start_sheet(sheet: Any) -> None:
    """After its columns and panes are set, and before its first row."""
    sheet._writer = _SheetWriter(sheet, SpooledTemporaryFile(_MOST_IN_MEMORY))  # noqa: SIM115
    sheet._writer.write_top()


def saved(book: Workbook) -> bytes:
    stream = io.BytesIO()
    ExcelWriter(book, _Archive(stream, "w", zipfile.ZIP_DEFLATED)).save()
    return stream.getvalue()


class _SheetWriter(WorksheetWriter):
    def cleanup(self) -> None:
        self.out.close()


class _Archive(zipfile.ZipFile):
    def write(self, *given: Any, **_: Any) -> None:
        spool, name = given
        is_large = spool.seek(0, io.SEEK_END) > zipfile.ZIP64_LIMIT // 2
        spool.seek(0)
        with self.open(name, "w", force_zip64=is_large) as member:
            shutil.copyfileobj(spool, member)
