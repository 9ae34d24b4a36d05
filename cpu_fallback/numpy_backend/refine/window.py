"""Scoring locations in a window: by handling, move cost and trail, as in construction."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.refine.draft import Box, Draft, Place, Plane, X, Y
from cpu_fallback.numpy_backend.shared.arithmetic import Floats
from cpu_fallback.numpy_backend.shared.random import Random
from cpu_fallback.numpy_backend.shared.roles import TrailTerms
from gpu_aco._tensors.tensors import WORD, unpack_bits

Cells = NDArray[np.bool_]  # [y, x]


class Bias(NamedTuple):
    """What is added to the handling: a constant, a lean toward one corner, and the trail."""

    constant: np.float32
    lean_x: np.float32
    lean_y: np.float32
    trail_gain: float
    terms: TrailTerms


class Margin(NamedTuple):
    """Floor to leave free beside a machine for the moment, so that a path can arise there."""

    left: int = 0
    front: int = 0
    right: int = 0
    back: int = 0

    @classmethod
    def at_random(cls, way: int, random: Random) -> "Margin":
        """On one side, or on none."""
        if not way:
            return cls()
        chosen = random.below(5)
        return cls(*(way * (side == chosen) for side in range(4)))

    def around(self, plane: Plane) -> Plane:
        if not any(self):
            return plane
        return plane._replace(
            left=max(plane.left, self.left),
            front=max(plane.front, self.front),
            right=max(plane.right, self.right),
            back=max(plane.back, self.back),
        )


class Location(NamedTuple):
    """The least of these is the best."""

    cost: float
    plane: int
    y: int
    x: int


class Partners:
    """The machines, not lifted, that one machine has flow with."""

    def __init__(self, draft: Draft, machine: int) -> None:
        links = [link for link in draft.shop.links[machine] if link.partner not in draft.lifted]
        self._resolution = draft.shop.tensors.resolution
        self._ends = [(sends, draft.ports[partner][1 - sends]) for partner, sends, _ in links]
        weights = np.array([link.weight for link in links], np.int64)
        self._weights = weights.astype(np.float32)[:, None]

    def handling_along(self, axis: int, plane: Plane, lines: Floats) -> Floats:
        if not self._ends:
            return np.zeros_like(lines)
        offsets = (plane.in_x, plane.out_x) if axis == X else (plane.in_y, plane.out_y)
        targets = np.array([port[axis] - offsets[sends] for sends, port in self._ends], np.float32)
        parts = self._weights * np.abs(lines * self._resolution - targets[:, None])
        # sum() may pair them up, and would then round unlike the kernel.
        return np.asarray(np.add.accumulate(parts)[-1])


class Window:
    """An area, and what stands in it. A machine's clearance must lie inside it too."""

    def __init__(self, draft: Draft, area: Box, *, has_margins: bool) -> None:
        self._draft = draft
        self._marks_bodies = draft.shop.tensors.has_clearances or has_margins
        self._x0, self._y0, self._x1, self._y1 = area
        self._claimed = np.zeros((self._y1 - self._y0, self._x1 - self._x0), np.bool_)
        self._bodies = np.zeros_like(self._claimed)
        for machine in draft.touching(area):
            self.occupy(draft.places[machine])

    def occupy(self, place: Place) -> None:
        shop = self._draft.shop
        _part(self._claimed, shop.band(place), self._x0, self._y0)[...] = True
        if self._marks_bodies:
            _part(self._bodies, shop.body(place), self._x0, self._y0)[...] = True

    def best(
        self, machine: int, plane_index: int, margin: Margin, partners: Partners, bias: Bias
    ) -> Location | None:
        plane = margin.around(self._draft.shop.planes[plane_index])
        free = self._find_free(machine, plane_index, plane)
        if free is None or not free.any():
            return None
        rows, columns = free.shape
        x0, y0 = self._x0 + plane.left, self._y0 + plane.front
        xs = np.arange(x0, x0 + columns, dtype=np.float32)
        ys = np.arange(y0, y0 + rows, dtype=np.float32)
        middle_x = (self._x0 + self._x1 - plane.width) / 2
        middle_y = (self._y0 + self._y1 - plane.height) / 2
        x_costs = partners.handling_along(X, plane, xs) + bias.lean_x * (xs - middle_x)
        y_costs = partners.handling_along(Y, plane, ys) + bias.lean_y * (ys - middle_y)
        costs = x_costs + (y_costs + bias.constant)[:, None]
        if bias.trail_gain:
            terms = bias.terms.floor[plane.table, y0 : y0 + rows, x0 : x0 + columns]
            costs -= bias.trail_gain * terms
        y, x = divmod(int(np.where(free, costs, np.inf).argmin()), columns)
        return Location(float(costs[y, x]), plane_index, y0 + y, x0 + x)

    def _find_free(self, machine: int, plane_index: int, plane: Plane) -> Cells | None:
        """From the first corner at which the clearance is inside the window."""
        shop = self._draft.shop
        band_width = plane.left + plane.width + plane.right
        band_height = plane.front + plane.height + plane.back
        columns = self._x1 - self._x0 - band_width + 1
        rows = self._y1 - self._y0 - band_height + 1
        if columns <= 0 or rows <= 0:
            return None
        x0, y0 = self._x0 + plane.left, self._y0 + plane.front
        allowed = shop.tensors.allowed[plane_index - shop.tensors.count]
        words = allowed[x0 // WORD : (x0 + columns - 1) // WORD + 1, y0 : y0 + rows]
        free = unpack_bits(words, x0 % WORD + columns)[:, x0 % WORD :]
        body_hits = _dilate(self._claimed, plane.width, plane.height)
        free &= ~body_hits[plane.front :, plane.left :][:rows, :columns]
        if (band_width, band_height) != (plane.width, plane.height):
            free &= ~_dilate(self._bodies, band_width, band_height)
        if shop.machines[machine].widest_gap:
            for too_near in self._too_near(machine, plane):
                _part(free, too_near, x0, y0)[...] = False
        return free

    def _too_near(self, machine: int, plane: Plane) -> list[Box]:
        """The corners that are too near a machine which this one must keep apart from."""
        draft = self._draft
        gaps = draft.shop.tensors.gaps[machine]
        boxes = []
        for other in set(np.flatnonzero(gaps).tolist()) - draft.lifted:
            gap = gaps.item(other)
            x0, y0, x1, y1 = draft.shop.body(draft.places[other])
            left, bottom = x0 - gap - plane.width + 1, y0 - gap - plane.height + 1
            boxes.append((left, bottom, x1 + gap, y1 + gap))
        return boxes


def _part(cells: Cells, box: Box, x0: int, y0: int) -> Cells:
    """The part of a box that lies in an array whose own corner is at x0, y0."""
    rows = slice(max(box[1] - y0, 0), max(box[3] - y0, 0))
    columns = slice(max(box[0] - x0, 0), max(box[2] - x0, 0))
    return cells[rows, columns]


def _dilate(cells: Cells, width: int, height: int) -> Cells:
    """For each corner from which a box stays inside, whether it covers a set cell."""
    for length in (height, width):
        reach = 1
        while reach < length:
            step = min(reach, length - reach)
            cells = cells[:-step] | cells[step:]
            reach *= 2
        cells = cells.T
    return cells
