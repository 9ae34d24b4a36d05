"""When a search ends: its iterations, its time, or a signal."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from gpu_aco._search.settings import DEFAULT_ITERATIONS, DEFAULT_SECONDS, Settings

_MARKS = 100
_USUAL_HANDLERS: dict[int, Any] = {
    signal.SIGINT: signal.default_int_handler,
    signal.SIGTERM: signal.SIG_DFL,
}


class Budget:
    """The clock starts when the budget is made, at `spent`. A part ends with its `whole`."""

    def __init__(
        self, settings: Settings, spent: float = 0.0, whole: "Budget | None" = None
    ) -> None:
        unset = settings.iterations is None and settings.time_limit is None
        self.iterations = DEFAULT_ITERATIONS if unset else settings.iterations or math.inf
        self.time_limit = DEFAULT_SECONDS if unset else settings.time_limit or math.inf
        self._signalled, self._whole = False, whole
        self._start = time.perf_counter() - spent

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    @property
    def interrupted(self) -> bool:
        return self._signalled or (self._whole is not None and self._whole.interrupted)

    def stop(self) -> bool:
        """Whether to give up the work in hand."""
        own = self._signalled or self.seconds >= self.time_limit
        return own or (self._whole is not None and self._whole.stop())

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
    def catching(self, *signals: signal.Signals) -> Iterator[None]:
        """The first such signal ends the search in good order; a second one acts as usual.

        A program that has its own handler, or ignores the signal, is left alone.
        """
        main = threading.current_thread() is threading.main_thread()
        taken = [s for s in signals if main and signal.getsignal(s) is _USUAL_HANDLERS[s]]

        def note(number: int, _: object) -> None:
            self._signalled = True
            signal.signal(number, _USUAL_HANDLERS[number])

        for number in taken:
            signal.signal(number, note)
        try:
            yield
        finally:
            for number in taken:
                signal.signal(number, _USUAL_HANDLERS[number])
