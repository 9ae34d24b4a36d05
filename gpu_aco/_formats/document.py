"""From a problem back to the records of its file. Whatever has its default value is left out."""

import math
from collections.abc import Iterable
from itertools import starmap
from typing import Any

from gpu_aco import _limits
from gpu_aco._model.parts import (
    AisleRule,
    Box,
    Carrier,
    Clearance,
    DrawingKey,
    Floor,
    Flow,
    Machine,
    Point,
    Pose,
)
from gpu_aco._model.problem import ProblemData

Record = dict[str, Any]


def problem_document(problem: ProblemData) -> Record:
    periods = [{"name": name, "flows": _flows(flows, problem)} for name, flows in problem.periods]
    names = [machine.name for machine in problem.machines]
    separations = [
        {"a": names[a], "b": names[b], "distance": _number(distance)}
        for a, b, distance in problem.separations
    ]
    return _given(
        format=format_of(problem),
        name=problem.name,
        unit=problem.unit,
        years=None if problem.years == 1 else _number(problem.years),
        carriers=list(map(carrier_record, problem.carriers)) or None,
        floor=floor_record(problem.floor),
        machines=[machine_record(machine) for machine in problem.machines],
        flows=None if periods else _flows(problem.flows, problem),
        periods=periods or None,
        separations=separations or None,
        drawing=drawing_record(problem.drawing) if problem.drawing else None,
    )


def format_of(problem: ProblemData) -> int:
    """The oldest that can hold it, so that earlier releases open what they are able to."""
    floor = problem.floor
    has_workplaces = any(
        any(machine.workspace) or machine.input_side or machine.output_side
        for machine in problem.machines
    )
    if problem.carriers or problem.years != 1 or floor.aisle_rules or has_workplaces:
        return 3
    has_own_widths = any(flow.path_width is not None for flow in problem.flows)
    has_points = any(machine.is_point for machine in problem.machines)
    has_paths = floor.path_width or floor.off_aisle > 1 or has_own_widths
    return 2 if has_paths or has_points or problem.drawing else 1


def floor_record(floor: Floor) -> Record:
    return _given(
        width=_number(floor.width),
        height=_number(floor.height),
        cell=None if floor.cell is None else _number(floor.cell),
        path_width=_number(floor.path_width) or None,
        off_aisle=None if floor.off_aisle == 1 else _number(floor.off_aisle),
        blocked=_boxes(floor.blocked) or None,
        aisles=list(starmap(aisle_record, floor.ruled_aisles)) or None,
        zones={name: _boxes(boxes) for name, boxes in floor.zones.items()} or None,
    )


def machine_record(machine: Machine) -> Record:
    return _given(
        name=machine.name,
        width=_number(machine.width),
        height=_number(machine.height),
        at=_pose(machine.at) if machine.at else None,
        move_cost=_number(machine.move_cost) or None,
        fixed=machine.fixed or None,
        rotatable=None if machine.rotatable else False,
        clearance=_clearance(machine.clearance) or None,
        workspace=_clearance(machine.workspace) or None,
        zone=machine.zone,
        input=machine.input_side or _port(machine.input, machine),
        output=machine.output_side or _port(machine.output, machine),
    )


def carrier_record(carrier: Carrier) -> Record:
    return _given(
        name=carrier.name,
        path_width=_number(carrier.path_width),
        keeps_to_aisles=None if carrier.keeps_to_aisles else False,
        reach=None if carrier.reach == carrier.path_width else _number(carrier.reach),
        speed=None if carrier.speed is None else _number(carrier.speed),
        cost_per_hour=None if carrier.cost_per_hour is None else _number(carrier.cost_per_hour),
        handling_seconds=_number(carrier.handling_seconds) or None,
        empty_travel=_number(carrier.empty_travel) or None,
    )


def aisle_record(box: Box, rule: AisleRule) -> Record:
    carriers = None if rule.carriers is None else list(rule.carriers)
    return box_record(box) | _given(one_way=rule.one_way, carriers=carriers)


def drawing_record(key: DrawingKey) -> Record:
    values = key._asdict().items()
    return {
        name: list(value) if isinstance(value, tuple) else value for name, value in values if value
    }


def _given(**values: Any) -> Record:
    return {key: value for key, value in values.items() if value is not None}


def _number(number: float) -> float:
    """Whole numbers are written without a point."""
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def _pose(pose: Pose) -> Record:
    return _given(x=_number(pose.x), y=_number(pose.y), rotation=pose.rotation or None)


def _port(point: Point, machine: Machine) -> list[float] | None:
    return None if point == machine.centre else list(map(_number, point))


def _clearance(sides: Clearance) -> float | Record:
    if len(set(sides)) == 1:
        return _number(sides.left)
    return {side: _number(length) for side, length in sides._asdict().items() if length}


def _boxes(boxes: Iterable[Box]) -> list[Record]:
    return list(map(box_record, boxes))


def box_record(box: Box) -> Record:
    x0, y0, x1, y1 = box
    return {"x": _number(x0), "y": _number(y0), "width": _extent(x0, x1), "height": _extent(y0, y1)}


def _extent(low: float, high: float) -> float:
    """The shortest decimal that leads from low to high: 0.2, not 0.30000000000000004 − 0.1."""
    rough = max(high - low, 1 / _limits.NUMBER)
    near = (math.nextafter(rough, 0), math.nextafter(rough, math.inf))
    options = (*(float(f"{rough:.{digits}g}") for digits in range(1, 18)), *near)
    return _number(next((length for length in options if low + length == high), rough))


def _flows(flows: Iterable[Flow], problem: ProblemData) -> list[Record]:
    names = [machine.name for machine in problem.machines]
    others = problem.carriers[1:]
    return [
        {"from": names[flow.sender], "to": names[flow.receiver], "amount": _number(flow.amount)}
        | _given(weight=None if flow.weight == 1 else _number(flow.weight))
        | _given(path_width=None if flow.path_width is None else _number(flow.path_width))
        | ({"carrier": flow.carrier.name} if flow.carrier and flow.carrier in others else {})
        for flow in flows
    ]
