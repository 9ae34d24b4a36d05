"""The refining colony: construct once, and perhaps sketch; then refine, and keep the best."""

from dataclasses import replace

from gpu_aco._backends.interface import INFEASIBLE, Backend, Heat
from gpu_aco._colony.annealing import Annealing
from gpu_aco._colony.loop import Colony
from gpu_aco._colony.pace import Pace
from gpu_aco._colony.sketching import Sketches
from gpu_aco._colony.state import State, stored_number
from gpu_aco._colony.stopping import StoppingRule
from gpu_aco._tensors.tensors import Records


class RefiningColony:
    """Unless `begin` gives them a layout, ants get theirs from the `builders`."""

    def __init__(
        self,
        backend: Backend,
        stopping: StoppingRule,
        annealing: Annealing,
        builders: Colony,
        sketches: Sketches | None = None,
    ) -> None:
        self._backend = backend
        self._stopping = stopping
        self._annealing = annealing
        self._builders = builders
        self._sketches = sketches
        self.has_begun = False
        self._selects = True
        self._pace = Pace(stopping, annealing.steps)
        self._fraction = 0.0  # of the budget

    def iterate(self, iteration: int) -> bool:
        backend = self._backend
        if not self.has_begun:
            finished = self._builders.iterate(iteration)
            if not finished or backend.best_cost() == INFEASIBLE:
                return finished
            self.begin(backend.best_layout(), backend.best_cost())
        elif self._sketches:
            if self._sketches.has_budget(iteration):
                return self._sketches.iterate(iteration)
            if (settled := self._sketches.layout()) is not None:
                self._restart_all_ants_from(settled)
            self._sketches = None

        heat = self._cool(iteration)
        started = self._stopping.seconds
        finished = backend.refine(iteration, self._pace.steps, heat, self._stopping.stop)
        backend.keep_best()
        if self._stopping.is_timed:
            backend.best_cost()  # waits for a GPU
        self._pace.fit_to(self._stopping.seconds - started)
        return finished

    def begin(self, layout: Records, cost: int, *, selects: bool = True) -> None:
        """Ants that have no layout take this one."""
        self._backend.start_refining(self._annealing.moves, layout, cost)
        self.has_begun = True
        self._selects = selects

    def state(self) -> State:
        state = {"refining": (self.has_begun, self._selects, self._fraction)}
        return state | self._sketches.state() if self._sketches else state

    def restore(self, state: State) -> None:
        """The ants themselves are restored after this."""
        has_begun, selects, fraction = state["refining"][:3]  # format 1 has a fourth
        if has_begun:
            self.begin(self._backend.best_layout(), 0, selects=bool(selects))
        self._fraction = stored_number(fraction, most=1)
        if self._sketches and "sketches" in state:
            self._sketches.restore(state)
        else:
            self._sketches = None

    def _cool(self, iteration: int) -> Heat:
        before = self._fraction
        self._fraction = self._stopping.fraction(iteration + 1)
        heat = self._annealing.heat(before, self._fraction)
        return heat if self._selects else replace(heat, selection=0.0)

    def _restart_all_ants_from(self, layout: Records) -> None:
        costs, layouts = self._backend.ants()
        costs[:] = self._backend.tensors.cost(layout)
        layouts[:] = layout
        self._backend.set_ants(costs, layouts)
