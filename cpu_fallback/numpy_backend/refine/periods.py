"""Refining a plan. A move is made alike in every period of a span, and pays toward both sides."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cpu_fallback.numpy_backend.refine.attempt import (
    Attempt,
    MoveDraw,
    MoveKind,
    cell_in,
    choose_move,
)
from cpu_fallback.numpy_backend.refine.draft import Draft, Place, Shop, box_of
from cpu_fallback.numpy_backend.refine.slide import try_push, try_slide
from cpu_fallback.numpy_backend.refine.swap import fit_into, try_swap
from cpu_fallback.numpy_backend.shared.arithmetic import as_float
from cpu_fallback.numpy_backend.shared.random import Random
from gpu_aco._backends.interface import Moves
from gpu_aco._tensors.tensors import Records, Tensors

_LONGEST_STRETCH = 6  # periods by which a span may grow to where its machine moves
_AS_BEFORE, _AS_AFTER, _NEARBY, _ANYWHERE = _TARGETS = range(4)


def period_shops(tensors: Tensors) -> list[Shop]:
    """Each with one period's flows and no move costs."""
    no_prices = np.zeros_like(tensors.move_costs)
    single = replace(tensors, move_costs=no_prices, period_weights=tensors.period_weights[:1])
    return [Shop(replace(single, link_weights=weights)) for weights in tensors.period_weights]


class _PlanMove(NamedTuple):
    """One move, to be made in each of some periods."""

    attempt: Attempt  # at any cost, since only the sum over the periods is judged
    kind: MoveKind
    machine: int
    periods: range
    target: Place | None  # of a relocation

    def try_in(self, draft: Draft) -> bool:
        alike = self.attempt._replace(random=copy(self.attempt.random))
        match self.kind:
            case MoveKind.SWAP:
                return try_swap(draft, alike)
            case MoveKind.SLIDE:
                return try_slide(draft, alike)
            case MoveKind.PUSH:
                return try_push(draft, alike)
            case _:
                return _try_relocate(draft, self.machine, self.target, alike.random)


class PlanChain:
    def __init__(self, shop: Shop, periods: Sequence[Shop], moves: Moves, plan: Records) -> None:
        self._shop = shop
        self._prices: list[int] = shop.tensors.prices.tolist()
        self._max_moves = moves.max_moves
        self._moves = replace(moves, max_moves=shop.tensors.movable)  # the limit is the plan's job
        self._drafts = list(map(Draft, periods, plan.reshape(len(periods), -1)))

    def attempt(self, draw: MoveDraw, allowance: np.float32) -> int | None:
        move = self._draw_move(draw)
        delta = 0
        changed = []
        for period in move.periods:
            draft = self._drafts[period]
            draft.begin()
            changed.append(draft)
            if not move.try_in(draft):
                break
            delta += draft.delta + self._moving_delta(period)
        else:
            if as_float(delta) <= allowance and self._keeps_limit(move.periods):
                return delta
        for draft in changed:
            draft.undo()
        return None

    def may_be_best(self) -> bool:
        """No move that would break the limit is kept."""
        return True

    def layout(self) -> list[tuple[int, ...]]:
        return [place for draft in self._drafts for place in draft.layout()]

    def _arrives(self, period: int, machine: int, to: Place) -> bool:
        """Whether a machine has to move to get to a place for a period."""
        if period:
            return to != self._drafts[period - 1].places[machine]
        return not self._shop.is_home(to) and bool(self._shop.machines[machine].stands)

    def _moves_before(self, period: int, machine: int) -> bool:
        return self._arrives(period, machine, self._drafts[period].places[machine])

    def _moving(self, period: int, machine: int, to: Place) -> int:
        """What its moves to and from a place cost."""
        leaves = period + 1 < len(self._drafts) and to != self._drafts[period + 1].places[machine]
        moves = sum((self._arrives(period, machine, to), leaves))
        return moves * self._prices[machine]

    def _moving_delta(self, period: int) -> int:
        draft = self._drafts[period]
        return sum(
            self._moving(period, machine, draft.places[machine])
            - self._moving(period, machine, old)
            for machine, old in draft.log.items()
        )

    def _keeps_limit(self, changed: range) -> bool:
        machines = range(self._shop.tensors.movable)
        return self._max_moves >= len(machines) or all(
            sum(self._moves_before(period, machine) for machine in machines) <= self._max_moves
            for period in range(changed.start, min(changed.stop + 1, len(self._drafts)))
        )

    def _draw_move(self, draw: MoveDraw) -> _PlanMove:
        random = Random(draw)
        kind = choose_move(self._moves, draw)
        drawn = draw.first(self._shop.tensors.movable)
        machine = self._shop.by_size[drawn] if kind is MoveKind.SWAP else drawn
        periods = self._draw_periods(machine, random)
        target = self._draw_target(machine, periods, random) if kind is MoveKind.RELOCATE else None
        attempt = Attempt(self._moves, draw, random, np.float32(np.inf))
        return _PlanMove(attempt, kind, machine, periods, target)

    def _draw_periods(self, machine: int, random: Random) -> range:
        """Mostly short. Half the time, an end stretches over the periods in which it stays."""
        periods = len(self._drafts)
        length = min(2048 // (1 + random.below(1024)) - 1, periods)
        first = random.below(periods + 1 - length)
        end = first + length
        stretched_ends = random.below(4)
        lowest = max(first - _LONGEST_STRETCH, 0) if stretched_ends & 1 else first
        highest = min(end + _LONGEST_STRETCH, periods) if stretched_ends & 2 else end
        while first > lowest and not self._moves_before(first, machine):
            first -= 1
        while end < highest and not self._moves_before(end, machine):
            end += 1
        return range(first, end)

    def _draw_target(self, machine: int, periods: range, random: Random) -> Place | None:
        """Where a machine stands before some periods or after them, or a place near or far."""
        shop = self._shop
        drafts = self._drafts
        record = shop.machines[machine]
        kind = random.below(len(_TARGETS))
        if kind == _AS_BEFORE and periods.start:
            return drafts[periods.start - 1].places[machine]
        if kind == _AS_BEFORE and record.can_stay:
            return shop.home(machine)
        if kind == _AS_AFTER and periods.stop < len(drafts):
            return drafts[periods.stop].places[machine]
        now = drafts[periods.start].places[machine]
        nearby = shop.widened(box_of(now.x, now.y), self._moves.side)
        x, y = cell_in(nearby if kind == _NEARBY else shop.floor, random)
        return shop.place_at(machine, record.first_plane + random.below(record.planes), x, y)


def _try_relocate(draft: Draft, machine: int, to: Place | None, random: Random) -> bool:
    """A machine goes to a place. One that stands there takes the place that it leaves."""
    shop = draft.shop
    left = draft.places[machine]
    if to is None:
        return False
    if to == left:
        return True
    occupants = [other for other in draft.touching(shop.body(to)) if other != machine]
    draft.shift(machine, to)
    if occupants:
        away = fit_into(shop, occupants[-1], shop.body(left), random.bits())
        if away is None:
            return False
        draft.shift(occupants[-1], away)
    return draft.changes_are_legal()
