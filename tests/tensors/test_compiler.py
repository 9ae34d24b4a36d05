import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gpu_aco import InputError
from gpu_aco._backends.interface import INFEASIBLE
from gpu_aco._run.engines import find_engine
from gpu_aco._tensors.tensors import unpack_bits
from tests.support import oracle
from tests.support.backends import compile_document, history
from tests.support.problems import box, flow, machine, random_shop, shop


@pytest.mark.parametrize("seed", range(6))
def test_masks_allow_exactly_the_legal_grid_points(seed):
    document = random_shop(seed, machines=3)
    compiled = compile_document(document)
    t, fixed = compiled.tensors, [m for m in document["machines"] if m.get("fixed")]
    for m, (first, count, _, _, can_stay, *_) in enumerate(t.machines.tolist()):
        record = document["machines"][compiled.indices[m]]
        for orientation in range(first, first + count):
            for (y, x), allowed in np.ndenumerate(
                unpack_bits(t.allowed[orientation - t.count], t.width)
            ):
                cell, turn = compiled.grid.cell, compiled.rotations[orientation]
                pose = {"x": x * cell, "y": y * cell, "rotation": turn}
                assert allowed == (
                    oracle.suits_floor(document["floor"], record, pose)
                    and all(oracle.compatible(document, record, pose, f, f["at"]) for f in fixed)
                    and not (can_stay and not oracle.moved(record, pose))
                )


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_every_ant_is_legal_and_its_integer_cost_is_its_true_cost(seed):
    document = random_shop(seed)
    compiled = compile_document(document)
    ((costs, layouts, *_),) = history(find_engine("numpy"), compiled, 1, ants=6, greediness=0.5)
    for cost, layout in zip(costs[costs != INFEASIBLE], layouts[costs != INFEASIBLE], strict=True):
        pairs = zip(document["machines"], compiled.poses(layout), strict=True)
        poses = {record["name"]: pose._asdict() for record, pose in pairs}
        assert oracle.is_legal(document, poses)
        assert cost == compiled.tensors.cost(layout)
        assert cost * compiled.money == pytest.approx(oracle.total_cost(document, poses), rel=1e-9)


@pytest.mark.parametrize(
    ("record", "orientations"),
    [
        (machine("A", 2, 2), 1),
        (machine("A", 2, 1), 2),
        (machine("A", 2, 1, rotatable=False), 1),
        (machine("A", 2, 2, output=[2, 1]), 4),
        (machine("A", 2, 1, clearance={"front": 1}), 4),
        (machine("A", 7, 1), 1),  # the turn that does not fit is dropped
    ],
)
def test_rotations_that_look_alike_are_one_orientation(record, orientations):
    assert compile_document(shop(8, 6, [record])).tensors.most_turns == orientations


def test_flows_twelve_orders_apart_are_exact_and_far_more_cannot_overflow():
    def weights(small, large, side):
        machines = [machine(name) for name in "ABC"]
        flows = [flow("A", "B", small), flow("B", "C", large)]
        return sorted(set(compile_document(shop(side, side, machines, flows)).tensors.link_weights))

    assert weights(0.001, 1e9, 1000) == [1, 10**12]
    small, large = weights(1e-20, 1e25, 1000)
    assert small == 1
    assert int(large) * 2000 * 2 < 2**62


@pytest.mark.parametrize(
    ("record", "floor", "cause"),
    [
        (machine("A", 11, 1), {}, "it is 11 × 1, and the floor is 10 × 5"),
        (machine("A", 1, 6, rotatable=False), {}, "It is not rotatable"),
        (machine("A", 2, 2, clearance=2), {}, "6 × 6 with its clearance"),
        (machine("A", 2, 2, zone="z"), {"zones": {"z": [box(0, 0, 9, 1)]}}, "zone 'z' has no room"),
        (machine("A", 3, 3), {"aisles": [box(0, 2, 10, 1)]}, "the aisles leave no room"),
        (machine("A", 5, 5), {"blocked": [box(4.9, 2, 0.2, 0.2)], "cell": 1}, "blocked areas"),
    ],
)
def test_a_machine_that_fits_nowhere_is_told_why(record, floor, cause):
    with pytest.raises(InputError, match=rf"machines\[0\] \('A'\): fits nowhere.*{cause}"):
        compile_document(shop(10, 5, [record], **floor))
