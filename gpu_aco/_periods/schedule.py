"""The searches that a plan over several periods is made of, and each one's share of the budget."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from gpu_aco._colony.objective import support_of
from gpu_aco._colony.recipes import are_equal
from gpu_aco._tensors.tensors import Tensors
from gpu_aco._tuning import TUNING


class Kind(Enum):
    WHOLE = auto()  # one layout for all the flows
    STILL = auto()  # likewise, placing only the new machines
    ALONE = auto()  # one period, from the layout that this gave for the period before
    FORWARD = auto()  # the run from a period on, with move costs from the plan's layout before it
    BACKWARD = auto()  # the run before a period, with move costs to the plan's layout for it
    HOT = auto()  # all periods at once, from a scramble
    JOINT = auto()  # all periods at once, from the plan

    @property
    def is_joint(self) -> bool:
        return self in (Kind.HOT, Kind.JOINT)


class Subsearch(NamedTuple):
    kind: Kind
    period: int  # or, for a joint search, its round
    share: float


class _Phase(NamedTuple):
    kind: Kind
    periods: Sequence[int]
    weight: int


def schedule(tensors: Tensors, method: str) -> list[Subsearch]:
    """Checkpoints store a position in this list."""
    phases = [phase for phase in _phases(tensors, method) if phase.periods]
    total = sum(phase.weight for phase in phases)
    return [
        Subsearch(kind, period, weight / total / len(periods))
        for kind, periods, weight in phases
        for period in periods
    ]


def _phases(tensors: Tensors, method: str) -> list[_Phase]:
    periods = range(tensors.periods)
    refines = method == "refine"
    weights = TUNING.planning
    is_small = tensors.movable <= weights.most_unequal_from_a_scramble
    support = support_of(tensors, max_moves=None)
    has_joint_search = refines and support.joins_periods
    may_scramble = has_joint_search and support.starts_from_a_scramble
    starts_hot = may_scramble and (is_small or are_equal(tensors))
    leads_to_the_plan = has_joint_search and not starts_hot
    phases = [
        _Phase(Kind.WHOLE, [0], weights.whole if leads_to_the_plan else weights.whole_for_a_policy)
    ]
    if refines and _lacks_only_new_machines(tensors):
        phases.append(_Phase(Kind.STILL, [0], weights.still))
    phases.append(_Phase(Kind.ALONE, periods, weights.alone))
    if starts_hot:  # then the searches so far only price the policies
        phases.append(_Phase(Kind.HOT, range(weights.hot_rounds), weights.hot))
        phases.append(_Phase(Kind.JOINT, range(weights.hot_rounds), weights.hot))
        return phases
    phases.append(_Phase(Kind.FORWARD, periods, weights.forward))
    phases.append(_Phase(Kind.BACKWARD, periods[1:][::-1], weights.backward))
    if has_joint_search:
        phases.append(_Phase(Kind.JOINT, range(weights.joint_rounds), weights.joint))
    return phases


def _lacks_only_new_machines(tensors: Tensors) -> bool:
    """Whether today's layout is legal as far as it goes, but is not complete."""
    can_stay = int(tensors.machines["can_stay"] @ tensors.machines["stands"])
    is_legal = can_stay == tensors.standing and not tensors.evicted and not tensors.clashes.any()
    return is_legal and 0 < tensors.standing < tensors.movable
