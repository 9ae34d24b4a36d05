"""From a layout in true geometry back to places on the grid, to continue from it."""

import numpy as np

from gpu_aco._colony.bitboards import Bitboards, PartialLayout, Spot
from gpu_aco._errors import InputError
from gpu_aco._model.assessment import assess_plan
from gpu_aco._model.geometry import TOLERANCE, has_moved
from gpu_aco._model.parts import Plan, Pose, Poses
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.planes import appearance
from gpu_aco._tensors.tensors import Records

_OFF_GRID = -1  # in place of a plane


def start_plan(compiled: Compiled, plan: Plan, source: str) -> Records:
    """Stranded flows are no bar: the search mends them."""
    for assessment in assess_plan(compiled.problem, plan):
        if faults := assessment.placing_faults:
            raise InputError(f"{source}: cannot start from a layout with faults. {faults[0]}")
    return np.concatenate([on_grid(compiled, poses, source) for poses in plan])


def on_grid(compiled: Compiled, poses: Poses, source: str) -> Records:
    """For one legal layout."""
    boards = Bitboards(compiled.tensors)
    spots = [
        _spot(compiled, boards, machine, pose)
        for machine, index in enumerate(compiled.indices[: compiled.tensors.movable])
        if (pose := poses[index])
    ]
    partial = PartialLayout()
    # Machines at home go first and unchecked: they are legal, and may share a cell.
    for spot in sorted(spots, key=lambda spot: not spot.is_home):
        if not spot.is_home and (spot.plane == _OFF_GRID or not boards.fits(partial, spot)):
            raise InputError(
                f"{source}: cannot start from this layout: {compiled.names([spot.machine])[0]!r} "
                f"does not stand on whole cells of {compiled.grid.cell:g}. "
                "Set floor.cell to the cell that the layout was made with."
            )
        partial = boards.put(partial, spot)
    return boards.layout(partial)


def _spot(compiled: Compiled, boards: Bitboards, number: int, pose: Pose) -> Spot:
    machine = compiled.problem.machines[compiled.indices[number]]
    grid = compiled.grid
    planes = boards.planes_of[number]

    def looks_alike(rotation: int) -> bool:
        return appearance(machine, rotation, grid) == appearance(machine, pose.rotation, grid)

    if number in planes and machine.at:
        turned_back = pose._replace(rotation=machine.at.rotation)
        if not has_moved(machine, turned_back) and looks_alike(machine.at.rotation):
            return boards.home(number)
    x, y = round(pose.x / grid.cell), round(pose.y / grid.cell)
    if max(abs(grid.coordinate(x) - pose.x), abs(grid.coordinate(y) - pose.y)) <= TOLERANCE:
        for plane in planes:
            if plane != number and looks_alike(compiled.rotations[plane]):
                return Spot(number, plane, y * boards.pitch + x)
    return Spot(number, _OFF_GRID, 0)
