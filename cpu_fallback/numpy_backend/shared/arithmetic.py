"""Logarithms and powers that come out the same on every processor."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

_ONE_BITS = 0x3F800000
_MANTISSA = 0x007FFFFF
CHANCE_RANGE = 31.0


def log2_of(values: Floats) -> Floats:
    """log2 to within 2e-5. It works in place, for speed, so `values` is used up."""
    bits = values.view(np.int32)
    bits -= _ONE_BITS
    rough = bits.astype(np.float32)
    rough *= 2.0**-23
    bits &= _MANTISSA
    bits |= _ONE_BITS
    fraction = values
    fraction -= 1.0
    square = fraction * fraction
    bulge = fraction * -0.26717946
    bulge += 0.44191694
    higher_terms = fraction * -0.04515188
    higher_terms += 0.14842883
    higher_terms *= square
    bulge += higher_terms
    fraction -= square
    fraction *= bulge
    rough += fraction
    return rough


def chance_of(below_top: Floats) -> NDArray[np.int32]:
    """2^(30 + score - top) as an integer, from score - top."""
    power = np.maximum(below_top + CHANCE_RANGE, 0.0)
    whole = np.trunc(power)
    fraction = power - whole
    sag = 0.3069961 + fraction * (0.06544612 + 0.013702118 * fraction)
    half: Floats = ((1.0 + fraction) - (fraction - fraction * fraction) * sag) * 0.5
    bits = half.view(np.int32)
    bits += whole.astype(np.int32) << 23
    return half.astype(np.int32)


def as_float(cost: int) -> np.float32:
    """Rounded once, as the kernels do. By way of a double it could be rounded twice."""
    return np.float32(np.int64(cost))
