"""Of the equally short ways for a trip, one with few turns that runs with the others."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gpu_aco._model.parts import Point
from gpu_aco._model.paths.lines import Floats
from gpu_aco._model.paths.network import Network

_TURN = 3.0  # a turn is as unwelcome as so many path widths of floor that nothing used before
_ROUNDING = 1e-9
# A wide open floor has countless equally short ways. Once the busiest trips have taken so many
# steps, the others press on toward their senders, and take the first good way.
_THOROUGH_STEPS = 25_000
_HASTE = 4.0


class Way(NamedTuple):
    """Corners, along x and y."""

    points: tuple[Point, ...]  # from port to port
    travel: tuple[Point, ...]  # the part that the carrier's centre takes, from halt to halt

    @classmethod
    def through(
        cls, start: Sequence[Point], travel: Sequence[Point], finish: Sequence[Point]
    ) -> "Way":
        """The first and the last are the legs between the ports and the halts."""
        return cls(_corners([*start, *travel, *finish]), _corners(travel))


class _Halt(NamedTuple):
    leg: float
    axis: int  # that its side faces along


class _Step(NamedTuple):
    """A way that is being followed back from the receiver. The least is the most welcome."""

    rank: float  # the penalty; in haste, with some of the distance that is left
    penalty: float
    node: int
    axis: int  # of the step from here toward the receiver; -1 once the sender is reached
    after: tuple[int, int] | None  # the node and axis that this was reached from


class Tracer:
    """It remembers the ways that it gave, so the busiest trips should come first."""

    def __init__(self, network: Network, part: int, width: float) -> None:
        self._turn = _TURN * width
        self._ports: list[Point] = [(x, y) for x, y in network.ports.tolist()]
        graph = network.tracks
        self._xs = network.terrain.x.on_aisle[graph.columns]
        self._ys = network.terrain.y.on_aisle[graph.rows]
        # [node, heading]: east, west, north and south. A step that is not there is endless.
        self._neighbours = np.zeros((len(graph.rows), 4), np.intp)
        self._lengths = np.full((len(graph.rows), 4), np.inf)
        for axis, (low, high, length) in enumerate((graph.along_x, graph.along_y)):
            self._neighbours[low, 2 * axis], self._neighbours[high, 2 * axis + 1] = high, low
            self._lengths[low, 2 * axis] = self._lengths[high, 2 * axis + 1] = length
        self._halts: dict[int, dict[int, _Halt]] = defaultdict(dict)  # by end, then by node
        halts, nodes, legs = network.halts_on_tracks(part)
        columns = (halts.end, halts.side, nodes, legs)
        for end, side, node, leg in zip(*(values.tolist() for values in columns), strict=True):
            self._halts[end][node] = _Halt(leg, side // 2)
        self._used: set[tuple[int, int]] = set()  # steps, both ways
        self._steps = 0  # that all searches have taken

    def way(self, sender: int, receiver: int, distances: Floats) -> Way:
        """`distances` are from the sender's port to each node."""
        nodes = self._nodes(sender, receiver, distances)
        self._used.update(pairwise(nodes), pairwise(nodes[::-1]))
        travel = list(map(self._point, nodes))
        start = self._leg(sender, nodes[0])
        finish = self._leg(receiver, nodes[-1])[::-1]
        return Way.through(start, travel, finish)

    def _nodes(self, sender: int, receiver: int, distances: Floats) -> list[int]:
        """Searches back from the receiver, along the steps that some shortest way takes."""
        arrivals = {
            node: distances.item(node) + halt.leg for node, halt in self._halts[receiver].items()
        }
        length = min(arrivals.values())
        slack = _ROUNDING * (1 + length)
        haste = _HASTE if self._steps > _THOROUGH_STEPS else 0.0
        queue = []
        for node, arrival in arrivals.items():
            if arrival <= length + slack:
                penalty = self._leg_penalty(receiver, node)
                rank = penalty + haste * distances.item(node)
                queue.append(_Step(rank, penalty, node, self._halts[receiver][node].axis, None))
        queue.sort()
        after: dict[tuple[int, int], tuple[int, int] | None] = {}
        while (step := heapq.heappop(queue)).axis >= 0:
            if (step.node, step.axis) not in after:
                after[step.node, step.axis] = step.after
                for earlier in self._steps_before(step, sender, distances, slack, haste):
                    heapq.heappush(queue, earlier)
        self._steps += len(after)
        nodes = []
        state = step.after
        while state:
            nodes.append(state[0])
            state = after[state]
        return nodes

    def _steps_before(
        self, step: _Step, sender: int, distances: Floats, slack: float, haste: float
    ) -> Iterator[_Step]:
        _, penalty, node, axis, _ = step
        longest = distances.item(node) + slack
        halt = self._halts[sender].get(node)
        if halt and halt.leg <= longest:
            turn = 0.0 if halt.axis == axis else self._turn
            whole = penalty + turn + self._leg_penalty(sender, node)
            yield _Step(whole, whole, node, -1, (node, axis))
        neighbours, lengths = self._neighbours[node].tolist(), self._lengths[node].tolist()
        for neighbour, its_axis, length in zip(neighbours, (0, 0, 1, 1), lengths, strict=True):
            left = distances.item(neighbour)
            if left + length <= longest:
                turn = 0.0 if its_axis == axis else self._turn
                fresh = 0.0 if (node, neighbour) in self._used else length
                so_far = penalty + turn + fresh
                yield _Step(so_far + haste * left, so_far, neighbour, its_axis, (node, axis))

    def _point(self, node: int) -> Point:
        return self._xs.item(node), self._ys.item(node)

    def _leg(self, end: int, node: int) -> list[Point]:
        """From a port toward a halt: along the side first, and then straight out."""
        (port_x, port_y), (x, y) = self._ports[end], self._point(node)
        faces_x = self._halts[end][node].axis == 0
        return [(port_x, port_y), (port_x, y) if faces_x else (x, port_y)]

    def _leg_penalty(self, end: int, node: int) -> float:
        along = 1 - self._halts[end][node].axis
        aside = abs(self._ports[end][along] - self._point(node)[along])
        return self._turn + 2 * aside if aside > 1e-6 else 0.0


def _corners(points: Sequence[Point]) -> tuple[Point, ...]:
    """Without the points that repeat, or that the way runs straight through."""
    kept: list[Point] = []
    for x, y in points:
        point = round(x, 7), round(y, 7)
        if kept and point == kept[-1]:
            continue
        if len(kept) > 1 and _heading(kept[-2], kept[-1]) == _heading(kept[-1], point):
            kept.pop()
        kept.append(point)
    return tuple(kept)


def _heading(start: Point, end: Point) -> tuple[bool, ...]:
    return end[0] > start[0], end[0] < start[0], end[1] > start[1], end[1] < start[1]
