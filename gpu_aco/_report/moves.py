"""The move list, in an order in which the moves can be made."""

from typing import NamedTuple

import numpy as np

from gpu_aco._model.geometry import footprint, has_moved, overlaps, stack
from gpu_aco._model.parts import Machine, Pose
from gpu_aco._model.result import Result, poses_of


class Move(NamedTuple):
    step: int  # from 1
    machine: Machine
    to: Pose
    leave_first: tuple[str, ...]  # the machines that stand on its new place today
    aside_before: int | None  # the step before which it must be set aside, to break a deadlock

    @property
    def turn(self) -> int:
        """Degrees counter-clockwise."""
        return (self.to.rotation - (self.machine.at.rotation if self.machine.at else 0)) % 360

    @property
    def cost(self) -> float:
        return self.machine.move_cost if self.machine.at else 0.0


def move_list(result: Result) -> list[Move]:
    """The machines that move, and the new ones."""
    placed = zip(result.problem.machines, poses_of(result), strict=True)
    going = [(m, pose) for m, pose in placed if pose and (not m.at or has_moved(m, pose))]
    going.sort(key=lambda pair: pair[0].at is None)
    left = stack(footprint(m, m.at) for m, _ in going if m.at)
    blockers = [
        [k for k in np.flatnonzero(overlaps(footprint(m, pose), left)).tolist() if k != i]
        for i, (m, pose) in enumerate(going)
    ]
    waiting = {i: set(others) for i, others in enumerate(blockers)}
    aside: dict[int, int] = {}
    moves: list[Move] = []
    while waiting:
        i = next((i for i, others in waiting.items() if not others), None)
        if i is None:
            i = min(_deadlock(waiting), key=lambda k: going[k][0].width * going[k][0].height)
            aside[i] = len(moves) + 1
        else:
            names = tuple(going[k][0].name for k in blockers[i])
            moves.append(Move(len(moves) + 1, *going[i], names, aside.get(i)))
            del waiting[i]
        for others in waiting.values():
            others.discard(i)
    return moves


def _deadlock(waiting: dict[int, set[int]]) -> list[int]:
    """Machines in a ring, each waiting for the next."""
    path = [next(iter(waiting))]
    while (following := min(waiting[path[-1]])) not in path:
        path.append(following)
    return path[path.index(following) :]
