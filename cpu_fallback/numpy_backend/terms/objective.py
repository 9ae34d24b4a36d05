"""The cost is a sum of terms. kernels/terms/objective.cuh says when each is told what."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from cpu_fallback.numpy_backend.working.attempt import Attempt
from cpu_fallback.numpy_backend.working.layout import WorkingLayout, WorkingPlan
from cpu_fallback.numpy_backend.working.shop import Place
from gpu_aco._backends.interface import Moves


class Term:
    """One part of the cost. A term overrides the methods that concern it."""

    def __init__(self, plan: WorkingPlan) -> None:
        self.plan = plan
        self.shop = plan[0].shop

    def begin(self, attempt: Attempt) -> None: ...

    def guess(self, layout: WorkingLayout, machine: int, to: Place) -> int:
        return 0

    def lifted(self, layout: WorkingLayout, attempt: Attempt, machine: int) -> None: ...

    def placed(self, layout: WorkingLayout, attempt: Attempt, machine: int) -> None: ...

    def made(self, layout: WorkingLayout, attempt: Attempt) -> None: ...

    def propose(self, attempt: Attempt) -> bool:
        return True

    def commit(self, attempt: Attempt) -> None: ...

    def close(self) -> int:
        return 0


class Prices(Term, ABC):
    """The term that prices moving."""

    @abstractmethod
    def rests(self, attempt: Attempt, machine: int) -> Sequence[Place | None]:
        """The places where a machine pays less."""

    @abstractmethod
    def price_at(self, attempt: Attempt, machine: int, place: Place) -> int: ...

    @abstractmethod
    def moves_left(self, moves: Moves) -> int: ...

    def full_price(self, attempt: Attempt, machine: int) -> int:
        """For a place that is none of its rests."""
        return self.price_at(attempt, machine, Place(self.shop.tensors.count, -1, -1))


class Objective:
    def __init__(self, prices: Prices, *others: Term) -> None:
        self.plan = prices.plan
        self.prices = prices
        self.terms = (prices, *others)

    def guess(self, layout: WorkingLayout, machine: int, to: Place) -> int:
        return sum(term.guess(layout, machine, to) for term in self.terms)

    def lifted(self, layout: WorkingLayout, attempt: Attempt) -> None:
        """For all machines in the log."""
        for term in self.terms:
            for machine in layout.log:
                term.lifted(layout, attempt, machine)

    def placed(self, layout: WorkingLayout, attempt: Attempt, machine: int) -> None:
        for term in self.terms:
            term.placed(layout, attempt, machine)
        layout.update_ports(machine)
