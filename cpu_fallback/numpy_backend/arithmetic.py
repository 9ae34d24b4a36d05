"""Logarithms and random numbers that come out the same on every processor."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Keys = NDArray[np.uint64]

_ONE_BITS = 0x3F800000
_MANTISSA = 0x007FFFFF
_GOLDEN = 0x9E3779B97F4A7C15
CHANCE_RANGE = 31.0


def log2_of(values: Floats) -> Floats:
    """log2 to within 2e-5. `values` is used up."""
    bits = values.view(np.int32)
    bits -= _ONE_BITS
    rough = bits.astype(np.float32)
    rough *= 2.0**-23
    bits &= _MANTISSA
    bits |= _ONE_BITS
    f = values
    f -= 1.0
    square, low, high = f * f, f * -0.26717946, f * -0.04515188
    low += 0.44191694
    high += 0.14842883
    high *= square
    low += high
    f -= square
    f *= low
    rough += f
    return rough


def chance_of(below_top: Floats) -> NDArray[np.int32]:
    """2^(30 + score - top) as an integer, from score - top."""
    power = np.maximum(below_top + CHANCE_RANGE, 0.0)
    whole = np.trunc(power)
    f = power - whole
    sag = 0.3069961 + f * (0.06544612 + 0.013702118 * f)
    half: Floats = ((1.0 + f) - (f - f * f) * sag) * 0.5
    bits = half.view(np.int32)
    bits += whole.astype(np.int32) << 23
    return half.astype(np.int32)


def mix(z: Keys) -> Keys:
    """The output function of SplitMix64."""
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9
    z = (z ^ z >> 27) * 0x94D049BB133111EB
    z ^= z >> 31
    return z


def ant_keys(seed: int, iteration: int, ants: NDArray[np.intp]) -> Keys:
    start = np.array([seed], np.uint64) + _GOLDEN
    return mix(mix(mix(start) + iteration) + ants.astype(np.uint64))


class Purpose(IntEnum):
    ORDER_RULE = 0
    ORDER_SPIN = 1
    PLACE_RULE = 2
    PLACE_SPIN = 3


def draws(keys: Keys, step: int) -> Keys:
    """[purpose, ant]: the random numbers of one step."""
    counters = np.arange(1, len(Purpose) + 1, dtype=np.uint64) + step * len(Purpose)
    return mix(keys + (counters * _GOLDEN)[:, None])
