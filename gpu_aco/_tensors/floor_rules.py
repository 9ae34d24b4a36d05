"""Where each machine may stand, given all that never moves. Zones, aisles and columns end here."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from gpu_aco._model.checks import outside_zone
from gpu_aco._model.geometry import Boxes, stack
from gpu_aco._model.parts import Pose
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.shapes import (
    Envelope,
    Shape,
    corners_that_meet,
    envelopes_in_use,
    extent_of,
    pairs_to_keep_apart,
    shape_of,
    shapes_of,
)
from gpu_aco._tensors.corners import Corners
from gpu_aco._tensors.grid import Grid

_Gaps = tuple[tuple[int, float], ...]  # the fixed machines to keep away from, by index

# [envelope]
_FIXED_IN_THE_WAY = (
    "the fixed machines' clearances leave no room for it",
    "the fixed machines leave no room for it",
    "the fixed machines' workplaces leave no room for it",
)


class FloorRules:
    """Machines that the floor treats alike get the very same `Corners`."""

    def __init__(self, problem: ProblemData, grid: Grid) -> None:
        self._problem = problem
        self._grid = grid
        self._today = shapes_of(problem.machines, problem.today)
        is_fixed = [machine.fixed and machine.at is not None for machine in problem.machines]
        self._fixed = self._today[is_fixed]
        self._gaps: list[_Gaps] = [() for _ in problem.machines]
        for a, b, gap in problem.separations:
            for index, other in ((a, b), (b, a)):
                if is_fixed[other]:
                    self._gaps[index] += ((other, gap),)
        self._outside = cache(lambda zone: outside_zone(problem, zone) if zone else stack(()))
        self._known: dict[tuple[object, ...], tuple[Corners, str]] = {}

    def corners(self, index: int, rotation: int) -> tuple[Corners, str]:
        """The grid points that the machine's corner may take; and, if none, why."""
        machine = self._problem.machines[index]
        needs = shape_of(machine, Pose(0.0, 0.0, rotation)), machine.zone, self._gaps[index]
        if needs not in self._known:
            self._known[needs] = self._corners(*needs)
        return self._known[needs]

    def _corners(self, shape: Shape, zone: str | None, gaps: _Gaps) -> tuple[Corners, str]:
        floor = self._problem.floor
        extent = extent_of(shape)
        x0, x1 = self._inside(extent.x0, extent.x1, floor.width, self._grid.width)
        y0, y1 = self._inside(extent.y0, extent.y1, floor.height, self._grid.height)
        size = f"{extent.width:g} × {extent.height:g}"
        if shape[0].band != shape[0].body:
            size += " with its clearance"
        elif shape[0].workplace != shape[0].body:
            size += " with its workspace"
        too_large = f"it is {size}, and the floor is {floor.width:g} × {floor.height:g}"
        corners = Corners((x0, y0, x1, y1))
        stages = [(corners, too_large)]
        of_floor = floor_bars(self._problem, shape, self._outside(zone))
        for bars, cause in (*of_floor, *self._fixed_bars(shape, gaps)):
            if len(bars):
                corners = corners.without(self._in_cells(bars))
                stages.append((corners, cause.format(zone=zone)))
        if corners.has_any():
            return corners, ""
        return next(stage for stage in stages if not stage[0].has_any())

    def _fixed_bars(self, shape: Shape, gaps: _Gaps) -> Iterator[tuple[Boxes, str]]:
        if not len(self._fixed):
            return
        ours = np.array(shape)
        bars = corners_that_meet(*pairs_to_keep_apart(ours, self._fixed))
        envelopes = max(2, envelopes_in_use(ours), envelopes_in_use(self._fixed))
        for envelope in (Envelope.BAND, Envelope.BODY, Envelope.WORKPLACE)[:envelopes]:
            yield bars[..., envelope, :].reshape(-1, 4), _FIXED_IN_THE_WAY[envelope]
        if gaps:
            others, distances = zip(*gaps, strict=True)
            bars = corners_that_meet(*pairs_to_keep_apart(ours, self._today[[*others]], distances))
            yield bars[..., -1, :].reshape(-1, 4), "no place is far enough from the fixed machines"

    def _inside(self, low: float, high: float, extent: float, cells: int) -> tuple[int, int]:
        first, end = self._grid.above(-low), self._grid.below(extent - high) + 1
        return min(first, cells), min(max(0, end), cells)

    def _in_cells(self, bars: Boxes) -> Boxes:
        """The grid points strictly inside each."""
        grid = self._grid
        first = np.floor((bars[:, :2] + grid.slack) / grid.cell) + 1
        end = np.ceil((bars[:, 2:] - grid.slack) / grid.cell)
        return np.hstack([first, end])


def floor_bars(
    problem: ProblemData, shape: Shape, outside_its_zone: Boxes
) -> Iterator[tuple[Boxes, str]]:
    """Open rectangles of corners that the floor rules out for a shape at the origin, and why."""
    floor = problem.floor
    for envelope, obstacles, cause in (
        (Envelope.BODY, outside_its_zone, "its zone {zone!r} has no room for it"),
        (Envelope.BAND, floor.blocked_boxes, "the blocked areas leave no room for it"),
        (Envelope.WORKPLACE, floor.aisle_boxes, "the aisles leave no room for it"),
    ):
        for piece in shape:
            yield corners_that_meet(piece[envelope], obstacles), cause
    for piece in shape:
        if piece.workplace != piece.body:
            bars = corners_that_meet(piece.workplace, floor.blocked_boxes)
            yield bars, "the blocked areas leave no room for its workspace"
