"""What each location would cost one machine, with the others where the layout has them."""

import copy
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.assessment import Assessment
from gpu_aco._model.geometry import locate
from gpu_aco._model.parts import Pose
from gpu_aco._tensors.floor_rules import FloorRules
from gpu_aco._tensors.grid import Grid


def location_costs(
    layout: Assessment, index: int, rotation: int, grid: Grid
) -> NDArray[np.float64]:
    """[y, x], by the machine's corner: Hpos of equation 5.4."""
    machines = layout.problem.machines
    machine = machines[index]
    xs, ys = np.arange(grid.width) * grid.cell, np.arange(grid.height)[:, None] * grid.cell
    costs = np.full((grid.height, grid.width), machine.move_cost if machine.at else 0.0)
    for flow in layout.problem.flows:
        sends = flow.sender == index
        receives = flow.receiver == index
        partner = flow.receiver if sends else flow.sender
        if sends != receives and (pose := layout.poses[partner]):
            other = machines[partner]
            x, y = locate(other, pose, other.input if sends else other.output)
            u, v = locate(machine, Pose(0, 0, rotation), machine.output if sends else machine.input)
            costs += flow.intensity * (np.abs(xs + u - x) + np.abs(ys + v - y))
    return costs


def free_locations(layout: Assessment, index: int, rotation: int, grid: Grid) -> NDArray[np.bool_]:
    """[y, x], by the machine's corner: where it may stand, if all others are fixed."""
    problem = copy.copy(layout.problem)
    problem.machines = tuple(
        replace(machine, at=pose, fixed=other != index and pose is not None)
        for other, (machine, pose) in enumerate(zip(problem.machines, layout.poses, strict=True))
    )
    corners, _ = FloorRules(problem, grid).corners(index, rotation)
    return corners.mask(grid.width, grid.height)
