"""Regions and sketches."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gpu_aco
from bench.plants import generate_plant
from gpu_aco._backends.interface import never
from gpu_aco._colony.annealing import Annealing
from gpu_aco._colony.bins import divide_into_bins
from gpu_aco._formats.checkpoints import read_checkpoint
from gpu_aco._packing.settling import settle
from gpu_aco._run.settings import Settings
from tests.run.test_checkpoint import copying_after_every_batch, outcome, stopped  # noqa: F401
from tests.support import oracle
from tests.support.backends import compile_document, engine_or_skip, refining_history
from tests.support.problems import box, machine, random_shop, shop


def is_legal(document, compiled, layout):
    pairs = zip(document["machines"], compiled.poses(layout), strict=True)
    return oracle.is_legal(document, {m["name"]: pose._asdict() for m, pose in pairs})


def annealing_for(document, **given):
    tensors = compile_document(document).tensors
    return Annealing.suited_to(tensors, Settings(**given), warm_start=False)


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from([2, 4, 8]))
def test_regions_never_break_a_rule_between_them(seed, regions):
    document = random_shop(seed, machines=12, width=30)
    compiled = compile_document(document)
    options = {"steps": 1200, "ants": 2, "regions": regions}
    for costs, layouts, *_ in refining_history(engine_or_skip("cpu"), compiled, **options):
        for cost, layout in zip(costs, layouts, strict=True):
            assert is_legal(document, compiled, layout)
            assert cost == compiled.tensors.cost(layout)


def test_a_limit_on_moves_holds_on_a_plant_that_is_large_enough_for_regions():
    refit = generate_plant(200, 0, refit=True)
    assert 0 < gpu_aco.solve(refit, max_moves=5, iterations=6, ants=1).moves <= 5


def test_regions_share_an_ants_moves_and_lose_little_by_it(monkeypatch):
    engine_or_skip("cpu")
    plant = generate_plant(200, 0)

    def mean_cost():
        results = (gpu_aco.solve(plant, iterations=120, ants=1, seed=seed) for seed in range(4))
        return np.mean([result.cost.total for result in results])

    divided = mean_cost()
    monkeypatch.setattr("gpu_aco._colony.annealing._regions", lambda *_: 1)
    whole = mean_cost()
    assert whole != divided < 1.06 * whole


def test_a_large_plant_gets_one_layout_on_any_number_of_threads():
    engine_or_skip("cpu")
    problem = generate_plant(100, 1)
    runs = [{"backend": "cpu", "threads": threads} for threads in (1, 2, 9)]
    results = [gpu_aco.solve(problem, ants=1, iterations=14, **run) for run in runs]
    results.append(gpu_aco.solve(problem, ants=1, iterations=14, backend="numpy"))
    assert len({result.layouts for result in results}) == 1
    oracle.assert_sound(problem.to_dict(), results[0])


def test_a_run_resumes_in_the_middle_of_its_sketches(tmp_path):
    engine_or_skip("cpu")
    problem, path = generate_plant(100, 2), tmp_path / "run.ckpt"
    options = {"ants": 2, "iterations": 200, "backend": "cpu"}
    stopped(problem, path, 40, **options)
    assert read_checkpoint(path)["sketches"].shape == (4, 100)
    resumed = gpu_aco.solve(problem, checkpoint=path)
    assert outcome(resumed) == outcome(gpu_aco.solve(problem, **options))


def test_bins_know_zones_and_blocked_floor():
    machines = [machine("Kept", 2, 2, zone="west"), machine("Free", 2, 2)]
    document = shop(12, 3, machines, zones={"west": [box(0, 0, 3, 3)]}, blocked=[box(9, 0, 3, 3)])
    tensors = compile_document(document).tensors
    bins = divide_into_bins(tensors, tensors)
    assert bins.admits.tolist() == [[1, 0, 0, 0], [1, 1, 1, 0]]
    assert bins.stiffness.tolist() == [1, 1, 1, 20]


@pytest.mark.parametrize("seed", range(8))
def test_machines_that_all_wish_for_one_spot_settle_legally(seed):
    document = random_shop(seed, width=24)
    compiled = compile_document(document)
    layout = settle(compiled.tensors, np.full((compiled.tensors.movable, 2), 5.0), never)
    assert is_legal(document, compiled, layout)


def test_a_machine_settles_where_it_wishes_if_that_is_free():
    compiled = compile_document(shop(9, 9, [machine("A", 2, 2), machine("B", 2, 2)]))
    layout = settle(compiled.tensors, np.array([[2.0, 3.0], [7.0, 8.0]]), never)
    assert layout[["x", "y"]].tolist() == [(1, 2), (6, 7)]
