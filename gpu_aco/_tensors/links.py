"""Each movable machine's list of flows."""

from typing import NamedTuple

import numpy as np

from gpu_aco._tensors.costs import FlowCosts
from gpu_aco._tensors.numbering import Numbering
from gpu_aco._tensors.orientation_table import OrientationTable
from gpu_aco._tensors.tensors import LINK, Links

_INPUT = 0


class _End(NamedTuple):
    partner: int
    sends: bool
    pair: int
    port: int
    partner_port: int


def link_table(costs: FlowCosts, table: OrientationTable, numbering: Numbering) -> Links:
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
            base_cost += int(costs.period_weights[:, pair].sum()) * int(np.abs(apart).sum())
    ends = [end for listed in ends_of for end in sorted(listed)]
    pairs = np.array([end.pair for end in ends], np.intp)
    return Links(
        records=np.array([(end.partner, end.port, end.partner_port) for end in ends], LINK),
        period_weights=np.ascontiguousarray(costs.period_weights[:, pairs]),
        firsts=np.cumsum([0, *map(len, ends_of)]),
        base_cost=base_cost,
    )
