"""Refining a plan. A move is made alike in every period of a span, and pays toward both sides."""

from copy import copy

import numpy as np

from cpu_fallback.numpy_backend.refine.attempt import Attempt, MoveDraw, MoveKind, cell_in
from cpu_fallback.numpy_backend.refine.boxes import box_of, common_part, grown
from cpu_fallback.numpy_backend.refine.draft import Draft
from cpu_fallback.numpy_backend.refine.layout_chain import begin_shoving
from cpu_fallback.numpy_backend.refine.plan import PlanDraft, PlanPrices
from cpu_fallback.numpy_backend.refine.rebuild import rebuild
from cpu_fallback.numpy_backend.refine.rules import place_at
from cpu_fallback.numpy_backend.refine.shop import Place, Shop
from cpu_fallback.numpy_backend.refine.shove import Shoving
from cpu_fallback.numpy_backend.refine.swap import fit_into
from cpu_fallback.numpy_backend.shared.arithmetic import as_float
from cpu_fallback.numpy_backend.shared.random import Random
from gpu_aco._backends.interface import Heat, Moves
from gpu_aco._tensors.tensors import Records

_LONGEST_STRETCH = 6  # periods by which a span may grow to where its machine moves
_AS_BEFORE, _AS_AFTER, _NEARBY, _ANYWHERE = _TARGETS = range(4)


class PlanChain:
    def __init__(self, shop: Shop, moves: Moves, heat: Heat, plan: Records) -> None:
        self._plan = PlanDraft(shop, plan)
        self._moves = moves
        self._heat = heat

    def attempt(self, draw: MoveDraw, allowance: np.float32) -> int | None:
        plan = self._plan
        # At any cost, since only the sum over the periods is judged.
        attempt = Attempt(self._moves, self._heat, draw, Random(draw), np.float32(np.inf))
        machine = attempt.choose_machine(plan.drafts[0])
        periods = _draw_periods(plan, machine, attempt.random)
        drafts = plan.drafts[periods.start : periods.stop]
        for draft in drafts:
            draft.begin()
        delta = self._make_move(attempt, machine, PlanPrices(plan, periods), allowance)
        if (
            delta is not None
            and as_float(delta) <= allowance
            and any(draft.has_changed() for draft in drafts)
            and plan.keeps_limit(periods, self._moves.max_moves)
        ):
            return delta
        for draft in drafts:
            draft.undo()
        return None

    def may_be_best(self) -> bool:
        """No move that would break the limit is kept."""
        return True

    def layout(self) -> list[tuple[int, ...]]:
        return [place for draft in self._plan.drafts for place in draft.layout()]

    def _make_move(
        self, attempt: Attempt, machine: int, prices: PlanPrices, allowance: np.float32
    ) -> int | None:
        """What it adds to the cost, unless it is not legal."""
        plan = self._plan
        kind = attempt.kind()
        drafts = plan.drafts[prices.periods.start : prices.periods.stop]
        delta = 0
        target = None
        if kind is MoveKind.REBUILD:
            rebuilt = drafts.pop(0)
            hopeful = attempt._replace(allowance=allowance + as_float(prices.in_full(machine)))
            if not rebuild(rebuilt, hopeful, prices):
                return None
            delta += rebuilt.delta + plan.moving_delta(rebuilt)
        elif kind is MoveKind.RELOCATE:
            target = _draw_target(prices, machine, self._moves.side, attempt.random)

        for draft in drafts:
            alike = attempt._replace(random=copy(attempt.random))
            shoving = Shoving(draft, self._moves)
            is_legal = True
            if kind is MoveKind.REBUILD:
                _repeat_rebuilding(draft, rebuilt)
            elif kind is MoveKind.RELOCATE:
                is_legal = _relocate(draft, machine, target, alike.random)
            else:
                is_legal = begin_shoving(kind, shoving, alike)
            if not (is_legal and shoving.finish()):
                return None
            draft.charge_all()
            delta += draft.delta + plan.moving_delta(draft)
        return delta


def _draw_periods(plan: PlanDraft, machine: int, random: Random) -> range:
    """Mostly short. Half the time, an end stretches over the periods in which the machine stays."""
    periods = len(plan.drafts)
    length = min(2048 // (1 + random.below(1024)) - 1, periods)
    first = random.below(periods + 1 - length)
    end = first + length
    stretched_ends = random.below(4)
    lowest = max(first - _LONGEST_STRETCH, 0) if stretched_ends & 1 else first
    highest = min(end + _LONGEST_STRETCH, periods) if stretched_ends & 2 else end
    while first > lowest and not plan.moves_before(first, machine):
        first -= 1
    while end < highest and not plan.moves_before(end, machine):
        end += 1
    return range(first, end)


def _draw_target(prices: PlanPrices, machine: int, side: int, random: Random) -> Place | None:
    """Where a machine stands before some periods or after them, or a place near or far."""
    draft = prices.plan.drafts[prices.periods.start]
    record = draft.shop.machines[machine]
    kind = random.below(len(_TARGETS))
    if kind <= _AS_AFTER and (rest := prices.rests(machine)[kind]):
        return rest
    now = draft.places[machine]
    nearby = common_part(grown(box_of(now.x, now.y), side), draft.area)
    x, y = cell_in(nearby if kind == _NEARBY else draft.area, random)
    return place_at(draft, machine, record.first_orientation + random.below(record.turns), x, y)


def _relocate(draft: Draft, machine: int, to: Place | None, random: Random) -> bool:
    """A machine goes to a place. One that stands there takes the place that it leaves."""
    left = draft.places[machine]
    if to is None:
        return False
    if to == left:
        return True
    occupants = [other for other in draft.touching(draft.shop.body(to)) if other != machine]
    draft.move(machine, to)
    if not occupants:
        return True
    away = fit_into(draft, occupants[-1], draft.shop.body(left), random.bits() >> 16)
    if away:
        draft.move(occupants[-1], away)
    return away is not None


def _repeat_rebuilding(draft: Draft, rebuilt: Draft) -> None:
    """The machines that a rebuilding has moved in one period go to the same places in another."""
    for machine, before in rebuilt.log.items():
        if rebuilt.places[machine] != before:
            draft.move(machine, rebuilt.places[machine])
