"""Where a carrier's centre may be within its aisles, and which way it may go there."""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco import _limits
from gpu_aco._model.boxes import overlapping_pairs, painted, uncovered
from gpu_aco._model.checks import fixed_workplaces
from gpu_aco._model.geometry import TOLERANCE, Boxes, stack
from gpu_aco._model.parts import HEADINGS, AisleRule, Box, Carrier
from gpu_aco._model.paths.lines import Floats, Indices, grown
from gpu_aco._model.problem import ProblemData

Patches = NDArray[np.bool_]  # [x, y]
Lane = tuple[Box, str | None]  # an aisle, and its heading if it is one-way

DIGITS = 7  # coordinates that agree in so many decimals are one line


class Axis:
    """Lines across one axis. A *slot* is a line (odd), or what lies between two lines (even)."""

    def __init__(self, wanted: Floats, low: float, high: float) -> None:
        lines = np.unique(np.round(np.append(wanted, [low, high]), DIGITS))
        self.lines: Floats = lines[(lines >= low - TOLERANCE) & (lines <= high + TOLERANCE)]
        self.middles = np.empty(2 * len(self.lines) + 1)  # [slot]
        self.middles[1::2] = self.lines
        self.middles[2:-1:2] = (self.lines[1:] + self.lines[:-1]) / 2
        self.middles[[0, -1]] = -np.inf, np.inf

    def __len__(self) -> int:
        return len(self.middles)

    def slots(self, coordinates: Floats) -> Indices:
        """For coordinates that are rounded to DIGITS."""
        return self.lines.searchsorted(coordinates) + self.lines.searchsorted(coordinates, "right")

    def covered(self, lows: Floats, highs: Floats) -> tuple[Indices, Indices]:
        """The first slot whose middle is in each span, and the end of those."""
        return self.middles.searchsorted(lows), self.middles.searchsorted(highs, "right")


class Tracks(NamedTuple):
    """[track]: straight runs along one axis, each as long as the carrier can go. Sorted."""

    line: Floats  # its coordinate on the other axis
    low: Floats
    high: Floats

    @classmethod
    def joined(cls, *parts: "Tracks") -> "Tracks":
        rows = np.hstack([np.array(part) for part in parts])
        return cls(*np.unique(rows, axis=1))


class AisleNetwork:
    """The floor is cut into *patches*: a slot of each axis. Nothing changes within a patch."""

    def __init__(
        self, hall: Box, lanes: tuple[Lane, ...], closed: tuple[Box, ...], width: float
    ) -> None:
        self.half_width = half = width / 2
        self._lanes = stack(box for box, _ in lanes)
        self._closed = stack(closed)
        self._one_way = [stack(box for box, way in lanes if way == each) for each in HEADINGS]
        on_lanes = np.unique(overlapping_pairs(self._closed, self._lanes)[0])
        self._outside = stack(uncovered(hall, self._lanes))
        self._walls = grown(np.vstack([self._outside, self._closed[on_lanes]]), half)
        edges = np.vstack([self._walls, *self._one_way])
        self.axes = tuple(Axis(edges[:, axis::2], half, hall[2 + axis] - half) for axis in (0, 1))

    @property
    def has_one_way_aisles(self) -> bool:
        return any(map(len, self._one_way))

    @cached_property
    def is_open(self) -> Patches:
        is_open = ~self._painted(self._walls, TOLERANCE)
        is_open[[0, -1], :] = is_open[:, [0, -1]] = False
        return is_open

    @cached_property
    def bars(self) -> NDArray[np.bool_]:
        """[heading, x, y]: where it may not go that way."""
        against = self._one_way[2:] + self._one_way[:2]
        return np.array([self._painted(boxes, -TOLERANCE) for boxes in against])

    def patches(self, points: Floats) -> tuple[Indices, Indices]:
        return self.axes[0].slots(points[:, 0]), self.axes[1].slots(points[:, 1])

    def tracks_through(self, points: Floats, axis: int) -> Tracks:
        """For open points, [point, 2]."""
        patches = self.patches(points)
        return self._tracks_at(axis, patches[axis], patches[1 - axis], points[:, 1 - axis])

    @cached_property
    def main_tracks(self) -> tuple[Tracks, Tracks]:
        """[axis]: those along the edges of the open floor, and of one-way aisles.

        With those through its two ends, they hold a shortest way for any trip.
        """
        return self._main_tracks(0), self._main_tracks(1)

    def tracks_beside_one_way(self, axis: int, marks: Floats) -> Tracks:
        """A one-way aisle's edge is part of it. So who goes against it in the next aisle keeps to
        the first line beyond: of those along any edge on the floor, or at one of some `marks`."""
        other = self.axes[1 - axis]
        is_open = along_first(self.is_open, axis)
        bars = [along_first(self.bars[heading], axis) for heading in (axis, axis + 2)]
        found = [Tracks(*np.zeros((3, 0)))]
        for step in (-1, 1):
            is_freer = np.any([barred & ~np.roll(barred, -step, 1) for barred in bars], axis=0)
            is_edge = is_open & is_freer & np.roll(is_open, -step, 1)
            is_edge[1::2] = False  # a crossing is no length to go along
            along, across = np.nonzero(is_edge)
            if len(along):
                lines = Axis(
                    np.append(self._all_edges(1 - axis), marks), *other.lines[[0, -1]]
                ).lines
                beyond = lines[lines.searchsorted(other.middles[across]) + step]
                found.append(self._tracks_at(axis, along, other.slots(beyond), beyond))
        return Tracks.joined(*found)

    def _all_edges(self, axis: int) -> Floats:
        half = self.half_width
        lanes = self._lanes[:, axis::2].ravel()
        lows, highs = self._outside[:, axis::2].T[..., None]
        ends = lanes[((lows < lanes) & (lanes <= highs)).any(axis=0)]  # of floor that is no aisle
        starts = lanes[((lows <= lanes) & (lanes < highs)).any(axis=0)]
        closed = grown(self._closed, half)[:, axis::2].ravel()
        return np.concatenate([lanes, starts - half, ends + half, closed, self.axes[axis].lines])

    def _main_tracks(self, axis: int) -> Tracks:
        is_open = along_first(self.is_open, axis)
        areas = [is_open, *(along_first(barred, axis) for barred in self.bars if barred.any())]
        is_rim = np.any([area & ~(np.roll(area, 1, 1) & np.roll(area, -1, 1)) for area in areas], 0)
        is_rim[:, ::2] = False
        along, across = np.nonzero(is_open & is_rim)
        return self._tracks_at(axis, along, across, self.axes[1 - axis].middles[across])

    def runs_at(self, axis: int, along: Indices, across: Indices) -> tuple[Indices, Indices]:
        """The first and the last slot of the open run along an axis through each patch."""
        firsts, lasts = self._runs[axis]
        length = len(self.axes[axis])
        runs = firsts.searchsorted(across * length + along, "right") - 1
        return firsts[runs] % length, lasts[runs] % length

    def _tracks_at(self, axis: int, along: Indices, across: Indices, lines: Floats) -> Tracks:
        """Through some open patches, each at a coordinate of its own within the patch."""
        lows, highs = (self.axes[axis].middles[ends] for ends in self.runs_at(axis, along, across))
        return Tracks.joined(Tracks(lines, lows, highs))

    @cached_property
    def _runs(self) -> list[tuple[Indices, Indices]]:
        """[axis]: the first and the last patch of each open run, numbered along that axis first."""
        flat = (along_first(self.is_open, axis).T.ravel() for axis in (0, 1))
        changes = (np.flatnonzero(is_open[1:] != is_open[:-1]) for is_open in flat)
        return [(at[::2] + 1, at[1::2]) for at in changes]

    def _painted(self, boxes: Boxes, margin: float) -> Patches:
        (x0, x1), (y0, y1) = (
            axis.covered(boxes[:, k] + margin, boxes[:, k + 2] - margin)
            for k, axis in enumerate(self.axes)
        )
        return painted(np.stack([y0, x0, y1, x1], axis=1), len(self.axes[1]), len(self.axes[0]))


def along_first(patches: Patches, axis: int) -> Patches:
    """[along an axis, across it]"""
    return patches.T if axis else patches


def network_of(problem: ProblemData, carrier: Carrier) -> AisleNetwork:
    lanes = _lanes_of(problem.floor.ruled_aisles, carrier)
    network = shared_network(problem.floor.box, lanes, closed_areas(problem), carrier.path_width)
    columns, rows = (len(axis.lines) for axis in network.axes)
    if columns * rows > _limits.AISLE_CROSSINGS:
        raise problem.error(
            "floor.aisles",
            f"their edges make {columns:,} × {rows:,} lines for {carrier.name!r}, and the limit is "
            f"{_limits.AISLE_CROSSINGS:,} crossings. Merge small aisles, or round their places.",
        )
    return network


def bare_network(problem: ProblemData, carrier: Carrier) -> AisleNetwork:
    """As if nothing stood in its aisles."""
    lanes = _lanes_of(problem.floor.ruled_aisles, carrier)
    return shared_network(problem.floor.box, lanes, (), carrier.path_width)


def closed_areas(problem: ProblemData) -> tuple[Box, ...]:
    """What is in every carrier's way: the blocked areas, and the fixed machines' workplaces."""
    fixed = (box for box in fixed_workplaces(problem).values() if box.width and box.height)
    return *problem.floor.blocked, *fixed


def _lanes_of(aisles: list[tuple[Box, AisleRule]], carrier: Carrier) -> tuple[Lane, ...]:
    return tuple((box, rule.one_way) for box, rule in aisles if rule.admits(carrier.name))


shared_network = lru_cache(maxsize=2 * _limits.CARRIERS)(AisleNetwork)
