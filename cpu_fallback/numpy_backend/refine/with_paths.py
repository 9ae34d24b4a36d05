"""Annealing a layout whose flows follow paths.

A move is judged twice. By straight distances, with some slack for the detours that it may save,
most moves fail at little cost. Only the rest have their paths found. While the heat is rough, a
move need only cut nothing off.
"""

from typing import NamedTuple

import numpy as np

from cpu_fallback.numpy_backend.refine.attempt import Attempt, MoveDraw
from cpu_fallback.numpy_backend.refine.draft import Draft
from cpu_fallback.numpy_backend.refine.follow import Trail
from cpu_fallback.numpy_backend.refine.layout_chain import LayoutChain
from cpu_fallback.numpy_backend.shared.arithmetic import as_float
from cpu_fallback.numpy_backend.shared.random import UNIFORM_BITS, Random, exponential
from gpu_aco._backends.interface import Heat, Moves
from gpu_aco._tensors.tensors import PLACE, Records

_SLACK = np.float32(1.5)  # its median, in the detours of an average machine


class _PathCost(NamedTuple):
    cut_off: int
    total: int  # of fines and detours


class PathChain(LayoutChain):
    def __init__(self, draft: Draft, moves: Moves, heat: Heat, trails: list[Trail]) -> None:
        super().__init__(draft, moves, heat, trails)
        self._tensors = draft.shop.tensors
        layout = np.array(draft.layout(), PLACE)
        self._now = _PathCost(len(self._tensors.cut_off(layout)), self._total(layout))
        self._is_rough = False  # how the last move was judged

    def attempt(self, draw: MoveDraw, allowance: np.float32) -> int | None:
        self._draft.begin()
        attempt = Attempt(self._moves, self._heat, draw, Random(draw), allowance)
        is_legal = not self._now.cut_off and not attempt.had_too_many_moves(self._draft)
        self._is_rough = self._heat.is_rough and is_legal
        lenient = attempt._replace(allowance=allowance + self._slack(attempt.random))
        if self._try_move(lenient) and self._keeps_with_paths(attempt):
            return self._draft.delta
        self._draft.undo()
        return None

    def may_be_best(self) -> bool:
        return not self._is_rough and super().may_be_best()

    def _slack(self, random: Random) -> np.float32:
        """While something is cut off, any move that mends it is worth its price."""
        if self._is_rough:
            return np.float32(0)
        if self._now.cut_off:
            return np.float32(np.inf)
        median = _SLACK * as_float(self._now.total) / np.float32(self._tensors.movable)
        return np.float32(median * exponential(np.array([random.below(2**UNIFORM_BITS)]))[0])

    def _keeps_with_paths(self, attempt: Attempt) -> bool:
        layout = np.array(self.layout(), PLACE)
        cut_off = len(self._tensors.cut_off(layout))
        if cut_off > self._now.cut_off and not attempt.had_too_many_moves(self._draft):
            return False
        after = _PathCost(cut_off, self._total(layout))
        self._draft.delta += after.total - self._now.total
        if not self._is_rough and not attempt.accepts(self._draft):
            return False
        self._now = after
        return True

    def _total(self, layout: Records) -> int:
        return int(self._tensors.path_costs(layout)[0])
