"""Where each machine may stand, given all that never moves. Zones, aisles and columns end here."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.checks import fixed_footprints
from gpu_aco._model.geometry import band, footprint, stack, uncovered
from gpu_aco._model.parts import Box, Pose
from gpu_aco._model.problem import ProblemData
from gpu_aco._tensors.corners import Corners
from gpu_aco._tensors.grid import Grid


class FloorRules:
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

    def corners(self, index: int, rotation: int) -> tuple[Corners, str]:
        """The grid points that the machine's corner may take; and, if none, why."""
        floor = self._problem.floor
        grid = self._grid
        machine = self._problem.machines[index]
        pose = Pose(0.0, 0.0, rotation)
        body = footprint(machine, pose)
        outer = band(machine, pose)
        x0, x1 = self._inside(outer.x0, outer.x1, floor.width, grid.width)
        y0, y1 = self._inside(outer.y0, outer.y1, floor.height, grid.height)
        corners = Corners((x0, y0, x1, y1))
        if not corners.has_any():
            size = f"{outer.width:g} × {outer.height:g}"
            if outer != body:
                size += " with its clearance"
            return corners, f"it is {size}, and the floor is {floor.width:g} × {floor.height:g}"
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
                corners = corners.without(self._overlapping(shape, obstacles))
                if not corners.has_any():
                    return corners, cause
        return corners, ""

    def _inside(self, low: float, high: float, extent: float, cells: int) -> tuple[int, int]:
        first, end = self._grid.above(-low), self._grid.below(extent - high) + 1
        return min(first, cells), min(max(0, end), cells)

    def _overlapping(self, shape: Box, obstacles: Sequence[Box]) -> NDArray[np.float64]:
        """[obstacle, 4]: the corners from which a shape would overlap each."""
        grid = self._grid
        boxes = stack(obstacles)
        first = np.floor((boxes[:, :2] - shape[2:] + grid.slack) / grid.cell) + 1
        end = np.ceil((boxes[:, 2:] - shape[:2] - grid.slack) / grid.cell)
        return np.hstack([first, end])
