"""A complete layout that an ant keeps changing: trying a change, costing it, and taking it back."""

from typing import NamedTuple

import numpy as np

from gpu_aco._tensors.tensors import WORD, Records, Tensors

Box = tuple[int, int, int, int]  # x0, y0, x1, y1
Cell = tuple[int, int]
X, Y = 0, 1
_FAR = 1 << 28  # where a lifted machine's box is


class Place(NamedTuple):
    plane: int
    x: int
    y: int


class Span(NamedTuple):
    low: int
    high: int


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


class Link(NamedTuple):
    partner: int
    sends: int
    weight: int


class Shop:
    """The tensors, in the forms that are quickest to look single values up in."""

    def __init__(self, tensors: Tensors) -> None:
        self.tensors = tensors
        self.floor: Box = (0, 0, tensors.width, tensors.height)
        self.machines = [Machine(*record) for record in tensors.machines.tolist()]
        self.planes = [Plane(*record) for record in tensors.planes.tolist()]
        weighted = zip(tensors.links.tolist(), tensors.link_weights.tolist(), strict=True)
        links = [Link(partner, sends, weight) for (partner, sends), weight in weighted]
        self.links = [links[record.first_link : record.end_link] for record in self.machines]
        self.move_costs: list[int] = tensors.move_costs.tolist()
        self.by_size: list[int] = tensors.by_size.tolist()
        self.priorities: list[int] = tensors.priorities.tolist()

    def home(self, machine: int) -> Place:
        return Place(machine, self.machines[machine].home_x, self.machines[machine].home_y)

    def is_home(self, place: Place) -> bool:
        return place.plane < self.tensors.count

    def body(self, at: Place) -> Box:
        plane = self.planes[at.plane]
        return at.x, at.y, at.x + plane.width, at.y + plane.height

    def band(self, at: Place) -> Box:
        plane = self.planes[at.plane]
        x1, y1 = at.x + plane.width, at.y + plane.height
        return at.x - plane.left, at.y - plane.front, x1 + plane.right, y1 + plane.back

    def ports(self, at: Place) -> tuple[tuple[int, int], tuple[int, int]]:
        """The input, then the output."""
        plane = self.planes[at.plane]
        x, y = at.x * self.tensors.resolution, at.y * self.tensors.resolution
        return (x + plane.in_x, y + plane.in_y), (x + plane.out_x, y + plane.out_y)

    def widened(self, box: Box, by: int) -> Box:
        """A box grown on all sides, as far as the floor goes."""
        x0, y0, x1, y1 = box
        _, _, width, height = self.floor
        return max(x0 - by, 0), max(y0 - by, 0), min(x1 + by, width), min(y1 + by, height)

    def place_at(self, machine: int, plane: int, x: int, y: int) -> Place | None:
        """A machine's place with its corner on a grid point, unless the floor forbids it."""
        tensors = self.tensors
        record = self.machines[machine]
        inside = record.planes and 0 <= x < tensors.width and 0 <= y < tensors.height
        if inside and tensors.allowed.item(plane - tensors.count, x // WORD, y) >> x % WORD & 1:
            return Place(plane, x, y)
        stays = record.can_stay and (record.home_x, record.home_y) == (x, y)
        return self.home(machine) if stays else None


def box_of(x: int, y: int) -> Box:
    return x, y, x + 1, y + 1


def span_along(axis: int, box: Box) -> Span:
    return Span(box[axis], box[axis + 2])


def with_span(box: Box, axis: int, low: int, high: int) -> Box:
    """A box with another span along one axis."""
    return (low, box[1], high, box[3]) if axis == X else (box[0], low, box[2], high)


def overlap(a: Box, b: Box, gap: int = 0) -> bool:
    return a[0] < b[2] + gap and b[0] < a[2] + gap and a[1] < b[3] + gap and b[1] < a[3] + gap


class Draft:
    def __init__(self, shop: Shop, layout: Records) -> None:
        self.shop = shop
        self.places = [Place(*record[:3]) for record in layout.tolist()]  # stale while lifted
        self.lifted: set[int] = set()
        self.ports = [shop.ports(place) for place in self.places]
        bands = [shop.band(place) for place in self.places[: shop.tensors.movable]]
        self._bands = np.array(bands).T.copy()
        self.moved = shop.tensors.moves(layout)  # machines that are not where they stand today
        self.begin()

    def begin(self) -> None:
        self.moved_before = self.moved
        self.delta = 0  # what the changes add to the cost
        self.log: dict[int, Place] = {}  # where the changed machines stood

    def undo(self) -> None:
        self.moved = self.moved_before
        for machine, place in self.log.items():
            self._write(machine, place)

    def lift(self, machine: int) -> None:
        self._leave(machine)
        self.lifted.add(machine)
        self._bands[0, machine] = _FAR

    def put(self, machine: int, place: Place) -> None:
        self._charge(machine, place, 1)
        self._write(machine, place)

    def shift(self, machine: int, place: Place) -> None:
        self._leave(machine)
        self.put(machine, place)

    def handling_at(self, machine: int, place: Place) -> int:
        """The handling between a machine at a place and those that are not lifted."""
        ports = self.shop.ports(place)
        cost = 0
        for partner, sends, weight in self.shop.links[machine]:
            if partner not in self.lifted:
                x, y = ports[sends]
                their_x, their_y = self.ports[partner][1 - sends]
                cost += weight * (abs(x - their_x) + abs(y - their_y))
        return cost

    def band_along(self, axis: int, machine: int) -> Span:
        return span_along(axis, self.shop.band(self.places[machine]))

    def touching(self, box: Box) -> list[int]:
        """The movable machines whose bands overlap a box, in rising order."""
        x0, y0, x1, y1 = self._bands
        hits = (x0 < box[2]) & (x1 > box[0]) & (y0 < box[3]) & (y1 > box[1])
        machines: list[int] = hits.nonzero()[0].tolist()
        return machines

    def is_crowded(self, machine: int, place: Place) -> bool:
        """Whether a machine at a place would break a rule with another that is not lifted."""
        x0, y0, x1, y1 = self.shop.band(place)
        reach = self.shop.machines[machine].widest_gap
        around = self.touching((x0 - reach, y0 - reach, x1 + reach, y1 + reach))
        return any(self._clashes(machine, place, other) for other in around if other != machine)

    def changes_are_legal(self) -> bool:
        return not any(self.is_crowded(machine, self.places[machine]) for machine in self.log)

    def layout(self) -> list[tuple[int, ...]]:
        return [(*place, -1) for place in self.places]

    def _clashes(self, machine: int, place: Place, other: int) -> bool:
        shop = self.shop
        theirs = self.places[other]
        if shop.is_home(place) and shop.is_home(theirs):
            return bool(shop.tensors.clashes[machine, other])
        body, their_body = shop.body(place), shop.body(theirs)
        return (
            overlap(body, shop.band(theirs))
            or overlap(shop.band(place), their_body)
            or overlap(body, their_body, shop.tensors.gaps.item(machine, other))
        )

    def _leave(self, machine: int) -> None:
        self.log[machine] = self.places[machine]
        self._charge(machine, self.places[machine], -1)

    def _write(self, machine: int, place: Place) -> None:
        self.places[machine] = place
        self.ports[machine] = self.shop.ports(place)
        self._bands[:, machine] = self.shop.band(place)
        self.lifted.discard(machine)

    def _charge(self, machine: int, place: Place, sign: int) -> None:
        """Count a machine's being at a place (sign 1), or its leaving (sign -1)."""
        cost = self.handling_at(machine, place)
        if not self.shop.is_home(place):
            cost += self.shop.move_costs[machine]
            self.moved += sign * self.shop.machines[machine].stands
        self.delta += sign * cost
