"""Compiling a problem to tensors, and reading layouts back."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gpu_aco import _limits
from gpu_aco._model.parts import Plan, Pose
from gpu_aco._model.problem import Problem
from gpu_aco._model.rules import Scene
from gpu_aco._tensors import scale
from gpu_aco._tensors.grid import Grid
from gpu_aco._tensors.masks import Masks
from gpu_aco._tensors.planes import NO_HOME, Stance, home_stance, orientations
from gpu_aco._tensors.tensors import LINK, MACHINE, PLANE, TABLE, WORD, Records, Tensors


@dataclass(frozen=True)
class Compiled:
    """Tensors, with what it takes to translate their numbers back."""

    problem: Problem
    grid: Grid
    tensors: Tensors
    indices: Sequence[int]  # [machine]: its index in the problem
    rotations: Sequence[int]  # [plane]
    money: float  # what an integer cost of 1 stands for

    def poses(self, layout: Records) -> list[Pose | None]:
        poses = self.problem.today
        for index, (plane, x, y, _) in zip(self.indices, layout.tolist(), strict=True):
            if plane >= self.tensors.count:
                corner = self.grid.coordinate(x), self.grid.coordinate(y)
                poses[index] = Pose(*corner, self.rotations[plane])
        return poses

    def plan(self, layouts: Records) -> Plan:
        return [self.poses(layout) for layout in layouts.reshape(-1, self.tensors.count)]

    def names(self, machines: Sequence[int]) -> list[str]:
        return [self.problem.machines[self.indices[m]].name for m in machines]


def compile_problem(problem: Problem, grid: Grid) -> Compiled:
    indices = sorted(range(len(problem.machines)), key=lambda i: problem.machines[i].fixed)
    number = {index: m for m, index in enumerate(indices)}
    movable = sum(not machine.fixed for machine in problem.machines)
    machines = np.zeros(len(indices), MACHINE)
    machines["can_stay"][:movable], clashes = _homes(problem, number, movable)
    stances, owners, allowed = _stances(problem, grid, indices, machines)
    planes, tables, resolution, span = _planes(problem, grid, stances, owners)
    gaps = _gaps(problem, grid, number, movable)
    machines["widest_gap"][:movable] = gaps.max(axis=1, initial=0)
    machines["stands"] = [problem.machines[index].at is not None for index in indices]

    pairs, volumes = _flow_pairs(problem, number, planes, owners)
    weights, periods = volumes * (grid.cell / resolution), len(volumes)
    payers = (m for m in problem.machines if not m.fixed)
    prices = np.array([m.move_cost if m.at or periods > 1 else 0.0 for m in payers])
    worst = weights.sum() * span + periods * prices.sum()
    money = scale.cost_unit(np.concatenate([weights.ravel(), prices]), worst)
    by_period, whole_prices = scale.whole_costs(weights, money), scale.whole_costs(prices, money)
    whole_weights = by_period.sum(axis=0)
    links, link_pairs, base_cost = _links(pairs, whole_weights.tolist(), machines, planes, movable)

    least = min((int(v) for v in (*whole_weights, *whole_prices) if v), default=1)
    typical = float(whole_weights.sum()) * resolution * _typical_distance(problem, grid) + base_cost
    tensors = Tensors(
        width=grid.width,
        height=grid.height,
        resolution=resolution,
        movable=movable,
        machines=machines,
        planes=planes,
        tables=tables,
        allowed=allowed,
        links=links,
        link_weights=whole_weights[link_pairs],
        period_weights=np.ascontiguousarray(by_period[:, link_pairs]),
        move_costs=whole_prices * machines["stands"][:movable],
        prices=whole_prices,
        gaps=gaps,
        clashes=clashes,
        base_cost=base_cost,
        cost_offset=float(np.float32(least / 1024)),
        typical_cost=max(typical, float(least)),
    )
    return Compiled(problem, grid, tensors, indices, [s.rotation for s in stances], money)


def _typical_distance(problem: Problem, grid: Grid) -> float:
    """Cells that a flow travels in a good layout, if the machines huddle as the hall allows."""
    area = sum(m.width * m.height for m in problem.machines if not m.fixed) / grid.cell**2
    across = max(1.0, min(math.sqrt(area), grid.width, grid.height))
    return (across + area / across) / 8


def _homes(
    problem: Problem, number: dict[int, int], movable: int
) -> tuple[NDArray[np.bool_], NDArray[np.uint8]]:
    """Which movable machines may stay, and which pairs may not both, in true geometry."""
    can_stay = np.array([m.at is not None for m in problem.machines if not m.fixed], np.bool_)
    clashes = np.zeros((movable, movable), np.uint8)
    for fault in Scene(problem, problem.today).faults():
        culprits = [number[index] for index in fault.machines if number[index] < movable]
        if len(culprits) == 2:
            clashes[culprits, culprits[::-1]] = 1
        else:
            can_stay[culprits] = False
    return can_stay, clashes


def _stances(
    problem: Problem, grid: Grid, indices: Sequence[int], machines: Records
) -> tuple[list[Stance], list[int], NDArray[np.uint32]]:
    """Every plane's stance and machine, and the grid planes' bitmaps. Fills in `machines`."""
    masks = Masks(problem, grid)
    stances, owners, bitmaps = [NO_HOME] * len(indices), list(range(len(indices))), []
    for m, index in enumerate(indices):
        machine, record = problem.machines[index], machines[m]
        if machine.at and (machine.fixed or record["can_stay"]):
            stances[m] = home_stance(machine, machine.at, grid)
            record["home_x"], record["home_y"] = stances[m].corner
        record["first_plane"] = len(stances)
        if not machine.fixed:
            for turned, bitmap in orientations(problem, index, record["can_stay"], grid, masks):
                stances.append(turned)
                owners.append(m)
                bitmaps.append(bitmap)
        record["planes"] = len(stances) - record["first_plane"]
        own = (stances[m], *stances[record["first_plane"] :])
        if max(abs(v) for s in own for v in s.ports) > _limits.REACH:
            raise problem.error(index, f"it or a port is over {_limits.REACH:,} cells away.")
    shape = (len(bitmaps), -(-grid.width // WORD), grid.height)
    return stances, owners, np.array(bitmaps, np.uint32, order="C").reshape(shape)


def _planes(
    problem: Problem, grid: Grid, stances: Sequence[Stance], owners: Sequence[int]
) -> tuple[Records, Records, int, float]:
    """The planes, their tables, the ports' resolution, and a bound on any port distance."""
    ports = np.array([s.ports for s in stances])
    reach = max(grid.width, grid.height) + float(np.abs(ports).max())
    resolution = scale.port_resolution(ports.ravel(), reach)
    tables: dict[tuple[int, ...], int] = {}
    rows = []
    whole_ports = np.rint(ports * resolution).astype(int).tolist()
    for plane, (s, owner) in enumerate(zip(stances, owners, strict=True)):
        on_grid = plane >= len(problem.machines)
        table = tables.setdefault((owner, *s.extent[:2]), len(tables)) if on_grid else -1
        rows.append((table, *s.extent, *whole_ports[plane]))
    return np.array(rows, PLANE), np.array(list(tables), TABLE), resolution, 4 * reach * resolution


def _gaps(problem: Problem, grid: Grid, number: dict[int, int], movable: int) -> NDArray[np.int32]:
    gaps = np.zeros((movable, movable), np.int32)
    for rule in problem.separations:
        a, b = number[rule.a], number[rule.b]
        if max(a, b) < movable:
            cells = min(grid.above(rule.distance), max(grid.width, grid.height))
            gaps[a, b] = gaps[b, a] = max(gaps[a, b], cells)
    return gaps


def _flow_pairs(
    problem: Problem, number: dict[int, int], planes: Records, owners: Sequence[int]
) -> tuple[list[tuple[int, int]], NDArray[np.float64]]:
    """Senders and receivers, and their weighted flows, [period, pair].

    Where direction changes no distance, both directions are one pair.
    """
    apart = (planes["in_x"] != planes["out_x"]) | (planes["in_y"] != planes["out_y"])
    directed = set(np.array(owners)[apart].tolist())
    periods: list[dict[tuple[int, int], list[float]]]
    periods = [defaultdict(list) for _ in problem.flows_by_period]
    for amounts, flows in zip(periods, problem.flows_by_period, strict=True):
        for flow in flows:
            a, b = number[flow.sender], number[flow.receiver]
            if a != b and flow.amount * flow.weight > 0:
                pair = (a, b) if a < b or a in directed or b in directed else (b, a)
                amounts[pair].append(flow.amount * flow.weight)
    pairs = sorted({pair for amounts in periods for pair in amounts})
    return pairs, np.array([[math.fsum(own.get(pair, ())) for pair in pairs] for own in periods])


def _links(
    pairs: Sequence[tuple[int, int]],
    weights: Sequence[int],
    machines: Records,
    planes: Records,
    movable: int,
) -> tuple[Records, NDArray[np.intp], int]:
    """Links, the pair of each, and the cost among fixed machines. Fills in `machines`."""
    ends: list[list[tuple[int, int, int]]] = [[] for _ in machines]
    base_cost = 0
    for pair, (a, b) in enumerate(pairs):
        if min(a, b) >= movable:
            steps = (int(planes[a][f"out_{v}"]) - int(planes[b][f"in_{v}"]) for v in "xy")
            base_cost += weights[pair] * sum(map(abs, steps))
        for own, partner, sends in ((a, b, 1), (b, a, 0)):
            if own < movable:
                ends[own].append((partner, sends, pair))
    counts = [len(end) for end in ends]
    machines["end_link"] = np.cumsum(counts)
    machines["first_link"] = machines["end_link"] - counts
    rows = [row for end in ends for row in sorted(end)]
    link_pairs = np.array([row[2] for row in rows], np.intp)
    return np.array([row[:2] for row in rows], LINK), link_pairs, base_cost
