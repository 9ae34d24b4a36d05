"""The refining colony: its accounts, its optima, a given start, and a limit on moves."""

import json
from itertools import permutations

import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

import gpu_aco
from gpu_aco import InfeasibleError, InputError, Problem
from gpu_aco._backends.interface import INFEASIBLE
from gpu_aco._colony.annealing import Annealing
from gpu_aco._run.settings import Settings
from tests.backends.test_agreement import full_floor
from tests.support import oracle
from tests.support.backends import compile_document, engine_or_skip, refining_history
from tests.support.problems import (
    cut_up_floor,
    flow,
    machine,
    random_shop,
    shop,
    small_shop,
    with_periods,
)


def solved(document, **options):
    options = {"ants": 8, "iterations": 60, "threads": 1} | options
    result = gpu_aco.solve(Problem.from_dict(document), **options)
    oracle.assert_sound(document, result)
    return result


def moves(result):
    return sum(placement.moved for placement in result.layouts[0].machines)


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(2, 10))
def test_every_ant_stays_legal_and_keeps_true_accounts(seed, count):
    document = random_shop(seed, machines=count, width=20)
    compiled = compile_document(document)
    for costs, layouts, *_ in refining_history(engine_or_skip("cpu"), compiled, steps=400, ants=3):
        assert INFEASIBLE not in costs
        for cost, layout in zip(costs, layouts, strict=True):
            pairs = zip(document["machines"], compiled.poses(layout), strict=True)
            assert oracle.is_legal(document, {m["name"]: pose._asdict() for m, pose in pairs})
            assert cost == compiled.tensors.cost(layout)


@pytest.mark.parametrize("seed", range(12))
def test_cp_sat_confirms_the_optimum_under_every_rule(seed):
    cpsat = pytest.importorskip("bench.peers.cpsat", reason="needs the bench extra")
    engine_or_skip("cpu")
    document = random_shop(seed, machines=4, width=12, height=8, whole=True)
    (poses, trace), proven = cpsat.solve(Problem.from_dict(document), 120, 1, 0)
    assert proven
    exact = {m["name"]: pose._asdict() for m, pose in zip(document["machines"], poses, strict=True)}
    assert oracle.is_legal(document, exact)
    assert trace[-1][1] == pytest.approx(oracle.total_cost(document, exact))
    assert solved(document, iterations=300).cost.total == pytest.approx(trace[-1][1])


@pytest.mark.parametrize(
    ("width", "height", "lengths"), [(3, 2, [1] * 6), (16, 1, [1, 2, 3, 5, 1, 4])]
)
def test_full_floors_reach_the_best_of_all_orders(width, height, lengths):
    document = full_floor(width, height, lengths)

    def cost(order):
        starts = [sum(m["width"] for m in order[:k]) for k in range(len(order))]
        poses = {
            m["name"]: {"x": s % width, "y": s // width} for m, s in zip(order, starts, strict=True)
        }
        return oracle.handling(document, poses)

    best = min(map(cost, permutations(document["machines"])))
    assert solved(document, iterations=10).cost.total == best


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("pieces", "width", "height"), [(15, 24, 16), (40, 40, 30), (100, 70, 45)])
def test_floors_that_are_95_percent_full_get_a_layout(seed, pieces, width, height):
    assert not solved(cut_up_floor(seed, pieces, width, height, fill=0.95), iterations=2).faults


def scattered(prices=(1, 1, 1)):
    """Bringing A, B or C next to the dock saves 70, 45 or 18."""
    machines = [
        machine(name, at=(x, 1), move_cost=price)
        for name, x, price in zip("ABC", (9, 11, 11), prices, strict=True)
    ]
    machines[2]["at"] = {"x": 10, "y": 0}
    flows = [flow("Dock", name, amount) for name, amount in zip("ABC", (10, 5, 2), strict=True)]
    return shop(12, 3, [machine("Dock", at=(1, 1), fixed=True), *machines], flows)


@pytest.mark.parametrize(("limit", "saving"), [(0, 0), (1, 69), (2, 113), (3, 130), (99, 130)])
def test_max_moves_picks_the_moves_that_save_most(engine, limit, saving):
    result = solved(scattered(), max_moves=limit, backend=engine.name, ants=2, iterations=40)
    assert (result.cost.total, moves(result)) == (150 - saving, min(limit, 3))


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.integers(0, 5))
def test_max_moves_is_kept_or_said_to_be_too_few(seed, limit):
    try:
        count, within = (
            moves(solved(random_shop(seed, width=24), max_moves=limit, iterations=20)),
            True,
        )
    except InfeasibleError as error:
        count, within = len(error.machines), False
    assert (count <= limit) == within


def test_a_new_machine_is_no_move_but_making_room_for_it_is():
    document = shop(4, 1, [machine("Old", at=(1, 0)), machine("New", 3)])
    assert moves(solved(document, max_moves=1, iterations=2)) == 1
    with pytest.raises(InfeasibleError, match=r"within max_moves.*moves 1: 'Old'"):
        solved(document, max_moves=0, iterations=2)


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.sampled_from(["refine", "classic"]))
def test_a_start_is_never_made_worse(seed, method):
    document = random_shop(seed, width=24)
    first = solved(document, iterations=20)
    again = solved(document, start=first, method=method, ants=1, iterations=1, seed=1)
    assert again.cost.total <= first.cost.total * (1 + 1e-12)


def test_a_start_with_too_many_moves_is_brought_within_the_limit():
    assert solved(scattered(), start=solved(scattered()), max_moves=1).cost.total == 150 - 69


@pytest.mark.parametrize(("x", "is_faulty"), [(7, True), (4.5, False), (-1, True)])
def test_a_start_off_the_grid_or_with_faults_is_mended(tmp_path, caplog, x, is_faulty):
    stored = gpu_aco.evaluate(Problem.from_dict(small_shop())).to_dict()
    stored["layouts"][0]["machines"][0].update(x=x, y=0)
    (tmp_path / "r.json").write_text(json.dumps(stored))
    assert not solved(small_shop(), start=tmp_path / "r.json").faults
    assert ("r.json: the start has 1 fault to mend" in caplog.text) == is_faulty


def test_ants_follow_trails_only_if_they_have_weight_and_company():
    document = random_shop(3, machines=10, width=24)
    compiled = compile_document(document)

    def final_layouts(**options):
        return refining_history(engine_or_skip("cpu"), compiled, 8, 200, **options)[-1][1].tobytes()

    assert final_layouts(ants=4, trail_weight=0) != final_layouts(ants=4, trail_weight=20)
    tensors = compiled.tensors
    for options in ({"ants": 1}, {"trail_weight": 0}):
        annealing = Annealing.suited_to(tensors, Settings(**options), warm_start=False)
        assert not annealing.heat(0.9, 0.9).follows


def test_with_no_budget_the_run_picks_one():
    result = gpu_aco.solve(Problem.from_dict(small_shop()))
    assert (result.run.method, result.faults) == ("refine", ())


def test_an_iteration_budget_gives_one_layout_by_default_at_any_thread_count():
    problem = Problem.from_dict(random_shop(3))
    engine_or_skip("cpu")
    runs = (
        {"backend": "numpy"},
        {"backend": "cpu", "threads": 1},
        {"backend": "cpu", "threads": 3},
    )
    assert len({gpu_aco.solve(problem, iterations=5, **run).layouts for run in runs}) == 1


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.integers(1, 3), st.permutations(["refine", "classic"]))
def test_whatever_solve_returns_is_a_start(seed, periods, methods):
    document = random_shop(seed, width=24)
    if seed % 2:
        del document["floor"]["cell"]
    document = with_periods(document, periods, seed) if periods > 1 else document
    problem = Problem.from_dict(document)
    try:
        first = gpu_aco.solve(problem, method=methods[0], ants=4, iterations=10)
    except (InfeasibleError, InputError):
        reject()
    for method in methods:
        again = gpu_aco.solve(problem, start=first, method=method, ants=1, iterations=1)
        assert not again.faults
        assert again.cost.total <= first.cost.total * (1 + 1e-12)
