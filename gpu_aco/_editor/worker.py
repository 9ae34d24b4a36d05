"""One search, in a process of its own: python -m gpu_aco._editor.worker

It reads a pickled Job, and writes pickled messages. When its input is closed, by the editor or by
the editor's death, it stops with the best layout so far.
"""

import _thread
import logging
import os
import pickle
import signal
import threading
import time
from contextlib import suppress
from typing import IO

from gpu_aco._editor.messages import Failure, Job, Outcome, Update, Wait
from gpu_aco._errors import BackendError, InfeasibleError, InputError
from gpu_aco._files.pipes import take_standard_input
from gpu_aco._notices import waits
from gpu_aco._run.pinning import solve_pinned
from gpu_aco._run.progress import BestPlan, Progress
from gpu_aco._run.solver import Start
from gpu_aco._run.worth import solve_with_worth

_UPDATE_SECONDS = 0.2
_STOPPING_SECONDS = 30  # after which a search that nobody waits for is given up


def _search(job: Job, pipe: IO[bytes]) -> Outcome | Failure:
    next_update = 0.0
    fraction = 0.0

    def tell(progress: Progress, best: BestPlan) -> None:
        nonlocal next_update, fraction
        fraction = progress.fraction
        if time.monotonic() >= next_update:
            _send(pipe, Update(fraction, progress.cost, best()))
            next_update = time.monotonic() + _UPDATE_SECONDS

    start = Start(job.start, "this layout") if job.start else None
    solve = solve_with_worth if job.finds_worth else solve_pinned
    try:
        result = solve(job.problem, job.pins, job.settings, start, watch=tell)
    except (InputError, InfeasibleError, BackendError) as error:
        return Failure(str(error))
    except MemoryError:
        return Failure("The search ran out of memory.")
    except KeyboardInterrupt:
        return Failure("The search was stopped before it had found a layout.")
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a late Stop must not lose the outcome
    _send(pipe, Update(fraction, result.cost.total, result.plan))
    return Outcome(result.plan, result.worth_of_moves, result.run.fault if result.run else None)


class _Waits(logging.Handler):
    def __init__(self, pipe: IO[bytes]) -> None:
        super().__init__()
        self._pipe = pipe

    def emit(self, record: logging.LogRecord) -> None:
        _send(self._pipe, Wait(record.getMessage()))


def _send(pipe: IO[bytes], message: object) -> None:
    try:
        pickle.dump(message, pipe)
        pipe.flush()
    except OSError:  # the editor is gone
        os._exit(0)


def _stop_when_input_ends(orders: IO[bytes]) -> None:
    orders.read(1)
    _thread.interrupt_main()
    time.sleep(_STOPPING_SECONDS)
    os._exit(1)


def main() -> None:
    orders = take_standard_input()
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get among the messages
    logging.getLogger().addHandler(logging.NullHandler())  # the page has the warnings already
    waits.setLevel(logging.INFO)
    waits.addHandler(_Waits(pipe))
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with suppress(AttributeError, OSError):  # the page comes first; Windows has no such call
        os.nice(10)
    with suppress(KeyboardInterrupt, EOFError):
        job = pickle.load(orders)
        threading.Thread(target=_stop_when_input_ends, args=[orders], daemon=True).start()
        outcome = _search(job, pipe)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        _send(pipe, outcome)
    os._exit(0)


if __name__ == "__main__":
    main()
