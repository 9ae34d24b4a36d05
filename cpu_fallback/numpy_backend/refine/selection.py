"""Ants meet in pairs. The dearer takes the other's layout, the more likely the wider the gap."""

import numpy as np

from cpu_fallback.numpy_backend.shared.random import UNIFORM_BITS, Random, ant_keys, exponential
from cpu_fallback.numpy_backend.shared.roles import Layouts
from gpu_aco._backends.interface import Heat


def select_ants(seed: int, iteration: int, heat: Heat, ants: Layouts) -> None:
    count = len(ants.costs)
    pairs = np.arange(count // 2)
    pairing, *keys = ant_keys(seed, iteration, count + np.arange(len(pairs) + 1)).tolist()
    offset = Random(pairing).below(count)
    first, second = (offset + pairs) % count, (offset + count - 1 - pairs) % count
    first_wins = ants.costs[first] <= ants.costs[second]
    winners, losers = np.where(first_wins, (first, second), (second, first))

    pressure = (ants.costs[losers] - ants.costs[winners]).astype(np.float32) * heat.selection
    uniform = np.array([Random(key).below(2**UNIFORM_BITS) for key in keys])
    replaced = pressure > exponential(uniform)
    ants.places[losers[replaced]] = ants.places[winners[replaced]]
    ants.costs[losers[replaced]] = ants.costs[winners[replaced]]
