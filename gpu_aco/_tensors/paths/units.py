"""The whole numbers in which the search measures and fines paths."""

import math

from gpu_aco._model.problem import ProblemData
from gpu_aco._tensors.grid import Grid
from gpu_aco._tensors.paths.carrier import LONGEST

_DEAREST = 64.0  # a higher off_aisle steers the search no differently, and would cost precision
_WINDING = 3  # times the hall's width and height that a path is measured up to


def searched_off_aisle(problem: ProblemData) -> float:
    return min(problem.floor.off_aisle, _DEAREST)


def length_unit(problem: ProblemData, grid: Grid, resolution: int) -> int:
    """In the units of the ports."""
    longest = _WINDING * (grid.width + grid.height) * resolution * searched_off_aisle(problem)
    return math.ceil(longest / LONGEST)


def most_cut_off(problem: ProblemData) -> int:
    """A bound on a plan's fines: one for each end, and three for each trip along aisles."""
    machines, fleets = len(problem.machines), len(problem.aisle_carriers)
    ends = 2 * machines * (len(problem.path_widths) + fleets)
    trips = min(len(problem.flows_of_whole or problem.flows), fleets * machines**2)
    return (ends + 3 * trips) * len(problem.flows_by_period)


def fine(problem: ProblemData) -> int:
    return 2**62 // (most_cut_off(problem) + 1)
