"""The fits of Wang and his colleagues for plate fins on staggered round tubes, as published.

Each gives Colburn's j and Fanning's f from Re = G Dc / mu, with G the mass flux through the
narrowest section. They hold only within their `Validity`. docs/reference/air-side.md says where
each was read. The symbols are the papers':

    n   rows                      dc  collar diameter          dh  hydraulic diameter
    pt  tube pitch                pl  row pitch
    fp  fin pitch                 fs  gap between fins
"""

from typing import NamedTuple

import numpy as np
from numpy import log, sqrt

from cyclesim.arrays import Array
from cyclesim.correlations.fins.curves import Factors
from cyclesim.correlations.validity import Validity

BRANCHES_MEET = (700.0, 1400.0)  # Re; as published, they jump at 1000


def _validity(
    fin: str,
    reynolds: tuple[float, float],
    millimetres: dict[str, tuple[float, float]],
    widest_fins: float = 0.4,
    **details: tuple[float, float],
) -> Validity:
    lengths = {name: (low / 1e3, high / 1e3) for name, (low, high) in millimetres.items()}
    # The published ranges of the lengths allow proportions at which the fits run away.
    proportions = {
        "ratio_of_tube_pitch_to_row_pitch": (1.0, 1.7),
        "ratio_of_tube_pitch_to_diameter": (2.1, 3.8),
        "ratio_of_fin_pitch_to_diameter": (0.0, widest_fins),
    }
    limits = {"Reynolds_number": reynolds, "number_of_rows": (1.0, 6.0)}
    limits |= lengths | proportions | details
    return Validity(f"Wang's correlation for {fin} fins", limits)


PLAIN = _validity(
    "plain",
    (300, 20_000),
    {
        "collar_diameter": (6.9, 13.6),
        "tube_pitch": (20, 32),
        "row_pitch": (12.5, 32),
        "fin_pitch": (1.0, 8.7),
    },
    widest_fins=0.65,
)
WAVY = _validity(
    "wavy",
    (300, 10_000),
    {
        "collar_diameter": (7.6, 16.9),
        "tube_pitch": (21, 38.5),
        "row_pitch": (12.5, 33),
        "fin_pitch": (1.2, 6.5),
    },
    slope_of_the_waves=(0.092, 0.335),  # 5.3 to 18.5 degrees
)
_COMPACT: dict[str, tuple[float, float]] = {
    "collar_diameter": (6.9, 10.5),
    "tube_pitch": (17.5, 25.5),
    "row_pitch": (12.5, 22),
    "fin_pitch": (1.2, 2.5),
}
LOUVRED = _validity("louvred", (300, 8000), _COMPACT, ratio_of_louvre_height_to_pitch=(0.24, 0.83))
# No source that was read gives this range. The coil's is that of the louvred fins from the same
# laboratory, and the slits' is where the fit is tame.
SLIT = _validity(
    "slit",
    (700, 8000),
    _COMPACT,
    ratio_of_slit_width_to_height=(0.6, 2.25),
    number_of_slits=(4.0, 7.0),
)


class Bank(NamedTuple):
    n: Array
    dc: Array
    dh: Array
    pt: Array
    pl: Array
    fp: Array
    fs: Array
    finning: Array  # the whole area, over that of the collars with no fins


def plain(re: Array, bank: Bank) -> Factors:
    """Wang, Chi and Chang 2000, Int. J. Heat Mass Transfer 43, 2693.

    j = 0.108 Re^-0.29 (pt/pl)^p1 (fp/dc)^-1.084 (fp/dh)^-0.786 (fp/pt)^p2,    one row
    j = 0.086 Re^p3 n^p4 (fp/dc)^p5 (fp/dh)^p6 (fp/pt)^-0.93,                  more
    f = 0.0267 Re^f1 (pt/pl)^f2 (fp/dc)^f3
    """
    rows, dc, dh, pt, pl, fp, _, _ = bank
    ln_re, n = log(re), np.maximum(rows, 2)

    p1 = 1.9 - 0.23 * ln_re
    p2 = -0.236 + 0.126 * ln_re
    one = 0.108 * re**-0.29 * (pt / pl) ** p1 * (fp / dc) ** -1.084
    one = one * (fp / dh) ** -0.786 * (fp / pt) ** p2

    p3 = -0.361 - 0.042 * n / ln_re + 0.158 * log(n * (fp / dc) ** 0.41)
    p4 = -1.224 - 0.076 * (pl / dh) ** 1.42 / ln_re
    p5 = -0.083 + 0.058 * n / ln_re
    p6 = -5.735 + 1.21 * log(re / n)
    more = 0.086 * re**p3 * n**p4 * (fp / dc) ** p5 * (fp / dh) ** p6 * (fp / pt) ** -0.93

    f1 = -0.764 + 0.739 * pt / pl + 0.177 * fp / dc - 0.00758 / rows
    f2 = -15.689 + 64.021 / ln_re
    f3 = 1.696 - 15.695 / ln_re
    f = 0.0267 * re**f1 * (pt / pl) ** f2 * (fp / dc) ** f3
    return Factors(_by_rows(rows, one, more), f)


def wavy(re: Array, bank: Bank, tan: Array) -> Factors:
    """Herringbone waves of slope `tan`. Wang, Hwang and Lin 2002, Int. J. Refrig. 25, 673.

    Below Re 1000:
        j = 0.882 Re^j1 (dc/dh)^j2 (fs/pt)^j3 (fs/dc)^-1.58 tan^-0.2
        f = 4.37 Re^f1 (fs/dh)^f2 (pl/pt)^f3 (dc/dh)^0.2054 n^f4
    Above:
        j = 0.0646 Re^j1 (dc/dh)^j2 (fs/pt)^-1.03 (pl/dc)^0.432 tan^-0.692 n^-0.737
        f = 0.228 Re^f1 tan^f2 (fs/pl)^f3 (pl/dc)^f4 (dc/dh)^0.383 (pl/pt)^-0.247
    """
    slow, fast = _wavy_slow(re, bank, tan), _wavy_fast(re, bank, tan)
    return Factors(*(_by_reynolds(re, *pair) for pair in zip(slow, fast, strict=True)))


def _wavy_slow(re: Array, bank: Bank, tan: Array) -> Factors:
    n, dc, dh, pt, pl, _, fs, _ = bank
    waves = log(n * tan)
    j1 = re ** (-0.0316 - 0.0171 * waves) * (pl / pt) ** (-0.109 * waves)
    j1 = j1 * (dc / dh) ** (0.542 + 0.0471 * n) * (fs / dc) ** 0.984 * (fs / pt) ** -0.349
    j1 = 0.0045 - 0.491 * j1
    j = 0.882 * re**j1 * (dc / dh) ** (-2.72 + 6.84 * tan) * (fs / pt) ** (2.66 * tan)
    j = j * (fs / dc) ** -1.58 * tan**-0.2

    f1 = (log(re) - 5.26) ** 0.245 * (pt / dc) ** -0.765 * (dc / dh) ** -0.243
    f1 = -0.574 - 0.137 * f1 * (fs / dh) ** -0.474 * tan**-0.217 * n**0.035
    f = 4.37 * re**f1 * (fs / dh) ** (-3.05 * tan) * (pl / pt) ** (-0.192 * n)
    return Factors(j, f * (dc / dh) ** 0.2054 * n ** (-0.646 * tan))


def _wavy_fast(re: Array, bank: Bank, tan: Array) -> Factors:
    n, dc, dh, pt, pl, _, fs, _ = bank
    j1 = n**-0.24 * (fs / pl) ** -1.3 * (pl / pt) ** 0.379 * (pl / dh) ** -1.35 * tan**-0.256
    j1 = -0.0545 - 0.0538 * tan - 0.302 * j1
    j2 = -1.29 * (pl / pt) ** (1.77 - 9.43 * tan) * (dc / dh) ** (0.229 - 1.43 * tan)
    j2 = j2 * n ** (-0.166 - 1.08 * tan) * (fs / pt) ** (-0.174 * log(0.5 * n))
    j = 0.0646 * re**j1 * (dc / dh) ** j2 * (fs / pt) ** -1.03 * (pl / dc) ** 0.432
    j = j * tan**-0.692 * n**-0.737

    f1 = -0.141 * (fs / pl) ** 0.0512 * tan**-0.472 * (pl / pt) ** 0.35
    f1 = f1 * (pt / dh) ** (0.449 * tan) * n ** (-0.049 + 0.237 * tan)
    f2 = -0.562 * log(re) ** -0.0923 * n**0.013
    f3 = 0.302 * re**0.03 * (pt / dc) ** 0.026
    f = 0.228 * re**f1 * tan**f2 * (fs / pl) ** f3 * (pl / dc) ** (-0.306 + 3.63 * tan)
    return Factors(j, f * (dc / dh) ** 0.383 * (pl / pt) ** -0.247)


def louvred(re: Array, bank: Bank, tilt: Array) -> Factors:
    """Wang, Lee, Chang and Lin 1999, Int. J. Heat Mass Transfer 42, 1945.

    With `tilt` the louvres' height over their pitch:

        j = 14.3117 Re^j1 (fp/dc)^j2 tilt^j3 (fp/pl)^j4 (pl/pt)^-1.724,           below Re 1000
        j = 1.1373 Re^j5 (fp/pl)^j6 tilt^j7 (pl/pt)^j8 n^0.3545,                  above
        f = 0.00317 Re^f1 (fp/pl)^f2 (dh/dc)^f3 tilt^f4 (ln finning)^-6.0483,     one row
        f = 0.06393 Re^f5 (fp/dc)^f6 (dh/dc)^f7 tilt^f8 n^f9 (ln Re - 4)^-1.093,  more
    """
    n, dc, dh, pt, pl, fp, _, finning = bank
    ln_re, ln_finning = log(re), log(finning)

    j1 = -0.991 - 0.1055 * (pl / pt) ** 3.1 * log(tilt)
    j2 = -0.7344 + 2.1059 * n**0.55 / (ln_re - 3.2)
    j3 = 0.08485 * (pl / pt) ** -4.4 * n**-0.68
    j4 = -0.1741 * log(n)
    slow = 14.3117 * re**j1 * (fp / dc) ** j2 * tilt**j3 * (fp / pl) ** j4 * (pl / pt) ** -1.724

    j5 = -0.6027 + 0.02593 * (pl / dh) ** 0.52 * n**-0.5 * log(tilt)
    j6 = -0.4776 + 0.40774 * n**0.7 / (ln_re - 4.4)
    j7 = -0.58655 * (fp / dh) ** 2.3 * (pl / pt) ** -1.6 * n**-0.65
    j8 = 0.0814 * (ln_re - 3)
    fast = 1.1373 * re**j5 * (fp / pl) ** j6 * tilt**j7 * (pl / pt) ** j8 * n**0.3545

    f1 = 0.1691 + 4.4118 * (fp / pl) ** -0.3 * tilt**-2 * log(pl / pt) * (fp / pt) ** 3
    f2 = -2.6642 - 14.3809 / ln_re
    f3 = -0.6816 * log(fp / pl)
    f4 = 6.4668 * (fp / pt) ** 1.7 * ln_finning
    one = 0.00317 * re**f1 * (fp / pl) ** f2 * (dh / dc) ** f3 * tilt**f4 * ln_finning**-6.0483

    f5 = 0.1395 - 0.0101 * (fp / pl) ** 0.58 * tilt**-2 * ln_finning * (pl / pt) ** 1.9
    f6 = -6.4367 / ln_re
    f7 = 0.07191 * ln_re
    f8 = -2.0585 * (fp / pt) ** 1.67 * ln_re
    f9 = 0.1036 * log(pl / pt)
    more = 0.06393 * re**f5 * (fp / dc) ** f6 * (dh / dc) ** f7 * tilt**f8
    more = more * np.maximum(n, 2) ** f9 * (ln_re - 4) ** -1.093
    return Factors(_by_reynolds(re, slow, fast), _by_rows(n, one, more))


def slit(re: Array, bank: Bank, aspect: Array, count: Array) -> Factors:
    """Wang, Lee and Sheu 2001, Int. J. Heat Mass Transfer 44, 3565.

    With `aspect` a slit's width along the air over its height, and `count` slits in a group:

        j = 1.0691 Re^j4 (fs/dc)^j5 aspect^j6 n^j7
        f = 1.201 Re^f1 (fs/dc)^f2 (pt/pl)^f3 aspect^f4 n^f5 count^f6

    The paper has another j for three rows or more below Re 700. It is left out, because on
    ordinary coils it starts at anything from a third to twice this one.
    """
    n, dc, _, pt, pl, _, fs, _ = bank
    ln_re, gap = log(re), fs / dc

    j4 = -0.535 + 0.017 * pt / pl - 0.0107 * n
    j5 = 0.4115 + sqrt(n / re) * (5.5756 * log(n / re) + 24.2028)
    j6 = 0.2646 + 1.0491 * aspect * log(aspect) - 0.216 * aspect**3
    j7 = 0.3749 + sqrt(re) * (0.0046 * ln_re - 0.0433)
    j = 1.0691 * re**j4 * gap**j5 * aspect**j6 * n**j7

    f1 = -0.1401 + 0.2567 * log(gap) + 4.399 * np.exp(-count)
    f2 = -0.383 + 0.7998 * log(gap) + 5.1772 / count
    f3 = -1.7266 - 0.1102 * ln_re - 1.4501 * gap
    f6 = -1.4994 + 1.209 * pt / pl + 1.4601 / count
    # f4 has a term in 1/ln(aspect). As x^(c/ln x) = exp(c), a square slit is no special case.
    f4 = 0.4034 + 0.4208 * log(aspect) / aspect**2
    one = 1.201 * re**f1 * gap**f2 * (pt / pl) ** f3 * count**f6
    one = one * aspect**f4 * np.exp(-0.199 * aspect)
    deep = np.maximum(n, 2)
    f5 = -9.0566 + 0.6199 * ln_re + 32.8057 / ln_re - 0.2881 / log(deep) + 0.9583 / deep**1.5
    return Factors(j, _by_rows(n, one, one * deep**f5))


def _by_reynolds(re: Array, slow: Array, fast: Array) -> Array:
    share = np.interp(log(re), log(BRANCHES_MEET), (0.0, 1.0))
    return slow * (fast / slow) ** share


def _by_rows(rows: Array, one: Array, more: Array) -> Array:
    return one + np.minimum(rows - 1, 1) * (more - one)
