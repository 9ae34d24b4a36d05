"""Simulated annealing, compiled with Numba: one run on each core, and the best of them.

Its moves are shift, jump, turn, swap and going home, with overlaps rejected on an occupancy grid,
and on a single row an insertion that slides the machines in between. It starts from the same
greedy construction as the colony. Its temperatures were tuned on generated problems.
"""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import gpu_aco
from bench.peers import Outcome, Trace
from bench.peers.annealing_moves import BLOCKED, EMPTY, Array, Shop, anneal
from gpu_aco._model.geometry import footprint
from gpu_aco._model.parts import Pose

HEATS = {"plant": (1.6, 0.05), "grid": (0.8, 0.08), "row": (4.0, 0.02)}


def suits(problem: gpu_aco.Problem) -> bool:
    """Whole lengths, central ports, and no rules but blocked areas."""
    if problem.has_paths:
        return False
    floor = problem.floor
    lengths = [floor.width, floor.height, *(value for box in floor.blocked for value in box)]
    lengths += [
        value
        for machine in problem.machines
        for value in (machine.width, machine.height, *(machine.at or ()))
    ]
    plain = all(
        not (machine.fixed or machine.zone or any(machine.clearance))
        and machine.input == machine.output == machine.centre
        for machine in problem.machines
    )
    whole = all(float(length).is_integer() for length in lengths)
    return plain and whole and not (floor.aisles or problem.separations)


def run(problem: gpu_aco.Problem, seconds: float, cores: int, seed: int) -> Outcome:
    shop, kind, scale = _describe(problem)
    first = gpu_aco.solve(problem, method="classic", iterations=1, ants=8, seed=seed)
    bodies = [footprint(machine, pose) for machine, pose in first.stages[0].after.placed]
    extents = [(body.x0, body.y0, body.width, body.height) for body in bodies]
    boxes = np.array(extents).round().astype(np.int32)
    grid = np.full((int(problem.floor.height), int(problem.floor.width)), EMPTY, np.int16)
    for x0, y0, x1, y1 in np.array(problem.floor.blocked, int).reshape(-1, 4).clip(0):
        grid[y0:y1, x0:x1] = BLOCKED
    for machine, (x, y, width, height) in enumerate(boxes):
        grid[y : y + height, x : x + width] = machine
    hottest, coldest = (scale * heat for heat in HEATS[kind])

    def chain(core: int, limit: float) -> tuple[Array, Trace]:
        current = boxes.copy()
        best = boxes.copy()
        cells = grid.copy()
        log = np.zeros((len(boxes) + 1, 5), np.int32)
        costs = np.full(2, first.cost.total)  # now, best
        state = np.array([(seed * 1000 + core + 1) * 0x9E3779B97F4A7C15 % 2**64], np.uint64)
        start = time.perf_counter()
        trace = Trace()
        while not trace or trace[-1][0] < limit:
            share = min(1.0, (time.perf_counter() - start) / limit)
            anneal(
                shop,
                current,
                best,
                log,
                cells,
                costs,
                state,
                hottest * (coldest / hottest) ** share,
                20_000,
            )
            trace.append((time.perf_counter() - start, float(costs[1])))
        return best, trace

    chain(0, 1.0 / 64)  # compiles, off the clock
    with ThreadPoolExecutor(cores) as pool:
        runs = list(pool.map(chain, range(cores), [seconds] * cores))
    best = min(runs, key=lambda run: run[1][-1][1])[0]
    return _poses(problem, best), sorted(point for _, trace in runs for point in trace)


def _poses(problem: gpu_aco.Problem, boxes: Array) -> list[Pose | None]:
    return [
        Pose(
            x,
            y,
            next(
                rotation
                for rotation in machine.rotations
                if footprint(machine, Pose(0, 0, rotation)).width == width
            ),
        )
        for machine, (x, y, width, _) in zip(problem.machines, boxes.tolist(), strict=True)
    ]


def _describe(problem: gpu_aco.Problem) -> tuple[Shop, str, float]:
    machines = problem.machines
    flows = np.zeros((len(machines), len(machines)))
    for flow in problem.flows:
        if flow.sender != flow.receiver:
            flows[flow.sender, flow.receiver] += flow.intensity
            flows[flow.receiver, flow.sender] += flow.intensity
    owners, partners = np.nonzero(flows)
    homes = np.full((len(machines), 4), -1, np.int32)
    for index, machine in enumerate(machines):
        if machine.at:
            body = footprint(machine, machine.at)
            homes[index] = body.x0, body.y0, body.width, body.height
    sizes = np.array([(machine.width, machine.height) for machine in machines])
    if (sizes == 1).all():
        kind = "grid"
    elif problem.floor.height == 1:
        kind = "row"
    else:
        kind = "plant"
    shares = {
        "grid": [1, 1, 1, 1, 1],
        "row": [0, 1, 1, 1, 1],
        "plant": [0.3, 0.3, 0.7, 0.87, 0.97 if any(problem.today) else 1],
    }[kind]
    side = sizes[:, 0].mean() if kind == "row" else np.sqrt(sizes.prod(axis=1)).mean()
    shop = Shop(
        np.searchsorted(owners, np.arange(len(machines) + 1)).astype(np.uint32),
        partners.astype(np.uint32),
        flows[owners, partners] / 2,
        homes,
        np.array([machine.move_cost if machine.at else 0.0 for machine in machines]),
        np.array([machine.rotatable for machine in machines]),
        np.array(shares, np.float64),
    )
    return shop, kind, float(np.sqrt((flows**2).sum(axis=1)).mean() * side)
