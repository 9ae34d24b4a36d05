"""One trial, as a worker runs it."""

import json
import logging
import threading
import zlib
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from gpu_aco._backends.registry import Engine, choose_engine
from gpu_aco._errors import BackendError, InfeasibleError, InputError
from gpu_aco._model.problem import Problem
from gpu_aco._search.solver import solve_on


def packed(problem: Problem) -> bytes:
    """A problem in the form in which it travels, so that workers need no shared disk."""
    return zlib.compress(json.dumps(problem.to_dict()).encode())


def run_trial(problem: bytes, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The result file's contents, or an `error`."""
    log = logging.getLogger("gpu_aco")
    if not log.handlers:  # or each trial would repeat the problem's warnings
        log.addHandler(logging.NullHandler())
    try:
        # The cluster says how many trials run at once, so each takes one thread unless told more.
        return solve_on(_engine, _unpacked(problem), {"threads": 1, **settings}).to_dict()
    except (InputError, BackendError, InfeasibleError) as error:
        return {"error": str(error)}
    except Exception as error:  # the other trials go on
        return {"error": f"{type(error).__name__}: {error}"}


@lru_cache(maxsize=64)
def _unpacked(problem: bytes) -> Problem:
    return Problem.from_dict(json.loads(zlib.decompress(problem)))


def _engine(backend: str, threads: int | None, device: int | None) -> Engine:
    return _kept_engine(threading.get_ident(), backend, threads, device)


@lru_cache(maxsize=256)
def _kept_engine(_thread: int, backend: str, threads: int | None, device: int | None) -> Engine:
    """An engine holds the compiled kernels, and serves one search at a time."""
    return choose_engine(backend, threads, device)
