"""A layout beside the one before it: what it saves, and on which flows."""

import math
from collections import defaultdict
from functools import partial
from typing import NamedTuple

from gpu_aco._model.cost import Cost
from gpu_aco._model.geometry import TOLERANCE
from gpu_aco._model.parts import Carrier, Trip
from gpu_aco._model.policies import Policy
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.result import ResultData
from gpu_aco._model.stage import Stage
from gpu_aco._text import amount, counted, plain, rounded


class Link(NamedTuple):
    """All that one machine sends to another by one carrier, or on one width of path.

    A distance is None where an end has no place.
    """

    trip: Trip  # of width 0, if it needs no path
    carrier: Carrier | None
    amount: float
    volume: float  # amount × weight
    intensity: float  # its cost for each unit of length
    charge: float  # for picking up and setting down
    before: float | None
    after: float | None
    straight: float | None  # after
    is_stranded_before: bool
    is_stranded: bool

    @property
    def sender(self) -> int:
        return self.trip.sender

    @property
    def receiver(self) -> int:
        return self.trip.receiver

    @property
    def cost(self) -> float:
        return self.cost_at(self.after) or 0.0

    def cost_at(self, distance: float | None) -> float | None:
        return None if distance is None else self.intensity * distance + self.charge

    @property
    def detour(self) -> float | None:
        if self.after is None or self.straight is None or self.is_stranded:
            return None
        return max(0.0, round(self.after - self.straight, 6))


def links(stage: Stage) -> list[Link]:
    """The costliest first."""
    flows = stage.problem.flows
    alike: dict[tuple[Trip, Carrier | None], list[int]] = defaultdict(list)
    for number, flow in enumerate(flows):
        trip = stage.problem.trip(flow)
        if trip or (flow.sender != flow.receiver and flow.intensity):
            alike[trip or Trip(flow.sender, flow.receiver, 0.0), flow.carrier].append(number)
    found = [
        Link(
            trip=trip,
            carrier=carrier,
            amount=math.fsum(flows[number].amount for number in numbers),
            volume=math.fsum(flows[number].amount * flows[number].weight for number in numbers),
            intensity=math.fsum(flows[number].intensity for number in numbers),
            charge=math.fsum(flows[number].charge for number in numbers),
            before=stage.before.lengths[numbers[0]],
            after=stage.after.lengths[numbers[0]],
            straight=stage.after.straight_lengths[numbers[0]],
            is_stranded_before=stage.before.is_stranded(flows[numbers[0]]),
            is_stranded=stage.after.is_stranded(flows[numbers[0]]),
        )
        for (trip, carrier), numbers in alike.items()
    ]
    return sorted(found, key=lambda link: -link.cost)


class Stranded(NamedTuple):
    """The flows that have no path before or after, and what they count for in each handling."""

    trips: int
    today: float
    after: float

    @classmethod
    def of(cls, stage: Stage) -> "Stranded":
        before, after = stage.before, stage.after
        trips = set(before.routing.stranded + after.routing.stranded) & before.routing.flows.keys()
        of_flows = enumerate(after.routing.trips if trips else ())
        numbers = [number for number, trip in of_flows if trip in trips]
        return cls(
            trips=len(trips),
            today=math.fsum(before.flow_costs[number] for number in numbers),
            after=math.fsum(after.flow_costs[number] for number in numbers),
        )


class Balance(NamedTuple):
    """Like for like. The flows of new machines have no cost today, and a stranded flow has no true
    one, so both stand apart."""

    today: float
    after: float  # handling
    added: float  # the part of `after` that involves new machines
    stranded: Stranded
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
            stranded=Stranded.of(stage),
            moving=after.moving,
        )

    @classmethod
    def as_shown(cls, stage: Stage) -> "Balance":
        """Rounded, so that the saving is the difference of the costs that stand beside it."""
        exact = cls.of(stage)
        shown = partial(rounded, largest=largest_cost(stage))
        after = shown_cost(stage.after.cost, largest_cost(stage))
        trips, stranded_today, stranded_after = exact.stranded
        return cls(
            today=shown(exact.today),
            after=after.handling,
            added=shown(exact.added),
            stranded=Stranded(trips, shown(stranded_today), shown(stranded_after)),
            moving=after.moving,
        )

    @property
    def compared_today(self) -> float:
        return self.today - self.stranded.today

    @property
    def gain(self) -> float:
        """The handling saved in each period."""
        return self.compared_today - (self.after - self.added - self.stranded.after)

    @property
    def saving(self) -> float:
        return self.gain - self.moving

    @property
    def payback(self) -> float | None:
        """In periods, each of the problem's `years`; None if the moves never pay."""
        return self.moving / self.gain if self.gain > 0 else None


def shown_cost(cost: Cost, largest: float) -> Cost:
    """Rounded, so that its parts add up to its total."""
    moving = rounded(cost.moving, largest)
    return Cost(rounded(rounded(cost.total, largest) - moving, largest), moving)


def largest_cost(stage: Stage) -> float:
    """What sets the decimals of the costs that are shown together."""
    return max(stage.before.cost.total, stage.after.cost.total)


def stranded_note(stage: Stage) -> str | None:
    """What a saving that leaves out stranded flows has to say about them."""
    stranded = Stranded.of(stage)
    if not stranded.trips:
        return None
    largest = largest_cost(stage)
    when = "in one of the two layouts" if stage.after.routing.stranded else "today"
    return (
        f"The saving leaves out {counted(stranded.trips, 'stranded flow')}, with no path {when}: "
        f"{amount(stranded.today, largest)} of today's handling, and "
        f"{amount(stranded.after, largest)} after. Without a path, a flow is costed straight."
    )


def payback_years(stage: Stage) -> float | None:
    periods = Balance.of(stage).payback
    return None if periods is None else periods * stage.problem.years


def mixed_units_note(problem: ProblemData) -> str | None:
    """What a saving has to say if it may be money taken from distance."""
    if problem.has_prices or not any(each.at and each.move_cost for each in problem.movable):
        return None
    unit = plain(problem.unit or "")[:20] or "units of length"
    remedy = "Give carriers with a speed and a cost_per_hour"
    if not problem.carriers:
        remedy += ", or give each flow the price of one unit of length as its weight"
    if all(flow.weight == 1 for flow in problem.flows):
        return (
            f"Nothing prices a trip, so handling is in {unit}. If the move costs are money, the "
            f"saving mixes the two. {remedy}."
        )
    return (
        f"No carrier prices a trip, so handling is in weighted {unit}. Unless the weights are "
        f"prices, the saving mixes that with the move costs. {remedy}."
    )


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
