"""How many local workers there are, and which GPU each may see."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from gpu_aco._backends.cuda import count_devices, import_cupy
from gpu_aco._backends.host import usable_cores
from gpu_aco._errors import BackendError

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def worker_environments(settings: Iterable[Mapping[str, Any]], most: int) -> list[dict[str, str]]:
    """Each worker's environment: one for each GPU, or as many as the cores have room for."""
    wants = {(trial.get("backend", "auto"), trial.get("threads", 1)) for trial in settings}
    gpus = _visible_gpus() if any(backend in ("auto", "cuda") for backend, _ in wants) else []
    if gpus:
        return [{**_ONE_THREAD, "CUDA_VISIBLE_DEVICES": gpu} for gpu in gpus[:most]]
    room = max(1, usable_cores() // max(threads for _, threads in wants))
    return [_ONE_THREAD] * min(room, most)


def _visible_gpus() -> list[str]:
    """As CUDA_VISIBLE_DEVICES names them. CUDA reads that list up to its first bad entry."""
    try:
        count = count_devices(import_cupy())
    except BackendError:
        return []
    named = os.environ.get("CUDA_VISIBLE_DEVICES")
    names = map(str, range(count)) if named is None else named.split(",")[:count]
    return [name.strip() for name in names]
