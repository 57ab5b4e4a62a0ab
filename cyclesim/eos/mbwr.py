"""The 32-term modified Benedict-Webb-Rubin equation, integrated to a Helmholtz energy.

p = rho R T + sum_{i=1..19} b_i T^t_i rho^k_i + exp(-(rho/rho_c)^2) sum_{i=20..32} b_i T^t_i rho^k_i

The form is that of Cho, Lee and Lee (2008), eq. 1, with two misprinted terms repaired (b8/T and
b18/T^2). Its integral has the terms of a multiparameter equation, so the same kernel serves.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

# For each power of density, the powers of temperature that go with it, in the order of b_i.
_POLYNOMIAL = {
    2: (1, 0.5, 0, -1, -2),
    3: (1, 0, -1, -2),
    4: (1, 0, -1),
    5: (0,),
    6: (-1, -2),
    7: (-1,),
    8: (-1, -2),
    9: (-2,),
}
_DAMPED = {3: (-2, -3), 5: (-2, -4), 7: (-2, -3), 9: (-2, -4), 11: (-2, -3), 13: (-2, -3, -4)}


def mbwr_terms(b: Sequence[float], R: float, T_c: float, rho_c: float) -> list[dict[str, float]]:
    """The terms of alpha_r = integral (Z - 1) d(ln rho), in tau = T_c/T and delta = rho/rho_c.

    `b`, `R` and `rho_c` are in any one consistent set of units.
    """
    places = [
        (k, t, powers is _DAMPED)
        for powers in (_POLYNOMIAL, _DAMPED)
        for k, T_powers in powers.items()
        for t in T_powers
    ]
    sums: dict[tuple[float, int, int], float] = defaultdict(float)  # by (t, d, l)
    for b_i, (k, T_power, damped) in zip(b, places, strict=True):
        n, t = b_i * T_c ** (T_power - 1) * rho_c ** (k - 1) / R, 1 - T_power
        if not damped:
            sums[t, k - 1, 0] += n / (k - 1)
            continue
        # integral delta^(2m+1) exp(-delta^2) = (m!/2) (1 - exp(-delta^2) sum_j delta^(2j)/j!)
        m = (k - 3) // 2
        sums[t, 0, 0] += n * math.factorial(m) / 2
        for j in range(m + 1):
            sums[t, 2 * j, 2] -= n * math.factorial(m) / (2 * math.factorial(j))
    return [
        {"n": n, "t": t, "d": d, "l": power, "g": float(power > 0)}
        for (t, d, power), n in sums.items()
    ]
