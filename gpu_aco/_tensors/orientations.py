"""The ways a machine can stand: at home, or in one of its distinct orientations on the grid."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gpu_aco._model.geometry import band, footprint, has_moved, locate
from gpu_aco._model.parts import Machine, Pose
from gpu_aco._model.problem import ProblemData
from gpu_aco._tensors.corners import Corners
from gpu_aco._tensors.floor_rules import FloorRules
from gpu_aco._tensors.grid import Grid

_MANY_BARS = 256


class Extent(NamedTuple):
    """The cells of a footprint, and of the clearance beyond them in floor directions."""

    width: int = 0
    height: int = 0
    left: int = 0
    front: int = 0
    right: int = 0
    back: int = 0


class Ports(NamedTuple):
    """In cells from an orientation's corner."""

    in_x: float = 0.0
    in_y: float = 0.0
    out_x: float = 0.0
    out_y: float = 0.0

    def shifted(self, x: int, y: int) -> "Ports":
        return Ports(self.in_x + x, self.in_y + y, self.out_x + x, self.out_y + y)


class Orientation(NamedTuple):
    """Before its ports become integers."""

    corner: tuple[int, int]
    extent: Extent
    ports: Ports
    rotation: int


NO_HOME = Orientation((0, 0), Extent(), Ports(), 0)


def home_orientation(machine: Machine, at: Pose, grid: Grid) -> Orientation:
    """Trimmed where the rules' tolerance lets it poke out of the grid."""
    if machine.fixed:  # the floor's rules keep others off it, so only its ports matter
        return Orientation((0, 0), Extent(), _ports(machine, at, grid), at.rotation)
    (x, y), extent, ports, _ = _orientation_at(machine, at, grid)
    x0 = min(max(x, 0), grid.width - 1)
    y0 = min(max(y, 0), grid.height - 1)
    x1 = max(x0 + 1, min(x + extent.width, grid.width))
    y1 = max(y0 + 1, min(y + extent.height, grid.height))
    trimmed = Extent(
        width=x1 - x0,
        height=y1 - y0,
        left=min(extent.left, x0),
        front=min(extent.front, y0),
        right=min(extent.right, grid.width - x1),
        back=min(extent.back, grid.height - y1),
    )
    return Orientation((x0, y0), trimmed, ports.shifted(x - x0, y - y0), at.rotation)


def appearance(machine: Machine, rotation: int, grid: Grid) -> tuple[float, ...]:
    """Equal for two rotations that nothing tells apart: not footprint, clearance or ports."""
    pose = Pose(0.0, 0.0, rotation)
    ports = (*locate(machine, pose, machine.input), *locate(machine, pose, machine.output))
    lengths = (*footprint(machine, pose), *band(machine, pose), *ports)
    return tuple(round(length / grid.cell, 9) for length in lengths)


def orientations_on_grid(
    problem: ProblemData, index: int, home: Pose | None, grid: Grid, rules: FloorRules
) -> list[tuple[Orientation, Corners]]:
    """A movable machine's distinct orientations that fit somewhere, and where.

    `home` is where it may stand apart from these.
    """
    machine = problem.machines[index]
    shape = replace(machine, name="", at=None, move_cost=0.0)
    found = []
    causes = []
    for rotation, orientation in _distinct_orientations(shape, machine.rotations, grid):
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
    shape: Machine, rotations: tuple[int, ...], grid: Grid
) -> list[tuple[int, Orientation]]:
    distinct: dict[tuple[float, ...], int] = {}
    for rotation in rotations:
        distinct.setdefault(appearance(shape, rotation, grid), rotation)
    return [
        (turn, _orientation_at(shape, Pose(0.0, 0.0, turn), grid)) for turn in distinct.values()
    ]


def _orientation_at(machine: Machine, pose: Pose, grid: Grid) -> Orientation:
    """The whole cells that a movable machine reserves at a pose."""
    body = footprint(machine, pose)
    outer = band(machine, pose)
    x0, y0 = grid.below(body.x0), grid.below(body.y0)
    x1, y1 = max(x0 + 1, grid.above(body.x1)), max(y0 + 1, grid.above(body.y1))
    extent = Extent(
        width=x1 - x0,
        height=y1 - y0,
        left=x0 - grid.below(outer.x0),
        front=y0 - grid.below(outer.y0),
        right=max(0, grid.above(outer.x1) - x1),
        back=max(0, grid.above(outer.y1) - y1),
    )
    return Orientation(
        (x0, y0), extent, _ports(machine, pose, grid).shifted(-x0, -y0), pose.rotation
    )


def _ports(machine: Machine, pose: Pose, grid: Grid) -> Ports:
    """In cells from the hall's corner."""
    coordinates = (*locate(machine, pose, machine.input), *locate(machine, pose, machine.output))
    return Ports(*(coordinate / grid.cell for coordinate in coordinates))
