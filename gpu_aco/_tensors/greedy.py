"""Placing machines one by one, as far south and west as they go. It never looks at cells."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.boxes import painted
from gpu_aco._model.checks import outside_zone
from gpu_aco._model.geometry import TOLERANCE, stack
from gpu_aco._model.parts import ORIGIN, Pose
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.shapes import (
    Shape,
    barred_corners,
    envelopes_in_use,
    extent_of,
    padded,
    shape_of,
    shapes_of,
)
from gpu_aco._tensors.floor_rules import floor_bars
from gpu_aco._tensors.grid import Grid

Floats = NDArray[np.float64]
Places = dict[int, Pose]  # by the machine's index

_ATTEMPTS = 4


class GreedyPacker:
    """With a `grid`, machines take whole cells, as in the search. Without, they stand anywhere."""

    def __init__(self, problem: ProblemData, grid: Grid | None) -> None:
        self._problem = problem
        self._grid = grid
        self._slack = grid.slack if grid else TOLERANCE / 5
        self.left_out: list[int] = []  # the machine that the latest attempt ended at, if any
        self._outside = cache(lambda zone: outside_zone(problem, zone) if zone else stack(()))
        self._apart: list[list[tuple[int, float]]] = [[] for _ in problem.machines]
        for a, b, distance in problem.separations:
            self._apart[a].append((b, distance))
            self._apart[b].append((a, distance))
        self._shapes = shapes_of(problem.machines, [ORIGIN] * len(problem.machines))
        self._envelopes = envelopes_in_use(self._shapes)
        self._stands = np.zeros(len(problem.machines), np.bool_)

    def pack(self, indices: Iterable[int], standing: Mapping[int, Pose]) -> Places | None:
        """Among the fixed machines and some others. The largest go first, or one that failed."""
        machines = self._problem.machines
        order = sorted(indices, key=lambda index: -machines[index].area)
        for attempt in range(_ATTEMPTS):
            self._begin(standing)
            places = self._in_turn(order, stands_upright=attempt % 2 == 1)
            self.left_out = order[len(places) :][:1]
            if not self.left_out:
                return places
            if not places:
                return None
            if attempt % 2:
                order.insert(0, order.pop(len(places)))
        return None

    def _begin(self, standing: Mapping[int, Pose]) -> None:
        self._stands[:] = False
        for index, machine in enumerate(self._problem.machines):
            if pose := machine.at if machine.fixed else standing.get(index):
                self._put(index, pose)

    def _in_turn(self, order: Sequence[int], *, stands_upright: bool) -> Places:
        """Up to the first that finds no room. Each is turned to reach least far north, or east."""
        places = {}
        for index in order:
            machine = self._problem.machines[index]
            found = (self._first_place(index, rotation) for rotation in self._rotations(index))
            options = {pose: extent_of(shape_of(machine, pose)) for pose in found if pose}
            if not options:
                break
            places[index] = min(
                options, key=lambda pose: options[pose].x1 if stands_upright else options[pose].y1
            )
            self._put(index, places[index])
        return places

    def _rotations(self, index: int) -> Iterable[int]:
        """Those that differ in the room that they take."""
        machine = self._problem.machines[index]
        distinct: dict[Shape, int] = {}
        for rotation in machine.rotations:
            distinct.setdefault(shape_of(machine, Pose(0.0, 0.0, rotation)), rotation)
        return distinct.values()

    def _put(self, index: int, pose: Pose) -> None:
        machine = self._problem.machines[index]
        shape = np.array(padded(shape_of(machine, pose), self._shapes.shape[1]))
        self._shapes[index] = shape if machine.fixed else self._whole_cells(shape)
        self._stands[index] = True

    def _first_place(self, index: int, rotation: int) -> Pose | None:
        machine, floor = self._problem.machines[index], self._problem.floor
        shape = shape_of(machine, Pose(0.0, 0.0, rotation))
        gaps = np.zeros(len(self._stands))
        for other, distance in self._apart[index]:
            gaps[other] = max(gaps[other], distance)
        standing = self._shapes[self._stands]
        of_others = barred_corners(np.array(shape), standing, gaps[self._stands], self._envelopes)
        of_floor = floor_bars(self._problem, shape, self._outside(machine.zone))
        bars = np.vstack([*(boxes for boxes, _ in of_floor), of_others.reshape(-1, 4)])
        extent = extent_of(shape)
        xs = self._stops(-extent.x0, floor.width - extent.x1, bars[:, 2])
        ys = self._stops(-extent.y0, floor.height - extent.y1, bars[:, 3])
        ranks = np.stack(
            [
                xs.searchsorted(bars[:, 0] + self._slack),
                ys.searchsorted(bars[:, 1] + self._slack),
                xs.searchsorted(bars[:, 2] - self._slack),
                ys.searchsorted(bars[:, 3] - self._slack),
            ],
            axis=1,
        )
        is_free = ~painted(ranks, len(xs), len(ys))
        if not is_free.any():
            return None
        row, column = divmod(int(is_free.argmax()), len(xs))
        x, y = (float(f"{length + 0.0:.15g}") for length in (xs[column], ys[row]))
        return Pose(x, y, rotation)

    def _stops(self, low: float, high: float, ends_of_bars: Floats) -> Floats:
        """A free corner stays free if it slides south or west, until it reaches one of these."""
        stops = np.unique(self._up(np.append(ends_of_bars[ends_of_bars > low], low)))
        return stops[stops <= high + self._slack]

    def _whole_cells(self, boxes: Floats) -> Floats:
        return np.concatenate([-self._up(-boxes[..., :2]), self._up(boxes[..., 2:])], axis=-1)

    def _up(self, lengths: Floats) -> Floats:
        if self._grid is None:
            return lengths
        return np.ceil((lengths - self._slack) / self._grid.cell) * self._grid.cell
