"""Where each machine may stand, given all that never moves. Zones, aisles and columns end here."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.checks import fixed_footprints, outside_zone
from gpu_aco._model.geometry import Boxes, band, footprint, stack
from gpu_aco._model.parts import Box, Pose
from gpu_aco._model.problem import ProblemData
from gpu_aco._tensors.corners import Corners
from gpu_aco._tensors.grid import Grid


class FloorRules:
    """Machines that the floor treats alike get the very same `Corners`."""

    def __init__(self, problem: ProblemData, grid: Grid) -> None:
        self._problem = problem
        self._grid = grid
        fixed = fixed_footprints(problem)
        self._fixed = stack(fixed.values())
        self._fixed_bands = stack(
            band(machine, machine.at)
            for machine in problem.machines
            if machine.fixed and machine.at
        )
        self._too_near: list[list[Box]] = [[] for _ in problem.machines]
        for a, b, gap in problem.separations:
            for index, other in ((a, b), (b, a)):
                if box := fixed.get(other):
                    wider = Box(box.x0 - gap, box.y0 - gap, box.x1 + gap, box.y1 + gap)
                    self._too_near[index].append(wider)
        self._outside = cache(lambda zone: outside_zone(problem, zone) if zone else stack(()))
        self._known: dict[tuple[object, ...], tuple[Corners, str]] = {}

    def corners(self, index: int, rotation: int) -> tuple[Corners, str]:
        """The grid points that the machine's corner may take; and, if none, why."""
        machine = self._problem.machines[index]
        pose = Pose(0.0, 0.0, rotation)
        needs = (
            footprint(machine, pose),
            band(machine, pose),
            machine.zone,
            (*self._too_near[index],),
        )
        if needs not in self._known:
            self._known[needs] = self._corners(*needs)
        return self._known[needs]

    def _corners(
        self, body: Box, outer: Box, zone: str | None, too_near: tuple[Box, ...]
    ) -> tuple[Corners, str]:
        floor = self._problem.floor
        x0, x1 = self._inside(outer.x0, outer.x1, floor.width, self._grid.width)
        y0, y1 = self._inside(outer.y0, outer.y1, floor.height, self._grid.height)
        size = f"{outer.width:g} × {outer.height:g}"
        if outer != body:
            size += " with its clearance"
        too_large = f"it is {size}, and the floor is {floor.width:g} × {floor.height:g}"
        corners = Corners((x0, y0, x1, y1))
        stages = [(corners, too_large)]
        for shape, obstacles, cause in (
            (body, self._outside(zone), f"its zone {zone!r} has no room for it"),
            (outer, floor.blocked_boxes, "the blocked areas leave no room for it"),
            (body, floor.aisle_boxes, "the aisles leave no room for it"),
            (outer, self._fixed, "the fixed machines leave no room for it"),
            (body, self._fixed_bands, "the fixed machines' clearances leave no room for it"),
            (body, stack(too_near), "no place is far enough from the fixed machines"),
        ):
            if len(obstacles):
                corners = corners.without(self._overlapping(shape, obstacles))
                stages.append((corners, cause))
        if corners.has_any():
            return corners, ""
        return next(stage for stage in stages if not stage[0].has_any())

    def _inside(self, low: float, high: float, extent: float, cells: int) -> tuple[int, int]:
        first, end = self._grid.above(-low), self._grid.below(extent - high) + 1
        return min(first, cells), min(max(0, end), cells)

    def _overlapping(self, shape: Box, boxes: Boxes) -> NDArray[np.float64]:
        """[obstacle, 4]: the corners from which a shape would overlap each."""
        grid = self._grid
        first = np.floor((boxes[:, :2] - shape[2:] + grid.slack) / grid.cell) + 1
        end = np.ceil((boxes[:, 2:] - shape[:2] - grid.slack) / grid.cell)
        return np.hstack([first, end])
