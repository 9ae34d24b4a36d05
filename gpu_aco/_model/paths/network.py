"""What one carrier can reach in one layout, and how far it is."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.paths.halts import Halts
from gpu_aco._model.paths.lines import Floats, Indices, Points
from gpu_aco._model.paths.tracks import Terrain, TrackGraph, track_graph
from gpu_aco._model.paths.waypoints import WaypointGraph, waypoint_graph

_BATCH_ENTRIES = 100_000  # distances that one search finds, for ends that share its limit
_FIRST_REACH = 1.5  # times the straight distance


class HaltNodes(NamedTuple):
    """The halts of one part that are nodes of a graph."""

    halts: Halts
    nodes: Indices
    legs: Floats  # the distance from each to its port


def connected_parts(is_open: Points) -> NDArray[np.int32]:
    """[row, column]: each part of the open floor has a number from 1 up; what is closed has 0."""
    from scipy.ndimage import label

    parts: NDArray[np.int32] = label(is_open)[0]
    return parts


class Network:
    """`ports` is [end, 2], in the units of the terrain's rulers.

    The connected parts that have halts are numbered in the order of their first ones. Lengths come
    from a few waypoints. Ways are traced along tracks, which offer a choice of equally short ones.
    """

    def __init__(self, terrain: Terrain, halts: Halts, ports: Floats) -> None:
        self.terrain = terrain
        self.ports = ports
        self._halts = halts = halts.where(terrain.is_open[halts.row, halts.column])
        labels = connected_parts(terrain.is_open)[halts.row, halts.column]
        _, firsts, parts = np.unique(labels, return_index=True, return_inverse=True)
        self._parts = np.argsort(np.argsort(firsts))[parts]  # [halt]
        # [end, part]. The last part is empty, so that there always is one.
        self.serves = np.zeros((len(ports), len(firsts) + 1), np.bool_)
        self.serves[halts.end, self._parts] = True
        self._known: dict[int, Floats] = {}  # by part: [end, end], infinite until it is found

    def main_part(self, is_needed: NDArray[np.bool_]) -> int:
        """The one that serves most of some ends; of equals, the one with their first halt."""
        parts = self._parts[is_needed[self._halts.end]]
        served = self.serves[is_needed].sum(axis=0)
        return int(parts[served[parts].argmax()]) if len(parts) else len(served) - 1

    def lengths(self, senders: Indices, receivers: Indices, part: int) -> Floats:
        """[trip]: from port to port, for ends that the part serves."""
        if part not in self._known:
            self._known[part] = np.full((len(self.ports), len(self.ports)), np.inf)
        known = self._known[part]
        if np.isinf(known[senders, receivers]).any():
            self._measure(senders, receivers, part)
        return known[senders, receivers]

    @cached_property
    def tracks(self) -> TrackGraph:
        turning = self._halts.where(self._are_turning_points())
        return track_graph(self.terrain, self._marked(turning.row, turning.column))

    def halts_on_tracks(self, part: int) -> HaltNodes:
        return self._halts_on(self.tracks, part)

    def distances(self, reaches: Mapping[int, float], part: int) -> Iterator[tuple[int, Floats]]:
        """Each end in turn, with the distance from its port to every track node within reach."""
        tracks = self.tracks
        return _searches(self._matrix(tracks, part), len(tracks.rows), reaches)

    def _measure(self, senders: Indices, receivers: Indices, part: int) -> None:
        """A search finds the lengths from one end to all within its reach, which hold both ways."""
        known, graph = self._known[part], self._waypoints
        matrix = self._matrix(graph, part)
        halts, nodes, legs = self._halts_on(graph, part)
        served, firsts = np.unique(halts.end, return_index=True)
        # Most ways are little longer than straight, and what lies beyond need not be searched.
        straight = np.abs(self.ports[senders] - self.ports[receivers]).sum(axis=1)
        near = _FIRST_REACH * straight + 2 * legs.max(initial=0)
        for limits in (near, np.full(len(senders), np.inf)):
            is_open = np.isinf(known[senders, receivers])
            reaches = _few_searches(senders[is_open], receivers[is_open], limits[is_open])
            for end, distances in _searches(matrix, len(graph.rows), reaches):
                arrivals = np.minimum.reduceat(distances[nodes] + legs, firsts)
                is_new = (arrivals <= reaches[end]) & np.isinf(known[end, served])
                known[end, served[is_new]] = known[served[is_new], end] = arrivals[is_new]

    @cached_property
    def _waypoints(self) -> WaypointGraph:
        terrain = self.terrain
        if not terrain.is_dear:
            nearest = self._halts.where(self._are_nearest())
            return waypoint_graph(terrain, self._marked(nearest.row, nearest.column))
        # A leg is then cheaper than travel, so a way may begin wherever a track meets a side.
        rows, columns = self.tracks.rows, self.tracks.columns
        is_halt = self._marked(self._halts.row, self._halts.column)[rows, columns]
        aisle = terrain.on_aisle
        beside = [aisle[rows + up, columns + on] for up, on in ((0, 1), (0, -1), (1, 0), (-1, 0))]
        is_wanted = is_halt | (aisle[rows, columns] & ~np.all(beside, axis=0))
        return waypoint_graph(terrain, self._marked(rows[is_wanted], columns[is_wanted]))

    def _marked(self, rows: Indices, columns: Indices) -> Points:
        marked = np.zeros_like(self.terrain.is_open)
        marked[rows, columns] = True
        return marked

    def _halts_on(self, graph: TrackGraph | WaypointGraph, part: int) -> HaltNodes:
        halts = self._halts.where(self._parts == part)
        width = self.terrain.is_open.shape[1]
        node_keys = graph.rows * width + graph.columns
        keys = halts.row * width + halts.column
        nodes = np.minimum(node_keys.searchsorted(keys), len(node_keys) - 1)
        is_node = node_keys[nodes] == keys
        halts = halts.where(is_node)
        return HaltNodes(halts, nodes[is_node], np.abs(self._offsets(halts)).sum(axis=1))

    def _matrix(self, graph: TrackGraph | WaypointGraph, part: int) -> Any:
        """After the graph's nodes comes one for each port, with edges out to its halts only."""
        from scipy.sparse import csr_array

        halts, nodes, legs = self._halts_on(graph, part)
        low, high, length = graph.edges
        tails = np.concatenate([low, high, len(graph.rows) + halts.end]).astype(np.int32)
        heads = np.concatenate([high, low, nodes]).astype(np.int32)
        size = len(graph.rows) + len(self.ports)
        return csr_array((np.concatenate([length, length, legs]), (tails, heads)), (size, size))

    def _offsets(self, halts: Halts) -> Floats:
        """[halt, 2]: from its port."""
        x, y = self.terrain.x.on_aisle[halts.column], self.terrain.y.on_aisle[halts.row]
        return np.stack([x, y], axis=1) - self.ports[halts.end]

    def _are_in_one_run(self) -> NDArray[np.bool_]:
        """[halt but the last]: whether the next one is its neighbour, along the same side."""
        halts = self._halts
        are_neighbours = np.diff(halts.column) + np.diff(halts.row) == 1
        return np.asarray(are_neighbours & (np.diff(halts.end) == 0) & (np.diff(halts.side) == 0))

    def _are_turning_points(self) -> NDArray[np.bool_]:
        """[halt]: whether it ends a run of halts, or is the nearest to its port from either way."""
        are_alike = (np.diff(self._offsets(self._halts) > 0, axis=0) == 0).all(axis=1)
        continues = self._are_in_one_run() & are_alike
        is_inner = np.zeros(len(self._halts.end), np.bool_)
        is_inner[1:-1] = continues[1:] & continues[:-1]
        return ~is_inner

    def _are_nearest(self) -> NDArray[np.bool_]:
        """[halt]: whether no neighbour lies on the way from its port to it."""
        halts, continues = self._halts, self._are_in_one_run()
        along = self._offsets(halts)[np.arange(len(halts.end)), 1 - halts.side // 2]
        is_nearest = np.ones(len(halts.end), np.bool_)
        is_nearest[1:] &= ~(continues & (along[:-1] >= 0))
        is_nearest[:-1] &= ~(continues & (along[:-1] < 0) & (along[1:] <= 0))
        return is_nearest


def _few_searches(senders: Indices, receivers: Indices, limits: Floats) -> dict[int, float]:
    """The busier end of each trip, unless the other is there already; with its reach, rising."""
    trips_at = np.bincount(np.concatenate([senders, receivers]))
    is_busier = trips_at[senders] >= trips_at[receivers]
    busier, quieter = np.where(is_busier, [senders, receivers], [receivers, senders])
    quietest_first = np.argsort(trips_at[quieter], kind="stable")
    reaches: dict[int, float] = {}
    for busy, quiet, limit in zip(
        *(values[quietest_first].tolist() for values in (busier, quieter, limits)), strict=True
    ):
        end = quiet if quiet in reaches and busy not in reaches else busy
        reaches[end] = max(reaches.get(end, 0.0), limit)
    return dict(sorted(reaches.items(), key=lambda entry: entry[1]))


def _searches(
    matrix: Any, nodes: int, reaches: Mapping[int, float]
) -> Iterator[tuple[int, Floats]]:
    from scipy.sparse.csgraph import dijkstra

    ends = list(reaches)
    size = max(1, _BATCH_ENTRIES // (nodes + 1))
    for first in range(0, len(ends), size):
        batch = ends[first : first + size]
        limit = max(reaches[end] for end in batch) * (1 + 1e-6)
        found = dijkstra(matrix, indices=np.add(batch, nodes), limit=limit)
        yield from zip(batch, found, strict=True)
