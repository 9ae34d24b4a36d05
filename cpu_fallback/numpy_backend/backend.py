"""The colony's state in NumPy arrays."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.classic.ant import Ants
from cpu_fallback.numpy_backend.classic.construct import construct, place_machines
from cpu_fallback.numpy_backend.classic.score import score_locations
from cpu_fallback.numpy_backend.refine.anneal import LayoutChain, refine
from cpu_fallback.numpy_backend.refine.attempt import Chain
from cpu_fallback.numpy_backend.refine.draft import Shop
from cpu_fallback.numpy_backend.refine.periods import PlanChain, period_shops
from cpu_fallback.numpy_backend.refine.rebuild import Guidance
from cpu_fallback.numpy_backend.refine.selection import select_ants
from cpu_fallback.numpy_backend.refine.with_paths import PathChain
from cpu_fallback.numpy_backend.shared.averages import average_trails
from cpu_fallback.numpy_backend.shared.pheromone import update_trails
from cpu_fallback.numpy_backend.shared.random import ant_keys
from cpu_fallback.numpy_backend.shared.roles import Layouts, Trails, TrailTerms
from gpu_aco._backends.interface import (
    INFEASIBLE,
    NO_SCORE,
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
        self._trails = Trails.fresh(tensors)
        self._terms = TrailTerms.blank(tensors)
        # The ants', then the best known.
        self._costs = np.full(coefficients.ants + 1, INFEASIBLE, np.int64)
        self._places = np.full((coefficients.ants + 1, tensors.layout_size), -1, PLACE)
        self._ants = Layouts(self._costs[:-1], self._places[:-1])
        # Until ants refine, the layout that an ant ends with is the only one it has had.
        self._finds = self._ants
        self._open_chain: Callable[[Heat, Records], Chain] | None = None

    def average_trails(self) -> None:
        average_trails(self.tensors, self.coefficients.trail_weight, self._trails, self._terms)

    def construct(self, iteration: int, stop: Stop = never) -> bool:
        tensors = self.tensors
        everyone = range(self.coefficients.ants)
        partner_lines = tensors.most_links * max(tensors.height, tensors.width)
        entries = tensors.orientations * max(tensors.height * tensors.width, partner_lines)
        size = 1 if tensors.paths else max(1, self.batch_entries // (entries + tensors.count))
        for first in everyone[::size]:
            batch = everyone[first : first + size]
            ants = Ants(tensors, self.coefficients, self._terms, len(batch))
            if not construct(ants, batch, iteration, self._ants, stop):
                return False
        return True

    def start_refining(self, moves: Moves, layout: Records, cost: int) -> None:
        lacking = np.flatnonzero(self._ants.costs == INFEASIBLE)
        self._ants.costs[lacking] = cost
        self._ants.places[lacking] = layout
        self._finds = Layouts(np.full_like(self._ants.costs, INFEASIBLE), self._ants.places.copy())
        shop = Shop(self.tensors)
        if self.tensors.periods > 1:
            shops = period_shops(self.tensors)
            self._open_chain = lambda _, plan: PlanChain(shop, shops, moves, plan)
        else:
            follows_trails = bool(self.coefficients.trail_weight)
            guide = partial(Guidance, self._trails, self._terms, follows_trails)
            chain = PathChain if self.tensors.paths else LayoutChain
            self._open_chain = lambda heat, places: chain(shop, moves, guide(heat), places)

    def refine(self, iteration: int, steps: int, heat: Heat, stop: Stop = never) -> bool:
        assert self._open_chain, "start_refining comes first"
        seed = self.coefficients.seed
        keys = ant_keys(seed, iteration, np.arange(self.coefficients.ants))
        best_known = self.best_cost()
        if not refine(
            self._open_chain,
            keys,
            heat,
            steps,
            self._ants,
            self._finds,
            best_known,
            stop,
            has_paths=self.tensors.paths is not None,
        ):
            return False
        select_ants(seed, iteration, heat, self._ants)
        return True

    def keep_best(self) -> None:
        winner = self._finds.costs.argmin()
        if self._finds.costs[winner] < self.best_cost():
            self.set_best(self._finds.places[winner], int(self._finds.costs[winner]))

    def update_trails(self) -> None:
        with_elite = Layouts(self._costs, self._places)
        update_trails(self.tensors, self.coefficients, with_elite, self._trails)

    def best_cost(self) -> int:
        return int(self._costs[-1])

    def best_layout(self) -> Records:
        return np.array(self._places[-1])

    def set_best(self, layout: Records, cost: int) -> None:
        self._places[-1] = layout
        self._costs[-1] = cost

    def ants(self) -> tuple[NDArray[np.int64], Records]:
        return self._ants.costs.copy(), self._ants.places.copy()

    def set_ants(self, costs: NDArray[np.int64], layouts: Records) -> None:
        self._ants.costs[...] = costs
        self._ants.places[...] = layouts

    def trails(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        return self._trails.order.copy(), self._trails.floor.copy()

    def set_trails(self, order: NDArray[np.int32], floor: NDArray[np.int32]) -> None:
        self._trails.order[...] = order
        self._trails.floor[...] = floor

    def scores(self, layout: Records, machine: int) -> tuple[NDArray[np.float32], float]:
        tensors = self.tensors
        ant = Ants(tensors, self.coefficients, self._terms, 1)
        for placed in np.flatnonzero(layout["plane"][: tensors.movable] >= 0)[:, None]:
            place_machines(ant, placed, layout[placed])
        entries, scores, width = score_locations(ant, np.array([machine]))
        tensor = np.full(width, NO_SCORE)
        tensor[entries] = scores
        return tensor[:-1].reshape(-1, tensors.height, tensors.width), float(tensor[-1])
