"""Costs, and how far a flow travels, from true sizes and coordinates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from gpu_aco._model.geometry import locate, manhattan
from gpu_aco._model.parts import Flow, Point, Poses
from gpu_aco._model.problem import ProblemData


@dataclass(frozen=True)
class Cost:
    handling: float
    moving: float

    @property
    def total(self) -> float:
        return self.handling + self.moving

    def to_dict(self) -> dict[str, float]:
        return {"handling": self.handling, "moving": self.moving, "total": self.total}


def sum_of(costs: Sequence[Cost]) -> Cost:
    return Cost(
        handling=math.fsum(cost.handling for cost in costs),
        moving=math.fsum(cost.moving for cost in costs),
    )


def flow_ends(problem: ProblemData, poses: Poses, flow: Flow) -> tuple[Point, Point] | None:
    """Where a flow starts and ends; None for a flow to itself or with an end not placed."""
    start, end = poses[flow.sender], poses[flow.receiver]
    if start is None or end is None or flow.sender == flow.receiver:
        return None
    sender, receiver = problem.machines[flow.sender], problem.machines[flow.receiver]
    return locate(sender, start, sender.output), locate(receiver, end, receiver.input)


def straight_length(problem: ProblemData, poses: Poses, flow: Flow) -> float | None:
    """Along x plus along y, through whatever stands between; None where it has no ends."""
    ends = flow_ends(problem, poses, flow)
    return None if ends is None else manhattan(*ends)


def straight_lengths(problem: ProblemData, poses: Poses) -> list[float | None]:
    """[flow]: as `straight_length`, with each port located once."""
    pairs = list(zip(problem.machines, poses, strict=True))
    outputs = [pose and locate(machine, pose, machine.output) for machine, pose in pairs]
    inputs = [pose and locate(machine, pose, machine.input) for machine, pose in pairs]
    return [
        abs(end[0] - start[0]) + abs(end[1] - start[1])
        if sender != receiver and (start := outputs[sender]) and (end := inputs[receiver])
        else None
        for sender, receiver, *_ in problem.flows
    ]


def straight_cost(problem: ProblemData, poses: Poses, flow: Flow) -> float:
    return flow.cost(straight_length(problem, poses, flow))
