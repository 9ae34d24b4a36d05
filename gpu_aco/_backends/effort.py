"""Rough counts of the packs that kernels work through, to keep launches short."""

from gpu_aco._backends.interface import BATCH, SHARES, Moves
from gpu_aco._backends.scratch import round_up
from gpu_aco._tensors.tensors import Tensors
from gpu_aco._tuning import MoveKind

_TRIES = 8  # places that an ant looks at for a machine, if flows need paths
_MOVES_TO_AN_EVALUATION = 4
_PACKS_A_VISIT = 7  # to one node, by a batch of sources, over all sweeps
_MACHINES_A_MOVE = 3
_OBSTACLES = 24  # in the windows of a rebuilding


def step_packs(tensors: Tensors, pack: int) -> int:
    """About the most for one step of one ant's construction."""
    row = round_up(tensors.width, pack) // pack
    machines = tensors.movable // pack
    displacing = 2 * row + machines + tensors.movable // 16 if tensors.has_homes else 0
    handling = tensors.most_links * (tensors.width + tensors.height) // (4 * pack)
    choice = tensors.most_turns * (tensors.height * (row + 2 + displacing) + handling) + machines
    return _TRIES * (choice + _reach_packs(tensors, pack)) if tensors.paths else choice


def move_packs(tensors: Tensors, moves: Moves, pack: int) -> int:
    """About the average for one refining move."""
    scan = 8 + (tensors.count // moves.regions + tensors.most_links) // pack
    placing = scan + tensors.most_turns * (_OBSTACLES + 2 * tensors.most_links)
    placing_share = moves.shares[MoveKind.REBUILD] + moves.shares[MoveKind.FOLLOW]
    straight = _MACHINES_A_MOVE * (scan + placing * placing_share // SHARES)
    evaluations = (
        _reach_packs(tensors, pack) + _detour_packs(tensors) // 2
    ) // _MOVES_TO_AN_EVALUATION
    return (straight + evaluations) * min(tensors.periods, 10)


def evaluation_packs(tensors: Tensors, pack: int) -> int:
    """About the most for evaluating the paths of every period, which any move may need."""
    visits = tensors.paths.node_visits(tensors.count) if tensors.paths else 0
    return tensors.periods * (_reach_packs(tensors, pack) + _PACKS_A_VISIT * visits)


def batch_packs(tensors: Tensors, pack: int) -> int:
    """About the most for one batch of a sketch's moves."""
    return BATCH + 2 * tensors.most_links * BATCH // pack


def _reach_packs(tensors: Tensors, pack: int) -> int:
    """For finding what is cut off."""
    carriers = tensors.paths.carriers if tensors.paths else ()
    return sum(carrier.floor.is_open.size // pack + 4 * tensors.count for carrier in carriers)


def _detour_packs(tensors: Tensors) -> int:
    carriers = tensors.paths.carriers if tensors.paths else ()
    nodes = 20 * tensors.count
    return sum(nodes * (3 + carrier.sources // 8) for carrier in carriers)
