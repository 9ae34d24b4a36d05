"""Trials, as a worker runs them."""

import json
import logging
import threading
import time
import zlib
from collections.abc import Mapping
from functools import lru_cache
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
from gpu_aco._tensors.compiler import compile_problem
from gpu_aco._version import __version__

_BATCH_SECONDS = 0.5  # after this, the rest of a batch is handed back
_compiled = lru_cache(maxsize=8)(compile_problem)


def packed(problem: ProblemData) -> bytes:
    """A problem in the form in which it travels, so that workers need no shared disk."""
    return zlib.compress(json.dumps(problem_document(problem)).encode())


def run_batch(problems: Mapping[str, bytes], jobs: str) -> str:
    """From labels and settings, to outcomes and whether there was time to spare. Both are JSON,
    which Dask passes on without searching it."""
    outcomes = []
    end = time.monotonic() + _BATCH_SECONDS
    for label, settings in json.loads(jobs):
        outcome = run_trial(problems[label], settings)
        outcomes.append({**outcome, "trial": {"version": __version__}})
        if time.monotonic() > end:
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
        return result_document(solve_problem(_unpacked(problem), given, builders=builders))
    except (InputError, BackendError, InfeasibleError) as error:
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
    return choose_engine(backend, threads, device)
