"""Plants of real sizes and measures. Each has a legal layout, so none may crash or be refused.

GPU_ACO_PLANTS=2000 runs so many in place of the usual few.
"""

import os

import pytest

import gpu_aco
from gpu_aco import InfeasibleError, Problem
from tests.support import oracle
from tests.support.backends import engine_or_skip
from tests.support.plants import real_plant

PLANTS = int(os.environ.get("GPU_ACO_PLANTS", "20"))


def solved(problem, **options):
    """A search of three iterations may end before it has opened every path, and asks for more."""
    try:
        return gpu_aco.solve(problem, iterations=3, ants=1, threads=1, **options)
    except InfeasibleError:
        if not problem.has_paths:
            raise
    return gpu_aco.solve(problem, iterations=300, ants=1, threads=1, seed=options["seed"])


@pytest.mark.parametrize("seed", range(PLANTS))
def test_a_plant_with_a_legal_layout_is_solved(seed):
    engine_or_skip("cpu")
    document, legal_poses = real_plant(seed)
    assert oracle.is_legal(document, legal_poses)
    method = "classic" if seed % 5 == 4 else "refine"
    result = solved(Problem.from_dict(document), method=method, seed=seed)
    assert not result.faults
    for period in range(len(result.layouts)):
        assert oracle.is_legal(document, oracle.poses_in(result, period))
    if not document["floor"]["path_width"]:  # the oracle's paths are too slow for such halls
        oracle.assert_sound(document, result)
