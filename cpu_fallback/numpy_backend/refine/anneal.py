"""Each ant anneals its layout."""

from collections.abc import Callable

import numpy as np

from cpu_fallback.numpy_backend.refine.attempt import (
    Attempt,
    Chain,
    MoveDraw,
    MoveKind,
    choose_move,
    draw_moves,
)
from cpu_fallback.numpy_backend.refine.draft import Draft, Shop
from cpu_fallback.numpy_backend.refine.rebuild import Guidance, try_rebuild
from cpu_fallback.numpy_backend.refine.slide import try_push, try_slide
from cpu_fallback.numpy_backend.refine.swap import try_swap
from cpu_fallback.numpy_backend.shared.random import Keys, Random
from cpu_fallback.numpy_backend.shared.roles import Layouts
from gpu_aco._backends.interface import Heat, Moves, Stop
from gpu_aco._tensors.tensors import Records


class LayoutChain:
    def __init__(self, shop: Shop, moves: Moves, guidance: Guidance, layout: Records) -> None:
        self._moves = moves
        self._guidance = guidance
        self._draft = Draft(shop, layout)

    def attempt(self, draw: MoveDraw, allowance: np.float32) -> int | None:
        self._draft.begin()
        if self._try_move(Attempt(self._moves, draw, Random(draw), allowance)):
            return self._draft.delta
        self._draft.undo()
        return None

    def may_be_best(self) -> bool:
        return self._draft.moved <= self._moves.max_moves

    def layout(self) -> list[tuple[int, ...]]:
        return self._draft.layout()

    def _try_move(self, attempt: Attempt) -> bool:
        match choose_move(self._moves, attempt.draw):
            case MoveKind.SWAP:
                return try_swap(self._draft, attempt)
            case MoveKind.SLIDE:
                return try_slide(self._draft, attempt)
            case MoveKind.PUSH:
                return try_push(self._draft, attempt)
            case _:
                return try_rebuild(self._draft, attempt, self._guidance)


def refine(
    open_chain: Callable[[Heat, Records], Chain],
    keys: Keys,
    heat: Heat,
    steps: int,
    ants: Layouts,
    finds: Layouts,
    best_known: int,
    stop: Stop,
    *,
    has_paths: bool,
) -> bool:
    """A layout that beats every one known becomes its ant's find. False if cut short."""
    for ant, key in enumerate(keys.tolist()):
        chain = open_chain(heat, ants.places[ant])
        cost = int(ants.costs[ant])
        if has_paths:  # rough moves leave no finds, so what they led to has its chance here
            _keep_if_best(chain, cost, ant, finds, best_known)
        is_stopped = False
        for draw, allowance in draw_moves(key, steps, heat):
            if is_stopped := stop():
                break
            delta = chain.attempt(draw, allowance)
            if delta is not None:
                cost += delta
                _keep_if_best(chain, cost, ant, finds, best_known)
        ants.places[ant] = chain.layout()
        ants.costs[ant] = cost
        if is_stopped:
            return False
    return True


def _keep_if_best(chain: Chain, cost: int, ant: int, finds: Layouts, best_known: int) -> None:
    if cost < min(best_known, finds.costs[ant]) and chain.may_be_best():
        finds.places[ant] = chain.layout()
        finds.costs[ant] = cost
