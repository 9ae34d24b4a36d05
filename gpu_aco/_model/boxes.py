"""Many rectangles at once, in time that grows with their number and not with their pairs."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.geometry import TOLERANCE, Boxes, stack
from gpu_aco._model.parts import Box

Indices = NDArray[np.intp]

_BAND = 128  # boxes
_FEW_RECTANGLES = 64


def overlapping_pairs(first: Boxes, second: Boxes) -> tuple[Indices, Indices]:
    """The index into each, for every pair that overlaps. A box at infinity overlaps nothing."""
    from_west = np.argsort(first[:, 0], kind="stable")
    from_west = from_west[np.isfinite(first[from_west, 0])]
    wests, souths, easts, norths = second.T + np.array([1, 1, -1, -1])[:, None] * TOLERANCE
    ones, others = [from_west[:0]], [from_west[:0]]
    # A band of the floor at a time, against only what reaches into that band.
    for start in range(0, len(from_west), _BAND):
        band = from_west[start : start + _BAND]
        x0, y0, x1, y1 = first[band].T[..., None]
        (near,) = np.nonzero((wests < x1.max()) & (easts > x0.min()))
        across = (wests[near] < x1) & (easts[near] > x0)
        rows, columns = np.nonzero(across & (souths[near] < y1) & (norths[near] > y0))
        ones.append(band[rows])
        others.append(near[columns])
    return np.concatenate(ones), np.concatenate(others)


def painted(rectangles: NDArray[Any], width: int, height: int) -> NDArray[np.bool_]:
    """[y, x]: the cells in any of some rectangles of whole cells, which lie within the grid."""
    cells = np.zeros((height, width), np.bool_)
    sides = np.maximum(rectangles[:, 2:] - rectangles[:, :2], 0).astype(np.int64)
    # Filling a cell is far cheaper than summing over it, but each fill is a call.
    filling = 10_000 * len(rectangles) + int(sides.prod(axis=1).sum())
    if len(rectangles) <= _FEW_RECTANGLES or filling < 100 * cells.size:
        for x0, y0, x1, y1 in rectangles.tolist():
            cells[y0:y1, x0:x1] = True
        return cells
    x0, y0, x1, y1 = rectangles[sides.all(axis=1)].T
    steps = np.zeros((height + 1) * (width + 1), np.int32)
    for xs, ys, step in ((x0, y0, 1), (x1, y1, 1), (x0, y1, -1), (x1, y0, -1)):
        np.add.at(steps, ys * (width + 1) + xs, np.int32(step))
    covers = steps.reshape(height + 1, width + 1)
    for axis in (0, 1):
        np.cumsum(covers, axis=axis, out=covers)
    return covers[:height, :width] > 0


def uncovered(area: Box, covers: Sequence[Box] | Boxes) -> Iterator[Box]:
    """The part of `area` that no cover reaches, as disjoint boxes. Slivers are left out."""
    began: dict[tuple[float, float], float] = {}  # the x at which each open span did
    for x0, _, lows, highs in _strips(area, covers):
        spans = set(zip(lows.tolist(), highs.tolist(), strict=True))
        for y0, y1 in sorted(began.keys() - spans):
            yield Box(began.pop((y0, y1)), y0, x0, y1)
        began |= dict.fromkeys(sorted(spans - began.keys()), x0)
    yield from (Box(x0, y0, area.x1, y1) for (y0, y1), x0 in began.items())


def uncovered_area(area: Box, covers: Sequence[Box] | Boxes) -> float:
    strips = _strips(area, covers)
    return sum((x1 - x0) * float((highs - lows).sum()) for x0, x1, lows, highs in strips)


def _strips(area: Box, covers: Iterable[Box] | Boxes) -> Iterator[tuple[float, float, Any, Any]]:
    """From west to east, each with the lower and upper ends of what is uncovered in it."""
    boxes = covers if isinstance(covers, np.ndarray) else stack(covers)
    wests, souths, easts, norths = boxes[np.argsort(boxes[:, 1])].T.copy()
    cuts = np.unique(np.clip([area.x0, area.x1, *wests, *easts], area.x0, area.x1))
    for x0, x1 in pairwise(cuts.tolist()):
        if x1 - x0 <= TOLERANCE:
            continue
        middle = (x0 + x1) / 2
        across = (wests <= middle) & (middle <= easts)
        lows = np.maximum.accumulate(np.concatenate([[area.y0], norths[across]]))
        highs = np.minimum(np.concatenate([souths[across], [area.y1]]), area.y1)
        is_open = highs - lows > TOLERANCE
        yield x0, x1, lows[is_open], highs[is_open]
