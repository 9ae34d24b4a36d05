"""The few lines of a lattice that shortest ways need, as a graph.

A *track* is an open stretch of a line that runs along an obstacle or the edge of an aisle, or
through a marked point. A way elsewhere can be slid sideways onto tracks without getting longer.
"""

from typing import NamedTuple

import numpy as np

from gpu_aco._model.paths.lines import Floats, Indices, Points


class Ruler(NamedTuple):
    """[line]: coordinates, whose differences are the lengths of steps."""

    on_aisle: Floats
    off_aisle: Floats


class Terrain(NamedTuple):
    """A step is open if both its points are, and on an aisle likewise. The border is closed."""

    is_open: Points
    on_aisle: Points
    x: Ruler
    y: Ruler

    @property
    def is_dear(self) -> bool:
        """Whether travel off the aisles counts more than a leg."""
        return not all(np.array_equal(*ruler) for ruler in (self.x, self.y))

    def transposed(self) -> "Terrain":
        return Terrain(self.is_open.T, self.on_aisle.T, self.y, self.x)


class Edges(NamedTuple):
    """[edge]. Each runs both ways."""

    low: Indices
    high: Indices
    length: Floats


class TrackGraph(NamedTuple):
    rows: Indices  # [node]; the nodes are where tracks cross, row by row
    columns: Indices
    along_x: Edges
    along_y: Edges

    @property
    def edges(self) -> Edges:
        low, high, length = zip(self.along_x, self.along_y, strict=True)
        return Edges(np.concatenate(low), np.concatenate(high), np.concatenate(length))


def track_graph(terrain: Terrain, marked: Points) -> TrackGraph:
    upright = terrain.transposed()
    crossings = _tracks_along_x(terrain, marked) & _tracks_along_x(upright, marked.T).T
    rows, columns = np.nonzero(crossings)
    by_column = np.lexsort((rows, columns))
    along_y = _edges_along_x(upright, columns[by_column], rows[by_column])
    along_y = Edges(by_column[along_y.low], by_column[along_y.high], along_y.length)
    return TrackGraph(rows, columns, _edges_along_x(terrain, rows, columns), along_y)


def _tracks_along_x(terrain: Terrain, marked: Points) -> Points:
    is_open = terrain.is_open
    seeds = is_open & (marked | _rims(is_open) | _rims(terrain.on_aisle))
    stretches = np.cumsum(~is_open, dtype=np.int32).reshape(is_open.shape)
    is_track = np.zeros(stretches[-1, -1] + 1, np.bool_)
    is_track[stretches[seeds]] = True
    return is_open & is_track[stretches]


def _rims(area: Points) -> Points:
    """The points of an area that have none of it above them, or none below."""
    return area & ~(np.roll(area, 1, axis=0) & np.roll(area, -1, axis=0))


def _edges_along_x(terrain: Terrain, rows: Indices, columns: Indices) -> Edges:
    """A track ends at a node, so a node with an open point to its east is joined to the next."""
    low = np.flatnonzero(terrain.is_open[rows, columns + 1])
    row, west, east = rows[low], columns[low], columns[low + 1]
    on_aisle = terrain.on_aisle[row, west] & terrain.on_aisle[row, west + 1]
    cheap, dear = (ruler[east] - ruler[west] for ruler in terrain.x)
    return Edges(low, low + 1, np.where(on_aisle, cheap, dear))
