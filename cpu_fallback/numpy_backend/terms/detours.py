"""What paths add to straight handling. kernels/terms/detours.cuh says how that is spared."""

from typing import NamedTuple

import numpy as np

from cpu_fallback.numpy_backend.shared.arithmetic import as_float
from cpu_fallback.numpy_backend.shared.random import UNIFORM_BITS, exponential
from cpu_fallback.numpy_backend.terms.objective import Term
from cpu_fallback.numpy_backend.working.attempt import Attempt
from cpu_fallback.numpy_backend.working.layout import WorkingLayout, WorkingPlan
from gpu_aco._tuning import TUNING


class _PathCost(NamedTuple):
    cut_off: int
    detours: int


class Detours(Term):
    def __init__(self, plan: WorkingPlan) -> None:
        super().__init__(plan)
        assert self.shop.tensors.paths
        self._paths = self.shop.tensors.paths
        self._now = [self._evaluate(layout) for layout in plan]
        self._proposed = list(self._now)

    def begin(self, attempt: Attempt) -> None:
        now = [self._now[period] for period in attempt.periods]
        is_cut_off = any(cost.cut_off for cost in now)
        attempt.is_rough = attempt.heat.is_rough and not (is_cut_off or attempt.had_too_many_moves)
        if is_cut_off:  # any move that mends it is worth its price
            attempt.slack += np.float32(np.inf)
        elif not attempt.is_rough:
            in_all = np.float32(TUNING.kernels.slack) * as_float(sum(cost.detours for cost in now))
            (factor,) = exponential(np.array([attempt.random.below(2**UNIFORM_BITS)]))
            attempt.slack += in_all / np.float32(self.shop.tensors.movable) * factor

    def propose(self, attempt: Attempt) -> bool:
        """No move may cut more off, unless the layout has too many moves."""
        for period in attempt.periods:
            now, layout = self._now[period], self.plan[period]
            if attempt.is_rough:
                proposed = _PathCost(len(self.shop.tensors.cut_off(layout.records())), now.detours)
            else:
                proposed = self._evaluate(layout)
            if proposed.cut_off > now.cut_off and not attempt.had_too_many_moves:
                return False
            fines = (proposed.cut_off - now.cut_off) * self._paths.fine
            attempt.rise += fines + proposed.detours - now.detours
            self._proposed[period] = proposed
        return True

    def commit(self, attempt: Attempt) -> None:
        for period in attempt.periods:
            self._now[period] = self._proposed[period]

    def close(self) -> int:
        return self._evaluate(self.plan[0]).detours - self._now[0].detours

    def _evaluate(self, layout: WorkingLayout) -> _PathCost:
        total = int(self.shop.tensors.path_costs(layout.records())[layout.period])
        return _PathCost(*divmod(total, self._paths.fine))
