"""Draws the example shop as its planner might have, and writes the tables that go with that.

Run `python -m building.example_drawing` after changing gpu_aco/examples/gearbox-shop.toml.
"""

from typing import Any

import ezdxf
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new

import gpu_aco
from building.libraries import ROOT
from gpu_aco._files.spreadsheets import csv_bytes
from gpu_aco._model.geometry import locate
from gpu_aco._model.parts import Box, Clearance, Machine, Point

EXAMPLES = ROOT / "gpu_aco" / "examples"

_MM = 1000
_WALL = 0.3
_CENTRED = TextEntityAlignment.MIDDLE_CENTER
_COLOURS = {"Walls": 7, "Columns": 8, "Aisles": 2, "Machines": 4, "Notes": 3}


def _in_mm(*points: Point) -> list[Point]:
    return [(round(x * _MM, 3), round(y * _MM, 3)) for x, y in points]


def _outline(space: Any, box: Box, layer: str) -> None:
    corners = _in_mm(box[:2], (box.x1, box.y0), box[2:], (box.x0, box.y1))
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})


def _building(space: Any, problem: gpu_aco.Problem) -> None:
    """The offices lie outside the hall's wall, which has a gate at each end of the aisle."""
    floor = problem.floor
    offices, *columns = floor.blocked
    (aisle,) = floor.aisles

    def faces(out: float) -> tuple[list[Point], list[Point]]:
        west, south, east, north = -out, -out, floor.width + out, floor.height + out
        step_x, step_y = offices.x0 + out, offices.y0 + out
        lower = [(west, aisle.y0), (west, south), (east, south), (east, aisle.y0)]
        upper = [(west, aisle.y1), (west, north), (step_x, north), (step_x, step_y)]
        return lower, [*upper, (east, step_y), (east, aisle.y1)]

    for inner, outer in zip(faces(0), faces(_WALL), strict=True):
        ring = _in_mm(*inner, *outer[::-1])
        space.add_lwpolyline(ring, close=True, dxfattribs={"layer": "Walls"})
    for column in columns:
        _outline(space, column, "Columns")
    _outline(space, aisle, "Aisles")
    for words, at in (("Offices", offices.centre), ("Gearbox shop, ground floor", (8, -1.5))):
        text = space.add_text(words, height=500, dxfattribs={"layer": "Notes"})
        text.set_placement(_in_mm(at)[0], align=_CENTRED)


def _machine(drawing: Any, machine: Machine) -> None:
    """A body, with its control panel at the front."""
    assert machine.at
    block = drawing.blocks.new(machine.name)
    _outline(block, Box(0, 0, machine.width, machine.height), "0")
    _outline(block, Box(0.15, 0, 0.65, 0.25), "0")
    block.add_attdef("NAME", _in_mm(machine.centre)[0], dxfattribs={"height": 220})
    placing = {"layer": "Machines", "rotation": machine.at.rotation}
    corner, centre = _in_mm(
        *(locate(machine, machine.at, point) for point in ((0, 0), machine.centre))
    )
    is_upright = (machine.height > machine.width) != bool(machine.at.rotation % 180)
    look = {"layer": "Machines", "height": 220, "rotation": 90 if is_upright else 0}
    reference = drawing.modelspace().add_blockref(machine.name, corner, placing)
    reference.add_attrib("NAME", machine.name, dxfattribs=look).set_placement(
        centre, align=_CENTRED
    )


def _tables(problem: gpu_aco.Problem) -> dict[str, list[tuple[Any, ...]]]:
    sides = [f"Clearance {side}" for side in Clearance._fields]
    machines: list[tuple[Any, ...]] = [("Name", "Move cost", "Fixed", *sides)]
    for machine in filter(lambda machine: machine.at, problem.machines):
        clearances = (side or None for side in machine.clearance)
        fixed = "yes" if machine.fixed else None
        machines.append((machine.name, round(machine.move_cost) or None, fixed, *clearances))
    flows: list[tuple[Any, ...]] = [("From", "To", "Trips", "Weight")]
    for sender, receiver, amount, weight in problem.flows:
        ends = problem.machines[sender], problem.machines[receiver]
        if all(end.at for end in ends):
            flows.append((*(end.name for end in ends), round(amount), f"{weight:g}"))
    return {"gearbox-machines.csv": machines, "gearbox-flows.csv": flows}


def main() -> None:
    problem = gpu_aco.load(EXAMPLES / "gearbox-shop.toml")
    vars(ezdxf)["options"].write_fixed_meta_data_for_testing = True  # no date, and no identifier
    drawing = new("R2010", units=4)
    for name, colour in _COLOURS.items():
        drawing.layers.add(name, color=colour)
    _building(drawing.modelspace(), problem)
    for machine in filter(lambda machine: machine.at, problem.machines):
        _machine(drawing, machine)
    drawing.set_modelspace_vport(30 * _MM, _in_mm(problem.floor.box.centre)[0])
    drawing.saveas(EXAMPLES / "gearbox-shop.dxf")
    for name, rows in _tables(problem).items():
        (EXAMPLES / name).write_bytes(csv_bytes(rows).replace(b"\r\n", b"\n"))


if __name__ == "__main__":
    main()
