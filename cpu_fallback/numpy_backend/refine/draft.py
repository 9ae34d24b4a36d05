"""A complete layout that an ant keeps changing: making a change, costing it, and taking it back.

A machine is first put somewhere, and later charged. Until then its ports are where it stood.
"""

from collections.abc import Sequence

import numpy as np

from cpu_fallback.numpy_backend.refine.boxes import FAR, Box, overlapping
from cpu_fallback.numpy_backend.refine.regions import Region
from cpu_fallback.numpy_backend.refine.shop import Place, Shop


class Draft:
    def __init__(
        self, shop: Shop, places: Sequence[Place], region: Region | None = None, period: int = 0
    ) -> None:
        region = region or Region.whole(shop)
        self.shop = shop
        self.period = period  # whose flows count
        self.area = region.area
        self.places = list(places)  # stale while lifted
        self.ports = [shop.ports(place) for place in places]
        self.lifted: set[int] = set()
        self.movable, in_the_way = region.machines(shop, places)
        self._members = self.movable + in_the_way
        self._slots = {machine: slot for slot, machine in enumerate(self._members)}
        extents = [shop.extent(places[machine]) for machine in self._members]
        self._extents = np.array(extents, np.int32).reshape(-1, 4).T.copy()
        self._counts_moves = shop.tensors.periods == 1  # a plan counts its own
        self.moved = 0  # machines that are not where they stand today
        if self._counts_moves:
            away = (m for m in range(shop.tensors.movable) if not shop.is_home(places[m]))
            self.moved = sum(shop.machines[machine].stands for machine in away)
        self.begin()

    def begin(self) -> None:
        self.moved_before = self.moved
        self.delta = 0  # what the changes add to the cost
        self.log: dict[int, Place] = {}  # where the changed machines stood

    def undo(self) -> None:
        self.moved = self.moved_before
        for machine, place in self.log.items():
            self.put(machine, place)
            self.ports[machine] = self.shop.ports(place)

    def remember(self, machine: int) -> None:
        """Note where a machine stands, so that it can be put back, and count its leaving."""
        self.log[machine] = self.places[machine]
        self._count_move(machine, -1)

    def put(self, machine: int, place: Place) -> None:
        """For a machine that is in the log."""
        self.places[machine] = place
        self._extents[:, self._slots[machine]] = self.shop.extent(place)
        self.lifted.discard(machine)

    def move(self, machine: int, place: Place) -> None:
        """For one that is not."""
        self.remember(machine)
        self.put(machine, place)

    def lift(self, machine: int) -> None:
        self.remember(machine)
        self.lifted.add(machine)
        self._extents[0, self._slots[machine]] = FAR

    def rise(self, machine: int, to: Place) -> int:
        """In the handling, were its ports taken to a place."""
        old_ports, new_ports = self.ports[machine], self.shop.ports(to)
        rise = 0
        for partner, port, partner_port, weights in self.shop.links[machine]:
            x, y = self.ports[partner][partner_port]
            (old_x, old_y), (new_x, new_y) = old_ports[port], new_ports[port]
            further = abs(new_x - x) + abs(new_y - y) - abs(old_x - x) - abs(old_y - y)
            rise += weights[self.period] * further
        return rise

    def rise_with_price(self, machine: int, to: Place) -> int:
        """For a machine that is not in the log."""
        more = self._price(machine, to) - self._price(machine, self.places[machine])
        return self.rise(machine, to) + more

    def charge(self, machine: int) -> None:
        """Count a logged machine's being where it has been put."""
        self.delta += self.rise(machine, self.places[machine])
        self._count_move(machine, 1)
        self.ports[machine] = self.shop.ports(self.places[machine])

    def charge_all(self) -> None:
        for machine in self.log:
            self.charge(machine)

    def has_changed(self) -> bool:
        return any(self.places[machine] != before for machine, before in self.log.items())

    def may_move(self, machine: int) -> bool:
        return self._slots[machine] < len(self.movable)

    def extent(self, machine: int) -> Box:
        return self.shop.extent(self.places[machine])

    def touching(self, box: Box) -> list[int]:
        """The machines in the region, or in its way, whose extents overlap a box."""
        return [self._members[slot] for slot in overlapping(self._extents, box)]

    def layout(self) -> list[tuple[int, ...]]:
        return [(*place, -1) for place in self.places]

    def _price(self, machine: int, place: Place) -> int:
        is_charged = self._counts_moves and not self.shop.is_home(place)
        return self.shop.move_costs[machine] if is_charged else 0

    def _count_move(self, machine: int, sign: int) -> None:
        """Of a machine that comes to where it is (sign 1), or leaves (sign -1)."""
        if self._counts_moves and not self.shop.is_home(self.places[machine]):
            self.delta += sign * self.shop.move_costs[machine]
            self.moved += sign * self.shop.machines[machine].stands
