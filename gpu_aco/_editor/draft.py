"""One state of the user's work, and the edits that lead to the next."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

from gpu_aco._model.geometry import differ
from gpu_aco._model.parts import Box, Plan, Pose
from gpu_aco._model.problem import ProblemData

Layouts = tuple[tuple[Pose | None, ...], ...]  # [period, machine]

AREA_KINDS = ("aisles", "blocked")


@dataclass(frozen=True)
class FloorEdits:
    """None is what the problem has itself."""

    aisles: tuple[Box, ...] | None = None
    blocked: tuple[Box, ...] | None = None
    path_width: float | None = None

    def applied_to(self, problem: ProblemData) -> ProblemData:
        changes: dict[str, Any] = {name: own for name, own in vars(self).items() if own is not None}
        edited = copy.copy(problem)
        edited.floor = replace(problem.floor, **changes)
        return edited


@dataclass(frozen=True)
class Draft:
    layouts: Layouts
    pins: frozenset[int] = frozenset()
    floor: FloorEdits = FloorEdits()

    @classmethod
    def of_today(cls, problem: ProblemData) -> Self:
        return cls(frozen([problem.today] * len(problem.flows_by_period)))

    def with_plan(self, plan: Plan) -> Self:
        return replace(self, layouts=frozen(plan))

    def with_pose(self, index: int, period: int, pose: Pose | None) -> Self:
        """The machine stays there until its next move; or throughout, if it is pinned."""
        plan = [list(poses) for poses in self.layouts]
        for changed in range(len(plan)) if index in self.pins else self._stay(index, period):
            plan[changed][index] = pose
        return self.with_plan(plan)

    def with_pin(self, index: int, period: int, *, is_pinned: bool) -> Self:
        if not is_pinned:
            return replace(self, pins=self.pins - {index})
        pinned = replace(self, pins=self.pins | {index})
        return pinned.with_pose(index, period, self.layouts[period][index])

    def with_floor(self, **changes: Any) -> Self:
        return replace(self, floor=replace(self.floor, **changes))

    @property
    def pinned_poses(self) -> dict[int, Pose]:
        return {index: pose for index in self.pins if (pose := self.layouts[0][index])}

    def _stay(self, index: int, first: int) -> Iterable[int]:
        poses = [own[index] for own in self.layouts]
        if poses[first] is None:  # a new machine is there from the start
            return range(len(poses))
        later = (own for own in range(first, len(poses)) if differ(poses[own], poses[first]))
        return range(first, next(later, len(poses)))


def frozen(plan: Plan) -> Layouts:
    return tuple(map(tuple, plan))
