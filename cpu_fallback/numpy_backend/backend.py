"""The colony's state in NumPy arrays."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.classic.ant import Ants
from cpu_fallback.numpy_backend.classic.construct import construct, place_machines
from cpu_fallback.numpy_backend.classic.score import score_locations
from cpu_fallback.numpy_backend.moves.follow import lay_trails
from cpu_fallback.numpy_backend.refine.anneal import Refinement
from cpu_fallback.numpy_backend.refine.selection import select_ants
from cpu_fallback.numpy_backend.refine.sketch import Sketcher
from cpu_fallback.numpy_backend.shared.averages import average_trails
from cpu_fallback.numpy_backend.shared.pheromone import update_trails
from cpu_fallback.numpy_backend.shared.random import ant_keys
from cpu_fallback.numpy_backend.shared.roles import Layouts, Trails, TrailTerms
from cpu_fallback.numpy_backend.working.attempt import Conditions
from cpu_fallback.numpy_backend.working.shop import Shop
from gpu_aco._backends.interface import (
    INFEASIBLE,
    NO_SCORE,
    Backend,
    Bins,
    Coefficients,
    Heat,
    Moves,
    SketchHeat,
    Stop,
    Tally,
    never,
)
from gpu_aco._tensors.tensors import PLACE, Records, Tensors


class NumpyBackend(Backend):
    # Entries in the largest tensor of one batch of ants. This bounds the memory it takes.
    batch_entries = 1_000_000

    def __init__(self, tensors: Tensors, coefficients: Coefficients) -> None:
        super().__init__(tensors, coefficients)
        # The ants', then the best known.
        self._costs = np.full(coefficients.ants + 1, INFEASIBLE, np.int64)
        self._places = np.full((coefficients.ants + 1, tensors.layout_size), -1, PLACE)
        self._ants = Layouts(self._costs[:-1], self._places[:-1])
        # Until ants refine, the layout that an ant ends with is the only one it has had.
        self._finds = self._ants
        self._moves: Moves | None = None
        self._tally = Tally.of_nothing()

    # Classic ants alone need these two, which grow with the grid.
    @cached_property
    def _trails(self) -> Trails:
        return Trails.fresh(self.tensors)

    @cached_property
    def _terms(self) -> TrailTerms:
        return TrailTerms.blank(self.tensors)

    @cached_property
    def _shop(self) -> Shop:
        return Shop(self.tensors)

    def average_trails(self) -> None:
        average_trails(self.tensors, self.coefficients.trail_weight, self._trails, self._terms)

    def construct(self, iteration: int, stop: Stop = never) -> bool:
        tensors = self.tensors
        everyone = range(self.coefficients.ants)
        partner_lines = tensors.most_links * max(tensors.height, tensors.width)
        entries = tensors.most_turns * max(tensors.height * tensors.width, partner_lines)
        size = 1 if tensors.needs_ways else max(1, self.batch_entries // (entries + tensors.count))
        for first in everyone[::size]:
            batch = everyone[first : first + size]
            ants = Ants(tensors, self.coefficients, self._terms, len(batch))
            if not construct(ants, batch, iteration, self._ants, stop):
                return False
        return True

    def sketch(
        self,
        bins: Bins,
        sketches: NDArray[np.int32],
        iteration: int,
        batches: int,
        heat: SketchHeat,
        stop: Stop = never,
    ) -> NDArray[np.int32] | None:
        sketcher = Sketcher(self.tensors, bins, heat)
        keys = ant_keys(self.coefficients.seed, iteration, np.arange(len(sketches)))
        annealed = sketches.copy()
        for sketch, key in zip(annealed, keys.tolist(), strict=True):
            for batch in range(batches):
                if stop():
                    return None
                sketcher.advance(sketch, key, batch)
        return annealed

    def start_refining(self, moves: Moves, layout: Records, cost: int) -> None:
        lacking = np.flatnonzero(self._ants.costs == INFEASIBLE)
        self._ants.costs[lacking] = cost
        self._ants.places[lacking] = layout
        self._finds = Layouts(np.full_like(self._ants.costs, INFEASIBLE), self._ants.places.copy())
        self._moves = moves
        self._tally = Tally.of_nothing()

    def refine(self, iteration: int, steps: int, heat: Heat, stop: Stop = never) -> bool:
        assert self._moves, "start_refining comes first"
        seed = self.coefficients.seed
        keys = ant_keys(seed, iteration, np.arange(self.coefficients.ants))
        trails = lay_trails(self._shop, self._ants) if heat.follows else []
        conditions = Conditions(self._moves, heat, trails)
        refinement = Refinement(
            self._shop, conditions, self._ants, self._finds, self._tally, self.best_cost(), stop
        )
        if not refinement.run(keys, steps):
            return False
        select_ants(seed, iteration, heat, self._ants)
        return True

    def tally(self) -> Tally:
        return Tally(self._tally.tried.copy(), self._tally.kept.copy())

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
        for placed in np.flatnonzero(layout["orientation"][: tensors.movable] >= 0)[:, None]:
            place_machines(ant, placed, layout[placed])
        entries, scores, width = score_locations(ant, np.array([machine]))
        tensor = np.full(width, NO_SCORE)
        tensor[entries] = scores
        return tensor[:-1].reshape(-1, tensors.height, tensors.width), float(tensor[-1])
