"""The refining colony: ants anneal their layouts, and good ants replace bad ones."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.arithmetic import Dice, Opening, ant_keys, openings, surprises
from cpu_fallback.numpy_backend.draft import Draft, Shop
from cpu_fallback.numpy_backend.rebuild import try_rebuild
from cpu_fallback.numpy_backend.slide import try_push, try_slide
from cpu_fallback.numpy_backend.swap import try_swap
from gpu_aco._backends.interface import SHARES, Heat, Stop
from gpu_aco._tensors.tensors import Records

_LUCK = 2**22


class Population(NamedTuple):
    costs: NDArray[np.int64]  # [ant]
    layouts: Records  # [ant, machine]


def refine(
    shop: Shop,
    heat: Heat,
    iteration: int,
    steps: int,
    ants: Population,
    finds: Population,
    known: int,
    stop: Stop,
) -> bool:
    """A layout cheaper than `known` becomes its ant's find. False if `stop` cut this short."""
    moves = shop.moves
    kinds: list[Callable[[Draft, Opening, Dice], bool]] = [try_swap] * moves.swap_share
    kinds += (
        [try_slide] * moves.slide_share + [try_push] * moves.push_share + [try_rebuild] * SHARES
    )
    for ant, key in enumerate(ant_keys(shop.seed, iteration, np.arange(len(ants.costs))).tolist()):
        d = Draft(shop, heat, ants.layouts[ant])
        cost, record, stopped = int(ants.costs[ant]), min(known, int(finds.costs[ant])), False
        for opening, allowance in _moves(key, steps, heat):
            if stopped := stop():
                break
            d.begin(allowance)
            if not kinds[opening % SHARES](d, opening, Dice(opening)):
                d.undo()
                continue
            cost += d.delta
            if cost < record and d.moved <= moves.max_moves:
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
