"""Each ant anneals its layout."""

import math
from dataclasses import dataclass

import numpy as np

from cpu_fallback.numpy_backend.refine.attempt import Chain, draw_moves
from cpu_fallback.numpy_backend.refine.draft import Draft
from cpu_fallback.numpy_backend.refine.follow import Trail, lay_trails
from cpu_fallback.numpy_backend.refine.layout_chain import LayoutChain
from cpu_fallback.numpy_backend.refine.periods import PlanChain
from cpu_fallback.numpy_backend.refine.regions import region_of
from cpu_fallback.numpy_backend.refine.shop import Shop, places_of
from cpu_fallback.numpy_backend.refine.with_paths import PathChain
from cpu_fallback.numpy_backend.shared.random import Keys, mix
from cpu_fallback.numpy_backend.shared.roles import Layouts
from gpu_aco._backends.interface import Heat, Moves, Stop


@dataclass
class Refinement:
    """One iteration. A layout that beats every one known becomes its ant's find."""

    shop: Shop
    moves: Moves
    heat: Heat
    ants: Layouts
    finds: Layouts
    best_known: int
    stop: Stop

    def run(self, keys: Keys, steps: int) -> bool:
        """False if cut short."""
        trails = lay_trails(self.ants) if self.heat.follow_share else []
        anneal = self._anneal_whole if self.moves.regions == 1 else self._anneal_regions
        steps_each = math.ceil(steps / self.moves.regions)
        return all(anneal(ant, key, steps_each, trails) for ant, key in enumerate(keys.tolist()))

    def _anneal_whole(self, ant: int, key: int, steps: int, trails: list[Trail]) -> bool:
        chain = self._open_chain(ant, trails)
        cost = int(self.ants.costs[ant])
        # Rough moves leave no finds, so what they led to has its chance here.
        if self.shop.tensors.paths and self._is_find(ant, cost) and chain.may_be_best():
            self.finds.places[ant], self.finds.costs[ant] = chain.layout(), cost
        is_stopped = False
        for draw, allowance in draw_moves(key, steps, self.heat):
            if is_stopped := self.stop():
                break
            delta = chain.attempt(draw, allowance)
            if delta is not None:
                cost += delta
                if self._is_find(ant, cost) and chain.may_be_best():
                    self.finds.places[ant], self.finds.costs[ant] = chain.layout(), cost
        self.ants.places[ant], self.ants.costs[ant] = chain.layout(), cost
        return not is_stopped

    def _anneal_regions(self, ant: int, key: int, steps: int, trails: list[Trail]) -> bool:
        """Each sees the machines of the others where they stood when the iteration began."""
        began = places_of(self.ants.places[ant])
        layout = self.ants.places[ant].copy()
        layout["next"] = -1
        keys = mix(np.uint64(key) + np.arange(self.moves.regions, dtype=np.uint64))
        for index, own_key in enumerate(keys.tolist()):
            region = region_of(self.shop, began, self.moves.regions, index, key)
            draft = Draft(self.shop, began, region)
            chain = LayoutChain(draft, self.moves, self.heat, trails)
            for draw, allowance in draw_moves(own_key, steps if draft.movable else 0, self.heat):
                if self.stop():
                    return False
                chain.attempt(draw, allowance)
            for machine in draft.movable:
                layout[machine] = (*draft.places[machine], -1)
        cost = self.shop.tensors.cost(layout)
        self.ants.places[ant], self.ants.costs[ant] = layout, cost
        if self._is_find(ant, cost):
            self.finds.places[ant], self.finds.costs[ant] = layout, cost
        return True

    def _open_chain(self, ant: int, trails: list[Trail]) -> Chain:
        tensors = self.shop.tensors
        layout = self.ants.places[ant]
        if tensors.periods > 1:
            return PlanChain(self.shop, self.moves, self.heat, layout)
        chain = PathChain if tensors.paths else LayoutChain
        return chain(Draft(self.shop, places_of(layout)), self.moves, self.heat, trails)

    def _is_find(self, ant: int, cost: int) -> bool:
        return cost < min(self.best_known, int(self.finds.costs[ant]))
