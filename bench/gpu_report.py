"""All that we would like to know of a real GPU, in one file that its owner can send."""

import io
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from pathlib import Path

import gpu_aco
from bench.halls import generate_hall
from bench.plants import generate_periods, generate_plant
from bench.tables import describe_machine, print_table
from gpu_aco._backends.cuda import count_devices, import_cupy
from gpu_aco._files.output import check_writable, write_atomically

_ROOT = Path(__file__).parents[1]
_CHECKS = {
    "gpu-aco doctor": ("gpu_aco", "doctor"),
    "The tests on the device": ("pytest", "-m", "gpu", "-q", "--tb=short"),
}
_SEEDS = 3


def write_gpu_report(path: Path, seconds: float) -> bool:
    """Whether all went well. The file is written after each part, since a fault is worth most."""
    check_writable(path)
    count_devices(import_cupy())  # without a GPU there is nothing to report
    parts = [f"# gpu-aco on a GPU\n\n{describe_machine()}\n"]
    is_sound = True
    for title, output, has_passed in _parts(seconds):
        parts.append(f"## {title}: {'passed' if has_passed else 'FAILED'}\n\n{output}\n")
        print(parts[-1], flush=True)
        write_atomically(path, "\n".join(parts).encode())
        is_sound &= has_passed
    print(f"Wrote {path}")
    return is_sound


def _parts(seconds: float) -> Iterator[tuple[str, str, bool]]:
    for title, arguments in _CHECKS.items():
        command = [sys.executable, "-m", *arguments]
        done = subprocess.run(command, cwd=_ROOT, capture_output=True, text=True)
        yield title, f"```\n{done.stdout}{done.stderr}```", done.returncode == 0
    title = f"Mean cost after {seconds:g} s, over {_SEEDS} seeds"
    try:
        yield title, _against_cpu(_problems(), seconds), True
    except gpu_aco.BackendError as error:
        yield title, str(error), False


def _problems() -> list[gpu_aco.Problem]:
    plants = [generate_plant(machines, 100) for machines in (30, 100, 500)]
    return [*plants, generate_hall(30, 100), generate_periods(30, 5, 100)]


def _against_cpu(problems: Sequence[gpu_aco.Problem], seconds: float) -> str:
    rows = []
    for problem in problems:
        gpu, cpu = (_mean_cost(problem, backend, seconds) for backend in ("cuda", "cpu"))
        rows.append([problem.name, f"{gpu:,.0f}", f"{cpu:,.0f}", f"{gpu / cpu - 1:+.2%}"])
    with redirect_stdout(io.StringIO()) as table:
        print_table(["Problem", "cuda", "cpu, all cores", "cuda against cpu"], rows)
    return table.getvalue()


def _mean_cost(problem: gpu_aco.Problem, backend: str, seconds: float) -> float:
    results = (
        gpu_aco.solve(problem, backend=backend, time_limit=seconds, seed=seed)
        for seed in range(_SEEDS)
    )
    return sum(result.cost.total for result in results) / _SEEDS
