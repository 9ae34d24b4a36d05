"""What a problem is made of. Values here are already validated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

ROTATIONS = (0, 90, 180, 270)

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

    @property
    def box(self) -> Box:
        return Box(0.0, 0.0, self.width, self.height)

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
    # Shapes and their rule have room for these two, which no format gives yet.
    workspace: Clearance = NO_ROOM
    pieces: tuple[Box, ...] = ()  # of its footprint at rotation 0, if that is not its whole box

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
    path_width: float | None = None  # None stands for the floor's

    @property
    def intensity(self) -> float:
        """Its cost for each unit of length."""
        return self.amount * self.weight


class Trip(NamedTuple):
    """What the flows that share a route have in common."""

    sender: int
    receiver: int
    width: float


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
