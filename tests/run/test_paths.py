"""`solve`, where flows need paths."""

import logging

import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

import gpu_aco
from bench.halls import generate_hall
from gpu_aco import InfeasibleError, InputError, Problem
from gpu_aco._colony.parameters import METHODS
from tests.support import oracle
from tests.support.problems import (
    box,
    flow,
    machine,
    random_shop,
    shop,
    small_shop,
    with_paths,
    with_periods,
)

NOTICE = "No room is kept for carrying"


def solved(document, **options):
    result = gpu_aco.solve(Problem.from_dict(document), **{"ants": 4, "iterations": 6} | options)
    oracle.assert_sound(document, result)
    return result


@settings(max_examples=50)
@given(st.integers(0, 10**6), st.booleans(), st.sampled_from(METHODS), st.sampled_from([1, 1, 2]))
def test_every_result_is_legal_and_rightly_costed(seed, whole, method, periods):
    document = random_shop(seed, machines=5, width=22, height=14, whole=whole)
    if periods > 1:
        document = with_periods(document, periods, seed)
    try:
        solved(with_paths(document, seed), seed=seed, method=method)
    except InputError as error:
        if "fit" not in str(error) and "cut off" not in str(error):
            raise
        reject()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", ["open", "walls", "aisles", "refit"])
def test_the_search_minimises_the_true_cost_where_all_is_on_its_lines(kind, method):
    document = generate_hall(8, 1, fill=0.3, kind=kind).to_dict()
    for record in document["machines"]:  # or its centre would lie between two lines
        record["input"] = record["output"] = [record["width"] // 2, record["height"] // 2]
    result = solved(document, method=method)
    assert result.run.history[-1][1] == pytest.approx(result.cost.total)


def test_it_takes_the_place_that_is_nearest_by_path_not_through_the_wall(engine):
    machines = [machine("Dock", at=(3, 0), fixed=True), machine("A", 3, 3)]
    document = shop(9, 9, machines, [flow("Dock", "A")], blocked=[box(4, 0, 1, 8)], path_width=1)
    result = solved(document, backend=engine.name, iterations=10)
    assert result.layouts[0].machines[1].x < 4
    assert result.cost.total <= 4


def walled_in():
    """Today, four machines close a fifth in. Moving the cheapest of them mends that."""
    places = {"West": (2, 4), "East": (6, 4), "South": (4, 2), "North": (4, 6), "Middle": (4, 4)}
    machines = [
        machine(name, 2, 2, at=at, move_cost={"North": 500}.get(name, 5000))
        for name, at in places.items()
    ]
    machines.append(machine("Dock", at=(11, 0), fixed=True))
    return shop(12, 12, machines, [flow("Dock", name) for name in places], path_width=1)


@pytest.mark.parametrize("options", [{}, {"max_moves": 1}])
def test_a_current_layout_with_stranded_flows_is_warned_of_and_mended(options, caplog):
    result = solved(walled_in(), iterations=60, **options)
    assert "1 flow stranded, with no path: the carrier cannot reach 'Middle'" in caplog.text
    assert [place.name for place in result.layouts[0].machines if place.moved] == ["North"]


def test_a_start_with_stranded_flows_is_mended():
    start = gpu_aco.evaluate(Problem.from_dict(walled_in()))
    assert start.faults
    solved(walled_in(), start=start, iterations=30)


def test_too_few_moves_to_mend_it_names_what_is_cut_off():
    with pytest.raises(InfeasibleError, match="could not reach 'Middle'") as caught:
        solved(walled_in(), max_moves=0)
    assert caught.value.machines == ("Middle",)


@pytest.mark.parametrize("method", METHODS)
def test_a_hall_that_is_too_full_names_what_is_cut_off(method):
    machines = [machine(name, 2, 2) for name in "ABCDEFGH"]
    flows = [flow("A", name) for name in "BCDEFGH"]
    with pytest.raises(InfeasibleError, match="every flow has a path") as caught:
        solved(shop(6, 6, machines, flows, path_width=2), method=method)
    assert 0 < len(caught.value.machines) < 8


def two_rooms(door, **b):
    machines = [machine("A", at=(0, 0), fixed=True), machine("B", **b), machine("C")]
    floor = {"blocked": [box(8, 0, 1, 6 - door)], "zones": {"east": [box(9, 0, 3, 6)]}}
    return shop(12, 6, machines, [flow("A", "B"), flow("A", "C")], path_width=2, **floor)


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (two_rooms(1.35, at=(11, 0), fixed=True), r"cut off 'B'\. The widest .* is 1\.35\."),
        (two_rooms(0.9, zone="east"), r"cut off 'B'\. The widest carrier .* is 0\.9\."),
        (two_rooms(0, at=(11, 0), fixed=True), "cut off 'B'. No carrier would pass"),
        (two_rooms(3, at=(11, 0), fixed=True, input=[1, 0.5]), "cut off 'B'. No carrier"),
    ],
)
def test_what_no_layout_can_serve_is_refused_before_the_search(document, message):
    with pytest.raises(InputError, match=f"floor.path_width: no layout has a path 2 .*{message}"):
        gpu_aco.solve(Problem.from_dict(document), progress=pytest.fail)


def test_a_door_exactly_as_wide_as_the_carrier_will_do_off_the_grid():
    document = two_rooms(1.35, zone="east")
    document["floor"] |= {"path_width": 1.35, "cell": 1}
    solved(document)


def test_a_carrier_far_narrower_than_a_cell():
    document = small_shop()
    document["floor"] |= {"path_width": 0.001, "cell": 1}
    solved(document, iterations=2)


def test_a_free_move_is_taken_back_unless_the_machine_would_be_in_the_way():
    machines = [machine("A", at=(0, 0), fixed=True), machine("B", at=(8, 0), fixed=True)]
    machines += [machine("In the door", at=(4, 0)), machine("Aside", at=(0, 4))]
    document = shop(9, 5, machines, [flow("A", "B")], blocked=[box(4, 1, 1, 4)], path_width=1)
    result = solved(document, iterations=20)
    assert [place.name for place in result.layouts[0].machines if place.moved] == ["In the door"]


def test_a_checkpoint_resumes_to_the_same_layout(tmp_path):
    problem = generate_hall(8, 2)
    options = {"iterations": 30, "ants": 3}
    whole = gpu_aco.solve(problem, **options)

    def stop(progress):
        if progress.iterations > 5:
            raise RuntimeError("a crash")

    with pytest.raises(RuntimeError, match="a crash"):
        gpu_aco.solve(problem, checkpoint=tmp_path / "run.npz", progress=stop, **options)
    assert gpu_aco.solve(problem, checkpoint=tmp_path / "run.npz").layouts == whole.layouts


@pytest.mark.parametrize(
    ("document", "is_told"),
    [
        (small_shop(), True),
        (with_paths(small_shop(), 0), False),
        (shop(3, 3, [machine(name) for name in "ABCDEFGHI"], [flow("A", "B")]), False),
        (shop(30, 2, [machine("A", 3), machine("B", 5)], [flow("A", "B")]), False),
    ],
)
def test_a_shop_without_paths_is_told_so(document, is_told, caplog):
    caplog.set_level(logging.INFO, "gpu_aco")
    solved(document, iterations=1)
    assert (NOTICE in caplog.text) == is_told
