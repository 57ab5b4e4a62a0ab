"""What a test rig may measure, and the accuracy of its sensors."""

import functools
import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from cyclesim import units
from cyclesim.arrays import Array
from cyclesim.errors import InputError, did_you_mean
from cyclesim.files.headings import fold
from cyclesim.units import Dimension, quoted

SIDES = {"source": "cooling_capacity", "sink": "heating_capacity"}  # and the heat of each
_T, _DT, _P = units.TEMPERATURE, units.TEMPERATURE_DIFFERENCE, units.PRESSURE

CHANNELS: dict[str, Dimension] = {
    **dict.fromkeys(["p_suction", "p_discharge", "p_liquid", "p_evaporator_out"], _P),
    **dict.fromkeys(["T_suction_dew", "T_discharge_dew"], _T),
    **dict.fromkeys(["T_suction", "T_discharge", "T_liquid"], _T),
    **dict.fromkeys(["T_condenser_in", "T_valve_in", "T_evaporator_out"], _T),
    **dict.fromkeys(["superheat", "subcooling"], _DT),
    "mass_flow": units.MASS_FLOW,
    "injection_flow": units.MASS_FLOW,
    "p_injection": _P,
    "T_injection": _T,
    "power": units.POWER,
    "speed": units.SPEED,
    "displacement": units.VOLUME,
    **{f"T_{side}_{end}": _T for side in SIDES for end in ("in", "out")},
    **{f"{side}_temperature_change": _DT for side in SIDES},
    **{f"{side}_flow": units.MASS_FLOW for side in SIDES},  # or a volume flow
    **dict.fromkeys(SIDES.values(), units.POWER),
    "p_atmosphere": _P,
}
GROUPS = {"temperatures": _T, "pressures": _P}  # under which accuracies may be stated
_RESULT_NAMES = {"p_evap": "p_suction", "p_cond": "p_discharge"}  # so that results.csv can be read
_INJECTION_FLOWS = ("injection_mass_flow", "mass_flow_injection", "injected_flow", "m_inj")
_SHARE = re.compile(r"(.*%)\s*(?:of\s+)?(.*)", re.IGNORECASE)
_READING = ("reading", "the reading", "rdg", "rd", "value", "rate")
_FULL_SCALE = re.compile(r"\b(full[ -]?scale|fso?|span)\b", re.IGNORECASE)


class Accuracy(NamedTuple):
    fixed: float = 0.0  # in SI
    share: float = 0.0  # of the reading

    def at(self, reading: Array) -> Array:
        return self.fixed + self.share * abs(reading)


def find_channel(name: str) -> str | None:
    return _channel_names().get(fold(name))


def require_channel(name: str) -> str:
    if channel := find_channel(name):
        return channel
    hint = did_you_mean(name, CHANNELS) or f" The channels are {', '.join(CHANNELS)}."
    raise InputError(f"{quoted(name)} is not a channel.{hint}")


def has_stream(side: str, given: Collection[str]) -> bool:
    """Whether a stream's flow and temperatures are enough to give its heat."""
    return f"{side}_flow" in given and sum(name in given for name in stream_temperatures(side)) > 1


def stream_temperatures(side: str) -> tuple[str, ...]:
    return f"T_{side}_in", f"{side}_temperature_change", f"T_{side}_out"


def has_injection_state(given: Collection[str]) -> bool:
    return "p_injection" in given and "T_injection" in given


def injection_notes(given: Collection[str]) -> Iterator[str]:
    """What is assumed of an injected flow, and what cannot be worked out for lack of a sensor."""
    if "injection_flow" not in given:
        if "p_injection" in given or "T_injection" in given:
            yield "with no injection_flow, every result is worked out as if nothing were injected."
        return
    yield "the refrigerant's flow is the suction's. The condenser carries injection_flow as well."
    if has_injection_state(given):
        if "T_valve_in" not in given:
            yield "the valve's inlet is inferred from the economiser's heat balance."
    elif "T_valve_in" in given:
        yield "the injected enthalpy is inferred from the economiser's heat balance."
    else:
        yield (
            "with injection, the refrigerant's cooling capacity and the shell loss need "
            "T_valve_in, or p_injection and T_injection."
        )
    if "p_injection" not in given:
        yield "with injection, the isentropic efficiencies need p_injection."


def rivals(given: Collection[str]) -> Iterator[tuple[str, str]]:
    """The pairs of channels that fix the same thing. The first is the more direct measurement."""
    pairs = [("p_suction", "T_suction_dew"), ("p_discharge", "T_discharge_dew")]
    pairs += [("T_suction", "superheat"), ("T_liquid", "subcooling")]
    for side, capacity in SIDES.items():
        inlet, change, outlet = stream_temperatures(side)
        if inlet in given:
            pairs.append((change, outlet))
        if has_stream(side, given):
            pairs.append((f"{side}_flow", capacity))
    return (pair for pair in pairs if pair[0] in given and pair[1] in given)


def parse_accuracy(text: str, dimension: Dimension) -> Accuracy:
    """`exact`, or a sum of terms such as `0.2 K`, `0.1 % of reading` and `0.25 % of 40 bar`."""
    if text.casefold() in ("exact", "0"):
        return Accuracy()
    dimension = units.difference_of(dimension)
    body = re.sub(r"^(±|\+/?-)\s*", "", text)
    body = body[1:-1] if body.startswith("(") and body.endswith(")") else body
    terms = [_term(term.strip(), dimension) for term in re.split(r"(?<!\d[eE])\+", body)]
    if any(min(term) < 0 for term in terms):
        raise InputError("an accuracy cannot be negative.")
    return Accuracy(sum(term.fixed for term in terms), sum(term.share for term in terms))


def _term(text: str, dimension: Dimension) -> Accuracy:
    if not (match := _SHARE.fullmatch(text)):
        return Accuracy(fixed=units.parse_quantity(text, dimension))
    share = units.parse_quantity(match[1], units.DIMENSIONLESS)
    if match[2].casefold() in _READING:
        return Accuracy(share=share)
    if not units.split_number(span := _FULL_SCALE.sub("", match[2]).strip())[0]:
        raise InputError(
            f"say what {quoted(match[1])} is a share of: '{match[1]} of reading', or give the "
            f"full scale, as in '{match[1]} of {dimension.example}'."
        )
    return Accuracy(fixed=share * units.parse_quantity(span, dimension))


@functools.cache
def _channel_names() -> dict[str, str]:
    names = {name: name for name in CHANNELS} | _RESULT_NAMES
    names |= dict.fromkeys(_INJECTION_FLOWS, "injection_flow")
    return {fold(name): channel for name, channel in names.items()}
