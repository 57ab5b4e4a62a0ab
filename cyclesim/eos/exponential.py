"""An exponential that the compiler can vectorise, which the C library's is not."""

import math
from typing import Any

from numba.core import types
from numba.extending import intrinsic

from cyclesim.eos.compiled import inlined_kernel

_LOG2_E = 1 / math.log(2)
# ln 2 in two parts, the first short enough that its product with an integer is exact.
_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
# Adding this rounds a float to an integer and leaves that integer in the lowest bits.
_ROUNDER = 1.5 * 2.0**52
_EXPONENT_BIAS, _MANTISSA_BITS = 1023, 52
_TAYLOR = tuple(1 / math.factorial(k) for k in range(14))


@intrinsic
def _power_of_two(typing_context: Any, rounded: Any) -> Any:
    """2^k from k + _ROUNDER, by moving k into the exponent's bits."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        integer = context.get_value_type(types.int64)
        biased = builder.add(builder.bitcast(args[0], integer), integer(_EXPONENT_BIAS))
        return builder.bitcast(builder.shl(biased, integer(_MANTISSA_BITS)), args[0].type)

    return types.float64(types.float64), generate


@inlined_kernel
def vector_exp(x: float) -> float:
    """exp(x) = 2^k exp(r) with |r| <= ln(2)/2, to two units in the last place for |x| < 700."""
    x = -700.0 if x < -700.0 else x
    rounded = x * _LOG2_E + _ROUNDER
    k = rounded - _ROUNDER
    r = x - k * _LN2_HIGH - k * _LN2_LOW
    c, r2 = _TAYLOR, r * r
    # Two short chains run side by side in the processor; one long one would wait on itself.
    even = c[2] + r2 * (c[4] + r2 * (c[6] + r2 * (c[8] + r2 * (c[10] + r2 * c[12]))))
    odd = c[3] + r2 * (c[5] + r2 * (c[7] + r2 * (c[9] + r2 * (c[11] + r2 * c[13]))))
    return (1.0 + (r + r2 * (even + r * odd))) * _power_of_two(rounded)
