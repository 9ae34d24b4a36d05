"""One colony's search from start to finish, on one backend."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gpu_aco._backends.interface import INFEASIBLE, Engine
from gpu_aco._colony.annealing import Annealing
from gpu_aco._colony.building import BuildingColony
from gpu_aco._colony.classic import ClassicColony
from gpu_aco._colony.failures import no_paths, no_room, too_few_moves
from gpu_aco._colony.loop import run_colony
from gpu_aco._colony.parameters import Parameters
from gpu_aco._colony.refining import RefiningColony
from gpu_aco._colony.sketching import Sketches
from gpu_aco._colony.state import (
    State,
    colony_state,
    restore_colony,
    restore_trails,
    stored_count,
    trail_state,
)
from gpu_aco._colony.stopping import StoppingRule
from gpu_aco._model.policies import Policy
from gpu_aco._packing.sites import building_sites
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.tensors import Records


class Status(NamedTuple):
    iterations: int
    cost: float | None  # the best so far
    is_mark: bool  # whether the history takes it


class ColonySearch:
    """Begins afresh, from the layout `start`, or from a `state` that it gave earlier.

    From a start it stays cool enough to keep the outline, unless it `reheats`. The host has a copy
    of the best layout, which outlives a fault of the GPU.
    """

    def __init__(
        self,
        compiled: Compiled,
        parameters: Parameters,
        engine: Engine,
        stopping: StoppingRule,
        start: Records | None = None,
        state: State | None = None,
        *,
        reheats: bool = False,
    ) -> None:
        tensors = compiled.tensors
        if tensors.move_limit(parameters.max_moves) < 0:
            raise too_few_moves(compiled, tensors.home_layout()[None])
        self._compiled = compiled
        self._stopping = stopping
        self._backend = engine.open(tensors, parameters.coefficients(compiled))
        self._is_warm = bool(state["is_warm"]) if state else start is not None and not reheats
        self.done = 0
        self._classic = ClassicColony(self._backend, stopping)
        self._builders = BuildingColony(compiled, parameters, engine, stopping, self._backend)
        self._refining = None
        if parameters.method == "refine":
            self._refining = self._open_refining(parameters, engine)
        self._best_cost = INFEASIBLE
        self._best = tensors.empty_layout()
        if state:
            self._restore(state)
        else:
            self._begin(start, parameters.max_moves)
        self._copy_best(self._backend.best_cost())

    def run(self) -> Iterator[Status]:
        colony = self._refining or self._classic
        for done, cost in run_colony(colony, self._backend, self._stopping, self.done):
            self.done = done
            self._copy_best(cost)
            best = cost * self._compiled.money if self._is_legal(cost) else None
            yield Status(done, best, self._stopping.is_mark(done))

    def state(self) -> State:
        state = {"done": self.done, "is_warm": self._is_warm, **colony_state(self._backend)}
        return state | (self._refining.state() if self._refining else trail_state(self._backend))

    @property
    def has_layout(self) -> bool:
        return self._is_legal(self._best_cost)

    def best(self) -> Records:
        """The best layout; or, if there is none, the error that says why."""
        if self.has_layout:
            return self._best
        if self._stopping.interrupted:
            raise KeyboardInterrupt
        if self._backend.best_cost() != INFEASIBLE:
            raise no_paths(self._compiled, self._backend.best_layout())
        if not self._refining:
            raise no_room(self._compiled, self._classic.left_out())
        if not self._refining.has_begun:
            raise self._builders.failure()
        _, layouts = self._backend.ants()
        raise too_few_moves(self._compiled, layouts)

    def leaders(self, count: int) -> Records:
        """[ant, machine]: the cheapest of the ants' layouts that differ in cost."""
        costs, layouts = self._backend.ants()
        _, cheapest_first = np.unique(costs, return_index=True)
        return layouts[cheapest_first[:count]]

    def policies(self) -> dict[Policy, Records]:
        """Only a plan over several periods has any."""
        return {}

    def salvage(self) -> None:
        """Its best layout is on the host already."""

    def close(self) -> None:
        self._builders.close()
        self._backend.close()

    def _open_refining(self, parameters: Parameters, engine: Engine) -> RefiningColony:
        backend, stopping = self._backend, self._stopping
        annealing = Annealing.suited_to(backend.tensors, parameters, warm_start=self._is_warm)
        sketches = None
        if annealing.sketches and (coarse := next(building_sites(self._compiled, engine), None)):
            sketches = Sketches(self._compiled, coarse, backend, stopping, annealing)
        return RefiningColony(backend, stopping, annealing, self._builders, sketches)

    def _copy_best(self, cost: int) -> None:
        if cost < self._best_cost:
            self._best = self._backend.best_layout()
            self._best_cost = cost

    def _is_legal(self, cost: int) -> bool:
        return cost != INFEASIBLE and not self._compiled.tensors.is_fined(cost)

    def _restore(self, state: State) -> None:
        self.done = stored_count(state["done"])
        if self._refining:
            self._refining.restore(state)
        else:
            restore_trails(self._backend, state)
        restore_colony(self._backend, state)
        if self._refining and self._refining.has_begun and INFEASIBLE in state["costs"][:-1]:
            raise ValueError("an ant in it has no layout to refine")

    def _begin(self, start: Records | None, max_moves: int | None) -> None:
        backend = self._backend
        tensors = backend.tensors
        if self._compiled.today.is_legal:
            today = np.tile(tensors.home_layout(), tensors.periods)
            backend.set_best(today, tensors.cost(today))
        limit = tensors.move_limit(max_moves)
        if start is None and limit < tensors.standing:
            start = self._nearest_to_today()
        if start is None:
            return
        cost = tensors.cost(start)
        # A start with too many moves is cheap unfairly: it must neither win nor spread.
        is_within_limit = tensors.moves(start) <= limit
        if is_within_limit and cost < backend.best_cost():
            backend.set_best(start, cost)
        if self._refining:
            self._refining.begin(start, cost, selects=is_within_limit)

    def _nearest_to_today(self) -> Records:
        """Where to begin when moves are limited, which classic construction knows nothing of."""
        self._copy_best(self._backend.best_cost())
        return self._best if self.has_layout else self._builders.packed()
