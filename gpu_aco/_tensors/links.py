"""Each movable machine's list of flows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_aco._tensors.costs import IntegerCosts
from gpu_aco._tensors.numbering import Numbering
from gpu_aco._tensors.orientation_table import OrientationTable
from gpu_aco._tensors.tensors import LINK, Records

_INPUT = 0


class LinkTable(NamedTuple):
    records: Records  # [link] of LINK, grouped by machine and sorted by partner
    pairs: NDArray[np.intp]  # [link]: which of the costs' pairs it is an end of
    counts: list[int]  # [machine]
    base_cost: int  # handling among fixed machines, which have no links


class _End(NamedTuple):
    partner: int
    sends: bool
    pair: int
    port: int
    partner_port: int


def link_table(costs: IntegerCosts, table: OrientationTable, numbering: Numbering) -> LinkTable:
    ends_of: list[list[_End]] = [[] for _ in range(numbering.count)]
    outputs: list[int] = (table.port_counts - 1).tolist()
    base_cost = 0
    for pair, (sender, receiver) in enumerate(costs.pairs):
        output = outputs[sender]
        if sender < numbering.movable:
            ends_of[sender].append(_End(receiver, True, pair, output, _INPUT))
        if receiver < numbering.movable:
            ends_of[receiver].append(_End(sender, False, pair, _INPUT, output))
        if min(sender, receiver) >= numbering.movable:
            apart = table.ports[sender, output] - table.ports[receiver, _INPUT].astype(np.int64)
            base_cost += int(costs.weights[pair]) * int(np.abs(apart).sum())
    ends = [end for listed in ends_of for end in sorted(listed)]
    return LinkTable(
        records=np.array([(end.partner, end.port, end.partner_port) for end in ends], LINK),
        pairs=np.array([end.pair for end in ends], np.intp),
        counts=[len(listed) for listed in ends_of],
        base_cost=base_cost,
    )
