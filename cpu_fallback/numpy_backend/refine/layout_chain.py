"""One ant's layout, or one region of it, from move to move."""

import numpy as np

from cpu_fallback.numpy_backend.refine.attempt import Attempt, MoveDraw, MoveKind
from cpu_fallback.numpy_backend.refine.draft import Draft
from cpu_fallback.numpy_backend.refine.follow import Trail, follow
from cpu_fallback.numpy_backend.refine.leap import leap
from cpu_fallback.numpy_backend.refine.rebuild import rebuild
from cpu_fallback.numpy_backend.refine.refill import TodaysPrices
from cpu_fallback.numpy_backend.refine.shove import Shoving
from cpu_fallback.numpy_backend.refine.slide import push, slide
from cpu_fallback.numpy_backend.refine.swap import swap
from cpu_fallback.numpy_backend.shared.random import Random
from gpu_aco._backends.interface import Heat, Moves


def begin_shoving(kind: MoveKind, shoving: Shoving, attempt: Attempt) -> bool:
    """The moves that put machines down regardless of the others, or set one going."""
    match kind:
        case MoveKind.SWAP:
            return swap(shoving.draft, attempt)
        case MoveKind.SLIDE:
            return slide(shoving.draft, attempt)
        case MoveKind.LEAP:
            return leap(shoving.draft, attempt)
        case _:
            return push(shoving, attempt)


class LayoutChain:
    def __init__(self, draft: Draft, moves: Moves, heat: Heat, trails: list[Trail]) -> None:
        self._draft = draft
        self._moves = moves
        self._heat = heat
        self._trails = trails

    def attempt(self, draw: MoveDraw, allowance: np.float32) -> int | None:
        self._draft.begin()
        if self._try_move(Attempt(self._moves, self._heat, draw, Random(draw), allowance)):
            return self._draft.delta
        self._draft.undo()
        return None

    def may_be_best(self) -> bool:
        return self._draft.moved <= self._moves.max_moves

    def layout(self) -> list[tuple[int, ...]]:
        return self._draft.layout()

    def _try_move(self, attempt: Attempt) -> bool:
        """Whether the move is legal, changes something, and is accepted."""
        draft = self._draft
        kind = attempt.kind()
        if kind is MoveKind.REBUILD:
            is_legal = rebuild(draft, attempt, TodaysPrices(draft.shop))
        elif kind is MoveKind.FOLLOW:
            is_legal = follow(draft, attempt, self._trails)
        else:
            shoving = Shoving(draft, self._moves)
            is_legal = begin_shoving(kind, shoving, attempt) and shoving.finish()
        if is_legal and kind is not MoveKind.REBUILD:
            draft.charge_all()
        return is_legal and attempt.accepts(draft) and draft.has_changed()
