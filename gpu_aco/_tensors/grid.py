"""Choosing the grids, and refusing one that is too large.

Classic ants score every cell, so their grid must be coarse. Refining ants never look at cells.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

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
# What rounding may add to the machines' area: in a final layout, and in a first one.
_WASTE = 0.08
_WASTE_AT_FIRST = 0.2
_FINEST_SIDE = 2**17  # cells. This leaves room for ports between them, in float32


@dataclass(frozen=True)
class Grid:
    cell: float
    width: int
    height: int
    slack: float  # rounding noise to ignore. Twice this is still within the rules' tolerance

    @classmethod
    def over(cls, problem: ProblemData, cell: float, slack: float | None = None) -> "Grid":
        blank = cls(cell, 0, 0, slack or TOLERANCE / 5 * min(1.0, cell))
        width, height = (max(1, blank.above(side)) for side in problem.floor.box[2:])
        return replace(blank, width=width, height=height)

    @property
    def cells(self) -> int:
        return self.width * self.height

    def above(self, length: float) -> int:
        """The first grid line at or above a coordinate."""
        return math.ceil((length - self.slack) / self.cell)

    def below(self, length: float) -> int:
        """The last grid line at or below a coordinate."""
        return math.floor((length + self.slack) / self.cell)

    def coordinate(self, line: int) -> float:
        return float(f"{line * self.cell:.15g}")

    def divides(self, length: float) -> bool:
        return abs(length - round(length / self.cell) * self.cell) <= self.slack

    def within(self, movable: int, size: _Size) -> bool:
        return (
            max(self.width, self.height) <= _limits.GRID_SIDE
            and self.cells <= size.cells
            and self.cells * movable <= size.trail_cells
        )


def choose_grid(problem: ProblemData) -> Grid:
    """The one for classic ants."""
    movable = len(problem.movable)
    if problem.floor.cell is None:
        return _suitable_grid(problem, list(_round_grids(problem, _WORKABLE.trail_cells)), _WASTE)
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


def refining_grid(problem: ProblemData) -> Grid:
    """The classic ants' grid; or, if that was chosen and rounds anything, a finer one within it."""
    if problem.floor.cell:
        return _given_refining_grid(problem, problem.floor.cell)
    coarse = choose_grid(problem)
    if not rounds(problem, coarse):
        return coarse
    reach = max(map(abs, (*_lengths(problem), *_port_offsets(problem))))
    finest = coarse
    for cell in _round_cells(coarse.cell):
        if reach / cell > _FINEST_SIDE:
            break
        grid = Grid.over(problem, cell)
        if _is_multiple(coarse, grid):
            finest = grid
            if not rounds(problem, grid):
                break
    return finest


def _given_refining_grid(problem: ProblemData, cell: float) -> Grid:
    grid = Grid.over(problem, cell)
    if max(grid.width, grid.height) > _limits.REFINING_SIDE:
        raise problem.error(
            "floor.cell",
            f"a cell of {cell:g} makes a grid of {grid.width:,} × {grid.height:,} cells, and the "
            f"limit is {_limits.REFINING_SIDE:,} a side. Use a coarser cell, or leave it out.",
        )
    return grid


def building_grids(problem: ProblemData, grid: Grid) -> list[Grid]:
    """Those to try for a first layout that is then refined on `grid`, coarsest first.

    They ignore no more noise than it does, so that what is legal on them is legal on it.
    """
    return [
        Grid.over(problem, coarser.cell, grid.slack) for coarser in _coarser_grids(problem, grid)
    ]


def _coarser_grids(problem: ProblemData, grid: Grid) -> list[Grid]:
    movable = len(problem.movable)
    workable = _round_grids(problem, _WORKABLE.trail_cells)
    coarser = [other for other in workable if _is_multiple(other, grid)]
    can_be_scored = grid.within(movable, _LARGEST)
    if grid.within(movable, _COMFORTABLE) or (can_be_scored and not coarser):
        return [grid]
    if not coarser:  # a given cell that is not round, such as an inch
        return [_workable_multiple(problem, grid)]
    finest = grid if problem.floor.cell and can_be_scored else coarser[-1]
    suitable = [_suitable_grid(problem, coarser, waste) for waste in (_WASTE_AT_FIRST, _WASTE)]
    return list(dict.fromkeys([*suitable, finest]))


def rounds(problem: ProblemData, grid: Grid) -> bool:
    """Whether any length is not a whole number of cells."""
    return not all(map(grid.divides, _lengths(problem)))


def coarser_cell(problem: ProblemData, trail_cells: float) -> float:
    """The finest round cell that keeps movable machines × cells within `trail_cells`."""
    return list(_round_grids(problem, trail_cells))[-1].cell


def round_cell(most: float) -> float:
    """The largest round length up to `most`."""
    return next(cell for cell in _round_cells(most) if cell <= most)


def _workable_multiple(problem: ProblemData, grid: Grid) -> Grid:
    multiples = (Grid.over(problem, grid.cell * 2**times) for times in itertools.count(1))
    return next(other for other in multiples if other.within(len(problem.movable), _WORKABLE))


def _is_multiple(coarse: Grid, fine: Grid) -> bool:
    times = coarse.cell / fine.cell
    return math.isclose(times, round(times), rel_tol=1e-12)


def _round_cells(length: float) -> Iterator[float]:
    """1, 2, 2.5 and 5 times the powers of ten, from above a length and down for ever."""
    for exponent in itertools.count(math.ceil(math.log10(length)), -1):
        for digits in ("5", "2.5", "2", "1"):
            yield float(f"{digits}e{exponent}")


def _round_grids(problem: ProblemData, trail_cells: float) -> Iterator[Grid]:
    """The workable ones, coarsest first."""
    movable = len(problem.movable)
    for cell in _round_cells(max(problem.floor.width, problem.floor.height)):
        grid = Grid.over(problem, cell)
        if grid.cells > 1 and not grid.within(movable, _Size(_WORKABLE.cells, trail_cells)):
            return
        yield grid


def _suitable_grid(problem: ProblemData, grids: Sequence[Grid], most_waste: float) -> Grid:
    """Of some workable ones, coarsest first."""
    movable = len(problem.movable)
    unit = Grid.over(problem, 1.0)
    if unit in grids and not rounds(problem, unit):
        return unit
    sizes = [(machine.width, machine.height) for machine in problem.movable]
    area = sum(width * height for width, height in sizes)
    spare = usable_area(problem, enough=area + 4 * most_waste * area) - area
    affordable = min(most_waste * area, spare / 4)
    half_side = min((min(size) / 2 for size in sizes), default=math.inf)

    def waste(grid: Grid) -> float:
        cells = sum(grid.above(width) * grid.above(height) for width, height in sizes)
        return cells * grid.cell**2 - area

    def rounds_little(grid: Grid) -> bool:
        return grid.cell <= half_side and waste(grid) <= affordable + grid.slack * area

    # Best is a grid that rounds nothing; next, the coarsest that rounds little.
    comfortable = (grid for grid in grids if grid.within(movable, _COMFORTABLE))
    whole = (grid for grid in comfortable if not rounds(problem, grid))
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
        yield from (machine.width, machine.height, *machine.clearance, *machine.workspace)
        if machine.at:
            yield from (machine.at.x, machine.at.y)
    yield from (separation.distance for separation in problem.separations)


def _port_offsets(problem: ProblemData) -> Iterator[float]:
    for machine in problem.machines:
        yield from (*machine.input, *machine.output)
