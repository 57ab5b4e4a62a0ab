import numpy as np
import pytest

from cyclesim.files.digits import csv_rows

RANDOM = np.random.default_rng(0)
DECADES = 10.0 ** np.arange(-8, 14)
SPECIAL = [0.0, -0.0, np.nan, np.inf, -np.inf, 5e-324, -1.2345678912e-300, 10000.0, 100000001.0]


@pytest.mark.parametrize(
    "values",
    [
        RANDOM.normal(size=20_000) * 10 ** RANDOM.uniform(-7, 12, 20_000),
        RANDOM.integers(-(10**5), 10**5, 20_000) / 10.0 ** RANDOM.integers(0, 9, 20_000),
        (RANDOM.integers(10**9, 10**10, 5000) + 0.5) / 1e7,
        np.outer(DECADES, [1, 1 - 1e-16, 1 + 3e-16, 1 - 4e-11, 1 - 5e-11, 1 - 6e-11]).ravel(),
        np.array(SPECIAL),
        np.array([1.0, -1.2345678912e-300]),
        *(np.full(3, value) for value in SPECIAL),
    ],
)
def test_the_text_is_that_of_the_standard_formatter(values):
    columns = [values, -values[::-1]]
    expected = [f"{a:.10g},{b:.10g}".replace("nan", "") for a, b in zip(*columns, strict=True)]
    assert csv_rows(columns) == expected
