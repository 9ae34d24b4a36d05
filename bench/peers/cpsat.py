"""OR-Tools CP-SAT, with every rule of the format, for problems whose lengths are whole."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import Any

from ortools.sat.python import cp_model

import gpu_aco
from bench.peers import Outcome, Trace
from gpu_aco._model.boxes import uncovered
from gpu_aco._model.geometry import band, footprint, locate
from gpu_aco._model.parts import Machine, Pose

Edges = Sequence[Any]  # x0, y0, x1, y1: numbers or linear expressions


def suits(problem: gpu_aco.Problem) -> bool:
    if problem.has_paths:
        return False
    floor = problem.floor
    boxes = (
        floor.box,
        *floor.blocked,
        *floor.aisles,
        *(box for zone in floor.zones.values() for box in zone),
    )
    lengths = [
        *(value for box in boxes for value in box),
        *(rule.distance for rule in problem.separations),
    ]
    for machine in problem.machines:
        lengths += [
            machine.width,
            machine.height,
            *machine.clearance,
            *(machine.at or ()),
            *(2 * value for value in machine.input + machine.output),
        ]
    return all(float(length).is_integer() for length in lengths)


class _Placed:
    """One machine's variables. Ports are in half units."""

    def __init__(self, model: Any, machine: Machine, extent: int) -> None:
        self.x, self.y = (model.new_int_var(0, extent, "") for _ in "xy")
        shapes: dict[tuple[float, ...], int] = {}
        for rotation in machine.rotations[:1] if machine.fixed else machine.rotations:
            pose = Pose(0, 0, rotation)
            ports = (
                2 * value
                for port in (machine.input, machine.output)
                for value in locate(machine, pose, port)
            )
            shapes.setdefault((*footprint(machine, pose), *band(machine, pose), *ports), rotation)
        self.turns = {rotation: model.new_bool_var("") for rotation in shapes.values()}
        model.add_exactly_one(self.turns.values())
        offsets = [
            sum(round(shape[part]) * self.turns[rotation] for shape, rotation in shapes.items())
            for part in range(12)
        ]
        corner = (self.x, self.y) * 2
        self.body = [a + b for a, b in zip(corner, offsets[:4], strict=True)]
        self.band = [a + b for a, b in zip(corner, offsets[4:8], strict=True)]
        self.ports = [2 * a + b for a, b in zip(corner, offsets[8:], strict=True)]
        self.sides = [
            (round(shape[2]), round(shape[3]), self.turns[rotation])
            for shape, rotation in shapes.items()
        ]
        self.stays = model.new_bool_var("")
        if machine.at:
            for variable, value in ((self.x, machine.at.x), (self.y, machine.at.y)):
                model.add(variable == round(value)).only_enforce_if(self.stays)
            model.add_implication(self.stays, self.turns[machine.at.rotation])
        if machine.fixed:
            model.add(self.stays == 1)


def _keep_apart(model: Any, a: Edges, b: Edges, distance: float = 0) -> None:
    sides = [model.new_bool_var("") for _ in range(4)]
    gaps = (a[0] - b[2], a[1] - b[3], b[0] - a[2], b[1] - a[3])
    for side, gap in zip(sides, gaps, strict=True):
        model.add(gap >= round(distance)).only_enforce_if(side)
    model.add_bool_or(sides)


def _build(problem: gpu_aco.Problem) -> tuple[Any, list[_Placed]]:
    model: Any = cp_model.CpModel()
    floor = problem.floor
    machines = problem.machines
    extent = round(max(floor.width, floor.height))
    placed = [_Placed(model, machine, extent) for machine in machines]
    interval = model.new_optional_fixed_size_interval_var
    model.add_no_overlap_2d(
        [
            interval(variables.x, width, is_chosen, "")
            for variables in placed
            for width, _, is_chosen in variables.sides
        ],
        [
            interval(variables.y, height, is_chosen, "")
            for variables in placed
            for _, height, is_chosen in variables.sides
        ],
    )
    for machine, variables in zip(machines, placed, strict=True):
        if machine.fixed:
            continue
        for low, high, size in ((0, 2, floor.width), (1, 3, floor.height)):
            model.add(variables.band[low] >= 0)
            model.add(variables.band[high] <= round(size))
        outside = uncovered(floor.box, floor.zones[machine.zone]) if machine.zone else []
        for edges, boxes in (
            (variables.band, floor.blocked),
            (variables.body, [*floor.aisles, *outside]),
        ):
            for box in boxes:
                _keep_apart(model, edges, [round(value) for value in box])
    for i, j in combinations(range(len(machines)), 2):
        for a, b in ((i, j), (j, i)):
            if any(machines[a].clearance) and not (machines[a].fixed and machines[b].fixed):
                _keep_apart(model, placed[a].band, placed[b].body)
    for a, b, distance in problem.separations:
        if not (machines[a].fixed and machines[b].fixed):
            _keep_apart(model, placed[a].body, placed[b].body, distance)

    weights: dict[tuple[int, int], float] = defaultdict(float)
    for flow in problem.flows:
        a, b = flow.sender, flow.receiver
        if a != b:
            either_way = all(machines[end].input == machines[end].output for end in (a, b))
            weights[(b, a) if either_way and b < a else (a, b)] += flow.intensity / 2
    terms = [
        machine.move_cost * (1 - variables.stays)
        for machine, variables in zip(machines, placed, strict=True)
        if machine.at
    ]
    for (a, b), weight in weights.items():
        steps = [model.new_int_var(0, 4 * extent, "") for _ in "xy"]
        for axis, step in enumerate(steps):
            model.add_abs_equality(step, placed[a].ports[2 + axis] - placed[b].ports[axis])
        pair = machines[a], machines[b]
        if weight and all(machine.input == machine.output == machine.centre for machine in pair):
            # Implied by not overlapping, but it gives the relaxation something to hold on to.
            model.add(
                sum(steps) >= round(sum(min(machine.width, machine.height) for machine in pair))
            )
        terms.append(weight * sum(steps))
    model.minimize(sum(terms))
    return model, placed


def solve(problem: gpu_aco.Problem, seconds: float, cores: int, seed: int) -> tuple[Outcome, bool]:
    """The outcome, and whether it is proven: optimal, or that there is no layout."""
    model, placed = _build(problem)
    trace = Trace()

    class Recorder(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            trace.append((self.wall_time, self.objective_value))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = cores
    solver.parameters.random_seed = seed
    proven = solver.solve(model, Recorder()) in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    if not trace:
        return (None, trace), proven
    poses: list[Pose | None] = [
        Pose(
            solver.value(variables.x),
            solver.value(variables.y),
            next(
                rotation
                for rotation, is_chosen in variables.turns.items()
                if solver.value(is_chosen)
            ),
        )
        for variables in placed
    ]
    return (poses, trace), proven


def run(problem: gpu_aco.Problem, seconds: float, cores: int, seed: int) -> Outcome:
    return solve(problem, seconds, cores, seed)[0]
