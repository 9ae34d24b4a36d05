"""SciPy's quadratic_assignment (FAQ) from random starts, again and again on every core."""

import multiprocessing
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import quadratic_assignment

import gpu_aco
from bench.peers import Outcome, Trace, annealing
from gpu_aco._model.geometry import overlaps, stack
from gpu_aco._model.parts import Box, Pose


def suits(problem: gpu_aco.Problem) -> bool:
    units = all(
        (machine.width, machine.height, machine.at) == (1, 1, None) for machine in problem.machines
    )
    return units and annealing.suits(problem)


def run(problem: gpu_aco.Problem, seconds: float, cores: int, seed: int) -> Outcome:
    floor = problem.floor
    spots = np.ndindex(int(floor.width), int(floor.height))
    blocked = stack(floor.blocked)
    cells = np.array(
        [(x, y) for x, y in spots if not overlaps(Box(x, y, x + 1, y + 1), blocked).any()]
    )
    distances = np.abs(cells[:, None] - cells).sum(axis=2).astype(np.float64)
    flows = np.zeros_like(distances)  # spare cells get machines without flow
    for flow in problem.flows:
        if flow.sender != flow.receiver:
            flows[flow.sender, flow.receiver] += flow.intensity / 2
            flows[flow.receiver, flow.sender] += flow.intensity / 2
    jobs = [(flows, distances, seconds, (seed, core)) for core in range(cores)]
    with multiprocessing.get_context("spawn").Pool(cores) as pool:
        runs = pool.starmap(_restarts, jobs, chunksize=1)
    best = min(runs, key=lambda run: run[1][-1][1])[0][: len(problem.machines)]
    return [Pose(x, y) for x, y in cells[best].tolist()], sorted(
        point for _, trace in runs for point in trace
    )


def _restarts(
    flows: NDArray[Any], distances: NDArray[Any], seconds: float, seed: tuple[int, int]
) -> tuple[NDArray[Any], Trace]:
    from threadpoolctl import threadpool_limits

    options = {"P0": "randomized", "rng": np.random.default_rng(seed), "shuffle_input": True}
    start = time.perf_counter()
    best = None
    trace = Trace()
    with threadpool_limits(1):
        while best is None or time.perf_counter() - start < seconds:
            found = quadratic_assignment(flows, distances, options=options)
            if best is None or found.fun < best.fun:
                best = found
                trace.append((time.perf_counter() - start, float(found.fun)))
    return best.col_ind, trace
