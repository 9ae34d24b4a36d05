"""One carrier as the search sees it. The records mirror those in kernels/shared/roles.cuh."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.paths.halts import Halts, list_halts
from gpu_aco._model.paths.lines import Points
from gpu_aco._model.paths.network import Network
from gpu_aco._model.paths.tracks import Terrain
from gpu_aco._tensors.paths.shadows import Contact, ShadowCaster

LONGEST = 2**14 - 1  # a longer path counts as this, so that two lengths add up in 16 bits


END = np.dtype([("machine", np.int32), ("port", np.int32)])
TRIP = np.dtype([("source", np.int32), ("target", np.int32)])

_INWARD = np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])  # [side]: columns and rows


@dataclass(frozen=True)
class Carrier:
    """Lengths are in its gauge's unit. Trips have no direction: paths are as long either way."""

    way: int  # cells between two machines that let it pass
    most_halts: int  # of all its ends together
    caster: ShadowCaster
    ends: NDArray[np.void]  # [end] of END
    sources: int  # the trips from the first so many ends are measured; as a rule, that is all
    trips: NDArray[np.void]  # [trip] of TRIP, by source; its target is a later end
    weights: NDArray[np.int64]  # [period, trip]: the cost of a detour of one unit
    is_made: NDArray[np.bool_]  # [period, trip]: it needs a path then, even if it weighs nothing

    @property
    def floor(self) -> Terrain:
        """Without any machine."""
        return self.caster.floor

    @cached_property
    def is_needed(self) -> NDArray[np.bool_]:
        """[period, end]"""
        needed = np.zeros((len(self.is_made), len(self.ends)), np.bool_)
        period, trip = np.nonzero(self.is_made)
        needed[period, self.trips["source"][trip]] = True
        needed[period, self.trips["target"][trip]] = True
        return needed

    @property
    def most_nodes(self) -> int:
        """A bound for the graph of tracks in any layout."""
        return int(self.floor.is_open.sum())

    def network(self, layout: NDArray[np.void]) -> Network:
        """Machines that are not placed close nothing, and have no halts."""
        is_placed = layout["orientation"] >= 0
        shadows = self.caster.shadows(layout)
        closed = np.stack([shadows["low"], shadows["high"]], axis=-1)
        is_open, is_closed_twice = self._paint(closed[is_placed])

        machines = self.ends["machine"]
        access = shadows["ports"][machines, :, self.ends["port"]]  # [end, axis]
        contacts = np.stack([access["low_side"], access["high_side"]], axis=-1)
        contacts[~is_placed[machines]] = Contact.NONE
        spans = np.stack([access["first"], access["end"]], axis=-1)
        halts = list_halts(closed[machines], spans, contacts != Contact.NONE)
        halts = halts.where(~_are_obstructed(halts, contacts, is_closed_twice))
        return Network(self.floor._replace(is_open=is_open), halts, access["at"].astype(np.float64))

    def detours(self, network: Network, part: int) -> NDArray[np.int64]:
        """[trip]: how much longer its path is than the straight distance; 0 if not measured."""
        sources, targets = self.trips["source"], self.trips["target"]
        has_path = network.serves[sources, part] & network.serves[targets, part]
        has_path &= sources < self.sources
        lengths = np.zeros(len(self.trips))
        lengths[has_path] = network.lengths(sources[has_path], targets[has_path], part)
        straight = np.abs(network.ports[sources] - network.ports[targets]).sum(axis=1)
        detours: NDArray[np.float64] = np.maximum(np.minimum(lengths, LONGEST) - straight, 0)
        return detours.astype(np.int64)

    def _paint(self, shadows: NDArray[np.int32]) -> tuple[Points, Points]:
        closings = (~self.floor.is_open).astype(np.int16)
        for (left, right), (bottom, top) in shadows.tolist():
            closings[bottom:top, left:right] += 1
        return closings == 0, closings > 1


def _are_obstructed(halts: Halts, contacts: NDArray[np.int32], is_closed_twice: Points) -> Points:
    is_loose = contacts.reshape(-1, 4)[halts.end, halts.side] == Contact.LOOSE
    columns, rows = _INWARD[halts.side].T
    obstructed: Points = is_loose & is_closed_twice[halts.row + rows, halts.column + columns]
    return obstructed
