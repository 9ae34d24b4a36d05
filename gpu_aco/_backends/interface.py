"""What the colony loop asks of a backend.

Every backend gives the same bits for the same tensors and coefficients. Costs and trails are
integers, and scores are float32 in one fixed order of operations.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._tensors.tensors import Records, Tensors
from gpu_aco._tuning import MoveKind

INFEASIBLE = 2**63 - 1  # the cost of an ant that could not place a machine
NO_SCORE = np.float32(-1e30)  # the score of a candidate that may not be chosen
TRAIL_MAX = 2**30  # τ0, in the integer units of a trail
TRAIL_MIN = 2**10
KEEP_BITS = 30
SHARES = 1024
BATCH = 32  # moves of a sketch that are judged at once

Stop = Callable[[], bool]


def never() -> bool:
    return False


def as_float32(value: float, least: float = 1e-12) -> float:
    """Rounded to float32, which sheds the noise of a change of units, and kept from denormals."""
    return float(np.float32(min(value, 1e38))) if value > least else 0.0


@dataclass(frozen=True)
class Coefficients:
    """The colony's parameters as backends use them."""

    seed: int
    ants: int
    trail_weight: float  # δ
    heuristic_weight: float  # β
    greedy_below: int  # R0 × 2³²
    keep: int  # (1 − α) × 2^KEEP_BITS
    deposit: float  # α U, in trail units × cost units
    elite_deposit: float  # α e U, likewise


@dataclass(frozen=True)
class Moves:
    """What a refining ant tries. Lengths are in cells."""

    shares: tuple[int, ...]  # [MoveKind], of SHARES
    row_shares: tuple[int, ...]  # the same for a machine that lines an aisle
    swap_reach: int  # how far apart in the order of size two machines may be to swap
    slide_x: int  # the longest slides
    slide_y: int
    push_reach: int
    lift_reach: int  # the longest side of a box whose machines are lifted
    near_reach: int  # how far from a machine is nearby, for a rebuilding
    border: int  # the mean, round the area that it refills
    side: int  # of a typical machine
    way: int  # the room for a path that a move may leave beside a machine; 0 without paths
    row_reach: int  # the longest slide along an aisle, and the longest run that moves as one
    most_shoved: int  # machines, by one move
    max_moves: int
    regions: int  # of the floor, which anneal side by side; a power of two
    exchanging_hope: float  # what the rest of an exchange may save, in units of the scale

    @cached_property
    def kinds(self) -> NDArray[np.uint8]:
        """[is served, SHARES]: the MoveKind that each draw stands for."""
        kinds = np.arange(len(MoveKind), dtype=np.uint8)
        return np.array([np.repeat(kinds, shares) for shares in (self.shares, self.row_shares)])


class Tally(NamedTuple):
    """[MoveKind]: how many moves were tried, and how many of them were kept."""

    tried: NDArray[np.int64]
    kept: NDArray[np.int64]

    @classmethod
    def of_nothing(cls) -> "Tally":
        return cls(*np.zeros((2, len(MoveKind)), np.int64))


@dataclass(frozen=True)
class Heat:
    """How freely ants move in one iteration. The numbers are float32, in units of cost."""

    temperature: float  # a change that costs this much is kept half the time
    tilt: float  # the steepest random lean in a rebuilding, for each unit of the ports
    jitter: float  # the largest random bias toward one orientation or area
    scale: float  # what shifting a machine by its own size changes
    selection: float  # an ant dearer than its rival by 1 / this is replaced half the time
    follows: bool  # or else rebuilding has the share of following
    is_rough: bool  # whether detours are left out when a move is judged


@dataclass(frozen=True)
class Bins:
    """The floor as a sketch sees it. Bins are numbered row by row."""

    columns: int
    rows: int
    swap_reach: int  # as in Moves
    centres: NDArray[np.int32]  # [bin, 2], in the units of ports
    areas: NDArray[np.int32]  # [movable]
    stiffness: NDArray[np.float32]  # [bin]: 1 / the share of it that is open floor
    admits: NDArray[np.uint8]  # [movable, bin]


@dataclass(frozen=True)
class SketchHeat:
    """Float32, in units of cost."""

    temperature: float
    pressure: float  # a bin costs this × its stiffness × the square of the area in it


class Backend(ABC):
    """One colony's state, and the phases of an iteration in the order they are called.

    With periods, a layout is all of theirs end to end, and ants only refine.
    """

    def __init__(self, tensors: Tensors, coefficients: Coefficients) -> None:
        self.tensors = tensors
        self.coefficients = coefficients

    @abstractmethod
    def average_trails(self) -> None:
        """Turn the trails into the terms of the scores, which are the same for all ants."""

    @abstractmethod
    def construct(self, iteration: int, stop: Stop = never) -> bool:
        """Let every ant build a layout. False if `stop` cut that short; then drop the iteration."""

    @abstractmethod
    def sketch(
        self,
        bins: Bins,
        sketches: NDArray[np.int32],
        iteration: int,
        batches: int,
        heat: SketchHeat,
        stop: Stop = never,
    ) -> NDArray[np.int32] | None:
        """[sketch, movable]: each machine's bin, after some batches of moves. None if cut short."""

    @abstractmethod
    def start_refining(self, moves: Moves, layout: Records, cost: int) -> None:
        """From here on ants keep their layouts. Those that have none get the one given."""

    @abstractmethod
    def refine(self, iteration: int, steps: int, heat: Heat, stop: Stop = never) -> bool:
        """Let every ant try `steps` moves; then good ants replace bad ones. False if cut short."""

    @abstractmethod
    def tally(self) -> Tally:
        """Of all ants, since they began to refine."""

    @abstractmethod
    def keep_best(self) -> None:
        """Keep the first of the cheapest layouts that ants have had, if it beats the best known."""

    @abstractmethod
    def update_trails(self) -> None:
        """Equations 5.7 to 5.9, for the classic ants."""

    @abstractmethod
    def best_cost(self) -> int:
        """The best cost known, or INFEASIBLE. Waits for all work under way."""

    @abstractmethod
    def best_layout(self) -> Records:
        """[machine] of PLACE."""

    @abstractmethod
    def set_best(self, layout: Records, cost: int) -> None:
        """Make a layout from elsewhere the best known."""

    @abstractmethod
    def ants(self) -> tuple[NDArray[np.int64], Records]:
        """The last construction's costs, [ant], and layouts, [ant, machine]."""

    @abstractmethod
    def set_ants(self, costs: NDArray[np.int64], layouts: Records) -> None:
        """Replace what `ants` gives."""

    @abstractmethod
    def trails(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The order trails, [movable, movable], and the floor trails, [movable, y, x]."""

    @abstractmethod
    def set_trails(self, order: NDArray[np.int32], floor: NDArray[np.int32]) -> None:
        """Replace what `trails` gives."""

    @abstractmethod
    def scores(self, layout: Records, machine: int) -> tuple[NDArray[np.float32], float]:
        """log2 of 5.5's value in a partial layout: [turn, y, x], and at home."""

    def close(self) -> None:  # noqa: B027 - most backends hold nothing but memory
        """Give back threads and device memory."""


class Capacity(NamedTuple):
    """How many layouts, or regions of them, to work on."""

    fewest: int  # that leave no part of the device idle
    most: int  # that are worth having


def one_at_a_time(_tensors: Tensors, _moves: Moves | None) -> Capacity:
    return Capacity(1, 1)


@dataclass(frozen=True)
class Engine:
    """A backend that is known to run here, before it is given a problem."""

    name: str
    detail: str
    free_bytes: Callable[[], int]
    open: Callable[[Tensors, Coefficients], Backend]
    # For refining with some moves, or else for constructing.
    capacity: Callable[[Tensors, Moves | None], Capacity] = one_at_a_time

    def __str__(self) -> str:
        return f"{self.name} ({self.detail})"
