"""Running a colony's iterations until the stopping rule ends them."""

from collections.abc import Iterator
from typing import Protocol

from gpu_aco._backends.interface import Backend
from gpu_aco._colony.stopping import StoppingRule

# A GPU is left to itself for a batch of iterations that takes about this long.
_BATCH_SECONDS = 0.05


class Colony(Protocol):
    def iterate(self, iteration: int) -> bool:
        """False if the stopping rule cut the iteration short."""


def run_colony(
    colony: Colony, backend: Backend, stopping: StoppingRule, done: int = 0
) -> Iterator[tuple[int, int]]:
    """Yields the iterations done and the best cost: after the first, then after every batch."""
    if done and stopping.is_over(done):  # resumed at its end
        return
    batch = 1
    while True:
        first = done
        started = stopping.seconds
        end = min(done + batch, stopping.next_mark(done))
        while done < end and colony.iterate(done):
            done += 1
            if stopping.stop():
                break
        yield done, backend.best_cost()
        if stopping.is_over(done):
            return
        batch = _next_batch(done - first, stopping.seconds - started)


def _next_batch(iterations: int, seconds: float) -> int:
    growth = min(_BATCH_SECONDS / max(seconds, 1e-6), 4)
    return max(1, int(iterations * growth))
