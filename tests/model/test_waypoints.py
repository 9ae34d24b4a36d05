"""Lengths come from waypoints and ways from tracks, which agree even in large halls."""

import dataclasses
import pickle
import random

import numpy as np
import pytest

import gpu_aco
from gpu_aco import InputError, Problem
from gpu_aco._api.problem import data_of
from gpu_aco._model.assessment import Assessment, assess_plan
from gpu_aco._model.paths import carrying, tracing
from tests.support.editor import workshop
from tests.support.problems import box, flow, machine, shop, with_periods


def strewn_hall(seed, count=40):
    """Machines, columns and aisles lie anywhere, and on a coarse grid they often touch."""
    rng = random.Random(seed)
    step = rng.choice([1, 0.5, 0.01])

    def length(low, high):
        return round(step * rng.randint(round(low / step), round(high / step)), 2)

    def area(width, height):
        return box(length(0, 38), length(0, 38), length(1, width), length(1, height))

    machines = []
    for number in range(count):
        record = machine(f"M{number}", length(1, 4), length(1, 3), (length(0, 36), length(0, 37)))
        machines.append(record | ({"input": [0, 0.5]} if rng.random() < 0.4 else {}))
    flows = [flow(*(f"M{n}" for n in rng.sample(range(count), 2))) for _ in range(3 * count)]
    aisles = [area(*rng.choice([(30, 3), (3, 30), (8, 8)])) for _ in range(rng.choice([0, 3, 9]))]
    blocked = [area(*rng.choice([(12, 1), (1, 12)])) for _ in range(4)]
    floor = {"path_width": rng.choice([1, 0.6]), "off_aisle": rng.choice([1, 1.3, 5])}
    return Problem.from_dict(shop(40, 40, machines, flows, aisles=aisles, blocked=blocked, **floor))


@pytest.mark.parametrize("seed", range(40))
def test_waypoints_keep_every_length(seed):
    problem = data_of(strewn_hall(seed))
    (carried,) = Assessment(problem, problem.today).routing._carryings
    network, part = carried._network, carried._part
    halts, nodes, legs = network.halts_on_tracks(part)
    ends, firsts = np.unique(halts.end, return_index=True)
    assert len(ends) > 10
    for end, distances in network.distances(dict.fromkeys(ends.tolist(), np.inf), part):
        along_tracks = np.minimum.reduceat(distances[nodes] + legs, firsts)
        lengths = network.lengths(np.full(len(ends), end), ends, part)
        assert lengths == pytest.approx(along_tracks, abs=1e-6)


def test_routes_are_traced_only_when_they_are_read(monkeypatch):
    problem = Problem.from_dict(workshop(path_width=1))
    with monkeypatch.context() as patch:
        patch.delattr(tracing.Tracer, "way")
        result = gpu_aco.solve(problem, start=gpu_aco.evaluate(problem), iterations=2)
        assert "New layout" in str(result)
    layout = result.layouts[0]
    assert pickle.loads(pickle.dumps(layout)) == layout
    assert (type(layout.routes), len(layout.routes)) == (tuple, 4)
    assert dataclasses.asdict(layout)["routes"][0]["sender"] == "Dock"
    assert type(layout)(None, layout.machines).routes == ()


def test_tracing_is_given_up_once_it_is_not_wanted():
    problem = data_of(Problem.from_dict(workshop(path_width=1)))
    routing = Assessment(problem, problem.today).routing
    assert not routing.trace_ways(iter([True, False]).__next__)
    assert routing.trace_ways(lambda: True)
    assert len(routing.ways) == 4


def test_periods_with_one_layout_share_a_network(monkeypatch):
    made, original = [], carrying.Network
    monkeypatch.setattr(carrying, "Network", lambda *given: made.append(1) or original(*given))
    problem = data_of(Problem.from_dict(with_periods(workshop(path_width=0.77), 6)))
    periods = assess_plan(problem, [problem.today] * 6)
    assert all(period.cost.handling for period in periods)
    assert len(made) == 1


def test_too_many_lines_are_blamed_on_what_makes_them(monkeypatch):
    monkeypatch.setattr("gpu_aco._limits.PATH_POINTS", 100)
    with pytest.raises(InputError, match=r"of 5 machines make .* Round their sizes"):
        gpu_aco.evaluate(Problem.from_dict(workshop(path_width=0.9)))
