"""Random numbers that depend only on the seed, the iteration, the ant and the step."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.shared.arithmetic import Floats, log2_of

Keys = NDArray[np.uint64]

UNIFORM_BITS = 22
_GOLDEN = 0x9E3779B97F4A7C15
_MASK = 2**64 - 1


def mix(bits: Keys) -> Keys:
    """The output function of SplitMix64."""
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB
    bits ^= bits >> 31
    return bits


def ant_keys(seed: int, iteration: int, ants: NDArray[np.intp]) -> Keys:
    start = np.array([seed], np.uint64) + _GOLDEN
    return mix(mix(mix(start) + iteration) + ants.astype(np.uint64))


def nth_random(keys: Keys, indices: range) -> Keys:
    """[index, key]"""
    counters = np.arange(indices.start + 1, indices.stop + 1, dtype=np.uint64)
    return mix(keys + (counters * _GOLDEN)[:, None])


class Random:
    """A run of random numbers, in plain integers."""

    def __init__(self, state: int) -> None:
        self._state = state

    def bits(self) -> int:
        self._state = bits = (self._state + _GOLDEN) & _MASK
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 & _MASK
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB & _MASK
        return (bits ^ bits >> 31) >> 32

    def below(self, end: int) -> int:
        return self.bits() * end >> 32

    def centred(self) -> np.float32:
        """From -1 to 1."""
        return np.float32(((self.bits() >> 8) - 2**23) / 2**23)


def exponential(uniform: NDArray[Any]) -> Floats:
    """Exponential variates with a median of 1: -log2 of uniform numbers of UNIFORM_BITS bits."""
    return np.float32(UNIFORM_BITS) - log2_of((uniform + 1).astype(np.float32))
