"""When a search ends: at its iterations, at its time, or when it is told to."""

import math

from gpu_aco._backends import clock
from gpu_aco._colony.parameters import Parameters

# With no budget given, the classic colony ends at whichever of these comes first.
DEFAULT_ITERATIONS = 500
DEFAULT_SECONDS = 30.0

_MARKS = 100


class StoppingRule:
    """Its clock starts when it is made, at `spent`. It also ends with the rule it is `within`."""

    def __init__(
        self, parameters: Parameters, spent: float = 0.0, within: "StoppingRule | None" = None
    ) -> None:
        self.iterations = parameters.iterations or math.inf
        self.time_limit = parameters.time_limit or math.inf
        if parameters.iterations is None and parameters.time_limit is None:
            self.iterations = DEFAULT_ITERATIONS
            self.time_limit = DEFAULT_SECONDS
        self._within = within
        self._interrupted = False
        self._start = clock.now() - spent

    @property
    def seconds(self) -> float:
        return clock.now() - self._start

    @property
    def counts_iterations(self) -> bool:
        return math.isfinite(self.iterations)

    @property
    def is_timed(self) -> bool:
        return math.isfinite(self.time_limit)

    @property
    def interrupted(self) -> bool:
        return self._interrupted or (self._within is not None and self._within.interrupted)

    def interrupt(self) -> None:
        self._interrupted = True

    def stop(self) -> bool:
        """Whether to give up the work in hand."""
        if self._interrupted or self.seconds >= self.time_limit:
            return True
        return self._within is not None and self._within.stop()

    def is_over(self, done: int) -> bool:
        return done >= self.iterations or self.stop()

    def fraction(self, done: int) -> float:
        return min(1.0, max(done / self.iterations, self.seconds / self.time_limit))

    def next_mark(self, done: int) -> float:
        """Where the history next takes the best cost. The clock has no part in that, given an
        iteration budget, so that such runs give the same history."""
        if not self.counts_iterations:
            return math.inf
        stride = math.ceil(self.iterations / _MARKS)
        return min(done - done % stride + stride, self.iterations) if done else 1

    def is_mark(self, done: int) -> bool:
        return not self.counts_iterations or self.next_mark(max(0, done - 1)) == done
