"""The tensors, in the forms that are quickest to look single values up in."""

from typing import NamedTuple

from cpu_fallback.numpy_backend.refine.boxes import Box, Cell
from gpu_aco._tensors.tensors import Records, Tensors


class Place(NamedTuple):
    orientation: int
    x: int
    y: int


class Machine(NamedTuple):
    first_orientation: int
    turns: int
    home_x: int
    home_y: int
    can_stay: int
    first_link: int
    end_link: int
    widest_gap: int
    stands: int


class Orientation(NamedTuple):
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
    weights: list[int]  # [period]


def places_of(layout: Records) -> list[Place]:
    return [Place(orientation, x, y) for orientation, x, y, _ in layout.tolist()]


class Shop:
    def __init__(self, tensors: Tensors) -> None:
        self.tensors = tensors
        self.floor: Box = (0, 0, tensors.width, tensors.height)
        self.machines = [Machine(*record) for record in tensors.machines.tolist()]
        self.orientations = [Orientation(*record) for record in tensors.orientations.tolist()]
        weighted = zip(tensors.links.tolist(), tensors.period_weights.T.tolist(), strict=True)
        links = [Link(partner, sends, weights) for (partner, sends), weights in weighted]
        self.links = [links[record.first_link : record.end_link] for record in self.machines]
        self.move_costs: list[int] = tensors.move_costs.tolist()
        self.prices: list[int] = tensors.prices.tolist()
        self.by_size: list[int] = tensors.by_size.tolist()
        self.priorities: list[int] = tensors.priorities.tolist()

    def home(self, machine: int) -> Place:
        return Place(machine, self.machines[machine].home_x, self.machines[machine].home_y)

    def is_home(self, place: Place) -> bool:
        return place.orientation < self.tensors.count

    def body(self, at: Place) -> Box:
        orientation = self.orientations[at.orientation]
        return at.x, at.y, at.x + orientation.width, at.y + orientation.height

    def band(self, at: Place) -> Box:
        orientation = self.orientations[at.orientation]
        x1, y1 = at.x + orientation.width, at.y + orientation.height
        return (
            at.x - orientation.left,
            at.y - orientation.front,
            x1 + orientation.right,
            y1 + orientation.back,
        )

    def ports(self, at: Place) -> tuple[Cell, Cell]:
        """The input, then the output."""
        orientation = self.orientations[at.orientation]
        x, y = at.x * self.tensors.resolution, at.y * self.tensors.resolution
        return (x + orientation.in_x, y + orientation.in_y), (
            x + orientation.out_x,
            y + orientation.out_y,
        )

    def gap(self, machine: int, other: int) -> int:
        gap: int = self.tensors.gaps.item(machine, other)
        return gap
