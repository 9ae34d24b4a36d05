"""Where each machine may stand, given all that never moves. Zones, aisles and columns end here."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.checks import fixed_footprints
from gpu_aco._model.geometry import band, footprint, stack, uncovered
from gpu_aco._model.parts import Box, Pose
from gpu_aco._model.problem import ProblemData
from gpu_aco._tensors.grid import Grid


class Masks:
    def __init__(self, problem: ProblemData, grid: Grid) -> None:
        self._problem = problem
        self._grid = grid
        floor = problem.floor
        self._fixed = fixed_footprints(problem)
        self._fixed_bands = [
            band(machine, machine.at)
            for machine in problem.machines
            if machine.fixed and machine.at
        ]
        self._outside = {name: uncovered(floor.box, boxes) for name, boxes in floor.zones.items()}
        self._too_near: list[list[Box]] = [[] for _ in problem.machines]
        for a, b, gap in problem.separations:
            for index, other in ((a, b), (b, a)):
                if box := self._fixed.get(other):
                    wider = Box(box.x0 - gap, box.y0 - gap, box.x1 + gap, box.y1 + gap)
                    self._too_near[index].append(wider)

    def allowed(self, index: int, rotation: int) -> tuple[NDArray[np.bool_], str]:
        """[y, x]: the grid points that the machine's corner may take; and, if none, why."""
        floor = self._problem.floor
        machine = self._problem.machines[index]
        pose = Pose(0.0, 0.0, rotation)
        body = footprint(machine, pose)
        outer = band(machine, pose)
        mask = np.zeros((self._grid.height, self._grid.width), np.bool_)
        rows = self._inside(outer.y0, outer.y1, floor.height)
        mask[rows, self._inside(outer.x0, outer.x1, floor.width)] = True
        if not mask.any():
            size = f"{outer.width:g} × {outer.height:g}"
            if outer != body:
                size += " with its clearance"
            return mask, f"it is {size}, and the floor is {floor.width:g} × {floor.height:g}"
        zone = self._outside[machine.zone] if machine.zone else ()
        for shape, obstacles, cause in (
            (body, zone, f"its zone {machine.zone!r} has no room for it"),
            (outer, floor.blocked, "the blocked areas leave no room for it"),
            (body, floor.aisles, "the aisles leave no room for it"),
            (outer, list(self._fixed.values()), "the fixed machines leave no room for it"),
            (body, self._fixed_bands, "the fixed machines' clearances leave no room for it"),
            (body, self._too_near[index], "no place is far enough from the fixed machines"),
        ):
            if obstacles:
                self._avoid(mask, shape, obstacles)
                if not mask.any():
                    return mask, cause
        return mask, ""

    def _inside(self, low: float, high: float, extent: float) -> slice:
        return slice(self._grid.above(-low), max(0, self._grid.below(extent - high) + 1))

    def _avoid(self, mask: NDArray[np.bool_], shape: Box, obstacles: Sequence[Box]) -> None:
        grid = self._grid
        boxes = stack(obstacles)
        first = np.floor((boxes[:, :2] - shape[2:] + grid.slack) / grid.cell) + 1
        end = np.ceil((boxes[:, 2:] - shape[:2] - grid.slack) / grid.cell)
        spans = np.clip(np.hstack([first, end]), 0, max(mask.shape)).astype(int)
        for x0, y0, x1, y1 in spans.tolist():
            mask[y0:y1, x0:x1] = False
