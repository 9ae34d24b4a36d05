"""Scoring locations in a window: by handling, move cost and trail, as in construction."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.arithmetic import Floats
from cpu_fallback.numpy_backend.draft import Box, Draft, Place, Plane
from gpu_aco._tensors.tensors import WORD, unpack_bits


class Bias(NamedTuple):
    """What is added to the handling: a constant, and a lean toward one corner of the window."""

    constant: np.float32
    x: np.float32
    y: np.float32


class Partners:
    """The machines, not lifted, that one machine has flow with."""

    def __init__(self, d: Draft, m: int) -> None:
        links = [link for link in d.shop.links[m] if link[0] not in d.lifted]
        self._resolution = d.shop.tensors.resolution
        self._ends = [(sends, d.ports[partner][1 - sends]) for partner, sends, _ in links]
        self._weights = np.array([link[2] for link in links], np.int64).astype(np.float32)[:, None]

    def handling(self, axis: int, plane: Plane, lines: Floats) -> Floats:
        if not self._ends:
            return np.zeros_like(lines)
        own = plane[7 + axis], plane[9 + axis]  # the input and the output
        targets = np.array([port[axis] - own[sends] for sends, port in self._ends], np.float32)
        parts = self._weights * np.abs(lines * self._resolution - targets[:, None])
        # sum() may pair them up, and would then round unlike the kernel.
        return np.asarray(np.add.accumulate(parts)[-1])


class Window:
    """An area, and what stands in it. A machine's clearance must lie inside it too."""

    def __init__(self, d: Draft, area: Box) -> None:
        self._draft, self._area = d, area
        self._claimed = np.zeros((area[3] - area[1], area[2] - area[0]), np.bool_)  # [y, x]
        self._bodies = np.zeros_like(self._claimed)
        for m in d.touching(area):
            self.occupy(d.places[m])

    def occupy(self, place: Place) -> None:
        shop, (x0, y0, _, _) = self._draft.shop, self._area
        _cells(self._claimed, shop.band(place), x0, y0)[...] = True
        if shop.tensors.has_clearances:
            _cells(self._bodies, shop.body(place), x0, y0)[...] = True

    def best(
        self, m: int, plane: int, partners: Partners, bias: Bias
    ) -> tuple[float, int, int, int] | None:
        """The lowest key, with its plane, y and x."""
        d, area = self._draft, self._area
        p, x0, y0 = d.shop.planes[plane], area[0], area[1]
        free = self._free(m, plane)
        if free is None or not free.any():
            return None
        x0, y0, (rows, columns) = x0 + p.left, y0 + p.front, free.shape
        xs = np.arange(x0, x0 + columns, dtype=np.float32)
        ys = np.arange(y0, y0 + rows, dtype=np.float32)
        x_costs = partners.handling(0, p, xs) + bias.x * (xs - (area[0] + area[2] - p.width) / 2)
        y_costs = partners.handling(1, p, ys) + bias.y * (ys - (area[1] + area[3] - p.height) / 2)
        keys = x_costs + (y_costs + bias.constant)[:, None]
        if d.heat.trail_gain:
            keys -= (
                d.heat.trail_gain * d.shop.terms.floor[p.table, y0 : y0 + rows, x0 : x0 + columns]
            )
        y, x = divmod(int(np.where(free, keys, np.inf).argmin()), columns)
        return float(keys[y, x]), plane, y0 + y, x0 + x

    def _free(self, m: int, plane: int) -> NDArray[np.bool_] | None:
        """[y, x], from the first corner at which the clearance is inside the window."""
        d, shop, t = self._draft, self._draft.shop, self._draft.shop.tensors
        p, (height, width) = shop.planes[plane], self._claimed.shape
        across, up = p.left + p.width + p.right, p.front + p.height + p.back
        columns, rows = width - across + 1, height - up + 1
        if columns <= 0 or rows <= 0:
            return None
        x0, y0 = self._area[0] + p.left, self._area[1] + p.front
        words = t.allowed[
            plane - t.count, x0 // WORD : (x0 + columns - 1) // WORD + 1, y0 : y0 + rows
        ]
        free = unpack_bits(words, x0 % WORD + columns)[:, x0 % WORD :]
        free &= ~_dilate(self._claimed, p.width, p.height)[p.front :, p.left :][:rows, :columns]
        if (across, up) != (p.width, p.height):
            free &= ~_dilate(self._bodies, across, up)
        for other in np.flatnonzero(t.gaps[m]).tolist() if shop.machines[m].widest_gap else ():
            if other not in d.lifted:
                gap, b = t.gaps.item(m, other), shop.body(d.places[other])
                near = b[0] - gap - p.width + 1, b[1] - gap - p.height + 1, b[2] + gap, b[3] + gap
                _cells(free, near, x0, y0)[...] = False
        return free


def _cells(cells: NDArray[np.bool_], box: Box, x0: int, y0: int) -> NDArray[np.bool_]:
    """The part of a box that lies in an array whose own corner is at x0, y0."""
    return cells[
        max(box[1] - y0, 0) : max(box[3] - y0, 0), max(box[0] - x0, 0) : max(box[2] - x0, 0)
    ]


def _dilate(cells: NDArray[np.bool_], width: int, height: int) -> NDArray[np.bool_]:
    """For each corner from which a box stays inside, whether it covers a set cell."""
    for length in (height, width):
        reach = 1
        while reach < length:
            step = min(reach, length - reach)
            cells, reach = cells[:-step] | cells[step:], reach * 2
        cells = cells.T
    return cells
