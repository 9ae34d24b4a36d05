"""Lengths, routes and stranded flows in true geometry."""

import random
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gpu_aco
from gpu_aco import Problem
from tests.support import oracle, path_oracle
from tests.support.problems import box, flow, machine, random_shop, shop, with_paths


def across(a=(), one_flow=(), **floor):
    """One unit goes from one end of a hall to the other."""
    machines = [machine("A", 2, 2, at=(0, 4), **dict(a)), machine("B", 2, 2, at=(18, 4))]
    return shop(20, 10, machines, [flow("A", "B", **dict(one_flow))], path_width=2, **floor)


def evaluated(document):
    return gpu_aco.evaluate(Problem.from_dict(document))


@pytest.mark.parametrize(
    ("document", "length", "is_stranded"),
    [
        (across(), 18, False),
        (across(blocked=[box(9, 0, 2, 8)]), 26, False),
        (across(blocked=[box(9, 0, 2, 8.5)]), 18, True),
        (across(blocked=[box(9, 0, 2, 8.5)], one_flow={"amount": 0}), 18, True),
        (across(blocked=[box(9, 0, 2, 8.5)], one_flow={"path_width": 1.5}), 26.5, False),
        (across(aisles=[box(0, 0, 20, 2)], off_aisle=3), 28, False),
        (across(a={"output": [1, 2]}), 21, False),
        (across(a={"output": [0, 1]}), 19, True),
        (across(a={"output": [5, 1]}), 18, False),  # beyond the edge that it is served from
        (across(a={"clearance": {"right": 5}}), 18, False),
    ],
)
def test_one_flow_across_a_hall(document, length, is_stranded):
    result = evaluated(document)
    (route,) = result.layouts[0].routes
    assert route.length == pytest.approx(length)
    assert result.cost.total == pytest.approx(length * document["flows"][0]["amount"])
    assert (route.points is None) == is_stranded
    assert result.faults == (("No path 2 wide leads from 'A' to 'B'.",) if is_stranded else ())


def test_a_crane_goes_over_a_wall_and_has_no_route():
    result = evaluated(across(blocked=[box(9, 0, 2, 10)], one_flow={"path_width": 0}))
    assert (result.cost.total, result.faults, result.layouts[0].routes) == (18, (), ())


def test_one_part_of_the_floor_serves_all_and_repeated_flows_count():
    machines = [machine(name, at=(x, 0)) for name, x in zip("ABCDE", (0, 3, 6, 9, 12), strict=True)]
    flows = [flow("A", "B", 100), flow("C", "D"), flow("C", "D")]
    result = evaluated(shop(13, 4, machines, flows, path_width=1, blocked=[box(5, 0, 1, 4)]))
    assert result.faults == ("No path 1 wide leads from 'A' to 'B'.",)
    assert "Cut off from the carrier: 'A', 'B'." in str(result)


def test_equally_short_routes_turn_little_and_run_together():
    machines = [machine("A", at=(1, 1)), machine("B", at=(15, 9)), machine("C", at=(15, 6))]
    machines += [machine(f"Idle {k}", at=(3 + 2 * k, 11)) for k in range(5)]
    flows = [flow("A", "B", 9), flow("A", "C")]
    busy, quiet = evaluated(shop(18, 13, machines, flows, path_width=1)).layouts[0].routes
    assert len(busy.points) == 3
    assert len(quiet.points) <= 4
    (x0, y0), (x1, y1) = busy.points[:2]
    assert quiet.points[0] == (x0, y0)
    assert (quiet.points[1][0] == x0) == (x1 == x0)
    assert (quiet.points[1][1] == y0) == (y1 == y0)


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.booleans())
def test_any_layout_is_costed_as_the_oracle_does(seed, whole):
    """Today's layouts are drawn blindly: machines overlap, and stick out of the hall."""
    rng = random.Random(seed)
    document = with_paths(random_shop(seed, whole=whole), seed)
    if rng.random() < 0.3:
        rng.choice(document["machines"])["output"] = [rng.uniform(0, 3), rng.uniform(0, 3)]
    poses = {record["name"]: record["at"] for record in document["machines"] if "at" in record}
    result = evaluated(document)
    cost, stranded = oracle.carried(document, poses)
    assert result.cost.handling == pytest.approx(cost, rel=1e-9, abs=1e-6)
    assert any(route.points is None for route in result.layouts[0].routes) == bool(stranded)


@pytest.mark.parametrize("seed", range(8))
def test_a_route_is_as_long_as_it_is_costed_and_its_carrier_hits_nothing(seed):
    document = with_paths(random_shop(seed, width=26, height=16), seed)
    document["floor"]["off_aisle"] = 1
    result = gpu_aco.solve(Problem.from_dict(document), iterations=3, ants=4)
    poses = oracle.poses_in(result)
    obstacles = [oracle.extent(record, poses[record["name"]]) for record in document["machines"]]
    obstacles += map(oracle.region, document["floor"]["blocked"])
    routing = result.stages[0].after.routing
    for trip, route in zip(routing.flows, result.layouts[0].routes, strict=True):
        steps = np.diff(route.points, axis=0)
        assert (steps == 0).any(axis=1).all()
        assert abs(steps).sum() == pytest.approx(route.length)
        for start, end in pairwise(routing.ways[trip].travel):
            centres = np.linspace(complex(*start), complex(*end), 200)
            assert not path_oracle.inside(centres, obstacles, 1e-6 - trip.width / 2).any()
