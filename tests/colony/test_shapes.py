"""The one rule between two machines, with more in a shape than one rectangle."""

import random
from dataclasses import replace

import numpy as np
import pytest

import gpu_aco
from gpu_aco._backends.interface import INFEASIBLE, never
from gpu_aco._model.parts import Box, Pose
from gpu_aco._model.rules import Rearrangement, RuleChecker
from gpu_aco._packing.packing import pack, pack_without_cells
from gpu_aco._packing.settling import settle
from tests.support.backends import compile_shop, engine_or_skip, history, refining_history
from tests.support.problems import flow, machine, shop
from tests.support.shapes import clashing_pairs, shaped_shop


@pytest.mark.parametrize("seed", range(20))
def test_the_model_finds_the_pairs_that_painting_cells_finds(seed):
    problem, rng = shaped_shop(seed), random.Random(seed)
    poses = [
        each.at
        if each.fixed
        else Pose(rng.randint(2, 15), rng.randint(2, 9), 90 * rng.randrange(4))
        for each in problem.machines
    ]
    rules = RuleChecker(problem, poses)
    found = {*zip(*(indices.tolist() for indices in rules.crowded_pairs), strict=True)}
    expected = clashing_pairs(problem, poses)
    assert found | set(rules.too_near) == expected
    assert {rule.machines for rule in rules.broken_rules()} == expected
    layout = Rearrangement(problem, poses)
    for index in range(1, len(poses)):
        assert layout.allows(index, poses[index]) == all(index not in pair for pair in expected)


@pytest.mark.parametrize("seed", range(12))
def test_both_colonies_keep_the_rule_and_true_accounts(seed):
    compiled, engine = compile_shop(shaped_shop(seed)), engine_or_skip("cpu")
    built = history(engine, compiled, 2, ants=4, greediness=0.5)
    refined = refining_history(engine, compiled, steps=1500, ants=3)
    for costs, layouts, *_ in built + refined:
        for cost, layout in zip(costs, layouts, strict=True):
            if cost != INFEASIBLE:
                assert not clashing_pairs(compiled.problem, compiled.poses(layout))
                assert cost == compiled.tensors.cost(layout)
    assert INFEASIBLE not in refined[-1][0]


@pytest.mark.parametrize("seed", range(6))
def test_the_packers_keep_the_rule(seed):
    compiled = compile_shop(shaped_shop(seed))
    tensors = compiled.tensors
    settled = settle(tensors, np.full((tensors.movable, 2), 8.0), never)
    for layout in (pack(tensors, 0, never).layout, pack_without_cells(compiled).layout, settled):
        assert not clashing_pairs(compiled.problem, compiled.poses(layout))


@pytest.mark.parametrize("run", [history, refining_history])
def test_a_box_stands_in_the_notch_of_an_ell_where_nothing_else_fits(engine, run):
    machines = [machine("Ell", 4, 4, rotatable=False), machine("Box", 3, 3)]
    problem = gpu_aco.Problem.from_dict(shop(4, 4, machines, [flow("Ell", "Box")]))
    ell, box = problem.machines
    problem.machines = replace(ell, pieces=(Box(0, 0, 4, 1), Box(0, 1, 1, 4))), box
    compiled = compile_shop(problem)
    _, _, _, best, *_ = run(engine, compiled, 2, ants=2)[-1]
    assert compiled.poses(best) == [(0, 0, 0), (1, 1, 0)]
