"""How a sweep's speed grows with workers, and what each trial costs beyond its search."""

import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil

import gpu_aco
from bench.plants import generate_plant
from bench.tables import print_table


class _Tick(NamedTuple):
    seconds: float
    mebibytes: float  # of this process, which is the client and the scheduler


def measure_sweeps(rounds: int) -> None:
    # The work is fixed in iterations. Under a time limit, workers that slowed each other down
    # would only search less, and any number of them would seem to scale.
    problem = generate_plant(30, 100)
    run = gpu_aco.solve(problem, iterations=100, ants=8, backend="cpu", threads=1).run
    iterations = round(100 / run.seconds) if run else 100
    rates: dict[int, list[float]] = {1: [], 2: []}
    for _ in range(rounds):
        for workers, found in rates.items():
            ticks = _sweep(problem, 14 * workers, f"iterations = {iterations}\nants = 8", workers)
            first = 2 * workers  # by then, every worker has started
            found.append((len(ticks) - 1 - first) / (ticks[-1].seconds - ticks[first].seconds))
    ratio = median(two / one for one, two in zip(*rates.values(), strict=True))
    print_table(
        ["Workers", "Trials a second", "× one worker"],
        [
            ["1", f"{median(rates[1]):.2f}", "1.00"],
            ["2", f"{median(rates[2]):.2f}", f"{ratio:.2f}"],
        ],
    )

    started = time.perf_counter()
    ticks = _sweep(generate_plant(4, 100), 2000, "iterations = 1\nants = 1", 2)
    whole = (time.perf_counter() - started) / 2000
    marks = (200, 500, 1000, 1500, 2000)
    print(f"2,000 tiny trials take {1000 * whole:.1f} ms each, with the start and the report.\n")
    print_table(
        ["After trial", *(f"{mark:,}" for mark in marks)],
        [["Client MiB", *(f"{ticks[mark].mebibytes:.1f}" for mark in marks)]],
    )


def _sweep(problem: gpu_aco.Problem, trials: int, settings: str, workers: int) -> list[_Tick]:
    """A tick at the start, and one for each trial."""
    ticks = []
    process = psutil.Process()

    def tick(*_: int) -> None:
        ticks.append(_Tick(time.perf_counter(), process.memory_info().rss / 2**20))

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        problem.save(folder / "plant.json")
        text = f'problems = ["plant.json"]\nseeds = {trials}\nbackend = "cpu"\n{settings}'
        (folder / "sweep.toml").write_text(text)
        gpu_aco.sweep(folder / "sweep.toml", folder / "out", workers=workers, progress=tick)
    return ticks
