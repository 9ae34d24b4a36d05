"""`gpu-aco doctor`: what is installed, what runs, and whether it gives NumPy's answer."""

import platform
from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing, suppress
from importlib import metadata

import numpy as np

import gpu_aco
from gpu_aco._backends.cuda import count_devices, import_cupy
from gpu_aco._backends.host import host_free_bytes, usable_cores
from gpu_aco._backends.interface import Engine
from gpu_aco._cli.commands import EXAMPLE
from gpu_aco._colony.annealing import Annealing
from gpu_aco._colony.classic import iterate
from gpu_aco._run.engines import find_engine
from gpu_aco._run.settings import Settings
from gpu_aco._tensors.compiler import Compiled, compile_problem
from gpu_aco._tensors.grid import Grid

_PACKAGES = ("numpy", "matplotlib", "cupy", "cupy-cuda12x", "cupy-cuda13x")
# The coarse grid fits a GPU's shared memory, and the fine one takes the global-memory path.
_CELLS = (0.5, 0.125)


def doctor(_: Namespace) -> int:
    """Show versions and devices, and check that each backend gives NumPy's layout."""
    print(f"gpu-aco {gpu_aco.__version__}, Python {platform.python_version()}")
    print(", ".join(_versions()))
    free = f"{host_free_bytes() / 2**30:.1f} GiB free"
    print(f"{platform.system()} {platform.machine()}, {usable_cores()} cores, {free}\n")

    problem = gpu_aco.load(EXAMPLE)
    trials = [compile_problem(problem, Grid.over(problem, cell)) for cell in _CELLS]
    expected = [_outcome(find_engine("numpy"), trial) for trial in trials]
    gpus = [("cuda", number) for number in range(_gpus() or 1)]
    working = []
    healthy = True
    for name, device in [*gpus, ("cpu", None)]:
        try:
            engine = find_engine(name, device=device)
            working.append(str(engine))
            same = [_outcome(engine, trial) for trial in trials] == expected
        except gpu_aco.BackendError as error:
            print(f"{name}: not available: {error}")
            continue
        healthy &= same
        verdict = "ok, same layouts and trails as numpy" if same else "FAULTY, differs from numpy"
        print(f"{engine}: {verdict} ({engine.free_bytes() / 2**30:.1f} GiB free)")
    print(f"numpy: ok\n\nauto takes {working[0] if working else 'numpy'}.")
    return 0 if healthy else 1


def _versions() -> Iterator[str]:
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            yield f"{package} {metadata.version(package)}"
    if _gpus():
        version = import_cupy().cuda.runtime.driverGetVersion()
        yield f"driver for CUDA {version // 1000}.{version % 1000 // 10}"


def _gpus() -> int:
    try:
        return count_devices(import_cupy())
    except gpu_aco.BackendError:
        return 0


def _outcome(engine: Engine, compiled: Compiled) -> list[bytes]:
    """Every layout, cost and trail after a little of each phase."""
    tensors = compiled.tensors
    coefficients = Settings(ants=3, greediness=0.5).coefficients(compiled)
    annealing = Annealing.suited_to(tensors, None, warm_start=False)
    with closing(engine.open(tensors, coefficients)) as backend:
        for iteration in range(2):
            iterate(backend, iteration)
        today = tensors.home_layout()
        backend.start_refining(annealing.moves, today, tensors.cost(today))
        backend.refine(2, annealing.steps, annealing.heat(0, 0.5))
        backend.keep_best()
        arrays = (*backend.ants(), backend.best_layout(), *backend.trails())
    return [np.ascontiguousarray(array).tobytes() for array in arrays]
