"""What paths add to the cost of a layout. kernels/paths works out the same numbers."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gpu_aco._tensors.paths.carrier import Carrier
from gpu_aco._tensors.paths.size import node_visits, usual_nodes

Layout = NDArray[np.void]  # [machine] of PLACE


@dataclass(frozen=True)
class PathTensors:
    """A carrier's *main part* is the connected part of the floor that serves most of its ends.

    Each end that this does not serve is *cut off*, and is fined. A carrier that has no such end
    pays for its detours instead.
    """

    carriers: tuple[Carrier, ...]
    fine: int  # more than any plan costs that has nothing cut off

    def node_visits(self, machines: int) -> int:
        """A measure of the work to find one layout's detours."""
        return sum(
            node_visits(usual_nodes(carrier.floor.is_open, machines), carrier.sources)
            for carrier in self.carriers
        )

    def costs(self, layout: Layout) -> NDArray[np.int64]:
        """[period]"""
        costs = np.zeros(len(self.carriers[0].weights), np.int64)
        for carrier in self.carriers:
            network = carrier.network(layout)
            detours: dict[int, NDArray[np.int64]] = {}  # by part
            for period, is_needed in enumerate(carrier.is_needed):
                part = network.main_part(is_needed)
                if cut_off := int((is_needed & ~network.serves[:, part]).sum()):
                    costs[period] += self.fine * cut_off
                elif is_needed.any():
                    if part not in detours:
                        detours[part] = carrier.detours(network, part)
                    costs[period] += carrier.weights[period] @ detours[part]
        return costs

    def cut_off(self, layout: Layout) -> Iterator[int]:
        """The machine of each end that is placed but cut off, in a layout for one period."""
        for carrier in self.carriers:
            serves = carrier.network(layout).serves
            machines = carrier.ends["machine"][~serves[:, serves.sum(axis=0).argmax()]]
            yield from machines[layout["orientation"][machines] >= 0].tolist()
