"""The R0 rule of 5.2 and 5.5, for every ant at once."""

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.arithmetic import CHANCE_RANGE, Floats, Keys, chance_of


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
        widths[sampled] = chance_of(scores[slots[sampled]] - np.repeat(tops, sizes * ~greedy))
    ends = np.cumsum(widths)
    before = ends[firsts] - widths[firsts]
    targets = before + spins % (ends[firsts + sizes - 1] - before)
    return slots[np.searchsorted(ends, targets, side="right")]
