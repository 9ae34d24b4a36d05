"""Refining a plan. A move is made alike in every period of a run, and pays toward both sides."""

from collections.abc import Sequence
from copy import copy

import numpy as np

from cpu_fallback.numpy_backend.arithmetic import Dice, Opening
from cpu_fallback.numpy_backend.draft import Draft, Place, Shop
from cpu_fallback.numpy_backend.rebuild import cell_in, widened
from cpu_fallback.numpy_backend.slide import try_push, try_slide
from cpu_fallback.numpy_backend.swap import fit_into, try_swap
from gpu_aco._backends.interface import SHARES, Heat
from gpu_aco._tensors.tensors import Records

_LONGEST_STRETCH = 6  # periods by which a run may grow to where its machine moves


class Plan:
    """`whole` is the horizon's shop. Each of `periods` has one period's flows and no move costs."""

    counts = True  # a plan never has too many moves

    def __init__(self, whole: Shop, periods: Sequence[Shop], heat: Heat, layout: Records) -> None:
        self._shop, self._prices = whole, whole.tensors.prices.tolist()
        layouts = layout.reshape(len(periods), -1)
        self._drafts = [Draft(shop, heat, own) for shop, own in zip(periods, layouts, strict=True)]

    def attempt(self, opening: Opening, allowance: np.float32) -> int | None:
        shop, first_dice = self._shop, Dice(opening)
        slide = opening % SHARES - shop.moves.swap_share
        push, m = slide - shop.moves.slide_share, opening.first(shop.tensors.movable)
        run = self._draw_run(first_dice, shop.by_size[m] if slide < 0 else m)
        relocates = push >= shop.moves.push_share
        target = self._draw_target(first_dice, m, run) if relocates else None
        move = try_swap if slide < 0 else try_slide if push < 0 else try_push

        delta, changed = 0, []
        for t in run:
            d, dice = self._drafts[t], copy(first_dice)
            d.begin(np.float32(np.inf))
            changed.append(d)
            if not (_try_relocate(d, m, target, dice) if relocates else move(d, opening, dice)):
                break
            delta += d.delta
            for k, old in d.log.items():
                delta += self._moving(t, k, d.places[k]) - self._moving(t, k, old)
        else:
            if np.float32(np.int64(delta)) <= allowance and self._keeps_limit(run):
                return delta
        for d in changed:
            d.undo()
        return None

    def layout(self) -> list[tuple[int, ...]]:
        return [place for d in self._drafts for place in d.layout()]

    def _arrives(self, t: int, m: int, at: Place | None = None) -> bool:
        """Whether machine m moves to get to a place, by default its own, for period t."""
        at = at or self._drafts[t].places[m]
        if t:
            return at != self._drafts[t - 1].places[m]
        return at.plane != m and bool(self._shop.machines[m].stands)

    def _moving(self, t: int, m: int, at: Place) -> int:
        leaves = t + 1 < len(self._drafts) and at != self._drafts[t + 1].places[m]
        return int((self._arrives(t, m, at) + leaves) * self._prices[m])

    def _keeps_limit(self, run: range) -> bool:
        limit, machines = self._shop.moves.max_moves, range(self._shop.tensors.movable)
        return limit >= len(machines) or all(
            sum(self._arrives(t, m) for m in machines) <= limit
            for t in range(run.start, min(run.stop + 1, len(self._drafts)))
        )

    def _draw_run(self, dice: Dice, m: int) -> range:
        """Mostly short. Half the time, an end stretches over the periods in which m stays."""
        periods = len(self._drafts)
        length = min(2048 // (1 + dice.below(1024)) - 1, periods)
        first = dice.below(periods + 1 - length)
        end, ends = first + length, dice.below(4)
        lowest = max(first - _LONGEST_STRETCH, 0) if ends & 1 else first
        highest = min(end + _LONGEST_STRETCH, periods) if ends & 2 else end
        while first > lowest and not self._arrives(first, m):
            first -= 1
        while end < highest and not self._arrives(end, m):
            end += 1
        return range(first, end)

    def _draw_target(self, dice: Dice, m: int, run: range) -> Place | None:
        """Where machine m stands before the run or after it, or a place near or far."""
        shop, drafts, kind = self._shop, self._drafts, dice.below(4)
        machine = shop.machines[m]
        if kind == 0 and run.start:
            return drafts[run.start - 1].places[m]
        if kind == 0 and machine.can_stay:
            return shop.home(m)
        if kind == 1 and run.stop < len(drafts):
            return drafts[run.stop].places[m]
        _, x, y = drafts[run.start].places[m]
        near = widened(drafts[0], (x, y, x + 1, y + 1), shop.moves.side)
        cell = cell_in(dice, near if kind == 2 else (0, 0, shop.tensors.width, shop.tensors.height))
        return shop.settle(m, machine.first_plane + dice.below(machine.planes), *cell)


def _try_relocate(d: Draft, m: int, to: Place | None, dice: Dice) -> bool:
    """Machine m goes to a place. One that stands there takes the place that m leaves."""
    left = d.places[m]
    if to is None or to == left:
        return to is not None
    others = [k for k in d.touching(d.shop.body(to)) if k != m]
    d.remember(m)
    d.shift(m, to)
    for other in others[-1:]:
        away = fit_into(d.shop, other, d.shop.body(left), dice.bits())
        if away is None:
            return False
        d.remember(other)
        d.shift(other, away)
    return d.may_stand()
