"""Handing trials to a cluster, a few at a time, and taking in their outcomes."""

import asyncio
import json
import math
import queue
import secrets
import time
from collections import deque
from collections.abc import Generator, Iterator, Mapping, Sequence
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from distributed import KilledWorker, WorkerPlugin

from gpu_aco._errors import BackendError
from gpu_aco._notices import log
from gpu_aco._sweep.cluster import Cluster
from gpu_aco._sweep.spec import Spec, Trial
from gpu_aco._sweep.trial import packed
from gpu_aco._version import __version__

_ROLL_CALL_SECONDS = 1.0
_PATIENCE_SECONDS = 10.0  # before saying that there is no worker
_AHEAD = 3  # tasks in hand for each thread, so that none waits and the client holds few
# A task costs Dask some milliseconds, so trials that take hardly longer travel together.
_LARGEST_BATCH = 16


@dataclass(eq=False)
class Lane:
    """Trials for one kind of worker, which no slower kind holds up."""

    trials: Iterator[Trial]
    kind: str | None = None  # or any
    workers: int | None = None  # or all that there are
    again: deque[Trial] = field(default_factory=deque)  # these go singly
    batch_size: int = 1
    in_hand: int = 0  # batches
    is_spent: bool = False

    @property
    def has_work(self) -> bool:
        return bool(self.again or self.in_hand or not self.is_spent)

    def next_batch(self) -> list[Trial]:
        batch = [self.again.popleft()] if self.again else list(islice(self.trials, self.batch_size))
        self.is_spent |= not batch
        return batch


class _Task(NamedTuple):
    future: Any  # Dask's own
    lane: Lane
    batch: list[Trial]


class Dispatch:
    def __init__(self, cluster: Cluster, spec: Spec) -> None:
        self._cluster = cluster
        self._client = cluster.client
        self._spec = spec
        self._name = f"gpu-aco-{secrets.token_hex(6)}"
        self._plugin, self._version_there, self._task = _remote_code()
        self._threads: dict[str, int] = {}  # by worker
        self._versions: dict[str, str] = {}
        self._has_misfits = False
        self._running: dict[Future[str], _Task] = {}
        self._ended: queue.SimpleQueue[Future[str]] = queue.SimpleQueue()
        self._next_roll_call = 0.0
        self._idle_since = time.monotonic()

    def run(self, lanes: Sequence[Lane]) -> Generator[tuple[Trial, dict[str, Any]], None, None]:
        """Each trial once, with its result or its `error`, in the order in which they end."""
        problems = {label: packed(problem) for label, problem in self._spec.problems.items()}
        try:
            # A plugin reaches each worker once, those that join later too.
            self._client.register_plugin(self._plugin(problems), name=self._name)
            yield from self._exchange(lanes)
        except (OSError, RuntimeError) as error:
            if isinstance(error, BackendError):
                raise
            raise _lost(error) from None
        finally:
            with suppress(Exception):
                if self._client.status == "running":
                    self._client.unregister_worker_plugin(self._name)

    def _exchange(self, lanes: Sequence[Lane]) -> Iterator[tuple[Trial, dict[str, Any]]]:
        while any(lane.has_work for lane in lanes):
            self._call_the_roll()
            for lane in lanes:
                threads = min(sum(self._threads.values()), lane.workers or math.inf)
                while lane.in_hand < _AHEAD * threads and (batch := lane.next_batch()):
                    self._submit(lane, batch)
            is_waiting = self._running or not self._threads
            try:
                answer = self._ended.get(timeout=0.2 if is_waiting else 0)
            except queue.Empty:
                self._cluster.tend(False)
                continue
            self._cluster.tend(True)
            future, lane, batch = self._running.pop(answer)
            lane.in_hand -= 1
            documents, is_quick = self._outcome(answer, future, len(batch))
            larger = min(2 * len(batch), _LARGEST_BATCH)
            lane.batch_size = larger if is_quick else max(1, len(documents))
            lane.again.extend(batch[len(documents) :])
            if not documents:  # its worker has another version, or is ending, or died
                self._next_roll_call = 0
            yield from zip(batch, documents, strict=False)

    def _call_the_roll(self) -> None:
        """See which workers there are now, and which version each new one has."""
        if self._client.status != "running":
            raise _lost()
        now = time.monotonic()
        if now < self._next_roll_call and self._threads:
            return
        self._next_roll_call = now + _ROLL_CALL_SECONDS
        threads = self._client.nthreads()
        if new := [worker for worker in threads if worker not in self._versions]:
            found = self._client.run(self._version_there, workers=new, on_error="ignore")
            for worker, version in found.items():
                self._versions[worker] = version
                if version != __version__:
                    log.warning(
                        f"The worker at {worker} has gpu-aco version {version}, not "
                        f"{__version__}, and gets no trials."
                    )
        fit = {
            worker: count
            for worker, count in threads.items()
            if self._versions.get(worker) == __version__
        }
        if threads and not fit and all(worker in self._versions for worker in threads):
            raise BackendError(f"No worker has gpu-aco version {__version__}. Install it.")
        self._threads = fit
        self._has_misfits = len(fit) < len(threads)
        if fit:
            self._idle_since = now
        elif now - self._idle_since > _PATIENCE_SECONDS:
            log.warning("The cluster has no worker. Waiting for one; Ctrl-C stops.")
            self._idle_since = float("inf")

    def _submit(self, lane: Lane, batch: list[Trial]) -> None:
        jobs = [(trial.problem, self._spec.trial_settings(trial)) for trial in batch]
        among = {"workers": list(self._threads), "allow_other_workers": True}
        future = self._client.submit(
            self._task,
            self._name,
            __version__,
            json.dumps(jobs),
            key=f"trial-{secrets.token_hex(16)}",
            resources={lane.kind: 1} if lane.kind else None,
            **(among if self._has_misfits else {}),
        )
        # Fetched in the background: if a worker dies holding an answer, the fetch has to wait for
        # another worker, and this thread must be free to start one.
        fetch = self._client.gather(future, asynchronous=True)
        answer = asyncio.run_coroutine_threadsafe(fetch, self._client.loop.asyncio_loop)
        self._running[answer] = _Task(future, lane, batch)
        lane.in_hand += 1
        answer.add_done_callback(self._ended.put)

    def _outcome(
        self, answer: Future[str], future: Any, count: int
    ) -> tuple[list[dict[str, Any]], bool]:
        """For the first trials of a batch; and whether there was time to spare."""
        try:
            documents, is_quick = json.loads(answer.result())
            return documents, is_quick
        except KilledWorker:
            error = "every worker that took this trial died. It may need more memory."
        except BaseException as trouble:  # cancelling is not an Exception
            if isinstance(trouble, KeyboardInterrupt):
                raise
            if future.cancelled() or self._client.status != "running":
                raise _lost() from None
            error = f"{type(trouble).__name__}: {trouble}"
        finally:
            future.release()
        if count > 1:  # any one of them may be to blame
            return [], False
        return [{"error": error, "trial": {"version": __version__}}], False


def _lost(cause: Exception | None = None) -> BackendError:
    detail = f" ({' '.join(str(cause).split())[:200]})" if cause else ""
    return BackendError(
        f"The connection to the scheduler was lost{detail}. The finished trials are saved; "
        "run the same command again for the rest."
    )


def _remote_code() -> tuple[Any, Any, Any]:
    """What is defined in a function travels whole. So this runs where gpu-aco is missing or is
    another version, as on the scheduler, and can say so."""

    class Problems(WorkerPlugin):  # type: ignore[misc]
        def __init__(self, problems: Mapping[str, bytes]) -> None:
            self.problems = problems

    def version() -> str:
        try:
            return str(__import__("gpu_aco").__version__)
        except ImportError:
            return "none"

    def task(plugin: str, wanted: str, jobs: str) -> str:
        if version() != wanted:
            return "[[], false]"
        from distributed import get_worker

        from gpu_aco._sweep.trial import run_batch

        return run_batch(get_worker().plugins[plugin].problems, jobs)

    return Problems, version, task
