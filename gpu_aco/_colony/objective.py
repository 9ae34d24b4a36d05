"""The terms of a problem's cost, and which parts of the search each allows.

kernels/terms has the terms themselves. docs/method.md has the same in one table.
"""

from collections.abc import Iterator
from typing import NamedTuple

from gpu_aco._tensors.aisles.tensors import AisleTensors
from gpu_aco._tensors.paths.size import MOST_NODE_VISITS
from gpu_aco._tensors.paths.tensors import PathTensors
from gpu_aco._tensors.tensors import Tensors
from gpu_aco._tuning import TUNING


class Support(NamedTuple):
    splits_by_region: bool = True  # whether what one region does can be priced without the others
    can_be_sketched: bool = True  # whether a sketch, which knows only handling, is a fair start
    gains_by_following: bool = True
    joins_periods: bool = True  # whether one launch can price all periods of a plan
    starts_from_a_scramble: bool = True  # whether a plan of equal machines had better


def support_of(tensors: Tensors, max_moves: int | None) -> Support:
    """What all the terms allow."""
    return Support(*map(all, zip(*_terms(tensors, max_moves), strict=True)))


def _terms(tensors: Tensors, max_moves: int | None) -> Iterator[Support]:
    yield _handling()
    yield _prices(tensors, max_moves)
    if tensors.periods > 1:
        yield _periods()
    if tensors.aisles:
        yield _hauling(tensors.aisles)
    if tensors.paths:
        yield _detours(tensors, tensors.paths)


def _handling() -> Support:
    return Support()


def _prices(tensors: Tensors, max_moves: int | None) -> Support:
    """A limit on moves is for the whole floor."""
    is_free = tensors.move_limit(max_moves) >= tensors.standing
    are_cheap = tensors.move_costs.sum() < TUNING.sketching.most_move_costs * tensors.typical_cost
    return Support(splits_by_region=is_free, can_be_sketched=is_free and bool(are_cheap))


def _periods() -> Support:
    """A machine may stand in another region in the next period."""
    return Support(splits_by_region=False, can_be_sketched=False, gains_by_following=False)


def _hauling(aisles: AisleTensors) -> Support:
    return Support(
        splits_by_region=aisles.leads_everywhere,  # or two regions' moves may leave a trip no way
        can_be_sketched=False,
        gains_by_following=False,
        starts_from_a_scramble=False,
    )


def _detours(tensors: Tensors, paths: PathTensors) -> Support:
    return Support(
        splits_by_region=False,  # a path may cross any
        can_be_sketched=tensors.movable <= TUNING.sketching.most_with_paths,
        gains_by_following=False,
        joins_periods=tensors.periods * paths.node_visits(tensors.count) <= MOST_NODE_VISITS,
        starts_from_a_scramble=False,
    )
