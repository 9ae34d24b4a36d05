"""Lengths along aisles, by brute force. Nothing here comes from the package.

It has no lines between the edges of aisles, so it is not for lanes that lie side by side.
"""

from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array

from tests.support.path_oracle import SLACK, Floor, by_the_best_part, inside, parts

HEADINGS = {"east": 1, "north": 1j, "west": -1, "south": -1j}


class Aisles(Floor):
    is_directed = True

    def __init__(self, floor, carrier, aisles, closed, standing, ports):
        self.reach = carrier.get("reach", carrier["path_width"])
        self.standing = list(filter(has_area, standing))
        name = carrier["name"]
        aisles = [(box, aisle) for box, aisle in aisles if name in aisle.get("carriers", [name])]
        self.lanes = [box for box, _ in aisles]
        plain = {"width": floor["width"], "height": floor["height"]}
        super().__init__(
            plain, carrier["path_width"], list(filter(has_area, closed)), self.lanes, ports
        )
        both_ways = (self.steps + self.steps.T).tocoo()
        tails, heads = self.points[both_ways.row], self.points[both_ways.col]
        is_allowed = np.ones(len(tails), bool)
        for box, aisle in aisles:
            is_against = (
                ((heads - tails) / HEADINGS[aisle["one_way"]]).real < 0
                if "one_way" in aisle
                else False
            )
            is_allowed &= ~(is_against & inside((tails + heads) / 2, [box], -SLACK))
        kept = both_ways.data[is_allowed], (both_ways.row[is_allowed], both_ways.col[is_allowed])
        self.steps = coo_array(kept, shape=both_ways.shape).tocsr()

    def has_room(self, centres):
        """The lanes' edges cut the floor into pieces. None that is no lane is in its square."""
        xs, ys = (
            np.unique([-1e9, 1e9, *(edge for lane in self.lanes for edge in lane[axis])])
            for axis in (0, 1)
        )
        pieces = [
            (x, y)
            for x in pairwise(xs)
            for y in pairwise(ys)
            if min(x[1] - x[0], y[1] - y[0]) > SLACK
        ]
        off = [
            (x, y)
            for x, y in pieces
            if not inside(complex(sum(x), sum(y)) / 2, self.lanes, -SLACK / 9)
        ]
        return super().has_room(centres) & ~inside(centres, off, SLACK - self.half)

    def serving(self, body, port, workplace):
        centre = np.array(parts(self.points))
        nearest = [np.clip(value, *side) for value, side in zip(parts(port), body, strict=True)]
        sides = [(axis, edge) for axis in (0, 1) for edge in (0, 1)]
        on = [(axis, edge) for axis, edge in sides if abs(nearest[axis] - body[axis][edge]) < SLACK]
        serves = np.zeros(len(self.points), bool)
        for axis, edge in on or sides:
            sign, line, other = 2 * edge - 1, workplace[axis][edge], 1 - axis
            low, high = np.clip(nearest[other] + np.array([-0.5, 0.5]) * self.half, *body[other])
            clear = self.reach
            for obstacle in self.standing:
                near, far = sorted(sign * (value - line) for value in obstacle[axis])
                is_before_it = (
                    obstacle[other][0] < high - SLACK and obstacle[other][1] > low + SLACK
                )
                if obstacle is not workplace and is_before_it and far > SLACK:
                    clear = min(clear, max(near, 0))
            is_in_line = abs(centre[other] - nearest[other]) < self.half + SLACK
            is_outside = sign * (centre[axis] - nearest[axis]) > -SLACK
            serves |= (
                is_in_line & is_outside & (sign * (centre[axis] - line) - self.half < clear + SLACK)
            )
        return np.flatnonzero(serves & self.fits)


def has_area(rectangle):
    return all(high > low for low, high in rectangle)


def carried(floor, carrier, aisles, closed, standing, trips):
    """As in path_oracle.py. Each of `aisles` is a rectangle and its record."""
    ports = [end.port for start, finish, _ in trips for end in (start, finish)]
    return by_the_best_part(Aisles(floor, carrier, aisles, closed, standing, ports), trips)
