"""How closely a time limit holds, and how soon a search answers Ctrl-C."""

import signal
import threading
import time

import gpu_aco
from bench.plants import generate_periods, generate_plant
from bench.tables import print_table

_SECONDS = 2.0


def measure_response() -> None:
    # A shell starts background jobs with Ctrl-C ignored, and the search would then never stop.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    rows = []
    problems = {f"{size} machines": generate_plant(size, 100) for size in (12, 100, 500)}
    problems["100 machines, 30 periods"] = generate_periods(100, 30, 100)
    for backend in ("auto", "numpy"):
        for name, problem in problems.items():
            run = gpu_aco.solve(problem, backend=backend, time_limit=_SECONDS).run
            assert run
            figures = (run.seconds - _SECONDS, _latency(problem, backend))
            rows.append([f"{run.backend}, {name}", *(f"{figure:.2f}" for figure in figures)])
    print_table(
        ["", f"Seconds over a limit of {_SECONDS:g}", "Seconds from Ctrl-C to the result"], rows
    )


def _latency(problem: gpu_aco.Problem, backend: str) -> float:
    sent: list[float] = []

    def interrupt() -> None:
        sent.append(time.perf_counter())
        signal.raise_signal(signal.SIGINT)

    timer = threading.Timer(0.77, interrupt)

    def begin(_: object) -> None:
        if timer.ident is None:
            timer.start()

    gpu_aco.solve(problem, backend=backend, time_limit=600, progress=begin)
    return time.perf_counter() - sent[0]
