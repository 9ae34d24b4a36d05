"""Where routes run together: the stretches that they share, and the floor to keep clear."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gpu_aco._model.assessment import Assessment
from gpu_aco._model.geometry import manhattan
from gpu_aco._model.parts import Box, Point

_BUSIEST = 8


class Stretch(NamedTuple):
    """Along x or y. The same routes run along all of it."""

    start: Point
    end: Point
    traffic: float  # amount × weight, both ways
    routes: int

    @property
    def length(self) -> float:
        return manhattan(self.start, self.end)


class _Line(NamedTuple):
    is_along_x: bool
    at: float

    def point(self, along: float) -> Point:
        return (along, self.at) if self.is_along_x else (self.at, along)


_Load = tuple[Sequence[Point], float]  # a way's corners, and its traffic


def stretches(layout: Assessment) -> list[Stretch]:
    """From port to port, the busiest last."""
    ways = layout.routing.ways
    loads = ((way.points, layout.routing.intensity(trip)) for trip, way in ways.items())
    return sorted(_shared(loads), key=lambda stretch: stretch.traffic)


def busiest_stretches(layout: Assessment) -> list[Stretch]:
    """Of those that carriers travel; one that is shorter than they are wide is only a corner."""
    ways = layout.routing.ways
    narrowest = min((trip.width for trip in ways), default=0.0)
    loads = ((way.travel, layout.routing.intensity(trip)) for trip, way in ways.items())
    found = [each for each in _shared(loads) if each.traffic and each.length >= narrowest]
    return sorted(found, key=lambda stretch: (-stretch.traffic, -stretch.length))[:_BUSIEST]


def floor_to_keep_clear(layout: Assessment) -> list[Box]:
    """All that the carriers sweep, as boxes that may overlap."""
    spans: dict[tuple[_Line, float], list[tuple[float, float]]] = defaultdict(list)
    for trip, way in layout.routing.ways.items():
        corners = way.travel if len(way.travel) > 1 else 2 * way.travel
        for line, low, high in _segments(corners):
            spans[line, trip.width / 2].append((low, high))
    boxes = []
    for (line, half), on_line in spans.items():
        for low, high in _joined(on_line, gap=2 * half):
            (x0, y0), (x1, y1) = line.point(low), line.point(high)
            boxes.append(Box(x0 - half, y0 - half, x1 + half, y1 + half))
    return boxes


def _segments(corners: Sequence[Point]) -> Iterator[tuple[_Line, float, float]]:
    for (x0, y0), (x1, y1) in pairwise(corners):
        if y0 == y1:
            yield _Line(True, y0), min(x0, x1), max(x0, x1)
        else:
            yield _Line(False, x0), min(y0, y1), max(y0, y1)


def _shared(loads: Iterable[_Load]) -> Iterator[Stretch]:
    by_line: dict[_Line, list[tuple[float, float, float]]] = defaultdict(list)
    for corners, traffic in loads:
        for line, low, high in _segments(corners):
            by_line[line].append((low, high, traffic))
    for line, segments in by_line.items():
        lows, highs, traffics = np.array(segments).T
        for low, high in pairwise(np.union1d(lows, highs).tolist()):
            along = (lows <= low) & (highs >= high)
            if count := int(along.sum()):
                yield Stretch(
                    line.point(low), line.point(high), traffics[along].sum().item(), count
                )


def _joined(spans: Iterable[tuple[float, float]], gap: float) -> list[tuple[float, float]]:
    joined: list[tuple[float, float]] = []
    for low, high in sorted(spans):
        if joined and low <= joined[-1][1] + gap:
            joined[-1] = joined[-1][0], max(high, joined[-1][1])
        else:
            joined.append((low, high))
    return joined
