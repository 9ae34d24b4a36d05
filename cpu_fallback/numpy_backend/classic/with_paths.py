"""Building a layout in which every machine that stands can be reached, one ant at a time."""

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.classic.ant import Ants
from cpu_fallback.numpy_backend.classic.location import choose_locations
from cpu_fallback.numpy_backend.classic.occupancy import boxes, occupy
from cpu_fallback.numpy_backend.shared.random import Keys
from gpu_aco._model.shapes import Envelope
from gpu_aco._tensors.tensors import Records
from gpu_aco._tuning import TUNING


class KeepingPaths:
    """For a batch of one ant."""

    def __init__(self) -> None:
        self._cut_off = 0

    def choose(self, ants: Ants, machines: NDArray[np.intp], random: Keys) -> Records:
        """The place that the ant likes best among those that cut nothing more off, and leave every
        approach clear. If there is none, any place, for which the layout will be fined."""
        fresh_starts = 0
        while True:
            places = choose_locations(ants, machines, random)
            if places["orientation"][0] < 0:
                if fresh_starts == TUNING.kernels.fresh_starts:
                    return places
                fresh_starts += 1
                _restamp(ants)
                continue
            layout = ants.places[0].copy()
            layout[machines] = places
            cut_off = len(ants.tensors.cut_off(layout))
            aisles = ants.tensors.aisles
            blocks = aisles and aisles.blocks_or_is_blocked(layout, machines.item())
            if (
                cut_off <= self._cut_off and not blocks
            ) or fresh_starts == TUNING.kernels.fresh_starts:
                self._cut_off = cut_off
                return places
            _rule_out(ants, machines, places)


def _restamp(ants: Ants) -> None:
    """Forgets the cells that were kept clear."""
    ants.off_limits[Envelope.BODY] = 0
    for places in ants.places[:, : ants.tensors.movable].T:
        if places["orientation"][0] >= 0:
            occupy(ants, places)


def _rule_out(ants: Ants, machines: NDArray[np.intp], places: Records) -> None:
    """For a home, as such; otherwise by keeping its middle cell clear of machines."""
    if places["orientation"][0] < ants.tensors.count:
        ants.home_free[0, machines] = False
        return
    orientations = ants.tensors.orientations[places["orientation"]]
    x, y = places["x"] + orientations["width"] // 2, places["y"] + orientations["height"] // 2
    ants.off_limits[Envelope.BODY] |= boxes(ants.tensors, np.stack([x, y, x + 1, y + 1], axis=-1))
