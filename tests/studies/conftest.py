import pytest


@pytest.fixture
def table(tmp_path):
    """Save a text as a table of declared points, and give its path."""

    def write(text):
        (path := tmp_path / "points.csv").write_text(text, encoding="utf-8")
        return path

    return write
