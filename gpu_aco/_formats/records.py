"""From the records of the problem format to validated parts."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gpu_aco import _limits
from gpu_aco._files.values import Value, check_format
from gpu_aco._formats.carrier_records import (
    NO_WIDTH_BESIDE_CARRIERS,
    read_carriers,
    read_path_width,
    with_aisle_rules,
)
from gpu_aco._formats.flow_records import FlowReader
from gpu_aco._model.parts import (
    NO_ROOM,
    ROTATIONS,
    SIDES,
    AisleRule,
    Box,
    Clearance,
    DrawingKey,
    Floor,
    Machine,
    Point,
    Pose,
    Separation,
    middle_of_side,
)
from gpu_aco._model.problem import ProblemData
from gpu_aco._text import composed, shown

# The latest of problem files and workbooks. 2 adds paths, points and drawings; 3, carriers.
FORMAT = 3
DRAWING_UNITS = ("m", "cm", "mm", "in", "ft")

_FLOOR_OPTIONS = ("cell", "blocked", "aisles", "zones", "path_width", "off_aisle")
_MACHINE_OPTIONS = (
    *("at", "move_cost", "fixed", "rotatable", "clearance", "workspace"),
    *("zone", "input", "output"),
)
_RECTANGLE = ("x", "y", "width", "height")


def problem_from_document(document: Any, name: str = "problem", source: str = "") -> ProblemData:
    return problem_from_records(**document_records(document, name, source), source=source)


def document_records(document: Any, name: str, source: str) -> dict[str, Any]:
    """The keywords of `problem_from_records`. `name` serves when the document has none."""
    whole = Value(document, source)
    check_format(whole, FORMAT)
    optional = ("format", "name", "unit", "flows", "separations", "periods", "drawing")
    keys = whole.table(("floor", "machines"), (*optional, "carriers", "years"))
    records = {key: value.raw for key, value in keys.items() if key != "format"}
    return records | {"name": records.get("name") or name}


def problem_from_records(
    floor: Any,
    machines: Any,
    flows: Any = (),
    separations: Any = (),
    periods: Any = None,
    *,
    name: Any,
    unit: Any = None,
    drawing: Any = None,
    carriers: Any = None,
    years: Any = None,
    source: str,
) -> ProblemData:
    """The arguments are those of `gpu_aco.Problem`."""
    if isinstance(floor, tuple) and len(floor) == 2:
        floor = {"width": floor[0], "height": floor[1]}
    if isinstance(machines, np.ndarray):
        machines = _size_records(Value(machines, source, "machines"))
    problem = ProblemData(
        name=Value(name, source, "name").text(),
        unit=None if unit is None else Value(unit, source, "unit").text(),
        floor=_read_floor(Value(floor, source, "floor")),
        drawing=None if drawing is None else read_drawing_key(Value(drawing, source, "drawing")),
        years=1.0 if years is None else Value(years, source, "years").number(positive=True),
        source=source,
    )
    if carriers is not None:
        problem.carriers = read_carriers(Value(carriers, source, "carriers"), problem.floor)
    problem.floor = with_aisle_rules(Value(floor, source, "floor"), problem)
    problem.machines = _read_machines(Value(machines, source, "machines"), problem.floor)
    if not (problem.machines or problem.drawing):  # an import may be of the hall alone
        Value(machines, source, "machines").fail("must list at least one machine.")
    index = {machine.name: number for number, machine in enumerate(problem.machines)}
    reader = FlowReader(problem, index)
    problem.flows = reader.flows(Value(flows, source, "flows"))
    if periods is not None:
        if problem.flows:
            Value(periods, source, "periods").fail("give flows or periods, not both.")
        problem.periods = reader.periods(Value(periods, source, "periods"))
        problem.flows = tuple(flow for period in problem.periods for flow in period.flows)
    problem.separations = _read_separations(Value(separations, source, "separations"), index)
    _check_width_count(problem)
    return problem


def with_path_width(problem: ProblemData, path_width: Any) -> ProblemData:
    """The same problem with another width for the floor's paths."""
    value = Value(path_width, problem.source, "--path-width")
    if problem.carriers:
        value.fail(NO_WIDTH_BESIDE_CARRIERS)
    width = read_path_width(value, problem.floor)
    changed = copy.copy(problem)
    changed.floor = replace(problem.floor, path_width=width)
    _check_width_count(changed)
    return changed


def read_drawing_key(value: Value) -> DrawingKey:
    roles = ("walls", "blocked", "aisles", "equipment")
    keys = value.table(roles[:1], (*roles[1:], "unit", "hall"))
    walls, blocked, aisles, equipment = (
        tuple(item.name() for item in keys[role].items()) if role in keys else () for role in roles
    )
    if not walls:
        keys["walls"].fail("must name a layer. Give --walls, or no layer for a list of them.")
    return DrawingKey(
        walls,
        blocked,
        aisles,
        equipment,
        unit=keys["unit"].among((*DRAWING_UNITS, "yd")) if "unit" in keys else None,
        hall=int(keys["hall"].number(positive=True)) if "hall" in keys else None,
    )


def _check_width_count(problem: ProblemData) -> None:
    widths = problem.path_widths
    if len(widths) > _limits.PATH_WIDTHS:
        raise problem.error(
            "flows",
            f"there are {len(widths)} different path widths, from {widths[-1]:g} to {widths[0]:g}, "
            f"and the limit is {_limits.PATH_WIDTHS}. Round some up to the next.",
        )


def _read_floor(value: Value) -> Floor:
    keys = value.table(("width", "height"), _FLOOR_OPTIONS)
    zones = keys["zones"].entries() if "zones" in keys else {}
    floor = Floor(
        width=keys["width"].number(positive=True),
        height=keys["height"].number(positive=True),
        cell=keys["cell"].number(positive=True) if "cell" in keys else None,
        blocked=read_boxes(keys["blocked"]) if "blocked" in keys else (),
        aisles=read_boxes(keys["aisles"], AisleRule._fields) if "aisles" in keys else (),
        zones={
            Value(name, value.source, "floor.zones").name(): read_boxes(boxes)
            for name, boxes in zones.items()
        },
        off_aisle=_read_off_aisle(keys["off_aisle"]) if "off_aisle" in keys else 1.0,
    )
    if "path_width" in keys:
        return replace(floor, path_width=read_path_width(keys["path_width"], floor))
    return floor


def _read_off_aisle(value: Value) -> float:
    factor = value.number(signed=True)
    if not 1 <= factor <= _limits.OFF_AISLE:
        value.fail(f"must be at least 1, and at most {_limits.OFF_AISLE:,}, not {factor:g}.")
    return factor


def read_boxes(value: Value, other_keys: Sequence[str] = ()) -> tuple[Box, ...]:
    boxes = []
    for item in value.items(_limits.RECTANGLES):
        keys = item.table(_RECTANGLE, other_keys)
        x, y = keys["x"].number(signed=True), keys["y"].number(signed=True)
        width, height = keys["width"].number(positive=True), keys["height"].number(positive=True)
        boxes.append(Box(x, y, x + width, y + height))
    return tuple(boxes)


def _read_machines(value: Value, floor: Floor) -> tuple[Machine, ...]:
    machines: list[Machine] = []
    places: dict[str, str] = {}
    for item in value.items(_limits.MACHINES):
        machine = _read_machine(item, floor)
        name = composed(machine.name)
        if name in places:
            item.fail(
                f"duplicate name {shown(machine.name)}: {places[name]} has it too. "
                "Give each machine its own name."
            )
        places[name] = item.place
        machines.append(machine)
    return tuple(machines)


def _read_machine(value: Value, floor: Floor) -> Machine:
    if isinstance(value.raw, Mapping):
        value = value.labelled(value.raw.get("name"))
    keys = value.table(("name", "width", "height"), _MACHINE_OPTIONS)
    fixed = keys["fixed"].flag() if "fixed" in keys else False
    width, height = (keys[side].number(positive=not fixed) for side in ("width", "height"))
    input_port, input_side = _read_port(keys.get("input"), width, height)
    output_port, output_side = _read_port(keys.get("output"), width, height)
    machine = Machine(
        name=keys["name"].name(),
        width=width,
        height=height,
        at=read_pose(keys["at"].table(("x", "y"), ("rotation",))) if "at" in keys else None,
        move_cost=keys["move_cost"].number() if "move_cost" in keys else 0.0,
        fixed=fixed,
        rotatable=keys["rotatable"].flag() if "rotatable" in keys else True,
        clearance=read_room(keys["clearance"]) if "clearance" in keys else NO_ROOM,
        zone=keys["zone"].known("zone", floor.zones) if "zone" in keys else None,
        input=input_port,
        output=output_port,
        workspace=read_room(keys["workspace"]) if "workspace" in keys else NO_ROOM,
        input_side=input_side,
        output_side=output_side,
    )
    if machine.fixed and machine.at is None:
        value.fail("a fixed machine needs 'at', the place where it stands.")
    return machine


def read_pose(keys: Mapping[str, Value]) -> Pose:
    rotation = keys["rotation"].number(signed=True) if "rotation" in keys else 0
    if rotation not in ROTATIONS:
        keys["rotation"].fail(f"must be 0, 90, 180 or 270, not {rotation:g}.")
    return Pose(keys["x"].number(signed=True), keys["y"].number(signed=True), int(rotation))


def read_room(value: Value) -> Clearance:
    """A clearance or a workspace."""
    if isinstance(value.raw, Mapping):
        sides = value.table((), SIDES)
        return Clearance(**{side: length.number() for side, length in sides.items()})
    return Clearance(*[value.number()] * 4)


def _read_port(value: Value | None, width: float, height: float) -> tuple[Point, str | None]:
    """The point, and the side that it is the middle of, if it is given so."""
    if value is None:
        return (width / 2, height / 2), None
    if isinstance(value.raw, str):
        side = value.among(SIDES)
        return middle_of_side(side, width, height), side
    numbers = [item.number() for item in value.items()]
    if len(numbers) != 2:
        value.fail(f"must be two numbers, [u, v], but has {len(numbers)}.")
    return (numbers[0], numbers[1]), None


def _read_separations(value: Value, index: Mapping[str, int]) -> tuple[Separation, ...]:
    separations = []
    for item in value.items():
        keys = item.table(("a", "b", "distance"))
        a, b = (index[keys[end].known("machine", index)] for end in ("a", "b"))
        if a == b:
            item.fail(f"{shown(keys['a'].raw)} cannot be kept apart from itself.")
        separations.append(Separation(a, b, keys["distance"].number()))
    return tuple(separations)


def _size_records(value: Value) -> list[dict[str, Any]]:
    """Machine records named M1, M2, ... from a matrix with a width and a height in each row."""
    sizes = value.raw
    if sizes.ndim != 2 or sizes.shape[1] != 2:
        value.fail(f"a matrix of sizes needs two columns, width and height, not {sizes.shape}.")
    return [
        {"name": f"M{number}", "width": width, "height": height}
        for number, (width, height) in enumerate(sizes.tolist(), start=1)
    ]
