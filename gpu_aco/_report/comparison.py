"""A layout beside the one before it: what it saves, and on which flows."""

import math
from collections import defaultdict
from typing import NamedTuple

from gpu_aco._model.cost import Cost
from gpu_aco._model.geometry import TOLERANCE
from gpu_aco._model.policies import Policy
from gpu_aco._model.result import ResultData
from gpu_aco._model.stage import Stage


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


def links(stage: Stage) -> list[Link]:
    """The costliest first."""
    flows = stage.problem.flows
    pairs: dict[tuple[int, int], list[int]] = defaultdict(list)
    for number, flow in enumerate(flows):
        if flow.sender != flow.receiver and flow.intensity:
            pairs[flow.sender, flow.receiver].append(number)
    found = [
        Link(
            sender=sender,
            receiver=receiver,
            amount=math.fsum(flows[number].amount for number in numbers),
            intensity=math.fsum(flows[number].intensity for number in numbers),
            before=stage.before.lengths[numbers[0]],
            after=stage.after.lengths[numbers[0]],
        )
        for (sender, receiver), numbers in pairs.items()
    ]
    return sorted(found, key=lambda link: -link.cost)


class Balance(NamedTuple):
    """Like for like: the flows of new machines have no cost today, so they stand apart."""

    today: float
    after: float  # handling
    added: float  # the part of `after` that involves new machines
    moving: float

    @classmethod
    def of(cls, stage: Stage) -> "Balance":
        flows = zip(stage.after.flow_costs, stage.before.lengths, strict=True)
        among_old = math.fsum(cost for cost, length_today in flows if length_today is not None)
        after = stage.after.cost
        return cls(
            today=stage.before.cost.handling,
            after=after.handling,
            added=after.handling - among_old,
            moving=after.moving,
        )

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


def largest_cost(stage: Stage) -> float:
    """What sets the decimals of the costs that are shown together."""
    return max(stage.before.cost.total, stage.after.cost.total)


def rivals(result: ResultData) -> dict[str, Cost | None]:
    """By caption, the obvious policies' costs; None where the search has no legal one to show."""
    if result.run is None:
        return {}
    costs = {policy.caption: result.policies.get(policy) for policy in Policy}
    if not any(machine.at for machine in result.problem.movable):
        never = costs.pop(Policy.NEVER_MOVE.caption)
        return {"Never move from the first period's own best": never, **costs}
    return costs


def rounding(result: ResultData) -> list[str]:
    """What the grid made larger than it is."""
    cell = result.run.settings.get("cell") if result.run else None
    if not cell:
        return []

    def reserved(length: float) -> float:
        return float(math.ceil(length / cell - TOLERANCE) * cell)

    notes = []
    for machine in result.problem.movable:
        width, height = reserved(machine.width), reserved(machine.height)
        if max(width - machine.width, height - machine.height) > TOLERANCE:
            size = f"{machine.width:g} × {machine.height:g}"
            notes.append(f"{machine.name!r} is {size} and reserves {width:g} × {height:g}.")
        elif any(reserved(side) - side > TOLERANCE for side in machine.clearance):
            notes.append(f"{machine.name!r} has its clearance rounded up.")
    return notes
