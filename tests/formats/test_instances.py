"""QAPLIB and single-row files keep their published cost."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gpu_aco
from gpu_aco import InputError
from gpu_aco._formats.embedding import grid_points


def manhattan(points):
    points = np.array(points)
    return np.abs(points[:, None] - points).sum(axis=2)


def written(path, *parts, separator=" "):
    rows = (row for part in parts for row in np.atleast_2d(part))
    path.write_text("\n".join(separator.join(map(str, row)) for row in rows))
    return path


@pytest.mark.parametrize("distances_first", [True, False])
@pytest.mark.parametrize("heading", [6, [6, 1234]])
def test_a_qaplib_grid_with_a_hole(tmp_path, distances_first, heading):
    distances = 10 * manhattan([(0, 0), (2, 1), (1, 0), (0, 1), (2, 0), (3, 1)])
    flows = np.random.default_rng(0).integers(0, 9, (6, 6))
    matrices = (distances, flows) if distances_first else (flows, distances)
    problem = gpu_aco.load(written(tmp_path / "six.dat", heading, *matrices))
    best = min((flows * distances[np.ix_(p, p)]).sum() for p in permutations(range(6)))
    assert gpu_aco.solve(problem, iterations=15).cost.total == best


@pytest.mark.parametrize(
    ("before", "after"), [("4 56", ""), ("4\n56", ""), ("4", "56"), ("4", "optimum: 56")]
)
def test_an_optimum_beside_the_matrices_is_passed_over(tmp_path, before, after):
    matrices = manhattan([(0, 0), (1, 0), (0, 1), (1, 1)]), np.triu(np.arange(16).reshape(4, 4), 1)
    plain = gpu_aco.load(written(tmp_path / "plain.dat", 4, *matrices))
    marked = gpu_aco.load(written(tmp_path / "marked.dat", before, *matrices, after))
    assert (marked.floor, marked.flows) == (plain.floor, plain.flows)


@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 5)), min_size=2, unique=True))
def test_any_points_of_a_grid_are_found_again(points):
    found, cell = grid_points(manhattan(points).astype(float))
    assert sorted((cell * manhattan(found)).ravel()) == sorted(manhattan(points).ravel())


@pytest.mark.parametrize("part", [np.array, np.triu, np.tril])
def test_a_single_row_counts_each_pair_once(tmp_path, part):
    lengths, weights = [4, 1, 2], np.array([[0, 1, 5], [1, 0, 2], [5, 2, 0]])
    problem = gpu_aco.load(written(tmp_path / "R3", 3, lengths, part(weights), separator=","))
    # The order 1, 3, 2 has its centres at 2, 5 and 6.5.
    assert gpu_aco.solve(problem, iterations=5).cost.total == 5 * 3 + 2 * 1.5 + 1 * 4.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3\n0 1 1 1 0 1 1 1 0\n0 5 2 5 0 4 2 4 0", "neither matrix .* Manhattan distances"),
        ("3\n0 1 2 1 0 1", "has 18 numbers and a single row has 12, but this has 6"),
        ("2\n1 1\n0 x\n1 0", "line 3: 'x' is not a number"),
        ("2\n1 1\n0 2\n1 0", "symmetric or a triangle"),
        ("1\n" + "9" * 400 + " 0", "number 2 is over 1e"),
        ("99999\n1 2", "1 to 2,000 machines"),
    ],
)
def test_others_are_refused(tmp_path, text, message):
    (tmp_path / "odd.dat").write_text(text)
    with pytest.raises(InputError, match=f"odd.dat: .*{message}"):
        gpu_aco.load(tmp_path / "odd.dat")
