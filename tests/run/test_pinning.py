import json

import pytest

import gpu_aco
from gpu_aco._cli.main import main
from tests.support.editor import LATHE, SAW, workshop


def problem(**floor):
    return gpu_aco.Problem.from_dict(workshop(**floor))


@pytest.mark.parametrize("floor", [{}, {"path_width": 1}])
def test_a_machine_pinned_elsewhere_stays_there_and_pays_for_its_move(floor):
    shop = problem(**floor)
    result = gpu_aco.solve(shop, pin={"Saw": (12.3, 4.4, 90), "Lathe": None}, iterations=3)
    assert result.plan[0][SAW] == (12.3, 4.4, 90)
    assert result.plan[0][LATHE] == (1, 1, 0)
    assert not result.faults
    assert result.cost == gpu_aco.evaluate(shop, result).cost
    assert result.cost.moving == 10 * result.moves


def test_a_pinned_move_counts_against_the_limit():
    assert gpu_aco.solve(problem(), pin={"Saw": (12, 4)}, max_moves=2, iterations=3).moves == 2
    with pytest.raises(gpu_aco.InputError, match="pins move 1 machine, but max_moves is 0"):
        gpu_aco.solve(problem(), pin={"Saw": (12, 4)}, max_moves=0)


def test_a_name_alone_is_held_where_the_start_has_it():
    start = gpu_aco.solve(problem(), pin={"Saw": (12, 4)}, iterations=1)
    result = gpu_aco.solve(problem(), start=start, pin=["Saw"], iterations=3)
    assert result.plan[0][SAW] == (12, 4, 0)


def test_a_pin_holds_in_every_period():
    document = workshop()
    flows = document.pop("flows")
    document["periods"] = [{"name": "A", "flows": flows}, {"name": "B", "flows": flows[1:]}]
    shop = gpu_aco.Problem.from_dict(document)
    result = gpu_aco.solve(shop, pin={"Saw": (12, 4)}, iterations=2)
    assert [poses[SAW] for poses in result.plan] == [(12, 4, 0)] * 2
    assert result.cost == gpu_aco.evaluate(shop, result).cost


def test_the_policies_and_the_progress_pay_for_a_pinned_move_too():
    document = workshop()
    flows = document.pop("flows")
    document["periods"] = [{"name": "A", "flows": flows}, {"name": "B", "flows": flows}]
    seen = []
    shop = gpu_aco.Problem.from_dict(document)
    result = gpu_aco.solve(
        shop, pin={"Saw": (12, 4)}, max_moves=1, iterations=4, progress=seen.append
    )
    assert result.cost.moving == 10
    assert result.policies == dict.fromkeys(("one_layout", "each_period_alone"), result.cost)
    assert seen[-1].cost == result.run.history[-1][1] == pytest.approx(result.cost.total)


@pytest.mark.parametrize(
    ("pin", "cause"),
    [
        (["Sow"], "Saw"),
        ({"Saw": (1,)}, "a place is x and y"),
        ({"Saw": (19, 0)}, "No search can mend what is pinned"),
        ({"Saw": (1, 1), "Lathe": None}, "overlap"),
        ({"Dock": (5, 5)}, "fixed"),
    ],
)
def test_a_pin_that_cannot_hold_is_refused(pin, cause):
    with pytest.raises(gpu_aco.InputError, match=cause):
        gpu_aco.solve(problem(), pin=pin, iterations=1)


def test_the_command_pins(tmp_path):
    problem().save(tmp_path / "shop.json")
    flags = ["--pin", "Saw=12,4.5", "--pin", "Lathe", "--iterations", "2"]
    out = tmp_path / "layout.json"
    assert main(["solve", str(tmp_path / "shop.json"), *flags, "--out", str(out)]) == 0
    saw, lathe, *_ = json.loads(out.read_text())["layouts"][0]["machines"]
    assert (saw["x"], saw["y"], lathe["x"], lathe["y"]) == (12, 4.5, 1, 1)
