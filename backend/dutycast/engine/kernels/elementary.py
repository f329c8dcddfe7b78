"""exp and log over an array, written out so that they vectorise: the library's cost a call per value."""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.compiler import exact_kernel

# log 2 in two parts, the first short enough for its multiples to be exact.
_LOG2_HIGH = 0.693145751953125
_LOG2_LOW = 1.4286068203094173e-06
_TAYLOR_TERMS = np.array([1.0 / math.factorial(power) for power in range(12, -1, -1)])


def _reinterpret(source: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(target))

    return intrinsic(lambda typing_context, value: (target(source), generate))


_float_from_bits = _reinterpret(types.int64, types.float64)
_bits_of_float = _reinterpret(types.float64, types.int64)
# Adding this rounds to a whole number, and leaves that number in the low bits.
_ROUNDER = 1.5 * 2.0**52
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD


@exact_kernel
def exponentiate(values: Floats) -> None:
    """In place, for values up to 700. Those below -700 count as -700, so that no result is zero."""
    for index in range(len(values)):
        value = values[index] if values[index] > -700.0 else -700.0
        shifted = value * 1.4426950408889634 + _ROUNDER
        twos = shifted - _ROUNDER
        rest = (value - twos * _LOG2_HIGH) - twos * _LOG2_LOW
        series = 0.0
        for power in range(13):
            series = series * rest + _TAYLOR_TERMS[power]
        values[index] = series * _float_from_bits((_bits_of_float(shifted) + 1023) << 52)


@exact_kernel
def fill_log_one_plus(values: Floats, scale: float, logs: Floats) -> None:
    """`log(1 + scale * values)`, for products that are finite and not negative."""
    for index in range(len(values)):
        bits = _bits_of_float(1.0 + scale * values[index])
        # Splits off a power of two, leaving a factor between the square roots of 1/2 and 2.
        twos = (bits - _ROOT_HALF_BITS) >> 52
        rest = _float_from_bits(bits - (twos << 52))
        ratio = (rest - 1.0) / (rest + 1.0)
        series = 0.0
        for power in range(21, 0, -2):
            series = series * (ratio * ratio) + 1.0 / power
        logs[index] = 2.0 * ratio * series + twos * 0.6931471805599453
