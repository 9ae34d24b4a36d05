"""Footprints, clearances and ports in true coordinates."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.parts import NO_ROOM, Box, Clearance, Machine, Measures, Point, Pose

TOLERANCE = 1e-6  # lengths this close count as equal

Boxes = NDArray[np.float64]  # [box, 4], as in Box


def locate(machine: Machine | Measures, pose: Pose, point: Point) -> Point:
    """Where a point given at rotation 0 lies once the machine stands at `pose`."""
    u, v = point
    width, height = machine.width, machine.height
    if pose.rotation >= 180:
        u, v = width - u, height - v
    if pose.rotation % 180:
        u, v = height - v, u
    return pose.x + u, pose.y + v


def footprint(machine: Machine | Measures, pose: Pose) -> Box:
    width, height = machine.width, machine.height
    if pose.rotation % 180:
        width, height = height, width
    return Box(pose.x, pose.y, pose.x + width, pose.y + height)


def band(machine: Machine, pose: Pose) -> Box:
    """The footprint together with its clearance."""
    return grown_by_sides(footprint(machine, pose), machine.clearance, pose.rotation)


def workplace(machine: Machine, pose: Pose) -> Box:
    """The footprint together with its workspace."""
    return grown_by_sides(footprint(machine, pose), machine.workspace, pose.rotation)


def grown_by_sides(box: Box, room: Clearance, rotation: int) -> Box:
    """The sides are those of a machine that is turned so."""
    if room == NO_ROOM:
        return box
    west, south, east, north = (room[(side - rotation // 90) % 4] for side in range(4))
    return Box(box.x0 - west, box.y0 - south, box.x1 + east, box.y1 + north)


def has_moved(machine: Machine, pose: Pose) -> bool:
    """Whether `pose` differs from today's. A new machine has not moved."""
    return differ(machine.at, pose)


def differ(a: Pose | None, b: Pose | None) -> bool:
    """Whether going from one to the other is a move. From or to nowhere is none."""
    if a is None or b is None:
        return False
    return a.rotation != b.rotation or max(abs(a.x - b.x), abs(a.y - b.y)) > TOLERANCE


def manhattan(a: Point, b: Point) -> float:
    return abs(b[0] - a[0]) + abs(b[1] - a[1])


def stack(boxes: Iterable[Box]) -> Boxes:
    return np.array(list(boxes), dtype=np.float64).reshape(-1, 4)


def gaps(one: Box | Boxes, other: Boxes) -> NDArray[np.float64]:
    """Along the axis that parts two boxes most; negative for an overlap. They broadcast."""
    first = np.asarray(one)
    along_x = np.maximum(other[..., 0] - first[..., 2], first[..., 0] - other[..., 2])
    along_y = np.maximum(other[..., 1] - first[..., 3], first[..., 1] - other[..., 3])
    widest: NDArray[np.float64] = np.maximum(along_x, along_y)
    return widest


def overlaps(one: Box | Boxes, other: Boxes) -> NDArray[np.bool_]:
    return gaps(one, other) < -TOLERANCE
