"""Logarithms and random numbers that come out the same on every processor."""

from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Keys = NDArray[np.uint64]

_ONE_BITS = 0x3F800000
_MANTISSA = 0x007FFFFF
_GOLDEN = 0x9E3779B97F4A7C15
_MASK = 2**64 - 1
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


class Dice:
    """A run of random numbers, in plain integers."""

    def __init__(self, state: int) -> None:
        self._state = state

    def bits(self) -> int:
        self._state = z = (self._state + _GOLDEN) & _MASK
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 & _MASK
        z = (z ^ z >> 27) * 0x94D049BB133111EB & _MASK
        return (z ^ z >> 31) >> 32

    def below(self, end: int) -> int:
        return self.bits() * end >> 32

    def centred(self) -> np.float32:
        return np.float32(((self.bits() >> 8) - 2**23) / 2**23)


def surprises(bits: NDArray[Any]) -> Floats:
    """-log2 of uniform numbers, each given as 22 random bits."""
    return np.float32(22) - log2_of((bits + 1).astype(np.float32))


class Opening(int):
    """What every move of a refining ant starts from, cut from one random number."""

    def first(self, end: int) -> int:
        return (self >> 32 & 0xFFFF) * end >> 16

    def second(self, end: int) -> int:
        return (self >> 48) * end >> 16

    def forward(self) -> int:
        return self >> 48 & 1

    def reach(self, longest: int) -> int:
        return 1 + ((self >> 49) ** 2 * longest >> 30)


def openings(key: int, steps: int) -> Keys:
    counters = np.arange(1, steps + 1, dtype=np.uint64)
    return mix(counters * _GOLDEN + key)
