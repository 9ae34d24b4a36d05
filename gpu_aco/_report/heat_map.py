"""A picture of what each location would cost one machine."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from gpu_aco._files.values import Value
from gpu_aco._model.assessment import Assessment
from gpu_aco._model.geometry import footprint, has_moved
from gpu_aco._model.parts import Pose
from gpu_aco._model.stage import Stage
from gpu_aco._report.figures import Picture, house_style
from gpu_aco._report.labels import shortened
from gpu_aco._report.location_costs import free_locations, location_costs
from gpu_aco._report.scene import scenes
from gpu_aco._tensors.grid import choose_grid
from gpu_aco._text import amount, plain


@house_style()
def score_figure(stage: Stage, name: str) -> Figure:
    problem = stage.problem
    indices = {machine.name: index for index, machine in enumerate(problem.machines)}
    index = indices[Value(name, problem.source).known("machine", indices)]
    machine = problem.machines[index]
    pose = stage.after.poses[index] or Pose(0, 0)
    grid = choose_grid(problem)

    # Each location is painted where it would put the machine's centre.
    body = footprint(machine, Pose(0, 0, pose.rotation))
    hall = problem.floor.box
    rows = max(1, grid.below(hall.height - body.height) + 1)
    columns = max(1, grid.below(hall.width - body.width) + 1)
    costs = location_costs(stage.after, index, pose.rotation, grid)[:rows, :columns]
    free = free_locations(stage.after, index, pose.rotation, grid)[:rows, :columns]
    left, bottom = (body.width - grid.cell) / 2, (body.height - grid.cell) / 2
    extent = (left, left + costs.shape[1] * grid.cell, bottom, bottom + costs.shape[0] * grid.cell)

    inches_high = min(9, 7.5 * hall.height / hall.width)
    figure = Picture(figsize=(9.5, max(3, inches_high + 1.2)), layout="constrained")
    axes = figure.add_subplot(xlabel=plain(problem.unit or "")[:40], frame_on=False)
    image = axes.imshow(costs, "viridis_r", origin="lower", extent=extent, interpolation="nearest")
    veil = np.where(free[..., None], 0.0, (1, 1, 1, 0.62))
    axes.imshow(veil, origin="lower", extent=extent, interpolation="nearest")
    axes.add_patch(Rectangle((0, 0), hall.width, hall.height, fill=False, clip_on=False))
    _outline_machines(axes, stage, index, scale=72 * inches_high / hall.height)
    axes.set(xlim=(0, hall.width), ylim=(0, hall.height))
    axes.set_title(f"As planned: {amount(_planned_cost(stage.after, index, pose))}", loc="right")
    title = shortened(plain(machine.name), 24)
    axes.set_title(f"{title}: cost with its centre here; pale where it cannot stand", loc="left")
    figure.colorbar(image, shrink=0.8, format="{x:,.10g}", label="Its handling and move cost")
    return figure


def _outline_machines(axes: Axes, stage: Stage, chosen: int, scale: float) -> None:
    for body in scenes(stage)[-1].bodies:
        box = body.box
        width = 2.2 if body.number == chosen else 0.6
        axes.add_patch(Rectangle(box[:2], box.width, box.height, fill=False, linewidth=width))
        label = body.label(scale, smallest=5, largest=8)
        if not label.needs_key:
            text = "\n".join(label.lines)
            axes.text(
                *box.centre, text, size=label.size, rotation=label.angle, ha="center", va="center"
            )


def _planned_cost(layout: Assessment, index: int, pose: Pose) -> float:
    machine = layout.problem.machines[index]
    flows = zip(layout.problem.flows, layout.flow_costs, strict=True)
    handling = sum(cost for flow, cost in flows if index in (flow.sender, flow.receiver))
    return handling + (machine.move_cost if has_moved(machine, pose) else 0.0)
