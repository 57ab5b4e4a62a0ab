import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from cyclesim import units
from cyclesim.errors import InputError
from cyclesim.files.grid import read_grid
from cyclesim.files.tables import read_table

CLEAN = "fluid,T [°C],p_kPa,cop\nR32,-8.3,612.5,2.41\nR22,7,1012,\n"
FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared delimiter": "sep=|\n" + CLEAN.replace(",", "|"),
    "title": "Rig 2, March\nDate:,2024\n\n" + CLEAN,
    "citation": '# Smith, Jones, Kim, "Tests, 1990\n' + CLEAN + "# end\n",
    "empty rows and columns": "".join(f",{line},\n,,,,,\n" for line in CLEAN.splitlines()),
    "joined logs": CLEAN.replace("R22", "fluid,T [°C],p_kPa,cop\nR22"),
    "units row": "Fluid,T,P,COP\n,[K],bar,-\nR32,264.85,6.125,2.41\nR22,280.15,10.12,n/a\n",
    "gauge": "fluid,T (F),p / barg,cop\nR32,17.06,5.11175,2.41\nR22,44.6,9.10675,-999.0\n",
    "upper case": CLEAN.replace("T [°C],p_kPa,cop", "T_DEGC,P_KPA,COP"),
    "units in cells": "fluid,T,p,cop\nR32,−8.3 °C,612.5 kPa,241 %\nR22,7C,10.12 bar,-\n",
    "thousands": CLEAN.replace("1012", '"1,012"'),
    "padded": 'fluid , T [°C] , p_kPa , cop\n "R32" , -8.3 , 612.5 , 2.41\nR22 , 7 , 1012\n',
    "aligned": "fluid  T [°C]  p_kPa  cop\nR32    -8.3    612.5  2.41\nR22    7       1012   -\n",
    "ruled": "|fluid|T [°C]|p_kPa|cop|\n|---|--:|---|---|\n|R32|-8.3|612.5|2.41|\n|R22|7|1012||\n",
    "tags above": "ID,TT-101,PT-101,X1\n" + CLEAN,
    "tags below": CLEAN.replace("\nR32", "\n,TT101,PT101,X1\nR32"),
    "channel numbers above": "channel,101,102,103\n" + CLEAN,
    "descriptions above": "Name,Air temperature,Suction pressure,Efficiency\n" + CLEAN,
    "logger": '"TOA5","Rig","CR6","77","CR6.Std.9","CPU:a.CR6","1","Fast"\n"fluid","T","p","cop"\n'
    '"","Deg C","kPa",""\n"","Avg","Min","Smp"\n"R32",-8.3,612.5,2.41\n"R22",7,1012,"NAN"\n',
    "tolerances": "fluid,T [°C],p,cop\nR32,-8.3 ± 0.2 K,612.5 kPa +/- 1 %,2.41±0.1\n"
    "R22,7 ± 0.2,(10.12 ± 0.05) bar,\n",
    "note at the side": "fluid,T [°C],p_kPa,cop,,\nR32,-8.3,612.5,2.41,,redo\nR22,7,1012,,,\n",
    "logger's settings": "Model,GL840,Operator,Kim\n\nfluid,T,p,cop\n,C,kPa\n"
    + CLEAN.partition("\n")[2],
    "footer": CLEAN + "End of log\n",
}


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "lab.csv"

    def write(text):
        path.write_text(text, encoding="utf-8")
        return path

    return write


def save_workbook(path, **sheets):
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


def assert_reads_as_clean(table):
    assert table.texts("fluid") == ["R32", "R22"]
    np.testing.assert_allclose(table.numbers("T", units.TEMPERATURE), [264.85, 280.15])
    np.testing.assert_allclose(table.numbers("p", units.PRESSURE), [612.5e3, 1012e3])
    np.testing.assert_allclose(table.numbers("cop"), [2.41, np.nan])


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_clean_one(save, form):
    assert_reads_as_clean(read_table(save(FORMS[form]), missing=[-999]))


def test_lines_count_comments_blanks_and_cells_of_several_lines(save):
    table = read_table(save('# note\na,b\n\n"x\ny",1\nz,2\n'))
    assert (len(table), table.lines, table.columns) == (2, [4, 6], ["a", "b"])


@pytest.mark.parametrize(
    ("heading", "name", "unit"),
    [
        ("T_dis_F", "t dis", "F"),
        ("m_dot_lb_h", "m_dot", "lb/h"),
        ("capacity_Btu_h", "Capacity", "Btu/h"),
        ("s_kJ_kgK", "s", "kJ/kgK"),
        ("cp [kJ/(kg K)]", "cp", "kJ/(kg K)"),
        ("UA (Btu/(h F))", "UA", "Btu/(h F)"),
        ("p (suction) (bar)", "p suction", "bar"),
        ("mu_uPa_s", "mu", "uPa s"),
        ("eta_pct", "eta", "%"),
        ("T_w_in_C", "T_w_in", "C"),
        ("Q_h_W", "Q_h", "W"),
        ("T_in", "T in", None),
        ("T_c", "Tc", None),
        ("eta_s", "eta_s", None),
        ("COP (heating)", "cop_heating", None),
    ],
)
def test_headings(save, heading, name, unit):
    table = read_table(save(f"run,{heading}\n1,2\n"))
    assert (table.find("absent", name), table.unit(heading)) == (heading, unit)


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("a,p\nx,1\n", 1, "column 'p': the pressure has no unit"),
        ("a,p [kg]\nx,1\n", 1, "not a unit of pressure"),
        ("a,p_kPa\n,bar\nx,1\n", 1, "the heading says 'kPa' and the units row 'bar'"),
        ("a,p_kPa\nx,1\ny,1O\n", 3, "column 'p_kPa': '1O'"),
        ("a,p_kPa\nx,7.5-\n", 2, "'7.5-' is not a pressure"),
        ("a,p_kPa\nx,7-8\n", 2, "'7-8' is not a pressure"),
        ("a,p_kPa\nx,1\ny,-999\n", 3, "'missing'"),
        ('a,p_kPa\nx,"1,234"\n', 2, "1.234 or 1234"),
        ("a;p_kPa\nx;1.234\n", 2, "1.234 or 1234"),
        ("a,p_kPa\nx,1,5\ny,2,5\n", 2, "3 cells"),
        ('a,p_kPa\n"x,1\ny,2\n', 2, "quotation"),
        ("a,b,p_kPa\nx,1,2\nNext day\ny,1,2\n", 3, "stands alone"),
        ("a,p (abs) [barg]\nx,1\n", 1, "the name says absolute"),
        ("a,p (gauge)\n,psia\nx,1\n", 1, "the name says gauge"),
        ("a,p_kPa\nx,1 ± 0.1 bar\n", 2, "may be the value's unit or not"),
        ("a,p_kPa\n# x,1\n", 1, "only comments"),
        ("<html><table><tr><td>p</td></tr>\n", None, "a web page"),
        ("p_kPa,p_kPa\n1,2\n", 1, "two columns"),
        ("p_kPa,p_bar\n1,2\n", 1, "may mean the column"),
        ("a,b\n1,2\n", 1, "no column 'p'"),
        ("1,2\n3,4\n", 1, "no header"),
        ("a,p_kPa\n", 1, "no rows"),
    ],
)
def test_faults(save, text, line, message):
    with pytest.raises(InputError, match=message) as caught:
        read_table(save(text)).numbers("p", units.PRESSURE)
    assert caught.value.line == line


@pytest.mark.parametrize(
    ("heading", "cell", "pascals"),
    [
        ("p (gauge) [bar]", "2", 301325),
        ("p [bar] (g)", "2", 301325),
        ("p (g) (kPa)", "200", 301325),
        ("p (gauge, bar)", "2", 301325),
        ("p_gauge_bar", "2", 301325),
        ("P rel. / bar", "2", 301325),
        ("p (Überdruck) [bar]", "2", 301325),
        ("p (gauge) [barg]", "2", 301325),
        ("p (gauge)", "2 bar", 301325),
        ("p (gauge)\nbar", "2", 301325),
        ("p (g)\nbar", "2", 301325),
        ("p (abs) [bar]", "2", 200000),
        ("p_abs_bar", "2", 200000),
    ],
)
def test_a_heading_says_whether_a_pressure_is_gauge(save, heading, cell, pascals):
    heading = heading.replace("\n", "\n;")
    table = read_table(save(f"run;{heading}\nA;{cell}\n"))
    assert table.numbers("p", units.PRESSURE)[0] == pytest.approx(pascals)


@pytest.mark.parametrize(("name", "encoding"), [("制热", "gbk"), ("Тест", "cp1251")])
def test_a_guessed_code_page_is_said_to_be_a_guess(tmp_path, name, encoding):
    path = tmp_path / "lab.csv"
    path.write_bytes(f"test,cop\n{name},4.5\n".encode(encoding))
    table = read_table(path)
    assert list(table.numbers("cop")) == [4.5]
    assert "guessed" in table.notes[0]
    table = read_table(path, encoding=encoding)
    assert (table.texts("test"), table.notes) == ([name], [])


def test_a_header_may_be_a_comment(save):
    table = read_table(save("# made by savetxt\n# T_K p_kPa\n2.5e+02 1.1e+02\n2.6e+02 1.7e+02\n"))
    assert list(table.numbers("p", units.PRESSURE)) == [110e3, 170e3]


def test_a_stated_decimal_mark_settles_the_doubt(save):
    path = save("a;b\nx;1.234\n")
    assert [read_table(path, decimal=mark).numbers("b")[0] for mark in ".,"] == [1.234, 1234]


def test_rows_of_text_under_the_header_are_data(save):
    table = read_table(save("fluid,note,cop\nR32,C,n/a\nR22,ok,3\n"))
    assert table.texts("fluid") == ["R32", "R22"]


def test_terminal_codes_are_not_text(save):
    with pytest.raises(InputError, match=r"line 2.*control character"):
        read_table(save("fluid,cop\n\x1b[32mR32,3\n")).texts("fluid")


def test_workbooks(tmp_path):
    path = tmp_path / "lab.xlsx"
    rows = [["Rig 2"], [], ["fluid", "T [°C]", "p_kPa", "cop [%]"], ["R32", -8.3, "612,5", 2.41]]
    book = save_workbook(path, notes=[["see data"]], data=[*rows, ["R22", 7, 1012, "#N/A"]])
    book["data"]["D4"].number_format = "0%"
    book.save(path)
    assert_reads_as_clean(read_table(path))

    save_workbook(path, one=rows, two=[["a", "b"], [1, "=A2*2"]])
    with pytest.raises(InputError, match="which sheet"):
        read_table(path)
    with pytest.raises(InputError, match="B2 has no stored result"):
        read_table(path, sheet="Two")
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="not a readable"):
        read_table(path)


@pytest.mark.parametrize("text", ["1,5;-2e-3\n\n3;4\n", "1.5 -2E-03\n\n3 4\n"])
def test_a_grid_needs_no_header(save, text):
    grid = read_grid(save(text))
    assert [[grid.number(i, j) for j in (0, 1)] for i in (0, 1)] == [[1.5, -0.002], [3, 4]]
    assert grid.lines == [1, 3]


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(pieces=st.lists(st.sampled_from([*'a1.,;\t\n\n"#- _[]/%', "kPa", "1e999"]), max_size=20))
def test_any_text_is_a_table_or_a_message(save, pieces):
    path = save("".join(pieces))
    try:
        table = read_table(path)
        for column in table.columns:
            assert len(table.numbers(column, units.PRESSURE)) == len(table)
    except InputError as error:
        assert error.file == path
