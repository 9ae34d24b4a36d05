"""Taking the pointless moves out of a finished plan.

To the colony a move that costs nothing is as good as none; to a planner it is not. This works in
true costs, so it also undoes anything that rounding made look like a saving.
"""

from collections.abc import Sequence
from itertools import product

from gpu_aco._model.cost import flow_cost
from gpu_aco._model.geometry import differ
from gpu_aco._model.parts import Flow, Plan, Pose
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.rules import RuleChecker


def tidy(problem: ProblemData, plan: Plan) -> Plan:
    """The plan without each move that saves nothing."""
    periods = [
        _Period(problem, flows, RuleChecker(problem, poses))
        for flows, poses in zip(problem.flows_by_period, plan, strict=True)
    ]
    has_changed = True
    while has_changed:
        has_changed = False
        for first, index in product(range(len(periods)), range(len(problem.machines))):
            has_changed |= _drop_move(problem, periods, first, index)
    return [period.rules.poses for period in periods]


class _Period:
    def __init__(self, problem: ProblemData, flows: Sequence[Flow], rules: RuleChecker) -> None:
        self._problem = problem
        self.rules = rules
        self._flows_of: list[list[Flow]] = [[] for _ in problem.machines]
        for flow in flows:
            self._flows_of[flow.sender].append(flow)
            self._flows_of[flow.receiver].append(flow)

    def handling(self, index: int, pose: Pose | None) -> float:
        """What one machine's flows would cost with it at `pose`."""
        poses = list(self.rules.poses)
        poses[index] = pose
        return sum(flow_cost(self._problem, poses, flow) for flow in self._flows_of[index])


def _drop_move(problem: ProblemData, periods: Sequence[_Period], first: int, index: int) -> bool:
    """Keep a machine where it was until its next move, if that is legal and no dearer."""
    machine = problem.machines[index]
    poses = [period.rules.poses[index] for period in periods]
    before = poses[first - 1] if first else machine.at
    if before is None or not differ(before, poses[first]):
        return False
    end = first + 1
    while end < len(poses) and not differ(poses[first], poses[end]):
        end += 1
    comes_back = end < len(poses) and not differ(before, poses[end])
    with_move = machine.move_cost * (2 if comes_back else 1)
    without_move = 0.0
    for period in periods[first:end]:
        if any(period.rules.broken_at(index, before)):
            return False
        with_move += period.handling(index, period.rules.poses[index])
        without_move += period.handling(index, before)
    if without_move > with_move:
        return False
    for period in periods[first:end]:
        period.rules.put(index, before)
    return True
