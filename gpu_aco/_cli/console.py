"""Notices and the progress bar, on standard error."""

import logging
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from tqdm import tqdm

from gpu_aco._run.progress import Progress
from gpu_aco._text import amount, plain

_BAR = "Searching {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"

tqdm.set_lock(threading.RLock())  # from Python 3.14, its own would start a helper process


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        tqdm.write(prefix + plain(record.getMessage()), file=sys.stderr)  # above any bar


@contextmanager
def notices(level: int) -> Iterator[None]:
    log = logging.getLogger("gpu_aco")
    handler = _Notices()
    previous = log.level
    log.addHandler(handler)
    log.setLevel(level)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(previous)


def open_bar(bar_format: str, total: int, quiet: bool, **options: Any) -> Any:
    pause = 0.1 if sys.stderr.isatty() else 5  # a log file wants few redraws
    return tqdm(
        total=total, bar_format=bar_format, mininterval=pause, miniters=0, disable=quiet, **options
    )


@contextmanager
def progress_bar(quiet: bool) -> Iterator[Callable[[Progress], None]]:
    """A callback for `solve`. The bar opens at its first call, below the notices."""
    bars: list[Any] = []
    with ExitStack() as stack:

        def show(progress: Progress) -> None:
            if not bars:
                bars.append(stack.enter_context(open_bar(_BAR, 1000, quiet)))
            best = "no layout yet" if progress.cost is None else f"best {amount(progress.cost)}"
            bars[0].set_postfix_str(f"iteration {progress.iterations:,}, {best}", refresh=False)
            bars[0].update(int(1000 * progress.fraction) - bars[0].n)

        yield show
