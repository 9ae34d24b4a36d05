"""`evaluate`: costs and faults in true geometry."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gpu_aco import InputError, Problem, evaluate
from tests.support import oracle
from tests.support.problems import box, flow, machine, random_shop, shop


def evaluated(document):
    return evaluate(Problem.from_dict(document))


@settings(max_examples=300)
@given(st.integers(0, 10**6), st.integers(1, 3))
def test_agrees_with_the_oracle(seed, count):
    document = random_shop(seed, machines=count)
    for record in document["machines"]:
        record.setdefault("at", {"x": 3, "y": 1})
    poses, result = {m["name"]: m["at"] for m in document["machines"]}, evaluated(document)
    assert (not result.faults) == oracle.is_legal(document, poses)
    assert result.cost.total == pytest.approx(oracle.total_cost(document, poses))


@pytest.mark.parametrize(("rotation", "x", "y"), [(0, 3, 0), (90, 2, 3), (180, 1, 2), (270, 0, 1)])
def test_ports_turn_counter_clockwise(rotation, x, y):
    machines = [
        machine("A", 4, 2, at=(0, 0, rotation), output=[3, 0]),
        machine("Dock", at=(9, 0), fixed=True, input=[0, 0]),
    ]
    cost = evaluated(shop(12, 12, machines, [flow("A", "Dock", 2, weight=3)])).cost
    assert cost.handling == 6 * (9 - x + y)


@pytest.mark.parametrize(
    ("a", "floor", "fault"),
    [
        (machine("A", 2, 2, at=(9, 0)), {}, "'A' reaches outside the hall."),
        (machine("A", at=(0, 3), clearance=1), {}, "'A' has clearance outside the hall."),
        (machine("A", at=(0, 0)), {"blocked": [box(0, 0, 2, 2)]}, "'A' stands on a blocked area."),
        (machine("A", at=(0, 0)), {"aisles": [box(0, 0, 2, 2)]}, "'A' stands on an aisle."),
        (
            machine("A", at=(0, 0), zone="z"),
            {"zones": {"z": []}},
            "'A' is not within its zone 'z'.",
        ),
        (machine("A", at=(5.5, 5.5)), {}, "'A' and 'B' overlap."),
        (
            machine("A", at=(3.5, 5, 90), clearance={"front": 1}),
            {},
            "'B' stands in the clearance of 'A'.",
        ),
    ],
)
def test_each_fault_is_named(a, floor, fault):
    assert evaluated(shop(10, 10, [a, machine("B", at=(5, 5))], **floor)).faults == (fault,)


def test_clearances_may_share_floor_and_cover_aisles_and_zones_may_be_pieced_together():
    machines = [
        machine("A", 2, 1, at=(1, 1), clearance=1, zone="z"),
        machine("B", at=(4, 1), clearance=1),
    ]
    zones = {"z": [box(0, 0, 2, 3), box(2, 1, 1, 1)]}
    assert not evaluated(shop(6, 3, machines, aisles=[box(3, 0, 1, 3)], zones=zones)).faults


def test_a_rule_that_only_fixed_machines_break_is_a_warning():
    machines = [machine("A", at=(0, 0), fixed=True), machine("B", at=(2, 0), fixed=True)]
    result = evaluated(shop(5, 5, machines, separations=[{"a": "A", "b": "B", "distance": 3}]))
    assert result.faults == ()
    assert result.warnings == ("'A' and 'B' are 1 apart, but must be at least 3.",)


def test_a_new_machine_is_reported_and_no_layout_at_all_is_an_error():
    result = evaluated(shop(5, 5, [machine("A", at=(0, 0)), machine("B")], [flow("A", "B")]))
    assert result.faults == ("'B' has no place; its flows are not counted.",)
    with pytest.raises(InputError, match="no current layout"):
        evaluated(shop(5, 5, [machine("A")]))
