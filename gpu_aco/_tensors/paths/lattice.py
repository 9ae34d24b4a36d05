"""The lines along which the search moves a carrier's centre.

They are the same in every layout and on every grid, so that what has its paths on one grid has
them on another.
"""

import math
from typing import NamedTuple

import numpy as np

from gpu_aco._model.geometry import Boxes
from gpu_aco._model.paths.lines import Lattice, Lines
from gpu_aco._model.problem import ProblemData
from gpu_aco._tuning import TUNING

_MOST_LINES = 700  # on one axis, of the regular ones and again of the others


class Ruling(NamedTuple):
    lattice: Lattice
    half_width: float  # of the carrier that the search uses
    spacing: float  # of the regular lines


def searched_width(problem: ProblemData, width: float) -> float:
    """A carrier far too narrow for the hall is widened. Where that passes, the true one does."""
    floor = problem.floor
    widened = max(width, 2 * max(floor.width, floor.height) / _MOST_LINES)
    return max(width, min(widened, floor.width, floor.height))


def rule_lines(problem: ProblemData, cell: float, half_width: float, marks: Boxes) -> Ruling:
    """Regular lines, which touch the low sides of machines on a grid; and those along `marks`.

    They are so close that any obstacle closes one, and that any side has one across from it.
    """
    floor = problem.floor
    spacing = _spacing(problem, cell, half_width)

    def lines(axis: int, hall: float) -> Lines:
        regular = np.arange(math.ceil(hall / spacing) + 1) * spacing - half_width
        wanted = list(dict.fromkeys(np.round(marks[:, axis::2], 7).ravel().tolist()))
        return Lines(np.append(regular, wanted[:_MOST_LINES]), hall, half_width)

    return Ruling(Lattice(lines(0, floor.width), lines(1, floor.height)), half_width, spacing)


def _spacing(problem: ProblemData, cell: float, half_width: float) -> float:
    """A whole number of cells, or a whole part of one."""
    floor = problem.floor
    least = max(floor.width, floor.height) / _MOST_LINES
    sides = (side for machine in problem.machines for side in (machine.width, machine.height))
    smallest_side = min(filter(None, sides), default=half_width)
    most = min(half_width, max(smallest_side, least))
    if cell > most:
        return cell / math.ceil(cell / most - 1e-9)
    wanted = min(most, max(2 * half_width / TUNING.lattice.lines_to_a_width, least))
    return cell * max(1, math.floor(wanted / cell + 1e-9))
