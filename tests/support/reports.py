"""Results to report on."""

import gpu_aco
from gpu_aco._api.problem import data_of
from gpu_aco._api.result import result_of
from gpu_aco._model.assessment import assess_plan
from gpu_aco._model.parts import Pose
from gpu_aco._model.result import make_result
from tests.support.problems import box, flow, machine, shop

AWKWARD = ["<b>bold</b>", "=1+1", "$x^$", "</script><script>alert(1)</script>", "旋盤 'a' \"b\""]


def solved(document, **options):
    return gpu_aco.solve(
        gpu_aco.Problem.from_dict(document), **{"iterations": 20, "ants": 8} | options
    )


def placed(document, *poses):
    problem = gpu_aco.Problem.from_dict(document)
    assessments = assess_plan(data_of(problem), [[Pose(*pose) for pose in poses]])
    return result_of(problem, make_result(data_of(problem), assessments))


def shuffle(names=("Dock", "Saw", "Mill", "Lathe", "Oven")):
    """The saw and the mill change places, the lathe turns and moves, and the oven stays.

    Handling is 10 × 24 + 5 × 10 + 2 × 18 + 1 × 7 = 333 today, and 140 + 50 + 8 + 31 = 229 after.
    """
    dock, saw, mill, lathe, oven = names
    machines = [
        machine(dock, 4, 4, at=(0, 0), fixed=True),
        machine(saw, 4, 4, at=(24, 0), move_cost=20),
        machine(mill, 6, 4, at=(13, 0), move_cost=30),
        machine(lathe, 4, 2, at=(7, 12), move_cost=4.5),
        machine(oven, 4, 4, at=(0, 11), clearance={"front": 1}, output=[4, 2]),
    ]
    flows = [flow(dock, saw, 10), flow(saw, mill, 5), flow(mill, lathe, 2), flow(lathe, oven)]
    areas = {"blocked": [box(20, 12, 1, 1)], "aisles": [box(0, 8, 30, 1)]}
    document = shop(30, 16, machines, flows, zones={names[0]: [box(0, 9, 12, 7)]}, **areas)
    poses = (0, 0), (14, 0), (23, 0), (25, 4, 90), (0, 11)
    return placed(document | {"name": names[3], "unit": "m"}, *poses)


def seesaw():
    """The dock feeds B for two periods and then A, which stands beside it today.

    Each period costs 100 with the right machine beside the dock, and 200 with the other.
    """
    machines = [
        machine("Dock", at=(0, 0), fixed=True),
        machine("A", at=(1, 0), move_cost=3),
        machine("B", at=(2, 0), move_cost=3),
    ]
    periods = [
        {"name": name, "flows": [flow("Dock", fed, 100)]}
        for name, fed in zip(AWKWARD, "BBA", strict=False)
    ]
    return solved({"floor": {"width": 3, "height": 1}, "machines": machines, "periods": periods})
