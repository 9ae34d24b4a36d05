"""When a search ends: its iterations, its time, or Ctrl-C."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from gpu_aco._search.settings import DEFAULT_ITERATIONS, DEFAULT_SECONDS, Settings

_MARKS = 100


class Budget:
    """The clock starts when the budget is made."""

    def __init__(self, settings: Settings) -> None:
        unset = settings.iterations is None and settings.time_limit is None
        self.iterations = DEFAULT_ITERATIONS if unset else settings.iterations or math.inf
        self.time_limit = DEFAULT_SECONDS if unset else settings.time_limit or math.inf
        self.interrupted = False
        self._start = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    def stop(self) -> bool:
        """Whether to give up the work in hand."""
        return self.interrupted or self.seconds >= self.time_limit

    def fraction(self, iterations: int) -> float:
        return min(1.0, max(iterations / self.iterations, self.seconds / self.time_limit))

    def next_mark(self, done: int) -> float:
        """Where the history next takes the best cost. The clock has no part in that, given an
        iteration budget, so that such runs give the same history."""
        if math.isinf(self.iterations):
            return math.inf
        stride = math.ceil(self.iterations / _MARKS)
        return min(done - done % stride + stride, self.iterations) if done else 1

    def is_mark(self, done: int) -> bool:
        return math.isinf(self.iterations) or self.next_mark(max(0, done - 1)) == done

    @contextmanager
    def catching_interrupt(self) -> Iterator[None]:
        """The first Ctrl-C ends the search in good order; a second one raises as usual.

        A program that has its own handler, or ignores the signal, is left alone.
        """
        usual = signal.default_int_handler
        main = threading.current_thread() is threading.main_thread()
        if not main or signal.getsignal(signal.SIGINT) is not usual:
            yield
            return

        def note(*_: object) -> None:
            self.interrupted = True
            signal.signal(signal.SIGINT, usual)

        signal.signal(signal.SIGINT, note)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)
