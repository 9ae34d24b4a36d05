"""The corners that the floor allows, in the form that the kernels read."""

from typing import Any

import numpy as np

from gpu_aco._tensors.tensors import Tensors


def corner_arrays(tensors: Tensors, pack: int) -> dict[str, Any]:
    """By their fields in the role Shop. Orientations that have the same bars share them."""
    firsts: dict[int, int] = {}
    bars = []
    count = 0
    records = []
    for corners in tensors.corners:
        key = id(corners.bars)
        if key not in firsts:
            firsts[key] = count
            bars.append(corners.bars)
            count += len(corners.bars)
        records.append((*corners.bounds, firsts[key], firsts[key] + len(corners.bars)))
    sides = np.vstack([*bars, np.zeros((pack, 4), np.int32)]).T
    return {"corners": np.array(records, np.int32), "bars": sides, "bar_pitch": count + pack}
