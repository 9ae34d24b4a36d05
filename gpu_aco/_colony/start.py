"""From a layout in true geometry back to places on the grid, to continue from it."""

import numpy as np

from gpu_aco._backends.interface import never
from gpu_aco._colony.settling import settle
from gpu_aco._errors import InputError
from gpu_aco._model.assessment import assess_plan
from gpu_aco._model.geometry import TOLERANCE, footprint, has_moved, stack
from gpu_aco._model.parts import Plan, Pose, Poses
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.conflicts import crowded_machines
from gpu_aco._tensors.grid import choose_grid, rounds
from gpu_aco._tensors.planes import appearance
from gpu_aco._tensors.tensors import Records


def start_plan(compiled: Compiled, plan: Plan, source: str) -> Records:
    """Stranded flows are no bar: the search mends them."""
    for assessment in assess_plan(compiled.problem, plan):
        if faults := assessment.placing_faults:
            raise InputError(f"{source}: cannot start from a layout with faults. {faults[0]}")
    return np.concatenate([_on_or_near_grid(compiled, poses, source) for poses in plan])


def on_grid(compiled: Compiled, poses: Poses, source: str) -> Records:
    """For one complete layout, in which the machines that stand as today are legal."""
    tensors = compiled.tensors
    layout = tensors.empty_layout()
    misfits = []
    for machine, index in enumerate(compiled.indices[: tensors.movable]):
        pose = poses[index]
        if place := pose and _place(compiled, machine, pose):
            layout[machine] = (*place, -1)
        else:
            misfits.append(machine)
    if misfits := misfits or crowded_machines(tensors, layout):
        raise InputError(
            f"{source}: cannot start from this layout: {compiled.names(misfits)[0]!r} "
            f"does not stand on whole cells of {compiled.grid.cell:g}. "
            "Set floor.cell to the cell that the layout was made with."
        )
    return layout


def _on_or_near_grid(compiled: Compiled, poses: Poses, source: str) -> Records:
    """A chosen grid that rounds the problem is too coarse for what refining ants find."""
    problem = compiled.problem
    try:
        return on_grid(compiled, poses, source)
    except InputError:
        is_coarse = compiled.grid == choose_grid(problem) and rounds(problem, compiled.grid)
        near = _near(compiled, poses) if is_coarse and problem.floor.cell is None else None
        if near is None:
            raise
        return near


def _near(compiled: Compiled, poses: Poses) -> Records | None:
    machines = compiled.problem.machines
    movable = compiled.indices[: compiled.tensors.movable]
    bodies = stack(
        [footprint(machines[index], pose) for index in movable if (pose := poses[index])]
    )
    return settle(compiled.tensors, (bodies[:, :2] + bodies[:, 2:]) / 2 / compiled.grid.cell, never)


def plane_for(compiled: Compiled, number: int, rotation: int) -> int | None:
    """The plane on the grid that shows a machine turned so."""
    record = compiled.tensors.machines[number]
    first = int(record["first_plane"])
    planes = range(first, first + int(record["planes"]))
    alike = (p for p in planes if _look_alike(compiled, number, compiled.rotations[p], rotation))
    return next(alike, None)


def _place(compiled: Compiled, number: int, pose: Pose) -> tuple[int, int, int] | None:
    """The plane, x and y; unless the pose is off the grid, or the floor forbids it."""
    machine = compiled.problem.machines[compiled.indices[number]]
    tensors = compiled.tensors
    grid = compiled.grid
    record = tensors.machines[number]
    if record["can_stay"] and machine.at:
        today = machine.at.rotation
        is_there = not has_moved(machine, pose._replace(rotation=today))
        if is_there and _look_alike(compiled, number, today, pose.rotation):
            return number, int(record["home_x"]), int(record["home_y"])
    x, y = round(pose.x / grid.cell), round(pose.y / grid.cell)
    if max(abs(grid.coordinate(x) - pose.x), abs(grid.coordinate(y) - pose.y)) > TOLERANCE:
        return None
    plane = plane_for(compiled, number, pose.rotation)
    if plane is None or not tensors.corners[plane - tensors.count].has(x, y):
        return None
    return plane, x, y


def _look_alike(compiled: Compiled, number: int, one: int, other: int) -> bool:
    """Of two rotations."""
    machine = compiled.problem.machines[compiled.indices[number]]
    grid = compiled.grid
    return one == other or appearance(machine, one, grid) == appearance(machine, other, grid)
