"""A plan: a draft for each period, and the moves of machines from one period to the next."""

from collections.abc import Sequence
from typing import NamedTuple

from cpu_fallback.numpy_backend.refine.draft import Draft
from cpu_fallback.numpy_backend.refine.refill import TodaysPrices
from cpu_fallback.numpy_backend.refine.shop import Place, Shop, places_of
from gpu_aco._tensors.tensors import Records


class PlanDraft:
    def __init__(self, shop: Shop, plan: Records) -> None:
        self.shop = shop
        self.drafts = [
            Draft(shop, places_of(layout), period=period)
            for period, layout in enumerate(plan.reshape(shop.tensors.periods, -1))
        ]

    def moves_before(self, period: int, machine: int) -> bool:
        return self._arrives(period, machine, self.drafts[period].places[machine])

    def moving(self, periods: range, machine: int, to: Place) -> int:
        """What its moves cost, to and from a place that it keeps through some periods."""
        has_after = periods.stop < len(self.drafts)
        leaves = has_after and to != self.drafts[periods.stop].places[machine]
        moves = sum((self._arrives(periods.start, machine, to), leaves))
        return moves * self.shop.prices[machine]

    def moving_delta(self, draft: Draft) -> int:
        """What the changes to one period's draft add to the cost of moving."""
        periods = range(draft.period, draft.period + 1)
        return sum(
            self.moving(periods, machine, draft.places[machine])
            - self.moving(periods, machine, old)
            for machine, old in draft.log.items()
        )

    def keeps_limit(self, changed: range, max_moves: int) -> bool:
        machines = range(self.shop.tensors.movable)
        return max_moves >= len(machines) or all(
            sum(self.moves_before(period, machine) for machine in machines) <= max_moves
            for period in range(changed.start, min(changed.stop + 1, len(self.drafts)))
        )

    def _arrives(self, period: int, machine: int, to: Place) -> bool:
        """Whether a machine has to move to get to a place for a period."""
        if period:
            return to != self.drafts[period - 1].places[machine]
        return not self.shop.is_home(to) and bool(self.shop.machines[machine].stands)


class PlanPrices(NamedTuple):
    plan: PlanDraft
    periods: range

    def rests(self, machine: int) -> Sequence[Place | None]:
        """Where it stands before the periods, and after them."""
        drafts = self.plan.drafts
        first, end = self.periods.start, self.periods.stop
        (home,) = TodaysPrices(self.plan.shop).rests(machine)
        before = drafts[first - 1].places[machine] if first else home
        return before, drafts[end].places[machine] if end < len(drafts) else None

    def in_full(self, machine: int) -> int:
        return self.at(machine, Place(self.plan.shop.tensors.count, -1, -1))

    def at(self, machine: int, place: Place) -> int:
        return self.plan.moving(self.periods, machine, place)
