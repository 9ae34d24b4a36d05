import pytest

from gpu_aco import InputError, Problem
from gpu_aco._tensors.grid import building_grids, choose_grid, refining_grid
from tests.support.problems import machine


def cell_for(floor, *sizes):
    return choose_grid(Problem(floor, [machine(f"M{i}", *s) for i, s in enumerate(sizes)])).cell


@pytest.mark.parametrize(
    ("floor", "sizes", "cell"),
    [
        ((20, 10), [(4, 2), (6, 2)], 1),  # whole lengths
        ((1000, 1000), [(40, 20)], 1),
        ((20, 10), [(4.5, 2), (6, 2)], 0.5),  # the coarsest that rounds nothing
        ((3.6, 1.2), [(1.2, 1.2)] * 3, 0.2),
        ((36_000, 20_000), [(4500, 2000), (1500, 1000)], 500),  # millimetres
        ((40, 25), [(3.37, 2.11), (5.08, 1.93)], 0.2),  # the coarsest that rounds little
    ],
)
def test_the_chosen_cell(floor, sizes, cell):
    assert cell_for(floor, *sizes) == cell


@pytest.mark.parametrize(
    ("floor", "size", "refining", "building"),
    [
        ({}, (4, 2), 1, [1]),
        ({}, (3.37, 2.11), 0.01, [0.25, 0.2, 0.05]),
        ({}, (10 / 3, 2), 0.0005, [1, 0.5, 0.05]),  # no cell rounds nothing, so the finest
        ({"cell": 0.05}, (4, 2), 0.05, [1, 0.05]),
        ({"cell": 0.03}, (4, 2), 0.03, [0.03]),  # no round cell is a multiple
    ],
)
def test_refining_ants_get_a_finer_grid_within_the_builders(floor, size, refining, building):
    problem = Problem({"width": 40, "height": 25, **floor}, [machine("A", *size)])
    grid = refining_grid(problem)
    assert grid.cell == refining
    assert [each.cell for each in building_grids(problem, grid)] == building


def test_a_huge_hall_with_tiny_machines_still_gets_a_workable_grid():
    assert cell_for((1e9, 1e9), (1, 1)) == 1e6


@pytest.mark.parametrize(("side", "count"), [(1000, 100), (300, 2000)])
def test_the_stated_sizes_are_accepted(side, count):
    assert cell_for({"width": side, "height": side, "cell": 1}, *[(2, 2)] * count) == 1


@pytest.mark.parametrize(
    ("width", "height", "cell", "count"),
    [(100, 100, 1e-9, 1), (20_000, 2, 1, 1), (900, 900, 1, 1000)],
)
def test_too_large_a_grid_is_refused_with_a_cell_that_works(width, height, cell, count):
    floor = {"width": width, "height": height, "cell": cell}
    with pytest.raises(InputError, match=r"floor\.cell: .*coarser cell, such as") as caught:
        cell_for(floor, *[(1, 1)] * count)
    advice = float(str(caught.value).split()[-1].rstrip("."))
    assert cell_for({**floor, "cell": advice}, *[(1, 1)] * count) == advice
