"""A run's budget: what its settings allow, less what a checkpoint has spent, until a signal."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from gpu_aco._colony.stopping import StoppingRule
from gpu_aco._run.checkpoint import Checkpoint
from gpu_aco._run.settings import Settings

_USUAL_HANDLERS: dict[int, Any] = {
    signal.SIGINT: signal.default_int_handler,
    signal.SIGTERM: signal.SIG_DFL,
}


@contextmanager
def spending_budget(settings: Settings, checkpoint: Checkpoint) -> Iterator[StoppingRule]:
    """Starts the clock. The first Ctrl-C ends the search in good order, and so does the first
    SIGTERM if there is a checkpoint to save; a second one acts as usual."""
    stopping = StoppingRule(settings, checkpoint.seconds_spent())
    wanted = [signal.SIGINT, signal.SIGTERM] if checkpoint.file else [signal.SIGINT]
    caught = [number for number in wanted if _is_free(number)]

    def interrupt(number: int, _frame: object) -> None:
        stopping.interrupt()
        signal.signal(number, _USUAL_HANDLERS[number])

    for number in caught:
        signal.signal(number, interrupt)
    try:
        yield stopping
    finally:
        for number in caught:
            signal.signal(number, _USUAL_HANDLERS[number])


def _is_free(number: signal.Signals) -> bool:
    """A program that has its own handler, or ignores the signal, is left alone."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    return is_main_thread and signal.getsignal(number) is _USUAL_HANDLERS[number]
