"""The R0 rule of 5.2 and 5.5, for every ant at once."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.shared.arithmetic import CHANCE_RANGE, Floats, chance_of
from cpu_fallback.numpy_backend.shared.random import Keys, nth_random


class Purpose(IntEnum):
    ORDER_RULE = 0
    ORDER_SPIN = 1
    PLACE_RULE = 2
    PLACE_SPIN = 3


def step_random(keys: Keys, step: int) -> Keys:
    """[purpose, ant]: the random numbers of one step."""
    return nth_random(keys, range(step * len(Purpose), (step + 1) * len(Purpose)))


def choose(
    scores: Floats, counts: NDArray[np.intp], greedy_below: int, rules: Keys, spins: Keys
) -> NDArray[np.intp]:
    """[ant]: each ant's pick, as an index into `scores`.

    `scores` holds the ants' candidates end to end, `counts[ant]` of them, and at least one.
    """
    greedy = (rules >> 32).astype(np.int64) < greedy_below
    starts = np.cumsum(counts) - counts
    tops = np.maximum.reduceat(scores, starts)
    lowest = np.where(greedy, tops, tops - CHANCE_RANGE)
    slots = np.flatnonzero(scores >= np.repeat(lowest, counts))
    firsts = np.searchsorted(slots, starts)
    sizes = np.diff(firsts, append=len(slots))

    widths = np.ones(len(slots), np.uint64)
    if not greedy.all():
        sampled = np.repeat(~greedy, sizes)
        sampled_tops = np.repeat(tops[~greedy], sizes[~greedy])
        widths[sampled] = chance_of(scores[slots[sampled]] - sampled_tops)
    ends = np.cumsum(widths)
    before = ends[firsts] - widths[firsts]
    targets = before + spins % (ends[firsts + sizes - 1] - before)
    return slots[np.searchsorted(ends, targets, side="right")]
