"""Plans over several periods."""

import random
import signal
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gpu_aco
from gpu_aco import InfeasibleError, Problem
from gpu_aco._colony.classic import ClassicColony
from gpu_aco._periods.mirrors import mirror_images
from tests.support import oracle
from tests.support.backends import backend_kind, compile_document, engine_or_skip
from tests.support.problems import (
    cut_up_floor,
    machine,
    random_shop,
    shop,
    small_shop,
    with_periods,
)


def solve(document, **options):
    options = {"iterations": 30, "ants": 4, "threads": 1} | options
    result = gpu_aco.solve(Problem.from_dict(document), **options)
    oracle.assert_sound(document, result)
    return result


def moves(result):
    return [sum(place.moved for place in layout.machines) for layout in result.layouts]


def tiny(seed):
    """Unequal machines or equal ones, with all, some or none of them standing today."""
    rng = random.Random(seed)
    sizes = [(2, 1), (1, 1), (2, 2)] if seed % 4 else [(1, 1)] * 4
    homes = [(0, 0), (0, 1), (2, 0)] if seed % 4 else [(0, 0), (1, 0), (2, 0), (0, 1)]
    standing = (len(sizes), 0, len(sizes), 2, 0)[seed % 5]
    machines = [
        machine(f"M{k}", *size, at=home if k < standing else None, move_cost=rng.randint(1, 14))
        for k, (size, home) in enumerate(zip(sizes, homes, strict=True))
    ]
    return with_periods(shop(4 if seed % 4 else 3, 2, machines), 3 + seed % 2, seed)


def optimum(document, max_moves):
    """Dynamic programming over every legal layout."""
    machines, floor = document["machines"], document["floor"]
    spots = [
        [
            {"x": x, "y": y, "rotation": turn}
            for x, y in product(range(floor["width"]), range(floor["height"]))
            for turn in ((0,) if m["width"] == m["height"] else (0, 90))
        ]
        for m in machines
    ]
    names = [m["name"] for m in machines]
    layouts = [dict(zip(names, poses, strict=True)) for poses in product(*spots)]
    layouts = [layout for layout in layouts if oracle.is_legal(document, layout)]

    def price(moved):
        total = moved @ [m["move_cost"] for m in machines]
        return np.where(moved.sum(axis=-1) <= max_moves, total, np.inf)

    numbers = np.array([[spots[0].index(a[n] | {"rotation": 0}) * 2 + bool(a[n]["rotation"])
                         for n in names] for a in layouts])  # fmt: skip
    costs = price(np.array([[oracle.moved(m, a[m["name"]]) for m in machines] for a in layouts]))
    for t, period in enumerate(document["periods"]):
        if t:
            costs = (costs[:, None] + price(numbers[:, None] != numbers)).min(axis=0)
        costs = costs + [oracle.handling(document | period, layout) for layout in layouts]
    return costs.min()


@pytest.mark.parametrize("seed", range(12))
def test_tiny_plans_are_optimal(seed):
    engine_or_skip("cpu")
    for limit in (9, 1 + seed % 2):
        result = solve(tiny(seed), iterations=300, ants=16, max_moves=limit, backend="cpu")
        assert result.cost.total == pytest.approx(optimum(tiny(seed), limit))


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(2, 5), st.sampled_from(["refine", "classic"]))
def test_a_plan_keeps_every_rule_and_beats_the_policies(seed, periods, method):
    document = with_periods(random_shop(seed, width=24), periods, seed)
    try:
        result = solve(document, method=method, iterations=10)
    except InfeasibleError:
        return
    assert {"one_layout", "each_period_alone"} <= set(result.policies)
    assert all(result.cost.total <= cost.total for cost in result.policies.values())


def test_a_plan_with_places_off_the_grid():
    """A run of periods cannot begin from that place, if the run before has left it."""
    assert solve(with_periods(random_shop(4, width=24), 2, 4), method="classic").policies


def test_mirror_images_are_the_legal_ones():
    def images(document):
        compiled = compile_document(document)
        home = compiled.tensors.home_layout()[None]
        return sorted(compiled.poses(each[0]) for each in mirror_images(compiled, home, bool))

    pair = [machine("A", 2, 1, at=(0, 0)), machine("B", at=(2, 0))]
    assert len(images(shop(3, 3, pair))) == 7
    blocked = shop(3, 2, pair, blocked=[{"x": 0, "y": 1, "width": 1, "height": 1}])
    assert images(blocked) == [[(1, 0, 0), (0, 0, 0)]]


def test_one_period_is_the_plain_problem():
    document = random_shop(5, width=24)
    single = with_periods(document, 1) | {"periods": [{"name": "Y", "flows": document["flows"]}]}
    plain, planned = solve(document), solve(single)
    assert (planned.cost, planned.layouts[0].machines) == (plain.cost, plain.layouts[0].machines)
    assert planned.layouts[0].period == "Y"


@pytest.mark.parametrize("document", [small_shop(), cut_up_floor(1, 8, 9, 7, fill=0.7)])
def test_prohibitive_move_costs_give_a_plan_that_never_moves(document):
    dear = document | {"machines": [m | {"move_cost": 1e7} for m in document["machines"]]}
    result = solve(with_periods(dear, 4))
    assert moves(result) == [0] * 4
    assert sum(moves(solve(with_periods(document, 4)))) > 0


@pytest.mark.parametrize("limit", [0, 1, 2])
def test_max_moves_holds_for_each_rearrangement(limit):
    machines = [machine(f"M{k}", 1 + k % 2, at=(k % 3 * 2, k // 3)) for k in range(8)]
    counts = moves(solve(with_periods(shop(7, 4, machines), 4), max_moves=limit))
    assert max(counts) == limit
    assert sum(counts) >= 2 * limit


def test_never_moving_places_the_new_machines_and_is_left_out_where_today_is_illegal():
    document = with_periods(small_shop(), 3)
    document["machines"].append(machine("New"))
    assert solve(document).policies["never_move"].moving == 0
    document["machines"][0]["at"] = {"x": 6, "y": 3}
    assert "never_move" not in solve(document).policies


@pytest.mark.parametrize("kind", ["cpu", "emulator", pytest.param("gpu", marks=pytest.mark.gpu)])
def test_backends_agree_on_a_whole_plan(kind):
    document, options = with_periods(random_shop(5, width=24), 3), {"iterations": 6, "ants": 2}
    expected = solve(document, backend="numpy", **options)
    with backend_kind(kind) as engine:
        result = solve(document, backend=engine.name, **options)
    assert (result.layouts, result.policies) == (expected.layouts, expected.policies)


def test_a_start_is_never_made_worse_and_evaluates_to_its_cost(tmp_path):
    document = with_periods(random_shop(5, width=24), 3)
    first = solve(document, iterations=60)
    first.save(tmp_path / "plan.json")
    assert (
        solve(document, start=tmp_path / "plan.json", iterations=1).cost.total <= first.cost.total
    )
    assert gpu_aco.evaluate(first.problem, tmp_path / "plan.json").cost == first.cost
    assert gpu_aco.load_result(first.problem, tmp_path / "plan.json") == first


def test_ctrl_c_and_the_shortest_time_limit_give_a_whole_plan():
    document, sent = with_periods(random_shop(5, width=24), 4), []

    def interrupt(progress):
        if progress.cost is not None and not sent:
            sent.append(progress)
            signal.raise_signal(signal.SIGINT)

    assert solve(document, iterations=10**9, progress=interrupt).run.interrupted
    assert not solve(with_periods(small_shop(), 4), iterations=None, time_limit=1e-6).faults


def test_the_first_search_gets_more_time_until_it_has_a_layout(monkeypatch):
    document, attempts, iterate = (
        with_periods(cut_up_floor(1, 6, 9, 7, 0.6), 2),
        [],
        ClassicColony.iterate,
    )

    def failing_twice(self, iteration):
        if self not in attempts:
            attempts.append(self)
        return attempts.index(self) >= 2 and iterate(self, iteration)

    monkeypatch.setattr(ClassicColony, "iterate", failing_twice)
    assert solve(document, iterations=None, time_limit=1.5).layouts
    assert len(attempts) > 2
