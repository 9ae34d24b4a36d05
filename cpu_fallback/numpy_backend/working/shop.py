"""The tensors, in the forms that are quickest to look single values up in."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.working.boxes import Box, Cell, grown, shifted
from gpu_aco._model.shapes import KEEPS_OFF, Envelope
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
    ports: int
    first_straight: int
    end_straight: int
    is_served: int


class Orientation(NamedTuple):
    width: int
    height: int
    extent: Box
    pieces: list[list[Box]]  # [piece, envelope]
    ports: list[Cell]


class Link(NamedTuple):
    partner: int
    port: int
    partner_port: int
    weights: list[int]  # [period]


class Shop:
    def __init__(self, tensors: Tensors) -> None:
        self.tensors = tensors
        self.floor: Box = (0, 0, tensors.width, tensors.height)
        self.machines = [Machine(*record) for record in tensors.machines.tolist()]
        self.orientations = _orientations(tensors)
        links = _links(tensors.links, tensors.period_weights)
        self.links = [links[record.first_link : record.end_link] for record in self.machines]
        links = _links(tensors.straight.records, tensors.straight.period_weights)
        self.straight = [links[each.first_straight : each.end_straight] for each in self.machines]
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

    def extent(self, at: Place) -> Box:
        return shifted(self.orientations[at.orientation].extent, at.x, at.y)

    def boxes(self, at: Place, envelope: int) -> list[Box]:
        """One for each piece."""
        pieces = self.orientations[at.orientation].pieces
        return [shifted(piece[envelope], at.x, at.y) for piece in pieces]

    def ports(self, at: Place) -> list[Cell]:
        x, y = at.x * self.tensors.resolution, at.y * self.tensors.resolution
        return [(x + dx, y + dy) for dx, dy in self.orientations[at.orientation].ports]

    def gap(self, machine: int, other: int) -> int:
        gap: int = self.tensors.gaps.item(machine, other)
        return gap

    def pairs_to_keep_apart(
        self, ours: Place, theirs: Place, gap: int
    ) -> Iterator[tuple[Box, Box]]:
        for envelope in range(self.tensors.envelopes):
            yield from product(self.boxes(ours, envelope), self.boxes(theirs, KEEPS_OFF[envelope]))
        yield from self.pairs_with_gap(ours, theirs, gap)

    def pairs_with_gap(self, ours: Place, theirs: Place, gap: int) -> Iterator[tuple[Box, Box]]:
        if gap:
            too_near = (grown(body, gap) for body in self.boxes(theirs, Envelope.BODY))
            yield from product(self.boxes(ours, Envelope.BODY), too_near)


def plan_of(shop: Shop, layouts: Records) -> list[list[Place]]:
    """[period, machine]"""
    periods = layouts.reshape(-1, shop.tensors.count).tolist()
    return [[Place(orientation, x, y) for orientation, x, y, _ in layout] for layout in periods]


def _links(records: Records, period_weights: NDArray[np.int64]) -> list[Link]:
    weighted = zip(records.tolist(), period_weights.T.tolist(), strict=True)
    return [Link._make((*record, weights)) for record, weights in weighted]


def _orientations(tensors: Tensors) -> list[Orientation]:
    records = tensors.orientations.tolist()
    return [
        Orientation(width, height, extent.tolist(), shape[:pieces], ports)
        for (_, width, height, pieces, extent), shape, ports in zip(
            records, tensors.shapes.tolist(), tensors.ports.tolist(), strict=True
        )
    ]
