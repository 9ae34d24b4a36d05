"""A complete layout that an ant keeps changing: making a change, and taking it back.

A machine is first put somewhere. Its ports follow once the terms have been told.
"""

from collections.abc import Sequence

import numpy as np

from cpu_fallback.numpy_backend.working.boxes import FAR, Box, overlapping
from cpu_fallback.numpy_backend.working.regions import Region
from cpu_fallback.numpy_backend.working.shop import Place, Shop
from gpu_aco._tensors.tensors import PLACE, Records


class WorkingLayout:
    def __init__(self, shop: Shop, places: Sequence[Place], region: Region, period: int) -> None:
        self.shop = shop
        self.period = period
        self.area = region.area
        self.places = list(places)  # stale while lifted
        self.ports = [shop.ports(place) for place in places]
        self.lifted: set[int] = set()
        self.log: dict[int, Place] = {}  # where the changed machines stood
        self.row_axes: dict[
            int, int
        ] = {}  # of the machines that line an aisle; Hauling keeps these
        self.movable, in_the_way = region.machines(shop, places)
        self._members = self.movable + in_the_way
        self._slots = {machine: slot for slot, machine in enumerate(self._members)}
        extents = [shop.extent(places[machine]) for machine in self._members]
        self._extents = np.array(extents, np.int32).reshape(-1, 4).T.copy()

    def begin(self) -> None:
        self.log = {}

    def undo(self) -> None:
        for machine, place in self.log.items():
            self.put(machine, place)
            self.update_ports(machine)

    def put(self, machine: int, place: Place) -> None:
        """For a machine that is in the log."""
        self.places[machine] = place
        self._extents[:, self._slots[machine]] = self.shop.extent(place)
        self.lifted.discard(machine)

    def move(self, machine: int, place: Place) -> None:
        """For a machine that is not in the log yet."""
        self.log[machine] = self.places[machine]
        self.put(machine, place)

    def remember(self, machine: int) -> None:
        self.log[machine] = self.places[machine]

    def lift(self, machine: int) -> None:
        self.log[machine] = self.places[machine]
        self.lifted.add(machine)
        self._extents[0, self._slots[machine]] = FAR

    def update_ports(self, machine: int) -> None:
        self.ports[machine] = self.shop.ports(self.places[machine])

    def place_before(self, machine: int) -> Place:
        return self.log.get(machine, self.places[machine])

    def has_changed(self) -> bool:
        return any(self.places[machine] != before for machine, before in self.log.items())

    def may_move(self, machine: int) -> bool:
        return self._slots[machine] < len(self.movable)

    def extent(self, machine: int) -> Box:
        return self.shop.extent(self.places[machine])

    def touching(self, box: Box) -> list[int]:
        """The machines in the region, or in its way, whose extents overlap a box."""
        return [self._members[slot] for slot in overlapping(self._extents, box)]

    def records(self) -> Records:
        return np.array([(*place, -1) for place in self.places], PLACE)


WorkingPlan = Sequence[WorkingLayout]  # [period]
