"""Searches in shops whose carriers keep to the aisles, with everything else that a search can have.

GPU_ACO_SHOPS=500 runs so many random ones in place of the usual few.
"""

import os
import shutil
from pathlib import Path

import pytest

import gpu_aco
from gpu_aco import Problem
from tests.run.test_checkpoint import stopped
from tests.support import oracle
from tests.support.aisles import at_the_front, corridor_shop, random_aisle_shop
from tests.support.backends import engine_or_skip
from tests.support.problems import EXAMPLE, flow, machine

SHOPS = int(os.environ.get("GPU_ACO_SHOPS", "20"))
SAMPLES = Path(__file__).parents[1] / "samples"


def solved(document, **options):
    engine_or_skip("cpu")
    options = {"iterations": 60, "ants": 2, "threads": 1} | options
    result = gpu_aco.solve(Problem.from_dict(document), **options)
    oracle.assert_sound(document, result)
    return result


@pytest.fixture(scope="module")
def example():
    return gpu_aco.load(EXAMPLE).to_dict()


@pytest.mark.parametrize("seed", range(SHOPS))
def test_a_shop_with_a_legal_layout_is_solved(seed):
    document, _ = random_aisle_shop(seed, machines=5 + seed % 4)
    solved(document, method="classic" if seed % 5 == 4 else "refine", seed=seed)


@pytest.mark.parametrize("seed", range(max(1, SHOPS // 10)))
def test_a_large_one_is_too(seed):
    engine_or_skip("cpu")
    document, _ = random_aisle_shop(seed, machines=150, step=0.001)
    result = gpu_aco.solve(Problem.from_dict(document), iterations=20, ants=1, seed=seed)
    assert not result.faults
    assert oracle.is_legal(document, oracle.poses_in(result))


def test_a_machine_that_stands_back_may_stay():
    standing_back = at_the_front("A", 4, 2, (10.13, 10.5), move_cost=100)
    result = solved(corridor_shop(standing_back, flows=[flow("In", "A"), flow("A", "Out")]))
    assert result.cost.moving == 0


def test_what_is_in_the_way_today_is_named_and_mended(caplog):
    machines = (
        at_the_front("A", 4, 1, (10, 11), move_cost=500),
        machine("Bin", 1, 1, (11.5, 8), move_cost=5),
    )
    document = corridor_shop(*machines, flows=[flow("In", "A"), flow("A", "Out")])
    assert (
        "'Bin' is between 'A' and the aisle"
        in gpu_aco.evaluate(Problem.from_dict(document)).faults[0]
    )
    assert solved(document).cost.moving == 5
    assert "'Bin' is between 'A' and the aisle" in caplog.text


def test_a_machine_without_a_flow_on_the_aisles_needs_no_frontage():
    served = [at_the_front(name, 6, 2) for name in "AB"]
    flows = [flow("In", "A"), flow("B", "Out"), flow("A", "Store", carrier="Crane")]
    document = corridor_shop(*served, machine("Store", 6, 2), flows=flows, length=6)
    document["carriers"].append({"name": "Crane", "path_width": 0})
    assert oracle.poses_in(solved(document))["Store"]["y"] in (0, 11)


def test_pins_and_a_limit_on_moves_hold(example):
    result = solved(example, pin=["Band saw"], max_moves=3)
    moved = [name for name, pose in oracle.poses_in(result).items() if pose["moved"]]
    assert 0 < len(moved) <= 3
    assert "Band saw" not in moved


def test_more_moves_are_worth_more(example):
    costs = [point.cost.total for point in solved(example, worth_of_moves=True).worth_of_moves]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < 0.9 * costs[0]


def test_a_search_goes_on_from_a_start(example):
    first = solved(example, iterations=10)
    assert solved(example, start=first, seed=1).cost.total <= first.cost.total


def test_a_search_resumes_from_its_checkpoint_to_the_same_layout(example, tmp_path):
    path = tmp_path / "search.npz"
    stopped(Problem.from_dict(example), path, after=20, iterations=60, ants=2, threads=1)
    assert solved(example, checkpoint=path).plan == solved(example).plan


def test_a_sweep_runs_on_aisles(tmp_path):
    pytest.importorskip("distributed", reason="needs the sweep extra")
    shutil.copy(SAMPLES / "problem-3.json", tmp_path)
    (tmp_path / "sweep.toml").write_text(
        'problems = ["problem-3.json"]\nseeds = 1\niterations = 5\n[grid]\nants = [1, 2]\n'
    )
    outcome = gpu_aco.sweep(tmp_path / "sweep.toml", tmp_path / "sweep", workers=1)
    assert (outcome.done, outcome.failed) == (2, 0)
