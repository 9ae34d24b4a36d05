"""Each movable machine's list of flows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._tensors.costs import IntegerCosts
from gpu_aco._tensors.numbering import Numbering
from gpu_aco._tensors.tensors import LINK, Records


class LinkTable(NamedTuple):
    records: Records  # [link] of LINK, grouped by machine and sorted by partner
    pairs: NDArray[np.intp]  # [link]: which of the costs' pairs it is an end of
    counts: list[int]  # [machine]
    base_cost: int  # handling among fixed machines, which have no links


class _End(NamedTuple):
    partner: int
    sends: int
    pair: int


def link_table(costs: IntegerCosts, orientations: Records, numbering: Numbering) -> LinkTable:
    ends_of: list[list[_End]] = [[] for _ in range(numbering.count)]
    base_cost = 0
    for pair, (sender, receiver) in enumerate(costs.pairs):
        if sender < numbering.movable:
            ends_of[sender].append(_End(receiver, 1, pair))
        if receiver < numbering.movable:
            ends_of[receiver].append(_End(sender, 0, pair))
        if min(sender, receiver) >= numbering.movable:
            along_x = int(orientations[sender]["out_x"]) - int(orientations[receiver]["in_x"])
            along_y = int(orientations[sender]["out_y"]) - int(orientations[receiver]["in_y"])
            base_cost += int(costs.weights[pair]) * (abs(along_x) + abs(along_y))
    ends = [end for listed in ends_of for end in sorted(listed)]
    return LinkTable(
        records=np.array([(end.partner, end.sends) for end in ends], LINK),
        pairs=np.array([end.pair for end in ends], np.intp),
        counts=[len(listed) for listed in ends_of],
        base_cost=base_cost,
    )
