"""What the page draws: the machines' shapes, the flows, and where a held machine would be cheap."""

import base64
from typing import Any

import numpy as np

from gpu_aco._model.assessment import Assessment
from gpu_aco._model.parts import Floor, Machine
from gpu_aco._model.problem import ProblemData
from gpu_aco._report.flow_lines import FlowLines
from gpu_aco._report.labels import fit_label, shortened
from gpu_aco._report.location_costs import free_locations, location_costs
from gpu_aco._tensors.grid import Grid, round_cell
from gpu_aco._text import plain

Record = dict[str, Any]

_HEAT_CELLS = 200  # along the hall's longer side
_SHADES = 254  # of cost. One more marks where the machine cannot stand


def problem_view(problem: ProblemData) -> Record:
    """What no edit changes."""
    floor = problem.floor
    longest = max(floor.width, floor.height)
    return {
        "name": plain(problem.name),
        "unit": plain(problem.unit or "")[:12],
        "width": floor.width,
        "height": floor.height,
        "step": floor.cell or round_cell(longest / 80),
        "zones": [{"name": plain(name), "boxes": boxes} for name, boxes in floor.zones.items()],
        "hasCarriers": bool(problem.carriers),
        "periods": [plain(period.name) for period in problem.periods],
        "machines": [_machine(machine, floor, longest / 65) for machine in problem.machines],
    }


def _machine(machine: Machine, floor: Floor, largest_text: float) -> Record:
    name = plain(machine.name)
    room = (
        (9 * largest_text, 3 * largest_text)
        if machine.is_point
        else (machine.width, machine.height)
    )
    # Sizes are scaled to those of points, for which the choice among wrappings is tuned.
    scale = 12 / largest_text
    label = fit_label(shortened(name, 60), room[0] * scale, room[1] * scale, 0, 12)
    ports = {"Input": machine.input, "Output": machine.output}
    return {
        "name": name,
        "width": machine.width,
        "height": machine.height,
        "fixed": machine.fixed,
        "rotations": machine.rotations,
        "clearance": machine.clearance,
        "workspace": machine.workspace,
        "ports": {kind: port for kind, port in ports.items() if port != machine.centre},
        "wall": _wall_beside(machine, floor, room[0] / 2),
        "label": label and {"lines": label.lines, "size": label.size / scale, "angle": label.angle},
    }


def _wall_beside(machine: Machine, floor: Floor, within: float) -> str:
    """That which a door's name must keep away from, if any."""
    if not (machine.is_point and machine.at):
        return ""
    return (
        "west" if machine.at.x < within else "east" if machine.at.x > floor.width - within else ""
    )


def flows_view(layout: Assessment) -> Record:
    """With paths this takes longer than the cost, so the page asks for it afterwards."""
    flows = FlowLines(layout)
    return {
        "straight": flows.straight,
        "traffic": flows.stretches,
        "keepClear": flows.keep_clear,
        "routes": [[trip.sender, trip.receiver, points] for trip, points in flows.routes.items()],
    }


def heat_view(layout: Assessment, index: int, rotation: int) -> Record:
    """A byte for each place of the machine's corner, row by row from the south: 0 is cheapest."""
    problem = layout.problem
    longest = max(problem.floor.width, problem.floor.height)
    grid = Grid.over(problem, max(problem.floor.cell or 0, round_cell(longest / _HEAT_CELLS)))
    costs = location_costs(layout, index, rotation, grid)
    is_free = free_locations(layout, index, rotation, grid)
    shades = np.full(costs.shape, _SHADES + 1, np.uint8)
    if is_free.any():
        above_best = costs[is_free] - costs[is_free].min()
        shades[is_free] = _SHADES * above_best / (above_best.max() or 1)
    encoded = base64.b64encode(shades.tobytes()).decode()
    return {"cell": grid.cell, "columns": grid.width, "rows": grid.height, "shades": encoded}
