"""Rough counts of the packs that kernels work through, to keep launches short."""

from gpu_aco._backends.interface import SHARES, Moves
from gpu_aco._backends.scratch import round_up
from gpu_aco._tensors.tensors import WORD, Tensors

_TRIES = 8  # places that an ant looks at for a machine, if flows need paths
_MOVES_TO_A_SURVEY = 4


def step_packs(tensors: Tensors, pack: int) -> int:
    """About the most for one step of one ant's construction."""
    row = round_up(tensors.width, pack) // pack
    machines = tensors.movable // pack
    displacing = 2 * row + machines + tensors.movable // 16 if tensors.has_homes else 0
    handling = tensors.most_links * (tensors.width + tensors.height) // (4 * pack)
    choice = tensors.orientations * (tensors.height * (row + 2 + displacing) + handling) + machines
    return _TRIES * (choice + _reach_packs(tensors, pack)) if tensors.paths else choice


def move_packs(tensors: Tensors, moves: Moves, pack: int) -> int:
    """About the average for one refining move."""
    scan = 8 + (tensors.count + tensors.most_links) // pack
    if tensors.periods > 1:
        return 8 * scan * min(tensors.periods, 10)
    window = 2 * moves.lift_reach + 2 * moves.side
    tiles = (window // WORD + 1) * (window // pack + 1)
    rebuild = 8 * (scan + tensors.orientations * tiles * (WORD + tensors.most_links))
    run_share = moves.slide_share + moves.push_share + moves.leap_share  # these move several
    rebuild_share = SHARES - moves.swap_share - run_share
    scans = 2 * moves.swap_share + 8 * run_share
    surveys = (_reach_packs(tensors, pack) + _detour_packs(tensors) // 2) // _MOVES_TO_A_SURVEY
    return (scan * scans + rebuild * rebuild_share) // SHARES + surveys


def _reach_packs(tensors: Tensors, pack: int) -> int:
    """For finding what is cut off."""
    carriers = tensors.paths.carriers if tensors.paths else ()
    return sum(carrier.floor.is_open.size // pack + 4 * tensors.count for carrier in carriers)


def _detour_packs(tensors: Tensors) -> int:
    carriers = tensors.paths.carriers if tensors.paths else ()
    nodes = 20 * tensors.count
    return sum(nodes * (3 + carrier.sources // 8) for carrier in carriers)
