"""When the kernels may take a cheaper path to the same result."""

import numpy as np
from numpy.typing import NDArray

from gpu_aco._backends.interface import SHARES, Moves
from gpu_aco._tensors.tensors import Tensors
from gpu_aco._tuning import MoveKind

_GRID_LINES = 64  # columns and rows; with more, keeping the table costs more than it saves


def flow_matrix(tensors: Tensors, pitch: int) -> NDArray[np.int32] | None:
    """[period, count, pitch]: flow both ways, where that beats the links and sums in 32 bits."""
    movable = tensors.movable
    count = tensors.count
    links = tensors.straight
    is_sparse = 8 * len(links.records) < movable * count and not tensors.is_full
    if is_sparse or tensors.most_ports > 1:
        return None
    matrix = np.zeros((tensors.periods, count, pitch), np.int64)
    for flows, weights in zip(matrix, links.period_weights, strict=True):
        np.add.at(flows, (links.owners, links.records["partner"]), weights)
        flows[movable:, :movable] = flows[:movable, movable:count].T
    span = (tensors.width + tensors.height) * tensors.resolution + 4 * int(
        np.abs(tensors.ports).max()
    )
    heaviest = int(matrix[:, :movable].sum(axis=2).max())
    return matrix.astype(np.int32) if 4 * heaviest * span < 2**31 else None


def constructing_kernel(tensors: Tensors) -> str:
    return "construct_with_paths" if tensors.needs_ways else "construct"


def refining_kernel(tensors: Tensors, moves: Moves, *, has_matrix: bool) -> str:
    if tensors.periods > 1:
        return "refine_plan_with_paths" if tensors.needs_ways else "refine_plan"
    if tensors.paths:
        return "refine_with_paths"
    if tensors.aisles:
        return "refine_on_aisles"
    if has_matrix and moves.regions == 1 and _is_plain(tensors):
        if moves.shares[MoveKind.SWAP] == SHARES and _is_grid_of_equals(tensors):
            return "refine_grid"
        if moves.shares[MoveKind.SLIDE] == SHARES and _is_full_row(tensors):
            return "refine_row"
    return "refine"


def _is_plain(tensors: Tensors) -> bool:
    """Whether each machine is new, stands one way only, and needs no more than its footprint."""
    has_home = tensors.standing > 0 or tensors.has_homes
    has_rules = has_home or not tensors.has_plain_boxes or tensors.gaps.any()
    return not has_rules and bool((tensors.machines["turns"][: tensors.movable] == 1).all())


def _is_grid_of_equals(tensors: Tensors) -> bool:
    shapes, ports = tensors.shapes[tensors.count :], tensors.ports[tensors.count :]
    return bool(
        tensors.width + tensors.height <= _GRID_LINES
        and (shapes == shapes[0]).all()
        and (ports == ports[0]).all()
        and (tensors.allowed == tensors.allowed[0]).all()
    )


def _is_full_row(tensors: Tensors) -> bool:
    if tensors.height > 1 or tensors.count > tensors.movable or not tensors.is_full:
        return False
    orientations = tensors.orientations[tensors.count :]
    is_centred = (
        2 * tensors.ports[tensors.count :, 0, 0] == orientations["width"] * tensors.resolution
    )
    corners = np.bitwise_count(tensors.allowed).sum(axis=(1, 2))
    goes_anywhere = corners == tensors.width + 1 - orientations["width"]
    # A slide moves many machines, so its cost needs more room than one machine's does.
    dearest = (
        2 * int(tensors.link_weights.sum()) * int(orientations["width"].max()) * tensors.resolution
    )
    return bool(is_centred.all() and goes_anywhere.all() and dearest < 2**30)
