import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pytest

from cyclesim.errors import CyclesimError
from cyclesim.files.journal import Journal
from cyclesim.files.packed import pack, unpack


@pytest.fixture
def file(tmp_path):
    with closing(Journal(tmp_path / "journal")) as journal:
        assert journal.header() is None
        journal.begin({"of": "test"})
        journal.put(0, b"first")
    return journal.file


def test_a_second_run_is_locked_out(file):
    with closing(Journal(file)), pytest.raises(CyclesimError, match="another run"):
        Journal(file)
    with closing(Journal(file)) as journal:
        assert (journal.header(), journal.get(0), journal.get(1)) == (
            {"of": "test"},
            b"first",
            None,
        )


def later_format(file):
    with closing(sqlite3.connect(file)) as database:
        database.execute("PRAGMA user_version = 2")


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [(later_format, "format 2"), (lambda file: file.write_bytes(b"noise" * 999), "damaged")],
)
def test_a_journal_that_cannot_be_read_is_refused_but_can_be_replaced(file, spoil, cause):
    spoil(file)
    with closing(Journal(file)) as journal:
        with pytest.raises(CyclesimError, match=f"{cause}.*without --resume"):
            journal.header()
        journal.begin({"of": "another"})
        assert (journal.header(), journal.firsts()) == ({"of": "another"}, set())


def test_a_packed_table_comes_back_exactly_or_not_at_all():
    texts = pd.array(["=난방", "", None], dtype="str")
    table = pd.DataFrame({"text": texts, "x": [0.1, np.nan, -0.0], "same": np.pi, "none": np.nan})
    content = pack(table)
    pd.testing.assert_frame_equal(unpack(content), table, check_exact=True)
    assert unpack(content[:-30]) is None
    assert unpack(content.replace(np.float64(0.1).tobytes(), np.float64(0.2).tobytes())) is None
