"""`solve` from end to end."""

import copy
import logging
import signal

import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

import gpu_aco
from gpu_aco import InfeasibleError, InputError, Problem
from gpu_aco._colony.parameters import METHODS
from gpu_aco._run import engines
from tests.support import oracle
from tests.support.problems import EXAMPLE, box, flow, machine, random_shop, shop, small_shop

QUICK = {"ants": 8, "iterations": 4, "threads": 1}


def solved(document, **options):
    result = gpu_aco.solve(Problem.from_dict(document), **QUICK | options)
    oracle.assert_sound(document, result)
    return result


@st.composite
def shops(draw):
    sizes = {
        "machines": st.integers(1, 9),
        "width": st.integers(12, 70),
        "height": st.integers(8, 14),
    }
    return random_shop(
        0, rng=draw(st.randoms(use_true_random=True)), **draw(st.fixed_dictionaries(sizes))
    )


@settings(max_examples=100)
@given(shops(), st.integers(0, 99), st.booleans(), st.sampled_from(METHODS))
def test_every_result_is_legal_and_rightly_costed(document, seed, cell_given, method):
    if not cell_given:
        del document["floor"]["cell"]
    try:
        solved(document, seed=seed, method=method)
    except (InputError, InfeasibleError) as error:
        if "fit" not in str(error):
            raise
        reject()


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from(METHODS))
def test_a_legal_current_layout_is_never_made_worse(seed, method):
    document = random_shop(seed, width=24)
    poses = oracle.poses_in(solved(document, iterations=30))
    for record in document["machines"]:
        record["at"] = {key: poses[record["name"]][key] for key in ("x", "y", "rotation")}
    document["floor"]["cell"] *= 1.3  # today is now off the grid
    result = solved(document, method=method, ants=1, iterations=1, greediness=0, heuristic_weight=0)
    assert result.cost.total <= oracle.handling(document, poses) * (1 + 1e-12)


def chain(names, amounts):
    return [flow(a, b, n) for a, b, n in zip(names, names[1:], amounts, strict=False)]


UNITS = [machine(name) for name in "ABCDEF"]
FIXED = [machine("A", at=(0, 0), fixed=True), machine("B", at=(3, 0), fixed=True)]
PLAIN_CASES = {
    "one machine": (shop(3, 3, [machine("A", 2, 1)]), 0),
    "one machine as large as the floor": (shop(2.5, 1, [machine("A", 1, 2.5)]), 0),
    "no flows": (shop(5, 5, UNITS), 0),
    "only a flow to itself": (shop(5, 5, UNITS, [flow("A", "A", 9)]), 0),
    "unconnected groups": (shop(9, 9, UNITS, chain("ABC", [1, 2]) + chain("DEF", [3, 4])), 10),
    "all fixed": (shop(5, 1, FIXED, [flow("A", "B", 2)]), 6),
    "a full floor": (shop(3, 2, UNITS, chain("ABCDEF", [1] * 5)), 5),
    "a full row": (shop(9, 1, [machine(n, w) for n, w in zip("ABC", (2, 3, 4), strict=True)]), 0),
    "flows from 0.001 to 1e9": (shop(9, 9, UNITS, chain("ABCD", [1e9, 0.001, 5])), 1e9 + 5.001),
}


@pytest.mark.parametrize("name", PLAIN_CASES)
@pytest.mark.parametrize("method", METHODS)
def test_plain_cases_simply_work(engine, method, name):
    document, optimum = PLAIN_CASES[name]
    result = solved(document, backend=engine.name, method=method, ants=16)
    assert result.cost.total == pytest.approx(optimum, rel=1e-14)


def test_neighbours_that_share_a_cell_only_by_rounding_may_both_stay():
    machines = [
        machine("A", 1.3, 1, at=(0.1, 0), move_cost=99),
        machine("B", 1.3, 1, at=(1.5, 0), move_cost=99),
        machine("New"),
    ]
    result = solved(shop(4, 1, machines, [flow("A", "New")], cell=1))
    assert [(p.x, p.moved) for p in result.layouts[0].machines] == [
        (0.1, False),
        (1.5, False),
        (3, False),
    ]


def test_a_free_move_that_saves_nothing_is_not_made():
    document = small_shop()
    document["machines"].append(machine("Idle", at=(7, 0, 180)))
    result = solved(document)
    assert [p.moved for p in result.layouts[0].machines] == [True, True, False, False]


def test_a_current_layout_that_breaks_rules_is_warned_of_and_mended(caplog):
    machines = [machine(name, 2, 2, at=(1, 1), move_cost=c) for name, c in (("A", 5), ("B", 50))]
    assert solved(shop(6, 6, machines)).cost.total == 5
    assert "Today's layout breaks a rule: 'A' and 'B' overlap." in caplog.messages


def test_the_backend_and_a_chosen_cell_are_announced(caplog):
    caplog.set_level(logging.INFO, "gpu_aco")
    result = solved(shop(9, 4, [machine("A", 1.5, 1)]))
    assert "cells of 0.5 (chosen" in caplog.text
    assert f"Backend: {result.run.backend}" in caplog.text


@pytest.mark.parametrize("seed", range(4))
def test_units_of_money_and_length_do_not_change_the_search(seed):
    def stretched(value, key=None):
        if isinstance(value, dict):
            return {k: stretched(v, k) for k, v in value.items()}
        if isinstance(value, list):
            return [stretched(item) for item in value]
        factor = {"rotation": 1, "weight": 1, "amount": 0.007, "move_cost": 7}.get(key, 1000)
        return value if isinstance(value, str | bool) else value * factor

    document = random_shop(seed)
    plain, other = solved(document), solved(stretched(copy.deepcopy(document)))
    for a, b in zip(plain.layouts[0].machines, other.layouts[0].machines, strict=True):
        assert (a.x * 1000, a.y * 1000, a.rotation) == pytest.approx((b.x, b.y, b.rotation))


def test_a_timed_classic_run_is_repeated_by_its_recorded_settings():
    problem = gpu_aco.load(EXAMPLE)
    timed = gpu_aco.solve(problem, method="classic", time_limit=0.5, ants=4, seed=3)
    given = {name: value for name, value in timed.run.settings.items() if name != "cell"}
    again = gpu_aco.solve(
        problem, method="classic", iterations=timed.run.iterations, ants=4, seed=3, **given
    )
    assert again.layouts == timed.layouts


def test_a_time_limit_too_short_for_one_ant_still_gives_a_layout():
    assert (
        solved(random_shop(1), backend="numpy", iterations=None, time_limit=1e-6).run.iterations
        == 0
    )


def test_ctrl_c_returns_the_best_so_far():
    seen = []

    def interrupt(progress):
        seen.append(progress.cost)
        signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    result = solved(random_shop(1), iterations=10**9, progress=interrupt)
    assert signal.signal(signal.SIGINT, previous) is signal.default_int_handler
    assert (result.run.interrupted, result.run.iterations) == (True, 1)
    assert result.cost.total <= seen[0] * (1 + 1e-9)


def test_no_feasible_layout_names_what_failed_to_fit():
    machines = [machine("Big", 3, 3), machine("Second", 2, 2), machine("Small")]
    with pytest.raises(InfeasibleError, match="'Second' failed to fit") as caught:
        solved(shop(4, 4, machines))
    assert caught.value.machines == ("Second",)


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (shop(2, 2, UNITS), "area of 6, but the floor has only 4"),
        (shop(3, 2, UNITS, blocked=[box(0, 0, 1, 1)] * 2), "area of 6, but the floor has only 5"),
        (
            shop(5, 5, [m | {"zone": "z"} for m in UNITS], zones={"z": [box(0, 0, 2, 2)]}),
            r"floor\.zones\.z: the zone has a usable area of 4",
        ),
    ],
)
def test_more_machine_than_floor(document, message):
    with pytest.raises(InputError, match=message):
        solved(document)


def test_too_little_memory_is_refused_before_compiling(monkeypatch):
    monkeypatch.setattr(engines, "host_free_bytes", lambda: 20 * 2**20)
    monkeypatch.setattr("gpu_aco._tensors.compiler.orientation_table", None)
    with pytest.raises(InputError, match=r"20 MiB is free.*coarser cell than 1, such as 10\."):
        solved(shop(1000, 1000, UNITS), backend="numpy")
    with pytest.raises(InputError, match="Use fewer ants"):
        solved(shop(9, 9, UNITS), backend="numpy", ants=10**6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"evaporation": 1.5}, "evaporation must be from 0 to 1, not 1.5"),
        ({"greediness": float("nan")}, "greediness must be from 0 to 1, not nan"),
        ({"trail_weight": -1}, "trail_weight must be from 0 to 100"),
        ({"deposit": 0}, "deposit must be from"),
        ({"ants": 0}, "ants must be a whole number from 1"),
        ({"ants": 2.5}, "ants must be a whole number"),
        ({"seed": -1}, "seed must be a whole number from 0"),
        ({"backend": "nympy"}, "Did you mean 'numpy'"),
        ({"evaporaton": 0.1}, "no setting 'evaporaton'. Did you mean 'evaporation'"),
        ({"method": "classic", "max_moves": 1}, "max_moves needs the method refine"),
        ({"max_moves": -1}, "max_moves must be a whole number from 0"),
        ({"time_limit": 1}, "not both"),
        ({"backend": "cpu", "device": 0}, "device picks a GPU"),
    ],
)
def test_bad_settings(options, message):
    with pytest.raises(InputError, match=message):
        solved(small_shop(), **options)
