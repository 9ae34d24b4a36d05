"""From a layout in true geometry back to places on the grid, to continue from it."""

from collections.abc import Sequence

import numpy as np

from gpu_aco._errors import InputError
from gpu_aco._model.geometry import TOLERANCE, has_moved
from gpu_aco._model.parts import Plan, Pose
from gpu_aco._model.result import plan_result
from gpu_aco._search.board import Board, Boards, Spot
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.planes import look
from gpu_aco._tensors.tensors import Records


def start_plan(compiled: Compiled, plan: Plan, source: str) -> Records:
    if faults := plan_result(compiled.problem, plan).faults:
        raise InputError(f"{source}: cannot start from a layout with faults. {faults[0]}")
    return np.concatenate([on_grid(compiled, poses, source) for poses in plan])


def on_grid(compiled: Compiled, poses: Sequence[Pose | None], source: str) -> Records:
    """For one legal layout."""
    boards, board = Boards(compiled.tensors), Board()
    spots = [
        _spot(compiled, boards, machine, pose)
        for machine, index in enumerate(compiled.indices[: compiled.tensors.movable])
        if (pose := poses[index])
    ]
    # Machines at home go first and unchecked: they are legal, and may share a cell.
    for spot in sorted(spots, key=lambda spot: spot.plane != spot.machine):
        if spot.plane != spot.machine and (spot.plane < 0 or not boards.fits(board, spot)):
            raise InputError(
                f"{source}: cannot start from this layout: {compiled.names([spot.machine])[0]!r} "
                f"does not stand on whole cells of {compiled.grid.cell:g}. "
                "Set floor.cell to the cell that the layout was made with."
            )
        board = boards.put(board, spot)
    return boards.layout(board)


def _spot(compiled: Compiled, boards: Boards, number: int, pose: Pose) -> Spot:
    """Its plane is -1 if the pose is neither home nor on the grid."""
    machine, grid = compiled.problem.machines[compiled.indices[number]], compiled.grid
    wanted, planes = look(machine, pose.rotation, grid), boards.planes_of[number]
    if number in planes and machine.at:
        turned_back = pose._replace(rotation=machine.at.rotation)
        if (
            not has_moved(machine, turned_back)
            and look(machine, machine.at.rotation, grid) == wanted
        ):
            return boards.home(number)
    x, y = round(pose.x / grid.cell), round(pose.y / grid.cell)
    on_grid = max(abs(grid.coordinate(x) - pose.x), abs(grid.coordinate(y) - pose.y)) <= TOLERANCE
    matching = (
        p for p in planes if p != number and look(machine, compiled.rotations[p], grid) == wanted
    )
    return Spot(number, next(matching, -1) if on_grid else -1, y * boards.pitch + x)
