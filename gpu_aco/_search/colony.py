"""The colony loop."""

from collections.abc import Iterator

from gpu_aco._backends.interface import Backend, Stop, never
from gpu_aco._search.budget import Budget

# A GPU is left to itself for a batch of iterations that takes about this long.
_BATCH_SECONDS = 0.05


def iterate(backend: Backend, iteration: int, stop: Stop = never) -> bool:
    """One iteration of the classic colony. False if `stop` cut it short."""
    backend.average_trails()
    if not backend.construct(iteration, stop):  # 5.1 to 5.6
        if iteration == 0:  # the ants that did finish are all there is
            backend.keep_best()
        return False
    backend.keep_best()
    backend.update_trails()  # 5.7 to 5.9
    return True


def run_colony(backend: Backend, budget: Budget) -> Iterator[tuple[int, int]]:
    """Yields the iterations done and the best cost: after the first, then after every batch."""
    done, batch = 0, 1
    while True:
        started, end = budget.seconds, min(done + batch, budget.iterations)
        while done < end and iterate(backend, done, budget.stop):
            done += 1
            if budget.stop():
                break
        yield done, backend.best_cost()
        if done >= budget.iterations or budget.stop():
            return
        pace = _BATCH_SECONDS / max(budget.seconds - started, 1e-6)
        batch = max(1, int(batch * min(pace, 4)))
