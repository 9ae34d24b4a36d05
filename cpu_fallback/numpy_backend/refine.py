"""The refining colony: ants anneal their layouts, and good ants replace bad ones."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.arithmetic import Dice, Keys, Opening, ant_keys, openings, surprises
from cpu_fallback.numpy_backend.draft import Draft
from cpu_fallback.numpy_backend.rebuild import try_rebuild
from cpu_fallback.numpy_backend.slide import try_push, try_slide
from cpu_fallback.numpy_backend.swap import try_swap
from gpu_aco._backends.interface import SHARES, Heat, Stop
from gpu_aco._tensors.tensors import Records

_LUCK = 2**22


class Population(NamedTuple):
    costs: NDArray[np.int64]  # [ant]
    layouts: Records  # [ant, machine]


class Walker(Protocol):
    """One ant's layout, or its plan."""

    @property
    def counts(self) -> bool:
        """Whether it keeps max_moves."""

    def attempt(self, opening: Opening, allowance: np.float32) -> int | None:
        """Try a move. What it added to the cost, or None if it was taken back."""

    def layout(self) -> list[tuple[int, ...]]: ...


class Single(Draft):
    @property
    def counts(self) -> bool:
        return self.moved <= self.shop.moves.max_moves

    def attempt(self, opening: Opening, allowance: np.float32) -> int | None:
        moves = self.shop.moves
        slide = opening % SHARES - moves.swap_share
        push = slide - moves.slide_share
        other = try_push if push < moves.push_share else try_rebuild
        move = try_swap if slide < 0 else try_slide if push < 0 else other
        self.begin(allowance)
        if move(self, opening, Dice(opening)):
            return self.delta
        self.undo()
        return None


def refine(
    walker: Callable[[Heat, Records], Walker],
    keys: Keys,
    heat: Heat,
    steps: int,
    ants: Population,
    finds: Population,
    known: int,
    stop: Stop,
) -> bool:
    """A layout cheaper than `known` becomes its ant's find. False if `stop` cut this short."""
    for ant, key in enumerate(keys.tolist()):
        d = walker(heat, ants.layouts[ant])
        cost, record, stopped = int(ants.costs[ant]), min(known, int(finds.costs[ant])), False
        for opening, allowance in _moves(key, steps, heat):
            if stopped := stop():
                break
            delta = d.attempt(opening, allowance)
            cost += delta or 0
            if delta is not None and cost < record and d.counts:
                finds.layouts[ant], finds.costs[ant], record = d.layout(), cost, cost
        ants.layouts[ant], ants.costs[ant] = d.layout(), cost
        if stopped:
            return False
    return True


def _moves(key: int, steps: int, heat: Heat) -> Iterator[tuple[Opening, np.float32]]:
    """Each move's opening, and the rise in cost that it may bring."""
    random = openings(key, steps)
    allowances = heat.temperature * surprises(random // SHARES % _LUCK)
    return zip(map(Opening, random.tolist()), allowances, strict=True)


def select_ants(seed: int, heat: Heat, iteration: int, ants: Population) -> None:
    """Ants meet in pairs. The wider the gap, the likelier the dearer takes the other's layout."""
    costs, count = ants.costs, len(ants.costs)
    pairs = np.arange(count // 2)
    pairing, *keys = ant_keys(seed, iteration, count + np.arange(len(pairs) + 1)).tolist()
    turn = Dice(pairing).below(count)
    a, b = (turn + pairs) % count, (turn + count - 1 - pairs) % count
    winners, losers = np.where(costs[a] <= costs[b], (a, b), (b, a))
    luck = np.array([Dice(key).below(_LUCK) for key in keys])
    lost = (costs[losers] - costs[winners]).astype(np.float32) * heat.selection > surprises(luck)
    ants.layouts[losers[lost]], costs[losers[lost]] = (
        ants.layouts[winners[lost]],
        costs[winners[lost]],
    )
