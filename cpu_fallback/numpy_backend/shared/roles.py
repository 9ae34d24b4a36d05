"""The colony's state, by role."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpu_fallback.numpy_backend.shared.arithmetic import Floats
from gpu_aco._backends.interface import TRAIL_MAX
from gpu_aco._tensors.tensors import Records, Tensors


class Trails(NamedTuple):
    order: NDArray[np.int32]  # [movable, movable]
    floor: NDArray[np.int32]  # [movable, y, x]

    @classmethod
    def fresh(cls, tensors: Tensors) -> "Trails":
        return cls(
            np.full((tensors.movable, tensors.movable), TRAIL_MAX, np.int32),
            np.full((tensors.movable, tensors.height, tensors.width), TRAIL_MAX, np.int32),
        )


class TrailTerms(NamedTuple):
    """The trails' part of every score: trail_weight × log2(trail / trail_max)."""

    order: Floats  # [movable, movable]
    floor: Floats  # [table, y, x]
    home: Floats  # [movable]

    @classmethod
    def blank(cls, tensors: Tensors) -> "TrailTerms":
        tables = max(
            1, len(tensors.tables)
        )  # so that a machine without orientations can still index it
        return cls(
            np.zeros((tensors.movable, tensors.movable), np.float32),
            np.zeros((tables, tensors.height, tensors.width), np.float32),
            np.zeros(tensors.movable, np.float32),
        )


class Layouts(NamedTuple):
    costs: NDArray[np.int64]  # [ant]
    places: Records  # [ant, machine]
