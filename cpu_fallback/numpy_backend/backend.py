"""The colony's state in NumPy arrays."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.ant import Ants, Colony
from cpu_fallback.numpy_backend.arithmetic import ant_keys
from cpu_fallback.numpy_backend.averages import Terms
from cpu_fallback.numpy_backend.construct import construct, place_machines
from cpu_fallback.numpy_backend.draft import Shop
from cpu_fallback.numpy_backend.horizon import Plan
from cpu_fallback.numpy_backend.pheromone import update_trails
from cpu_fallback.numpy_backend.refine import Population, Single, Walker, refine, select_ants
from cpu_fallback.numpy_backend.score import score_locations
from gpu_aco._backends.interface import (
    INFEASIBLE,
    NO_SCORE,
    TRAIL_MAX,
    Backend,
    Coefficients,
    Heat,
    Moves,
    Stop,
    never,
)
from gpu_aco._tensors.tensors import PLACE, Records, Tensors


class NumpyBackend(Backend):
    # Entries in the largest tensor of one batch of ants. This bounds the memory it takes.
    batch_entries = 1_000_000

    def __init__(self, tensors: Tensors, coefficients: Coefficients) -> None:
        super().__init__(tensors, coefficients)
        t, ants = tensors, coefficients.ants
        self._colony = Colony(t, coefficients, Terms(t, coefficients.trail_weight))
        self._order_trails = np.full((t.movable, t.movable), TRAIL_MAX, np.int32)
        self._floor_trails = np.full((t.movable, t.height, t.width), TRAIL_MAX, np.int32)
        # The ants', then the best known.
        self._costs = np.full(ants + 1, INFEASIBLE, np.int64)
        self._layouts = np.full((ants + 1, t.layout_size), -1, PLACE)
        # Until ants refine, the layout that an ant ends with is the only one it has had.
        self._finds = Population(self._costs[:-1], self._layouts[:-1])
        self._walker: Callable[[Heat, Records], Walker] | None = None

    def average_trails(self) -> None:
        self._colony.terms.average(self._order_trails, self._floor_trails)

    def construct(self, iteration: int, stop: Stop = never) -> bool:
        t, ants = self.tensors, range(self.coefficients.ants)
        entries = t.orientations * max(t.height * t.width, t.most_links * max(t.height, t.width))
        size = max(1, self.batch_entries // (entries + t.count))
        batches = (ants[first : first + size] for first in ants[::size])
        return all(
            construct(self._colony, iteration, self._costs, self._layouts, batch, stop)
            for batch in batches
        )

    def start_refining(self, moves: Moves, layout: Records, cost: int) -> None:
        lacking = np.flatnonzero(self._costs[:-1] == INFEASIBLE)
        self._layouts[lacking], self._costs[lacking] = layout, cost
        self._finds = Population(
            np.full_like(self._finds.costs, INFEASIBLE), self._finds.layouts.copy()
        )
        t, shop = self.tensors, Shop(self._colony, moves, self._floor_trails)
        self._walker = partial(Single, shop)
        if t.periods > 1:
            free = replace(t, move_costs=0 * t.move_costs, period_weights=t.period_weights[:1])
            tensors = (replace(free, link_weights=weights) for weights in t.period_weights)
            colonies = (replace(self._colony, tensors=own) for own in tensors)
            unlimited = replace(moves, max_moves=t.movable)
            periods = [Shop(colony, unlimited, self._floor_trails) for colony in colonies]
            self._walker = partial(Plan, shop, periods)

    def refine(self, iteration: int, steps: int, heat: Heat, stop: Stop = never) -> bool:
        assert self._walker, "start_refining comes first"
        ants = Population(self._costs[:-1], self._layouts[:-1])
        keys = ant_keys(self.coefficients.seed, iteration, np.arange(len(ants.costs)))
        if not refine(self._walker, keys, heat, steps, ants, self._finds, self.best_cost(), stop):
            return False
        select_ants(self.coefficients.seed, heat, iteration, ants)
        return True

    def keep_best(self) -> None:
        costs, layouts = self._finds
        winner = costs.argmin()
        if costs[winner] < self._costs[-1]:
            self.set_best(layouts[winner], int(costs[winner]))

    def update_trails(self) -> None:
        trails = self._order_trails, self._floor_trails
        update_trails(self.tensors, self.coefficients, self._costs, self._layouts, *trails)

    def best_cost(self) -> int:
        return int(self._costs[-1])

    def best_layout(self) -> Records:
        return np.array(self._layouts[-1])

    def set_best(self, layout: Records, cost: int) -> None:
        self._layouts[-1], self._costs[-1] = layout, cost

    def ants(self) -> tuple[NDArray[np.int64], Records]:
        return self._costs[:-1].copy(), self._layouts[:-1].copy()

    def set_ants(self, costs: NDArray[np.int64], layouts: Records) -> None:
        self._costs[:-1], self._layouts[:-1] = costs, layouts

    def trails(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        return self._order_trails.copy(), self._floor_trails.copy()

    def set_trails(self, order: NDArray[np.int32], floor: NDArray[np.int32]) -> None:
        self._order_trails[...], self._floor_trails[...] = order, floor

    def scores(self, layout: Records, machine: int) -> tuple[NDArray[np.float32], float]:
        t, ant = self.tensors, Ants(self._colony, 1)
        for placed in np.flatnonzero(layout["plane"][: t.movable] >= 0)[:, None]:
            place_machines(ant, placed, layout[placed])
        entries, scores, width = score_locations(ant, np.array([machine]))
        tensor = np.full(width, NO_SCORE)
        tensor[entries] = scores
        return tensor[:-1].reshape(-1, t.height, t.width), float(tensor[-1])
