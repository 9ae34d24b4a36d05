"""A problem's aisles, in the arrays of the role Aisles."""

from typing import Any

import numpy as np

from gpu_aco._backends.scratch import round_up
from gpu_aco._tensors.tensors import Tensors

_FAR = 1 << 28  # as in kernels/shared/geometry.cuh


def aisle_fields(tensors: Tensors, pack: int) -> dict[str, Any]:
    """Without aisles, only those that say so."""
    aisles = tensors.aisles
    if aisles is None:
        return {"served": np.zeros((tensors.count, 4), np.int32)}
    buckets = aisles.buckets
    hauls = aisles.hauls
    first_hauls = aisles.ends["machine"][hauls["end"]].searchsorted(np.arange(tensors.count + 1))
    served = [aisles.first_ends[:-1], aisles.first_ends[1:], first_hauls[:-1], first_hauls[1:]]
    ends = aisles.ends.copy()
    ends["home_approach"][~ends["home_approach"].any(axis=1), 0] = _FAR
    return {
        "end_count": len(ends),
        "end_pitch": round_up(len(ends), pack),
        "trip_count": len(aisles.trips),
        "has_one_way": aisles.has_one_way,
        "slop": aisles.slop,
        "bucket_shift": buckets.shift,
        "bucket_columns": buckets.columns,
        "bucket_rows": buckets.rows,
        "fine": aisles.fine,
        "fronts": aisles.fronts,
        "bucket_starts": buckets.starts,
        "bucket_fronts": buckets.fronts,
        "near_fronts": buckets.nearest,
        "distances": aisles.distances,
        "mouths": aisles.mouths,
        "served": np.stack(served, axis=1).astype(np.int32),
        "ends": ends,
        "trips": aisles.trips,
        "hauls": hauls,
        "weights": aisles.weights,
    }
