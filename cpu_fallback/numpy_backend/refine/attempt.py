"""One attempt at a move: its random choices, and the annealing rule that judges it."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple, Protocol

import numpy as np

from cpu_fallback.numpy_backend.refine.draft import Box, Cell, Draft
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
    LEAP = auto()  # only in a hall with paths
    REBUILD = auto()
    RELOCATE = REBUILD  # which takes its place in a plan over several periods


def choose_move(moves: Moves, draw: MoveDraw) -> MoveKind:
    share = draw % SHARES
    swaps_end = moves.swap_share
    slides_end = swaps_end + moves.slide_share
    pushes_end = slides_end + moves.push_share
    leaps_end = pushes_end + moves.leap_share
    if share < swaps_end:
        return MoveKind.SWAP
    if share < slides_end:
        return MoveKind.SLIDE
    if share < pushes_end:
        return MoveKind.PUSH
    if share < leaps_end:
        return MoveKind.LEAP
    return MoveKind.REBUILD


class Attempt(NamedTuple):
    moves: Moves
    draw: MoveDraw
    random: Random  # for the choices beyond those
    allowance: np.float32

    def had_too_many_moves(self, draft: Draft) -> bool:
        return draft.moved_before > self.moves.max_moves

    def affords(self, rise: int) -> bool:
        return bool(as_float(rise) <= self.allowance)

    def accepts(self, draft: Draft) -> bool:
        """Whether the annealing rule lets the changes stand, if they are legal."""
        # A layout with too many moves takes any change that has fewer.
        too_many = max(draft.moved, draft.moved_before) > self.moves.max_moves
        if too_many and draft.moved != draft.moved_before:
            return draft.moved < draft.moved_before
        return self.affords(draft.delta)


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
