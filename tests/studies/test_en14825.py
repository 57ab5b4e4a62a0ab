"""The bin method against a worked example, a certificate, and cases that have a closed form."""

import numpy as np
import pytest
from pytest import approx

from cyclesim.errors import InputError
from cyclesim.studies.seasons.en14825 import (
    CLIMATES,
    AuxiliaryPower,
    DeclaredPoint,
    flow_temperature,
    part_load_ratio,
    seasonal_performance,
)

KWH = 3.6e6


def points(*rows):
    return [DeclaredPoint(273.15 + celsius, 1e3 * kw, *rest) for celsius, kw, *rest in rows]


def load_following(climate, cop=4.0):
    """A 10 kW machine that meets the load exactly, at one COP."""
    temperatures = CLIMATES[climate].test_temperatures
    return [DeclaredPoint(T, 1e4 * part_load_ratio(climate, T), cop) for T in temperatures]


EXAMPLE = points(
    (-10, 7.8, 2.6), (-7, 9.55, 3.26), (-6, 9.7, 3.3), (2, 11.17, 4.0), (7, 12.66, 4.91),
    (12, 14.3, 5.5),
)  # fmt: skip


def test_worked_example_of_the_standard():
    # Independent implementations get 3.598; the standard is reported to print 3.61.
    result = seasonal_performance(EXAMPLE, 11460)
    assert result.scop_on == approx(3.598, abs=5e-4)
    assert result.scop == approx(result.scop_on)
    assert result.bins.backup[0] == approx(11460 - 7800)


def test_keymark_certificate():
    # Heat Pump KEYMARK, Advantix i-290 0112, low temperature, average climate.
    declared = points(
        (-10, 8.1, 2.59), (-7, 8.5, 2.93), (2, 5.5, 4.61), (7, 3.7, 7.01, 0.958),
        (12, 4.4, 9.33, 0.953),
    )  # fmt: skip
    result = seasonal_performance(declared, 9600, auxiliary=AuxiliaryPower(thermostat_off=22))
    assert result.scop == approx(4.88, rel=0.003)
    assert result.annual_heat == approx(9.6 * 2066 * KWH)


@pytest.mark.parametrize("climate", CLIMATES)
def test_the_hours_fill_a_year(climate):
    season = CLIMATES[climate]
    idle = season.annual_hours["water"]
    assert season.design_celsius + len(season.bin_hours) == 16
    assert sum(season.bin_hours) + idle.thermostat_off + idle.off == 8760


@pytest.mark.parametrize("sink", ["water", "air"])
@pytest.mark.parametrize("climate", CLIMATES)
def test_a_machine_that_follows_the_load_keeps_its_cop(climate, sink):
    result = seasonal_performance(load_following(climate), 1e4, climate, sink=sink)
    assert result.scop == approx(4.0)
    assert result.annual_backup == approx(0, abs=1.0)


@pytest.mark.parametrize(("sink", "factor"), [("water", 0.5 / 0.55), ("air", 0.875)])
def test_cycling_at_half_load(sink, factor):
    result = seasonal_performance(load_following("average"), 5e3, sink=sink)
    assert result.scop_on == approx(4.0 * factor)


@pytest.mark.parametrize(("degradation", "cop"), [(None, 4.0), (0.9, 4.0 * 0.95 / 0.955)])
def test_a_small_surplus_cycles_only_if_a_coefficient_is_declared(degradation, cop):
    declared = [point._replace(degradation=degradation) for point in load_following("average")]
    assert seasonal_performance(declared, 9500).scop_on == approx(cop)


def test_the_heater_takes_over_below_the_operating_limit():
    result = seasonal_performance(load_following("average"), 1e4, operating_limit=265.15)
    degree_hours = np.dot(CLIMATES["average"].bin_hours, np.arange(26, 0, -1))
    share = (1 * 26 + 25 * 25) / degree_hours  # the bins at -10 and -9 C
    assert result.annual_backup == approx(share * result.annual_heat)
    assert 1 / result.scop_on == approx(share + (1 - share) / 4)


@pytest.mark.parametrize(
    ("reversible", "watt_hours"),
    [(True, 178 * (20 + 30)), (False, 178 * 20 + 3850 * 30 + 3672 * 5)],
)
def test_auxiliary_energy(reversible, watt_hours):
    auxiliary = AuxiliaryPower(thermostat_off=20, standby=10, crankcase=30, off=5)
    result = seasonal_performance(
        load_following("average"), 1e4, auxiliary=auxiliary, reversible=reversible
    )
    assert result.annual_electricity == approx(20660 / 4 * KWH + 3600 * watt_hours)


def test_defrost_fades_out_between_2_and_7_degrees():
    bins = seasonal_performance(load_following("warmer"), 1e4, "warmer", defrost_factor=0.9).bins
    assert bins.cop == approx([3.6, 3.68, 3.76, 3.84, 3.92] + [4.0] * 9)


def test_order_and_repeats_do_not_matter():
    shuffled = seasonal_performance(EXAMPLE[::-1] + EXAMPLE[:2], 11460)
    assert shuffled.scop == seasonal_performance(EXAMPLE, 11460).scop


@pytest.mark.parametrize(
    ("climate", "application", "outdoor", "outlet"),
    [
        ("average", "low", [-20, -7, 2, 4.5, 15], [35, 34, 30, 28.5, 24]),
        ("average", "medium", [-10, -7, 7], [55, 52, 36]),
        ("warmer", "medium", [2, 7, 12], [55, 46, 34]),
        ("colder", "low", [-22, -15, -7], [35, 32, 30]),
    ],
)
def test_flow_temperature(climate, application, outdoor, outlet):
    flow = flow_temperature(climate, application, np.add(outdoor, 273.15))
    assert flow - 273.15 == approx(outlet)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"climate": "cold"}, "Did you mean 'colder'"),
        ({"sink": "brine"}, "water, air"),
        ({"design_load": float("nan")}, "design load"),
        ({"defrost_factor": 90}, "defrost factor"),
        ({"auxiliary": AuxiliaryPower(off=-1)}, "auxiliary power"),
        ({"points": []}, "point at 12 C"),
        ({"points": EXAMPLE[:-1]}, "point at 12 C"),
        ({"points": EXAMPLE + points((2, 11, 3.9))}, "Two points at 2 C disagree"),
        ({"points": EXAMPLE + points((3, 11, 0))}, "at 3 C needs a capacity and a COP"),
        ({"points": EXAMPLE + points((3, 11, 4, 90))}, "degradation coefficient"),
        ({"points": EXAMPLE + points((20, 11, 4))}, "outside the heating season"),
        ({"points": EXAMPLE + points((13, 14, 1))}, "COP falls to zero"),
        ({"climate": "colder", "operating_limit": 253.15}, "runs down to -20 C"),
        ({"operating_limit": 300.0}, "no hours"),
    ],
)
def test_bad_input_is_explained(change, message):
    with pytest.raises(InputError, match=message):
        seasonal_performance(**{"points": EXAMPLE, "design_load": 11460} | change)
