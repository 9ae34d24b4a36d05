"""Footprints, clearances and ports in true coordinates."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.parts import Box, Machine, Point, Pose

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


def gaps(box: Box, others: Boxes) -> NDArray[np.float64]:
    """The gap to each other box along the axis that parts them most; negative for an overlap."""
    along_x = np.maximum(others[:, 0] - box.x1, box.x0 - others[:, 2])
    along_y = np.maximum(others[:, 1] - box.y1, box.y0 - others[:, 3])
    return np.maximum(along_x, along_y)


def overlaps(box: Box, others: Boxes) -> NDArray[np.bool_]:
    return gaps(box, others) < -TOLERANCE


def uncovered(area: Box, covers: Sequence[Box]) -> list[Box]:
    """The part of `area` that no cover reaches, as disjoint boxes. Slivers are left out."""
    boxes = stack(sorted(covers, key=lambda box: box.y0))
    cuts = np.unique(np.clip([area.x0, area.x1, *boxes[:, 0], *boxes[:, 2]], area.x0, area.x1))
    pieces: list[Box] = []
    for x0, x1 in pairwise(cuts.tolist()):
        if x1 - x0 <= TOLERANCE:
            continue
        middle = (x0 + x1) / 2
        across = boxes[(boxes[:, 0] <= middle) & (middle <= boxes[:, 2])]
        lows = np.maximum.accumulate(np.concatenate([[area.y0], across[:, 3]]))
        highs = np.minimum(np.concatenate([across[:, 1], [area.y1]]), area.y1)
        holes = highs - lows > TOLERANCE
        spans = zip(lows[holes].tolist(), highs[holes].tolist(), strict=True)
        pieces += (Box(x0, y0, x1, y1) for y0, y1 in spans)
    return pieces
