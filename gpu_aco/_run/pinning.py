"""Solving with some machines held in places of the user's choice."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from gpu_aco._errors import InputError
from gpu_aco._files.values import Value
from gpu_aco._formats.records import read_pose
from gpu_aco._model.assessment import Assessment, assess_plan
from gpu_aco._model.cost import Cost
from gpu_aco._model.geometry import has_moved
from gpu_aco._model.parts import Plan, Pose, Poses
from gpu_aco._model.policies import Policy
from gpu_aco._model.problem import ProblemData
from gpu_aco._model.result import ResultData, make_result
from gpu_aco._run.checkpoint_file import CheckpointFile
from gpu_aco._run.progress import BestPlan, Progress, Watcher
from gpu_aco._run.settings import Settings
from gpu_aco._run.solver import Start, solve_problem
from gpu_aco._text import counted, shown

Pins = Mapping[int, Pose]  # by the machine's index


def read_pins(problem: ProblemData, pin: Iterable[str] | Mapping[str, Any], poses: Poses) -> Pins:
    """A name without a place of its own has that in `poses`."""
    names = [pin] if isinstance(pin, str) else pin
    places = pin if isinstance(pin, Mapping) else dict.fromkeys(names)
    indices = {machine.name: index for index, machine in enumerate(problem.machines)}
    pins = {}
    for name, place in places.items():
        index = indices[Value(name, problem.source, "pin").known("machine", indices)]
        value = Value(place, problem.source, f"pin {shown(name)}")
        pose = poses[index] if place is None else _read_place(value, poses[index])
        if pose is None:
            value.fail("it has no place yet. Give one, as NAME=X,Y.")
        pins[index] = pose
    return pins


def _read_place(value: Value, now: Pose | None) -> Pose:
    numbers = list(value.items())
    if len(numbers) not in (2, 3):
        value.fail("a place is x and y, and perhaps a rotation.")
    pose = read_pose(dict(zip(("x", "y", "rotation"), numbers, strict=False)))
    return pose._replace(rotation=now.rotation) if now and len(numbers) == 2 else pose


def moved_by(problem: ProblemData, pins: Pins) -> list[int]:
    return [index for index, pose in pins.items() if has_moved(problem.machines[index], pose)]


def solve_pinned(
    problem: ProblemData,
    pins: Pins,
    given: Mapping[str, Any],
    start: Start | None = None,
    checkpoint: CheckpointFile | None = None,
    watch: Watcher | None = None,
) -> ResultData:
    """The search takes them for fixed, and the result is then costed as the problem's own."""
    if not pins:
        return solve_problem(problem, given, start, checkpoint, watch)
    _check_places(problem, pins)
    moved = moved_by(problem, pins)
    price = sum(problem.machines[index].move_cost for index in moved)

    def with_price(progress: Progress, best: BestPlan) -> None:
        if watch:
            watch(
                progress._replace(cost=None if progress.cost is None else progress.cost + price),
                best,
            )

    held = start and start._replace(plan=_with_pins(start.plan, pins))
    settings = _with_moves_left(given, len(moved))
    found = solve_problem(_as_fixed(problem, pins), settings, held, checkpoint, with_price)
    assert found.run
    run = replace(
        found.run,
        settings={**found.run.settings, "max_moves": given.get("max_moves")},
        history=tuple((iteration, cost + price) for iteration, cost in found.run.history),
    )
    policies = {
        name: Cost(cost.handling, cost.moving + price)
        for name, cost in found.policies.items()
        if not (moved and name == Policy.NEVER_MOVE)
    }
    return make_result(problem, assess_plan(problem, found.plan), run, policies)


def _check_places(problem: ProblemData, pins: Pins) -> None:
    poses = [
        pins.get(index, machine.at if machine.fixed else None)
        for index, machine in enumerate(problem.machines)
    ]
    for rule in Assessment(problem.during(range(0)), poses).broken_rules:
        if not rule.excused:
            raise InputError(f"No search can mend what is pinned: {rule.text} Move or unpin it.")


def _as_fixed(problem: ProblemData, pins: Pins) -> ProblemData:
    held = copy.copy(problem)
    held.machines = tuple(
        replace(machine, at=pins[index], fixed=True) if index in pins else machine
        for index, machine in enumerate(problem.machines)
    )
    return held


def _with_pins(plan: Plan, pins: Pins) -> Plan:
    return [[pins.get(index, pose) for index, pose in enumerate(poses)] for poses in plan]


def _with_moves_left(given: Mapping[str, Any], used: int) -> Mapping[str, Any]:
    limit = Settings.read(given).max_moves
    if limit is not None and limit < used:
        raise InputError(f"The pins move {counted(used, 'machine')}, but max_moves is {limit}.")
    return given if limit is None else {**given, "max_moves": limit - used}
