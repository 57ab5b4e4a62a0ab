"""Named rating points, as overrides of a cycle's mode and secondary streams."""

import re
from typing import Any, NamedTuple

import numpy as np

from cyclesim import units
from cyclesim.components.streams.secondary import FLOW_KEYS
from cyclesim.errors import InputError, did_you_mean
from cyclesim.inputs.cycle import ahri_names
from cyclesim.inputs.cycle.overrides import Draft
from cyclesim.inputs.cycle.rated_humidity import RatedWetBulb, en_wet_bulb, takes_humidity
from cyclesim.units import ICE_POINT, quoted

USUAL_POINTS = ("A7/W35", "A2/W35", "A-7/W35", "A7/W55", "B0/W35", "B0/W55", "W10/W35", "A35/W7")
# Assumed, where a cycle gives no air flow.
AIR_CHANGE = {
    "heating": {"evaporator": "5 K", "condenser": "10 K"},
    "cooling": {"evaporator": "12 K", "condenser": "10 K"},
}
STAGE_KEYS = ("speed", "displacement", "swept_volume", "scale", "file")  # of a compressor
BRINE = {"fluid": "ethylene-glycol", "concentration": 0.3}  # assumed, where a cycle names none

_EN_14511 = re.compile(
    r"([ABW]) ?([+-]?\d{1,3}(?:[.,]\d+)?) ?/? ?([ABW]) ?([+-]?\d{1,3}(?:[.,]\d+)?)"
)
_WATER_RISE = ((45, 55, 65), (5, 8, 10))  # K, by the outlet in C
_COOLED_ROOM, _MILD_DAY, _CHILLED_WATER, _HEATING_WATER = 25, 15, 18, 24  # C
_AHRI_CHILLER = re.compile(r"(?:AHRI[ -]?)?(550/590|551/591) (AIR|WATER)(?:-COOLED)?(?: ([A-D]))?")
# Dry and wet bulbs, in F.
_AHRI_COOLED_ROOM, _AHRI_DRY_ROOM, _AHRI_HEATED_ROOM = (80, 67), (80, 57), (70, 60)
# Sand, Vineyard and Nowak (1990): the source's fluid, inlet and fall, and the sink's inlet.
_ORNL = {
    "-8.3C heating": ("B", -1.1, 5.6, 16.7),
    "8.3C heating": ("W", 10.6, 5.6, 20.0),
    "27.8C cooling": ("W", 25.0, 11.1, 28.9),
    "35C cooling": ("W", 26.7, 11.1, 36.7),
}
_ORNL_RISE = 11.1


class Side(NamedTuple):
    medium: str  # A for air, B for brine, W for water
    key: str  # which end's temperature the point fixes
    temperature: str
    change: float | None = None  # K
    wet_bulb: str | None = None


class RatingPoint(NamedTuple):
    mode: str
    evaporator: Side
    condenser: Side
    stage: str = ""  # of an AHRI test that is not run at the compressor's own speed

    def overrides(self, draft: Draft) -> dict[str, Any]:
        """The changes that put a cycle at this point. A flow that the cycle gives is kept."""
        changes: dict[str, Any] = {"mode": self.mode}
        for kind in ("evaporator", "condenser"):
            name = draft.sole(kind, self.mode)
            is_gas_cooler = draft.get(name, "pressure") and draft.get(name, "outlet_temperature")
            if is_gas_cooler or draft.get(name, "saturation_temperature"):
                raise InputError(
                    f"a rating point sets the air or water, but the {draft.keys.label(name)}'s "
                    "temperature is given outright. Give it a UA, pinch or approach instead."
                )
            own = draft.get(name, "secondary")
            side: Side = getattr(self, kind)
            stream = _stream(
                side, own if isinstance(own, dict) else {}, AIR_CHANGE[self.mode][kind]
            )
            if side.wet_bulb and takes_humidity(draft, name):
                stream["wet_bulb"] = RatedWetBulb.of(side.temperature, side.wet_bulb)
            changes[name] = {"secondary": stream}
        return changes | self._speeds(draft)

    def _speeds(self, draft: Draft) -> dict[str, Any]:
        """Full speed is a compressor's `speed` in cooling, and any `max_speed` in heating."""
        driven = [name for name in draft.data if draft.get(name, "min_speed")]
        if self.stage in ("low", "int") and not driven:
            if _has_own_stage(draft):
                return {}
            raise InputError(
                "this is a test at a reduced speed. Give the compressor a min_speed, or write it "
                "like '{rating_point: AHRI B1, compressor.speed: 1800 rpm}'."
            )
        changes = {}
        for name in driven if self.stage else ():
            top = draft.get(name, "max_speed") if self.mode == "heating" else None
            given = draft.get(name, "min_speed"), top or draft.get(name, "speed")
            try:
                low, full = (units.parse_quantity(speed, units.SPEED) for speed in given)
            except InputError:  # reported at its own line, when the cycle is built
                continue
            share = {"low": 0.0, "int": ahri_names.INTERMEDIATE, "full": 1.0}[self.stage]
            speed = low + share * (full - low)
            changes[name] = {"speed": units.format_quantity(speed, units.SPEED)}
        return changes


def _has_own_stage(draft: Draft) -> bool:
    """Whether a condition itself says how the compressor is turned down."""
    layers = (layer for own in draft.layers.values() for layer in own)
    return any(
        layer.section == "conditions" and set(layer.keys) & set(STAGE_KEYS) for layer in layers
    )


def find_rating_point(name: str) -> RatingPoint:
    """An EN 14511 point such as "A7/W35", or one such as "AHRI H1" or "ORNL 35C cooling"."""
    text = " ".join(name.upper().replace("−", "-").replace("°", "").split())
    if match := _EN_14511.fullmatch(text):
        outdoor, indoor = (float(match[i].replace(",", ".")) for i in (2, 4))
        return _en_14511(match[1], outdoor, match[3], indoor)
    if match := _AHRI_CHILLER.fullmatch(text):
        return _chiller(f"ahri-{match[1]}", match[2].lower(), match[3] or "A")
    points, test = named_points(), ahri_names.read_test_name(text)
    if test and test.letter == "D":
        raise InputError("AHRI D is a test of cycling on and off, and cyclesim is steady. Use C.")
    if test and (point := points.get(f"AHRI {test.letter}")):
        is_own_speed = test.stage == "nom" or (test.stage, test.mode) == ("full", "cooling")
        return point if is_own_speed else point._replace(stage=test.stage)
    for known, point in points.items():
        if text in (known.upper(), known.upper().removeprefix("ORNL ")):
            return point
    raise InputError(
        f"{quoted(name)} is not a rating point.{did_you_mean(name, points)} Write one like "
        f"A7/W35, B0/W55 or A35/W7, or one of {', '.join(points)}."
    )


def _chiller(standard: str, cooled_by: str, letter: str) -> RatingPoint:
    """The temperatures of a point of IPLV. Its load is not set."""
    rated = ahri_names.CHILLER_CONDITIONS[standard]
    T = rated.entering[cooled_by][list(ahri_names.CHILLER_LOADS).index(letter)]
    chilled = Side("W", "outlet", f"{rated.chilled_water} K", rated.chilled_change)
    if cooled_by == "water":
        return RatingPoint("cooling", chilled, Side("W", "inlet", f"{T} K", rated.condenser_change))
    return RatingPoint("cooling", chilled, _en_air(round(T - ICE_POINT, 9), indoors=False))


def _en_14511(outside: str, outdoor: float, inside: str, indoor: float) -> RatingPoint:
    """The outdoor side comes first, by its inlet; an indoor liquid goes by its outlet."""
    heats = _is_heating(outdoor, inside, indoor)
    source_change, rise = 3.0 if heats else 5.0, float(np.interp(indoor, *_WATER_RISE))
    out = Side(outside, "inlet", f"{outdoor} °C", source_change)
    into = Side(inside, "outlet", f"{indoor} °C", rise)
    if outside == "A":
        out = _en_air(outdoor, indoors=False)
    if inside == "A":
        into = _en_air(indoor, indoors=True)
    return RatingPoint("heating", out, into) if heats else RatingPoint("cooling", into, out)


def _en_air(celsius: float, indoors: bool) -> Side:
    wet_bulb = en_wet_bulb(celsius + ICE_POINT, indoors) - ICE_POINT
    return Side("A", "inlet", f"{celsius} °C", wet_bulb=f"{wet_bulb:.6f} °C")


def _is_heating(outdoor: float, inside: str, indoor: float) -> bool:
    """The indoor temperature tells, since a machine at part load may cool on a mild day."""
    if inside == "A":
        is_warm_room = indoor >= _COOLED_ROOM and outdoor >= _MILD_DAY
        return indoor > outdoor and not is_warm_room
    if indoor >= _HEATING_WATER:
        return True
    return indoor > outdoor and not (indoor <= _CHILLED_WATER and outdoor > 0)


def named_points() -> dict[str, RatingPoint]:
    def air(dry_bulb: float, wet_bulb: float) -> Side:
        return Side("A", "inlet", f"{dry_bulb} °F", wet_bulb=f"{wet_bulb} °F")

    points = {}
    for test, outdoors in ahri_names.COOLING_TESTS.items():
        room = _AHRI_DRY_ROOM if test == "C" else _AHRI_COOLED_ROOM
        points[f"AHRI {test}"] = RatingPoint("cooling", air(*room), air(*outdoors))
    for test, outdoors in ahri_names.HEATING_TESTS.items():
        points[f"AHRI {test}"] = RatingPoint("heating", air(*outdoors), air(*_AHRI_HEATED_ROOM))
    for name, (medium, T_source, fall, T_sink) in _ORNL.items():
        source = Side(medium, "inlet", f"{T_source} °C", fall)
        sink = Side("W", "inlet", f"{T_sink} °C", _ORNL_RISE)
        points[f"ORNL {name}"] = RatingPoint(name.split()[1], source, sink)
    return points


def _stream(side: Side, own: dict[str, Any], air_change: str) -> dict[str, Any]:
    is_glycol = str(own.get("fluid")).endswith("glycol")
    fluid: dict[str, Any] = {
        "A": {"fluid": "air"},
        "W": {"fluid": "water"},
        "B": {} if is_glycol else BRINE,
    }
    stream: dict[str, Any] = {**fluid[side.medium], f"{side.key}_temperature": side.temperature}
    fluid_of_flow = own.get("fluid", "air" if "face_velocity" in own else None)
    alike = fluid_of_flow is None or (fluid_of_flow == "air") == (side.medium == "A")
    kept = list(FLOW_KEYS)
    if side.change is None:
        kept.append("temperature_change")
    if alike and (key := next((key for key in kept if own.get(key) is not None), None)):
        return stream | {key: own[key]}
    change = air_change if side.change is None else f"{side.change} K"
    return stream | {"temperature_change": change}
