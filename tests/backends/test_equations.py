"""Every backend against the literal equations, and against a case worked out on paper."""

import math
from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from gpu_aco._backends.interface import INFEASIBLE, NO_SCORE, TRAIL_MAX, TRAIL_MIN
from gpu_aco._colony.classic import iterate
from tests.support import oracle
from tests.support.backends import compile_document, open_backend
from tests.support.literal import Literal
from tests.support.problems import flow, machine, random_shop, shop

DELTA, BETA = 1.5, 2.5
WEIGHTS = {"trail_weight": DELTA, "heuristic_weight": BETA}


class Case:
    """Translates between a backend's arrays and the literal version's names."""

    def __init__(self, document):
        self.document, self.compiled = document, compile_document(document)
        self.tensors = t = self.compiled.tensors
        self.names = self.compiled.names(range(t.movable))
        self.literal = Literal(document, t.cost_offset * self.compiled.money)

    def randomise_trails(self, backend, seed):
        rng = np.random.default_rng(seed)
        shapes = (trails.shape for trails in backend.trails())
        backend.set_trails(*(rng.integers(TRAIL_MAX // 20, TRAIL_MAX, s, np.int32) for s in shapes))
        backend.average_trails()
        return self.trails(backend)

    def trails(self, backend, trail_max=1):
        order, floor = (trails / TRAIL_MAX * trail_max for trails in backend.trails())
        names = self.names
        return {(names[i], names[j]): v for (i, j), v in np.ndenumerate(order)} | {
            (names[m], x, y): v for (m, y, x), v in np.ndenumerate(floor)
        }

    def path(self, layout):
        """The order in which an ant placed the machines, and where."""
        followers = layout["next"][: self.tensors.movable].tolist()
        sequence = list(set(range(len(followers))) - set(followers))
        assert len(sequence) == 1
        while followers[sequence[-1]] >= 0:
            sequence.append(followers[sequence[-1]])
        pairs = zip(self.document["machines"], self.compiled.poses(layout), strict=True)
        return [self.names[m] for m in sequence], {m["name"]: p._asdict() for m, p in pairs}

    def feasible_ants(self, backend):
        return [layout for cost, layout in zip(*backend.ants(), strict=True) if cost != INFEASIBLE]


def grid_case(seed):
    return Case(random_shop(seed, machines=5, width=12, height=8, whole=True))


def spot(pose):
    return round(pose["x"]), round(pose["y"]), pose.get("rotation", 0)


@pytest.mark.parametrize("seed", range(4))
def test_scores_are_the_values_of_5_4_and_5_5(engine, seed):
    case = grid_case(seed)
    with open_backend(engine, case.compiled, ants=6, seed=seed, **WEIGHTS) as backend:
        trails = case.randomise_trails(backend, seed)
        backend.construct(0)
        layout = case.feasible_ants(backend)[0]
        (sequence, poses), partial = case.path(layout), case.tensors.empty_layout()
        placed = dict(case.literal.fixed)
        for name in sequence:
            m, at = case.names.index(name), case.literal.machines[name].get("at")
            grid, home = backend.scores(partial, m)
            turns = case.compiled.rotations[case.tensors.machines["first_orientation"][m] :]
            ours = {(x, y, turns[o]): s for (o, y, x), s in np.ndenumerate(grid) if s != NO_SCORE}
            if home != NO_SCORE:
                assert spot(at) not in ours
                ours[spot(at)] = home
            values = case.literal.location_values(name, placed, trails, DELTA, BETA)
            distinct = {s: v for s, v in values.items() if s[2] in turns[: len(grid)] or s in ours}
            unit = BETA * math.log2(case.compiled.money)
            expected = {s: math.log2(value) + unit for s, value in distinct.items()}
            assert ours == pytest.approx(expected, abs=2e-4)
            assert max(distinct.values()) == pytest.approx(max(values.values()))
            partial[m], placed[name] = layout[m], poses[name]


@pytest.mark.parametrize("seed", range(4))
def test_greedy_ants_take_the_largest_values_of_5_2_and_5_5(engine, seed):
    case = grid_case(seed)
    with open_backend(engine, case.compiled, ants=3, greediness=1, **WEIGHTS) as backend:
        trails = case.randomise_trails(backend, seed)
        backend.construct(0)
        layouts = case.feasible_ants(backend)
    assert layouts
    for sequence, poses in map(case.path, layouts):
        placed = dict(case.literal.fixed)
        for last, name in zip([None, *sequence], sequence, strict=False):
            if last:
                values = case.literal.order_values(last, placed, trails, DELTA, BETA)
                assert values[name] >= max(values.values()) * (1 - 2e-4)
            values = case.literal.location_values(name, placed, trails, DELTA, BETA)
            assert values[spot(poses[name])] >= max(values.values()) * (1 - 2e-4)
            placed[name] = poses[name]


@pytest.mark.parametrize("seed", range(4))
def test_trails_follow_5_7_to_5_9(engine, seed):
    case, trail_max = grid_case(seed), 3.0
    settings = {"evaporation": 0.3, "deposit": 400, "elite_weight": 4, "trail_max": trail_max}
    with open_backend(engine, case.compiled, ants=7, greediness=0.3, **settings) as backend:
        case.randomise_trails(backend, seed)
        seen = []
        for iteration in range(3):
            before = case.trails(backend, trail_max)
            iterate(backend, iteration)
            ants = [case.path(layout) for layout in case.feasible_ants(backend)]
            seen += ants
            best = min(seen, key=lambda ant: oracle.total_cost(case.document, ant[1]))
            cost = oracle.total_cost(case.document, best[1])
            assert backend.best_cost() * case.compiled.money == pytest.approx(cost)
            expected = case.literal.updated(before, ants, best, *settings.values())
            assert case.trails(backend, trail_max) == pytest.approx(expected, abs=1e-6)
    assert min(expected.values()) < max(expected.values()) == trail_max


def assert_drawn_in_proportion(draws, values):
    counts, total = Counter(draws), sum(values.values())
    assert set(counts) <= {key for key, value in values.items() if value}
    expected = {key: len(draws) * value / total for key, value in values.items() if value}
    assert min(expected.values()) > 3
    assert chisquare([counts[key] for key in expected], list(expected.values())).pvalue > 1e-3


@pytest.mark.parametrize("greediness", [0, 0.4])
def test_draws_follow_5_3_and_5_6(engine, greediness):
    machines = [
        machine("A", 2, 1, at=(1, 1), move_cost=4),
        machine("B", at=(3, 0), move_cost=6),
        machine("C"),
        machine("D"),
        machine("Dock", at=(0, 0), fixed=True),
    ]
    flows = [flow("Dock", "A", 3), flow("A", "B", 2), flow("C", "A", 3), flow("Dock", "C", 1)]
    case = Case(shop(4, 3, machines, flows))
    weights = {"trail_weight": 0.7, "heuristic_weight": 1.2}
    with open_backend(
        engine, case.compiled, ants=2400, greediness=greediness, **weights
    ) as backend:
        trails = case.randomise_trails(backend, 1)
        backend.construct(0)
        paths = [case.path(layout) for layout in case.feasible_ants(backend)[::4]]
    assert [sequence[0] for sequence, _ in paths] == ["A"] * 600

    def with_greedy_share(values):
        top, total = max(values, key=values.get), sum(values.values())
        return {
            k: (1 - greediness) * v / total + greediness * (k == top) for k, v in values.items()
        }

    fixed = case.literal.fixed
    places = case.literal.location_values("A", fixed, trails, *weights.values())
    places = {s: value for s, value in places.items() if s[2] < 180}
    assert_drawn_in_proportion([spot(poses["A"]) for _, poses in paths], with_greedy_share(places))
    followers = case.literal.order_values("A", {**fixed, "A": None}, trails, *weights.values())
    assert followers["D"] == 0
    assert_drawn_in_proportion([sequence[1] for sequence, _ in paths], with_greedy_share(followers))


def test_ties_fall_evenly_and_machines_take_turns_going_first(engine):
    case = Case(shop(3, 2, [machine("A"), machine("B"), machine("C")]))
    with open_backend(engine, case.compiled, ants=601, greediness=1) as backend:
        backend.average_trails()
        backend.construct(1)
        paths = [case.path(layout) for layout in case.feasible_ants(backend)]
    assert [sequence[0] for sequence, _ in paths[:4]] == ["B", "C", "A", "B"]  # 601 = 1 mod 3
    cells = {(x, y, 0): 1 for x in range(3) for y in range(2)}
    assert_drawn_in_proportion([spot(poses[sequence[0]]) for sequence, poses in paths], cells)
    assert_drawn_in_proportion([sequence[1] for sequence, _ in paths[::3]], {"A": 1, "C": 1})


def test_a_case_worked_out_on_paper(engine):
    """A row of five cells: a dock on cell 0, B on 1 (moves for 3), A on 4 (moves for 2), C new.

    Flows: Dock-A 4, A-B 1, A-C 2. One greedy ant, δ = β = 1, α = 1/2, U = 5, e = 1.

    A is first. Hpos is 4·1 + 3 + 2 = 9 on cell 1, 4·2 + 2 = 10 on 2, 14 on 3, and 16 at home.
    With a trail of 1/2 on cell 1, the values are 1/18, 1/10, 1/14, 1/16: A takes cell 2.
    Hord is 1 for B and 2 for C, so C is next. Its Hpos is 2 + 3, 2 and 4 on cells 1, 3, 4: cell 3.
    B has Hpos 1 at home and 2 + 3 on cell 4, so it stays. The cost is 8 + 1 + 2 + 2 = 13.

    Used edges get (1/2)·trail + (1/2)·(5/13 + 5/13) = 1/2 + 5/13. The others are halved.
    """
    machines = [
        machine("A", at=(4, 0), move_cost=2),
        machine("B", at=(1, 0), move_cost=3),
        machine("C"),
        machine("Dock", at=(0, 0), fixed=True),
    ]
    case = Case(shop(5, 1, machines, [flow("Dock", "A", 4), flow("A", "B"), flow("C", "A", 2)]))
    settings = {"trail_weight": 1, "heuristic_weight": 1, "evaporation": 0.5, "elite_weight": 1}
    with open_backend(
        engine, case.compiled, ants=1, greediness=1, deposit=5, **settings
    ) as backend:
        order, floor = backend.trails()
        floor[0, 0, 1] //= 2
        backend.set_trails(order, floor)
        backend.average_trails()
        grid, home = backend.scores(case.tensors.empty_layout(), 0)
        values = np.exp2([*grid[0, 0, 1:4], home]) / case.compiled.money
        assert values == pytest.approx([1 / 18, 1 / 10, 1 / 14, 1 / 16], rel=1e-3)
        iterate(backend, 0)
        sequence, poses = case.path(backend.best_layout())
        assert [(name, poses[name]["x"]) for name in sequence] == [("A", 2), ("C", 3), ("B", 1)]
        assert backend.best_cost() * case.compiled.money == 13
        trails = case.trails(backend)
    used = [("A", 2, 0), ("C", 3, 0), ("B", 1, 0), ("A", "C"), ("C", "B")]
    expected = dict.fromkeys(trails, 1 / 2) | dict.fromkeys(used, 1 / 2 + 5 / 13)
    assert trails == pytest.approx(expected | {("A", 1, 0): 1 / 4}, rel=1e-3)


def test_an_infeasible_ant_lays_nothing_and_trails_stop_above_zero(engine):
    compiled = compile_document(shop(3, 3, [machine("A", 2, 2), machine("B", 2, 2)]))
    with open_backend(engine, compiled, ants=3, evaporation=1) as backend:
        iterate(backend, 0)
        assert backend.ants()[0].tolist() == [INFEASIBLE] * 3
        assert backend.best_cost() == INFEASIBLE
        assert all((trails == TRAIL_MIN).all() for trails in backend.trails())
