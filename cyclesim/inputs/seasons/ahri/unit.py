"""A unit's test results, and which tests AHRI 210/240 asks of it."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from cyclesim.inputs.cycle.ahri_names import AhriTest
from cyclesim.inputs.sections.seasonal import Seasonal

UNITARY = "ahri-210/240"
SINGLE, TWO_STAGE, VARIABLE = "single-speed", "two-stage", "variable-speed"
KW_PER_TON = 3.516852842  # of refrigeration

# The keys that bear on a rating once the tests are known. A table may hold them as columns.
COOLING_KEYS = ("cooling_degradation", "cooling_load_hours", "lockout_above")
HEATING_KEYS = (
    *("heating_degradation", "heating_load_hours", "lockout_below", "cut_out", "cut_in"),
    *("defrost_credit", "defrost_interval", "max_defrost_interval"),
    *("raises_min_speed", "nominal_is_full", "packaged"),
)
UNITARY_KEYS = (*COOLING_KEYS, *HEATING_KEYS, "region", "reversible")
CHILLER_KEYS = ("cooled_by",)

_TESTS = {
    SINGLE: "A full, B full, H1 full, H2 full, H3 full",
    TWO_STAGE: (
        "A full, B full, B low, F low, H0 low, H1 full, H1 low, H2 full, H2 low, H3 full, H3 low"
    ),
    VARIABLE: (
        "A full, B full, B low, E int, F low, H0 low, H1 nom, H1 full, H1 low, H2 full, H2 int, "
        "H3 full"
    ),
}
COLDEST_TEST = AhriTest("H4", "full")  # any unit may have it


class Reading(NamedTuple):
    """One steady test, in W. The power includes the fans."""

    capacity: float
    power: float
    fans: float = 0.0  # as far as they are known
    clean: tuple[float, float] | None = None  # capacity and power without frost, if known
    details: Mapping[str, float] = {}  # further columns of its point


class Unit(NamedTuple):
    labels: dict[str, Any]  # refrigerant, basis and swept keys
    tests: dict[str, Reading]  # by names such as "B low"; a chiller's by "A" to "D"
    keys: Seasonal
    status: str = "ok"
    remarks: tuple[str, ...] = ()
    charge: float = float("nan")  # kg


def tests_for(staging: str, modes: Collection[str]) -> list[AhriTest]:
    tests = (AhriTest(*name.split()) for name in _TESTS[staging].split(", "))
    return [test for test in tests if test.mode in modes]


def staging_of(names: Collection[str]) -> str:
    if {"E int", "H2 int", "H1 nom"} & set(names):
        return VARIABLE
    low = {
        str(test) for test in tests_for(TWO_STAGE, ("cooling", "heating")) if test.stage == "low"
    }
    return TWO_STAGE if low & set(names) else SINGLE


def modes_of(names: Collection[str]) -> list[str]:
    """The seasons that there are tests for. Test A alone only sets the heating load."""
    has = {
        "cooling": any(name[0] != "H" and name != "A full" for name in names),
        "heating": any(name[0] == "H" for name in names),
    }
    return [mode for mode in has if has[mode]]


def missing_tests(names: Collection[str], modes: Collection[str]) -> list[str]:
    """Those that are needed, and that the standard has no rule to fill in."""
    optional = {"H2 full", "H1 nom"} | ({"H1 full"} if "H1 nom" in names else set())
    needed = map(str, tests_for(staging_of(names), modes))
    return [name for name in needed if name not in names and name not in optional]
