"""A layout with its cost and its faults: the one value that results and reports read."""

import math
from collections.abc import Sequence
from functools import cached_property

from gpu_aco._model.cost import Cost, straight_lengths, sum_of
from gpu_aco._model.geometry import has_moved
from gpu_aco._model.parts import Flow, Machine, Plan, Pose, Poses, Trip
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.routing import Routing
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
    def moved_indices(self) -> list[int]:
        pairs = enumerate(zip(self.problem.machines, self.poses, strict=True))
        return [index for index, (machine, pose) in pairs if pose and has_moved(machine, pose)]

    @property
    def moved(self) -> list[Machine]:
        return [self.problem.machines[index] for index in self.moved_indices]

    @cached_property
    def routing(self) -> Routing:
        return Routing(self.problem, self.poses)

    @cached_property
    def straight_lengths(self) -> list[float | None]:
        """[flow]: None for a flow to itself or with an end not placed."""
        return straight_lengths(self.problem, self.poses)

    @cached_property
    def lengths(self) -> list[float | None]:
        """[flow]: along its path. One that needs none, or is stranded, goes straight."""
        along_paths = self.routing.lengths
        if not along_paths:
            return self.straight_lengths
        return [
            along_paths.get(trip, straight) if trip else straight
            for trip, straight in zip(self.routing.trips, self.straight_lengths, strict=True)
        ]

    def is_stranded(self, flow: Flow) -> bool:
        trip = self.problem.trip(flow)
        return trip in self.routing.flows and trip not in self.routing.lengths

    @cached_property
    def flow_costs(self) -> list[float]:
        pairs = zip(self.problem.flows, self.lengths, strict=True)
        return [flow.cost(length) for flow, length in pairs]

    @cached_property
    def cost(self) -> Cost:
        prices = (machine.move_cost for machine in self.moved)
        return Cost(handling=math.fsum(self.flow_costs), moving=math.fsum(prices))

    @cached_property
    def rules(self) -> RuleChecker:
        return RuleChecker(self.problem, self.poses)

    @cached_property
    def broken_rules(self) -> list[BrokenRule]:
        return self.rules.broken_rules()

    @property
    def faults(self) -> list[str]:
        return self.placing_faults + self.path_faults

    @property
    def path_faults(self) -> list[str]:
        return [self._no_path(trip) for trip in self.routing.stranded]

    @property
    def placing_faults(self) -> list[str]:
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
        return not self.placing_faults and not self.routing.stranded

    def _no_path(self, trip: Trip) -> str:
        sender, receiver = (self.problem.machines[index].name for index in trip[:2])
        if trip.on_aisles:
            way = f"{trip.on_aisles.name!r} has no way from {sender!r} to {receiver!r}"
            return f"{way}: {self.routing.hindrance(trip)}."
        return f"No path {trip.width:g} wide leads from {sender!r} to {receiver!r}."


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


def most_moves(assessments: Sequence[Assessment]) -> int:
    """In one rearrangement, which is what `max_moves` limits."""
    return max(len(assessment.moved_indices) for assessment in assessments)


def is_legal_plan(assessments: Sequence[Assessment]) -> bool:
    return all(assessment.is_legal for assessment in assessments)
