"""The grid points that a machine's corner may take, as rectangles. No size of grid adds to them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Rectangles = NDArray[np.int32]  # [rectangle, 4]: x0, y0, x1, y1, without the last column and row

_PROBES = 8  # along each axis


class Corners(NamedTuple):
    bounds: tuple[int, int, int, int]
    bars: Rectangles = np.zeros((0, 4), np.int32)  # the parts of it that are ruled out

    def without(self, bars: NDArray[np.generic]) -> "Corners":
        x0, y0, x1, y1 = self.bounds
        inside = np.clip(bars, (x0, y0, x0, y0), (x1, y1, x1, y1)).astype(np.int32)
        has_area = (inside[:, :2] < inside[:, 2:]).all(axis=1)
        return Corners(self.bounds, np.vstack([self.bars, inside[has_area]]))

    def mask(self, width: int, height: int) -> NDArray[np.bool_]:
        """[y, x]"""
        x0, y0, x1, y1 = self.bounds
        mask = np.zeros((height, width), np.bool_)
        mask[y0:y1, x0:x1] = True
        for x0, y0, x1, y1 in self.bars.tolist():
            mask[y0:y1, x0:x1] = False
        return mask

    def at_least(self) -> int:
        """How many there are for certain."""
        x0, y0, x1, y1 = self.bounds
        barred = (self.bars[:, 2:] - self.bars[:, :2]).prod(axis=1, dtype=np.int64).sum()
        return (x1 - x0) * (y1 - y0) - int(barred)

    def has(self, x: int, y: int) -> bool:
        x0, y0, x1, y1 = self.bounds
        if not (x0 <= x < x1 and y0 <= y < y1):
            return False
        return not any(x0 <= x < x1 and y0 <= y < y1 for x0, y0, x1, y1 in self.bars.tolist())

    def has_any(self) -> bool:
        x0, y0, x1, y1 = self.bounds
        if x0 >= x1 or y0 >= y1:
            return False
        if not len(self.bars):
            return True
        spread = np.linspace((x0, y0), (x1 - 1, y1 - 1), _PROBES).astype(int)
        if self._has_any_among(spread[:, 0], spread[:, 1]):
            return True
        # A free point stays free if it slides west and south, until a bar or the bounds stop it.
        stops = np.vstack([(x0, y0), self.bars[:, 2:]])
        xs, ys = np.unique(stops[:, 0]), np.unique(stops[:, 1])
        return self._has_any_among(xs[xs < x1], ys[ys < y1])

    def _has_any_among(self, xs: NDArray[np.int64], ys: NDArray[np.int64]) -> bool:
        """Where sorted columns and rows cross."""
        is_free = np.ones((len(ys), len(xs)), np.bool_)
        columns = xs.searchsorted(self.bars[:, 0::2]).tolist()
        rows = ys.searchsorted(self.bars[:, 1::2]).tolist()
        for (first_column, end_column), (first_row, end_row) in zip(columns, rows, strict=True):
            is_free[first_row:end_row, first_column:end_column] = False
        return bool(is_free.any())
