"""When the kernels may take a cheaper path to the same result."""

import numpy as np
from numpy.typing import NDArray

from gpu_aco._backends.interface import SHARES, Moves
from gpu_aco._tensors.tensors import Tensors

_GRID_LINES = 64  # columns and rows; with more, keeping the table costs more than it saves


def flow_matrix(t: Tensors, pitch: int) -> NDArray[np.int32] | None:
    """[period, count, pitch]: flow both ways, where that beats the links and sums in 32 bits."""
    ports = np.stack([t.planes[name] for name in ("in_x", "in_y", "out_x", "out_y")])
    sparse = 8 * len(t.links) < t.movable * t.count and not t.is_full
    if sparse or not np.array_equal(ports[:2], ports[2:]):
        return None
    matrix = np.zeros((t.periods, t.count, pitch), np.int64)
    for own, weights in zip(matrix, t.period_weights, strict=True):
        np.add.at(own, (t.link_owners, t.links["partner"]), weights)
        own[t.movable :, : t.movable] = own[: t.movable, t.movable : t.count].T
    span = (t.width + t.height) * t.resolution + 4 * int(np.abs(ports).max())
    heaviest = int(matrix[:, : t.movable].sum(axis=2).max())
    return matrix.astype(np.int32) if 4 * heaviest * span < 2**31 else None


def refining_kernel(t: Tensors, moves: Moves, *, has_matrix: bool) -> str:
    if t.periods > 1 or not has_matrix:
        return "refine_plan" if t.periods > 1 else "refine"
    planes, own = t.planes[t.count :], t.machines[: t.movable]
    if t.has_todays or t.has_clearances or t.gaps.any() or (own["planes"] != 1).any():
        return "refine"
    if moves.swap_share == SHARES and t.width + t.height <= _GRID_LINES:
        shapes = planes[["width", "height", "in_x", "in_y"]]
        if (shapes == shapes[0]).all() and (t.allowed == t.allowed[0]).all():
            return "refine_grid"
    if moves.slide_share == SHARES and t.height == 1 and t.count == t.movable and t.is_full:
        centred = 2 * planes["in_x"] == planes["width"] * t.resolution
        anywhere = np.bitwise_count(t.allowed).sum(axis=(1, 2)) == t.width + 1 - planes["width"]
        # A slide moves many machines, so its cost needs more room than one machine's does.
        small = 2 * int(t.link_weights.sum()) * int(planes["width"].max()) * t.resolution < 2**30
        if centred.all() and anywhere.all() and small:
            return "refine_row"
    return "refine"
