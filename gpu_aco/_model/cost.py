"""What a layout costs, from true sizes and coordinates."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from gpu_aco._model.geometry import has_moved, locate
from gpu_aco._model.parts import Flow, Plan, Point, Pose
from gpu_aco._model.problem import Problem


@dataclass(frozen=True)
class Cost:
    handling: float
    moving: float

    @property
    def total(self) -> float:
        return self.handling + self.moving

    def to_dict(self) -> dict[str, float]:
        return {"handling": self.handling, "moving": self.moving, "total": self.total}


def route(problem: Problem, poses: Sequence[Pose | None], flow: Flow) -> tuple[Point, Point] | None:
    """Where a flow starts and ends; None for a flow to itself or with an end not placed."""
    start, end = poses[flow.sender], poses[flow.receiver]
    if start is None or end is None or flow.sender == flow.receiver:
        return None
    sender, receiver = problem.machines[flow.sender], problem.machines[flow.receiver]
    return locate(sender, start, sender.output), locate(receiver, end, receiver.input)


def flow_cost(problem: Problem, poses: Sequence[Pose | None], flow: Flow) -> float:
    ends = route(problem, poses, flow)
    if ends is None:
        return 0.0
    (x0, y0), (x1, y1) = ends
    return flow.amount * flow.weight * (abs(x1 - x0) + abs(y1 - y0))


def layout_cost(problem: Problem, poses: Sequence[Pose | None]) -> Cost:
    """The cost of a layout. Machines without a pose, and their flows, are left out."""
    placed = zip(problem.machines, poses, strict=True)
    return Cost(
        handling=math.fsum(flow_cost(problem, poses, flow) for flow in problem.flows),
        moving=math.fsum(m.move_cost for m, pose in placed if pose and has_moved(m, pose)),
    )


def stage_problems(problem: Problem, plan: Plan) -> list[Problem]:
    """Each period as a problem of its own, whose today is the layout of the period before."""
    befores = (None, *plan[:-1])
    return [problem.during(range(t, t + 1), before) for t, before in enumerate(befores)]


def plan_cost(problem: Problem, plan: Plan) -> Cost:
    return sum_of(map(layout_cost, stage_problems(problem, plan), plan))


def sum_of(costs: Iterable[Cost]) -> Cost:
    handling, moving = zip(*((cost.handling, cost.moving) for cost in costs), strict=True)
    return Cost(math.fsum(handling), math.fsum(moving))
