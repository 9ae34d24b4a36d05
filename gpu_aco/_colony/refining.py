"""The refining colony: construct once; then refine, keep the best, update the trails."""

import math
from dataclasses import replace

from gpu_aco._backends.interface import INFEASIBLE, Backend, Heat
from gpu_aco._colony.annealing import Annealing
from gpu_aco._colony.classic import ClassicColony
from gpu_aco._colony.state import State
from gpu_aco._colony.stopping import StoppingRule
from gpu_aco._tensors.tensors import Records


class RefiningColony:
    """Unless `begin` gives them a layout, ants each build a classic one."""

    def __init__(
        self, backend: Backend, stopping: StoppingRule, annealing: Annealing, classic: ClassicColony
    ) -> None:
        self._backend = backend
        self._stopping = stopping
        self._annealing = annealing
        self._classic = classic
        self.has_begun = False
        self._selects = True
        # With fewer moves than this, loading each ant's layout would be most of an iteration.
        self._fewest_steps = max(1, annealing.steps // 4)
        self._steps = self._fewest_steps if stopping.is_timed else annealing.steps
        self._fraction = 0.0  # of the budget
        self._moves_since_trails = 0

    def iterate(self, iteration: int) -> bool:
        backend = self._backend
        if not self.has_begun:
            finished = self._classic.iterate(iteration)
            if not finished or backend.best_cost() == INFEASIBLE:
                return finished
            self.begin(backend.best_layout(), backend.best_cost())

        heat = self._cool(iteration)
        started = self._stopping.seconds
        finished = backend.refine(iteration, self._steps, heat, self._stopping.stop)
        backend.keep_best()
        self._moves_since_trails += self._steps * backend.coefficients.ants
        if self._stopping.is_timed:
            self._fit_steps_to_clock(started)
        if self._are_trails_due():
            self._moves_since_trails = 0
            backend.update_trails()  # 5.7 to 5.9
            backend.average_trails()
        return finished

    def begin(self, layout: Records, cost: int, *, selects: bool = True) -> None:
        """Ants that have no layout take this one."""
        self._backend.average_trails()
        self._backend.start_refining(self._annealing.moves, layout, cost)
        self.has_begun = True
        self._selects = selects

    def state(self) -> State:
        kept = (self.has_begun, self._selects, self._fraction, self._moves_since_trails)
        return {"refining": kept}

    def restore(self, state: State) -> None:
        """The ants themselves are restored after this."""
        has_begun, selects, fraction, moves_since_trails = state["refining"]
        if has_begun:
            self.begin(self._backend.best_layout(), 0, selects=bool(selects))
        self._fraction = float(fraction)
        self._moves_since_trails = int(moves_since_trails)

    def _cool(self, iteration: int) -> Heat:
        before = self._fraction
        self._fraction = self._stopping.fraction(iteration + 1)
        heat = self._annealing.heat(before, self._fraction)
        return heat if self._selects else replace(heat, selection=0.0)

    def _are_trails_due(self) -> bool:
        if not self._backend.coefficients.trail_weight:
            return False
        is_time = self._moves_since_trails >= self._annealing.trail_period
        return is_time and not self._stopping.stop()

    def _fit_steps_to_clock(self, started: float) -> None:
        """An iteration should be short enough to cool smoothly, and long enough to be cheap."""
        self._backend.best_cost()  # waits for a GPU
        wanted = min(0.05, max(0.002, self._stopping.time_limit / 250))
        ratio = wanted / max(self._stopping.seconds - started, 1e-6)
        steps = math.ceil(self._steps * min(4, ratio**0.5))
        self._steps = min(max(steps, self._fewest_steps), 2**24)
