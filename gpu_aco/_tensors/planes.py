"""The ways a machine can stand: at home, or in one of its distinct orientations on the grid."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.geometry import band, footprint, has_moved, locate
from gpu_aco._model.parts import Machine, Pose
from gpu_aco._model.problem import Problem
from gpu_aco._tensors.grid import Grid
from gpu_aco._tensors.masks import Masks
from gpu_aco._tensors.tensors import pack_bits


class Stance(NamedTuple):
    """A plane before its ports become integers."""

    corner: tuple[int, int]
    extent: tuple[int, ...]  # width, height, left, front, right, back
    ports: tuple[float, ...]  # input and output, in cells from the corner
    rotation: int


NO_HOME = Stance((0, 0), (0,) * 6, (0.0,) * 4, 0)


def stance(machine: Machine, pose: Pose, grid: Grid) -> Stance:
    """The whole cells that a machine reserves at a pose."""
    if machine.fixed:
        # The masks keep others off a fixed machine, so only its ports matter.
        x, y, extent = 0, 0, NO_HOME.extent
    else:
        body, outer = footprint(machine, pose), band(machine, pose)
        x, y = grid.below(body.x0), grid.below(body.y0)
        x1, y1 = max(x + 1, grid.above(body.x1)), max(y + 1, grid.above(body.y1))
        left, front = x - grid.below(outer.x0), y - grid.below(outer.y0)
        right, back = max(0, grid.above(outer.x1) - x1), max(0, grid.above(outer.y1) - y1)
        extent = (x1 - x, y1 - y, left, front, right, back)
    ports = (locate(machine, pose, point) for point in (machine.input, machine.output))
    offsets = tuple(v for px, py in ports for v in (px / grid.cell - x, py / grid.cell - y))
    return Stance((x, y), extent, offsets, pose.rotation)


def home_stance(machine: Machine, at: Pose, grid: Grid) -> Stance:
    """The stance at home, trimmed where the rules' tolerance lets it poke out of the grid."""
    home = stance(machine, at, grid)
    if machine.fixed:
        return home
    (x, y), (width, height, left, front, right, back) = home.corner, home.extent
    x0, y0 = min(max(x, 0), grid.width - 1), min(max(y, 0), grid.height - 1)
    x1, y1 = max(x0 + 1, min(x + width, grid.width)), max(y0 + 1, min(y + height, grid.height))
    margins = (
        min(left, x0),
        min(front, y0),
        min(right, grid.width - x1),
        min(back, grid.height - y1),
    )
    ports = tuple(v + shift for v, shift in zip(home.ports, (x - x0, y - y0) * 2, strict=True))
    return Stance((x0, y0), (x1 - x0, y1 - y0, *margins), ports, at.rotation)


def look(machine: Machine, rotation: int, grid: Grid) -> tuple[float, ...]:
    """Equal for two rotations that nothing tells apart: not footprint, clearance or ports."""
    pose = Pose(0.0, 0.0, rotation)
    ports = (*locate(machine, pose, machine.input), *locate(machine, pose, machine.output))
    lengths = (*footprint(machine, pose), *band(machine, pose), *ports)
    return tuple(round(length / grid.cell, 9) for length in lengths)


def orientations(
    problem: Problem, index: int, can_stay: bool, grid: Grid, masks: Masks
) -> list[tuple[Stance, NDArray[np.uint32]]]:
    """A movable machine's distinct orientations that fit somewhere, each with its bitmap."""
    machine = problem.machines[index]
    found, seen, causes = [], set(), []
    for rotation in machine.rotations:
        if (appearance := look(machine, rotation, grid)) in seen:
            continue
        seen.add(appearance)
        mask, cause = masks.allowed(index, rotation)
        causes.append(cause)
        if can_stay and machine.at:
            # The grid point that is the home must not be a second candidate.
            x, y = (round(v / grid.cell) for v in machine.at[:2])
            if not has_moved(machine, Pose(grid.coordinate(x), grid.coordinate(y), rotation)):
                mask[y : y + 1, x : x + 1] = False
        if mask.any():
            found.append((stance(machine, Pose(0.0, 0.0, rotation), grid), pack_bits(mask)))
    if not found and not can_stay:
        turning = "" if machine.rotatable else " It is not rotatable."
        raise problem.error(
            index, f"fits nowhere on the grid of cell {grid.cell:g}: {causes[0]}.{turning}"
        )
    return found
