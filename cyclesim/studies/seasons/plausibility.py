"""Flags on declared figures and ratings that no real heat pump has."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from cyclesim.inputs.seasons.point_labels import LETTER_CELSIUS
from cyclesim.inputs.seasons.season import Season
from cyclesim.studies.seasons import en14825
from cyclesim.studies.seasons.en14825 import DeclaredPoint, celsius_text
from cyclesim.units import ICE_POINT

_GROUND_SOURCES = {"brine": ICE_POINT, "water": ICE_POINT + 10}
_INDOOR_AIR = ICE_POINT + 20
_STEEPEST_FALL = 1.25  # assumed: the most by which a COP exceeds that of the next warmer point
_LEAST_WATER_DEGRADATION = 0.5  # assumed: certificates print 0.9 to 1
_BEST_FULL_LOAD_EER = 8.0  # assumed, of an air-cooled machine
# The warmest bivalent temperatures among 4,588 Heat Pump KEYMARK declarations.
_WARMEST_BIVALENT_CELSIUS = {"average": 2, "warmer": 7, "colder": -7}


def doubtful_points(
    season: Season, climate: str, application: str, points: list[DeclaredPoint]
) -> Iterator[str]:
    """A remark on each figure that is likely to be mistyped."""
    points = sorted(points)
    for index, point in enumerate(points):
        outdoor, warmer = point.outdoor_temperature, points[index + 1 :]
        tops_all = bool(warmer) and all(point.cop > other.cop for other in warmer)
        # A source that is not given may be ground water, but then COP still rises with the weather.
        source = season.stated_source or ("air" if tops_all else None)
        carnot = _carnot_cop(season, climate, application, outdoor, source)
        reasons = [f"Carnot's {carnot:.3g}"] if point.cop > carnot else []
        is_steep = bool(warmer) and point.cop > _STEEPEST_FALL * warmer[0].cop
        if tops_all and (reasons or is_steep):
            reasons.append("that of every warmer point")
        elif is_steep:
            reasons.append(f"the {warmer[0].cop:g} at {celsius_text(warmer[0][0])}")
        if reasons:
            yield (
                f"the COP of {point.cop:g} at {celsius_text(outdoor)} is above "
                f"{' and above '.join(reasons)}: check it"
            )
    given = [point.degradation for point in points if point.degradation is not None]
    if season.sink == "water" and min(given, default=1) < _LEAST_WATER_DEGRADATION:
        yield f"a Cd of {min(given):g} is far below the 0.9 to 1 of water heating: check the sink"


def doubtful_cooling_points(season: Season, points: list[DeclaredPoint]) -> Iterator[str]:
    """The same for cooling points, which run from the mildest up."""
    for point, hotter in pairwise(points):
        if hotter.cop > _STEEPEST_FALL * point.cop:
            yield (
                f"the EER of {hotter.cop:g} at {celsius_text(hotter[0])} is above the "
                f"{point.cop:g} at {celsius_text(point[0])}: check it"
            )
    if points[-1].cop > _BEST_FULL_LOAD_EER and season.source == "air":
        yield f"an EER of {points[-1].cop:g} at full load may be in Btu/Wh: give it in W/W"
    given = [point.degradation for point in points if point.degradation is not None]
    if season.sink == "water" and min(given, default=1) < _LEAST_WATER_DEGRADATION:
        yield f"a Cdc of {min(given):g} is far below the 0.9 to 1 of a chiller: check the sink"


def missing_points(climate: str, points: list[DeclaredPoint]) -> Iterator[str]:
    """A remark on each of the test points A to C that the table skips."""
    have = [point.outdoor_temperature - ICE_POINT for point in points]
    coldest = max(min(have), en14825.CLIMATES[climate].design_celsius)
    for letter in "ABC":
        celsius = LETTER_CELSIUS[letter]
        if celsius > coldest and all(abs(own - celsius) > 0.5 for own in have):
            yield f"the table lacks point {letter} ({celsius} C), so it is interpolated"


def doubtful_bivalent(climate: str, celsius: float) -> Iterator[str]:
    """A remark if the heater runs in milder weather than certificates have it. NaN is always."""
    warmest = _WARMEST_BIVALENT_CELSIUS[climate]
    if np.isnan(celsius) or celsius > warmest:
        yield (
            f"the heater is needed above {warmest} C, the warmest bivalent temperature that "
            "certificates declare for this climate: check the design load"
        )


def _carnot_cop(
    season: Season, climate: str, application: str, outdoor: float, source: str | None
) -> float:
    """The reversible COP at a point. With no source, it is that of the warmest there may be."""
    if source is None:
        cold = max(outdoor, _GROUND_SOURCES["water"])
    else:
        cold = _GROUND_SOURCES.get(source, outdoor)
    if season.sink == "air":
        hot = _INDOOR_AIR
    else:
        hot = float(en14825.flow_temperature(climate, application, outdoor))
    return hot / (hot - cold) if hot > cold else np.inf
