"""One state of the user's work, and the edits that lead to the next."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from gpu_aco._model.geometry import differ
from gpu_aco._model.parts import OPEN_AISLE, Box, Floor, Plan, Pose
from gpu_aco._model.problem import ProblemData

Layouts = tuple[tuple[Pose | None, ...], ...]  # [period, machine]

AREA_KINDS = ("aisles", "blocked")


class Area(NamedTuple):
    kind: str
    box: Box

    @property
    def key(self) -> tuple[object, ...]:
        """Equal for the same area, though it has been through a file."""
        return self.kind, *(round(coordinate, 6) for coordinate in self.box)


def areas_of(floor: Floor) -> list[Area]:
    return [Area(kind, box) for kind in AREA_KINDS for box in getattr(floor, kind)]


@dataclass(frozen=True)
class FloorEdits:
    """Changes to the problem's floor. They still apply once its file has changed."""

    added: tuple[Area, ...] = ()
    removed: tuple[Area, ...] = ()
    path_width: float | None = None  # None is the problem's own

    def with_area(self, area: Area) -> Self:
        return replace(self, added=_by_kind((*self.added, area)))

    def without_area(self, area: Area, floor: Floor) -> Self:
        """`floor` is the problem's own, which may have come to hold an area that was added."""
        added = tuple(other for other in self.added if other.key != area.key)
        is_problems = area.key in {other.key for other in areas_of(floor)}
        removed = _by_kind((*self.removed, area)) if is_problems else self.removed
        return replace(self, added=added, removed=removed)

    def applied_to(self, problem: ProblemData) -> ProblemData:
        floor = problem.floor
        removed = {area.key for area in self.removed}
        areas = [area for area in areas_of(floor) if area.key not in removed]
        present = {area.key for area in areas}
        areas += [area for area in self.added if area.key not in present]
        drawn = [pair for pair in floor.ruled_aisles if Area("aisles", pair[0]).key not in removed]
        aisles = [box for kind, box in areas if kind == "aisles"]
        has_own_width = self.path_width is None or problem.carriers
        edited = copy.copy(problem)
        edited.floor = replace(
            floor.with_aisles(drawn + [(box, OPEN_AISLE) for box in aisles[len(drawn) :]]),
            blocked=tuple(box for kind, box in areas if kind == "blocked"),
            path_width=floor.path_width if has_own_width else self.path_width or 0.0,
        )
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

    def with_floor(self, floor: FloorEdits) -> Self:
        return replace(self, floor=floor)

    def with_path_width(self, width: float | None) -> Self:
        return self.with_floor(replace(self.floor, path_width=width))

    @property
    def pinned_poses(self) -> dict[int, Pose]:
        return {index: pose for index in self.pins if (pose := self.layouts[0][index])}

    def _stay(self, index: int, first: int) -> Iterable[int]:
        poses = [layout[index] for layout in self.layouts]
        if poses[first] is None:  # a new machine is there from the start
            return range(len(poses))
        later = (
            period for period in range(first, len(poses)) if differ(poses[period], poses[first])
        )
        return range(first, next(later, len(poses)))


def _by_kind(areas: Iterable[Area]) -> tuple[Area, ...]:
    """Each once, in the order in which they are stored."""
    return tuple(sorted(dict.fromkeys(areas), key=lambda area: area.kind))


def frozen(plan: Plan) -> Layouts:
    return tuple(map(tuple, plan))
