"""The searches that a plan over several periods is made of, and each one's share of the budget."""

from enum import Enum, auto
from typing import NamedTuple

from gpu_aco._search.annealing import can_start_hot
from gpu_aco._tensors.compiler import Compiled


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


class Task(NamedTuple):
    kind: Kind
    period: int  # or, for a joint search, its round
    share: float


def agenda(compiled: Compiled, method: str) -> list[Task]:
    t, periods = compiled.tensors, range(compiled.tensors.periods)
    own, refines = t.machines[: t.movable], method == "refine"
    # The joint search has no rebuilding. Where it needs none, the rest only price the policies.
    runs = not (refines and can_start_hot(t))
    is_partial = (
        0 < own["can_stay"].sum() == own["stands"].sum() < t.movable and not t.clashes.any()
    )
    phases = [
        (Kind.WHOLE, periods[:1], 20),
        (Kind.STILL, periods[: refines and bool(is_partial)], 4),
        (Kind.ALONE, periods, 30),
        (Kind.FORWARD, periods if runs else (), 14),
        (Kind.BACKWARD, periods[:0:-1] if runs else (), 6),
        (Kind.HOT, range(0 if runs else 3), 150),
        (Kind.JOINT, range(refines if runs else 3), 20 if runs else 150),
    ]
    total = sum(weight for _, chosen, weight in phases if chosen)
    return [
        Task(k, p, weight / total / len(chosen)) for k, chosen, weight in phases for p in chosen
    ]
