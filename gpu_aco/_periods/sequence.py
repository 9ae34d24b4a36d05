"""The cheapest plan that can be put together from given layouts, by dynamic programming."""

import numpy as np

from gpu_aco._backends.interface import INFEASIBLE
from gpu_aco._tensors.tensors import Records, Tensors


def cheapest_plan(tensors: Tensors, layouts: Records, max_moves: int | None) -> Records:
    """[period, machine] from [layout, machine]. One of them must be within reach of today's."""
    pool = np.unique(layouts, axis=0)
    limit = tensors.move_limit(max_moves)
    handling = np.array([tensors.handling(layout) for layout in pool]).T  # [period, layout]
    leaves_today = np.vstack([tensors.moved(layout) for layout in pool])
    differs = [(pool != layout)[:, : tensors.movable] for layout in pool]
    prices = np.array([moved @ tensors.prices for moved in differs])  # [from, to]
    allowed = np.array([moved.sum(axis=1) <= limit for moved in differs])

    reachable = leaves_today.sum(axis=1) <= limit
    costs = leaves_today @ tensors.prices + handling[0]
    best_before = []  # [period after the first, layout]
    for period_handling in handling[1:]:
        possible = allowed & reachable[:, None]
        options = np.where(possible, costs[:, None] + prices, INFEASIBLE)
        best_before.append(options.argmin(axis=0))
        reachable = possible.any(axis=0)
        costs = np.where(reachable, options.min(axis=0), 0) + period_handling

    backward = [int(np.where(reachable, costs, INFEASIBLE).argmin())]
    for choices in reversed(best_before):
        backward.append(int(choices[backward[-1]]))
    return pool[backward[::-1]]
