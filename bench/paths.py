"""What paths cost: in moves a second, in the time of `evaluate`, and on a large hall."""

import multiprocessing
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial

import gpu_aco
from bench.halls import generate_hall
from bench.tables import print_table
from gpu_aco._api.problem import data_of
from gpu_aco._colony.annealing import Annealing
from gpu_aco._colony.parameters import Parameters
from gpu_aco._run.progress import Progress
from gpu_aco._tensors.compiler import compile_problem
from gpu_aco._tensors.grid import refining_grid

_MOVES = 500_000  # in one whole cooling, since hot and cold moves differ in cost
_ROUNDS = 3


def measure_paths(halls: Sequence[gpu_aco.Problem]) -> None:
    header = ["One thread", "Moves/s", "Without paths", "Ratio", "`evaluate`, s", "Without paths"]
    print_table(header, map(_row, halls))


def measure_large_hall(machines: int, seconds: float, cores: int) -> None:
    # A new process, so that its peak memory is this run's.
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        first, whole, mebibytes = pool.apply(_solve_large, (machines, seconds, cores))
    print(
        f"{machines} machines with a limit of {seconds:g} s: a legal layout after {first:.1f} s, "
        f"the checked result after {whole:.1f} s, and {mebibytes:.0f} MiB at the peak.\n"
    )


def _row(hall: gpu_aco.Problem) -> list[str]:
    straight = _without_paths(hall)
    speed, straight_speed = _in_turns(_moves_a_second, hall, straight)
    layout = gpu_aco.solve(hall, iterations=10)
    seconds, straight_seconds = _in_turns(partial(_seconds_to_evaluate, layout), hall, straight)
    return [
        hall.name,
        f"{round(speed, -3):,.0f}",
        f"{round(straight_speed, -3):,.0f}",
        f"{speed / straight_speed:.2f}",
        f"{seconds:.2f}",
        f"{straight_seconds:.2f}",
    ]


def _without_paths(hall: gpu_aco.Problem) -> gpu_aco.Problem:
    document = hall.to_dict()
    document["floor"]["path_width"] = 0
    for flow in document["flows"]:
        flow.pop("path_width", None)
    return gpu_aco.Problem.from_dict(document)


def _in_turns(measure: Callable[[gpu_aco.Problem], float], *halls: gpu_aco.Problem) -> list[float]:
    """The median for each. They take turns, so that a busy machine slows all alike."""
    rounds = [[measure(hall) for hall in halls] for _ in range(_ROUNDS)]
    return [statistics.median(figures) for figures in zip(*rounds, strict=True)]


def _moves_a_second(hall: gpu_aco.Problem) -> float:
    data = data_of(hall)
    tensors = compile_problem(data, refining_grid(data)).tensors
    steps = Annealing.suited_to(tensors, Parameters(), warm_start=False).steps
    run = gpu_aco.solve(hall, threads=1, ants=1, iterations=max(1, _MOVES // steps)).run
    assert run
    return run.iterations * steps / run.seconds


def _seconds_to_evaluate(layout: gpu_aco.Result, hall: gpu_aco.Problem) -> float:
    started = time.perf_counter()
    gpu_aco.evaluate(hall, layout).to_dict()  # which traces the routes too
    return time.perf_counter() - started


def _solve_large(machines: int, seconds: float, cores: int) -> tuple[float, float, float]:
    import resource  # which Windows lacks, where the other benchmarks should still run

    hall = generate_hall(machines, 1)
    started = time.perf_counter()
    legal_at = []

    def note(progress: Progress) -> None:
        if progress.cost is not None:
            legal_at.append(time.perf_counter() - started)

    gpu_aco.solve(hall, time_limit=seconds, threads=cores, progress=note).to_dict()
    whole = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return legal_at[0], whole, peak / (2**20 if sys.platform == "darwin" else 2**10)
