"""The refining colony: construct once; then anneal, select, keep the best, and lay trails."""

import math
from dataclasses import replace

from gpu_aco._backends.interface import INFEASIBLE, Backend
from gpu_aco._search.annealing import Annealing
from gpu_aco._search.budget import Budget
from gpu_aco._search.checkpoint import State
from gpu_aco._search.colony import Classic
from gpu_aco._tensors.tensors import Records


class Refining:
    """Unless `begin` gives them a layout, ants each build a classic one."""

    def __init__(
        self, backend: Backend, budget: Budget, annealing: Annealing, classic: Classic
    ) -> None:
        self._backend, self._budget, self._annealing = backend, budget, annealing
        self._classic, self.has_begun, self._selects = classic, False, True
        self._timed = math.isfinite(budget.time_limit)
        # With fewer moves than this, loading each ant's layout would be most of an iteration.
        self._fewest_steps = max(1, annealing.steps // 4)
        self._steps = self._fewest_steps if self._timed else annealing.steps
        self._share = 0.0  # of the budget
        self._moves_since_trails = 0

    def begin(self, layout: Records, cost: int, *, selects: bool = True) -> None:
        """Ants that have no layout take this one."""
        self._backend.average_trails()
        self._backend.start_refining(self._annealing.moves, layout, cost)
        self.has_begun, self._selects = True, selects

    def state(self) -> State:
        kept = (self.has_begun, self._selects, self._share, self._moves_since_trails)
        return {"refining": kept}

    def restore(self, state: State) -> None:
        """The ants themselves are restored after this."""
        has_begun, selects, share, moves = state["refining"]
        if has_begun:
            self.begin(self._backend.best_layout(), 0, selects=bool(selects))
        self._share, self._moves_since_trails = float(share), int(moves)

    def iterate(self, iteration: int) -> bool:
        backend, budget = self._backend, self._budget
        if not self.has_begun:
            whole = self._classic.iterate(iteration)
            if not whole or backend.best_cost() == INFEASIBLE:
                return whole
            self.begin(backend.best_layout(), backend.best_cost())

        before, self._share = self._share, budget.fraction(iteration + 1)
        heat, started = self._annealing.heat(before, self._share), budget.seconds
        if not self._selects:
            heat = replace(heat, selection=0.0)
        whole = backend.refine(iteration, self._steps, heat, budget.stop)
        backend.keep_best()
        self._moves_since_trails += self._steps * backend.coefficients.ants
        if self._timed:
            self._pace(started)
        due = self._moves_since_trails >= self._annealing.trail_period
        if due and backend.coefficients.trail_weight and not budget.stop():
            self._moves_since_trails = 0
            backend.update_trails()
            backend.average_trails()
        return whole

    def _pace(self, started: float) -> None:
        """Size iterations to the clock: short enough to cool smoothly, long enough to be cheap."""
        self._backend.best_cost()  # waits for a GPU
        wanted = min(0.05, max(0.002, self._budget.time_limit / 250))
        ratio = wanted / max(self._budget.seconds - started, 1e-6)
        steps = math.ceil(self._steps * min(4, ratio**0.5))
        self._steps = min(max(steps, self._fewest_steps), 2**24)
