"""Footprints, clearances and ports in true coordinates."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.parts import Box, Machine, Point, Pose, Poses

TOLERANCE = 1e-6  # lengths this close count as equal

Boxes = NDArray[np.float64]  # [box, 4], as in Box


def locate(machine: Machine, pose: Pose, point: Point) -> Point:
    """Where a point given at rotation 0 lies once the machine stands at `pose`."""
    u, v = point
    width, height = machine.width, machine.height
    if pose.rotation >= 180:
        u, v = width - u, height - v
    if pose.rotation % 180:
        u, v = height - v, u
    return pose.x + u, pose.y + v


def footprint(machine: Machine, pose: Pose) -> Box:
    width, height = machine.width, machine.height
    if pose.rotation % 180:
        width, height = height, width
    return Box(pose.x, pose.y, pose.x + width, pose.y + height)


def band(machine: Machine, pose: Pose) -> Box:
    """The footprint together with its clearance."""
    turns = pose.rotation // 90
    west, south, east, north = (machine.clearance[(side - turns) % 4] for side in range(4))
    body = footprint(machine, pose)
    return Box(body.x0 - west, body.y0 - south, body.x1 + east, body.y1 + north)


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


def footprints_and_bands(machines: Sequence[Machine], poses: Poses) -> tuple[Boxes, Boxes]:
    """Of all machines at once. One without a pose is at infinity."""
    placed = np.array([pose or (np.inf, np.inf, 0) for pose in poses], np.float64).reshape(-1, 3)
    sizes = [(each.width, each.height, *each.clearance) for each in machines]
    shapes = np.array(sizes).reshape(-1, 6)
    corners = placed[:, :2]
    turns = placed[:, 2:].astype(int) // 90
    sides = np.where(turns % 2, shapes[:, 1::-1], shapes[:, :2])
    bodies = np.hstack([corners, corners + sides])
    clearances = np.take_along_axis(shapes[:, 2:], (np.arange(4) - turns) % 4, axis=1)
    return bodies, bodies + clearances * (-1, -1, 1, 1)


def gaps(one: Box | Boxes, other: Boxes) -> NDArray[np.float64]:
    """Along the axis that parts two boxes most; negative for an overlap. They broadcast."""
    first = np.asarray(one)
    along_x = np.maximum(other[..., 0] - first[..., 2], first[..., 0] - other[..., 2])
    along_y = np.maximum(other[..., 1] - first[..., 3], first[..., 1] - other[..., 3])
    widest: NDArray[np.float64] = np.maximum(along_x, along_y)
    return widest


def overlaps(one: Box | Boxes, other: Boxes) -> NDArray[np.bool_]:
    return gaps(one, other) < -TOLERANCE
