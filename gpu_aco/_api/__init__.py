"""The public face: `Problem`, `Result` and the functions on them, above all that they call."""

import logging

from gpu_aco._errors import printable


def _make_printable(record: logging.LogRecord) -> bool:
    record.msg = printable(str(record.msg))
    return True


logging.getLogger("gpu_aco").addFilter(_make_printable)
