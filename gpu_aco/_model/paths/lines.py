"""The lines along which a carrier's centre moves, and the points where they cross."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpu_aco import _limits
from gpu_aco._model.boxes import painted
from gpu_aco._model.geometry import TOLERANCE, Boxes
from gpu_aco._model.problem import ProblemData

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Points = NDArray[np.bool_]  # [row, column]: something about each crossing of two lines


class Lines:
    """The rising coordinates on one axis. The first and last are a border, beyond the hall."""

    def __init__(self, wanted: ArrayLike, hall: float, half_width: float) -> None:
        low, high = half_width, hall - half_width
        coordinates = np.unique(np.round(np.append(wanted, [low, high]), 7))
        inside = coordinates[(coordinates >= low - TOLERANCE) & (coordinates <= high + TOLERANCE)]
        self.at: Floats = np.concatenate([[low - half_width], inside, [high + half_width]])

    def __len__(self) -> int:
        return len(self.at)

    def between(self, spans: Floats) -> Indices:
        """From spans, [..., 2], to the first line strictly inside each and the end of those."""
        return self._ranges(spans[..., 0] + TOLERANCE, spans[..., 1] - TOLERANCE)

    def within(self, spans: Floats) -> Indices:
        """As `between`, but counting a line at either end."""
        return self._ranges(spans[..., 0] - TOLERANCE, spans[..., 1] + TOLERANCE)

    def _ranges(self, lows: Floats, highs: Floats) -> Indices:
        return np.stack([self.at.searchsorted(lows), self.at.searchsorted(highs, "right")], axis=-1)


class Lattice(NamedTuple):
    columns: Lines
    rows: Lines

    def between(self, boxes: Boxes) -> Indices:
        """[box, axis, 2]: the lines strictly inside each box."""
        return np.stack([lines.between(boxes[:, axis::2]) for axis, lines in enumerate(self)], 1)

    def within(self, boxes: Boxes) -> Indices:
        return np.stack([lines.within(boxes[:, axis::2]) for axis, lines in enumerate(self)], 1)

    def covered(self, ranges: Indices) -> Points:
        """The points in any of some ranges, [box, axis, 2]."""
        return painted(ranges.swapaxes(1, 2).reshape(-1, 4), len(self.columns), len(self.rows))

    def clear_of(self, obstacles: Boxes, half_width: float) -> Points:
        """Where a carrier's centre may be."""
        closed = self.covered(self.between(grown(obstacles, half_width)))
        closed[[0, -1], :] = closed[:, [0, -1]] = True
        return ~closed


def grown(boxes: Boxes, by: float) -> Boxes:
    return np.add(boxes, [-by, -by, by, by])


def exact_lattice(
    problem: ProblemData, half_width: float, obstacles: Boxes, aisles: Boxes, marks: Boxes
) -> Lattice:
    """Shortest ways run along the edges of obstacles and aisles, and of what else is marked.

    A line also passes through each obstacle, and between any two edges of aisles. The points alone
    then tell which steps are open, and which are on an aisle.
    """

    def lines(axis: int) -> Lines:
        edges = np.vstack([grown(obstacles, half_width), aisles, marks])[:, axis::2]
        middles = obstacles[:, axis::2].mean(axis=1)
        aisle_edges = np.unique(aisles[:, axis::2])
        between_aisles = (aisle_edges[1:] + aisle_edges[:-1]) / 2
        wanted = np.concatenate([edges.ravel(), middles, between_aisles])
        return Lines(wanted, problem.floor.box[2 + axis], half_width)

    columns, rows = lines(0), lines(1)
    if len(columns) * len(rows) > _limits.PATH_POINTS:
        cause, advice = _most_edges(problem)
        raise problem.error(
            "floor.path_width",
            f"the edges of {cause} make {len(columns):,} × {len(rows):,} lines for paths, and the "
            f"limit is {_limits.PATH_POINTS:,} crossings. {advice}",
        )
    return Lattice(columns, rows)


def _most_edges(problem: ProblemData) -> tuple[str, str]:
    """What gives most of the lines, and what to do about it."""
    floor = problem.floor
    machines, blocked = len(problem.machines), len(floor.blocked)
    aisles = len(floor.aisles) if floor.off_aisle > 1 else 0
    if blocked > max(machines, aisles):
        return (
            f"{blocked:,} blocked areas",
            "Merge small blocked areas, or round their coordinates.",
        )
    if aisles > machines:
        return f"{aisles:,} aisles", "Merge small aisles, or round their coordinates."
    advice = "Round their sizes and places to fewer digits, or plan without paths: --path-width 0."
    return f"{machines:,} machines", advice
