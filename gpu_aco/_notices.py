"""The logger that notices and warnings go to."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from gpu_aco._errors import printable

log = logging.getLogger("gpu_aco")
waits = log.getChild("waits")  # what the user is waiting for

_PATIENCE_SECONDS = 0.3


def _make_printable(record: logging.LogRecord) -> bool:
    record.msg = printable(str(record.msg))
    return True


log.addFilter(_make_printable)


@contextmanager
def said_if_slow(notice: str) -> Iterator[None]:
    """It is said while the work goes on."""
    timer = threading.Timer(_PATIENCE_SECONDS, waits.info, [notice])
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()


@contextmanager
def silenced() -> Iterator[None]:
    """For work that is repeated, and would say the same again."""

    def nothing(_: logging.LogRecord) -> bool:
        return False

    log.addFilter(nothing)
    try:
        yield
    finally:
        log.removeFilter(nothing)
