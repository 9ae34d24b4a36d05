"""One carrier's aisles as *stretches* between *junctions*, in true lengths.

A way from one stretch to another passes an end of each, so its length is two offsets and a look-up.
That fails only within a *bay*: stretches side by side, between which the carrier can cross.
"""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.aisles.graph import AisleGraph, sparse, touching
from gpu_aco._model.aisles.network import DIGITS, AisleNetwork, along_first
from gpu_aco._model.boxes import overlapping_pairs
from gpu_aco._model.parts import Point
from gpu_aco._model.paths.lines import Floats, Indices

_CROSSINGS_APART = 2  # widths of the carrier, between lanes that have different rules
_MOST_CROSSINGS = 400


class Stretch(NamedTuple):
    axis: int  # that it runs along
    line: float
    low: float
    high: float  # which is the same for one that is only a junction
    junctions: tuple[int, int]
    goes_down: bool
    goes_up: bool
    bay: int
    rims: tuple[int, ...]  # the ways that machines face which stand along it, of HEADINGS


class Roads:
    """Of the part of a network that has the point `anchor`. `halts` must lie on stretches."""

    def __init__(self, network: AisleNetwork, anchor: Point, halts: tuple[Point, ...]) -> None:
        self._network = network
        points = np.reshape(halts, (-1, 2))
        main = AisleGraph(network, points)
        self._graph = graph = AisleGraph(network, np.vstack([points, self._crossings(main)]))
        self._is_junction = graph.parts == graph.part_at(np.array([anchor]))[0]
        self._numbers = np.cumsum(self._is_junction) - 1  # [node]
        self.junctions = int(self._is_junction.sum())

    @cached_property
    def distances(self) -> Floats:
        """[from, to]: infinite where one-way rules leave no way."""
        from scipy.sparse.csgraph import dijkstra

        tail, head, length, _ = self._graph.arcs
        is_in = self._is_junction[tail]
        ends = self._numbers[tail[is_in]], self._numbers[head[is_in]]
        return np.asarray(dijkstra(sparse(*ends, length[is_in], self.junctions)))

    @cached_property
    def stretches(self) -> list[Stretch]:
        """Those between junctions, and then for each axis those that are only a junction."""
        bays: dict[object, int] = {}
        between = [stretch for axis in (0, 1) for stretch in self._between_junctions(axis, bays)]
        lined = {
            (junction, side)
            for each in between
            for junction in each.junctions
            for side in each.rims
        }
        alone = []
        for node in np.flatnonzero(self._is_junction).tolist():
            point, junction = self._graph.points[node], int(self._numbers[node])
            for axis in (0, 1):
                rims = tuple(
                    side for side in self._rims(point, axis) if (junction, side) not in lined
                )
                at, line = point[[axis, 1 - axis]].tolist()
                bay = bays.setdefault(node, len(bays))
                alone.append(
                    Stretch(axis, line, at, at, (junction, junction), True, True, bay, rims)
                )
        return between + alone

    def stretches_at(self, points: Floats) -> Indices:
        """The first that has each point; or -1."""
        along_x = np.array([(each.low, each.line, each.high, each.line) for each in self.stretches])
        is_upright = np.array([[each.axis == 1] for each in self.stretches])
        boxes = np.where(is_upright, along_x[:, [1, 0, 3, 2]], along_x)
        point, stretch = overlapping_pairs(touching(np.hstack([points, points])), boxes)
        found = np.full(len(points), len(boxes))
        np.minimum.at(found, point, stretch)
        return np.where(found < len(boxes), found, -1)

    def _between_junctions(self, axis: int, bays: dict[object, int]) -> Iterator[Stretch]:
        points = self._graph.points
        for low, high, goes_down, goes_up in zip(
            *(each.tolist() for each in self._graph.steps[axis]), strict=True
        ):
            if self._is_junction[low]:
                middle = (points[low] + points[high]) / 2
                span = points.item(low, axis), points.item(high, axis)
                first, last = self._run_across(middle, axis)
                can_cross = not self._bars_across(middle, axis)[[1 - axis, 3 - axis]].any()
                key = (axis, span, first, last) if can_cross else (axis, low, high)
                yield Stretch(
                    axis,
                    points.item(low, 1 - axis),
                    *span,
                    junctions=(int(self._numbers[low]), int(self._numbers[high])),
                    goes_down=goes_down,
                    goes_up=goes_up,
                    bay=bays.setdefault(key, len(bays)),
                    rims=self._rims(middle, axis),
                )

    def _rims(self, point: Floats, axis: int) -> tuple[int, ...]:
        """A machine beyond the low edge of the open floor faces up, and the other way round."""
        slot = self._network.patches(point[None])[1 - axis].item()
        first, last = self._run_across(point, axis)
        return tuple(side for side, end in ((3 - axis, first), (1 - axis, last)) if slot == end)

    def _run_across(self, point: Floats, axis: int) -> tuple[int, int]:
        patches = self._network.patches(point[None])
        first, last = self._network.runs_at(1 - axis, patches[1 - axis], patches[axis])
        return first.item(), last.item()

    def _bars_across(self, point: Floats, axis: int) -> NDArray[np.bool_]:
        """[heading, slot]: over the whole width of the open floor."""
        first, last = self._run_across(point, axis)
        slot = self._network.patches(point[None])[axis].item()
        return np.array(
            [along_first(bars, axis)[slot, first : last + 1] for bars in self._network.bars]
        )

    def _crossings(self, graph: AisleGraph) -> Floats:
        """Where a carrier may change lanes. It does so anywhere, but the table knows only these."""
        steps = []
        for axis, (lows, highs, _, _) in enumerate(
            graph.steps if self._network.has_one_way_aisles else ()
        ):
            for low, high in zip(graph.points[lows], graph.points[highs], strict=True):
                bars = self._bars_across((low + high) / 2, axis)[[axis, axis + 2]]
                if (bars != bars[:, :1]).any():
                    steps.append((low, high, high[axis] - low[axis]))
        in_all = sum(length for _, _, length in steps)
        apart = max(_CROSSINGS_APART * 2 * self._network.half_width, in_all / _MOST_CROSSINGS)
        spread = (
            np.linspace(low, high, int(length / apart) + 2)[1:-1] for low, high, length in steps
        )
        return np.round(np.vstack([np.zeros((0, 2)), *spread]), DIGITS)


shared_roads = lru_cache(maxsize=64)(Roads)  # each grid and each period compiles them again
