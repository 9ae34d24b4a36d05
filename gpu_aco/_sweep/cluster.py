"""Reaching a Dask cluster: one that exists, or one of our own on loopback."""

import logging
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NamedTuple

import dask.config
from distributed import Client, LocalCluster

from gpu_aco._errors import BackendError
from gpu_aco._notices import log
from gpu_aco._sweep.environments import GPU, Seat
from gpu_aco._sweep.gpu_check import UNUSABLE
from gpu_aco._sweep.worker import LOCAL_CONFIG

CONNECT_SECONDS = 5
_MOST_RESTARTS = 10  # for each worker, with no trial ending in between


class Cluster(NamedTuple):
    client: Any
    tend: Callable[[bool], None]  # call often, saying whether a trial has just ended


@contextmanager
def existing_cluster(address: str) -> Iterator[Cluster]:
    with _hushed():
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:  # Dask raises what its transports and parsers raise
            cause = " ".join(str(error.__cause__ or error).split())[-200:] or "no answer"
            raise BackendError(
                f"No Dask scheduler answers at {address} ({cause}). Check the address, and that "
                "`dask scheduler` runs there."
            ) from None
        with _closing(client):
            yield Cluster(client, lambda _: None)


@contextmanager
def local_cluster(seats: Sequence[Seat]) -> Iterator[Cluster]:
    """Workers are plain subprocesses. Dask's own would run a calling script's top level again."""
    with ExitStack() as stack:
        stack.enter_context(_hushed())
        stack.enter_context(dask.config.set(LOCAL_CONFIG))
        folder = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        scheduler = LocalCluster(
            n_workers=0,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
        )
        stack.enter_context(_closing(scheduler))
        client = stack.enter_context(_closing(Client(scheduler, set_as_default=False)))
        workers = _Workers(scheduler.scheduler_address, folder, seats)
        stack.callback(workers.close)
        yield Cluster(client, workers.tend)


class _Workers:
    def __init__(self, address: str, folder: str, seats: Sequence[Seat]) -> None:
        # Without -P, a user's random.py in the current folder would be imported.
        self._command = [sys.executable, "-P", "-m", "gpu_aco._sweep.worker", address, folder]
        self._restarts = 0
        self._seats = {self._start(seat): seat for seat in seats}

    def _start(self, seat: Seat) -> "subprocess.Popen[bytes]":
        # In a session of its own, or on Windows a group, so that Ctrl-C reaches only the sweep.
        return subprocess.Popen(
            [*self._command, seat.kind],
            stdin=subprocess.PIPE,
            env=os.environ | seat.environment,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def tend(self, has_progressed: bool) -> None:
        """Replace the workers that have ended."""
        if has_progressed:
            self._restarts = 0
        for process in [process for process in self._seats if process.poll() is not None]:
            process.communicate()
            seat, status = self._seats.pop(process), process.returncode
            if seat.kind == GPU and status == UNUSABLE:
                self._give_up(seat)
                continue
            self._restarts += 1
            if self._restarts > _MOST_RESTARTS * (len(self._seats) + 1):
                raise BackendError(f"The workers keep dying, with status {status}.")
            ending = f"died, with status {status}" if status else "has ended"
            log.warning(f"A worker {ending}. Starting another.")
            self._seats[self._start(seat)] = seat

    def close(self) -> None:
        for process in self._seats:
            process.kill()
            process.communicate()

    def _give_up(self, seat: Seat) -> None:
        fault = f"GPU {seat.environment['CUDA_VISIBLE_DEVICES']} no longer runs kernels"
        if not any(other.kind == GPU for other in self._seats.values()):
            raise BackendError(
                f"{fault}. Check nvidia-smi. The finished trials are saved; run the same command "
                "again for the rest."
            )
        log.warning(f"{fault}, and gets no more trials.")


@contextmanager
def _closing(connection: Any) -> Iterator[Any]:
    try:
        yield connection
    finally:
        with suppress(Exception):  # the other end may be gone
            connection.close(timeout=CONNECT_SECONDS)


@contextmanager
def _hushed() -> Iterator[None]:
    """Dask logs tracebacks for events that the sweep handles and reports in its own words."""
    names = ("distributed", "distributed.client", "tornado", "tornado.application")
    logs = [logging.getLogger(name) for name in names]
    levels = [logger.level for logger in logs]
    for logger in logs:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(logs, levels, strict=True):
            logger.setLevel(level)
