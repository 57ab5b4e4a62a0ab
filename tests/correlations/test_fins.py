"""The air side: against other people's code within range, and well behaved far outside it."""

from dataclasses import fields, replace

import numpy as np
import pytest
from ht import fin_efficiency_Kern_Kraus

from cyclesim.correlations.fins.microchannel import MicrochannelFins
from cyclesim.correlations.fins.plate_fins import PLATE_FINS
from cyclesim.correlations.heat_transfer import Phase

pytestmark = pytest.mark.filterwarnings("error")

AIR = Phase(rho=1.18, viscosity=1.85e-5, conductivity=0.0262, cp=1007.0)
FLUXES = AIR.rho * np.geomspace(0.05, 10, 300)[:, None]
KINDS = [*PLATE_FINS, "microchannel"]

# Outer diameter, tube pitch, row pitch and fin pitch, in mm.
LARGE = (9.52, 25.4, 22, 1.8)
SMALL = (7.5, 21, 12.7, 1.4)


def coil(kind, rows=4, sizes=LARGE, **keys):
    names = ("outer_diameter", "tube_pitch", "row_pitch", "fin_pitch")
    usual = {name: size / 1e3 for name, size in zip(names, sizes, strict=True)}
    usual |= {"rows": rows, "fin_thickness": 0.11e-3, "fin_conductivity": 200.0}
    if kind == "wavy":
        usual |= {"wave_depth": 1.5e-3, "wave_length": 5.5e-3}
    return PLATE_FINS[kind](**usual | keys)


def slab(**keys):
    usual = {
        "rows": 1,
        "tube_depth": 20e-3,
        "tube_height": 2e-3,
        "tube_pitch": 10.15e-3,
        "fin_pitch": 1.4e-3,
        "fin_thickness": 0.1e-3,
        "fin_conductivity": 200.0,
        "louvre_pitch": 1.7e-3,
        "louvre_angle": np.radians(27),
    }
    return MicrochannelFins(**usual | keys)


def random_coils(kind, count=2000):
    """The plate fins of every kind have the same tubes and pitches."""
    generator = np.random.default_rng(0)

    def between(low, high):
        return np.exp(generator.uniform(np.log(low), np.log(high), count))

    common = {
        "rows": generator.integers(1, 13, count).astype(float),
        "fin_pitch": between(1e-3, 10e-3),
        "fin_thickness": between(0.06e-3, 0.3e-3),
        "fin_conductivity": between(50, 400),
    }
    if kind == "microchannel":
        return MicrochannelFins(
            **common,
            tube_depth=between(8e-3, 60e-3),
            tube_height=between(1e-3, 4e-3),
            tube_pitch=between(7e-3, 25e-3),
            louvre_pitch=between(0.5e-3, 3e-3),
            louvre_angle=between(0.1, 0.8),
        )
    diameter = between(5e-3, 16e-3)
    across = diameter * between(1.8, 4.5)
    along = across * between(0.5, 1.2)
    details = {
        "plain": {},
        "wavy": {"wave_depth": (0.2e-3, 2.5e-3), "wave_length": (3e-3, 9e-3)},
        "louvred": {"louvre_pitch": (1e-3, 4e-3), "louvre_height": (0.5e-3, 1.6e-3)},
        "slit": {"slit_width": (0.8e-3, 3e-3), "slit_height": (0.5e-3, 2e-3), "slit_count": (1, 9)},
    }
    return PLATE_FINS[kind](
        **common,
        **{name: between(*ends) for name, ends in details[kind].items()},
        outer_diameter=diameter,
        tube_pitch=across,
        row_pitch=along,
    )


def flagged(surface, flux=2.4):
    return {excursion.quantity for excursion in surface.excursions(flux, AIR) if excursion.where}


# From fintube-hx 0.1.0.dev18: wang_plain_fin, wang_herringbone_2002 and wang_louver_1999. It has no
# slit fins; those are the expressions of EGSim (commit 52d200e), worked out one number at a time.
@pytest.mark.parametrize(
    ("kind", "sizes", "rows", "reynolds", "j", "f"),
    [
        ("plain", LARGE, 1, 500, 0.03367, 0.1017),
        ("plain", LARGE, 1, 3000, 0.01038, 0.0345),
        ("plain", LARGE, 4, 600, 0.02077, 0.09139),
        ("plain", LARGE, 4, 2000, 0.0117, 0.04362),
        ("plain", SMALL, 2, 450, 0.03578, 0.1683),
        ("plain", SMALL, 3, 5000, 0.007541, 0.03579),
        ("wavy", LARGE, 1, 500, 0.03247, 0.1403),
        ("wavy", LARGE, 1, 3000, 0.01142, 0.04649),
        ("wavy", LARGE, 4, 600, 0.02279, 0.1019),
        ("wavy", LARGE, 4, 2000, 0.01488, 0.05119),
        ("wavy", SMALL, 3, 5000, 0.007308, 0.04806),
        ("louvred", LARGE, 1, 500, 0.05084, 0.2514),
        ("louvred", LARGE, 1, 3000, 0.01756, 0.09271),
        ("louvred", LARGE, 4, 600, 0.02544, 0.1583),
        ("louvred", LARGE, 4, 2000, 0.02284, 0.08025),
        ("louvred", SMALL, 2, 450, 0.04518, 0.211),
        ("louvred", SMALL, 3, 5000, 0.01404, 0.05956),
        ("slit", LARGE, 1, 500, 0.03689, 0.1098),
        ("slit", LARGE, 1, 3000, 0.01219, 0.04285),
        ("slit", LARGE, 4, 2000, 0.01398, 0.04509),
    ],
)
def test_plate_fins_have_wangs_factors(kind, sizes, rows, reynolds, j, f):
    assert coil(kind, rows, sizes).curves(reynolds) == pytest.approx((j, f), rel=2e-3)


# From fintube-hx 0.1.0.dev18: geometry_metrics, schmidt_fin_efficiency and friction_pa, with h
# from its j. It counts the fins' edges too, which add 0.1 %.
@pytest.mark.parametrize(
    ("kind", "area_ratio", "efficiency", "film"),
    [("plain", 89.39, 0.8178, (58.75, 47.01)), ("wavy", 92.96, 0.8175, (75.10, 58.13))],
)
def test_a_whole_coil_agrees_with_fintube_hx(kind, area_ratio, efficiency, film):
    surface = coil(kind)
    assert surface.area_ratio == pytest.approx(area_ratio, rel=2e-3)
    assert surface.efficiency(60.0) == pytest.approx(efficiency, rel=1e-3)
    assert surface.film(2.4, AIR) == pytest.approx(film, rel=3e-3)


@pytest.mark.parametrize("rows", [1, 3])
@pytest.mark.parametrize("coefficient", [20.0, 80.0])
def test_a_plate_is_a_little_worse_than_a_round_fin_of_its_area(rows, coefficient):
    surface = coil("plain", rows)
    diameter = np.sqrt(4 / np.pi * 25.4e-3 * 22e-3)
    exact = fin_efficiency_Kern_Kraus(9.74e-3, diameter, 0.11e-3, 200.0, coefficient)
    fin = 1 - (1 - surface.efficiency(coefficient)) / surface.shape.fin_share
    assert exact - 0.04 < fin < exact


def test_one_rows_fin_is_as_efficient_turned_on_its_side():
    upright, turned = coil("plain", 1, (7, 25, 13, 1.5)), coil("plain", 1, (7, 13, 25, 1.5))
    assert upright.efficiency(60.0) == pytest.approx(turned.efficiency(60.0))


def test_close_rows_squeeze_the_air_between_diagonal_tubes():
    # Collars of 10 mm, with centres 32 mm apart in a row and 20 mm apart diagonally.
    sizes = (9.78, 32, 12, 2.2)
    assert coil("plain", 1, sizes).shape.open_share == pytest.approx(0.95 * 22 / 32)
    assert coil("plain", 2, sizes).shape.open_share == pytest.approx(0.95 * 20 / 32)


def test_a_square_slit_is_no_special_case():
    films = coil("slit", slit_width=np.array([0.999e-3, 1e-3]), slit_height=1e-3).film(2.4, AIR)
    for nearly, square in films:
        assert square == pytest.approx(nearly, rel=1e-3)


# j is ACHP's expression and f is FluidDissipation's, worked out one number at a time. The last is
# Kim and Bullard's j (2002), as EGSim has it: a fit to other tests.
@pytest.mark.parametrize(
    ("reynolds", "j", "f", "other_j"),
    [(200, 0.03619, 0.1504, 0.03689), (1000, 0.01645, 0.0614, 0.01685)],
)
def test_microchannel_fins_have_changs_factors(reynolds, j, f, other_j):
    factors = slab().curves(reynolds)
    assert factors == pytest.approx((j, f), rel=2e-3)
    assert factors.colburn == pytest.approx(other_j, rel=0.03)


def test_a_microchannel_slab_is_a_bundle_of_rectangular_ducts():
    # Each duct is 1.3 by 8.05 mm, and takes 1.4 by 10.15 mm of the face.
    assert slab().area_ratio == pytest.approx(18.7 * 20 / 14.21)
    assert slab().reynolds(2.4, AIR) == pytest.approx(2.4 * 14.21 / 10.465 * 1.7e-3 / 1.85e-5)
    # m = 100.25 /m and L = 3.975 mm give a fin of 0.9502, which has 86.1 % of the area.
    assert slab().efficiency(100.0) == pytest.approx(0.9572, abs=1e-4)


def test_a_second_slab_doubles_the_area_and_the_pressure_drop():
    one, two = slab(), slab(rows=2)
    coefficient, drop = one.film(2.4, AIR)
    assert two.area_ratio == pytest.approx(2 * one.area_ratio)
    assert two.film(2.4, AIR) == pytest.approx((coefficient, 2 * drop))


def test_wet_friction_is_in_the_middle_of_wangs():
    # The quartiles of fintube-hx's wang_lin_lee_2000_wet_plain over wang_plain_fin.
    assert 1.38 < coil("plain").wet_friction_ratio() < 1.80


@pytest.mark.parametrize("kind", KINDS)
def test_coefficient_and_pressure_drop_rise_with_the_flow_and_never_jump(kind):
    coefficient, drop = random_coils(kind).film(FLUXES, AIR)
    for values, least in ((coefficient, 0.09), (drop, 0.49)):
        exponents = np.diff(np.log(values), axis=0) / np.log(FLUXES[1] / FLUXES[0])
        assert least < exponents.min() < exponents.max() < 3.5


@pytest.mark.parametrize("kind", KINDS)
def test_any_coil_is_plausible(kind):
    surface = random_coils(kind)
    coefficient = surface.film(2.4, AIR).coefficient
    assert 10 < coefficient.min() < coefficient.max() < 300
    efficiency = surface.efficiency(coefficient)
    assert 0.05 < efficiency.min() < efficiency.max() < 1
    assert surface.efficiency(0.0) == pytest.approx(1)


@pytest.mark.parametrize("kind", ["wavy", "louvred", "slit"])
def test_a_shaped_fin_stays_near_a_plain_one(kind):
    shaped, plain = (random_coils(name).film(FLUXES, AIR) for name in (kind, "plain"))
    for ratio, most in zip(np.divide(shaped, plain), (3.2, 4.5), strict=True):
        assert 0.5 < ratio.min() < 1 < np.median(ratio) < ratio.max() < most


@pytest.mark.parametrize("kind", PLATE_FINS)
@pytest.mark.parametrize(
    ("key", "low", "high"),
    [("rows", 1, 12), ("fin_pitch", 1e-3, 10e-3), ("outer_diameter", 5e-3, 16e-3)],
)
def test_there_is_no_jump_as_the_geometry_changes(kind, key, low, high):
    surface = coil(kind, **{key: np.geomspace(low, high, 1000)})
    assert np.abs(np.diff(np.log(surface.film(FLUXES[::30], AIR)))).max() < 0.02


@pytest.mark.parametrize("kind", KINDS)
def test_a_case_is_the_same_alone_as_in_a_batch(kind):
    batch = random_coils(kind, 5)
    fluxes = np.array([0.1, 1, np.nan, 3, 30])
    together = np.array(batch.film(fluxes, AIR))
    for case, flux in enumerate(fluxes):
        keys = {field.name: float(getattr(batch, field.name)[case]) for field in fields(batch)}
        alone = replace(batch, **keys).film(flux, AIR)
        assert alone == pytest.approx(together[:, case], rel=1e-12, nan_ok=True)


@pytest.mark.parametrize("kind", PLATE_FINS)
def test_only_what_is_out_of_range_is_flagged(kind):
    assert flagged(coil(kind)) == set()
    assert flagged(coil(kind, rows=8)) == {"number of rows"}
    assert flagged(coil(kind, fin_pitch=0.9e-3)) == {"fin pitch"}
    assert flagged(coil(kind), flux=0.2) == {"Reynolds number"}


def test_the_details_of_a_fin_are_flagged():
    assert flagged(coil("wavy", wave_depth=3e-3)) == {"slope of the waves"}
    assert flagged(coil("louvred", louvre_height=0.3e-3)) == {"ratio of louvre height to pitch"}
    assert flagged(coil("slit", slit_count=2)) == {"number of slits"}
    assert flagged(slab()) == set()
    assert flagged(slab(louvre_angle=np.radians(45))) == {"louvre angle"}
