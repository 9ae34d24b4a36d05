"""What passes between the editor and the process that searches for it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from gpu_aco._model.parts import Plan, Pose
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.result import LimitedPlan


class Job(NamedTuple):
    problem: ProblemData
    pins: Mapping[int, Pose]
    start: Plan | None
    settings: Mapping[str, Any]
    finds_worth: bool


class Update(NamedTuple):
    fraction: float  # of the time
    cost: float | None  # the best so far
    plan: Plan | None


class Wait(NamedTuple):
    message: str  # what the search is waiting for, until its next update


class Outcome(NamedTuple):
    plan: Plan
    worth_of_moves: Sequence[LimitedPlan]
    fault: str | None = None  # that cut the search short


class Failure(NamedTuple):
    message: str
