"""The colony loop, and the classic colony's iteration."""

from collections.abc import Iterator
from typing import Protocol

from gpu_aco._backends.interface import INFEASIBLE, Backend, Stop, never
from gpu_aco._search.budget import Budget
from gpu_aco._search.packing import Packing, pack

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


class Method(Protocol):
    def iterate(self, iteration: int) -> bool:
        """False if the budget cut the iteration short."""


class Classic:
    def __init__(self, backend: Backend, budget: Budget) -> None:
        self._backend, self._budget = backend, budget
        self.packing: Packing | None = None

    def iterate(self, iteration: int) -> bool:
        backend, stop = self._backend, self._budget.stop
        whole = iterate(backend, iteration, stop)
        if iteration == 0 and backend.best_cost() == INFEASIBLE:
            # Done at once, not at the end, so that the elite trail leads ants to layouts that fit.
            self.packing = pack(backend.tensors, backend.coefficients.seed, stop)
            if self.packing.layout is not None:
                backend.set_best(self.packing.layout, backend.tensors.cost(self.packing.layout))
        return whole


def run_colony(
    method: Method, backend: Backend, budget: Budget, done: int = 0
) -> Iterator[tuple[int, int]]:
    """Yields the iterations done and the best cost: after the first, then after every batch."""
    if done and (done >= budget.iterations or budget.stop()):  # resumed at its end
        return
    batch = 1
    while True:
        first, started, end = done, budget.seconds, min(done + batch, budget.next_mark(done))
        while done < end and method.iterate(done):
            done += 1
            if budget.stop():
                break
        yield done, backend.best_cost()
        if done >= budget.iterations or budget.stop():
            return
        pace = _BATCH_SECONDS / max(budget.seconds - started, 1e-6)
        batch = max(1, int((done - first) * min(pace, 4)))
