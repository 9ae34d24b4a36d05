"""Refining ants never look at cells, so their grid may be as fine as the problem is."""

import random
import tracemalloc

import pytest

import gpu_aco
from gpu_aco import Problem
from tests.support import oracle
from tests.support.backends import engine_or_skip
from tests.support.problems import box, flow, machine, shop, with_periods


def measured_shop(**floor):
    sizes = [(3.372, 2.113), (2.081, 1.934), (1.507, 2.719), (2.244, 2.244)]
    machines = [machine(f"M{i}", *size) for i, size in enumerate(sizes)]
    flows = [flow(f"M{i}", f"M{i + 1}", 5 - i) for i in range(3)]
    return shop(30.41, 20.07, machines, flows, **floor)


def solved(document, **options):
    result = gpu_aco.solve(Problem.from_dict(document), **{"ants": 2, "iterations": 60} | options)
    oracle.assert_sound(document, result)
    return result


def test_machines_touch_to_the_millimetre(engine):
    pair = [machine("A", 3.372, 2.113), machine("B", 2.081, 1.934)]
    result = solved(shop(30.41, 20.07, pair, [flow("A", "B")]), backend=engine.name)
    assert result.run.settings["cell"] == 0.001
    assert result.cost.total == pytest.approx((2.113 + 1.934) / 2, abs=0.0011)


def test_a_chosen_cell_costs_no_floor():
    machines = [machine(name, 3.37, 1.21, rotatable=False) for name in "ABC"]
    assert not solved(shop(10.11, 1.21, machines, [flow("A", "C")])).faults


def test_a_bay_that_only_the_given_cell_can_fill_is_filled():
    """The floor has so much room that the first grid to build on is coarse."""
    machines = [machine(name, 3.37, 2, zone="bay", rotatable=False) for name in "ABC"]
    bay = {"bay": [{"x": 0, "y": 0, "width": 10.11, "height": 2}]}
    engine_or_skip("cpu")
    assert not solved(shop(20, 6, machines, zones=bay, cell=0.01), iterations=3).faults


def test_a_fine_cell_takes_no_memory():
    engine_or_skip("cpu")
    solved(measured_shop(cell=1), iterations=1)  # so that all is imported
    tracemalloc.start()
    result = solved(measured_shop(cell=0.02))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.run.settings["cell"] == 0.02
    assert peak < 2 * 1521 * 1004  # bytes, where one machine's trail would take 4 for each cell


@pytest.mark.parametrize("floor", [{}, {"path_width": 1.2}])
def test_a_search_on_a_coarse_grid_starts_from_a_fine_layout(floor):
    first = solved(measured_shop(**floor))
    again = gpu_aco.solve(first.problem, start=first, method="classic", ants=1, iterations=2)
    assert again.run.settings["cell"] > first.run.settings["cell"] == 0.001
    assert not again.faults
    assert again.cost.total <= first.cost.total


@pytest.mark.parametrize(("hall", "side"), [((100, 60), 2.137), ((24, 20), 7 / 3)])
def test_a_grid_of_billions_of_cells_is_searched(engine, hall, side):
    pair = [machine("A", side, 1.5, clearance=0.5), machine("B", 3, 2)]
    result = solved(shop(*hall, pair, [flow("A", "B")]), backend=engine.name, iterations=3)
    assert hall[0] * hall[1] / result.run.settings["cell"] ** 2 > 2**31


@pytest.mark.parametrize("cell", [0.001, 0.0254 / 8])
def test_a_given_cell_may_be_as_fine_as_a_chosen_one(cell):
    pit = {"Pit": [box(317 * cell, 911 * cell, 2130 * cell, 1631 * cell)]}
    machines = [machine("A", 2130 * cell, 1631 * cell, zone="Pit"), machine("B", 3, 2)]
    result = solved(shop(100, 60, machines, [flow("A", "B")], cell=cell, zones=pit), iterations=3)
    assert result.run.settings["cell"] == cell


def test_a_place_that_only_a_coarse_grid_would_overlook_is_not_taken():
    """At a whole x, the machine would poke 1e-9 out of the hall."""
    machines = [
        machine("A", 4.666666667, 3, rotatable=False),
        machine("Door", 0, 0, at=(15.666666666, 2.5), fixed=True),
    ]
    solved(with_periods(shop(15.666666666, 6, machines), 2), iterations=3)


@pytest.mark.parametrize("floor", [{"cell": 1}, {}])
def test_a_full_row_of_more_cells_than_classic_ants_can_score(floor):
    engine_or_skip("cpu")
    rng = random.Random(0)
    machines = [machine(f"M{i}", rng.randint(30, 170), 1, rotatable=False) for i in range(200)]
    flows = [flow(f"M{i}", f"M{rng.randrange(i)}", rng.randint(1, 9)) for i in range(1, 200)]
    document = shop(sum(each["width"] for each in machines), 1, machines, flows, **floor)
    assert document["floor"]["width"] > 16_384
    assert solved(document, iterations=20).cost.total < solved(document, iterations=1).cost.total
