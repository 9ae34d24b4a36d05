"""Which local workers there are, and which trials each takes."""

import os
import subprocess
import sys
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

from gpu_aco._backends.cuda import count_devices, import_cupy
from gpu_aco._backends.host import usable_cores
from gpu_aco._errors import BackendError
from gpu_aco._notices import log

GPU, CPU = "GPU", "CPU"

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_CHECK_SECONDS = 120


class Seat(NamedTuple):
    """Of one worker."""

    kind: str
    environment: dict[str, str]


def wanted_kind(settings: Mapping[str, Any]) -> str:
    """Of the worker for a trial, where there are both kinds."""
    return GPU if settings.get("backend", "auto") in ("auto", "cuda") else CPU


def worker_seats(settings: Iterable[Mapping[str, Any]], most: int) -> list[Seat]:
    """One for each GPU that works; and for the other trials, as many as the cores have room for."""
    wants = {(wanted_kind(trial), trial.get("threads", 1)) for trial in settings}
    gpus = _working_gpus() if any(kind == GPU for kind, _ in wants) else []
    threads = [count for kind, count in wants if kind == CPU or not gpus]
    gpus = gpus[: max(1, most - bool(threads))]
    seats = [Seat(GPU, {**_ONE_THREAD, "CUDA_VISIBLE_DEVICES": gpu}) for gpu in gpus]
    room = max(1, (usable_cores() - len(seats)) // max(threads)) if threads else 0
    return seats + [Seat(CPU, _ONE_THREAD)] * min(room, most - len(seats))


def _working_gpus() -> list[str]:
    gpus = _visible_gpus()
    with ThreadPoolExecutor(max(1, len(gpus))) as pool:
        faults = dict(zip(gpus, pool.map(_fault_of, gpus), strict=True))
    for gpu, fault in faults.items():
        if fault:
            log.warning(f"GPU {gpu} gets no worker. On its own there, {fault}")
    return [gpu for gpu in gpus if not faults[gpu]]


def _fault_of(gpu: str) -> str:
    """It is tried in a process of its own, so that the sweep holds no memory on it."""
    try:
        check = subprocess.run(
            [sys.executable, "-P", "-m", "gpu_aco._sweep.gpu_check"],
            env=os.environ | _ONE_THREAD | {"CUDA_VISIBLE_DEVICES": gpu},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_CHECK_SECONDS,
        )
    except subprocess.TimeoutExpired:
        return f"a test kernel had not ended after {_CHECK_SECONDS} s."
    if not check.returncode:
        return ""
    return check.stdout.strip() or f"a test kernel crashed, with status {check.returncode}."


def _visible_gpus() -> list[str]:
    """As CUDA_VISIBLE_DEVICES names them. CUDA reads that list up to its first bad entry."""
    try:
        count = count_devices(import_cupy())
    except BackendError:
        return []
    named = os.environ.get("CUDA_VISIBLE_DEVICES")
    names = map(str, range(count)) if named is None else named.split(",")[:count]
    return [name.strip() for name in names]
