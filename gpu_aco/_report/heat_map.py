"""What each location would cost one machine, with the others where the result has them."""

import copy
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from numpy.typing import NDArray

from gpu_aco._model.cost import flow_cost
from gpu_aco._model.geometry import footprint, has_moved, locate
from gpu_aco._model.parts import Pose
from gpu_aco._model.result import Result, poses_of
from gpu_aco._model.values import Value
from gpu_aco._report.figures import Picture, house_style
from gpu_aco._report.labels import shortened
from gpu_aco._report.sketch import sketches
from gpu_aco._report.text import amount, plain
from gpu_aco._tensors.grid import Grid, choose_grid
from gpu_aco._tensors.masks import Masks


def location_costs(
    result: Result, index: int, rotation: int, grid: Grid
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """[y, x], by the machine's corner: Hpos of equation 5.4, and whether the location is free."""
    problem, poses = copy.copy(result.problem), poses_of(result)
    own = problem.machines[index]
    xs, ys = np.arange(grid.width) * grid.cell, np.arange(grid.height)[:, None] * grid.cell
    costs = np.full((grid.height, grid.width), own.move_cost if own.at else 0.0)
    for flow in problem.flows:
        sends = flow.sender == index
        partner = flow.receiver if sends else flow.sender
        if sends != (flow.receiver == index) and (pose := poses[partner]):
            other = problem.machines[partner]
            x, y = locate(other, pose, other.input if sends else other.output)
            u, v = locate(own, Pose(0, 0, rotation), own.output if sends else own.input)
            costs += flow.amount * flow.weight * (np.abs(xs + u - x) + np.abs(ys + v - y))
    problem.machines = tuple(
        replace(machine, at=pose, fixed=k != index and pose is not None)
        for k, (machine, pose) in enumerate(zip(problem.machines, poses, strict=True))
    )
    return costs, Masks(problem, grid).allowed(index, rotation)[0]


@house_style()
def score_figure(result: Result, name: str) -> Figure:
    problem = result.problem
    indices = {machine.name: index for index, machine in enumerate(problem.machines)}
    index = indices[Value(name, problem.source).known("machine", indices)]
    machine, grid = problem.machines[index], choose_grid(problem)
    rotation = (poses_of(result)[index] or Pose(0, 0)).rotation
    costs, free = location_costs(result, index, rotation, grid)

    # Each location is painted where it would put the machine's centre.
    body, hall = footprint(machine, Pose(0, 0, rotation)), problem.floor.box
    inside = np.s_[
        : max(1, grid.below(hall.height - body.height) + 1),
        : max(1, grid.below(hall.width - body.width) + 1),
    ]
    costs, free = costs[inside], free[inside]
    left, bottom = (body.width - grid.cell) / 2, (body.height - grid.cell) / 2
    extent = (left, left + costs.shape[1] * grid.cell, bottom, bottom + costs.shape[0] * grid.cell)
    tall = min(9, 7.5 * hall.height / hall.width)
    figure = Picture(figsize=(9.5, max(3, tall + 1.2)), layout="constrained")
    axes = figure.add_subplot(xlabel=plain(problem.unit or "")[:40], frame_on=False)
    image = axes.imshow(costs, "viridis_r", origin="lower", extent=extent, interpolation="nearest")
    veil = np.where(free[..., None], 0.0, (1, 1, 1, 0.62))
    axes.imshow(veil, origin="lower", extent=extent, interpolation="nearest")
    axes.add_patch(Rectangle((0, 0), hall.width, hall.height, fill=False, clip_on=False))
    scale = 72 * tall / hall.height
    for other in sketches(result)[-1].bodies:
        box, width = other.box, 2.2 if other.number == index else 0.6
        axes.add_patch(Rectangle(box[:2], box.width, box.height, fill=False, linewidth=width))
        label, numbered = other.label(scale, 5, 8)
        if not numbered:
            centre, text = ((box.x0 + box.x1) / 2, (box.y0 + box.y1) / 2), "\n".join(label.lines)
            axes.text(
                *centre, text, size=label.size, rotation=label.angle, ha="center", va="center"
            )
    axes.set(xlim=(0, hall.width), ylim=(0, hall.height))
    own = (flow for flow in problem.flows if index in flow[:2])
    poses = poses_of(result)
    now = sum(flow_cost(problem, poses, flow) for flow in own)
    now += machine.move_cost * has_moved(machine, poses[index] or Pose(0, 0))
    axes.set_title(f"As planned: {amount(now)}", loc="right")
    title = shortened(plain(machine.name), 24)
    axes.set_title(f"{title}: cost with its centre here; pale where it cannot stand", loc="left")
    figure.colorbar(image, shrink=0.8, format="{x:,.10g}", label="Its handling and move cost")
    return figure
