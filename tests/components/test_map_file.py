import pytest

import cyclesim
from cyclesim.components.compressor_map import MapCompressor

# Made up, and all different, so that a term out of place shows.
POWER = [-1234.5, -21.25, 45.125, 0.0743, 0.365, -0.326, 1.27e-3, -1.55e-3, -4.16e-4, 1.43e-3]
FLOW = [255.62, 3.8043, -1.825, 0.0151, -0.014, 0.0275, 3.23e-4, -5.85e-5, 5.63e-5, -1.1e-4]
NAMES = [f"C{n}" for n in range(1, 11)]
POUNDS_AN_HOUR = 0.45359237 / 3600
BARE = [["Capacity", *range(20, 30)], ["Power", *POWER], ["Mass Flow", *FLOW]]
NAMED = [["Term", "Unit", *NAMES], ["Power input", "kW", *POWER], ["m_dot", "g/s", *FLOW]]


@pytest.fixture(params=["rows", "columns"])
def read(request, tmp_path):
    def read(rows, units="ip", spell=lambda text: text, **keys):
        if request.param == "columns":
            rows = zip(*rows, strict=True)
        text = "\n".join(",".join(map(str, row)) for row in rows)
        (tmp_path / "map.csv").write_text(spell(text), encoding="utf-8")
        given = {"model": "map", "refrigerant": "R410A", "units": units, "superheat": "10 K"}
        try:
            return MapCompressor(file=str(tmp_path / "map.csv"), **given, **keys)._polynomials
        except ValueError as error:
            raise error.errors()[0]["ctx"]["error"] from None

    return read


def scaled(power, flow):
    return [pytest.approx([k * c for c in series]) for k, series in ((power, POWER), (flow, FLOW))]


def with_cell(rows, row, column, text):
    return [[text if (r, c) == (row, column) else v for c, v in enumerate(cells)]
            for r, cells in enumerate(rows)]  # fmt: skip


def test_inch_pound_maps_need_no_units(read):
    assert list(read(BARE)) == scaled(1, POUNDS_AN_HOUR)


def test_si_units_come_from_the_file_or_the_scenario(read):
    assert list(read(NAMED, "si")) == scaled(1e3, 1e-3)
    in_labels = [["P_el [kW]", *POWER], ["m (kg/h)", *FLOW]]
    assert list(read(in_labels, "si")) == scaled(1e3, 1 / 3600)
    assert list(read(BARE, "si", power_unit="W", mass_flow_unit="kg/s")) == scaled(1, 1)


def test_a_title_semicolons_and_decimal_commas_change_nothing(read):
    def german(text):
        return "Power and mass flow of ZP21\n\n" + text.replace(",", ";").replace(".", ",")

    assert list(read(NAMED, "si", german)) == scaled(1e3, 1e-3)


def test_named_terms_may_stand_in_any_order(read):
    as_text_sorts = [[*row[:3], row[-1], *row[3:-1]] for row in NAMED]  # C1, C10, C2, ...
    assert list(read(as_text_sorts, "si")) == scaled(1e3, 1e-3)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (with_cell(BARE, 1, 4, ""), r"line \d: column \d: a coefficient of 'Power' is missing"),
        (with_cell(BARE, 1, 4, "#REF!"), r"line \d: column \d: '#REF!' is not a number"),
        (with_cell(BARE, 1, 1, "(1234.5)"), r"line 2: column 2: '\(1234.5\)' is not a number"),
        ([row[:-1] for row in BARE], "'Power' has 9 numbers"),
        ([[*row, 1] for row in BARE], "'Power' has 11 numbers"),
        (BARE[:2], "no row or column is labelled 'mass flow'"),
        ([*BARE, ["Watts", *POWER]], "both 'Power' and 'Watts' may be the power"),
        (with_cell(BARE, 1, 0, "Power [kVA]"), r"map.csv, line \d: 'kVA' is not a unit of power"),
    ],
)
def test_a_faulty_map_is_refused_with_its_place_and_cause(read, rows, message):
    with pytest.raises(cyclesim.InputError, match=message):
        read(rows)


def test_units_that_are_missing_or_disagree_are_refused(read):
    with pytest.raises(cyclesim.InputError, match="Add power_unit"):
        read(BARE, "si")
    with pytest.raises(cyclesim.InputError, match="gives 'kW' but power_unit is 'W'"):
        read(NAMED, "si", power_unit="W")
