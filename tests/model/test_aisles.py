"""Workplaces, carriers and aisles: what they cost, and what is refused."""

import random

import pytest

import gpu_aco
from gpu_aco import InfeasibleError, InputError, Problem
from tests.support import oracle
from tests.support.aisles import (
    FORKLIFT,
    PRICES,
    at_the_front,
    corridor_shop,
    door,
    random_aisle_shop,
    ring,
)
from tests.support.problems import box, flow, machine, shop

CART = {"name": "Cart", "path_width": 1}


def evaluated(document):
    return gpu_aco.evaluate(Problem.from_dict(document))


def with_carriers(document, *carriers):
    return document | {"carriers": list(carriers)}


@pytest.mark.parametrize(
    ("document", "cost"),
    [
        (ring(), 35),
        (ring(south={"one_way": "east"}), 47),
        (ring(south={"one_way": "west"}), 35),
        (with_carriers(ring(west={"carriers": ["Cart"]}), FORKLIFT, CART), 47),
        (ring(a=(6, 8)), 37),
        (ring(off_aisle=3), 35),
        (with_carriers(ring(), FORKLIFT | {"path_width": 0}), 12),
        (with_carriers(ring(), FORKLIFT | {"empty_travel": 0.5}) | {"years": 2}, 105),
        (
            with_carriers(ring(), FORKLIFT | PRICES)
            | {"years": 5, "flows": [flow("A", "B", 1000)]},
            4000,
        ),
    ],
)
def test_the_worked_example(document, cost):
    result = evaluated(document)
    assert (result.cost.total, result.faults) == (pytest.approx(cost), ())


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (
            ring(a=(6, 8), blocked=[box(7.5, 5.5, 1, 1)]),
            "a blocked area is between 'A' and the aisle",
        ),
        (
            with_carriers(ring(a=(6, 8)), FORKLIFT | {"reach": 1}),
            "'A' does not face one of its aisles",
        ),
    ],
)
def test_a_stranded_flow_is_costed_straight_and_explained(document, cause):
    result = evaluated(document)
    assert result.cost.total == 10
    assert cause in result.faults[0]


def test_no_operator_stands_in_an_aisle_or_in_anothers_workspace():
    assert "aisle" in evaluated(ring(a=(6, 5))).faults[0]
    facing = [at_the_front("A", 4, 2, (0, 0, 180)), at_the_front("B", 4, 2, (0, 3.5))]
    assert "workplaces" in evaluated(shop(9, 9, facing)).faults[0]


def test_a_clearance_may_lie_on_a_workspace():
    machines = [
        at_the_front("A", 4, 2, (0, 0, 180)),
        machine("B", 4, 2, (0, 3), clearance={"front": 1}),
    ]
    assert evaluated(shop(9, 9, machines)).faults == ()


@pytest.mark.parametrize("seed", range(24))
def test_costs_agree_with_the_oracle_wherever_the_machines_stand(seed):
    document, poses = random_aisle_shop(seed, step=0.5 if seed % 2 else None)
    flows = document.pop("periods", [document])[0]["flows"]
    rng = random.Random(seed)
    for record in rng.sample([each for each in document["machines"] if not each["fixed"]], 2):
        poses[record["name"]]["rotation"] = rng.choice([0, 90, 180, 270])
    document = oracle.standing_at(document | {"flows": flows}, poses)
    result = evaluated(document)
    cost, stranded = oracle.carried(document, poses)
    assert result.cost.handling == pytest.approx(cost, rel=1e-6)
    assert bool(result.faults) == bool(stranded or not oracle.is_legal(document, poses))


def two_doors(aisles, out=(24, 6.5)):
    machines = [door("In", 0, 6.5), door("Out", *out), at_the_front("A", 2, 2)]
    document = shop(24, 13, machines, [flow("In", "A"), flow("A", "Out")], aisles=aisles)
    return with_carriers(document, FORKLIFT)


AISLE = box(0, 5, 24, 3)


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (
            ring() | {"flows": [flow("A", "B", carrier="Forklit")]},
            r"flows\[0\].*Did you mean 'Forklift'",
        ),
        (ring(west={"carriers": ["Tug"]}), r"aisles\[2\].carriers\[0\].*'Tug'"),
        (ring(south={"one_way": "up"}), r"aisles\[0\].one_way"),
        (shop(9, 9, [machine("A", input="top")]), r"input.*'top'"),
        (with_carriers(ring(), FORKLIFT | PRICES, CART), r"carriers\[1\].*for every carrier"),
        (with_carriers(ring(), FORKLIFT | {"speed": 1}), "no cost_per_hour"),
        (with_carriers(ring(), FORKLIFT, FORKLIFT), "that name too"),
        (with_carriers(ring(), *(CART | {"name": str(n)} for n in range(33))), "32"),
        (ring(path_width=1), "floor.path_width: does not go with carriers"),
        (ring() | {"flows": [flow("A", "B", path_width=1)]}, "does not go with carriers"),
        (with_carriers(ring(), FORKLIFT | {"path_width": 3.5}), "wider than all its aisles"),
        (two_doors([]), "keeps to the aisles, but has none"),
        (two_doors([box(0, 5, 10, 3), box(11, 5, 13, 3)]), "do not join"),
        (two_doors([AISLE], out=(24, 0.5)), r"'Out'.*no aisle of 'Forklift' serves it"),
        (two_doors([AISLE | {"one_way": "west"}]), "no way from 'In' to 'Out'"),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(document, message):
    with pytest.raises(InputError, match=message):
        gpu_aco.solve(Problem.from_dict(document), iterations=1)


@pytest.mark.parametrize("count", [5, 12])
def test_too_little_frontage_gives_both_lengths(count):
    machines = [at_the_front(f"M{n}", 4, 2) for n in range(count)]
    flows = [flow("In", record["name"]) for record in machines]
    document = corridor_shop(*machines, flows=flows, length=8)
    document["floor"]["height"] = 40
    document["carriers"][0]["reach"] = 0.5
    with pytest.raises(InfeasibleError, match=f"need {4 * count} of frontage .* have [\\d.]+"):
        gpu_aco.solve(Problem.from_dict(document), iterations=5, ants=2)
