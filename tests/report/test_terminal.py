import numpy as np
import pandas as pd
import pytest

from cyclesim import units
from cyclesim.report import labels, terminal


@pytest.mark.parametrize("suffix", units.SUFFIXES)
def test_an_inch_pound_column_keeps_its_name_and_shows_its_unit(suffix):
    (column,) = labels.in_units(pd.DataFrame({f"flow_in_{suffix}": [1.0]}), "ip")
    unit = "%" if suffix == "pct" else labels.unit_text(units.SUFFIXES[suffix].ip_display)
    assert labels.name_and_unit(column) == ("flow in", unit)


def test_rounding():
    assert labels.cell_texts(pd.Series([1234.56, 98.76, np.nan], name="p_kPa")) == [
        "1234.6",
        "98.8",
        "",
    ]
    assert labels.cell_texts(pd.Series([14800.0, 0.501], name="gwp")) == ["14800", "0.501"]
    assert labels.cell_texts(pd.Series([np.nan], name="error_pct")) == [""]


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_wide_table_loses_no_digit_and_no_text(capsys, monkeypatch, is_terminal):
    monkeypatch.setenv("TTY_COMPATIBLE", str(int(is_terminal)))
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "60")
    numbers = {f"p{k}_kPa": [100000.0 + k] for k in range(40)}
    terminal.print_table(pd.DataFrame({"name": ["[red]x"]} | numbers))
    words = capsys.readouterr().out.split()
    assert all(str(100000 + k) in words for k in range(40))
    assert (words.count("[red]x") > 1) == is_terminal and "[red]x" in words
