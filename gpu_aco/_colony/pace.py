"""How many steps an iteration has."""

import math

from gpu_aco._colony.stopping import StoppingRule
from gpu_aco._tuning import TUNING

_MOST_STEPS = 2**24


class Pace:
    """With an iteration budget, always the usual steps. With a time limit, what suits the clock."""

    def __init__(self, stopping: StoppingRule, usual: int) -> None:
        self._stopping = stopping
        # With fewer than this, loading each ant's layout would be most of an iteration.
        self._fewest = max(1, usual // 4)
        self.steps = self._fewest if stopping.is_timed else usual

    def fit_to(self, seconds: float) -> None:
        """An iteration should be short enough to cool smoothly, and long enough to be cheap."""
        if self._stopping.is_timed:
            budget = TUNING.budget
            share = self._stopping.time_limit / budget.iterations_in_a_limit
            wanted = min(budget.longest_iteration, max(budget.shortest_iteration, share))
            growth = min(4, (wanted / max(seconds, 1e-6)) ** 0.5)
            self.steps = min(max(math.ceil(self.steps * growth), self._fewest), _MOST_STEPS)
