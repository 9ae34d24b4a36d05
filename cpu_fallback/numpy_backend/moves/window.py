"""The best free location for a machine in a window on the floor, by handling and move cost.

Handling is piecewise linear along each axis, so a best location has each coordinate at a contact or
in line with a partner's port. Only those columns and rows are scored, however fine the grid.
"""

import math
from itertools import starmap
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.moves.pulls import Pulls
from cpu_fallback.numpy_backend.shared.random import Random
from cpu_fallback.numpy_backend.working.boxes import (
    Box,
    Span,
    X,
    Y,
    around_both,
    common_part,
    grown,
    overlap,
    overlapping,
    shifted,
    span_along,
)
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from cpu_fallback.numpy_backend.working.shop import Orientation, Place
from gpu_aco._model.shapes import KEEPS_OFF, Envelope

Pair = tuple[np.float32, np.float32]  # along x and y


class Bias(NamedTuple):
    """What is added to the handling: a constant, and a lean toward one corner of the window."""

    constant: np.float32
    lean: Pair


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
        return cls(*(way if side == chosen else 0 for side in range(4)))

    def around(self, body: Box) -> Box:
        return body[0] - self.left, body[1] - self.front, body[2] + self.right, body[3] + self.back


class Location(NamedTuple):
    """The least of these is the best."""

    cost: np.float32
    orientation: int
    y: int
    x: int


class Window:
    """An area, and what stands in it. A machine's clearance must lie inside it too."""

    def __init__(self, layout: WorkingLayout, area: Box) -> None:
        self._layout = layout
        self._area = area
        self._standing: list[list[Box]] = []  # [piece, envelope]
        for machine in layout.touching(area):
            self.occupy(machine)

    def occupy(self, machine: int) -> None:
        if overlap(self._layout.extent(machine), self._area):
            shop, place = self._layout.shop, self._layout.places[machine]
            for piece in shop.orientations[place.orientation].pieces:
                self._standing.append([shifted(box, place.x, place.y) for box in piece])

    def best(
        self,
        machine: int,
        orientation_index: int,
        margin: Margin,
        pulls: Pulls,
        bias: Bias,
        ideal: Pair,
    ) -> Location | None:
        """`ideal` is for the input."""
        shop = self._layout.shop
        orientation = shop.orientations[orientation_index]
        body = (0, 0, orientation.width, orientation.height)
        extent = around_both(orientation.extent, margin.around(body))
        x0, y0, x1, y1 = self._area
        inside = x0 - extent[0], y0 - extent[1], x1 - extent[2] + 1, y1 - extent[3] + 1
        corners = common_part(
            inside, shop.tensors.corners[orientation_index - shop.tensors.count].bounds
        )
        if corners[0] >= corners[2] or corners[1] >= corners[3]:
            return None
        bars = self._bars_among(machine, orientation_index, corners)
        if max(len(bars), len(self._standing)) > shop.tensors.most_obstacles:
            return None
        barred = np.array(bars + self._taken(orientation, margin), np.int64).reshape(-1, 4)

        resolution = np.float32(shop.tensors.resolution)
        inputs = np.array(orientation.ports[0], np.float32)
        xs, ys = (
            _lines(
                span_along(axis, corners), barred, axis, (ideal[axis] - inputs[axis]) / resolution
            )
            for axis in (X, Y)
        )
        is_taken = _covers(barred, Y, ys).T @ _covers(barred, X, xs)
        if is_taken.all():
            return None

        def costs_along(axis: int, lines: NDArray[np.int64], length: int) -> NDArray[np.float32]:
            at = lines.astype(np.float32)
            middle = np.float32((sum(span_along(axis, self._area)) - length) / 2)
            handling = pulls.handling_along(axis, at * resolution + inputs[axis])
            return handling + bias.lean[axis] * resolution * (at - middle)

        y_costs = costs_along(Y, ys, orientation.height) + bias.constant
        costs = costs_along(X, xs, orientation.width) + y_costs[:, None]
        row, column = divmod(int(np.where(is_taken, np.inf, costs).argmin()), len(xs))
        return Location(costs[row, column], orientation_index, int(ys[row]), int(xs[column]))

    def _taken(self, orientation: Orientation, margin: Margin) -> list[Box]:
        """The corners from which it would clash with what stands. The margin counts as a band."""
        taken = []
        for body, band, workplace in orientation.pieces:
            boxes = {Envelope.BODY: body}
            if (band := around_both(band, margin.around(body))) != tuple(body):
                boxes[Envelope.BAND] = band
            if self._layout.shop.tensors.envelopes > Envelope.WORKPLACE:
                boxes[Envelope.WORKPLACE] = workplace
            for envelope, box in boxes.items():
                taken += [_meeting(box, piece[KEEPS_OFF[envelope]]) for piece in self._standing]
        return taken

    def _bars_among(self, machine: int, orientation_index: int, corners: Box) -> list[Box]:
        """The floor's own, and those that keep the machine's separations."""
        layout = self._layout
        shop = layout.shop
        of_floor = shop.tensors.corners[orientation_index - shop.tensors.count].bars
        bars: list[Box] = (
            of_floor[overlapping(of_floor.T, corners)].tolist() if len(of_floor) else []
        )
        if reach := shop.machines[machine].widest_gap:
            orientation = shop.orientations[orientation_index]
            covered = *corners[:2], corners[2] + orientation.width, corners[3] + orientation.height
            for other in layout.touching(grown(covered, reach)):
                places = Place(orientation_index, 0, 0), layout.places[other]
                bars += starmap(_meeting, shop.pairs_with_gap(*places, shop.gap(machine, other)))
        return bars


def _meeting(shape: Box, box: Box) -> Box:
    """The corners from which a shape overlaps a box."""
    return box[0] - shape[2] + 1, box[1] - shape[3] + 1, box[2] - shape[0], box[3] - shape[1]


def _lines(
    span: Span, barred: NDArray[np.int64], axis: int, ideal: np.float32
) -> NDArray[np.int64]:
    """The two nearest the ideal, and the contacts with what may be in the way to those."""
    nearest = min(max(float(ideal), span.low), span.high - 1)
    below, above = math.floor(nearest), math.ceil(nearest)
    before = {line - 1 for line in barred[:, axis].tolist() if span.low < line <= below}
    after = {line for line in barred[:, axis + 2].tolist() if above < line < span.high}
    return np.array(sorted({below, above, *before, *after}))


def _covers(barred: NDArray[np.int64], axis: int, lines: NDArray[np.int64]) -> NDArray[np.bool_]:
    """[box, line]"""
    return (barred[:, axis, None] <= lines) & (lines < barred[:, axis + 2, None])
