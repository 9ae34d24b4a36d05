"""Machines that fit their zone in true geometry, but on no grid that could be chosen."""

import pytest

import gpu_aco
from gpu_aco import InfeasibleError, InputError, Problem
from gpu_aco._model.assessment import Assessment
from gpu_aco._tensors.berths import find_berths
from tests.support import oracle
from tests.support.problems import box, flow, machine, shop, with_periods


def shop_with_pit(*in_pit, pit=(7 / 3, 1.63), **floor):
    others = [machine("Saw", 2.07, 1.5, at=(8, 8), move_cost=3), machine("Mill", 3, 2.11)]
    flows = [flow("Saw", "Mill", 2), *(flow("Saw", each["name"], 5) for each in in_pit)]
    zones = {"Pit": [box(10 / 3, 3.01, *pit)]}
    return shop(21, 14, [*in_pit, *others], flows, zones=zones, **floor)


def solved(document, **options):
    result = gpu_aco.solve(Problem.from_dict(document), **{"ants": 2, "iterations": 4} | options)
    oracle.assert_sound(document, result)
    return result


def berths(document):
    problem = Problem.from_dict(document)
    return find_berths(Assessment(problem, problem.today))


@pytest.mark.parametrize("method", ["refine", "classic"])
@pytest.mark.parametrize("floor", [{}, {"path_width": 1}])
def test_a_machine_goes_into_a_zone_of_its_own_size(engine, method, floor):
    document = shop_with_pit(machine("Press", 1.63, 7 / 3, zone="Pit"), **floor)
    press = solved(document, backend=engine.name, method=method).layouts[0].machines[0]
    assert (press.x, press.y, press.rotation % 180) == pytest.approx((10 / 3, 3.01, 90))


@pytest.mark.parametrize("stands", [None, (10 / 3, 3.01)])
def test_several_share_one(stands):
    pair = machine("A", 4 / 3, 1.63, zone="Pit", at=stands), machine("B", 1, 1.63, zone="Pit")
    assert len(berths(shop_with_pit(*pair))) == (1 if stands else 2)
    solved(with_periods(shop_with_pit(*pair), 3))


def test_a_zone_that_is_a_hair_off_the_grid():
    document = shop_with_pit(machine("Press", 7 / 3, 1.63, zone="Pit"))
    document["floor"]["zones"]["Pit"] = [box(3, 3.000000001, 7 / 3, 1.63)]
    solved(document)


def test_another_machine_makes_way():
    press = machine("Press", 7 / 3, 1.63, zone="Pit")
    solved(shop_with_pit(press, machine("Bin", 1, 1, at=(4, 3.2), move_cost=1000)))


@pytest.mark.parametrize("periods", [0, 2])
def test_going_to_a_berth_is_a_move_with_a_price(periods):
    document = shop_with_pit(machine("Press", 7 / 3, 1.63, zone="Pit", at=(15, 1), move_cost=900))
    document = with_periods(document, periods) if periods else document
    result = solved(document, max_moves=1)
    assert result.moves == 1
    assert result.run.history[-1][1] == pytest.approx(result.cost.total, abs=900 / 4)
    with pytest.raises(InfeasibleError, match="The closest moves 1: 'Press'"):
        solved(document, max_moves=0)


def test_a_result_with_a_berth_is_a_start():
    document = shop_with_pit(machine("Press", 7 / 3, 1.63, zone="Pit"))
    first = solved(document, iterations=20)
    assert solved(document, start=first, iterations=1).cost.total <= first.cost.total


def test_there_are_none_where_the_grid_has_room():
    assert not berths(shop_with_pit(machine("Press", 7 / 3, 1.63, zone="Pit"), pit=(4, 3)))


@pytest.mark.parametrize(("width", "floor"), [(2.34, {}), (7 / 3, {"cell": 0.5})])
def test_too_large_a_machine_is_refused_and_so_is_too_coarse_a_given_cell(width, floor):
    with pytest.raises(InputError, match="its zone 'Pit' has no room for it"):
        solved(shop_with_pit(machine("Press", width, 1.63, zone="Pit"), **floor))
