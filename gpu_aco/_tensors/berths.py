"""Berths: places off the grid, for machines that a chosen grid leaves no room for.

A zone may fit its machines to the millimetre, wherever the grid's lines fall. A machine there that
has no legal place today gets a berth, found in true geometry. The search takes that for its home,
which it may leave at no cost, and which is judged exactly like any other home.
"""

from collections import defaultdict
from collections.abc import Sequence

from gpu_aco._model.assessment import Assessment
from gpu_aco._model.problem import ProblemData
from gpu_aco._tensors.floor_rules import FloorRules
from gpu_aco._tensors.greedy import GreedyPacker, Places
from gpu_aco._tensors.grid import Grid, choose_grid, refining_grid, rounds

_MOST_TOGETHER = 30  # among more machines than this, ants find room that a greedy packer does not


def find_berths(today: Assessment) -> Places:
    """None on a grid that the user gave, which is a wish to stand on it."""
    problem = today.problem
    if problem.floor.cell or not (homeless := _homeless(today)):
        return {}
    grid = choose_grid(problem)
    if not rounds(problem, grid):
        return {}
    grid = Grid.over(problem, grid.cell, refining_grid(problem).slack)  # which is the stricter
    by_zone = defaultdict(list)
    for index in homeless:
        by_zone[problem.machines[index].zone].append(index)
    staying = {index: pose for index, pose in enumerate(problem.today) if pose}
    for index in homeless:
        staying.pop(index, None)
    on_grid, anywhere = GreedyPacker(problem, grid), GreedyPacker(problem, None)
    rules = FloorRules(problem, grid)
    berths: Places = {}
    for zone in sorted(by_zone, key=lambda zone: zone is None):  # zones first, then the hall
        neighbours = {
            index: pose for index, pose in staying.items() if problem.machines[index].zone == zone
        }
        together = by_zone[zone]
        if len(together) > _MOST_TOGETHER:
            together = []
        elif on_grid.pack(together, neighbours | berths) is not None:
            continue
        misfits = _misfits(problem, by_zone[zone], rules)
        # Best is room for all, that takes no other machine's place.
        attempts = [(together, staying), (together, neighbours), (misfits, staying), (misfits, {})]
        found = (anywhere.pack(some, others | berths) for some, others in attempts if some)
        berths |= next(filter(None, found), {})
    return berths


def _homeless(today: Assessment) -> list[int]:
    """Those without a place, and those that must leave theirs: of two in one zone, the later."""
    machines = today.problem.machines
    homeless = {index for index, machine in enumerate(machines) if machine.at is None}
    homeless |= {rule.machines[0] for rule in today.rules.against_floor}
    crowded = zip(*(indices.tolist() for indices in today.rules.crowded_pairs), strict=True)
    for one, other in [*crowded, *today.rules.too_near]:
        if machines[other].fixed:
            homeless.add(one)
        elif machines[one].fixed:
            homeless.add(other)
        elif machines[one].zone and machines[one].zone == machines[other].zone:
            homeless.add(one if one in homeless else other)
    return sorted(index for index in homeless if not machines[index].fixed)


def _misfits(problem: ProblemData, indices: Sequence[int], rules: FloorRules) -> list[int]:
    """Those that have no place on the grid even on an empty floor."""
    return [
        index
        for index in indices
        if all(rules.corners(index, turn)[1] for turn in problem.machines[index].rotations)
    ]
