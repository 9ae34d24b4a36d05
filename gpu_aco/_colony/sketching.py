"""Coarse first: the overall arrangement of a large plant, from sketches that cannot jam."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gpu_aco._backends.interface import BATCH, Backend, Bins, SketchHeat, as_float32
from gpu_aco._colony.annealing import Annealing
from gpu_aco._colony.bins import BIN_AREA, bins_of, divide_into_bins
from gpu_aco._colony.pace import Pace
from gpu_aco._colony.state import State
from gpu_aco._colony.stopping import StoppingRule
from gpu_aco._packing.settling import settle
from gpu_aco._packing.sites import on_finer_grid
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.tensors import Records
from gpu_aco._tuning import TUNING

Drawn = NDArray[np.int32]  # [sketch, movable]: each machine's bin


class Sketches:
    """They take the first share of the budget, and begin at the best layout known."""

    def __init__(
        self,
        compiled: Compiled,
        coarse: Compiled,
        backend: Backend,
        stopping: StoppingRule,
        annealing: Annealing,
    ) -> None:
        self._compiled = compiled
        self._coarse = coarse  # the same problem, on a grid whose cells can be looked at
        self._backend = backend
        self._stopping = stopping
        self._scale = annealing.scale
        regions = annealing.moves.regions
        self._count = backend.coefficients.ants * min(TUNING.sketching.most_for_each_ant, regions)
        moves = annealing.steps * TUNING.sketching.moves_in_place_of_one
        self._pace = Pace(stopping, moves // regions // BATCH)
        self._drawn: Drawn = np.zeros((0, compiled.tensors.movable), np.int32)

    def has_budget(self, iteration: int) -> bool:
        return self._progress(iteration) < 1

    def iterate(self, iteration: int) -> bool:
        """False if the stopping rule cut it short."""
        if not len(self._drawn):
            first = bins_of(self._compiled.tensors, self._backend.best_layout(), self._bins)
            self._drawn = np.tile(first, (self._count, 1))
        started = self._stopping.seconds
        before = self._progress(iteration)
        heat = self._heat(self._progress(iteration + 1))
        drawn = self._backend.sketch(
            self._bins, self._drawn, iteration, self._pace.steps, heat, self._stopping.stop
        )
        if drawn is None:
            return False
        self._pace.fit_to(self._stopping.seconds - started)
        self._drawn = drawn
        self._select(before, self._progress(iteration + 1))
        return True

    def layout(self) -> Records | None:
        """A legal one after the best sketch, if there is any."""
        if not len(self._drawn):
            return None
        compiled, coarse = self._compiled, self._coarse
        centres = self._bins.centres[self._drawn[self._ranking()[0]]] / compiled.tensors.resolution
        cells_in_one = round(coarse.grid.cell / compiled.grid.cell)
        settled = settle(coarse.tensors, centres / cells_in_one, self._stopping.stop)
        return None if settled is None else on_finer_grid(settled, coarse, compiled)

    def state(self) -> State:
        return {"sketches": self._drawn}

    def restore(self, state: State) -> None:
        drawn = state["sketches"]
        fits = drawn.dtype == np.int32 and drawn.shape[1:] == self._drawn.shape[1:]
        if not fits or not np.isin(drawn, range(len(self._bins.centres))).all():
            raise ValueError("its sketches do not fit this problem")
        self._drawn = drawn

    @cached_property
    def _bins(self) -> Bins:
        return divide_into_bins(self._compiled.tensors, self._coarse.tensors)

    def _progress(self, done: int) -> float:
        return min(1.0, self._stopping.fraction(done) / TUNING.sketching.share)

    def _heat(self, progress: float) -> SketchHeat:
        # A sketch swells or shrinks until its crowding costs half of what its handling does.
        wanted_crowding = TUNING.sketching.density * BIN_AREA * int(self._bins.areas.sum())
        hottest, coldest = TUNING.sketching.start_temperature, TUNING.sketching.end_temperature
        return SketchHeat(
            temperature=as_float32(self._scale * hottest * (coldest / hottest) ** progress),
            pressure=as_float32(float(self._handling().mean()) / 2 / wanted_crowding),
        )

    def _select(self, before: float, now: float) -> None:
        """The best take the places of the worst, as many as fall due between two moments."""
        in_all = TUNING.sketching.turnover * len(self._drawn)
        if count := min(int(in_all * now) - int(in_all * before), len(self._drawn) // 2):
            ranking = self._ranking()
            self._drawn[ranking[-count:]] = self._drawn[ranking[:count]]

    def _handling(self) -> NDArray[np.int64]:
        """[sketch]"""
        tensors = self._compiled.tensors
        points = np.empty((len(self._drawn), tensors.count, 2), np.int32)
        points[:, : tensors.movable] = self._bins.centres[self._drawn]
        points[:, tensors.movable :] = tensors.fixed_inputs
        partners = tensors.links["partner"]
        counts = tensors.counted_links
        apart = np.abs(points[:, tensors.link_owners[counts]] - points[:, partners[counts]])
        return np.asarray(apart.sum(axis=2, dtype=np.int64) @ tensors.link_weights[counts])

    def _ranking(self) -> NDArray[np.intp]:
        """Best first, by what each would cost if all were spread equally thin."""
        bins = self._bins
        loads = np.array([np.bincount(each, bins.areas, len(bins.centres)) for each in self._drawn])
        crowding = (loads**2 * bins.stiffness).sum(axis=1)
        return np.argsort(self._handling() * np.sqrt(crowding), kind="stable")
