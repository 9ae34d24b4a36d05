"""The colony's state in NumPy arrays."""

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.ant import Ants, Colony
from cpu_fallback.numpy_backend.averages import Terms
from cpu_fallback.numpy_backend.construct import construct, place_machines
from cpu_fallback.numpy_backend.pheromone import update_trails
from cpu_fallback.numpy_backend.score import score_locations
from gpu_aco._backends.interface import (
    INFEASIBLE,
    NO_SCORE,
    TRAIL_MAX,
    Backend,
    Coefficients,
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
        self._layouts = np.full((ants + 1, t.count), -1, PLACE)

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

    def keep_best(self) -> None:
        winner = self._costs[:-1].argmin()
        if self._costs[winner] < self._costs[-1]:
            self.set_best(self._layouts[winner], int(self._costs[winner]))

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
