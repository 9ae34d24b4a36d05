"""How a plan shows its flows: along their routes, or straight where they have none."""

import math
from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from gpu_aco._model.assessment import Assessment
from gpu_aco._model.cost import flow_ends
from gpu_aco._model.parts import Box, Point
from gpu_aco._report.traffic import AisleStretch, aisle_stretches, floor_to_keep_clear, stretches

MOST_LINES = 300  # straight ones; more would hide the machines
_NEARLY = 0.9


class Line(NamedTuple):
    start: Point
    end: Point
    width: float
    opacity: float = 1.0


class FlowLines:
    """In each list the largest comes last, so that it is drawn on top."""

    def __init__(self, layout: Assessment) -> None:
        routing = layout.routing
        volumes = _straight_volumes(layout)
        self.straight = _straight_lines(volumes)  # of the flows that need no path
        self.is_thinned = len(self.straight) < len(volumes)
        self.stretches = _stretch_lines(layout)
        self.keep_clear = floor_to_keep_clear(layout)
        self._layout = layout
        self.routes = {trip: way.points for trip, way in routing.ways.items()}
        heaviest = sorted(routing.stranded, key=routing.intensity)[-MOST_LINES:]
        ends = (
            flow_ends(layout.problem, layout.poses, routing.flows[trip][0]) for trip in heaviest
        )
        self.stranded = [Line(*pair, width=1.4) for pair in ends if pair]

    @cached_property
    def on_aisles(self) -> list[AisleStretch]:
        """Here the busiest comes first."""
        return aisle_stretches(self._layout)

    @cached_property
    def busiest(self) -> list[Box]:
        """With those that have nearly as many trips, since each halt cuts a stretch in two."""
        most = self.on_aisles[0].along_middle.trips if self.on_aisles else 0.0
        return [box for stretch, box in self.on_aisles if stretch.trips >= _NEARLY * most]


def _straight_volumes(layout: Assessment) -> dict[tuple[Point, Point], float]:
    """What passes between two points, either way."""
    problem = layout.problem
    volumes: dict[tuple[Point, Point], float] = defaultdict(float)
    for flow in problem.flows:
        goes_straight = flow.intensity and not problem.trip(flow)
        if goes_straight and (ends := flow_ends(problem, layout.poses, flow)):
            volumes[min(ends), max(ends)] += flow.intensity
    return volumes


def _straight_lines(volumes: dict[tuple[Point, Point], float]) -> list[Line]:
    largest = sorted(volumes, key=volumes.__getitem__)[-MOST_LINES:]
    thickest = max(1.5, min(6, 35 / math.sqrt(len(largest) or 1)))
    lines = []
    for ends in largest:
        share = volumes[ends] / volumes[largest[-1]]
        lines.append(Line(*ends, width=0.5 + thickest * share, opacity=0.35 + 0.3 * share))
    return lines


def _stretch_lines(layout: Assessment) -> list[Line]:
    found = stretches(layout)
    busiest = max((stretch.traffic for stretch in found), default=0.0) or 1.0
    thickest = max(3, min(7, 60 / math.sqrt(len(layout.poses) or 1)))
    return [
        Line(stretch.start, stretch.end, width=0.5 + thickest * stretch.traffic / busiest)
        for stretch in found
    ]
