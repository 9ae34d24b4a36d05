"""From stretches of aisle to the fronts that they serve, in whole units."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.boxes import uncovered
from gpu_aco._model.geometry import Boxes
from gpu_aco._model.parts import Box
from gpu_aco._tensors.aisles.roads import Roads, Stretch
from gpu_aco._tensors.aisles.tensors import NEAR_FRONTS, NO_WAY, Buckets, Ints, Records

FrontRecord = tuple[object, ...]  # of FRONT

_BUCKETS_A_SIDE = 64
_TRANSPOSED = [1, 0, 3, 2]


class Units(NamedTuple):
    """Those of the ports."""

    length: float  # of one
    slack: float  # rounding noise to ignore, as a true length
    slop: int  # how far a mouth may be from where it is taken to be

    def nearest(self, length: float) -> int:
        return round(length / self.length)

    def at_most(self, length: float) -> int:
        return math.floor((length + self.slack) / self.length)

    def at_least(self, length: float) -> int:
        return math.ceil((length - self.slack) / self.length)


class Fleet(NamedTuple):
    """One carrier's roads, and where they lie among those of all."""

    roads: Roads
    half_width: float
    reach: float
    first_entry: int  # in the table of distances
    first_bay: int

    def front(
        self, stretch: Stretch, side: int, mouths: Sequence[int], units: Units
    ) -> FrontRecord:
        is_up = side >= 2
        kerb = stretch.line - self.half_width if is_up else stretch.line + self.half_width
        return (
            tuple(mouths),
            side,
            units.at_least(kerb) if is_up else units.at_most(kerb),
            *map(units.nearest, (stretch.low, stretch.high, stretch.line)),
            self.first_bay + stretch.bay,
            tuple(
                self.first_entry + junction * self.roads.junctions for junction in stretch.junctions
            ),
            stretch.junctions,
            tuple(0 if goes else NO_WAY for goes in (stretch.goes_down, stretch.goes_up)),
        )

    def fronts(self, aisles: Boxes, closed: Boxes, units: Units) -> Iterator[FrontRecord]:
        """Without the mouths that are on any aisle, or have something `closed` before them."""
        for stretch in self.roads.stretches:
            for side in stretch.rims:
                seen = _seen_from(side, aisles), _seen_from(side, closed)
                for box in self._served(stretch, side, *seen, units):
                    yield self.front(stretch, side, _on_the_floor(side, box), units)

    def _served(
        self, stretch: Stretch, side: int, aisles: Boxes, closed: Boxes, units: Units
    ) -> Iterator[Box]:
        """As `_seen_from` has them. Each is without its last column and row."""
        half, slop = self.half_width, units.slop
        kerb = (-stretch.line if side >= 2 else stretch.line) + half
        within_reach = Box(
            units.at_least(stretch.low - half) + slop,
            units.at_least(kerb),
            units.at_most(stretch.high + half) + 1 - slop,
            units.at_most(kerb + self.reach) + 1 - slop,
        )
        if within_reach.width <= 0 or within_reach.height <= 0:
            return
        shadows = closed[closed[:, 3] > kerb + units.slack] + np.array([-half / 2, 0, half / 2, 0])
        shadows[:, 1], shadows[:, 3] = np.maximum(shadows[:, 1], kerb), kerb + self.reach + half
        covers = np.vstack(
            [_strictly_inside(shadows, units, slop), _strictly_inside(aisles, units, 0)]
        )
        covers[len(shadows) :, 1] -= 1  # no workplace can end at an aisle's far edge
        is_near = (covers[:, :2] < within_reach[2:]) & (covers[:, 2:] > within_reach[:2])
        yield from uncovered(within_reach, covers[is_near.all(axis=1)])


def _seen_from(side: int, boxes: Boxes) -> Boxes:
    """So that x runs along the aisle, and y away from it, toward machines that face one way."""
    turned = boxes[:, _TRANSPOSED] if side % 2 == 0 else boxes
    return turned[:, [0, 3, 2, 1]] * np.array([1, -1, 1, -1]) if side >= 2 else turned


def _on_the_floor(side: int, box: Box) -> list[int]:
    low, near, high, far = map(int, box)
    if side >= 2:
        near, far = 1 - far, 1 - near
    return [near, low, far, high] if side % 2 == 0 else [low, near, high, far]


def _strictly_inside(boxes: Boxes, units: Units, margin: int) -> Boxes:
    firsts = np.floor((boxes[:, :2] + units.slack) / units.length) + 1 - margin
    ends = np.ceil((boxes[:, 2:] - units.slack) / units.length) + margin
    return np.hstack([firsts, ends])


def front_edges(fronts: Records) -> Ints:
    """[front]: the coordinate of its mouths that are nearest the aisle."""
    rows, side = np.arange(len(fronts)), fronts["side"]
    return np.asarray(fronts["mouths"][rows, side] - (side >= 2))


def buckets_of(fronts: Records, first_fronts: NDArray[np.intp], width: int, height: int) -> Buckets:
    shift = (max(width, height) // _BUCKETS_A_SIDE).bit_length()
    columns, rows = (width >> shift) + 1, (height >> shift) + 1
    keys: list[int] = []
    numbers: list[int] = []
    nearest = []
    for fleet, (first, end) in enumerate(pairwise(first_fronts.tolist())):
        for number in range(first, end):
            x0, y0, x1, y1 = np.clip(
                (fronts["mouths"][number] - [0, 0, 1, 1]) >> shift, 0, [columns - 1, rows - 1] * 2
            ).tolist()
            plane = (4 * fleet + fronts["side"][number]) * rows
            keys += [
                (plane + y) * columns + x for y in range(y0, y1 + 1) for x in range(x0, x1 + 1)
            ]
            numbers += [number] * (len(keys) - len(numbers))
        nearest.append(first + _nearest_fronts(fronts[first:end], shift, columns, rows))
    order = np.argsort(keys, kind="stable")
    starts = np.sort(keys).searchsorted(np.arange(4 * len(nearest) * rows * columns + 1))
    listed = np.array(numbers, np.int32)[order]
    return Buckets(
        shift, columns, rows, starts.astype(np.int32), listed, np.array(nearest, np.int32)
    )


def _nearest_fronts(fronts: Records, shift: int, columns: int, rows: int) -> Ints:
    """[row, column, NEAR_FRONTS]: by the distance from each bucket's middle to their edges."""
    edges = fronts["mouths"].astype(np.int64)
    axes, every = fronts["side"] % 2, np.arange(len(fronts))
    edges[every, axes] = edges[every, axes + 2] = front_edges(fronts)
    xs, ys = ((2 * np.arange(count)[:, None] + 1 << shift) // 2 for count in (columns, rows))
    across = np.abs(np.clip(xs, edges[:, 0], edges[:, 2]) - xs)
    ranks = np.arange(NEAR_FRONTS) % len(fronts)
    return np.array(
        [
            np.argsort(across + up, axis=1, kind="stable")[:, ranks]
            for up in np.abs(np.clip(ys, edges[:, 1], edges[:, 3]) - ys)
        ]
    )
