"""States at T-s, p-rho and h-s, each found by a search over one of the compiled flashes.

Some states contract as they warm: water below 4 C, and the hard-sphere equations' hottest and
densest. T-s and p-rho may then fit two states, and give the one that expands. h-s never fits two,
since h rises with p along an isentrope: dh = dp/rho.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cyclesim.arrays import Array
from cyclesim.eos.model import GAS_CONSTANT
from cyclesim.equilibrium.line_search import Probe, search
from cyclesim.equilibrium.states import Status
from cyclesim.fluids.medium import Medium
from cyclesim.fluids.state import State

_EDGE = 1e-10  # a state with no more of a gap to a saturated one is that one, so round trips close
_LN_THINNEST = -600.0  # of a density or a pressure; much less would underflow
_OUT_OF_RANGE = (Status.INVALID_INPUT, Status.TOO_COLD, Status.TOO_HOT)
_SIDES = np.full(len(Status), np.nan)  # the gap where there is no state: see `Probe`
_SIDES[Status.TOO_COLD] = -np.inf
_SIDES[[Status.TOO_HOT, Status.PRESSURE_TOO_HIGH]] = np.inf

_Gap = Callable[[State, Array | slice], Array]  # of the states of some rows
_ALL = slice(None)


def searched_state(medium: Medium, **inputs: Array) -> State:
    """The states at one of SEARCHED_PAIRS, given in that order. The arrays broadcast."""
    index, a, b = np.broadcast_arrays(medium.index, *inputs.values())
    flat = replace(medium, index=index.flatten())
    is_valid = np.isfinite(a) & np.isfinite(b) & ((b > 0) | ("rho" not in inputs))
    a, b = (np.where(is_valid, values, np.nan).flatten() for values in (a, b))
    with np.errstate(all="ignore"):
        return SEARCHED_PAIRS[tuple(inputs)](flat, a, b)._reshaped(medium, index.shape)


def _at_T_s(medium: Medium, T: Array, s: Array) -> State:
    """Along the isotherm, in ln rho."""
    R = GAS_CONSTANT / medium.member("molar_mass")

    def excess(state: State, rows: Array | slice) -> Array:
        return np.asarray((state.s - s[rows]) / R[rows])

    wet, bubble, dew = _saturated(medium, "T", T, excess)
    # Far beyond its highest pressure, an equation may have false states.
    densest = medium.state(T=np.where(wet.ok, np.nan, T), p=medium.member("p_max"))
    turns_back = _contracts(densest, densest.ok)

    def line(x: Array, rows: Array) -> Probe:
        state = medium[rows].state(T=T[rows], rho=np.exp(x))
        is_beyond = _contracts(state, turns_back[rows])
        codes = np.where(is_beyond, Status.PRESSURE_TOO_HIGH.value, state._codes)
        return _probe(-excess(state, rows), codes)

    is_liquid, is_vapour = bubble.s > s, dew.s < s
    low = np.where(is_liquid, np.log(bubble.rho), _LN_THINNEST)
    high = np.where(is_vapour, np.log(dew.rho), np.log(np.where(densest.ok, densest.rho, np.inf)))
    ideal_gas = np.fmax(np.log(dew.rho) + excess(dew, _ALL), _LN_THINNEST + 1)
    start = np.select([is_liquid, is_vapour], [low + 1e-3, ideal_gas], 0.0)
    is_too_dense = ~turns_back & (excess(densest, _ALL) > _EDGE)
    is_left = ~wet.ok & ~is_too_dense & ~np.isin(dew._codes, _OUT_OF_RANGE)
    x, codes = search(line, np.where(is_left, start, np.nan), low, high + 1e-10, 0.1)
    codes = np.select([is_left, is_too_dense], [codes, Status.PRESSURE_TOO_HIGH.value], dew._codes)
    return medium.state(T=T, rho=np.exp(x))._failing_as(codes)._replaced(wet.ok, wet)


def _at_p_rho(medium: Medium, p: Array, rho: Array) -> State:
    """Along the isobar, in h."""
    RT = GAS_CONSTANT / medium.member("molar_mass") * medium.member("T_min")

    def excess(state: State, rows: Array | slice) -> Array:
        return np.asarray(rho[rows] / state.rho - 1)

    wet, bubble, dew = _saturated(medium, "p", p, excess)
    hottest = medium.state(T=medium.member("T_max"), p=np.where(wet.ok, np.nan, p))
    turns_back = _contracts(hottest, hottest.ok)

    def line(h: Array, rows: Array) -> Probe:
        state = medium[rows].state(p=p[rows], h=h)
        gap, is_hot = excess(state, rows), turns_back[rows]
        is_beyond = _contracts(state, is_hot | (abs(gap) < 0.01))
        end = np.where(is_hot, Status.TOO_HOT.value, Status.TOO_COLD.value)
        return _probe(gap, np.where(is_beyond, end, state._codes))

    is_liquid, is_vapour = bubble.rho < rho, dew.rho > rho
    low = np.where(is_vapour, dew.h, -np.inf)
    high = np.where(is_liquid, bubble.h, hottest.h + 1e-9 * RT)
    start = np.select([is_liquid, is_vapour], [high - RT, 0.5 * (low + high)], hottest.h)
    is_too_hot = ~turns_back & (excess(hottest, _ALL) < -_EDGE)
    is_left = hottest.ok & ~is_too_hot
    h, codes = search(line, np.where(is_left, start, np.nan), low, high, 4 * RT)
    codes = np.select([is_left, is_too_hot], [codes, Status.TOO_HOT.value], hottest._codes)
    return medium.state(p=p, h=h)._failing_as(codes)._replaced(wet.ok, wet)


def _at_h_s(medium: Medium, h: Array, s: Array) -> State:
    """Along the isentrope, in ln p."""
    R, T_min = GAS_CONSTANT / medium.member("molar_mass"), medium.member("T_min")

    def line(x: Array, rows: Array) -> Probe:
        state = medium[rows].state(p=np.exp(x), s=s[rows])
        rise = (h[rows] - state.h) * state.rho / state.p  # Newton's step in p, over p
        step = np.where(rise > -1, np.log1p(rise), rise)
        return _probe((state.h - h[rows]) / (R[rows] * state.T), state._codes)._replace(step=step)

    x, codes = search(line, np.where(np.isnan(h), np.nan, np.log(1e6)), _LN_THINNEST, reach=4.0)
    if (is_cold := codes == Status.TOO_COLD.value).any():
        # Compression cools the coldest water, so its isentrope may also have states further down.
        lowest = medium.state(T=np.where(is_cold, T_min, np.nan), q=0.0)
        start = np.log(np.where(lowest.s <= s + _EDGE * R, lowest.p, np.nan))
        again, _ = search(line, start, start - 1e-9, reach=30.0)
        x = np.where(is_cold, again, x)
    state = medium.state(p=np.exp(x), s=s)._failing_as(codes)
    for q in (0.0, 1.0):
        edge = medium.state(T=np.where(abs(state.q - q) > 1e-6, np.nan, state.T), q=q)
        if q == 0.0:  # just inside a thin vapour's dome h barely changes, which leaves T less sure
            edge = medium.state(T=edge.T * np.exp((s - edge.s) / edge.cp), q=q)
        is_on_edge = np.maximum(abs(edge.h - h) / edge.T, abs(edge.s - s)) < _EDGE * R
        state = state._replaced(is_on_edge, edge)
    return state


def _saturated(medium: Medium, fixed: str, a: Array, excess: _Gap) -> tuple[State, State, State]:
    """The state if it lies from the bubble to the dew point at a T or a p; then those two."""

    def line(q: Array, rows: Array) -> Probe:
        state = medium[rows].state(**{fixed: a[rows]}, q=q)
        return _probe(excess(state, rows), state._codes)

    bubble, dew = (medium.state(**{fixed: a}, q=q) for q in (0.0, 1.0))
    first, last = excess(bubble, _ALL), excess(dew, _ALL)
    lever = np.where((first < -_EDGE) & (last > _EDGE), first / (first - last), np.nan)
    # The lever rule is exact for a pure fluid.
    q = lever if medium.component_count == 1 else search(line, lever, 0.0, 1.0)[0]
    q = np.select([abs(first) <= _EDGE, abs(last) <= _EDGE], [0.0, 1.0], q)
    return medium.state(**{fixed: a}, q=q), bubble, dew


def _contracts(state: State, asked: Array) -> Array:
    """Whether each state that is asked about is a dense phase that contracts as it warms.

    By a Maxwell relation its entropy then rises with its density.
    """
    if not (asked := asked & state.ok & np.isnan(state.q) & state._is_liquid).any():
        return asked
    at, denser = (state._evaluate(state._fractions, state.rho * k)["s"] for k in (1, 1 + 1e-7))
    return np.asarray(asked & (denser > at))


def _probe(gap: Array, codes: Array) -> Probe:
    return Probe(np.where(codes == Status.OK.value, gap, _SIDES[codes]), codes)


SEARCHED_PAIRS: dict[tuple[str, ...], Callable[[Medium, Array, Array], State]] = {
    ("T", "s"): _at_T_s,
    ("p", "rho"): _at_p_rho,
    ("h", "s"): _at_h_s,
}
