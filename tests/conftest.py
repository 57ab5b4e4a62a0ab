from pathlib import Path

import pytest


@pytest.fixture
def outside_data():
    """The path of a data file whose licence keeps it out of the repository; skips without it."""

    def find(name):
        path = Path(__file__).parents[2] / "shared" / "validation" / name
        if not path.exists():
            pytest.skip(f"{name} is not distributed with cyclesim")
        return path

    return find
