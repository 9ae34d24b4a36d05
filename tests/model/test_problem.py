"""Building problems in code, and what each kind of bad value is told."""

import math

import numpy as np
import pytest

import gpu_aco
from gpu_aco import InputError, Problem
from tests.support.problems import box, flow, machine, small_shop


def changed(path, value):
    document = holder = small_shop()
    *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
    for key in parents:
        holder = holder[key]
    if value is ...:
        del holder[last]
    else:
        holder[last] = value
    return document


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (
            "flows.1.to",
            "lathe",
            "flows[1].to: there is no machine named 'lathe'. Did you mean 'Lathe'?",
        ),
        ("flows.0.from", 7, "flows[0].from: must be text in quotes, not 7."),
        ("flows.0.from", ["Saw"], "flows[0].from: must be text in quotes, not a list."),
        ("flows.0.amount", -2, "flows[0].amount: must not be negative, but is -2."),
        ("flows.0.amount", math.nan, "flows[0].amount: must be a finite number, not nan."),
        ("flows.0.weight", math.inf, "flows[0].weight: must be a finite number, not inf."),
        ("flows.0.amount", 10**400, "flows[0].amount: is too large"),
        ("flows.0.amount", 1e-300, "flows[0].amount: is too small"),
        ("flows.0.amount", "4", "flows[0].amount: must be a number, not '4'."),
        ("flows.0.amount", True, "must be a number, not True."),
        ("flows.0.amount", None, "must be a number, not null."),
        ("flows.0.amount", ..., "flows[0]: the key 'amount' is missing."),
        ("flows", {}, "flows: must be a list, not a table of keys."),
        ("flow", [], "unknown key 'flow'. Did you mean 'flows'?"),
        ("machines.1.name", "Saw", "machines[1]: duplicate name 'Saw': machines[0] has it too."),
        ("machines.1.name", " ", ".name: must not be empty."),
        ("machines.1.name", "\ud800", "surrogate"),
        ("machines.0.widht", 2, "machines[0] ('Saw'): unknown key 'widht'. Did you mean 'width'?"),
        ("machines.0.zzz", 2, "unknown key 'zzz'. The keys here are name, width, height, at,"),
        ("machines.0.width", 0, "machines[0] ('Saw').width: must be greater than 0, not 0."),
        ("machines.0.move_cost", -1, "move_cost: must not be negative"),
        ("machines.0.at.rotation", 45, "at.rotation: must be 0, 90, 180 or 270, not 45."),
        ("machines.0.fixed", "yes", "fixed: must be true or false"),
        (
            "machines.0.clearance",
            {"frnt": 1},
            "clearance: unknown key 'frnt'. Did you mean 'front'?",
        ),
        ("machines.0.clearance", -1, "clearance: must not be negative"),
        ("machines.0.input", [1], "input: must be two numbers"),
        ("machines.0.zone", "wet", "zone: there is no zone named 'wet'."),
        ("machines.2.at", ..., "machines[2] ('Dock'): a fixed machine needs 'at'"),
        ("machines.0", 3, "machines[0]: must be a table of keys and values, not 3."),
        ("machines", [], "machines: must list at least one machine."),
        ("machines", [machine(f"M{i}") for i in range(2001)], "2,001 entries; the limit is 2,000."),
        ("floor", ..., "the key 'floor' is missing."),
        ("floor.cell", 0, "floor.cell: must be greater than 0"),
        ("floor.blocked", [box(0, 0, -1, 1)], "floor.blocked[0].width: must be greater than 0"),
        ("separations", [{"a": "Saw", "b": "Saw", "distance": 1}], "apart from itself"),
        ("separations", [{"a": "Saw", "b": "Dok", "distance": 1}], "Did you mean 'Dock'?"),
        ("format", 4, "format: this file has format 4, and this gpu-aco reads"),
        ("periods", [], "periods: give flows or periods, not both."),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isascii() else "",
)
def test_bad_values_name_the_file_the_place_and_the_cause(path, value, message):
    with pytest.raises(InputError) as caught:
        Problem.from_dict(changed(path, value), source="shop.json")
    assert str(caught.value).startswith("shop.json: ")
    assert message in str(caught.value)


def test_a_later_format_is_reported_before_its_new_keys():
    with pytest.raises(InputError, match="Upgrade"):
        Problem.from_dict({"novelty": 1, "format": 4})


def test_an_accent_may_be_stored_either_way():
    machines = [machine("S\u00e4ge"), machine("B")]
    assert Problem((3, 3), machines, [flow("B", "Sa\u0308ge")]).flows[0].receiver == 0
    with pytest.raises(InputError, match="duplicate name"):
        Problem((3, 3), [*machines, machine("Sa\u0308ge")])


def test_defaults():
    (only,) = Problem((4, 3), [machine("A", 2, 1, at=None, zone=None)]).machines
    assert (only.at, only.move_cost, only.fixed, only.rotatable) == (None, 0, False, True)
    assert (only.input, only.output, tuple(only.clearance)) == ((1, 0.5), (1, 0.5), (0, 0, 0, 0))


def test_matrices_give_the_same_problem_as_records():
    from_arrays = Problem((6, 4), np.array([[2, 1], [1.5, 3]]), np.array([[0, 5], [2, 0]]))
    machines = [machine("M1", np.int64(2), 1), machine("M2", np.float32(1.5), 3)]
    from_records = Problem((6, 4), machines, [flow("M1", "M2", 5), flow("M2", "M1", 2)])
    assert (from_arrays.machines, from_arrays.flows) == (from_records.machines, from_records.flows)


@pytest.mark.parametrize(
    ("sizes", "flows", "message"),
    [
        (np.ones((2, 3)), (), "two columns"),
        (np.ones((2, 2)), np.ones((3, 3)), "2 × 2 matrix"),
        (np.ones((2, 2)), np.array([[0, np.nan], [0, 0]]), r"flows\[0, 1\]: must be a finite"),
    ],
)
def test_bad_matrices(sizes, flows, message):
    with pytest.raises(InputError, match=message):
        Problem((6, 4), sizes, flows)


def test_the_public_names():
    assert sorted(gpu_aco.__all__) == [
        *("BackendError", "InfeasibleError", "InputError", "Problem", "Result"),
        *("evaluate", "import_drawing", "load", "load_result"),
        *("solve", "survey_drawing", "sweep"),
    ]
