"""A result as plain data: a layout for each period, its cost, and how it was found."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from gpu_aco._model.assessment import Assessment, assess_plan, most_moves, plan_cost
from gpu_aco._model.cost import Cost, straight_length
from gpu_aco._model.geometry import has_moved
from gpu_aco._model.parts import Plan, Point, Pose, Poses
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.stage import Stage


@dataclass(frozen=True)
class Placement:
    name: str
    x: float
    y: float
    rotation: int
    moved: bool


@dataclass(frozen=True)
class Route:
    """The way of the flows of one path width, or one carrier, from one machine to another."""

    sender: str
    receiver: str
    path_width: float
    length: float  # as costed; the straight distance if it is stranded
    points: tuple[Point, ...] | None  # its corners from port to port; None if it is stranded
    carrier: str | None = None  # its name, if it keeps to the aisles


class _Routes:
    """A field that may be given a function, which is called when the field is first read.

    Tracing the routes takes far longer than costing them, and often nobody looks at them.
    """

    def __get__(self, layout: Any, _: type | None = None) -> tuple[Route, ...]:
        if layout is None:
            return ()
        if callable(layout.routes_or_tracer):
            self.__set__(layout, layout.routes_or_tracer())
        routes: tuple[Route, ...] = layout.routes_or_tracer
        return routes

    def __set__(self, layout: object, routes: object) -> None:
        object.__setattr__(layout, "routes_or_tracer", () if routes is self else routes)


@dataclass(frozen=True)
class Layout:
    period: str | None
    machines: tuple[Placement, ...]
    routes: _Routes = field(default=_Routes(), repr=False)

    def poses(self, problem: ProblemData) -> Poses:
        """In the order of the problem's machines."""
        by_name = {place.name: Pose(place.x, place.y, place.rotation) for place in self.machines}
        return [by_name.get(machine.name) for machine in problem.machines]


@dataclass(frozen=True)
class Run:
    """How a search ran. The same seed, ants, iterations and settings repeat it."""

    backend: str
    method: str
    seed: int
    ants: int
    iterations: int
    seconds: float
    settings: Mapping[str, Any]
    interrupted: bool = False
    history: tuple[tuple[int, float], ...] = field(default=(), repr=False)  # iteration, best cost
    fault: str | None = None  # of the GPU, if that is what interrupted it


@dataclass(frozen=True)
class LimitedPlan:
    """The best that was found with at most so many moves."""

    max_moves: int
    moves: int
    cost: Cost
    plan: Plan = field(repr=False)

    @classmethod
    def of(cls, max_moves: int, assessments: Sequence[Assessment]) -> "LimitedPlan":
        plan = [assessment.poses for assessment in assessments]
        return cls(max_moves, most_moves(assessments), plan_cost(assessments), plan)


@dataclass(frozen=True)
class ResultData:
    """The public `Result` describes these fields."""

    problem: ProblemData
    cost: Cost
    layouts: tuple[Layout, ...] = field(repr=False)
    faults: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    run: Run | None = None
    policies: Mapping[str, Cost] = field(default_factory=dict, repr=False)
    worth_of_moves: tuple[LimitedPlan, ...] = field(default=(), repr=False)
    assessments: Sequence[Assessment] = field(default=(), repr=False, compare=False)  # if known

    @property
    def plan(self) -> Plan:
        return [layout.poses(self.problem) for layout in self.layouts]

    @property
    def moves(self) -> int:
        """How many machines its largest rearrangement moves."""
        return most_moves([stage.after for stage in self.stages])

    @cached_property
    def stages(self) -> list[Stage]:
        """One for each period. Reports take every cost and fault from these."""
        assessments = self.assessments or assess_plan(self.problem, self.plan)
        has_several, is_searched = len(self.layouts) > 1, self.run is not None
        return [
            Stage(layout.period if has_several else None, after, is_searched)
            for layout, after in zip(self.layouts, assessments, strict=True)
        ]


def make_result(
    problem: ProblemData,
    assessments: Sequence[Assessment],
    run: Run | None = None,
    policies: Mapping[str, Cost] | None = None,
    worth_of_moves: tuple[LimitedPlan, ...] = (),
) -> ResultData:
    """From an assessment of each period, which the result keeps."""
    names: Sequence[str | None] = [period.name for period in problem.periods] or [None]
    layouts = []
    faults: list[str] = []
    for name, assessment in zip(names, assessments, strict=True):
        layouts.append(Layout(name, _placements(assessment), partial(_routes, assessment)))
        label = f"Period {name!r}: " if len(names) > 1 else ""
        faults += [label + fault for fault in assessment.faults]
    return ResultData(
        problem=problem,
        cost=plan_cost(assessments),
        layouts=tuple(layouts),
        faults=tuple(faults),
        warnings=tuple(assessments[0].warnings),
        run=run,
        policies=policies or {},
        worth_of_moves=worth_of_moves,
        assessments=assessments,
    )


def _placements(assessment: Assessment) -> tuple[Placement, ...]:
    return tuple(
        Placement(machine.name, *pose, moved=has_moved(machine, pose))
        for machine, pose in assessment.placed
    )


def _routes(assessment: Assessment) -> tuple[Route, ...]:
    problem = assessment.problem
    routing = assessment.routing
    routes = []
    for trip, flows in routing.flows.items():
        sender, receiver = problem.machines[trip.sender], problem.machines[trip.receiver]
        way = routing.ways.get(trip)
        straight = straight_length(problem, assessment.poses, flows[0]) or 0.0
        length = routing.lengths.get(trip, straight)
        points, carrier = (
            way.points if way else None,
            trip.on_aisles.name if trip.on_aisles else None,
        )
        routes.append(Route(sender.name, receiver.name, trip.width, length, points, carrier))
    return tuple(routes)
