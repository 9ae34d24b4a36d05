"""The refining ants' first layouts. Classic ants build them, on a grid coarse enough for that."""

from functools import cached_property

import numpy as np

from gpu_aco._backends.interface import INFEASIBLE, Backend, Engine
from gpu_aco._colony.classic import ClassicColony
from gpu_aco._colony.failures import no_room
from gpu_aco._colony.parameters import Parameters
from gpu_aco._colony.stopping import StoppingRule
from gpu_aco._errors import InfeasibleError
from gpu_aco._packing.packing import Packing, pack, pack_without_cells
from gpu_aco._packing.sites import building_sites, on_finer_grid
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.tensors import Records


class BuildingColony:
    """A classic colony with a backend of its own. What it builds goes to the refining `backend`.

    Where the machines fit on no coarse grid, it tries a finer one, and keeps trying there,
    unless they can be packed on the refining grid itself.
    """

    def __init__(
        self,
        compiled: Compiled,
        parameters: Parameters,
        engine: Engine,
        stopping: StoppingRule,
        backend: Backend,
    ) -> None:
        self._compiled = compiled
        self._parameters = parameters
        self._engine = engine
        self._stopping = stopping
        self._refining = backend
        self._coarser_first = filter(_may_hold_all, building_sites(compiled, engine))
        self._site = compiled  # the problem on the grid in hand
        self._colony: ClassicColony | None = None
        self._first_iteration = 0  # on that grid

    def iterate(self, iteration: int) -> bool:
        """False if the stopping rule cut it short."""
        while True:
            if self._colony:
                finished = self._colony.iterate(iteration - self._first_iteration)
                if self._colony.backend.best_cost() != INFEASIBLE:
                    self._hand_over(self._colony.backend)
                    self.close()
                    return finished
                if not finished:
                    self._pack_finely()
                    return False
            if not self._open_next(iteration):
                self._pack_finely()
                return True

    def packed(self) -> Records:
        """A layout that keeps as many of today's places as it can."""
        left_out = None
        for site in self._coarser_first:
            self._site = site
            layout, left_out = pack(site.tensors, self._parameters.seed, self._stopping.stop)
            if layout is not None:
                return on_finer_grid(layout, site, self._compiled)
        if self._fine_packing.layout is not None:
            return self._fine_packing.layout
        raise no_room(self._site, left_out) if left_out else self.failure()

    def failure(self) -> InfeasibleError:
        if self._colony:
            return no_room(self._site, self._colony.left_out())
        return no_room(self._compiled, self._fine_packing.left_out)

    def close(self) -> None:
        if self._colony:
            self._colony.close()
        self._colony = None

    @cached_property
    def _fine_packing(self) -> Packing:
        return pack_without_cells(self._compiled)

    def _pack_finely(self) -> None:
        if (layout := self._fine_packing.layout) is not None:
            self._refining.set_best(layout, self._compiled.tensors.cost(layout))
            self.close()

    def _open_next(self, iteration: int) -> bool:
        site = next(self._coarser_first, None)
        if site is None:
            return False
        self.close()
        tensors = site.tensors
        backend = self._engine.open(tensors, self._parameters.coefficients(site))
        if site.today.is_legal:
            backend.set_best(tensors.home_layout(), tensors.cost(tensors.home_layout()))
        self._site = site
        self._colony = ClassicColony(backend, self._stopping)
        self._first_iteration = iteration
        return True

    def _hand_over(self, built: Backend) -> None:
        costs, layouts = built.ants()
        costs = np.append(costs, built.best_cost())
        layouts = np.vstack([layouts, built.best_layout()])
        if self._site is not self._compiled:
            complete = costs != INFEASIBLE
            layouts[~complete] = -1
            layouts[complete] = on_finer_grid(layouts[complete], self._site, self._compiled)
            costs[complete] = [self._compiled.tensors.cost(layout) for layout in layouts[complete]]
        self._refining.set_ants(costs[:-1], layouts[:-1])
        if costs[-1] < self._refining.best_cost():
            self._refining.set_best(layouts[-1], int(costs[-1]))


def _may_hold_all(site: Compiled) -> bool:
    """Two machines at home may share a cell, so only the others' cells are counted."""
    tensors = site.tensors
    areas = tensors.footprints.prod(axis=1, dtype=np.int64)
    must_move = tensors.machines["can_stay"][: tensors.movable] == 0
    return int(areas[must_move].sum()) <= site.grid.cells
