"""From the trails to their part of every score."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.shared.arithmetic import Floats, log2_of
from cpu_fallback.numpy_backend.shared.roles import Trails, TrailTerms
from gpu_aco._backends.interface import TRAIL_MAX
from gpu_aco._tensors.tensors import Tensors


def average_trails(tensors: Tensors, weight: float, trails: Trails, terms: TrailTerms) -> None:
    """For a location the trail is trailavg: a box filter, from a summed-area table."""
    terms.order[...] = _term(weight, trails.order, 1)
    summed = np.zeros((tensors.height + 1, tensors.width + 1), np.int64)
    summed_machine = None
    for table, (machine, width, height) in enumerate(tensors.tables.tolist()):
        if machine != summed_machine:
            summed_machine = machine
            np.cumsum(trails.floor[machine], axis=0, dtype=np.int64, out=summed[1:, 1:])
            np.cumsum(summed, axis=1, out=summed)
        rows = summed[height:] - summed[:-height]
        values = _term(weight, rows[:, width:] - rows[:, :-width], width * height)
        terms.floor[table, : values.shape[0], : values.shape[1]] = values
    homes = tensors.home_layout()
    for machine in np.flatnonzero(tensors.machines["can_stay"]).tolist():
        _, x, y, _ = homes[machine].item()
        orientation = tensors.orientations[machine]
        cells = trails.floor[machine, y : y + orientation["height"], x : x + orientation["width"]]
        total = cells.sum(dtype=np.int64, keepdims=True)
        terms.home[machine] = _term(weight, total, cells.size)[0, 0]


def _term(weight: float, sums: NDArray[Any], area: int) -> Floats:
    shift = (area - 1).bit_length()
    scale = np.float32(1 << shift) / np.float32(area) * np.float32(1 / TRAIL_MAX)
    return np.float32(weight) * log2_of((sums >> shift).astype(np.float32) * scale)
