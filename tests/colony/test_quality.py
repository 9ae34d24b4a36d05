"""The search is as good as it should be, at fixed seeds and iterations.

Each margin is about four standard errors above today's mean, so another stream of random numbers or
a harmless retuning keeps it, and a part of the search that stops working does not.
"""

from dataclasses import replace
from statistics import mean

import numpy as np
import pytest

import gpu_aco
from bench.halls import generate_hall
from bench.plants import generate_periods, generate_plant
from gpu_aco._colony.annealing import Annealing
from gpu_aco._colony.bins import bins_of, divide_into_bins
from gpu_aco._colony.sketching import Sketches
from gpu_aco._colony.stopping import StoppingRule
from gpu_aco._run.settings import Settings
from tests.support.backends import compile_shop, engine_or_skip, open_backend, refining_history
from tests.support.problems import machine


def mean_cost(problem, iterations, seeds=12, **settings):
    engine_or_skip("cpu")
    settings = {"iterations": iterations, "ants": 1, "threads": 1, "backend": "cpu"} | settings
    return mean(gpu_aco.solve(problem, seed=seed, **settings).cost.total for seed in range(seeds))


def changing(monkeypatch, **fields):
    suited_to = Annealing.suited_to
    monkeypatch.setattr(
        Annealing,
        "suited_to",
        lambda *given, **named: replace(suited_to(*given, **named), **fields),
    )


def in_rows(count, rows):
    plant = generate_plant(count, 5).to_dict()
    machines = [machine(each["name"], each["width"], rotatable=False) for each in plant["machines"]]
    length = sum(each["width"] for each in machines)
    floor = length if rows == 1 else round(0.6 * length), rows
    return gpu_aco.Problem(floor, machines, plant["flows"])


def on_a_grid(side):
    plant = generate_plant(side * side, 5).to_dict()
    machines = [machine(each["name"]) for each in plant["machines"]]
    return gpu_aco.Problem((side, side), machines, plant["flows"])


# The problem, the iterations, the best cost that searches of some seconds found, and the margin.
FAMILIES = {
    "plant": (lambda: generate_plant(30, 5), 2000, 13_164.5, 0.063),
    "large plant": (lambda: generate_plant(150, 5), 200, 102_791, 0.112),
    "refit": (lambda: generate_plant(30, 5, refit=True), 1000, 18_234.5, 0.095),
    "paths": (lambda: generate_hall(20, 5), 4000, 20_860, 0.1),
    "periods": (lambda: generate_periods(15, 4, 5), 600, 31_643, 0.055),
    "two rows": (lambda: in_rows(24, 2), 800, 12_570, 0.03),
    "one row": (lambda: in_rows(40, 1), 60, 34_692.5, 0.033),
    "grid": (lambda: on_a_grid(6), 300, 4757, 0.035),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_a_short_search_comes_near_the_best_known(family):
    make, iterations, best_known, margin = FAMILIES[family]
    assert mean_cost(make(), iterations) < best_known * (1 + margin)


def test_selection_spreads_the_cheaper_layouts(monkeypatch):
    compiled = compile_shop(generate_plant(30, 5))

    def mean_of_the_ants():
        states = refining_history(engine_or_skip("cpu"), compiled, 60, 120, ants=32)
        return np.mean([costs.mean() for costs, *_ in states])

    selecting = mean_of_the_ants()
    changing(monkeypatch, selection=0.0)
    assert selecting < 0.98 * mean_of_the_ants()


def test_sketches_pay_on_a_large_plant(monkeypatch):
    problem = generate_plant(200, 5)
    sketched = mean_cost(problem, 150, seeds=6)
    changing(monkeypatch, sketches=False)
    assert sketched < 0.97 * mean_cost(problem, 150, seeds=6)


@pytest.mark.parametrize("position", [0, 1, 2])
def test_the_ants_go_on_from_the_best_sketch(position):
    plant = generate_plant(100, 5)
    compiled = compile_shop(plant)
    tensors = compiled.tensors
    good = gpu_aco.solve(plant, iterations=60, ants=1)
    layout = tensors.empty_layout()
    layout["orientation"] = tensors.machines["first_orientation"]
    layout["x"], layout["y"], _ = np.array(good.plan[0]).T
    sketch = bins_of(tensors, layout, divide_into_bins(tensors, tensors))
    drawn = np.array([np.random.default_rng(seed).permutation(sketch) for seed in range(3)])
    drawn[position] = sketch

    annealing = Annealing.suited_to(tensors, Settings(), warm_start=False)
    with open_backend(engine_or_skip("cpu"), compiled) as backend:
        sketches = Sketches(compiled, compiled, backend, StoppingRule(Settings()), annealing)
        sketches.restore({"sketches": drawn})
        assert tensors.cost(sketches.layout()) * compiled.money < 2 * good.cost.total


def test_the_joint_search_improves_a_plan_with_paths(monkeypatch):
    hall, plan = generate_hall(16, 5).to_dict(), generate_periods(16, 4, 5).to_dict()
    for record in hall["machines"]:
        record["move_cost"] = 150
    problem = gpu_aco.Problem.from_dict(hall | {"flows": None, "periods": plan["periods"]})
    jointly = mean_cost(problem, 1200, seeds=6)
    monkeypatch.setattr("gpu_aco._colony.objective.MOST_NODE_VISITS", 0)
    assert jointly < mean_cost(problem, 1200, seeds=6)


@pytest.mark.parametrize(
    "setting", [{"start_temperature": 0.02}, {"end_temperature": 2}], ids=["cold", "hot"]
)
def test_a_poor_temperature_shows_in_the_cost(setting):
    plant = generate_plant(30, 5)
    assert mean_cost(plant, 400, seeds=6, **setting) > 1.02 * mean_cost(plant, 400, seeds=6)
