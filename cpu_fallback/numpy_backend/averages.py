"""The trail's part of every score: trail_weight × log2(trail / trail_max)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.arithmetic import Floats, log2_of
from gpu_aco._backends.interface import TRAIL_MAX
from gpu_aco._tensors.tensors import Tensors


class Terms:
    def __init__(self, tensors: Tensors, trail_weight: float) -> None:
        self._tensors, self._weight = tensors, np.float32(trail_weight)
        self.order = np.zeros((tensors.movable, tensors.movable), np.float32)
        # [table, y, x]; never empty, so that a machine without planes can still index it.
        shape = (max(1, len(tensors.tables)), tensors.height, tensors.width)
        self.floor = np.zeros(shape, np.float32)
        self.home = np.zeros(tensors.movable, np.float32)

    def average(self, order_trails: NDArray[np.int32], floor_trails: NDArray[np.int32]) -> None:
        """For a location the trail is trailavg: a box filter, from a summed-area table."""
        t = self._tensors
        self.order = self._term(order_trails, 1)
        summed, current = np.zeros((t.height + 1, t.width + 1), np.int64), -1
        for table, (machine, width, height) in enumerate(t.tables.tolist()):
            if machine != current:
                current = machine
                np.cumsum(floor_trails[machine], axis=0, dtype=np.int64, out=summed[1:, 1:])
                np.cumsum(summed, axis=1, out=summed)
            rows = summed[height:] - summed[:-height]
            terms = self._term(rows[:, width:] - rows[:, :-width], width * height)
            self.floor[table, : terms.shape[0], : terms.shape[1]] = terms
        homes = t.home_layout()
        for machine in np.flatnonzero(t.machines["can_stay"]).tolist():
            (_, x, y, _), plane = homes[machine].item(), t.planes[machine]
            cells = floor_trails[machine, y : y + plane["height"], x : x + plane["width"]]
            total = cells.sum(dtype=np.int64, keepdims=True)
            self.home[machine] = self._term(total, cells.size)[0, 0]

    def _term(self, sums: NDArray[Any], area: int) -> Floats:
        shift = (area - 1).bit_length()
        scale = np.float32(1 << shift) / np.float32(area) * np.float32(1 / TRAIL_MAX)
        return self._weight * log2_of((sums >> shift).astype(np.float32) * scale)
