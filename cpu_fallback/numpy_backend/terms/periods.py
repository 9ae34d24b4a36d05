"""The prices of moving in a plan. A move pays toward the periods on both sides of its own."""

from collections.abc import Sequence

import numpy as np

from cpu_fallback.numpy_backend.shared.arithmetic import as_float
from cpu_fallback.numpy_backend.shared.random import Random
from cpu_fallback.numpy_backend.terms.objective import Prices
from cpu_fallback.numpy_backend.terms.prices import has_left_home, home_if_allowed
from cpu_fallback.numpy_backend.working.attempt import Attempt
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from cpu_fallback.numpy_backend.working.shop import Place
from gpu_aco._backends.interface import Moves
from gpu_aco._tuning import TUNING, MoveKind


class PlanPrices(Prices):
    def rests(self, attempt: Attempt, machine: int) -> Sequence[Place | None]:
        """Where it stands before the periods, and after them."""
        plan, first, end = self.plan, attempt.periods.start, attempt.periods.stop
        before = plan[first - 1].places[machine] if first else home_if_allowed(self.shop, machine)
        return before, plan[end].places[machine] if end < len(plan) else None

    def price_at(self, attempt: Attempt, machine: int, place: Place) -> int:
        return self._price_through(attempt.periods, machine, place)

    def moves_left(self, moves: Moves) -> int:
        """The limit is for each period, so `propose` keeps it."""
        return moves.max_moves

    def begin(self, attempt: Attempt) -> None:
        """One period tells little of the sum, so only a rebuilding is given up early."""
        machine = attempt.choose_machine(self.plan[0])
        attempt.periods = self._draw_periods(machine, attempt.random)
        price = as_float(self.full_price(attempt, machine))
        attempt.patience = price if attempt.kind is MoveKind.REBUILD else np.float32(np.inf)

    def made(self, layout: WorkingLayout, attempt: Attempt) -> None:
        period = range(layout.period, layout.period + 1)
        for machine, before in layout.log.items():
            attempt.rise += self._price_through(period, machine, layout.places[machine])
            attempt.rise -= self._price_through(period, machine, before)

    def propose(self, attempt: Attempt) -> bool:
        machines, limit = range(self.shop.tensors.movable), attempt.moves.max_moves
        return limit >= len(machines) or all(
            sum(self._moves_before(period, machine) for machine in machines) <= limit
            for period in range(
                attempt.periods.start, min(attempt.periods.stop + 1, len(self.plan))
            )
        )

    def _draw_periods(self, machine: int, random: Random) -> range:
        """Mostly short. Half the time, an end stretches over those in which the machine stays."""
        periods, stretch = len(self.plan), TUNING.kernels.longest_stretch
        length = min(2048 // (1 + random.below(1024)) - 1, periods)
        first = random.below(periods + 1 - length)
        end = first + length
        stretched_ends = random.below(4)
        lowest = max(first - stretch, 0) if stretched_ends & 1 else first
        highest = min(end + stretch, periods) if stretched_ends & 2 else end
        while first > lowest and not self._moves_before(first, machine):
            first -= 1
        while end < highest and not self._moves_before(end, machine):
            end += 1
        return range(first, end)

    def _price_through(self, periods: range, machine: int, place: Place) -> int:
        """What its moves cost, to and from a place that it keeps through some periods."""
        leaves = periods.stop < len(self.plan) and place != self.plan[periods.stop].places[machine]
        moves = sum((self._arrives(periods.start, machine, place), leaves))
        return moves * self.shop.prices[machine]

    def _moves_before(self, period: int, machine: int) -> bool:
        return self._arrives(period, machine, self.plan[period].places[machine])

    def _arrives(self, period: int, machine: int, to: Place) -> bool:
        """Whether a machine has to move to get to a place for a period."""
        if period:
            return to != self.plan[period - 1].places[machine]
        return has_left_home(self.shop, machine, to)
