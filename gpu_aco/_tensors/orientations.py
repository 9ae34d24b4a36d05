"""The ways a machine can stand: at home, or in one of its distinct orientations on the grid."""

from dataclasses import replace
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from gpu_aco._model.geometry import footprint, has_moved, locate
from gpu_aco._model.parts import Box, Machine, Point, Pose
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.shapes import Piece, Shape, shape_of
from gpu_aco._tensors.corners import Corners
from gpu_aco._tensors.floor_rules import FloorRules
from gpu_aco._tensors.grid import Grid

_MANY_BARS = 256
_NO_BOX = Box(0, 0, 0, 0)
_NO_SHAPE = (Piece(_NO_BOX, _NO_BOX, _NO_BOX),)


class Orientation(NamedTuple):
    """In cells from its corner: whole ones for its shape, but not yet for its ports."""

    corner: tuple[int, int]
    shape: Shape
    ports: tuple[Point, ...]
    rotation: int


NO_HOME = Orientation((0, 0), _NO_SHAPE, ((0.0, 0.0),), 0)


def home_orientation(machine: Machine, at: Pose, grid: Grid) -> Orientation:
    if machine.fixed:  # the floor's rules keep others off it, so only its ports matter
        return Orientation((0, 0), _NO_SHAPE, _ports(machine, at, grid, (0, 0)), at.rotation)
    return _orientation_at(machine, at, grid, is_trimmed=True)


def appearance(machine: Machine, rotation: int, grid: Grid) -> tuple[float, ...]:
    """Equal for two rotations that nothing tells apart: neither shape nor ports."""
    pose = Pose(0.0, 0.0, rotation)
    boxes = (box for piece in shape_of(machine, pose) for box in piece)
    ports = (locate(machine, pose, port) for port in machine.ports)
    return tuple(round(length / grid.cell, 9) for length in chain(*boxes, *ports))


def orientations_on_grid(
    problem: ProblemData, index: int, home: Pose | None, grid: Grid, rules: FloorRules
) -> list[tuple[Orientation, Corners]]:
    """A movable machine's distinct orientations that fit somewhere, and where.

    `home` is where it may stand apart from these.
    """
    machine = problem.machines[index]
    nameless = replace(machine, name="", at=None, move_cost=0.0)
    found = []
    causes = []
    for rotation, orientation in _distinct_orientations(nameless, machine.rotations, grid):
        corners, cause = rules.corners(index, rotation)
        causes.append(cause)
        fits = not cause
        # The grid point that is today's place should not be a second candidate. It does no harm,
        # being only dearer than the home, so a long list of bars is left for orientations to share.
        if fits and home and home == machine.at and len(corners.bars) < _MANY_BARS:
            x, y = round(home.x / grid.cell), round(home.y / grid.cell)
            if not has_moved(machine, Pose(grid.coordinate(x), grid.coordinate(y), rotation)):
                corners = corners.without(np.array([(x, y, x + 1, y + 1)]))
                fits = corners.has_any()
        if fits:
            found.append((orientation, corners))
    if not found and not home:
        turning = "" if machine.rotatable else " It is not rotatable."
        raise problem.error(
            index, f"fits nowhere on the grid of cell {grid.cell:g}: {causes[0]}.{turning}"
        )
    return found


@lru_cache(maxsize=1024)  # many machines are alike, and each period compiles them again
def _distinct_orientations(
    machine: Machine, rotations: tuple[int, ...], grid: Grid
) -> list[tuple[int, Orientation]]:
    distinct: dict[tuple[float, ...], int] = {}
    for rotation in rotations:
        distinct.setdefault(appearance(machine, rotation, grid), rotation)
    return [
        (rotation, _orientation_at(machine, Pose(0.0, 0.0, rotation), grid, is_trimmed=False))
        for rotation in distinct.values()
    ]


def _orientation_at(machine: Machine, pose: Pose, grid: Grid, *, is_trimmed: bool) -> Orientation:
    """The whole cells that a movable machine reserves at a pose.

    A home is trimmed where the rules' tolerance lets it poke out of the grid.
    """

    def span(low: float, high: float, cells: int) -> tuple[int, int]:
        first, end = grid.below(low), grid.above(high)
        if is_trimmed:
            first, end = min(max(first, 0), cells - 1), min(end, cells)
        return first, max(first + 1, end)

    whole = footprint(machine, pose)
    x, _ = span(whole.x0, whole.x1, grid.width)
    y, _ = span(whole.y0, whole.y1, grid.height)

    def in_cells(box: Box) -> Box:
        (x0, x1), (y0, y1) = span(box.x0, box.x1, grid.width), span(box.y0, box.y1, grid.height)
        return Box(x0 - x, y0 - y, x1 - x, y1 - y)

    shape = []
    for piece in shape_of(machine, pose):
        body = in_cells(piece.body)
        outer = (body if box == piece.body else _around(body, in_cells(box)) for box in piece[1:])
        shape.append(Piece(body, *outer))
    return Orientation((x, y), tuple(shape), _ports(machine, pose, grid, (x, y)), pose.rotation)


def _around(a: Box, b: Box) -> Box:
    return Box(min(a.x0, b.x0), min(a.y0, b.y0), max(a.x1, b.x1), max(a.y1, b.y1))


def _ports(machine: Machine, pose: Pose, grid: Grid, corner: tuple[int, int]) -> tuple[Point, ...]:
    located = (locate(machine, pose, port) for port in machine.ports)
    return tuple((x / grid.cell - corner[0], y / grid.cell - corner[1]) for x, y in located)
