"""What one carrier can reach in one layout, and how far it is."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.paths.lines import Floats, Indices, Points
from gpu_aco._model.paths.stops import Stops
from gpu_aco._model.paths.tracks import Terrain, TrackGraph, track_graph

_BATCH_ENTRIES = 100_000  # distances that one search finds, for ends that share its limit
_FIRST_REACH = 1.5  # times the straight distance


def farthest(senders: Indices, lengths: Floats) -> dict[int, float]:
    """The longest of each sender's trips, in rising order."""
    pairs = sorted(zip(lengths.tolist(), senders.tolist(), strict=True))
    longest = {sender: length for length, sender in pairs}
    return dict(sorted(longest.items(), key=lambda entry: entry[1]))


def connected_parts(is_open: Points) -> NDArray[np.int32]:
    """[row, column]: each part of the open floor has a number from 1 up; what is closed has 0."""
    from scipy.ndimage import label

    parts: NDArray[np.int32] = label(is_open)[0]
    return parts


class Network:
    """`ports` is [end, 2], in the units of the terrain's rulers.

    The connected parts that have stops are numbered in the order of their first ones.
    """

    def __init__(self, terrain: Terrain, stops: Stops, ports: Floats) -> None:
        self.terrain = terrain
        self.ports = ports
        self._stops = stops = stops.where(terrain.is_open[stops.row, stops.column])
        labels = connected_parts(terrain.is_open)[stops.row, stops.column]
        _, firsts, parts = np.unique(labels, return_index=True, return_inverse=True)
        self._parts = np.argsort(np.argsort(firsts))[parts]  # [stop]
        # [end, part]. The last part is empty, so that there always is one.
        self.serves = np.zeros((len(ports), len(firsts) + 1), np.bool_)
        self.serves[stops.end, self._parts] = True

    @cached_property
    def graph(self) -> TrackGraph:
        marked = np.zeros_like(self.terrain.is_open)
        turning = self._stops.where(self._are_turning_points())
        marked[turning.row, turning.column] = True
        return track_graph(self.terrain, marked)

    def stops_in(self, part: int) -> tuple[Stops, Indices, Floats]:
        """Those on the graph, with each one's node and its *leg*, the distance to its port."""
        graph = self.graph
        stops = self._stops.where(self._parts == part)
        width = self.terrain.is_open.shape[1]
        node_keys = graph.rows * width + graph.columns
        keys = stops.row * width + stops.column
        nodes = np.minimum(node_keys.searchsorted(keys), len(node_keys) - 1)
        is_node = node_keys[nodes] == keys
        stops = stops.where(is_node)
        return stops, nodes[is_node], np.abs(self._offsets(stops)).sum(axis=1)

    def lengths(self, senders: Indices, receivers: Indices, part: int) -> Floats:
        """[trip]: from port to port, for ends that the part serves."""
        stops, nodes, legs = self.stops_in(part)
        served, firsts = np.unique(stops.end, return_index=True)
        lengths = np.full(len(senders), np.inf)
        # Most ways are little longer than straight, and what lies beyond need not be searched.
        straight = np.abs(self.ports[senders] - self.ports[receivers]).sum(axis=1)
        for limits in (
            _FIRST_REACH * straight + 2 * legs.max(initial=0),
            np.full(len(senders), np.inf),
        ):
            (open_trips,) = np.nonzero(np.isinf(lengths))
            reaches = farthest(senders[open_trips], limits[open_trips])
            for sender, distances in self.distances(reaches, part):
                trips = senders == sender
                arrivals = np.minimum.reduceat(distances[nodes] + legs, firsts)
                found = arrivals[served.searchsorted(receivers[trips])]
                is_sure = found <= reaches[sender]
                lengths[trips] = np.where(is_sure, found, lengths[trips])
        return lengths

    def distances(self, reaches: Mapping[int, float], part: int) -> Iterator[tuple[int, Floats]]:
        """Each end in turn, with the distance from its port to every node within its reach."""
        from scipy.sparse.csgraph import dijkstra

        matrix = self._matrix(part) if reaches else None
        count = len(self.graph.rows)
        ends = list(reaches)
        size = max(1, _BATCH_ENTRIES // (count + 1))
        for first in range(0, len(ends), size):
            batch = ends[first : first + size]
            limit = max(reaches[end] for end in batch) * (1 + 1e-6)
            found = dijkstra(matrix, indices=np.add(batch, count), limit=limit)
            yield from zip(batch, found, strict=True)

    def _matrix(self, part: int) -> Any:
        """After the graph's nodes comes one for each port, with edges out to its stops only."""
        from scipy.sparse import csr_array

        graph = self.graph
        stops, nodes, legs = self.stops_in(part)
        low, high, length = map(np.concatenate, zip(graph.along_x, graph.along_y, strict=True))
        tails = np.concatenate([low, high, len(graph.rows) + stops.end]).astype(np.int32)
        heads = np.concatenate([high, low, nodes]).astype(np.int32)
        size = len(graph.rows) + len(self.ports)
        return csr_array((np.concatenate([length, length, legs]), (tails, heads)), (size, size))

    def _offsets(self, stops: Stops) -> Floats:
        """[stop, 2]: from its port."""
        x, y = self.terrain.x.on_aisle[stops.column], self.terrain.y.on_aisle[stops.row]
        return np.stack([x, y], axis=1) - self.ports[stops.end]

    def _are_turning_points(self) -> NDArray[np.bool_]:
        """[stop]: whether it ends a run of stops, or is the nearest to its port from either way."""
        stops = self._stops
        are_neighbours = np.diff(stops.column) + np.diff(stops.row) == 1
        are_on_one_side = (np.diff(stops.end) == 0) & (np.diff(stops.side) == 0)
        are_alike = (np.diff(self._offsets(stops) > 0, axis=0) == 0).all(axis=1)
        continues = are_neighbours & are_on_one_side & are_alike
        is_inner = np.zeros(len(stops.end), np.bool_)
        is_inner[1:-1] = continues[1:] & continues[:-1]
        return ~is_inner
