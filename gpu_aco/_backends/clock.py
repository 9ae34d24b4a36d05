"""The clock that budgets go by. It stands still while a kernel is compiled."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class _Pauses(threading.local):
    seconds = 0.0


_pauses = _Pauses()


def now() -> float:
    """In seconds. Each thread has its own pauses."""
    return time.perf_counter() - _pauses.seconds


@contextmanager
def paused() -> Iterator[None]:
    started = time.perf_counter()
    try:
        yield
    finally:
        _pauses.seconds += time.perf_counter() - started
