"""Rough counts of the packs that kernels work through, to keep launches short."""

from gpu_aco._backends.interface import SHARES, Moves
from gpu_aco._backends.scratch import round_up
from gpu_aco._tensors.tensors import WORD, Tensors


def step_packs(tensors: Tensors, pack: int) -> int:
    """About the most for one step of one ant's construction."""
    row = round_up(tensors.width, pack) // pack
    machines = tensors.movable // pack
    displacing = 2 * row + machines + tensors.movable // 16 if tensors.has_homes else 0
    handling = tensors.most_links * (tensors.width + tensors.height) // (4 * pack)
    return tensors.orientations * (tensors.height * (row + 2 + displacing) + handling) + machines


def move_packs(tensors: Tensors, moves: Moves, pack: int) -> int:
    """About the average for one refining move."""
    scan = 8 + (tensors.count + tensors.most_links) // pack
    if tensors.periods > 1:
        return 8 * scan * min(tensors.periods, 10)
    window = 2 * moves.lift_reach + 2 * moves.side
    tiles = (window // WORD + 1) * (window // pack + 1)
    rebuild = 8 * (scan + tensors.orientations * tiles * (WORD + tensors.most_links))
    rebuild_share = SHARES - moves.swap_share - moves.slide_share - moves.push_share
    scans = 2 * moves.swap_share + 8 * (moves.slide_share + moves.push_share)
    return (scan * scans + rebuild * rebuild_share) // SHARES
