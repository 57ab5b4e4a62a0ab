"""An air coil, followed segment by segment from the end at which the air enters.

In a coil of rows the refrigerant takes one *pass* after another. Each pass is crossed once by its
own share of the air, which is mixed before the next row. In a coil with no rows the air runs
alongside the refrigerant, in counterflow or in parallel flow.
"""

import math
from enum import IntEnum

import numpy as np

from cyclesim.arrays import Array
from cyclesim.eos.compiled import entry_point, kernel, stack_allocator
from cyclesim.exchange.pinch_search import (
    MOST_STEPS,
    begin,
    inverse_lmtd,
    is_settled,
    new_search,
    secant_slope,
)
from cyclesim.exchange.wet_surface import Crossing, crossing, dry_crossing, without_fog

_FLOOR = 1e-25  # K: a flooded condenser's liquid may come this near to the air
_THIN = 1e-7  # transfer units: air that runs alongside crosses the surface a sliver at a time


class Inflow(IntEnum):
    """Where a pass gets its air."""

    FRESH = 0
    BEHIND = 1  # from the passes just before it, which make up the row ahead
    BESIDE = 2  # as the pass before it did


COIL = np.dtype(
    [
        ("T_air", "f8"),  # K, as it enters
        ("moisture", "f8"),  # K; zero where the coil cannot be wet. See `wet_surface`.
        ("kelvin_per_humidity", "f8"),  # L / cp
        ("pressure", "f8"),
        ("capacity_rate", "f8"),  # W/K
        ("conductance", "f8"),  # h A of the air's film, W/K
        ("pinch", "f8"),  # K: the least difference between the refrigerant and fresh air
        # The rest are results.
        ("sustained_pinch", "f8"),
        ("latent_heat", "f8"),  # W
        ("wet_share", "f8"),
    ]
)
# Shares of the whole surface and of the whole air flow, and the bank whose resistances hold.
PASS = np.dtype([("surface", "f8"), ("air", "f8"), ("bank", "i8"), ("inflow", "i8")])
SEGMENT = np.dtype(
    [
        ("heat", "f8"),  # W
        ("first", "f8"),  # K from fresh air, less the pinch, at the end that the march meets first
        ("last", "f8"),
        # Results: by how many kelvin the air that enters at each end has changed already.
        ("spent_first", "f8"),
        ("spent_last", "f8"),
    ]
)
_new_air = stack_allocator([("spent", "f8"), ("moisture", "f8"), ("T_dew", "f8")])


@entry_point
def fit_coils(
    coils: Array, passes: Array, segments: Array, resistances: Array, shares: Array
) -> None:
    """Find each coil's sustained pinch (see `pinch_search`), and what goes with it.

    The first axis of every array is the cases'. With no `passes`, the air runs alongside.
    resistances: all but the air's film, in K/W of a whole coil like each bank and segment.
    shares: of the surface, for each bank and segment.
    """
    search = new_search()
    for case in range(len(coils)):
        coil, own, taken = coils[case], segments[case], shares[case]
        heat = size = pinch = 0.0
        for segment in own:
            heat += segment.heat
        begin(search, coil.pinch, _FLOOR)
        for _ in range(MOST_STEPS):
            pinch, coil.latent_heat, coil.wet_share = math.exp(search.at), 0.0, 0.0
            for bank in range(taken.shape[0]):
                for i in range(taken.shape[1]):
                    taken[bank, i] = 0.0
            if passes.shape[1]:
                size = _through_rows(coil, passes[case], own, resistances[case], pinch, taken)
            else:
                size = _alongside(coil, own, resistances[case, 0], pinch, taken[0])
            estimate = -pinch / (pinch + 0.2 * heat / coil.capacity_rate)
            if is_settled(search, size, secant_slope(search, size, estimate)):
                break
        coil.sustained_pinch = pinch if 0 < size < math.inf else math.nan
        _place_spare(own, pinch, 1 - size, taken)
        if coil.moisture > 0:
            _mix(coil, _fresh(coil, _new_air()), heat, coil.latent_heat, 1.0)


@kernel
def _through_rows(
    coil: np.record, passes: Array, segments: Array, resistances: Array, pinch: float, taken: Array
) -> float:
    """The surface needed, over that which there is. The last pass grows to take what is left."""
    air, final = _fresh(coil, _new_air()), len(passes) - 1
    while passes[final].surface == 0:
        final -= 1
    k, size = 0, 0.0
    room, row_air, row_heat, row_latent = passes[0].surface, passes[0].air, 0.0, 0.0
    for i in range(len(segments)):
        segment = segments[i]
        heat, near, far = segment.heat, pinch + segment.first, pinch + segment.last
        segment.spent_first = air.spent
        while heat != 0:
            bank, a, b = passes[k].bank, near - air.spent, far - air.spent
            ntu = coil.conductance * passes[k].surface / (coil.capacity_rate * passes[k].air)
            crossed = _cross(coil, air, (a + b) / 2, ntu, resistances[bank, i])
            conductance = coil.conductance * crossed.conductance
            surface = heat * inverse_lmtd(a, b) / conductance if min(a, b) > 0 else math.inf
            passed, is_full = heat, k < final and surface > room
            if is_full:
                # Along a pass the difference changes exponentially.
                growth = room * conductance * (b - a) / heat
                gain = math.expm1(min(growth, 700.0)) / growth if growth else 1.0
                surface, passed = room, min(max(a, 0.0) * conductance * room * gain, heat)
            elif not surface < math.inf:
                return surface
            near, heat = near + (far - near) * passed / heat, heat - passed
            room, size = room - surface, size + surface
            row_heat, row_latent = row_heat + passed, row_latent + passed * crossed.latent_share
            taken[bank, i] += surface
            coil.latent_heat += passed * crossed.latent_share
            coil.wet_share += surface * crossed.wet_share
            if is_full:
                k += 1
                while passes[k].surface == 0:
                    k += 1
                if passes[k].inflow == Inflow.BEHIND.value:
                    _mix(coil, air, row_heat, row_latent, row_air)
                elif passes[k].inflow == Inflow.FRESH.value:
                    _fresh(coil, air)
                if passes[k].inflow != Inflow.BESIDE.value:
                    row_air = row_heat = row_latent = 0.0
                room, row_air = passes[k].surface, row_air + passes[k].air
        segment.spent_last = air.spent
    return size


@kernel
def _alongside(
    coil: np.record, segments: Array, resistances: Array, pinch: float, taken: Array
) -> float:
    air, midway, size = _fresh(coil, _new_air()), _new_air(), 0.0
    for i in range(len(segments)):
        segment = segments[i]
        heat, segment.spent_first = segment.heat, air.spent
        if heat != 0:
            a = pinch + segment.first - air.spent
            crossed = _cross(coil, air, a, _THIN, resistances[i])
            midway.spent = air.spent
            midway.moisture = air.moisture
            _pass_heat(coil, midway, heat / 2, heat / 2 * crossed.latent_share, 1.0)
            middle = pinch + (segment.first + segment.last) / 2 - midway.spent
            crossed = _cross(coil, midway, middle, _THIN, resistances[i])
            coil.latent_heat += heat * crossed.latent_share
            _mix(coil, air, heat, heat * crossed.latent_share, 1.0)
            b = pinch + segment.last - air.spent
            if a <= 0 or b <= 0:
                return math.inf
            taken[i] = heat * inverse_lmtd(a, b) / (coil.conductance * crossed.conductance)
            size += taken[i]
            coil.wet_share += taken[i] * crossed.wet_share
        segment.spent_last = air.spent
    return size


@kernel
def _fresh(coil: np.record, air: np.record) -> np.record:
    air.spent, air.moisture = 0.0, coil.moisture
    _pass_heat(coil, air, 0.0, 0.0, 1.0)
    return air


@kernel
def _cross(
    coil: np.record, air: np.record, difference: float, ntu: float, resistance: float
) -> Crossing:
    ratio = resistance * coil.conductance
    if coil.moisture > 0:
        return crossing(coil, coil.T_air - air.spent, air.T_dew, difference, ntu, ratio)
    return dry_crossing(ntu, ratio)


@kernel
def _pass_heat(coil: np.record, air: np.record, heat: float, latent: float, share: float) -> float:
    """Take heat from a share of the air. Returns the latent heat of any fog, in W."""
    rate = share * coil.capacity_rate
    air.spent += (heat - latent) / rate
    if coil.moisture == 0:
        return 0.0
    moisture = air.moisture - latent / rate
    air.moisture, air.T_dew = without_fog(coil, coil.T_air - air.spent, moisture)
    air.spent -= moisture - air.moisture
    return rate * (moisture - air.moisture)


@kernel
def _mix(coil: np.record, air: np.record, heat: float, latent: float, share: float) -> None:
    fog = _pass_heat(coil, air, heat, latent, share)
    coil.latent_heat += fog


@kernel
def _place_spare(segments: Array, pinch: float, spare: float, taken: Array) -> None:
    """Surface that is not needed lies where the streams touch."""
    least, at_bank, at = math.inf, 0, 0
    for bank in range(taken.shape[0]):
        for i in range(len(segments)):
            segment = segments[i]
            gap = min(segment.first - segment.spent_first, segment.last - segment.spent_last)
            if taken[bank, i] > 0 and gap + pinch < least:
                least, at_bank, at = gap + pinch, bank, i
    taken[at_bank, at] += spare
