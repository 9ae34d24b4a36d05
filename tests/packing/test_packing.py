"""The fallback for when no ant finds room for everything."""

import pytest

import gpu_aco
from gpu_aco._backends.interface import never
from gpu_aco._packing.bitboards import Bitboards
from gpu_aco._packing.packing import pack
from gpu_aco._packing.tiling import tile
from tests.support import oracle
from tests.support.backends import compile_document
from tests.support.problems import cut_up_floor, machine, random_shop, shop


def is_legal(document, compiled, layout):
    pairs = zip(document["machines"], compiled.poses(layout), strict=True)
    return oracle.is_legal(document, {record["name"]: pose._asdict() for record, pose in pairs})


@pytest.mark.parametrize("seed", range(30))
def test_both_packers_obey_every_rule(seed):
    document = random_shop(seed, machines=8)
    compiled = compile_document(document)
    boards = Bitboards(compiled.tensors)
    assert is_legal(document, compiled, pack(compiled.tensors, 0, never).layout)
    assert is_legal(document, compiled, boards.layout(tile(boards, 0, never)))


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("pieces", "width", "height"), [(6, 12, 9), (12, 20, 14), (25, 30, 20)])
def test_a_floor_cut_into_machines_is_put_together_again(seed, pieces, width, height):
    document = cut_up_floor(seed, pieces, width, height)
    result = gpu_aco.solve(gpu_aco.Problem.from_dict(document), ants=4, iterations=2)
    oracle.assert_sound(document, result)


def test_a_pinwheel_is_found():
    document = shop(5, 5, [machine("Hub"), *(machine(name, 3, 2) for name in "ABCD")])
    compiled = compile_document(document)
    assert is_legal(document, compiled, pack(compiled.tensors, 0, never).layout)


def test_machines_stay_where_they_can():
    machines = [
        machine("A", 1.3, 1, at=(0.1, 1)),
        machine("B", 1.3, 1, at=(1.5, 1)),
        machine("C", 3),
    ]
    layout = pack(compile_document(shop(3, 2, machines, cell=1)).tensors, 0, never).layout
    assert layout["orientation"].tolist()[:2] == [0, 1]
