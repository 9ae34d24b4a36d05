"""All the trips of one layout, whatever their carriers."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import chain, takewhile

from gpu_aco._model.aisles.deliveries import Deliveries
from gpu_aco._model.parts import Carrier, Flow, Poses, Trip
from gpu_aco._model.paths.carrying import Carrying
from gpu_aco._model.paths.tracing import Way
from gpu_aco._model.problem import ProblemData


class Routing:
    """Trips to or from a machine without a pose are left out."""

    def __init__(self, problem: ProblemData, poses: Poses) -> None:
        standing = {index: pose for index, pose in enumerate(poses) if pose}
        self.flows: dict[Trip, list[Flow]] = {}
        self.trips = list(map(problem.trip, problem.flows)) if problem.has_paths else []  # [flow]
        for flow, trip in zip(problem.flows, self.trips, strict=False):
            if trip and trip.sender in standing and trip.receiver in standing:
                self.flows.setdefault(trip, []).append(flow)
        fleets: dict[float | Carrier, dict[Trip, list[Flow]]] = defaultdict(dict)
        for trip, flows in self.flows.items():
            fleets[trip.on_aisles or trip.width][trip] = flows
        self._deliveries = {
            carrier: Deliveries(problem, carrier, standing, flows)
            for carrier, flows in fleets.items()
            if isinstance(carrier, Carrier)
        }
        free = (flows for kind, flows in fleets.items() if kind not in self._deliveries)
        self._carryings: list[Carrying | Deliveries] = [
            *(Carrying(problem, standing, flows) for flows in free),
            *self._deliveries.values(),
        ]
        self._ways: dict[Trip, Way] | None = None

    def intensity(self, trip: Trip) -> float:
        return math.fsum(flow.intensity for flow in self.flows[trip])

    @cached_property
    def lengths(self) -> dict[Trip, float]:
        """Of the trips that have a path."""
        return {trip: length for each in self._carryings for trip, length in each.lengths.items()}

    @property
    def ways(self) -> dict[Trip, Way]:
        """Of the trips that have a path. These take far longer to find than their lengths."""
        if self._ways is None:
            self._ways = dict(self._traced())
        return self._ways

    def trace_ways(self, is_wanted: Callable[[], bool]) -> bool:
        """Find `ways` now; or give up, once they are no longer wanted."""
        if self._ways is None:
            ways = dict(takewhile(lambda _: is_wanted(), self._traced()))
            if len(ways) == len(self.lengths):
                self._ways = ways
        return self._ways is not None

    def _traced(self) -> Iterator[tuple[Trip, Way]]:
        return chain.from_iterable(each.ways() for each in self._carryings)

    @cached_property
    def stranded(self) -> list[Trip]:
        """For free paths, this needs no lengths."""
        stranded = {trip for each in self._carryings for trip in each.stranded}
        return [trip for trip in self.flows if trip in stranded] if stranded else []

    def hindrance(self, trip: Trip) -> str:
        """What strands a trip that keeps to the aisles."""
        assert trip.on_aisles
        return self._deliveries[trip.on_aisles].hindrance(trip)

    @cached_property
    def cut_off(self) -> list[int]:
        """The machines with a port that its carrier cannot reach."""
        return sorted({index for each in self._carryings for index in each.cut_off})
