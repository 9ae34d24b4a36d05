"""One attempt at a move: its random choices, its bill so far, and the annealing rule."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cpu_fallback.numpy_backend.shared.arithmetic import as_float
from cpu_fallback.numpy_backend.shared.random import UNIFORM_BITS, Random, exponential, nth_random
from cpu_fallback.numpy_backend.working.boxes import Box, Cell, X, Y
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from cpu_fallback.numpy_backend.working.shop import Place
from gpu_aco._backends.interface import SHARES, Heat, Moves
from gpu_aco._tuning import TUNING, MoveKind


class MoveDraw(int):
    """The choices that every move starts from, cut from one random number."""

    def first(self, end: int) -> int:
        return (self >> 32 & 0xFFFF) * end >> 16

    def second(self, end: int) -> int:
        return (self >> 48) * end >> 16

    def direction(self) -> int:
        return 1 if self >> 48 & 1 else -1

    def machine(self, layout: WorkingLayout) -> int:
        return layout.movable[self.first(len(layout.movable))]

    def kind(self, layout: WorkingLayout, moves: Moves, heat: Heat) -> MoveKind:
        """A machine that lines an aisle has moves of its own."""
        is_served = layout.shop.machines[self.machine(layout)].is_served
        drawn = MoveKind(moves.kinds[is_served, self % SHARES])
        return MoveKind.REBUILD if drawn is MoveKind.FOLLOW and not heat.follows else drawn

    def reach(self, longest: int) -> int:
        """1 to longest, mostly short."""
        return 1 + ((self >> 49) ** 2 * longest >> 30)


def draw_moves(key: int, steps: int, heat: Heat) -> Iterator[tuple[MoveDraw, np.float32]]:
    """Each move's draw, and the rise in cost that it may bring."""
    bits = nth_random(np.array([key], np.uint64), range(steps)).ravel()
    allowances = heat.temperature * exponential(bits // SHARES % 2**UNIFORM_BITS)
    return zip(map(MoveDraw, bits.tolist()), allowances, strict=True)


class Trail(NamedTuple):
    cost: int
    plan: list[list[Place]]


class Conditions(NamedTuple):
    """What holds for all the moves of an iteration."""

    moves: Moves
    heat: Heat
    trails: list[Trail]


class Attempt:
    """kernels/working/attempt.cuh explains the fields."""

    def __init__(
        self,
        conditions: Conditions,
        draw: MoveDraw,
        kind: MoveKind,
        allowance: np.float32,
        moves_left: int,
    ) -> None:
        self.moves, self.heat, self.trails = conditions
        self.draw = draw
        self.kind = kind
        self.random = Random(draw)
        self.allowance = allowance
        self.periods = range(1)
        self.slack = self.patience = np.float32(0)
        self.is_rough = False
        self.rise = 0
        self.moves_left = self.moves_left_before = moves_left
        self.had_too_many_moves = moves_left < 0

    def is_hopeless(self, guess: int, hope: float) -> bool:
        """By a first guess at its cost, and what the rest of it may save, in units of the scale."""
        affordable = self.allowance + self.slack + self.patience
        affordable += np.float32(hope) * np.float32(self.heat.scale)
        return bool(as_float(guess) > affordable) and not self.had_too_many_moves

    def is_accepted(self, leeway: np.float32) -> bool:
        """The annealing rule. A layout with too many moves takes any change that has fewer."""
        left, before = self.moves_left, self.moves_left_before
        if min(left, before) < 0 and left != before:
            return left > before
        return bool(as_float(self.rise) <= self.allowance + leeway)

    def choose_machine(self, layout: WorkingLayout) -> int:
        return self.draw.machine(layout)

    def choose_axis(self, row_axis: int | None) -> int:
        """Mostly that of the machine's row, if it has one."""
        if row_axis is not None:
            return (
                row_axis if self.random.below(TUNING.kernels.leaving_row_one_in) else 1 - row_axis
            )
        moves = self.moves
        return X if self.random.below(moves.slide_x + moves.slide_y) < moves.slide_x else Y


def cell_in(box: Box, random: Random) -> Cell:
    x0, y0, x1, y1 = box
    return x0 + random.below(x1 - x0), y0 + random.below(y1 - y0)
