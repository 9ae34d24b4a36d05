"""Lengths along paths, by brute force. Nothing here comes from the package.

A rectangle is an interval on each axis, and a point is a complex number, as in oracle.py.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, dijkstra

SLACK = 1e-6


class End(NamedTuple):
    body: tuple
    port: complex
    workplace: tuple


class Floor:
    """Every place that one carrier can stand at, and the steps between them."""

    is_directed = False

    def __init__(self, floor, width, obstacles, aisles, ports):
        self.half, self.obstacles = width / 2, obstacles
        self.hall = [(self.half, floor[side] - self.half) for side in ("width", "height")]
        xs, ys = (self._lines(axis, aisles, ports) for axis in (0, 1))
        self.points = (xs[:, None] + 1j * ys).ravel()
        numbers = np.arange(len(self.points)).reshape(len(xs), len(ys))
        starts = np.append(numbers[:-1], numbers[:, :-1])
        ends = np.append(numbers[1:], numbers[:, 1:])
        middles = (self.points[starts] + self.points[ends]) / 2
        prices = np.where(inside(middles, aisles, -SLACK), 1, floor.get("off_aisle", 1))
        lengths = prices * abs(self.points[starts] - self.points[ends])
        self.fits = self.has_room(self.points)
        is_open = self.fits[starts] & self.fits[ends] & self.has_room(middles)
        steps = lengths[is_open], (np.int32(starts[is_open]), np.int32(ends[is_open]))
        self.steps = coo_array(steps, shape=(len(self.points),) * 2).tocsr()
        _, self.parts = connected_components(self.steps, directed=False)

    def _lines(self, axis, aisles, ports):
        marks = [edge for rectangle in (*self.obstacles, *aisles) for edge in rectangle[axis]]
        marks += [(port.real, port.imag)[axis] for port in ports]
        lines = np.add.outer(marks, [-self.half, 0, self.half])
        return np.unique(np.clip(lines, *self.hall[axis]).round(8))

    def has_room(self, centres):
        in_hall = inside(centres, [self.hall], -SLACK)
        return in_hall & ~inside(centres, self.obstacles, SLACK - self.half)

    def serving(self, body, port, workplace):
        """The numbers of the points from which a port is served."""
        centre = np.array([self.points.real, self.points.imag])
        nearest = [np.clip(value, *side) for value, side in zip(parts(port), body, strict=True)]
        sides = [(axis, edge) for axis in (0, 1) for edge in (0, 1)]
        on = [(axis, edge) for axis, edge in sides if abs(nearest[axis] - body[axis][edge]) < SLACK]
        serves = np.zeros(len(self.points), bool)
        for axis, edge in on or sides:
            along = centre[1 - axis]
            touches = abs(centre[axis] - workplace[axis][edge] - self.half * (2 * edge - 1)) < SLACK
            is_across = abs(along - np.clip(along, *body[1 - axis])) < SLACK
            is_near = abs(along - nearest[1 - axis]) < (self.half + SLACK if on else np.inf)
            serves |= touches & is_across & is_near
        return np.flatnonzero(serves & self.fits)

    def lengths(self, start, finish):
        """By connected part."""
        firsts, lasts = self.serving(*start), self.serving(*finish)
        if not len(firsts):
            return {}
        travel = dijkstra(self.steps, directed=self.is_directed, indices=firsts)[:, lasts]
        legs = np.add.outer(
            blocks(self.points[firsts] - start[1]), blocks(self.points[lasts] - finish[1])
        )
        shortest = (travel + legs).min(axis=0)
        found = sorted(zip(shortest, self.parts[lasts], strict=True), reverse=True)
        return {part: length for length, part in found if length < np.inf}


def parts(point):
    return point.real, point.imag


def blocks(step):
    return abs(step.real) + abs(step.imag)


def inside(points, rectangles, margin):
    found = np.zeros(np.shape(points), bool)
    for (x0, x1), (y0, y1) in rectangles:
        x, y = parts(points)
        found |= (x0 + margin < x) & (x < x1 - margin) & (y0 + margin < y) & (y < y1 - margin)
    return found


def carried(floor, width, obstacles, aisles, trips):
    """The cost of trips, each (start, finish, intensity), and how many of them are stranded."""
    ends = [end for start, finish, _ in trips for end in (start, finish)]
    corners = [complex(*corner) for end in ends for corner in zip(*end.body, strict=True)]
    return by_the_best_part(
        Floor(floor, width, obstacles, aisles, [end.port for end in ends] + corners), trips
    )


def by_the_best_part(plan, trips):
    lengths = [plan.lengths(start, finish) for start, finish, _ in trips]

    def outcome(part):
        cost = sum(
            intensity * by_part.get(part, blocks(start[1] - finish[1]))
            for (start, finish, intensity), by_part in zip(trips, lengths, strict=True)
        )
        return sum(part not in by_part for by_part in lengths), cost

    stranded, cost = min(map(outcome, {None, *(part for by_part in lengths for part in by_part)}))
    return cost, stranded
