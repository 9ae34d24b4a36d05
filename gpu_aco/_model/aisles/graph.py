"""Some tracks of a network as a graph, whose nodes are where they cross."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.aisles.network import AisleNetwork, Tracks
from gpu_aco._model.boxes import overlapping_pairs
from gpu_aco._model.geometry import TOLERANCE, Boxes
from gpu_aco._model.paths.lines import Floats, Indices, grown


class Steps(NamedTuple):
    """[step]: from a node to the next one up an axis."""

    low: Indices
    high: Indices
    goes_down: NDArray[np.bool_]  # whether the carrier may
    goes_up: NDArray[np.bool_]


class Arcs(NamedTuple):
    """[arc]: the steps that the carrier may take, each in one direction."""

    tail: Indices
    head: Indices
    length: Floats
    axis: Indices


class AisleGraph:
    """Has the network's main tracks, those through some open points, and `more` along each axis."""

    def __init__(self, network: AisleNetwork, points: Floats, *more: Tracks) -> None:
        self.network = network
        tracks = [
            Tracks.joined(main, network.tracks_through(points, axis), *more[axis : axis + 1])
            for axis, main in enumerate(network.main_tracks)
        ]
        along_x, along_y = (_as_boxes(each, axis) for axis, each in enumerate(tracks))
        on_x, on_y = overlapping_pairs(touching(along_x), along_y)
        order = np.lexsort((on_y, on_x))
        self._tracks = on_x, on_y = on_x[order], on_y[order]  # [axis, node]
        self.points: Floats = np.stack([tracks[1].line[on_y], tracks[0].line[on_x]], axis=1)

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def steps(self) -> tuple[Steps, Steps]:
        """[axis]"""
        return self._steps_along(0), self._steps_along(1)

    @cached_property
    def arcs(self) -> Arcs:
        tails, heads, axes = [], [], []
        for axis, (low, high, goes_down, goes_up) in enumerate(self.steps):
            tails += [low[goes_up], high[goes_down]]
            heads += [high[goes_up], low[goes_down]]
            axes.append(np.full(goes_up.sum() + goes_down.sum(), axis))
        tail, head = np.concatenate(tails), np.concatenate(heads)
        length = np.abs(self.points[tail] - self.points[head]).sum(axis=1)
        return Arcs(tail, head, length, np.concatenate(axes))

    @cached_property
    def parts(self) -> Indices:
        """[node]: which connected part it is in, whatever the one-way rules."""
        from scipy.sparse.csgraph import connected_components

        low = np.concatenate([steps.low for steps in self.steps])
        high = np.concatenate([steps.high for steps in self.steps])
        matrix = sparse(low, high, np.ones(len(low)), len(self))
        return np.asarray(connected_components(matrix, directed=False)[1], np.intp)

    def part_at(self, points: Floats) -> Indices:
        """For open points. Going west from one, and then south, leads to a node."""
        network = self.network
        along, across = network.patches(points)
        firsts, _ = network.runs_at(0, along, across)
        wests = np.stack([network.axes[0].middles[firsts], points[:, 1]], axis=1)
        lows, _ = network.runs_at(1, *network.patches(wests)[::-1])
        corners = np.stack([wests[:, 0], network.axes[1].middles[lows]], axis=1)
        point, node = self.nodes_in(np.hstack([corners, corners]))
        parts = np.zeros(len(points), np.intp)
        parts[point] = self.parts[node]
        return parts

    @cached_property
    def part_lengths(self) -> Floats:
        """[part]: of all its steps."""
        lengths = np.zeros(self.parts.max(initial=-1) + 1)
        for axis, steps in enumerate(self.steps):
            np.add.at(
                lengths,
                self.parts[steps.low],
                self.points[steps.high, axis] - self.points[steps.low, axis],
            )
        return lengths

    def nodes_in(self, boxes: Boxes) -> tuple[Indices, Indices]:
        """The box and the node of each pair, edges included."""
        return overlapping_pairs(touching(boxes), np.hstack([self.points, self.points]))

    def _steps_along(self, axis: int) -> Steps:
        track = self._tracks[axis]
        order = np.lexsort((self.points[:, axis], track))
        is_joined = track[order[1:]] == track[order[:-1]]
        low, high = order[:-1][is_joined], order[1:][is_joined]
        patches = self.network.patches((self.points[low] + self.points[high]) / 2)
        down, up = (~self.network.bars[heading][patches] for heading in (axis, axis + 2))
        return Steps(low, high, down, up)


def sparse(tails: Indices, heads: Indices, lengths: Floats, size: int) -> Any:
    """For SciPy's searches. No pair of nodes may come twice."""
    from scipy.sparse import csr_array

    return csr_array((lengths, (tails.astype(np.int32), heads.astype(np.int32))), (size, size))


def touching(boxes: Boxes) -> Boxes:
    """Grown so that what they touch, to the last digit of a line, counts as overlapping them."""
    return grown(boxes, 1.05 * TOLERANCE)


def _as_boxes(tracks: Tracks, axis: int) -> Boxes:
    line, low, high = tracks
    return np.stack([line, low, line, high] if axis else [low, line, high, line], axis=1)
