import subprocess
import sys
from datetime import datetime

import numpy as np
import pytest
import xlwt
from openpyxl import Workbook

from cyclesim import units
from cyclesim.errors import InputError
from cyclesim.files.grid import read_grid
from cyclesim.files.tables import read_table

ROWS = [["test", "P [kW]", "eta [%]"], ["A", 2.125, 61], ["B", 3.375, 64]]


@pytest.fixture
def xlsx(tmp_path):
    """Save rows with some cells changed, after letting `edit` at the sheet."""

    def save(rows=ROWS, edit=lambda sheet: None, **cells):
        book = Workbook()
        for row in rows:
            book.active.append(row)
        for name, value in cells.items():
            book.active[name] = value
        edit(book.active)
        book.save(tmp_path / "lab.xlsx")
        return tmp_path / "lab.xlsx"

    return save


def save_xls(path, rows, offset=0):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for line, row in enumerate(rows, offset):
        for column, value in enumerate(row, offset):
            sheet.write(line, column, value)
    book.save(path)
    return path


def assert_holds_the_rows(table):
    assert table.texts("test") == ["A", "B"]
    np.testing.assert_allclose(table.numbers("P", units.POWER), [2125, 3375])
    np.testing.assert_allclose(table.numbers("eta"), [0.61, 0.64])


@pytest.mark.parametrize("offset", [0, 3])
def test_a_legacy_workbook(tmp_path, offset):
    table = read_table(save_xls(tmp_path / "lab.xls", ROWS, offset))
    assert_holds_the_rows(table)
    assert (table.lines, table.notes) == ([offset + 2, offset + 3], [])


def test_a_legacy_workbook_may_hide_a_percentage_in_its_format(tmp_path):
    table = read_table(save_xls(tmp_path / "lab.xls", [["test", "eta [%]"], ["A", 0.61]]))
    with pytest.raises(InputError, match=r"line 2.*may show 61 %"):
        table.numbers("eta")


@pytest.mark.parametrize(
    "cells",
    [{"E3": "repeat"}, {"D2": 17}, {"F2": "mean", "G2": "=AVERAGE(B2:B3)"}, {"B900": 42}],
)
def test_stray_cells_are_passed_over_with_a_note(xlsx, cells):
    table = read_table(xlsx(**cells))
    assert_holds_the_rows(table)
    assert "not read" in table.notes[0]


def far_corner(sheet):
    sheet["XFD1048576"] = "x"
    sheet["K700000"].number_format = "0.0"
    sheet.merged_cells.add("M1:Z1048576")
    sheet["C2"], sheet["C2"].number_format = 0.61, "0.0%"


@pytest.mark.skipif(sys.platform != "linux", reason="the peak is read from /proc")
def test_memory_follows_the_filled_cells(xlsx):
    path = xlsx(edit=far_corner)
    script = (
        "import sys; from cyclesim.files.tables import read_table; read_table(sys.argv[1]);"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    peak = subprocess.run([sys.executable, "-c", script, path], capture_output=True, check=True)
    assert int(peak.stdout) < 400_000  # kB
    assert_holds_the_rows(read_table(path))


@pytest.mark.parametrize("formula", ["=AVERAGE(B2:B3)", "=ROUND(_xlfn.STDEV.S(B$2:B$3),2)"])
def test_a_row_of_formulas_over_its_own_column_is_a_summary(xlsx, formula):
    table = read_table(xlsx(A4="C", B4=formula))
    assert_holds_the_rows(table)
    assert "line 4: left out as a summary" in table.notes[0]


@pytest.mark.parametrize("formula", ["=AVERAGE(raw!B2:B3)", "=SUM(C4:D4)", "=MAX(B2:B3)+1"])
def test_other_formulas_are_data_and_need_their_results(xlsx, formula):
    for read in (read_table, read_grid):
        with pytest.raises(InputError, match="line 4: the formula in B4 has no stored result"):
            read(xlsx(A4="C", B4=formula))


def test_dates_errors_and_hidden_rows(xlsx):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True

    table = read_table(xlsx(edit=hide, A2=datetime(2024, 3, 1), A3=True, B3="#DIV/0!"))
    assert table.texts("test") == ["2024-03-01", "True"]
    assert table.notes == ["lab.xlsx, line 3: hidden in the sheet, but read."]
    with pytest.raises(InputError, match=r"line 3.*'#DIV/0!' is not a number"):
        table.numbers("P", units.POWER)


def test_merged_titles_headings_units_and_labels(xlsx):
    def merge(sheet):
        for cells in ("A1:D1", "A2:A3", "D2:D3", "B3:C3", "A4:A5"):
            sheet.merge_cells(cells)

    rows = [
        ["Rig 2"],
        ["fluid", "T1", "T2", "cop"],
        [None, "°C"],
        ["R32", 1, 2, 3],
        [None, 4, 5, 6],
    ]
    table = read_table(xlsx(rows, merge))
    assert table.texts("fluid") == ["R32", "R32"]
    np.testing.assert_allclose(table.numbers("T2", units.TEMPERATURE), [275.15, 278.15])
    assert list(table.numbers("cop")) == [3, 6]


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        ("Prüfstand", [["Operator", "Lee"], ["Charge", 1.2], ["Oil", "POE"]]),
        ("Notes", [["tag", "range", "class"], ["PT1", 40, 0.5]]),
    ],
)
def test_a_sheet_of_notes_is_set_aside(xlsx, title, rows):
    def add(sheet):
        notes = sheet.parent.create_sheet(title, 0)
        for row in rows:
            notes.append(row)

    table = read_table(xlsx(edit=add))
    assert_holds_the_rows(table)
    assert table.notes == [f"lab.xlsx: the sheet 'Sheet' is read, and not '{title}'."]
