"""Each ant anneals its layout, its plan, or each region in turn."""

import math
from dataclasses import dataclass

import numpy as np

from cpu_fallback.numpy_backend.refine.chain import Chain
from cpu_fallback.numpy_backend.shared.random import Keys, mix
from cpu_fallback.numpy_backend.shared.roles import Layouts
from cpu_fallback.numpy_backend.terms.detours import Detours
from cpu_fallback.numpy_backend.terms.handling import Handling
from cpu_fallback.numpy_backend.terms.hauling import Hauling
from cpu_fallback.numpy_backend.terms.objective import Objective, Term
from cpu_fallback.numpy_backend.terms.periods import PlanPrices
from cpu_fallback.numpy_backend.terms.prices import TodaysPrices
from cpu_fallback.numpy_backend.working.attempt import Conditions, draw_moves
from cpu_fallback.numpy_backend.working.layout import WorkingLayout, WorkingPlan
from cpu_fallback.numpy_backend.working.regions import region_of
from cpu_fallback.numpy_backend.working.shop import Shop, plan_of
from gpu_aco._backends.interface import Stop, Tally
from gpu_aco._tensors.tensors import Records


@dataclass
class Refinement:
    """One iteration. A layout that beats every one known becomes its ant's find."""

    shop: Shop
    conditions: Conditions
    ants: Layouts
    finds: Layouts
    tally: Tally
    best_known: int
    stop: Stop

    def run(self, keys: Keys, steps: int) -> bool:
        """False if cut short."""
        regions = self.conditions.moves.regions
        for ant, key in enumerate(keys.tolist()):
            began = plan_of(self.shop, self.ants.places[ant])
            for index in range(regions):
                # Each sees the machines of the others where they stood when the iteration began.
                region = region_of(self.shop, began[0], regions, index, key)
                plan = [
                    WorkingLayout(self.shop, places, region, period)
                    for period, places in enumerate(began)
                ]
                own_key = key if regions == 1 else mix(np.array([key], np.uint64) + index).item()
                if plan[0].movable and not self._anneal(
                    ant, plan, own_key, math.ceil(steps / regions)
                ):
                    return False
            if regions > 1:
                self.ants.places["next"][ant] = -1
                self.ants.costs[ant] = self.shop.tensors.cost(self.ants.places[ant])
                if self._is_find(ant):
                    self._keep_find(ant, self.ants.places[ant])
        return True

    def _anneal(self, ant: int, plan: WorkingPlan, key: int, steps: int) -> bool:
        moves, heat, _ = self.conditions
        objective = _objective_for(plan)
        chain = Chain(objective, self.conditions)

        def offer() -> None:
            """One region's changes do not tell what the whole layout costs."""
            if moves.regions == 1 and chain.moves_left >= 0 and self._is_find(ant):
                self._keep_find(ant, _records(plan))

        offer()  # rough moves leave no finds
        is_stopped = False
        for draw, allowance in draw_moves(key, steps, heat):
            if is_stopped := self.stop():
                break
            kind = draw.kind(plan[0], moves, heat)
            self.tally.tried[kind] += 1
            if kept := chain.attempt(draw, kind, allowance):
                self.tally.kept[kept.kind] += 1
                self.ants.costs[ant] += kept.rise
                if not kept.is_rough:
                    offer()
        self.ants.costs[ant] += sum(term.close() for term in objective.terms)
        machines = slice(None) if moves.regions == 1 else plan[0].movable
        self.ants.places[ant, machines] = _records(plan)[machines]
        return not is_stopped

    def _is_find(self, ant: int) -> bool:
        return bool(self.ants.costs[ant] < min(self.best_known, self.finds.costs[ant]))

    def _keep_find(self, ant: int, layout: Records) -> None:
        self.finds.places[ant], self.finds.costs[ant] = layout, self.ants.costs[ant]


def _objective_for(plan: WorkingPlan) -> Objective:
    prices = PlanPrices(plan) if len(plan) > 1 else TodaysPrices(plan)
    tensors = plan[0].shop.tensors
    terms: list[Term] = [Handling(plan)]
    if tensors.aisles:
        terms.append(Hauling(plan, tensors.aisles))
    if tensors.paths:
        terms.append(Detours(plan))
    return Objective(prices, *terms)


def _records(plan: WorkingPlan) -> Records:
    return np.concatenate([layout.records() for layout in plan])
