import pytest
from pytest import approx

from cyclesim import InputError, units
from cyclesim.cli.options import Values, parse_fluid


@pytest.mark.parametrize(
    "text", ["R32=0.3,R125=0.7", "R32=0,3,R125=0,7", "R32 = 30 %; R125 = 70 %", "R32=.3 R125=.7,"]
)
def test_a_blend_as_people_type_it(text):
    assert parse_fluid(text) == approx({"R32": 0.3, "R125": 0.7})


def test_names_and_files_pass_through():
    assert parse_fluid("R1234ze(E)") == "R1234ze(E)"
    assert parse_fluid("k=0.04/pair.yaml") == "k=0.04/pair.yaml"
    assert parse_fluid("R32=90,carbon dioxide=10") == {"R32": 90, "carbon dioxide": 10}


@pytest.mark.parametrize(
    ("text", "message"), [("R32=", "like R32=0.3"), ("R32=1,R32=2", "twice"), ("R32=x", "number")]
)
def test_a_bad_blend(text, message):
    with pytest.raises(InputError, match=message):
        parse_fluid(text)


@pytest.mark.parametrize(
    ("text", "dimension", "expected"),
    [
        ("32F:50F:9F", units.TEMPERATURE, [273.15, 278.15, 283.15]),
        ("10C:0C:5K,300K", units.TEMPERATURE, [283.15, 278.15, 273.15, 300]),
        ("1,5bar,2bar", units.PRESSURE, [1.5e5, 2e5]),
        ("0barg:1barg:1barg", units.PRESSURE, [101325, 201325]),
        ("0,0.5,1", units.DIMENSIONLESS, [0, 0.5, 1]),
        ("0,5", units.DIMENSIONLESS, [0.5]),
        ("0:0.3:0.1", units.DIMENSIONLESS, [0, 0.1, 0.2, 0.3]),
    ],
)
def test_lists_and_ranges(text, dimension, expected):
    assert Values(dimension).parse(text) == approx(expected)


@pytest.mark.parametrize(
    ("text", "message"), [("0,1", "one value or two"), ("0:1", "FROM:TO:STEP"), ("0:1:0", "step")]
)
def test_bad_lists_and_ranges(text, message):
    with pytest.raises(InputError, match=message):
        Values(units.DIMENSIONLESS).parse(text)
