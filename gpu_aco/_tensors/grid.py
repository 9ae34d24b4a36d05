"""Choosing the grid, and refusing one that is too large."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gpu_aco import _limits
from gpu_aco._model.checks import usable_area
from gpu_aco._model.geometry import TOLERANCE
from gpu_aco._model.problem import ProblemData


class _Size(NamedTuple):
    cells: int
    trail_cells: float  # movable machines × cells


_LARGEST = _Size(_limits.GRID_CELLS, _limits.TRAIL_CELLS)
# A chosen grid stays within these.
_WORKABLE = _Size(1_000_000, 50_000_000)
_COMFORTABLE = _Size(40_000, 10_000_000)


@dataclass(frozen=True)
class Grid:
    cell: float
    width: int
    height: int

    @classmethod
    def over(cls, problem: ProblemData, cell: float) -> "Grid":
        blank = cls(cell, 0, 0)
        floor = problem.floor
        return cls(cell, max(1, blank.above(floor.width)), max(1, blank.above(floor.height)))

    @property
    def cells(self) -> int:
        return self.width * self.height

    @property
    def slack(self) -> float:
        """Rounding noise to ignore. Twice this is still within the tolerance of the rules."""
        return TOLERANCE / 5 * min(1.0, self.cell)

    def above(self, length: float) -> int:
        """The first grid line at or above a coordinate."""
        return math.ceil((length - self.slack) / self.cell)

    def below(self, length: float) -> int:
        """The last grid line at or below a coordinate."""
        return math.floor((length + self.slack) / self.cell)

    def coordinate(self, line: int) -> float:
        return float(f"{line * self.cell:.15g}")

    def within(self, movable: int, size: _Size) -> bool:
        return (
            max(self.width, self.height) <= _limits.GRID_SIDE
            and self.cells <= size.cells
            and self.cells * movable <= size.trail_cells
        )


def choose_grid(problem: ProblemData) -> Grid:
    movable = len(problem.movable)
    if problem.floor.cell is None:
        return _suitable_grid(problem, movable)
    grid = Grid.over(problem, problem.floor.cell)
    if not grid.within(movable, _LARGEST):
        raise problem.error(
            "floor.cell",
            f"a cell of {grid.cell:g} makes a grid of {grid.width:,} × {grid.height:,} cells for "
            f"{movable:,} movable machines. The limits are {_limits.GRID_SIDE:,} cells a side, "
            f"{_limits.GRID_CELLS:,} cells, and {_limits.TRAIL_CELLS:,} machines × cells. "
            f"Use a coarser cell, such as {coarser_cell(problem, _WORKABLE.trail_cells):g}.",
        )
    return grid


def coarser_cell(problem: ProblemData, trail_cells: float) -> float:
    """The finest round cell that keeps movable machines × cells within `trail_cells`."""
    movable = len(problem.movable)
    return list(_round_grids(problem, movable, trail_cells))[-1].cell


def _round_grids(problem: ProblemData, movable: int, trail_cells: float) -> Iterator[Grid]:
    """Workable grids with a cell of 1, 2, 2.5 or 5 times a power of ten, coarsest first."""
    exponent = math.ceil(math.log10(max(problem.floor.width, problem.floor.height)))
    while True:
        for digits in ("5", "2.5", "2", "1"):
            grid = Grid.over(problem, float(f"{digits}e{exponent}"))
            if grid.cells > 1 and not grid.within(movable, _Size(_WORKABLE.cells, trail_cells)):
                return
            yield grid
        exponent -= 1


def _suitable_grid(problem: ProblemData, movable: int) -> Grid:
    lengths = np.array(list(_lengths(problem)))

    def exact(grid: Grid) -> bool:
        rest = lengths - np.rint(lengths / grid.cell) * grid.cell
        return bool((np.abs(rest) <= grid.slack).all())

    unit = Grid.over(problem, 1.0)
    if exact(unit) and unit.within(movable, _WORKABLE):
        return unit
    grids = list(_round_grids(problem, movable, _WORKABLE.trail_cells))
    sizes = [(machine.width, machine.height) for machine in problem.movable]
    area = sum(width * height for width, height in sizes)
    affordable = min(0.08 * area, (usable_area(problem) - area) / 4)
    half_side = min((min(size) / 2 for size in sizes), default=math.inf)

    def waste(grid: Grid) -> float:
        cells = sum(grid.above(width) * grid.above(height) for width, height in sizes)
        return cells * grid.cell**2 - area

    def rounds_little(grid: Grid) -> bool:
        return grid.cell <= half_side and waste(grid) <= affordable + grid.slack * area

    # Best is a grid that rounds nothing; next, the coarsest that rounds little.
    whole = (grid for grid in grids if exact(grid) and grid.within(movable, _COMFORTABLE))
    close = filter(rounds_little, grids)
    return next(whole, None) or next(close, None) or min(grids[-4:], key=waste)


def _lengths(problem: ProblemData) -> Iterator[float]:
    """Every length but the ports, which are never rounded to cells."""
    floor = problem.floor
    yield from (floor.width, floor.height, *problem.path_widths)
    for boxes in (floor.blocked, floor.aisles, *floor.zones.values()):
        for box in boxes:
            yield from box
    for machine in problem.machines:
        yield from (machine.width, machine.height, *machine.clearance)
        if machine.at:
            yield from (machine.at.x, machine.at.y)
    yield from (separation.distance for separation in problem.separations)
