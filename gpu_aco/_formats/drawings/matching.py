"""Finding a problem's machines in the drawing that it came from."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from gpu_aco._errors import InputError
from gpu_aco._formats.drawings import scale
from gpu_aco._formats.drawings.floor_plan import FloorPlan, read_floor_plan
from gpu_aco._formats.drawings.machines import DrawnMachine
from gpu_aco._formats.drawings.strokes import Points, applied
from gpu_aco._formats.drawings.survey import survey
from gpu_aco._formats.tables.units import length_unit
from gpu_aco._model.geometry import footprint
from gpu_aco._model.parts import Machine, Pose
from gpu_aco._model.problem import ProblemData

_NEAR = 0.05  # metres


class Match:
    """A problem that was not imported is matched by the survey's guesses."""

    def __init__(self, problem: ProblemData, document: Any, path: Path) -> None:
        self._metres = scale.metres_in(length_unit(problem.unit) or "m")
        key = problem.drawing or survey(document, path).key
        self.plan: FloorPlan = read_floor_plan(document, path, key)
        hall = np.array([self.plan.hall.width, self.plan.hall.height])
        own = np.array([problem.floor.width, problem.floor.height]) * self._metres
        if abs(hall - own).max() > _NEAR:
            drawn, stated = (scale.in_metres(size.tolist(), "m") for size in (hall, own))
            raise InputError(
                f"{path}: its hall is {drawn}, but the problem's is {stated}. Give the drawing "
                "that the problem was imported from."
            )
        self.units = self._metres / self.plan.frame.metres  # of the drawing, in one of the problem
        self.drawn = self._pairs(problem)

    def in_drawing(self, points: Any) -> Points:
        """From the problem's coordinates."""
        return applied(self.plan.hall_frame.to_drawing, np.asarray(points) * self._metres)

    def motion(self, machine: Machine, pose: Pose) -> tuple[Points, Points, float] | None:
        """The centre as drawn, the centre at `pose`, and the turn. None if it is there already."""
        drawn = self.drawn[machine.name]
        start = applied(self.plan.frame.to_drawing, drawn.centre)
        end = self.in_drawing(footprint(machine, pose).centre)
        turn = math.radians(pose.rotation - self._rotation_as_drawn(machine, drawn, pose))
        is_there = math.dist(start, end) * self.plan.frame.metres < 0.002
        if is_there and abs(math.remainder(turn, math.tau)) < 1e-9:
            return None
        return start, end, turn - drawn.skew

    def _rotation_as_drawn(self, machine: Machine, drawn: DrawnMachine, pose: Pose) -> int:
        """In the problem's terms. An outline shows no more than which way is longer."""
        own = np.array([machine.width, machine.height]) * self._metres

        def misfit(rotation: int) -> float:
            return round(float(abs((own[::-1] if rotation % 180 else own) - drawn.extent).sum()), 2)

        if drawn.shapes[0].block:
            return min((drawn.rotation, drawn.rotation + 90), key=misfit)
        today = machine.at if self._stands_at(drawn, machine) and machine.at else pose
        return min((today.rotation, today.rotation + 90), key=misfit)

    def _pairs(self, problem: ProblemData) -> dict[str, DrawnMachine]:
        """By name; or, for one that was renamed, by where it stands."""
        unclaimed = {drawn.name: drawn for drawn in self.plan.machines}
        names = {machine.name for machine in problem.machines}
        pairs = {name: unclaimed.pop(name) for name in names & unclaimed.keys()}
        for machine in problem.machines:
            if machine.name not in pairs:
                there = (own for own in unclaimed.values() if self._stands_at(own, machine))
                if drawn := next(there, None):
                    pairs[machine.name] = unclaimed.pop(drawn.name)
        return pairs

    def _stands_at(self, drawn: DrawnMachine, machine: Machine) -> bool:
        if machine.at is None:
            return False
        centre = np.array(footprint(machine, machine.at).centre) * self._metres
        return math.dist(centre, drawn.centre - self.plan.corner) < _NEAR
