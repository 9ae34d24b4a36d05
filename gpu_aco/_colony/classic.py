"""The classic colony: construct, keep the best, update the trails."""

from collections.abc import Sequence

from gpu_aco._backends.interface import INFEASIBLE, Backend, Stop, never
from gpu_aco._colony.stopping import StoppingRule
from gpu_aco._packing.packing import Packing, pack


def iterate(backend: Backend, iteration: int, stop: Stop = never) -> bool:
    """One iteration. False if `stop` cut it short."""
    backend.average_trails()
    if not backend.construct(iteration, stop):  # 5.1 to 5.6
        if iteration == 0:  # the ants that did finish are all there is
            backend.keep_best()
        return False
    backend.keep_best()
    backend.update_trails()  # 5.7 to 5.9
    return True


class ClassicColony:
    """If its first ants find no layout, the machines are packed."""

    def __init__(self, backend: Backend, stopping: StoppingRule) -> None:
        self.backend = backend
        self._stopping = stopping
        self.packing: Packing | None = None

    def iterate(self, iteration: int) -> bool:
        finished = iterate(self.backend, iteration, self._stopping.stop)
        if iteration == 0 and self.backend.best_cost() == INFEASIBLE:
            # Done at once, not at the end, so that the elite trail leads ants to layouts that fit.
            self._pack()
        return finished

    def left_out(self) -> Sequence[int]:
        """The machines that failed to fit in the best attempt at packing."""
        return (self.packing or pack(self.backend.tensors, 0, lambda: True)).left_out

    def close(self) -> None:
        self.backend.close()

    def _pack(self) -> None:
        backend = self.backend
        self.packing = pack(backend.tensors, backend.coefficients.seed, self._stopping.stop)
        if self.packing.layout is not None:
            backend.set_best(self.packing.layout, backend.tensors.cost(self.packing.layout))
