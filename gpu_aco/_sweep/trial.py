"""Trials, as a worker runs them."""

import json
import logging
import threading
import time
import zlib
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

from gpu_aco._backends.interface import Engine
from gpu_aco._errors import BackendError, InfeasibleError, InputError
from gpu_aco._formats.document import problem_document
from gpu_aco._formats.records import problem_from_document
from gpu_aco._formats.results import result_document
from gpu_aco._model.problem import ProblemData
from gpu_aco._run.engines import choose_engine
from gpu_aco._run.preparation import Builders
from gpu_aco._run.solver import solve_problem
from gpu_aco._sweep.gpu_check import gpu_fault
from gpu_aco._tensors.compiler import compile_problem
from gpu_aco._version import __version__

_BATCH_SECONDS = 0.5  # after this, the rest of a batch is handed back
_PARTING_SECONDS = 1.0

# Some faults of a GPU last until the process ends.
_gpus_used: set[int] = set()
_is_ending = threading.Event()
_compiled = lru_cache(maxsize=8)(compile_problem)


def packed(problem: ProblemData) -> bytes:
    """A problem in the form in which it travels, so that workers need no shared disk."""
    return zlib.compress(json.dumps(problem_document(problem)).encode())


def run_batch(problems: Mapping[str, bytes], jobs: str) -> str:
    """From labels and settings, to outcomes and whether there was time to spare. Both are JSON,
    which Dask passes on without searching it."""
    if _is_ending.is_set():
        time.sleep(_PARTING_SECONDS / 4)  # or the trials would come straight back
        return json.dumps(([], False))
    outcomes = []
    end = time.monotonic() + _BATCH_SECONDS
    for label, settings in json.loads(jobs):
        outcome = run_trial(problems[label], settings)
        outcomes.append({**outcome, "trial": {"version": __version__}})
        if time.monotonic() > end or _is_ending.is_set():
            break
    return json.dumps((outcomes, end - time.monotonic() > _BATCH_SECONDS / 2))


def run_trial(problem: bytes, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The result file's contents, or an `error`."""
    log = logging.getLogger("gpu_aco")
    if not log.handlers:  # or each trial would repeat the problem's warnings
        log.addHandler(logging.NullHandler())
    try:
        # The cluster says how many trials run at once, so each takes one thread unless told more.
        given = {"threads": 1, **settings}
        builders = Builders(_engine, _compiled)
        result = solve_problem(_unpacked(problem), given, builders=builders)
        if result.run and result.run.fault:  # it is not to be ranked with those that ran in full
            raise BackendError(result.run.fault)
        return result_document(result)
    except BackendError as error:
        device = settings.get("device") or 0
        if device in _gpus_used and gpu_fault(device):
            _end_worker()
        return {"error": str(error)}
    except (InputError, InfeasibleError) as error:
        return {"error": str(error)}
    except Exception as error:  # the other trials go on
        return {"error": f"{type(error).__name__}: {error}"}


@lru_cache(maxsize=64)
def _unpacked(problem: bytes) -> ProblemData:
    return problem_from_document(json.loads(zlib.decompress(problem)))


def _engine(backend: str, threads: int | None, device: int | None) -> Engine:
    return _kept_engine(threading.get_ident(), backend, threads, device)


@lru_cache(maxsize=256)
def _kept_engine(_thread: int, backend: str, threads: int | None, device: int | None) -> Engine:
    """An engine holds the compiled kernels, and serves one search at a time."""
    engine = choose_engine(backend, threads, device)
    if engine.name == "cuda":
        _gpus_used.add(device or 0)
    return engine


def _end_worker() -> None:
    """Ends this process once its answer is fetched. A nanny, or a local sweep, starts another."""
    from distributed import get_worker

    worker = get_worker()
    _is_ending.set()
    close = partial(worker.close, nanny=False, reason="its GPU has failed")
    worker.loop.add_callback(worker.loop.call_later, _PARTING_SECONDS, close)
