"""One attempt at a move: its random choices, and the annealing rule that judges it."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple, Protocol

import numpy as np

from cpu_fallback.numpy_backend.refine.boxes import Box, Cell, X, Y
from cpu_fallback.numpy_backend.refine.draft import Draft
from cpu_fallback.numpy_backend.shared.arithmetic import as_float
from cpu_fallback.numpy_backend.shared.random import UNIFORM_BITS, Random, exponential, nth_random
from gpu_aco._backends.interface import SHARES, Heat, Moves


class MoveDraw(int):
    """The choices that every move starts from, cut from one random number."""

    def first(self, end: int) -> int:
        return (self >> 32 & 0xFFFF) * end >> 16

    def second(self, end: int) -> int:
        return (self >> 48) * end >> 16

    def direction(self) -> int:
        return 1 if self >> 48 & 1 else -1

    def reach(self, longest: int) -> int:
        """1 to longest, mostly short."""
        return 1 + ((self >> 49) ** 2 * longest >> 30)


def draw_moves(key: int, steps: int, heat: Heat) -> Iterator[tuple[MoveDraw, np.float32]]:
    """Each move's draw, and the rise in cost that it may bring."""
    bits = nth_random(np.array([key], np.uint64), range(steps)).ravel()
    allowances = heat.temperature * exponential(bits // SHARES % 2**UNIFORM_BITS)
    return zip(map(MoveDraw, bits.tolist()), allowances, strict=True)


class MoveKind(Enum):
    SWAP = auto()
    SLIDE = auto()
    PUSH = auto()
    LEAP = auto()
    RELOCATE = auto()
    FOLLOW = auto()
    REBUILD = auto()


class Attempt(NamedTuple):
    moves: Moves
    heat: Heat
    draw: MoveDraw
    random: Random  # for the choices beyond those
    allowance: np.float32

    def kind(self) -> MoveKind:
        moves = self.moves
        rest = self.draw % SHARES
        for kind, share in (
            (MoveKind.SWAP, moves.swap_share),
            (MoveKind.SLIDE, moves.slide_share),
            (MoveKind.PUSH, moves.push_share),
            (MoveKind.LEAP, moves.leap_share),
            (MoveKind.RELOCATE, moves.relocate_share),
            (MoveKind.FOLLOW, self.heat.follow_share),
        ):
            if rest < share:
                return kind
            rest -= share
        return MoveKind.REBUILD

    def choose_machine(self, draft: Draft) -> int:
        return draft.movable[self.draw.first(len(draft.movable))]

    def choose_axis(self) -> int:
        moves = self.moves
        return X if self.random.below(moves.slide_x + moves.slide_y) < moves.slide_x else Y

    def had_too_many_moves(self, draft: Draft) -> bool:
        return draft.moved_before > self.moves.max_moves

    def is_hopeless(self, draft: Draft, guess: int, hope: float) -> bool:
        """By a first guess at its cost, and what the rest of it may save, in units of the scale."""
        affordable = self.allowance + np.float32(hope) * np.float32(self.heat.scale)
        return bool(as_float(guess) > affordable) and not self.had_too_many_moves(draft)

    def accepts(self, draft: Draft) -> bool:
        """Whether the annealing rule lets the changes stand, if they are legal."""
        # A layout with too many moves takes any change that has fewer.
        too_many = max(draft.moved, draft.moved_before) > self.moves.max_moves
        if too_many and draft.moved != draft.moved_before:
            return draft.moved < draft.moved_before
        return bool(as_float(draft.delta) <= self.allowance)


class Chain(Protocol):
    """One ant's layout, or its plan, as it goes from move to move."""

    def attempt(self, draw: MoveDraw, allowance: np.float32) -> int | None:
        """Try a move. What it added to the cost, or None if it was taken back."""

    def may_be_best(self) -> bool:
        """Whether the layout may become the ant's find, if it is cheap enough."""

    def layout(self) -> list[tuple[int, ...]]: ...


def cell_in(box: Box, random: Random) -> Cell:
    x0, y0, x1, y1 = box
    return x0 + random.below(x1 - x0), y0 + random.below(y1 - y0)
