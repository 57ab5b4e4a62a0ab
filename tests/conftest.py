import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from cyclesim.cli import main


@pytest.fixture
def outside_data():
    """The path of a data file whose licence keeps it out of the repository; skips without it."""

    def find(name):
        path = Path(__file__).parents[2] / "shared" / "validation" / name
        if not path.exists():
            pytest.skip(f"{name} is not distributed with cyclesim")
        return path

    return find


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Run a `cyclesim` command line in an empty folder, and check its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        result = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture
def no_plots(monkeypatch):
    """Leave the sections out of report.html, since their plots take most of a small run's time."""
    monkeypatch.setattr("cyclesim.report.html.page.each_section", lambda study, units: ())
