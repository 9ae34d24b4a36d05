"""Which rules a layout breaks, in true geometry."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gpu_aco._model.geometry import (
    TOLERANCE,
    band,
    footprint,
    gaps,
    has_moved,
    overlaps,
    stack,
    uncovered,
)
from gpu_aco._model.parts import Box, Pose, Poses
from gpu_aco._model.problem import ProblemData

_NOWHERE = Box(np.inf, np.inf, np.inf, np.inf)


class BrokenRule(NamedTuple):
    machines: tuple[int, ...]
    text: str
    excused: bool  # only fixed machines are involved, so nothing can be done about it


class RuleChecker:
    """Holds a layout, perhaps partial, and can say what is wrong with a machine's pose in it."""

    def __init__(self, problem: ProblemData, poses: Poses) -> None:
        self.problem = problem
        self.poses = list(poses)
        self._blocked = stack(problem.floor.blocked)
        self._aisles = stack(problem.floor.aisles)
        self._bodies = stack([_NOWHERE] * len(poses))
        self._bands = self._bodies.copy()
        self._apart: list[dict[int, float]] = [{} for _ in poses]
        for a, b, distance in problem.separations:
            self._apart[a][b] = self._apart[b][a] = max(distance, self._apart[a].get(b, 0))
        for index, pose in enumerate(poses):
            if pose is not None:
                self.put(index, pose)

    def put(self, index: int, pose: Pose) -> None:
        machine = self.problem.machines[index]
        self.poses[index] = pose
        self._bodies[index] = footprint(machine, pose)
        self._bands[index] = band(machine, pose)

    def broken_rules(self) -> list[BrokenRule]:
        """Each once."""
        return [
            rule
            for index, pose in enumerate(self.poses)
            if pose is not None
            for rule in self.broken_at(index, pose, first_other=index)
        ]

    def broken_at(self, index: int, pose: Pose, first_other: int = 0) -> Iterator[BrokenRule]:
        """The rules that one machine would break at `pose`."""
        machines = self.problem.machines
        machine = machines[index]
        if machine.fixed and has_moved(machine, pose):
            yield BrokenRule((index,), f"{machine.name!r} is fixed but has moved.", excused=False)
        for cause in self._against_floor(index, pose):
            yield BrokenRule((index,), f"{machine.name!r} {cause}.", excused=machine.fixed)
        for other, text in self._against_others(index, pose, first_other):
            yield BrokenRule((index, other), text, excused=machine.fixed and machines[other].fixed)

    def _against_floor(self, index: int, pose: Pose) -> Iterator[str]:
        machine = self.problem.machines[index]
        body = footprint(machine, pose)
        outer = band(machine, pose)
        if pose.rotation not in machine.rotations:
            yield "is turned but not rotatable"
        if self._leaves_hall(body):
            yield "reaches outside the hall"
        elif self._leaves_hall(outer):
            yield "has clearance outside the hall"
        if overlaps(body, self._blocked).any():
            yield "stands on a blocked area"
        elif overlaps(outer, self._blocked).any():
            yield "has a blocked area in its clearance"
        if overlaps(body, self._aisles).any():
            yield "stands on an aisle"
        if machine.zone is not None and uncovered(body, self.problem.floor.zones[machine.zone]):
            yield f"is not within its zone {machine.zone!r}"

    def _leaves_hall(self, box: Box) -> bool:
        floor = self.problem.floor
        return max(-box.x0, -box.y0, box.x1 - floor.width, box.y1 - floor.height) > TOLERANCE

    def _against_others(self, index: int, pose: Pose, first: int) -> Iterator[tuple[int, str]]:
        machines = self.problem.machines
        name = machines[index].name
        body = footprint(machines[index], pose)
        between = gaps(body, self._bodies)
        intrudes = overlaps(body, self._bands)
        crowded = overlaps(band(machines[index], pose), self._bodies)
        for other in np.flatnonzero(intrudes | crowded).tolist():
            if other == index or other < first:
                continue
            other_name = machines[other].name
            if between[other] < -TOLERANCE:
                yield other, f"{name!r} and {other_name!r} overlap."
            elif intrudes[other]:
                yield other, f"{name!r} stands in the clearance of {other_name!r}."
            else:
                yield other, f"{other_name!r} stands in the clearance of {name!r}."
        for other, distance in self._apart[index].items():
            if other >= first and between[other] < distance - TOLERANCE:
                pair = f"{name!r} and {machines[other].name!r}"
                gap = max(between[other], 0)
                yield other, f"{pair} are {gap:g} apart, but must be at least {distance:g}."
