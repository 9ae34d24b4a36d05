"""A complete layout that an ant keeps changing: trying a change, costing it, and taking it back.

Each move depends on the last, so unlike construction this works one ant and one move at a time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.ant import Colony
from gpu_aco._backends.interface import Heat, Moves
from gpu_aco._tensors.tensors import WORD, Records

Box = tuple[int, int, int, int]  # x0, y0, x1, y1
_FAR = 1 << 28  # where a lifted machine's box is


class Place(NamedTuple):
    plane: int
    x: int
    y: int


class Machine(NamedTuple):
    first_plane: int
    planes: int
    home_x: int
    home_y: int
    can_stay: int
    first_link: int
    end_link: int
    widest_gap: int
    stands: int


class Plane(NamedTuple):
    table: int
    width: int
    height: int
    left: int
    front: int
    right: int
    back: int
    in_x: int
    in_y: int
    out_x: int
    out_y: int


class Shop:
    """The tensors, in the forms that are quickest to look single values up in."""

    def __init__(self, colony: Colony, moves: Moves, trails: NDArray[np.int32]) -> None:
        self.tensors = t = colony.tensors
        self.terms, self.moves, self.seed = colony.terms, moves, colony.coefficients.seed
        self.trails, self.trail_weight = trails, colony.coefficients.trail_weight
        self.machines = [Machine(*record) for record in t.machines.tolist()]
        self.planes = [Plane(*record) for record in t.planes.tolist()]
        links = list(
            zip(
                *(a.tolist() for a in (t.links["partner"], t.links["sends"], t.link_weights)),
                strict=True,
            )
        )
        # [machine]: partner, sends, weight
        self.links: list[list[tuple[int, int, int]]] = [
            links[m.first_link : m.end_link] for m in self.machines
        ]
        self.move_costs: list[int] = t.move_costs.tolist()
        self.by_size: list[int] = t.by_size.tolist()
        self.priorities: list[int] = t.priorities.tolist()

    def home(self, m: int) -> Place:
        return Place(m, self.machines[m].home_x, self.machines[m].home_y)

    def body(self, at: Place) -> Box:
        p = self.planes[at.plane]
        return at.x, at.y, at.x + p.width, at.y + p.height

    def band(self, at: Place) -> Box:
        p = self.planes[at.plane]
        return at.x - p.left, at.y - p.front, at.x + p.width + p.right, at.y + p.height + p.back

    def ports(self, at: Place) -> tuple[tuple[int, int], tuple[int, int]]:
        """The input, then the output."""
        p, x, y = (
            self.planes[at.plane],
            at.x * self.tensors.resolution,
            at.y * self.tensors.resolution,
        )
        return (x + p.in_x, y + p.in_y), (x + p.out_x, y + p.out_y)

    def settle(self, m: int, plane: int, x: int, y: int) -> Place | None:
        """A machine's place with its corner on a grid point, unless the floor forbids it."""
        t, machine = self.tensors, self.machines[m]
        inside = machine.planes and 0 <= x < t.width and 0 <= y < t.height
        if inside and t.allowed.item(plane - t.count, x // WORD, y) >> x % WORD & 1:
            return Place(plane, x, y)
        return self.home(m) if machine.can_stay and self.home(m)[1:] == (x, y) else None


def overlap(a: Box, b: Box, gap: int = 0) -> bool:
    return a[0] < b[2] + gap and b[0] < a[2] + gap and a[1] < b[3] + gap and b[1] < a[3] + gap


class Draft:
    def __init__(self, shop: Shop, heat: Heat, layout: Records) -> None:
        self.shop, self.heat = shop, heat
        self.places = [Place(*record[:3]) for record in layout.tolist()]  # stale while lifted
        self.lifted: set[int] = set()
        self.ports = [shop.ports(place) for place in self.places]
        self._bands = np.array([shop.band(p) for p in self.places[: shop.tensors.movable]]).T.copy()
        self.moved = shop.tensors.moves(layout)  # machines that are not where they stand today
        self.begin(np.float32(0))

    def begin(self, allowance: np.float32) -> None:
        """Start a move that may raise the cost by `allowance`."""
        self.allowance, self.moved_before = allowance, self.moved
        self.delta = 0
        self.log: dict[int, Place] = {}  # where the changed machines stood

    def is_affordable(self) -> bool:
        return bool(np.float32(np.int64(self.delta)) <= self.allowance)

    def is_accepted(self) -> bool:
        # A layout with too many moves takes any change that has fewer.
        over = max(self.moved, self.moved_before) > self.shop.moves.max_moves
        if over and self.moved != self.moved_before:
            return self.moved < self.moved_before
        return self.is_affordable()

    def remember(self, m: int) -> None:
        self.log[m] = self.places[m]

    def undo(self) -> None:
        self.moved = self.moved_before
        for m, place in self.log.items():
            self._write(m, place)

    def lift(self, m: int) -> None:
        self._charge(m, self.places[m], -1)
        self.lifted.add(m)
        self._bands[0, m] = _FAR

    def drop(self, m: int, place: Place) -> None:
        self._charge(m, place, 1)
        self._write(m, place)

    def shift(self, m: int, place: Place) -> None:
        self._charge(m, self.places[m], -1)
        self.drop(m, place)

    def handling_at(self, m: int, place: Place) -> int:
        """The handling between a machine at a place and those that are not lifted."""
        own, ports, lifted, cost = self.shop.ports(place), self.ports, self.lifted, 0
        for partner, sends, weight in self.shop.links[m]:
            if partner not in lifted:
                (x, y), (px, py) = own[sends], ports[partner][1 - sends]
                cost += weight * (abs(x - px) + abs(y - py))
        return cost

    def touching(self, box: Box) -> list[int]:
        """The movable machines whose bands overlap a box, in rising order."""
        x0, y0, x1, y1 = self._bands
        hits: list[int] = (
            ((x0 < box[2]) & (x1 > box[0]) & (y0 < box[3]) & (y1 > box[1])).nonzero()[0].tolist()
        )
        return hits

    def is_crowded(self, m: int, place: Place) -> bool:
        """Whether a machine at a place would break a rule with another that is not lifted."""
        shop, t, reach = self.shop, self.shop.tensors, self.shop.machines[m].widest_gap
        body, band = shop.body(place), shop.band(place)
        for k in self.touching(
            (band[0] - reach, band[1] - reach, band[2] + reach, band[3] + reach)
        ):
            other = self.places[k]
            if k == m:
                continue
            if place.plane < t.count and other.plane < t.count:
                if t.clashes[m, k]:
                    return True
            elif (
                overlap(body, shop.band(other))
                or overlap(band, shop.body(other))
                or overlap(body, shop.body(other), t.gaps.item(m, k))
            ):
                return True
        return False

    def may_stand(self) -> bool:
        """Whether the changes are accepted and legal."""
        return self.is_accepted() and not any(self.is_crowded(m, self.places[m]) for m in self.log)

    def layout(self) -> list[tuple[int, ...]]:
        return [(*place, -1) for place in self.places]

    def _write(self, m: int, place: Place) -> None:
        self.places[m], self.ports[m] = place, self.shop.ports(place)
        self._bands[:, m] = self.shop.band(place)
        self.lifted.discard(m)

    def _charge(self, m: int, place: Place, sign: int) -> None:
        """Count a machine's being at a place (sign 1), or its leaving (sign -1)."""
        shop, cost = self.shop, self.handling_at(m, place)
        if place.plane >= shop.tensors.count:
            cost += shop.move_costs[m]
            self.moved += sign * shop.machines[m].stands
        self.delta += sign * cost
