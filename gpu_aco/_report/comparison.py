"""A result beside today's layout: what it saves, and on which flows."""

import math
from collections import defaultdict
from typing import NamedTuple

from gpu_aco._model.cost import Cost, flow_cost, layout_cost
from gpu_aco._model.geometry import TOLERANCE
from gpu_aco._model.parts import Flow
from gpu_aco._model.policies import Policy
from gpu_aco._model.result import Result, poses_of


def is_today(result: Result) -> bool:
    """Whether this is the evaluation of today's layout, which has nothing to be compared with."""
    layouts = (poses_of(result, period) for period in range(len(result.layouts)))
    return result.run is None and all(poses == result.problem.today for poses in layouts)


def is_compared(result: Result) -> bool:
    """Whether there is a before as well as an after."""
    return any(m.at and not m.fixed for m in result.problem.machines) and not is_today(result)


class Link(NamedTuple):
    """All that one machine sends to another. A distance is None where an end has no place."""

    sender: int
    receiver: int
    amount: float
    intensity: float  # amount × weight
    before: float | None
    after: float | None

    @property
    def cost(self) -> float:
        return self.intensity * (self.after or 0)


def links(result: Result) -> list[Link]:
    """The costliest first."""
    problem, poses = result.problem, poses_of(result)
    pairs: dict[tuple[int, int], list[Flow]] = defaultdict(list)
    for flow in problem.flows:
        if flow.sender != flow.receiver and flow.amount * flow.weight:
            pairs[flow.sender, flow.receiver].append(flow)
    today, found = problem.today, []
    for (a, b), flows in pairs.items():
        before, after = (
            flow_cost(problem, layout, Flow(a, b, 1, 1)) if layout[a] and layout[b] else None
            for layout in (today, poses)
        )
        amount = math.fsum(flow.amount for flow in flows)
        intensity = math.fsum(flow.amount * flow.weight for flow in flows)
        found.append(Link(a, b, amount, intensity, before, after))
    return sorted(found, key=lambda link: -link.cost)


class Balance(NamedTuple):
    """Like for like: the flows of new machines have no cost today, so they stand apart."""

    today: float
    after: float  # handling
    added: float  # the part of `after` that involves new machines
    moving: float

    @classmethod
    def of(cls, result: Result) -> "Balance":
        problem = result.problem
        old = [p if m.at else None for m, p in zip(problem.machines, poses_of(result), strict=True)]
        handling, today = result.cost.handling, layout_cost(problem, problem.today).handling
        added = handling - layout_cost(problem, old).handling
        return cls(today, handling, added, result.cost.moving)

    @property
    def gain(self) -> float:
        """The handling saved in each period."""
        return self.today - (self.after - self.added)

    @property
    def saving(self) -> float:
        return self.gain - self.moving

    @property
    def payback(self) -> float | None:
        """In periods; None if the moves never pay."""
        return self.moving / self.gain if self.gain > 0 else None


def rivals(result: Result) -> dict[str, Cost | None]:
    """By caption, the obvious policies' costs; None where the search has no legal one to show."""
    if result.run is None:
        return {}
    costs = {policy.caption: result.policies.get(policy) for policy in Policy}
    if not any(m.at and not m.fixed for m in result.problem.machines):
        never = costs.pop(Policy.NEVER_MOVE.caption)
        return {"Never move from the first period's own best": never, **costs}
    return costs


def rounding(result: Result) -> list[str]:
    """What the grid made larger than it is."""
    cell = result.run.settings.get("cell") if result.run else None
    if not cell:
        return []

    def reserved(length: float) -> float:
        return float(math.ceil(length / cell - TOLERANCE) * cell)

    notes = []
    for m in (machine for machine in result.problem.machines if not machine.fixed):
        width, height = reserved(m.width), reserved(m.height)
        if max(width - m.width, height - m.height) > TOLERANCE:
            notes.append(
                f"{m.name!r} is {m.width:g} × {m.height:g} and reserves {width:g} × {height:g}."
            )
        elif any(reserved(side) - side > TOLERANCE for side in m.clearance):
            notes.append(f"{m.name!r} has its clearance rounded up.")
    return notes
