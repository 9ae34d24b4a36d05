"""The annealing chain: draw a move, make it, price it, and keep it or take it back."""

from copy import copy

import numpy as np

from cpu_fallback.numpy_backend.moves.make import make_move
from cpu_fallback.numpy_backend.terms.objective import Objective
from cpu_fallback.numpy_backend.working.attempt import Attempt, Conditions, MoveDraw
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from gpu_aco._tuning import MoveKind


class Chain:
    def __init__(self, objective: Objective, conditions: Conditions) -> None:
        self._objective = objective
        self._conditions = conditions
        self._changed: list[WorkingLayout] = []
        self.moves_left = objective.prices.moves_left(conditions.moves)

    def attempt(self, draw: MoveDraw, kind: MoveKind, allowance: np.float32) -> Attempt | None:
        """None if the move was taken back."""
        terms = self._objective.terms
        attempt = Attempt(self._conditions, draw, kind, allowance, self.moves_left)
        for term in terms:
            term.begin(attempt)
        is_kept = (
            self._make(attempt)
            and attempt.is_accepted(attempt.slack)
            and any(layout.has_changed() for layout in self._changed)
            and all(term.propose(attempt) for term in terms)
            and attempt.is_accepted(np.float32(0))
        )
        if not is_kept:
            for layout in self._changed:
                layout.undo()
            return None
        for term in terms:
            term.commit(attempt)
        self.moves_left = attempt.moves_left
        return attempt

    def _make(self, attempt: Attempt) -> bool:
        """Whether the move is legal in all its periods. Each gets the same random numbers."""
        random = attempt.random
        self._changed = []
        for period in attempt.periods:
            layout = self._objective.plan[period]
            self._changed.append(layout)
            attempt.random = copy(random)
            layout.begin()
            if not make_move(layout, attempt, self._objective):
                return False
            for term in self._objective.terms:
                term.made(layout, attempt)
        return True
