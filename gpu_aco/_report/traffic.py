"""Where routes run together: the stretches that they share, and the floor to keep clear."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gpu_aco._model.assessment import Assessment
from gpu_aco._model.boxes import uncovered
from gpu_aco._model.geometry import Boxes, manhattan, stack
from gpu_aco._model.parts import Box, Point, Trip
from gpu_aco._model.paths.tracing import Way
from gpu_aco._report.driving import WORKING_HOURS

_BUSIEST = 8


class Stretch(NamedTuple):
    """Along x or y. The same routes run along all of it."""

    start: Point
    end: Point
    traffic: float  # amount × weight, both ways
    trips: float  # the amounts alone
    routes: int

    @property
    def length(self) -> float:
        return manhattan(self.start, self.end)

    @property
    def trips_an_hour(self) -> float:
        """If the amounts are for a year."""
        return self.trips / WORKING_HOURS


class AisleStretch(NamedTuple):
    along_middle: Stretch
    box: Box  # the aisle's whole width


class _Line(NamedTuple):
    is_along_x: bool
    at: float

    def point(self, along: float) -> Point:
        return (along, self.at) if self.is_along_x else (self.at, along)


class _Run(NamedTuple):
    """The part of one trip that lies along a line."""

    line: _Line
    low: float
    high: float
    traffic: float
    trips: float


def stretches(layout: Assessment) -> list[Stretch]:
    """From port to port, the busiest last."""
    ways = layout.routing.ways
    runs = (run for trip, way in ways.items() for run in _runs(layout, trip, way.points))
    return sorted(_shared(runs), key=lambda stretch: stretch.traffic)


def busiest_stretches(layout: Assessment) -> list[Stretch]:
    """Of free paths. One that is shorter than its carriers are wide is only a corner."""
    ways = _free_ways(layout)
    narrowest = min((trip.width for trip in ways), default=0.0)
    runs = (run for trip, way in ways.items() for run in _runs(layout, trip, way.travel))
    found = [each for each in _shared(runs) if each.traffic and each.length >= narrowest]
    return sorted(found, key=lambda stretch: (-stretch.traffic, -stretch.length))[:_BUSIEST]


def aisle_stretches(layout: Assessment) -> list[AisleStretch]:
    """All that carriers use, the busiest first. Routes side by side in one aisle count together."""
    ways = {trip: way for trip, way in layout.routing.ways.items() if trip.on_aisles}
    if not ways:
        return []
    floor = layout.problem.floor
    outside = stack(uncovered(floor.box, floor.aisle_boxes))
    by_width: dict[float, list[_Run]] = defaultdict(list)
    for trip, way in ways.items():
        for run in _runs(layout, trip, way.travel):
            low, high = _aisle_around(run, outside, floor.box)
            if not _is_across(run, high - low, trip.width):
                middle = run.line._replace(at=round((low + high) / 2, 6))
                by_width[round(high - low, 6)].append(run._replace(line=middle))
    found = [
        AisleStretch(stretch, _widened(stretch, width))
        for width, runs in by_width.items()
        for stretch in _merged(_shared(runs))
        if stretch.trips
    ]
    return sorted(found, key=lambda each: (-each.along_middle.trips, -each.along_middle.length))


def floor_to_keep_clear(layout: Assessment) -> list[Box]:
    """All that free carriers sweep, as boxes that may overlap."""
    spans: dict[tuple[_Line, float], list[tuple[float, float]]] = defaultdict(list)
    for trip, way in _free_ways(layout).items():
        corners = way.travel if len(way.travel) > 1 else 2 * way.travel
        for line, low, high in _segments(corners):
            spans[line, trip.width / 2].append((low, high))
    boxes = []
    for (line, half), on_line in spans.items():
        for low, high in _joined(on_line, gap=2 * half):
            (x0, y0), (x1, y1) = line.point(low), line.point(high)
            boxes.append(Box(x0 - half, y0 - half, x1 + half, y1 + half))
    return boxes


def _free_ways(layout: Assessment) -> dict[Trip, Way]:
    return {trip: way for trip, way in layout.routing.ways.items() if not trip.on_aisles}


def _aisle_around(run: _Run, outside: Boxes, hall: Box) -> tuple[float, float]:
    """How far the aisles reach to each side, all along it."""
    along, across = (0, 1) if run.line.is_along_x else (1, 0)
    beside = outside[(outside[:, along] < run.high) & (outside[:, along + 2] > run.low)]
    lows, highs = beside[:, across + 2], beside[:, across]
    return (
        float(lows[lows <= run.line.at].max(initial=0.0)),
        float(highs[highs >= run.line.at].min(initial=hall[across + 2])),
    )


def _is_across(run: _Run, aisle_width: float, carrier_width: float) -> bool:
    """Whether it only changes sides, so that what seems the aisle's width is its length."""
    return aisle_width > 3 * carrier_width and run.high - run.low < aisle_width / 3


def _widened(stretch: Stretch, width: float) -> Box:
    (x0, y0), (x1, y1) = stretch.start, stretch.end
    if y0 == y1:
        return Box(x0, y0 - width / 2, x1, y1 + width / 2)
    return Box(x0 - width / 2, y0, x1 + width / 2, y1)


def _runs(layout: Assessment, trip: Trip, corners: Sequence[Point]) -> Iterator[_Run]:
    flows = layout.routing.flows[trip]
    traffic = math.fsum(flow.amount * flow.weight for flow in flows)
    trips = math.fsum(flow.amount for flow in flows)
    return (_Run(*segment, traffic, trips) for segment in _segments(corners))


def _segments(corners: Sequence[Point]) -> Iterator[tuple[_Line, float, float]]:
    for (x0, y0), (x1, y1) in pairwise(corners):
        if y0 == y1:
            yield _Line(True, y0), min(x0, x1), max(x0, x1)
        else:
            yield _Line(False, x0), min(y0, y1), max(y0, y1)


def _shared(runs: Iterable[_Run]) -> Iterator[Stretch]:
    by_line: dict[_Line, list[tuple[float, ...]]] = defaultdict(list)
    for run in runs:
        by_line[run.line].append(run[1:])
    for line, on_line in by_line.items():
        lows, highs, traffics, trips = np.array(on_line).T
        for low, high in pairwise(np.union1d(lows, highs).tolist()):
            along = (lows <= low) & (highs >= high)
            if count := int(along.sum()):
                sums = traffics[along].sum().item(), trips[along].sum().item()
                yield Stretch(line.point(low), line.point(high), *sums, routes=count)


def _merged(in_order: Iterable[Stretch]) -> list[Stretch]:
    """Where one route ends and a like one begins, the stretch goes on."""
    merged: list[Stretch] = []
    for stretch in in_order:
        last = merged[-1] if merged else None
        if (
            last
            and last.end == stretch.start
            and last[2:] == stretch[2:]
            and _is_straight(last, stretch)
        ):
            merged[-1] = last._replace(end=stretch.end)
        else:
            merged.append(stretch)
    return merged


def _is_straight(first: Stretch, second: Stretch) -> bool:
    return first.start[0] == second.end[0] or first.start[1] == second.end[1]


def _joined(spans: Iterable[tuple[float, float]], gap: float) -> list[tuple[float, float]]:
    joined: list[tuple[float, float]] = []
    for low, high in sorted(spans):
        if joined and low <= joined[-1][1] + gap:
            joined[-1] = joined[-1][0], max(high, joined[-1][1])
        else:
            joined.append((low, high))
    return joined
