"""The pipe by which a worker process hears from its parent."""

import os
from typing import BinaryIO


def take_standard_input() -> BinaryIO:
    """A duplicate of it, while standard input itself becomes the null device.

    On Windows, a thread that waits on standard input holds up the loading of any library that looks
    at it, as SciPy's do (numpy issue 24290).
    """
    pipe = os.fdopen(os.dup(0), "rb")
    null = os.open(os.devnull, os.O_RDONLY)
    os.dup2(null, 0)
    os.close(null)
    return pipe
