"""From a problem back to the records of its file, and the fingerprint that ties a result to it."""

import hashlib
import json
import math
from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from gpu_aco import _limits
from gpu_aco._model.parts import Box, Floor, Flow, Machine
from gpu_aco._model.values import composed

if TYPE_CHECKING:
    from gpu_aco._model.problem import Problem

Record = dict[str, Any]


def problem_document(problem: "Problem") -> Record:
    """Whatever has its default value is left out."""
    names = [machine.name for machine in problem.machines]
    apart = [{"a": names[a], "b": names[b], "distance": _n(d)} for a, b, d in problem.separations]
    return _given(
        name=problem.name,
        unit=problem.unit,
        floor=_floor(problem.floor),
        machines=[_machine(machine) for machine in problem.machines],
        flows=None if problem.periods else _flows(problem.flows, names),
        periods=[{"name": name, "flows": _flows(own, names)} for name, own in problem.periods]
        or None,
        separations=apart or None,
    )


def fingerprint(problem: "Problem") -> str:
    """Equal for problems that differ only in their labels, or in the order or grouping of rows."""
    names = [composed(machine.name) for machine in problem.machines]
    volumes = defaultdict(list)
    for period, flows in enumerate(problem.flows_by_period):
        for sender, receiver, amount, weight in flows:
            if sender != receiver and amount * weight:
                volumes[period, names[sender], names[receiver]].append(amount * weight)
    content = (
        _floor(problem.floor),
        sorted(
            (n, _machine(m) | {"name": n}) for n, m in zip(names, problem.machines, strict=True)
        ),
        sorted((*pair, f"{math.fsum(parts):.12g}") for pair, parts in volumes.items()),
        sorted((*sorted((names[a], names[b])), d) for a, b, d in problem.separations),
    )
    return digest(content)


def content_key(problem: "Problem") -> str:
    """Equal only for problems that are searched alike: all but the name counts, order too."""
    document = problem_document(problem)
    return digest({**document, "name": None})


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:24]


def _given(**values: Any) -> Record:
    return {key: value for key, value in values.items() if value is not None}


def _n(number: float) -> float:
    """Whole numbers are written without a point."""
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def _floor(floor: Floor) -> Record:
    return _given(
        width=_n(floor.width),
        height=_n(floor.height),
        cell=floor.cell and _n(floor.cell),
        blocked=_boxes(floor.blocked) or None,
        aisles=_boxes(floor.aisles) or None,
        zones={name: _boxes(boxes) for name, boxes in floor.zones.items()} or None,
    )


def _boxes(boxes: Iterable[Box]) -> list[Record]:
    return [
        {"x": _n(x0), "y": _n(y0), "width": _extent(x0, x1), "height": _extent(y0, y1)}
        for x0, y0, x1, y1 in boxes
    ]


def _extent(low: float, high: float) -> float:
    """The shortest decimal that leads from low to high: 0.2, not 0.30000000000000004 − 0.1."""
    rough = max(high - low, 1 / _limits.NUMBER)
    near = (math.nextafter(rough, 0), math.nextafter(rough, math.inf))
    options = (*(float(f"{rough:.{digits}g}") for digits in range(1, 18)), *near)
    return _n(next((length for length in options if low + length == high), rough))


def _machine(machine: Machine) -> Record:
    at, sides = machine.at, machine.clearance
    centre = (machine.width / 2, machine.height / 2)
    by_side = {side: _n(length) for side, length in sides._asdict().items() if length}
    return _given(
        name=machine.name,
        width=_n(machine.width),
        height=_n(machine.height),
        at=at and _given(x=_n(at.x), y=_n(at.y), rotation=at.rotation or None),
        move_cost=_n(machine.move_cost) or None,
        fixed=machine.fixed or None,
        rotatable=None if machine.rotatable else False,
        clearance=(_n(sides.left) if len(set(sides)) == 1 else by_side) or None,
        zone=machine.zone,
        input=None if machine.input == centre else list(map(_n, machine.input)),
        output=None if machine.output == centre else list(map(_n, machine.output)),
    )


def _flows(flows: Iterable[Flow], names: list[str]) -> list[Record]:
    return [
        {"from": names[sender], "to": names[receiver], "amount": _n(amount)}
        | ({} if weight == 1 else {"weight": _n(weight)})
        for sender, receiver, amount, weight in flows
    ]
