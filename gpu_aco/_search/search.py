"""One colony's search from start to finish, on one backend."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gpu_aco._backends.interface import INFEASIBLE
from gpu_aco._backends.registry import Engine
from gpu_aco._errors import InfeasibleError, listing
from gpu_aco._model.policies import Policy
from gpu_aco._search.annealing import Annealing
from gpu_aco._search.budget import Budget
from gpu_aco._search.checkpoint import State, colony_state, restore_colony
from gpu_aco._search.colony import Classic, run_colony
from gpu_aco._search.packing import pack
from gpu_aco._search.refining import Refining
from gpu_aco._search.settings import Settings
from gpu_aco._search.tidy import is_legal_today
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.tensors import Records


class Standing(NamedTuple):
    iterations: int
    cost: float | None  # the best so far
    is_mark: bool  # whether the history takes it


class Search:
    """Begins afresh, from the layout `start`, or from a `state` that it gave earlier."""

    def __init__(
        self,
        compiled: Compiled,
        settings: Settings,
        engine: Engine,
        budget: Budget,
        start: Records | None = None,
        state: State | None = None,
        *,
        reheats: bool = False,
    ) -> None:
        t = compiled.tensors
        self._compiled, self._budget = compiled, budget
        self._backend = backend = engine.open(t, settings.coefficients(compiled))
        self._classic, self._refining = Classic(backend, budget), None
        self._is_warm = bool(state["is_warm"]) if state else start is not None and not reheats
        self.done = int(state["done"]) if state else 0
        if settings.method == "refine":
            annealing = Annealing.suited_to(t, settings.max_moves, warm_start=self._is_warm)
            self._refining = Refining(backend, budget, annealing, self._classic)
        if state:
            if self._refining:
                self._refining.restore(state)
            restore_colony(backend, state)
            return
        if is_legal_today(compiled.problem):
            today = np.tile(t.home_layout(), t.periods)
            backend.set_best(today, t.cost(today))
        limit = t.movable if settings.max_moves is None else settings.max_moves
        if start is None and limit < t.machines["stands"][: t.movable].sum():
            start = self._nearest_to_today()
        if start is not None:
            # A start with too many moves is cheap unfairly: it must neither win nor spread.
            cost, counts = t.cost(start), t.moves(start) <= limit
            if counts and cost < backend.best_cost():
                backend.set_best(start, cost)
            if self._refining:
                self._refining.begin(start, cost, selects=counts)

    def run(self) -> Iterator[Standing]:
        method, budget = self._refining or self._classic, self._budget
        for done, cost in run_colony(method, self._backend, budget, self.done):
            self.done = done
            best = None if cost == INFEASIBLE else cost * self._compiled.money
            yield Standing(self.done, best, budget.is_mark(self.done))

    def state(self) -> State:
        own = {"done": self.done, "is_warm": self._is_warm, **colony_state(self._backend)}
        return own | (self._refining.state() if self._refining else {})

    @property
    def has_layout(self) -> bool:
        return self._backend.best_cost() != INFEASIBLE

    def best(self) -> Records:
        """The best layout; or, if there is none, the error that says why."""
        if self.has_layout:
            return self._backend.best_layout()
        if self._budget.interrupted:
            raise KeyboardInterrupt
        if self._refining and self._refining.has_begun:
            raise self._too_few_moves()
        packing = self._classic.packing or pack(self._compiled.tensors, 0, lambda: True)
        raise self._infeasible(self._compiled.names(packing.left_out))

    def leaders(self, count: int) -> Records:
        """[ant, machine]: the cheapest of the ants' layouts that differ in cost."""
        costs, layouts = self._backend.ants()
        return layouts[np.unique(costs, return_index=True)[1][:count]]

    def policies(self) -> dict[Policy, Records]:
        return {}

    def close(self) -> None:
        self._backend.close()

    def _nearest_to_today(self) -> Records:
        """Where to begin when moves are limited, which classic construction knows nothing of."""
        backend = self._backend
        if self.has_layout:
            return backend.best_layout()
        packing = pack(backend.tensors, backend.coefficients.seed, self._budget.stop)
        if packing.layout is None:
            raise self._infeasible(self._compiled.names(packing.left_out))
        return packing.layout

    def _too_few_moves(self) -> InfeasibleError:
        problem, t = self._compiled.problem, self._compiled.tensors
        closest = min(self._backend.ants()[1], key=t.moves)
        names = self._compiled.names(t.moved(closest)[0].nonzero()[0].tolist())
        return InfeasibleError(
            f"{problem.source or problem.name}: no legal layout was found within max_moves. "
            f"The closest moves {len(names)}: {listing(names)}.",
            names,
        )

    def _infeasible(self, names: list[str]) -> InfeasibleError:
        problem = self._compiled.problem
        return InfeasibleError(
            f"{problem.source or problem.name}: no legal layout was found. In the best attempt, "
            f"{listing(names)} failed to fit. Try a longer search, a cell finer than "
            f"{self._compiled.grid.cell:g}, or looser zones, clearances and separations.",
            names,
        )
