"""Finding a problem's machines in the drawing that it came from."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from gpu_aco._errors import InputError
from gpu_aco._formats.drawings import scale
from gpu_aco._formats.drawings.floor_plan import FloorPlan, read_floor_plan
from gpu_aco._formats.drawings.machines import DrawnMachine
from gpu_aco._formats.drawings.outlines import Geometry
from gpu_aco._formats.drawings.strokes import Points, applied
from gpu_aco._formats.drawings.survey import survey
from gpu_aco._formats.tables.units import length_unit
from gpu_aco._model.geometry import footprint
from gpu_aco._model.parts import Box, Machine, Pose
from gpu_aco._model.problem import ProblemData

_NEAR = 0.05  # metres

_Sign = Callable[[DrawnMachine, Machine], bool]  # that the two are one


class Match:
    """A problem that was not imported is matched by the survey's guesses."""

    def __init__(self, problem: ProblemData, document: Any, path: Path) -> None:
        self._metres = scale.metres_in(length_unit(problem.unit) or "m")
        key = problem.drawing or survey(document, path).key
        self.plan: FloorPlan = read_floor_plan(document, path, key)
        hall = np.array([self.plan.hall.width, self.plan.hall.height])
        hall_size = np.array([problem.floor.width, problem.floor.height]) * self._metres
        if abs(hall - hall_size).max() > _NEAR:
            drawn, stated = (scale.in_metres(size.tolist(), "m") for size in (hall, hall_size))
            raise InputError(
                f"{path}: its hall is {drawn}, but the problem's is {stated}. Give the drawing "
                "that the problem was imported from."
            )
        self.units = self._metres / self.plan.frame.metres  # of the drawing, in one of the problem
        self.drawn = self._pairs(problem)

    def in_drawing(self, points: Any) -> Points:
        """From the problem's coordinates."""
        return applied(self.plan.hall_frame.to_drawing, np.asarray(points) * self._metres)

    def in_plan(self, box: Box) -> Geometry:
        """From the problem's coordinates to those of the drawn machines."""
        return shapely.box(*(np.array(box) * self._metres + np.tile(self.plan.corner, 2)))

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
        size = np.array([machine.width, machine.height]) * self._metres

        def misfit(rotation: int) -> float:
            return round(
                float(abs((size[::-1] if rotation % 180 else size) - drawn.extent).sum()), 2
            )

        if drawn.shapes[0].block:
            return min((drawn.rotation, drawn.rotation + 90), key=misfit)
        today = machine.at if self._stands_at(drawn, machine) and machine.at else pose
        return min((today.rotation, today.rotation + 90), key=misfit)

    def read_again(self, document: Any, path: Path) -> None:
        """For after blocks are exploded: a machine is then what lies where it did.

        The machines keep their names and their order, whatever order their entities now have.
        """
        before = self.plan.machines
        self.plan = read_floor_plan(document, path, self.plan.key)
        shapes = np.array([(*drawn.centre, *drawn.extent) for drawn in self.plan.machines]).reshape(
            -1, 4
        )
        successors: dict[DrawnMachine, DrawnMachine] = {}
        for old in before if len(shapes) else ():
            misfits = np.abs(shapes - (*old.centre, *old.extent)).max(axis=1)
            if misfits.min() < _NEAR:
                successors[old] = self.plan.machines[misfits.argmin()]
                successors[old].name = old.name
                shapes[misfits.argmin()] = np.inf
        self.plan.machines = list(dict.fromkeys([*successors.values(), *self.plan.machines]))
        self.drawn = {
            name: successors[old] for name, old in self.drawn.items() if old in successors
        }

    @property
    def unclaimed(self) -> list[DrawnMachine]:
        """The machines that are drawn, but are not in the problem."""
        claimed = set(self.drawn.values())
        return [drawn for drawn in self.plan.machines if drawn not in claimed]

    def _pairs(self, problem: ProblemData) -> dict[str, DrawnMachine]:
        """The surest signs first. A namesake's number is the least sure: it follows the file."""
        unclaimed = dict.fromkeys(self.plan.machines)
        pairs: dict[str, DrawnMachine] = {}

        def claim(kinship: Callable[[str], str], *signs: _Sign) -> None:
            kin = defaultdict(list)
            for drawn in unclaimed:
                kin[kinship(drawn.name)].append(drawn)
            for machine in problem.machines:
                for drawn in () if machine.name in pairs else kin[kinship(machine.name)]:
                    if drawn in unclaimed and all(sign(drawn, machine) for sign in signs):
                        pairs[machine.name] = drawn
                        del unclaimed[drawn]
                        break

        claim(_whole, lambda drawn, _: not drawn.is_numbered)
        claim(_whole, self._stands_at, self._has_size)
        claim(_stem, _is_unmoved_namesake, self._stands_at, self._has_size)
        claim(_whole, self._has_size)
        claim(_stem, lambda drawn, _: drawn.is_numbered, self._has_size)
        claim(_whole)
        claim(lambda _: "", self._stands_at)  # it was renamed
        return pairs

    def _stands_at(self, drawn: DrawnMachine, machine: Machine) -> bool:
        if machine.at is None:
            return False
        x, y = footprint(machine, machine.at).centre
        x0, y0, _, _ = self.plan.hall
        return math.dist((x0 + x * self._metres, y0 + y * self._metres), drawn.centre) < _NEAR

    def _has_size(self, drawn: DrawnMachine, machine: Machine) -> bool:
        sides = sorted((machine.width * self._metres, machine.height * self._metres))
        return math.dist(sides, sorted((drawn.width, drawn.height))) < _NEAR


def _whole(name: str) -> str:
    return name


def _stem(name: str) -> str:
    return re.sub(r" \d+$", "", name)


def _is_unmoved_namesake(drawn: DrawnMachine, _: Machine) -> bool:
    """One that an earlier copy moved may stand in another's place."""
    return drawn.is_numbered and not drawn.shapes[0].mark
