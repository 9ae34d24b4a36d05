"""From the records of the problem format to validated parts."""

import copy
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from gpu_aco import _limits
from gpu_aco._files.values import Value, check_format
from gpu_aco._model.parts import (
    ROTATIONS,
    Box,
    Clearance,
    DrawingKey,
    Floor,
    Flow,
    Machine,
    Period,
    Point,
    Pose,
    Separation,
)
from gpu_aco._model.problem import ProblemData
from gpu_aco._text import composed, shown

FORMAT = 2  # the latest of problem files and workbooks; 2 adds paths, points and drawings
DRAWING_UNITS = ("m", "cm", "mm", "in", "ft")

_FLOOR_OPTIONS = ("cell", "blocked", "aisles", "zones", "path_width", "off_aisle")
_MACHINE_OPTIONS = ("at", "move_cost", "fixed", "rotatable", "clearance", "zone", "input", "output")


def problem_from_document(document: Any, name: str = "problem", source: str = "") -> ProblemData:
    return problem_from_records(**document_records(document, name, source), source=source)


def document_records(document: Any, name: str, source: str) -> dict[str, Any]:
    """The keywords of `problem_from_records`. `name` serves when the document has none."""
    whole = Value(document, source)
    check_format(whole, FORMAT)
    optional = ("format", "name", "unit", "flows", "separations", "periods", "drawing")
    keys = whole.table(("floor", "machines"), optional)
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
        source=source,
    )
    problem.machines = _read_machines(Value(machines, source, "machines"), problem.floor)
    if not (problem.machines or problem.drawing):  # an import may be of the hall alone
        Value(machines, source, "machines").fail("must list at least one machine.")
    index = {machine.name: number for number, machine in enumerate(problem.machines)}
    problem.flows = _read_flows(Value(flows, source, "flows"), index, problem.floor)
    if periods is not None:
        if problem.flows:
            Value(periods, source, "periods").fail("give flows or periods, not both.")
        problem.periods = _read_periods(Value(periods, source, "periods"), index, problem.floor)
        problem.flows = tuple(flow for period in problem.periods for flow in period.flows)
    problem.separations = _read_separations(Value(separations, source, "separations"), index)
    _check_width_count(problem)
    return problem


def with_path_width(problem: ProblemData, path_width: Any) -> ProblemData:
    """The same problem with another width for the floor's paths."""
    width = read_path_width(Value(path_width, problem.source, "--path-width"), problem.floor)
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
        aisles=read_boxes(keys["aisles"]) if "aisles" in keys else (),
        zones={
            Value(name, value.source, "floor.zones").name(): read_boxes(boxes)
            for name, boxes in zones.items()
        },
        off_aisle=_read_off_aisle(keys["off_aisle"]) if "off_aisle" in keys else 1.0,
    )
    if "path_width" in keys:
        return replace(floor, path_width=read_path_width(keys["path_width"], floor))
    return floor


def carrier_misfit(width: float, hall_width: float, hall_height: float) -> str | None:
    """Why no carrier can be so wide, if none can."""
    if width > min(hall_width, hall_height):
        hall = f"{hall_width:g} × {hall_height:g}"
        return f"a carrier {width:g} wide does not fit in the hall, which is {hall}."
    if 0 < width < _limits.NARROWEST_PATH:
        return f"a path width must be 0, or at least {_limits.NARROWEST_PATH:g}, not {width:g}."
    return None


def read_path_width(value: Value, floor: Floor) -> float:
    width = value.number()
    if cause := carrier_misfit(width, floor.width, floor.height):
        value.fail(cause)
    return width


def _read_off_aisle(value: Value) -> float:
    factor = value.number(signed=True)
    if not 1 <= factor <= _limits.OFF_AISLE:
        value.fail(f"must be at least 1, and at most {_limits.OFF_AISLE:,}, not {factor:g}.")
    return factor


def read_boxes(value: Value) -> tuple[Box, ...]:
    boxes = []
    for item in value.items(_limits.RECTANGLES):
        keys = item.table(("x", "y", "width", "height"))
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
    centre = (width / 2, height / 2)
    machine = Machine(
        name=keys["name"].name(),
        width=width,
        height=height,
        at=read_pose(keys["at"].table(("x", "y"), ("rotation",))) if "at" in keys else None,
        move_cost=keys["move_cost"].number() if "move_cost" in keys else 0.0,
        fixed=fixed,
        rotatable=keys["rotatable"].flag() if "rotatable" in keys else True,
        clearance=_read_clearance(keys["clearance"]) if "clearance" in keys else Clearance(),
        zone=keys["zone"].known("zone", floor.zones) if "zone" in keys else None,
        input=_read_point(keys["input"]) if "input" in keys else centre,
        output=_read_point(keys["output"]) if "output" in keys else centre,
    )
    if machine.fixed and machine.at is None:
        value.fail("a fixed machine needs 'at', the place where it stands.")
    return machine


def read_pose(keys: Mapping[str, Value]) -> Pose:
    rotation = keys["rotation"].number(signed=True) if "rotation" in keys else 0
    if rotation not in ROTATIONS:
        keys["rotation"].fail(f"must be 0, 90, 180 or 270, not {rotation:g}.")
    return Pose(keys["x"].number(signed=True), keys["y"].number(signed=True), int(rotation))


def _read_clearance(value: Value) -> Clearance:
    if isinstance(value.raw, Mapping):
        sides = value.table((), Clearance._fields)
        return Clearance(**{side: length.number() for side, length in sides.items()})
    return Clearance(*[value.number()] * 4)


def _read_point(value: Value) -> Point:
    numbers = [item.number() for item in value.items()]
    if len(numbers) != 2:
        value.fail(f"must be two numbers, [u, v], but has {len(numbers)}.")
    return numbers[0], numbers[1]


def _read_flows(value: Value, index: Mapping[str, int], floor: Floor) -> tuple[Flow, ...]:
    if isinstance(value.raw, np.ndarray):
        return _read_flow_matrix(value, len(index))
    return tuple(
        _plain_flow(raw, index) or _read_flow(value.item(number, raw), index, floor)
        for number, raw in enumerate(value.raw_items())
    )


def _plain_flow(raw: Any, index: Mapping[str, int]) -> Flow | None:
    """A short way for the usual record, of which a chart has very many. None for any other."""
    if type(raw) is not dict or len(raw) != 3:
        return None
    sender, receiver, amount = raw.get("from"), raw.get("to"), raw.get("amount", 0)
    if type(sender) is str is type(receiver) and type(amount) in (float, int):
        is_plain = sender in index and receiver in index and 1e-9 < amount < 1e15
        return Flow(index[sender], index[receiver], float(amount), 1.0) if is_plain else None
    return None


def _read_flow(value: Value, index: Mapping[str, int], floor: Floor) -> Flow:
    keys = value.table(("from", "to", "amount"), ("weight", "path_width"))
    sender, receiver = (index[keys[end].known("machine", index)] for end in ("from", "to"))
    weight = keys["weight"].number() if "weight" in keys else 1.0
    flow = Flow(sender, receiver, keys["amount"].number(), weight)
    if "path_width" in keys:
        return flow._replace(path_width=read_path_width(keys["path_width"], floor))
    return flow


def _read_flow_matrix(value: Value, count: int) -> tuple[Flow, ...]:
    matrix = np.asarray(value.raw)
    if matrix.shape != (count, count) or matrix.dtype.kind not in "iuf":
        value.fail(
            f"must be a {count} × {count} matrix of numbers, a row and a column for each machine, "
            f"but has shape {matrix.shape} and type {matrix.dtype}."
        )
    return tuple(
        Flow(i, j, Value(matrix[i, j].item(), value.source, f"flows[{i}, {j}]").number(), 1.0)
        for i, j in np.argwhere(matrix != 0).tolist()
    )


def _read_periods(value: Value, index: Mapping[str, int], floor: Floor) -> tuple[Period, ...]:
    periods: dict[str, Period] = {}
    for number, item in enumerate(value.items(_limits.PERIODS), start=1):
        keys = item.table(("flows",), ("name",))
        label = keys.get("name", Value(number, item.source))
        name = str(label.raw) if type(label.raw) is int else label.name()
        if composed(name) in periods:
            item.fail(f"another period is named {shown(name)} too.")
        flows = _read_flows(keys["flows"], index, floor)
        if not flows:
            item.labelled(name).fail("has no flows. For an idle period, give one of amount 0.")
        periods[composed(name)] = Period(name, flows)
    if not periods:
        value.fail("must list at least one period.")
    return tuple(periods.values())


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
