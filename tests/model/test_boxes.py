"""The ways with many rectangles agree with the plain ones."""

import numpy as np
import pytest

import gpu_aco
from gpu_aco._model.boxes import overlapping_pairs, painted, uncovered, uncovered_area
from gpu_aco._model.geometry import overlaps, stack
from gpu_aco._model.parts import Box
from gpu_aco._tensors.corners import Corners
from tests.support.problems import box, machine, shop


def scattered(count, seed=0):
    rng = np.random.default_rng(seed)
    corners = rng.integers(0, 54, (count, 2))
    return np.hstack([corners, corners + rng.integers(0, 7, (count, 2))])


def filled(rectangles):
    cells = np.zeros((60, 60), bool)
    for x0, y0, x1, y1 in rectangles.astype(int):
        cells[y0:y1, x0:x1] = True
    return cells


@pytest.mark.parametrize("count", [5, 300])
def test_few_and_many(count):
    first, second = scattered(count), scattered(count, 1)
    expected = np.nonzero(overlaps(first[:, None], second))
    found = overlapping_pairs(first.astype(float), second.astype(float))
    assert sorted(zip(*found, strict=True)) == sorted(zip(*expected, strict=True))
    assert np.array_equal(painted(first, 60, 60), filled(first))
    pieces = stack(uncovered(Box(0, 0, 60, 60), first.astype(float)))
    assert np.array_equal(filled(pieces), ~filled(first))
    areas = (pieces[:, 2:] - pieces[:, :2]).prod(axis=1).sum()
    assert areas == uncovered_area(Box(0, 0, 60, 60), first.astype(float)) == (~filled(first)).sum()


@pytest.mark.parametrize("wish", [(30, 30), (0, 59), (-40, 200)])
def test_the_nearest_free_corner(wish):
    corners = Corners((0, 0, 60, 60)).without(scattered(1500))
    rows, columns = np.nonzero(corners.mask(60, 60))
    x, y = corners.nearest(*wish)
    assert corners.has(x, y)
    assert np.hypot(x - wish[0], y - wish[1]) == np.hypot(columns - wish[0], rows - wish[1]).min()


def test_a_heap_of_machines_has_faults_in_proportion():
    heap = shop(30, 30, [machine(f"M{number}", at=(0, 0)) for number in range(300)])
    faults = gpu_aco.evaluate(gpu_aco.Problem.from_dict(heap)).faults
    assert len(faults) < 11 * 300
    assert "'M0' is too close to 289 more." in faults


def test_what_is_too_intricate_is_refused():
    strips = [box(n, 0, 0.5, 300) for n in range(300)] + [box(0, n, 300, 0.5) for n in range(300)]
    zoned = shop(300, 300, [machine("A", 0.2, 0.2, zone="lattice")], zones={"lattice": strips})
    with pytest.raises(gpu_aco.InputError, match=r"zones\.lattice: .* more than 50,000"):
        gpu_aco.solve(gpu_aco.Problem.from_dict(zoned))
