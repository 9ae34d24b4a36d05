"""Compiling a problem to tensors, and reading layouts back."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gpu_aco._model.assessment import Assessment
from gpu_aco._model.parts import Plan, Pose, Poses
from gpu_aco._model.problem import ProblemData
from gpu_aco._tensors.berths import find_berths
from gpu_aco._tensors.carriers import compile_paths
from gpu_aco._tensors.costs import integer_costs
from gpu_aco._tensors.fleets import Fleets
from gpu_aco._tensors.greedy import Places
from gpu_aco._tensors.grid import Grid
from gpu_aco._tensors.links import link_table
from gpu_aco._tensors.numbering import Numbering
from gpu_aco._tensors.orientation_table import orientation_table
from gpu_aco._tensors.tensors import MACHINE, Records, Tensors


@dataclass(frozen=True)
class Compiled:
    """Tensors, with what it takes to translate their numbers back."""

    problem: ProblemData
    today: Assessment
    grid: Grid
    tensors: Tensors
    indices: Sequence[int]  # [machine]: its index in the problem
    rotations: Sequence[int]  # [orientation]
    money: float  # what an integer cost of 1 stands for
    berths: Places

    @cached_property
    def homes(self) -> Poses:
        """Where each machine stands today, or its berth."""
        return _homes(self.problem, self.berths)

    def on(self, grid: Grid) -> "Compiled":
        """The same problem on another grid."""
        if grid == self.grid:
            return self
        if grid not in self._on_other_grids:
            self._on_other_grids[grid] = compile_problem(self.problem, grid, self.berths)
        return self._on_other_grids[grid]

    @cached_property
    def _on_other_grids(self) -> dict[Grid, "Compiled"]:
        return {}

    def poses(self, layout: Records) -> list[Pose | None]:
        poses = list(self.homes)
        for index, (orientation, x, y, _) in zip(self.indices, layout.tolist(), strict=True):
            if orientation >= self.tensors.count:
                corner = self.grid.coordinate(x), self.grid.coordinate(y)
                poses[index] = Pose(*corner, self.rotations[orientation])
        return poses

    def plan(self, layouts: Records) -> Plan:
        return [self.poses(layout) for layout in layouts.reshape(-1, self.tensors.count)]

    def todays_plan(self) -> Plan:
        return [self.problem.today] * self.tensors.periods

    def names(self, machines: Sequence[int]) -> list[str]:
        return [self.problem.machines[self.indices[machine]].name for machine in machines]


def compile_problem(problem: ProblemData, grid: Grid, berths: Places | None = None) -> Compiled:
    """Problems whose layouts are exchanged must be given the same `berths`."""
    numbering = Numbering.of(problem)
    movable = numbering.movable
    today = Assessment(problem, problem.today)
    if berths is None:
        berths = find_berths(today)
    at_home = problem.standing_at(_homes(problem, berths))
    fleets = Fleets(at_home, numbering)
    homes = Assessment(at_home, at_home.today) if berths else today
    can_stay, clashes = _stayers(homes, fleets, numbering)
    orientations = orientation_table(problem, grid, numbering, at_home.today, can_stay)
    costs = integer_costs(problem, grid, numbering, orientations, fleets.intensities)
    links = link_table(costs.flows, orientations, numbering)
    aisles = fleets.compile(grid, orientations, costs.money, clashes)
    straight = link_table(costs.straight, orientations, numbering) if aisles else links
    gaps = _gaps(problem, grid, numbering)

    machines = np.zeros(numbering.count, MACHINE)
    machines["stands"] = [problem.machines[index].at is not None for index in numbering.indices]
    # One that must leave today's place for a berth pays in any layout, and is new to the search.
    evicted = [numbering.numbers[index] for index in berths if problem.machines[index].at]
    machines["stands"][evicted] = False
    machines["can_stay"][:movable] = can_stay
    machines["home_x"], machines["home_y"] = orientations.homes.T
    machines["turns"] = orientations.counts
    machines["ports"] = orientations.port_counts
    machines["first_orientation"] = (
        numbering.count + np.cumsum(orientations.counts) - orientations.counts
    )
    machines["first_link"], machines["end_link"] = links.firsts[:-1], links.firsts[1:]
    machines["first_straight"], machines["end_straight"] = straight.firsts[:-1], straight.firsts[1:]
    machines["is_served"] = np.diff(aisles.first_ends) > 0 if aisles else False
    machines["widest_gap"][:movable] = gaps.max(axis=1, initial=0)

    handling = (
        float(costs.flows.period_weights.sum())
        * orientations.resolution
        * _typical_distance(problem, grid)
    )
    tensors = Tensors(
        width=grid.width,
        height=grid.height,
        resolution=orientations.resolution,
        movable=movable,
        machines=machines,
        orientations=orientations.records,
        shapes=orientations.shapes,
        ports=orientations.ports,
        tables=orientations.tables,
        corners=orientations.corners,
        links=links.records,
        link_weights=links.period_weights.sum(axis=0),
        period_weights=links.period_weights,
        straight=straight,
        move_costs=costs.prices * machines["stands"][:movable],
        prices=costs.prices,
        gaps=gaps,
        clashes=clashes,
        base_cost=straight.base_cost + costs.charges + int(costs.prices[evicted].sum()),
        cost_offset=float(np.float32(costs.smallest / 1024)),
        typical_cost=max(handling + links.base_cost + costs.charges, float(costs.smallest)),
        paths=compile_paths(at_home, grid, numbering, orientations, costs.money),
        aisles=aisles,
        evicted=len(evicted),
    )
    return Compiled(
        problem,
        today,
        grid,
        tensors,
        numbering.indices,
        orientations.rotations,
        costs.money,
        berths,
    )


def _homes(problem: ProblemData, berths: Places) -> Poses:
    return [berths.get(index, pose) for index, pose in enumerate(problem.today)]


def _typical_distance(problem: ProblemData, grid: Grid) -> float:
    """Cells that a flow travels in a good layout, if the machines huddle as the hall allows."""
    area = sum(machine.area for machine in problem.movable) / grid.cell**2
    across = max(1.0, min(math.sqrt(area), grid.width, grid.height))
    return (across + area / across) / 8


def _stayers(
    today: Assessment, fleets: Fleets, numbering: Numbering
) -> tuple[NDArray[np.bool_], NDArray[np.uint8]]:
    """Which movable machines may stay, and which pairs may not both, in true geometry."""
    can_stay = np.array([machine.at is not None for machine in today.problem.movable], np.bool_)
    clashes = np.zeros((numbering.movable, numbering.movable), np.uint8)
    numbers = np.array([numbering.numbers[index] for index in range(numbering.count)])
    alone = [numbers[rule.machines[0]] for rule in today.rules.against_floor]
    alone += fleets.unserved()
    too_near = np.array([*today.rules.too_near, *fleets.in_the_way()], np.intp).reshape(-1, 2).T
    lower, higher = np.sort(numbers[np.hstack([today.rules.crowded_pairs, too_near])], axis=0)
    both_move = higher < numbering.movable
    clashes[lower[both_move], higher[both_move]] = clashes[higher[both_move], lower[both_move]] = 1
    culprits = np.concatenate([alone, lower[~both_move]]).astype(np.intp)
    can_stay[culprits[culprits < numbering.movable]] = False
    return can_stay, clashes


def _gaps(problem: ProblemData, grid: Grid, numbering: Numbering) -> NDArray[np.int32]:
    gaps = np.zeros((numbering.movable, numbering.movable), np.int32)
    for rule in problem.separations:
        a, b = numbering.numbers[rule.a], numbering.numbers[rule.b]
        if max(a, b) < numbering.movable:
            cells = min(grid.above(rule.distance), max(grid.width, grid.height))
            gaps[a, b] = gaps[b, a] = max(gaps[a, b], cells)
    return gaps
