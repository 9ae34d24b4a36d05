"""The logger that notices and warnings go to."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from gpu_aco._errors import printable

log = logging.getLogger("gpu_aco")


def _make_printable(record: logging.LogRecord) -> bool:
    record.msg = printable(str(record.msg))
    return True


log.addFilter(_make_printable)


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
