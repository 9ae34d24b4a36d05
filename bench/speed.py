"""How fast each backend runs the classic colony.

Every backend repeats the same iterations from the same worn trails. They take turns in short
rounds, and a ratio is the median of the rounds' ratios, so a busy machine slows both sides of it.
"""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

import gpu_aco
from bench.tables import clock_hertz, print_table
from cpu_fallback.compiled import INSTRUCTION_SETS
from gpu_aco._api.problem import data_of
from gpu_aco._backends.host import usable_cores
from gpu_aco._backends.interface import Backend, Engine
from gpu_aco._colony.classic import iterate
from gpu_aco._run.engines import find_engine
from gpu_aco._run.settings import Settings
from gpu_aco._tensors.compiler import compile_problem
from gpu_aco._tensors.grid import choose_grid

_WEAR = 50  # iterations before timing, so that the trails are as in the middle of a run
_TIMED = 3  # iterations that are timed
_ROUND_SECONDS = 1.0  # they are repeated this long, so that waking an idle core counts for little


def measure_speed(problem: gpu_aco.Problem, rounds: int, **settings: Any) -> None:
    data = data_of(problem)
    compiled = compile_problem(data, choose_grid(data))
    coefficients = Settings.read({"method": "classic", **settings}).coefficients(compiled)
    backends = {str(engine): engine.open(compiled.tensors, coefficients) for engine in _engines()}
    fastest = list(backends.values())[-1]
    for iteration in range(_WEAR):
        iterate(fastest, iteration)
    trails = fastest.trails()
    best = (fastest.best_layout(), fastest.best_cost())

    seconds = np.empty((len(backends), rounds, 4))  # [backend, round, phase]
    for turn in range(rounds):
        for index, backend in enumerate(backends.values()):
            repeats: list[NDArray[np.float64]] = []
            while _TIMED * np.sum(repeats) < _ROUND_SECONDS:
                backend.set_trails(*trails)
                backend.set_best(*best)
                repeats.append(_time_phases(backend))
            seconds[index, turn] = np.mean(repeats, axis=0)
    agree = all(
        np.array_equal(backend.trails()[1], fastest.trails()[1]) for backend in backends.values()
    )

    ants = coefficients.ants
    candidates = compiled.tensors.candidates
    totals = seconds.sum(axis=2)
    phases = np.median(seconds, axis=1)
    print(f"{problem.name}: {ants} ants, {candidates:,} candidate locations for each ant.")
    print(f"The backends ended with {'the same' if agree else 'DIFFERENT'} trails.\n")
    print_table(
        (
            *("Backend", "Ants/s", "Million candidates/s", "× numpy"),
            *("Average ms", "Construct ms", "Keep best ms", "Update ms"),
        ),
        (
            (
                name,
                f"{ants / np.median(total):,.0f}",
                f"{ants * candidates / np.median(total) / 1e6:,.0f}",
                f"{np.median(totals[0] / total):.1f}",
                *(f"{1e3 * phase:,.2f}" for phase in row),
            )
            for name, total, row in zip(backends, totals, phases, strict=True)
        ),
    )
    on_cpu = {name: index for index, name in enumerate(backends) if name.startswith("cpu")}
    if on_cpu:
        single_name = [name for name in on_cpu if "1 thread" in name][-1]
        single = on_cpu[single_name]
        for name, index in on_cpu.items():
            if index > single:
                low, middle, high = np.percentile(totals[single] / totals[index], [25, 50, 75])
                print(f"{name}: {middle:.2f} × one thread (quartiles {low:.2f} to {high:.2f}).")
        if hertz := clock_hertz():
            cycles = phases[single, 1] * hertz / (ants * candidates)
            print(f"{single_name}: {cycles:.2f} cycles of construction for each candidate.")


def _engines() -> Iterator[Engine]:
    """Every backend present, slowest first."""
    yield find_engine("numpy")
    wanted = [partial(find_engine, "cpu", 1, None, name) for name in INSTRUCTION_SETS]
    wanted += [
        partial(find_engine, "cpu", threads) for threads in sorted({2, usable_cores()} - {1})
    ]
    for find in (*wanted, partial(find_engine, "cuda")):
        try:
            yield find()
        except gpu_aco.BackendError as error:
            print(f"Left out, {find.args[0]}: {error}")


def _time_phases(backend: Backend) -> NDArray[np.float64]:
    seconds = np.zeros(4)
    for iteration in range(_WEAR, _WEAR + _TIMED):
        construct = partial(backend.construct, iteration)
        phases: list[Callable[[], object]] = [backend.average_trails, construct]
        phases += [backend.keep_best, backend.update_trails]
        for index, phase in enumerate(phases):
            start = time.perf_counter()
            phase()
            backend.best_cost()  # waits for a GPU to finish
            seconds[index] += time.perf_counter() - start
    return seconds / _TIMED
