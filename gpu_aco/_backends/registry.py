"""Finding a backend that works. This is the one place that names cpu_fallback."""

import logging
import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from gpu_aco._backends.cuda import CudaDevice
from gpu_aco._backends.interface import Backend, Coefficients
from gpu_aco._backends.launcher import KernelBackend
from gpu_aco._backends.memory import host_free_bytes
from gpu_aco._backends.source import colony_fields
from gpu_aco._errors import BackendError
from gpu_aco._tensors.tensors import Tensors

BACKENDS = ("cuda", "cpu", "numpy")  # in the order that `auto` tries them

log = logging.getLogger("gpu_aco")


@dataclass(frozen=True)
class Engine:
    """A backend that is known to run here, before it is given a problem."""

    name: str
    detail: str
    free_bytes: Callable[[], int]
    open: Callable[[Tensors, Coefficients], Backend]
    teams: int = 1  # ants that it works on at once

    def __str__(self) -> str:
        return f"{self.name} ({self.detail})"


def choose_engine(name: str, threads: int | None = None, device: int | None = None) -> Engine:
    """The backend asked for, or with `auto` the first that works."""
    if name == "auto" and device is None:
        return _first_working(threads)
    name = "cuda" if name == "auto" else name  # who picks a GPU wants one
    try:
        return find_engine(name, threads, device)
    except BackendError as error:
        raise BackendError(f"The {name} backend cannot run: {error}") from error.__cause__


def find_engine(
    name: str,
    threads: int | None = None,
    device: int | None = None,
    instruction_set: str | None = None,
) -> Engine:
    if name == "cuda":
        gpu = CudaDevice(device or 0)
        detail = f"GPU {device or 0}, {gpu.name}"
        return Engine(
            name, detail, gpu.free_bytes, lambda t, c: KernelBackend(t, c, gpu), gpu.teams
        )
    import cpu_fallback

    if name == "numpy":
        return Engine(name, "one thread", host_free_bytes, cpu_fallback.NumpyBackend)
    try:
        library = cpu_fallback.load_library(colony_fields(), instruction_set)
    except OSError as error:
        raise BackendError(str(error)) from None
    count = threads or usable_cores()

    def start(tensors: Tensors, coefficients: Coefficients) -> Backend:
        cpu = cpu_fallback.CpuDevice(library, count, host_free_bytes)
        return KernelBackend(tensors, coefficients, cpu)

    detail = f"{library.instruction_set}, {count} thread{'s' * (count > 1)}"
    return Engine(name, detail, host_free_bytes, start, count)


def usable_cores() -> int:
    """The cores that this process may use, within a container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    try:
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        return min(cores or 1, math.ceil(int(quota) / int(period)))
    except (OSError, ValueError):  # no such cgroup, or its quota is "max"
        return cores or 1


def _first_working(threads: int | None) -> Engine:
    for name in BACKENDS[:-1]:
        try:
            return find_engine(name, threads)
        except BackendError as error:
            # Having no GPU is ordinary. A GPU that fails, or no compiled kernels, is worth a line.
            notable = name == "cpu" or error.__cause__ is not None
            log.log(logging.WARNING if notable else logging.DEBUG, f"Not using {name}: {error}")
    return find_engine(BACKENDS[-1])
