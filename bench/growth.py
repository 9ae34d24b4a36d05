"""How an iteration's time and a run's memory grow with ten times each of its sizes."""

import multiprocessing
from collections.abc import Iterator, Sequence

import psutil

import gpu_aco
from bench.plants import generate_periods, generate_plant
from bench.tables import print_table

_ITERATIONS = {"refine": 100, "classic": 20}
# Ten times the machines stand on ten times the floor. Sides three times as long make nine times
# the cells, the nearest that whole lengths allow.
_CASES = {
    "50 machines, 8 ants": (50, 1, 8, 1),
    "10 × the machines and floor": (500, 1, 8, 1),
    "9 × the cells": (50, 3, 8, 1),
    "10 × the ants": (50, 1, 80, 1),
    "3 periods": (50, 1, 8, 3),
    "30 periods": (50, 1, 8, 30),
}


def measure_growth(backend: str, cores: int) -> None:
    print(
        f"Growth on {backend}: milliseconds an iteration, and host MiB beyond the interpreter's.\n"
    )
    header = ["", *(f"{method} {unit}" for method in _ITERATIONS for unit in ("ms", "MiB"))]
    print_table(header, _rows(backend, cores))


def _rows(backend: str, cores: int) -> Iterator[Sequence[str]]:
    for name, case in _CASES.items():
        jobs = [(method, backend, cores, *case) for method in _ITERATIONS]
        # A new process for each, so that none inherits another's memory.
        with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
            figures = pool.starmap(_measure, jobs, chunksize=1)
        yield [name, *(f"{value:,.1f}" for pair in figures for value in pair)]


def _measure(
    method: str, backend: str, cores: int, machines: int, scale: int, ants: int, periods: int
) -> tuple[float, float]:
    process = psutil.Process()
    if periods == 1:
        problem = generate_plant(machines, 100, scale=scale)
    else:
        problem = generate_periods(machines, periods, 100)
    resident = [process.memory_info().rss]
    result = gpu_aco.solve(
        problem,
        progress=lambda _: resident.append(process.memory_info().rss),
        method=method,
        backend=backend,
        threads=cores,
        ants=ants,
        iterations=_ITERATIONS[method],
    )
    assert result.run
    return 1e3 * result.run.seconds / result.run.iterations, (max(resident) - resident[0]) / 2**20
