"""A small graph that keeps the distances between some points of a lattice.

A shortest way can be pulled tight, until it runs from one *waypoint* to the next: a marked point or
a corner that it bends round. The rectangle that two such neighbours span is open and holds no other
waypoint, so one step along x and one along y join them. Few pairs are like that.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gpu_aco._model.paths.lines import Indices, Points
from gpu_aco._model.paths.tracks import Edges, Terrain

_BAND = 96  # waypoints, of neighbouring rows, whose pairs are found together


class WaypointGraph(NamedTuple):
    rows: Indices  # [node], row by row
    columns: Indices
    edges: Edges


class _Reach(NamedTuple):
    """[waypoint]: the last column or row of an area that a straight line from it gets to."""

    east: Indices
    north: Indices
    south: Indices


def waypoint_graph(terrain: Terrain, marked: Points) -> WaypointGraph:
    """If there are aisles, the points where a way may enter one must be marked."""
    in_aisle = terrain.is_open & terrain.on_aisle
    is_waypoint = marked | _corners(terrain.is_open)
    if in_aisle.any():
        is_waypoint |= _corners(in_aisle)
    rows, columns = _points(is_waypoint)
    reach = _reach(terrain.is_open, rows, columns)
    west, east = map(np.concatenate, zip(*_neighbours(rows, columns, reach), strict=True))

    # An edge runs along the row of its western end, and then along the column of its eastern one.
    aisle = _reach(in_aisle, rows, columns)
    is_cheap_x = aisle.east[west] >= columns[east]
    is_cheap_y = (aisle.south[east] <= rows[west]) & (rows[west] <= aisle.north[east])
    cheap_x, dear_x = (np.abs(ruler[columns[east]] - ruler[columns[west]]) for ruler in terrain.x)
    cheap_y, dear_y = (np.abs(ruler[rows[east]] - ruler[rows[west]]) for ruler in terrain.y)
    lengths = np.where(is_cheap_x, cheap_x, dear_x) + np.where(is_cheap_y, cheap_y, dear_y)
    return WaypointGraph(rows, columns, Edges(west, east, lengths))


def _points(area: Points) -> tuple[Indices, Indices]:
    """As np.nonzero, which is many times slower in two dimensions."""
    return np.divmod(np.flatnonzero(area), area.shape[1])


def _corners(area: Points) -> Points:
    """Its points that have a neighbour along x and one along y, but not the one between those."""
    corners = np.zeros_like(area)
    lower, upper = slice(None, -1), slice(1, None)
    for here_y, there_y in ((lower, upper), (upper, lower)):
        is_step = area[here_y] & area[there_y]
        is_edge = area[here_y] & ~area[there_y]
        for here_x, there_x in ((lower, upper), (upper, lower)):
            corners[here_y, here_x] |= is_step[:, here_x] & is_edge[:, there_x]
    return corners


def _reach(area: Points, rows: Indices, columns: Indices) -> _Reach:
    """The area must not touch the border. From a point outside it, no line gets anywhere."""
    height, width = area.shape
    reach = _Reach(*(np.full(len(rows), beyond) for beyond in (-1, -1, height)))
    is_inside = area[rows, columns]
    if not is_inside.any():
        return reach
    rows, columns = rows[is_inside], columns[is_inside]
    east_ends = np.flatnonzero(area.ravel()[:-1] & ~area.ravel()[1:])
    reach.east[is_inside] = east_ends[east_ends.searchsorted(rows * width + columns)] % width
    # Up each column, the last row before a stretch and the last row of the stretch take turns.
    change_rows, change_columns = _points(area[:-1] != area[1:])
    changes = np.sort(change_columns * height + change_rows)
    above = changes.searchsorted(columns * height + rows)
    reach.north[is_inside] = changes[above] % height
    reach.south[is_inside] = changes[above - 1] % height + 1
    return reach


def _neighbours(
    rows: Indices, columns: Indices, reach: _Reach
) -> Iterator[tuple[Indices, Indices]]:
    """The western and the eastern waypoint of each pair, once."""
    yield _rising_pairs(rows, columns, reach.east, reach.south)
    top = rows.max(initial=0)
    west, east = _rising_pairs(top - rows, columns, reach.east, top - reach.north)
    is_new = (rows[west] != rows[east]) & (columns[west] != columns[east])
    yield west[is_new], east[is_new]


def _rising_pairs(
    rows: Indices, columns: Indices, easts: Indices, souths: Indices
) -> tuple[Indices, Indices]:
    """From each waypoint east and then north, to each that is lower than all before it."""
    by_column = np.lexsort((rows, columns))
    rows, columns, easts, souths = np.array([rows, columns, easts, souths], np.int32)[:, by_column]
    # A line need not run on past the next waypoint in its column.
    souths[1:] = np.maximum(souths[1:], np.where(columns[1:] == columns[:-1], rows[:-1], 0))
    too_high = rows.max(initial=0) + 1
    by_row = np.argsort(rows, kind="stable")
    wests, pairs = [by_row[:0]], [by_row[:0]]
    for first in range(0, len(rows), _BAND):
        band = by_row[first : first + _BAND, None]
        (near,) = np.nonzero((rows >= rows[band[0]]) & (souths <= rows[band[-1]]))
        is_met = (near > band) & (columns[near] <= easts[band])
        is_met &= (souths[near] <= rows[band]) & (rows[band] <= rows[near])
        lowest = np.minimum.accumulate(np.where(is_met, rows[near], too_high), axis=1)
        ones, others = _points(np.diff(lowest, axis=1, prepend=too_high) < 0)
        wests.append(band[ones, 0])
        pairs.append(near[others])
    return by_column[np.concatenate(wests)], by_column[np.concatenate(pairs)]
