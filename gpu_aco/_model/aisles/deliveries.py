"""The trips of one carrier along its aisles in one layout: which have a way, and how long it is."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.aisles.approaches import Approaches, halting_points
from gpu_aco._model.aisles.graph import AisleGraph, sparse
from gpu_aco._model.aisles.network import network_of
from gpu_aco._model.geometry import TOLERANCE
from gpu_aco._model.parts import Carrier, Flow, Point, Pose, Trip
from gpu_aco._model.paths.lines import Floats, Indices, grown
from gpu_aco._model.paths.tracing import Way
from gpu_aco._model.problem import ProblemData

_BATCH_ENTRIES = 2_000_000  # distances that are held at once
# Of equally short ways, these pick one that has few turns and halts squarely before its ports.
_TURN = 1e-6  # widths of the carrier
_ASIDE = 1e-6


class Halts(NamedTuple):
    """[halt]: the nodes from which each end is served, sorted by end."""

    end: Indices
    node: Indices
    leg: Floats  # to the port
    axis: Indices  # that the side faces along


class Deliveries:
    """All its trips share one connected part of the aisles: the one that serves most flows, and of
    those the cheapest. `poses` has the machines that stand, by index."""

    def __init__(
        self,
        problem: ProblemData,
        carrier: Carrier,
        poses: Mapping[int, Pose],
        flows: Mapping[Trip, Sequence[Flow]],
    ) -> None:
        self._problem = problem
        self._carrier = carrier
        self._flows = flows
        machines = problem.machines
        starts = [(trip.sender, machines[trip.sender].output) for trip in flows]
        finishes = [(trip.receiver, machines[trip.receiver].input) for trip in flows]
        self._ends = list(dict.fromkeys(starts + finishes))
        numbers = {end: number for number, end in enumerate(self._ends)}
        self._senders = np.array([numbers[end] for end in starts])
        self._receivers = np.array([numbers[end] for end in finishes])
        self._network = network_of(problem, carrier)
        self._approaches = Approaches(problem, carrier, poses, self._ends)

    @cached_property
    def lengths(self) -> dict[Trip, float]:
        """Of the trips that have a way."""
        pairs = zip(self._flows, self._lengths_by_part[:, self._part].tolist(), strict=True)
        return {trip: length for trip, length in pairs if length < np.inf}

    @cached_property
    def stranded(self) -> set[Trip]:
        return self._flows.keys() - self.lengths.keys()

    @cached_property
    def cut_off(self) -> set[int]:
        """The machines that it cannot reach; and those between which one-way rules leave no way."""
        is_served = self._is_served
        is_lost = np.isinf(self._lengths_by_part[:, self._part])
        is_against = is_lost & is_served[self._senders] & is_served[self._receivers]
        ends = [np.flatnonzero(~is_served), self._senders[is_against], self._receivers[is_against]]
        return {self._ends[end][0] for end in np.concatenate(ends).tolist()}

    def hindrance(self, trip: Trip) -> str:
        """What strands a trip."""
        for end in self._ends_of[trip]:
            if not self._is_served[end]:
                return self._hindrance_at(end)
        return "the one-way aisles leave none"

    def ways(self) -> Iterator[tuple[Trip, Way]]:
        """Of the trips that have a way. Each node is two here, one for going along each axis."""
        from scipy.sparse.csgraph import dijkstra

        graph, ports = self._graph, self._approaches.ports
        halts = Halts(
            *(column[graph.parts[self._halts.node] == self._part] for column in self._halts)
        )
        aside = np.abs(graph.points[halts.node] - ports[halts.end])[
            np.arange(len(halts.end)), 1 - halts.axis
        ]
        legs = halts.leg + _ASIDE * aside
        both = np.arange(2 * len(graph))
        arcs = graph.arcs
        first_port = len(both)
        matrix = sparse(
            np.concatenate([2 * arcs.tail + arcs.axis, both, first_port + halts.end]),
            np.concatenate([2 * arcs.head + arcs.axis, both ^ 1, 2 * halts.node + halts.axis]),
            np.concatenate(
                [arcs.length, np.full(len(both), _TURN * self._carrier.path_width), legs]
            ),
            first_port + len(ports),
        )
        firsts = halts.end.searchsorted(np.arange(len(ports) + 1))
        trips_from: dict[int, list[Trip]] = {}
        for trip in self.lengths:
            trips_from.setdefault(self._ends_of[trip][0], []).append(trip)
        points: list[Point] = [(x, y) for x, y in graph.points.tolist()]
        for sender, trips in trips_from.items():
            distances, before = dijkstra(
                matrix, indices=first_port + sender, return_predecessors=True
            )
            for trip in trips:
                receiver = self._ends_of[trip][1]
                its = slice(firsts[receiver], firsts[receiver + 1])
                arrivals = 2 * halts.node[its] + halts.axis[its]
                states = [int(arrivals[(distances[arrivals] + legs[its]).argmin()])]
                while (state := before.item(states[-1])) < first_port:
                    states.append(state)
                turns = [one for one, other in pairwise(states) if one ^ other == 1]
                travel = [points[state // 2] for state in (states[-1], *turns[::-1], states[0])]
                start = _leg(ports[sender], travel[0], states[-1] % 2)
                finish = _leg(ports[receiver], travel[-1], states[0] % 2)
                yield trip, Way.through(start, travel, finish[::-1])

    @cached_property
    def _ends_of(self) -> dict[Trip, tuple[int, int]]:
        pairs = zip(self._senders.tolist(), self._receivers.tolist(), strict=True)
        return dict(zip(self._flows, pairs, strict=True))

    @cached_property
    def _graph(self) -> AisleGraph:
        network, approaches = self._network, self._approaches
        _, points = halting_points(
            network, approaches.areas, approaches.ports[approaches.mouths.end]
        )
        if not network.has_one_way_aisles:
            return AisleGraph(network, points)
        marks = np.vstack([approaches.areas.reshape(-1, 2), approaches.ports])
        beside = (network.tracks_beside_one_way(axis, marks[:, 1 - axis]) for axis in (0, 1))
        return AisleGraph(network, points, *beside)

    @cached_property
    def _halts(self) -> Halts:
        graph, approaches = self._graph, self._approaches
        mouth, node = graph.nodes_in(grown(approaches.areas, TOLERANCE))
        end = approaches.mouths.end[mouth]
        _, distinct = np.unique(end * len(graph) + node, return_index=True)
        end, node, mouth = end[distinct], node[distinct], mouth[distinct]
        legs = np.abs(graph.points[node] - approaches.ports[end]).sum(axis=1)
        return Halts(end, node, legs, approaches.mouths.side[mouth] % 2)

    @cached_property
    def _lengths_by_part(self) -> Floats:
        """[trip, part]: infinite where it has no way. The last part is empty."""
        from scipy.sparse.csgraph import dijkstra

        graph, halts, ends = self._graph, self._halts, len(self._ends)
        lengths = np.full((len(self._flows), graph.parts.max(initial=-1) + 2), np.inf)
        arcs = graph.arcs
        matrix = sparse(
            np.concatenate([arcs.tail, len(graph) + halts.end]),
            np.concatenate([arcs.head, halts.node]),
            np.concatenate([arcs.length, halts.leg]),
            len(graph) + ends,
        )
        firsts = halts.end.searchsorted(np.arange(ends + 1))
        counts = np.diff(firsts)[self._receivers]
        trip = np.repeat(np.arange(len(counts)), counts)  # and each of its receiver's halts
        halt = np.arange(len(trip)) + (firsts[self._receivers] - np.cumsum(counts) + counts)[trip]
        senders, source = np.unique(self._senders[trip], return_inverse=True)
        size = max(1, _BATCH_ENTRIES // (len(graph) + ends))
        for first in range(0, len(senders), size):
            distances = dijkstra(matrix, indices=len(graph) + senders[first : first + size])
            in_batch = (source >= first) & (source < first + size)
            nodes = halts.node[halt[in_batch]]
            arrivals = distances[source[in_batch] - first, nodes] + halts.leg[halt[in_batch]]
            np.minimum.at(lengths, (trip[in_batch], graph.parts[nodes]), arrivals)
        return lengths

    @cached_property
    def _part(self) -> int:
        lengths, ports = self._lengths_by_part, self._approaches.ports
        has_way = np.isfinite(lengths)
        served = np.array([len(flows) for flows in self._flows.values()]) @ has_way
        if not served.any():
            halts = self._halts
            pairs = np.unique(np.stack([halts.end, self._graph.parts[halts.node]]), axis=1)
            return int(np.bincount(pairs[1], minlength=1).argmax())
        straight = np.abs(ports[self._senders] - ports[self._receivers]).sum(axis=1)
        intensities = np.array(
            [sum(flow.intensity for flow in flows) for flows in self._flows.values()]
        )
        costs = intensities @ np.where(has_way, lengths, straight[:, None])
        return int(np.lexsort((costs, -served))[0])

    @cached_property
    def _is_served(self) -> NDArray[np.bool_]:
        """[end]"""
        halts = self._halts
        in_part = self._graph.parts[halts.node] == self._part
        return np.bincount(halts.end[in_part], minlength=len(self._ends)) > 0

    def _hindrance_at(self, end: int) -> str:
        machines = self._problem.machines
        name = repr(machines[self._ends[end][0]].name)
        if end in self._halts.end:
            return f"the aisle at {name} does not join the others"
        for mouth in np.flatnonzero(self._approaches.mouths.end == end).tolist():
            if mouth in self._approaches.blockers and mouth in self._mouths_within_reach:
                blocker = self._approaches.blockers[mouth]
                what = repr(machines[blocker].name) if blocker >= 0 else "a blocked area"
                return f"{what} is between {name} and the aisle"
        return f"{name} does not face one of its aisles within a reach of {self._carrier.reach:g}"

    @cached_property
    def _mouths_within_reach(self) -> set[int]:
        """Those that would be served if nothing were in the way."""
        mouths = self._approaches.mouths
        reaches = np.full(len(mouths.end), self._carrier.reach)
        areas = mouths.halting_areas(reaches, self._network.half_width)
        return set(halting_points(self._network, areas, mouths.spot)[0].tolist())


def _leg(port: Floats, halt: Point, axis: int) -> list[Point]:
    """From a port toward a halt: along the side first, and then straight out."""
    x, y = port.tolist()
    return [(x, y), (x, halt[1]) if axis == 0 else (halt[0], y)]
