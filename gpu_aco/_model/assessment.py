"""A layout with its cost and its faults: the one value that results and reports read."""

import math
from collections.abc import Sequence
from functools import cached_property

from gpu_aco._model.cost import Cost, flow_length, sum_of
from gpu_aco._model.geometry import has_moved
from gpu_aco._model.parts import Machine, Plan, Pose, Poses
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.rules import BrokenRule, RuleChecker


class Assessment:
    """Each part is worked out in true geometry when it is first read, and never again.

    Machines without a pose, and their flows, are left out of the cost.
    """

    def __init__(self, problem: ProblemData, poses: Poses) -> None:
        self.problem = problem
        self.poses = list(poses)

    @cached_property
    def placed(self) -> list[tuple[Machine, Pose]]:
        pairs = zip(self.problem.machines, self.poses, strict=True)
        return [(machine, pose) for machine, pose in pairs if pose]

    @cached_property
    def lengths(self) -> list[float | None]:
        """[flow]: None for a flow to itself or with an end not placed."""
        return [flow_length(self.problem, self.poses, flow) for flow in self.problem.flows]

    @cached_property
    def flow_costs(self) -> list[float]:
        pairs = zip(self.problem.flows, self.lengths, strict=True)
        return [flow.intensity * (length or 0.0) for flow, length in pairs]

    @cached_property
    def cost(self) -> Cost:
        prices = (machine.move_cost for machine, pose in self.placed if has_moved(machine, pose))
        return Cost(handling=math.fsum(self.flow_costs), moving=math.fsum(prices))

    @cached_property
    def broken_rules(self) -> list[BrokenRule]:
        return RuleChecker(self.problem, self.poses).broken_rules()

    @property
    def faults(self) -> list[str]:
        """The machines that it lacks, and the broken rules that a move could mend."""
        missing = [
            f"{machine.name!r} has no place; its flows are not counted."
            for machine, pose in zip(self.problem.machines, self.poses, strict=True)
            if pose is None
        ]
        return missing + [rule.text for rule in self.broken_rules if not rule.excused]

    @property
    def warnings(self) -> list[str]:
        """The rules that only fixed machines break."""
        return [rule.text for rule in self.broken_rules if rule.excused]

    @property
    def is_legal(self) -> bool:
        return not self.faults


def assess_plan(problem: ProblemData, plan: Plan) -> list[Assessment]:
    """Each period as a problem of its own, whose today is the layout of the period before."""
    assessments = []
    before = None
    for period, poses in enumerate(plan):
        assessments.append(Assessment(problem.during(range(period, period + 1), before), poses))
        before = poses
    return assessments


def plan_cost(assessments: Sequence[Assessment]) -> Cost:
    return sum_of([assessment.cost for assessment in assessments])
