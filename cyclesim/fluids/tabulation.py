"""Fits the Chebyshev series with which a fluid of fixed composition flashes much faster."""

import math
from dataclasses import replace

import numpy as np
from numpy.polynomial import chebyshev

from cyclesim.arrays import Array
from cyclesim.eos.model import GAS_CONSTANT
from cyclesim.equilibrium import series
from cyclesim.equilibrium.series import BANDS, BY_T, LN_T, P_TERMS, Q_TERMS, ROWS, H, S
from cyclesim.equilibrium.tabulated_flash import flash_tabulated
from cyclesim.fluids.medium import Medium
from cyclesim.fluids.state import State

# ln(p_critical/p) at the bands' ends. They narrow towards the critical point, which is singular.
_DEPTHS = np.array([5.5, 4.7, 3.9, 3.1, 2.3, 1.54, 1.03, 0.68, 0.46, 0.3, 0.2, 0.135, 0.09])
_LAST_TERM = 2e-11  # at most, or the band or patch is left to Newton's method
_NEGLIGIBLE = 2e-13  # a term that is down in the rounding error of Newton's method
_UNIT = 0.03  # of the critical temperature: about the width of two patches beside a line
_HEAT_CAPACITY = 12 * GAS_CONSTANT  # a typical one, which gives that unit in h and s
_BY_P, _BY_Q = chebyshev.chebpts2(P_TERMS), chebyshev.chebpts2(Q_TERMS)
_ACROSS = chebyshev.chebpts1(P_TERMS)  # a patch; none of these lies on the line itself
_FROM_P, _FROM_Q, _FROM_ACROSS = (
    np.linalg.inv(chebyshev.chebvander(nodes, len(nodes) - 1)) for nodes in (_BY_P, _BY_Q, _ACROSS)
)


def tabulated(medium: Medium) -> Medium:
    """The medium with series for each of its members. They pay only if many cases share one."""
    return replace(medium, tables=Tables(medium))


class Tables:
    """The lines are fitted at once, and each patch when a state first falls on it.

    A patch comes out the same whenever that is, so threads may share the tables with no lock.
    """

    def __init__(self, medium: Medium) -> None:
        count, size = len(medium.members), math.prod(series.PATCH_SHAPE)
        self._exact = [replace(medium, index=np.array(member)) for member in range(count)]
        self.bands = np.zeros((count, BANDS), series.BAND)
        self.patches = np.zeros((count, size), series.PATCH)
        self.fits = np.full((count, size), series.UNFITTED, np.int8)
        with np.errstate(all="ignore"):
            for own, bands in zip(self._exact, self.bands, strict=True):
                _fit_bands(own, bands)

    def flash(self, members: Array, member_of: Array, *arguments: Array | int) -> None:
        """With the further arguments of `flash_tabulated`."""
        tables = (members, self.bands, self.patches, self.fits, member_of)
        flash_tabulated(*tables, *arguments)
        statuses = np.asarray(arguments[-2])
        if statuses.min(initial=0) < 0:
            with np.errstate(all="ignore"):
                for index in np.unique(-1 - statuses[statuses < 0]):
                    self._fit_patch(*divmod(index, self.fits.shape[1]))
            flash_tabulated(*tables, *arguments)

    def _fit_patch(self, member: int, index: int) -> None:
        k, line, entry, place = np.unravel_index(index, series.PATCH_SHAPE)
        medium, band = self._exact[member], self.bands[member, k]
        p, rows = _pressures(band["ln_p"])[:, None], band["lines"]["series"].reshape(2, -1, ROWS)
        on_line = chebyshev.chebval(_BY_P, rows[line, :, (LN_T, H, S)[entry]])[:, None]
        distance = band["units"][entry] * np.expm1(series.PATCH_WIDTH * (place + (_ACROSS + 1) / 2))
        given = (np.exp(on_line) if entry == BY_T else on_line) + (2 * line - 1) * distance
        M, name = medium.member("molar_mass"), "Ths"[entry]
        if entry == BY_T:
            state = medium.state(T=given, p=p)
        else:
            state = medium.state(p=p, **{name: given / M + medium.member(f"{name}_offset")})
        caloric = np.delete([state.T, *_molar(medium, state)], entry, axis=0)
        fitted = _FROM_P @ np.array([state.rho / M, *caloric]) @ _FROM_ACROSS.T

        latent = abs(rows[1, 0] - rows[0, 0])
        sizes = np.array(
            [state.rho.min() / M, *np.delete([state.T.min(), latent[H], latent[S]], entry)]
        )
        converges = (_last_terms(fitted) / sizes < _LAST_TERM).all() and np.isnan(state.q).all()
        columns = np.zeros((P_TERMS, series.PATCH_COLUMNS))
        columns[:, : 3 * P_TERMS] = np.moveaxis(fitted, 0, -1).reshape(P_TERMS, -1)
        self.patches["series"][member, index] = columns.ravel()
        self.fits[member, index] = series.CONVERGED if converges else series.DIVERGED


def _fit_bands(medium: Medium, bands: Array) -> None:
    if np.isnan(critical := medium.member("p_critical")):
        return
    ends, is_pure = np.log(critical) - _DEPTHS, medium.component_count == 1
    bands["ln_p"] = np.column_stack([ends[:-1], ends[1:]])
    T = medium.member("T_critical")
    nearness = np.minimum(1.5 * _DEPTHS[1:, None], 1)
    bands["units"] = _UNIT * nearness * [T, _HEAT_CAPACITY * T, _HEAT_CAPACITY]
    qualities = np.array([0.0, 1.0]) if is_pure else (_BY_Q + 1) / 2
    values = _quantities(medium, _pressures(bands["ln_p"])[..., None], qualities)
    rows, along_p = values.shape[1], _FROM_P @ values  # band, row, p, q
    sizes = np.ones(values.shape[:2])
    sizes[:, [H, S]] = np.ptp(values[:, [H, S]], axis=(2, 3))
    last_terms = abs(along_p[:, :, -1]).max(axis=2)
    if not is_pure:
        inside = along_p @ _FROM_Q.T
        bands["inside"][:, :rows] = inside.swapaxes(2, 3).reshape(BANDS, rows, -1)
        last_terms = _last_terms(inside)
        counts = (abs(inside) / sizes[..., None, None]).max(axis=(1, 2)) > _NEGLIGIBLE
        bands["q_terms"] = np.maximum(Q_TERMS - counts[:, ::-1].argmax(axis=1), 2)
    converges = (last_terms / sizes < _LAST_TERM).all(axis=1)

    for line, q in enumerate((0, -1)):
        own, ln_T = bands["lines"][:, line], values[:, LN_T, :, q]
        columns = np.zeros((BANDS, P_TERMS, ROWS))
        columns[..., :rows] = np.moveaxis(along_p[..., q], 1, -1)
        own["series"], own["ln_T"] = columns.reshape(BANDS, -1), ln_T[:, [0, -1]]
        for k in np.flatnonzero(converges):
            by_T = 2 * (ln_T[k] - ln_T[k, 0]) / (ln_T[k, -1] - ln_T[k, 0]) - 1
            own["position"][k] = np.linalg.solve(chebyshev.chebvander(by_T, P_TERMS - 1), _BY_P)
        converges &= abs(own["position"][:, -1]) < _LAST_TERM
    bands["converges"] = converges


def _pressures(ln_ends: Array) -> Array:
    """At the nodes of one band or of several, along a new last axis."""
    low, high = ln_ends[..., :1], ln_ends[..., 1:]
    return np.exp(low + (high - low) * (_BY_P + 1) / 2)


def _last_terms(fitted: Array) -> Array:
    """The largest, along either of the last two axes."""
    return np.maximum(abs(fitted[..., -1, :]).max(axis=-1), abs(fitted[..., -1]).max(axis=-1))


def _molar(medium: Medium, state: State) -> tuple[Array, Array]:
    """h and s, as the kernels have them."""
    M = medium.member("molar_mass")
    return (state.h - medium.member("h_offset")) * M, (state.s - medium.member("s_offset")) * M


def _quantities(medium: Medium, p: Array, q: Array) -> Array:
    """In the order of the series' rows, along the second axis."""
    state, share, ln_K = medium.state(p=p, q=q), q, np.empty((0, *np.broadcast(p, q).shape))
    if state._phases is not None:
        liquid, vapour = state._phases
        ln_K = np.moveaxis(np.log(np.where(medium.mole_fractions == 0, 1, vapour / liquid)), -1, 0)
        share = q * medium.member("molar_mass") / (vapour @ medium.systems[0].molar_masses)
    share = np.broadcast_to(share, state.T.shape)
    rows = [np.log(state.T), *_molar(medium, state), share, *np.log(state._columns[6:]), *ln_K]
    return np.stack(rows, axis=1)
