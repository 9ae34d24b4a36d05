"""Rectangles of cells."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Box = tuple[int, int, int, int]  # x0, y0, x1, y1
Cell = tuple[int, int]
X, Y = 0, 1
FAR = 1 << 28  # beyond any floor


class Span(NamedTuple):
    low: int
    high: int


def box_of(x: int, y: int) -> Box:
    return x, y, x + 1, y + 1


def span_along(axis: int, box: Box) -> Span:
    return Span(box[axis], box[axis + 2])


def with_span(box: Box, axis: int, low: int, high: int) -> Box:
    """A box with another span along one axis."""
    return (low, box[1], high, box[3]) if axis == X else (box[0], low, box[2], high)


def shifted(box: Box, x: int, y: int) -> Box:
    return box[0] + x, box[1] + y, box[2] + x, box[3] + y


def grown(box: Box, by: int) -> Box:
    return box[0] - by, box[1] - by, box[2] + by, box[3] + by


def common_part(a: Box, b: Box) -> Box:
    return max(a[0], b[0]), max(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3])


def around_both(a: Box, b: Box) -> Box:
    return min(a[0], b[0]), min(a[1], b[1]), max(a[2], b[2]), max(a[3], b[3])


def overlap(a: Box, b: Box) -> bool:
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def is_inside(inner: Box, outer: Box) -> bool:
    x0, y0, x1, y1 = outer
    return inner[0] >= x0 and inner[1] >= y0 and inner[2] <= x1 and inner[3] <= y1


def overlapping(sides: NDArray[np.int32], box: Box) -> list[int]:
    """The indices of those of some boxes, [side, box], that overlap another."""
    x0, y0, x1, y1 = sides
    hits = (x0 < box[2]) & (x1 > box[0]) & (y0 < box[3]) & (y1 > box[1])
    indices: list[int] = hits.nonzero()[0].tolist()
    return indices
