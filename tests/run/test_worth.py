import pytest

import gpu_aco
from gpu_aco._cli.main import main
from gpu_aco._run import worth
from tests.support.editor import workshop
from tests.support.problems import flow, machine, shop


@pytest.fixture(scope="module")
def result():
    return gpu_aco.solve(gpu_aco.Problem.from_dict(workshop()), worth_of_moves=True, iterations=3)


def test_each_limit_has_a_legal_layout_and_the_cost_never_rises(result):
    points = result.worth_of_moves
    assert [point.max_moves for point in points] == [1, 2, 3]
    totals = [point.cost.total for point in points]
    assert totals == sorted(totals, reverse=True)
    assert totals[-1] == result.cost.total
    for point in points:
        layout = gpu_aco.evaluate(result.problem, result.with_moves(point.max_moves))
        assert not layout.faults
        assert layout.cost == point.cost
        assert layout.moves <= point.max_moves


def test_the_curve_is_stored_and_reported(result, tmp_path, capsys):
    problem, layout = str(tmp_path / "shop.json"), str(tmp_path / "layout.json")
    result.problem.save(problem)
    result.save(layout)
    for _ in range(2):  # a report may replace a report
        for name in ("one.html", "one.xlsx"):
            assert (
                main(["report", problem, layout, "--moves", "1", "--out", str(tmp_path / name)])
                == 0
            )
    page = (tmp_path / "one.html").read_text(encoding="utf-8")
    assert "What is each move worth?" in page
    assert f"{result.worth_of_moves[1].cost.total:,.2f}" in page
    assert main(["report", problem, layout, "--moves", "0", "--out", str(tmp_path / "0.svg")]) == 2
    assert "no layout with at most 0 moves" in capsys.readouterr().err


def test_the_command_prints_the_curve(result, tmp_path, capsys):
    result.problem.save(tmp_path / "shop.json")
    assert (
        main(["solve", str(tmp_path / "shop.json"), "--worth-of-moves", "--iterations", "3"]) == 0
    )
    out = capsys.readouterr().out
    assert all(f"{point.cost.total:,.2f}" in out for point in result.worth_of_moves)


def test_pins_that_move_machines_raise_the_first_limit(result):
    pins = {"Saw": (12, 4), "Mill": (7, 4)}
    pinned = gpu_aco.solve(result.problem, pin=pins, worth_of_moves=True, iterations=2)
    assert pinned.worth_of_moves[0].max_moves == 2


def test_a_limit_just_below_the_free_layout_starts_from_it_and_still_holds(monkeypatch):
    docks = [machine(f"Dock {n}", 1, 1, (0, n, 0), fixed=True) for n in range(4)]
    saws = [machine(f"Saw {n}", 1, 1, (9, n, 0), move_cost=1) for n in range(4)]
    flows = [flow(f"Dock {n}", f"Saw {n}", n + 1) for n in range(4)]
    problem = gpu_aco.Problem.from_dict(shop(10, 4, docks + saws, flows))
    solve_pinned, started = worth.solve_pinned, []

    def noting_starts(problem, pins, given, start, *rest):
        if start:
            started.append(given["max_moves"])
        return solve_pinned(problem, pins, given, start, *rest)

    monkeypatch.setattr(worth, "solve_pinned", noting_starts)
    points = gpu_aco.solve(problem, worth_of_moves=True, iterations=10).worth_of_moves
    assert started == [3]
    # Today costs 90. A move saves 8 lengths of the largest flow that is left, and costs 1.
    assert [(point.moves, point.cost.total) for point in points] == [
        (1, 59),
        (2, 36),
        (3, 21),
        (4, 14),
    ]


def test_an_empty_hall_has_no_moves_to_count():
    empty = gpu_aco.Problem.from_dict(shop(5, 5, [machine("Saw")]))
    with pytest.raises(gpu_aco.InputError, match="no moves to count"):
        gpu_aco.solve(empty, worth_of_moves=True)
