"""What a problem is made of. Values here are already validated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

ROTATIONS = (0, 90, 180, 270)
HEADINGS = ("west", "south", "east", "north")  # as in a Box: axis k % 2, and upward from 2

Point = tuple[float, float]


class Box(NamedTuple):
    """A rectangle by its lower-left and upper-right corners."""

    x0: float
    y0: float
    x1: float
    y1: float

    @property
    def width(self) -> float:
        return self.x1 - self.x0

    @property
    def height(self) -> float:
        return self.y1 - self.y0

    @property
    def centre(self) -> Point:
        return (self.x0 + self.x1) / 2, (self.y0 + self.y1) / 2


class Pose(NamedTuple):
    """The lower-left corner of a footprint as turned, and the turn in degrees."""

    x: float
    y: float
    rotation: int = 0


ORIGIN = Pose(0.0, 0.0)
Poses = Sequence[Pose | None]  # [machine]; None for one without a place
Plan = Sequence[Poses]  # [period]


class Clearance(NamedTuple):
    left: float = 0.0
    front: float = 0.0
    right: float = 0.0
    back: float = 0.0


NO_ROOM = Clearance()
SIDES = Clearance._fields


class AisleRule(NamedTuple):
    one_way: str | None = None  # of HEADINGS
    carriers: tuple[str, ...] | None = None  # the names of those that may use it; None for all

    def admits(self, carrier: str) -> bool:
        return self.carriers is None or carrier in self.carriers


OPEN_AISLE = AisleRule()


class Carrier(NamedTuple):
    """A kind of vehicle, or a person on foot."""

    name: str
    path_width: float  # 0 goes straight through everything
    reach: float  # how far from the aisle it can set a load down
    keeps_to_aisles: bool = True
    speed: float | None = None  # lengths a second
    cost_per_hour: float | None = None
    handling_seconds: float = 0.0  # to pick up and set down one load
    empty_travel: float = 0.0  # driven empty, for each unit driven loaded

    @property
    def needs_aisles(self) -> bool:
        return self.keeps_to_aisles and self.path_width > 0

    def distance(self, length: float) -> float:
        """What it drives, loaded and empty, for trips of so much length in all."""
        return length * (1 + self.empty_travel)

    def hours(self, length: float, trips: float) -> float | None:
        if self.speed is None:
            return None
        return (self.distance(length) / self.speed + trips * self.handling_seconds) / 3600


class Tariff(NamedTuple):
    """The price of one trip a year, over all the years that a layout lasts."""

    for_each_length: float = 1.0
    for_each_trip: float = 0.0

    @classmethod
    def of(cls, carrier: Carrier | None, years: float) -> "Tariff":
        if carrier is None:
            return cls(years)
        if carrier.speed is None or carrier.cost_per_hour is None:
            return cls(years * carrier.distance(1))
        a_second = years * carrier.cost_per_hour / 3600
        return cls(
            a_second * carrier.distance(1) / carrier.speed, a_second * carrier.handling_seconds
        )


BY_LENGTH = Tariff()


@dataclass(frozen=True)
class Floor:
    width: float
    height: float
    cell: float | None
    blocked: tuple[Box, ...]
    aisles: tuple[Box, ...]
    zones: Mapping[str, tuple[Box, ...]]
    path_width: float = 0.0  # that a carrier needs; 0 measures straight through everything
    off_aisle: float = 1.0  # how many times travel counts outside the aisles
    aisle_rules: tuple[AisleRule, ...] = ()  # [aisle]; or none, if no aisle has any

    @property
    def box(self) -> Box:
        return Box(0.0, 0.0, self.width, self.height)

    @property
    def ruled_aisles(self) -> list[tuple[Box, AisleRule]]:
        rules = self.aisle_rules or (OPEN_AISLE,) * len(self.aisles)
        return list(zip(self.aisles, rules, strict=True))

    def with_aisles(self, ruled: Sequence[tuple[Box, AisleRule]]) -> "Floor":
        rules = tuple(rule for _, rule in ruled)
        has_any = any(rule != OPEN_AISLE for rule in rules)
        boxes = tuple(box for box, _ in ruled)
        return replace(self, aisles=boxes, aisle_rules=rules if has_any else ())

    # The same areas as arrays, [box, 4].

    @cached_property
    def blocked_boxes(self) -> NDArray[np.float64]:
        return np.reshape(self.blocked, (-1, 4))

    @cached_property
    def aisle_boxes(self) -> NDArray[np.float64]:
        return np.reshape(self.aisles, (-1, 4))

    @cached_property
    def zone_boxes(self) -> dict[str, NDArray[np.float64]]:
        return {name: np.reshape(boxes, (-1, 4)) for name, boxes in self.zones.items()}


class Measures(NamedTuple):
    """All of a machine that decides its shape."""

    width: float
    height: float
    clearance: Clearance
    workspace: Clearance
    pieces: tuple[Box, ...]


@dataclass(frozen=True)
class Machine:
    name: str
    width: float
    height: float
    at: Pose | None
    move_cost: float
    fixed: bool
    rotatable: bool
    clearance: Clearance
    zone: str | None
    input: Point
    output: Point
    workspace: Clearance = NO_ROOM  # for the operator and the pallets
    input_side: str | None = None  # of SIDES, if the port was given as the middle of one
    output_side: str | None = None
    # Of its footprint at rotation 0, if that is not its whole box. No format gives any yet.
    pieces: tuple[Box, ...] = ()

    @property
    def measures(self) -> Measures:
        return Measures(self.width, self.height, self.clearance, self.workspace, self.pieces)

    @property
    def ports(self) -> tuple[Point, ...]:
        """Flows arrive at the first, and leave from the last."""
        return self.input, self.output

    @property
    def rotations(self) -> tuple[int, ...]:
        """The rotations it may take, today's first."""
        today = self.at.rotation if self.at else 0
        if not self.rotatable:
            return (today,)
        return (today, *(rotation for rotation in ROTATIONS if rotation != today))

    @property
    def is_point(self) -> bool:
        """Whether it covers no floor, like a door. It may have a length along one axis."""
        return not (self.width and self.height)

    @property
    def area(self) -> float:
        return self.width * self.height

    @property
    def centre(self) -> Point:
        return self.width / 2, self.height / 2


class Flow(NamedTuple):
    """Material from one machine to another, both by index."""

    sender: int
    receiver: int
    amount: float
    weight: float
    path_width: float | None = None  # None stands for the floor's, or the carrier's
    carrier: Carrier | None = None
    tariff: Tariff = BY_LENGTH

    @property
    def intensity(self) -> float:
        """Its cost for each unit of length."""
        return self.amount * self.weight * self.tariff.for_each_length

    @property
    def charge(self) -> float:
        """Its cost for picking up and setting down, which no layout changes."""
        is_carried = self.sender != self.receiver
        return self.amount * self.weight * self.tariff.for_each_trip if is_carried else 0.0

    def cost(self, length: float | None) -> float:
        return 0.0 if length is None else self.intensity * length + self.charge


class Trip(NamedTuple):
    """What the flows that share a route have in common."""

    sender: int
    receiver: int
    width: float
    on_aisles: Carrier | None = None  # its carrier, if that keeps to them


class Period(NamedTuple):
    name: str
    flows: tuple[Flow, ...]


class Separation(NamedTuple):
    """The least gap between two machines, both by index."""

    a: int
    b: int
    distance: float


class DrawingKey(NamedTuple):
    """How a problem was read from its drawing: the layers of each role, and what else was said."""

    walls: tuple[str, ...]
    blocked: tuple[str, ...] = ()
    aisles: tuple[str, ...] = ()
    equipment: tuple[str, ...] = ()
    unit: str | None = None
    hall: int | None = None  # which of several, from 1


def middle_of_side(side: str, width: float, height: float) -> Point:
    middles = (0.0, height / 2), (width / 2, 0.0), (width, height / 2), (width / 2, height)
    return middles[SIDES.index(side)]
