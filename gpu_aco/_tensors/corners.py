"""The grid points that a machine's corner may take, as rectangles. No size of grid adds to them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.boxes import painted

Rectangles = NDArray[np.int32]  # [rectangle, 4]: x0, y0, x1, y1, without the last column and row

_PROBES = 32  # along each axis


class Corners(NamedTuple):
    bounds: tuple[int, int, int, int]
    bars: Rectangles = np.zeros((0, 4), np.int32)  # the parts of it that are ruled out

    def without(self, bars: NDArray[np.generic]) -> "Corners":
        x0, y0, x1, y1 = self.bounds
        inside = np.clip(bars, (x0, y0, x0, y0), (x1, y1, x1, y1)).astype(np.int32)
        has_area = (inside[:, 0] < inside[:, 2]) & (inside[:, 1] < inside[:, 3])
        return Corners(self.bounds, np.vstack([self.bars, inside[has_area]]))

    def mask(self, width: int, height: int) -> NDArray[np.bool_]:
        """[y, x]"""
        x0, y0, x1, y1 = self.bounds
        mask = np.zeros((height, width), np.bool_)
        mask[y0:y1, x0:x1] = True
        return mask & ~painted(self.bars, width, height) if len(self.bars) else mask

    def at_least(self) -> int:
        """How many there are for certain."""
        x0, y0, x1, y1 = self.bounds
        lefts, bottoms, rights, tops = self.bars.T.astype(np.int64)
        return (x1 - x0) * (y1 - y0) - int((rights - lefts) @ (tops - bottoms))

    def has(self, x: int, y: int) -> bool:
        x0, y0, x1, y1 = self.bounds
        if not (x0 <= x < x1 and y0 <= y < y1):
            return False
        return not ((self.bars[:, :2] <= (x, y)) & (self.bars[:, 2:] > (x, y))).all(axis=1).any()

    def has_any(self) -> bool:
        x0, y0, x1, y1 = self.bounds
        if x0 >= x1 or y0 >= y1:
            return False
        if self.at_least() > 0:
            return True
        spread = np.linspace((x0, y0), (x1 - 1, y1 - 1), _PROBES).astype(int)
        if self._free_among(spread[:, 0], spread[:, 1]).any():
            return True
        # A free point stays free if it slides west and south, until a bar or the bounds stop it.
        stops = np.vstack([(x0, y0), self.bars[:, 2:]])
        xs, ys = np.unique(stops[:, 0]), np.unique(stops[:, 1])
        return bool(self._free_among(xs[xs < x1], ys[ys < y1]).any())

    def nearest(self, x: int, y: int) -> tuple[int, int] | None:
        """It is sought in ever larger windows, so that far bars cost next to nothing."""
        x0, y0, x1, y1 = self.bounds
        reach = 1
        while x0 < x1 and y0 < y1:
            reach *= 4
            window = max(x0, x - reach), max(y0, y - reach), min(x1, x + reach), min(y1, y + reach)
            if window[0] < window[2] and window[1] < window[3]:
                found = Corners(window).without(self.bars)._nearest_in_bounds(x, y)
                if window == self.bounds or (found and math.dist(found, (x, y)) < reach):
                    return found
        return None

    def _nearest_in_bounds(self, x: int, y: int) -> tuple[int, int] | None:
        """Each of its coordinates is the wished one, or lies beside a bar or at the bounds."""
        x0, y0, x1, y1 = self.bounds
        stops = np.vstack([(x, y), self.bars[:, :2] - 1, self.bars[:, 2:]])
        xs, ys = map(np.unique, np.clip(stops, (x0, y0), (x1 - 1, y1 - 1)).T)
        rows, columns = np.nonzero(self._free_among(xs, ys))
        if not len(rows):
            return None
        best = np.hypot(xs[columns] - x, ys[rows] - y).argmin()
        return int(xs[columns[best]]), int(ys[rows[best]])

    def _free_among(self, xs: NDArray[np.int64], ys: NDArray[np.int64]) -> NDArray[np.bool_]:
        """[y, x]: where sorted columns and rows cross."""
        ranks = np.empty_like(self.bars)
        ranks[:, 0::2] = xs.searchsorted(self.bars[:, 0::2])
        ranks[:, 1::2] = ys.searchsorted(self.bars[:, 1::2])
        return ~painted(ranks, len(xs), len(ys))
