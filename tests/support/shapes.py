"""Shops whose machines have several pieces, a workspace and three ports, which no file can give."""

import random
from itertools import combinations, product

import gpu_aco
from gpu_aco._model.parts import Box, Clearance, Machine
from tests.support.problems import flow, machine, shop


class WithThreePorts(Machine):
    @property
    def ports(self):
        return self.input, (0.0, 0.0), self.output


def shaped_shop(seed, count=7, width=22, height=16):
    """Ls, Us and boxes on whole cells. Some stand today, perhaps on each other."""
    rng = random.Random(seed)
    names = [f"M{number}" for number in range(count)]
    records = [machine("Post", 3, 3, at=(width // 2, height // 2), fixed=True)]
    for name in names:
        at = (rng.randint(2, width - 7), rng.randint(2, height - 7), rng.choice([0, 90, 180]))
        record = machine(name, rng.randint(3, 5), rng.randint(2, 4), rng.choice([at, None]))
        record |= {"move_cost": rng.choice([0, 30]), "clearance": {"back": rng.randint(0, 1)}}
        records.append(record | rng.choice([{}, {"input": [0, 1], "output": [3, 0]}]))
    flows = [flow(*rng.sample([*names, "Post"], 2), rng.randint(1, 9)) for _ in range(2 * count)]
    gaps = [{"a": "M0", "b": other, "distance": 2} for other in ("M1", "Post")]
    problem = gpu_aco.Problem.from_dict(shop(width, height, records, flows, gaps, cell=1))
    problem.machines = tuple(_reshaped(plain, rng) for plain in problem.machines)
    return problem


def _reshaped(plain, rng):
    width, height = plain.width, plain.height
    ell = Box(0, 0, width, 1), Box(0, 1, 1, height)
    pieces = rng.choice([(), ell, ell, (*ell, Box(width - 1, 1, width, height))])
    workspace = Clearance(front=0 if plain.fixed else rng.randint(0, 1))
    return WithThreePorts(**vars(plain) | {"pieces": pieces, "workspace": workspace})


def cells_of(machine, pose, room=(0, 0, 0, 0)):
    """Those of its footprint, with some room to the left, front, right and back."""
    left, front, right, back = map(int, room)
    cells = set()
    for x0, y0, x1, y1 in machine.pieces or [(0, 0, machine.width, machine.height)]:
        columns, rows = (
            range(int(x0) - left, int(x1) + right),
            range(int(y0) - front, int(y1) + back),
        )
        cells |= set(product(columns, rows))
    width, height = int(machine.width), int(machine.height)
    for _ in range(pose.rotation // 90):
        cells, width, height = {(height - 1 - y, x) for x, y in cells}, height, width
    return {(x + round(pose.x), y + round(pose.y)) for x, y in cells}


def clashing_pairs(problem, poses):
    """By painting cells, with none of the code under test."""
    gaps = {frozenset(rule[:2]): rule.distance for rule in problem.separations}
    pairs = set()
    for a, b in combinations([index for index, pose in enumerate(poses) if pose], 2):
        one, other = (problem.machines[a], poses[a]), (problem.machines[b], poses[b])
        if (
            cells_of(*one) & cells_of(*other, other[0].clearance)
            or cells_of(*one, one[0].clearance) & cells_of(*other)
            or cells_of(*one, one[0].workspace) & cells_of(*other, other[0].workspace)
            or cells_of(*one, [gaps.get(frozenset((a, b)), 0)] * 4) & cells_of(*other)
        ):
            pairs.add((a, b))
    return pairs
