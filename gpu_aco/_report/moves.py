"""The move list, in an order in which the moves can be made."""

from typing import NamedTuple

import numpy as np

from gpu_aco._model.geometry import footprint, has_moved, overlaps, stack
from gpu_aco._model.parts import Machine, Pose
from gpu_aco._model.stage import Stage


class Transfer(NamedTuple):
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


def move_list(stage: Stage) -> list[Transfer]:
    """The machines that move, and the new ones."""
    placed = stage.after.placed
    going = [(machine, pose) for machine, pose in placed if has_moved(machine, pose)]
    going += [(machine, pose) for machine, pose in placed if machine.at is None]
    machines = [machine for machine, _ in going]
    blockers = _blockers(going)
    waiting = {mover: set(others) for mover, others in enumerate(blockers)}
    aside_before: dict[int, int] = {}
    moves: list[Transfer] = []
    while waiting:
        step = len(moves) + 1
        mover = next((mover for mover, others in waiting.items() if not others), None)
        if mover is None:
            mover = min(_deadlock(waiting), key=lambda other: machines[other].area)
            aside_before[mover] = step
        else:
            names = tuple(machines[other].name for other in blockers[mover])
            moves.append(Transfer(step, *going[mover], names, aside_before.get(mover)))
            del waiting[mover]
        for others in waiting.values():
            others.discard(mover)
    return moves


def _blockers(going: list[tuple[Machine, Pose]]) -> list[list[int]]:
    """For each, the others that stand on its new place today. New machines come last."""
    old_places = stack(footprint(machine, machine.at) for machine, _ in going if machine.at)
    blockers = []
    for mover, (machine, pose) in enumerate(going):
        covered = np.flatnonzero(overlaps(footprint(machine, pose), old_places))
        blockers.append([other for other in covered.tolist() if other != mover])
    return blockers


def _deadlock(waiting: dict[int, set[int]]) -> list[int]:
    """Machines in a ring, each waiting for the next."""
    path = [next(iter(waiting))]
    while (following := min(waiting[path[-1]])) not in path:
        path.append(following)
    return path[path.index(following) :]
