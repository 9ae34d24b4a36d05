"""Draws the example shop as its planner might have, and writes the tables that go with that.

Run `python -m building.example_drawing` after changing gpu_aco/examples/gearbox-shop.toml.
"""

from collections.abc import Iterator
from typing import Any

import ezdxf
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new

import gpu_aco
from building.libraries import ROOT
from gpu_aco._api.problem import data_of
from gpu_aco._files.spreadsheets import csv_bytes
from gpu_aco._model.geometry import locate
from gpu_aco._model.parts import Box, Clearance, Machine, Point
from gpu_aco._model.problem import ProblemData

Row = tuple[Any, ...]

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


def _building(space: Any, problem: ProblemData) -> None:
    """The offices lie outside the hall's wall, which has a gate at the end of each long aisle."""
    floor = problem.floor
    offices, *columns = floor.blocked
    way_out, way_in, *_ = floor.aisles

    def faces(out: float) -> tuple[list[Point], list[Point]]:
        west, south, east, north = -out, -out, floor.width + out, floor.height + out
        step_x, step_y = offices.x0 + out, offices.y0 + out
        lower = [(west, way_in.y0), (west, south), (east, south), (east, way_out.y0)]
        upper = [(west, way_in.y1), (west, north), (step_x, north), (step_x, step_y)]
        return lower, [*upper, (east, step_y), (east, way_out.y1)]

    for inner, outer in zip(faces(0), faces(_WALL), strict=True):
        ring = _in_mm(*inner, *outer[::-1])
        space.add_lwpolyline(ring, close=True, dxfattribs={"layer": "Walls"})
    for column in columns:
        _outline(space, column, "Columns")
    for aisle in floor.aisles:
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


def _machine_rows(problem: ProblemData) -> Iterator[Row]:
    """The drawing has the sizes and places, but no doors."""
    sides = [f"Clearance {side}" for side in Clearance._fields]
    yield (
        "Name",
        "Move cost",
        "Operator space",
        "Load from",
        *sides,
        "Fixed",
        "Width",
        "Height",
        "X",
        "Y",
    )
    for machine in problem.machines:
        assert machine.at
        if machine.is_point:
            yield machine.name, *[None] * 7, "yes", 0, 0, *machine.at[:2]
        else:
            clearances = (side or None for side in machine.clearance)
            yield (
                machine.name,
                round(machine.move_cost),
                machine.workspace.front,
                "front",
                *clearances,
                *[None] * 5,
            )


def _flow_rows(problem: ProblemData) -> Iterator[Row]:
    yield "From", "To", "Trips", "Carrier"
    for flow in problem.flows:
        assert flow.carrier
        ends = (problem.machines[index].name for index in flow[:2])
        yield *ends, round(flow.amount), flow.carrier.name


def _carrier_rows(problem: ProblemData) -> Iterator[Row]:
    yield (
        "Name",
        "Path width",
        "Reach",
        "Speed",
        "Cost per hour",
        "Handling seconds",
        "Empty travel",
    )
    for each in problem.carriers:
        prices = each.speed, each.cost_per_hour, each.handling_seconds, each.empty_travel
        yield each.name, *(f"{value:g}" for value in (each.path_width, each.reach, *prices))


def main() -> None:
    problem = data_of(gpu_aco.load(EXAMPLES / "gearbox-shop.toml"))
    vars(ezdxf)["options"].write_fixed_meta_data_for_testing = True  # no date, and no identifier
    drawing = new("R2010", units=4)
    for name, colour in _COLOURS.items():
        drawing.layers.add(name, color=colour)
    _building(drawing.modelspace(), problem)
    for machine in problem.movable:
        _machine(drawing, machine)
    drawing.set_modelspace_vport(30 * _MM, _in_mm(problem.floor.box.centre)[0])
    drawing.saveas(EXAMPLES / "gearbox-shop.dxf")
    tables = {"machines": _machine_rows, "flows": _flow_rows, "carriers": _carrier_rows}
    for name, rows in tables.items():
        text = csv_bytes(list(rows(problem))).replace(b"\r\n", b"\n")
        (EXAMPLES / f"gearbox-{name}.csv").write_bytes(text)


if __name__ == "__main__":
    main()
