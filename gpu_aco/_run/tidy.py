"""Taking the pointless moves out of a finished plan.

To the colony a move that costs nothing is as good as none; to a planner it is not. This works in
true costs, so it also undoes anything that rounding made look like a saving.
"""

import math
from collections.abc import Sequence
from itertools import product

from gpu_aco._model.assessment import Assessment
from gpu_aco._model.cost import straight_cost
from gpu_aco._model.geometry import differ
from gpu_aco._model.parts import Flow, Plan, Pose, Poses
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.rules import Rearrangement

_ROUTING_EFFORT = 40_000  # layouts routed × machines²


def tidy(problem: ProblemData, plan: Plan) -> Plan:
    """The plan without each move that saves nothing."""
    periods = [
        _Period(problem.during(range(period, period + 1)), poses)
        for period, poses in enumerate(plan)
    ]
    paths = _PathCheck(problem)
    has_changed = True
    while has_changed:
        has_changed = False
        for first, index in product(range(len(periods)), range(len(problem.machines))):
            has_changed |= _drop_move(problem, periods, first, index, paths)
    return [period.rules.poses for period in periods]


class _Period:
    def __init__(self, problem: ProblemData, poses: Poses) -> None:
        self._problem = problem
        self.rules = Rearrangement(problem, poses)
        self._assessment = Assessment(problem, poses)
        self._flows_of: list[list[Flow]] = [[] for _ in problem.machines]
        for flow in problem.flows:
            self._flows_of[flow.sender].append(flow)
            self._flows_of[flow.receiver].append(flow)

    def handling(self, index: int, pose: Pose | None) -> float:
        """What one machine's flows would cost with it at `pose`, if they went straight."""
        poses = self._poses_with(index, pose)
        return sum(straight_cost(self._problem, poses, flow) for flow in self._flows_of[index])

    def rise_along_paths(self, index: int, pose: Pose) -> float:
        """What putting a machine at `pose` adds to all the handling; infinite if it strands any."""
        if self._assessment.poses != self.rules.poses:
            self._assessment = Assessment(self._problem, self.rules.poses)
        changed = Assessment(self._problem, self._poses_with(index, pose))
        if changed.routing.stranded:
            return math.inf
        return changed.cost.handling - self._assessment.cost.handling

    def _poses_with(self, index: int, pose: Pose | None) -> Poses:
        poses = list(self.rules.poses)
        poses[index] = pose
        return poses


class _PathCheck:
    """A machine can be in the way of any flow, so the whole layout has to be routed again. That
    takes long in a large hall, where only the first few moves are looked at."""

    def __init__(self, problem: ProblemData) -> None:
        self._has_paths = problem.has_paths
        self._layouts_left = _ROUTING_EFFORT // len(problem.machines) ** 2

    def allows(self, periods: Sequence[_Period], index: int, pose: Pose, refund: float) -> bool:
        if not self._has_paths:
            return True
        self._layouts_left -= len(periods)
        if self._layouts_left < 0:
            return False
        return sum(period.rise_along_paths(index, pose) for period in periods) <= refund


def _drop_move(
    problem: ProblemData, periods: Sequence[_Period], first: int, index: int, paths: _PathCheck
) -> bool:
    """Keep a machine where it was until its next move, if that is legal and no dearer."""
    machine = problem.machines[index]
    before = periods[first - 1].rules.poses[index] if first else machine.at
    if before is None or not differ(before, periods[first].rules.poses[index]):
        return False
    poses = [period.rules.poses[index] for period in periods]
    end = first + 1
    while end < len(poses) and not differ(poses[first], poses[end]):
        end += 1
    comes_back = end < len(poses) and not differ(before, poses[end])
    refund = machine.move_cost * (2 if comes_back else 1)
    with_move = refund
    without_move = 0.0
    for period in periods[first:end]:
        if not period.rules.allows(index, before):
            return False
        with_move += period.handling(index, period.rules.poses[index])
        without_move += period.handling(index, before)
    if without_move > with_move or not paths.allows(periods[first:end], index, before, refund):
        return False
    for period in periods[first:end]:
        period.rules.put(index, before)
    return True
