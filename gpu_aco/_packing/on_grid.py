"""From a layout in true geometry back to places on the grid."""

import numpy as np

from gpu_aco._model.geometry import TOLERANCE, differ
from gpu_aco._model.parts import Pose, Poses
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.conflicts import crowded_machines
from gpu_aco._tensors.orientations import appearance
from gpu_aco._tensors.tensors import Records


def places_on_grid(compiled: Compiled, poses: Poses) -> Records:
    """Without the machines that are off the grid, or where the floor forbids."""
    tensors = compiled.tensors
    layout = tensors.empty_layout()
    for machine, index in enumerate(compiled.indices[: tensors.movable]):
        pose = poses[index]
        if place := pose and _place(compiled, machine, pose):
            layout[machine] = (*place, -1)
    return layout


def on_grid(compiled: Compiled, poses: Poses) -> Records | None:
    """None unless all stand on it and keep their rules. Two at home are not judged."""
    layout = places_on_grid(compiled, poses)
    is_sound = np.all(layout["orientation"] >= 0) and not crowded_machines(compiled.tensors, layout)
    return layout if is_sound else None


def orientation_for(compiled: Compiled, number: int, rotation: int) -> int | None:
    """The orientation on the grid that shows a machine turned so."""
    record = compiled.tensors.machines[number]
    first = int(record["first_orientation"])
    orientations = range(first, first + int(record["turns"]))
    alike = (
        p for p in orientations if _look_alike(compiled, number, compiled.rotations[p], rotation)
    )
    return next(alike, None)


def _place(compiled: Compiled, number: int, pose: Pose) -> tuple[int, int, int] | None:
    """The orientation, x and y; unless the pose is off the grid, or the floor forbids it."""
    home = compiled.homes[compiled.indices[number]]
    tensors = compiled.tensors
    grid = compiled.grid
    record = tensors.machines[number]
    if record["can_stay"] and home:
        is_there = not differ(home, pose._replace(rotation=home.rotation))
        if is_there and _look_alike(compiled, number, home.rotation, pose.rotation):
            return number, int(record["home_x"]), int(record["home_y"])
    x, y = round(pose.x / grid.cell), round(pose.y / grid.cell)
    if max(abs(grid.coordinate(x) - pose.x), abs(grid.coordinate(y) - pose.y)) > TOLERANCE:
        return None
    orientation = orientation_for(compiled, number, pose.rotation)
    if orientation is None or not tensors.corners[orientation - tensors.count].has(x, y):
        return None
    return orientation, x, y


def _look_alike(compiled: Compiled, number: int, one: int, other: int) -> bool:
    """Of two rotations."""
    machine = compiled.problem.machines[compiled.indices[number]]
    grid = compiled.grid
    return one == other or appearance(machine, one, grid) == appearance(machine, other, grid)
