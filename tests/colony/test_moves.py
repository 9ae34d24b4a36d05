"""Each kind of move by itself: it keeps the rules and the accounts, and does what it is for."""

from dataclasses import replace

import numpy as np
import pytest

from bench.plants import generate_plant
from gpu_aco._backends.interface import SHARES, never
from gpu_aco._colony.annealing import Annealing
from gpu_aco._model.assessment import Assessment
from gpu_aco._packing.packing import pack
from gpu_aco._run.settings import Settings
from gpu_aco._tuning import MoveKind
from tests.support.aisles import at_the_front, corridor_shop
from tests.support.backends import compile_document, compile_shop, engine_or_skip, open_backend
from tests.support.problems import box, flow, machine, shop


def quenched(engine, compiled, kind, steps, layouts=None):
    """Two ants make only this move, and keep only what costs no more. Gives the first's layout."""
    tensors = compiled.tensors
    annealing = Annealing.suited_to(tensors, Settings(), warm_start=False)
    shares = tuple(SHARES * (each == kind) for each in MoveKind)
    heat = replace(annealing.heat(0.9, 0.9), temperature=0.0, selection=0.0, follows=True)
    layouts = np.array([tensors.home_layout()] * 2 if layouts is None else layouts)
    before = np.array([tensors.cost(layout) for layout in layouts])
    with open_backend(engine, compiled, ants=2) as backend:
        backend.set_ants(before, layouts)
        backend.start_refining(
            replace(annealing.moves, shares=shares, row_shares=shares), layouts[0], before[0]
        )
        backend.refine(0, steps, heat)
        (costs, layouts), tally = backend.ants(), backend.tally()
    assessment = Assessment(compiled.problem, compiled.plan(layouts[0])[0])
    assert assessment.is_legal
    assert costs[0] == tensors.cost(layouts[0])
    assert tally.tried[kind] == tally.tried.sum() == 2 * steps
    assert 0 < tally.kept[kind] == tally.kept.sum()
    return assessment


def corridor(length, *machines, flows, blocked=()):
    docks = [machine(name, 0, 0, (x, 0.5), fixed=True) for name, x in (("W", 0), ("E", length))]
    return compile_document(shop(length, 1, [*machines, *docks], flows, blocked=list(blocked)))


def corners(assessment):
    return [pose.x for pose in assessment.poses[:-2]]


def test_a_swap_crosses_a_wall(engine):
    machines = machine("A", at=(0, 0)), machine("B", at=(8, 0))
    compiled = corridor(
        9, *machines, flows=[flow("A", "E"), flow("B", "W")], blocked=[box(1, 0, 7, 1)]
    )
    assert corners(quenched(engine, compiled, MoveKind.SWAP, 20)) == [8, 0]


def test_a_slide_passes_a_run_of_machines_in_a_full_row(engine):
    machines = machine("A", 2, at=(0, 0)), machine("B", 1, at=(2, 0)), machine("C", 3, at=(3, 0))
    compiled = corridor(6, *machines, flows=[flow("A", "E", 9), flow("B", "W")])
    assert corners(quenched(engine, compiled, MoveKind.SLIDE, 60)) == [4, 0, 1]


def test_a_push_takes_along_what_is_in_the_way(engine):
    machines = machine("A", 2, at=(0, 0)), machine("B", 2, at=(2, 0))
    compiled = corridor(8, *machines, flows=[flow("A", "E")])
    assert corners(quenched(engine, compiled, MoveKind.PUSH, 150)) == [4, 6]


def test_a_leap_goes_beside_a_partner(engine):
    machines = machine("A", at=(0, 0)), machine("B", at=(30, 0), move_cost=999)
    compiled = corridor(40, *machines, flows=[flow("A", "B")], blocked=[box(1, 0, 20, 1)])
    assert quenched(engine, compiled, MoveKind.LEAP, 60).cost.total == 1


def test_a_leap_goes_beside_a_fixed_partner(engine):
    machines = machine("A", at=(0, 0)), machine("B", 0, 0, at=(30, 0.5), fixed=True)
    compiled = corridor(40, *machines, flows=[flow("A", "B")], blocked=[box(1, 0, 20, 1)])
    assert quenched(engine, compiled, MoveKind.LEAP, 60).cost.total == 0.5


def test_a_relocation_goes_back_to_a_place_that_is_free_of_charge(engine):
    compiled = corridor(
        40, machine("A", at=(17, 0), move_cost=5), machine("B", at=(0, 0)), flows=[]
    )
    away = compiled.tensors.home_layout()
    away["orientation"][0], away["x"][0] = compiled.tensors.machines["first_orientation"][0], 30
    assert quenched(engine, compiled, MoveKind.RELOCATE, 40, [away, away]).cost.total == 0


def test_following_takes_a_cheaper_ants_places(engine):
    compiled = corridor(
        40, machine("A", at=(0, 0)), machine("B", at=(1, 0)), flows=[flow("A", "E")]
    )
    home = compiled.tensors.home_layout()
    ahead = home.copy()
    ahead["orientation"][0], ahead["x"][0] = compiled.tensors.machines["first_orientation"][0], 33
    assert (
        corners(quenched(engine, compiled, MoveKind.FOLLOW, 40, [home, ahead]))[0]
        == 33 * compiled.grid.cell
    )


def test_a_rebuilding_puts_each_machine_where_it_costs_least(engine):
    machines = machine("A", 3, at=(0, 0)), machine("B", 2, at=(3, 0))
    compiled = corridor(9, *machines, flows=[flow("A", "E", 3), flow("B", "A")])
    assert corners(quenched(engine, compiled, MoveKind.REBUILD, 60)) == [6, 4]


@pytest.mark.parametrize(
    ("kind", "share_left"),
    [
        (MoveKind.SWAP, 0.6),
        (MoveKind.SLIDE, 0.82),
        (MoveKind.PUSH, 0.97),
        (MoveKind.LEAP, 0.62),
        (MoveKind.RELOCATE, 0.5),
        (MoveKind.REBUILD, 0.5),
    ],
)
def test_each_improves_a_packed_plant(kind, share_left):
    compiled = compile_shop(generate_plant(40, 5))
    packed = pack(compiled.tensors, 0, never).layout
    after = quenched(engine_or_skip("cpu"), compiled, kind, 20_000, [packed, packed])
    assert after.cost.total < share_left * compiled.tensors.cost(packed) * compiled.money


def lining_an_aisle(*places, flows):
    machines = [at_the_front(name, width, 2, (x, 9)) for name, width, x in places]
    document = corridor_shop(*machines, flows=flows, length=9, blocked=[box(0, 0, 9, 5)], cell=1)
    return compile_document(document)


def test_an_exchange_puts_a_machine_in_the_place_of_two(engine):
    flows = [flow("A", "Out", 9), flow("In", "B", 2), flow("In", "C")]
    compiled = lining_an_aisle(("A", 5, 0), ("B", 2, 5), ("C", 2, 7), flows=flows)
    assert corners(quenched(engine, compiled, MoveKind.EXCHANGE, 150)) == [4, 0, 2]


def test_a_reversal_turns_a_row_round(engine):
    flows = [flow("In", "C", 9), flow("C", "B", 9), flow("B", "A", 9), flow("A", "Out", 9)]
    compiled = lining_an_aisle(("A", 4, 0), ("B", 2, 4), ("C", 3, 6), flows=flows)
    assert corners(quenched(engine, compiled, MoveKind.REVERSE, 300)) == [5, 3, 0]
